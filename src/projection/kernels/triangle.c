#include "projection/kernels/triangle.h"

/* In radians, and as a share. Below these, rounding errors would show on a map. */
static const double SHORTEST_SIDE = 1e-5;
static const double LEAST_HEIGHT_PER_SIDE = 2e-3;

/* The plane triangle stops resembling the spherical one as the perimeter nears 360°. */
static const double LONGEST_PERIMETER = 350 * TW_DEGREE;

/* In radii from the axis: a centre this close is the pole, and gets longitude 0. */
static const double ON_AXIS = 1e-12;

double tw_triangle_area(const tw_triangle *triangle)
{
    const tw_vector *v = triangle->control;
    return 2 * atan2(fabs(triangle->volume),
                     1 + tw_dot(v[0], v[1]) + tw_dot(v[1], v[2]) + tw_dot(v[2], v[0]));
}

static bool check_shape(const tw_triangle *triangle, tw_error *error)
{
    const double *side = triangle->side;
    double greatest_sine = 0;
    for (int k = 0; k < 3; k++) {
        if (side[k] < SHORTEST_SIDE)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "control points %d and %d coincide, or nearly; give three distinct "
                           "points",
                           k == 0 ? 2 : 1, k == 2 ? 2 : 3);
        greatest_sine = fmax(greatest_sine, sin(side[k]));
    }
    const double height = fabs(triangle->volume) / greatest_sine;
    if (height < LEAST_HEIGHT_PER_SIDE * fmax(side[0], fmax(side[1], side[2])))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the control points lie on one great circle, or nearly (they are "
                       "collinear); move one to the side");
    if (side[0] + side[1] + side[2] > LONGEST_PERIMETER)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the control triangle nearly fills a hemisphere; move the points closer, "
                       "so that the sides add up to less than %g degrees",
                       LONGEST_PERIMETER / TW_DEGREE);
    return true;
}

/* Lays the triangle out in PROJ's frame. */
static void flatten(tw_triangle *triangle)
{
    const double a = triangle->side[0];
    const double b = triangle->side[1];
    const double base = triangle->side[2];
    const double heron = (a + b + base) * (b + base - a) * (a + base - b) * (a + b - base);
    const double height = copysign(sqrt(heron) / (2 * base), triangle->volume);
    const double apex = (b - a) * (b + a) / (2 * base);
    triangle->corner[0] = (tw_point){-base / 2, -height};
    triangle->corner[1] = (tw_point){base / 2, -height};
    triangle->corner[2] = (tw_point){apex, 0};
    triangle->circumcentre =
        (tw_point){0, (apex * apex - base * base / 4 - height * height) / (2 * height)};
    triangle->least_height = fabs(height) * base / fmax(base, fmax(a, b));
}

static void derive_from_corners(tw_triangle *triangle)
{
    const tw_point *p = triangle->corner;
    const double twice_area =
        (p[1].x - p[0].x) * (p[2].y - p[0].y) - (p[2].x - p[0].x) * (p[1].y - p[0].y);
    for (int k = 0; k < 3; k++) {
        const tw_point run = {p[(k + 2) % 3].x - p[(k + 1) % 3].x,
                              p[(k + 2) % 3].y - p[(k + 1) % 3].y};
        triangle->heading[k] = (tw_point){run.x / triangle->side[k], run.y / triangle->side[k]};
        triangle->matrix[k] = (tw_point){run.y / (2 * twice_area), -run.x / (2 * twice_area)};
    }
}

/* The direction that north at the centre has under the Matrix projection. */
static tw_point north_on_map(const tw_triangle *triangle, const tw_frame *centre)
{
    tw_point north = {0, 0};
    for (int k = 0; k < 3; k++) {
        const double arc = tw_arc(centre->up, triangle->control[k]);
        const double slope = -arc / sin(arc) * tw_dot(centre->north, triangle->control[k]);
        north.x += slope * triangle->matrix[k].x;
        north.y += slope * triangle->matrix[k].y;
    }
    const double length = hypot(north.x, north.y);
    return (tw_point){north.x / length, north.y / length};
}

static void orient(tw_triangle *triangle, tw_triangle_frame frame)
{
    const tw_frame centre = tw_frame_at(triangle->centre_lon, triangle->centre_lat);
    const tw_point north = north_on_map(triangle, &centre);
    triangle->upright = centre;
    if (frame == TW_FRAME_PROJ) {
        triangle->upright.east = tw_combine(north.y, centre.east, north.x, centre.north);
        triangle->upright.north = tw_combine(-north.x, centre.east, north.y, centre.north);
        return;
    }
    for (int k = 0; k < 3; k++) {
        const double x = triangle->corner[k].x - triangle->circumcentre.x;
        const double y = triangle->corner[k].y - triangle->circumcentre.y;
        triangle->corner[k] = (tw_point){x * north.y - y * north.x, x * north.x + y * north.y};
    }
    triangle->circumcentre = (tw_point){0, 0};
    derive_from_corners(triangle);
}

/* a × b from the difference of the two, which loses fewer digits when they are close. */
static tw_vector close_cross(tw_vector a, tw_vector b)
{
    return tw_cross(a, tw_combine(1, b, -1, a));
}

bool tw_triangle_solve(tw_triangle *triangle, tw_triangle_frame frame, tw_error *error)
{
    tw_vector *v = triangle->control;
    for (int k = 0; k < 3; k++)
        v[k] = tw_vector_at(triangle->lon[k], triangle->lat[k]);
    for (int k = 0; k < 3; k++)
        triangle->side[k] = tw_arc(v[(k + 1) % 3], v[(k + 2) % 3]);
    triangle->volume = tw_dot(tw_combine(1, v[0], -1, v[1]), close_cross(v[1], v[2]));
    if (!check_shape(triangle, error))
        return false;
    for (int k = 0; k < 3; k++)
        triangle->dual[k] =
            tw_scaled(close_cross(v[(k + 1) % 3], v[(k + 2) % 3]), 1 / triangle->volume);

    tw_vector sum = tw_combine(1, tw_combine(1, v[0], 1, v[1]), 1, v[2]);
    if (hypot(sum.x, sum.y) < ON_AXIS)
        sum.x = sum.y = 0;
    tw_vector_place(sum, &triangle->centre_lon, &triangle->centre_lat);
    flatten(triangle);
    derive_from_corners(triangle);
    orient(triangle, frame);
    return true;
}
