/* Points and directions on the unit sphere. Longitudes and latitudes are degrees; arcs, radians. */
#ifndef TW_BASE_SPHERE_H
#define TW_BASE_SPHERE_H

#include <math.h>

#define TW_PI 3.14159265358979323846
#define TW_DEGREE (TW_PI / 180)

/* Degrees of longitude between the places of a Fibonacci lattice, which covers the globe evenly. */
#define TW_GOLDEN_ANGLE 137.50776405

typedef struct {
    double x, y, z;
} tw_vector;

/* A place, with two tangents that make a right-handed basis. */
typedef struct {
    tw_vector east, north, up;
} tw_frame;

static inline double tw_dot(tw_vector a, tw_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline tw_vector tw_cross(tw_vector a, tw_vector b)
{
    return (tw_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline tw_vector tw_scaled(tw_vector a, double factor)
{
    return (tw_vector){a.x * factor, a.y * factor, a.z * factor};
}

/* p·a + q·b */
static inline tw_vector tw_combine(double p, tw_vector a, double q, tw_vector b)
{
    return (tw_vector){p * a.x + q * b.x, p * a.y + q * b.y, p * a.z + q * b.z};
}

static inline double tw_norm(tw_vector a)
{
    return sqrt(tw_dot(a, a));
}

static inline tw_vector tw_unit(tw_vector a)
{
    return tw_scaled(a, 1 / tw_norm(a));
}

/* Keeps its precision near 0 and π, where acos loses half the digits. */
static inline double tw_arc(tw_vector a, tw_vector b)
{
    return atan2(tw_norm(tw_cross(a, b)), tw_dot(a, b));
}

/* NaN stays NaN. */
static inline double tw_clamp(double value, double low, double high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

/* The same meridian in [-180, 180]. Exact. */
static inline double tw_wrap_longitude(double lon)
{
    return fabs(lon) <= 180 ? lon : remainder(lon, 360);
}

/* From a meridian, in [-180, 180]. What rounding puts just past one end stays at that end. */
static inline double tw_degrees_east(double meridian, double lon)
{
    const double rounding = 1e-9;
    const double east = lon - meridian;
    return fabs(east) > 180 + rounding ? remainder(east, 360) : tw_clamp(east, -180, 180);
}

/* Exact at multiples of 90°. */
tw_vector tw_vector_at(double lon, double lat);

void tw_vector_place(tw_vector v, double *lon, double *lat);

/* At a pole, north is the direction in which meridian `lon` arrives. */
tw_frame tw_frame_at(double lon, double lat);

/* The point `distance` away from the frame's place, at `angle` anticlockwise from east. */
tw_vector tw_frame_walk(const tw_frame *frame, double angle, double distance);

/* The angle, in [0, 2π], at which `v` lies. */
double tw_frame_angle(const tw_frame *frame, tw_vector v);

#endif
