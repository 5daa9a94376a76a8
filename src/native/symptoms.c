/* Each small ratio in an integral's arguments, as a number of bits.
 *
 * This file is compiled twice, for real masses and (with WIDTHS) for complex ones.
 */
#include "symptoms.h"

#ifdef WIDTHS
typedef cdouble number;
#define SIZE size_of
#define MASS(x, j, i) CMPLX(x->m[j][i], x->m_imag[j][i])
#define lt_examine lt_examine_complex
#else
typedef double number;
#define SIZE fabs
#define MASS(x, j, i) x->m[j][i]
#endif

/* Divisible by every number up to 10. The tolerance lets decimal fractions through. */
#define COMMON_DENOMINATOR 5040
#define NEARLY_WHOLE 1e-9

/* The bits by which x lies below `size`. */
INLINE double bits_below(double x, double size) {
  double bits = bits_between(size, x);
  return x == 0 ? LT_VANISHES : bits;
}

INLINE void note(lt_symptoms *found, int i, int symptom, double bits) {
  found->bits[symptom][i] = larger(bits, found->bits[symptom][i]);
}

INLINE void examine_mass(number m, int i, lt_symptoms *found) {
  note(found, i, LT_SMALL_MASS, bits_between(0.5, SIZE(m)));
  double bits = bits_between(SIZE(m), fabs(__imag__ m));
  if (sizeof m > sizeof(double)) note(found, i, LT_NARROW_WIDTH, __imag__ m == 0 ? 0 : bits);
}

/* Two massive lines, joined by s. */
INLINE void examine_pair(double s, number a, number b, int i, lt_symptoms *found) {
  double applies = flag(fabs(s) + SIZE(a - b) != 0);
  number Y = a + b - s, product = 4 * a * b, kallen = Y * Y - product;
  double bits = applies * bits_below(SIZE(kallen), larger(SIZE(product), SIZE(Y * s)));
  note(found, i, LT_THRESHOLD, __real__ Y < 0 ? bits : 0);
  note(found, i, LT_PSEUDO_THRESHOLD, __real__ Y < 0 ? 0 : bits);
  found->complex_roots[i] += __real__ kallen < 0 ? applies : 0;
  found->real_roots[i] += __real__ kallen < 0 ? 0 : applies;
}

/* A massless line and one of mass m, joined by an s off their shell. */
INLINE void examine_off_shell(double s, number m, int i, lt_symptoms *found) {
  note(found, i, LT_NEAR_SHELL, bits_between(SIZE(m), SIZE(m - s)));
  note(found, i, LT_SMALL_Y, bits_between(0.5, SIZE(m - s)));
}

/* The modified Cayley matrix of integral i: its diagonal d, and Y in the invariants' order. */
INLINE void cayley_matrix(const lt_block *x, const int n, int i, double *s, number *d, number *Y) {
  UNROLLED for (int j = 0; j < n; j++) d[j] = 2 * MASS(x, j, i);
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    s[k] = x->s[k][i];
    Y[k] = MASS(x, pair_first(n, k), i) + MASS(x, pair_second(n, k), i) - s[k];
  }
}

INLINE double is_cut(number Y, number a, number b) {
  return flag((__real__ Y < 0) & (__real__ Y * __real__ Y >= __real__ a * __real__ b));
}

/* The triangle of lines a, b and c, opposite to which lie invariants p, q and r. Returns its
 * largest invariant. */
INLINE double examine_triangle(const number *d, const number *Y, const double *s, int a, int b,
                               int c, int p, int q, int r, int cayley, int i, lt_symptoms *found) {
  double largest = larger(fabs(s[p]), larger(fabs(s[q]), fabs(s[r])));
  double kallen = (s[p] - s[q] - s[r]) * (s[p] - s[q] - s[r]) - 4 * s[q] * s[r];
  note(found, i, LT_GRAM3, bits_below(fabs(kallen), largest * largest));
  found->real_momenta[i] = flag((kallen > 0) | (s[p] < 0));
  double cuts = is_cut(Y[p], d[b], d[c]) + is_cut(Y[q], d[a], d[c]) + is_cut(Y[r], d[a], d[b]);
  found->crossed[i] += flag((cuts == 2) & (smaller(s[p], smaller(s[q], s[r])) < 0));
  number t0 = d[a] * d[b] * d[c], t1 = 2 * Y[p] * Y[q] * Y[r];
  number t2 = d[a] * Y[p] * Y[p], t3 = d[b] * Y[q] * Y[q], t4 = d[c] * Y[r] * Y[r];
  double size = SIZE(t0) + SIZE(t1) + SIZE(t2) + SIZE(t3) + SIZE(t4);
  note(found, i, cayley, bits_below(SIZE(t0 + t1 - t2 - t3 - t4), size));
  return largest;
}

INLINE void examine_faces(const number *d, const number *Y, const double *s, double largest, int i,
                          lt_symptoms *found) {
  double a = examine_triangle(d, Y, s, 1, 2, 3, 2, 5, 1, LT_FACE_CAYLEY, i, found);
  double b = examine_triangle(d, Y, s, 0, 2, 3, 2, 3, 4, LT_FACE_CAYLEY, i, found);
  double c = examine_triangle(d, Y, s, 0, 1, 3, 5, 3, 0, LT_FACE_CAYLEY, i, found);
  double e = examine_triangle(d, Y, s, 0, 1, 2, 1, 4, 0, LT_FACE_CAYLEY, i, found);
  double smallest = smaller(smaller(a, b), smaller(c, e));
  note(found, i, LT_SMALL_FACE, bits_below(smallest, largest));
}

INLINE void examine_box_gram(const double *s, double largest, int i, lt_symptoms *found) {
  double a = s[0] + s[4] - s[1], b = s[0] + s[3] - s[5], c = s[4] + s[3] - s[2];
  double gram = 4 * s[0] * s[4] * s[3] + a * b * c - s[0] * c * c - s[4] * b * b - s[3] * a * a;
  double bits = bits_below(fabs(gram), largest * largest * largest);
  note(found, i, LT_GRAM4, bits);
  /* One direction of time and two of space, or three of space. */
  double minors = 4 * (s[0] * s[4] + s[0] * s[3] + s[4] * s[3]) - a * a - b * b - c * c;
  int definite = (minors > 0) & (gram * (s[0] + s[4] + s[3]) > 0);
  found->real_momenta[i] = flag((definite ? -gram : gram) > 0);
}

INLINE void examine_box_cayley(const lt_block *block, int i, lt_symptoms *found) {
  double s[6];
  number d[4], Y[6];
  cayley_matrix(block, 4, i, s, d, Y);
  number x = Y[0] * Y[2], y = Y[1] * Y[3], z = Y[4] * Y[5];
  const number terms[] = {
      x * x + y * y + z * z,
      -2 * (x * y + y * z + z * x),
      d[0] * d[1] * (d[2] * d[3] - Y[2] * Y[2]) - d[2] * d[3] * Y[0] * Y[0],
      -d[0] * d[3] * Y[1] * Y[1] - d[1] * d[2] * Y[3] * Y[3],
      -d[0] * d[2] * Y[5] * Y[5] - d[1] * d[3] * Y[4] * Y[4],
      2 * (d[0] * Y[1] * Y[2] * Y[5] + d[1] * Y[2] * Y[3] * Y[4]),
      2 * (d[2] * Y[0] * Y[3] * Y[5] + d[3] * Y[0] * Y[1] * Y[4]),
  };
  number sum = 0;
  double size = 0;
  UNROLLED for (int k = 0; k < 7; k++) sum += terms[k], size += SIZE(terms[k]);
  note(found, i, LT_CAYLEY, bits_below(SIZE(sum), size));
}

INLINE double are_round(const lt_block *x, const int n, int i, double largest) {
  UNROLLED for (int j = 0; j < n; j++) largest = larger(x->m[j][i], largest);
  double unit = COMMON_DENOMINATOR / (largest + DBL_MIN * COMMON_DENOMINATOR), worst = 0;
  UNROLLED for (int k = 0; k < pair_count(n) + n; k++) {
    double multiple = fabs(k < pair_count(n) ? x->s[k][i] : x->m[k - pair_count(n)][i]) * unit;
    worst = larger(fabs(multiple - nearest_whole(multiple)) - NEARLY_WHOLE * multiple, worst);
  }
  return flag(worst == 0);
}

/* What only the formulae for integrals without poles divide by. */
INLINE void examine_finite(const lt_block *x, const int n, int i, lt_symptoms *found) {
  double s[6], largest = 0, smallest = DBL_MAX;
  number d[4], Y[6];
  cayley_matrix(x, n, i, s, d, Y);
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    largest = larger(fabs(s[k]), largest);
    smallest = smaller(s[k] != 0 ? fabs(s[k]) : DBL_MAX, smallest);
    found->negative_Y[i] += flag(__real__ Y[k] < 0);
  }
  note(found, i, LT_SMALL_MOMENTA, bits_below(largest, 0.5));
  note(found, i, LT_SMALL_INVARIANT, bits_between(largest, smallest));
  found->round_numbers[i] = are_round(x, n, i, largest);
  if (n == 3) examine_triangle(d, Y, s, 0, 1, 2, 1, 2, 0, LT_CAYLEY, i, found);
  if (n == 4) examine_faces(d, Y, s, largest, i, found), examine_box_gram(s, largest, i, found);
}

VECTORISED void lt_examine(const lt_block *x, const lt_stretch *t, lt_symptoms *found) {
  if (x->function == LT_B0) { /* a cheap integral, which only feels its threshold */
    EACH_OF(t) {
      found->bits[LT_THRESHOLD][i] = found->bits[LT_PSEUDO_THRESHOLD][i] = 0;
      found->complex_roots[i] = found->real_roots[i] = 0;
      examine_pair(x->s[0][i], MASS(x, 0, i), MASS(x, 1, i), i, found);
    }
    return;
  }
  lt_lanes *all = (lt_lanes *)found;
  EACH_OF(t) UNROLLED for (size_t k = 0; k < sizeof *found / sizeof *all; k++) all[k][i] = 0;
  for (int j = 0; j < x->lines; j++)
    if (!(t->massless >> j & 1)) EACH_OF(t) examine_mass(MASS(x, j, i), i, found);
  for (int k = 0; k < pair_count(x->lines); k++) {
    int a = pair_first(x->lines, k), b = pair_second(x->lines, k);
    if (!(t->massless & (1 << a | 1 << b)))
      EACH_OF(t) examine_pair(x->s[k][i], MASS(x, a, i), MASS(x, b, i), i, found);
    else if (!(t->on_shell >> k & 1))
      EACH_OF(t) examine_off_shell(x->s[k][i], MASS(x, a, i) + MASS(x, b, i), i, found);
  }
  if (x->lines == 4) EACH_OF(t) examine_box_cayley(x, i, found);
  if (x->lines == 3 && !t->poles) EACH_OF(t) examine_finite(x, 3, i, found);
  if (x->lines == 4 && !t->poles) EACH_OF(t) examine_finite(x, 4, i, found);
}
