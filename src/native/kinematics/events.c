/* From the user's arrays to rows: checks, units, shells, invariants and the pattern of zeros. */
#include "kinematics/pattern.h"
#include "kinematics/shells.h"

/* A table printed to 8 digits rounds each number by up to 5e-8, and up to ten are summed. */
#define CONSERVED 5e-7
/* The same for a square, which has four terms and twice the error. */
#define STATED_LEG 1e-6
/* Rounding error, in units of the momenta's precision. A boost or two, or 15 printed digits, stay
 * below it; an electron's squared mass at a TeV is ten times above it. */
#define ROUNDING_UNITS 64
/* The rounding error of a square that was computed with care. */
#define UNRESOLVED_UNITS 4
/* A leg this near a shell may be on it, but for the rounding of an 8-digit table. */
#define SUSPICIOUS 2e-7

static const double *at(const lt_column *column, ptrdiff_t i) {
  return column->data + i * column->step;
}

static cdouble mass_of(const lt_events *events, ptrdiff_t i, int j) {
  const double *m = at(&events->masses, i);
  if (!events->masses.is_complex) return m[j];
  return CMPLX(m[2 * j], m[2 * j + 1] != 0 ? m[2 * j + 1] : 0);
}

static double square(const double *p) {
  return p[0] * p[0] - p[1] * p[1] - p[2] * p[2] - p[3] * p[3];
}
static double length(const double *p) {
  return sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2] + p[3] * p[3]);
}

/* An event in its own units, as given. */
typedef struct {
  int n, exponent;
  double p[LT_MAX_LINES][4], closing[4]; /* closing = -(p_1 + .. + p_{N-1}) */
  double reach;                          /* the length of the longest momentum */
  double legs[LT_MAX_LINES];             /* NaN where not stated */
  cdouble m[LT_MAX_LINES];
} event;

static int fail(lt_report *report, int fault, ptrdiff_t i, int place, double found) {
  report->fault = fault, report->event = i, report->place = place, report->found = found;
  return 1;
}

static int check_momenta(const event *e, ptrdiff_t i, lt_report *report) {
  int n = e->n;
  double miss[4];
  for (int mu = 0; mu < 4; mu++) miss[mu] = e->p[n - 1][mu] - e->closing[mu];
  if (length(miss) > CONSERVED * e->reach)
    return fail(report, LT_NOT_CONSERVED, i, 0, length(miss) / e->reach);
  for (int j = 0; j < n; j++) {
    if (isnan(e->legs[j])) continue;
    double found = square(e->p[j]), off = fabs(found - e->legs[j]);
    if (j == n - 1) off = smaller(off, fabs(square(e->closing) - e->legs[j]));
    if (off > STATED_LEG * (length(e->p[j]) + DBL_EPSILON * e->reach) * e->reach)
      return fail(report, LT_CONTRADICTED, i, j, ldexp(found, 2 * e->exponent));
  }
  if (n == 2 && fabs(e->legs[0] - e->legs[1]) > 0) /* both legs are one invariant */
    return fail(report, LT_CONTRADICTED, i, 1, ldexp(e->legs[0], 2 * e->exponent));
  return 0;
}

/* Returns non-zero at a fault. */
static int read_event(const lt_events *events, ptrdiff_t i, event *e, lt_report *report) {
  int n = e->n = events->lines;
  double mu2 = *at(&events->mu2, i), scale = 0;
  if (!(mu2 > 0 && mu2 <= DBL_MAX)) return fail(report, LT_BAD_MU2, i, 0, mu2);
  for (int j = 0; j < n; j++) {
    cdouble m = e->m[j] = mass_of(events, i, j);
    if (!(size_of(m) <= DBL_MAX)) return fail(report, LT_BAD_MASS, i, j, 0);
    if (cimag(m) > 0) return fail(report, LT_BAD_WIDTH, i, j, 0);
    if (creal(m) < 0) return fail(report, LT_NEGATIVE_MASS, i, j, 0);
    scale = larger(size_of(m), scale);
  }
  const double *p = events->momenta.data ? at(&events->momenta, i) : NULL;
  for (int k = 0; !p && k < pair_count(n); k++)
    scale = larger(fabs(at(&events->invariants, i)[k]), scale);
  scale = sqrt(scale);
  for (int k = 0; p && k < 4 * n; k++) {
    if (!(fabs(p[k]) <= DBL_MAX)) return fail(report, LT_BAD_MOMENTUM, i, k / 4, 0);
    scale = larger(fabs(p[k]), scale);
  }
  e->exponent = exponent_of(scale);
  double unit = power_of_two(-e->exponent);
  for (int j = 0; j < n; j++) e->m[j] = e->m[j] * unit * unit;
  if (!p) return 0;

  e->reach = 0;
  memset(e->closing, 0, sizeof e->closing);
  for (int j = 0; j < n; j++) {
    for (int mu = 0; mu < 4; mu++) e->p[j][mu] = p[4 * j + mu] * unit;
    for (int mu = 0; mu < 4 && j < n - 1; mu++) e->closing[mu] -= e->p[j][mu];
    e->reach = larger(length(e->p[j]), e->reach);
    e->legs[j] = events->legs.data ? at(&events->legs, i)[j] : NAN;
    if (isinf(e->legs[j])) return fail(report, LT_BAD_LEG, i, j, 0);
    e->legs[j] = e->legs[j] * unit * unit;
  }
  return check_momenta(e, i, report);
}

void lt_check(const lt_events *events, ptrdiff_t count, lt_report *report) {
  *report = (lt_report){0};
  event e;
  for (ptrdiff_t i = 0; i < count; i++)
    if (read_event(events, i, &e, report)) return;
}

/* The nearest of 0 and the two real squared masses, if within the tolerance; else NaN. */
static double shell_near(double s, cdouble a, cdouble b, double tolerance) {
  const cdouble shells[] = {0, a, b};
  double found = NAN;
  for (int k = 0; k < 3; k++) {
    double off = fabs(s - creal(shells[k]));
    if (off <= tolerance && cimag(shells[k]) == 0) tolerance = off, found = creal(shells[k]);
  }
  return found;
}

/* Sets the exact value of each invariant that has one, stated or within rounding of a shell.
 * Returns a leg whose nearness to a shell leaves the poles in doubt, or -1. */
static int find_shells(const event *e, double rounding, double *shells) {
  int n = e->n, partners[LT_MAX_LINES] = {0}, near[LT_MAX_LINES];
  for (int k = 0; k < pair_count(n); k++) {
    int i = pair_first(n, k), j = pair_second(n, k), is_leg = k < n;
    double d[4] = {0}, exact = is_leg ? e->legs[k] : NAN;
    if (n == 2 && isnan(exact)) exact = e->legs[1];
    double s = exact, doubt = 0;
    if (isnan(exact)) {
      for (int leg = i < j ? i : j; leg < (i < j ? j : i); leg++)
        for (int mu = 0; mu < 4; mu++) d[mu] += e->p[leg][mu];
      double size = length(d) * e->reach, tolerance = ROUNDING_UNITS * rounding * size;
      exact = shell_near(square(d), e->m[i], e->m[j], tolerance);
      if (isnan(exact) && k == n - 1)
        exact = shell_near(square(e->p[k]), e->m[i], e->m[j], tolerance);
      s = isnan(exact) ? square(d) : exact;
      if (is_leg && isnan(exact)) doubt = SUSPICIOUS * size;
      /* A mass so small that rounding cannot tell its shell from the light cone. */
      double mass = size_of(e->m[i] + e->m[j]);
      if (is_leg && !isnan(exact) && mass > 0 && mass < UNRESOLVED_UNITS * rounding * size)
        doubt = 2 * mass;
    }
    shells[k] = exact;
    int touches = (e->m[i] == 0 || e->m[j] == 0) && size_of(s - e->m[i] - e->m[j]) <= doubt;
    partners[i] += touches, partners[j] += touches;
    if (is_leg) near[k] = touches && doubt > 0;
  }
  for (int k = 0; k < n && k < pair_count(n); k++) {
    int i = k, j = (k + 1) % n, collinear = e->m[i] == 0 && e->m[j] == 0;
    if (near[k] && (collinear || partners[e->m[i] == 0 ? i : j] > 1)) return k;
  }
  return -1;
}

/* Fills row[word][width], which has at least two words, but for log(mu2). Returns the mismatch. */
static double write_row(const lt_events *events, ptrdiff_t i, const event *e, int words,
                        double *row, int width, lt_report *report) {
  int n = e->n;
  double *s = row + 4 * n;
  memset(row, 0, (words > 2 ? words : 2) * width * sizeof *row);
  memcpy(s + pair_count(n), e->m, n * sizeof *e->m);
  if (events->momenta.data) {
    double shells[LT_MAX_PAIRS];
    int leg = find_shells(e, events->rounding, shells);
    if (leg >= 0 && !report->suspicious++) {
      report->suspicious_event = i;
      report->suspicious_leg = leg;
    }
    return (words > 2 ? lt_onto_shells_4 : lt_onto_shells_2)(n, e->p, shells, words == 1, row,
                                                             width);
  }
  double unit = power_of_two(-e->exponent);
  double mismatch = 0;
  for (int k = 0; k < pair_count(n); k++) {
    s[k] = at(&events->invariants, i)[k] * unit * unit;
    if (events->invariants_low.data) s[width + k] = at(&events->invariants_low, i)[k] * unit * unit;
    if (isnan(s[width + k])) mismatch = INFINITY;
  }
  return mismatch;
}

void lt_prepare(const lt_events *events, const int64_t *index, ptrdiff_t first, ptrdiff_t count,
                int words, double *rows, lt_frame *frames, lt_report *report) {
  int n = events->lines;
  int width = 6 * n + pair_count(n) + 1;
  double mu2 = 1, log_mu2 = 0;
  *report = (lt_report){.uniform = 1};
  for (ptrdiff_t k = 0; k < count; k++) {
    ptrdiff_t i = index ? index[k] : first + k;
    event e;
    if (read_event(events, i, &e, report)) return;
    double row[LT_MAX_WORDS * (6 * LT_MAX_LINES + LT_MAX_PAIRS + 1)];
    frames[k].mismatch = write_row(events, i, &e, words, row, width, report);
    frames[k].exponent = e.exponent;
    lt_find_pattern(n, row + 4 * n, row + width + 4 * n, e.m, frames[k].pattern);
    report->uniform &= !memcmp(frames[k].pattern, frames->pattern, sizeof frames->pattern);
    if (*at(&events->mu2, i) != mu2) {
      mu2 = *at(&events->mu2, i);
      log_mu2 = log(mu2);
    }
    row[width - 1] = log_mu2 - 2 * e.exponent * LN2;
    memcpy(rows + k * words * width, row, words * width * sizeof *row);
  }
}
