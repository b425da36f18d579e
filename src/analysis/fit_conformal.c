/* The complex polynomial with the least range of scale over a region: it minimises a bound on
 * |ln scale|. Few places decide that bound. So it is solved for some places, and then again with
 * those added that break it, as in Remez's exchange method. */
#include <complex.h>
#include <string.h>

#include "analysis/fit_polynomial.h"
#include "base/array.h"

enum {
    SAMPLES = 10 * 1000,
    FIRST_PLACES = 200, /* at most */
    ADDED_PLACES = 100, /* at most, in a round */
    MOST_ROUNDS = 12,
    MOST_PLACES = FIRST_PLACES + MOST_ROUNDS * ADDED_PLACES,
    MOST_UNKNOWNS = 2 * TW_FITTED_MOST_DEGREE /* the bound is the last */
};

/* The fit is finished when no place breaks the bound by more than this share of it. */
static const double BOUND_SLACK = 2e-3;

/* Vertices nearer to each other than this share of the region's radius count as one. */
static const double VERTEX_GAP = 1e-3;

typedef struct {
    tw_point z;
    double log_scale; /* of the stereographic projection */
} place;

typedef struct {
    tw_basis basis;
    place *places; /* samples, and the vertices of the region */
    size_t place_count;
    /* The places in the problem. */
    size_t count;
    double log_scale[MOST_PLACES];
    tw_derivatives rates[MOST_PLACES][MOST_UNKNOWNS];
} conformal_fit;

/* A vertex is nearer to the border's extremes than a sample is. */
static void add_vertices(tw_samples *samples, const tw_paths *region, double least_gap)
{
    tw_vertex last = {INFINITY, INFINITY, NAN};
    for (size_t ring = 0; ring < region->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(region, ring);
        for (size_t i = 0; i < region->paths[ring].count; i++)
            if (fabs(vertices[i].x - last.x) + fabs(vertices[i].y - last.y) > least_gap) {
                last = vertices[i];
                tw_samples_add(samples, last.x, last.y, 0);
            }
    }
}

static bool find_places(conformal_fit *self, const tw_polynomial_fit *fit, tw_error *error)
{
    tw_samples samples = {0};
    tw_samples_take(&samples, fit->region, SAMPLES);
    add_vertices(&samples, fit->region, VERTEX_GAP * fit->region_radius / TW_DEGREE);
    self->place_count = samples.count;
    self->places = VSIMalloc2(samples.count, sizeof *self->places);
    for (size_t at = 0; self->places && at < samples.count; at += TW_CHUNK) {
        tw_factors factors[TW_CHUNK];
        tw_jacobian jacobians[TW_CHUNK];
        const size_t size = tw_min_size(TW_CHUNK, samples.count - at);
        tw_factors_compute(fit->azimuthal, size, samples.lon + at, samples.lat + at, factors,
                           jacobians);
        for (size_t i = 0; i < size; i++)
            self->places[at + i] =
                (place){tw_polynomial_argument(fit->azimuthal, jacobians[i].image),
                        log(factors[i].areal_scale) / 2};
    }
    tw_samples_free(&samples);
    return self->places ||
           tw_fail(error, TW_ERROR_LIMIT, "out of memory for the fit; simplify the region");
}

static void constrain(conformal_fit *self, const place *at)
{
    self->log_scale[self->count] = at->log_scale;
    tw_basis_rates(&self->basis, at->z, self->rates[self->count++]);
}

/* Starts from the stereographic map at its best scale, where the bound is one step. */
static bool open_basis(conformal_fit *self, int degree, tw_error *error)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < self->place_count; i++) {
        least = fmin(least, self->places[i].log_scale);
        most = fmax(most, self->places[i].log_scale);
    }
    self->basis = (tw_basis){.conformal = true,
                             .degree = degree,
                             .scale = exp(-(least + most) / 2),
                             .step = fmax((most - least) / 2, TW_LEAST_DISTORTION)};
    const size_t count = tw_min_size(FIRST_PLACES, self->place_count);
    tw_point points[FIRST_PLACES] = {0};
    double weights[FIRST_PLACES] = {0};
    for (size_t i = 0; i < count; i++) {
        points[i] = self->places[i * self->place_count / count].z;
        weights[i] = 1 / (double)count;
    }
    if (!tw_basis_open(&self->basis, count, points, weights, error))
        return false;
    for (size_t i = 0; i < count; i++)
        constrain(self, &self->places[i * self->place_count / count]);
    return true;
}

static double objective(unsigned count, const double *unknowns, double *gradient, void *user)
{
    (void)user;
    for (size_t k = 0; gradient && k < count; k++)
        gradient[k] = k + 1 == count ? 1 : 0;
    return unknowns[count - 1];
}

/* Each place has two: its ln scale, in steps, is neither above the bound nor below minus it. */
static void constraints(unsigned count, double *excess, unsigned size, const double *unknowns,
                        double *gradient, void *user)
{
    const conformal_fit *self = user;
    const tw_basis *basis = &self->basis;
    for (size_t i = 0; i < count / 2; i++) {
        const tw_derivatives d = tw_basis_evaluate(basis, self->rates[i], unknowns);
        const double square = d.ux * d.ux + d.vx * d.vx;
        const double log_scale = (self->log_scale[i] + log(square) / 2) / basis->step;
        for (size_t side = 0; side < 2; side++) {
            const double sign = side == 0 ? 1 : -1, rate = sign / (square * basis->step);
            excess[2 * i + side] = sign * log_scale - unknowns[size - 1];
            if (!gradient)
                continue;
            double *row = gradient + (2 * i + side) * size;
            memset(row, 0, size * sizeof *row);
            row[size - 1] = -1;
            tw_basis_add_gradient(basis, self->rates[i],
                                  (tw_derivatives){.ux = rate * d.ux, .vx = rate * d.vx}, row);
        }
    }
}

static double log_scale_at(const tw_fitted *map, const place *at)
{
    const double complex z = at->z.x + at->z.y * I;
    double complex slope = 0;
    for (int n = map->degree; n > 0; n--)
        slope = slope * z + n * (map->u[n - 1] + map->v[n - 1] * I);
    return at->log_scale + log(creal(slope) * creal(slope) + cimag(slope) * cimag(slope)) / 2;
}

/* From each run of places, adds the one that breaks the bound most. Returns the true bound. */
static double add_worst_places(conformal_fit *self, const tw_fitted *map, double bound)
{
    double true_bound = 0;
    for (size_t run = 0; run < ADDED_PLACES; run++) {
        const place *worst = NULL;
        double most = 0;
        const size_t end = (run + 1) * self->place_count / ADDED_PLACES;
        for (size_t i = run * self->place_count / ADDED_PLACES; i < end; i++) {
            const double size = fabs(log_scale_at(map, &self->places[i]));
            if (size > most) {
                most = size;
                worst = &self->places[i];
            }
        }
        if (worst && most > bound * (1 + BOUND_SLACK))
            constrain(self, worst);
        true_bound = fmax(true_bound, most);
    }
    return true_bound;
}

static bool solve(conformal_fit *self, const tw_polynomial_fit *fit, tw_fitted *map,
                  double *distortion, tw_error *error)
{
    const tw_basis *basis = &self->basis;
    double unknowns[MOST_UNKNOWNS] = {0};
    double *bound = &unknowns[basis->count];
    double true_bound = basis->step;
    *distortion = INFINITY;
    size_t solved = 0;
    for (int round = 0; round < MOST_ROUNDS && solved < self->count; round++) {
        solved = self->count;
        const tw_basis_problem problem = {1,    objective,    constraints,  2 * solved,
                                          self, fit->freedom, fit->feedback};
        *bound = true_bound / basis->step;
        if (!tw_basis_minimise(basis, &problem, unknowns, error))
            return false;
        tw_fitted tried = *map;
        tw_basis_coefficients(basis, unknowns, &tried);
        true_bound = add_worst_places(self, &tried, *bound * basis->step);
        if (true_bound < *distortion) {
            *distortion = true_bound;
            *map = tried;
        }
    }
    return true;
}

bool tw_fit_conformal(const tw_polynomial_fit *fit, tw_fitted *map, double *distortion,
                      tw_error *error)
{
    conformal_fit *self = CPLCalloc(1, sizeof *self);
    const bool ok = find_places(self, fit, error) && open_basis(self, fit->degree, error) &&
                    solve(self, fit, map, distortion, error);
    tw_basis_free(&self->basis);
    VSIFree(self->places);
    CPLFree(self);
    return ok;
}
