#include "evaluation/tasks.h"

#include "libraries/compare.h"

lt_machine *lt_open_integrals(const lt_integrals *integrals, ptrdiff_t count) {
  lt_machine *machines = calloc(integrals->group_count + 1, sizeof *machines);
  for (int f = 0; machines && f < integrals->group_count; f++) {
    const lt_task_group *group = integrals->groups + f;
    if (!lt_open(machines + f, &group->program, integrals->words, count * group->task_count))
      continue;
    lt_close_integrals(integrals, machines);
    return NULL;
  }
  return machines;
}

void lt_close_integrals(const lt_integrals *integrals, lt_machine *machines) {
  for (int f = 0; machines && f < integrals->group_count; f++)
    lt_close(machines + f);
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
        for (int lane = 0; lane < r.count; lane++)
          to[lane] = value;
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
VECTORISED static void compute(const lt_task_group *group, const lt_machine *machine,
                               const lt_table *table) {
  run runs[LT_LANES];
  int waiting = 0;
  int lane = 0;
  for (int t = 0; t < group->task_count; t++) {
    for (int event = 0; event < table->count;) {
      int left = table->count - event;
      int count = left < machine->lanes - lane ? left : machine->lanes - lane;
      runs[waiting] = (run){group->tasks + t, event, lane, count};
      load(machine, table, runs[waiting++]);
      event += count;
      lane += count;
      if (lane < machine->lanes && t < group->task_count - 1)
        continue;
      lt_execute(machine, NULL);
      while (waiting)
        store(machine, table, runs[--waiting]);
      lane = 0;
    }
  }
}

void lt_integrate(const lt_integrals *integrals, const lt_machine *machines,
                  const lt_table *table) {
  for (int f = 0; f < integrals->group_count; f++) {
    const lt_task_group *group = integrals->groups + f;
    compute(group, machines + f, table);
    for (const lt_task *task = group->tasks; task < group->tasks + group->task_count; task++)
      if (task->library != LT_BUILTIN)
        lt_compare_with_library(group->function, task, integrals->agreement, table);
  }
}
