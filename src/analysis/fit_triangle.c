/* Fitting three control points and a scale. */
#include <stdlib.h>

#include "analysis/fit.h"
#include "base/array.h"
#include "crs/polynomial.h"

/* A share of a search's first step. The criterion is flat near its least, so a finer triangle gains
 * nothing. */
static const double PRECISION = 3e-3;

/* With these unknowns, every limit on the triangle is a plain bound. The apex lies between the two
 * shorter sides, and SPREAD lengthens the third from the longer of them towards their sum. */
enum {
    EAST,
    NORTH,
    HEADING,
    FIRST_SIDE,
    SECOND_SIDE,
    SPREAD,
    UNKNOWNS
};
static const double MOST_SPREAD = 0.9;

/* The parts of a degree that control points are rounded to, in the search and in the result. */
static const double SEARCH_GRAIN = 1e9, RESULT_GRAIN = 1e4;

/* Degrees. No side is shorter than this, and no bound on the longest is greater than that. */
static const double SHORTEST_SIDE = 0.05, LONGEST_SIDE = 110;

enum {
    FRESH_STARTS = 4,
    POLISH_SAMPLES = 3000
};

typedef struct {
    tw_search *search;
    const char *start;
    tw_frame middle; /* of the region */
} triangle_search;

typedef struct {
    tw_problem problem;
    double score;
} candidate;

/* Keeps the directions of `near`, so that nothing spins round a pole. */
static tw_frame frame_beside(const tw_frame *near, tw_vector place)
{
    const tw_vector east = tw_unit(tw_cross(near->north, place));
    return (tw_frame){east, tw_cross(place, east), place};
}

static tw_vector centre_of(const tw_vector points[3])
{
    return tw_unit(tw_combine(1, tw_combine(1, points[0], 1, points[1]), 1, points[2]));
}

static void place_points(const tw_frame *middle, const double *unknowns, tw_vector points[3])
{
    const double a = unknowns[FIRST_SIDE], b = unknowns[SECOND_SIDE];
    const double c = fmax(a, b) + unknowns[SPREAD] * fmin(a, b);
    const double haversine = sin((c + a - b) / 2) * sin((c - a + b) / 2) / (sin(a) * sin(b));
    const tw_frame apex = tw_frame_at(0, 0);
    const tw_vector shape[3] = {apex.up, tw_frame_walk(&apex, 0, a),
                                tw_frame_walk(&apex, 2 * asin(sqrt(tw_clamp(haversine, 0, 1))), b)};
    const tw_frame from = frame_beside(&apex, centre_of(shape));
    const tw_frame to = frame_beside(middle, tw_offset_place(middle, &unknowns[EAST]));
    const double turn = unknowns[HEADING] - tw_frame_angle(&from, shape[0]);
    for (size_t k = 0; k < 3; k++)
        points[k] =
            tw_frame_walk(&to, tw_frame_angle(&from, shape[k]) + turn, tw_arc(from.up, shape[k]));
}

static void read_triangle(const tw_frame *middle, const tw_triangle *triangle, double *unknowns)
{
    size_t apex = 0;
    for (size_t k = 1; k < 3; k++)
        apex = triangle->side[k] > triangle->side[apex] ? k : apex;
    const size_t onward = triangle->volume > 0 ? 1 : 2;
    const double a = triangle->side[(apex + 2 * onward) % 3],
                 b = triangle->side[(apex + onward) % 3];
    const tw_frame centre = frame_beside(middle, centre_of(triangle->control));
    const double angle = tw_frame_angle(middle, centre.up),
                 distance = tw_arc(middle->up, centre.up);
    unknowns[EAST] = distance * cos(angle);
    unknowns[NORTH] = distance * sin(angle);
    unknowns[HEADING] = tw_frame_angle(&centre, triangle->control[apex]);
    unknowns[FIRST_SIDE] = a;
    unknowns[SECOND_SIDE] = b;
    unknowns[SPREAD] = (triangle->side[apex] - fmax(a, b)) / fmin(a, b);
}

/* `grain` is the number of steps to a degree. */
static char *write_points(const tw_vector points[3], double grain, double scale)
{
    static const char *const names[3][2] = {
        {"lon_1", "lat_1"}, {"lon_2", "lat_2"}, {"lon_3", "lat_3"}};
    tw_text text = {0};
    for (size_t k = 0; k < 3; k++) {
        double place[2];
        tw_vector_place(points[k], &place[0], &place[1]);
        for (size_t axis = 0; axis < 2; axis++)
            tw_param_write_number(&text, names[k][axis], round(place[axis] * grain) / grain);
    }
    if (scale > 0)
        tw_param_write_number(&text, "k_0", tw_round_decimals(scale, 6));
    return text.chars;
}

char *tw_triangle_over(const tw_samples *samples)
{
    const tw_frame middle = tw_samples_centre(samples);
    const double side =
        tw_clamp(0.75 * tw_samples_diameter(samples), 0.1 * TW_DEGREE, 70 * TW_DEGREE);
    const double unknowns[UNKNOWNS] = {
        [HEADING] = TW_PI / 2, [FIRST_SIDE] = side, [SECOND_SIDE] = side};
    tw_vector points[3];
    place_points(&middle, unknowns, points);
    return write_points(points, RESULT_GRAIN, 0);
}

static char *definition_at(const triangle_search *self, const double *unknowns, double grain,
                           double scale)
{
    tw_vector points[3];
    place_points(&self->middle, unknowns, points);
    char *changes = write_points(points, grain, scale);
    char *definition = tw_definition_with(self->start, changes);
    CPLFree(changes);
    return definition;
}

static double score_as(const triangle_search *self, const double *unknowns, tw_role role,
                       double *scale)
{
    char *definition = definition_at(self, unknowns, SEARCH_GRAIN, 1);
    const double value = tw_search_score(self->search, definition, role, scale);
    CPLFree(definition);
    return value;
}

static double score(void *user, const double *unknowns)
{
    double scale;
    return score_as(user, unknowns, TW_ROLE_SKETCH, &scale);
}

static tw_problem pose(triangle_search *self, double min_side, double diameter)
{
    /* The margin covers the rounding of the result. */
    const double shortest = fmax(min_side + 2 / RESULT_GRAIN, SHORTEST_SIDE) * TW_DEGREE;
    /* A triangle far beyond the region gains little, and shrinks the domain. */
    const double longest = fmin(fmax(1.25 * diameter, 2 * shortest), LONGEST_SIDE * TW_DEGREE);
    const double size = tw_clamp(diameter, shortest, 1.5);
    return (tw_problem){.count = UNKNOWNS,
                        .step = {size / 10, size / 10, 0.5, size / 5, size / 5, 0.2},
                        .low = {-1, -1, -20, shortest, shortest, 0},
                        .high = {1, 1, 20, longest, longest, MOST_SPREAD},
                        .precision = PRECISION,
                        .most_trials = 500,
                        .score = score,
                        .user = self};
}

static int by_score(const void *a, const void *b)
{
    return tw_order(((const candidate *)a)->score, ((const candidate *)b)->score);
}

/* The search sees only the sign of the Jacobian, so a winner is checked against its true domain. */
static char *accept(const triangle_search *self, const double *unknowns)
{
    double scale = 1;
    return score_as(self, unknowns, TW_ROLE_TARGET, &scale) < TW_UNFIT_SCORE
               ? definition_at(self, unknowns, RESULT_GRAIN, scale)
               : NULL;
}

char *tw_fit_triangle(tw_search *search, const tw_paths *region, const tw_projection *start,
                      double min_side, tw_error *error)
{
    triangle_search self = {search, tw_projection_definition(start),
                            tw_samples_centre(&search->samples)};
    const double diameter = tw_samples_diameter(&search->samples);
    candidate candidates[FRESH_STARTS + 1];
    for (size_t i = 0; i < TW_COUNT(candidates); i++) {
        tw_problem *problem = &candidates[i].problem;
        *problem = pose(&self, min_side, diameter);
        problem->start[HEADING] = 2 * TW_PI * (double)i / FRESH_STARTS;
        problem->start[FIRST_SIDE] = problem->start[SECOND_SIDE] = 1.5 * problem->low[FIRST_SIDE];
        problem->start[SPREAD] = 0.3;
        if (i == FRESH_STARTS)
            read_triangle(&self.middle, tw_projection_triangle(start), problem->start);
        search->progress = (double)i / (FRESH_STARTS + 3);
        if (!tw_search_minimise(search, problem, &candidates[i].score, error))
            return NULL;
    }
    qsort(candidates, TW_COUNT(candidates), sizeof *candidates, by_score);
    tw_search_sample(search, region, POLISH_SAMPLES);
    search->progress = 0.8;
    for (candidate *next = candidates; next < candidates + TW_COUNT(candidates); next++) {
        for (size_t i = 0; i < UNKNOWNS; i++)
            next->problem.step[i] /= 5;
        next->problem.most_trials = 300;
        if (!tw_search_minimise(search, &next->problem, &next->score, error))
            return NULL;
        char *definition = accept(&self, next->problem.start);
        if (definition)
            return definition;
    }
    tw_error_set(
        error, TW_ERROR_INPUT,
        "no triangle with sides of %.4g° or more was found whose map shows the whole region; "
        "choose a smaller region, or a lower -min_side",
        min_side);
    return NULL;
}
