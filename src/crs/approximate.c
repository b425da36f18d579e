/* Both forms start with an azimuthal equidistant projection and a check of the range, which leave
 * a point in the unit disc. A polynomial, fitted by least squares, takes it to the map.
 *
 * The long form has a second polynomial for the way back. That one holds only on the image of the
 * range, so the image is scaled to lie in the unit disc too, and has a check of its own. The short
 * form leaves PROJ to invert the first polynomial, so it needs neither. */
#include "crs/approximate.h"

#include <string.h>

#include <cpl_conv.h>

#include "crs/polynomial.h"

enum {
    FIT_RINGS = 14,
    FIT_SPOKES = 48,
    FIT_POINTS = FIT_RINGS * FIT_SPOKES,
    TEST_RINGS = 25,
    TEST_SPOKES = 120,
    TEST_POINTS = TEST_RINGS * TEST_SPOKES
};

/* Degrees of the polynomials. */
enum {
    LONG_DEGREE = 18,
    MOST_SHORT_DEGREE = 16,
    LEAST_SHORT_DEGREE = 3
};

/* Ranges are counted in steps, which are RANGE_STEP unless the domain is small. */
enum {
    LEAST_SHORT_STEPS = 5,
    LEAST_LONG_STEPS = 10,
    NEARLY_WANTED_STEPS = 25,
    WANTED_STEPS = 30,
    TOO_MANY_STEPS = 73
};
static const double RANGE_STEP = 2; /* degrees of arc */

/* Radians: 0.8 m on the Earth. The rest of the promised metre is for what lies between samples. */
static const double MOST_ERROR = 0.8 / 6371000;

/* Radians: the short form's coefficients are whole multiples of this, 6 cm on the Earth. */
static const double COEFFICIENT_UNIT = 1e-8;

/* Few coefficients of the short form take fewer characters than this, with their comma. */
static const size_t COEFFICIENT_CHARACTERS = 5;

/* The ellipse round the image of the range is widened by this factor, since the image bulges
 * between samples. */
static const double ELLIPSE_MARGIN = 1.005;

/* In radii of the unit disc. A point that the two polynomials bring back to within ROUND_TRIP_GAP
 * is on the image of the range. An inverse that sends a point beyond FARTHEST_STRAY is so wild that
 * it could turn back into the range between samples. */
static const double ROUND_TRIP_GAP = 1e-5;
static const double FARTHEST_STRAY = 2.5;

typedef struct {
    double x[TEST_POINTS], y[TEST_POINTS];
} test_points;

typedef struct {
    const tw_projection *projection;
    const tw_datum_shift *shift;
    tw_frame centre;
    double range_step;      /* degrees */
    size_t most_characters; /* of the short form */
    tw_fitter *on_disc;
    double fit_x[FIT_POINTS], fit_y[FIT_POINTS];
    test_points test;

    /* The candidate that is being tried. Its polynomials give (map - middle) / unit. */
    double range; /* radians */
    tw_point middle, unit;
    tw_polynomial forward, inverse;
    double image_x[FIT_POINTS], image_y[FIT_POINTS];
    test_points exact, fitted;

    tw_crs_pipeline best;
} workspace;

/* Returns whether the form is good enough over that many steps. */
typedef bool range_trial(workspace *work, int steps);

/* Rings crowd towards the edge, where a polynomial's error would otherwise be greatest. */
static void fill_disc(int rings, int spokes, double *x, double *y)
{
    for (int ring = 0; ring < rings; ring++)
        for (int spoke = 0; spoke < spokes; spoke++) {
            const double radius = sin((ring + 0.5) / (rings - 0.5) * TW_PI / 2);
            const double angle = 2 * TW_PI * (spoke + 0.5 * (ring % 2)) / spokes;
            x[ring * spokes + spoke] = radius * cos(angle);
            y[ring * spokes + spoke] = radius * sin(angle);
        }
}

/* From the unit disc to the map, in place. Returns whether every point has an image. */
static bool project_exactly(const workspace *work, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const double radius = sqrt(x[i] * x[i] + y[i] * y[i]);
        x[i] = atan2(y[i], x[i]);
        y[i] = radius * work->range;
    }
    tw_projection_domain(work->projection)->simd->walk(&work->centre, count, x, y);
    tw_datum_shift_apply(work->shift, false, count, x, y);
    return tw_forward(work->projection, count, x, y) == count;
}

static bool project_fit_points(workspace *work, int steps)
{
    work->range = steps * work->range_step * TW_DEGREE;
    memcpy(work->image_x, work->fit_x, sizeof work->fit_x);
    memcpy(work->image_y, work->fit_y, sizeof work->fit_y);
    return project_exactly(work, FIT_POINTS, work->image_x, work->image_y);
}

static void normalise(const workspace *work, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        x[i] = (x[i] - work->middle.x) / work->unit.x;
        y[i] = (y[i] - work->middle.y) / work->unit.y;
    }
}

/* The arc that one unit of the forward polynomial's result stands for, at most. */
static double radians_per_unit(const workspace *work)
{
    return fmax(work->unit.x, work->unit.y) / tw_projection_radius(work->projection);
}

static bool fit_forward(workspace *work)
{
    normalise(work, FIT_POINTS, work->image_x, work->image_y);
    const double miss =
        tw_fitter_solve(work->on_disc, work->image_x, work->image_y, &work->forward);
    return miss * radians_per_unit(work) <= MOST_ERROR;
}

static double greatest_gap(const test_points *a, const test_points *b)
{
    double worst = 0;
    for (size_t i = 0; i < TEST_POINTS; i++) {
        const tw_point gap = {a->x[i] - b->x[i], a->y[i] - b->y[i]};
        worst = fmax(worst, gap.x * gap.x + gap.y * gap.y);
    }
    return sqrt(worst);
}

/* In radians. Leaves the true images of the test points in `work->exact`. */
static double forward_error(workspace *work)
{
    work->exact = work->fitted = work->test;
    if (!project_exactly(work, TEST_POINTS, work->exact.x, work->exact.y))
        return INFINITY;
    normalise(work, TEST_POINTS, work->exact.x, work->exact.y);
    tw_polynomial_apply(&work->forward, TEST_POINTS, work->fitted.x, work->fitted.y);
    return greatest_gap(&work->exact, &work->fitted) * radians_per_unit(work);
}

static void keep_best(workspace *work, tw_crs_pipeline pipeline)
{
    CPLFree(work->best.text);
    work->best = pipeline;
}

/* Centres the map's coordinates on the image of the range, and scales them so that the unit disc
 * is an ellipse that just holds it. */
static void enclose_image(workspace *work)
{
    const double *x = work->image_x, *y = work->image_y;
    tw_box bounds = TW_EMPTY_BOX;
    for (size_t i = 0; i < FIT_POINTS; i++)
        tw_box_add(&bounds, x[i], y[i]);
    const tw_point middle = {(bounds.min_x + bounds.max_x) / 2, (bounds.min_y + bounds.max_y) / 2};
    const tw_point half = {bounds.max_x - middle.x, bounds.max_y - middle.y};
    double reach = 0;
    for (size_t i = 0; i < FIT_POINTS; i++)
        reach = fmax(reach, hypot((x[i] - middle.x) / half.x, (y[i] - middle.y) / half.y));
    work->middle = middle;
    work->unit = (tw_point){ELLIPSE_MARGIN * reach * half.x, ELLIPSE_MARGIN * reach * half.y};
}

static bool fit_inverse(workspace *work)
{
    tw_fitter *on_image =
        tw_fitter_create(work->forward.degree, FIT_POINTS, work->image_x, work->image_y);
    const double miss =
        on_image ? tw_fitter_solve(on_image, work->fit_x, work->fit_y, &work->inverse) : INFINITY;
    tw_fitter_destroy(on_image);
    return miss * work->range <= MOST_ERROR;
}

/* In radians. Follows forward_error. */
static double inverse_error(workspace *work)
{
    work->fitted = work->exact;
    tw_polynomial_apply(&work->inverse, TEST_POINTS, work->fitted.x, work->fitted.y);
    return greatest_gap(&work->fitted, &work->test) * work->range;
}

/* Some points of the ellipse are not on the image of the range, and the inverse polynomial was not
 * fitted there. It must send them outside the range, where the first check refuses them. */
static bool refuses_beyond_range(workspace *work)
{
    test_points *back = &work->exact, *again = &work->fitted;
    *back = work->test;
    tw_polynomial_apply(&work->inverse, TEST_POINTS, back->x, back->y);
    *again = *back;
    tw_polynomial_apply(&work->forward, TEST_POINTS, again->x, again->y);
    for (size_t i = 0; i < TEST_POINTS; i++) {
        const double radius = sqrt(back->x[i] * back->x[i] + back->y[i] * back->y[i]);
        const double gap =
            fabs(again->x[i] - work->test.x[i]) + fabs(again->y[i] - work->test.y[i]);
        if ((radius <= 1 && gap > ROUND_TRIP_GAP) || radius > FARTHEST_STRAY)
            return false;
    }
    return true;
}

static char *write_long(const workspace *work)
{
    const tw_domain *domain = tw_projection_domain(work->projection);
    tw_text text = {0};
    tw_text_add(&text, "+proj=pipeline +step +proj=aeqd +R=1 +lon_0=%.17g +lat_0=%.17g",
                domain->centre_lon, domain->centre_lat);
    tw_pipeline_add_range_check(&text, work->range, 1);
    tw_text_add(&text, " +step +proj=horner +deg=%d +range=1.01 +fwd_origin=0,0 +inv_origin=0,0",
                work->forward.degree);
    tw_polynomial_write(&work->forward, "fwd", &text);
    tw_polynomial_write(&work->inverse, "inv", &text);
    tw_pipeline_add_range_check(&text, 1, 2);
    tw_text_add(&text, " +step +proj=affine +s11=%.17g +s22=%.17g +xoff=%.17g +yoff=%.17g",
                work->unit.x / 2, work->unit.y / 2, work->middle.x, work->middle.y);
    return text.chars;
}

static bool try_long(workspace *work, int steps)
{
    if (!project_fit_points(work, steps))
        return false;
    enclose_image(work);
    if (!fit_forward(work) || !fit_inverse(work))
        return false;
    const double forward = forward_error(work);
    const double error = fmax(forward, inverse_error(work));
    if (!(error <= MOST_ERROR) || !refuses_beyond_range(work))
        return false;
    /* Within the unit disc, later digits are worth less than a millimetre. */
    tw_polynomial_round(&work->forward, 11);
    tw_polynomial_round(&work->inverse, 11);
    keep_best(work,
              (tw_crs_pipeline){write_long(work), steps * work->range_step,
                                error * tw_projection_radius_metres(work->projection), false});
    return true;
}

static tw_text write_short(const workspace *work)
{
    const tw_domain *domain = tw_projection_domain(work->projection);
    tw_text text = {0};
    tw_text_add(&text, "+proj=pipeline +step +proj=aeqd +R=1 +lon_0=%.12g +lat_0=%.12g",
                domain->centre_lon, domain->centre_lat);
    tw_pipeline_add_range_check(&text, work->range, 1);
    tw_pipeline_add_iterated_horner(&text, work->forward.degree, work->range);
    tw_polynomial_write(&work->forward, "fwd", &text);
    tw_text_add(&text, " +step +proj=affine +s11=%.12g +s22=%.12g", work->unit.x, work->unit.y);
    tw_pipeline_pad(&text);
    return text;
}

/* The pipeline, or NULL if it is too long or misses the points that it was fitted to. */
static char *draft_short(workspace *work, int steps)
{
    const double unit = COEFFICIENT_UNIT * tw_projection_radius(work->projection);
    work->middle = (tw_point){0, 0};
    work->unit = (tw_point){unit, unit};
    if (!project_fit_points(work, steps) || !fit_forward(work))
        return NULL;
    tw_polynomial_round(&work->forward, 0);
    const tw_text text = write_short(work);
    if (text.length <= work->most_characters)
        return text.chars;
    CPLFree(text.chars);
    return NULL;
}

static bool has_draft(workspace *work, int steps)
{
    char *draft = draft_short(work, steps);
    const bool found = draft != NULL;
    CPLFree(draft);
    return found;
}

static bool try_short(workspace *work, int steps)
{
    const double metres = tw_projection_radius_metres(work->projection);
    tw_crs_pipeline pipeline = {draft_short(work, steps), steps * work->range_step, INFINITY,
                                false};
    if (pipeline.text)
        pipeline.error = forward_error(work) * metres;
    if (pipeline.error <= MOST_ERROR * metres)
        pipeline.error = fmax(pipeline.error,
                              tw_pipeline_measure_error(&pipeline, work->projection, work->shift));
    if (pipeline.error <= MOST_ERROR * metres) {
        keep_best(work, pipeline);
        return true;
    }
    CPLFree(pipeline.text);
    return false;
}

/* Bisects between a number of steps that is taken to work and one that is taken to fail. */
static int widest_range(workspace *work, range_trial *works, int good, int bad)
{
    while (bad - good > 1) {
        const int middle = (good + bad) / 2;
        if (works(work, middle))
            good = middle;
        else
            bad = middle;
    }
    return good;
}

static bool use_degree(workspace *work, int degree)
{
    tw_fitter_destroy(work->on_disc);
    work->on_disc = tw_fitter_create(degree, FIT_POINTS, work->fit_x, work->fit_y);
    return work->on_disc != NULL;
}

static workspace *open_workspace(const tw_projection *projection, const tw_datum_shift *shift)
{
    const tw_domain *domain = tw_projection_domain(projection);
    workspace *work = CPLCalloc(1, sizeof *work);
    work->projection = projection;
    work->shift = shift;
    work->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    work->range_step = RANGE_STEP;
    for (size_t i = 0; i < domain->rim_count; i++)
        if (domain->rims[i].kind == TW_RIM_CAP)
            work->range_step =
                fmin(work->range_step, domain->rims[i].size / TW_DEGREE / WANTED_STEPS);
    fill_disc(FIT_RINGS, FIT_SPOKES, work->fit_x, work->fit_y);
    fill_disc(TEST_RINGS, TEST_SPOKES, work->test.x, work->test.y);
    return work;
}

/* Returns the best pipeline. */
static tw_crs_pipeline close_workspace(workspace *work)
{
    const tw_crs_pipeline best = work->best;
    tw_fitter_destroy(work->on_disc);
    CPLFree(work);
    return best;
}

tw_crs_pipeline tw_approximate(const tw_projection *projection, const tw_datum_shift *from_wgs84)
{
    workspace *work = open_workspace(projection, from_wgs84);
    const int steps = use_degree(work, LONG_DEGREE)
                          ? widest_range(work, try_long, LEAST_LONG_STEPS - 1, TOO_MANY_STEPS)
                          : 0;
    /* A higher degree is slower for everyone, so it is kept for a range that falls just short. */
    if (steps >= NEARLY_WANTED_STEPS && steps < WANTED_STEPS && use_degree(work, TW_MOST_DEGREE))
        try_long(work, WANTED_STEPS);
    return close_workspace(work);
}

/* A higher degree is accurate over a wider range, but needs more characters for it. So the range
 * grows as the degree falls from the highest, and then shrinks again. */
tw_crs_pipeline tw_approximate_briefly(const tw_projection *projection,
                                       const tw_datum_shift *from_wgs84, size_t most_characters)
{
    workspace *work = open_workspace(projection, from_wgs84);
    work->most_characters = most_characters;
    int steps = LEAST_SHORT_STEPS - 1, best_degree = 0;
    for (int degree = MOST_SHORT_DEGREE; degree >= LEAST_SHORT_DEGREE; degree--) {
        const size_t coefficients = (size_t)(degree + 1) * (size_t)(degree + 2);
        if (coefficients * COEFFICIENT_CHARACTERS > most_characters || !use_degree(work, degree))
            continue;
        if (has_draft(work, steps + 1)) {
            steps = widest_range(work, has_draft, steps + 1, TOO_MANY_STEPS);
            best_degree = degree;
        } else if (best_degree > 0) {
            break;
        }
    }
    /* Only the winner gets the slow checks, which it usually passes at once. */
    if (best_degree > 0 && use_degree(work, best_degree) && !try_short(work, steps) &&
        !try_short(work, steps - 1))
        widest_range(work, try_short, LEAST_SHORT_STEPS - 1, steps - 1);
    return close_workspace(work);
}
