/* Registers, loading, and the choice of instruction set. */
#include "runner.h"

#include <stdlib.h>

static int baseline_only;

static int use_avx2(void) {
#ifdef LT_HAVE_AVX2
  return !baseline_only && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return 0;
#endif
}

const char *lt_instruction_set(int force_baseline) {
  baseline_only |= force_baseline;
  return use_avx2() ? "avx2" : "baseline";
}

void lt_execute(lt_machine *machine) {
#ifdef LT_HAVE_AVX2
  if (use_avx2()) {
    lt_kernel_avx2(machine);
    return;
  }
#endif
  lt_kernel_baseline(machine);
}

int lt_open(lt_machine *machine, const lt_program *program, ptrdiff_t count, int precise) {
  int lanes = precise || count <= LT_NARROW ? LT_NARROW : LT_WIDE, stride = lanes << precise;
  *machine = (lt_machine){program, lanes, precise, stride, NULL};
  size_t bytes = stride * sizeof(double);
  void *memory;
  if (posix_memalign(&memory, CACHE_LINE, program->registers * bytes)) return 1;
  machine->registers = memory;
  /* Idle lanes compute on zeros, not on whatever slow numbers the memory held. */
  memset(memory, 0, (program->constant_count + program->input_count) * bytes);
  for (int c = 0; c < program->constant_count; c++)
    for (int k = 0; k < stride; k++)
      machine->registers[c * stride + k] = program->constants[2 * c + (k >= lanes)];
  return 0;
}

void lt_close(lt_machine *machine) { free(machine->registers); }

void lt_load(lt_machine *machine, int lane, const double *row, const double *low,
             const double *noise) {
  const lt_program *program = machine->program;
  const int32_t *inputs = program->inputs;
  ptrdiff_t stride = machine->stride;
  double *to = machine->registers + program->constant_count * stride + lane;
  for (int k = 0; k < program->input_count; k++, to += stride) {
    double x = row[inputs[k]], rest = noise ? noise[inputs[k]] : 0;
    if (low) rest += low[inputs[k]];
    *to = x + rest;
    if (machine->precise) to[machine->lanes] = rest - (*to - x);
  }
}

int lt_run(const lt_program *program, ptrdiff_t count, int width, const double *rows,
           const double *low, double *out) {
  lt_machine machine;
  if (lt_open(&machine, program, count, low != NULL)) return 1;
  for (ptrdiff_t start = 0; start < count; start += machine.lanes) {
    int lanes = count - start < machine.lanes ? count - start : machine.lanes;
    for (ptrdiff_t i = start; i < start + lanes; i++)
      lt_load(&machine, i - start, rows + i * width, low ? low + i * width : NULL, NULL);
    lt_execute(&machine);
    for (int k = 0; k < program->output_count; k++) {
      const double *x = lt_output(&machine, k);
      for (int lane = 0; lane < lanes; lane++)
        out[(start + lane) * program->output_count + k] = x ? x[lane] : 0;
    }
  }
  lt_close(&machine);
  return 0;
}
