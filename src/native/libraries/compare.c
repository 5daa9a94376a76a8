#include "libraries/compare.h"

#include "error.h"
#include "libraries/calls.h"

void lt_compare_with_library(int function, const lt_task *task, double agreement,
                             const lt_table *table, int first, int count) {
  const double *arguments[LT_REAL_ARGUMENTS];
  for (int k = 0; k < LT_REAL_ARGUMENTS; k++) {
    const int part = k < LT_MASSES ? 0 : (k - LT_MASSES) % 2;
    const int argument = k < LT_MASSES ? k : LT_MASSES + (k - LT_MASSES) / 2;
    arguments[k] = lt_values_at(table, task->arguments[argument], part) + first;
  }
  double series[LT_LANES][LT_PARTS];
  const int moments = function == LT_MOMENTS; /* the first is minus the finite part of B0 */
  lt_call_library(task->library, moments ? LT_B0 : function, count, arguments, series);
  const int orders = moments ? 1 : 3;
  for (int lane = first; lane < first + count; lane++) {
    const double *theirs = series[lane - first];
    double gaps[3], size = 0, error = 0, distance = 0;
    for (int k = 0; k < orders; k++) {
      const cdouble ours = CMPLX(lt_values_at(table, task->slot + k, 0)[lane],
                                 lt_values_at(table, task->slot + k, 1)[lane]);
      const cdouble value = CMPLX(theirs[2 * k], theirs[2 * k + 1]);
      distance += gaps[k] = size_of((moments ? -value : value) - ours);
      size += size_of(ours);
      error = larger(lt_errors_at(table, task->slot + k)[lane], error);
    }
    if (!isinf(agreement) && !(distance <= agreement * size + WITHIN_ERROR * error))
      continue;
    for (int k = 0; k < 2 * orders; k++)
      lt_values_at(table, task->slot + k / 2, k % 2)[lane] = moments ? -theirs[k] : theirs[k];
    for (int k = 0; k < orders; k++)
      lt_errors_at(table, task->slot + k)[lane] += gaps[k];
  }
}
