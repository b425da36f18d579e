/* Spilhaus's ocean map: an oblique Adams World in a Square II of the conformal sphere (Šavrič,
 * Burrows and Kennedy 2020, "The Spilhaus World Ocean Map in a Square"). Its parameters and numbers
 * are those of the +proj=spilhaus of PROJ 9.6. */
#include <cpl_conv.h>

#include "projection/definition/build.h"
#include "projection/definition/ellipsoid.h"
#include "projection/domain/conformal_sphere.h"
#include "projection/domain/rotation.h"
#include "projection/kernels/adams.h"
#include "projection/kernels/operation.h"
#include "projection/kernels/stable/stable.h"

/* In degrees. They put the corners in China and South America, and the square on its side. */
static const tw_point DEFAULT_CENTRE = {66.94970198, -49.56371678};
static const double DEFAULT_AZIMUTH = 40.17823482;
static const double DEFAULT_ROTATION = 45;

typedef struct {
    tw_kernel square;
    tw_rotation rotation; /* of the conformal sphere: x points to the centre, and z to a corner */
    double eccentricity;
    double scale; /* that sphere's radius, for it to fit the ellipsoid at the centre */
} spilhaus;

static void destroy(void *state)
{
    spilhaus *self = state;
    if (self->square.destroy)
        self->square.destroy(self->square.state);
    CPLFree(self);
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const spilhaus *self = state;
    for (size_t i = 0; i < count; i++) {
        const tw_vector place = tw_to_conformal(self->eccentricity, tw_vector_at(x[i], y[i]));
        tw_vector_place(tw_rotation_undo(&self->rotation, place), &x[i], &y[i]);
    }
    self->square.forward(self->square.state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        x[i] *= self->scale;
        y[i] *= self->scale;
    }
}

static tw_point invert_square(const void *state, tw_point image)
{
    (void)state;
    return tw_adams_square_place(image);
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const spilhaus *self = state;
    for (size_t i = 0; i < count; i++) {
        x[i] /= self->scale;
        y[i] /= self->scale;
    }
    self->square.inverse(self->square.state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_vector place = tw_rotation_apply(&self->rotation, tw_vector_at(x[i], y[i]));
        tw_vector_place(tw_from_conformal(self->eccentricity, place), &x[i], &y[i]);
    }
}

static void set_aspect(spilhaus *self, tw_point centre, double azimuth)
{
    const double e = self->eccentricity;
    const tw_vector geodetic = tw_vector_at(0, centre.y);
    const tw_vector conformal = tw_to_conformal(e, geodetic);
    const tw_frame upright = tw_frame_at(centre.x, atan2(conformal.z, conformal.x) / TW_DEGREE);
    const tw_vector turn = tw_vector_at(azimuth, 0);
    self->rotation = (tw_rotation){.x = upright.up,
                                   .y = tw_combine(turn.x, upright.east, -turn.y, upright.north),
                                   .z = tw_combine(turn.y, upright.east, turn.x, upright.north)};
    /* The ratio of the two parallels' radii, in a form that also holds at the poles. */
    const double shift = e * atanh(e * geodetic.z);
    self->scale = (cosh(shift) - geodetic.z * sinh(shift)) / sqrt(1 - pow(e * geodetic.z, 2));
}

/* The tear runs from one pole of the square to the other, through the centre's antipode. */
static void set_domain(tw_domain *domain, const spilhaus *self, tw_point centre)
{
    const tw_rotation *axes = &self->rotation;
    tw_domain_reset(domain, centre.x, centre.y);
    tw_domain_add_rim(domain, (tw_rim){.kind = TW_RIM_SLIT,
                                       .frame = {axes->z, axes->y, tw_scaled(axes->x, -1)},
                                       .size = TW_PI / 2,
                                       .eccentricity = self->eccentricity});
}

/* The same map in steps that PROJ 9.1 has. Mercator's projection of the ellipsoid, undone on the
 * sphere, gives conformal latitudes. */
static char *write_steps(const spilhaus *self, tw_similarity similarity)
{
    tw_text text = {0};
    if (self->eccentricity > 0)
        tw_text_add(&text, " +step +proj=merc +a=1 +es=%.17g +step +inv +proj=merc +R=1",
                    self->eccentricity * self->eccentricity);
    tw_point pole;
    tw_vector_place(self->rotation.z, &pole.x, &pole.y);
    const tw_frame at_pole = tw_frame_at(pole.x, pole.y);
    const double centre_turn =
        atan2(tw_dot(self->rotation.x, at_pole.east), tw_dot(self->rotation.x, at_pole.north));
    tw_text_add(&text,
                " +step +proj=ob_tran +o_proj=adams_ws2 +R=1 +lon_0=%.15g +o_lat_p=%.15g "
                "+o_lon_p=%.15g",
                tw_wrap_longitude(pole.x + 180), pole.y, centre_turn / TW_DEGREE);
    const tw_point factor = {similarity.factor.x * self->scale, similarity.factor.y * self->scale};
    tw_axes_write_step(&text, (tw_axes){factor, {-factor.y, factor.x}}, similarity.offset);
    return text.chars;
}

/* PROJ turns this map clockwise, where triwarp's other projections turn the other way. */
static void set_rotation(tw_projection *projection, const tw_build *build)
{
    tw_placement *placement = &projection->placement;
    if (!tw_params_peek(build->params, "rot"))
        placement->rotation = DEFAULT_ROTATION;
    /* A mix leaves +rot=0 out of its definition, as if that were the default. */
    if (placement->rotation == 0 && build->depth > 0)
        placement->rotation = 360;
    projection->similarity = tw_placement_similarity(placement);
    projection->similarity.factor.y *= -1;
}

bool tw_build_spilhaus(tw_projection *projection, tw_build *build, tw_error *error)
{
    spilhaus *self = CPLCalloc(1, sizeof *self);
    projection->kernel = (tw_kernel){.state = self,
                                     .destroy = destroy,
                                     .forward = forward,
                                     .inverse = inverse,
                                     .quality = TW_INVERSE_PARTIAL,
                                     .scale = 1};
    tw_point centre = DEFAULT_CENTRE;
    double azimuth = DEFAULT_AZIMUTH;
    if (!tw_params_angle(build->params, "lon_0", TW_AXIS_LONGITUDE, &centre.x, error) ||
        !tw_params_angle(build->params, "lat_0", TW_AXIS_LATITUDE, &centre.y, error) ||
        !tw_params_angle(build->params, "azi", TW_AXIS_UNKNOWN, &azimuth, error))
        return false;
    /* Nor may +lon_0 be 0 there. */
    tw_param_write_number(build->canonical, "lon_0",
                          centre.x == 0 && build->depth > 0 ? 360 : centre.x);
    tw_param_write_number(build->canonical, "lat_0", centre.y);
    tw_param_write_number(build->canonical, "azi", azimuth);
    if (!tw_ellipsoid_read(projection, build, error))
        return false;
    if (!tw_operation_kernel(&self->square, "+proj=adams_ws2 +R=1", 1, error))
        return false;
    tw_operation_kernel_amend(&self->square, (tw_amendment){.inverse = invert_square});
    self->eccentricity = projection->eccentricity;
    set_aspect(self, centre, azimuth);
    set_rotation(projection, build);
    set_domain(&projection->domain, self, centre);
    if (build->depth > 0) {
        tw_use_stable_form(&self->square, projection->domain.simd, "+proj=adams_ws2");
        projection->kernel.inverse = NULL;
    }
    projection->steps = write_steps(self, projection->similarity);
    return true;
}
