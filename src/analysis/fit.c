#include "analysis/fit.h"

#include <string.h>

#include "analysis/fit_region.h"
#include "analysis/measure.h"
#include "analysis/region.h"
#include "projection/kernels/fitted.h"

/* Enough to steer a search. */
enum {
    SEARCH_SAMPLES = 800
};

/* The string for a trimetric projection that was named without control points, or NULL. */
static char *without_points(const char *start)
{
    const bool bare = strncmp(start, "mattri", 6) == 0 || strncmp(start, "chamb", 5) == 0;
    char *spelled = tw_format("%s%s", bare ? "+proj=" : "", start);
    tw_params params = {0};
    const char *name =
        tw_params_parse(&params, spelled, NULL) ? tw_params_take(&params, "proj") : NULL;
    const bool lacking = name && tw_words_contain("mattri chamb", name) &&
                         !tw_params_peek(&params, "preset") && !tw_params_peek(&params, "lon_1") &&
                         !tw_params_peek(&params, "lat_1");
    char *result = lacking ? tw_format("%s%s%s", spelled,
                                       tw_params_peek(&params, "frame") ? "" : " +frame=north",
                                       tw_params_peek(&params, "R") ? "" : " +R=6371000")
                           : NULL;
    tw_params_free(&params);
    CPLFree(spelled);
    return result;
}

static tw_projection *open_start(const tw_fit_request *request, tw_error *error)
{
    char *unplaced = without_points(request->start);
    if (!unplaced)
        return tw_projection_create(request->start, error);
    tw_projection *start = NULL;
    if (request->region) {
        tw_samples samples = {0};
        tw_samples_take(&samples, request->region, SEARCH_SAMPLES);
        char *points = tw_triangle_over(&samples);
        char *definition = tw_definition_with(unplaced, points);
        start = tw_projection_create(definition, error);
        CPLFree(definition);
        CPLFree(points);
        tw_samples_free(&samples);
    } else {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%s' has no control points, so it needs a region: give -bbox or -region",
                     request->start);
    }
    CPLFree(unplaced);
    return start;
}

static char *search_best(tw_search *search, const tw_fit_request *request, const tw_paths *region,
                         const tw_projection *start, double *min_side, tw_error *error)
{
    if (tw_projection_is(start, "mix"))
        return tw_fit_weights(search, region, start, error);
    if (!tw_projection_triangle(start)) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "%s has nothing to fit; start from optimal, conformal, mattri, chamb or a mix",
                     tw_projection_definition(start));
        return NULL;
    }
    *min_side = request->min_side > 0 ? request->min_side
                                      : tw_samples_diameter(&search->samples) / 4 / TW_DEGREE;
    return tw_fit_triangle(search, region, start, *min_side, error);
}

static bool report(const tw_search *search, const tw_paths *region, const tw_projection *start,
                   const char *best, bool with_baselines, tw_fit_result *result, tw_error *error)
{
    result->projection = tw_projection_create(best, error);
    if (!result->projection)
        return false;
    const tw_fitted *fitted = tw_projection_fitted(result->projection);
    result->goal = (tw_goal){fitted && fitted->conformal, search->criterion};
    tw_samples fine = {0};
    tw_samples_take(&fine, region, TW_REPORT_SAMPLES);
    result->before = with_baselines ? tw_measure_goal(start, &fine, result->goal) : NAN;
    result->after = tw_measure_goal(result->projection, &fine, result->goal);
    tw_samples_free(&fine);
    if (isnan(result->after))
        return tw_fail(
            error, TW_ERROR_INPUT,
            "no map of this kind was found that shows the whole region; choose a smaller one");
    return !with_baselines || tw_baselines_find(search, region, result->goal, result->projection,
                                                result->baselines, error);
}

static bool fit_parameters(tw_search *search, const tw_fit_request *request, bool with_baselines,
                           tw_fit_result *result, tw_error *error)
{
    if (request->degree != 0)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-degree is for -t_srs optimal or conformal; leave it out");
    tw_paths own = {0};
    const tw_paths *region = request->region ? request->region : &own;
    tw_projection *start = open_start(request, error);
    char *best = NULL;
    if (start && (request->region || tw_region_default(start, &own, error))) {
        tw_search_sample(search, region, SEARCH_SAMPLES);
        best = search_best(search, request, region, start, &result->min_side, error);
    }
    const bool ok = best && report(search, region, start, best, with_baselines, result, error);
    CPLFree(best);
    tw_projection_destroy(start);
    tw_paths_free(&own);
    return ok;
}

static bool fit_polynomial(tw_search *search, const tw_fit_request *request, bool with_baselines,
                           tw_fit_result *result, tw_error *error)
{
    if (!request->region)
        return tw_fail(error, TW_ERROR_ARGUMENT, "'%.40s' needs a region: give -bbox or -region",
                       request->start);
    tw_search_sample(search, request->region, SEARCH_SAMPLES);
    char *before = NULL;
    char *best =
        tw_fit_to_region(search, request->region, request->start, request->degree, &before, error);
    tw_projection *start = NULL;
    bool ok = best != NULL;
    if (ok && request->skips_measures) {
        result->projection = tw_projection_create(best, error);
        ok = result->projection != NULL;
    } else if (ok) {
        start = tw_projection_create(before, error);
        ok = start && report(search, request->region, start, best, with_baselines, result, error);
    }
    tw_projection_destroy(start);
    CPLFree(before);
    CPLFree(best);
    return ok;
}

bool tw_fit_run(const tw_fit_request *request, bool with_baselines, tw_fit_result *result,
                tw_error *error)
{
    *result = (tw_fit_result){.min_side = NAN};
    if ((unsigned)request->criterion >= TW_CRITERIA)
        return tw_fail(error, TW_ERROR_ARGUMENT, "unknown criterion %d", (int)request->criterion);
    if (!(request->min_side >= 0 && request->min_side <= 100))
        return tw_fail(error, TW_ERROR_ARGUMENT, "the shortest side must be from 0 to 100 degrees");
    tw_search search = {.criterion = request->criterion, .feedback = request->feedback};
    const bool ok = tw_names_fitted_projection(request->start)
                        ? fit_polynomial(&search, request, with_baselines, result, error)
                        : fit_parameters(&search, request, with_baselines, result, error);
    tw_search_free(&search);
    if (!ok) {
        tw_projection_destroy(result->projection);
        result->projection = NULL;
    }
    return ok;
}

tw_projection *tw_fit(const char *start, OGRGeometryH region, tw_criterion criterion,
                      double min_side, tw_error *error)
{
    tw_paths polygons = {0};
    tw_fit_result result = {0};
    const tw_fit_request request = {.start = start ? start : "",
                                    .region = region ? &polygons : NULL,
                                    .criterion = criterion,
                                    .min_side = min_side};
    if (!region || tw_region_of_geometry(region, &polygons, error))
        tw_fit_run(&request, false, &result, error);
    tw_paths_free(&polygons);
    return result.projection;
}
