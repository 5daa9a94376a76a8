#include "evaluation/integrals.h"

#include "libraries/calls.h"

/* A library is off if its distance from our value exceeds the sample of our error this often. */
#define WITHIN_ERROR 4

lt_machine *lt_open_integrals(const lt_integrals *integrals, ptrdiff_t count) {
  lt_machine *machines = calloc(integrals->family_count + 1, sizeof *machines);
  for (int f = 0; machines && f < integrals->family_count; f++) {
    const lt_family *family = integrals->families + f;
    if (!lt_open(machines + f, &family->program, integrals->words, count * family->task_count))
      continue;
    lt_close_integrals(integrals, machines);
    return NULL;
  }
  return machines;
}

void lt_close_integrals(const lt_integrals *integrals, lt_machine *machines) {
  for (int f = 0; machines && f < integrals->family_count; f++) lt_close(machines + f);
  free(machines);
}

/* Consecutive events of one task, in consecutive lanes of a machine. */
typedef struct {
  const lt_task *task;
  int event, lane, count;
} run;

INLINE void load(const lt_machine *machine, const lt_table *table, run r) {
  const lt_program *program = machine->program;
  for (int k = 0; k < program->input_count; k++) {
    int input = program->inputs[k];
    for (int word = 0; word < machine->words; word++) {
      double *to = lt_input(machine, k) + word * machine->lanes + r.lane;
      if (input < LT_ARGUMENTS && word < table->words) {
        const double *from = lt_values_at(table, r.task->inputs[input]) + word * table->lanes;
        lt_copy_lanes(to, from + r.event, r.count);
      } else {
        double value = word ? 0 : precision_of(machine->words);
        for (int lane = 0; lane < r.count; lane++) to[lane] = value;
      }
    }
  }
}

INLINE void store(const lt_machine *machine, const lt_table *table, run r) {
  int size = machine->program->output_count / 2;
  /* One rounding errs by up to half the spacing of the numbers. */
  double unit = precision_of(machine->words) / 2;
  double shortening = machine->words > table->words ? precision_of(table->words) / 2 : 0;
  for (int k = 0; k < size; k++) {
    const double *value = lt_output(machine, k);
    const double *error = lt_output(machine, size + k);
    double *values = lt_values_at(table, r.task->place + k) + r.event;
    double *errors = lt_errors_at(table, r.task->place + k) + r.event;
    if (!value) {
      memset(values, 0, r.count * sizeof *values);
    } else {
      for (int word = 0; word < table->words; word++)
        lt_copy_lanes(values + word * table->lanes, value + word * machine->lanes + r.lane,
                      r.count);
    }
    for (int lane = 0; lane < r.count; lane++)
      errors[lane] = (error ? unit * error[r.lane + lane] : 0) + shortening * values[lane];
  }
}

/* The lanes are filled with every task for every event, so that one event keeps them busy too. */
VECTORISED static void compute(const lt_family *family, const lt_machine *machine,
                               const lt_table *table) {
  run runs[LT_LANES];
  int waiting = 0, lane = 0;
  for (int t = 0; t < family->task_count; t++) {
    for (int event = 0; event < table->count;) {
      int left = table->count - event;
      int count = left < machine->lanes - lane ? left : machine->lanes - lane;
      runs[waiting] = (run){family->tasks + t, event, lane, count};
      load(machine, table, runs[waiting++]);
      event += count;
      lane += count;
      if (lane < machine->lanes && t < family->task_count - 1) continue;
      lt_execute(machine);
      while (waiting) store(machine, table, runs[--waiting]);
      lane = 0;
    }
  }
}

/* Puts in the library's value where it stands, and adds its distance from ours to the error. */
static void compare(const lt_family *family, const lt_task *task, double agreement,
                    const lt_table *table) {
  const double *arguments[LT_ARGUMENTS];
  for (int k = 0; k < LT_ARGUMENTS; k++) arguments[k] = lt_values_at(table, task->arguments[k]);
  double series[LT_LANES][LT_PARTS];
  int moments = family->function == LT_MOMENTS; /* the first is minus the finite part of B0 */
  lt_call(task->library, moments ? LT_B0 : family->function, table->count, arguments, series);
  const int parts = moments ? 2 : LT_PARTS;
  const int lanes = table->lanes;
  double *values = lt_values_at(table, task->place);
  double *errors = lt_errors_at(table, task->place);
  for (int lane = 0; lane < table->count; lane++) {
    double *theirs = series[lane];
    double size = 0, error = 0, distance = 0;
    for (int k = 0; k < parts; k++) {
      if (moments) theirs[k] = -theirs[k];
      size += fabs(values[k * lanes + lane]);
      error += fabs(errors[k * lanes + lane]);
      distance += fabs(theirs[k] - values[k * lanes + lane]);
    }
    if (!isinf(agreement) && !(distance <= agreement * size + WITHIN_ERROR * error)) continue;
    for (int k = 0; k < parts; k++) {
      double gap = theirs[k] - values[k * lanes + lane];
      errors[k * lanes + lane] += copysign(gap, errors[k * lanes + lane]);
      values[k * lanes + lane] = theirs[k];
    }
  }
}

void lt_integrate(const lt_integrals *integrals, const lt_machine *machines,
                  const lt_table *table) {
  for (int f = 0; f < integrals->family_count; f++) {
    const lt_family *family = integrals->families + f;
    compute(family, machines + f, table);
    for (const lt_task *task = family->tasks; task < family->tasks + family->task_count; task++)
      if (task->library != LT_BUILTIN) compare(family, task, integrals->agreement, table);
  }
}
