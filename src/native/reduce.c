/* Runs a plan's two programs over a batch. The main one gives the result. The shadow repeats a
 * few entries from inputs moved by their errors; the difference is the error estimate.
 */
#include <stdlib.h>

#include "noise.h"
#include "runner.h"

/* One shadow is one sample of the error, and can be small by chance. So an event whose estimate is
 * above this share of the tolerance gets more samples. docs/accuracy.md gives the measured ratio of
 * true error to estimate. */
#define CLOSER_LOOK 1e-3
enum { SAMPLES = LT_NARROW };
/* The estimate over one sample, and over the root mean square of several. */
#define SAFETY_OF_ONE 6.0
#define SAFETY 3.0
/* Without a tolerance, the default one decides what deserves a closer look. */
#define DEFAULT_RTOL 1e-8
/* The result is rounded to double precision, whatever came before. */
#define ERROR_FLOOR (2 * DBL_EPSILON)
/* Lifts one integral's noise far above rounding errors. The programs are linear in it. */
#define MAGNIFY 0x1p70
/* Rows and noise of this many events stay in the level-2 cache beside the registers. */
enum { BLOCK = 16, PARTS = 6 };

typedef double per_rank[LT_MAX_RANK + 1][LT_WIDE];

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

/* The largest difference of each rank between each lane of the shadow and lane `against` of the
 * main machine; the same lane if that is NULL. Without a main machine, of the shadow itself. */
static void measure_gaps(const lt_plan *plan, const lt_machine *main, const lt_machine *shadow,
                         const int *against, per_rank gaps) {
  int lanes = shadow->lanes;
  for (int k = 0, r = 0; r <= plan->rank; r++) {
    double worst[LT_WIDE] = {0}, poison[LT_WIDE] = {0}, picked[2 * LT_WIDE];
    for (; k < shadow->program->output_count && plan->probes[k / PARTS] < plan->starts[r + 1]; k++) {
      const double *y = lt_output(shadow, k), *x = y;
      if (!y) continue;
      if (main) x = lt_output(main, PARTS * plan->probes[k / PARTS] + k % PARTS);
      for (int j = 0; against && j < shadow->stride; j++) picked[j] = x[against[j & (lanes - 1)] + (j & lanes)];
      if (against) x = picked;
      for (int lane = 0; lane < lanes; lane++) {
        double gap = y[lane] - x[lane];
        if (shadow->precise) gap += y[lanes + lane] - x[lanes + lane];
        worst[lane] = larger(fabs(gap), worst[lane]), poison[lane] += gap;
      }
    }
    for (int lane = 0; lane < lanes; lane++) gaps[r][lane] = isnan(poison[lane]) ? INFINITY : worst[lane];
  }
}

typedef struct {
  lt_machine main, shadow;
  double *noise; /* room for one row */
} machines;

/* Whether more samples could change the verdict on an event. */
static int needs_closer_look(const lt_plan *plan, int lane, double rtol, per_rank sizes, per_rank errors) {
  int near = 0, beyond = 0;
  for (int r = 0; r <= plan->rank; r++) {
    near |= errors[r][lane] > CLOSER_LOOK * smaller(rtol, DEFAULT_RTOL) * sizes[r][lane];
    beyond |= CLOSER_LOOK * errors[r][lane] > rtol * sizes[r][lane];
  }
  return near && !beyond;
}

/* The absolute errors of the `count` events from `start` on, once both machines have run. */
static void estimate(const lt_plan *plan, machines *m, const lt_batch *batch, ptrdiff_t start, int count,
                     double rtol, per_rank sizes, per_rank errors) {
  int chosen[LT_WIDE], waiting = 0, at_once = m->shadow.lanes / SAMPLES;
  measure_gaps(plan, &m->main, &m->shadow, NULL, errors);
  for (int lane = 0; lane < count; lane++) {
    for (int r = 0; r <= plan->rank; r++) errors[r][lane] *= SAFETY_OF_ONE;
    if (needs_closer_look(plan, lane, rtol, sizes, errors)) chosen[waiting++] = lane;
  }
  for (const int *next = chosen; waiting > 0; next += at_once, waiting -= at_once) {
    int events = waiting < at_once ? waiting : at_once, against[LT_WIDE] = {0};
    for (int k = 0; k < events * SAMPLES; k++) {
      ptrdiff_t offset = (start + (against[k] = next[k / SAMPLES])) * plan->width;
      lt_redraw_noise(plan, batch->noise + offset, 1 + k % SAMPLES, m->noise);
      lt_load(&m->shadow, k, batch->rows + offset, batch->low ? batch->low + offset : NULL, m->noise);
    }
    lt_execute(&m->shadow);
    per_rank gaps;
    measure_gaps(plan, &m->main, &m->shadow, against, gaps);
    for (int r = 0; r <= plan->rank; r++)
      for (int e = 0; e < events; e++) {
        double squares = 0;
        for (int k = e * SAMPLES; k < (e + 1) * SAMPLES; k++) squares += gaps[r][k] * gaps[r][k];
        errors[r][next[e]] = SAFETY * sqrt(squares / SAMPLES);
      }
  }
}

/* Writes one event in the user's units. Returns non-zero if it misses rtol. */
static int store(const lt_plan *plan, const lt_machine *main, int lane, const lt_frame *frame,
                 per_rank sizes, per_rank gaps, const lt_target *target, ptrdiff_t event, double rtol) {
  ptrdiff_t entries = plan->starts[plan->rank + 1];
  int missed = 0;
  for (int r = 0; r <= plan->rank; r++) {
    double size = sizes[r][lane], gap = gaps[r][lane];
    double error = gap == 0 ? ERROR_FLOOR : ERROR_FLOOR + gap / size;
    if (isinf(frame->slack)) error = INFINITY;
    for (int entry = plan->starts[r]; entry < plan->starts[r + 1]; entry++) {
      double unit = power_of_two(frame->exponent * plan->powers[entry]);
      if (size != 0 && !(size * unit >= DBL_MIN && size * unit <= DBL_MAX)) error = INFINITY;
      for (int part = 0; part < PARTS; part++) {
        /* Exact zeros are not written, so absent poles take no memory. */
        const double *x = lt_output(main, PARTS * entry + part);
        if (x) target->series[2 * ((part / 2 * target->events + event) * entries + entry) + part % 2] = x[lane] * unit;
      }
    }
    target->error[event * (plan->rank + 1) + r] = error;
    missed |= !(error <= rtol);
  }
  return missed;
}

static int open_both(machines *m, const lt_plan *plan, ptrdiff_t count, int precise) {
  m->noise = malloc(plan->width * sizeof *m->noise);
  return lt_open(&m->main, &plan->main, count, precise) |
         lt_open(&m->shadow, &plan->shadow, count, precise) | !m->noise;
}

static void close_both(machines *m) { lt_close(&m->main), lt_close(&m->shadow), free(m->noise); }

static ptrdiff_t reduce(const lt_plan *plan, machines *m, const lt_batch *batch, const lt_target *target,
                        const int64_t *index, ptrdiff_t first, double rtol, double *sizes_out) {
  ptrdiff_t missed = 0;
  for (ptrdiff_t start = 0; start < batch->count; start += m->main.lanes) {
    int lanes = batch->count - start < m->main.lanes ? batch->count - start : m->main.lanes;
    for (int lane = 0; lane < lanes; lane++) {
      ptrdiff_t offset = (start + lane) * plan->width;
      const double *low = batch->low ? batch->low + offset : NULL;
      lt_load(&m->main, lane, batch->rows + offset, low, NULL);
      lt_load(&m->shadow, lane, batch->rows + offset, low, batch->noise + offset);
    }
    lt_execute(&m->shadow);
    lt_execute(&m->main);
    per_rank sizes, gaps;
    measure_sizes(plan, &m->main, sizes);
    estimate(plan, m, batch, start, lanes, rtol, sizes, gaps);
    for (int lane = 0; lane < lanes; lane++) {
      ptrdiff_t i = start + lane;
      missed += store(plan, &m->main, lane, batch->frames + i, sizes, gaps, target,
                      index ? index[i] : first + i, rtol);
      for (int r = 0; sizes_out && r <= plan->rank; r++) sizes_out[i * (plan->rank + 1) + r] = sizes[r][lane];
    }
  }
  return missed;
}

ptrdiff_t lt_reduce(const lt_plan *plan, const lt_batch *batch, const lt_target *target,
                    const int64_t *index, ptrdiff_t first, double rtol, double *sizes) {
  machines m;
  ptrdiff_t missed = -1;
  if (!open_both(&m, plan, batch->count, batch->low != NULL))
    missed = reduce(plan, &m, batch, target, index, first, rtol, sizes);
  close_both(&m);
  return missed;
}

static int misses(const lt_plan *plan, const lt_target *target, ptrdiff_t event, double rtol) {
  int missed = 0;
  for (int r = 0; r <= plan->rank; r++) missed |= !(target->error[event * (plan->rank + 1) + r] <= rtol);
  return missed;
}

ptrdiff_t lt_evaluate(const lt_plan *plan, const lt_routes *routes, const double *rows,
                      const lt_frame *frames, ptrdiff_t count, const lt_target *target,
                      const int64_t *index, ptrdiff_t first, double rtol) {
  machines m;
  size_t width = plan->width, block = BLOCK * width;
  double *work = malloc(4 * block * sizeof *work);
  ptrdiff_t missed = open_both(&m, plan, count, 0) || !work ? -1 : 0;
  /* Events that miss rtol by the expected errors of their integrals wait here with measured ones. */
  lt_frame waiting_frames[BLOCK];
  int64_t waiting_index[BLOCK];
  lt_batch waiting = {0, waiting_frames, work + 2 * block, NULL, work + 3 * block};
  for (ptrdiff_t start = 0; start < count && missed >= 0; start += BLOCK) {
    lt_batch batch = {count - start < BLOCK ? count - start : BLOCK, frames + start, work, NULL, work + block};
    for (ptrdiff_t i = 0; i < batch.count; i++)
      memcpy(work + i * width, rows + (start + i) * plan->kinematics, plan->kinematics * sizeof *rows);
    lt_integrals(plan, routes, &batch, NULL);
    ptrdiff_t found = reduce(plan, &m, &batch, target, index ? index + start : NULL, first + start, rtol, NULL);
    missed += found;
    for (ptrdiff_t i = 0; i < batch.count && found && !routes->named; i++) {
      int64_t event = index ? index[start + i] : first + start + i;
      double *row = batch.rows + i * width, *noise = batch.noise + i * width;
      if (!misses(plan, target, event, rtol) || !lt_measure_noise(plan, routes, row, noise)) continue;
      memcpy(waiting.rows + waiting.count * width, row, width * sizeof *row);
      memcpy(waiting.noise + waiting.count * width, noise, width * sizeof *row);
      waiting_frames[waiting.count] = batch.frames[i], waiting_index[waiting.count] = event;
      if (++waiting.count < BLOCK) continue;
      missed += reduce(plan, &m, &waiting, target, waiting_index, 0, rtol, NULL) - BLOCK;
      waiting.count = 0;
    }
  }
  if (waiting.count) missed += reduce(plan, &m, &waiting, target, waiting_index, 0, rtol, NULL) - waiting.count;
  close_both(&m);
  free(work);
  return missed;
}

int lt_blame(const lt_plan *plan, const lt_batch *batch, const double *sizes, double *blame) {
  lt_machine shadow;
  double *noise = calloc(plan->width, sizeof *noise);
  int failed = lt_open(&shadow, &plan->shadow, LT_WIDE, 0) || !noise;
  const int at_once = LT_WIDE - 1; /* the last lane runs without noise */
  int against[LT_WIDE];
  for (int lane = 0; lane < LT_WIDE; lane++) against[lane] = at_once;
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
      measure_gaps(plan, NULL, &shadow, against, gaps);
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
