/* What the numbers of a row may be. */
#include "kinematics/kinematics.h"

/* A table printed to 8 digits rounds each number by up to 5e-8, and up to ten are summed. */
#define CONSERVED 5e-7

typedef struct {
  int fault, argument, place;
  double found;
} finding;

/* Returns an lt_fault. */
INLINE int fault_of(const int argument, double re, double im) {
  const int is_finite = (fabs(re) <= DBL_MAX) & (fabs(im) <= DBL_MAX);
  if (argument == LT_MU2)
    return (is_finite & (re > 0)) ? LT_NO_FAULT : LT_BAD_MU2;
  if (argument == LT_LEGS2)
    return fabs(re) > DBL_MAX ? LT_BAD_LEG : LT_NO_FAULT;
  if (argument == LT_MASSES2 && is_finite)
    return im > 0 ? LT_BAD_WIDTH : LT_NO_FAULT;
  return is_finite ? LT_NO_FAULT : LT_NOT_FINITE;
}

/* Notes the first fault of each event. The search for any runs on vectors. */
INLINE void check_slots(const lt_table *table, const int argument, int first, int stop,
                        finding *found) {
  for (int slot = first; slot < stop; slot++) {
    const double *re = lt_values_at(table, slot, 0), *im = lt_values_at(table, slot, 1);
    int64_t any = 0;
    for (int lane = 0; lane < table->count; lane++)
      any |= fault_of(argument, re[lane], im[lane]);
    for (int lane = 0; any && lane < table->count; lane++)
      if (!found[lane].fault)
        found[lane] = (finding){fault_of(argument, re[lane], im[lane]), argument,
                                (slot - first) / (argument == LT_MOMENTA ? 4 : 1), 0};
  }
}

/* Whether all momenta of an event vanish, or all its given invariants. */
static int has_zero_momenta(const lt_plan *plan, const lt_table *table, int lane) {
  const lt_row row = lt_row_of(plan);
  for (int slot = row.momenta; slot < (plan->legs ? row.squares : row.parameters); slot++)
    if (lt_values_at(table, slot, 0)[lane] != 0)
      return 0;
  return 1;
}

/* A loop of three lines or more may have negative masses only at zero momenta. */
INLINE void check_signs(const lt_plan *plan, const lt_table *table, finding *found) {
  const int first = lt_row_of(plan).masses;
  int64_t any = 0;
  for (int j = 0; j < plan->masses; j++) {
    const double *re = lt_values_at(table, first + j, 0);
    for (int lane = 0; lane < table->count; lane++)
      any |= re[lane] < 0;
  }
  for (int lane = 0; any && lane < table->count; lane++) {
    if (has_zero_momenta(plan, table, lane))
      continue;
    for (int k = 0; k < plan->loop_count; k++) {
      const lt_loop *loop = plan->loops[k];
      for (int j = 0; loop->lines > 2 && j < loop->lines && !found[lane].fault; j++)
        if (lt_values_at(table, first + loop->masses[j], 0)[lane] < 0)
          found[lane] = (finding){LT_NEGATIVE_MASS, LT_MASSES2, loop->masses[j], 0};
    }
  }
}

VECTORISED static void check_numbers(const lt_plan *plan, const lt_table *table, finding *found) {
  const lt_row row = lt_row_of(plan);
  check_slots(table, LT_MU2, LT_ROW_SLOT, row.momenta, found);
  check_slots(table, LT_PARAMETERS, row.parameters, row.masses, found);
  check_slots(table, LT_MASSES2, row.masses, row.masses + plan->loop_masses, found);
  check_slots(table, LT_PARAMETERS, row.masses + plan->loop_masses, row.end, found);
  check_slots(table, LT_MOMENTA, row.momenta, row.squares, found);
  if (plan->legs)
    check_slots(table, LT_LEGS2, row.squares, row.parameters, found);
  else
    check_slots(table, LT_INVARIANTS, row.squares, row.parameters, found);
  check_signs(plan, table, found);
}

static finding check_momenta(const lt_event *e) {
  const int n = e->plan->legs;
  double sum[4];
  for (int mu = 0; mu < 4; mu++)
    sum[mu] = e->p[n - 1][mu] - e->closing[mu];
  if (euclidean_length(sum) > CONSERVED * e->longest)
    return (finding){LT_NOT_CONSERVED, LT_MOMENTA, 0, euclidean_length(sum) / e->longest};
  for (int j = 0; j < n; j++) {
    const double square = minkowski(e->p[j], e->p[j]);
    double off = fabs(square - e->stated[j]);
    if (j == n - 1)
      off = smaller(off, fabs(minkowski(e->closing, e->closing) - e->stated[j]));
    if (off > STATED_LEG * (e->lengths[j] + DBL_EPSILON * e->longest) * e->longest)
      return (finding){LT_CONTRADICTED, LT_LEGS2, j, square / e->unit / e->unit};
  }
  if (n == 2 && fabs(e->stated[0] - e->stated[1]) > 0) /* both legs are one invariant */
    return (finding){LT_CONTRADICTED, LT_LEGS2, 1, e->stated[0] / e->unit / e->unit};
  return (finding){0};
}

lt_set lt_find_faults(const lt_plan *plan, const lt_table *table, lt_report *report) {
  finding found[LT_LANES];
  for (int lane = 0; lane < table->count; lane++)
    found[lane].fault = LT_NO_FAULT;
  check_numbers(plan, table, found);
  lt_set faulty = 0;
  for (int lane = 0; lane < table->count; lane++) {
    if (plan->legs && !found[lane].fault) {
      lt_event e;
      lt_read_event(plan, table, lane, 0, &e);
      found[lane] = check_momenta(&e);
    }
    if (!found[lane].fault)
      continue;
    faulty |= (lt_set)1 << lane;
    if (!report->fault) {
      report->fault = found[lane].fault;
      report->argument = found[lane].argument;
      report->place = found[lane].place;
      report->found = found[lane].found;
      report->event = table->events[lane];
    }
  }
  return faulty;
}
