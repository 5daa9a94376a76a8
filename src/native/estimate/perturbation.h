/* Inputs moved by their errors, reproducibly: an event's estimate does not depend on its batch. */
#ifndef LT_PERTURBATION_H
#define LT_PERTURBATION_H

#include "runner/machine.h"
#include "runner/table.h"

/* Each moves the inputs by about their errors in the table: sample 0 alike in every event. */
enum { LT_SAMPLES = 9 };

/* What each lane of a machine computes: which event of the table, and which sample. */
typedef struct {
  int event[LT_LANES], sample[LT_LANES];
  int is_noisy;        /* odd samples add noise to every operation */
  double of_integrals; /* a factor on their errors, in all samples but the first */
} lt_assignment;

/* Two operations on nearly equal numbers round alike in every sample, and their difference is a
 * few units of the last digit, or none. Noise tells them apart. It is this many times the rounding
 * error, and the inputs move as much more. It is then rounded away once in so many times, and
 * measures errors up to the reciprocal. */
#define LT_MAGNIFIED 0x1p16

INLINE double lt_magnification(const lt_assignment *lanes, int lane) {
  return lanes->is_noisy && lanes->sample[lane] % 2 ? LT_MAGNIFIED : 1;
}

/* About one unit of the precision for each number, and the event's mismatch.
 * The numbers of numerators also get the errors that the row gives for them.
 * The first number of a row, of K_0 = 0, gets the event's residual. */
void lt_kinematic_errors(const lt_plan *plan, const lt_header *headers, const lt_table *table);

/* The factor on a number of this mass dimension in the units of a sample.
 * A small number that is added to a large one rounds alike however it is moved, but differently
 * in other units. */
double lt_unit(int sample, int dimension);
double lt_unit_low(int sample, int dimension); /* its second word */

/* How far a sample y is from the value x of this mass dimension, both in four words. */
double lt_wide_gap(int sample, int dimension, const double *x, int x_stride, const double *y,
                   int y_stride);

/* Loads the lanes from `first` to `stop`. */
void lt_load_samples(const lt_plan *plan, const lt_machine *machine, const lt_table *table,
                     const lt_assignment *lanes, int first, int stop);

/* Loads the first `count` lanes, and runs the machine. */
void lt_run_samples(const lt_plan *plan, const lt_machine *machine, const lt_table *table,
                    const lt_assignment *lanes, int count);

#endif
