/* The interpreter, compiled for each INSTRUCTION_SET and number of WORDS.
 *
 * A target may be the register of an operand, so each vector is read before it is written.
 */
#include "math/elementary.h"
#include "runner/machine.h"

/* The registers, and how many vectors make up the lanes of one word. */
typedef struct {
  vector *memory;
  int length;
} registers;

INLINE real load(registers r, uint32_t index, int v) {
  const vector *from = r.memory + (size_t)index * WORDS * r.length + v;
  real x;
  UNROLLED
  for (int k = 0; k < WORDS; k++) x.word[k] = from[k * r.length];
  return x;
}

INLINE void store(registers r, uint32_t index, int v, real x) {
  vector *to = r.memory + (size_t)index * WORDS * r.length + v;
  UNROLLED
  for (int k = 0; k < WORDS; k++) to[k * r.length] = x.word[k];
}

INLINE number load_number(registers r, const uint32_t *index, int v) {
  return (number){load(r, index[0], v), load(r, index[1], v)};
}

INLINE void store_number(registers r, uint32_t re, uint32_t im, int v, number z) {
  store(r, re, v, z.re);
  store(r, im, v, z.im);
}

/* The registers from vector `first` on. Hidden from the compiler, the new start is added to each
 * register's address once, and not to each vector's. */
INLINE registers from_vector_on(registers r, int first) {
  r.memory += first;
  __asm__("" : "+r"(r.memory));
  return r;
}

/* Each stage of a function goes over all vectors, so that the processor overlaps them. Taken whole,
 * a function would wait for its own results. */
enum { MOST_VECTORS = LT_LANES / VECTOR_LENGTH };

/* The registers of a function's call, each a real and an imaginary part. A sample of the result's
 * error is that of the argument times the slope, and the function's own in a given direction. */
typedef struct {
  uint32_t value[2], error[2], direction[2];
} result;

typedef struct {
  uint32_t value[2], error[2];
} argument;

INLINE void store_result(registers r, const result *to, int v, number value, number inherited,
                         vector rounded) {
  number direction = load_number(r, to->direction, v);
  vector re = multiply_add(direction.re.word[0], rounded, inherited.re.word[0]);
  vector im = multiply_add(direction.im.word[0], rounded, inherited.im.word[0]);
  store_number(r, to->value[0], to->value[1], v, value);
  store_number(r, to->error[0], to->error[1], v, (number){from_vector(re), from_vector(im)});
}

INLINE void roots(registers r, const result to, const argument z) {
  for (int v = 0; v < r.length; v++) {
    with_slope root = complex_root(load_number(r, z.value, v));
    number inherited = rough_product(root.slope, load_number(r, z.error, v));
    store_result(r, &to, v, root.value, inherited, rough_size(root.value));
  }
}

/* Near z = 1 the error is absolute. */
INLINE void logarithms(registers r, const result to, const argument z) {
  log_octant octants[MOST_VECTORS];
  log_series series[MOST_VECTORS];
  for (int v = 0; v < r.length; v++) octants[v] = octant_of_any(load_number(r, z.value, v));
  for (int v = 0; v < r.length; v++) series[v] = nearest_points(octants + v);
  for (int v = 0; v < r.length; v++) {
    number log = summed_log(octants + v, series + v);
    number inherited = rough_product(octants[v].slope, load_number(r, z.error, v));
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
  for (int v = 0; v < r.length; v++) octants[v] = octant_of_rest(points + v);
  for (int v = 0; v < r.length; v++) series[v] = nearest_points(octants + v);
  for (int v = 0; v < r.length; v++) w[v] = summed_log(octants + v, series + v);
  for (int v = 0; v < r.length; v++) B[v] = bernoulli_series(series_variable(points + v, w[v]));
  for (int v = 0; v < r.length; v++) {
    with_slope G = dilogarithm(points + v, (with_slope){w[v], octants[v].slope}, B[v]);
    number error = sum_of(load_number(r, a.log.error, v), load_number(r, b.log.error, v));
    vector rounded = greater_of(1 + rough_size(points[v].L), rough_size(G.value));
    store_result(r, &to, v, G.value, rough_product(G.slope, error), rounded);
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
      for (int v = 0; v < r.length; v++) store(r, target, v, reciprocal(load(r, code[0], v)));
      return code + 1;
    case LT_COMPLEX_RECIPROCAL:
      for (int v = 0; v < r.length; v++)
        store_number(r, target, code[0], v, complex_reciprocal(load_number(r, code + 1, v)));
      return code + 3;
  }
  const result to = {{target, code[0]}, {code[1], code[2]}, {code[3], code[4]}};
  switch (operation) {
    case LT_SQRT: roots(r, to, argument_at(code + 5)); return code + 9;
    case LT_LOG: logarithms(r, to, argument_at(code + 5)); return code + 9;
    default: dilogarithms(r, to, factor_at(code + 5), factor_at(code + 11)); return code + 17;
  }
}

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
    for (int v = 0; v < group; v++) sum[v] = (real){0};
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
    for (int v = 0; v < group; v++) store(r, target, v, normalised(sum[v]));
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
      if (by_real) continue;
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
    for (int v = 0; v < group; v++) sum[v] = (number){0};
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

INLINE void run(const lt_machine *machine, const int lanes) {
  const registers r = {(vector *)machine->registers, lanes / VECTOR_LENGTH};
  const uint32_t *code = machine->program->code;
  const uint32_t *end = code + machine->program->length;
  while (code < end) {
    uint32_t target = code[0];
    uint32_t added = code[1] & 0xffff;
    uint32_t subtracted = code[1] >> 16;
    if (code[1]) {
      sum_products(r, target, code + 2, added, subtracted);
      code += 2 + 2 * (added + subtracted);
    } else if (code[2] == LT_COMPLEX_SUM) {
      code = complex_sum(r, target, code + 3);
    } else if (code[2] == LT_SELECT) {
      const uint32_t condition = code[3], positive = code[4], otherwise = code[5];
      for (int v = 0; v < r.length; v++) {
        mask above = load(r, condition, v).word[0] > 0;
        store(r, target, v, chosen(above, load(r, positive, v), load(r, otherwise, v)));
      }
      code += 6;
    } else if (code[2] == LT_SKIP) {
      vector sizes = {0};
      for (int v = 0; v < r.length; v++) sizes += magnitude(load(r, code[3], v).word[0]);
      code += all_zero(sizes) ? 5 + code[4] : 5;
    } else if (code[2] == LT_SIZE) {
      const uint32_t re = code[3], im = code[4];
      for (int v = 0; v < r.length; v++) /* to one word */
        store(r, target, v,
              from_vector(magnitude(load(r, re, v).word[0]) + magnitude(load(r, im, v).word[0])));
      code += 5;
    } else {
      code = call(r, code[2], target, code + 3);
    }
  }
}

void JOIN(INSTRUCTION_SET, WORDS)(const lt_machine *machine) {
  switch (machine->lanes) {
    case 32: run(machine, 32); break;
    case 16: run(machine, 16); break;
    case 8: run(machine, 8); break;
    default: run(machine, VECTOR_LENGTH > 4 ? VECTOR_LENGTH : 4);
  }
}
