#include "projection/domain/domain.h"

#include <assert.h>

#include "projection/domain/conformal_sphere.h"
#include "projection/domain/fold.h"
#include "projection/domain/level_set.h"
#include "projection/kernels/kernel.h"

/* A point that misses the box or a cap only by rounding is inside. */
static const double SLACK_DEGREES = 1e-9;
static const double SLACK_RADIANS = 1e-12;

/* The rounding of a cosine that a vector kernel computes. */
static const double COSINE_ERROR = 1e-14;

/* In radians: how far short of the antipode a spoke ends, so that it still has a direction. */
static const double SHORT_OF_ANTIPODE = 1e-7;

/* In radians: far enough from a tear for differences to stay on one side of it. */
static const double CLEAR_OF_TEAR = 1e-5;

void tw_domain_reset(tw_domain *domain, double centre_lon, double centre_lat)
{
    *domain = (tw_domain){.simd = domain->simd,
                          .centre_lon = tw_wrap_longitude(centre_lon),
                          .centre_lat = centre_lat,
                          .box = {-180, -90, 180, 90}};
}

void tw_domain_cut(tw_domain *domain, double meridian)
{
    domain->cut = true;
    domain->meridian = tw_wrap_longitude(meridian);
    domain->box.min_x = domain->meridian - 180;
    domain->box.max_x = domain->meridian + 180;
}

bool tw_domain_add_rim(tw_domain *domain, tw_rim rim)
{
    for (size_t i = 0; i < domain->rim_count; i++) {
        tw_rim *known = &domain->rims[i];
        const bool same_place =
            known->kind == rim.kind && tw_arc(known->frame.up, rim.frame.up) < SLACK_RADIANS;
        if (same_place && rim.kind == TW_RIM_CAP) {
            known->size = fmin(known->size, rim.size);
            return true;
        }
    }
    if (domain->rim_count == TW_MOST_RIMS)
        return false;
    domain->rims[domain->rim_count++] = rim;
    return true;
}

bool tw_domain_add_cap(tw_domain *domain, double lon, double lat, double degrees)
{
    return tw_domain_add_rim(
        domain,
        (tw_rim){.kind = TW_RIM_CAP, .frame = tw_frame_at(lon, lat), .size = degrees * TW_DEGREE});
}

bool tw_domain_add_meridian_slit(tw_domain *domain, double lon, double from_lat, double to_lat)
{
    const tw_frame middle = tw_frame_at(lon, (from_lat + to_lat) / 2);
    return tw_domain_add_rim(
        domain, (tw_rim){.kind = TW_RIM_SLIT,
                         .frame = {middle.north, tw_scaled(middle.east, -1), middle.up},
                         .size = fabs(to_lat - from_lat) / 2 * TW_DEGREE});
}

bool tw_domain_intersect(tw_domain *domain, const tw_domain *other)
{
    bool ok = true;
    if (other->cut && !domain->cut)
        tw_domain_cut(domain, other->meridian);
    if (other->cut && other->meridian == domain->meridian) {
        domain->box.min_x = fmax(domain->box.min_x, other->box.min_x);
        domain->box.max_x = fmin(domain->box.max_x, other->box.max_x);
    } else if (other->cut) {
        ok = tw_domain_add_meridian_slit(domain, other->meridian + 180, -90, 90);
    }
    domain->box.min_y = fmax(domain->box.min_y, other->box.min_y);
    domain->box.max_y = fmin(domain->box.max_y, other->box.max_y);
    for (size_t i = 0; ok && i < other->rim_count; i++)
        ok = tw_domain_add_rim(domain, other->rims[i]);
    return ok;
}

static void filter_by_box(const tw_domain *domain, size_t count, double *lon, double *lat)
{
    const tw_box box = domain->box;
    /* Counting first is a loop that vectorises, and usually all there is to do. */
    size_t exceeds_tolerance = 0;
    for (size_t i = 0; i < count; i++)
        exceeds_tolerance += !((lon[i] > box.min_x) & (lon[i] < box.max_x) & (lat[i] >= box.min_y) &
                               (lat[i] <= box.max_y));
    const tw_box loose = tw_box_grown(box, SLACK_DEGREES, SLACK_DEGREES);
    for (size_t i = 0; exceeds_tolerance > 0 && i < count; i++) {
        if (fabs(lon[i] - domain->meridian) > 180 + SLACK_DEGREES)
            lon[i] = domain->meridian + remainder(lon[i] - domain->meridian, 360);
        if (!tw_box_covers(loose, (tw_box){lon[i], lat[i], lon[i], lat[i]}))
            lon[i] = lat[i] = NAN;
        lon[i] = tw_clamp(lon[i], box.min_x, box.max_x);
        lat[i] = tw_clamp(lat[i], box.min_y, box.max_y);
        /* One meridian must have one image, to the last bit. */
        if (!domain->cut && lon[i] == -180)
            lon[i] = 180;
    }
}

static void filter_by_cap(const tw_simd *simd, const tw_rim *cap, size_t count, double *lon,
                          double *lat)
{
    double cosine[TW_CHUNK];
    simd->sight(&cap->frame, -INFINITY, count, lon, lat, cosine, NULL);
    const double surely_inside = cos(cap->size) + COSINE_ERROR;
    const double surely_outside = cos(cap->size) - 2 * SLACK_RADIANS;
    for (size_t i = 0; i < count; i++) {
        if (!(cosine[i] < surely_inside))
            continue;
        if (cosine[i] < surely_outside ||
            tw_arc(cap->frame.up, tw_vector_at(lon[i], lat[i])) > cap->size + SLACK_RADIANS)
            lon[i] = lat[i] = NAN;
    }
}

tw_frame tw_slit_frame(const tw_rim *slit, double along)
{
    const tw_frame *frame = &slit->frame;
    const tw_vector on_equator = tw_combine(cos(along), frame->up, sin(along), frame->east);
    const double cosine = cos(slit->latitude);
    const double sine = sin(slit->latitude);
    const tw_frame on_circle = {.east = tw_combine(-sin(along), frame->up, cos(along), frame->east),
                                .north = tw_combine(-sine, on_equator, cosine, frame->north),
                                .up = tw_combine(cosine, on_equator, sine, frame->north)};
    if (slit->eccentricity == 0)
        return on_circle;
    const tw_vector up = tw_from_conformal(slit->eccentricity, on_circle.up);
    const tw_vector north = tw_unit(tw_cross(up, on_circle.east));
    return (tw_frame){tw_cross(north, up), north, up};
}

static tw_frame nearest_on_slit(const tw_rim *slit, tw_vector place)
{
    const tw_vector v = tw_to_conformal(slit->eccentricity, place);
    const double along = atan2(tw_dot(v, slit->frame.east), tw_dot(v, slit->frame.up));
    return tw_slit_frame(slit, tw_clamp(along, -slit->size, slit->size));
}

double tw_slit_distance(const tw_rim *slit, tw_vector place)
{
    return tw_arc(place, nearest_on_slit(slit, place).up);
}

tw_point tw_domain_across_tear(const tw_domain *domain, tw_point place, double reach)
{
    tw_point across = {NAN, NAN};
    const double east = place.x - domain->meridian;
    const double to_cut = (180 - fabs(east)) * TW_DEGREE * cos(place.y * TW_DEGREE);
    if (domain->cut && to_cut < reach) {
        reach = to_cut;
        across = (tw_point){domain->meridian - copysign(180, east), place.y};
    }
    const tw_vector v = tw_vector_at(place.x, place.y);
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++) {
        if (rim->kind != TW_RIM_SLIT || !(tw_slit_distance(rim, v) < reach))
            continue;
        const tw_frame foot = nearest_on_slit(rim, v);
        const double offset = -copysign(rim->width + CLEAR_OF_TEAR, tw_dot(v, foot.north));
        tw_vector_place(tw_combine(1, foot.up, offset, foot.north), &across.x, &across.y);
        reach = tw_arc(v, foot.up);
    }
    across.x = domain->meridian + tw_degrees_east(domain->meridian, across.x);
    return across;
}

static void filter_by_slit(const tw_simd *simd, const tw_rim *slit, size_t count, double *lon,
                           double *lat)
{
    assert(slit->eccentricity == 0);
    /* Only places in the band round the slit's circle need the exact test. */
    const tw_frame pole = {slit->frame.up, slit->frame.east, slit->frame.north};
    const double middle = sin(slit->latitude);
    double sine[TW_CHUNK];
    simd->sight(&pole, -INFINITY, count, lon, lat, sine, NULL);
    for (size_t i = 0; i < count; i++)
        if (fabs(sine[i] - middle) < slit->width &&
            tw_slit_distance(slit, tw_vector_at(lon[i], lat[i])) < slit->width - SLACK_RADIANS)
            lon[i] = lat[i] = NAN;
}

void tw_domain_filter(const tw_domain *domain, size_t count, double *lon, double *lat)
{
    assert(count <= TW_CHUNK);
    filter_by_box(domain, count, lon, lat);
    for (size_t i = 0; i < domain->rim_count; i++) {
        const tw_rim *rim = &domain->rims[i];
        if (rim->kind == TW_RIM_CAP)
            filter_by_cap(domain->simd, rim, count, lon, lat);
        else if (rim->kind == TW_RIM_FOLD && !rim->implied)
            tw_fold_filter(rim->fold, count, lon, lat);
        else if (rim->kind == TW_RIM_LEVEL_SET)
            tw_level_set_filter(rim->level_set, count, lon, lat);
        else if (rim->kind == TW_RIM_SLIT && rim->width > 0)
            filter_by_slit(domain->simd, rim, count, lon, lat);
    }
}

bool tw_domain_has_slit(const tw_domain *domain)
{
    bool found = false;
    for (size_t i = 0; i < domain->rim_count; i++)
        found |= domain->rims[i].kind == TW_RIM_SLIT;
    return found;
}

bool tw_domain_has_implied_rim(const tw_domain *domain)
{
    bool found = false;
    for (size_t i = 0; i < domain->rim_count; i++)
        found |= domain->rims[i].implied;
    return found;
}

bool tw_domain_holds(const tw_domain *domain, tw_point place)
{
    tw_domain_filter(domain, 1, &place.x, &place.y);
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->implied && !isnan(place.x))
            tw_fold_filter(rim->fold, 1, &place.x, &place.y);
    return !isnan(place.x);
}

void tw_domain_spoke(const tw_domain *domain, double turn, double reach, double *lon, double *lat)
{
    if (!domain->cut) {
        const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
        tw_vector_place(
            tw_frame_walk(&centre, 2 * TW_PI * turn, reach * (TW_PI - SHORT_OF_ANTIPODE)), lon,
            lat);
        return;
    }
    const tw_box box = domain->box;
    const tw_point corners[5] = {{box.min_x, box.min_y},
                                 {box.max_x, box.min_y},
                                 {box.max_x, box.max_y},
                                 {box.min_x, box.max_y},
                                 {box.min_x, box.min_y}};
    const size_t side = turn < 1 ? (size_t)(4 * turn) : 3;
    const double along = 4 * turn - (double)side;
    const tw_point end = {corners[side].x + along * (corners[side + 1].x - corners[side].x),
                          corners[side].y + along * (corners[side + 1].y - corners[side].y)};
    const double centre_lon =
        domain->meridian + tw_wrap_longitude(domain->centre_lon - domain->meridian);
    *lon = end.x + (1 - reach) * (centre_lon - end.x);
    *lat = end.y + (1 - reach) * (domain->centre_lat - end.y);
}

/* Clockwise round the slit, in quarters: north side, east end, south side, west end. */
static tw_vector round_slit(const tw_rim *slit, double turn, double inset)
{
    const double side = turn < 0.5 ? 1 : -1;
    const double phase = 4 * (turn < 0.5 ? turn : turn - 0.5);
    const double along = side * slit->size * (2 * fmin(phase, 1) - 1);
    const tw_frame on_slit = tw_slit_frame(slit, along);
    return tw_frame_walk(&on_slit, TW_PI * (side / 2 - fmax(phase - 1, 0)), slit->width + inset);
}

void tw_rim_trace(const tw_rim *rim, size_t count, const double *turn, const double *inset,
                  double *lon, double *lat)
{
    double distance[TW_CHUNK];
    if (rim->kind == TW_RIM_FOLD)
        tw_fold_distances(rim->fold, count, turn, distance);
    for (size_t i = 0; i < count; i++) {
        const double radius = rim->kind == TW_RIM_FOLD ? distance[i] : rim->size;
        const tw_vector v = rim->kind == TW_RIM_SLIT
                                ? round_slit(rim, turn[i], inset[i])
                                : tw_frame_walk(&rim->frame, 2 * TW_PI * turn[i],
                                                fmax(radius - inset[i], radius / 2));
        tw_vector_place(v, &lon[i], &lat[i]);
    }
}

size_t tw_rim_corners(const tw_rim *rim, double turns[3])
{
    return rim->kind == TW_RIM_FOLD ? tw_fold_corners(rim->fold, turns) : 0;
}
