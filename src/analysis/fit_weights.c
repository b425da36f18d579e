/* Fitting the weight of a mix, and its +weight_y if it has one, in the form given. */
#include <string.h>

#include "analysis/fit.h"
#include "projection/kernels/weight.h"

enum {
    COARSE_SAMPLES = 2500,
    FINE_SAMPLES = 12000
};

/* Weights are rounded to these parts of 1, in the search and in the result. */
static const double SEARCH_GRAIN = 1e9, RESULT_GRAIN = 1e4;

/* The first step of each search in the weights, and the step at which it ends. */
static const double COARSE_STEP = 0.1, COARSE_PRECISION = 2e-3;
static const double FINE_STEP = 0.004, FINE_PRECISION = 1e-4;

static const char *const names[2] = {"weight", "weight_y"};

/* The unknowns are each weight's value at t = 0 and, unless it is constant, at t = 1. */
typedef struct {
    tw_search *search;
    const char *start;
    tw_weight_form forms[2];
    size_t weight_count;
} mix_search;

static char *definition_at(const mix_search *self, const double *unknowns, double grain)
{
    tw_text changes = {0};
    for (size_t i = 0; i < self->weight_count; i++) {
        tw_weight weight = {self->forms[i], {*unknowns++, 0}};
        if (weight.form != TW_WEIGHT_CONSTANT) {
            weight.terms[1] = weight.terms[0];
            weight.terms[0] = *unknowns++ - weight.terms[1];
        }
        for (size_t k = 0; k < 2; k++)
            weight.terms[k] = round(weight.terms[k] * grain) / grain;
        tw_weight_write(&weight, names[i], &changes);
    }
    char *definition = tw_definition_with(self->start, changes.chars);
    CPLFree(changes.chars);
    return definition;
}

static double score(void *user, const double *unknowns)
{
    const mix_search *self = user;
    char *definition = definition_at(self, unknowns, SEARCH_GRAIN);
    const double value = tw_search_score(self->search, definition, TW_ROLE_SKETCH, NULL);
    CPLFree(definition);
    self->search->progress += (1 - self->search->progress) / 60;
    return value;
}

/* A weight is clamped to [0, 1], so the ends of a slope may usefully lie beyond. */
static void add_unknown(tw_problem *problem, double value, double overshoot)
{
    const unsigned i = problem->count++;
    problem->start[i] = value;
    problem->low[i] = -overshoot;
    problem->high[i] = 1 + overshoot;
}

static bool read_unknowns(mix_search *self, tw_problem *problem, tw_error *error)
{
    tw_params params = {0};
    bool ok = tw_params_parse(&params, self->start, error);
    for (size_t i = 0; ok && i < TW_COUNT(names) && tw_params_peek(&params, names[i]); i++) {
        tw_weight weight;
        ok = tw_weight_parse(&weight, names[i], tw_params_take(&params, names[i]), error);
        if (ok && weight.form == TW_WEIGHT_ZONE)
            ok = tw_fail(
                error, TW_ERROR_ARGUMENT,
                "a zone weight has nothing to fit; start from a constant, linear or cubic +%s",
                names[i]);
        self->forms[self->weight_count++] = weight.form;
        if (weight.form == TW_WEIGHT_CONSTANT) {
            add_unknown(problem, weight.terms[0], 0);
        } else {
            add_unknown(problem, weight.terms[1], 1);
            add_unknown(problem, weight.terms[1] + weight.terms[0], 1);
        }
    }
    tw_params_free(&params);
    return ok;
}

static bool refine(mix_search *self, tw_problem *problem, double step, double precision,
                   tw_error *error)
{
    for (size_t i = 0; i < problem->count; i++)
        problem->step[i] = step;
    problem->precision = precision / step;
    double value;
    return tw_search_minimise(self->search, problem, &value, error);
}

char *tw_fit_weights(tw_search *search, const tw_paths *region, const tw_projection *start,
                     tw_error *error)
{
    mix_search self = {.search = search, .start = tw_projection_definition(start)};
    tw_problem problem = {.score = score, .user = &self};
    if (!read_unknowns(&self, &problem, error))
        return NULL;
    problem.most_trials = 60 * (int)problem.count;
    /* Where the weight is clamped all over, no step would change the score. */
    for (size_t i = 0; i < problem.count; i++)
        problem.start[i] = tw_clamp(problem.start[i], 0.05, 0.95);
    tw_search_sample(search, region, COARSE_SAMPLES);
    if (!refine(&self, &problem, COARSE_STEP, COARSE_PRECISION, error))
        return NULL;
    problem.most_trials /= 3;
    tw_search_sample(search, region, FINE_SAMPLES);
    if (!refine(&self, &problem, FINE_STEP, FINE_PRECISION, error))
        return NULL;
    char *found = definition_at(&self, problem.start, RESULT_GRAIN);
    if (tw_search_score(search, found, TW_ROLE_SKETCH, NULL) <=
        tw_search_score(search, self.start, TW_ROLE_SKETCH, NULL))
        return found;
    CPLFree(found);
    return CPLStrdup(self.start);
}
