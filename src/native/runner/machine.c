/* The memory of machines, and the choice of instruction set. */
#include "runner/machine.h"

#include <stdlib.h>

/* Nodes beyond so many bytes for each lane of a vector would leave the level-2 cache, which is
 * larger in processors with longer vectors. */
enum { LARGEST_NODES = 1 << 17 };
/* With fewer lanes, decoding the instructions costs more than leaving that cache does. */
enum { FEWEST_LANES = 8 };
enum { CACHE_LINE = 64 };

#define KERNELS_OF(set) \
  { [1] = &lt_##set##_1, [2] = &lt_##set##_2, [4] = &lt_##set##_4 }
extern const lt_kernel lt_baseline_1, lt_baseline_2, lt_baseline_4;
extern const lt_kernel lt_fma_1, lt_fma_2, lt_fma_4;
extern const lt_kernel lt_avx2_1, lt_avx2_2, lt_avx2_4;
extern const lt_kernel lt_avx512_1, lt_avx512_2, lt_avx512_4;

static const lt_kernel *const kernels[LT_AVX512 + 1][LT_MAX_WORDS + 1] = {
    [LT_BASELINE] = KERNELS_OF(baseline),
#if defined(__x86_64__) && !defined(LT_BASELINE_ONLY)
    [LT_FMA] = KERNELS_OF(fma),
    [LT_AVX2] = KERNELS_OF(avx2),
    [LT_AVX512] = KERNELS_OF(avx512),
#endif
};

int lt_instruction_set(int widest) {
  int found = LT_BASELINE;
#if defined(__x86_64__) && !defined(LT_BASELINE_ONLY)
  if (__builtin_cpu_supports("avx") && __builtin_cpu_supports("fma"))
    found = LT_FMA;
  if (__builtin_cpu_supports("avx2") && found == LT_FMA)
    found = LT_AVX2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    found = LT_AVX512;
#endif
  return found < widest ? found : widest;
}

double *lt_reserve(lt_memory *memory, size_t size) {
  if (size > memory->size || !memory->data) {
    free(memory->data);
    memory->size = size;
    memory->data = malloc(size * sizeof(double) + CACHE_LINE);
  }
  if (!memory->data)
    return NULL;
  return memory->data + -(uintptr_t)memory->data % CACHE_LINE / sizeof(double);
}

void lt_release(lt_memory *memory) {
  free(memory->data);
}

int lt_open(lt_machine *machine, const lt_program *program, int instruction_set, int words,
            int count, lt_memory *memory) {
  /* All sets from LT_FMA on give the same bits. Few runs take the shortest vectors that hold them,
   * whose nodes need the least cache. */
  while (instruction_set > LT_FMA && count <= kernels[instruction_set - 1][words]->vector_length)
    instruction_set--;
  const lt_kernel *kernel = kernels[instruction_set][words];
  const size_t values = (size_t)program->all_nodes * 2 * words;
  const size_t adjoints = (size_t)program->all_nodes * 2;
  const size_t per_lane = values + adjoints + program->input_count;
  int lanes = kernel->vector_length;
  while (lanes < count && lanes < kernel->vector_length * kernel->most_vectors &&
         (lanes < FEWEST_LANES ||
          2 * lanes * per_lane * sizeof(double) <= (size_t)LARGEST_NODES * kernel->vector_length))
    lanes *= 2;
  double *data = lt_reserve(memory, lanes * per_lane);
  if (!data)
    return 1;
  double *behind = data + lanes * values;
  *machine = (lt_machine){program,
                          kernel,
                          words,
                          lanes,
                          count < lanes ? count : lanes,
                          data,
                          behind,
                          behind + lanes * adjoints};
  return 0;
}
