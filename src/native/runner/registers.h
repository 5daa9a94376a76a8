/* Loading and storing the vectors of a machine's registers. */
#ifndef LT_REGISTERS_H
#define LT_REGISTERS_H

#include "math/number.h"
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
  for (int k = 0; k < WORDS; k++)
    x.word[k] = from[k * r.length];
  return x;
}

INLINE void store(registers r, uint32_t index, int v, real x) {
  vector *to = r.memory + (size_t)index * WORDS * r.length + v;
  UNROLLED
  for (int k = 0; k < WORDS; k++)
    to[k * r.length] = x.word[k];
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

#endif
