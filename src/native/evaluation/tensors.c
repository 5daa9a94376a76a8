/* Runs a plan over a batch, and stores each event's result and error. */
#include "estimate/perturbation.h"
#include "estimate/sampling.h"
#include "estimate/stray.h"
#include "evaluation/tasks.h"
#include "kinematics/kind.h"

/* The result is rounded to double precision, whatever came before. */
#define ERROR_FLOOR (2 * DBL_EPSILON)

static void load(const lt_plan *plan, const double *rows, const lt_table *table) {
  for (int lane = 0; lane < table->count; lane++)
    for (int word = 0; word < table->words; word++, rows += plan->kinematics)
      for (int k = 0; k < plan->kinematics; k++)
        lt_values_at(table, k)[word * table->lanes + lane] = rows[k];
}

/* Writes one event in the user's units. Returns non-zero if it misses rtol. */
static int store(const lt_plan *plan, const lt_machine *main, int lane, const lt_header *header,
                 lt_per_rank sizes, lt_per_rank imaginary, lt_per_rank errors,
                 const lt_target *target, ptrdiff_t event, double rtol) {
  const ptrdiff_t entries = plan->starts[plan->rank + 1];
  const ptrdiff_t plane = 2 * target->events * entries;
  const ptrdiff_t stride = main->words * main->lanes;
  const double *registers = main->registers + lane;
  const int32_t *outputs = main->program->outputs;
  double *restrict out = target->series + 2 * event * entries;
  int missed = 0;
  for (int r = 0; r <= plan->rank; r++) {
    double size = sizes[r][lane];
    int is_real =
        !lt_has_width(header->kind) && is_stray(imaginary[r][lane], size, errors[r][lane]);
    double absolute = is_real ? larger(imaginary[r][lane], errors[r][lane]) : errors[r][lane];
    double error = absolute == 0 ? ERROR_FLOOR : ERROR_FLOOR + absolute / size;
    if (isinf(header->mismatch))
      error = INFINITY;
    for (int entry = plan->starts[r]; entry < plan->starts[r + 1];) {
      int dimension = plan->dimensions[entry];
      double unit = power_of_two(header->exponent * dimension);
      if (size != 0 && !(size * unit >= DBL_MIN && size * unit <= DBL_MAX))
        error = INFINITY;
      for (; entry < plan->starts[r + 1] && plan->dimensions[entry] == dimension; entry++) {
        UNROLLED
        for (int part = 0; part < LT_PARTS; part++) {
          /* Exact zeros are not written, so absent poles take no memory. */
          int32_t from = outputs[LT_PARTS * entry + part];
          if (from >= 0)
            out[part / 2 * plane + 2 * entry + part % 2] =
                part % 2 && is_real ? 0 : registers[from * stride] * unit;
        }
      }
    }
    target->error[event * (plan->rank + 1) + r] = error;
    missed |= !(error <= rtol);
  }
  return missed;
}

ptrdiff_t lt_tensors(const lt_plan *plan, const double *rows, const lt_header *headers,
                     ptrdiff_t count, const lt_target *target, const int64_t *index,
                     ptrdiff_t first, double rtol) {
  lt_table table;
  lt_reduction reduction;
  lt_machine *machines = lt_open_integrals(&plan->integrals, count);
  int failed = lt_open_table(&table, plan->integrals.row_length, plan->words, count);
  failed |= lt_open_reduction(&reduction, plan, count) || !machines;
  ptrdiff_t missed = 0;
  for (ptrdiff_t block = 0; block < count && !failed; block += table.lanes) {
    table.count = count - block < table.lanes ? count - block : table.lanes;
    load(plan, rows + block * plan->words * plan->kinematics, &table);
    lt_kinematic_errors(plan, headers + block, &table);
    lt_integrate(&plan->integrals, machines, &table);
    for (int start = 0; start < table.count; start += reduction.main.lanes) {
      int left = table.count - start;
      int lanes = left < reduction.main.lanes ? left : reduction.main.lanes;
      lt_per_rank sizes, imaginary, errors;
      lt_reduce(plan, &reduction, &table, start, lanes, rtol, sizes, imaginary, errors);
      for (int lane = 0; lane < lanes; lane++) {
        ptrdiff_t i = block + start + lane;
        missed += store(plan, &reduction.main, lane, headers + i, sizes, imaginary, errors, target,
                        index ? index[i] : first + i, rtol);
      }
    }
  }
  lt_close_reduction(&reduction);
  lt_close_table(&table);
  lt_close_integrals(&plan->integrals, machines);
  return failed ? -1 : missed;
}
