/* The numbers of a block of events, side by side, and their way into machines and out of them. */
#ifndef LT_TABLE_H
#define LT_TABLE_H

#include "runner/machine.h"

typedef struct lt_table {
  int count;                  /* the events in it */
  int words, lanes;           /* for which it has room */
  int valid_words;            /* the errors cover the others */
  double *values;             /* [slot][real or imaginary][word][lane] */
  double *errors;             /* [slot][lane]: absolute */
  ptrdiff_t events[LT_LANES]; /* their numbers in the batch */
  int exponents[LT_LANES];    /* their units of momentum are 2 to these powers */
} lt_table;

/* A set of a table's events has a bit for each. */
typedef uint32_t lt_set;

INLINE lt_set lt_all_of(const lt_table *table) {
  return (lt_set)(((uint64_t)1 << table->count) - 1);
}

/* The real part, or with part = 1 the imaginary one. */
INLINE double *lt_values_at(const lt_table *table, int slot, int part) {
  return table->values + ((size_t)slot * 2 + part) * table->words * table->lanes;
}

INLINE double *lt_errors_at(const lt_table *table, int slot) {
  return table->errors + (size_t)slot * table->lanes;
}

/* Makes room for the table's events. Non-zero if memory ran out. */
int lt_open_table(lt_table *table, int slots, int words, lt_memory *memory);
void lt_clear_slots(const lt_table *table, int first, int stop);

/* Consecutive events of one task, in consecutive lanes of a machine. */
typedef struct {
  const lt_task *task;
  int event, lane, count;
} lt_stretch;

/* What the lanes of a machine compute in one run. It goes through a group. */
typedef struct {
  int next_task;
  lt_set left; /* of the task before */
  int count;
  lt_stretch stretches[LT_LANES];
} lt_filling;

INLINE void lt_start(lt_filling *filling) {
  filling->next_task = filling->left = 0;
}

/* How many pairs of a task and an event there are, if task t is for the events wanted[t]. It stops
 * counting at LT_LANES. */
int lt_count_wanted(const lt_group *group, const lt_set *wanted);

/* Loads the machine with the next of those pairs, so that a single event keeps the lanes busy too.
 * Returns 0 if none is left. */
int lt_fill(lt_filling *filling, const lt_group *group, const lt_set *wanted,
            const lt_machine *machine, const lt_table *table);

/* Loads the inputs that have a slot. */
void lt_load(const lt_machine *machine, const int32_t *slots, const lt_table *table, lt_stretch s);

/* Writes so many words of the outputs to the task's slots. Their errors are those of the lanes, or
 * with NULL their bounds; and what further words are left out. */
void lt_store(const lt_machine *machine, const double *errors, const lt_table *table, int words,
              lt_stretch s);

#endif
