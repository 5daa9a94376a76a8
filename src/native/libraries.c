#include "libraries.h"

#include <pthread.h>

#include "shims.h"

/* LoopTools returns 1e123 (1 + i) for "undefined". No integral in units of its largest scale
 * comes near it, unless the scales are too far apart for the libraries anyway. */
#define SENTINEL 1e100

#define ALWAYS(library) [library] = {[0 ... LT_MASS_KINDS - 1] = library}
const int8_t lt_always[][LT_MASS_KINDS] = {ALWAYS(LT_LOOPTOOLS), ALWAYS(LT_ONELOOP),
                                           ALWAYS(LT_QCDLOOP), ALWAYS(LT_QUAD)};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t started = PTHREAD_ONCE_INIT;
static lt_shim *shims[] = {
    [LT_LOOPTOOLS] = lt_looptools, [LT_ONELOOP] = lt_oneloop, [LT_ELEMENTARY] = lt_elementary};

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

/* The integrals of a stretch from `lane` on. Should a library stop, `lane` says where. */
typedef struct {
  const lt_block *x;
  lt_shim *shim;
  int lane, stop, is_complex;
  double units;
  lt_values *v;
} request;

INLINE void note_trouble(lt_values *v, int i, int status) {
  if (__builtin_expect(status | lt_guard.complained, 0))
    v->error[i] = INFINITY, lt_guard.complained = 0;
}

INLINE void call_each(request *progress, const int n) {
  const request r = *progress;
  int function = r.x->function;
  double s[6] = {0};
  cdouble m[4] = {0};
  for (int i = r.lane; i < r.stop; progress->lane = ++i) {
    UNROLLED for (int k = 0; k < pair_count(n); k++) s[k] = r.x->s[k][i];
    UNROLLED for (int j = 0; j < n; j++) m[j] = CMPLX(r.x->m[j][i], r.x->m_imag[j][i]);
    cdouble series[3] = {0};
    note_trouble(r.v, i, r.shim(function, s, m, r.is_complex, series));
    UNROLLED for (int order = 0; order < 3; order++) {
      r.v->real[order][i] = creal(series[order]);
      r.v->imag[order][i] = cimag(series[order]);
    }
  }
}

static int call_double(void *argument) {
  request *r = argument;
  WITH_CONSTANT_LINES(r->x->lines, call_each(r, n));
  return 0;
}

static int call_quad(void *argument) {
  request *r = argument;
  const lt_block *x = r->x;
  for (int i = r->lane; i < r->stop; r->lane = ++i) {
    quad s[6] = {0};
    cquad m[4] = {0}, *series = r->v->wide[i];
    for (int k = 0; k < pair_count(x->lines); k++)
      s[k] = ((quad)x->s[k][i] + x->s_low[k][i]) * r->units;
    for (int j = 0; j < x->lines; j++) m[j] = (cquad)CMPLX(x->m[j][i], x->m_imag[j][i]) * r->units;
    series[0] = series[1] = series[2] = 0;
    note_trouble(r->v, i, lt_oneloop_quad(x->function, s, m, r->is_complex, series));
    if (r->units != 1) {
      quad log = QUAD(log)(r->units), factor = QUAD(pow)(r->units, -mass_dimension(x));
      CHANGE_SCALE(series[0], series[1], series[2], log);
      for (int order = 0; order < 3; order++) series[order] *= factor;
    }
    round_wide(r->v, i);
  }
  return 0;
}

static void discard(lt_values *v, int i) { set_value(v, i, CMPLX(NAN, NAN), INFINITY); }

INLINE int is_number(const lt_values *v, int i) {
  double sum = size_at(v, 0, i) + size_at(v, 1, i) + size_at(v, 2, i);
  return (sum > 0) & (sum < SENTINEL);
}

VECTORISED void lt_call(const lt_block *x, const int8_t *library, double units, lt_values *v) {
  EACH_LANE(x) v->error[i] = 0;
  lt_lock();
  EACH_STRETCH(x) {
    request r = {x, shims[library[t->kind]], t->first, t->stop, t->kind >= LT_COMPLEX, units, v};
    while (lt_guarded(x->precise ? call_quad : call_double, &r)) discard(v, r.lane++);
  }
  lt_unlock();
  int64_t numbers = 0;
  EACH_LANE(x) v->size[i] = largest_order(v, i), numbers += is_number(v, i);
  for (int i = 0; numbers < x->count && i < x->count; i++)
    if (!is_number(v, i)) discard(v, i);
}
