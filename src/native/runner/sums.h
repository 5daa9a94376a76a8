/* The instructions that form sums of products. */
#ifndef LT_SUMS_H
#define LT_SUMS_H

#include "runner/registers.h"

/* The sums that are formed side by side. More would not fit the processor's registers. */
enum { AT_ONCE = VECTOR_LENGTH == 8 ? 8 / WORDS : WORDS == 1 ? 8 : 4 / WORDS };

INLINE void add_product(const int sign, real *sum, real a, real b) {
  if (sign > 0)
    accumulate_product(sum, a, b);
  else if (WORDS == 1)
    *sum = times_from(a, b, *sum);
  else
    accumulate_product(sum, negated(a), b);
}

INLINE void sum_products(registers all, uint32_t target, const uint32_t *code, uint32_t added,
                         uint32_t subtracted) {
  const int group = all.length < AT_ONCE ? all.length : AT_ONCE;
  for (int first = 0; first < all.length; first += group) {
    const registers r = from_vector_on(all, first);
    real sum[AT_ONCE];
    UNROLLED
    for (int v = 0; v < group; v++)
      sum[v] = (real){0};
    const uint32_t *term = code;
    for (uint32_t k = 0; k < added; k++, term += 2) {
      UNROLLED
      for (int v = 0; v < group; v++)
        add_product(1, sum + v, load(r, term[0], v), load(r, term[1], v));
    }
    for (uint32_t k = 0; k < subtracted; k++, term += 2) {
      UNROLLED
      for (int v = 0; v < group; v++)
        add_product(-1, sum + v, load(r, term[0], v), load(r, term[1], v));
    }
    UNROLLED
    for (int v = 0; v < group; v++)
      store(r, target, v, normalised(sum[v]));
  }
}

/* Adds `count` products to the sums of a group of vectors, and returns the next operands. */
INLINE const uint32_t *add_products(const int sign, const int by_real, registers r, const int group,
                                    const uint32_t *term, uint32_t count, number *sum) {
  for (; count; count--, term += by_real ? 3 : 4) {
    UNROLLED
    for (int v = 0; v < group; v++) {
      real a = load(r, term[0], v);
      number b = load_number(r, term + (by_real ? 1 : 2), v);
      add_product(sign, &sum[v].re, a, b.re);
      add_product(sign, &sum[v].im, a, b.im);
      if (by_real)
        continue;
      a = load(r, term[1], v);
      add_product(-sign, &sum[v].re, a, b.im);
      add_product(sign, &sum[v].im, a, b.re);
    }
  }
  return term;
}

/* Returns the next instruction. `code` starts at the second target, which the counts follow. */
INLINE const uint32_t *complex_sum(registers all, uint32_t target, const uint32_t *code) {
  const int group = all.length < AT_ONCE / 2 ? all.length : (AT_ONCE + 1) / 2;
  const uint32_t *term = NULL;
  for (int first = 0; first < all.length; first += group) {
    const registers r = from_vector_on(all, first);
    const uint32_t imaginary_target = code[0];
    number sum[(AT_ONCE + 1) / 2];
    UNROLLED
    for (int v = 0; v < group; v++)
      sum[v] = (number){0};
    term = add_products(1, 0, r, group, code + 5, code[1], sum);
    term = add_products(-1, 0, r, group, term, code[2], sum);
    term = add_products(1, 1, r, group, term, code[3], sum);
    term = add_products(-1, 1, r, group, term, code[4], sum);
    UNROLLED
    for (int v = 0; v < group; v++)
      store_number(r, target, imaginary_target, v,
                   (number){normalised(sum[v].re), normalised(sum[v].im)});
  }
  return term;
}

#endif
