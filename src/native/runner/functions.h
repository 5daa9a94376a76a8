/* The instructions that call a function. */
#ifndef LT_FUNCTIONS_H
#define LT_FUNCTIONS_H

#include "math/dilogarithm.h"
#include "runner/registers.h"

/* Each stage of a function goes over all vectors, so that the processor overlaps them. Taken whole,
 * a function would wait for its own results. */
enum { MOST_VECTORS = LT_LANES / VECTOR_LENGTH };

/* An inherited error is computed in one word. Errors of equal size may cancel no further than that,
 * or they would take with them all that is smaller. */
#define SAMPLE_ROUNDING (16 * DBL_EPSILON)

/* The registers of a function's call, each a real and an imaginary part. A sample of the result's
 * error is that of the argument times the derivative, and the function's own in a given direction.
 */
typedef struct {
  uint32_t value[2], error[2], direction[2];
} result;

typedef struct {
  uint32_t value[2], error[2];
} argument;

INLINE void store_result(registers r, const result *to, int v, number value, number inherited,
                         vector rounded) {
  rounded = multiply_add(rough_size(inherited), broadcast(SAMPLE_ROUNDING), rounded);
  number direction = load_number(r, to->direction, v);
  vector re = multiply_add(direction.re.word[0], rounded, inherited.re.word[0]);
  vector im = multiply_add(direction.im.word[0], rounded, inherited.im.word[0]);
  store_number(r, to->value[0], to->value[1], v, value);
  store_number(r, to->error[0], to->error[1], v, (number){from_vector(re), from_vector(im)});
}

INLINE void roots(registers r, const result to, const argument z) {
  for (int v = 0; v < r.length; v++) {
    with_derivative root = complex_root(load_number(r, z.value, v));
    number inherited = rough_product(root.derivative, load_number(r, z.error, v));
    store_result(r, &to, v, root.value, inherited, rough_size(root.value));
  }
}

/* Near z = 1 the error is absolute. */
INLINE void logarithms(registers r, const result to, const argument z) {
  log_octant octants[MOST_VECTORS];
  log_series series[MOST_VECTORS];
  for (int v = 0; v < r.length; v++)
    octants[v] = octant_of_any(load_number(r, z.value, v));
  for (int v = 0; v < r.length; v++)
    series[v] = nearest_points(octants + v);
  for (int v = 0; v < r.length; v++) {
    number log = summed_log(octants + v, series + v);
    number inherited = rough_product(octants[v].derivative, load_number(r, z.error, v));
    store_result(r, &to, v, log, inherited, greater_of(broadcast(1), rough_size(log)));
  }
}

/* A factor of G's argument. Its error counts through that of its logarithm. */
typedef struct {
  uint32_t value[2];
  argument log;
} factor;

INLINE void dilogarithms(registers r, const result to, const factor a, const factor b) {
  in_disc points[MOST_VECTORS];
  log_octant octants[MOST_VECTORS];
  log_series series[MOST_VECTORS];
  number w[MOST_VECTORS], B[MOST_VECTORS];
  for (int v = 0; v < r.length; v++)
    points[v] = into_disc(product(load_number(r, a.value, v), load_number(r, b.value, v)),
                          sum_of(load_number(r, a.log.value, v), load_number(r, b.log.value, v)));
  for (int v = 0; v < r.length; v++)
    octants[v] = octant_of_rest(points + v);
  for (int v = 0; v < r.length; v++)
    series[v] = nearest_points(octants + v);
  for (int v = 0; v < r.length; v++)
    w[v] = summed_log(octants + v, series + v);
  for (int v = 0; v < r.length; v++)
    B[v] = bernoulli_series(series_variable(points + v, w[v]));
  for (int v = 0; v < r.length; v++) {
    with_derivative G =
        dilogarithm(points + v, (with_derivative){w[v], octants[v].derivative}, B[v]);
    number error = sum_of(load_number(r, a.log.error, v), load_number(r, b.log.error, v));
    vector rounded = greater_of(1 + rough_size(points[v].L), rough_size(G.value));
    store_result(r, &to, v, G.value, rough_product(G.derivative, error), rounded);
  }
}

INLINE argument argument_at(const uint32_t *code) {
  return (argument){{code[0], code[1]}, {code[2], code[3]}};
}

INLINE factor factor_at(const uint32_t *code) {
  return (factor){{code[0], code[1]}, argument_at(code + 2)};
}

/* Returns the next instruction. `code` starts behind the operation, at the further targets. */
static __attribute__((noinline)) const uint32_t *call(registers r, int operation, uint32_t target,
                                                      const uint32_t *code) {
  switch (operation) {
    case LT_RECIPROCAL:
      for (int v = 0; v < r.length; v++)
        store(r, target, v, reciprocal(load(r, code[0], v)));
      return code + 1;
    case LT_COMPLEX_RECIPROCAL:
      for (int v = 0; v < r.length; v++)
        store_number(r, target, code[0], v, complex_reciprocal(load_number(r, code + 1, v)));
      return code + 3;
  }
  const result to = {{target, code[0]}, {code[1], code[2]}, {code[3], code[4]}};
  switch (operation) {
    case LT_SQRT:
      roots(r, to, argument_at(code + 5));
      return code + 9;
    case LT_LOG:
      logarithms(r, to, argument_at(code + 5));
      return code + 9;
    default:
      dilogarithms(r, to, factor_at(code + 5), factor_at(code + 11));
      return code + 17;
  }
}

#endif
