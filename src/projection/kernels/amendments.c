#include "projection/kernels/amendments.h"

#include <cpl_conv.h>

#include "projection/domain/conformal_sphere.h"
#include "projection/domain/rotation.h"
#include "projection/kernels/adams.h"
#include "projection/kernels/nicolosi.h"
#include "projection/kernels/operation.h"

static const char nicolosi_warning[] =
    "PROJ's nicol folds over itself beyond 52 degrees of latitude and 90 from its central "
    "meridian; triwarp unfolds those corners, so other programs place them differently";

static const char swiss_warning[] =
    "PROJ's somerc mirrors the far hemisphere onto the near one; triwarp draws it beside that, so "
    "other programs place it differently";

/* A cosine. Nearer than this to its fold, the arcsine in somerc loses digits. */
static const double NEAR_FOLD = 1e-3;

/* Where a map lies on the globe and in the plane. */
typedef struct {
    bool is_turned;
    tw_rotation rotation; /* if it is turned */
    double meridian;      /* if it is not */
    double radius;
    tw_point origin;
    tw_gauss_sphere sphere;
    double k_0;
} aspect;

/* In degrees from the central meridian and the equator of the map before any rotation. */
static tw_point upright_place(const aspect *self, tw_point place)
{
    if (!self->is_turned)
        return (tw_point){tw_wrap_longitude(place.x - self->meridian), place.y};
    tw_vector_place(tw_rotation_undo(&self->rotation, tw_vector_at(place.x, place.y)), &place.x,
                    &place.y);
    return place;
}

static tw_point unfold_nicolosi(const void *state, tw_point place, tw_point image)
{
    const aspect *self = state;
    const tw_point upright = upright_place(self, place);
    /* PROJ's formula also fails, by rounding, at some places beside the poles. */
    if (!tw_nicolosi_is_corner(upright) && !isnan(image.x))
        return image;
    image = tw_nicolosi_image(upright);
    return (tw_point){self->origin.x + self->radius * image.x,
                      self->origin.y + self->radius * image.y};
}

/* PROJ takes the longitude about the oblique pole from its sine alone, which serves for only one
 * hemisphere (IOGP Guidance Note 7-2, "Hotine Oblique Mercator"). */
static tw_point unfold_swiss(const void *state, tw_point place, tw_point image)
{
    const aspect *self = state;
    const tw_point on_sphere = tw_gauss_place(&self->sphere, upright_place(self, place));
    const tw_vector v = tw_vector_at(on_sphere.x, on_sphere.y);
    const tw_frame centre = tw_frame_at(0, self->sphere.centre_lat);
    const double up = tw_dot(v, centre.up);
    if (up < NEAR_FOLD)
        image.x = self->origin.x + self->radius * self->sphere.radius * self->k_0 *
                                       atan2(tw_dot(v, centre.east), up);
    return image;
}

/* PROJ draws the equator at y = 0, on top of the map's lower standard parallel. */
static tw_point drop_equator(const void *state, tw_point place, tw_point image)
{
    return upright_place(state, place).y == 0 ? (tw_point){NAN, NAN} : image;
}

static tw_point invert_adams_square(const void *state, tw_point image)
{
    const aspect *self = state;
    tw_point place = tw_adams_square_place((tw_point){(image.x - self->origin.x) / self->radius,
                                                      (image.y - self->origin.y) / self->radius});
    if (!self->is_turned)
        return (tw_point){place.x + tw_wrap_longitude(self->meridian), place.y};
    tw_vector_place(tw_rotation_apply(&self->rotation, tw_vector_at(place.x, place.y)), &place.x,
                    &place.y);
    return place;
}

static aspect *read_aspect(const tw_classic_map *map)
{
    const tw_point centre = tw_stated_centre(map);
    aspect *self = CPLMalloc(sizeof *self);
    *self = (aspect){.meridian = centre.x,
                     .radius = map->radius,
                     .origin = {tw_classic_value(map, "x_0", 0), tw_classic_value(map, "y_0", 0)},
                     .sphere = tw_gauss_sphere_at(map->eccentricity, centre.y),
                     .k_0 = tw_classic_value(map, "k_0", tw_classic_value(map, "k", 1))};
    tw_params inner = {0};
    self->is_turned = tw_classic_is(map, "ob_tran") &&
                      tw_rotation_read(map->params, &self->rotation, &inner, NULL);
    tw_params_free(&inner);
    return self;
}

static bool draws(const tw_classic_map *map, const char *name)
{
    const tw_param *inner = tw_params_peek(map->params, "o_proj");
    if (tw_classic_is(map, "ob_tran"))
        return inner && inner->value && EQUAL(inner->value, name);
    return tw_classic_is(map, name);
}

const char *tw_amend_kernel(tw_kernel *kernel, const tw_classic_map *map)
{
    if (!tw_classic_keeps_figure(map))
        return NULL;
    tw_amendment amendment = {0};
    const char *warning = NULL;
    if (draws(map, "nicol")) {
        amendment.forward = unfold_nicolosi;
        warning = nicolosi_warning;
    } else if (draws(map, "somerc")) {
        /* Even for a hemisphere, as a search for a place on the rim may step over it. */
        amendment.forward = unfold_swiss;
        warning = tw_passes_hemisphere(map) ? swiss_warning : NULL;
    } else if (draws(map, "imw_p") &&
               fmin(tw_classic_value(map, "lat_1", 0), tw_classic_value(map, "lat_2", 0)) != 0) {
        amendment.forward = drop_equator;
    } else if (draws(map, "adams_ws2")) {
        amendment.inverse = invert_adams_square;
    } else {
        return NULL;
    }
    amendment.state = read_aspect(map);
    tw_operation_kernel_amend(kernel, amendment);
    return warning;
}
