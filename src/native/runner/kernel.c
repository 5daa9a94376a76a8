/* The interpreter, compiled for each INSTRUCTION_SET and number of WORDS.
 *
 * A target may be the register of an operand, so each vector is read before it is written.
 */
#include "runner/functions.h"
#include "runner/sums.h"

/* Each of these takes the operands of its instruction, and returns the next instruction. */
INLINE const uint32_t *select_lanes(registers r, uint32_t target, const uint32_t *operands) {
  const uint32_t condition = operands[0];
  const uint32_t positive = operands[1];
  const uint32_t otherwise = operands[2];
  for (int v = 0; v < r.length; v++) {
    mask above = load(r, condition, v).word[0] > 0;
    store(r, target, v, chosen(above, load(r, positive, v), load(r, otherwise, v)));
  }
  return operands + 3;
}

INLINE const uint32_t *skip_if_zero(registers r, const uint32_t *operands) {
  vector sizes = {0};
  for (int v = 0; v < r.length; v++)
    sizes += magnitude(load(r, operands[0], v).word[0]);
  return operands + 2 + (all_zero(sizes) ? operands[1] : 0);
}

INLINE const uint32_t *take_size(registers r, uint32_t target, const uint32_t *operands) {
  const uint32_t parts[] = {operands[0], operands[1]};
  for (int v = 0; v < r.length; v++)
    store(r, target, v, from_vector(rough_size(load_number(r, parts, v))));
  return operands + 2;
}

/* To the results of the instruction at this place of a reduction. */
static __attribute__((noinline)) void add_noise(registers r, const uint32_t *code, uint64_t place,
                                                const lt_noise noise) {
  int is_complex = !code[1] && (code[2] == LT_COMPLEX_SUM || code[2] == LT_COMPLEX_RECIPROCAL);
  for (int part = 0; part <= is_complex; part++) {
    uint64_t hash = (place + part + 1) * 0x9e3779b97f4a7c15u; /* by the golden ratio */
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15u;
    const double a = (int32_t)(hash >> 32) * 0x1p-31;
    const double b = (int32_t)(hash >> 8) * 0x1p-31;
    const uint32_t target = code[part ? 3 : 0];
    for (int v = 0; v < r.length; v++) {
      vector u, w;
      memcpy(&u, noise[0] + v * VECTOR_LENGTH, sizeof u);
      memcpy(&w, noise[1] + v * VECTOR_LENGTH, sizeof w);
      real x = load(r, target, v);
      store(r, target, v, plus(x, from_vector(x.word[0] * (a * u + b * w))));
    }
  }
}

INLINE void run(const lt_machine *machine, const lt_noise noise, const int lanes) {
  const registers r = {(vector *)machine->registers, lanes / VECTOR_LENGTH};
  const uint32_t *code = machine->program->code;
  const uint32_t *end = code + machine->program->length;
  while (code < end) {
    const uint32_t *instruction = code;
    uint32_t target = code[0];
    uint32_t added = code[1] & 0xffff;
    uint32_t subtracted = code[1] >> 16;
    if (code[1]) {
      sum_products(r, target, code + 2, added, subtracted);
      code += 2 + 2 * (added + subtracted);
    } else if (code[2] == LT_COMPLEX_SUM) {
      code = complex_sum(r, target, code + 3);
    } else if (code[2] == LT_SELECT) {
      code = select_lanes(r, target, code + 3);
    } else if (code[2] == LT_SKIP) {
      code = skip_if_zero(r, code + 3);
    } else if (code[2] == LT_SIZE) {
      code = take_size(r, target, code + 3);
    } else {
      code = call(r, code[2], target, code + 3);
    }
    if (__builtin_expect(noise != NULL, 0))
      add_noise(r, instruction, end - instruction, noise);
  }
}

void JOIN(INSTRUCTION_SET, WORDS)(const lt_machine *machine, const lt_noise noise) {
  switch (machine->lanes) {
    case 32:
      run(machine, noise, 32);
      break;
    case 16:
      run(machine, noise, 16);
      break;
    case 8:
      run(machine, noise, 8);
      break;
    default:
      run(machine, noise, VECTOR_LENGTH > 4 ? VECTOR_LENGTH : 4);
  }
}
