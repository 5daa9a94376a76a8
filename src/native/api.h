/* What Python calls besides the runtime. cffi parses this file, so it holds plain declarations. */
#ifndef LT_API_H
#define LT_API_H

#include "runtime.h"

/* ---- python/calls.c ---- */

/* With the scalar libraries, and the instruction set that is allowed. */
lt_options lt_options_for(double rtol, double atol);

/* For tests and benchmarks: use no wider instruction set than this. Returns the one in use. */
int lt_limit_instruction_set(int widest);

/* One event of one loop or of sums, without the structures that Python is slow to build. `momenta`
 * may be NULL, and `series` is followed by the errors. Returns the words of the rung that served
 * it; or 0 if there is more to tell, for which the caller must use lt_execute. */
int lt_execute_one(const lt_plan *plan, double mu2, const double *momenta, const double *squares,
                   const double *parameters, int are_complex, double rtol, double atol,
                   double *series);

/* The environment of floating-point numbers, for what Python computes; see environment.h. The first
 * returns NULL if it is ours already, and else what the second needs to restore the caller's. */
void *lt_enter(void);
void lt_leave(void *caller);

/* ---- python/inspection.c. Those that return an int return non-zero if memory ran out. ---- */

/* Only checks the events. */
int lt_check(const lt_plan *plan, const lt_events *events, ptrdiff_t count, lt_report *report);

/* The kinds[count][code] of good events. */
int lt_kinds(const lt_plan *plan, const lt_events *events, const int64_t *index, ptrdiff_t count,
             int32_t *kinds);

/* One event's slots[kind->slots][real or imaginary][rung->words], as that rung has them. */
int lt_slots(const lt_plan *plan, const lt_case *kind, const lt_rung *rung, const lt_events *events,
             ptrdiff_t event, double *slots);

/* The first words of a program's complex outputs, from inputs[input][real or imaginary][word]. */
int lt_evaluate(const lt_program *program, int words, const double *inputs, double *outputs);

/* The lt_run_exactly of runner/machine.h. */
int lt_evaluate_exactly(const lt_program *program, ptrdiff_t count, const double *inputs,
                        double *outputs);

/* Adds an event's terms up again, after the caller has replaced some. */
void lt_add_again(const lt_plan *plan, const lt_options *options, const lt_results *results,
                  ptrdiff_t event, lt_state *states, const lt_term *terms);

/* ---- libraries/ ---- */

int lt_has_library(int library);
void lt_use_qcdloop(void *function);
/* Where LoopTools was installed, if this build has a copy of it to load; else NULL. That must be
 * done before any library is called. */
const char *lt_looptools_folder(void);
void lt_use_looptools(void *ltini);

/* The shim of a library in a plain loop, as a yardstick. A row of `arguments` has six invariants
 * and four complex masses. */
void lt_bare_scalars(int function, int library, int is_complex, ptrdiff_t count,
                     const double *arguments, double *out);

/* LoopTools' own tensor coefficients in its order, for real masses. The tests compare with them. */
int lt_looptools_coefficients(int lines, const double *arguments, double *out);

#endif
