/* The projections are those of Snyder (1987), "Map Projections: A Working Manual". */
#include "projection/kernels/stable.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "base/box.h"
#include "base/sphere.h"
#include "projection/kernels/bridge.h"

/* In radii of the globe: how nearly a form must agree with PROJ to stand for it. */
static const double SAME_AS_PROJ = 1e-11;

/* Degrees of latitude at which Goode's map changes from the sinusoidal to Mollweide's. */
static const double GOODE_JOIN = 40 + 44 / 60.0 + 11.8 / 3600;

/* Degrees of latitude between the rows of Robinson's table. */
static const double ROBINSON_ROWS = 5;

typedef struct form form;

typedef struct {
    double lon, lat;  /* degrees, east of the central meridian */
    tw_vector vector; /* only for a form with a frame, as is the arc in radians from its place */
    double arc;
} place;

/* To the plane of the unit sphere. */
typedef tw_point formula(const form *self, place at);

typedef enum {
    NO_FRAME,
    FRAME_AT_CENTRE,
    FRAME_ON_EQUATOR
} frame_use;

typedef struct {
    const char *name;
    formula *project;
    frame_use frame;
    bool needs_arc;
} method;

struct form {
    const method *method;
    const tw_simd *simd;
    tw_frame frame; /* on the central meridian, taken as 0 */
    double lon_0, lat_0, radius;
    double goode_step; /* by which those two differ in y there */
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

/* On a disc of radius 1, with w = 1 - x² - y², a meridian is the circle x = w·l / (1 - l²), and a
 * parallel is the circle y = rim - sag·w. Where they meet, u = w / (1 - l²) is a root of a
 * quadratic whose terms are sums of positive numbers. */
static tw_point van_der_grinten(const form *self, place at)
{
    (void)self;
    const double l = tw_clamp(at.lon / 180, -1, 1), s = fmin(fabs(at.lat) / 90, 1);
    const double rim = s / (2 - s);
    const double sag = rim * (1 - sqrt((1 - s) / (1 + s))) / 2;
    const double m = (1 - l) * (1 + l);
    const double a = l * l + sag * sag * m * m;
    const double b = m * (1 - 2 * sag * rim);
    const double c = 4 * (1 - s) / ((2 - s) * (2 - s));
    const double u = c > 0 ? 2 * c / (b + sqrt(b * b + 4 * a * c)) : 0;
    return (tw_point){TW_PI * l * u, copysign(TW_PI * (rim - sag * m * u), at.lat)};
}

/* The angle E for which E - sin E = `mean`, in [0, π]: Kepler's equation for a straight orbit. The
 * series is the reversion of that of the sine, and is exact for small angles. */
static double solve_kepler(double mean)
{
    const double exact_below = 0.3;
    const double s = cbrt(6 * mean), q = s * s;
    const double tail = 1.0 / 25200 + q * (43.0 / 17248000 + q * 1213 / 7207200000);
    double angle = s * (1 + q * (1.0 / 60 + q * (1.0 / 1400 + q * tail)));
    /* The series is within 0.01, and each step of Halley's method cubes the error. */
    for (int steps = 0; steps < 2 && s > exact_below; steps++) {
        const double sine = sin(angle), slope = 1 - cos(angle);
        const double excess = angle - sine - mean;
        angle -= excess / (slope - excess * sine / (2 * slope));
    }
    return angle;
}

/* With the auxiliary angle and the latitude both measured from the pole. */
static tw_point mollweide(const form *self, place at)
{
    (void)self;
    const double half_chord = sin((90 - fabs(at.lat)) * TW_DEGREE / 2);
    const double angle = solve_kepler(2 * TW_PI * half_chord * half_chord) / 2;
    return (tw_point){sqrt(8) / 180 * at.lon * sin(angle), copysign(sqrt(2) * cos(angle), at.lat)};
}

/* Likewise. Newton's method starts from the first term of the series at the pole. */
static tw_point eckert_iv(const form *self, place at)
{
    (void)self;
    const double last_step = 1e-9; /* radians; the next would be its square */
    const double half_chord = sin((90 - fabs(at.lat)) * TW_DEGREE / 2);
    const double goal = (4 + TW_PI) * half_chord * half_chord;
    double angle = fmin(sqrt(goal), TW_PI / 2), step = angle;
    for (int steps = 0; steps < 8 && fabs(step) > last_step; steps++) {
        const double sine = sin(angle), cosine = cos(angle);
        const double value = angle - sine * cosine + 2 * sine * sine / (1 + cosine);
        step = (value - goal) / (2 * sine * (1 + sine));
        angle -= step;
    }
    const double unit = 2 / sqrt(TW_PI * (4 + TW_PI));
    return (tw_point){unit * at.lon * TW_DEGREE * (1 + sin(angle)),
                      copysign(unit * TW_PI * cos(angle), at.lat)};
}

static double goode_lobe_meridian(double lon, double lat)
{
    if (lat >= 0)
        return lon <= -40 ? -100 : 30;
    if (lon <= -20)
        return lon <= -100 ? -160 : -60;
    return lon <= 80 ? 20 : 140;
}

static tw_point goode_homolosine(const form *self, place at)
{
    const double meridian = goode_lobe_meridian(at.lon, at.lat);
    if (fabs(at.lat) < GOODE_JOIN)
        return (tw_point){(meridian + (at.lon - meridian) * cos(at.lat * TW_DEGREE)) * TW_DEGREE,
                          at.lat * TW_DEGREE};
    const tw_point in_lobe = mollweide(self, (place){.lon = at.lon - meridian, .lat = at.lat});
    return (tw_point){meridian * TW_DEGREE + in_lobe.x,
                      in_lobe.y - copysign(self->goode_step, at.lat)};
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const form *self = state;
    assert(count <= TW_CHUNK);
    const method *kind = self->method;
    for (size_t i = 0; i < count; i++)
        x[i] = tw_degrees_east(self->lon_0, x[i]);
    tw_vector vectors[TW_CHUNK];
    double arcs[TW_CHUNK];
    memset(arcs, 0, count * sizeof *arcs);
    if (kind->frame != NO_FRAME)
        self->simd->locate(&self->frame, count, x, y, vectors, kind->needs_arc ? arcs : NULL);
    for (size_t i = 0; i < count; i++) {
        const place at = {x[i], y[i], kind->frame != NO_FRAME ? vectors[i] : (tw_vector){0},
                          arcs[i]};
        const tw_point image = kind->project(self, at);
        const bool ok = isfinite(x[i] + y[i] + image.x + image.y);
        x[i] = ok ? self->radius * image.x : NAN;
        y[i] = ok ? self->radius * image.y : NAN;
    }
}

static const method *find_method(const char *name)
{
    static const method methods[] = {{"laea", lambert_azimuthal, FRAME_AT_CENTRE, false},
                                     {"aeqd", azimuthal_equidistant, FRAME_AT_CENTRE, true},
                                     {"tmerc", transverse_mercator, FRAME_ON_EQUATOR, false},
                                     {"vandg", van_der_grinten, NO_FRAME, false},
                                     {"moll", mollweide, NO_FRAME, false},
                                     {"eck4", eckert_iv, NO_FRAME, false},
                                     {"igh", goode_homolosine, NO_FRAME, false}};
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
                       .frame = tw_frame_at(0, kind->frame == FRAME_AT_CENTRE ? lat_0 : 0),
                       .lon_0 = tw_wrap_longitude(value_of(params, "lon_0")),
                       .lat_0 = lat_0,
                       .radius = kernel->scale,
                       .goode_step =
                           mollweide(NULL, (place){.lat = GOODE_JOIN}).y - GOODE_JOIN * TW_DEGREE};
    if (!agrees(&made, kernel))
        return;
    form *self = CPLMalloc(sizeof *self);
    *self = made;
    kernel->destroy(kernel->state);
    *kernel =
        (tw_kernel){.state = self, .destroy = VSIFree, .forward = forward, .scale = self->radius};
}

void tw_use_stable_form(tw_kernel *kernel, const tw_simd *simd, const tw_params *params)
{
    const char *name = tw_params_peek(params, "proj")->value;
    const method *kind = find_method(name);
    if (kind)
        replace_formula(kernel, kind, simd, params);
    if (strcmp(name, "robin") == 0)
        tw_bridge_steps(kernel, ROBINSON_ROWS, 90);
    if (tw_words_contain("igh igh_o", name))
        tw_bridge_steps(kernel, GOODE_JOIN, GOODE_JOIN);
}
