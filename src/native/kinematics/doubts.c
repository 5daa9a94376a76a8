/* Legs that are so nearly on shell that the user may have meant them to be. */
#include "kinematics/kinematics.h"

/* The rounding error of a square that was computed with care, in units of the precision. */
#define UNRESOLVED_UNITS 4
/* Momenta may come from a table of 8 digits even if they have more now, as after a boost. */
#define TABLE_ROUNDING 2e-7
/* Numbers with more digits than this count as not printed. Single digits, as in a textbook's
 * (2, 1, 0, 0), say nothing of a rounding, so they count as two. */
enum { MOST_DIGITS = 8, FEWEST_DIGITS = 2 };
/* Of the masses in MadGraph's event files. */
enum { FILE_DIGITS = 11 };
/* The rounding noise of a square has a few bits; up to this many if its last component is small. */
enum { REMAINDER_BITS = 36 };
/* A mass that is rounded to float32, and squared there, is off by fewer units of that precision. */
enum { FLOAT32_UNITS = 2 };
/* A number of so few bits, such as 173^2, is round by choice, and shows no rounding to float32. */
enum { ROUND_BITS = 16 };

/* How a program printed an event: with so many digits, or to this decimal place. */
typedef struct {
  int digits, last_place;
} format;

static int first_place(double x) {
  return (int)floor(log10(fabs(x)) + 4 * DBL_EPSILON);
}

/* The narrowest that holds all legs but the last, which may be their sum. More than MOST_DIGITS if
 * they were not printed. */
static format format_of(const lt_event *e) {
  format found = {FEWEST_DIGITS, DBL_MAX_10_EXP};
  for (int k = 0; k < 4 * (e->plan->legs - 1); k++) {
    const double x = e->p[k / 4][k % 4] / e->unit;
    if (x == 0)
      continue;
    const double scaled = fabs(x) * pow(10, MOST_DIGITS - 1 - first_place(x));
    if (!(fabs(scaled - rint(scaled)) <= 4 * DBL_EPSILON * scaled))
      return (format){MOST_DIGITS + 1, 0};
    int digits = MOST_DIGITS;
    for (long whole = lrint(scaled); digits > 1 && whole % 10 == 0; whole /= 10)
      digits--;
    const int last_place = first_place(x) - digits + 1;
    found.digits = digits > found.digits ? digits : found.digits;
    found.last_place = last_place < found.last_place ? last_place : found.last_place;
  }
  return found;
}

/* How far printing can have moved the square of a leg, which is p. The last one is the sum of the
 * others, and has the rounding of them all; but only their mean, if they are a textbook's. */
static double printing_error(const lt_event *e, int leg, const double *p) {
  const format printed = format_of(e);
  const int last = e->plan->legs - 1;
  double error = 0;
  for (int k = 0; k < 4 * last && printed.digits <= MOST_DIGITS; k++) {
    const double x = e->p[k / 4][k % 4];
    if (x == 0 || (k / 4 != leg && leg != last))
      continue;
    int place = first_place(x / e->unit) - printed.digits + 1;
    if (printed.digits > FEWEST_DIGITS && printed.last_place > place)
      place = printed.last_place;
    error += fabs(p[k % 4]) * pow(10, place) * e->unit;
  }
  return leg == last && printed.digits == FEWEST_DIGITS ? error / last : error;
}

/* Whether one mass is the other, rounded to the digits of an event file or to fewer. */
static int is_printed(double short_mass, double mass) {
  for (int digits = 1; digits <= FILE_DIGITS; digits++) {
    const double unit = pow(10, first_place(mass) - digits + 1);
    if (fabs(rint(mass / unit) * unit - short_mass) <= 4 * DBL_EPSILON * mass)
      return 1;
  }
  return 0;
}

/* Whether a squared mass, or the mass itself, was rounded to float32. */
static int was_float32(double mass2) {
  const double mass = sqrt(mass2);
  return (fits_in(mass2, FLT_MANT_DIG) && !fits_in(mass2, ROUND_BITS)) ||
         (fits_in(mass, FLT_MANT_DIG) && !fits_in(mass, ROUND_BITS));
}

/* Whether a stated square may be that of its float32 momentum, in float32 or in doubles. */
static int is_computed(const lt_event *e, int leg, double terms) {
  const double off = fabs(e->stated[leg] - minkowski(e->p[leg], e->p[leg]));
  return fits_in(e->stated[leg], FLT_MANT_DIG) || off <= ROUNDING_UNITS * DBL_EPSILON * terms;
}

/* Whether a stated square can be off a shell by rounding alone: that of its own terms, that of
 * float32 for either number, or that of a file. What is left when squares cancel has few bits,
 * unlike a mass. */
static int is_noise(const lt_event *e, int leg, cdouble shell, double terms) {
  const double stated = e->stated[leg], off = size_of(stated - shell), mass2 = creal(shell);
  if (lt_is_float32(e) && off <= ROUNDING_UNITS * e->rounding * terms && is_computed(e, leg, terms))
    return 1;
  if (mass2 > 0 && off <= FLOAT32_UNITS * FLT_EPSILON * stated &&
      (was_float32(stated) || was_float32(mass2) ||
       is_printed(sqrt(stated) / e->unit, sqrt(mass2) / e->unit)))
    return 1;
  const double units = fits_in(stated - mass2, REMAINDER_BITS) ? ROUNDING_UNITS : 1;
  return off <= units * DBL_EPSILON * terms;
}

static int is_near_shell(const lt_event *e, const lt_case *kind, const lt_leg_shell *doubt) {
  const int leg = doubt->leg, mass = doubt->mass;
  const int code = kind->kind[e->plan->masses + doubt->invariant];
  const cdouble shell = lt_mass_of(e, mass) / doubt->scale;
  const double terms = e->lengths[leg] * e->longest;
  const int is_free = code == LT_STATED || code == LT_GENERIC;
  const int has_other_mass = code > LT_ZERO && mass > LT_ZERO && code != mass;
  if (!isnan(e->stated[leg]))
    return (is_free || has_other_mass) && is_noise(e, leg, shell, terms);
  if (code == mass) /* rounding cannot tell the shell of a tiny mass from the light cone */
    return shell != 0 && size_of(shell) < UNRESOLVED_UNITS * e->rounding * terms;
  if (code == LT_VANISHING)
    return 0;
  if (!is_free) /* rounding may have put the leg on the wrong one of two shells */
    return size_of(lt_mass_of(e, code) / doubt->scale - shell) <
           ROUNDING_UNITS * e->rounding * terms;
  const double *p = leg == e->plan->legs - 1 ? e->closing : e->p[leg];
  const double off = size_of(minkowski(p, p) - shell);
  /* Two digits move a square by less than a tenth of this length's. */
  return off <= TABLE_ROUNDING * terms ||
         (off <= e->lengths[leg] * e->lengths[leg] / 10 && off <= printing_error(e, leg, p));
}

int lt_doubtful_leg(const lt_event *e, const lt_case *kind) {
  for (int k = 0; k < kind->doubt_count; k += 2)
    if (is_near_shell(e, kind, kind->doubts[k]) && is_near_shell(e, kind, kind->doubts[k + 1]))
      return kind->doubts[k]->leg;
  return -1;
}
