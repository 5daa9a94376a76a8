/* Everything that Python calls. cffi parses this file, so it holds plain declarations only.
 * A complex number is two doubles; a series is (finite, 1/eps, 1/eps^2).
 */

enum { LT_MAX_LINES = 10, LT_MAX_RANK = 10 };

/* ---- Scalar integrals ---- */

/* The first four equal their number of lines. */
enum lt_function { LT_A0 = 1, LT_B0, LT_C0, LT_D0, LT_DB0 };
enum lt_library { LT_LOOPTOOLS, LT_ONELOOP, LT_QCDLOOP, LT_QUAD, LT_ELEMENTARY };
enum lt_masses {
  LT_MASSIVE,
  LT_MASSLESS,
  LT_ONE_MASSLESS, /* a box without poles that has three real masses */
  LT_MIXED,
  LT_COMPLEX,
  LT_COMPLEX_MIXED,
  LT_MASS_KINDS
};

/* Python's choice for each [function][kind of masses]: the library, and a second one against
 * which its value is checked (the same one: no check). */
typedef struct {
  int8_t library[6][6];
  int8_t witness[6][6];
  int8_t named; /* a bubble inside a tensor is also taken from the library */
} lt_routes;

/* One argument over a batch: element i starts at data[i * step]. */
typedef struct {
  const double *data;
  ptrdiff_t step;
  int is_complex;
} lt_column;

void lt_use_qcdloop(void *function);

/* The first of the numbers x[i * step], i < count, that is not in [low, high]; else -1. */
ptrdiff_t lt_first_outside(const double *x, ptrdiff_t step, ptrdiff_t count, double low,
                           double high);

/* Columns: invariants, masses, mu2. Order k of event i goes to out[2 * (k * plane + i)], and its
 * estimated relative error to error[i]. Returns how many errors exceed rtol. */
ptrdiff_t lt_scalars(int function, const lt_routes *routes, const lt_column *columns,
                     ptrdiff_t first, ptrdiff_t count, double *out, ptrdiff_t plane, double *error,
                     double rtol);

/* The shim of a library in a plain loop, as the yardstick of lt_scalars. A row of `arguments` has
 * six invariants and four complex masses. */
void lt_bare_scalars(int function, int library, int is_complex, ptrdiff_t count,
                     const double *arguments, double *out);

/* LoopTools' own tensor coefficients in its order, for real masses. The tests compare with them. */
int lt_looptools_coefficients(int lines, const double *arguments, double *out);

/* ---- Kinematics ---- */

enum lt_fault {
  LT_FINE,
  LT_BAD_MOMENTUM,
  LT_BAD_MASS,
  LT_BAD_WIDTH,
  LT_NEGATIVE_MASS,
  LT_BAD_MU2,
  LT_BAD_LEG,
  LT_NOT_CONSERVED,
  LT_CONTRADICTED
};

/* Either momenta (with legs, which may be NULL) or invariants (with low parts, likewise).
 * A NaN low part marks invariants that could not be made four-dimensional. */
typedef struct {
  int lines;
  double rounding; /* the relative precision of the momenta as given */
  lt_column momenta, legs, invariants, invariants_low, masses, mu2;
} lt_events;

typedef struct {
  int fault, place; /* the first fault, and the leg or line at fault */
  ptrdiff_t event;
  double found;
  ptrdiff_t suspicious, suspicious_event; /* events with a leg nearly on shell, and the first */
  int suspicious_leg;
  int uniform; /* all events have the pattern of the first */
  uint64_t pattern;
} lt_report;

/* What is known of an event besides its row. */
typedef struct {
  uint64_t pattern; /* see _kinematics/layout.py */
  int64_t exponent; /* momenta are in units of 2^exponent */
  double slack;     /* how far the invariants are from those of the chords, relatively */
} lt_frame;

void lt_check(const lt_events *events, ptrdiff_t count, lt_report *report);

/* Writes each event's row: chords (4 N), invariants, masses (2 N) and log(mu2), in its units.
 * With `low`, their double-double tails too. `index`, if not NULL, picks the events. */
void lt_prepare(const lt_events *events, const int64_t *index, ptrdiff_t first, ptrdiff_t count,
                double *rows, double *low, lt_frame *frames, lt_report *report);

/* ---- Traced programs ---- */

/* See _program/assemble.py for the format. */
typedef struct {
  const uint32_t *code;
  ptrdiff_t length;
  int registers;
  const double *constants; /* (high, low) pairs, for the first registers */
  int constant_count;
  const int32_t *inputs; /* the place in a row of each of the next registers */
  int input_count;
  const int32_t *outputs; /* registers; -1 for an exact zero */
  int output_count;
} lt_program;

/* Runs a program on rows of `width` numbers; in double-double if `low` is not NULL. */
int lt_run(const lt_program *program, ptrdiff_t count, int width, const double *rows,
           const double *low, double *out);

/* The instruction set of the runner. Before any other call, tests may ask for the baseline. */
const char *lt_instruction_set(int force_baseline);

/* ---- Tensors ---- */

/* One scalar integral of a reduction, as places in a row. */
typedef struct {
  int lines;
  int invariants[6], masses[4];
  int place, size; /* a series takes 6 numbers, a bubble 2 for each of its moments */
} lt_task;

typedef struct {
  int lines, rank;
  int kinematics, width; /* the length of a row without and with its integrals */
  const lt_task *tasks;
  int task_count;
  lt_program main, shadow;   /* six outputs for each entry, and for each probe */
  const int32_t *starts;     /* entries starts[r] .. starts[r + 1] have rank r */
  const int32_t *powers;     /* the mass dimension of each entry */
  const int32_t *dimensions; /* and of each number in a row */
  const int32_t *probes;     /* the entries that the shadow repeats, increasing */
} lt_plan;

/* The working set of a batch of events that share a plan; `low` is NULL in double precision. */
typedef struct {
  ptrdiff_t count;
  const lt_frame *frames;
  double *rows, *low, *noise;
} lt_batch;

/* Event i goes to row index[i] (or first + i) of series[3][events][entries] and error. */
typedef struct {
  double *series, *error;
  ptrdiff_t events;
} lt_target;

/* Fills the rows with the integrals, and the noise with a sample of every input's error.
 * With `chosen` [event][task], only those are computed. */
void lt_integrals(const lt_plan *plan, const lt_routes *routes, const lt_batch *batch,
                  const uint8_t *chosen);

/* Returns how many events miss rtol, or -1 if memory ran out. */
ptrdiff_t lt_reduce(const lt_plan *plan, const lt_batch *batch, const lt_target *target,
                    const int64_t *index, ptrdiff_t first, double rtol, double *sizes);

/* blame[event][task]: the relative error that this integral's noise alone causes, at worst over
 * the ranks, whose largest entries are sizes[event][rank]. */
int lt_blame(const lt_plan *plan, const lt_batch *batch, const double *sizes, double *blame);

/* Both stages for rows straight from lt_prepare, in a working set that fits the cache. */
ptrdiff_t lt_evaluate(const lt_plan *plan, const lt_routes *routes, const double *rows,
                      const lt_frame *frames, ptrdiff_t count, const lt_target *target,
                      const int64_t *index, ptrdiff_t first, double rtol);
