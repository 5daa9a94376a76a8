/* A program with its nodes, each of which holds one number for every lane. */
#ifndef LT_MACHINE_H
#define LT_MACHINE_H

#include "error.h"
#include "native.h"

typedef struct lt_machine lt_machine;

/* Compiled for each instruction set and number of words. Arrays have a number for each lane. */
typedef struct {
  int vector_length, most_vectors;
  /* With bounds, it also bounds the error of every node; see lt_bound_of. */
  void (*run)(const lt_machine *, int with_bounds);
  /* Raises `size` to the largest part of these outputs, or to infinity if one is NaN; and
   * `imaginary` to their largest imaginary part. */
  void (*measure)(const lt_machine *, int first, int stop, double *size, double *imaginary);
  /* Adds to the adjoint of each of these outputs the weight, times a phase of its own. Each
   * draw has other phases. */
  void (*seed)(const lt_machine *, int first, int stop, const double *weight, int draw);
  /* For a user with the same lanes, whose input k is output -1 - names[k] if that is one: gives it
   * those inputs; and after its sweep, adds their adjoints to those of the outputs. */
  void (*pass)(const lt_machine *, const int32_t *names, const lt_machine *user);
  void (*seed_from)(const lt_machine *, const int32_t *names, const lt_machine *user);
  /* The reverse sweep: the error of the sum of the outputs times their seeds. */
  void (*sweep)(const lt_machine *, double *error);
} lt_kernel;

struct lt_machine {
  const lt_program *program;
  const lt_kernel *kernel;
  int words;
  int lanes;            /* a lane's result does not depend on their number */
  int busy_lanes;       /* the first so many; the others may hold anything */
  double *values;       /* [node][real or imaginary][word][lane] */
  double *adjoints;     /* [node][real or imaginary][lane] */
  double *input_errors; /* [input][lane] */
};

/* A block of memory that grows. It starts as zeros. */
typedef struct {
  double *data;
  size_t size;
} lt_memory;

/* At least so many doubles, aligned for any vector; NULL if memory ran out. Their values are lost.
 */
double *lt_reserve(lt_memory *memory, size_t size);
void lt_release(lt_memory *memory);

/* The widest that this processor has, up to `widest`. */
int lt_instruction_set(int widest);

/* With lanes for `count` runs at once, if the cache allows. Non-zero if memory ran out. */
int lt_open(lt_machine *machine, const lt_program *program, int instruction_set, int words,
            int count, lt_memory *memory);

/* once.c: for `count` sets of exact complex inputs, the complex outputs in the highest precision,
 * without their noise and rounded to doubles. Non-zero if memory ran out. */
int lt_run_exactly(const lt_program *program, int widest, ptrdiff_t count, const double *inputs,
                   double *outputs);

/* Zero for a number that has no digit beside the bound on its error. */
INLINE double lt_without_noise(double x, double bound) {
  return fabs(x) < WITHIN_ERROR * bound && WITHIN_ERROR * bound <= DBL_MAX ? 0 : x;
}

INLINE double *lt_value_of(const lt_machine *machine, uint32_t operand) {
  return machine->values + (size_t)(operand / LT_NODE) * 2 * machine->words * machine->lanes;
}

/* A bound takes the place of the adjoint. */
INLINE const double *lt_bound_of(const lt_machine *machine, uint32_t operand) {
  return machine->adjoints + (size_t)(operand / LT_NODE) * 2 * machine->lanes;
}

/* Before the first seed of a sweep. */
INLINE void lt_clear_adjoints(const lt_machine *machine) {
  memset(machine->adjoints, 0, sizeof(double) * machine->program->nodes * 2 * machine->lanes);
}

#endif
