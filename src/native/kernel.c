/* The inner loops of the runner, compiled once for each instruction set under the name KERNEL.
 * A lane's result does not depend on the number of lanes.
 */
#include "runner.h"

typedef double vector __attribute__((vector_size(LT_NARROW * sizeof(double)), may_alias));

#ifdef __FMA__
#include <immintrin.h>
#define MULTIPLY_ADD(a, b, c) _mm256_fmadd_pd(a, b, c)
#define EXACT_MULTIPLY_ADD MULTIPLY_ADD
#else
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#define EXACT_MULTIPLY_ADD(a, b, c)                                                                \
  ((vector){fma((a)[0], (b)[0], (c)[0]), fma((a)[1], (b)[1], (c)[1]), fma((a)[2], (b)[2], (c)[2]), \
            fma((a)[3], (b)[3], (c)[3])})
#endif

#define EACH_VECTOR UNROLLED for (int u = 0; u < width; u++)

INLINE void run_double(const lt_program *program, vector *registers, const int width) {
  const uint32_t *code = program->code, *end = code + program->length;
  while (code < end) {
    vector *target = registers + (size_t)code[0] * width, sum[LT_WIDE / LT_NARROW];
    uint32_t added = code[1] & 0xffff, subtracted = code[1] >> 16;
    code += 2;
    if (added + subtracted == 0) {
      const vector *a = registers + (size_t)*code++ * width;
      EACH_VECTOR target[u] = 1 / a[u];
      continue;
    }
    EACH_VECTOR sum[u] = (vector){0};
    for (; added; added--, code += 2) {
      const vector *a = registers + (size_t)code[0] * width,
                   *b = registers + (size_t)code[1] * width;
      EACH_VECTOR sum[u] = MULTIPLY_ADD(a[u], b[u], sum[u]);
    }
    for (; subtracted; subtracted--, code += 2) {
      const vector *a = registers + (size_t)code[0] * width,
                   *b = registers + (size_t)code[1] * width;
      EACH_VECTOR sum[u] = MULTIPLY_ADD(-a[u], b[u], sum[u]);
    }
    EACH_VECTOR target[u] = sum[u];
  }
}

/* Sums of products with the error-free transformations of Knuth and Dekker. */
static void run_double_double(const lt_program *program, vector *registers) {
  const uint32_t *code = program->code, *end = code + program->length;
  while (code < end) {
    vector *target = registers + (size_t)code[0] * 2, high = {0}, low = {0};
    uint32_t added = code[1] & 0xffff, terms = added + (code[1] >> 16);
    code += 2;
    if (terms == 0) {
      const vector *a = registers + (size_t)*code++ * 2, one = {1, 1, 1, 1};
      high = 1 / a[0];
      low = (EXACT_MULTIPLY_ADD(-high, a[0], one) - high * a[1]) * high;
    }
    for (uint32_t k = 0; k < terms; k++, code += 2) {
      const vector *a = registers + (size_t)code[0] * 2, *b = registers + (size_t)code[1] * 2;
      vector head = k < added ? a[0] : -a[0], tail = k < added ? a[1] : -a[1];
      vector product = head * b[0], rest = EXACT_MULTIPLY_ADD(head, b[0], -product);
      rest = MULTIPLY_ADD(head, b[1], MULTIPLY_ADD(tail, b[0], rest));
      vector sum = high + product, part = sum - high;
      low += (high - (sum - part)) + (product - part) + rest;
      high = sum;
    }
    vector sum = high + low, part = sum - high;
    target[0] = sum;
    target[1] = (high - (sum - part)) + (low - part);
  }
}

void KERNEL(const lt_machine *machine) {
  vector *registers = (vector *)machine->registers;
  if (machine->precise)
    run_double_double(machine->program, registers);
  else if (machine->lanes == LT_NARROW)
    run_double(machine->program, registers, 1);
  else
    run_double(machine->program, registers, LT_WIDE / LT_NARROW);
}
