/* Reading rows, scaling them, and the programs of the kinematics. */
#include "error.h"
#include "kinematics/kinematics.h"

/* Momenta have no error that doubles could see once the projection moves them by less than this,
 * even if invariants cancel to 2^-27 of their terms. */
#define ACCURACY_FOR_DOUBLES 0x1p-80
/* In more words, a move of so few units of the precision is rounding. */
#define ACCURACY_UNITS 64
/* Each step of the projection doubles the digits, unless shells touch: then no number will do. */
enum { MOST_STEPS = 8 };

VECTORISED static void gather(const lt_events *events, const lt_table *table) {
  const int count = table->count;
  const ptrdiff_t first = table->events[0];
  int is_consecutive = 1;
  for (int lane = 0; lane < count; lane++)
    is_consecutive &= table->events[lane] == first + lane;
  int slot = LT_ROW_SLOT;
  for (int c = 0; c < events->column_count; c++) {
    const lt_column column = events->columns[c];
    for (int k = 0; k < column.count; k++, slot++) {
      for (int part = 0; part <= column.is_complex; part++) {
        const double *from = column.data + k * (1 + column.is_complex) + part;
        double *restrict to = lt_values_at(table, slot, part);
        if (column.step == 0)
          for (int lane = 0; lane < count; lane++)
            to[lane] = *from;
        else if (column.step == 1 && is_consecutive)
          memcpy(to, from + first, count * sizeof *to);
        else
          for (int lane = 0; lane < count; lane++)
            to[lane] = from[table->events[lane] * column.step];
      }
    }
  }
}

/* The unit brings an event's largest scale into [1, 2). */
VECTORISED static void find_units(const lt_plan *plan, lt_table *table) {
  const lt_row row = lt_row_of(plan);
  const int count = table->count;
  double scales[LT_LANES] = {0};
  const int stop = row.masses + plan->loop_masses;
  for (int slot = plan->legs ? row.parameters : row.squares; slot < stop; slot++) {
    const double *re = lt_values_at(table, slot, 0), *im = lt_values_at(table, slot, 1);
    for (int lane = 0; (slot < row.parameters || slot >= row.masses) && lane < count; lane++)
      scales[lane] = larger(larger(fabs(re[lane]), fabs(im[lane])), scales[lane]);
  }
  for (int lane = 0; lane < count; lane++)
    scales[lane] = sqrt(scales[lane]);
  for (int slot = row.momenta; slot < row.squares; slot++) {
    const double *p = lt_values_at(table, slot, 0);
    for (int lane = 0; lane < count; lane++)
      scales[lane] = larger(fabs(p[lane]), scales[lane]);
  }
  for (int lane = 0; lane < count; lane++)
    table->exponents[lane] = exponent_of(smaller(scales[lane], 0x1p1022));
}

/* Runs a group of one task for the events in `wanted`, and keeps so many words. */
static void run_task(lt_execution *x, const lt_group *group, lt_set wanted, int with_bounds,
                     int words) {
  static const double no_errors[LT_LANES];
  lt_machine machine;
  if (!lt_open_for(x, &machine, group, &wanted, x->table.words))
    return;
  lt_filling filling;
  for (lt_start(&filling); lt_fill(&filling, group, &wanted, &machine, &x->table);) {
    machine.kernel->run(&machine, with_bounds);
    for (int k = 0; k < filling.count; k++)
      lt_store(&machine, with_bounds ? NULL : no_errors, &x->table, words, filling.stretches[k]);
  }
}

static void read_rows(lt_execution *x, int slots, int words) {
  x->is_out_of_memory |= lt_open_table(&x->table, slots, words, &x->memory.table);
  if (x->is_out_of_memory)
    return;
  lt_clear_slots(&x->table, 0, lt_row_of(x->plan).end);
  gather(x->events, &x->table);
  if (x->plan->masses_of_parameters)
    run_task(x, x->plan->masses_of_parameters, lt_all_of(&x->table), 1, words);
  find_units(x->plan, &x->table);
}

/* A part of a mass that has no digit in the highest precision is zero: the whole of a photon's, or
 * the imaginary part of a real mass that comes from complex couplings. */
static void remove_noise(const lt_plan *plan, const lt_table *table) {
  for (int slot = lt_row_of(plan).masses; slot < lt_row_of(plan).end; slot++) {
    for (int part = 0; part < 2; part++) {
      double *x = lt_values_at(table, slot, part);
      for (int lane = 0; lane < table->count; lane++)
        x[lane] = lt_without_noise(x[lane], lt_errors_at(table, slot)[lane]);
    }
  }
}

/* The kind of an event holds for all rungs. So masses are computed in the highest precision here,
 * where equivalent formulae give the same first word, however much they cancel. */
void lt_read_rows(lt_execution *x) {
  const lt_plan *plan = x->plan;
  read_rows(x, lt_row_of(plan).end, plan->masses_of_parameters ? LT_MAX_WORDS : 1);
  if (plan->masses_of_parameters && !x->is_out_of_memory)
    remove_noise(plan, &x->table);
}

void lt_read_event(const lt_plan *plan, const lt_table *table, int lane, double rounding,
                   lt_event *e) {
  const lt_row row = lt_row_of(plan);
  const double unit = power_of_two(-table->exponents[lane]);
  e->plan = plan;
  e->table = table;
  e->lane = lane;
  e->unit = unit;
  e->rounding = rounding;
  e->longest = 0;
  memset(e->closing, 0, sizeof e->closing);
  for (int j = 0; j < plan->legs; j++) {
    for (int mu = 0; mu < 4; mu++)
      e->p[j][mu] = lt_values_at(table, row.momenta + 4 * j + mu, 0)[lane] * unit;
    for (int mu = 0; mu < 4 && j < plan->legs - 1; mu++)
      e->closing[mu] -= e->p[j][mu];
    e->lengths[j] = euclidean_length(e->p[j]);
    e->longest = larger(e->lengths[j], e->longest);
    e->stated[j] = lt_values_at(table, row.squares + j, 0)[lane] * unit * unit;
  }
}

/* The square of a unit can be out of range, so a squared scale is multiplied twice. */
INLINE void scale_twice(double *restrict x, const double *restrict units, int count) {
  for (int lane = 0; lane < count; lane++)
    x[lane] = x[lane] * units[lane] * units[lane];
}

VECTORISED static void scale(const lt_plan *plan, const lt_rung *rung, const lt_table *table) {
  const lt_row row = lt_row_of(plan);
  const int count = table->count;
  const double accuracy =
      rung->words == 1 ? ACCURACY_FOR_DOUBLES : ACCURACY_UNITS * precision_of(rung->words);
  double units[LT_LANES];
  double *mu2 = lt_values_at(table, LT_ROW_SLOT, 0);
  for (int lane = 0; lane < count; lane++) {
    const int twos = exponent_of(smaller(mu2[lane], 0x1p1022));
    units[lane] = normal_power_of_two(-table->exponents[lane]);
    mu2[lane] *= normal_power_of_two(-twos);
    lt_values_at(table, LT_TWOS_SLOT, 0)[lane] = twos - 2 * table->exponents[lane];
    lt_values_at(table, LT_UNIT_SLOT, 0)[lane] = normal_power_of_two(table->exponents[lane]);
    lt_values_at(table, LT_GAP_SLOT, 0)[lane] = rung->gap;
    lt_values_at(table, LT_ACCURACY_SLOT, 0)[lane] = accuracy;
  }
  for (int slot = row.momenta; slot < row.squares; slot++)
    for (int lane = 0; lane < count; lane++)
      lt_values_at(table, slot, 0)[lane] *= units[lane];
  for (int slot = row.squares; slot < row.parameters; slot++)
    scale_twice(lt_values_at(table, slot, 0), units, count);
  if (!plan->legs && plan->invariants == 1) /* a bubble's may be complex */
    scale_twice(lt_values_at(table, row.squares, 1), units, count);
  if (plan->legs == 2) { /* both legs are one invariant */
    double *first = lt_values_at(table, row.squares, 0);
    for (int lane = 0; lane < count; lane++)
      first[lane] =
          isnan(first[lane]) ? lt_values_at(table, row.squares + 1, 0)[lane] : first[lane];
  }
  for (int slot = row.masses; slot < row.end; slot++) {
    for (int k = 0; k < 2 * table->words; k++)
      scale_twice(lt_values_at(table, slot, 0) + k * table->lanes, units, count);
    scale_twice(lt_errors_at(table, slot), units, count);
  }
}

static void project(lt_execution *x, const lt_group *step) {
  const lt_table *table = &x->table;
  const int slot = step->tasks[0]->slot;
  lt_clear_slots(table, slot, slot + step->program->output_count);
  lt_set moving = lt_all_of(table);
  for (int steps = 0; moving && steps < MOST_STEPS; steps++) {
    run_task(x, step, moving, 0, table->words);
    for (int lane = 0; lane < table->count; lane++)
      moving &= ~((lt_set)(lt_values_at(table, slot + LT_MARGIN, 0)[lane] > 0) << lane);
  }
}

int lt_has_stalled(const lt_table *table, const lt_case *kind, int lane) {
  return kind->projection &&
         lt_values_at(table, kind->projection->tasks[0]->slot + LT_EXCESS, 0)[lane] > 0;
}

/* Where the projection has stalled, the squares miss the momenta in a way that no small move mends,
 * and so no error of a move shows. The reductions divide that by determinants that are as small. In
 * doubles their own rounding covers it. In more words, the error of the moves is the event's unit.
 */
static void mark_stalled(const lt_table *table, const lt_case *kind) {
  for (int lane = 0; lane < table->count; lane++)
    if (lt_has_stalled(table, kind, lane))
      lt_values_at(table, kind->projection->tasks[0]->slot + LT_WAY, 0)[lane] = 1;
}

/* Leaves one valid word, and adds the second to the error. */
VECTORISED static void round_to_doubles(lt_table *table, int first, int stop) {
  for (int slot = first; slot < stop; slot++) {
    const double *re = lt_values_at(table, slot, 0) + table->lanes;
    const double *im = lt_values_at(table, slot, 1) + table->lanes;
    double *restrict errors = lt_errors_at(table, slot);
    for (int lane = 0; lane < table->count; lane++)
      errors[lane] += fabs(re[lane]) + fabs(im[lane]);
  }
  table->valid_words = 1;
}

/* An integrand's own numbers may be rounded, and may cancel in its parts without k, which have two
 * words. With this error such an event climbs, and a second sum then tells what the rounding does.
 */
VECTORISED static void round_parameters(const lt_plan *plan, const lt_table *table) {
  for (int slot = lt_row_of(plan).parameters; slot < lt_row_of(plan).masses; slot++) {
    const double *re = lt_values_at(table, slot, 0), *im = lt_values_at(table, slot, 1);
    double *restrict errors = lt_errors_at(table, slot);
    for (int lane = 0; lane < table->count; lane++)
      errors[lane] = (fabs(re[lane]) + fabs(im[lane])) * (DBL_EPSILON / 2);
  }
}

void lt_prepare(lt_execution *x, const lt_case *kind, const lt_rung *rung) {
  /* Invariants cancel against their momenta, so doubles get theirs from two words. */
  const int words = rung->words == 1 && (x->plan->legs || kind->projection) ? 2 : rung->words;
  read_rows(x, rung->slots, words);
  if (x->is_out_of_memory)
    return;
  scale(x->plan, rung, &x->table);
  if (kind->projection)
    project(x, kind->projection);
  if (rung->words > 1)
    mark_stalled(&x->table, kind);
  else
    round_parameters(x->plan, &x->table);
  run_task(x, kind->kinematics, lt_all_of(&x->table), 1, rung->words);
  if (words > rung->words && !x->is_out_of_memory)
    round_to_doubles(&x->table, lt_row_of(x->plan).masses, lt_row_of(x->plan).end);
}
