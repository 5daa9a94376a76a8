/* What one call of the runtime works with. */
#ifndef LT_EXECUTION_H
#define LT_EXECUTION_H

#include "runner/table.h"

typedef struct {
  const lt_plan *plan;
  const lt_events *events;
  const lt_options *options;
  const lt_results *results;
  int instruction_set;
  int is_out_of_memory;
  lt_table table;
  /* For each event of the table: */
  lt_state *states[LT_LANES]; /* [loop] */
  lt_term *terms[LT_LANES];   /* [loop][sum] */
  struct {
    lt_memory table, nodes, numerator, sets, arguments, kinds, chunk;
  } memory;
} lt_execution;

INLINE void lt_begin_execution(lt_execution *x, const lt_plan *plan, const lt_events *events,
                               const lt_options *options, const lt_results *results) {
  x->plan = plan;
  x->events = events;
  x->options = options;
  x->results = results;
  x->instruction_set = lt_instruction_set(options->instruction_set);
  x->is_out_of_memory = 0;
  memset(&x->memory, 0, sizeof x->memory);
}

INLINE void lt_end_execution(lt_execution *x) {
  lt_release(&x->memory.table);
  lt_release(&x->memory.nodes);
  lt_release(&x->memory.numerator);
  lt_release(&x->memory.sets);
  lt_release(&x->memory.arguments);
  lt_release(&x->memory.kinds);
  lt_release(&x->memory.chunk);
}

/* A machine for the events wanted[t] of each task t. Returns 0 if there is nothing to run. */
INLINE int lt_open_for(lt_execution *x, lt_machine *machine, const lt_group *group,
                       const lt_set *wanted, int words) {
  const int count = lt_count_wanted(group, wanted);
  if (count && !x->is_out_of_memory)
    x->is_out_of_memory =
        lt_open(machine, group->program, x->instruction_set, words, count, &x->memory.nodes);
  return count && !x->is_out_of_memory;
}

#endif
