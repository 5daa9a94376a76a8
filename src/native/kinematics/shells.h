/* Which invariants of an event are exactly on a shell. */
#ifndef LT_SHELLS_H
#define LT_SHELLS_H

#include "kinematics/events.h"

/* Sets the exact value of each invariant that has one, stated or within rounding of a shell, and
 * NaN for the others. Returns a leg whose nearness to a shell leaves the poles in doubt, or -1. */
int lt_find_shells(const lt_event *e, double rounding, double *exact);

#endif
