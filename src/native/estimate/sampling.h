/* The error of a reduction, from repeating a few of its entries with moved inputs. */
#ifndef LT_SAMPLING_H
#define LT_SAMPLING_H

#include "runner/machine.h"
#include "runner/table.h"

typedef double lt_per_rank[LT_MAX_RANK + 1][LT_LANES];

typedef struct {
  const lt_loop *loop;
  lt_machine main;
  lt_machine sampler;  /* for the repeated entries */
  lt_machine complete; /* for samples of all entries */
} lt_reduction;

/* Non-zero if memory ran out. It must be closed all the same. */
int lt_open_reduction(lt_reduction *reduction, const lt_loop *loop, int words, ptrdiff_t count);
void lt_close_reduction(lt_reduction *reduction);
/* For a loop with the same code, which reads other places. */
void lt_rebind_reduction(lt_reduction *reduction, const lt_loop *loop);

typedef struct {
  const lt_header *headers;
  lt_per_rank sizes;      /* the largest entry, or the header's reference */
  lt_per_rank for_user;   /* the largest in the user's units; see relative_unit */
  lt_per_rank imaginary;  /* the largest imaginary part, weighted as an error is */
  lt_per_rank errors;     /* absolute */
  int is_rough[LT_LANES]; /* they are from less than a round of samples */
} lt_measures;

/* Runs the main program for `count` events of the table from `start` on. */
void lt_reduce(const lt_plan *plan, const lt_reduction *reduction, const lt_table *table,
               const lt_header *headers, int start, int count, double rtol, lt_measures *found);

#endif
