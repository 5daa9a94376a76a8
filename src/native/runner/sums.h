/* The instruction that forms a sum of products, and the bound on its error. */
#ifndef LT_SUMS_H
#define LT_SUMS_H

#include "runner/rules.h"

/* Adds the terms of one lt_term_type, and returns the next operands. */
INLINE const uint32_t *add_terms(frame f, const int type, int count, const uint32_t *term,
                                 number *sum) {
  for (; count; count--, term += 2) {
    EACH_VECTOR(v) {
      const number factor = first_factor(f, type, term[0], v),
                   b = second_factor(f, type, term[1], v);
      const number a = has_constant(type) ? factor : opposite_if(sign_of(term[0]), factor);
      accumulate_product(&sum[v].re, a.re, b.re);
      if (type >= LT_BY_COMPLEX)
        accumulate_product(&sum[v].im, a.re, b.im);
      if (type == LT_COMPLEX_COMPLEX) {
        accumulate_product(&sum[v].re, negated(a.im), b.im);
        accumulate_product(&sum[v].im, a.im, b.re);
      }
    }
  }
  return term;
}

INLINE void sum_products(frame f, const lt_instruction *instruction, const uint32_t *term) {
  const uint8_t *counts = instruction->counts;
  number sum[MOST_VECTORS];
  EACH_VECTOR(v) sum[v] = (number){0};
  term = add_terms(f, LT_BY_REAL, counts[LT_BY_REAL], term, sum);
  term = add_terms(f, LT_REAL_REAL, counts[LT_REAL_REAL], term, sum);
  if (instruction->is_complex) {
    term = add_terms(f, LT_BY_COMPLEX, counts[LT_BY_COMPLEX], term, sum);
    term = add_terms(f, LT_REAL_COMPLEX, counts[LT_REAL_COMPLEX], term, sum);
    add_terms(f, LT_COMPLEX_COMPLEX, counts[LT_COMPLEX_COMPLEX], term, sum);
    EACH_VECTOR(v) store(f, instruction->target, 1, v, normalised(sum[v].im));
  }
  EACH_VECTOR(v) store(f, instruction->target, 0, v, normalised(sum[v].re));
}

/* For the terms of one lt_term_type: adds their sizes up, and what they inherit from their factors.
 */
INLINE const uint32_t *bound_terms(frame f, const int type, int count, const uint32_t *term,
                                   vector *sizes, vector *inherited) {
  for (; count; count--, term += 2) {
    EACH_VECTOR(v) {
      const vector a = size_of_factor(first_words(first_factor(f, type, term[0], v)),
                                      type == LT_COMPLEX_COMPLEX);
      const vector b =
          size_of_factor(first_words(second_factor(f, type, term[1], v)), type >= LT_BY_COMPLEX);
      sizes[v] = multiply_add(a, b, sizes[v]);
      inherited[v] = multiply_add(a, bound_at(f, term[1])[v], inherited[v]);
      if (!has_constant(type))
        inherited[v] = multiply_add(b, bound_at(f, without_flags(term[0]))[v], inherited[v]);
    }
  }
  return term;
}

INLINE void bound_sum(frame f, const lt_instruction *sum, const uint32_t *term) {
  const uint8_t *counts = sum->counts;
  vector sizes[MOST_VECTORS], inherited[MOST_VECTORS];
  EACH_VECTOR(v) sizes[v] = inherited[v] = (vector){0};
  term = bound_terms(f, LT_BY_REAL, counts[LT_BY_REAL], term, sizes, inherited);
  term = bound_terms(f, LT_REAL_REAL, counts[LT_REAL_REAL], term, sizes, inherited);
  if (sum->is_complex) {
    term = bound_terms(f, LT_BY_COMPLEX, counts[LT_BY_COMPLEX], term, sizes, inherited);
    term = bound_terms(f, LT_REAL_COMPLEX, counts[LT_REAL_COMPLEX], term, sizes, inherited);
    bound_terms(f, LT_COMPLEX_COMPLEX, counts[LT_COMPLEX_COMPLEX], term, sizes, inherited);
  }
  find_rounding(f, sum, sizes);
  EACH_VECTOR(v)
  bound_at(f, sum->target)[v] = multiply_add(sizes[v], broadcast(ROUNDING_UNIT), inherited[v]);
}

#endif
