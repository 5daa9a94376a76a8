/* A traced program with its registers, each of which holds one number for every lane. */
#ifndef LT_MACHINE_H
#define LT_MACHINE_H

#include "native.h"

/* Relative errors that a run adds to the results of its instructions: for each lane a vector in a
 * plane. Each instruction takes its product with a pseudo-random one of its own. */
typedef double lt_noise[2][LT_LANES];

typedef struct lt_machine lt_machine;
typedef void lt_kernel(const lt_machine *machine, const lt_noise noise);

struct lt_machine {
  const lt_program *program;
  lt_kernel *kernel;
  int words;
  int lanes;         /* 4, 8, 16 or 32. A lane's result does not depend on it. */
  double *registers; /* [register][word][lane] */
};

/* With lanes for `count` runs at once, if the cache allows. Non-zero if memory ran out. */
int lt_open(lt_machine *machine, const lt_program *program, int words, ptrdiff_t count);
void lt_close(lt_machine *machine);
/* `noise` may be NULL. */
void lt_execute(const lt_machine *machine, const lt_noise noise);

INLINE double *lt_register(const lt_machine *machine, ptrdiff_t number) {
  return machine->registers + number * machine->words * machine->lanes;
}

INLINE double *lt_input(const lt_machine *machine, int k) {
  return lt_register(machine, machine->program->constant_count + k);
}

/* NULL for an exact zero. */
INLINE const double *lt_output(const lt_machine *machine, int k) {
  int number = machine->program->outputs[k];
  return number < 0 ? NULL : lt_register(machine, number);
}

#endif
