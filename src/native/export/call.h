/* What an exported function does around the runtime, in the place of Python. */
#ifndef LT_CALL_H
#define LT_CALL_H

#include "runtime.h"

/* The statuses of an exported function. src/looptensor/_export/interfaces.py names them for users.
 */
enum lt_outcome { LT_IS_FINE, LT_MISSES_RTOL, LT_IS_SINGULAR, LT_IS_UNRESOLVED, LT_IS_BAD_INPUT };

/* What a spinor, or a polarisation vector of helicity 0, asks of its momentum. */
typedef struct {
  const double *factors; /* [leg] */
  int leg;               /* of which it is a multiple, or -1 */
  int mass;              /* a spinor's place among the shared numbers; -1 for a polarisation */
  double tolerance;      /* as in src/looptensor/_integrands/shells.py */
} lt_shell;

typedef struct {
  const lt_plan *plan;
  int outputs;
  double least_rtol, atol; /* no event climbs the ladder for less than the first */
  /* The complex numbers that all events of a call share, for the default parameters: the squares
   * of the legs, the plan's parameters or squared masses, and the masses of the spinors. */
  const double *shared;
  int shared_count, columns; /* the first `columns` of them end each event's row */
  /* The caller's parameters are so many doubles. The program computes from them the shared numbers
   * at these places. Its input k is at offsets[k]. */
  int parameters;
  const lt_program *program;
  const int32_t *offsets, *places;
  const lt_shell *const *shells;
  int shell_count;
  /* A factor for each of the columns, which moves an integrand's rounded numbers by `moved_units`
   * times their rounding. NULL if it has none. */
  const double *moves;
  double moved_units;
} lt_export;

/* The other arguments are those of the exported function, which its header describes. */
ptrdiff_t lt_call(const lt_export *exported, ptrdiff_t events, const double *momenta,
                  const double *parameters, double mu2, double rtol, double *series, double *error,
                  int *status);

/* inputs.c: fills `shared`, which has room for as many numbers as the export's and for the inputs
 * and outputs of its program. Returns LT_IS_FINE, or the outcome of all events. */
int lt_share(const lt_export *exported, const double *parameters, double *shared);

/* inputs.c: whether one event's momenta fit the spinors and polarisation vectors. */
int lt_fits_shells(const lt_export *exported, const double *shared, const double *momenta);

#endif
