/* The moments of a bubble: Int_0^1 dx x^k log(m0 (1-x) + m1 x - s x (1-x) - i0) for k < count. */
#ifndef LT_BUBBLE_H
#define LT_BUBBLE_H

#include "native.h"

/* They return the absolute error, in units of the working precision. */
double lt_moments(double s, cdouble m0, cdouble m1, int count, cdouble *moments);
double lt_moments_quad(quad s, cquad m0, cquad m1, int count, cquad *moments);

#endif
