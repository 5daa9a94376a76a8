/* Everything that Python calls. cffi parses this file, so it holds plain declarations only.
 * A complex number is two doubles; a series is (finite, 1/eps, 1/eps^2). A real number of several
 * words is their sum.
 */

enum { LT_MAX_LINES = 10, LT_MAX_RANK = 10, LT_MAX_WORDS = 4, LT_KIND_CODES = 3 };
/* The most events that are computed side by side. */
enum { LT_LANES = 32 };

/* One argument over a batch: element i starts at data[i * step]. */
typedef struct {
  const double *data;
  ptrdiff_t step;
  int is_complex;
} lt_column;

/* ---- Kinematics ---- */

enum lt_fault {
  LT_FINE,
  LT_NOT_FINITE,
  LT_BAD_WIDTH,
  LT_NEGATIVE_MASS,
  LT_BAD_MU2,
  LT_BAD_LEG,
  LT_NOT_CONSERVED,
  LT_CONTRADICTED
};

enum lt_argument { LT_MOMENTA, LT_LEGS2, LT_INVARIANTS, LT_MASSES2, LT_MU2 };

/* Either momenta (with legs, which may be NULL) or invariants (with low parts, likewise).
 * A NaN low part marks invariants that could not be made four-dimensional. Invariants beside
 * momenta take the place of the legs, and are not checked against the momenta. */
typedef struct {
  int lines;
  int always_project; /* onto the shells, even where the reduction does not need it */
  double rounding;    /* the relative precision of the momenta as given */
  lt_column momenta, legs, invariants, invariants_low, masses, mu2;
} lt_events;

typedef struct {
  int fault;    /* the first */
  int argument; /* an lt_argument */
  int place;    /* the leg, line or invariant */
  ptrdiff_t event;
  double found;
  ptrdiff_t suspicious, suspicious_event; /* events with a leg nearly on shell, and the first */
  int suspicious_leg;
  int uniform; /* all events have the kind of the first */
} lt_report;

/* What is known of an event besides its row. kinematics/kind.h describes the kind. */
typedef struct {
  uint64_t kind[LT_KIND_CODES];
  int64_t exponent; /* momenta are in units of 2^exponent */
  double mismatch;  /* how far the invariants are from those of the chords, relatively */
  double residual;  /* what a degenerate reduction neglects, relatively; the caller sets it */
  double reference; /* if the caller sets it, the error of a term is relative to this size */
  double natural;   /* and the residual to this one, that of a term in which nothing cancels */
} lt_header;

void lt_check(const lt_events *events, ptrdiff_t count, lt_report *report);

/* Writes each event's row: chords (4 N), invariants, masses (2 N) and log(mu2), in its units,
 * as rows[event][word][place]. `index`, if not NULL, picks the events. */
void lt_prepare(const lt_events *events, const int64_t *index, ptrdiff_t first, ptrdiff_t count,
                int words, double *rows, lt_header *headers, lt_report *report);

/* Moves K[line][mu][word] until the invariants have the `exact` values that are not NaN. Returns
 * the relative mismatch that is left. */
enum { LT_BALL_WORDS = 16 };
double lt_project_chords(int lines, double *K, const double *exact);

/* Checks one argument of scalar integrals, whose role is an lt_argument. */
void lt_check_column(int role, const lt_column *column, ptrdiff_t count, lt_report *report);

/* Columns: invariants, masses, mu2. Writes the kinds of the integrals from `first` on, two words
 * each, and returns whether they are all the same. */
int lt_scalar_kinds(int lines, const lt_column *columns, ptrdiff_t first, ptrdiff_t count,
                    uint32_t *kinds);

/* ---- Traced programs ---- */

/* What a program can call, besides real sums of products. The last three give an error too. */
enum lt_operation {
  LT_COMPLEX_SUM,
  LT_SELECT,
  LT_SKIP,
  LT_SIZE,
  LT_RECIPROCAL,
  LT_COMPLEX_RECIPROCAL,
  LT_SQRT,
  LT_LOG,
  LT_DILOG
};

/* See _program/assemble.py for the format. */
typedef struct {
  const uint32_t *code;
  ptrdiff_t length;
  int registers;
  const double *constants; /* LT_MAX_WORDS for each of the first registers */
  int constant_count;
  const int32_t *inputs; /* the place in a row of each of the next registers */
  int input_count;
  const int32_t *outputs; /* registers; -1 for an exact zero */
  int output_count;
} lt_program;

/* Runs a program on rows[count][words][row_length], for out[count][out_words][outputs].
 * Non-zero if memory ran out. */
int lt_run(const lt_program *program, int words, ptrdiff_t count, int row_length,
           const double *rows, int out_words, double *out);

/* The spacing of numbers of so many words. */
double lt_precision(int words);

/* For tests and benchmarks: use no wider instruction set than this. Returns the one in use. */
enum lt_instruction_set { LT_BASELINE, LT_AVX2, LT_AVX512 };
int lt_limit_instruction_set(int widest);

/* ---- Libraries ---- */

/* The first four equal their number of lines. LT_MOMENTS are a bubble's, in place of its series. */
enum lt_function { LT_A0 = 1, LT_B0, LT_C0, LT_D0, LT_DB0, LT_MOMENTS };
enum lt_library { LT_LOOPTOOLS, LT_ONELOOP, LT_QCDLOOP, LT_BUILTIN };

int lt_has_library(int library);
void lt_use_qcdloop(void *function);
/* Where LoopTools was installed, if this build has a copy of it to load; else NULL. That must be
 * done before any library is called. */
const char *lt_looptools_folder(void);
void lt_use_looptools(void *ltini);

/* The shim of a library in a plain loop, as the yardstick of lt_scalars. A row of `arguments` has
 * six invariants and four complex masses. */
void lt_bare_scalars(int function, int library, int is_complex, ptrdiff_t count,
                     const double *arguments, double *out);

/* LoopTools' own tensor coefficients in its order, for real masses. The tests compare with them. */
int lt_looptools_coefficients(int lines, const double *arguments, double *out);

/* ---- Scalar integrals ---- */

/* Six invariants, then two numbers for each of four masses. */
enum { LT_MASSES = 6, LT_ARGUMENTS = 14 };

/* One scalar integral, as places in a row. */
typedef struct {
  int32_t arguments[LT_ARGUMENTS]; /* as they are given, for the library */
  int32_t inputs[LT_ARGUMENTS];    /* in the order of lines that the program was traced in */
  int place, library;
} lt_task;

/* Integrals that share a program. Its inputs are places in a task's, or LT_ARGUMENTS for the
 * precision. Its outputs are the values, and then their errors in units of that precision. */
typedef struct {
  lt_program program;
  int function;
  const lt_task *tasks;
  int task_count;
} lt_task_group;

typedef struct {
  const lt_task_group *groups;
  int group_count;
  int words;      /* of their arithmetic */
  int row_length; /* the length of a row with them */
  /* A library's value stands if it is this near to ours, relatively, or within our error.
   * If this is infinite, it stands even where the library fails. */
  double agreement;
} lt_integrals;

/* Event i goes to row index[i] (or first + i) of series[3][events][entries], which starts as zeros,
 * and of error. */
typedef struct {
  double *series, *error;
  ptrdiff_t events;
} lt_target;

/* For integrals of one kind, with one task whose row is its arguments and then its series.
 * Returns how many relative errors exceed rtol, or -1 if memory ran out. */
ptrdiff_t lt_scalars(const lt_integrals *integrals, const lt_column *columns, ptrdiff_t count,
                     const lt_target *target, const int64_t *index, ptrdiff_t first, double rtol);

/* ---- Tensors ---- */

/* In the other units of a sample of the error, a number without dimension would round alike, and
 * a cancellation of two bubbles could go unseen. So the integrals and the rational terms share a
 * factor, which is 1 but has this mass dimension: more than any that it could cancel. */
enum { LT_FACTOR_DIMENSION = 64 };

/* The reduction of one loop. */
typedef struct {
  int rank;
  int has_width;
  int is_noisy; /* the error estimate takes a second sample, and adds noise to the odd ones */
  /* It is a term of an amplitude, with one entry. Its target has LT_MAX_WORDS entries for the words
   * of that, and two errors: the estimate, and how large the error may be if that was small by
   * chance. Without the header's `reference` they are absolute. */
  int is_term;
  lt_program main, repetition; /* six outputs for each entry, and for each repeated one */
  const int32_t *starts;       /* entries starts[r] .. starts[r + 1] have rank r */
  const int32_t *dimensions;   /* the mass dimension of each entry */
  const int32_t *repeated;     /* the entries that the error estimate repeats, increasing */
} lt_loop;

/* Loops that read one row, and share its scalar integrals. */
typedef struct {
  int words;      /* of the reduction, and of the rows */
  int chords;     /* how many of a row's first numbers are their components */
  int kinematics; /* the length of a row without the factor and the integrals, which follow */
  /* For terms a row ends with the numbers of their numerators, as many errors, and its unit. */
  int numbers;
  lt_integrals integrals;
  const int32_t *input_dimensions; /* the mass dimension of each number in a row */
  const lt_loop *loops;
  int loop_count;
} lt_plan;

/* The complex sums[count] of terms[count][length][LT_MAX_WORDS], which are added in all words. */
void lt_sum_words(ptrdiff_t count, ptrdiff_t length, const double *terms, double *sums);

/* With a target for each loop. Returns how many results miss rtol, or -1 if memory ran out. */
ptrdiff_t lt_tensors(const lt_plan *plan, const double *rows, const lt_header *headers,
                     ptrdiff_t count, const lt_target *targets, const int64_t *index,
                     ptrdiff_t first, double rtol);
