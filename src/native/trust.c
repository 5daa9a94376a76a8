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
/* An estimate above this means that the value may have no right digit. */
#define HOPELESS 1e-6
/* Past this loss in double precision nothing was measured, so the sum is no longer reliable. */
enum { CALIBRATED_BITS = 33 };
/* The factor on the square root of the precision, where half of the digits are lost. It grows
 * further with the cube root of the ratio of the scales. */
#define HALF_DIGITS_FACTOR 32

typedef struct {
  float constant, weights[LT_SYMPTOMS];
} model;

/* clang-format off */
/*                                           mass  mom.  Y     inv.  face  shell width thr.  ps.   gram3 gram4 Cayley, of a face */
static const model bubble =           {3,   {0,    0,    0,    0,    0,    0,    0,    .5,   0,    0,    0,    0,    0}};
static const model derivative =       {6,   {1,    0,    1.5,  0,    0,    .6,   0,    1,    1.5,  0,    0,    0,    0}};
static const model with_poles =       {2,   {.05,  0,    .05,  0,    0,    0,    .1,   .7,   .1,   .1,   0,    0,    0}};
static const model massless =         {3,   {0,    0,    .8,   .25,  0,    0,    0,    0,    0,    .9,   0,    0,    0}};
static const model ff_triangle =      {3,   {0,    .9,   0,    .1,   0,    0,    0,    .4,   0,    .4,   0,    .4,   0}};
static const model ff_box =           {2,   {1,    0,    0,    .1,   .25,  .8,   0,    .3,   .25,  0,    .05,  .9,   .45}};
static const model massive_triangle = {8,   {0,    1.1,  0,    .2,   0,    0,    0,    .2,   0,    .35,  0,    .7,   0}};
static const model mixed_triangle =   {5,   {.1,   1.5,  .4,   .15,  0,    .7,   0,    .25,  1.3,  .7,   0,    .4,   0}};
static const model massive_box =      {6,   {.65,  0,    0,    .1,   0,    0,    0,    .3,   .1,   0,    1.1,  .5,   0}};
static const model complex_box =      {6,   {0,    .8,   0,    .25,  0,    0,    .25,  0,    0,    0,    .9,   .25,  0}};
static const model three_mass_box =   {6,   {.65,  1.1,  .5,   .2,   .5,   1,    0,    .35,  0,    .2,   .5,   .5,   0}};
static const model mixed_box =        {3,   {.1,   0,    .05,  .25,  .3,   .6,   0,    0,    0,    0,    .1,   .4,   0}};
/* clang-format on */

static const model *model_of(int library, int kind, const lt_integral *x, int poles, int zeros) {
  if (x->lines < 3) return x->function == LT_DB0 ? &derivative : &bubble;
  if (poles) return &with_poles;
  if (kind == LT_MASSLESS) return &massless;
  if (library == LT_LOOPTOOLS) return x->lines == 3 ? &ff_triangle : &ff_box;
  if (x->lines == 3) return zeros ? &mixed_triangle : &massive_triangle;
  if (zeros) return zeros == 1 ? &three_mass_box : &mixed_box;
  return kind == LT_COMPLEX ? &complex_box : &massive_box;
}

/* Whether OneLOop takes the formula of Dao and Le (its boxc) for a box with three masses. */
static int by_complex_formula(int kind, const double *s) {
  return kind >= LT_COMPLEX || (s[4] >= 0 && s[5] >= 0) || (s[0] >= 0 && s[1] >= 0 && s[2] >= 0 && s[3] >= 0);
}

lt_trust lt_judge(int library, int kind, const lt_integral *x, int poles) {
  lt_symptoms found;
  lt_examine(x, &found);
  if (x->lines > 2 && poles != found.poles) return (lt_trust){1, LT_NO_CHECK};
  const model *m = model_of(library, kind, x, poles, found.massless);
  float lost = m->constant;
  int degenerate = 0;
  for (int k = 0; k < LT_SYMPTOMS; k++) {
    lost += m->weights[k] * found.bits[k];
    degenerate |= k >= LT_NARROW_WIDTH && found.bits[k] >= DEGENERATE_BITS;
  }
  /* OneLOop's i0 is finite, which shows beside light masses once rounding errors do not hide it. */
  if (library == LT_QUAD && !poles && x->lines == 3) lost += found.bits[LT_SMALL_Y] / 2;
  double precision = library == LT_QUAD ? 0x1p-113 : 0x1p-53;
  lt_trust trust = {precision * power_of_two((int)smaller(lost + 0.5, 1000)), LT_NO_CHECK};
  if (library == LT_QUAD && lost > CALIBRATED_BITS) trust.check = LT_REPEAT;

  if (x->lines > 2 && !poles) {
    int is_box = x->lines == 4;
    if (library == LT_LOOPTOOLS) {
      if (found.round_numbers || (is_box && !(found.real_momenta && found.real_roots)))
        trust.check = LT_ASK_ONELOOP;
    } else {
      int branches = !found.real_momenta || found.crossed || (found.complex_roots > 1 && kind < LT_COMPLEX);
      if (found.round_numbers || (is_box && branches)) trust.check = LT_EVERY_ORDER;
      if (!is_box && !found.real_momenta && !found.massless) degenerate = 1;
      if (is_box && found.massless == 1 && found.shells == 1 && by_complex_formula(kind, x->s))
        trust.error += HALF_DIGITS_FACTOR * sqrt(precision) * power_of_two(found.bits[LT_SMALL_MASS] / 3);
    }
  }
  if ((degenerate && m != &bubble) || trust.error > HOPELESS) return (lt_trust){1, LT_NO_CHECK};
  return trust;
}
