/* The call of an exported function: from the runtime's statuses to the caller's. */
#include "export/call.h"

#include <stdlib.h>

#include "environment.h"
#include "ladder/ladder.h"

/* The events of one execution. The runtime gathers those that need the rescue from as many. */
enum { BATCH = 1024 };

#ifdef __GLIBC__
/* glibc gives freed memory back to the system once that exceeds twice the largest block freed so
 * far, counting blocks below 32 MB. Each call would then fault its working memory in anew, which
 * can take longer than its events, and makes threads wait for each other. This block is never
 * touched, and a program's own mallopt() overrides its effect. */
__attribute__((constructor)) static void keep_working_memory(void) {
  void *volatile block = malloc(31 << 20);
  free(block);
}
#endif

/* Consecutive events, and the memory for what the runtime tells of them. */
typedef struct {
  const lt_export *exported;
  const double *shared, *momenta;
  double mu2, rtol;
  lt_results results;
} batch;

/* The results of loops, or the one that holds all sums. */
static int result_count(const lt_plan *plan) {
  return plan->sum_count ? 1 : plan->loop_count;
}

static int rank_count(const lt_plan *plan) {
  const lt_loop *last = plan->loops[plan->loop_count - 1];
  return plan->sum_count ? plan->sum_count : last->first_rank + last->ranks;
}

static double *series_of(const batch *b, ptrdiff_t event) {
  return b->results.series + event * b->exported->outputs * LT_PARTS;
}

/* For the events from `first` on, or at `index`. Returns 0 if memory ran out. */
static int execute_batch(const batch *b, const int64_t *index, ptrdiff_t first, ptrdiff_t count,
                         lt_report *report) {
  const lt_plan *plan = b->exported->plan;
  const lt_column columns[] = {{&b->mu2, 0, 1, 0},
                               {b->momenta, 4 * plan->legs, 4 * plan->legs, 0},
                               {b->shared, 0, b->exported->columns, 1}};
  const lt_events events = {.columns = columns, .column_count = 3, .rounding = DBL_EPSILON};
  const lt_options options = {.rtol = larger(b->rtol, b->exported->least_rtol),
                              .atol = b->exported->atol,
                              .instruction_set = LT_AVX512};
  *report = (lt_report){0};
  return lt_execute(plan, &events, index, first, count, &options, &b->results, report) >= 0;
}

/* Python warns of a leg that is nearly on shell, since the poles may not be the intended ones. Here
 * that is bad input. A report names only one such event, so each is asked alone. */
static int refuse_doubtful(const batch *b) {
  for (ptrdiff_t event = 0; event < b->results.events; event++) {
    lt_report report;
    if (!execute_batch(b, NULL, event, 1, &report))
      return 0;
    if (report.doubtful)
      b->results.status[event] = LT_BAD_INPUT;
  }
  return 1;
}

static double size_of_series(const double *series) {
  double size = 0;
  for (int part = 0; part < LT_PARTS; part++)
    size = larger(fabs(series[part]), size);
  return size;
}

/* An event that needed more digits may cancel so much that the rounding of the integrand's own
 * numbers counts. A second sum with moved numbers tells, as in src/looptensor/_parallel/sums.py. */
static int add_error_of_rounded(const batch *b) {
  const lt_export *exported = b->exported;
  const ptrdiff_t events = b->results.events, sums = exported->outputs;
  ptrdiff_t count = 0;
  int64_t index[BATCH];
  for (ptrdiff_t event = 0; event < events; event++)
    if (b->results.words[event] > 1 && b->results.status[event] < LT_UNRESOLVED)
      index[count++] = event;
  if (!count)
    return 1;
  double *shared =
      calloc(2 * exported->columns + events * (sums * (LT_PARTS + 1) + 1), sizeof(double));
  if (!shared)
    return 0;
  for (int k = 0; k < 2 * exported->columns; k++)
    shared[k] = b->shared[k] * exported->moves[k / 2];
  batch moved = *b;
  moved.shared = shared;
  moved.results.series = shared + 2 * exported->columns;
  moved.results.error = moved.results.series + events * sums * LT_PARTS;
  moved.results.words = (uint8_t *)(moved.results.error + events * sums);
  moved.results.status = moved.results.words + events;
  lt_report report;
  const int is_done = execute_batch(&moved, index, 0, count, &report);
  for (const int64_t *event = index; is_done && event < index + count; event++) {
    if (moved.results.status[*event] >= LT_UNRESOLVED)
      b->results.status[*event] = LT_UNRESOLVED;
    for (int sum = 0; sum < sums; sum++) {
      const double *own = series_of(b, *event) + sum * LT_PARTS;
      const double *other = series_of(&moved, *event) + sum * LT_PARTS;
      double size = 0, change = 0;
      for (int part = 0; part < LT_PARTS; part += 2) {
        size = larger(hypot(own[part], own[part + 1]), size);
        change = larger(hypot(other[part] - own[part], other[part + 1] - own[part + 1]), change);
      }
      double *error = b->results.error + *event * sums + sum;
      if (size > 0)
        *error = hypot(*error, change / size / exported->moved_units);
    }
  }
  free(shared);
  return is_done;
}

static void fill_with_nan(double *series, ptrdiff_t outputs) {
  for (ptrdiff_t k = 0; k < outputs * LT_PARTS; k++)
    series[k] = NAN;
}

/* Of one rank of a loop, or of one sum, whose error is above rtol. `status` is its event's. */
static int outcome_of_miss(const batch *b, int status, double error, const double *sum) {
  if (isinf(error))
    return status == LT_SINGULAR ? LT_IS_SINGULAR : LT_IS_UNRESOLVED;
  const double size = sum ? size_of_series(sum) : INFINITY;
  if (error * size < b->exported->atol)
    return LT_IS_FINE;
  /* Only balls could give a digit to a value that the ladder has left without one. */
  return status == LT_MISSED && size > 0 && !(error < FIRST_ORDER) ? LT_IS_UNRESOLVED
                                                                   : LT_MISSES_RTOL;
}

/* As in Python, a singular rank or sum is NaN, and the others keep their values. */
static void hide_singular(const lt_plan *plan, int loop, lt_place place) {
  for (int sum = 0; sum < plan->sum_count; sum++)
    if (isinf(place.error[sum]))
      fill_with_nan(place.series + sum * LT_PARTS, 1);
  for (int k = 0; !plan->sum_count && k < plan->loops[loop]->span_count; k++) {
    const int32_t *span = plan->loops[loop]->spans + 4 * k;
    if (isinf(place.error[span[0]]))
      fill_with_nan(place.series + span[1] * LT_PARTS, span[2] - span[1]);
  }
}

/* The lt_outcome of an event, and its largest error. */
static int judge(const batch *b, ptrdiff_t event, double *worst) {
  const lt_plan *plan = b->exported->plan;
  const int status = b->results.status[event];
  if (status == LT_BAD_INPUT ||
      !lt_fits_shells(b->exported, b->shared, b->momenta + event * 4 * plan->legs))
    return LT_IS_BAD_INPUT;
  if (status == LT_UNRESOLVED)
    return LT_IS_UNRESOLVED;
  int outcome = LT_IS_FINE;
  *worst = 0;
  for (int loop = 0; loop < result_count(plan); loop++) {
    const lt_place place = lt_place_of(plan, &b->results, loop, event);
    const int ranks = plan->sum_count ? plan->sum_count : plan->loops[loop]->ranks;
    for (int rank = 0; rank < ranks; rank++) {
      const double error = place.error[rank] == place.error[rank] ? place.error[rank] : INFINITY;
      *worst = larger(error, *worst);
      if (error <= smaller(b->rtol, DBL_MAX))
        continue;
      const double *sum = plan->sum_count ? place.series + rank * LT_PARTS : NULL;
      const int found = outcome_of_miss(b, status, error, sum);
      outcome = found > outcome ? found : outcome;
    }
    if (outcome == LT_IS_SINGULAR)
      hide_singular(plan, loop, place);
  }
  return outcome;
}

/* `memory` has room for the errors, words and statuses of its events. Returns 0 if more ran out. */
static int compute_batch(batch *b, double *memory) {
  const lt_plan *plan = b->exported->plan;
  const ptrdiff_t events = b->results.events;
  b->results.error = memory;
  b->results.words = (uint8_t *)(memory + events * rank_count(plan));
  b->results.status = b->results.words + events * result_count(plan);
  memset(memory, 0, b->results.status - (uint8_t *)memory);
  memset(b->results.series, 0, events * b->exported->outputs * LT_PARTS * sizeof(double));
  lt_report report;
  if (!execute_batch(b, NULL, 0, events, &report))
    return 0;
  if (report.doubtful == 1)
    b->results.status[report.doubtful_event] = LT_BAD_INPUT;
  if (report.doubtful > 1 && !refuse_doubtful(b))
    return 0;
  return !b->exported->moves || add_error_of_rounded(b);
}

/* It is a function of its own, so that no arithmetic can move out of our environment. */
__attribute__((noinline)) static ptrdiff_t call(const lt_export *exported, ptrdiff_t events,
                                                const double *momenta, const double *parameters,
                                                double mu2, double rtol, double *series,
                                                double *error, int *status) {
  const lt_plan *plan = exported->plan;
  const lt_program *program = exported->program;
  const size_t numbers = exported->shared_count + program->input_count + program->output_count;
  const size_t per_event = rank_count(plan) * sizeof(double) + result_count(plan) + 1;
  double *shared =
      malloc(2 * numbers * sizeof(double) + (events < BATCH ? events : BATCH) * per_event);
  const int of_all = !momenta || !series || !(rtol > 0) ? LT_IS_BAD_INPUT
                     : shared                           ? lt_share(exported, parameters, shared)
                                                        : LT_IS_UNRESOLVED;
  ptrdiff_t troubled = 0;
  for (ptrdiff_t first = 0; first < events; first += BATCH) {
    batch b = {exported,
               shared,
               momenta ? momenta + first * 4 * plan->legs : NULL,
               mu2,
               rtol,
               {.events = events - first < BATCH ? events - first : BATCH,
                .series = series ? series + first * exported->outputs * LT_PARTS : NULL,
                .by_event = 1}};
    const int of_batch = of_all                                    ? of_all
                         : compute_batch(&b, shared + 2 * numbers) ? 0
                                                                   : LT_IS_UNRESOLVED;
    for (ptrdiff_t event = 0; event < b.results.events; event++) {
      double worst = INFINITY;
      const int outcome = of_batch ? of_batch : judge(&b, event, &worst);
      if (outcome >= LT_IS_UNRESOLVED && series)
        fill_with_nan(series_of(&b, event), exported->outputs);
      if (error)
        error[first + event] = outcome >= LT_IS_SINGULAR ? INFINITY : worst;
      if (status)
        status[first + event] = outcome;
      troubled += outcome != LT_IS_FINE;
    }
  }
  free(shared);
  return troubled;
}

ptrdiff_t lt_call(const lt_export *exported, ptrdiff_t events, const double *momenta,
                  const double *parameters, double mu2, double rtol, double *series, double *error,
                  int *status) {
  if (events <= 0)
    return 0;
    /* Idle lanes and discarded branches raise flags, which gfortran would print at the end. */
#ifdef __x86_64__
  const unsigned flags = __builtin_ia32_stmxcsr();
#endif
  lt_environment caller;
  lt_enter_environment(&caller);
  const ptrdiff_t troubled =
      call(exported, events, momenta, parameters, mu2, rtol, series, error, status);
  lt_leave_environment(&caller);
#ifdef __x86_64__
  __builtin_ia32_ldmxcsr(flags);
#endif
  return troubled;
}
