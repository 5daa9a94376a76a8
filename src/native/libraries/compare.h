/* A library's value against our own. */
#ifndef LT_COMPARE_H
#define LT_COMPARE_H

#include "runner/table.h"

/* Puts the library's value into the table where it stands, and adds its distance from ours to the
 * error. lt_integrals describes `agreement`. */
void lt_compare_with_library(int function, const lt_task *task, double agreement,
                             const lt_table *table);

#endif
