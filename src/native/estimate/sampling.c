#include "estimate/sampling.h"

#include "estimate/perturbation.h"

#define WORDS 2
#include "math/scalar.h"

/* One sample of the error can be small by chance. So an event whose estimate is above these shares
 * of the tolerance gets a round of further samples. docs/accuracy.md counts the errors that the
 * estimate understates. */
#define FIRST_ROUND 1e-3
#define SECOND_ROUND 3e-2
enum { PER_ROUND = LT_SAMPLES / 2 };
/* The estimate over one sample, and over the root mean square of several. */
#define SAFETY_OF_ONE 6.0
#define SAFETY 4.0
/* The error of a program of so few words often has one real source, whose sample is the likeliest
 * to be small. A second one costs less than reading the event. */
enum { SHORT_PROGRAM = 8192 };
/* Without a tolerance, the default one decides what gets more samples. */
#define DEFAULT_RTOL 1e-8

/* Few events take the second round, so its machine needs no more lanes than this. */
enum { SECOND_ROUND_LANES = LT_LANES / 2 };

/* A few events leave lanes of the main machine for their first samples. */
static int has_spare_lanes(ptrdiff_t count) {
  return count <= PER_ROUND / 2;
}

int lt_open_reduction(lt_reduction *reduction, const lt_loop *loop, int words, ptrdiff_t count) {
  reduction->loop = loop;
  int failed = lt_open(&reduction->main, &loop->main, words, count);
  int lanes = reduction->main.lanes;
  failed |= lt_open(&reduction->complete, &loop->main, words,
                    lanes < SECOND_ROUND_LANES ? lanes : SECOND_ROUND_LANES);
  reduction->sampler = reduction->complete;
  if (!has_spare_lanes(count))
    failed |= lt_open(&reduction->sampler, &loop->repetition, words, lanes);
  return failed;
}

void lt_rebind_reduction(lt_reduction *reduction, const lt_loop *loop) {
  int is_complete = reduction->sampler.program == reduction->complete.program;
  reduction->loop = loop;
  reduction->main.program = &loop->main;
  reduction->complete.program = &loop->main;
  reduction->sampler.program = is_complete ? &loop->main : &loop->repetition;
}

void lt_close_reduction(lt_reduction *reduction) {
  if (reduction->sampler.program != reduction->complete.program)
    lt_close(&reduction->sampler);
  lt_close(&reduction->complete);
  lt_close(&reduction->main);
}

/* The largest difference of each rank between the first `count` lanes of the sampler and the main
 * machine, whose lane 0 has the event `start`. It runs over all entries or over the repeated ones,
 * and is infinite if one is NaN. */
VECTORISED static void measure_gaps(const lt_loop *loop, const lt_machine *main,
                                    const lt_machine *sampler, const lt_assignment *lanes,
                                    int start, int count, int all, lt_per_rank gaps) {
  int entries = (all ? loop->main : loop->repetition).output_count / LT_PARTS;
  int own[LT_LANES];
  int in_order = 1;
  for (int lane = 0; lane < count; lane++) {
    own[lane] = lanes->event[lane] - start;
    in_order &= own[lane] == lane;
  }
  for (int k = 0, r = 0; r <= loop->rank; r++) {
    double worst[LT_LANES] = {0};
    double sum[LT_LANES] = {0};
    double unit[LT_LANES];
    double low[LT_LANES];
    for (int dimension = INT32_MAX; k < entries; k++) {
      int entry = all ? k : loop->repeated[k];
      if (entry >= loop->starts[r + 1])
        break;
      int before = dimension;
      dimension = loop->dimensions[entry] + LT_FACTOR_DIMENSION;
      for (int lane = 0; lane < count && dimension != before; lane++) {
        unit[lane] = lt_unit(lanes->sample[lane], -dimension);
        low[lane] = main->words > 1 ? lt_unit_low(lanes->sample[lane], -dimension) : 0;
      }
      for (int part = 0; part < LT_PARTS; part++) {
        const double *x = lt_output(main, LT_PARTS * entry + part);
        const double *y =
            lt_output(sampler, LT_PARTS * (sampler->program == main->program ? entry : k) + part);
        if (!y)
          continue;
        double gap[LT_LANES];
        if (in_order)
          for (int lane = 0; lane < count; lane++)
            gap[lane] = y[lane] * unit[lane] - x[lane];
        else
          for (int lane = 0; lane < count; lane++)
            gap[lane] = y[lane] * unit[lane] - x[own[lane]];
        for (int lane = 0; main->words > 1 && lane < count; lane++) {
          double error; /* a result is a double, so two words of it tell its error */
          two_prod(y[lane], unit[lane], &error);
          error += y[lane] * low[lane] + y[sampler->lanes + lane] * unit[lane];
          gap[lane] += error - x[main->lanes + own[lane]];
        }
        for (int lane = 0; loop->is_term && main->words > 2 && lane < count; lane++)
          gap[lane] = lt_wide_gap(lanes->sample[lane], dimension, x + own[lane], main->lanes,
                                  y + lane, sampler->lanes);
        for (int lane = 0; lane < count; lane++) {
          worst[lane] = larger(fabs(gap[lane]), worst[lane]);
          sum[lane] += gap[lane];
        }
      }
    }
    for (int lane = 0; lane < count; lane++)
      gaps[r][lane] = isnan(sum[lane]) ? INFINITY : worst[lane];
  }
}

/* The largest part of any entry of each rank, infinite if one is NaN; and the largest imaginary
 * one. */
VECTORISED static void measure_sizes(const lt_loop *loop, const lt_machine *main, int count,
                                     lt_per_rank sizes, lt_per_rank imaginary) {
  for (int r = 0; r <= loop->rank; r++) {
    double parts[2][LT_LANES] = {{0}};
    double sum[LT_LANES] = {0};
    for (int k = LT_PARTS * loop->starts[r]; k < LT_PARTS * loop->starts[r + 1]; k++) {
      const double *x = lt_output(main, k);
      for (int lane = 0; x && lane < count; lane++) {
        parts[k % 2][lane] = larger(fabs(x[lane]), parts[k % 2][lane]);
        sum[lane] += x[lane];
      }
    }
    for (int lane = 0; lane < count; lane++) {
      sizes[r][lane] = isfinite(sum[lane]) ? larger(parts[0][lane], parts[1][lane]) : INFINITY;
      imaginary[r][lane] = parts[1][lane];
    }
  }
}

VECTORISED static void load_events(const lt_machine *machine, const lt_table *table, int start,
                                   int count) {
  for (int k = 0; k < machine->program->input_count; k++) {
    const double *from = lt_values_at(table, machine->program->inputs[k]) + start;
    for (int word = 0; word < machine->words; word++)
      lt_copy_lanes(lt_input(machine, k) + word * machine->lanes, from + word * table->lanes,
                    count);
  }
}

/* Runs the main machine and one sample of each event, in its spare lanes if it has enough. */
static void run_with_first_sample(const lt_plan *plan, const lt_reduction *m, const lt_table *table,
                                  int start, int count, lt_per_rank errors) {
  int together = m->sampler.program == m->main.program;
  const lt_machine *sampler = together ? &m->main : &m->sampler;
  int first = together ? count : 0;
  lt_assignment lanes = {{0}, {0}};
  for (int lane = 0; lane < first + count; lane++)
    lanes.event[lane] = start + (lane < first ? lane : lane - first);
  load_events(&m->main, table, start, count);
  lt_load_samples(plan, sampler, table, &lanes, first, first + count);
  lt_execute(&m->main);
  if (!together)
    lt_execute(sampler);
  measure_gaps(m->loop, &m->main, sampler, &lanes, start, first + count, 0, errors);
  for (int r = 0; r <= m->loop->rank; r++)
    for (int lane = 0; lane < count; lane++)
      errors[r][lane] = SAFETY_OF_ONE * errors[r][first + lane];
}

/* Two samples are seldom both small by chance. */
static void add_second_sample(const lt_plan *plan, const lt_reduction *m, const lt_table *table,
                              int start, int count, lt_per_rank errors) {
  lt_assignment lanes = {{0}, {0}};
  for (int lane = 0; lane < count; lane++) {
    lanes.event[lane] = start + lane;
    lanes.sample[lane] = 1;
  }
  lt_per_rank gaps;
  lt_load_samples(plan, &m->sampler, table, &lanes, 0, count);
  lt_execute(&m->sampler);
  measure_gaps(m->loop, &m->main, &m->sampler, &lanes, start, count, 0, gaps);
  for (int r = 0; r <= m->loop->rank; r++)
    for (int lane = 0; lane < count; lane++)
      errors[r][lane] = larger(SAFETY_OF_ONE * gaps[r][lane], errors[r][lane]);
}

/* Whether an event's error is within the factor `range` of the tolerance. */
static int is_near(const lt_reduction *m, int lane, double rtol, double range, lt_per_rank sizes,
                   lt_per_rank errors) {
  double lowest = range * smaller(rtol, DEFAULT_RTOL);
  int above = 0;
  int far_above = 0;
  for (int r = 0; r <= m->loop->rank; r++) {
    above |= errors[r][lane] > lowest * sizes[r][lane];
    far_above |= range * errors[r][lane] > rtol * sizes[r][lane];
  }
  return above && !far_above;
}

/* The first round of samples replaces the errors of the chosen lanes; the second, which compares
 * all entries, can raise them. */
static void sample(const lt_plan *plan, const lt_reduction *m, const lt_table *table, int start,
                   const int *chosen, int count, int round, lt_per_rank errors) {
  const lt_machine *sampler = round ? &m->complete : &m->sampler;
  for (int at_once = sampler->lanes / PER_ROUND; count > 0; chosen += at_once, count -= at_once) {
    int events = count < at_once ? count : at_once;
    lt_assignment lanes;
    for (int k = 0; k < events * PER_ROUND; k++) {
      lanes.event[k] = start + chosen[k / PER_ROUND];
      lanes.sample[k] = 1 + round * PER_ROUND + k % PER_ROUND;
    }
    lt_per_rank gaps;
    lt_load_samples(plan, sampler, table, &lanes, 0, events * PER_ROUND);
    lt_execute(sampler);
    measure_gaps(m->loop, &m->main, sampler, &lanes, start, events * PER_ROUND, round, gaps);
    for (int r = 0; r <= m->loop->rank; r++) {
      for (int e = 0; e < events; e++) {
        double squares = 0;
        for (int k = e * PER_ROUND; k < (e + 1) * PER_ROUND; k++)
          squares += gaps[r][k] * gaps[r][k];
        double *error = &errors[r][chosen[e]];
        *error = larger(round ? *error : 0, SAFETY * sqrt(squares / PER_ROUND));
      }
    }
  }
}

void lt_reduce(const lt_plan *plan, const lt_reduction *reduction, const lt_table *table,
               const lt_header *headers, int start, int count, double rtol, lt_measures *found) {
  run_with_first_sample(plan, reduction, table, start, count, found->errors);
  measure_sizes(reduction->loop, &reduction->main, count, found->sizes, found->imaginary);
  for (int lane = 0; lane < count; lane++) {
    found->is_rough[lane] = 1;
    if (headers[start + lane].reference > 0)
      found->sizes[0][lane] = headers[start + lane].reference;
  }
  /* Before their sum is known, terms cannot tell what is near. The caller redoes those in doubt,
   * which costs no more than a round of samples. */
  int is_open = reduction->loop->is_term && headers[start].reference == 0;
  if (is_open || reduction->loop->main.length <= SHORT_PROGRAM)
    add_second_sample(plan, reduction, table, start, count, found->errors);
  if (is_open)
    return;
  for (int round = 0; round < 2; round++) {
    const double range = round ? SECOND_ROUND : FIRST_ROUND;
    int chosen[LT_LANES];
    int near = 0;
    for (int lane = 0; lane < count; lane++) {
      if (!is_near(reduction, lane, rtol, range, found->sizes, found->errors))
        continue;
      chosen[near++] = lane;
      found->is_rough[lane] = 0;
    }
    sample(plan, reduction, table, start, chosen, near, round, found->errors);
  }
}
