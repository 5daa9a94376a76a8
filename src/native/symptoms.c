/* What makes a scalar integral hard: each small ratio in its arguments, as a number of bits.
 *
 * This file is compiled twice, for real masses and (with WIDTHS) for complex ones.
 */
#include "scalars.h"

#ifdef WIDTHS
typedef cdouble number;
#define SIZE size_of
#define lt_examine lt_examine_complex
#else
typedef double number;
#define SIZE fabs
#endif

/* Divisible by every number up to 10. The tolerance lets decimal fractions through. */
#define COMMON_DENOMINATOR 5040
#define NEARLY_WHOLE 1e-9

/* The bits by which x lies below `size`; 0 has more than any other number. */
INLINE void note(lt_symptoms *found, int symptom, double x, double size) {
  int bits = x == 0 ? LT_VANISHES : raw_exponent(size) - raw_exponent(x);
  if (bits > found->bits[symptom]) found->bits[symptom] = bits;
}

/* Two massive lines, joined by s. */
INLINE void examine_pair(double s, number a, number b, lt_symptoms *found) {
  if (s == 0 && a == b) return;
  number Y = a + b - s, product = 4 * a * b, kallen = Y * Y - product;
  note(found, __real__ Y < 0 ? LT_THRESHOLD : LT_PSEUDO_THRESHOLD, SIZE(kallen),
       larger(SIZE(product), SIZE(Y * s)));
  found->complex_roots += __real__ kallen < 0;
  found->real_roots += __real__ kallen >= 0;
}

INLINE int is_cut(number Y, number a, number b) {
  return (__real__ Y < 0) & (__real__ Y * __real__ Y >= __real__ a * __real__ b);
}

/* The triangle of lines a, b and c, opposite to which lie invariants i, j and k. d is the diagonal
 * of Y. Returns its largest invariant. */
INLINE double examine_triangle(const number *d, const number *Y, const double *s, int a, int b,
                               int c, int i, int j, int k, int cayley, lt_symptoms *found) {
  double largest = larger(fabs(s[i]), larger(fabs(s[j]), fabs(s[k])));
  double kallen = (s[i] - s[j] - s[k]) * (s[i] - s[j] - s[k]) - 4 * s[j] * s[k];
  note(found, LT_GRAM3, fabs(kallen), largest * largest);
  found->real_momenta = (kallen > 0) | (s[i] < 0);
  int cuts = is_cut(Y[i], d[b], d[c]) + is_cut(Y[j], d[a], d[c]) + is_cut(Y[k], d[a], d[b]);
  found->crossed |= (cuts == 2) & (smaller(s[i], smaller(s[j], s[k])) < 0);
  number t0 = d[a] * d[b] * d[c], t1 = 2 * Y[i] * Y[j] * Y[k];
  number t2 = d[a] * Y[i] * Y[i], t3 = d[b] * Y[j] * Y[j], t4 = d[c] * Y[k] * Y[k];
  double size = SIZE(t0) + SIZE(t1) + SIZE(t2) + SIZE(t3) + SIZE(t4);
  note(found, cayley, SIZE(t0 + t1 - t2 - t3 - t4), size);
  return largest;
}

INLINE void examine_faces(const number *d, const number *Y, const double *s, double largest,
                          lt_symptoms *found) {
  double a = examine_triangle(d, Y, s, 1, 2, 3, 2, 5, 1, LT_FACE_CAYLEY, found);
  double b = examine_triangle(d, Y, s, 0, 2, 3, 2, 3, 4, LT_FACE_CAYLEY, found);
  double c = examine_triangle(d, Y, s, 0, 1, 3, 5, 3, 0, LT_FACE_CAYLEY, found);
  double e = examine_triangle(d, Y, s, 0, 1, 2, 1, 4, 0, LT_FACE_CAYLEY, found);
  note(found, LT_SMALL_FACE, smaller(smaller(a, b), smaller(c, e)), largest);
}

INLINE void examine_box_gram(const double *s, double largest, lt_symptoms *found) {
  double a = s[0] + s[4] - s[1], b = s[0] + s[3] - s[5], c = s[4] + s[3] - s[2];
  double gram = 4 * s[0] * s[4] * s[3] + a * b * c - s[0] * c * c - s[4] * b * b - s[3] * a * a;
  note(found, LT_GRAM4, fabs(gram), largest * largest * largest);
  /* One direction of time and two of space, or three of space. */
  double minors = 4 * (s[0] * s[4] + s[0] * s[3] + s[4] * s[3]) - a * a - b * b - c * c;
  int definite = (minors > 0) & (gram * (s[0] + s[4] + s[3]) > 0);
  found->real_momenta = definite ? gram < 0 : gram > 0;
}

INLINE void examine_box_cayley(const number *d, const number *Y, lt_symptoms *found) {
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
  note(found, LT_CAYLEY, SIZE(sum), size);
}

INLINE int are_round(const lt_integral *x, int n, double largest) {
  for (int j = 0; j < n; j++) largest = larger(creal(x->m[j]), largest);
  double unit = COMMON_DENOMINATOR / (largest + DBL_MIN * COMMON_DENOMINATOR);
  for (int k = 0; k < pair_count(n) + n; k++) {
    double multiple = fabs(k < pair_count(n) ? x->s[k] : creal(x->m[k - pair_count(n)])) * unit;
    if (fabs(multiple - (int)(multiple + 0.5)) > NEARLY_WHOLE * multiple) return 0;
  }
  return 1;
}

/* n is a constant in each call, so that every loop unrolls. */
INLINE void examine(const lt_integral *x, const int n, lt_symptoms *found) {
  const double *s = x->s;
  number m[4], d[4], Y[6];
  double largest = 0, smallest = INFINITY;
  int partners[4] = {0};
  UNROLLED for (int j = 0; j < n; j++) {
    m[j] = (number)x->m[j], d[j] = 2 * m[j];
    found->massless += m[j] == 0;
    if (m[j] != 0) note(found, LT_SMALL_MASS, SIZE(m[j]), 0.5);
    if (__imag__ m[j] != 0) note(found, LT_NARROW_WIDTH, fabs(__imag__ m[j]), SIZE(m[j]));
  }
  UNROLLED for (int k = 0; k < pair_count(n); k++) {
    int i = pair_first(n, k), j = pair_second(n, k);
    number sum = m[i] + m[j];
    Y[k] = sum - s[k];
    found->negative_Y += __real__ Y[k] < 0;
    if (m[i] != 0 && m[j] != 0) {
      examine_pair(s[k], m[i], m[j], found);
    } else if (Y[k] != 0) {
      note(found, LT_NEAR_SHELL, SIZE(Y[k]), SIZE(sum));
      note(found, LT_SMALL_Y, SIZE(Y[k]), 0.5);
    } else {
      found->shells++;
      partners[i] += m[i] == 0, partners[j] += m[j] == 0;
      found->poles |= (sum == 0) | (partners[i] > 1) | (partners[j] > 1);
    }
    largest = larger(fabs(s[k]), largest);
    smallest = smaller(s[k] != 0 ? fabs(s[k]) : INFINITY, smallest);
  }
  if (n == 4) examine_box_cayley(d, Y, found);
  if (n < 3 || found->poles) return; /* their formulae divide by nothing else */
  note(found, LT_SMALL_MOMENTA, largest, 0.5);
  note(found, LT_SMALL_INVARIANT, smallest, largest);
  found->round_numbers = are_round(x, n, largest);
  if (n == 3) examine_triangle(d, Y, s, 0, 1, 2, 1, 2, 0, LT_CAYLEY, found);
  if (n == 4) examine_faces(d, Y, s, largest, found), examine_box_gram(s, largest, found);
}

void lt_examine(const lt_integral *x, lt_symptoms *found) {
  *found = (lt_symptoms){0};
  if (x->lines == 2) examine(x, 2, found);
  if (x->lines == 3) examine(x, 3, found);
  if (x->lines == 4) examine(x, 4, found);
}
