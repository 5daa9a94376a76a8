/* The lt_kernel of one INSTRUCTION_SET and number of WORDS. This file is compiled for each. */
#include "error.h"
#include "runner/reverse.h"

INLINE vector from_lanes(const double *lanes, int v) {
  vector x;
  memcpy(&x, lanes + v * VECTOR_LENGTH, sizeof x);
  return x;
}

INLINE void to_lanes(double *lanes, int v, vector x) {
  memcpy(lanes + v * VECTOR_LENGTH, &x, sizeof x);
}

/* High powers of i0 underflow, and subnormal numbers take a hundred times as long. So they are
 * flushed to zero between these two calls. */
INLINE unsigned begin_flushing(void) {
#ifdef __SSE2__
  const unsigned flush_to_zero = 0x8040, state = _mm_getcsr();
  _mm_setcsr(state | flush_to_zero);
  return state;
#else
  return 0;
#endif
}

INLINE void end_flushing(unsigned state) {
#ifdef __SSE2__
  _mm_setcsr(state);
#endif
  (void)state;
}

static void run_machine(const lt_machine *machine, int with_bounds) {
  const unsigned state = begin_flushing();
  const frame f = frame_of(machine);
  for (int k = 0; with_bounds && k < f.program->input_count; k++)
    for (int v = 0; v < f.length; v++)
      bound_at(f, without_flags(f.program->inputs[k]))[v] =
          from_lanes(machine->input_errors + k * machine->lanes, v);
  forward(f, with_bounds);
  end_flushing(state);
}

static void measure_outputs(const lt_machine *machine, int first, int stop, double *size,
                            double *imaginary) {
  const frame f = frame_of(machine);
  for (int v = 0; v < f.length; v++) {
    vector re = {0}, im = {0}, sum = {0};
    for (int k = first; k < stop; k++) {
      if (!f.program->outputs[k])
        continue;
      const rough z = rough_value(f, f.program->outputs[k], v);
      re = greater_of(magnitude(z.re), re);
      im = greater_of(magnitude(z.im), im);
      sum += z.re + z.im;
    }
    vector largest = greater_of(greater_of(re, im), from_lanes(size, v));
    to_lanes(size, v, choose(sum == sum, largest, broadcast(INFINITY)));
    to_lanes(imaginary, v, greater_of(im, from_lanes(imaginary, v)));
  }
}

static void seed_outputs(const lt_machine *machine, int first, int stop, const double *weight,
                         int draw) {
  const frame f = frame_of(machine);
  for (int k = first; k < stop; k++) {
    const double *phase = phase_of((size_t)(k + 1) * (draw + 1));
    for (int v = 0; f.program->outputs[k] && v < f.length; v++) {
      const vector w = from_lanes(weight, v);
      add_to_adjoint(f, f.program->outputs[k], v, (rough){w * phase[0], w * phase[1]});
    }
  }
}

static void pass_outputs(const lt_machine *from, const int32_t *names, const lt_machine *to) {
  const frame f = frame_of(from), g = frame_of(to);
  for (int k = 0; k < g.program->input_count; k++) {
    for (int v = 0; names[k] < 0 && v < f.length; v++) {
      store_number(g, LT_NODE * (LT_FIXED_NODES + k), v,
                   load_number(f, f.program->outputs[-1 - names[k]], v));
      to_lanes(to->input_errors + k * to->lanes, v, (vector){0});
    }
  }
}

static void seed_from_inputs(const lt_machine *machine, const int32_t *names,
                             const lt_machine *user) {
  const frame f = frame_of(machine), g = frame_of(user);
  for (int k = 0; k < g.program->input_count; k++)
    for (int v = 0; names[k] < 0 && v < f.length; v++)
      add_to_adjoint(f, f.program->outputs[-1 - names[k]], v, adjoint(g, g.program->inputs[k], v));
}

static void sweep_machine(const lt_machine *machine, double *error) {
  const unsigned state = begin_flushing();
  sweep outputs = {.is_of_guards = 0}, guards = {.is_of_guards = 1};
  reverse(frame_of(machine), machine->input_errors, &outputs);
  for (int v = 0; v < machine->lanes / VECTOR_LENGTH; v++) {
    vector found = square_root(outputs.variance[v]) * ROUNDING_UNIT;
    const mask is_in_doubt = found > GUARD_WEIGHT * FIRST_ORDER;
    if (outputs.has_guards && any_of(is_in_doubt & is_busy(frame_of(machine), v))) {
      outputs.has_guards = 0; /* one sweep serves all vectors */
      lt_clear_adjoints(machine);
      reverse(frame_of(machine), machine->input_errors, &guards);
    }
    const mask has_no_digit = square_root(guards.variance[v]) * ROUNDING_UNIT > FIRST_ORDER;
    found += where(is_in_doubt & has_no_digit, broadcast(1));
    to_lanes(error, v, choose(found == found, found, broadcast(INFINITY)));
  }
  end_flushing(state);
}

const lt_kernel JOIN(INSTRUCTION_SET, WORDS) = {VECTOR_LENGTH,    MOST_VECTORS, run_machine,
                                                measure_outputs,  seed_outputs, pass_outputs,
                                                seed_from_inputs, sweep_machine};
