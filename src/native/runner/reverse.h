/* The reverse sweep. A node's adjoint is the derivative of the seeded outputs by that node, and the
 * variance is the sum over all nodes of |adjoint times rounding error|^2.
 */
#ifndef LT_REVERSE_H
#define LT_REVERSE_H

#include "error.h"
#include "runner/forward.h"

typedef struct {
  vector variance[MOST_VECTORS];
  int is_of_guards; /* the sweep starts from the guarded numbers alone, and not from the outputs */
  int has_guards;
} sweep;

/* The errors of the inputs, unless NULL, are further terms of the variance. */
static void reverse(frame f, const double *input_errors, sweep *s);

INLINE rough adjoint(frame f, uint32_t operand, int v) {
  const vector *from = adjoint_at(f, without_flags(operand)) + v;
  return (rough){from[0], from[f.length]};
}

/* A node that was not selected has the adjoint 0, and may be NaN. It must then add nothing. */
INLINE mask is_used(rough y) {
  return size_of_rough(y) != 0;
}

INLINE rough rough_where(mask condition, rough z) {
  return (rough){where(condition, z.re), where(condition, z.im)};
}

INLINE rough with_sign(mask sign, rough z) {
  return (rough){(vector)((mask)z.re ^ sign), (vector)((mask)z.im ^ sign)};
}

INLINE void add_to_adjoint(frame f, uint32_t operand, int v, rough z) {
  vector *to = adjoint_at(f, without_flags(operand)) + v;
  z = with_sign(sign_of(operand), z);
  to[0] += z.re;
  to[f.length] += z.im;
}

/* Adds y times a factor, which has its sign already. */
INLINE void add_product_to_adjoint(frame f, uint32_t operand, int v, rough y, rough factor,
                                   const int is_complex) {
  vector *to = adjoint_at(f, operand) + v;
  vector re = multiply_add(y.re, factor.re, to[0]);
  vector im = multiply_add(y.im, factor.re, to[f.length]);
  to[0] = is_complex ? multiply_subtract(y.im, factor.im, re) : re;
  to[f.length] = is_complex ? multiply_add(y.re, factor.im, im) : im;
}

INLINE void add_variance(vector *variance, rough y, vector rounding) {
  vector size = size_of_rough(y);
  vector error = where(size != 0, size * rounding);
  *variance = multiply_add(error, error, *variance);
}

/* Numbers on the unit circle with no relation among them. */
INLINE const double *phase_of(size_t k) {
  return PHASES[k % (sizeof PHASES / sizeof *PHASES)];
}

/* For the terms of one lt_term_type. Adds their sizes up, and returns the next operands.
 * Each type reads the adjoint anew, since AVX2 has too few registers to keep it. */
INLINE const uint32_t *reverse_terms(frame f, const int type, const lt_instruction *sum,
                                     const uint32_t *term, vector *sizes) {
  if (!sum->counts[type])
    return term;
  rough y[MOST_VECTORS];
  EACH_VECTOR(v) y[v] = adjoint(f, sum->target, v);
  for (int count = sum->counts[type]; count; count--, term += 2) {
    const uint32_t first = term[0], second = term[1];
    const double noise = WORDS > 1 ? ADJOINT_NOISE * phase_of(term - f.operands)[0] : 0;
    EACH_VECTOR(v) {
      rough signed_y = has_constant(type) ? y[v] : with_sign(sign_of(first), y[v]);
      if (WORDS > 1)
        signed_y = (rough){signed_y.re * (1 + noise), signed_y.im * (1 + noise)};
      rough a = first_words(first_factor(f, type, first, v));
      rough b = first_words(second_factor(f, type, second, v));
      if (!has_constant(type)) {
        a = rough_where(is_used(y[v]), a);
        b = rough_where(is_used(y[v]), b);
        add_product_to_adjoint(f, without_flags(first), v, signed_y, b, type >= LT_BY_COMPLEX);
      }
      add_product_to_adjoint(f, second, v, signed_y, a, type == LT_COMPLEX_COMPLEX);
      sizes[v] = multiply_add(size_of_factor(a, type == LT_COMPLEX_COMPLEX),
                              size_of_factor(b, type >= LT_BY_COMPLEX), sizes[v]);
    }
  }
  return term;
}

INLINE void reverse_sum(frame f, const lt_instruction *sum, vector *variance) {
  vector sizes[MOST_VECTORS];
  EACH_VECTOR(v) sizes[v] = (vector){0};
  const uint32_t *term = reverse_terms(f, LT_BY_REAL, sum, operands_of(f, sum), sizes);
  term = reverse_terms(f, LT_REAL_REAL, sum, term, sizes);
  if (sum->is_complex) {
    term = reverse_terms(f, LT_BY_COMPLEX, sum, term, sizes);
    term = reverse_terms(f, LT_REAL_COMPLEX, sum, term, sizes);
    reverse_terms(f, LT_COMPLEX_COMPLEX, sum, term, sizes);
  }
  find_rounding(f, sum, sizes);
  EACH_VECTOR(v) add_variance(variance + v, adjoint(f, sum->target, v), sizes[v]);
}

/* Callees share their nodes, so the callee runs again first. */
INLINE void reverse_call(frame f, const uint32_t *operands, uint32_t target, sweep *s) {
  const frame callee = enter(f, operands, 0);
  const lt_program *program = callee.program;
  memset(callee.adjoints, 0, sizeof(vector) * program->nodes * 2 * f.length);
  for (int k = 0; k < program->output_count; k++, target += LT_NODE)
    EACH_VECTOR(v) add_to_adjoint(callee, program->outputs[k], v, adjoint(f, target, v));
  reverse(callee, NULL, s);
  for (int k = 0; k < program->input_count; k++)
    EACH_VECTOR(v) add_to_adjoint(f, operands[1 + k], v, adjoint(callee, program->inputs[k], v));
}

/* The sweep from the outputs keeps the weight of a guard in the second node, where it matters. Each
 * guard has a phase, or two on numbers with one error could cancel. */
INLINE void reverse_guard(frame f, const uint32_t *operands, uint32_t target, int v, sweep *s) {
  vector *weight = value_at(f, target + LT_NODE) + v;
  if (!s->is_of_guards) {
    *weight = where(is_used(adjoint(f, target, v)), rough_value(f, operands[2], v).re);
    s->has_guards = 1;
  }
  const vector seed = *weight * (s->is_of_guards ? 1 : GUARD_WEIGHT);
  const double *phase = phase_of(target / LT_NODE);
  add_to_adjoint(f, operands[1], v, (rough){seed * phase[0], seed * phase[1]});
}

INLINE void reverse_other(frame f, const lt_instruction *instruction, vector *variance, sweep *s) {
  const uint32_t *operands = operands_of(f, instruction), target = instruction->target;
  const int operation = instruction->operation;
  if (operation == LT_CALL) {
    reverse_call(f, operands, target, s);
  } else if (operation == LT_SELECT) {
    EACH_VECTOR(v) {
      const mask above = is_positive(f, operands[0], v);
      const rough y = adjoint(f, target, v);
      add_to_adjoint(f, operands[1], v, rough_where(above, y));
      add_to_adjoint(f, operands[2], v, rough_where(~above, y));
    }
  } else {
    const rule r = rule_of(f, instruction);
    rough passed[MOST_VECTORS];
    EACH_VECTOR(v) {
      rough y = adjoint(f, target, v);
      y.im = operation == LT_CONJUGATE ? -y.im : y.im;
      passed[v] = rough_where(is_used(y), rough_times(y, r.slope[v]));
      add_variance(variance + v, y, r.rounding[v]);
    }
    for (int k = 0; k < r.count; k++)
      EACH_VECTOR(v) add_to_adjoint(f, operands[k], v, passed[v]);
    if (operation == LT_GUARDED)
      EACH_VECTOR(v) reverse_guard(f, operands, target, v, s);
  }
}

INLINE void reverse_of_length(frame f, const double *input_errors, sweep *s) {
  vector variance[MOST_VECTORS];
  EACH_VECTOR(v) variance[v] = (vector){0};
  const lt_instruction *const first = instructions_of(f);
  for (const lt_instruction *end = first + f.program->instruction_count; end > first; end--) {
    if (end[-1].rounding == LT_IGNORED)
      continue;
    if (end[-1].operation == LT_SUM)
      reverse_sum(f, end - 1, variance);
    else if (end[-1].operation == LT_SKIP)
      end -= skipped(f, operands_of(f, end - 1));
    else
      reverse_other(f, end - 1, variance, s);
  }
  for (int k = 0; input_errors && k < f.program->input_count; k++) {
    const vector *errors = (const vector *)input_errors + k * f.length;
    EACH_VECTOR(v)
    add_variance(variance + v, adjoint(f, LT_NODE * (LT_FIXED_NODES + k), v),
                 errors[v] * (1 / ROUNDING_UNIT));
  }
  EACH_VECTOR(v) s->variance[v] += variance[v];
}

FOR_EACH_LENGTH(reverse, (frame f, const double *input_errors, sweep *s), input_errors, s)

#endif
