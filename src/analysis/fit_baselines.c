/* The azimuthal equidistant and equal-area maps at their best centres, to set beside a fit. Their
 * distortion depends only on the arc from the centre. */
#include <cpl_string.h>

#include "analysis/fit.h"

typedef struct {
    tw_criterion criterion;
    bool equal_area;
    tw_frame middle;
    tw_vector *points;
    tw_strains strains;
} baseline_search;

static void use_samples(baseline_search *self, const tw_samples *samples)
{
    self->points = CPLRealloc(self->points, samples->count * sizeof *self->points);
    self->strains.stretch = CPLRealloc(self->strains.stretch, 2 * samples->count * sizeof(double));
    self->strains.area = self->strains.stretch + samples->count;
    self->strains.count = samples->count;
    self->strains.weight = samples->weight;
    for (size_t i = 0; i < samples->count; i++)
        self->points[i] = tw_vector_at(samples->lon[i], samples->lat[i]);
}

static tw_vector centre_at(const baseline_search *self, const double *offset)
{
    return tw_frame_walk(&self->middle, atan2(offset[1], offset[0]), hypot(offset[0], offset[1]));
}

static double score(void *user, const double *offset)
{
    baseline_search *self = user;
    const tw_vector centre = centre_at(self, offset);
    for (size_t i = 0; i < self->strains.count; i++) {
        const double arc = tw_clamp(tw_arc(centre, self->points[i]), 1e-9, 179.9 * TW_DEGREE);
        self->strains.stretch[i] = self->equal_area ? 2 / (1 + cos(arc)) : arc / sin(arc);
        self->strains.area[i] = self->equal_area ? 1 : self->strains.stretch[i];
    }
    return tw_criterion_value(self->criterion, &self->strains, 1);
}

static void describe(baseline_search *self, const double *offset, tw_baseline *baseline)
{
    double lon, lat;
    tw_vector_place(centre_at(self, offset), &lon, &lat);
    baseline->name = self->equal_area ? "laea" : "aeqd";
    CPLsnprintf(baseline->definition, sizeof baseline->definition,
                "+proj=%s +lon_0=%.3f +lat_0=%.3f +R=6371000", baseline->name, lon, lat);
    baseline->value = score(self, offset);
    baseline->best_scale = tw_criterion_best_scale(self->criterion, &self->strains);
    baseline->scaled_value =
        tw_criterion_value(self->criterion, &self->strains, baseline->best_scale);
}

bool tw_fit_baselines(tw_search *search, const tw_samples *fine, tw_baseline baselines[2],
                      tw_error *error)
{
    baseline_search self = {.criterion = search->criterion,
                            .middle = tw_samples_centre(&search->samples)};
    bool ok = true;
    for (size_t i = 0; ok && i < 2; i++) {
        tw_problem problem = {.count = 2,
                              .step = {0.05, 0.05},
                              .low = {-TW_PI, -TW_PI},
                              .high = {TW_PI, TW_PI},
                              .precision = 1e-4,
                              .most_trials = 200,
                              .score = score,
                              .user = &self};
        double value;
        self.equal_area = i == 1;
        use_samples(&self, &search->samples);
        ok = tw_search_minimise(search, &problem, &value, error);
        use_samples(&self, fine);
        describe(&self, problem.start, &baselines[i]);
    }
    CPLFree(self.points);
    CPLFree(self.strains.stretch);
    return ok;
}
