/* Which masses and invariants vanish or are equal. A program is traced for each kind.
 *
 * Code 0 has five bits for each line: 0 if it is massless, else 1 + the first line of the same
 * mass; and 16 more if it has a width. The other codes have two bits for each invariant.
 * _kinematics/layout.py reads this format.
 */
#ifndef LT_KIND_H
#define LT_KIND_H

#include "native.h"

enum { LIGHT_LIKE, ON_FIRST_SHELL, ON_SECOND_SHELL, GENERIC };

/* Without the branches of a complex comparison. */
INLINE int are_equal(cdouble a, cdouble b) {
  return (creal(a) == creal(b)) & (cimag(a) == cimag(b));
}

/* `tails`, if not NULL, are the second words of the invariants. */
INLINE void lt_find_kind(const int n, const double *s, const double *tails, const cdouble *m,
                         uint64_t kind[LT_KIND_CODES]) {
  memset(kind, 0, LT_KIND_CODES * sizeof *kind);
#pragma GCC unroll 4
  for (int j = 0; j < n; j++) {
    int first = j;
    for (int i = j - 1; i >= 0; i--)
      first = are_equal(m[i], m[j]) ? i : first;
    uint64_t code = are_equal(m[j], 0) ? 0 : 1 + first + 16 * (cimag(m[j]) != 0);
    kind[0] |= code << 5 * j;
  }
#pragma GCC unroll 6
  for (int k = 0; k < pair_count(n); k++) {
    uint64_t code = tails && tails[k] != 0                  ? GENERIC
                    : s[k] == 0                             ? LIGHT_LIKE
                    : are_equal(s[k], m[pair_first(n, k)])  ? ON_FIRST_SHELL
                    : are_equal(s[k], m[pair_second(n, k)]) ? ON_SECOND_SHELL
                                                            : GENERIC;
    kind[1 + k / 32] |= code << 2 * (k % 32);
  }
}

#endif
