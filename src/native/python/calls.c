/* What makes a call of the runtime from Python short. */
#include <stdlib.h>

#include "api.h"
#include "environment.h"
#include "libraries/compare.h"

static int widest_allowed = LT_AVX512;

int lt_limit_instruction_set(int widest) {
  widest_allowed = widest;
  return lt_instruction_set(widest);
}

lt_options lt_options_for(double rtol, double atol) {
  return (lt_options){rtol, atol, widest_allowed, lt_compare_with_library};
}

int lt_execute_one(const lt_plan *plan, double mu2, const double *momenta, const double *squares,
                   const double *parameters, int are_complex, double rtol, double atol,
                   double *series) {
  const lt_column columns[] = {
      {&mu2, 0, 1, 0},
      {momenta, 0, 4 * plan->legs, 0},
      {squares, 0, plan->legs ? plan->legs : plan->invariants, 0},
      {parameters, 0, plan->masses_of_parameters ? plan->parameters : plan->masses, are_complex}};
  const lt_events events = {columns, 4, DBL_EPSILON};
  const lt_options options = lt_options_for(rtol, atol);
  const int entries = plan->sum_count ? plan->sum_count : plan->loops[0]->entries;
  uint8_t words = 0, status;
  const lt_results results = {.events = 1,
                              .series = series,
                              .error = series + LT_PARTS * entries,
                              .words = &words,
                              .status = &status};
  lt_report report = {0};
  return lt_execute(plan, &events, NULL, 0, 1, &options, &results, &report) || report.doubtful
             ? 0
             : words;
}

void *lt_enter(void) {
  lt_environment *caller = lt_is_our_environment() ? NULL : malloc(sizeof *caller);
  if (caller)
    lt_enter_environment(caller);
  return caller;
}

void lt_leave(void *caller) {
  lt_leave_environment(caller);
  free(caller);
}
