/* The pipeline is: azimuthal equidistant, a gate, polynomials, a gate, an affine step. A gate is an
 * orthographic projection undone and done again, which passes a disc and refuses all else. The
 * polynomials work between the two discs, scaled to unit radius. */
#include "crs/approximate.h"

#include <string.h>

#include <cpl_conv.h>

#include "crs/polynomial.h"

enum {
    FIT_RINGS = 14,
    FIT_SPOKES = 48,
    TEST_RINGS = 25,
    TEST_SPOKES = 120
};
enum {
    FIT_POINTS = FIT_RINGS * FIT_SPOKES,
    TEST_POINTS = TEST_RINGS * TEST_SPOKES
};

enum {
    USUAL_DEGREE = 18
};

/* In degrees of arc. */
enum {
    LEAST_RANGE = 20,
    WANTED_RANGE = 60,
    MOST_RANGE = 146,
    RANGE_STEP = 2
};

/* Samples stay within this share of the promised metre, to allow for what lies between them. */
static const double MOST_ERROR = 0.8 / TW_EARTH_RADIUS;

typedef struct {
    double range, error;        /* radians */
    tw_point middle, half_size; /* of the ellipse on the map that holds the range */
    tw_polynomial forward, inverse;
} candidate;

typedef struct {
    const tw_projection *projection;
    const tw_datum_shift *shift;
    tw_frame centre;
    tw_fitter *on_disc;
    double fit_x[FIT_POINTS], fit_y[FIT_POINTS], test_x[TEST_POINTS], test_y[TEST_POINTS];
    double image_x[FIT_POINTS], image_y[FIT_POINTS];
    double x[2][TEST_POINTS], y[2][TEST_POINTS];
    candidate best, tried;
} workspace;

/* Rings crowd towards the edge, where a polynomial's error would otherwise be greatest. */
static void fill_disc(int rings, int spokes, double *x, double *y)
{
    for (int ring = 0; ring < rings; ring++)
        for (int spoke = 0; spoke < spokes; spoke++) {
            const double radius = sin((ring + 0.5) / (rings - 0.5) * TW_PI / 2);
            const double angle = 2 * TW_PI * (spoke + 0.5 * (ring % 2)) / spokes;
            *x++ = radius * cos(angle);
            *y++ = radius * sin(angle);
        }
}

/* From the unit disc to the map, in place. Returns whether every point has an image. */
static bool project_exactly(const workspace *work, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const double radius = sqrt(x[i] * x[i] + y[i] * y[i]);
        x[i] = atan2(y[i], x[i]);
        y[i] = radius * work->tried.range;
    }
    tw_projection_domain(work->projection)->simd->walk(&work->centre, count, x, y);
    tw_datum_shift_apply(work->shift, false, count, x, y);
    return tw_forward(work->projection, count, x, y) == count;
}

static void normalise(const candidate *tried, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        x[i] = (x[i] - tried->middle.x) / tried->half_size.x;
        y[i] = (y[i] - tried->middle.y) / tried->half_size.y;
    }
}

static void enclose(candidate *tried, const double *x, const double *y)
{
    tw_box bounds = TW_EMPTY_BOX;
    for (size_t i = 0; i < FIT_POINTS; i++)
        tw_box_add(&bounds, x[i], y[i]);
    tried->middle =
        (tw_point){(bounds.min_x + bounds.max_x) / 2, (bounds.min_y + bounds.max_y) / 2};
    const tw_point half = {bounds.max_x - tried->middle.x, bounds.max_y - tried->middle.y};
    double reach = 0;
    for (size_t i = 0; i < FIT_POINTS; i++)
        reach = fmax(reach,
                     hypot((x[i] - tried->middle.x) / half.x, (y[i] - tried->middle.y) / half.y));
    tried->half_size = (tw_point){1.005 * reach * half.x, 1.005 * reach * half.y};
}

static double larger_axis(const workspace *work)
{
    return fmax(work->tried.half_size.x, work->tried.half_size.y) /
           tw_projection_radius(work->projection);
}

static bool fit_both_ways(workspace *work)
{
    candidate *tried = &work->tried;
    memcpy(work->image_x, work->fit_x, sizeof work->fit_x);
    memcpy(work->image_y, work->fit_y, sizeof work->fit_y);
    if (!project_exactly(work, FIT_POINTS, work->image_x, work->image_y))
        return false;
    enclose(tried, work->image_x, work->image_y);
    normalise(tried, FIT_POINTS, work->image_x, work->image_y);
    const double miss =
        tw_fitter_solve(work->on_disc, work->image_x, work->image_y, &tried->forward);
    if (!(miss * larger_axis(work) <= MOST_ERROR))
        return false;
    tw_fitter *on_image =
        tw_fitter_create(tried->forward.degree, FIT_POINTS, work->image_x, work->image_y);
    const bool ok =
        on_image &&
        tw_fitter_solve(on_image, work->fit_x, work->fit_y, &tried->inverse) * tried->range <=
            MOST_ERROR;
    tw_fitter_destroy(on_image);
    return ok;
}

static void load_test_points(workspace *work, int slot)
{
    memcpy(work->x[slot], work->test_x, sizeof work->test_x);
    memcpy(work->y[slot], work->test_y, sizeof work->test_y);
}

static double greatest_gap(const double *x, const double *y, const double *u, const double *v)
{
    double worst = 0;
    for (size_t i = 0; i < TEST_POINTS; i++)
        worst = fmax(worst, (x[i] - u[i]) * (x[i] - u[i]) + (y[i] - v[i]) * (y[i] - v[i]));
    return sqrt(worst);
}

static double measure_error(workspace *work)
{
    const candidate *tried = &work->tried;
    load_test_points(work, 0);
    if (!project_exactly(work, TEST_POINTS, work->x[0], work->y[0]))
        return INFINITY;
    normalise(tried, TEST_POINTS, work->x[0], work->y[0]);
    load_test_points(work, 1);
    tw_polynomial_apply(&tried->forward, TEST_POINTS, work->x[1], work->y[1]);
    const double forward = greatest_gap(work->x[0], work->y[0], work->x[1], work->y[1]);
    tw_polynomial_apply(&tried->inverse, TEST_POINTS, work->x[0], work->y[0]);
    const double inverse = greatest_gap(work->x[0], work->y[0], work->test_x, work->test_y);
    return fmax(forward * larger_axis(work), inverse * tried->range);
}

/* Between the image of the range and the gate round it, the inverse is extrapolated. It must lead
 * out of the range there, so that the other gate refuses it. */
static bool refuses_beyond_range(workspace *work)
{
    load_test_points(work, 0);
    tw_polynomial_apply(&work->tried.inverse, TEST_POINTS, work->x[0], work->y[0]);
    memcpy(work->x[1], work->x[0], sizeof work->test_x);
    memcpy(work->y[1], work->y[0], sizeof work->test_y);
    tw_polynomial_apply(&work->tried.forward, TEST_POINTS, work->x[1], work->y[1]);
    for (size_t i = 0; i < TEST_POINTS; i++) {
        const double radius = sqrt(work->x[0][i] * work->x[0][i] + work->y[0][i] * work->y[0][i]);
        const double gap =
            fabs(work->x[1][i] - work->test_x[i]) + fabs(work->y[1][i] - work->test_y[i]);
        if (radius <= 1 ? gap > 1e-5 : radius > 2.5)
            return false;
    }
    return true;
}

static bool try_range(workspace *work, int degrees)
{
    work->tried.range = degrees * TW_DEGREE;
    if (!fit_both_ways(work))
        return false;
    work->tried.error = measure_error(work);
    if (!(work->tried.error <= MOST_ERROR) || !refuses_beyond_range(work))
        return false;
    work->best = work->tried;
    return true;
}

static char *write_pipeline(const workspace *work)
{
    const candidate *best = &work->best;
    const tw_domain *domain = tw_projection_domain(work->projection);
    tw_text text = {0};
    tw_text_add(&text,
                "+proj=pipeline +step +proj=aeqd +R=1 +lon_0=%.17g +lat_0=%.17g "
                "+step +inv +proj=ortho +R=%.17g +step +proj=ortho +R=1 "
                "+step +proj=horner +deg=%d +range=1.01 +fwd_origin=0,0 +inv_origin=0,0",
                domain->centre_lon, domain->centre_lat, best->range, best->forward.degree);
    tw_polynomial_write(&best->forward, "fwd", &text);
    tw_polynomial_write(&best->inverse, "inv", &text);
    /* PROJ would drop a gate whose two halves were alike. */
    tw_text_add(&text,
                " +step +inv +proj=ortho +R=1 +step +proj=ortho +R=2 "
                "+step +proj=affine +s11=%.17g +s22=%.17g +xoff=%.17g +yoff=%.17g",
                best->half_size.x / 2, best->half_size.y / 2, best->middle.x, best->middle.y);
    return text.chars;
}

tw_approximation tw_approximation_fit(const tw_projection *projection,
                                      const tw_datum_shift *from_base)
{
    workspace *work = CPLCalloc(1, sizeof *work);
    work->projection = projection;
    work->shift = from_base;
    work->centre = tw_frame_at(tw_projection_domain(projection)->centre_lon,
                               tw_projection_domain(projection)->centre_lat);
    fill_disc(FIT_RINGS, FIT_SPOKES, work->fit_x, work->fit_y);
    fill_disc(TEST_RINGS, TEST_SPOKES, work->test_x, work->test_y);
    work->on_disc = tw_fitter_create(USUAL_DEGREE, FIT_POINTS, work->fit_x, work->fit_y);

    int good = LEAST_RANGE / RANGE_STEP - 1;
    for (int bad = MOST_RANGE / RANGE_STEP; work->on_disc && bad - good > 1;) {
        const int middle = (good + bad) / 2;
        *(try_range(work, middle * RANGE_STEP) ? &good : &bad) = middle;
    }
    /* A higher degree is slower for everyone, so it is kept for a range that falls just short. */
    if (good * RANGE_STEP < WANTED_RANGE && good * RANGE_STEP >= WANTED_RANGE - 10) {
        tw_fitter_destroy(work->on_disc);
        work->on_disc = tw_fitter_create(TW_MOST_DEGREE, FIT_POINTS, work->fit_x, work->fit_y);
        if (work->on_disc && try_range(work, WANTED_RANGE))
            good = WANTED_RANGE / RANGE_STEP;
    }
    tw_approximation approximation = {0};
    if (work->best.range > 0)
        approximation =
            (tw_approximation){write_pipeline(work), good * RANGE_STEP,
                               work->best.error * tw_projection_radius_metres(projection)};
    tw_fitter_destroy(work->on_disc);
    CPLFree(work);
    return approximation;
}
