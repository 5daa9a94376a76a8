/* From the caller's rows to the slots that the loops read. */
#ifndef LT_KINEMATICS_H
#define LT_KINEMATICS_H

#include "execution.h"

/* Where the parts of a row start. */
typedef struct {
  int momenta, squares, parameters, masses, end;
} lt_row;

INLINE lt_row lt_row_of(const lt_plan *plan) {
  lt_row row;
  row.momenta = LT_ROW_SLOT + 1;
  row.squares = row.momenta + 4 * plan->legs;
  row.parameters = row.squares + (plan->legs ? plan->legs : plan->invariants);
  row.masses = row.parameters + (plan->masses_of_parameters ? plan->parameters : 0);
  row.end = row.masses + plan->masses;
  return row;
}

/* rows.c: opens the table for its events, reads their rows and finds their units; no more slots. */
void lt_read_rows(lt_execution *x);

/* rows.c: all slots of the case, for a rung. */
void lt_prepare(lt_execution *x, const lt_case *kind, const lt_rung *rung);
/* After that: whether the event's momenta have not reached their shells, although a loop of five
 * lines or more needs that. */
int lt_has_stalled(const lt_table *table, const lt_case *kind, int lane);

/* checks.c: the table's events whose rows are at fault. The first of the batch is reported. */
lt_set lt_find_faults(const lt_plan *plan, const lt_table *table, lt_report *report);

/* kinds.c: the kinds of the table's events but the faulty ones, as [code][lane]; NULL if memory ran
 * out. */
const int32_t *lt_find_kinds(lt_execution *x, lt_set faulty);

/* One event with momenta, in its own unit but otherwise as given. */
typedef struct {
  const lt_plan *plan;
  const lt_table *table;
  int lane;
  double unit; /* takes a momentum from the user's unit to this one */
  double rounding;
  double p[LT_MAX_LINES][4];
  double lengths[LT_MAX_LINES]; /* Euclidean */
  double longest;
  double closing[4];           /* -(p_1 + .. + p_{N-1}) */
  double stated[LT_MAX_LINES]; /* the legs' squares, or NaN */
} lt_event;

/* rows.c */
void lt_read_event(const lt_plan *plan, const lt_table *table, int lane, double rounding,
                   lt_event *e);

/* shells.c: states the squares that follow from the other of two legs, or from a spinor's mass. */
void lt_infer_squares(lt_event *e);

/* shells.c: the code of each invariant, in every LT_LANES-th place. The masses' come before. Legs
 * that vanish become exactly zero. */
void lt_find_shells(lt_event *e, int32_t *kind);

/* doubts.c: a leg whose nearness to a shell leaves the integral in doubt, or -1. */
int lt_doubtful_leg(const lt_event *e, const lt_case *kind);

/* Rounding error, in units of the momenta's precision. A boost or two, or 15 printed digits, stay
 * below it; an electron's squared mass at a TeV is ten times above it. */
#define ROUNDING_UNITS 64
/* A momentum may miss its stated square by this much, beside the square of its length. A table of 8
 * digits rounds each number by up to 5e-8, and a square has four terms with twice that error. */
#define STATED_LEG 1e-6

INLINE int lt_is_float32(const lt_event *e) {
  return e->rounding > DBL_EPSILON;
}

/* Whether the significand of x has no more bits. */
INLINE int fits_in(double x, int bits) {
  int exponent;
  const double scaled = ldexp(frexp(x, &exponent), bits);
  return scaled == rint(scaled);
}

INLINE double minkowski(const double *p, const double *q) {
  return p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3];
}

INLINE double euclidean_length(const double *p) {
  return sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2] + p[3] * p[3]);
}

/* A squared mass in the event's unit; 0 for LT_ZERO. */
INLINE cdouble lt_mass_of(const lt_event *e, int mass) {
  if (mass == LT_ZERO)
    return 0;
  const int slot = lt_row_of(e->plan).masses + mass;
  return CMPLX(lt_values_at(e->table, slot, 0)[e->lane] * e->unit * e->unit,
               lt_values_at(e->table, slot, 1)[e->lane] * e->unit * e->unit);
}

#endif
