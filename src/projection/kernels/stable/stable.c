/* The projections are those of Snyder (1987), "Map Projections: A Working Manual". */
#include "projection/kernels/stable/stable.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "base/box.h"
#include "base/sphere.h"
#include "projection/definition/params.h"
#include "projection/kernels/nicolosi.h"
#include "projection/kernels/stable/bridge.h"
#include "projection/kernels/stable/formulas.h"

/* In radii of the globe: how nearly a form must agree with PROJ to stand for it. */
static const double SAME_AS_PROJ = 1e-11;

typedef struct form form;

typedef struct {
    double lat;       /* degrees */
    tw_vector vector; /* in the form's frame */
    double arc;       /* radians from the frame's place, if the method needs it */
} place;

/* To the plane of the unit sphere. */
typedef tw_point framed_formula(const form *self, place at);

/* It has one of the two formulas. */
typedef struct {
    const char *name;
    tw_formula *plain;
    framed_formula *framed;
    bool frame_at_centre; /* rather than on the equator */
    bool needs_arc;
} method;

struct form {
    const method *method;
    const tw_simd *simd;
    tw_frame frame; /* on the central meridian, taken as 0 */
    double lon_0, lat_0, radius;
};

static tw_point lambert_azimuthal(const form *self, place at)
{
    (void)self;
    const tw_vector v = at.vector;
    const double square = v.z > 0 ? 2 / (1 + v.z) : 2 * (1 - v.z) / (v.x * v.x + v.y * v.y);
    return (tw_point){sqrt(square) * v.x, sqrt(square) * v.y};
}

static tw_point azimuthal_equidistant(const form *self, place at)
{
    (void)self;
    const tw_vector v = at.vector;
    const double sine = sqrt(v.x * v.x + v.y * v.y);
    const double factor = sine == 0 && v.z > 0 ? 1 : at.arc / sine;
    return (tw_point){factor * v.x, factor * v.y};
}

static tw_point transverse_mercator(const form *self, place at)
{
    const tw_vector v = at.vector;
    const double north = atan2(fabs(v.y), v.z);
    return (tw_point){log((1 + v.x) / (1 - v.x)) / 2,
                      (at.lat < 0 ? -north : north) - self->lat_0 * TW_DEGREE};
}

static void project_in_frame(const form *self, size_t count, const double *lon, const double *lat,
                             tw_point *images)
{
    const method *kind = self->method;
    tw_vector vectors[TW_CHUNK];
    double arcs[TW_CHUNK];
    memset(arcs, 0, count * sizeof *arcs);
    self->simd->locate(&self->frame, count, lon, lat, vectors, kind->needs_arc ? arcs : NULL);
    for (size_t i = 0; i < count; i++)
        images[i] = kind->framed(self, (place){lat[i], vectors[i], arcs[i]});
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const form *self = state;
    assert(count <= TW_CHUNK);
    tw_formula *const plain = self->method->plain;
    for (size_t i = 0; i < count; i++)
        x[i] = tw_degrees_east(self->lon_0, x[i]);
    tw_point images[TW_CHUNK];
    if (!plain)
        project_in_frame(self, count, x, y, images);
    for (size_t i = 0; i < count; i++) {
        const tw_point image = plain ? plain((tw_point){x[i], y[i]}) : images[i];
        const bool ok = isfinite(x[i] + y[i] + image.x + image.y);
        x[i] = ok ? self->radius * image.x : NAN;
        y[i] = ok ? self->radius * image.y : NAN;
    }
}

static const method *find_method(const char *name)
{
    static const method methods[] = {
        {"laea", .framed = lambert_azimuthal, .frame_at_centre = true},
        {"aeqd", .framed = azimuthal_equidistant, .frame_at_centre = true, .needs_arc = true},
        {"tmerc", .framed = transverse_mercator},
        {"moll", .plain = tw_mollweide},
        {"eck4", .plain = tw_eckert_iv},
        {"igh", .plain = tw_goode_land},
        {"igh_o", .plain = tw_goode_ocean},
        {"vandg", .plain = tw_van_der_grinten},
        {"vandg2", .plain = tw_van_der_grinten_ii},
        {"vandg3", .plain = tw_van_der_grinten_iii},
        {"vandg4", .plain = tw_van_der_grinten_iv},
        {"apian", .plain = tw_apian},
        {"bacon", .plain = tw_bacon},
        {"ortel", .plain = tw_ortelius},
        {"nicol", .plain = tw_nicolosi_image},
        {"guyou", .plain = tw_guyou},
        {"peirce_q", .plain = tw_peirce},
        {"adams_hemi", .plain = tw_adams_hemisphere},
        {"adams_ws1", .plain = tw_adams_world_i},
        {"adams_ws2", .plain = tw_adams_world_ii},
    };
    for (size_t i = 0; i < TW_COUNT(methods); i++)
        if (strcmp(methods[i].name, name) == 0)
            return &methods[i];
    return NULL;
}

static double value_of(const tw_params *params, const char *name)
{
    const tw_param *param = tw_params_peek(params, name);
    return param && param->value ? CPLAtof(param->value) : 0;
}

/* This also finds out any parameter that the form does not know of. */
static bool agrees(const form *self, const tw_kernel *kernel)
{
    static const tw_point places[] = {{-71, 43}, {58, -37}, {117, 61}, {-133, -52}};
    for (size_t i = 0; i < TW_COUNT(places); i++) {
        tw_point own = {self->lon_0 + places[i].x, places[i].y};
        tw_point expected = own;
        forward(self, 1, &own.x, &own.y);
        kernel->forward(kernel->state, 1, &expected.x, &expected.y);
        /* Some maps end at a hemisphere. */
        if (isnan(expected.x) && fabs(places[i].x) > 90)
            continue;
        if (!(hypot(own.x - expected.x, own.y - expected.y) < SAME_AS_PROJ * self->radius))
            return false;
    }
    return true;
}

static void replace_formula(tw_kernel *kernel, const method *kind, const tw_simd *simd,
                            const tw_params *params)
{
    const double lat_0 = value_of(params, "lat_0");
    const form made = {.method = kind,
                       .simd = simd,
                       .frame = tw_frame_at(0, kind->frame_at_centre ? lat_0 : 0),
                       .lon_0 = tw_wrap_longitude(value_of(params, "lon_0")),
                       .lat_0 = lat_0,
                       .radius = kernel->scale};
    if (!agrees(&made, kernel))
        return;
    form *self = CPLMalloc(sizeof *self);
    *self = made;
    kernel->destroy(kernel->state);
    *kernel =
        (tw_kernel){.state = self, .destroy = VSIFree, .forward = forward, .scale = self->radius};
}

void tw_use_stable_form(tw_kernel *kernel, const tw_simd *simd, const char *definition)
{
    tw_params params = {0};
    tw_params_offer_all(&params, definition);
    const char *name = tw_params_peek(&params, "proj")->value;
    const method *kind = find_method(name);
    if (kind)
        replace_formula(kernel, kind, simd, &params);
    tw_bridge_steps(kernel, name);
    tw_params_free(&params);
}
