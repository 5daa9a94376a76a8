/* The inputs of a reduction: its scalar integrals, and noise the size of each input's error. */
#include "noise.h"
#include "scalars.h"

/* Only an estimate within these bounds is measured: below, little is to gain; above, the library
 * may repeat a mistake. */
#define WORTH_MEASURING 0x1p-48
#define MEASURABLE 1e-7
/* Two repetitions can both agree by chance, so they lower an estimate by no more than this. */
#define LARGEST_GAIN 16
/* The errors of trust.c are envelopes, and shadow.c has a safety factor of its own: use one only.
 */
#define ENVELOPE_SHARE 0.25

static void bubble(const lt_routes *routes, const lt_integral *x, int count, int place,
                   cdouble *out, cdouble *low, cdouble *noise) {
  double error;
  if (routes->library[LT_B0][LT_MASSIVE] == LT_QUAD) {
    cquad wide[LT_MAX_RANK + 1];
    error = DD_EPSILON * (1 + 0x1p-8 * lt_moments_quad((quad)x->s[0] + x->s_low[0], x->m[0],
                                                       x->m[1], count, wide));
    for (int k = 0; k < count; k++) out[k] = (cdouble)wide[k], low[k] = (cdouble)(wide[k] - out[k]);
    error += DD_EPSILON * size_of(out[0]);
  } else {
    error = DBL_EPSILON * lt_moments(x->s[0], x->m[0], x->m[1], count, out);
  }
  for (int k = 0; k < count; k++) noise[k] = error / (k + 1) * lt_direction(place + 2 * k);
  if (routes->named) {
    lt_value value;
    lt_scalar(routes, x, 0, &value);
    noise[0] += size_of(out[0] + value.series[0]) * lt_direction(place);
    out[0] = -value.series[0];
  }
}

INLINE void gather(const lt_task *task, const double *row, const double *low, lt_integral *x) {
  x->function = x->lines = task->lines;
  for (int k = 0; k < pair_count(task->lines); k++) {
    x->s[k] = row[task->invariants[k]];
    x->s_low[k] = low ? low[task->invariants[k]] : 0;
  }
  for (int j = 0; j < task->lines; j++) memcpy(x->m + j, row + task->masses[j], sizeof *x->m);
}

static void integral(const lt_routes *routes, const lt_task *task, double *row, double *low,
                     double *noise) {
  lt_integral x;
  gather(task, row, low, &x);
  cdouble *out = (cdouble *)(row + task->place), *error = (cdouble *)(noise + task->place);
  cdouble *tail = low ? (cdouble *)(low + task->place) : NULL;
  if (x.lines == 2) {
    bubble(routes, &x, task->size / 2, task->place, out, tail, error);
    return;
  }
  lt_value value;
  lt_scalar(routes, &x, 0, &value);
  double size = larger(size_of(value.series[0]), size_of(value.series[1]));
  if (!low && !routes->named) value.error = DBL_EPSILON + ENVELOPE_SHARE * value.error;
  for (int order = 0; order < 3; order++) {
    out[order] = value.series[order];
    if (tail) tail[order] = value.low[order];
    error[order] =
        value.error * (order ? size_of(out[order]) : size) * lt_direction(task->place + 2 * order);
  }
}

void lt_integrals(const lt_plan *plan, const lt_routes *routes, const lt_batch *batch,
                  const uint8_t *chosen) {
  for (ptrdiff_t i = 0; i < batch->count; i++) {
    double *row = batch->rows + i * plan->width, *noise = batch->noise + i * plan->width;
    double *low = batch->low ? batch->low + i * plan->width : NULL;
    lt_kinematic_noise(plan, row, low ? DD_EPSILON : DBL_EPSILON, batch->frames[i].slack, noise);
    lt_lock();
    for (int t = 0; t < plan->task_count; t++)
      if (!chosen || chosen[i * plan->task_count + t])
        integral(routes, plan->tasks + t, row, low, noise);
    lt_unlock();
  }
}

/* The largest change of an integral without poles, in other units and orders of its lines: once
 * from the same library and once from OneLOop, since a library can repeat its errors. */
static double measure(const lt_routes *routes, const lt_integral *x, cdouble known) {
  static const double units[] = {0.7, 0.9};
  lt_routes unjudged = *routes;
  memset(unjudged.witness, LT_NO_WITNESS, sizeof unjudged.witness);
  double worst = 0;
  for (int k = 0; k < 2; k++) {
    lt_integral y = lt_reorder(x, 3 + 2 * k);
    for (int i = 0; i < pair_count(y.lines); i++) y.s[i] *= units[k];
    for (int j = 0; j < y.lines; j++) y.m[j] *= units[k];
    if (k) memset(unjudged.library, LT_ONELOOP, sizeof unjudged.library);
    lt_value value;
    lt_scalar(&unjudged, &y, 0, &value);
    if (isinf(value.error)) return NAN;
    worst = larger(size_of(value.series[0] * pow(units[k], y.lines - 2) - known), worst);
  }
  return worst;
}

int lt_measure_noise(const lt_plan *plan, const lt_routes *routes, const double *row,
                     double *noise) {
  int changed = 0;
  lt_lock();
  for (const lt_task *task = plan->tasks; task < plan->tasks + plan->task_count; task++) {
    const cdouble *series = (const cdouble *)(row + task->place);
    cdouble *error = (cdouble *)(noise + task->place);
    double expected = size_of(*error), relative = expected / size_of(*series);
    if (task->lines < 3 || series[1] != 0 || !(relative > WORTH_MEASURING && relative < MEASURABLE))
      continue;
    lt_integral x;
    gather(task, row, NULL, &x);
    double found = measure(routes, &x, *series);
    if (!isnan(found)) *error *= larger(found / expected, 1.0 / LARGEST_GAIN), changed = 1;
  }
  lt_unlock();
  return changed;
}
