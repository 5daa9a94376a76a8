/* The interpreter: the value of every node.
 *
 * With bounds, each node also gets a first-order bound on its error. That sees no cancellation of
 * errors, so it is for short programs with many outputs, each of which needs an error of its own.
 */
#ifndef LT_FORWARD_H
#define LT_FORWARD_H

#include "runner/functions.h"
#include "runner/sums.h"

static void forward(frame f, int with_bounds);

INLINE void copy_node(frame to, uint32_t target, frame f, uint32_t operand, int with_bounds) {
  EACH_VECTOR(v) store_number(to, target, v, load_number(f, operand, v));
  if (with_bounds)
    EACH_VECTOR(v) bound_at(to, target)[v] = bound_at(f, without_flags(operand))[v];
}

/* Gives a callee its inputs, and runs it. */
INLINE frame enter(frame f, const uint32_t *operands, int with_bounds) {
  const frame callee = frame_of_callee(f, operands[0]);
  for (int k = 0; k < callee.program->input_count; k++)
    copy_node(callee, LT_NODE * (LT_FIXED_NODES + k), f, operands[1 + k], with_bounds);
  forward(callee, with_bounds);
  return callee;
}

/* Any instruction but a sum, a skip or a call. */
INLINE void compute(frame f, const lt_instruction *instruction, const uint32_t *operands) {
  const uint32_t first = operands[0], target = instruction->target;
  switch (instruction->operation) {
    case LT_SELECT:
      EACH_VECTOR(v) {
        mask above = is_positive(f, first, v);
        number z = either(above, load_number(f, operands[1], v), load_number(f, operands[2], v));
        store(f, target, 0, v, z.re);
        if (instruction->is_complex)
          store(f, target, 1, v, z.im);
      }
      break;
    case LT_SIZE:
      EACH_VECTOR(v) store(f, target, 0, v, from_vector(rough_size(load_number(f, first, v))));
      break;
    case LT_IMAGINARY:
      EACH_VECTOR(v) store(f, target, 0, v, load_number(f, first, v).im);
      break;
    case LT_CONJUGATE:
      EACH_VECTOR(v) {
        number z = load_number(f, first, v);
        store_number(f, target, v, (number){z.re, negated(z.im)});
      }
      break;
    case LT_RECIPROCAL:
      if (instruction->is_complex)
        EACH_VECTOR(v) store_number(f, target, v, complex_reciprocal(load_number(f, first, v)));
      else
        EACH_VECTOR(v) store(f, target, 0, v, reciprocal(load_number(f, first, v).re));
      break;
    case LT_WITH_ERROR:
    case LT_GUARDED:
      EACH_VECTOR(v) store_number(f, target, v, load_number(f, first, v));
      break;
    default:
      call_function(f, instruction->operation, operands, target);
  }
}

INLINE void forward_of_length(frame f, int with_bounds) {
  const number fixed[LT_FIXED_NODES] = {{exactly(0), exactly(0)},
                                        {exactly(1), exactly(0)},
                                        {exactly(0), exactly(1)},
                                        {exactly(precision_of(WORDS)), exactly(0)}};
  UNROLLED
  for (int k = 0; k < LT_FIXED_NODES; k++) {
    EACH_VECTOR(v) store_number(f, LT_NODE * k, v, fixed[k]);
    if (with_bounds)
      EACH_VECTOR(v) bound_at(f, LT_NODE * k)[v] = (vector){0};
  }
  const lt_instruction *const end = instructions_of(f) + f.program->instruction_count;
  for (const lt_instruction *instruction = instructions_of(f); instruction < end; instruction++) {
    const uint32_t *operands = operands_of(f, instruction);
    if (instruction->operation == LT_SUM) {
      sum_products(f, instruction, operands);
    } else if (instruction->operation == LT_SKIP) {
      instruction += skipped(f, operands);
      continue;
    } else if (instruction->operation != LT_CALL) {
      compute(f, instruction, operands);
    } else {
      const frame callee = enter(f, operands, with_bounds);
      for (int k = 0; k < callee.program->output_count; k++)
        copy_node(f, instruction->target + LT_NODE * k, callee, callee.program->outputs[k],
                  with_bounds);
      continue;
    }
    if (!with_bounds)
      continue;
    if (instruction->rounding == LT_IGNORED)
      EACH_VECTOR(v) bound_at(f, instruction->target)[v] = (vector){0};
    else if (instruction->operation == LT_SUM)
      bound_sum(f, instruction, operands);
    else
      set_bound(f, instruction);
  }
}

FOR_EACH_LENGTH(forward, (frame f, int with_bounds), with_bounds)

#endif
