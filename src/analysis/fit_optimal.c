/* The real polynomial with the least Airy criterion over a region. */
#include <string.h>

#include "analysis/fit_polynomial.h"
#include "base/array.h"

enum {
    SAMPLES_PER_DEGREE = 250,
    MOST_SAMPLES = 2000,
    SURROUNDING_RINGS = 10,
    SURROUNDING_SPOKES = 36
};

/* A map shows more than its subject, so a disc this many times as wide gets this weight too. */
static const double SURROUNDING_WIDTH = 1.4;
static const double SURROUNDING_WEIGHT = 0.005;

/* A trial step may fold the map, where the criteria are infinite. Beyond these values of
 * (a - b) / (a + b) and of ab, each term goes on as a straight line. */
static const double MOST_FLATNESS = 0.9;
static const double LEAST_AREA = 0.05;

typedef struct {
    tw_criterion criterion;
    tw_basis basis;
    tw_samples samples;
    tw_jacobian *azimuthal; /* at each sample */
    tw_derivatives *rates;  /* those of the basis, for each sample */
} optimal_fit;

typedef struct {
    double value, slope;
} term;

/* `flatness` is (a - b) / (a + b). */
static term shape_term(tw_criterion criterion, double flatness)
{
    const double t = fmin(flatness, MOST_FLATNESS);
    const bool logarithmic = criterion == TW_AIRY_KAVRAYSKIY;
    const double residual = logarithmic ? 2 * atanh(t) : 2 * t / (1 - t);
    const double slope = 4 * residual / ((1 - t) * (logarithmic ? 1 + t : 1 - t));
    return (term){residual * residual + slope * (flatness - t), slope};
}

static term size_term(tw_criterion criterion, double area)
{
    const double s = fmax(area, LEAST_AREA);
    term residual = {s - 1, 1};
    if (criterion == TW_AIRY_KAVRAYSKIY)
        residual = (term){log(s), 1 / s};
    else if (criterion == TW_AIRY_MODIFIED && s < 1)
        residual = (term){1 / s - 1, -1 / (s * s)};
    const double slope = 2 * residual.value * residual.slope;
    return (term){residual.value * residual.value + slope * (area - s), slope};
}

/* The criterion's term at one sample, and its gradient by the polynomial's derivatives `d`. As in
 * tw_jacobian_axes, a + b and a - b are the lengths of a rotation and of a reflection. */
static double distortion_at(tw_criterion criterion, const tw_jacobian *base, tw_derivatives d,
                            tw_derivatives *slope)
{
    const tw_point e = base->east, n = base->north;
    const tw_point east = {d.ux * e.x + d.uy * e.y, d.vx * e.x + d.vy * e.y};
    const tw_point north = {d.ux * n.x + d.uy * n.y, d.vx * n.x + d.vy * n.y};
    const tw_point turn = {east.x + north.y, east.y - north.x};
    const tw_point flip = {east.x - north.y, east.y + north.x};
    const double sum = sqrt(turn.x * turn.x + turn.y * turn.y);
    const double difference = sqrt(flip.x * flip.x + flip.y * flip.y);
    const term shape = shape_term(criterion, difference / sum);
    const term size = size_term(criterion, east.x * north.y - east.y * north.x);

    const double along_turn = size.slope / 2 - shape.slope * difference / (sum * sum * sum);
    const double along_flip =
        (difference > 0 ? shape.slope / (sum * difference) : 0) - size.slope / 2;
    const tw_point by_east = {along_turn * turn.x + along_flip * flip.x,
                              along_turn * turn.y + along_flip * flip.y};
    const tw_point by_north = {along_flip * flip.y - along_turn * turn.y,
                               along_turn * turn.x - along_flip * flip.x};
    *slope =
        (tw_derivatives){by_east.x * e.x + by_north.x * n.x, by_east.x * e.y + by_north.x * n.y,
                         by_east.y * e.x + by_north.y * n.x, by_east.y * e.y + by_north.y * n.y};
    return shape.value + size.value;
}

/* The square of the criterion, scaled so that its Hessian is about the identity. */
static double objective(unsigned count, const double *unknowns, double *gradient, void *user)
{
    const optimal_fit *self = user;
    const tw_basis *basis = &self->basis;
    if (gradient)
        memset(gradient, 0, count * sizeof *gradient);
    double sum = 0;
    for (size_t i = 0; i < self->samples.count; i++) {
        const tw_derivatives *rates = self->rates + i * count;
        const double weight = self->samples.weight[i] / (2 * basis->step * basis->step);
        tw_derivatives slope;
        sum += weight * distortion_at(self->criterion, &self->azimuthal[i],
                                      tw_basis_evaluate(basis, rates, unknowns), &slope);
        slope = (tw_derivatives){weight * slope.ux, weight * slope.uy, weight * slope.vx,
                                 weight * slope.vy};
        if (gradient)
            tw_basis_add_gradient(basis, rates, slope, gradient);
    }
    return sum;
}

static void add_surroundings(tw_samples *samples, const tw_polynomial_fit *fit)
{
    const tw_fitted *map = tw_projection_fitted(fit->azimuthal);
    const double width = fmin(SURROUNDING_WIDTH * fit->region_radius, map->range * TW_DEGREE);
    for (int ring = 0; ring < SURROUNDING_RINGS; ring++) {
        const double inner = width * ring / SURROUNDING_RINGS;
        const double outer = width * (ring + 1) / SURROUNDING_RINGS;
        const double share =
            (pow(sin(outer / 2), 2) - pow(sin(inner / 2), 2)) / pow(sin(width / 2), 2);
        for (int spoke = 0; spoke < SURROUNDING_SPOKES; spoke++) {
            const double angle = 2 * TW_PI * (spoke + 0.5 * (ring % 2)) / SURROUNDING_SPOKES;
            double lon, lat;
            tw_vector_place(tw_frame_walk(&map->centre, angle, (inner + outer) / 2), &lon, &lat);
            tw_samples_add(samples, lon, lat, SURROUNDING_WEIGHT * share / SURROUNDING_SPOKES);
        }
    }
}

/* Starts from the azimuthal map at its best scale, whose distortion is the size of a step. */
static bool open_basis(optimal_fit *self, const tw_polynomial_fit *fit, tw_error *error)
{
    const tw_samples *samples = &self->samples;
    tw_factors *factors = CPLMalloc(samples->count * sizeof *factors);
    tw_point *points = CPLMalloc(samples->count * sizeof *points);
    tw_strains strains = tw_strains_create(samples->count, samples->weight);
    tw_factors_compute(fit->azimuthal, samples->count, samples->lon, samples->lat, factors,
                       self->azimuthal);
    for (size_t i = 0; i < samples->count; i++) {
        points[i] = tw_polynomial_argument(fit->azimuthal, self->azimuthal[i].image);
        strains.stretch[i] = factors[i].a / factors[i].b;
        strains.area[i] = factors[i].areal_scale;
    }
    tw_basis *basis = &self->basis;
    basis->degree = fit->degree;
    basis->scale = tw_criterion_best_scale(fit->criterion, &strains);
    basis->step =
        fmax(tw_criterion_value(fit->criterion, &strains, basis->scale), TW_LEAST_DISTORTION);
    bool ok = tw_basis_open(basis, samples->count, points, samples->weight, error);
    self->rates = VSIMalloc3(samples->count, basis->count, sizeof *self->rates);
    if (ok && !self->rates)
        ok = tw_fail(error, TW_ERROR_LIMIT, "out of memory for the fit; lower -degree");
    for (size_t i = 0; ok && i < samples->count; i++)
        tw_basis_rates(basis, points[i], self->rates + i * basis->count);
    tw_strains_free(&strains);
    CPLFree(points);
    CPLFree(factors);
    return ok;
}

bool tw_fit_optimal(const tw_polynomial_fit *fit, tw_fitted *map, double *distortion,
                    tw_error *error)
{
    optimal_fit self = {.criterion = fit->criterion};
    const size_t wanted = tw_min_size(SAMPLES_PER_DEGREE * (size_t)fit->degree, MOST_SAMPLES);
    tw_samples_take(&self.samples, fit->region, wanted);
    tw_samples_thin(&self.samples, wanted, 0);
    add_surroundings(&self.samples, fit);
    self.azimuthal = CPLMalloc(self.samples.count * sizeof *self.azimuthal);

    double unknowns[2 * TW_FITTED_MOST_TERMS] = {0};
    const tw_basis_problem problem = {
        .objective = objective, .user = &self, .freedom = fit->freedom, .feedback = fit->feedback};
    const bool ok =
        open_basis(&self, fit, error) && tw_basis_minimise(&self.basis, &problem, unknowns, error);
    if (ok) {
        tw_basis_coefficients(&self.basis, unknowns, map);
        *distortion = self.basis.step *
                      sqrt(2 * objective((unsigned)self.basis.count, unknowns, NULL, &self));
    }
    tw_basis_free(&self.basis);
    tw_samples_free(&self.samples);
    CPLFree(self.azimuthal);
    VSIFree(self.rates);
    return ok;
}
