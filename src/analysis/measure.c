#include "analysis/measure.h"

#include "analysis/region.h"
#include "base/array.h"

/* A share of a region that is off the map only because both end on the same line. */
static const double MOST_OUTSIDE = 1e-6;

static void spread_add(tw_spread *spread, double value, double weight)
{
    spread->min = fmin(spread->min, value);
    spread->max = fmax(spread->max, value);
    spread->mean += weight * value;
}

static void add_point(tw_distortion *sums, const tw_factors *at, double weight)
{
    spread_add(&sums->omega, at->omega, weight);
    spread_add(&sums->areal_scale, at->areal_scale, weight);
    spread_add(&sums->distance_deviation, at->distance_deviation, weight);
    if (weight == 0)
        return;
    sums->airy += weight * tw_criterion_term(TW_AIRY, at->a / at->b, at->areal_scale);
    sums->airy_modified +=
        weight * tw_criterion_term(TW_AIRY_MODIFIED, at->a / at->b, at->areal_scale);
    sums->airy_kavrayskiy +=
        weight * tw_criterion_term(TW_AIRY_KAVRAYSKIY, at->a / at->b, at->areal_scale);
}

bool tw_measure_samples(const tw_projection *projection, const tw_samples *samples,
                        tw_distortion *distortion, tw_error *error)
{
    const tw_spread none = {NAN, 0, NAN};
    tw_distortion sums = {.omega = none, .areal_scale = none, .distance_deviation = none};
    double inside = 0;
    for (size_t at = 0; at < samples->count; at += TW_CHUNK) {
        tw_factors factors[TW_CHUNK];
        const size_t size = tw_min_size(TW_CHUNK, samples->count - at);
        tw_factors_compute(projection, size, samples->lon + at, samples->lat + at, factors, NULL);
        for (size_t i = 0; i < size; i++) {
            const double weight = samples->weight[at + i];
            if (factors[i].b > 0) {
                inside += weight;
                add_point(&sums, &factors[i], weight);
            } else {
                sums.outside_fraction += weight;
            }
        }
    }
    if (inside == 0)
        return tw_fail(error, TW_ERROR_INPUT, "the region is wholly outside the domain of %s",
                       tw_projection_definition(projection));
    sums.omega.mean /= inside;
    sums.areal_scale.mean /= inside;
    sums.distance_deviation.mean /= inside;
    sums.sigma = sums.areal_scale.max / sums.areal_scale.min - 1;
    sums.airy = sqrt(sums.airy / inside);
    sums.airy_modified = sqrt(sums.airy_modified / inside);
    sums.airy_kavrayskiy = sqrt(sums.airy_kavrayskiy / inside);
    *distortion = sums;
    return true;
}

double tw_measure_goal(const tw_projection *projection, const tw_samples *samples, tw_goal goal)
{
    tw_strains strains = tw_strains_create(samples->count, samples->weight);
    double outside = 0;
    for (size_t at = 0; at < samples->count; at += TW_CHUNK) {
        tw_factors factors[TW_CHUNK];
        const size_t size = tw_min_size(TW_CHUNK, samples->count - at);
        tw_factors_compute(projection, size, samples->lon + at, samples->lat + at, factors, NULL);
        for (size_t i = 0; i < size; i++) {
            const bool on_map = factors[i].b > 0;
            outside += on_map ? 0 : samples->weight[at + i];
            strains.stretch[at + i] = on_map ? factors[i].a / factors[i].b : 1;
            strains.area[at + i] = on_map ? factors[i].areal_scale : 1;
        }
    }
    const double value = outside <= MOST_OUTSIDE ? tw_goal_value(goal, &strains, 1) : NAN;
    tw_strains_free(&strains);
    return value;
}

/* The extremes over a triangle are mostly at its corners, so those are taken exactly. */
static void add_control_points(const tw_projection *projection, tw_distortion *distortion)
{
    for (size_t k = 0; k < 3; k++) {
        const tw_factors at = tw_factors_at(projection, tw_projection_triangle(projection)->lon[k],
                                            tw_projection_triangle(projection)->lat[k]);
        if (at.b > 0)
            add_point(distortion, &at, 0);
    }
    distortion->sigma = distortion->areal_scale.max / distortion->areal_scale.min - 1;
}

bool tw_measure_region(const tw_projection *projection, const tw_paths *region,
                       tw_distortion *distortion, tw_error *error)
{
    tw_paths own = {0};
    tw_samples samples = {0};
    bool ok = region || tw_region_default(projection, &own, error);
    if (ok)
        tw_samples_take(&samples, region ? region : &own, TW_REPORT_SAMPLES);
    ok = ok && tw_measure_samples(projection, &samples, distortion, error);
    if (ok && !region && tw_projection_triangle(projection))
        add_control_points(projection, distortion);
    tw_samples_free(&samples);
    tw_paths_free(&own);
    return ok;
}

tw_status tw_measure(const tw_projection *projection, OGRGeometryH region,
                     tw_distortion *distortion, tw_error *error)
{
    tw_error unwanted;
    error = error ? error : &unwanted;
    tw_paths polygons = {0};
    const bool ok = (!region || tw_region_of_geometry(region, &polygons, error)) &&
                    tw_measure_region(projection, region ? &polygons : NULL, distortion, error);
    tw_paths_free(&polygons);
    return ok ? TW_OK : error->status;
}
