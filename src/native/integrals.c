/* The inputs of a reduction: its scalar integrals, and noise the size of each input's error. */
#include "bubble.h"
#include "noise.h"
#include "scalars.h"

/* Below this estimate, measuring has little to gain. */
#define WORTH_MEASURING 0x1p-48
/* The errors of trust.c are envelopes, and shadow.c has its own safety factor: use one only. */
#define ENVELOPE_SHARE 0.25

/* Where one integral of one event belongs. */
typedef struct {
  int place;
  cdouble *out, *low, *noise;
} slot;

static slot slot_of(const lt_task *task, double *row, double *low, double *noise) {
  return (slot){task->place, (cdouble *)(row + task->place),
                low ? (cdouble *)(low + task->place) : NULL, (cdouble *)(noise + task->place)};
}

INLINE void gather(const lt_task *task, const double *row, const double *low, lt_block *x) {
  int i = x->count++;
  for (int k = 0; k < pair_count(task->lines); k++) {
    x->s[k][i] = row[task->invariants[k]];
    if (x->precise) x->s_low[k][i] = low[task->invariants[k]];
  }
  for (int j = 0; j < task->lines; j++)
    x->m[j][i] = row[task->masses[j]], x->m_imag[j][i] = row[task->masses[j] + 1];
}

static void bubble(const lt_task *task, const double *row, const double *low, slot to) {
  int count = task->size / 2, s = task->invariants[0];
  cdouble m0 = CMPLX(row[task->masses[0]], row[task->masses[0] + 1]);
  cdouble m1 = CMPLX(row[task->masses[1]], row[task->masses[1] + 1]);
  double error;
  if (low) {
    cquad wide[LT_MAX_RANK + 1];
    error = DD_EPSILON * (1 + 0x1p-8 * lt_moments_quad((quad)row[s] + low[s], m0, m1, count, wide));
    for (int k = 0; k < count; k++)
      to.out[k] = (cdouble)wide[k], to.low[k] = (cdouble)(wide[k] - to.out[k]);
    error += DD_EPSILON * size_of(to.out[0]);
  } else {
    error = DBL_EPSILON * lt_moments(row[s], m0, m1, count, to.out);
  }
  for (int k = 0; k < count; k++) to.noise[k] = error / (k + 1) * lt_direction(to.place + 2 * k);
}

/* A named library's B0 replaces the first of our moments, and their distance is its noise. */
static void store_bubble(const lt_values *v, int i, slot to) {
  to.noise[0] += size_of(to.out[0] + series_of(v, 0, i)) * lt_direction(to.place);
  to.out[0] = -series_of(v, 0, i);
}

static void store_series(const lt_routes *routes, const lt_values *v, int i, slot to) {
  double size = larger(size_at(v, 0, i), size_at(v, 1, i)), error = v->error[i];
  if (!to.low && !routes->named) error = DBL_EPSILON + ENVELOPE_SHARE * error;
  for (int order = 0; order < 3; order++) {
    to.out[order] = series_of(v, order, i);
    if (to.low) to.low[order] = (cdouble)(v->wide[i][order] - to.out[order]);
    to.noise[order] =
        error * (order ? size_at(v, order, i) : size) * lt_direction(to.place + 2 * order);
  }
}

/* Computes the integrals that wait in a block, and empties it. */
static void flush(const lt_routes *routes, lt_block *x, const slot *slots) {
  if (!x->count) return;
  lt_values v;
  lt_compute(routes, x, NULL, &v);
  for (int i = 0; i < x->count; i++)
    x->lines == 2 ? store_bubble(&v, i, slots[i]) : store_series(routes, &v, i, slots[i]);
  x->count = 0;
}

void lt_integrals(const lt_plan *plan, const lt_routes *routes, const lt_batch *batch,
                  const uint8_t *chosen) {
  for (ptrdiff_t i = 0; i < batch->count; i++)
    lt_kinematic_noise(plan, batch->rows + i * plan->width, batch->low ? DD_EPSILON : DBL_EPSILON,
                       batch->frames[i].slack, batch->noise + i * plan->width);
  lt_block x;
  slot slots[LT_BLOCK];
  start_block(&x, LT_B0, is_precise(routes));
  /* One task for all events in turn, since these take the same branches in the libraries. */
  for (int t = 0; t < plan->task_count; t++) {
    const lt_task *task = plan->tasks + t;
    if (task->lines != x.lines) flush(routes, &x, slots), start_block(&x, task->lines, x.precise);
    for (ptrdiff_t i = 0; i < batch->count; i++) {
      if (chosen && !chosen[i * plan->task_count + t]) continue;
      double *row = batch->rows + i * plan->width;
      double *low = batch->low ? batch->low + i * plan->width : NULL;
      slot to = slots[x.count] = slot_of(task, row, low, batch->noise + i * plan->width);
      if (task->lines == 2) bubble(task, row, low, to);
      if (task->lines != 2 || routes->named) gather(task, row, low, &x);
      if (x.count == LT_BLOCK) flush(routes, &x, slots);
    }
  }
  flush(routes, &x, slots);
}

int lt_measure_noise(const lt_plan *plan, const lt_routes *routes, const double *row,
                     double *noise) {
  int changed = 0;
  for (const lt_task *task = plan->tasks; task < plan->tasks + plan->task_count; task++) {
    const cdouble *series = (const cdouble *)(row + task->place);
    cdouble *error = (cdouble *)(noise + task->place);
    double expected = size_of(*error), relative = expected / size_of(*series);
    if (task->lines < 3 || series[1] != 0 || !(relative > WORTH_MEASURING && relative < MEASURABLE))
      continue;
    lt_block x;
    start_block(&x, task->lines, 0);
    gather(task, row, NULL, &x);
    double found = lt_measure(routes, LT_ONELOOP, &x, 0, *series);
    if (!isnan(found)) *error *= larger(found / expected, 1.0 / LARGEST_GAIN), changed = 1;
  }
  return changed;
}
