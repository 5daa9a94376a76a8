/* The complex logarithm on vectors, in any number of words. */
#ifndef LT_LOGARITHM_H
#define LT_LOGARITHM_H

#include "math/number.h"
#include "tables.h"

/* The terms that one word takes. The variable is below 1/30, so a term gains 10 bits. */
enum { ARCTANGENT_TERMS = 5 };

INLINE real looked_up(const double (*table)[TABLE_STEPS + 1], mask j) {
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    x.word[k] = entries(table[k], j);
  return x;
}

/* 1 + x / 3 + x^2 / 5 + .. with x = sign s^2: atanh(s) / s or atan(s) / s.
 * Terms that only reach the last word are summed in one word. */
INLINE real odd_series(const int sign, real s) {
  real x = times(s, s);
  int k = ARCTANGENT_TERMS * WORDS;
  vector tail = broadcast(ODD_RECIPROCALS[k][0]);
  while (k > ARCTANGENT_TERMS * (WORDS - 1) + (WORDS > 1)) {
    vector next = broadcast(ODD_RECIPROCALS[--k][0]);
    tail =
        sign > 0 ? multiply_add(tail, x.word[0], next) : multiply_subtract(tail, x.word[0], next);
  }
  real sum = from_vector(tail);
  while (k > 0)
    sum = series_step(sum, sign > 0 ? x : negated(x), constant(ODD_RECIPROCALS[--k]));
  return sum;
}

/* The logarithm, in three stages. First z is folded into the first octant, as x + i y, and
 * |z|^2 into [1, 2): log z = twos log 2 + log(square) / 2 + i pi half_turns +- i atan(y / x). */
typedef struct {
  real square, x, y;
  vector twos, half_turns;
  mask minus; /* in its sign bit */
  number derivative;
} log_octant;

/* For a z that can be squared. */
INLINE log_octant octant_of(number z, const int may_be_left) {
  real square = norm(z), x = absolute(z.re), y = absolute(z.im);
  vector exponent = binary_exponent(square.word[0]);
  mask steep = y.word[0] > x.word[0];
  mask left = may_be_left ? is_negative(z.re) : (mask){0};
  mask below = is_negative(z.im);
  real half_turns = may_be_left ? chosen(steep, exactly(0.5), only_if(left, exactly(1)))
                                : only_if(steep, exactly(0.5));
  return (log_octant){
      .square = WORDS == 1 ? from_vector(significand_of(square.word[0]))
                           : scaled(square, two_to_the(-exponent)),
      .x = WORDS == 1 ? from_vector(greater_of(x.word[0], y.word[0])) : chosen(steep, y, x),
      .y = WORDS == 1 ? from_vector(lesser_of(y.word[0], x.word[0])) : chosen(steep, x, y),
      .twos = exponent * 0.5,
      .half_turns = negated_if(below, half_turns).word[0],
      .minus = steep ^ left ^ below,
      .derivative = conjugate_times(z, 1 / square.word[0]),
  };
}

INLINE log_octant octant_of_any(number z) {
  vector exponent = exponent_of_larger(z);
  vector unit = two_to_the(-exponent);
  log_octant octant = octant_of(rescaled(z, unit), 1);
  octant.twos += exponent;
  octant.derivative = rescaled(octant.derivative, unit);
  return octant;
}

/* Then the points j and l of two tables are taken out, which leaves atanh s and atan t. */
typedef struct {
  mask j, l;
  real s, t;
} log_series;

INLINE log_series nearest_points(const log_octant *z) {
  const vector steps = broadcast(TABLE_STEPS), whole = broadcast(WHOLE);
  vector j = multiply_add(z->square.word[0], steps, whole - steps);
  vector l = multiply_add(z->y.word[0] / z->x.word[0], steps, whole);
  real point = from_vector(1 + (j - whole) * (1.0 / TABLE_STEPS));
  real tangent = from_vector((l - whole) * (1.0 / TABLE_STEPS));
  real s = quotient(minus(z->square, point), plus(z->square, point));
  real t = quotient(times_from(tangent, z->x, z->y), times_plus(tangent, z->y, z->x));
  return (log_series){(mask)j & TABLE_STEPS, (mask)l & TABLE_STEPS, s, t};
}

INLINE number summed_log(const log_octant *z, const log_series *rest) {
  real modulus = times_plus(rest->s, odd_series(1, rest->s), looked_up(HALF_LOGARITHMS, rest->j));
  real angle = times_plus(rest->t, odd_series(-1, rest->t), looked_up(ARCTANGENTS, rest->l));
  return (number){
      times_plus(from_vector(z->twos), constant(LOG2), modulus),
      times_plus(from_vector(z->half_turns), constant(PI), negated_if(z->minus, angle))};
}

#endif
