/* The inputs of a reduction: its scalar integrals, and noise the size of each input's error. */
#include "noise.h"
#include "scalars.h"

static void bubble(const lt_routes *routes, const lt_integral *x, int count, int place, cdouble *out,
                   cdouble *low, cdouble *noise) {
  double error;
  if (routes->library[LT_B0][LT_MASSIVE] == LT_QUAD) {
    cquad wide[LT_MAX_RANK + 1];
    error = DD_EPSILON * (1 + 0x1p-8 * lt_moments_quad((quad)x->s[0] + x->s_low[0], x->m[0], x->m[1],
                                                       count, wide));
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

static void integral(const lt_routes *routes, const lt_task *task, double *row, double *low,
                     double *noise) {
  lt_integral x;
  x.function = x.lines = task->lines;
  for (int k = 0; k < pair_count(x.lines); k++) {
    x.s[k] = row[task->invariants[k]];
    x.s_low[k] = low ? low[task->invariants[k]] : 0;
  }
  for (int j = 0; j < x.lines; j++) memcpy(x.m + j, row + task->masses[j], sizeof *x.m);
  cdouble *out = (cdouble *)(row + task->place), *error = (cdouble *)(noise + task->place);
  cdouble *tail = low ? (cdouble *)(low + task->place) : NULL;
  if (x.lines == 2) {
    bubble(routes, &x, task->size / 2, task->place, out, tail, error);
    return;
  }
  lt_value value;
  lt_scalar(routes, &x, 0, &value);
  double size = larger(size_of(value.series[0]), size_of(value.series[1]));
  for (int order = 0; order < 3; order++) {
    out[order] = value.series[order];
    if (tail) tail[order] = value.low[order];
    error[order] = value.error * (order ? size_of(out[order]) : size) * lt_direction(task->place + 2 * order);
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
      if (!chosen || chosen[i * plan->task_count + t]) integral(routes, plan->tasks + t, row, low, noise);
    lt_unlock();
  }
}
