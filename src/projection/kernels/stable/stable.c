/* The projections are those of Snyder (1987), "Map Projections: A Working Manual". */
#include "projection/kernels/stable/stable.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "base/plane.h"
#include "base/sphere.h"
#include "projection/definition/params.h"
#include "projection/domain/jacobian.h"
#include "projection/domain/rotation.h"
#include "projection/kernels/nicolosi.h"
#include "projection/kernels/stable/bridge.h"
#include "projection/kernels/stable/formulas.h"

/* In radii of the globe: how nearly a form must agree with PROJ to stand for it. */
static const double SAME_AS_PROJ = 1e-11;

/* Samples are spread over the globe, up to 70° of latitude. */
enum {
    SAMPLES = 16,
    LEAST_SAMPLES = 6
};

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
    double lon_0, lat_0;
    bool is_turned; /* by ob_tran */
    tw_rotation rotation;
    tw_linear_form placement; /* of the unit sphere's map */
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
        if (self->is_turned)
            tw_vector_place(tw_rotation_undo(&self->rotation, tw_vector_at(x[i], y[i])), &x[i],
                            &y[i]);
        else
            x[i] = tw_degrees_east(self->lon_0, x[i]);
    tw_point images[TW_CHUNK];
    if (!plain)
        project_in_frame(self, count, x, y, images);
    for (size_t i = 0; i < count; i++) {
        const tw_point image = plain ? plain((tw_point){x[i], y[i]}) : images[i];
        const bool ok = isfinite(x[i] + y[i] + image.x + image.y);
        const tw_linear_form *by = &self->placement;
        const tw_point placed = tw_plus(tw_plus(by->image, image.x, by->east), image.y, by->north);
        x[i] = ok ? placed.x : NAN;
        y[i] = ok ? placed.y : NAN;
    }
}

/* Of those with one name, the one that agrees with PROJ is used. */
static const method methods[] = {
    {"laea", .framed = lambert_azimuthal, .frame_at_centre = true},
    {"aeqd", .framed = azimuthal_equidistant, .frame_at_centre = true, .needs_arc = true},
    {"tmerc", .framed = transverse_mercator},
    {"moll", .plain = tw_mollweide},
    {"eck4", .plain = tw_eckert_iv},
    {"igh", .plain = tw_goode_land},
    {"igh_o", .plain = tw_goode_ocean},
    {"poly", .plain = tw_polyconic},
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
    {"peirce_q", .plain = tw_peirce_horizontal},
    {"peirce_q", .plain = tw_peirce_vertical},
    {"adams_hemi", .plain = tw_adams_hemisphere},
    {"adams_ws1", .plain = tw_adams_world_i},
    {"adams_ws2", .plain = tw_adams_world_ii},
};

static double value_of(const tw_params *params, const char *name)
{
    const tw_param *param = tw_params_peek(params, name);
    return param && param->value ? CPLAtof(param->value) : 0;
}

/* The image of a sample under the form, and under PROJ. */
typedef struct {
    tw_point own, expected;
} pair;

/* Returns how many of the samples PROJ shows, as some maps end at a hemisphere. */
static size_t draw_samples(const form *self, const tw_kernel *kernel, pair pairs[SAMPLES])
{
    size_t count = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const tw_point at = {self->lon_0 + tw_wrap_longitude(TW_GOLDEN_ANGLE * (i + 0.5)),
                             (i + 0.3) / SAMPLES * 140 - 70};
        pair *next = &pairs[count];
        *next = (pair){at, at};
        forward(self, 1, &next->own.x, &next->own.y);
        kernel->forward(kernel->state, 1, &next->expected.x, &next->expected.y);
        count += isnan(next->expected.x) ? 0 : 1;
    }
    return count;
}

/* This also finds out any parameter that the form does not know of. */
static bool agrees(const form *self, const tw_kernel *kernel)
{
    pair pairs[SAMPLES];
    const size_t count = draw_samples(self, kernel, pairs);
    for (const pair *at = pairs; at < pairs + count; at++)
        if (!(tw_length(tw_minus(at->own, at->expected)) < SAME_AS_PROJ * kernel->scale))
            return false;
    return count >= LEAST_SAMPLES;
}

/* Many parameters only shift, turn or scale a map. Three samples tell how. */
static void fit_placement(form *self, const tw_kernel *kernel)
{
    self->placement = (tw_linear_form){.east = {1, 0}, .north = {0, 1}};
    pair pairs[SAMPLES];
    if (draw_samples(self, kernel, pairs) < LEAST_SAMPLES)
        return;
    const tw_linear_form sides = {.east = tw_minus(pairs[1].own, pairs[0].own),
                                  .north = tw_minus(pairs[2].own, pairs[0].own)};
    const tw_point first = tw_minus(pairs[1].expected, pairs[0].expected);
    const tw_point second = tw_minus(pairs[2].expected, pairs[0].expected);
    tw_linear_form *fit = &self->placement;
    tw_point *const axes[2] = {&fit->east, &fit->north};
    for (int k = 0; k < 2; k++) {
        const tw_point shares = tw_jacobian_solve(&sides, *axes[k]);
        *axes[k] = tw_plus(tw_times(shares.x, first), shares.y, second);
    }
    fit->image = tw_plus(tw_plus(pairs[0].expected, -pairs[0].own.x, fit->east), -pairs[0].own.y,
                         fit->north);
}

/* `made` lacks only its method and what follows from that. Returns whether it stands for PROJ. */
static bool try_method(tw_kernel *kernel, form made, const method *kind)
{
    made.method = kind;
    made.frame = tw_frame_at(0, kind->frame_at_centre ? made.lat_0 : 0);
    made.placement = (tw_linear_form){.east = {kernel->scale, 0}, .north = {0, kernel->scale}};
    if (!agrees(&made, kernel))
        fit_placement(&made, kernel);
    if (!agrees(&made, kernel))
        return false;
    form *self = CPLMalloc(sizeof *self);
    *self = made;
    kernel->destroy(kernel->state);
    *kernel =
        (tw_kernel){.state = self, .destroy = VSIFree, .forward = forward, .scale = kernel->scale};
    return true;
}

void tw_use_stable_form(tw_kernel *kernel, const tw_simd *simd, const char *definition)
{
    tw_params params = {0}, inner = {0};
    tw_params_offer_all(&params, definition);
    form made = {.simd = simd,
                 .lon_0 = tw_wrap_longitude(value_of(&params, "lon_0")),
                 .lat_0 = value_of(&params, "lat_0")};
    const char *name = tw_params_peek(&params, "proj")->value;
    made.is_turned =
        strcmp(name, "ob_tran") == 0 && tw_rotation_read(&params, &made.rotation, &inner, NULL);
    const char *drawn = made.is_turned ? tw_params_peek(&params, "o_proj")->value : name;
    for (const method *kind = methods; kind < methods + TW_COUNT(methods); kind++)
        if (strcmp(kind->name, drawn) == 0 && try_method(kernel, made, kind))
            break;
    tw_bridge_steps(kernel, name);
    tw_params_free(&inner);
    tw_params_free(&params);
}
