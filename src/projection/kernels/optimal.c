/* The optimal and the conformal projection. The first is the azimuthal equidistant and a real
 * polynomial in two variables. The second is the stereographic and a complex polynomial, as in
 * J. P. Snyder, "Map Projections: A Working Manual" (1987), on modified-stereographic maps. */
#include "projection/kernels/fitted.h"
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

enum {
    MOST_STEPS = 40,
    /* An iterate that leaves the disc is put back on its edge. After this many such steps, the
     * point is taken to be off the map. */
    MOST_ESCAPES = 4
};

/* In radii of the disc. Newton's method squares the error, so after a step this small none is
 * left. */
static const double LAST_STEP = 1e-8;

typedef struct {
    lanes x, y;
} lane_point;

/* The polynomial's value and derivatives. Those that a caller does not use are never computed. */
typedef struct {
    lanes u, v, ux, uy, vx, vy;
} lane_value;

LANE_INLINE void real_polynomial(const double *terms, int degree, lane_point at, lanes *value,
                                 lanes *by_x, lanes *by_y)
{
    *value = *by_x = *by_y = lanes_all(0);
    for (int j = degree; j >= 0; j--) {
        lanes row = {0}, row_by_x = {0};
        for (int i = degree - j; i >= 0; i--) {
            row_by_x = row_by_x * at.x + row;
            row = row * at.x + (i + j > 0 ? terms[tw_fitted_term(i, j)] : 0);
        }
        *by_y = *by_y * at.y + *value;
        *by_x = *by_x * at.y + row_by_x;
        *value = *value * at.y + row;
    }
}

LANE_INLINE lane_point complex_product(lane_point a, lane_point b)
{
    return (lane_point){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

LANE_INLINE lane_value complex_polynomial(const tw_fitted *fitted, lane_point z)
{
    lane_point value = {{0}, {0}}, derivative = {{0}, {0}};
    for (int n = fitted->degree - 1; n >= 0; n--) {
        value.x += fitted->u[n];
        value.y += fitted->v[n];
        derivative = complex_product(derivative, z);
        derivative.x += value.x;
        derivative.y += value.y;
        value = complex_product(value, z);
    }
    return (lane_value){value.x, value.y, derivative.x, -derivative.y, derivative.y, derivative.x};
}

LANE_INLINE lane_value polynomial(const tw_fitted *fitted, lane_point at)
{
    if (fitted->conformal)
        return complex_polynomial(fitted, at);
    lane_value found;
    real_polynomial(fitted->u, fitted->degree, at, &found.u, &found.ux, &found.uy);
    real_polynomial(fitted->v, fitted->degree, at, &found.v, &found.vx, &found.vy);
    return found;
}

/* The isometric latitudes on the ellipsoid and on the sphere differ by σ = e atanh(e sin φ). This
 * gives sinh σ, by two series in which each term is under e² times the last. */
LANE_INLINE lanes latitude_shift(const tw_fitted *fitted, lanes sine)
{
    const lanes square = fitted->e2 * sine * sine;
    lanes sum = {0};
    for (int n = fitted->series_terms - 1; n >= 0; n--)
        sum = sum * square + 1.0 / (2 * n + 1);
    const lanes sigma = fitted->e2 * sine * sum;
    return sigma * lanes_sinc_root(-sigma * sigma);
}

/* Moves a place along its meridian, adding asinh(`shift`) to its isometric latitude. */
LANE_INLINE lane_vector shifted(lane_vector v, lanes shift)
{
    const lanes cosh = lanes_sqrt(1 + shift * shift);
    const lanes scale = 1 / (cosh + v.z * shift);
    return (lane_vector){v.x * scale, v.y * scale, (v.z * cosh + shift) * scale};
}

LANE_INLINE lane_point project_azimuthally(const tw_fitted *fitted, lane_vector v)
{
    if (fitted->e2 > 0)
        v = shifted(v, -latitude_shift(fitted, v.z));
    const lanes east = lanes_dot(v, fitted->centre.east);
    const lanes north = lanes_dot(v, fitted->centre.north);
    const lanes up = lanes_dot(v, fitted->centre.up);
    lanes scale;
    if (fitted->conformal) {
        scale = 2 * fitted->sphere_radius / fitted->unit / (1 + up);
    } else {
        const lanes sine = lanes_sqrt(east * east + north * north);
        scale = lanes_choose(sine > 0, lanes_atan2(sine, up) / (sine * fitted->unit), sine);
    }
    return (lane_point){east * scale, north * scale};
}

LANE_INLINE lane_vector unproject_azimuthally(const tw_fitted *fitted, lane_point at)
{
    const double unit = fitted->unit / fitted->sphere_radius;
    const lanes square = unit * unit * (at.x * at.x + at.y * at.y);
    const lanes out = unit * (fitted->conformal ? 4 / (4 + square) : lanes_sinc_root(square));
    const lanes up = fitted->conformal ? (4 - square) / (4 + square) : lanes_cos_root(square);
    const lane_vector on_sphere = lanes_combine(out * at.x, fitted->centre.east, out * at.y,
                                                fitted->centre.north, up, fitted->centre.up);
    /* The shift depends on the latitude that is sought. Each round gains a factor of e². */
    lane_vector v = on_sphere;
    for (int round = 1; round < fitted->series_terms; round++)
        v = shifted(on_sphere, latitude_shift(fitted, v.z));
    return v;
}

/* Newton's method, from the centre. */
LANE_INLINE lane_point solve_polynomial(const tw_fitted *fitted, lanes u, lanes v)
{
    const double edge = fitted->disc_radius;
    lane_point at = {{0}, {0}}, found = {lanes_all(NAN), lanes_all(NAN)};
    lane_value value = {.ux = lanes_all(fitted->u[0]),
                        .uy = lanes_all(fitted->conformal ? -fitted->v[0] : fitted->u[1]),
                        .vx = lanes_all(fitted->v[0]),
                        .vy = lanes_all(fitted->conformal ? fitted->u[0] : fitted->v[1])};
    lanes escapes = {0};
    lane_mask open = lanes_abs(u) + lanes_abs(v) < INFINITY;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const lanes per_area = 1 / (value.ux * value.vy - value.uy * value.vx);
        const lane_point miss = {u - value.u, v - value.v};
        const lane_point step = {(miss.x * value.vy - miss.y * value.uy) * per_area,
                                 (miss.y * value.ux - miss.x * value.vx) * per_area};
        at = (lane_point){at.x + step.x, at.y + step.y};
        const lane_mask done = open & (lanes_abs(step.x) + lanes_abs(step.y) < LAST_STEP * edge);
        found.x = lanes_choose(done, at.x, found.x);
        found.y = lanes_choose(done, at.y, found.y);

        const lanes square = at.x * at.x + at.y * at.y;
        const lane_mask escaped = square > edge * edge;
        if (lanes_any(escaped)) {
            const lanes back = lanes_choose(escaped, edge / lanes_sqrt(square), lanes_all(1));
            at = (lane_point){at.x * back, at.y * back};
            escapes = lanes_choose(escaped, escapes + 1, escapes);
        }
        open &= ~done & (escapes < (double)MOST_ESCAPES);
        if (!lanes_any(open))
            break;
        value = polynomial(fitted, at);
    }
    return found;
}

static void forward(const tw_fitted *fitted, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_vector v = lanes_vector_at(lanes_load(x + i, left), lanes_load(y + i, left));
        const lane_value image = polynomial(fitted, project_azimuthally(fitted, v));
        lanes_store(x + i, left, image.u * fitted->unit);
        lanes_store(y + i, left, image.v * fitted->unit);
    }
}

static void inverse(const tw_fitted *fitted, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_point at = solve_polynomial(fitted, lanes_load(x + i, left) / fitted->unit,
                                               lanes_load(y + i, left) / fitted->unit);
        lanes_store_place(x + i, y + i, left, unproject_azimuthally(fitted, at));
    }
}

/* The lesser eigenvalue of the symmetric part of the Jacobian. */
static void least_growth(const tw_fitted *fitted, size_t count, double *x, const double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_value at =
            polynomial(fitted, (lane_point){lanes_load(x + i, left), lanes_load(y + i, left)});
        const lanes stretch = at.ux - at.vy, shear = at.uy + at.vx;
        lanes_store(x + i, left,
                    (at.ux + at.vy - lanes_sqrt(stretch * stretch + shear * shear)) / 2);
    }
}

const tw_fitted_loops TW_ON_PATH(tw_fitted_loops) = {forward, inverse, least_growth};
