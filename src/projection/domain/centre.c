#include "projection/domain/centre.h"

/* In radians: the step over which scale is measured. It is long enough to ignore PROJ's noise. */
static const double STEP = 0.02;

/* The natural logarithm of the greatest factor by which scale is off at a map's centre. */
static const double MILD_DISTORTION = 0.9;

/* In radii of the globe: an image this near the false origin is on it. */
static const double AT_ORIGIN = 1e-6;

/* In radii of the globe: the origin may lie in a tear, up to this far from any image. */
static const double NEAR_ORIGIN = 0.02;

/* A centre that is found by search is rounded to this many degrees. */
static const double ROUNDING = 1e-4;

/* The scales along `count` directions from a place, spread evenly round it. */
static void measure_scales(tw_formulas formulas, tw_point place, size_t count, double *scales)
{
    const tw_frame frame = tw_frame_at(place.x, place.y);
    const tw_point middle = tw_formulas_image(formulas, frame.up);
    for (size_t i = 0; i < count; i++) {
        const double angle = 2 * TW_PI * ((double)i + 0.5) / (double)count;
        const tw_point end = tw_formulas_image(formulas, tw_frame_walk(&frame, angle, STEP));
        scales[i] = hypot(end.x - middle.x, end.y - middle.y) / STEP;
    }
}

double tw_formulas_scale(tw_formulas formulas, tw_point place)
{
    double scales[4];
    measure_scales(formulas, place, 4, scales);
    return sqrt(scales[0] * scales[1]);
}

/* The logarithm of the greatest factor by which scale is off round a place. */
static double distortion_at(tw_formulas formulas, tw_point place)
{
    double scales[4];
    measure_scales(formulas, place, 4, scales);
    /* The better of two opposite directions, as the other may cross a tear. */
    double worst = 0;
    for (size_t i = 0; i < 2; i++) {
        const double better = fmin(fabs(log(scales[i])), fabs(log(scales[i + 2])));
        worst = isnan(better) ? INFINITY : fmax(worst, better);
    }
    return worst;
}

static double distance_to(tw_point origin, tw_point image)
{
    return isnan(image.x) ? INFINITY : hypot(image.x - origin.x, image.y - origin.y);
}

/* A compass search from the nearest node, as many of these maps have no inverse. */
static bool find_origin(const tw_probe_grid *grid, tw_point origin, tw_point *place)
{
    enum {
        DIRECTIONS = 6,
        MOST_STEPS = 120
    };
    double nearest = INFINITY;
    for (size_t row = 0; row <= TW_PROBE_ROWS; row++)
        for (size_t column = 0; column <= TW_PROBE_COLUMNS; column++) {
            const double distance = distance_to(origin, grid->image[row][column]);
            if (distance < nearest) {
                nearest = distance;
                *place = tw_probe_grid_place(grid, (double)column, (double)row);
            }
        }
    double stride = STEP;
    for (int step = 0; step < MOST_STEPS && nearest > AT_ORIGIN / 10; step++) {
        const tw_frame frame = tw_frame_at(place->x, place->y);
        const double before = nearest;
        for (int i = 0; i < DIRECTIONS; i++) {
            const tw_vector trial = tw_frame_walk(&frame, 2 * TW_PI * i / DIRECTIONS, stride);
            const double distance = distance_to(origin, tw_formulas_image(grid->formulas, trial));
            if (distance < nearest) {
                nearest = distance;
                tw_vector_place(trial, &place->x, &place->y);
            }
        }
        stride /= nearest < before ? 1 : 2;
    }
    *place = (tw_point){rint(place->x / ROUNDING) * ROUNDING, rint(place->y / ROUNDING) * ROUNDING};
    if (fabs(place->y) == 90)
        place->x = grid->meridian;
    return nearest < NEAR_ORIGIN;
}

static tw_point least_distorted(const tw_probe_grid *grid, tw_point fallback)
{
    tw_point best = fallback;
    double least = MILD_DISTORTION;
    for (size_t row = 1; row < TW_PROBE_ROWS; row++)
        for (size_t column = 0; column < TW_PROBE_COLUMNS; column++) {
            /* The grid itself rules out most places. */
            const double rise =
                distance_to(grid->image[row][column], grid->image[row + 1][column]) /
                (TW_PI / TW_PROBE_ROWS);
            if (!(fabs(log(rise)) < least))
                continue;
            const tw_point place = tw_probe_grid_place(grid, (double)column, (double)row);
            const double distortion = distortion_at(grid->formulas, place);
            if (distortion < least) {
                least = distortion;
                best = place;
            }
        }
    return best;
}

tw_point tw_find_centre(const tw_probe_grid *grid, tw_point stated, tw_point origin)
{
    const tw_formulas formulas = grid->formulas;
    origin = (tw_point){origin.x / formulas.unit, origin.y / formulas.unit};
    const tw_point image = tw_formulas_image(formulas, tw_vector_at(stated.x, stated.y));
    const bool stated_is_mild = distortion_at(formulas, stated) < MILD_DISTORTION;
    if (distance_to(origin, image) < AT_ORIGIN)
        return stated;
    tw_point place = stated;
    if (find_origin(grid, origin, &place) && distortion_at(formulas, place) < MILD_DISTORTION)
        return place;
    return stated_is_mild ? stated : least_distorted(grid, stated);
}
