/* The runtime: it takes a plan and events, and gives values, errors and a status for each event.
 *
 * It keeps no state between calls, prints nothing and knows nothing of Python. A plan is constant
 * data, which any number of threads may execute at once. cffi parses this file, so it holds plain
 * declarations only.
 *
 * A complex number is two doubles, and a series is (finite, 1/eps, 1/eps^2). A real number of
 * several words is their sum.
 */
#ifndef LT_RUNTIME_H
#define LT_RUNTIME_H

#include <stddef.h>
#include <stdint.h>

enum { LT_MAX_LINES = 10, LT_MAX_RANK = 10, LT_MAX_WORDS = 4, LT_MAX_RUNGS = 32 };
/* The most events that are computed side by side. */
enum { LT_LANES = 32 };

/* ---- Programs ---- */

/* A node is a real or complex number that is written once. The first are 0, 1, i and the precision;
 * then come the inputs, and then the results of the instructions in turn.
 *
 * An operand is LT_NODE times the number of a node or of a constant, with two flags. Without
 * LT_COMPLEX it is the real part. In a sum, only a first factor that is a node has a flag: its
 * sign. LT_NODE is such that the processor can scale an operand to an address for free. */
enum { LT_NEGATIVE = 1, LT_COMPLEX = 2, LT_NODE = 32, LT_FIXED_NODES = 4 };

enum lt_operation {
  LT_SUM,  /* of products: the pairs of operands of each lt_term_type in turn */
  LT_CALL, /* the callee's inputs; its outputs become as many nodes */
  /* (c, side, n) stands at both ends of a branch, n instructions apart, and writes no node. The
   * branch is left out unless some lane has (c > 0) == side. */
  LT_SKIP,
  LT_SELECT,     /* (c, a, b): a where c > 0, and else b */
  LT_SIZE,       /* |Re z| + |Im z|, in one word and without an error */
  LT_IMAGINARY,  /* Im z */
  LT_CONJUGATE,  /* of z */
  LT_RECIPROCAL, /* 1 / z */
  LT_WITH_ERROR, /* (x, e): x, with the further absolute error e */
  LT_GUARDED,    /* (x, z, w): x, which has no digit if the error of z is not far below 1 / w */
  LT_SQRT,       /* these three write their derivative into a second node */
  LT_LOG,
  LT_DILOG, /* (log a, log b, a, b): Li2(1 - a b) on that sheet */
  LT_FIRST_WITH_TWO_NODES = LT_GUARDED
};
/* What the rounding error of a sum is proportional to. Any instruction is LT_IGNORED if no output
 * has a derivative by it, as for the condition of a choice. */
enum lt_rounding { LT_ROUNDS_TERMS, LT_ROUNDS_RESULT, LT_EXACT, LT_IGNORED };
/* LT_BY_REAL and LT_BY_COMPLEX have a constant as their first factor. */
enum lt_term_type { LT_BY_REAL, LT_REAL_REAL, LT_BY_COMPLEX, LT_REAL_COMPLEX, LT_COMPLEX_COMPLEX };

typedef struct {
  uint8_t operation, is_complex, rounding;
  uint8_t counts[5]; /* of a sum's terms of each lt_term_type */
  uint32_t target;   /* the first node that it writes, as an operand */
  uint32_t operands; /* where they start. Those of a call follow the index of its callee. */
} lt_instruction;

typedef struct lt_program {
  const uint32_t
      *instructions; /* the words of each lt_instruction: an export has them as a string */
  const uint32_t *operands;
  int instruction_count;
  const double *constants;          /* [constant][LT_MAX_WORDS] */
  int nodes, all_nodes;             /* without and with those of its callees */
  const uint32_t *inputs, *outputs; /* operands, none of them negative */
  int input_count, output_count;
  const struct lt_program *const *callees;
} lt_program;

/* ---- Plans ---- */

/* An event's numbers have slots in a table. Momenta and masses are in a unit of the event's own. */
enum {
  LT_ZERO_SLOT,
  LT_UNIT_SLOT,     /* that unit, a power of two */
  LT_TWOS_SLOT,     /* mu2 in that unit is its own slot times 2 to this power */
  LT_GAP_SLOT,      /* that of the rung */
  LT_ACCURACY_SLOT, /* the relative one, to which the projection is to converge */
  /* The row that the caller gives: mu2, the momenta, the squares (of the legs, with NaN for none;
   * or all invariants), and the parameters. The squared masses follow, unless they are those. */
  LT_ROW_SLOT
};

/* The outputs of a step of the projection. */
enum {
  LT_MARGIN, /* positive once it has converged */
  LT_WAY,    /* a bound on the error of the moves */
  LT_EXCESS, /* positive while the momenta miss their shells, if five lines or more need them */
  LT_MOVES
};

/* The first four equal their number of lines. LT_MOMENTS are a bubble's, in place of its series. */
enum lt_function { LT_A0 = 1, LT_B0, LT_C0, LT_D0, LT_DB0, LT_MOMENTS };
enum lt_library { LT_BUILTIN, LT_LOOPTOOLS, LT_ONELOOP, LT_QCDLOOP };
/* The arguments of a scalar library: six invariants, then four masses. */
enum { LT_MASSES = 6, LT_ARGUMENTS = 10 };

/* One use of a program. */
typedef struct {
  const int32_t *inputs; /* the slot of each */
  /* The slot of the first output. For a reduction, that of the residual which it neglects. */
  int slot;
  /* Of a scalar integral: */
  int library;
  const int32_t *arguments; /* the library's, as slots */
  /* Of a reduction or a test: */
  int loop, variant;
  /* Of a term of a sum. Input -1 - k is output k of the reduction. */
  const lt_program *numerator;
  const int32_t *numerator_inputs;
} lt_task;

/* Tasks with one program, which fill its lanes together. */
typedef struct {
  const lt_program *program;
  int function; /* of scalar integrals */
  const lt_task *const *tasks;
  int task_count;
} lt_group;

enum lt_role {
  LT_REGULAR,    /* the reduction for determinants that do not vanish */
  LT_IF_FINITE,  /* the same, but skipped if a determinant was exactly zero */
  LT_TEST,       /* chooses a variant */
  LT_DEGENERATE, /* the reduction of that variant */
};
/* What a test gives, unless it is the number of a variant. */
enum { LT_NOT_THIS_VARIANT, LT_NO_VARIANT, LT_DIVERGES, LT_FIRST_VARIANT };

/* One attempt of the ladder. A loop that needs it, and has no task in it, is unresolved. */
typedef struct {
  int role;
  int words, scalar_words;
  int by_rank;        /* an error above the default tolerance is estimated for each rank apart */
  int is_provisional; /* an error must lie well below the tolerance, or the next rung decides */
  double gap;         /* for LT_GAP_SLOT */
  int slots;
  const lt_group *const *integrals, *const *reductions;
  int integral_count, reduction_count;
} lt_rung;

/* A kind says which masses and invariants vanish or are equal. It has a code for each mass:
 * LT_ZERO, or LT_MASS times the number of the first equal mass, with flags. All masses are heavy or
 * none: they are if the plan can expand, and the momenta lie far below each of them. */
enum { LT_HAS_WIDTH = 1, LT_IS_NEGATIVE = 2, LT_IS_HEAVY = 4, LT_MASS = 8 };
/* Then it has a code for each invariant: the number of the first equal mass, or one of these. Only
 * the given invariant of a bubble may be complex. */
enum { LT_STATED_COMPLEX = -5, LT_VANISHING = -4, LT_STATED = -3, LT_GENERIC = -2, LT_ZERO = -1 };

/* A shell of an invariant that squares a multiple of one leg. */
typedef struct {
  int invariant, leg;
  int mass;     /* may be LT_ZERO */
  double scale; /* the invariant over the square of the leg */
} lt_leg_shell;

/* All that is compiled for the events of one kind. */
typedef struct {
  const int32_t *kind;
  /* In pairs. The poles, or the logarithms of light masses, are in doubt if an event is nearly on
   * both shells of a pair. */
  const lt_leg_shell *const *doubts;
  int doubt_count;
  /* One step of Newton's method, or NULL. Its outputs are its state, which starts as zeros. */
  const lt_group *projection;
  const lt_group *kinematics; /* all else that the loops read, but their scalar integrals */
  int slots;
  const int32_t *arguments; /* the slots of all masses and invariants, and LT_ZERO_SLOT */
  int argument_count;
  const lt_rung *const *rungs;
  int rung_count;
} lt_case;

/* The entries of a loop: its components or coefficients, all ranks in a row. */
typedef struct {
  int first_entry, first_rank; /* among those of all loops */
  int entries, ranks;
  const int32_t *spans; /* rows of (rank, first entry, last entry + 1, mass dimension) */
  int span_count;
  const int32_t *masses; /* of its lines */
  int lines;
} lt_loop;

typedef struct {
  int legs;                   /* 0 if the invariants are given */
  int invariants;             /* the squares of the legs come first */
  const double *sums;         /* [invariant][leg]: the factors of the momentum that it squares */
  const int32_t *first_shell; /* shells[first_shell[k] .. first_shell[k + 1]] are the masses of */
  const int32_t *shells;      /* the lines that invariant k joins, and of its spinors */
  const int32_t *spinors;     /* rows of (leg, mass): the leg has a spinor of that mass */
  int spinor_count;
  int parameters, masses;
  int loop_masses; /* the first so many; the others are those of spinors and of outside lines */
  const lt_group *masses_of_parameters; /* NULL if the parameters are the squared masses */
  const lt_loop *const *loops;
  int loop_count;
  int sum_count;     /* if not 0, the results are so many sums of the loops' terms */
  int highest_power; /* of the unit of momenta, in such a term */
  int can_expand;    /* some of its loops, in momenta that are far below their masses */
  /* A library's value stands if it is this near to ours, relatively, or within our error.
   * If this is infinite, it stands even where the library fails. */
  double agreement;
  const lt_case *const *cases;
  int case_count;
} lt_plan;

/* ---- Events and results ---- */

/* Some numbers of each event's row: those of event i start at data[i * step]. */
typedef struct {
  const double *data;
  ptrdiff_t step;
  int count, is_complex;
} lt_column;

typedef struct {
  const lt_column *columns;
  int column_count;
  double rounding; /* the relative precision of the momenta as given */
} lt_events;

/* An event has the last of these that one of its results has. */
enum lt_status {
  LT_FINE,
  LT_VANISHES,   /* a sum has no digit in the highest precision: it is 0, with the error 1 */
  LT_SINGULAR,   /* an integral is infinite, or a sum out of range: the error is infinite */
  LT_MISSED,     /* the ladder has ended: the error may be infinite */
  LT_UNRESOLVED, /* the plan lacks the event's kind, or a rung that it needs */
  LT_BAD_INPUT
};

/* Where the ladder stands for one loop of one event. */
enum lt_progress {
  LT_WAITING,    /* for its next rung */
  LT_RESTING,    /* it is good enough, as far as is known */
  LT_LACKS_RUNG, /* its next rung has no task for it */
  LT_ENDED,      /* no rung is left */
  LT_SETTLED,    /* a term has nearly all digits of the highest precision */
  LT_INFINITE    /* the integral does not exist */
};
typedef struct {
  uint8_t progress;
  uint8_t rung;      /* the next */
  uint8_t has_value; /* one that only a smaller error replaces, unlike a provisional one */
  uint8_t is_wanted; /* a result misses its tolerance because of this loop */
  uint16_t variant;
  double residual; /* what that variant neglects, relatively */
} lt_state;

/* What one loop adds to one sum. */
typedef struct {
  double series[6][LT_MAX_WORDS];
  double error; /* absolute */
} lt_term;

struct lt_table;
typedef void lt_check_library(int function, const lt_task *task, double agreement,
                              const struct lt_table *table, int first, int count);

typedef struct {
  double rtol, atol;         /* with an infinite rtol, any finite error will do */
  int instruction_set;       /* the widest to use, as an lt_instruction_set */
  lt_check_library *library; /* may be NULL if no task has a library */
} lt_options;
enum lt_instruction_set { LT_BASELINE, LT_FMA, LT_AVX2, LT_AVX512 };

/* Sums count as one loop, with an entry and a rank for each. */
typedef struct {
  ptrdiff_t events;
  /* [order][loop][event][entry], or if by_event [event][loop][entry][order]. It starts as zeros. */
  double *series;
  int by_event;
  double *error;   /* [loop][event][rank]: relative to the largest entry of the rank */
  uint8_t *words;  /* [loop][event]: of the rung that served it. It starts as zeros. */
  uint8_t *status; /* [event] */
  /* These may be NULL. They have a row for each event of the call. */
  lt_state *states; /* [event][loop] */
  lt_term *terms;   /* [event][loop][sum] */
} lt_results;

enum lt_fault {
  LT_NO_FAULT,
  LT_NOT_FINITE,
  LT_BAD_WIDTH,
  LT_NEGATIVE_MASS,
  LT_BAD_MU2,
  LT_BAD_LEG,
  LT_NOT_CONSERVED,
  LT_CONTRADICTED
};
enum lt_argument { LT_MOMENTA, LT_LEGS2, LT_INVARIANTS, LT_MASSES2, LT_MU2, LT_PARAMETERS };

/* It starts as zeros. */
typedef struct {
  int fault, argument; /* of the first bad event */
  int place;           /* the leg, line or invariant */
  ptrdiff_t event;
  double found;
  ptrdiff_t doubtful, doubtful_event; /* how many events have a shell in doubt, and the first */
  int doubtful_leg;
} lt_report;

/* Computes the `count` events from `first` on, or those at `index` if that is not NULL. Returns how
 * many have a status other than LT_FINE, or -1 if memory ran out. */
ptrdiff_t lt_execute(const lt_plan *plan, const lt_events *events, const int64_t *index,
                     ptrdiff_t first, ptrdiff_t count, const lt_options *options,
                     const lt_results *results, lt_report *report);

#endif
