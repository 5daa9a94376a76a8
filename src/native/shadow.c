#include "shadow.h"

#include <stdlib.h>

#include "noise.h"

/* One shadow is one sample of the error, and can be small by chance. So an event whose estimate is
 * above this share of the tolerance gets more samples. docs/accuracy.md gives the measured ratio of
 * true error to estimate. */
#define CLOSER_LOOK 1e-3
#define CLOSEST_LOOK 1e-2          /* and as many again */
enum { SAMPLES = LT_SAMPLES / 2 }; /* in a round; they fill a narrow machine */
/* The estimate over one sample, and over the root mean square of several. */
#define SAFETY_OF_ONE 6.0
#define SAFETY 4.0
/* Without a tolerance, the default one decides what deserves a closer look. */
#define DEFAULT_RTOL 1e-8
/* Lifts one integral's noise far above rounding errors. The programs are linear in it. */
#define MAGNIFY 0x1p70

/* What each lane of the shadow computes: its lane in the main machine, and which sample. */
typedef struct {
  int against[LT_WIDE], sample[LT_WIDE];
} assignment;

/* The largest difference of each rank between the shadow and the main machine; without one, among
 * the shadow's own lanes. */
static void measure_gaps(const lt_plan *plan, const lt_machine *main, const lt_machine *shadow,
                         const assignment *lanes, per_rank gaps) {
  int n = shadow->lanes, rescaled = main && !shadow->precise;
  for (int probe = 0, r = 0; r <= plan->rank; r++) {
    double worst[LT_WIDE] = {0}, poison[LT_WIDE] = {0};
    for (; PARTS * probe < plan->shadow.output_count && plan->probes[probe] < plan->starts[r + 1];
         probe++) {
      int entry = plan->probes[probe];
      double unit[LT_WIDE];
      for (int k = 0; k < n; k++)
        unit[k] = rescaled ? lt_unit(lanes->sample[k], -plan->powers[entry]) : 1;
      for (int part = 0; part < PARTS; part++) {
        const double *y =
            lt_output(shadow, PARTS * (shadow->program == &plan->main ? entry : probe) + part);
        const double *x = main ? lt_output(main, PARTS * entry + part) : y;
        for (int k = 0; y && k < n; k++) {
          double gap = y[k] * unit[k] - x[lanes->against[k]];
          if (shadow->precise) gap += y[n + k] - x[n + lanes->against[k]];
          worst[k] = larger(fabs(gap), worst[k]), poison[k] += gap;
        }
      }
    }
    for (int k = 0; k < n; k++) gaps[r][k] = isnan(poison[k]) ? INFINITY : worst[k];
  }
}

/* Loads the lanes from `first` to `stop` of a machine, for the events from `start` on. */
static void load_samples(const lt_plan *plan, lt_machine *machine, double *moved,
                         const lt_batch *batch, ptrdiff_t start, const assignment *lanes, int first,
                         int stop) {
  for (int k = first; k < stop; k++) {
    ptrdiff_t offset = (start + lanes->against[k]) * plan->width;
    const double *row = batch->rows + offset;
    lt_draw_noise(plan, row, batch->noise + offset, lanes->sample[k], moved);
    if (batch->low) {
      lt_load(machine, k, row, batch->low + offset, moved);
      continue;
    }
    for (int i = 0; i < plan->width; i++)
      moved[i] = (row[i] + moved[i]) * lt_unit(lanes->sample[k], plan->dimensions[i]);
    lt_load(machine, k, moved, NULL, NULL);
  }
}

/* Runs the first `count` lanes of the shadow. */
static void run_samples(const lt_plan *plan, lt_machines *m, const lt_batch *batch, ptrdiff_t start,
                        const assignment *lanes, int count, per_rank gaps) {
  load_samples(plan, &m->shadow, m->scratch, batch, start, lanes, 0, count);
  lt_execute(&m->shadow);
  measure_gaps(plan, &m->main, &m->shadow, lanes, gaps);
}

/* The largest part of any entry of each rank; infinite if one is NaN. */
static void measure_sizes(const lt_plan *plan, const lt_machine *main, per_rank sizes) {
  for (int r = 0; r <= plan->rank; r++) {
    double size[LT_WIDE] = {0}, poison[LT_WIDE] = {0};
    for (int k = PARTS * plan->starts[r]; k < PARTS * plan->starts[r + 1]; k++) {
      const double *x = lt_output(main, k);
      for (int lane = 0; x && lane < main->lanes; lane++)
        size[lane] = larger(fabs(x[lane]), size[lane]), poison[lane] += x[lane];
    }
    for (int lane = 0; lane < main->lanes; lane++)
      sizes[r][lane] = isfinite(poison[lane]) ? size[lane] : INFINITY;
  }
}

/* Runs the main machine and one sample of each event, in its spare lanes if it has enough. */
static void run_with_first_sample(const lt_plan *plan, lt_machines *m, const lt_batch *batch,
                                  ptrdiff_t start, int count, per_rank errors) {
  int together = m->shadow.program == m->main.program && 2 * count <= m->main.lanes;
  int first = together ? count : 0;
  assignment lanes = {{0}, {0}};
  for (int lane = 0; lane < count; lane++) {
    ptrdiff_t offset = (start + lane) * plan->width;
    lt_load(&m->main, lane, batch->rows + offset, batch->low ? batch->low + offset : NULL, NULL);
    lanes.against[first + lane] = lane;
  }
  lt_machine *sampler = together ? &m->main : &m->shadow;
  load_samples(plan, sampler, m->scratch, batch, start, &lanes, first, first + count);
  lt_execute(&m->main);
  if (!together) lt_execute(sampler);
  measure_gaps(plan, &m->main, sampler, &lanes, errors);
  for (int r = 0; r <= plan->rank; r++)
    for (int lane = 0; lane < count; lane++)
      errors[r][lane] = SAFETY_OF_ONE * errors[r][first + lane];
}

/* Whether an event's error is within the factor `range` of the tolerance. */
static int is_near(const lt_plan *plan, int lane, double rtol, double range, per_rank sizes,
                   per_rank errors) {
  int above = 0, far_above = 0;
  for (int r = 0; r <= plan->rank; r++) {
    above |= errors[r][lane] > range * smaller(rtol, DEFAULT_RTOL) * sizes[r][lane];
    far_above |= range * errors[r][lane] > rtol * sizes[r][lane];
  }
  return above && !far_above;
}

/* The first round of samples replaces the errors of the chosen lanes; the second can raise them. */
static void sample(const lt_plan *plan, lt_machines *m, const lt_batch *batch, ptrdiff_t start,
                   const int *chosen, int count, int round, per_rank errors) {
  for (int at_once = m->shadow.lanes / SAMPLES; count > 0; chosen += at_once, count -= at_once) {
    int events = count < at_once ? count : at_once;
    assignment lanes = {{0}, {0}};
    for (int k = 0; k < events * SAMPLES; k++)
      lanes.against[k] = chosen[k / SAMPLES], lanes.sample[k] = 1 + round * SAMPLES + k % SAMPLES;
    per_rank gaps;
    run_samples(plan, m, batch, start, &lanes, events * SAMPLES, gaps);
    for (int r = 0; r <= plan->rank; r++)
      for (int e = 0; e < events; e++) {
        double squares = 0, *error = &errors[r][chosen[e]];
        for (int k = e * SAMPLES; k < (e + 1) * SAMPLES; k++) squares += gaps[r][k] * gaps[r][k];
        *error = larger(round ? *error : 0, SAFETY * sqrt(squares / SAMPLES));
      }
  }
}

void lt_run_and_estimate(const lt_plan *plan, lt_machines *m, const lt_batch *batch,
                         ptrdiff_t start, int count, double rtol, per_rank sizes, per_rank errors) {
  run_with_first_sample(plan, m, batch, start, count, errors);
  measure_sizes(plan, &m->main, sizes);
  for (int round = 0; round < 2; round++) {
    int chosen[LT_WIDE], near = 0;
    for (int lane = 0; lane < count; lane++)
      if (is_near(plan, lane, rtol, round ? CLOSEST_LOOK : CLOSER_LOOK, sizes, errors))
        chosen[near++] = lane;
    sample(plan, m, batch, start, chosen, near, round, errors);
  }
}

int lt_blame(const lt_plan *plan, const lt_batch *batch, const double *sizes, double *blame) {
  lt_machine shadow;
  double *noise = calloc(plan->width, sizeof *noise);
  int failed = lt_open(&shadow, &plan->shadow, LT_WIDE, 0) || !noise;
  const int at_once = LT_WIDE - 1; /* the last lane runs without noise */
  assignment last;
  for (int lane = 0; lane < LT_WIDE; lane++) last.against[lane] = at_once;
  for (ptrdiff_t i = 0; i < batch->count && !failed; i++) {
    const double *row = batch->rows + i * plan->width, *all = batch->noise + i * plan->width;
    for (int start = 0; start < plan->task_count; start += at_once) {
      int lanes = plan->task_count - start < at_once ? plan->task_count - start : at_once;
      for (int lane = 0; lane < lanes; lane++) {
        const lt_task *task = plan->tasks + start + lane;
        for (int k = task->place; k < task->place + task->size; k++) noise[k] = MAGNIFY * all[k];
        lt_load(&shadow, lane, row, NULL, noise);
        memset(noise + task->place, 0, task->size * sizeof *noise);
      }
      lt_load(&shadow, at_once, row, NULL, NULL);
      lt_execute(&shadow);
      per_rank gaps;
      measure_gaps(plan, NULL, &shadow, &last, gaps);
      for (int lane = 0; lane < lanes; lane++) {
        double worst = 0;
        for (int r = 0; r <= plan->rank; r++)
          worst = larger(SAFETY / MAGNIFY * gaps[r][lane] / sizes[i * (plan->rank + 1) + r], worst);
        blame[i * plan->task_count + start + lane] = worst;
      }
    }
  }
  lt_close(&shadow);
  free(noise);
  return -failed;
}
