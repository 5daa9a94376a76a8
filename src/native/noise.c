/* The noise by which a shadow's inputs are moved. */
#include "noise.h"

/* A fixed direction in the complex plane for each input, so that an event's error estimate does
 * not depend on its batch. They are pseudo-random: a regular sequence could cancel in the sums. */
cdouble lt_directions[LT_DIRECTIONS];
/* Where in them the next sample starts. */
enum { SAMPLE_STRIDE = 61 };

double lt_units[LT_SAMPLES][2 * LT_MOST_DIMENSIONS];

__attribute__((constructor)) static void choose_units(void) {
  for (int sample = 0; sample < LT_SAMPLES; sample++)
    for (int k = 0; k < 2 * LT_MOST_DIMENSIONS; k++)
      lt_units[sample][k] = pow(1.01 + 0.03 * sample, k - LT_MOST_DIMENSIONS);
}

__attribute__((constructor)) static void draw_directions(void) {
  uint64_t state = 1;
  for (int k = 0; k < LT_DIRECTIONS; k++) {
    state = state * 6364136223846793005u + 1442695040888963407u; /* Knuth's MMIX generator */
    lt_directions[k] = cexp(I * (8 * atan(1)) * ldexp((double)(state >> 11), -53));
  }
}

void lt_kinematic_noise(const lt_plan *plan, const double *row, double precision, double slack,
                        double *noise) {
  for (int k = 0; k < plan->kinematics; k++) {
    double x = creal(lt_direction(k));
    noise[k] = row[k] * precision * (x + copysign(0.5, x));
  }
  for (int k = 0; slack > 0 && k < 4 * plan->lines; k++) noise[k] += slack * cimag(lt_direction(k));
  noise[plan->kinematics - 1] = 0; /* log(mu2) */
}

void lt_draw_noise(const lt_plan *plan, const double *row, const double *noise, int sample,
                   double *out) {
  if (sample == 0) {
    memcpy(out, noise, plan->width * sizeof *out);
    return;
  }
  /* The event's own digits choose the draws, so that no two inputs move alike in every event. */
  double sum = 0;
  for (int k = 0; k < plan->kinematics - 1; k++) sum += fabs(row[k]);
  uint64_t digits;
  memcpy(&digits, &sum, sizeof digits);
  unsigned first = (digits >> 24) + SAMPLE_STRIDE * sample;
  for (int k = 0; k < plan->width; k++)
    out[k] = noise[k] * sqrt(2) * creal(lt_direction(first + k));
}
