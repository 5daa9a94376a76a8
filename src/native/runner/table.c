#include "runner/table.h"

int lt_open_table(lt_table *table, int slots, int words, lt_memory *memory) {
  table->lanes = table->count > 1 ? LT_LANES : 1;
  table->words = table->valid_words = words;
  const size_t size = (size_t)slots * table->lanes;
  table->values = lt_reserve(memory, size * (2 * words + 1));
  table->errors = table->values ? table->values + size * 2 * words : NULL;
  return !table->values;
}

void lt_clear_slots(const lt_table *table, int first, int stop) {
  const size_t size = sizeof(double) * (stop - first) * table->lanes;
  memset(lt_values_at(table, first, 0), 0, size * 2 * table->words);
  memset(lt_errors_at(table, first), 0, size);
}

int lt_count_wanted(const lt_group *group, const lt_set *wanted) {
  int count = 0;
  for (int t = 0; t < group->task_count && count < LT_LANES; t++)
    count += __builtin_popcount(wanted[t]);
  return count;
}

/* A copy of a known length needs no call. */
INLINE void copy_lanes(double *restrict to, const double *restrict from, int count) {
  if (count == 1)
    *to = *from;
  else if (count == LT_LANES)
    memcpy(to, from, LT_LANES * sizeof *to);
  else if (count == LT_LANES / 2)
    memcpy(to, from, LT_LANES / 2 * sizeof *to);
  else if (count == LT_LANES / 4)
    memcpy(to, from, LT_LANES / 4 * sizeof *to);
  else
    memcpy(to, from, count * sizeof *to);
}

/* Calls an inline function whose last arguments are a number of words and of lanes. They are
 * constants for a single event in doubles, where the loops would cost more than the copies. */
#define WITH_SHAPE(function, words, count, ...) \
  ((words) == 1 && (count) == 1 ? function(__VA_ARGS__, 1, 1) : function(__VA_ARGS__, words, count))

static const double zeros[LT_LANES];

INLINE void copy_inputs(const lt_machine m, const int32_t *slots, const lt_table *table,
                        lt_stretch s, int words, int count) {
  const int valid_words = table->valid_words, lanes = table->lanes;
  for (int k = 0; k < m.program->input_count; k++) {
    const uint32_t input = m.program->inputs[k];
    if (slots[k] < 0)
      continue;
    double *to = lt_value_of(&m, input) + s.lane;
    for (int part = 0; part < (input & LT_COMPLEX ? 2 : 1); part++) {
      const double *from = lt_values_at(table, slots[k], part) + s.event;
      for (int word = 0; word < words; word++, to += m.lanes)
        copy_lanes(to, !word || word < valid_words ? from + word * lanes : zeros, count);
    }
    copy_lanes(m.input_errors + k * m.lanes + s.lane, lt_errors_at(table, slots[k]) + s.event,
               count);
  }
}

VECTORISED static void load_inputs(const lt_machine *machine, const int32_t *slots,
                                   const lt_table *table, lt_stretch s) {
  WITH_SHAPE(copy_inputs, machine->words, s.count, *machine, slots, table, s);
}

void lt_load(const lt_machine *machine, const int32_t *slots, const lt_table *table, lt_stretch s) {
  load_inputs(machine, slots, table, s);
}

int lt_fill(lt_filling *filling, const lt_group *group, const lt_set *wanted,
            const lt_machine *machine, const lt_table *table) {
  filling->count = 0;
  for (int lane = 0; lane < machine->lanes;) {
    while (!filling->left && filling->next_task < group->task_count)
      filling->left = wanted[filling->next_task++];
    if (!filling->left)
      break;
    const int event = __builtin_ctz(filling->left);
    const int in_a_row = __builtin_ctzll(~((uint64_t)filling->left >> event));
    const int count = in_a_row < machine->lanes - lane ? in_a_row : machine->lanes - lane;
    const lt_stretch s = {group->tasks[filling->next_task - 1], event, lane, count};
    load_inputs(machine, s.task->inputs, table, s);
    filling->stretches[filling->count++] = s;
    filling->left &= (lt_set)(UINT64_MAX << (event + count));
    lane += count;
  }
  return filling->count;
}

/* The error of x once the rest beyond so many words is dropped. Like any rounding, that counts at
 * its largest; so equal values mostly have equal errors, and repeats.c can tell that they repeat.
 */
INLINE double after_rounding(double error, double x, double rest, int words) {
  return larger(rest != 0 ? fabs(x) * precision_of(words) / 2 : 0, error + fabs(rest));
}

INLINE void copy_outputs(const lt_machine m, const double *errors, const lt_table *table,
                         lt_stretch s, int words, int count) {
  const int lanes = table->lanes;
  for (int k = 0; k < m.program->output_count; k++) {
    const uint32_t output = m.program->outputs[k];
    const double *own = !output ? zeros : errors ? errors : lt_bound_of(&m, output);
    double *restrict error = lt_errors_at(table, s.task->slot + k) + s.event;
    copy_lanes(error, own + s.lane, count);
    for (int part = 0; part < 2; part++) {
      const int exists = !part || output & LT_COMPLEX;
      const double *from = lt_value_of(&m, output) + part * m.words * m.lanes + s.lane;
      double *to = lt_values_at(table, s.task->slot + k, part) + s.event;
      for (int word = 0; word < words; word++)
        copy_lanes(to + word * lanes, exists && word < m.words ? from + word * m.lanes : zeros,
                   count);
      for (int lane = 0; exists && words < m.words && lane < count; lane++)
        error[lane] = after_rounding(error[lane], from[lane], from[words * m.lanes + lane], words);
    }
  }
}

VECTORISED static void store_outputs(const lt_machine *machine, const double *errors,
                                     const lt_table *table, int words, lt_stretch s) {
  WITH_SHAPE(copy_outputs, words, s.count, *machine, errors, table, s);
}

void lt_store(const lt_machine *machine, const double *errors, const lt_table *table, int words,
              lt_stretch s) {
  store_outputs(machine, errors, table, words, s);
}
