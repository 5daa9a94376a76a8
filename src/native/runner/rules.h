/* The derivative and the rounding error of each instruction that is no sum, skip or call.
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
  int count;                 /* the result depends on so many of the first operands */
  rough slope[MOST_VECTORS]; /* its derivative by each of them */
  vector rounding[MOST_VECTORS];
} rule;

/* For all but LT_SELECT and LT_SIZE, which round nothing.
 *
 * A real part passes an error on as it is, and so do the imaginary part and the conjugate but for a
 * phase. That keeps the size of the error. */
INLINE rule rule_of(frame f, const lt_instruction *instruction) {
  const uint32_t *operands = operands_of(f, instruction), result = result_of(instruction);
  const int operation = instruction->operation;
  const vector zero = {0}, one = broadcast(1);
  rule r = {.count = operation == LT_DILOG ? 2 : 1};
  if (operation == LT_RECIPROCAL) {
    EACH_VECTOR(v) {
      const rough y = rough_value(f, result, v);
      r.slope[v] = rough_times((rough){-y.re, -y.im}, y);
      r.rounding[v] = size_of_rough(y);
    }
  } else if (operation >= LT_SQRT) {
    EACH_VECTOR(v) {
      r.slope[v] = rough_value(f, (instruction->target + LT_NODE) | LT_COMPLEX, v);
      r.rounding[v] = size_of_rough(rough_value(f, instruction->target | LT_COMPLEX, v));
    }
    if (operation == LT_LOG) /* near z = 1 its error is absolute */
      EACH_VECTOR(v) r.rounding[v] = greater_of(one, r.rounding[v]);
    if (operation == LT_DILOG) {
      EACH_VECTOR(v) {
        const rough a = rough_value(f, operands[0], v), b = rough_value(f, operands[1], v);
        const vector log = size_of_rough((rough){a.re + b.re, a.im + b.im});
        r.rounding[v] = greater_of(one + log, r.rounding[v]);
      }
    }
  } else {
    EACH_VECTOR(v)
    r.slope[v] = operation == LT_IMAGINARY ? (rough){zero, -one} : (rough){one, zero};
    if (operation == LT_WITH_ERROR)
      EACH_VECTOR(v) r.rounding[v] = size_of_rough(rough_value(f, operands[1], v)) / ROUNDING_UNIT;
  }
  return r;
}

/* A first-order bound on the error of an instruction that is no sum, skip or call, from those of
 * its operands. */
INLINE void set_bound(frame f, const lt_instruction *instruction) {
  const uint32_t *operands = operands_of(f, instruction);
  vector *bound = bound_at(f, instruction->target);
  if (instruction->operation == LT_SELECT) {
    const vector *a = bound_at(f, without_flags(operands[1]));
    const vector *b = bound_at(f, without_flags(operands[2]));
    EACH_VECTOR(v) bound[v] = choose(is_positive(f, operands[0], v), a[v], b[v]);
    return;
  }
  const rule r = rule_of(f, instruction);
  const vector *a = bound_at(f, without_flags(operands[0]));
  const vector *b = bound_at(f, r.count > 1 ? without_flags(operands[1]) : 0);
  EACH_VECTOR(v) {
    const vector inherited = a[v] + b[v];
    bound[v] = where(inherited != 0, size_of_rough(r.slope[v]) * inherited) +
               r.rounding[v] * ROUNDING_UNIT;
  }
}

/* Replaces the sum of the terms' sizes by what the rounding of their sum is proportional to. */
INLINE void find_rounding(frame f, const lt_instruction *sum, vector *sizes) {
  if (sum->rounding == LT_ROUNDS_RESULT)
    EACH_VECTOR(v) sizes[v] = size_of_rough(rough_value(f, result_of(sum), v));
  else if (sum->rounding == LT_EXACT)
    EACH_VECTOR(v) sizes[v] = (vector){0};
}

INLINE vector size_of_factor(rough z, const int is_complex) {
  return is_complex ? size_of_rough(z) : magnitude(z.re);
}

#endif
