#include "geometry/tear_lines.h"

#include "geometry/chart.h"

/* Radians: 0.06 mm on the Earth, and well within the gap that the polygon leaves. */
static const double ON_TEAR = 1e-11;

/* A step that is this many times longer on the ground than it may be on the map is a leap. */
static const double LEAP = 10;

/* Degrees. A stretch ends within this of where the tear or the domain does. */
static const double STEP = 0.125;

static bool is_on_tear(const tw_domain *domain, tw_vertex at)
{
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->kind == TW_RIM_SLIT && tw_slit_distance(rim, tw_vector_at(at.x, at.y)) < ON_TEAR)
            return tw_domain_holds(domain, (tw_point){at.x, at.y});
    return false;
}

static bool is_on_circle(const tw_rim *slit, tw_vertex at)
{
    return fabs(tw_dot(tw_vector_at(at.x, at.y), slit->frame.north) - sin(slit->latitude)) <
           ON_TEAR;
}

/* Whether an edge is along a meridian or a parallel, and on the circle of some tear. */
static bool may_follow_tear(const tw_domain *domain, tw_vertex a, tw_vertex b)
{
    if (a.x != b.x && a.y != b.y)
        return false;
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->kind == TW_RIM_SLIT && is_on_circle(rim, a) && is_on_circle(rim, b))
            return true;
    return false;
}

/* Returns false, having added nothing, if the step is not along a tear. */
static bool add_step(const tw_domain *domain, tw_vertex from, tw_vertex to, bool goes_on,
                     tw_paths *out)
{
    const double shift = 360 * rint((domain->meridian - (from.x + to.x) / 2) / 360);
    if (!is_on_tear(domain, from) || !is_on_tear(domain, to))
        return false;
    from.x = tw_clamp(from.x + shift, domain->meridian - 180, domain->meridian + 180);
    to.x = tw_clamp(to.x + shift, domain->meridian - 180, domain->meridian + 180);
    if (!goes_on || out->overflowed ||
        fabs(out->vertices[out->vertex_count - 1].x - from.x) > 180) {
        tw_paths_begin(out, false);
        tw_paths_add(out, from);
    }
    tw_paths_add(out, to);
    return true;
}

bool tw_line_along_tears(const tw_domain *domain, const tw_paths *lines, size_t index,
                         tw_paths *out)
{
    if (!tw_domain_has_slit(domain))
        return false;
    const tw_vertex *v = tw_path_vertices(lines, index);
    bool whole = lines->paths[index].count > 1, goes_on = false;
    for (size_t i = 1; i < lines->paths[index].count; i++) {
        const tw_vertex a = v[i - 1], b = v[i];
        const bool may_follow = may_follow_tear(domain, a, b);
        const int steps = may_follow ? (int)ceil((fabs(b.x - a.x) + fabs(b.y - a.y)) / STEP) : 0;
        goes_on &= may_follow;
        whole &= may_follow;
        for (int k = 0; k < steps; k++) {
            goes_on = add_step(domain, tw_vertex_between(a, b, (double)k / steps),
                               tw_vertex_between(a, b, (k + 1.0) / steps), goes_on, out);
            whole &= goes_on;
        }
    }
    return whole;
}

bool tw_leaps_along_tear(const tw_domain *domain, tw_point a, tw_point b, double length)
{
    return tw_domain_has_slit(domain) && tw_chart_gap(a, b) > LEAP * length &&
           !isnan(tw_domain_across_tear(domain, a, LEAP * length).x) &&
           !isnan(tw_domain_across_tear(domain, b, LEAP * length).x);
}

static bool leaps(const tw_projection *source, double reach, tw_point a, tw_point b)
{
    if (!tw_leaps_along_tear(tw_projection_domain(source), a, b, reach))
        return false;
    double x[2] = {a.x, b.x}, y[2] = {a.y, b.y};
    tw_forward(source, 2, x, y);
    /* A line that runs along the tear is long on the map too. */
    return hypot(x[1] - x[0], y[1] - y[0]) <= reach * tw_projection_radius(source);
}

void tw_cut_lines_at_tears(const tw_projection *source, double reach, tw_paths *lines)
{
    if (!tw_domain_has_slit(tw_projection_domain(source)))
        return;
    tw_paths cut = {.overflowed = lines->overflowed};
    for (size_t line = 0; line < lines->count; line++) {
        const tw_vertex *v = tw_path_vertices(lines, line);
        tw_paths_begin(&cut, false);
        for (size_t i = 0; i < lines->paths[line].count; i++) {
            if (i > 0 && leaps(source, reach, (tw_point){v[i - 1].x, v[i - 1].y},
                               (tw_point){v[i].x, v[i].y})) {
                tw_paths_end(&cut, 2);
                tw_paths_begin(&cut, false);
            }
            tw_paths_add(&cut, v[i]);
        }
        tw_paths_end(&cut, 2);
    }
    tw_paths_replace(lines, &cut);
}
