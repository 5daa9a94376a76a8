/* Calls to the scalar libraries: locked, guarded, checked and given an error. */
#include "libraries.h"

#include <pthread.h>

#include "shims.h"

/* LoopTools returns 1e123 (1 + i) for "undefined". No integral in units of its largest scale
 * comes near it, unless the scales are too far apart for the libraries anyway. */
#define SENTINEL 1e100
/* One repetition shows only a sample of the rounding errors. */
#define SPREAD_FACTOR 8
/* A repetition in these units rounds differently, and keeps equal arguments equal. */
#define OTHER_UNITS 0.75
/* A wrong branch is off by a term of order 1, so values this near are on the same one. */
#define SAME_BRANCH 1e-7

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t started = PTHREAD_ONCE_INIT;
static lt_shim *shims[] = {lt_looptools, lt_oneloop, NULL};

static void take(void) { pthread_mutex_lock(&lock); }
void lt_unlock(void) { pthread_mutex_unlock(&lock); }

static int start_libraries(void *unused) {
  (void)unused;
  lt_looptools_start();
  lt_oneloop_start();
  return 0;
}

static void start(void) {
  lt_guarded(start_libraries, NULL);
  /* A fork waits for the libraries to be idle, so the child finds them whole and unlocked. */
  pthread_atfork(take, lt_unlock, lt_unlock);
}

void lt_lock(void) {
  pthread_once(&started, start);
  take();
}

void lt_use_qcdloop(void *function) { shims[LT_QCDLOOP] = (lt_shim *)function; }

static int order_count(const lt_integral *x) {
  return x->lines == 4 ? 24 : x->lines == 3 ? 6 : x->lines;
}

static int call_quad(void *argument) {
  lt_request *r = argument;
  const lt_integral *x = r->x;
  quad s[6];
  cquad m[4];
  for (int k = 0; k < 6; k++) s[k] = ((quad)x->s[k] + x->s_low[k]) * r->units;
  for (int j = 0; j < 4; j++) m[j] = (cquad)x->m[j] * r->units;
  int status = lt_oneloop_quad(x->function, s, m, r->kind >= LT_COMPLEX, r->wide);
  if (r->units != 1) {
    quad log = QUAD(log)(r->units), factor = QUAD(pow)(r->units, -mass_dimension(x));
    CHANGE_SCALE(r->wide, log);
    for (int order = 0; order < 3; order++) r->wide[order] *= factor;
  }
  for (int order = 0; order < 3; order++) r->series[order] = (cdouble)r->wide[order];
  return status;
}

static int call(void *argument) {
  lt_request *r = argument;
  return shims[r->library](r->x->function, r->x->s, r->x->m, r->kind >= LT_COMPLEX, r->series);
}

/* Returns non-zero at any sign of trouble. A sentinel or a zero becomes NaN. */
INLINE int compute(lt_request *r) {
  cdouble *series = r->series;
  series[0] = series[1] = series[2] = 0;
  int trouble = lt_guarded(r->library == LT_QUAD ? call_quad : call, r);
  double sum = size_of(series[0]) + size_of(series[1]) + size_of(series[2]);
  if (sum > 0 && sum < SENTINEL) return trouble;
  for (int order = 0; order < 3; order++) r->wide[order] = series[order] = CMPLX(NAN, NAN);
  return 1;
}

static double difference(const lt_request *a, const lt_request *b) {
  int wide = a->library == LT_QUAD && b->library == LT_QUAD;
  double sum = 0;
  for (int k = 0; k < 3; k++)
    sum += size_of(wide ? (cdouble)(a->wide[k] - b->wide[k]) : a->series[k] - b->series[k]);
  return isnan(sum) ? INFINITY : sum;
}

/* The largest distance of a value from a library's, over the orders of its lines from `first` on.
 */
static double spread(const lt_request *r, int library, int first) {
  double worst = 0;
  for (int order = first; order < order_count(r->x); order++) {
    lt_integral y = lt_reorder(r->x, order);
    if (y.lines == 4) lt_arrange_box(&y);
    lt_request again = {.library = library, .kind = r->kind, .x = &y, .units = OTHER_UNITS};
    worst = compute(&again) ? INFINITY : larger(difference(r, &again), worst);
  }
  return worst;
}

/* The absolute error that a check reveals. */
__attribute__((cold)) static double run_check(const lt_request *r, int check, double size) {
  int last = order_count(r->x) - 1;
  /* Two libraries do not go wrong alike, so their agreement suffices. */
  if (check == LT_ASK_ONELOOP) return smaller(spread(r, LT_ONELOOP, last), larger(size, 1));
  if (check == LT_EVERY_ORDER &&
      r->library == LT_QUAD) { /* double precision can confirm a branch */
    int real_masses = r->kind == LT_MASSIVE || r->kind == LT_ONE_MASSLESS;
    double gap = real_masses ? spread(r, LT_LOOPTOOLS, last) : spread(r, LT_ONELOOP, 0);
    if (gap < SAME_BRANCH * size) return 0;
  }
  return SPREAD_FACTOR * spread(r, r->library, check == LT_REPEAT ? last : 1);
}

/* The absolute error of a value, by its distance from another library's. */
__attribute__((cold)) static double by_witness(const lt_request *r, int witness) {
  lt_request other = {.library = witness, .kind = r->kind, .x = r->x};
  double error = lt_ask(&other, witness);
  return error + difference(r, &other);
}

double lt_ask(lt_request *r, int witness) {
  r->units = 1;
  if (compute(r)) return INFINITY;
  if (witness == LT_NO_WITNESS) return 0;
  if (witness != r->library) return by_witness(r, witness);
  lt_trust trust = lt_judge(r->library, r->kind, r->x, r->series[1] != 0 || r->series[2] != 0);
  /* In these units no integral is far below 1, but nonsense can be. */
  double size = largest(r->series), error = trust.error < 1 ? trust.error * size : larger(size, 1);
  return trust.check == LT_NO_CHECK ? error : error + run_check(r, trust.check, size);
}
