/* The nodes of one call of a program, and how instructions address them. */
#ifndef LT_FRAME_H
#define LT_FRAME_H

#include "math/number.h"
#include "runner/machine.h"

/* The vectors that are computed side by side. More would not fit the processor's registers. */
enum { MOST_VECTORS = 4 / WORDS };

/* `length` is the number of vectors that make up the lanes. It is a constant wherever it is used.
 */
typedef struct {
  const lt_program *program;
  const uint32_t *operands; /* the program's: as copies, these stay in registers */
  const double *constants;
  vector *values, *adjoints;
  int length, busy_lanes;
} frame;

#define EACH_VECTOR(v) \
  UNROLLED             \
  for (int v = 0; v < f.length; v++)

/* Defines `name`, which calls the inline function `name`_of_length with a constant length. */
#define FOR_EACH_LENGTH(name, parameters, ...)                            \
  static void name parameters {                                           \
    if (MOST_VECTORS >= 4 && f.length == 4)                               \
      name##_of_length(with_length(f, MOST_VECTORS), ##__VA_ARGS__);      \
    else if (MOST_VECTORS >= 2 && f.length == 2)                          \
      name##_of_length(with_length(f, WORDS < 4 ? 2 : 1), ##__VA_ARGS__); \
    else                                                                  \
      name##_of_length(with_length(f, 1), ##__VA_ARGS__);                 \
  }

INLINE frame with_length(frame f, int length) {
  f.length = length;
  return f;
}

INLINE frame frame_of(const lt_machine *machine) {
  const lt_program *program = machine->program;
  return (frame){program,
                 program->operands,
                 program->constants,
                 (vector *)machine->values,
                 (vector *)machine->adjoints,
                 machine->lanes / VECTOR_LENGTH,
                 machine->busy_lanes};
}

/* In an array with so many vectors for each node. The operand has no flags. */
INLINE vector *place_in(vector *array, size_t vectors, uint32_t operand) {
  return (vector *)((char *)array + operand * (vectors * sizeof(vector) / LT_NODE));
}

INLINE uint32_t without_flags(uint32_t operand) {
  return operand - operand % LT_NODE;
}

INLINE vector *value_at(frame f, uint32_t operand) {
  return place_in(f.values, 2 * WORDS * f.length, operand);
}

INLINE vector *adjoint_at(frame f, uint32_t operand) {
  return place_in(f.adjoints, 2 * f.length, operand);
}

/* A run with bounds has them in the place of the adjoints. */
INLINE vector *bound_at(frame f, uint32_t operand) {
  return adjoint_at(f, operand);
}

INLINE const lt_instruction *instructions_of(frame f) {
  return (const lt_instruction *)f.program->instructions;
}

INLINE const uint32_t *operands_of(frame f, const lt_instruction *instruction) {
  return f.operands + instruction->operands;
}

/* A callee's nodes follow those of its caller. */
INLINE frame frame_of_callee(frame f, uint32_t index) {
  const uint32_t end = LT_NODE * f.program->nodes;
  const lt_program *callee = f.program->callees[index];
  return (frame){callee,           callee->operands,   callee->constants,
                 value_at(f, end), adjoint_at(f, end), f.length,
                 f.busy_lanes};
}

/* The real part, or with part = 1 the imaginary one, of an operand without flags. */
INLINE real load(frame f, uint32_t operand, int part, int v) {
  const vector *from = value_at(f, operand) + part * WORDS * f.length + v;
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = from[k * f.length];
  return x;
}

INLINE void store(frame f, uint32_t operand, int part, int v, real x) {
  vector *to = value_at(f, operand) + part * WORDS * f.length + v;
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    to[k * f.length] = x.word[k];
}

INLINE mask sign_of(uint32_t operand) {
  static const double zeros[] = {0.0, -0.0};
  return (mask)broadcast(zeros[operand & LT_NEGATIVE]);
}

/* With its sign. A real operand takes its imaginary part from node 0. */
INLINE number load_number(frame f, uint32_t operand, int v) {
  const uint32_t node = without_flags(operand);
  number z = {load(f, node, 0, v), load(f, operand & LT_COMPLEX ? node : 0, 1, v)};
  return opposite_if(sign_of(operand), z);
}

INLINE void store_number(frame f, uint32_t operand, int v, number z) {
  store(f, operand, 0, v, z.re);
  store(f, operand, 1, v, z.im);
}

INLINE mask is_busy(frame f, int v) {
  mask lanes = {0};
  UNROLLED
  for (int lane = 0; lane < VECTOR_LENGTH; lane++)
    lanes[lane] = v * VECTOR_LENGTH + lane;
  return lanes < f.busy_lanes;
}

/* Where a choice with this condition takes its first branch. */
INLINE mask is_positive(frame f, uint32_t condition, int v) {
  return load_number(f, condition, v).re.word[0] > 0;
}

/* The instructions that an LT_SKIP leaves out, in either direction. */
INLINE uint32_t skipped(frame f, const uint32_t *operands) {
  const int64_t opposite = operands[1] ? 0 : -1;
  mask is_taken = {0};
  EACH_VECTOR(v) is_taken |= is_busy(f, v) & (is_positive(f, operands[0], v) ^ opposite);
  return any_of(is_taken) ? 0 : operands[2];
}

INLINE int has_constant(int type) {
  return type == LT_BY_REAL || type == LT_BY_COMPLEX;
}

/* The factors of a term of this lt_term_type, without its sign. A real one has no imaginary part.
 */
INLINE number first_factor(frame f, const int type, uint32_t operand, int v) {
  if (has_constant(type))
    return (number){.re = constant(f.constants + operand / (LT_NODE / LT_MAX_WORDS))};
  const uint32_t node = without_flags(operand);
  return (number){load(f, node, 0, v),
                  type == LT_COMPLEX_COMPLEX ? load(f, node, 1, v) : exactly(0)};
}

INLINE number second_factor(frame f, const int type, uint32_t operand, int v) {
  return (number){load(f, operand, 0, v),
                  type >= LT_BY_COMPLEX ? load(f, operand, 1, v) : exactly(0)};
}

#endif
