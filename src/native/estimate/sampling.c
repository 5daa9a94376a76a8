#include "estimate/sampling.h"

#include "estimate/measures.h"
#include "estimate/perturbation.h"

/* One sample of the error can be small by chance. So an event whose estimate is above these shares
 * of the tolerance gets a round of further samples. docs/accuracy.md counts the errors that the
 * estimate understates. */
#define FIRST_ROUND 1e-3
#define SECOND_ROUND 3e-2
enum { PER_ROUND = LT_SAMPLES / 2 };
/* The estimate over one sample, and over the root mean square of several. */
#define SAFETY_OF_ONE 6.0
#define SAFETY 4.0
/* The error of a scalar integral is itself one sample, which a round cannot average. With this
 * factor it has the margin that it has in A0 to D0. Loops with noisy samples give it more, since
 * one integral often makes their whole error. */
#define OF_INTEGRALS 2
#define OF_FEW_INTEGRALS 8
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
                                  int start, int count, lt_measures *found) {
  int together = m->sampler.program == m->main.program;
  const lt_machine *sampler = together ? &m->main : &m->sampler;
  int first = together ? count : 0;
  lt_assignment lanes = {0};
  for (int lane = 0; lane < first + count; lane++)
    lanes.event[lane] = start + (lane < first ? lane : lane - first);
  load_events(&m->main, table, start, count);
  lt_load_samples(plan, sampler, table, &lanes, first, first + count);
  lt_execute(&m->main, NULL);
  if (!together)
    lt_execute(sampler, NULL);
  measure_sizes(m->loop, &m->main, count, found);
  lt_per_rank gaps;
  measure_gaps(m->loop, &m->main, sampler, &lanes, start, first + count, 0, found, gaps);
  for (int r = 0; r <= m->loop->rank; r++)
    for (int lane = 0; lane < count; lane++)
      found->errors[r][lane] = SAFETY_OF_ONE * gaps[r][first + lane];
}

/* Two samples are seldom both small by chance. */
static void add_second_sample(const lt_plan *plan, const lt_reduction *m, const lt_table *table,
                              int start, int count, lt_measures *found) {
  lt_assignment lanes = {.is_noisy = m->loop->is_noisy, .of_integrals = 1};
  for (int lane = 0; lane < count; lane++) {
    lanes.event[lane] = start + lane;
    lanes.sample[lane] = 1;
  }
  lt_per_rank gaps;
  lt_run_samples(plan, &m->sampler, table, &lanes, count);
  measure_gaps(m->loop, &m->main, &m->sampler, &lanes, start, count, 0, found, gaps);
  for (int r = 0; r <= m->loop->rank; r++)
    for (int lane = 0; lane < count; lane++)
      found->errors[r][lane] = larger(SAFETY_OF_ONE * gaps[r][lane], found->errors[r][lane]);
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
                   const int *chosen, int count, int round, lt_measures *found) {
  const lt_machine *sampler = round ? &m->complete : &m->sampler;
  for (int at_once = sampler->lanes / PER_ROUND; count > 0; chosen += at_once, count -= at_once) {
    int events = count < at_once ? count : at_once;
    lt_assignment lanes = {.is_noisy = m->loop->is_noisy};
    lanes.of_integrals = lanes.is_noisy ? OF_FEW_INTEGRALS : OF_INTEGRALS;
    for (int k = 0; k < events * PER_ROUND; k++) {
      lanes.event[k] = start + chosen[k / PER_ROUND];
      lanes.sample[k] = 1 + round * PER_ROUND + k % PER_ROUND;
    }
    lt_per_rank gaps;
    lt_run_samples(plan, sampler, table, &lanes, events * PER_ROUND);
    measure_gaps(m->loop, &m->main, sampler, &lanes, start, events * PER_ROUND, round, found, gaps);
    for (int r = 0; r <= m->loop->rank; r++) {
      for (int e = 0; e < events; e++) {
        double squares = 0;
        for (int k = e * PER_ROUND; k < (e + 1) * PER_ROUND; k++)
          squares += gaps[r][k] * gaps[r][k];
        double *error = &found->errors[r][chosen[e]];
        *error = larger(round ? *error : 0, SAFETY * sqrt(squares / PER_ROUND));
      }
    }
  }
}

void lt_reduce(const lt_plan *plan, const lt_reduction *reduction, const lt_table *table,
               const lt_header *headers, int start, int count, double rtol, lt_measures *found) {
  found->headers = headers + start;
  run_with_first_sample(plan, reduction, table, start, count, found);
  for (int lane = 0; lane < count; lane++) {
    found->is_rough[lane] = 1;
    if (headers[start + lane].reference > 0)
      found->sizes[0][lane] = headers[start + lane].reference;
  }
  /* Before their sum is known, terms cannot tell what is near. The caller redoes those in doubt,
   * which costs no more than a round of samples. */
  int is_open = reduction->loop->is_term && headers[start].reference == 0;
  if (is_open || reduction->loop->is_noisy)
    add_second_sample(plan, reduction, table, start, count, found);
  if (is_open)
    return;
  for (int round = 0; round < 2; round++) {
    const double range = round ? SECOND_ROUND : FIRST_ROUND;
    int chosen[LT_LANES] = {0};
    int near = 0;
    for (int lane = 0; lane < count; lane++) {
      if (!is_near(reduction, lane, rtol, range, found->sizes, found->errors))
        continue;
      chosen[near++] = lane;
      found->is_rough[lane] = 0;
    }
    sample(plan, reduction, table, start, chosen, near, round, found);
  }
}
