/* What makes a scalar integral hard, from its arguments scaled to [1, 2). */
#ifndef LT_SYMPTOMS_H
#define LT_SYMPTOMS_H

#include "block.h"

/* Small ratios in the arguments of an integral, each as a number of bits below 1. */
enum lt_symptom {
  LT_SMALL_MASS,      /* the lightest massive line, against the largest scale */
  LT_SMALL_MOMENTA,   /* the largest invariant, likewise */
  LT_SMALL_Y,         /* an entry of Y beside a massless line, likewise */
  LT_SMALL_INVARIANT, /* the smallest invariant but 0, against the largest */
  LT_SMALL_FACE,      /* the largest invariant of one of a box's triangles, likewise */
  LT_NEAR_SHELL,      /* p^2 - m^2 beside a massless line, against m^2 */
  LT_NARROW_WIDTH,    /* Im m^2, against m^2 */
  LT_THRESHOLD,       /* from here on, determinants against their terms */
  LT_PSEUDO_THRESHOLD,
  LT_GRAM3,
  LT_GRAM4,
  LT_CAYLEY,
  LT_FACE_CAYLEY,
  LT_SYMPTOMS
};
enum { LT_VANISHES = 60 }; /* the bits of an exact zero */

typedef struct {
  lt_lanes bits[LT_SYMPTOMS];
  lt_lanes complex_roots; /* invariants between their pseudo-threshold and threshold */
  lt_lanes real_roots;    /* the others between massive lines, but for 0 between equal ones */
  /* Only for triangles and boxes without poles: */
  lt_lanes negative_Y;    /* entries; without one, the integrand has no pole */
  lt_lanes real_momenta;  /* the invariants belong to momenta in Minkowski space */
  lt_lanes crossed;       /* a triangle has two invariants above threshold and one below 0 */
  lt_lanes round_numbers; /* all arguments are in the ratio of small integers */
} lt_symptoms;

/* For a stretch with real masses, and for one with a width. A B0 must have two masses. */
void lt_examine(const lt_block *x, const lt_stretch *t, lt_symptoms *found);
void lt_examine_complex(const lt_block *x, const lt_stretch *t, lt_symptoms *found);

#endif
