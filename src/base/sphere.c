#include "base/sphere.h"

/* Reducing in degrees is exact, which reducing in radians is not. */
static void sine_cosine(double degrees, double *sine, double *cosine)
{
    int quadrant = 0;
    const double angle = remquo(degrees, 90, &quadrant) * TW_DEGREE;
    const double cycle[4] = {sin(angle), cos(angle), -sin(angle), -cos(angle)};
    *sine = cycle[(unsigned)quadrant % 4];
    *cosine = cycle[((unsigned)quadrant + 1) % 4];
}

tw_frame tw_frame_at(double lon, double lat)
{
    double sin_lon, cos_lon, sin_lat, cos_lat;
    sine_cosine(lon, &sin_lon, &cos_lon);
    sine_cosine(lat, &sin_lat, &cos_lat);
    return (tw_frame){.east = {-sin_lon, cos_lon, 0},
                      .north = {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat},
                      .up = {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat}};
}

tw_vector tw_vector_at(double lon, double lat)
{
    return tw_frame_at(lon, lat).up;
}

void tw_vector_place(tw_vector v, double *lon, double *lat)
{
    *lon = atan2(v.y, v.x) / TW_DEGREE;
    *lat = atan2(v.z, sqrt(v.x * v.x + v.y * v.y)) / TW_DEGREE;
}

tw_vector tw_frame_walk(const tw_frame *frame, double angle, double distance)
{
    const tw_vector heading = tw_combine(cos(angle), frame->east, sin(angle), frame->north);
    return tw_combine(cos(distance), frame->up, sin(distance), heading);
}

double tw_frame_angle(const tw_frame *frame, tw_vector v)
{
    const double angle = atan2(tw_dot(v, frame->north), tw_dot(v, frame->east));
    return angle < 0 ? angle + 2 * TW_PI : angle;
}
