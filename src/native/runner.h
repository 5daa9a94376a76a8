/* The runner executes a traced program for several events at once. It knows no physics. */
#ifndef LT_RUNNER_H
#define LT_RUNNER_H

#include "native.h"

/* A register holds one number for each lane; in double-double the tails follow the heads. */
enum { LT_NARROW = 4, LT_WIDE = 16 };

typedef struct {
  const lt_program *program;
  int lanes, precise, stride; /* stride: doubles in a register */
  double *registers;
} lt_machine;

/* Returns non-zero if memory ran out. `count` is the number of events to come. */
int lt_open(lt_machine *machine, const lt_program *program, ptrdiff_t count, int precise);
void lt_close(lt_machine *machine);

/* Loads row + noise into a lane; `low` and `noise` may be NULL. */
void lt_load(lt_machine *machine, int lane, const double *row, const double *low,
             const double *noise);
void lt_execute(lt_machine *machine);

/* The lanes of an output, or NULL for an exact zero. */
static inline const double *lt_output(const lt_machine *machine, int output) {
  int32_t place = machine->program->outputs[output];
  return place < 0 ? NULL : machine->registers + (ptrdiff_t)place * machine->stride;
}

/* kernel.c, once for each instruction set */
void lt_kernel_baseline(const lt_machine *machine), lt_kernel_avx2(const lt_machine *machine);

#endif
