/* Loops that are terms of sums: each is contracted with its numerators, and the sums say which
 * need more digits. */
#include <stdlib.h>

#include "kinematics/kinematics.h"
#include "ladder/ladder.h"

#define WORDS 5 /* one more than the terms have, so that their sum loses nothing of theirs */
#include "math/scalar.h"

/* Sums and powers of the unit must be within so many bits of 1, to leave room for four words. */
enum { RANGE_BITS = 660 };
/* A term is settled if its reduction loses no more than this beside its numerator: one word of
 * four. Only a sum of such terms can count as zero. */
#define SETTLED_LOSS 0x1p53

static double size_of_sum(lt_place sums, int sum) {
  double size = 0;
  for (int part = 0; part < LT_PARTS; part++)
    size = larger(fabs(sums.series[sum * sums.entry_step + part / 2 * sums.order_step + part % 2]),
                  size);
  return size;
}

/* The weight of an error in one sum: the reciprocal of its size, once that is known. Before, all
 * sums have that of the loop's largest term. */
static double weight_of(const lt_execution *x, int event, int sum, int rung, double largest) {
  double size = 0;
  if (rung && x->plan->sum_count > 1) {
    size = size_of_sum(lt_place_of(x->plan, x->results, 0, x->table.events[event]), sum);
    size = larger(size, x->options->atol / x->options->rtol);
  }
  if (!(size >= DBL_MIN && size <= DBL_MAX))
    size = largest >= DBL_MIN && largest <= DBL_MAX ? largest : 1;
  return 1 / size;
}

/* A term that has no value is zero, with an infinite error. Returns whether it has one. */
static int store_term(const lt_machine *numerator, int sum, int lane, double error, int is_first,
                      lt_term *to) {
  const uint32_t *outputs = numerator->program->outputs + 3 * sum;
  lt_term term = {{{0}}, outputs[0] | outputs[1] | outputs[2] ? error : 0};
  double check = 0;
  for (int part = 0; part < LT_PARTS; part++) {
    const uint32_t output = outputs[part / 2];
    const double *from = lt_value_of(numerator, output) + lane;
    for (int word = 0; word < numerator->words && (part % 2 == 0 || output & LT_COMPLEX); word++)
      check += term.series[part][word] =
          from[(part % 2 * numerator->words + word) * numerator->lanes];
  }
  if (!isfinite(check + term.error))
    term = (lt_term){{{0}}, INFINITY};
  if (is_first || term.error <= to->error)
    *to = term;
  return isfinite(check);
}

/* The reduction and the numerator of one loop, with the same lanes. */
typedef struct {
  lt_machine reduction, numerator;
  double largest[LT_LANES];                              /* of the terms */
  double of_reduction[LT_LANES], of_numerator[LT_LANES]; /* the errors of the weighted terms */
} contraction;

static void estimate_terms(const lt_execution *x, int rung, const lt_filling *filling,
                           contraction *c) {
  const lt_machine *numerator = &c->numerator;
  double imaginary[LT_LANES] = {0};
  memset(c->largest, 0, sizeof c->largest);
  numerator->kernel->measure(numerator, 0, 3 * x->plan->sum_count, c->largest, imaginary);
  for (int draw = 0; draw <= (rung > 0); draw++) {
    double of_numerator[LT_LANES], of_reduction[LT_LANES];
    lt_clear_adjoints(numerator);
    for (int sum = 0; sum < x->plan->sum_count; sum++) {
      double weights[LT_LANES] = {0};
      for (const lt_stretch *s = filling->stretches; s < filling->stretches + filling->count; s++)
        for (int k = 0; k < s->count; k++)
          weights[s->lane + k] = weight_of(x, s->event + k, sum, rung, c->largest[s->lane + k]);
      numerator->kernel->seed(numerator, 3 * sum, 3 * sum + 3, weights, draw);
    }
    numerator->kernel->sweep(numerator, draw ? of_numerator : c->of_numerator);
    lt_clear_adjoints(&c->reduction);
    numerator->kernel->seed_from(&c->reduction, filling->stretches->task->numerator_inputs,
                                 numerator);
    c->reduction.kernel->sweep(&c->reduction, draw ? of_reduction : c->of_reduction);
    for (int lane = 0; draw && lane < numerator->lanes; lane++) {
      c->of_numerator[lane] = larger(of_numerator[lane], c->of_numerator[lane]);
      c->of_reduction[lane] = larger(of_reduction[lane], c->of_reduction[lane]);
    }
  }
}

static void finish_terms(lt_execution *x, const lt_case *kind, int rung, const contraction *c,
                         lt_stretch s) {
  const int sums = x->plan->sum_count, words = c->numerator.words;
  for (int event = s.event, lane = s.lane; lane < s.lane + s.count; event++, lane++) {
    lt_state *state = x->states[event] + s.task->loop;
    const double error = SAFETY * (c->of_reduction[lane] + c->of_numerator[lane]);
    int is_finite = 1;
    for (int sum = 0; sum < sums; sum++)
      is_finite &= store_term(&c->numerator, sum, lane,
                              error / weight_of(x, event, sum, rung, c->largest[lane]),
                              !state->has_value, x->terms[event] + s.task->loop * sums + sum);
    state->has_value = !kind->rungs[rung]->is_provisional;
    lt_advance(state, kind, rung, is_finite);
    if (words == LT_MAX_WORDS && is_finite && isfinite(error) &&
        !lt_has_stalled(&x->table, kind, event) &&
        c->of_reduction[lane] <= SETTLED_LOSS * c->of_numerator[lane])
      state->progress = LT_SETTLED;
    else if (state->progress == LT_WAITING)
      state->progress = LT_RESTING;
    uint8_t *most_words = x->results->words + x->table.events[event];
    *most_words = words > *most_words ? words : *most_words;
  }
}

void lt_compute_term(lt_execution *x, const lt_case *kind, int rung, const lt_group *group,
                     lt_set wanted) {
  const lt_task *task = group->tasks[0];
  const int words = kind->rungs[rung]->words, set = x->instruction_set;
  contraction c;
  if (!lt_open_for(x, &c.reduction, group, &wanted, words))
    return;
  x->is_out_of_memory =
      lt_open(&c.numerator, task->numerator, set, words, c.reduction.lanes, &x->memory.numerator) ||
      lt_open(&c.reduction, group->program, set, words, c.numerator.lanes, &x->memory.nodes);
  lt_filling filling;
  lt_start(&filling);
  while (!x->is_out_of_memory && lt_fill(&filling, group, &wanted, &c.reduction, &x->table)) {
    c.reduction.kernel->run(&c.reduction, 0);
    for (int k = 0; k < filling.count; k++)
      lt_load(&c.numerator, task->numerator_inputs, &x->table, filling.stretches[k]);
    c.reduction.kernel->pass(&c.reduction, task->numerator_inputs, &c.numerator);
    c.numerator.kernel->run(&c.numerator, 0);
    estimate_terms(x, rung, &filling, &c);
    for (int k = 0; k < filling.count; k++)
      finish_terms(x, kind, rung, &c, filling.stretches[k]);
  }
}

/* Writes the sum of every `step`-th term, and returns its absolute error. */
static double add_up(const lt_term *terms, int count, int step, double *series,
                     ptrdiff_t order_step) {
  for (int part = 0; part < LT_PARTS; part++) {
    real sum = {{0}};
    for (const lt_term *term = terms; term < terms + count * step; term += step)
      for (int word = 0; word < LT_MAX_WORDS && term->series[part][word] != 0; word++)
        accumulate(&sum, 0, term->series[part][word]);
    series[part / 2 * order_step + part % 2] = normalised(sum).word[0];
  }
  double largest = 0, squares = 0;
  for (int k = 0; k < count; k++)
    largest = larger(terms[k * step].error, largest);
  if (largest == 0 || isinf(largest))
    return largest;
  for (int k = 0; k < count; k++)
    squares += (terms[k * step].error / largest) * (terms[k * step].error / largest);
  return largest * sqrt(squares);
}

/* Marks the loops whose errors are above their share of what a sum allows. Returns its lt_status.
 */
static int mark_wanted(const lt_term *terms, int count, int step, double allowed, int has_digit,
                       lt_state *states) {
  for (int k = 0; k < count; k++)
    if (states[k].progress == LT_INFINITE && terms[k * step].error > 0)
      return LT_SINGULAR;
  const double share = allowed / sqrt(count);
  int status = has_digit ? LT_MISSED : LT_VANISHES;
  for (int k = 0; k < count; k++) {
    if (terms[k * step].error <= share || (states[k].progress == LT_SETTLED && !has_digit))
      continue;
    states[k].is_wanted = 1;
    status = LT_MISSED;
  }
  return status;
}

void lt_add_terms(const lt_plan *plan, const lt_options *options, const lt_results *results,
                  ptrdiff_t event, lt_state *states, const lt_term *terms, double margin) {
  const lt_place to = lt_place_of(plan, results, 0, event);
  const int loops = plan->loop_count, sums = plan->sum_count;
  int worst = LT_FINE;
  for (int k = 0; k < loops; k++)
    states[k].is_wanted = 0;
  for (int sum = 0; sum < sums; sum++) {
    double *series = to.series + sum * to.entry_step;
    const double error = add_up(terms + sum, loops, sums, series, to.order_step);
    const double size = size_of_sum(to, sum);
    const double allowed =
        isinf(options->rtol) ? DBL_MAX
                             : larger((options->rtol - ERROR_FLOOR) * size, options->atol) / margin;
    const int has_digit = size > WITHIN_ERROR * error;
    int status = error <= allowed
                     ? LT_FINE
                     : mark_wanted(terms + sum, loops, sums, allowed, has_digit, states);
    if (status == LT_FINE && has_digit && abs(exponent_of(size)) > RANGE_BITS)
      status = LT_SINGULAR;
    to.error[sum] = error == 0 ? 0 : size == 0 && !isinf(error) ? 1 : ERROR_FLOOR + error / size;
    if (status == LT_SINGULAR)
      to.error[sum] = INFINITY;
    if (status == LT_VANISHES) {
      to.error[sum] = 1;
      for (int part = 0; part < LT_PARTS; part++)
        series[part / 2 * to.order_step + part % 2] = 0;
    }
    worst = status > worst ? status : worst;
  }
  results->status[event] = worst;
}

int lt_has_sums_in_range(const lt_plan *plan, int exponent) {
  return abs(exponent) * plan->highest_power <= RANGE_BITS;
}
