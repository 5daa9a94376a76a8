/* Scalar integrals that a block of events takes over from the block before it.
 *
 * Those of masses and stated legs alone are the same for all events, and so are those of s at a
 * fixed energy. An integral's slots still hold it in each lane whose arguments and their errors
 * have kept all their bits, so an event's result does not depend on whether it is taken over.
 */
#include "ladder/ladder.h"

/* Of one argument: the words of its two parts, and its error. */
typedef double argument_rows[2 * LT_MAX_WORDS + 1][LT_LANES];

INLINE void replace_row(double *restrict before, const double *restrict row,
                        uint64_t *restrict changes) {
  for (int lane = 0; lane < LT_LANES; lane++) {
    changes[lane] |= bits_of(before[lane]) ^ bits_of(row[lane]);
    before[lane] = row[lane];
  }
}

/* Copies a slot to `before`, and returns the lanes in which that changed nothing. */
VECTORISED static lt_set replace_argument(argument_rows before, const lt_table *table, int slot) {
  uint64_t changes[LT_LANES] = {0};
  int row = 0;
  for (int part = 0; part < 2; part++)
    for (int word = 0; word < table->valid_words; word++)
      replace_row(before[row++], lt_values_at(table, slot, part) + word * LT_LANES, changes);
  replace_row(before[row], lt_errors_at(table, slot), changes);
  uint64_t unchanged = 0;
  for (uint64_t lane = 0; lane < LT_LANES; lane++)
    unchanged |= (uint64_t)!changes[lane] << lane;
  return (lt_set)unchanged;
}

void lt_find_repeats(lt_execution *x, const lt_case *kind, const lt_rung *rung, int is_first,
                     lt_set *held) {
  const lt_table *table = &x->table;
  const int is_last = table->count < LT_LANES; /* its table may have another shape */
  if (is_first || is_last)
    memset(held, 0, rung->slots * sizeof *held);
  if (is_last)
    return;
  const size_t size = kind->argument_count * sizeof(argument_rows);
  argument_rows *before = (argument_rows *)lt_reserve(&x->memory.arguments, size / sizeof(double));
  x->is_out_of_memory |= !before;
  if (before && is_first)
    memset(before, 0, size);
  for (int k = 0; before && k < kind->argument_count; k++)
    held[kind->arguments[k]] = replace_argument(before[k], table, kind->arguments[k]);
}

lt_set lt_still_to_compute(const lt_task *task, lt_set wanted, lt_set *held) {
  lt_set repeated = held[task->slot];
  for (int k = 0; repeated && k < LT_ARGUMENTS; k++)
    repeated &= held[task->arguments[k]];
  held[task->slot] = repeated | wanted;
  return wanted & ~repeated;
}
