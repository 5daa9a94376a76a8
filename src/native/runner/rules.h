/* The derivative and the rounding error of each instruction that is no sum and no call.
 *
 * Both the reverse sweep and the bound read these rules. They need first words only.
 */
#ifndef LT_RULES_H
#define LT_RULES_H

#include "runner/frame.h"

/* A complex number of one word. */
typedef struct {
  vector re, im;
} rough;

/* One rounding errs by up to half the spacing of the numbers. Errors here are in this unit. */
#define ROUNDING_UNIT (precision_of(WORDS) / 2)

INLINE rough first_words(number z) {
  return (rough){z.re.word[0], z.im.word[0]};
}

INLINE rough rough_value(frame f, uint32_t operand, int v) {
  return first_words(load_number(f, operand, v));
}

INLINE vector size_of_rough(rough z) {
  return magnitude(z.re) + magnitude(z.im);
}

INLINE rough rough_times(rough a, rough b) {
  return (rough){multiply_subtract(a.im, b.im, a.re * b.re), multiply_add(a.im, b.re, a.re * b.im)};
}

INLINE vector where(mask condition, vector x) {
  return (vector)((mask)x & condition);
}

/* The result of an instruction, as an operand. */
INLINE uint32_t result_of(const lt_instruction *instruction) {
  return instruction->target | instruction->is_complex * LT_COMPLEX;
}

typedef struct {
  int count;   /* the result depends on so many of the first operands */
  rough slope; /* its derivative by each of them */
  vector rounding;
} rule;

/* For all but LT_SELECT and LT_SIZE, which round nothing.
 *
 * A real part passes an error on as it is, and so do the imaginary part and the conjugate but for a
 * phase. That keeps the size of the error. */
INLINE rule rule_of(frame f, const lt_instruction *instruction, int v) {
  const uint32_t *operands = operands_of(f, instruction);
  const rough y = rough_value(f, result_of(instruction), v);
  const vector zero = {0}, one = broadcast(1), size = size_of_rough(y);
  const uint32_t derivative = (instruction->target + LT_NODE) | LT_COMPLEX;
  switch (instruction->operation) {
    case LT_RECIPROCAL:
      return (rule){1, rough_times((rough){-y.re, -y.im}, y), size};
    case LT_SQRT:
      return (rule){1, rough_value(f, derivative, v), size};
    case LT_LOG: /* near z = 1 its error is absolute */
      return (rule){1, rough_value(f, derivative, v), greater_of(one, size)};
    case LT_DILOG: {
      rough a = rough_value(f, operands[0], v), b = rough_value(f, operands[1], v);
      vector log = size_of_rough((rough){a.re + b.re, a.im + b.im});
      return (rule){2, rough_value(f, derivative, v), greater_of(one + log, size)};
    }
    case LT_WITH_ERROR:
      return (rule){1, {one, zero}, size_of_rough(rough_value(f, operands[1], v)) / ROUNDING_UNIT};
    case LT_IMAGINARY:
      return (rule){1, {zero, -one}, zero};
    default:
      return (rule){1, {one, zero}, zero};
  }
}

/* A first-order bound on the error of any such instruction, from those of its operands. */
INLINE vector bound_of(frame f, const lt_instruction *instruction, int v) {
  const uint32_t *operands = operands_of(f, instruction);
  if (instruction->operation == LT_SIZE)
    return (vector){0};
  if (instruction->operation == LT_SELECT)
    return choose(rough_value(f, operands[0], v).re > 0, bound_at(f, without_flags(operands[1]))[v],
                  bound_at(f, without_flags(operands[2]))[v]);
  const rule r = rule_of(f, instruction, v);
  vector inherited = {0};
  for (int k = 0; k < r.count; k++)
    inherited += bound_at(f, without_flags(operands[k]))[v];
  return where(inherited != 0, size_of_rough(r.slope) * inherited) + r.rounding * ROUNDING_UNIT;
}

/* What the rounding of a sum is proportional to, from the sum of its terms' sizes. */
INLINE vector rounding_of_sum(frame f, const lt_instruction *sum, int v, vector terms) {
  if (sum->rounding == LT_ROUNDS_TERMS)
    return terms;
  return sum->rounding == LT_EXACT ? (vector){0} : size_of_rough(rough_value(f, result_of(sum), v));
}

INLINE vector size_of_factor(rough z, const int is_complex) {
  return is_complex ? size_of_rough(z) : magnitude(z.re);
}

#endif
