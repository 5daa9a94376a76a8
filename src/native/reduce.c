/* Runs a plan over a batch, and stores each event's result and error. */
#include <stdlib.h>

#include "noise.h"
#include "shadow.h"

/* The result is rounded to double precision, whatever came before. */
#define ERROR_FLOOR (2 * DBL_EPSILON)
/* Rows and noise of this many events stay in the level-2 cache beside the registers. */
enum { BLOCK = 16 };

/* Writes one event in the user's units. Returns non-zero if it misses rtol. */
static int store(const lt_plan *plan, const lt_machine *main, int lane, const lt_frame *frame,
                 per_rank sizes, per_rank errors, const lt_target *target, ptrdiff_t event,
                 double rtol) {
  ptrdiff_t entries = plan->starts[plan->rank + 1];
  int missed = 0;
  for (int r = 0; r <= plan->rank; r++) {
    double size = sizes[r][lane], gap = errors[r][lane];
    double error = gap == 0 ? ERROR_FLOOR : ERROR_FLOOR + gap / size;
    if (isinf(frame->slack)) error = INFINITY;
    for (int entry = plan->starts[r]; entry < plan->starts[r + 1]; entry++) {
      double unit = power_of_two(frame->exponent * plan->powers[entry]);
      if (size != 0 && !(size * unit >= DBL_MIN && size * unit <= DBL_MAX)) error = INFINITY;
      for (int part = 0; part < PARTS; part++) {
        /* Exact zeros are not written, so absent poles take no memory. */
        const double *x = lt_output(main, PARTS * entry + part);
        if (x)
          target->series[2 * ((part / 2 * target->events + event) * entries + entry) + part % 2] =
              x[lane] * unit;
      }
    }
    target->error[event * (plan->rank + 1) + r] = error;
    missed |= !(error <= rtol);
  }
  return missed;
}

static int open_both(lt_machines *m, const lt_plan *plan, ptrdiff_t count, int precise) {
  /* The main program gives the same numbers, and for a few events it is already in the cache. */
  const lt_program *shadow = count <= LT_NARROW && !precise ? &plan->main : &plan->shadow;
  m->scratch = malloc(plan->width * sizeof *m->scratch);
  return lt_open(&m->main, &plan->main, count, precise) |
         lt_open(&m->shadow, shadow, count, precise) | !m->scratch;
}

static void close_both(lt_machines *m) {
  lt_close(&m->main), lt_close(&m->shadow), free(m->scratch);
}

static ptrdiff_t reduce(const lt_plan *plan, lt_machines *m, const lt_batch *batch,
                        const lt_target *target, const int64_t *index, ptrdiff_t first, double rtol,
                        double *sizes_out) {
  ptrdiff_t missed = 0;
  for (ptrdiff_t start = 0; start < batch->count; start += m->main.lanes) {
    int lanes = batch->count - start < m->main.lanes ? batch->count - start : m->main.lanes;
    per_rank sizes, errors;
    lt_run_and_estimate(plan, m, batch, start, lanes, rtol, sizes, errors);
    for (int lane = 0; lane < lanes; lane++) {
      ptrdiff_t i = start + lane;
      missed += store(plan, &m->main, lane, batch->frames + i, sizes, errors, target,
                      index ? index[i] : first + i, rtol);
      for (int r = 0; sizes_out && r <= plan->rank; r++)
        sizes_out[i * (plan->rank + 1) + r] = sizes[r][lane];
    }
  }
  return missed;
}

ptrdiff_t lt_reduce(const lt_plan *plan, const lt_batch *batch, const lt_target *target,
                    const int64_t *index, ptrdiff_t first, double rtol, double *sizes) {
  lt_machines m;
  ptrdiff_t missed = -1;
  if (!open_both(&m, plan, batch->count, batch->low != NULL))
    missed = reduce(plan, &m, batch, target, index, first, rtol, sizes);
  close_both(&m);
  return missed;
}

static int misses(const lt_plan *plan, const lt_target *target, ptrdiff_t event, double rtol) {
  int missed = 0;
  for (int r = 0; r <= plan->rank; r++)
    missed |= !(target->error[event * (plan->rank + 1) + r] <= rtol);
  return missed;
}

ptrdiff_t lt_evaluate(const lt_plan *plan, const lt_routes *routes, const double *rows,
                      const lt_frame *frames, ptrdiff_t count, const lt_target *target,
                      const int64_t *index, ptrdiff_t first, double rtol) {
  lt_machines m;
  size_t width = plan->width, block = BLOCK * width;
  double *work = malloc(4 * block * sizeof *work);
  ptrdiff_t missed = open_both(&m, plan, count, 0) || !work ? -1 : 0;
  /* Events that miss rtol by their integrals' expected errors wait here with measured ones. */
  lt_frame waiting_frames[BLOCK];
  int64_t waiting_index[BLOCK];
  lt_batch waiting = {0, waiting_frames, work + 2 * block, NULL, work + 3 * block};
  for (ptrdiff_t start = 0; start < count && missed >= 0; start += BLOCK) {
    lt_batch batch = {count - start < BLOCK ? count - start : BLOCK, frames + start, work, NULL,
                      work + block};
    for (ptrdiff_t i = 0; i < batch.count; i++)
      memcpy(work + i * width, rows + (start + i) * plan->kinematics,
             plan->kinematics * sizeof *rows);
    lt_integrals(plan, routes, &batch, NULL);
    ptrdiff_t found =
        reduce(plan, &m, &batch, target, index ? index + start : NULL, first + start, rtol, NULL);
    missed += found;
    for (ptrdiff_t i = 0; i < batch.count && found && !routes->named; i++) {
      int64_t event = index ? index[start + i] : first + start + i;
      double *row = batch.rows + i * width, *noise = batch.noise + i * width;
      if (!misses(plan, target, event, rtol) || !lt_measure_noise(plan, routes, row, noise))
        continue;
      memcpy(waiting.rows + waiting.count * width, row, width * sizeof *row);
      memcpy(waiting.noise + waiting.count * width, noise, width * sizeof *row);
      waiting_frames[waiting.count] = batch.frames[i], waiting_index[waiting.count] = event;
      if (++waiting.count < BLOCK) continue;
      missed += reduce(plan, &m, &waiting, target, waiting_index, 0, rtol, NULL) - BLOCK;
      waiting.count = 0;
    }
  }
  if (waiting.count)
    missed += reduce(plan, &m, &waiting, target, waiting_index, 0, rtol, NULL) - waiting.count;
  close_both(&m);
  free(work);
  return missed;
}
