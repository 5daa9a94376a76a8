/* How far a library's value can be trusted, from the symptoms of its arguments.
 *
 * The bits that are lost are a constant plus a weighted sum of the symptoms' bits. The weights are
 * an upper envelope of errors measured against ball arithmetic, rounded up;
 * benchmarks/scalar_sweep.py checks them. docs/backends.md lists the faults behind the rules.
 */
#include "scalars.h"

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

typedef struct {
  int constant, weights[LT_SYMPTOMS]; /* in sixteenths */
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

static const model *model_of(int library, int kind, const lt_integral *x, int poles, int zeros) {
  if (x->lines < 3) return x->function == LT_DB0 ? &derivative : &bubble;
  if (poles) return &with_poles;
  if (kind == LT_MASSLESS) return &massless;
  if (library == LT_LOOPTOOLS && kind < LT_COMPLEX) return x->lines == 3 ? &ff_triangle : &ff_box;
  if (x->lines == 3) return zeros ? &mixed_triangle : &massive_triangle;
  if (zeros) return zeros == 1 ? &three_mass_box : &mixed_box;
  return kind == LT_COMPLEX ? &complex_box : &massive_box;
}

/* Whether OneLOop takes the formula of Dao and Le (its boxc) for a box with three masses. */
static int by_complex_formula(int kind, const double *s) {
  return kind >= LT_COMPLEX || (s[4] >= 0 && s[5] >= 0) ||
         (s[0] >= 0 && s[1] >= 0 && s[2] >= 0 && s[3] >= 0);
}

lt_trust lt_judge(int library, int kind, const lt_integral *x, int poles) {
  lt_symptoms found;
  (kind >= LT_COMPLEX ? lt_examine_complex : lt_examine)(x, &found);
  if (x->lines > 2 && poles != found.poles) return (lt_trust){1, LT_NO_CHECK};
  const model *m = model_of(library, kind, x, poles, found.massless);
  /* Far below all thresholds the entries of Y are alike, so its minors are small, and harmless. */
  int low_energy = !found.negative_Y && found.bits[LT_SMALL_MOMENTA] > 1;
  int sixteenths = m->constant, degenerate = 0;
  UNROLLED for (int k = 0; k < LT_SYMPTOMS; k++) {
    sixteenths += m->weights[k] * found.bits[k];
    if (k >= LT_NARROW_WIDTH && !(k >= LT_CAYLEY && low_energy))
      degenerate |= found.bits[k] >= DEGENERATE_BITS;
  }
  int lost = (sixteenths + 8) / 16;
  /* OneLOop's i0 is finite, which shows beside light masses once rounding errors do not hide it. */
  if (library == LT_QUAD && !poles && x->lines == 3) lost += found.bits[LT_SMALL_Y] / 2;
  double precision = library == LT_QUAD ? 0x1p-113 : 0x1p-53;
  lt_trust trust = {precision * power_of_two(lost), LT_NO_CHECK};
  if (library == LT_QUAD && lost > CALIBRATED_BITS) trust.check = LT_REPEAT;

  if (x->lines > 2 && !poles) {
    int is_box = x->lines == 4;
    if (library == LT_LOOPTOOLS) {
      degenerate |= found.bits[LT_SMALL_MASS] > LOOPTOOLS_ZERO_BITS;
      if (found.round_numbers || (is_box && !(found.real_momenta && found.real_roots)))
        trust.check = LT_ASK_ONELOOP;
    } else {
      /* Two complex roots can nearly cancel, at a loss that only double precision feels. */
      int unstable = found.complex_roots > 1 && kind < LT_COMPLEX && library != LT_QUAD;
      int branches = !found.real_momenta || found.crossed || unstable;
      if (found.round_numbers || (is_box && branches)) trust.check = LT_EVERY_ORDER;
      if (!is_box && !found.real_momenta && !found.massless) degenerate = 1;
      if (is_box && found.massless == 1 && found.shells == 1 && by_complex_formula(kind, x->s))
        trust.error +=
            HALF_DIGITS_FACTOR * sqrt(precision) * power_of_two(found.bits[LT_SMALL_MASS] / 3);
    }
  }
  if ((degenerate && m != &bubble) || trust.error > HOPELESS) return (lt_trust){1, LT_NO_CHECK};
  return trust;
}
