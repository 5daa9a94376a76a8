#include "checks.h"

#include "trust.h"

/* A repetition in these units rounds differently, and keeps equal arguments equal. */
#define OTHER_UNITS 0.75
/* A wrong branch is off by a term of order 1, so values this near are on the same one. */
#define SAME_BRANCH 1e-7

static int order_count(const lt_block *x) {
  return x->lines == 4 ? 24 : x->lines == 3 ? 6 : x->lines;
}

static double difference(const lt_values *a, int i, const lt_values *b, int j, int wide) {
  double sum = 0;
  for (int k = 0; k < 3; k++)
    sum += size_of(wide ? (cdouble)(a->wide[i][k] - b->wide[j][k])
                        : series_of(a, k, i) - series_of(b, k, j));
  return isnan(sum) ? INFINITY : sum;
}

/* The largest distance of value i from a library's, in the orders of lines from `first` on. */
static double spread(const lt_block *x, const lt_values *v, int i, int library, int first) {
  lt_block y;
  lt_values again;
  start_block(&y, x->function, library == LT_QUAD);
  for (int order = first; order < order_count(x); order++) lt_append(&y, x, i, order);
  lt_arrange(&y);
  lt_call(&y, lt_always[library], OTHER_UNITS, &again);
  double worst = 0;
  for (int j = 0; j < y.count; j++)
    worst = larger(again.error[j] + difference(v, i, &again, j, y.precise), worst);
  return worst;
}

/* The absolute error that a check reveals. */
static double run_check(const lt_block *x, const lt_values *v, const lt_doubt *doubt, int library) {
  int i = doubt->lane, kind = doubt->kind, check = doubt->check, last = order_count(x) - 1;
  double size = v->size[i];
  /* Two libraries do not go wrong alike, so their agreement suffices. */
  if (check == LT_ASK_ONELOOP) return smaller(spread(x, v, i, LT_ONELOOP, last), larger(size, 1));
  int real_masses = kind == LT_MASSIVE || kind == LT_ONE_MASSLESS;
  if (check == LT_EVERY_ORDER && (real_masses || x->precise)) {
    double gap = real_masses ? spread(x, v, i, LT_LOOPTOOLS, last) : spread(x, v, i, LT_ONELOOP, 0);
    /* Of a precise value, double precision can confirm only the branch. */
    if (gap < SAME_BRANCH * size) return x->precise ? 0 : gap;
  }
  return SPREAD_FACTOR * spread(x, v, i, library, check == LT_REPEAT ? last : 1);
}

/* The errors of the values that have a witness, and no sign of trouble. */
static void ask_witness(const lt_block *x, const int8_t *library, const int8_t *witness,
                        lt_values *v) {
  lt_block y;
  lt_values other;
  int lanes[LT_BLOCK];
  start_block(&y, x->function, 0);
  EACH_STRETCH(x) {
    for (int i = t->first; i < t->stop && witness[t->kind] != library[t->kind]; i++)
      if (!isinf(v->error[i])) lanes[y.count] = i, lt_append(&y, x, i, 0);
  }
  if (!y.count) return;
  lt_arrange(&y);
  lt_ask(&y, witness, witness, &other);
  for (int j = 0; j < y.count; j++)
    v->error[lanes[j]] = other.error[j] + difference(v, lanes[j], &other, j, 0);
}

VECTORISED void lt_ask(const lt_block *x, const int8_t *library, const int8_t *witness,
                       lt_values *v) {
  lt_call(x, library, 1, v);
  if (!witness) return;
  lt_trust trust;
  lt_judge(x, library, v, &trust);
  EACH_LANE(x) {
    /* In these units no integral is far below 1, but nonsense can be. */
    double expected = trust.error[i] * v->size[i], hopeless = larger(v->size[i], 1);
    v->error[i] = larger(trust.error[i] < 1 ? expected : hopeless, v->error[i]);
  }
  for (const lt_doubt *d = trust.doubts; d < trust.doubts + trust.doubt_count; d++)
    if (witness[d->kind] == library[d->kind] && !isinf(v->error[d->lane]))
      v->error[d->lane] += run_check(x, v, d, library[d->kind]);
  if (memcmp(library, witness, LT_MASS_KINDS)) ask_witness(x, library, witness, v);
}
