/* A program on exact inputs, whose outputs are rounded once. */
#include "runner/machine.h"

static void load_exactly(const lt_machine *machine, int lane, const double *inputs) {
  for (int k = 0; k < machine->program->input_count; k++) {
    double *to = lt_value_of(machine, machine->program->inputs[k]) + lane;
    for (int word = 0; word < 2 * LT_MAX_WORDS; word++)
      to[word * machine->lanes] = word % LT_MAX_WORDS ? 0 : *inputs++;
    machine->input_errors[k * machine->lanes + lane] = 0;
  }
}

static void store_rounded(const lt_machine *machine, int lane, double *outputs) {
  for (int k = 0; k < machine->program->output_count; k++) {
    const uint32_t output = machine->program->outputs[k];
    const double *from = lt_value_of(machine, output) + lane;
    const double bound = lt_bound_of(machine, output)[lane];
    *outputs++ = lt_without_noise(from[0], bound);
    *outputs++ =
        output & LT_COMPLEX ? lt_without_noise(from[LT_MAX_WORDS * machine->lanes], bound) : 0;
  }
}

int lt_run_exactly(const lt_program *program, int widest, ptrdiff_t count, const double *inputs,
                   double *outputs) {
  lt_memory memory = {0};
  lt_machine machine;
  if (lt_open(&machine, program, lt_instruction_set(widest), LT_MAX_WORDS,
              count < LT_LANES ? count : LT_LANES, &memory))
    return 1;
  for (ptrdiff_t first = 0; first < count; first += machine.lanes) {
    const int lanes = count - first < machine.lanes ? count - first : machine.lanes;
    for (int lane = 0; lane < lanes; lane++)
      load_exactly(&machine, lane, inputs + 2 * program->input_count * (first + lane));
    machine.kernel->run(&machine, 1);
    for (int lane = 0; lane < lanes; lane++)
      store_rounded(&machine, lane, outputs + 2 * program->output_count * (first + lane));
  }
  lt_release(&memory);
  return 0;
}
