#include "analysis/search.h"

#include <string.h>

#include <nlopt.h>

#include "base/array.h"

void tw_search_free(tw_search *search)
{
    tw_samples_free(&search->samples);
    tw_probes_free(&search->probes);
    tw_strains_free(&search->strains);
}

void tw_search_sample(tw_search *search, const tw_paths *region, size_t wanted)
{
    tw_search_free(search);
    tw_samples_take(&search->samples, region, wanted);
    search->strains = tw_strains_create(search->samples.count, search->samples.weight);
}

/* Returns how many samples are off the map, or mirrored. */
static size_t find_strains(tw_search *search, const tw_projection *projection)
{
    const tw_samples *samples = &search->samples;
    if (search->probes.count == 0)
        tw_probes_place(&search->probes, tw_projection_domain(projection), samples->count,
                        samples->lon, samples->lat);
    size_t lost = 0;
    for (size_t at = 0; at < samples->count; at += TW_CHUNK) {
        tw_jacobian jacobians[TW_CHUNK];
        const size_t size = tw_min_size(TW_CHUNK, samples->count - at);
        tw_jacobians(projection, &search->probes, at, size, jacobians);
        for (size_t i = 0; i < size; i++) {
            double a, b;
            tw_jacobian_axes(&jacobians[i], &a, &b);
            const bool upright = tw_jacobian_area(&jacobians[i]) > 0;
            /* A mix's region may end on the edge of its domain, where there is no Jacobian. */
            lost += !upright && (samples->weight[at + i] > 0 || tw_projection_triangle(projection));
            search->strains.stretch[at + i] = upright ? a / b : 1;
            search->strains.area[at + i] = upright ? a * b : 1;
        }
    }
    return lost;
}

double tw_search_score(tw_search *search, const char *definition, tw_role role, double *scale)
{
    tw_projection *projection =
        tw_projection_open(definition, (tw_projection_options){.role = role}, NULL);
    const size_t lost = projection ? find_strains(search, projection) : search->samples.count + 1;
    tw_projection_destroy(projection);
    if (lost > 0)
        return TW_UNFIT_SCORE + (double)lost;
    if (scale)
        *scale = tw_criterion_best_scale(search->criterion, &search->strains);
    return fmin(tw_criterion_value(search->criterion, &search->strains, scale ? *scale : 1),
                TW_UNFIT_SCORE);
}

typedef struct {
    const tw_search *search;
    const tw_problem *problem;
    nlopt_opt optimiser;
    tw_error *error;
    bool cancelled;
} run;

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is NLopt's. */
static double objective(unsigned count, const double *unknowns, double *gradient, void *user)
{
    (void)count;
    (void)gradient;
    run *self = user;
    if (!tw_progress(self->search->feedback, self->search->progress, self->error)) {
        self->cancelled = true;
        nlopt_force_stop(self->optimiser);
    }
    return self->problem->score(self->problem->user, unknowns);
}

/* Nelder and Mead's method, which the jump to TW_UNFIT_SCORE does not upset. */
bool tw_search_minimise(const tw_search *search, tw_problem *problem, double *best, tw_error *error)
{
    run self = {search, problem, nlopt_create(NLOPT_LN_NELDERMEAD, problem->count), error, false};
    if (!self.optimiser)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory");
    double precision[TW_MOST_UNKNOWNS] = {0};
    for (size_t i = 0; i < problem->count; i++) {
        problem->start[i] = tw_clamp(problem->start[i], problem->low[i], problem->high[i]);
        precision[i] = problem->precision * problem->step[i];
    }
    nlopt_set_min_objective(self.optimiser, objective, &self);
    nlopt_set_lower_bounds(self.optimiser, problem->low);
    nlopt_set_upper_bounds(self.optimiser, problem->high);
    nlopt_set_initial_step(self.optimiser, problem->step);
    nlopt_set_xtol_abs(self.optimiser, precision);
    nlopt_set_maxeval(self.optimiser, problem->most_trials);
    *best = INFINITY;
    nlopt_optimize(self.optimiser, problem->start, best);
    nlopt_destroy(self.optimiser);
    return !self.cancelled;
}

tw_vector tw_offset_place(const tw_frame *from, const double offset[2])
{
    return tw_frame_walk(from, atan2(offset[1], offset[0]), hypot(offset[0], offset[1]));
}

char *tw_definition_with(const char *definition, const char *changes)
{
    tw_params params = {0};
    tw_params_offer_all(&params, changes);
    tw_params_offer_all(&params, definition);
    tw_text text = {0};
    const tw_param *kernel = tw_params_peek(&params, "proj");
    if (kernel)
        tw_param_write(&text, "", kernel);
    for (const tw_param *param = params.items; param < params.items + params.count; param++)
        if (param != kernel)
            tw_param_write(&text, "", param);
    tw_params_free(&params);
    return text.chars;
}
