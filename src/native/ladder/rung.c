/* One rung for a block of events: kinematics, scalar integrals, then reductions or tests. */
#include "kinematics/kinematics.h"
#include "ladder/ladder.h"

/* Sets of the table's events. */
typedef struct {
  lt_set *waiting; /* [loop]: for this rung */
  lt_set *reading; /* [slot]: for which a reduction reads it */
  lt_set *held;    /* [slot]: as for lt_find_repeats */
  lt_set *wanted;  /* [task] of the present group */
} sets;

static int most_tasks(const lt_group *const *groups, int count, int most) {
  for (int g = 0; g < count; g++)
    most = groups[g]->task_count > most ? groups[g]->task_count : most;
  return most;
}

static lt_set still_waiting(const lt_execution *x, int loop, int rung, lt_set events) {
  lt_set found = 0;
  for (; events; events &= events - 1) {
    const lt_state *state = x->states[__builtin_ctz(events)] + loop;
    found |= state->progress == LT_WAITING && state->rung == rung ? events & -events : 0;
  }
  return found;
}

/* The events of each task of a group. A variant has its own only. */
static void find_wanted(const lt_execution *x, const lt_rung *rung, const lt_group *group, sets s) {
  for (int t = 0; t < group->task_count; t++) {
    const lt_task *task = group->tasks[t];
    s.wanted[t] = s.waiting[task->loop];
    for (int lane = 0; rung->role == LT_DEGENERATE && lane < x->table.count; lane++)
      s.wanted[t] &= ~((lt_set)(x->states[lane][task->loop].variant != task->variant) << lane);
  }
}

/* The residual that a variant neglects is one of its inputs. */
static void set_residual(const lt_execution *x, const lt_task *task) {
  lt_clear_slots(&x->table, task->slot, task->slot + 1);
  for (int lane = 0; lane < x->table.count; lane++)
    lt_values_at(&x->table, task->slot, 0)[lane] = x->states[lane][task->loop].residual;
}

static void compute_inputs(lt_execution *x, const lt_rung *rung, sets s) {
  memset(s.reading, 0, rung->slots * sizeof *s.reading);
  for (int g = 0; g < rung->reduction_count; g++) {
    const lt_group *group = rung->reductions[g];
    find_wanted(x, rung, group, s);
    for (int t = 0; t < group->task_count; t++) {
      const lt_set wanted = s.wanted[t];
      const int32_t *inputs = group->tasks[t]->inputs;
      for (int k = wanted ? group->program->input_count : 0; k--;)
        s.reading[inputs[k]] |= wanted;
      if (wanted && rung->role == LT_DEGENERATE)
        set_residual(x, group->tasks[t]);
    }
  }
  for (int g = 0; g < rung->integral_count; g++) {
    const lt_group *group = rung->integrals[g];
    for (int t = 0; t < group->task_count; t++) {
      lt_set reading = 0;
      for (int k = 0; k < group->program->output_count; k++)
        reading |= s.reading[group->tasks[t]->slot + k];
      s.wanted[t] = lt_still_to_compute(group->tasks[t], reading, s.held);
    }
    lt_integrate(x, group, s.wanted, rung->scalar_words);
  }
}

static void make_infinite(const lt_execution *x, int event, int loop) {
  const lt_plan *plan = x->plan;
  x->states[event][loop].progress = LT_INFINITE;
  const lt_place to = lt_place_of(plan, x->results, loop, x->table.events[event]);
  for (int rank = 0; !plan->sum_count && rank < plan->loops[loop]->ranks; rank++)
    to.error[rank] = INFINITY;
}

/* A test's outputs are its answer, and the residual that the variant neglects. A variant that has
 * had its turn gets no second one. */
static void choose_variants(lt_execution *x, const lt_case *kind, int rung, const lt_group *group,
                            const lt_set *wanted) {
  lt_machine machine;
  if (!lt_open_for(x, &machine, group, wanted, kind->rungs[rung]->words))
    return;
  const double *answers = lt_value_of(&machine, group->program->outputs[0]);
  const double *residuals = lt_value_of(&machine, group->program->outputs[1]);
  lt_filling filling;
  for (lt_start(&filling); lt_fill(&filling, group, wanted, &machine, &x->table);) {
    machine.kernel->run(&machine, 0);
    for (const lt_stretch *s = filling.stretches; s < filling.stretches + filling.count; s++) {
      for (int k = 0; k < s->count; k++) {
        const int answer = (int)answers[s->lane + k];
        lt_state *state = x->states[s->event + k] + s->task->loop;
        if (answer == LT_DIVERGES) {
          make_infinite(x, s->event + k, s->task->loop);
        } else if (answer != LT_NOT_THIS_VARIANT) {
          state->variant = answer == state->variant ? LT_NO_VARIANT : answer;
          state->residual = residuals[s->lane + k];
          lt_advance(state, kind, rung, 1);
        }
      }
    }
  }
}

static void compute_loops(lt_execution *x, const lt_case *kind, int index, sets s) {
  const lt_rung *rung = kind->rungs[index];
  for (int g = 0; g < rung->reduction_count; g++) {
    const lt_group *group = rung->reductions[g];
    find_wanted(x, rung, group, s);
    if (rung->role == LT_TEST)
      choose_variants(x, kind, index, group, s.wanted);
    else if (x->plan->sum_count)
      lt_compute_term(x, kind, index, group, s.wanted[0]);
    else
      lt_reduce(x, kind, index, group, s.wanted);
    for (int t = 0; t < group->task_count; t++) {
      const int loop = group->tasks[t]->loop;
      s.waiting[loop] &= ~s.wanted[t];
      if (rung->role == LT_TEST)
        s.waiting[loop] |= still_waiting(x, loop, index, s.wanted[t]);
    }
  }
}

void lt_attempt(lt_execution *x, const lt_case *kind, int index, int is_first) {
  const lt_rung *rung = kind->rungs[index];
  const int loops = x->plan->loop_count;
  const int tasks = most_tasks(rung->integrals, rung->integral_count,
                               most_tasks(rung->reductions, rung->reduction_count, 0));
  lt_set *memory = (lt_set *)lt_reserve(&x->memory.sets, loops + 2 * rung->slots + tasks);
  if (!memory) {
    x->is_out_of_memory = 1;
    return;
  }
  const sets s = {memory, memory + loops, memory + loops + rung->slots,
                  memory + loops + 2 * rung->slots};
  for (int loop = 0; loop < loops; loop++) /* all start together */
    s.waiting[loop] =
        index ? still_waiting(x, loop, index, lt_all_of(&x->table)) : lt_all_of(&x->table);
  if (rung->reduction_count)
    lt_prepare(x, kind, rung);
  if (rung->reduction_count && !x->is_out_of_memory) {
    lt_find_repeats(x, kind, rung, is_first, s.held);
    compute_inputs(x, rung, s);
    compute_loops(x, kind, index, s);
  }
  for (int loop = 0; loop < loops; loop++)
    for (lt_set left = s.waiting[loop]; left; left &= left - 1)
      x->states[__builtin_ctz(left)][loop].progress = LT_LACKS_RUNG;
}
