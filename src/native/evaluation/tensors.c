/* Runs a plan over a batch, and stores each event's result and error. */
#include "estimate/perturbation.h"
#include "estimate/sampling.h"
#include "estimate/stray.h"
#include "evaluation/tasks.h"

/* The result is rounded to double precision, whatever came before. */
#define ERROR_FLOOR (2 * DBL_EPSILON)
/* An estimate from two samples falls short by this factor a few times in 100,000. */
#define BY_CHANCE 30

static void load(const lt_plan *plan, const double *rows, const lt_table *table) {
  for (int lane = 0; lane < table->count; lane++)
    for (int word = 0; word < table->words; word++, rows += plan->kinematics)
      for (int k = 0; k < plan->kinematics; k++)
        lt_values_at(table, k)[word * table->lanes + lane] = rows[k];
  for (int lane = 0; lane < table->count; lane++)
    lt_values_at(table, plan->kinematics)[lane] = 1; /* the factor */
}

/* Writes one event in the user's units. Returns non-zero if it misses rtol. */
static int store(const lt_loop *loop, const lt_machine *main, int lane, const lt_header *header,
                 const lt_measures *found, const lt_target *target, ptrdiff_t event, double rtol) {
  const ptrdiff_t entries = loop->starts[loop->rank + 1];
  const ptrdiff_t plane = 2 * target->events * entries;
  const ptrdiff_t stride = main->words * main->lanes;
  const double *registers = main->registers + lane;
  const int32_t *outputs = main->program->outputs;
  double *restrict out = target->series + 2 * event * entries;
  int missed = 0;
  for (int r = 0; r <= loop->rank; r++) {
    double size = found->sizes[r][lane];
    double imaginary = found->imaginary[r][lane];
    double absolute = found->errors[r][lane];
    int is_real = !loop->has_width && is_stray(imaginary, size, absolute);
    absolute = is_real ? larger(imaginary, absolute) : absolute;
    double error = ERROR_FLOOR + header->residual + (absolute == 0 ? 0 : absolute / size);
    if (isinf(header->mismatch))
      error = INFINITY;
    for (int entry = loop->starts[r]; entry < loop->starts[r + 1];) {
      int dimension = loop->dimensions[entry];
      double unit = power_of_two(header->exponent * dimension);
      if (size != 0 && !(size * unit >= DBL_MIN && size * unit <= DBL_MAX))
        error = INFINITY;
      for (; entry < loop->starts[r + 1] && loop->dimensions[entry] == dimension; entry++) {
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
    target->error[event * (loop->rank + 1) + r] = error;
    missed |= !(error <= rtol);
  }
  return missed;
}

/* The same for a term of an amplitude, which is in the user's units already. */
static int store_term(const lt_machine *main, int lane, const lt_header *header,
                      const lt_measures *found, const lt_target *target, ptrdiff_t event,
                      double rtol) {
  double size = 0;
  for (int part = 0; part < LT_PARTS; part++) {
    const double *from = lt_output(main, part);
    double *out = target->series + 2 * LT_MAX_WORDS * (part / 2 * target->events + event);
    for (int word = 0; word < LT_MAX_WORDS; word++)
      out[2 * word + part % 2] = from && word < main->words ? from[word * main->lanes + lane] : 0;
    size += fabs(out[part % 2]);
  }
  double unit = header->reference > 0 ? header->reference : 1;
  double sampled = found->errors[0][lane];
  /* The samples show how a neglected residual is magnified, but not all that it does to a term. */
  double rounded =
      precision_of(main->words) * size + header->residual * larger(header->natural, size);
  int has_value = size + sampled + header->mismatch <= DBL_MAX;
  double *errors = target->error + 2 * event;
  errors[0] = has_value ? (sampled + rounded) / unit : INFINITY;
  errors[1] = errors[0] + (has_value && found->is_rough[lane] ? BY_CHANCE * sampled / unit : 0);
  return !(errors[1] <= rtol);
}

/* The events of a table, and where their results go. */
typedef struct {
  const lt_header *headers;
  ptrdiff_t events[LT_LANES];
} block;

/* Returns how many of the table's events miss rtol. */
static int reduce(const lt_plan *plan, const lt_reduction *reduction, const lt_table *table,
                  const block *b, const lt_target *target, double rtol) {
  int missed = 0;
  for (int start = 0; start < table->count; start += reduction->main.lanes) {
    int left = table->count - start;
    int lanes = left < reduction->main.lanes ? left : reduction->main.lanes;
    lt_measures found;
    lt_reduce(plan, reduction, table, b->headers, start, lanes, rtol, &found);
    for (int lane = 0; lane < lanes; lane++) {
      const lt_machine *main = &reduction->main;
      const lt_header *header = b->headers + start + lane;
      ptrdiff_t event = b->events[start + lane];
      missed += reduction->loop->is_term
                    ? store_term(main, lane, header, &found, target, event, rtol)
                    : store(reduction->loop, main, lane, header, &found, target, event, rtol);
    }
  }
  return missed;
}

/* Consecutive loops with the same code share their machines. Non-zero if memory ran out. */
static int turn_to(lt_reduction *reduction, const lt_loop *loop, int words, ptrdiff_t count) {
  if (reduction->loop->main.code == loop->main.code) {
    lt_rebind_reduction(reduction, loop);
    return 0;
  }
  lt_close_reduction(reduction);
  return lt_open_reduction(reduction, loop, words, count);
}

ptrdiff_t lt_tensors(const lt_plan *plan, const double *rows, const lt_header *headers,
                     ptrdiff_t count, const lt_target *targets, const int64_t *index,
                     ptrdiff_t first, double rtol) {
  lt_table table;
  lt_reduction reduction;
  lt_machine *machines = lt_open_integrals(&plan->integrals, count);
  int failed = lt_open_table(&table, plan->integrals.row_length, plan->words, count);
  failed |= lt_open_reduction(&reduction, plan->loops, plan->words, count) || !machines;
  ptrdiff_t missed = 0;
  for (ptrdiff_t start = 0; start < count && !failed; start += table.lanes) {
    table.count = count - start < table.lanes ? count - start : table.lanes;
    block b;
    b.headers = headers + start;
    for (int lane = 0; lane < table.count; lane++)
      b.events[lane] = index ? index[start + lane] : first + start + lane;
    load(plan, rows + start * plan->words * plan->kinematics, &table);
    lt_kinematic_errors(plan, b.headers, &table);
    lt_integrate(&plan->integrals, machines, &table);
    for (int k = 0; k < plan->loop_count && !failed; k++) {
      failed = turn_to(&reduction, plan->loops + k, plan->words, count);
      missed += failed ? 0 : reduce(plan, &reduction, &table, &b, targets + k, rtol);
    }
  }
  lt_close_reduction(&reduction);
  lt_close_table(&table);
  lt_close_integrals(&plan->integrals, machines);
  return failed ? -1 : missed;
}
