/* The inputs of a reduction: its scalar integrals, and noise the size of each input's error. */
#include "scalars.h"

/* A fixed direction in the complex plane for each input, so that an event's error estimate does
 * not depend on its batch. They are pseudo-random: a regular sequence could cancel in the sums. */
enum { DIRECTIONS = 509 };
static cdouble directions[DIRECTIONS];

__attribute__((constructor)) static void draw_directions(void) {
  uint64_t state = 1;
  for (int k = 0; k < DIRECTIONS; k++) {
    state = state * 6364136223846793005u + 1442695040888963407u; /* Knuth's MMIX generator */
    directions[k] = cexp(I * (8 * atan(1)) * ldexp((double)(state >> 11), -53));
  }
}

static cdouble direction(int place) { return directions[place % DIRECTIONS]; }

/* Moves each number by one or two units of the precision, and the chords by their slack too. */
static void kinematic_noise(const lt_plan *plan, const double *row, double precision, double slack,
                            double *noise) {
  for (int k = 0; k < plan->kinematics; k++) {
    double x = creal(direction(k));
    noise[k] = row[k] * precision * (x + copysign(0.5, x));
  }
  for (int k = 0; slack > 0 && k < 4 * plan->lines; k++) noise[k] += slack * cimag(direction(k));
  noise[plan->kinematics - 1] = 0; /* log(mu2) */
}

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
  for (int k = 0; k < count; k++) noise[k] = error / (k + 1) * direction(place + 2 * k);
  if (routes->named) {
    lt_value value;
    lt_scalar(routes, x, 0, &value);
    noise[0] += size_of(out[0] + value.series[0]) * direction(place);
    out[0] = -value.series[0];
  }
}

static void integral(const lt_routes *routes, const lt_task *task, double *row, double *low,
                     double *noise) {
  lt_integral x = {.function = task->lines, .lines = task->lines};
  for (int k = 0; k < pair_count(x.lines); k++) {
    x.s[k] = row[task->invariants[k]];
    if (low) x.s_low[k] = low[task->invariants[k]];
  }
  for (int j = 0; j < x.lines; j++) x.m[j] = CMPLX(row[task->masses[j]], row[task->masses[j] + 1]);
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
    error[order] = value.error * (order ? size_of(out[order]) : size) * direction(task->place + 2 * order);
  }
}

void lt_integrals(const lt_plan *plan, const lt_routes *routes, const lt_batch *batch,
                  const uint8_t *chosen) {
  for (ptrdiff_t i = 0; i < batch->count; i++) {
    double *row = batch->rows + i * plan->width, *noise = batch->noise + i * plan->width;
    double *low = batch->low ? batch->low + i * plan->width : NULL;
    kinematic_noise(plan, row, low ? DD_EPSILON : DBL_EPSILON, batch->frames[i].slack, noise);
    lt_lock();
    for (int t = 0; t < plan->task_count; t++)
      if (!chosen || chosen[i * plan->task_count + t]) integral(routes, plan->tasks + t, row, low, noise);
    lt_unlock();
  }
}
