/* The instruction that forms a sum of products. */
#ifndef LT_SUMS_H
#define LT_SUMS_H

#include "runner/rules.h"

typedef struct {
  number sum;
  vector sizes, inherited; /* of the terms, and the bound from their factors' errors */
} partial_sum;

/* Adds the terms of one lt_term_type, and returns the next operands. */
INLINE const uint32_t *add_terms(frame f, const int type, const lt_instruction *sum,
                                 const uint32_t *term, const int with_bounds, partial_sum *s) {
  for (int count = sum->counts[type]; count; count--, term += 2) {
    const uint32_t first = term[0], second = term[1];
    EACH_VECTOR(v) {
      const number factor = first_factor(f, type, first, v), b = second_factor(f, type, second, v);
      const number a = has_constant(type) ? factor : opposite_if(sign_of(first), factor);
      accumulate_product(&s[v].sum.re, a.re, b.re);
      if (type >= LT_BY_COMPLEX)
        accumulate_product(&s[v].sum.im, a.re, b.im);
      if (type == LT_COMPLEX_COMPLEX) {
        accumulate_product(&s[v].sum.re, negated(a.im), b.im);
        accumulate_product(&s[v].sum.im, a.im, b.re);
      }
      if (!with_bounds)
        continue;
      const vector a_size = size_of_factor(first_words(a), type == LT_COMPLEX_COMPLEX);
      const vector b_size = size_of_factor(first_words(b), type >= LT_BY_COMPLEX);
      s[v].sizes = multiply_add(a_size, b_size, s[v].sizes);
      s[v].inherited = multiply_add(a_size, bound_at(f, second)[v], s[v].inherited);
      if (!has_constant(type))
        s[v].inherited = multiply_add(b_size, bound_at(f, without_flags(first))[v], s[v].inherited);
    }
  }
  return term;
}

INLINE void sum_products(frame f, const lt_instruction *sum, const uint32_t *term,
                         const int with_bounds) {
  const uint32_t target = sum->target;
  partial_sum s[MOST_VECTORS];
  EACH_VECTOR(v) s[v] = (partial_sum){0};
  term = add_terms(f, LT_BY_REAL, sum, term, with_bounds, s);
  term = add_terms(f, LT_REAL_REAL, sum, term, with_bounds, s);
  if (sum->is_complex) {
    term = add_terms(f, LT_BY_COMPLEX, sum, term, with_bounds, s);
    term = add_terms(f, LT_REAL_COMPLEX, sum, term, with_bounds, s);
    add_terms(f, LT_COMPLEX_COMPLEX, sum, term, with_bounds, s);
    EACH_VECTOR(v) store(f, target, 1, v, normalised(s[v].sum.im));
  }
  EACH_VECTOR(v) store(f, target, 0, v, normalised(s[v].sum.re));
  if (!with_bounds)
    return;
  EACH_VECTOR(v) {
    const vector rounding = rounding_of_sum(f, sum, v, s[v].sizes);
    bound_at(f, target)[v] = multiply_add(rounding, broadcast(ROUNDING_UNIT), s[v].inherited);
  }
}

#endif
