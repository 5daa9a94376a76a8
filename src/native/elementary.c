/* The integrals that are a logarithm or two, where a library's own overhead would be most of the
 * time. B0 is 1/eps less the first moment of bubble.h, and A0(m) = m B0(0, 0, m). */
#include "shims.h"

/* log(x - i0) */
static cdouble log_below(double x) { return CMPLX(log(fabs(x)), x < 0 ? -M_PI : 0); }

/* The finite part of B0(s, 0, m). */
static cdouble bubble(double s, double m) {
  if (m == 0) return 2 - log_below(-s);
  if (s == m) return 2 - log(m);
  if (2 * fabs(s) > m) return 2 + ((m - s) * log_below(m - s) - m * log(m)) / s;
  double z = s / m; /* the same, without the cancellation at small s */
  return 2 - log(m) + (z == 0 ? -1 : (1 - z) * log1p(-z) / z);
}

int lt_elementary(int function, const double *s, const cdouble *m, int is_complex, cdouble *out) {
  if (function == LT_A0) {
    out[0] = is_complex ? m[0] * (1 - clog(m[0])) : creal(m[0]) * (1 - log(creal(m[0])));
    out[1] = m[0];
  } else if (function == LT_B0) {
    out[0] = bubble(s[0], creal(m[0] + m[1]));
    out[1] = 1;
  } else {
    out[0] = -1 / s[0];
  }
  return 0;
}
