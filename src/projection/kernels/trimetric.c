/* Building Matrix Trimetric and Chamberlin Trimetric. Their formulas are in mattri.c and chamb.c.
 */
#include <cpl_conv.h>
#include <cpl_string.h>
#include <lapacke.h>

#include "projection/definition/build.h"
#include "projection/definition/presets.h"
#include "projection/domain/fold.h"
#include "projection/kernels/chamb.h"

typedef struct {
    tw_chamberlin map; /* Matrix Trimetric uses only its triangle */
    tw_vector antipodes[3];
    tw_trimetric_loop *forward, *inverse;
} trimetric;

static void forward(const void *state, size_t count, double *x, double *y)
{
    const trimetric *self = state;
    self->forward(&self->map.triangle, count, x, y);
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const trimetric *self = state;
    self->inverse(&self->map.triangle, count, x, y);
}

static bool read_points(tw_triangle *triangle, tw_build *build, tw_error *error)
{
    static const char *const names[6] = {"lon_1", "lat_1", "lon_2", "lat_2", "lon_3", "lat_3"};
    const char *missing = NULL;
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        double *value = i % 2 ? &triangle->lat[i / 2] : &triangle->lon[i / 2];
        *value = NAN;
        if (!tw_params_angle(build->params, names[i], i % 2 ? TW_AXIS_LATITUDE : TW_AXIS_LONGITUDE,
                             value, error))
            return false;
        if (isnan(*value) && !missing)
            missing = names[i];
        tw_param_write_number(build->canonical, names[i], *value);
    }
    if (missing)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+%s is missing; give three control points, +lon_1 +lat_1 to +lon_3 +lat_3, "
                       "or a +preset",
                       missing);
    return true;
}

static bool read_triangle(tw_triangle *triangle, tw_build *build, tw_error *error)
{
    static const char *const frames[] = {
        [TW_FRAME_NORTH] = "north", [TW_FRAME_PROJ] = "proj", NULL};
    const char *preset_name = tw_params_take(build->params, "preset");
    if (preset_name) {
        const tw_preset *preset = tw_preset_find(tw_triangle_presets, preset_name, error);
        if (!preset)
            return false;
        tw_params_offer_all(build->params, preset->params);
    }
    int frame = TW_FRAME_NORTH;
    if (!read_points(triangle, build, error) ||
        !tw_params_choice(build->params, "frame", frames, &frame, error))
        return false;
    tw_text_add(build->canonical, " +frame=%s", frames[frame]);
    return tw_triangle_solve(triangle, (tw_triangle_frame)frame, error);
}

/* Fits the polynomial of the first guess by least squares, on rings round the centre. */
static void fit_guess(trimetric *self, const tw_fold *fold)
{
    enum {
        RAYS = 24,
        RINGS = 10,
        SAMPLES = RAYS * RINGS,
        TERMS = (TW_GUESS_DEGREE + 1) * (TW_GUESS_DEGREE + 2) / 2
    };
    _Static_assert(SAMPLES <= (int)TW_CHUNK, "the samples go to the kernel in one call");
    /* Of the way to the rim, where the inverse is too steep for a polynomial. */
    const double last_ring = 0.96;
    tw_triangle *triangle = &self->map.triangle;
    const tw_frame centre = tw_frame_at(triangle->centre_lon, triangle->centre_lat);
    double turn[RAYS], rim[RAYS];
    for (int ray = 0; ray < RAYS; ray++)
        turn[ray] = (ray + 0.5) / RAYS;
    tw_fold_distances(fold, RAYS, turn, rim);

    double x[SAMPLES], y[SAMPLES], wanted[2][SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        const int ring = i / RAYS + 1;
        const double distance = last_ring * rim[i % RAYS] * ring / RINGS;
        const tw_vector v = tw_frame_walk(&centre, 2 * TW_PI * turn[i % RAYS], distance);
        tw_vector_place(v, &x[i], &y[i]);
        wanted[0][i] = tw_dot(v, triangle->upright.east) * distance / sin(distance);
        wanted[1][i] = tw_dot(v, triangle->upright.north) * distance / sin(distance);
    }
    forward(self, SAMPLES, x, y);
    double(*powers)[SAMPLES] = CPLMalloc(TERMS * sizeof *powers);
    for (int k = 0; k < SAMPLES; k++) {
        double power_of_x = 1;
        for (int i = 0, term = 0; i <= TW_GUESS_DEGREE; i++) {
            double power = power_of_x;
            for (int j = 0; i + j <= TW_GUESS_DEGREE; j++) {
                powers[term++][k] = power;
                power *= y[k] - triangle->centre_image.y;
            }
            power_of_x *= x[k] - triangle->centre_image.x;
        }
    }
    const bool solved = LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', SAMPLES, TERMS, 2, (double *)powers,
                                      SAMPLES, (double *)wanted, SAMPLES) == 0;
    CPLFree(powers);
    /* Failing that, the map is taken for the azimuthal equidistant itself. */
    self->map.guess[1][0].x = self->map.guess[0][1].y = 1;
    for (int i = 0, term = 0; solved && i <= TW_GUESS_DEGREE; i++)
        for (int j = 0; i + j <= TW_GUESS_DEGREE; j++, term++)
            self->map.guess[i][j] = (tw_point){wanted[0][term], wanted[1][term]};
}

static bool build_trimetric(tw_projection *projection, tw_build *build, bool matrix,
                            tw_error *error)
{
    const tw_simd *simd = projection->domain.simd;
    trimetric *self = CPLCalloc(1, sizeof *self);
    self->forward = matrix ? simd->mattri_forward : simd->chamb_forward;
    self->inverse = matrix ? simd->mattri_inverse : simd->chamb_inverse;
    projection->kernel = (tw_kernel){.state = self,
                                     .destroy = VSIFree,
                                     .forward = forward,
                                     .inverse = inverse,
                                     .quality = matrix ? TW_INVERSE_COMPLETE : TW_INVERSE_PARTIAL,
                                     .scale = 1};
    tw_triangle *triangle = &self->map.triangle;
    if (!read_triangle(triangle, build, error))
        return false;
    triangle->centre_image = (tw_point){triangle->centre_lon, triangle->centre_lat};
    forward(self, 1, &triangle->centre_image.x, &triangle->centre_image.y);
    projection->triangle = triangle;

    tw_domain_reset(&projection->domain, triangle->centre_lon, triangle->centre_lat);
    for (int k = 0; k < 3; k++)
        self->antipodes[k] = tw_scaled(triangle->control[k], -1);
    const tw_fold_recipe recipe = {&projection->kernel, matrix, self->antipodes};
    if (build->options.role != TW_ROLE_SKETCH)
        projection->fold = tw_fold_create(&recipe, &projection->domain);
    if (projection->fold && !matrix)
        fit_guess(self, projection->fold);
    return true;
}

bool tw_build_mattri(tw_projection *projection, tw_build *build, tw_error *error)
{
    return build_trimetric(projection, build, true, error);
}

bool tw_build_chamb(tw_projection *projection, tw_build *build, tw_error *error)
{
    /* PROJ accepts these, to no effect. */
    if (build->depth == 0 && !tw_params_peek(build->params, "preset")) {
        tw_params_take(build->params, "lon_0");
        tw_params_take(build->params, "lat_0");
    }
    return build_trimetric(projection, build, false, error);
}
