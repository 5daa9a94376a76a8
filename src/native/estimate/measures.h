/* The size of each rank of a result, and its gap to a sample. */
#ifndef LT_MEASURES_H
#define LT_MEASURES_H

#include "estimate/perturbation.h"
#include "estimate/sampling.h"

#define WORDS 2
#include "math/scalar.h"

/* An entry in the user's units, if the first of its rank is left in the event's. */
INLINE double relative_unit(const lt_loop *loop, int r, int entry, int64_t exponent) {
  return power_of_two(exponent * (loop->dimensions[entry] - loop->dimensions[loop->starts[r]]));
}

/* The sizes of each rank, which are infinite if a part is NaN. */
VECTORISED static void measure_sizes(const lt_loop *loop, const lt_machine *main, int count,
                                     lt_measures *found) {
  for (int r = 0; r <= loop->rank; r++) {
    double size[LT_LANES] = {0};
    double for_user[LT_LANES] = {0};
    double imaginary[LT_LANES] = {0};
    double imaginary_for_user[LT_LANES] = {0};
    double sum[LT_LANES] = {0};
    for (int entry = loop->starts[r]; entry < loop->starts[r + 1];) {
      const int first = entry;
      double parts[2][LT_LANES] = {{0}};
      while (entry < loop->starts[r + 1] && loop->dimensions[entry] == loop->dimensions[first])
        entry++;
      for (int k = LT_PARTS * first; k < LT_PARTS * entry; k++) {
        const double *x = lt_output(main, k);
        for (int lane = 0; x && lane < count; lane++) {
          parts[k % 2][lane] = larger(fabs(x[lane]), parts[k % 2][lane]);
          sum[lane] += x[lane];
        }
      }
      for (int lane = 0; lane < count; lane++) {
        double largest = larger(parts[0][lane], parts[1][lane]);
        double unit = relative_unit(loop, r, first, found->headers[lane].exponent);
        size[lane] = larger(largest, size[lane]);
        for_user[lane] = larger(largest * unit, for_user[lane]);
        imaginary[lane] = larger(parts[1][lane], imaginary[lane]);
        imaginary_for_user[lane] = larger(parts[1][lane] * unit, imaginary_for_user[lane]);
      }
    }
    for (int lane = 0; lane < count; lane++) {
      found->sizes[r][lane] = isfinite(sum[lane]) ? size[lane] : INFINITY;
      found->for_user[r][lane] = for_user[lane];
      double share = imaginary_for_user[lane] / for_user[lane];
      found->imaginary[r][lane] = larger(share * size[lane], imaginary[lane]);
    }
  }
}

/* Coefficients of one rank differ in their dimension, so the unit decides which is the largest.
 * The error of an entry counts as in the event's units or as in the user's, whichever is more. */
INLINE double weight_of(const lt_loop *loop, int r, int entry, const lt_measures *found, int lane) {
  if (loop->dimensions[loop->starts[r]] == loop->dimensions[loop->starts[r + 1] - 1])
    return 1;
  double unit = relative_unit(loop, r, entry, found->headers[lane].exponent);
  return larger(unit * found->sizes[r][lane] / found->for_user[r][lane], 1);
}

/* The largest difference of each rank between the first `count` lanes of the sampler and the main
 * machine, whose lane 0 has the event `start`. It runs over all entries or over the repeated ones,
 * and is infinite if one is NaN. */
VECTORISED static void measure_gaps(const lt_loop *loop, const lt_machine *main,
                                    const lt_machine *sampler, const lt_assignment *lanes,
                                    int start, int count, int all, const lt_measures *found,
                                    lt_per_rank gaps) {
  int entries = (all ? loop->main : loop->repetition).output_count / LT_PARTS;
  int own[LT_LANES];
  int in_order = 1;
  for (int lane = 0; lane < count; lane++) {
    own[lane] = lanes->event[lane] - start;
    in_order &= own[lane] == lane;
  }
  for (int k = 0, r = 0; r <= loop->rank; r++) {
    double worst[LT_LANES] = {0};
    double sum[LT_LANES] = {0};
    double unit[LT_LANES];
    double low[LT_LANES];
    double weight[LT_LANES];
    for (int dimension = INT32_MAX; k < entries; k++) {
      int entry = all ? k : loop->repeated[k];
      if (entry >= loop->starts[r + 1])
        break;
      int before = dimension;
      dimension = loop->dimensions[entry] + LT_FACTOR_DIMENSION;
      for (int lane = 0; lane < count && dimension != before; lane++) {
        unit[lane] = lt_unit(lanes->sample[lane], -dimension);
        low[lane] = main->words > 1 ? lt_unit_low(lanes->sample[lane], -dimension) : 0;
        weight[lane] = weight_of(loop, r, entry, found, own[lane]);
      }
      for (int part = 0; part < LT_PARTS; part++) {
        const double *x = lt_output(main, LT_PARTS * entry + part);
        const double *y =
            lt_output(sampler, LT_PARTS * (sampler->program == main->program ? entry : k) + part);
        if (!y)
          continue;
        double gap[LT_LANES];
        if (in_order)
          for (int lane = 0; lane < count; lane++)
            gap[lane] = y[lane] * unit[lane] - x[lane];
        else
          for (int lane = 0; lane < count; lane++)
            gap[lane] = y[lane] * unit[lane] - x[own[lane]];
        for (int lane = 0; main->words > 1 && lane < count; lane++) {
          double error; /* a result is a double, so two words of it tell its error */
          two_prod(y[lane], unit[lane], &error);
          error += y[lane] * low[lane] + y[sampler->lanes + lane] * unit[lane];
          gap[lane] += error - x[main->lanes + own[lane]];
        }
        for (int lane = 0; loop->is_term && main->words > 2 && lane < count; lane++)
          gap[lane] = lt_wide_gap(lanes->sample[lane], dimension, x + own[lane], main->lanes,
                                  y + lane, sampler->lanes);
        for (int lane = 0; lane < count; lane++) {
          worst[lane] = larger(fabs(gap[lane]) * weight[lane], worst[lane]);
          sum[lane] += gap[lane];
        }
      }
    }
    for (int lane = 0; lane < count; lane++)
      gaps[r][lane] = isnan(sum[lane]) ? INFINITY : worst[lane] / lt_magnification(lanes, lane);
  }
}

#endif
