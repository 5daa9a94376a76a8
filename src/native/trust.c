#include "scalars.h"
double lt_expected_error(int library, int kind, const lt_integral *x, const cdouble *series) {
  return library == LT_QUAD ? 1e-31 : 1e-15;
}
