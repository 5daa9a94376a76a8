#include "estimate/perturbation.h"

#define WORDS 4
#include "math/scalar.h"

/* Directions in the complex plane. They are pseudo-random: a regular sequence could cancel. */
enum { DIRECTIONS = 512 };
static cdouble directions[DIRECTIONS];
/* Their real parts, with a mean square of 1. */
static double factors[DIRECTIONS];
/* Where in them the next sample starts. */
enum { SAMPLE_STRIDE = 61 };

/* Two for each line, and for each of up to 16 further powers and derivatives; and the factor's. */
enum { MOST_DIMENSIONS = 2 * (LT_MAX_LINES + 16) + 1 + LT_FACTOR_DIMENSION };
static real units[2 * MOST_DIMENSIONS][LT_SAMPLES];

__attribute__((constructor)) static void fill_tables(void) {
  for (int sample = 0; sample < LT_SAMPLES; sample++) {
    real up = from_vector(1.01 + 0.03 * sample);
    real down = from_vector(1 / up.word[0]);
    for (int step = 0; step < WORDS; step++)
      down = times_plus(down, times_from(up, down, from_vector(1)), down);
    units[MOST_DIMENSIONS][sample] = from_vector(1);
    for (int k = 1; k < MOST_DIMENSIONS; k++) {
      units[MOST_DIMENSIONS + k][sample] = times(units[MOST_DIMENSIONS + k - 1][sample], up);
      units[MOST_DIMENSIONS - k][sample] = times(units[MOST_DIMENSIONS - k + 1][sample], down);
    }
  }
  uint64_t state = 1;
  for (int k = 0; k < DIRECTIONS; k++) {
    state = state * 6364136223846793005u + 1442695040888963407u; /* Knuth's MMIX generator */
    directions[k] = cexp(I * (8 * atan(1)) * ldexp((double)(state >> 11), -53));
    factors[k] = sqrt(2) * creal(directions[k]);
  }
}

double lt_unit(int sample, int dimension) {
  return units[MOST_DIMENSIONS + dimension][sample].word[0];
}

double lt_unit_low(int sample, int dimension) {
  return units[MOST_DIMENSIONS + dimension][sample].word[1];
}

double lt_wide_gap(int sample, int dimension, const double *x, int x_stride, const double *y,
                   int y_stride) {
  real value, repeated;
  for (int word = 0; word < WORDS; word++) {
    value.word[word] = -x[word * x_stride];
    repeated.word[word] = y[word * y_stride];
  }
  return times_plus(repeated, units[MOST_DIMENSIONS - dimension][sample], value).word[0];
}

/* On an input's error in sample 0, of either sign and between 1/2 and 3/2 in size. Two integrals
 * with nearly the same arguments have nearly the same sample of the error, but do not round alike.
 */
INLINE double first_factor(int place) {
  double x = creal(directions[place % DIRECTIONS]);
  return x + copysign(0.5, x);
}

/* A squared scale below the spacing of the largest is lost in their sum, and alike in every sample.
 * So it is moved by that spacing, which shows whether the reduction depends on it. */
INLINE void move_lost_scales(const lt_plan *plan, const lt_table *table) {
  double spacing[LT_LANES] = {0};
  const double factor = 2 * precision_of(table->words);
  int stop = plan->chords;
  for (; plan->input_dimensions[stop] == 2; stop++)
    for (int lane = 0; lane < table->count; lane++)
      spacing[lane] = larger(factor * fabs(lt_values_at(table, stop)[lane]), spacing[lane]);
  for (int k = plan->chords; k < stop; k++) {
    const double *values = lt_values_at(table, k);
    double *errors = lt_errors_at(table, k);
    for (int lane = 0; lane < table->count; lane++) {
      int is_lost = (values[lane] != 0) & (fabs(values[lane]) < spacing[lane]);
      errors[lane] = is_lost ? spacing[lane] : errors[lane];
    }
  }
}

void lt_kinematic_errors(const lt_plan *plan, const lt_header *headers, const lt_table *table) {
  for (int k = 0; k < plan->kinematics - 1; k++) { /* the last is log(mu2), or the unit */
    double factor = precision_of(table->words);
    const double *values = lt_values_at(table, k);
    double *errors = lt_errors_at(table, k);
    for (int lane = 0; lane < table->count; lane++)
      errors[lane] = factor * values[lane];
  }
  move_lost_scales(plan, table);
  const int first_error = plan->kinematics - 1 - plan->numbers;
  for (int k = first_error - plan->numbers; k < first_error; k++) {
    const double *given = lt_values_at(table, k + plan->numbers);
    double *errors = lt_errors_at(table, k);
    for (int lane = 0; lane < table->count; lane++)
      errors[lane] += copysign(given[lane], errors[lane]);
  }
  for (int lane = 0; lane < table->count; lane++) {
    lt_errors_at(table, 0)[lane] = headers[lane].residual;
    for (int k = 4; headers[lane].mismatch > 0 && k < plan->chords; k++)
      lt_errors_at(table, k)[lane] += headers[lane].mismatch * cimag(directions[k]);
    /* Components across all chords see the invariants alone. */
    for (int k = plan->chords; headers[lane].mismatch > 0 && plan->input_dimensions[k] == 2; k++)
      lt_errors_at(table, k)[lane] += 2 * headers[lane].mismatch * lt_values_at(table, k)[lane];
  }
}

/* The event's own digits choose the draws, so that no two inputs move alike in every event. */
static unsigned first_draw(const lt_plan *plan, const lt_table *table, int event, int sample) {
  double sum = 0;
  for (int k = plan->chords; k < plan->kinematics - 1; k++)
    sum += fabs(lt_values_at(table, k)[event]);
  return (bits_of(sum) >> 24) + SAMPLE_STRIDE * sample;
}

/* The usual case, which runs on vectors: sample 0 of consecutive events, in double precision. */
VECTORISED static void load_first_samples(const lt_plan *plan, const lt_machine *machine,
                                          const lt_table *table, int event, int first, int count) {
  for (int k = 0; k < machine->program->input_count; k++) {
    int place = machine->program->inputs[k];
    const double *values = lt_values_at(table, place) + event;
    const double *errors = lt_errors_at(table, place) + event;
    double unit = lt_unit(0, plan->input_dimensions[place]);
    double factor = first_factor(place);
    double *restrict to = lt_input(machine, k) + first;
    for (int lane = 0; lane < count; lane++)
      to[lane] = (values[lane] + factor * errors[lane]) * unit;
  }
}

/* Two words are multiplied as such, since four would take longer than their reduction. */
INLINE void load_words(const lt_machine *machine, double *to, const double *from, int stride,
                       const real *unit, double move) {
  real x = {{0}};
  for (int word = 0; word < machine->words; word++)
    x.word[word] = from[word * stride];
  if (machine->words == 2) {
    double error;
    double low = x.word[0] * unit->word[1] + x.word[1] * unit->word[0];
    x.word[0] = two_prod(x.word[0], unit->word[0], &error);
    x.word[1] = error + low + move * unit->word[0];
  } else {
    x = times_plus(x, *unit, from_vector(move * unit->word[0]));
  }
  for (int word = 0; word < machine->words; word++)
    to[word * machine->lanes] = x.word[word];
}

void lt_load_samples(const lt_plan *plan, const lt_machine *machine, const lt_table *table,
                     const lt_assignment *lanes, int first, int stop) {
  if (machine->words == 1 && lanes->sample[first] == 0) {
    load_first_samples(plan, machine, table, lanes->event[first], first, stop - first);
    return;
  }
  unsigned draws[LT_LANES];
  for (int lane = first; lane < stop; lane++)
    draws[lane] = first_draw(plan, table, lanes->event[lane], lanes->sample[lane]);
  for (int k = 0; k < machine->program->input_count; k++) {
    const int place = machine->program->inputs[k];
    const int dimension = plan->input_dimensions[place];
    const double *values = lt_values_at(table, place);
    const double *errors = lt_errors_at(table, place);
    const double weight = place > plan->kinematics ? lanes->of_integrals : 1;
    double *restrict to = lt_input(machine, k);
    for (int lane = first; lane < stop; lane++) {
      int event = lanes->event[lane];
      int sample = lanes->sample[lane];
      double move =
          errors[event] * lt_magnification(lanes, lane) *
          (sample ? weight * factors[(draws[lane] + place) % DIRECTIONS] : first_factor(place));
      const real *unit = &units[MOST_DIMENSIONS + dimension][sample];
      if (machine->words == 1)
        to[lane] = (values[event] + move) * unit->word[0];
      else
        load_words(machine, to + lane, values + event, table->lanes, unit, move);
    }
  }
}

void lt_run_samples(const lt_plan *plan, const lt_machine *machine, const lt_table *table,
                    const lt_assignment *lanes, int count) {
  lt_noise noise = {{0}};
  for (int lane = 0; lane < count && lanes->is_noisy; lane++) {
    if (lt_magnification(lanes, lane) == 1)
      continue;
    unsigned draw = first_draw(plan, table, lanes->event[lane], lanes->sample[lane]);
    cdouble z = LT_MAGNIFIED * precision_of(machine->words) * directions[draw % DIRECTIONS];
    noise[0][lane] = creal(z);
    noise[1][lane] = cimag(z);
  }
  lt_load_samples(plan, machine, table, lanes, 0, count);
  lt_execute(machine, lanes->is_noisy ? noise : NULL);
}
