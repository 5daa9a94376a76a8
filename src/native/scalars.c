/* Calls to the scalar libraries: rescaled, locked, guarded and given an error. */
#include "scalars.h"

#include <pthread.h>

#include "shims.h"

/* LoopTools returns 1e123 (1 + i) for "undefined". No integral in units of its largest scale
 * comes near it, unless the scales are too far apart for the libraries anyway. */
#define SENTINEL 1e100
/* One repetition shows only a sample of the rounding errors. */
#define SPREAD_FACTOR 8
/* A repetition in these units rounds differently, and keeps equal arguments equal. */
#define OTHER_UNITS 0.75
/* So that other threads get their turn during a long batch. */
enum { CALLS_PER_LOCK = 256 };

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

#define CHANGE_SCALE(series, log)                             \
  do {                                                        \
    series[0] += (log) * (series[1] + (log) / 2 * series[2]); \
    series[1] += (log) * series[2];                           \
  } while (0)

static int mass_dimension(const lt_integral *x) { return x->function == LT_DB0 ? -1 : 2 - x->lines; }

static double largest(const cdouble *series) {
  return larger(size_of(series[0]), larger(size_of(series[1]), size_of(series[2])));
}

typedef struct {
  int library, kind;
  const lt_integral *x;
  double units; /* in quadruple precision, a factor on all arguments */
  cdouble series[3];
  cquad wide[3];
} request;

static int call(void *argument) {
  request *r = argument;
  const lt_integral *x = r->x;
  int is_complex = r->kind >= LT_COMPLEX;
  if (r->library != LT_QUAD) return shims[r->library](x->function, x->s, x->m, is_complex, r->series);
  quad s[6];
  cquad m[4];
  for (int k = 0; k < 6; k++) s[k] = ((quad)x->s[k] + x->s_low[k]) * r->units;
  for (int j = 0; j < 4; j++) m[j] = (cquad)x->m[j] * r->units;
  int status = lt_oneloop_quad(x->function, s, m, is_complex, r->wide);
  if (r->units != 1) {
    quad log = QUAD(log)(r->units), factor = QUAD(pow)(r->units, -mass_dimension(x));
    CHANGE_SCALE(r->wide, log);
    for (int order = 0; order < 3; order++) r->wide[order] *= factor;
  }
  for (int order = 0; order < 3; order++) r->series[order] = (cdouble)r->wide[order];
  return status;
}

/* Returns non-zero at any sign of trouble. A sentinel or a zero becomes NaN. */
static int compute(request *r) {
  cdouble *series = r->series;
  series[0] = series[1] = series[2] = 0;
  int trouble = lt_guarded(call, r);
  double sum = size_of(series[0]) + size_of(series[1]) + size_of(series[2]);
  if (sum > 0 && sum < SENTINEL) return trouble;
  for (int order = 0; order < 3; order++) r->wide[order] = series[order] = CMPLX(NAN, NAN);
  return 1;
}

static double difference(const request *a, const request *b) {
  int wide = a->library == LT_QUAD && b->library == LT_QUAD;
  double sum = 0;
  for (int k = 0; k < 3; k++)
    sum += size_of(wide ? (cdouble)(a->wide[k] - b->wide[k]) : a->series[k] - b->series[k]);
  return isnan(sum) ? INFINITY : sum;
}

/* The largest change of a value over the orders of its lines from `first` on. */
static double spread(const request *r, int first, int orders) {
  double worst = 0;
  for (int order = first; order < orders; order++) {
    lt_integral y = lt_reorder(r->x, order);
    if (y.lines == 4) lt_arrange_box(&y);
    request again = {.library = r->library, .kind = r->kind, .x = &y, .units = OTHER_UNITS};
    worst = compute(&again) ? INFINITY : larger(difference(r, &again), worst);
  }
  return worst;
}

static double ask(request *r, int witness);

/* The absolute error of a value, by its distance from another library's. */
static double by_witness(const request *r, int witness) {
  request other = {.library = witness, .kind = r->kind, .x = r->x};
  double error = ask(&other, witness);
  return error + difference(r, &other);
}

/* Computes the value, and returns its absolute error. */
static double ask(request *r, int witness) {
  r->units = 1;
  if (compute(r)) return INFINITY;
  if (witness != r->library) return by_witness(r, witness);
  int n = r->x->lines, orders = n == 4 ? 24 : n == 3 ? 6 : n;
  lt_trust trust = lt_judge(r->library, r->kind, r->x, r->series[1] != 0 || r->series[2] != 0);
  /* In these units no integral is far below 1, but nonsense can be. */
  double size = largest(r->series), error = trust.error < 1 ? trust.error * size : larger(size, 1);
  if (trust.check == LT_NO_CHECK) return error;
  if (trust.check != LT_ASK_ONELOOP)
    return error + SPREAD_FACTOR * spread(r, trust.check == LT_REPEAT ? orders - 1 : 1, orders);
  /* Two libraries do not go wrong alike, so their agreement suffices. */
  request other = {.library = LT_ONELOOP, .kind = r->kind, .x = r->x};
  return compute(&other) ? larger(size, 1) : error + difference(r, &other);
}

static int kind_of(const lt_integral *x) {
  int zeros = 0, widths = 0;
  for (int j = 0; j < x->lines; j++) {
    zeros += x->m[j] == 0;
    widths += cimag(x->m[j]) != 0;
  }
  if (widths) return zeros ? LT_COMPLEX_MIXED : LT_COMPLEX;
  if (zeros == 1 && x->lines == 4) {
    int shells = 0;
    for (int k = 0; k < 6; k++) {
      double a = creal(x->m[pair_first(4, k)]), b = creal(x->m[pair_second(4, k)]);
      shells += (a == 0 || b == 0) && x->s[k] == a + b;
    }
    if (shells < 2) return LT_ONE_MASSLESS;
  }
  return zeros == 0 ? LT_MASSIVE : zeros == x->lines ? LT_MASSLESS : LT_MIXED;
}

void lt_scalar(const lt_routes *routes, const lt_integral *given, double log_mu2, lt_value *value) {
  int lines = given->lines, pairs = pair_count(lines), function = given->function;
  double scale = 0;
  for (int k = 0; k < pairs; k++) scale = larger(fabs(given->s[k]), scale);
  for (int j = 0; j < lines; j++) scale = larger(size_of(given->m[j]), scale);
  *value = (lt_value){0};
  if (scale == 0) return; /* scaleless */

  /* The libraries use absolute thresholds, and a power of two loses nothing. */
  int exponent = exponent_of(scale);
  double shrink = power_of_two(-exponent);
  lt_integral x = {.function = function, .lines = lines};
  for (int k = 0; k < pairs; k++) x.s[k] = given->s[k] * shrink, x.s_low[k] = given->s_low[k] * shrink;
  for (int j = 0; j < lines; j++) x.m[j] = given->m[j] * shrink;

  if (lines == 4) lt_arrange_box(&x);

  request r;
  r.kind = kind_of(&x), r.library = routes->library[function][r.kind], r.x = &x;
  double error = ask(&r, routes->witness[function][r.kind]) / largest(r.series);
  cdouble *series = r.series;

  double grow = power_of_two(exponent * mass_dimension(&x));
  if (r.library == LT_QUAD) {
    static quad ln2;
    if (ln2 == 0) ln2 = QUAD(log)(2);
    quad log = log_mu2 - exponent * ln2;
    CHANGE_SCALE(r.wide, log);
    error += DD_EPSILON / 2;
    for (int order = 0; order < 3; order++) {
      series[order] = (cdouble)r.wide[order];
      value->low[order] = (cdouble)(r.wide[order] - series[order]) * grow;
    }
  } else {
    double log = log_mu2 - exponent * LN2;
    CHANGE_SCALE(series, log);
    if (series[1] != 0) error += DBL_EPSILON * fabs(log_mu2);
  }
  for (int order = 0; order < 3; order++) value->series[order] = series[order] * grow;
  double size = largest(value->series);
  value->error = error >= 0 && size >= DBL_MIN && size <= DBL_MAX ? error : INFINITY;
}

ptrdiff_t lt_scalars(int function, const lt_routes *routes, const lt_column *columns,
                     ptrdiff_t first, ptrdiff_t count, double *out, ptrdiff_t plane, double *error,
                     double rtol) {
  lt_integral x = {.function = function, .lines = function == LT_DB0 ? 2 : function};
  int pairs = pair_count(x.lines);
  const lt_column *masses = columns + pairs, *scale = masses + x.lines;
  double mu2 = 1, log_mu2 = 0;
  ptrdiff_t doubtful = 0;
  lt_lock();
  for (ptrdiff_t i = first; i < first + count; i++) {
    if (i % CALLS_PER_LOCK == 0) lt_unlock(), lt_lock();
    for (int k = 0; k < pairs; k++) x.s[k] = columns[k].data[i * columns[k].step];
    for (int j = 0; j < x.lines; j++) {
      const double *m = masses[j].data + i * masses[j].step;
      x.m[j] = CMPLX(m[0], masses[j].is_complex && m[1] != 0 ? m[1] : 0);
    }
    if (scale->data[i * scale->step] != mu2) log_mu2 = log(mu2 = scale->data[i * scale->step]);
    lt_value value;
    lt_scalar(routes, &x, log_mu2, &value);
    for (int order = 0; order < 3; order++) ((cdouble *)out)[order * plane + i] = value.series[order];
    error[i] = value.error;
    doubtful += error[i] > rtol;
  }
  lt_unlock();
  return doubtful;
}

typedef struct {
  int lines;
  const double *arguments;
  cdouble *out;
} table_request;

static int call_table(void *argument) {
  table_request *r = argument;
  lt_looptools_table(r->lines, r->arguments, r->out);
  return 0;
}

int lt_looptools_coefficients(int lines, const double *arguments, double *out) {
  lt_lock();
  int trouble = lt_guarded(call_table, &(table_request){lines, arguments, (cdouble *)out});
  lt_unlock();
  return trouble;
}
