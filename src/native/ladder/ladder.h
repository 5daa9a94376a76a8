/* The ladder, and the steps of one rung. They work on the events of the table. */
#ifndef LT_LADDER_H
#define LT_LADDER_H

#include "error.h"
#include "execution.h"

/* rung.c: attempts a rung for the loops that wait for it. Unless this block of events is the first,
 * the table was last used for a full block on the same rung. */
void lt_attempt(lt_execution *x, const lt_case *kind, int rung, int is_first);

/* repeats.c: held[slot] has the lanes in which an argument is as in the block before; or for the
 * first slot of a scalar integral, those in which that block left its value. This sets the former.
 */
void lt_find_repeats(lt_execution *x, const lt_case *kind, const lt_rung *rung, int is_first,
                     lt_set *held);

/* repeats.c: those wanted events of a scalar integral that it does not hold, but then must. */
lt_set lt_still_to_compute(const lt_task *task, lt_set wanted, lt_set *held);

/* integrals.c: the scalar integrals of a group, for the events wanted[t] of each task t. */
void lt_integrate(lt_execution *x, const lt_group *group, const lt_set *wanted, int words);

/* tensors.c: reduces a group of loops likewise, and stores what is better than before. */
void lt_reduce(lt_execution *x, const lt_case *kind, int rung, const lt_group *group,
               const lt_set *wanted);

/* terms.c: the same for a loop that is a term of sums. */
void lt_compute_term(lt_execution *x, const lt_case *kind, int rung, const lt_group *group,
                     lt_set wanted);

/* terms.c: adds an event's terms up, marks the loops that need more digits for that, and sets the
 * event's status. */
void lt_add_terms(const lt_plan *plan, const lt_options *options, const lt_results *results,
                  ptrdiff_t event, lt_state *states, const lt_term *terms, double margin);

/* terms.c: whether no power of this unit leaves the range that sums may have. */
int lt_has_sums_in_range(const lt_plan *plan, int exponent);

/* The factor by which an error counts against the tolerance. */
INLINE double lt_margin_of(const lt_rung *rung) {
  return rung->is_provisional ? MARGIN : 1;
}

/* Moves a loop on from this rung to the next that can serve it. */
INLINE void lt_advance(lt_state *state, const lt_case *kind, int rung, int is_finite) {
  for (rung++; rung < kind->rung_count; rung++) {
    const int role = kind->rungs[rung]->role;
    if (role == LT_DEGENERATE ? state->variant >= LT_FIRST_VARIANT
                              : role != LT_IF_FINITE || is_finite)
      break;
  }
  state->rung = rung;
  state->progress = rung == kind->rung_count ? LT_ENDED : LT_WAITING;
}

/* Where one event of one loop goes: its entries, and how far apart the parts of those are. */
typedef struct {
  double *series, *error;
  ptrdiff_t entry_step, order_step;
} lt_place;

INLINE lt_place lt_place_of(const lt_plan *plan, const lt_results *results, int loop,
                            ptrdiff_t event) {
  const lt_loop sums = {.entries = plan->sum_count, .ranks = plan->sum_count};
  const lt_loop *own = plan->sum_count ? &sums : plan->loops[loop];
  const lt_loop *last = plan->sum_count ? &sums : plan->loops[plan->loop_count - 1];
  const ptrdiff_t all = last->first_entry + last->entries, events = results->events;
  double *error = results->error + events * own->first_rank + event * own->ranks;
  if (results->by_event)
    return (lt_place){results->series + LT_PARTS * (event * all + own->first_entry), error,
                      LT_PARTS, 2};
  return (lt_place){results->series + 2 * (events * own->first_entry + event * own->entries), error,
                    2, 2 * events * all};
}

#endif
