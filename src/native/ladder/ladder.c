/* The entry point: events are sorted by their kind, and those of a kind climb its ladder. */
#include "ladder/ladder.h"

#include "environment.h"
#include "kinematics/kinematics.h"

/* The few events that need a rung are gathered from a chunk of so many, to fill its lanes. */
enum { LARGEST_CHUNK = 1024 };
/* A chunk is shorter, though at least a block, if its states and terms would take more bytes. */
enum { CHUNK_BYTES = 1 << 22 };

typedef struct {
  int count;
  ptrdiff_t *events;
  int32_t *cases;    /* -1 if the event has none, or is done */
  uint32_t *waiting; /* a bit for each rung that one of its loops waits for */
  lt_state *states;
  lt_term *terms;
} chunk;

static int has_kind(const lt_plan *plan, const lt_case *kind, const int32_t *codes) {
  for (int k = 0; k < plan->masses + plan->invariants; k++)
    if (codes[k * LT_LANES] != kind->kind[k])
      return 0;
  return 1;
}

/* The usual case, which runs on vectors. */
VECTORISED static int have_one_kind(const lt_plan *plan, const int32_t *codes, int count) {
  int32_t differences = 0;
  for (int k = 0; k < plan->masses + plan->invariants; k++, codes += LT_LANES)
    for (int lane = 1; lane < count; lane++)
      differences |= codes[lane] ^ codes[0];
  return !differences;
}

static int find_case(const lt_plan *plan, const int32_t *codes) {
  for (int k = 0; k < plan->case_count; k++)
    if (has_kind(plan, plan->cases[k], codes))
      return k;
  return -1;
}

static void report_doubts(const lt_execution *x, const lt_case *kind, int lane, lt_report *report) {
  lt_event e;
  lt_read_event(x->plan, &x->table, lane, x->events->rounding, &e);
  lt_infer_squares(&e);
  const int leg = lt_doubtful_leg(&e, kind);
  if (leg >= 0 && !report->doubtful++) {
    report->doubtful_event = x->table.events[lane];
    report->doubtful_leg = leg;
  }
}

/* Checks the block of events from `first` on, and finds their cases. */
static void sort_block(lt_execution *x, const chunk *c, int first, lt_report *report) {
  const lt_plan *plan = x->plan;
  lt_table *table = &x->table;
  table->count = c->count - first < LT_LANES ? c->count - first : LT_LANES;
  memcpy(table->events, c->events + first, table->count * sizeof *c->events);
  lt_read_rows(x);
  const lt_set faulty = x->is_out_of_memory ? 0 : lt_find_faults(plan, table, report);
  const int32_t *codes = x->is_out_of_memory ? NULL : lt_find_kinds(x, faulty);
  if (!codes)
    return;
  const int is_uniform = !faulty && have_one_kind(plan, codes, table->count);
  for (int lane = 0, found = -1; lane < table->count; lane++) {
    const ptrdiff_t event = table->events[lane];
    if (!lane || !is_uniform)
      found = faulty >> lane & 1 ? -1 : find_case(plan, codes + lane);
    c->cases[first + lane] = found;
    x->results->status[event] = faulty >> lane & 1 ? LT_BAD_INPUT : LT_UNRESOLVED;
    if (found >= 0 && plan->cases[found]->doubt_count)
      report_doubts(x, plan->cases[found], lane, report);
    if (found >= 0 && !lt_has_sums_in_range(plan, table->exponents[lane])) {
      c->cases[first + lane] = -1;
      x->results->status[event] = LT_SINGULAR;
      for (int sum = 0; sum < plan->sum_count; sum++)
        lt_place_of(plan, x->results, 0, event).error[sum] = INFINITY;
    }
  }
}

/* After a rung: sets the status of an event of the table, and returns the rungs that it waits for.
 */
static uint32_t review(const lt_execution *x, const lt_rung *rung, int lane) {
  static const uint8_t statuses[] = {
      [LT_LACKS_RUNG] = LT_UNRESOLVED, [LT_ENDED] = LT_MISSED, [LT_INFINITE] = LT_SINGULAR};
  const lt_plan *plan = x->plan;
  const ptrdiff_t event = x->table.events[lane];
  lt_state *states = x->states[lane];
  int status = LT_FINE;
  if (plan->sum_count && rung->reduction_count) { /* an empty rung has confirmed no error */
    lt_add_terms(plan, x->options, x->results, event, states, x->terms[lane], lt_margin_of(rung));
    status = x->results->status[event];
  }
  uint32_t waiting = 0;
  for (lt_state *state = states; state < states + plan->loop_count; state++) {
    if (state->progress == LT_WAITING || state->progress == LT_RESTING)
      state->progress = state->is_wanted ? LT_WAITING : LT_RESTING;
    if (!state->is_wanted)
      continue;
    waiting |= (uint32_t)(state->progress == LT_WAITING) << state->rung;
    status = statuses[state->progress] > status ? statuses[state->progress] : status;
  }
  x->results->status[event] = status;
  return waiting;
}

static void attempt_block(lt_execution *x, const chunk *c, const lt_case *kind, int rung,
                          const int *members, int count, int is_first) {
  const lt_plan *plan = x->plan;
  x->table.count = count;
  for (int lane = 0; lane < count; lane++) {
    x->table.events[lane] = c->events[members[lane]];
    x->states[lane] = c->states + (size_t)members[lane] * plan->loop_count;
    x->terms[lane] = c->terms + (size_t)members[lane] * plan->loop_count * plan->sum_count;
  }
  lt_attempt(x, kind, rung, is_first);
  for (int lane = 0; lane < count && !x->is_out_of_memory; lane++)
    c->waiting[members[lane]] = review(x, kind->rungs[rung], lane);
}

/* For the events that have the case of the first. Each takes the lowest rung that it waits for, so
 * its result does not depend on the others. A sum can send a term back to a rung that is past. */
static void climb(lt_execution *x, const chunk *c, int first) {
  const int found = c->cases[first];
  const lt_case *kind = x->plan->cases[found];
  for (int k = first; k < c->count; k++) {
    c->waiting[k] = c->cases[k] == found;
    c->cases[k] = c->waiting[k] ? -1 : c->cases[k];
  }
  for (uint32_t rungs = 1; rungs && !x->is_out_of_memory;) {
    const int rung = __builtin_ctz(rungs);
    int members[LT_LANES], count = 0, blocks = 0;
    for (int k = first; k < c->count; k++) {
      if (c->waiting[k] >> rung & 1)
        members[count++] = k;
      if (count == LT_LANES || (count && k == c->count - 1)) {
        attempt_block(x, c, kind, rung, members, count, !blocks++);
        count = 0;
      }
    }
    rungs = 0;
    for (int k = first; k < c->count; k++)
      rungs |= c->waiting[k];
  }
}

INLINE size_t in_doubles(size_t bytes) {
  return (bytes + sizeof(double) - 1) / sizeof(double);
}

static ptrdiff_t execute_chunks(lt_execution *x, const int64_t *index, ptrdiff_t first,
                                ptrdiff_t count, lt_report *report) {
  const lt_results *results = x->results;
  const size_t loops = x->plan->loop_count, terms = loops * x->plan->sum_count;
  ptrdiff_t most = CHUNK_BYTES / (1 + loops * sizeof(lt_state) + terms * sizeof(lt_term));
  most = most > LARGEST_CHUNK ? LARGEST_CHUNK : most < LT_LANES ? LT_LANES : most - most % LT_LANES;
  most = most < count ? most : count;
  const size_t state_size = in_doubles(most * loops * sizeof(lt_state));
  double *memory = lt_reserve(&x->memory.chunk,
                              3 * most + state_size + in_doubles(most * terms * sizeof(lt_term)));
  if (!memory)
    return -1;
  ptrdiff_t troubled = 0;
  for (ptrdiff_t start = 0; start < count; start += most) {
    chunk c = {count - start < most ? count - start : most,
               (ptrdiff_t *)memory,
               (int32_t *)(memory + most),
               (uint32_t *)(memory + 2 * most),
               results->states ? results->states + start * loops : (lt_state *)(memory + 3 * most),
               results->terms ? results->terms + start * terms
                              : (lt_term *)(memory + 3 * most + state_size)};
    memset(c.states, 0, c.count * loops * sizeof *c.states);
    for (int k = 0; k < c.count; k++)
      c.events[k] = index ? index[start + k] : first + start + k;
    for (int k = 0; k < c.count && !x->is_out_of_memory; k += LT_LANES)
      sort_block(x, &c, k, report);
    for (int k = 0; k < c.count && !x->is_out_of_memory; k++)
      if (c.cases[k] >= 0)
        climb(x, &c, k);
    if (x->is_out_of_memory)
      return -1;
    for (int k = 0; k < c.count; k++)
      troubled += results->status[c.events[k]] != LT_FINE;
  }
  return troubled;
}

ptrdiff_t lt_execute(const lt_plan *plan, const lt_events *events, const int64_t *index,
                     ptrdiff_t first, ptrdiff_t count, const lt_options *options,
                     const lt_results *results, lt_report *report) {
  lt_environment caller;
  lt_enter_environment(&caller);
  lt_execution x;
  lt_begin_execution(&x, plan, events, options, results);
  const ptrdiff_t troubled = execute_chunks(&x, index, first, count, report);
  lt_end_execution(&x);
  lt_leave_environment(&caller);
  return troubled;
}
