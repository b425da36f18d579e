#include "projection/inverse/snap.h"

#include "projection/inverse/descent.h"

/* Degrees: 110 m on the Earth. An answer this near a pole may be the pole, but for rounding. */
static const double BESIDE_POLE = 1e-3;

/* Degrees: 55 m. Some of PROJ's formulas are noisy for this far round a singular point. */
static const double BESIDE_WHOLE = 5e-4;

/* Degrees: 1 m. A weight or a parent may bend the map along the central meridian, or at whole
 * degrees. A last step across the bend may fall far short, so an answer this near may be on it. */
static const double BESIDE_BEND = 1e-5;

/* Radians: 6 m on the Earth. An answer this near a rim may be on it, but for rounding. */
static const double BESIDE_RIM = 1e-6;

/* A residual. A place that is computed to be on a rim is off by several roundings. */
static const double RIM_ROUNDING = 4e-15;

/* A round number is a whole count of these parts of a degree. An answer within so many degrees of
 * one, 1 mm on the Earth, may be that number. */
static const double ROUND_PARTS = 1e4;
static const double BESIDE_ROUND = 1e-8;

/* A residual, 6 m on the Earth. A millimetre moves an image this far only across a tear. */
static const double JUMP = 1e-6;

static tw_root root_at(const tw_equation *equation, tw_point place)
{
    tw_point image = place;
    equation->kernel->forward(equation->kernel->state, 1, &image.x, &image.y);
    return (tw_root){place, tw_residual(equation, image), true};
}

/* Where an equal-area map spreads a pole into a line, the last few centimetres to it are lost in
 * rounding. The pole itself is then the likeliest place. */
static tw_point snap_to_pole(const tw_equation *equation, const tw_pole_line *pole, tw_point place)
{
    tw_root root = root_at(equation, place);
    root.residual += 2 * TW_ROUNDING_RESIDUAL; /* so that the pole wins a near tie */
    tw_try_pole(equation, &root);
    /* That fails at a bend in the pole's line, but the central meridian is one of the samples. */
    const tw_root sampled = tw_pole_line_solve(pole, equation);
    const bool is_better =
        fabs(root.place.y) < 90 && sampled.residual <= fmax(root.residual, TW_ROUNDING_RESIDUAL);
    return is_better ? sampled.place : root.place;
}

/* Likewise for a rim at which the scale falls to zero, as at the horizon of ortho. */
static tw_point snap_to_rim(const tw_equation *equation, const tw_rim *cap, tw_point place)
{
    const double angle = tw_frame_angle(&cap->frame, tw_vector_at(place.x, place.y));
    tw_point on_rim;
    tw_vector_place(tw_frame_walk(&cap->frame, angle, cap->size), &on_rim.x, &on_rim.y);
    on_rim.x += 360 * rint((place.x - on_rim.x) / 360);
    tw_domain_filter(equation->domain, 1, &on_rim.x, &on_rim.y);
    const double own = root_at(equation, place).residual;
    return root_at(equation, on_rim).residual <= own + RIM_ROUNDING ? on_rim : place;
}

static tw_point snap_to_bend(const tw_equation *equation, tw_point place)
{
    const double meridian = equation->domain->meridian;
    const tw_point bend = {fabs(place.x - meridian) < BESIDE_BEND ? meridian : rint(place.x),
                           rint(place.y)};
    const bool by_parallel = fabs(place.y - bend.y) < BESIDE_BEND && fabs(bend.y) < 90;
    const bool by_meridian = fabs(place.x - bend.x) < BESIDE_BEND;
    if (!by_parallel && !by_meridian)
        return place;
    tw_root root = root_at(equation, place);
    if (root.residual <= RIM_ROUNDING || root.residual > TW_ON_MAP)
        return place;
    if (by_parallel)
        tw_try_line(equation, (tw_point){place.x, bend.y}, true, &root);
    if (by_meridian)
        tw_try_line(equation, (tw_point){bend.x, place.y}, false, &root);
    return root.place;
}

void tw_try_whole_degrees(const tw_equation *equation, tw_root *best)
{
    tw_point whole = {rint(best->place.x), rint(best->place.y)};
    if (!(fabs(whole.x - best->place.x) + fabs(whole.y - best->place.y) < BESIDE_WHOLE))
        return;
    tw_domain_filter(equation->domain, 1, &whole.x, &whole.y);
    const tw_root root = root_at(equation, whole);
    if (root.residual <= root_at(equation, best->place).residual + TW_ROUNDING_RESIDUAL)
        *best = root;
}

/* Gives each place a cap whose rim it is beside, or NULL. */
static void find_caps(const tw_domain *domain, size_t count, const double *lon, const double *lat,
                      const tw_rim **caps)
{
    for (size_t i = 0; i < count; i++)
        caps[i] = NULL;
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++) {
        if (rim->kind != TW_RIM_CAP)
            continue;
        double cosine[TW_CHUNK];
        domain->simd->sight(&rim->frame, -INFINITY, count, lon, lat, cosine, NULL);
        const double beside_rim = cos(rim->size - BESIDE_RIM);
        for (size_t i = 0; i < count; i++)
            caps[i] = cosine[i] < beside_rim ? rim : caps[i];
    }
}

void tw_snap_answers(const tw_kernel *kernel, const tw_domain *domain, const tw_pole_line poles[2],
                     size_t count, const double *goal_x, const double *goal_y, double *lon,
                     double *lat)
{
    const tw_rim *caps[TW_CHUNK];
    find_caps(domain, count, lon, lat, caps);
    for (size_t i = 0; i < count; i++) {
        const tw_equation equation = {kernel, domain, {goal_x[i], goal_y[i]}, TW_ON_MAP};
        tw_point place = snap_to_bend(&equation, (tw_point){lon[i], lat[i]});
        if (caps[i])
            place = snap_to_rim(&equation, caps[i], place);
        if (domain->cut && fabs(place.y) > 90 - BESIDE_POLE && fabs(place.y) < 90)
            place = snap_to_pole(&equation, &poles[place.y > 0], place);
        tw_root root = {place, 0, true};
        tw_try_whole_degrees(&equation, &root);
        lon[i] = root.place.x;
        lat[i] = root.place.y;
    }
}

static double rounded(double degrees)
{
    return rint(degrees * ROUND_PARTS) / ROUND_PARTS;
}

void tw_try_round_lines(const tw_equation *equation, tw_root *best)
{
    const tw_point place = best->place;
    tw_try_line(equation, (tw_point){place.x, rounded(place.y)}, true, best);
    tw_try_line(equation, (tw_point){rounded(place.x), place.y}, false, best);
}

static bool round_off(double *degrees)
{
    const bool is_near = fabs(rounded(*degrees) - *degrees) < BESIDE_ROUND;
    *degrees = is_near ? rounded(*degrees) : *degrees;
    return is_near;
}

void tw_snap_to_tears(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                      const double *goal_x, const double *goal_y, double *lon, double *lat)
{
    const bool tears = tw_domain_has_slit(domain);
    for (size_t i = 0; tears && i < count; i++)
        for (int eastwards = 0; eastwards < 2; eastwards++) {
            const tw_equation equation = {kernel, domain, {goal_x[i], goal_y[i]}, TW_ON_MAP};
            tw_point on_line = {lon[i], lat[i]};
            if (!round_off(eastwards ? &on_line.y : &on_line.x) ||
                !(root_at(&equation, on_line).residual > JUMP))
                continue;
            tw_root root = {{lon[i], lat[i]}, TW_ON_MAP, true};
            tw_try_line(&equation, on_line, eastwards, &root);
            lon[i] = root.place.x;
            lat[i] = root.place.y;
        }
}
