#include "libraries/compare.h"

#include "libraries/calls.h"

/* A library is off if its distance from our value exceeds the sample of our error this often. */
#define WITHIN_ERROR 4

void lt_compare_with_library(int function, const lt_task *task, double agreement,
                             const lt_table *table) {
  const double *arguments[LT_ARGUMENTS];
  for (int k = 0; k < LT_ARGUMENTS; k++)
    arguments[k] = lt_values_at(table, task->arguments[k]);
  double series[LT_LANES][LT_PARTS];
  int moments = function == LT_MOMENTS; /* the first is minus the finite part of B0 */
  lt_call(task->library, moments ? LT_B0 : function, table->count, arguments, series);
  const int parts = moments ? 2 : LT_PARTS;
  const int lanes = table->lanes;
  double *values = lt_values_at(table, task->place);
  double *errors = lt_errors_at(table, task->place);
  for (int lane = 0; lane < table->count; lane++) {
    double *theirs = series[lane];
    double size = 0;
    double error = 0;
    double distance = 0;
    for (int k = 0; k < parts; k++) {
      if (moments)
        theirs[k] = -theirs[k];
      size += fabs(values[k * lanes + lane]);
      error += fabs(errors[k * lanes + lane]);
      distance += fabs(theirs[k] - values[k * lanes + lane]);
    }
    if (!isinf(agreement) && !(distance <= agreement * size + WITHIN_ERROR * error))
      continue;
    for (int k = 0; k < parts; k++) {
      double gap = theirs[k] - values[k * lanes + lane];
      errors[k * lanes + lane] += copysign(gap, errors[k * lanes + lane]);
      values[k * lanes + lane] = theirs[k];
    }
  }
}
