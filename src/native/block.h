/* Scalar integrals travel in blocks, so that the work around the libraries runs on vectors. */
#ifndef LT_BLOCK_H
#define LT_BLOCK_H

#include "native.h"

/* Enough for a box in every order of its lines, and to make the start of each stage cheap. */
enum { LT_BLOCK = 120 };

/* One number for each integral. Counts and flags are doubles too, so that loops mix no widths. */
typedef double lt_lanes[LT_BLOCK] __attribute__((aligned(32)));

/* Loops over the integrals of a block, or of a stretch. Their body must not branch, or the compiler
 * cannot make vector code of it: write & and | for conditions, and ?: between ready values. */
#define LANES(first, stop) _Pragma("GCC ivdep") for (int i = first, end = stop; i < end; i++)
#define EACH_LANE(block) LANES(0, (block)->count)
#define EACH_OF(stretch) LANES((stretch)->first, (stretch)->stop)

/* For a function with such loops. Both versions round alike, since neither fuses operations. */
#if defined(LT_HAVE_AVX2) && defined(__GLIBC__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

/* Neighbours in a block that have the same massless lines and shells, and so take the same
 * branches. A shell is an invariant beside a massless line with Y = 0. */
typedef struct {
  int first, stop;
  int kind;               /* an lt_masses */
  int massless, on_shell; /* a bit for each line, and for each invariant */
  int zeros, shells;      /* how many of these bits are set */
  int poles;              /* a soft or collinear divergence */
} lt_stretch;

/* The arguments of `count` integrals of one lt_function. */
typedef struct {
  int function, lines, count;
  int precise; /* for quadruple precision; only then is s_low set */
  lt_lanes s[6], s_low[6], m[4], m_imag[4];
  int stretch_count; /* set by lt_arrange */
  lt_stretch stretches[LT_BLOCK];
} lt_block;

#define EACH_STRETCH(block)                                                                       \
  for (const lt_stretch *t = (block)->stretches; t < (block)->stretches + (block)->stretch_count; \
       t++)

typedef struct {
  lt_lanes real[3], imag[3]; /* the series */
  lt_lanes size;             /* of its largest order, as the library gave it */
  lt_lanes error;            /* infinite if the library failed */
  cquad wide[LT_BLOCK][3];   /* the series again, for a precise block */
} lt_values;

INLINE void start_block(lt_block *x, int function, int precise) {
  x->function = function, x->lines = function == LT_DB0 ? 2 : function;
  x->count = 0, x->precise = precise;
}

INLINE int mass_dimension(const lt_block *x) { return x->function == LT_DB0 ? -1 : 2 - x->lines; }

/* A squared mass has a real part >= 0 and an imaginary part <= 0. */
INLINE double mass_size(const lt_block *x, int line, int i) {
  return x->m[line][i] - x->m_imag[line][i];
}

/* Of the lighter of the two lines that invariant k joins. */
INLINE double lighter_mass(const lt_block *x, const int n, int k, int i) {
  return smaller(mass_size(x, pair_first(n, k), i), mass_size(x, pair_second(n, k), i));
}

/* The size of Y = m_a + m_b - s_k. */
INLINE double off_shell(const lt_block *x, const int n, int k, int i) {
  int a = pair_first(n, k), b = pair_second(n, k);
  return fabs(x->m[a][i] + x->m[b][i] - x->s[k][i]) - (x->m_imag[a][i] + x->m_imag[b][i]);
}

INLINE cdouble series_of(const lt_values *v, int order, int i) {
  return CMPLX(v->real[order][i], v->imag[order][i]);
}

INLINE double size_at(const lt_values *v, int order, int i) {
  return fabs(v->real[order][i]) + fabs(v->imag[order][i]);
}

INLINE double largest_order(const lt_values *v, int i) {
  return larger(size_at(v, 0, i), larger(size_at(v, 1, i), size_at(v, 2, i)));
}

INLINE int has_poles(const lt_values *v, int i) { return size_at(v, 1, i) + size_at(v, 2, i) != 0; }

INLINE void round_wide(lt_values *v, int i) {
  for (int order = 0; order < 3; order++)
    v->real[order][i] = __real__ v->wide[i][order], v->imag[order][i] = __imag__ v->wide[i][order];
}

/* Gives every order the same value. */
INLINE void set_value(lt_values *v, int i, cdouble value, double error) {
  for (int order = 0; order < 3; order++) {
    v->wide[i][order] = value;
    v->real[order][i] = creal(value), v->imag[order][i] = cimag(value);
  }
  v->size[i] = size_of(value), v->error[i] = error;
}

/* The orders of a series after log(mu2) has grown by `log`. */
#define CHANGE_SCALE(finite, pole1, pole2, log) \
  (finite += (log) * (pole1 + (log) / 2 * pole2), pole1 += (log)*pole2)

/* arrange.c: appends integral i of x to y, with its lines in the order of this number, which is
 * below lines!. Order 0 is the given one. */
void lt_append(lt_block *y, const lt_block *x, int i, int order);
/* Puts the lines of boxes in the order that suits the libraries, and finds the stretches. */
void lt_arrange(lt_block *x);

#endif
