/* Which masses and invariants vanish or are equal. runtime.h describes the codes. */
#include "kinematics/kinematics.h"

/* Masses are heavy if no invariant can exceed this share of one. The second order of the expansion
 * is then below 1e-11, while the regular reduction loses over five digits for each rank. */
#define SMALL_INVARIANTS 0x1p-17
/* A mass that an integrand computes is one with another that is this near, relatively. The user may
 * have computed that one by the same formula, with a few roundings. */
#define ALIKE_MASSES 0x1p-48

VECTORISED static void of_masses(const lt_plan *plan, const lt_table *table,
                                 int32_t *restrict codes) {
  const int first = lt_row_of(plan).masses, count = table->count;
  for (int j = 0; j < plan->masses; j++, codes += LT_LANES) {
    const double *re = lt_values_at(table, first + j, 0), *im = lt_values_at(table, first + j, 1);
    for (int lane = 0; lane < count; lane++)
      codes[lane] = j;
    for (int i = j - 1; i >= 0; i--) {
      const double *a = lt_values_at(table, first + i, 0), *b = lt_values_at(table, first + i, 1);
      const double *errors = lt_errors_at(table, first + i), *own = lt_errors_at(table, first + j);
      for (int lane = 0; lane < count; lane++) {
        const double share = errors[lane] + own[lane] > 0 ? ALIKE_MASSES : 0;
        const int are_one = (fabs(a[lane] - re[lane]) <= share * fabs(re[lane])) &
                            (fabs(b[lane] - im[lane]) <= share * fabs(im[lane]));
        const int32_t earlier = codes[(i - j) * LT_LANES + lane] / LT_MASS;
        codes[lane] = are_one ? earlier : codes[lane];
      }
    }
    for (int lane = 0; lane < count; lane++) {
      const int32_t code =
          LT_MASS * codes[lane] + LT_HAS_WIDTH * (im[lane] != 0) + LT_IS_NEGATIVE * (re[lane] < 0);
      codes[lane] = ((re[lane] == 0) & (im[lane] == 0)) ? LT_ZERO : code;
    }
  }
}

/* Sets LT_IS_HEAVY, but not at zero momenta, where the regular reduction is exact. */
VECTORISED static void mark_heavy(const lt_plan *plan, const lt_table *table,
                                  int32_t *restrict codes) {
  const lt_row row = lt_row_of(plan);
  const int count = table->count;
  double invariants[LT_LANES] = {0}; /* a bound on each */
  for (int slot = row.momenta; slot < (plan->legs ? row.squares : row.parameters); slot++)
    for (int lane = 0; lane < count; lane++)
      invariants[lane] += fabs(lt_values_at(table, slot, 0)[lane]);
  int32_t flags[LT_LANES];
  for (int lane = 0; lane < count; lane++) {
    invariants[lane] *= plan->legs ? invariants[lane] / 4 : 1;
    flags[lane] = invariants[lane] > 0 ? LT_IS_HEAVY : 0;
  }
  for (int slot = row.masses; slot < row.end; slot++)
    for (int lane = 0; lane < count; lane++)
      flags[lane] *= invariants[lane] < SMALL_INVARIANTS * lt_values_at(table, slot, 0)[lane];
  for (int j = 0; j < plan->masses; j++)
    for (int lane = 0; lane < count; lane++)
      codes[j * LT_LANES + lane] |= flags[lane];
}

/* Given invariants are taken exactly. */
VECTORISED static void of_given_invariants(const lt_plan *plan, const lt_table *table,
                                           const int32_t *masses, int32_t *restrict codes) {
  const lt_row row = lt_row_of(plan);
  const int count = table->count;
  for (int k = 0; k < plan->invariants; k++, codes += LT_LANES) {
    const double *re = lt_values_at(table, row.squares + k, 0);
    const double *im = lt_values_at(table, row.squares + k, 1);
    for (int lane = 0; lane < count; lane++)
      codes[lane] = im[lane] != 0 ? LT_STATED_COMPLEX : re[lane] == 0 ? LT_ZERO : LT_STATED;
    for (int i = plan->first_shell[k]; i < plan->first_shell[k + 1]; i++) {
      const double *a = lt_values_at(table, row.masses + plan->shells[i], 0);
      const double *b = lt_values_at(table, row.masses + plan->shells[i], 1);
      const int32_t *mass = masses + plan->shells[i] * LT_LANES;
      for (int lane = 0; lane < count; lane++) {
        const int32_t shell = mass[lane] / LT_MASS, other = codes[lane];
        codes[lane] = ((re[lane] == a[lane]) & (im[lane] == b[lane]) & (mass[lane] != LT_ZERO))
                          ? shell
                          : other;
      }
    }
  }
}

const int32_t *lt_find_kinds(lt_execution *x, lt_set faulty) {
  const lt_plan *plan = x->plan;
  const size_t size = (size_t)(plan->masses + plan->invariants) * LT_LANES;
  int32_t *codes = (int32_t *)lt_reserve(&x->memory.kinds, size);
  if (!codes) {
    x->is_out_of_memory = 1;
    return NULL;
  }
  of_masses(plan, &x->table, codes);
  if (plan->can_expand)
    mark_heavy(plan, &x->table, codes);
  if (!plan->legs)
    of_given_invariants(plan, &x->table, codes, codes + plan->masses * LT_LANES);
  for (int lane = 0; plan->legs && lane < x->table.count; lane++) {
    if (faulty >> lane & 1)
      continue;
    lt_event e;
    lt_read_event(plan, &x->table, lane, x->events->rounding, &e);
    lt_infer_squares(&e);
    lt_find_shells(&e, codes + lane);
  }
  return codes;
}
