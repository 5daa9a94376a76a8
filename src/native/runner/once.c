/* One run of a program, on plain arrays. */
#include "runner/machine.h"

int lt_run_once(const lt_program *program, int widest, int words, const double *inputs,
                double *outputs) {
  lt_memory memory = {0};
  lt_machine machine;
  if (lt_open(&machine, program, lt_instruction_set(widest), words, 1, &memory))
    return 1;
  for (int k = 0; k < program->input_count; k++)
    for (int word = 0; word < 2 * words; word++)
      lt_value_of(&machine, program->inputs[k])[word * machine.lanes] = *inputs++;
  machine.kernel->run(&machine, 0);
  for (int k = 0; k < program->output_count; k++) {
    const double *value = lt_value_of(&machine, program->outputs[k]);
    *outputs++ = value[0];
    *outputs++ = program->outputs[k] & LT_COMPLEX ? value[words * machine.lanes] : 0;
  }
  lt_release(&memory);
  return 0;
}
