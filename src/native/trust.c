/* How far a library's value can be trusted, from the symptoms of its arguments.
 *
 * The bits that are lost are a constant plus a weighted sum of the symptoms' bits. The weights are
 * an upper envelope of errors measured against ball arithmetic, rounded up;
 * benchmarks/scalar_sweep.py checks them. docs/backends.md lists the faults behind the rules.
 */
#include "trust.h"

#include "symptoms.h"

/* A determinant this small may be zero but for rounding. The libraries then take wrong branches
 * at any precision, and the integral may be singular. */
enum { DEGENERATE_BITS = 44 };
/* LoopTools takes a squared mass below 1e-22 for zero. */
enum { LOOPTOOLS_ZERO_BITS = 64 };
/* An estimate above this means that the value may have no right digit. */
#define HOPELESS 1e-6
/* Past this loss in double precision nothing was measured, so the sum is no longer reliable. */
enum { CALIBRATED_BITS = 33 };
/* The factor on the square root of the precision, where half of the digits are lost. It grows
 * further with the cube root of the ratio of the scales. */
#define HALF_DIGITS_FACTOR 32
/* Far more than any precision has, and still within the range of doubles. */
#define ALL_BITS 1000

typedef struct {
  double constant, weights[LT_SYMPTOMS]; /* in sixteenths */
} model;

/* clang-format off */
/*                                             mass  mom.     Y  inv.  face shell width  thr.   ps. gram3 gram4  Cayley, face */
static const model bubble =           { 48, {    0,    0,    0,    0,    0,    0,    0,    8,    0,    0,    0,    0,    0}};
static const model derivative =       { 96, {   16,    0,   24,    0,    0,   10,    0,   16,   24,    0,    0,    0,    0}};
static const model with_poles =       { 32, {    1,    0,    1,    0,    0,    0,    2,   11,    2,    0,    0,    0,    0}};
static const model massless =         { 48, {    0,    0,   13,    4,    0,    0,    0,    0,    0,   14,    0,    0,    0}};
static const model ff_triangle =      { 48, {    0,   14,    0,    2,    0,    0,    0,    6,    0,    6,    0,    6,    0}};
static const model ff_box =           { 32, {   16,    0,    0,    2,    4,   13,    0,    5,    4,    0,    1,   14,    7}};
static const model massive_triangle = {128, {    0,   18,    0,    3,    0,    0,    0,    3,    0,    6,    0,   11,    0}};
static const model mixed_triangle =   { 80, {    2,   24,    6,    2,    0,   11,    0,    4,   21,   14,    0,    6,    0}};
static const model massive_box =      { 96, {   10,    0,    0,    2,    0,    0,    0,    5,    2,    0,   18,    8,    0}};
static const model complex_box =      { 96, {    0,   13,    0,    4,    0,    0,    4,    0,    0,    0,   14,    4,    0}};
static const model three_mass_box =   { 96, {   10,   18,    8,    3,    8,   16,    0,    6,    0,    3,    8,    8,    0}};
static const model mixed_box =        { 48, {    7,    0,    1,    4,    5,   10,    0,    0,    0,    0,    2,    6,    0}};
/* clang-format on */

INLINE const model *model_of(const lt_block *x, const lt_stretch *t, int library) {
  if (x->function == LT_DB0 && t->kind != LT_MASSLESS) return &derivative;
  if (x->lines < 3) return &bubble;
  if (t->poles) return &with_poles;
  if (t->kind == LT_MASSLESS) return &massless;
  if (library == LT_LOOPTOOLS && t->kind < LT_COMPLEX)
    return x->lines == 3 ? &ff_triangle : &ff_box;
  if (x->lines == 3) return t->zeros ? &mixed_triangle : &massive_triangle;
  if (t->zeros) return t->zeros == 1 ? &three_mass_box : &mixed_box;
  return t->kind == LT_COMPLEX ? &complex_box : &massive_box;
}

/* The bits that each value loses. Without symptoms, only the constant counts. */
INLINE void weigh(const model *m, const lt_stretch *t, const lt_symptoms *found, double *lost) {
  EACH_OF(t) lost[i] = m->constant;
  for (int k = 0; found && k < LT_SYMPTOMS; k++)
    if (m->weights[k]) EACH_OF(t) lost[i] += m->weights[k] * found->bits[k][i];
  EACH_OF(t) lost[i] = smaller(nearest_whole((lost[i] + 0.5) / 16), ALL_BITS);
}

INLINE int is_degenerate(const lt_symptoms *found, int i) {
  /* Far below all thresholds the entries of Y are alike, so its minors are small, and harmless. */
  int low_energy = (found->negative_Y[i] == 0) & (found->bits[LT_SMALL_MOMENTA][i] > 1);
  double worst = larger(found->bits[LT_CAYLEY][i], found->bits[LT_FACE_CAYLEY][i]);
  worst = low_energy ? 0 : worst;
  UNROLLED for (int k = LT_NARROW_WIDTH; k < LT_CAYLEY; k++) {
    worst = larger(found->bits[k][i], worst);
  }
  return worst >= DEGENERATE_BITS;
}

/* Whether OneLOop takes the formula of Dao and Le (its boxc) for a box with three masses. */
static int by_complex_formula(const lt_block *x, int kind, int i) {
  return kind >= LT_COMPLEX || (x->s[4][i] >= 0 && x->s[5][i] >= 0) ||
         (x->s[0][i] >= 0 && x->s[1][i] >= 0 && x->s[2][i] >= 0 && x->s[3][i] >= 0);
}

INLINE double precision_of(const lt_block *x) { return x->precise ? 0x1p-113 : 0x1p-53; }

/* The known faults of triangles and boxes without poles. Returns the check that one calls for. */
INLINE int apply_rules(const lt_block *x, const lt_stretch *t, int i, int library,
                       const lt_symptoms *found, double *error) {
  int is_box = x->lines == 4, real_momenta = found->real_momenta[i] > 0;
  int round_numbers = found->round_numbers[i] > 0;
  if (library == LT_LOOPTOOLS) {
    if (found->bits[LT_SMALL_MASS][i] > LOOPTOOLS_ZERO_BITS) *error = 1;
    int branches = !(real_momenta && found->real_roots[i] > 0);
    return round_numbers || (is_box && branches) ? LT_ASK_ONELOOP : LT_NO_CHECK;
  }
  if (!is_box && !t->zeros && !real_momenta) *error = 1;
  if (is_box && t->zeros == 1 && t->shells == 1 && by_complex_formula(x, t->kind, i))
    *error += HALF_DIGITS_FACTOR * sqrt(precision_of(x)) *
              power_of_two((int)found->bits[LT_SMALL_MASS][i] / 3);
  /* Two complex roots can nearly cancel, at a loss that only double precision feels. */
  int unstable = found->complex_roots[i] > 1 && t->kind < LT_COMPLEX && !x->precise;
  int branches = !real_momenta || found->crossed[i] > 0 || unstable;
  return round_numbers || (is_box && branches) ? LT_EVERY_ORDER : LT_NO_CHECK;
}

INLINE void judge(const lt_block *x, const lt_stretch *t, int library, const lt_values *v,
                  lt_trust *trust) {
  const model *m = model_of(x, t, library);
  int finite = x->lines > 2 && !t->poles;
  int elementary = m == &bubble && (x->lines == 1 || t->zeros); /* it has no threshold */
  double precision = precision_of(x), *error = trust->error;
  lt_symptoms found;
  lt_lanes lost;
  if (!elementary) (t->kind >= LT_COMPLEX ? lt_examine_complex : lt_examine)(x, t, &found);
  weigh(m, t, elementary ? NULL : &found, lost);
  /* OneLOop's i0 is finite, which shows beside light masses once rounding errors do not hide it. */
  if (x->precise && finite && x->lines == 3)
    EACH_OF(t) lost[i] = smaller(lost[i] + floor(found.bits[LT_SMALL_Y][i] / 2), ALL_BITS);
  EACH_OF(t) error[i] = precision * two_to_the(lost[i]);
  if (m != &bubble) EACH_OF(t) error[i] = is_degenerate(&found, i) ? 1 : error[i];
  if (x->lines > 2) EACH_OF(t) error[i] = flag(has_poles(v, i)) == t->poles ? error[i] : 1;
  for (int i = t->first; (finite || x->precise) && i < t->stop; i++) {
    int check = finite ? apply_rules(x, t, i, library, &found, error + i) : LT_NO_CHECK;
    if (!check && x->precise && lost[i] > CALIBRATED_BITS) check = LT_REPEAT;
    if (check && error[i] <= HOPELESS)
      trust->doubts[trust->doubt_count++] = (lt_doubt){i, t->kind, check};
  }
}

VECTORISED void lt_judge(const lt_block *x, const int8_t *library, const lt_values *v,
                         lt_trust *trust) {
  trust->doubt_count = 0;
  EACH_STRETCH(x) judge(x, t, library[t->kind], v, trust);
  EACH_LANE(x) trust->error[i] = trust->error[i] > HOPELESS ? 1 : trust->error[i];
}
