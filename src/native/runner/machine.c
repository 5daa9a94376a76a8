/* Registers, and the choice of instruction set. */
#include "runner/machine.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

/* Registers beyond this many bytes would leave the level-2 cache. */
enum { LARGEST_REGISTERS = 1 << 19 };
enum { CACHE_LINE = 64 };

lt_kernel lt_baseline_1, lt_baseline_2, lt_baseline_4;
lt_kernel lt_avx2_1, lt_avx2_2, lt_avx2_4;
lt_kernel lt_avx512_1, lt_avx512_2, lt_avx512_4;

static lt_kernel *const kernels[][LT_MAX_WORDS + 1] = {
    [LT_BASELINE] = {[1] = lt_baseline_1, [2] = lt_baseline_2, [4] = lt_baseline_4},
#ifdef __x86_64__
    [LT_AVX2] = {[1] = lt_avx2_1, [2] = lt_avx2_2, [4] = lt_avx2_4},
    [LT_AVX512] = {[1] = lt_avx512_1, [2] = lt_avx512_2, [4] = lt_avx512_4},
#endif
};

static int widest_allowed = LT_AVX512;

static int instruction_set(void) {
  int found = LT_BASELINE;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    found = LT_AVX2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    found = LT_AVX512;
#endif
  return found < widest_allowed ? found : widest_allowed;
}

int lt_limit_instruction_set(int widest) {
  widest_allowed = widest;
  return instruction_set();
}

double lt_precision(int words) {
  return precision_of(words);
}

void lt_execute(const lt_machine *machine, const lt_noise noise) {
#ifdef __SSE2__
  /* High powers of i0 underflow, and subnormal numbers take a hundred times as long. */
  const unsigned flush_to_zero = 0x8040;
  unsigned state = _mm_getcsr();
  _mm_setcsr(state | flush_to_zero);
#endif
  machine->kernel(machine, noise);
#ifdef __SSE2__
  _mm_setcsr(state);
#endif
}

int lt_open(lt_machine *machine, const lt_program *program, int words, ptrdiff_t count) {
  size_t per_lane = program->registers * words * sizeof(double);
  int set = instruction_set();
  int lanes = set == LT_AVX512 ? LT_WIDEST_VECTOR : LT_WIDEST_VECTOR / 2;
  while (lanes < count && lanes < LT_LANES && 2 * lanes * per_lane <= LARGEST_REGISTERS)
    lanes *= 2;
  *machine = (lt_machine){program, kernels[set][words], words, lanes, NULL};
  void *memory;
  if (posix_memalign(&memory, CACHE_LINE, lanes * per_lane))
    return 1;
  machine->registers = memory;
  double *to = memory;
  for (int c = 0; c < program->constant_count; c++)
    for (int word = 0; word < words; word++, to += lanes)
      for (int lane = 0; lane < lanes; lane++)
        to[lane] = program->constants[LT_MAX_WORDS * c + word];
  return 0;
}

void lt_close(lt_machine *machine) {
  free(machine->registers);
}

int lt_run(const lt_program *program, int words, ptrdiff_t count, int row_length,
           const double *rows, int out_words, double *out) {
  lt_machine machine;
  if (lt_open(&machine, program, words, count))
    return 1;
  for (ptrdiff_t start = 0; start < count; start += machine.lanes) {
    int lanes = count - start < machine.lanes ? count - start : machine.lanes;
    for (int k = 0; k < program->input_count; k++)
      for (int word = 0; word < words; word++)
        for (int lane = 0; lane < lanes; lane++)
          lt_input(&machine, k)[word * machine.lanes + lane] =
              rows[((start + lane) * words + word) * row_length + program->inputs[k]];
    lt_execute(&machine, NULL);
    for (int k = 0; k < program->output_count; k++) {
      const double *x = lt_output(&machine, k);
      for (int word = 0; word < out_words; word++)
        for (int lane = 0; lane < lanes; lane++)
          out[((start + lane) * out_words + word) * program->output_count + k] =
              x ? x[word * machine.lanes + lane] : 0;
    }
  }
  lt_close(&machine);
  return 0;
}
