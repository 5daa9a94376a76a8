/* The scalar integrals: our own values with their errors, and the libraries' beside them. */
#include "ladder/ladder.h"

/* Triangles and boxes get one error for all orders, by a sweep. One without a digit may have been
 * divided by a determinant that is far too large, so it counts as wrong by the whole precision. */
static void estimate_scalars(const lt_machine *machine, double *errors) {
  const int count = machine->program->output_count;
  double sizes[LT_LANES] = {0}, imaginary[LT_LANES] = {0}, weights[LT_LANES];
  machine->kernel->measure(machine, 0, count, sizes, imaginary);
  for (int lane = 0; lane < machine->lanes; lane++) {
    sizes[lane] = sizes[lane] > 0 ? sizes[lane] : 1;
    weights[lane] = 1 / sizes[lane];
  }
  lt_clear_adjoints(machine);
  machine->kernel->seed(machine, 0, count, weights, 0);
  machine->kernel->sweep(machine, errors);
  const double no_digit = 1 / precision_of(machine->words);
  for (int lane = 0; lane < machine->lanes; lane++)
    errors[lane] =
        sizes[lane] * (errors[lane] < FIRST_ORDER ? errors[lane] : errors[lane] + no_digit);
}

void lt_integrate(lt_execution *x, const lt_group *group, const lt_set *wanted, int words) {
  lt_machine machine;
  if (!lt_open_for(x, &machine, group, wanted, words))
    return;
  const int is_swept = group->function == LT_C0 || group->function == LT_D0;
  lt_filling filling;
  for (lt_start(&filling); lt_fill(&filling, group, wanted, &machine, &x->table);) {
    double errors[LT_LANES];
    machine.kernel->run(&machine, !is_swept);
    if (is_swept)
      estimate_scalars(&machine, errors);
    for (const lt_stretch *s = filling.stretches; s < filling.stretches + filling.count; s++) {
      lt_store(&machine, is_swept ? errors : NULL, &x->table, x->table.valid_words, *s);
      if (s->task->library != LT_BUILTIN)
        x->options->library(group->function, s->task, x->plan->agreement, &x->table, s->event,
                            s->count);
    }
  }
}
