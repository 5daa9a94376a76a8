/* What makes a scalar integral hard: each small ratio in its arguments, as a number of bits. */
#include "scalars.h"

/* Divisible by every number up to 10. The tolerance lets decimal fractions through. */
#define COMMON_DENOMINATOR 5040
#define NEARLY_WHOLE 1e-9

static inline int bits_below_one(double x) {
  if (x >= 1) return 0;
  return x < DBL_MIN ? LT_VANISHES : -exponent_of(x) - 1;
}

static inline int at_least(int a, int b) { return a > b ? a : b; }

/* The bits that cancel in a sum whose terms add up to `size`. */
static inline int cancelled(double sum, double size) {
  if (size == 0) return LT_VANISHES;
  int bits = sum == 0 ? LT_VANISHES : exponent_of(size) - exponent_of(fabs(sum));
  return bits < 0 ? 0 : bits > LT_VANISHES ? LT_VANISHES : bits;
}

static inline void note(lt_symptoms *found, int symptom, int bits) {
  found->bits[symptom] = at_least(found->bits[symptom], bits);
}

/* Lines of squared masses a and b, joined by s. Returns their entry of Y. */
static inline cdouble examine_pair(double s, cdouble a, cdouble b, lt_symptoms *found) {
  cdouble Y = a + b - s;
  if (a == 0 || b == 0) {
    if (Y == 0) return Y;
    note(found, LT_NEAR_SHELL, cancelled(size_of(Y), size_of(a + b)) * (a + b != 0));
    note(found, LT_SMALL_Y, bits_below_one(size_of(Y)));
  } else if (s != 0 || a != b) {
    cdouble product = 4 * a * b, kallen = Y * Y - product;
    int symptom = creal(Y) < 0 ? LT_THRESHOLD : LT_PSEUDO_THRESHOLD;
    note(found, symptom, cancelled(size_of(kallen), size_of(product)));
    *(creal(kallen) < 0 ? &found->complex_roots : &found->real_roots) += 1;
  }
  return Y;
}

/* The triangle with the diagonal (a, b, c) of Y, and opposite to each its Y and invariant. */
static inline double examine_triangle(const cdouble *diagonal, const cdouble *Y, const double *s,
                                      int cayley, lt_symptoms *found) {
  double largest = larger(fabs(s[0]), larger(fabs(s[1]), fabs(s[2])));
  double kallen = (s[0] - s[1] - s[2]) * (s[0] - s[1] - s[2]) - 4 * s[1] * s[2];
  note(found, LT_GRAM3, cancelled(kallen, largest * largest));
  found->real_momenta = kallen > 0 || s[0] < 0;
  int negative = 0, cuts = 0;
  for (int i = 0; i < 3; i++) {
    double y = creal(Y[i]);
    negative += s[i] < 0;
    cuts += y < 0 && y * y >= creal(diagonal[(i + 1) % 3]) * creal(diagonal[(i + 2) % 3]);
  }
  found->crossed |= negative == 1 && cuts == 2;
  cdouble sum = diagonal[0] * diagonal[1] * diagonal[2], mixed = 2 * Y[0] * Y[1] * Y[2];
  double size = size_of(sum) + size_of(mixed);
  for (int i = 0; i < 3; i++) {
    cdouble term = diagonal[i] * Y[i] * Y[i];
    sum -= term, size += size_of(term);
  }
  if (size > 0) note(found, cayley, cancelled(size_of(sum + mixed), size));
  return largest;
}

/* d is the diagonal of Y, and Y its other entries in the order of the invariants. */
static void examine_box(const cdouble *d, const cdouble *Y, const double *s, double largest,
                        lt_symptoms *found) {
  static const int faces[4][6] = {
      {1, 2, 3, 2, 5, 1}, {0, 2, 3, 2, 3, 4}, {0, 1, 3, 5, 3, 0}, {0, 1, 2, 1, 4, 0}};
  for (int f = 0; f < 4; f++) {
    const int *i = faces[f];
    double size = examine_triangle((cdouble[]){d[i[0]], d[i[1]], d[i[2]]},
                                   (cdouble[]){Y[i[3]], Y[i[4]], Y[i[5]]},
                                   (double[]){s[i[3]], s[i[4]], s[i[5]]}, LT_FACE_CAYLEY, found);
    note(found, LT_SMALL_FACE, cancelled(size, largest));
  }
  double a = s[0] + s[4] - s[1], b = s[0] + s[3] - s[5], c = s[4] + s[3] - s[2];
  double gram = 4 * s[0] * s[4] * s[3] + a * b * c - s[0] * c * c - s[4] * b * b - s[3] * a * a;
  note(found, LT_GRAM4, cancelled(gram, largest * largest * largest));
  /* One time and two space directions, or three of space. */
  double minors = 4 * (s[0] * s[4] + s[0] * s[3] + s[4] * s[3]) - a * a - b * b - c * c;
  int definite = minors > 0 && gram * (s[0] + s[4] + s[3]) > 0;
  found->real_momenta = definite ? gram < 0 : gram > 0;

  cdouble x = Y[0] * Y[2], y = Y[1] * Y[3], z = Y[4] * Y[5];
  const cdouble terms[] = {
      x * x + y * y + z * z,
      -2 * (x * y + y * z + z * x),
      d[0] * d[1] * (d[2] * d[3] - Y[2] * Y[2]) - d[2] * d[3] * Y[0] * Y[0],
      -d[0] * d[3] * Y[1] * Y[1] - d[1] * d[2] * Y[3] * Y[3],
      -d[0] * d[2] * Y[5] * Y[5] - d[1] * d[3] * Y[4] * Y[4],
      2 * (d[0] * Y[1] * Y[2] * Y[5] + d[1] * Y[2] * Y[3] * Y[4]),
      2 * (d[2] * Y[0] * Y[3] * Y[5] + d[3] * Y[0] * Y[1] * Y[4]),
  };
  cdouble sum = 0;
  double size = 0;
  for (int k = 0; k < 7; k++) sum += terms[k], size += size_of(terms[k]);
  note(found, LT_CAYLEY, cancelled(size_of(sum), size));
}

static int are_round(const lt_integral *x, double largest) {
  int pairs = pair_count(x->lines);
  for (int j = 0; j < x->lines; j++) largest = larger(creal(x->m[j]), largest);
  double unit = COMMON_DENOMINATOR / (largest + DBL_MIN * COMMON_DENOMINATOR);
  for (int k = 0; k < pairs + x->lines; k++) {
    double multiple = fabs(k < pairs ? x->s[k] : creal(x->m[k - pairs])) * unit;
    if (fabs(multiple - (int)(multiple + 0.5)) > NEARLY_WHOLE * multiple) return 0;
  }
  return 1;
}

void lt_examine(const lt_integral *x, lt_symptoms *found) {
  int n = x->lines;
  const double *s = x->s;
  cdouble d[4], Y[6];
  double largest = 0, smallest = 1;
  int partners[4] = {0};
  *found = (lt_symptoms){.real_momenta = 1};
  for (int j = 0; j < n; j++) {
    d[j] = 2 * x->m[j];
    found->massless += d[j] == 0;
    if (d[j] != 0) note(found, LT_SMALL_MASS, bits_below_one(size_of(x->m[j])));
    if (cimag(d[j]) != 0) note(found, LT_NARROW_WIDTH, cancelled(cimag(d[j]), size_of(d[j])));
  }
  for (int k = 0; k < pair_count(n); k++) {
    int i = pair_first(n, k), j = pair_second(n, k);
    Y[k] = examine_pair(s[k], x->m[i], x->m[j], found);
    if (Y[k] == 0 && (d[i] == 0 || d[j] == 0)) {
      found->shells++;
      found->poles |= d[i] == d[j] || ++partners[d[i] == 0 ? i : j] > 1;
    }
    largest = larger(fabs(s[k]), largest);
    if (s[k] != 0) smallest = smaller(fabs(s[k]), smallest);
  }
  note(found, LT_SMALL_MOMENTA, bits_below_one(largest));
  note(found, LT_SMALL_INVARIANT, cancelled(smallest, largest) * (largest > 0));
  found->round_numbers = are_round(x, largest);
  if (n == 3) examine_triangle(d, (cdouble[]){Y[1], Y[2], Y[0]}, (double[]){s[1], s[2], s[0]}, LT_CAYLEY, found);
  if (n == 4) examine_box(d, Y, s, largest, found);
}

void lt_symptoms_of(int lines, const double *invariants, const double *masses, lt_symptoms *found) {
  lt_integral x = {.lines = lines};
  memcpy(x.s, invariants, pair_count(lines) * sizeof *x.s);
  memcpy(x.m, masses, lines * sizeof *x.m);
  lt_examine(&x, found);
}
