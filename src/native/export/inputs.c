/* The parameters of an exported function, and the checks that the runtime leaves to its caller. */
#include "export/call.h"
#include "kinematics/kinematics.h"

int lt_share(const lt_export *exported, const double *parameters, double *shared) {
  const lt_program *program = exported->program;
  double *inputs = shared + 2 * exported->shared_count;
  double *outputs = inputs + 2 * program->input_count;
  memcpy(shared, exported->shared, 2 * exported->shared_count * sizeof *shared);
  for (int k = 0; parameters && k < exported->parameters; k++)
    if (!isfinite(parameters[k]))
      return LT_IS_BAD_INPUT;
  if (!parameters || !program->output_count)
    return LT_IS_FINE;
  for (int k = 0; k < program->input_count; k++) {
    inputs[2 * k] = parameters[exported->offsets[k]];
    inputs[2 * k + 1] = program->inputs[k] & LT_COMPLEX ? parameters[exported->offsets[k] + 1] : 0;
  }
  if (lt_run_exactly(program, LT_AVX512, 1, inputs, outputs))
    return LT_IS_UNRESOLVED;
  for (int k = 0; k < program->output_count; k++) {
    const int place = exported->places[k];
    const int is_real = place < exported->plan->legs || place >= exported->columns;
    shared[2 * place] = outputs[2 * k];
    shared[2 * place + 1] = outputs[2 * k + 1];
    if (!isfinite(outputs[2 * k]) || (is_real && outputs[2 * k + 1] != 0))
      return LT_IS_BAD_INPUT;
  }
  return LT_IS_FINE;
}

static int fits(const lt_shell *shell, int legs, const double *shared, const double *momenta) {
  double p[4] = {0}, largest_energy = 0, size = 0;
  for (int j = 0; j < legs; j++) {
    largest_energy = larger(fabs(momenta[4 * j]), largest_energy);
    for (int mu = 0; mu < 4; mu++)
      p[mu] += shell->factors[j] * momenta[4 * j + mu];
  }
  for (int mu = 0; mu < 4; mu++)
    size = larger(fabs(p[mu]), size);
  const int leg = shell->leg;
  const double stated = leg < 0 ? NAN : shell->factors[leg] * shell->factors[leg] * shared[2 * leg];
  if (shell->mass < 0)
    return isnan(stated) ? minkowski(p, p) > shell->tolerance * size * size : stated > 0;
  const double m2 = shared[2 * shell->mass] * shared[2 * shell->mass];
  const double off = fabs((isnan(stated) ? minkowski(p, p) : stated) - m2);
  const double scale = isnan(stated) ? p[0] * larger(p[0], largest_energy) : m2;
  return p[0] > 0 && off <= shell->tolerance * scale;
}

int lt_fits_shells(const lt_export *exported, const double *shared, const double *momenta) {
  for (int k = 0; k < exported->shell_count; k++)
    if (!fits(exported->shells[k], exported->plan->legs, shared, momenta))
      return 0;
  return 1;
}
