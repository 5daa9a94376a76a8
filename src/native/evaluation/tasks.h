/* The scalar integrals of a block of events: our own values, and the libraries' beside them. */
#ifndef LT_TASKS_H
#define LT_TASKS_H

#include "runner/machine.h"
#include "runner/table.h"

/* A machine for each group, for blocks of up to `count` events. NULL if memory ran out. */
lt_machine *lt_open_integrals(const lt_integrals *integrals, ptrdiff_t count);
void lt_close_integrals(const lt_integrals *integrals, lt_machine *machines);

/* Fills in the values and errors of the integrals, from the kinematics in the table. */
void lt_integrate(const lt_integrals *integrals, const lt_machine *machines, const lt_table *table);

#endif
