/* The runtime's steps one by one, for the compiler and for the fallback. */
#include "api.h"
#include "kinematics/kinematics.h"
#include "ladder/ladder.h"

/* Reads the block of events from `start` on. Returns 0 if none is left, or if memory ran out. */
static int read_block(lt_execution *x, const int64_t *index, ptrdiff_t start, ptrdiff_t count) {
  x->table.count = count - start < LT_LANES ? count - start : LT_LANES;
  for (int lane = 0; lane < x->table.count; lane++)
    x->table.events[lane] = index ? index[start + lane] : start + lane;
  if (start < count)
    lt_read_rows(x);
  return start < count && !x->is_out_of_memory;
}

int lt_check(const lt_plan *plan, const lt_events *events, ptrdiff_t count, lt_report *report) {
  const lt_options options = lt_options_for(0, 0);
  lt_execution x;
  lt_begin_execution(&x, plan, events, &options, NULL);
  for (ptrdiff_t start = 0; !report->fault && read_block(&x, NULL, start, count); start += LT_LANES)
    lt_find_faults(plan, &x.table, report);
  lt_end_execution(&x);
  return x.is_out_of_memory;
}

int lt_kinds(const lt_plan *plan, const lt_events *events, const int64_t *index, ptrdiff_t count,
             int32_t *kinds) {
  const lt_options options = lt_options_for(0, 0);
  lt_execution x;
  lt_begin_execution(&x, plan, events, &options, NULL);
  for (ptrdiff_t start = 0; read_block(&x, index, start, count); start += LT_LANES) {
    const int32_t *codes = lt_find_kinds(&x, 0);
    for (int lane = 0; codes && lane < x.table.count; lane++)
      for (int k = 0; k < plan->masses + plan->invariants; k++)
        *kinds++ = codes[k * LT_LANES + lane];
  }
  lt_end_execution(&x);
  return x.is_out_of_memory;
}

int lt_slots(const lt_plan *plan, const lt_case *kind, const lt_rung *rung, const lt_events *events,
             ptrdiff_t event, double *slots) {
  const lt_options options = lt_options_for(0, 0);
  lt_execution x;
  lt_begin_execution(&x, plan, events, &options, NULL);
  x.table.count = 1;
  x.table.events[0] = event;
  lt_prepare(&x, kind, rung);
  for (int k = 0; k < 2 * kind->slots && !x.is_out_of_memory; k++)
    for (int word = 0; word < rung->words; word++)
      *slots++ = lt_values_at(&x.table, k / 2, k % 2)[word * x.table.lanes];
  lt_end_execution(&x);
  return x.is_out_of_memory;
}

int lt_evaluate(const lt_program *program, int words, const double *inputs, double *outputs) {
  lt_memory memory = {0};
  lt_machine machine;
  if (lt_open(&machine, program, lt_instruction_set(lt_options_for(0, 0).instruction_set), words, 1,
              &memory))
    return 1;
  for (int k = 0; k < program->input_count; k++)
    for (int word = 0; word < 2 * words; word++)
      lt_value_of(&machine, program->inputs[k])[word * machine.lanes] = *inputs++;
  machine.kernel->run(&machine, 0);
  for (int k = 0; k < program->output_count; k++) {
    const double *value = lt_value_of(&machine, program->outputs[k]);
    *outputs++ = value[0];
    *outputs++ = program->outputs[k] & LT_COMPLEX ? value[words * machine.lanes] : 0;
  }
  lt_release(&memory);
  return 0;
}

int lt_evaluate_exactly(const lt_program *program, ptrdiff_t count, const double *inputs,
                        double *outputs) {
  return lt_run_exactly(program, lt_options_for(0, 0).instruction_set, count, inputs, outputs);
}

void lt_add_again(const lt_plan *plan, const lt_options *options, const lt_results *results,
                  ptrdiff_t event, lt_state *states, const lt_term *terms) {
  lt_add_terms(plan, options, results, event, states, terms, 1);
}
