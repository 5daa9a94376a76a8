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

/* Vectors that go through a function side by side. Alone, one would wait for its own results. */
enum { INTERLEAVED = WORDS == 1 ? 4 : 1 };

/* A function of complex numbers, with its slope. `code` starts at the further targets. */
INLINE void apply(const int operation, const int group, registers r, uint32_t target,
                  const uint32_t *code) {
  for (int first = 0; first < r.length; first += group) {
    number value[INTERLEAVED], slope[INTERLEAVED];
    UNROLLED
    for (int v = 0; v < group; v++) {
      number z = load_number(r, code + 3, first + v);
      value[v] = operation == LT_SQRT ? complex_root(z, slope + v)
                 : operation == LT_LOG
                     ? complex_log(z, slope + v)
                     : dilogarithm(z, load_number(r, code + 5, first + v), slope + v);
    }
    UNROLLED
    for (int v = 0; v < group; v++) {
      store_number(r, target, code[0], first + v, value[v]);
      store_number(r, code[1], code[2], first + v, slope[v]);
    }
  }
}

INLINE void apply_to_all(const int operation, registers r, uint32_t target, const uint32_t *code) {
  const int group = operation == LT_DILOG ? INTERLEAVED : (INTERLEAVED + 1) / 2; /* the longest */
  if (r.length < group)
    apply(operation, 1, r, target, code);
  else
    apply(operation, group, r, target, code);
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
    case LT_SQRT: apply_to_all(LT_SQRT, r, target, code); return code + 5;
    case LT_LOG: apply_to_all(LT_LOG, r, target, code); return code + 5;
    default: apply_to_all(LT_DILOG, r, target, code); return code + 7;
  }
}

/* The sums that are formed side by side. More would not fit the processor's registers. */
enum { AT_ONCE = VECTOR_LENGTH == 8 ? 8 / WORDS : WORDS == 1 ? 8 : 4 / WORDS };

INLINE void sum_products(registers r, uint32_t target, const uint32_t *code, uint32_t added,
                         uint32_t subtracted) {
  const int group = r.length < AT_ONCE ? r.length : AT_ONCE;
  for (int first = 0; first < r.length; first += group) {
    real sum[AT_ONCE];
    UNROLLED
    for (int v = 0; v < group; v++) sum[v] = (real){0};
    const uint32_t *term = code;
    for (uint32_t k = 0; k < added; k++, term += 2) {
      UNROLLED
      for (int v = 0; v < group; v++)
        accumulate_product(sum + v, load(r, term[0], first + v), load(r, term[1], first + v));
    }
    for (uint32_t k = 0; k < subtracted; k++, term += 2) {
      UNROLLED
      for (int v = 0; v < group; v++)
        accumulate_product(sum + v, negated(load(r, term[0], first + v)),
                           load(r, term[1], first + v));
    }
    UNROLLED
    for (int v = 0; v < group; v++) store(r, target, first + v, normalised(sum[v]));
  }
}

INLINE real with_sign(const int sign, real x) { return sign < 0 ? negated(x) : x; }

/* Adds `count` products to the sums of a group of vectors, and returns the next operands. */
INLINE const uint32_t *add_products(const int sign, const int by_real, registers r, int first,
                                    const int group, const uint32_t *term, uint32_t count,
                                    number *sum) {
  for (; count; count--, term += by_real ? 3 : 4) {
    UNROLLED
    for (int v = 0; v < group; v++) {
      real a = with_sign(sign, load(r, term[0], first + v));
      number b = load_number(r, term + (by_real ? 1 : 2), first + v);
      accumulate_product(&sum[v].re, a, b.re);
      accumulate_product(&sum[v].im, a, b.im);
      if (by_real) continue;
      a = with_sign(sign, load(r, term[1], first + v));
      accumulate_product(&sum[v].re, negated(a), b.im);
      accumulate_product(&sum[v].im, a, b.re);
    }
  }
  return term;
}

/* Returns the next instruction. `code` starts at the second target, which the counts follow. */
INLINE const uint32_t *complex_sum(registers r, uint32_t target, const uint32_t *code) {
  const int group = r.length < AT_ONCE / 2 ? r.length : (AT_ONCE + 1) / 2;
  const uint32_t *term = NULL;
  for (int first = 0; first < r.length; first += group) {
    number sum[(AT_ONCE + 1) / 2];
    UNROLLED
    for (int v = 0; v < group; v++) sum[v] = (number){0};
    term = add_products(1, 0, r, first, group, code + 5, code[1], sum);
    term = add_products(-1, 0, r, first, group, term, code[2], sum);
    term = add_products(1, 1, r, first, group, term, code[3], sum);
    term = add_products(-1, 1, r, first, group, term, code[4], sum);
    UNROLLED
    for (int v = 0; v < group; v++)
      store_number(r, target, code[0], first + v,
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
  if (machine->lanes == LT_FEWEST_LANES)
    run(machine, LT_FEWEST_LANES);
  else if (machine->lanes == LT_LANES / 2)
    run(machine, LT_LANES / 2);
  else
    run(machine, LT_LANES);
}
