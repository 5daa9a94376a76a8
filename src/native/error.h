/* The constants of the error estimate, which docs/accuracy.md states.
 *
 * `python -m search`, in benchmarks, calibrates them: it prints the largest ratio of a true error
 * to its estimate, and the share of events that are redone.
 */
#ifndef LT_ERROR_H
#define LT_ERROR_H

#include <float.h>

/* The reported error over the root of the sum of squares. That sum counts each rounding at its
 * largest, but roundings of nearly equal numbers add up, to more than twice that sum. */
#define SAFETY 4.0

/* One sweep serves many outputs, by giving each a phase. It is then k times too small with a chance
 * of about 1e-3 / k^2. So on a provisional rung an error must be this many times below the
 * tolerance, or a second sweep must agree. */
#define MARGIN 8.0

/* First order describes a relative error up to this. A value with a larger one has no digit. */
#define FIRST_ORDER (1.0 / 32)

/* First order fails if a determinant that divides has no digit, or the argument of a residue, or
 * the distance to a cut. Such guarded numbers count as results with this weight. It is too small to
 * show in an ordinary error, and large enough to tell when a sweep of their own must look at them.
 */
#define GUARD_WEIGHT 0x1p-24

/* Derivatives are doubles, so beside values of several words they can cancel to exactly zero where
 * they should not. Each is moved by this much, which leaves their own rounding error behind. */
#define ADJOINT_NOISE 0x1p-47

/* A result is rounded to double precision, whatever came before. */
#define ERROR_FLOOR DBL_EPSILON

/* An estimate is no bound: a value can be off by this many times as much. So an imaginary part
 * within that may be rounding, a library within that may be right, and a sum within it may be 0. */
#define WITHIN_ERROR 4

/* Without a tolerance, errors are held against the default one. */
#define DEFAULT_RTOL 1e-8

#endif
