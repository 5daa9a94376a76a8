/* Loops whose entries are results: their reduction, its error, and storing both. */
#include "ladder/ladder.h"

/* The coefficients of rank r have r / 2 + 1 mass dimensions. */
enum { MOST_SPANS = (LT_MAX_RANK / 2 + 1) * (LT_MAX_RANK / 2 + 1) };
/* A rank that is zero has this weight, so that any error in it misses every tolerance. */
#define WEIGHT_OF_ZERO 0x1p300

typedef struct {
  int32_t rank, first, stop, dimension;
} span;

/* Of the lanes of a machine. */
typedef struct {
  int exponents[LT_LANES];
  double sizes[MOST_SPANS][LT_LANES];   /* the largest part of any entry */
  double weights[MOST_SPANS][LT_LANES]; /* of an error in it */
  /* Of each rank: */
  double largest[LT_MAX_RANK + 1][LT_LANES];
  double imaginary[LT_MAX_RANK + 1][LT_LANES]; /* the largest such part, weighted */
  double errors[LT_MAX_RANK + 1][LT_LANES];    /* relative */
} measures;

/* Coefficients of one rank differ in their dimension, so the unit decides which is the largest.
 * The error of an entry counts as in the event's unit or as in the user's, whichever is more. */
static void weigh_by_users_unit(const span *spans, int first, int stop, int lanes, measures *m) {
  for (int lane = 0; lane < lanes; lane++) {
    double units[LT_MAX_RANK / 2 + 1], largest = 0;
    for (int k = first; k < stop; k++) {
      units[k - first] =
          power_of_two(m->exponents[lane] * (spans[k].dimension - spans[first].dimension));
      largest = larger(m->sizes[k][lane] * units[k - first], largest);
    }
    for (int k = first; k < stop && largest > 0 && largest <= DBL_MAX; k++)
      m->weights[k][lane] = larger(units[k - first] / largest, m->weights[k][lane]);
  }
}

VECTORISED static void measure(const lt_machine *machine, const lt_loop *loop, measures *m) {
  const span *spans = (const span *)loop->spans;
  const int lanes = machine->lanes;
  double imaginary[LT_MAX_RANK / 2 + 1][LT_LANES];
  for (int rank = 0, first = 0, stop = 0; rank < loop->ranks; rank++, first = stop) {
    double *largest = m->largest[rank];
    for (int lane = 0; lane < lanes; lane++)
      largest[lane] = m->imaginary[rank][lane] = 0;
    for (; stop < loop->span_count && spans[stop].rank == rank; stop++) {
      for (int lane = 0; lane < lanes; lane++)
        m->sizes[stop][lane] = imaginary[stop - first][lane] = 0;
      machine->kernel->measure(machine, 3 * spans[stop].first, 3 * spans[stop].stop, m->sizes[stop],
                               imaginary[stop - first]);
      for (int lane = 0; lane < lanes; lane++)
        largest[lane] = larger(m->sizes[stop][lane], largest[lane]);
    }
    for (int k = first; k < stop; k++)
      for (int lane = 0; lane < lanes; lane++)
        m->weights[k][lane] =
            smaller(1 / largest[lane], WEIGHT_OF_ZERO * (largest[lane] > 0 ? WEIGHT_OF_ZERO : 1));
    if (stop > first + 1)
      weigh_by_users_unit(spans, first, stop, lanes, m);
    for (int k = first; k < stop; k++)
      for (int lane = 0; lane < lanes; lane++)
        m->imaginary[rank][lane] =
            larger(imaginary[k - first][lane] * m->weights[k][lane], m->imaginary[rank][lane]);
  }
}

/* One sweep from the entries of a rank, or of all for rank -1, with the phases of this draw. */
static void sweep_once(const lt_machine *machine, const lt_loop *loop, const measures *m, int rank,
                       int draw, double *errors) {
  const span *spans = (const span *)loop->spans;
  lt_clear_adjoints(machine);
  for (int k = 0; k < loop->span_count; k++)
    if (rank < 0 || spans[k].rank == rank)
      machine->kernel->seed(machine, 3 * spans[k].first, 3 * spans[k].stop, m->weights[k], draw);
  machine->kernel->sweep(machine, errors);
}

/* The relative error of one rank; or for rank -1, that of the worst. The first two rungs check each
 * other, with a draw each. On any further one, an error that shows beside ERROR_FLOOR takes both
 * these draws. With new ones for each rung, an error that more digits do not lower, as that of a
 * neglected determinant, would pass on the first rung whose phases hide it. */
static void sweep(const lt_machine *machine, const lt_loop *loop, const measures *m, int rank,
                  int rung, int lanes, double *errors) {
  sweep_once(machine, loop, m, rank, rung == 1, errors);
  double second[LT_LANES];
  for (int lane = 0, has_second = 0; rung > 1 && lane < lanes; lane++) {
    if (SAFETY * errors[lane] < ERROR_FLOOR)
      continue;
    if (!has_second++)
      sweep_once(machine, loop, m, rank, 1, second);
    errors[lane] = larger(second[lane], errors[lane]);
  }
}

static void estimate_ranks(const lt_machine *machine, const lt_loop *loop, int by_rank, int rung,
                           int lanes, measures *m) {
  double worst[LT_LANES];
  sweep(machine, loop, m, -1, rung, lanes, worst);
  lt_set apart = 0;
  for (int lane = 0; by_rank && loop->ranks > 1 && lane < lanes; lane++) {
    int is_good = SAFETY * worst[lane] <= DEFAULT_RTOL;
    for (int rank = 0; rank < loop->ranks; rank++)
      is_good &= m->largest[rank][lane] <= DBL_MAX;
    apart |= (lt_set)!is_good << lane;
  }
  for (int rank = 0; rank < loop->ranks; rank++) {
    double *errors = m->errors[rank];
    if (apart)
      sweep(machine, loop, m, rank, rung, lanes, errors);
    for (int lane = 0; lane < lanes; lane++)
      errors[lane] = SAFETY * (apart >> lane & 1 ? errors[lane] : worst[lane]) + ERROR_FLOOR;
  }
}

/* What is stored of one lane. */
typedef struct {
  double errors[LT_MAX_RANK + 1], worst;
  double units[MOST_SPANS];
  int is_real[LT_MAX_RANK + 1];
  int is_finite;
} verdict;

/* Without widths, of a mass or of the invariant, a rank whose imaginary parts may all be rounding
 * counts as real. They may be right instead, so what is dropped adds to the error. */
INLINE void assess(const lt_loop *loop, const measures *m, int lane, int has_width, verdict *v) {
  const span *spans = (const span *)loop->spans;
  v->is_finite = 1;
  v->worst = 0;
  for (int rank = 0; rank < loop->ranks; rank++) {
    const double error = m->errors[rank][lane], imaginary = m->imaginary[rank][lane];
    v->is_real[rank] = !has_width & (imaginary <= smaller(WITHIN_ERROR * error, DEFAULT_RTOL));
    v->errors[rank] = v->is_real[rank] ? imaginary + error : error;
    v->is_finite &= m->largest[rank][lane] <= DBL_MAX;
    v->worst = larger(v->errors[rank], v->worst);
  }
  for (int k = 0; k < loop->span_count; k++) {
    v->units[k] = power_of_two(m->exponents[lane] * spans[k].dimension);
    const double largest = m->largest[spans[k].rank][lane], size = largest * v->units[k];
    if (largest != 0 && !(size >= DBL_MIN && size <= DBL_MAX))
      v->worst = v->errors[spans[k].rank] = INFINITY;
  }
}

/* An earlier rung's values. Pages of zeros stay untouched. */
static void erase(const lt_loop *loop, lt_place to) {
  for (int place = 0; place < 3 * loop->entries; place++) {
    double *z = to.series + place / 3 * to.entry_step + place % 3 * to.order_step;
    if (z[0] != 0 || z[1] != 0)
      z[0] = z[1] = 0;
  }
}

/* Exact zeros are not written, so absent poles take no memory. */
INLINE void store_entries(const lt_machine *machine, const lt_loop *loop, const verdict *v,
                          int lane, lt_place to) {
  const span *spans = (const span *)loop->spans;
  const ptrdiff_t imaginary_step = machine->words * machine->lanes;
  for (int k = 0; k < loop->span_count; k++) {
    const int is_real = v->is_real[spans[k].rank];
    const double unit = v->units[k];
    for (int entry = spans[k].first; entry < spans[k].stop; entry++) {
      UNROLLED
      for (int order = 0; order < 3; order++) {
        const uint32_t output = machine->program->outputs[3 * entry + order];
        if (!output)
          continue;
        const double *from = lt_value_of(machine, output) + lane;
        const int is_complex = output & LT_COMPLEX && !is_real;
        const double z[] = {*from * unit, is_complex ? from[imaginary_step] * unit : 0};
        memcpy(to.series + entry * to.entry_step + order * to.order_step, z, sizeof z);
      }
    }
  }
}

INLINE void move_on(lt_state *state, const lt_case *kind, int rung, const verdict *v,
                    double tolerance) {
  const int is_provisional = kind->rungs[rung]->is_provisional, misses = !(v->worst <= tolerance);
  state->has_value = !is_provisional || misses;
  state->is_wanted = !(v->worst * lt_margin_of(kind->rungs[rung]) <= tolerance);
  if (state->is_wanted) /* a miss needs no second look */
    lt_advance(state, kind, rung + (is_provisional && misses), v->is_finite);
  else
    state->progress = LT_RESTING;
}

static void finish_tensors(lt_execution *x, const lt_case *kind, int rung,
                           const lt_machine *machine, const measures *m, lt_stretch s) {
  const int index = s.task->loop;
  const lt_loop *loop = x->plan->loops[index];
  int has_width = x->plan->invariants && kind->kind[x->plan->masses] == LT_STATED_COMPLEX;
  for (int j = 0; j < loop->lines; j++) {
    const int code = kind->kind[loop->masses[j]];
    has_width |= code != LT_ZERO && code & LT_HAS_WIDTH;
  }
  for (int k = 0; k < s.count; k++) {
    const ptrdiff_t event = x->table.events[s.event + k];
    const lt_place to = lt_place_of(x->plan, x->results, index, event);
    uint8_t *words = x->results->words + index * x->results->events + event;
    lt_state *state = x->states[s.event + k] + index;
    verdict v;
    assess(loop, m, s.lane + k, has_width, &v);
    for (int rank = 0; rung && !state->has_value && rank < loop->ranks; rank++)
      v.errors[rank] = larger(to.error[rank], v.errors[rank]); /* of the provisional rung */
    double before = state->has_value ? 0 : INFINITY;
    for (int rank = 0; state->has_value && rank < loop->ranks; rank++)
      before = larger(to.error[rank], before);
    move_on(state, kind, rung, &v, smaller(x->options->rtol, DBL_MAX));
    if (v.worst <= before) {
      if (*words)
        erase(loop, to);
      *words = machine->words;
      for (int rank = 0; rank < loop->ranks; rank++)
        to.error[rank] = v.errors[rank];
      store_entries(machine, loop, &v, s.lane + k, to);
    }
  }
}

void lt_reduce(lt_execution *x, const lt_case *kind, int rung, const lt_group *group,
               const lt_set *wanted) {
  lt_machine machine;
  if (!lt_open_for(x, &machine, group, wanted, kind->rungs[rung]->words))
    return;
  const lt_loop *loop = x->plan->loops[group->tasks[0]->loop]; /* all have the same entries */
  lt_filling filling;
  for (lt_start(&filling); lt_fill(&filling, group, wanted, &machine, &x->table);) {
    const lt_stretch *const last = filling.stretches + filling.count - 1;
    measures m;
    memset(m.exponents, 0, sizeof m.exponents);
    for (const lt_stretch *s = filling.stretches; s <= last; s++)
      memcpy(m.exponents + s->lane, x->table.exponents + s->event, s->count * sizeof(int));
    machine.kernel->run(&machine, 0);
    measure(&machine, loop, &m);
    estimate_ranks(&machine, loop, kind->rungs[rung]->by_rank, rung, last->lane + last->count, &m);
    for (const lt_stretch *s = filling.stretches; s <= last; s++)
      finish_tensors(x, kind, rung, &machine, &m, *s);
  }
}
