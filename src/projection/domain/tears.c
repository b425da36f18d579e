/* Circles are fitted to the jumps by consensus: each is drawn through three neighbours, and the one
 * that most others lie on wins (Fischler and Bolles 1981, "Random sample consensus"). The formulas
 * are then tried on both sides of that circle, all the way round, to see which arcs are torn. */
#include "projection/domain/tears.h"

#include <cpl_conv.h>

#include "projection/domain/wide_slits.h"

enum {
    NEIGHBOURS = 6,
    LEAST_CONSENSUS = 6,
    /* These two bound the work on formulas that are chaotic far from their centre. */
    MOST_TRIALS = 300,
    MOST_JUMPS = 3000,
    OVERLAP_SAMPLES = 64,
    SAMPLES = 720, /* round a circle */
    HALVINGS = 24  /* of the step between two samples */
};

/* In radians: how far to each side of an exact tear the formulas are tried. */
static const double STRADDLE = 1e-8;

/* Of the tolerance: the same for a tear that only keeps near its circle. */
static const double LOOSE_STRADDLE = 1.5;

/* Of that straddle: a tear that narrows to nothing is lost this far from its end. */
static const double LOOSE_OVERSHOOT = 20;

/* In radians: the most by which a slit runs on for that. */
static const double MOST_OVERSHOOT = 1e-3;

/* A tear is followed until its sides are this close, in radii. The slit then runs on for this many
 * radians, to hold what is left of it. */
static const double CLOSED = 1e-5;
static const double OVERSHOOT = 2e-5;

/* A tear narrower than this many radii may hide an overlap from the grid, so that is measured, with
 * slopes taken over this many radians. */
static const double NARROW_TEAR = 0.05;
static const double SLOPE_STEP = 1e-5;

/* In degrees of longitude: a place this near the chart's edge is on it. */
static const double ON_EDGE = 1e-5;

/* The points whose product with `axis` is `height`. */
typedef struct {
    tw_vector axis;
    double height;
} circle;

typedef struct {
    tw_formulas formulas;
    tw_domain *domain;
    tw_vector *jumps;
    size_t count; /* the first so many are in no slit yet */
    size_t total; /* these guide a circle: also those in a wide slit, which the next may continue */
    double tolerance, straddle; /* radians */
} search;

static tw_vector minus(tw_vector a, tw_vector b)
{
    return tw_combine(1, a, -1, b);
}

static circle circle_through(tw_vector a, tw_vector b, tw_vector c)
{
    const tw_vector axis = tw_unit(tw_cross(minus(b, a), minus(c, a)));
    return (circle){axis, tw_dot(axis, a)};
}

static bool lies_on(const search *self, circle ring, tw_vector place)
{
    return fabs(tw_dot(ring.axis, place) - ring.height) < self->tolerance;
}

static size_t consensus_of(const search *self, circle ring)
{
    size_t count = 0;
    for (size_t i = 0; i < self->total; i++)
        count += lies_on(self, ring, self->jumps[i]) ? 1 : 0;
    return count;
}

/* The jumps nearest to the last that is in no slit, nearest first. There must be enough of them. */
static void find_neighbours(const search *self, tw_vector neighbours[NEIGHBOURS])
{
    const tw_vector last = self->jumps[self->count - 1];
    double ceiling = 1;
    for (size_t k = 0; k < NEIGHBOURS; k++) {
        double nearest = -1;
        neighbours[k] = last;
        for (size_t i = 0; i < self->total; i++) {
            const double cosine = tw_dot(last, self->jumps[i]);
            if (i + 1 != self->count && cosine < ceiling && cosine > nearest) {
                nearest = cosine;
                neighbours[k] = self->jumps[i];
            }
        }
        ceiling = nearest;
    }
}

/* The circle through the last jump that most others lie on. */
static bool propose_circle(const search *self, circle *best)
{
    tw_vector neighbours[NEIGHBOURS];
    find_neighbours(self, neighbours);
    size_t most = LEAST_CONSENSUS - 1;
    for (size_t i = 0; i < NEIGHBOURS; i++)
        for (size_t j = 0; j < i; j++) {
            const circle ring =
                circle_through(self->jumps[self->count - 1], neighbours[i], neighbours[j]);
            const size_t consensus = consensus_of(self, ring);
            if (consensus > most) {
                most = consensus;
                *best = ring;
            }
        }
    return most >= LEAST_CONSENSUS;
}

/* The jump on the circle for which the product of the distances to two places is greatest. */
static tw_vector farthest_on(const search *self, circle ring, tw_vector a, tw_vector b)
{
    tw_vector farthest = a;
    double greatest = 0;
    for (const tw_vector *at = self->jumps; at < self->jumps + self->total; at++) {
        const double product = tw_norm(minus(*at, a)) * tw_norm(minus(*at, b));
        if (product > greatest && lies_on(self, ring, *at)) {
            greatest = product;
            farthest = *at;
        }
    }
    return farthest;
}

/* The circle as a slit with no length, drawn again through three jumps that are well apart. */
static tw_rim slit_on(const search *self, circle rough)
{
    const tw_vector a = self->jumps[self->count - 1];
    const tw_vector b = farthest_on(self, rough, a, a);
    const circle ring = circle_through(a, b, farthest_on(self, rough, a, b));
    const tw_vector east = tw_unit(tw_cross(ring.axis, a));
    return (tw_rim){.kind = TW_RIM_SLIT,
                    .frame = {east, ring.axis, tw_cross(east, ring.axis)},
                    .latitude = asin(tw_clamp(ring.height, -1, 1))};
}

/* On the map, from `aside` radians south of a place to as far north of it. */
static tw_point step_across(const search *self, const tw_frame *place, double aside)
{
    const tw_point north =
        tw_formulas_image(self->formulas, tw_combine(1, place->up, aside, place->north));
    const tw_point south =
        tw_formulas_image(self->formulas, tw_combine(1, place->up, -aside, place->north));
    return (tw_point){north.x - south.x, north.y - south.y};
}

static bool is_torn_at(const search *self, const tw_rim *slit, double along)
{
    const tw_frame place = tw_slit_frame(slit, along);
    double lon, lat;
    tw_vector_place(place.up, &lon, &lat);
    if (self->domain->cut && fabs(tw_wrap_longitude(lon - self->domain->meridian)) > 180 - ON_EDGE)
        return false;
    const tw_point step = step_across(self, &place, self->straddle);
    if (!(hypot(step.x, step.y) > CLOSED))
        return false;
    /* Where the map is only steep, a longer step on the globe is longer on the map. */
    const tw_point longer = step_across(self, &place, 4 * self->straddle);
    return hypot(longer.x, longer.y) < 2 * hypot(step.x, step.y);
}

/* In radians: how far the north side of a narrow tear lies over its south side. */
static double overlap_at(const search *self, const tw_frame *place)
{
    const tw_point jump = step_across(self, place, STRADDLE);
    const tw_vector beside = tw_combine(1, place->up, STRADDLE, place->north);
    const tw_point from = tw_formulas_image(self->formulas, beside);
    const tw_point east =
        tw_formulas_image(self->formulas, tw_combine(1, beside, SLOPE_STEP, place->east));
    const tw_point north =
        tw_formulas_image(self->formulas, tw_combine(1, beside, SLOPE_STEP, place->north));
    const tw_point along = {east.x - from.x, east.y - from.y};
    const double gap = SLOPE_STEP * (along.x * jump.y - along.y * jump.x) /
                       (along.x * (north.y - from.y) - along.y * (north.x - from.x));
    return hypot(jump.x, jump.y) < NARROW_TEAR && fabs(gap) < NARROW_TEAR ? -gap : 0;
}

/* Each side gives up a little more than half of what they share. */
static double width_needed(const search *self, const tw_rim *slit)
{
    double deepest = 0;
    for (int i = 0; i < OVERLAP_SAMPLES; i++) {
        const tw_frame place =
            tw_slit_frame(slit, slit->size * ((2.0 * i + 1) / OVERLAP_SAMPLES - 1));
        deepest = fmax(deepest, overlap_at(self, &place));
    }
    return deepest > CLOSED ? 0.55 * deepest : 0;
}

static double find_end(const search *self, const tw_rim *slit, double torn, double whole)
{
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (torn + whole) / 2;
        if (is_torn_at(self, slit, middle))
            torn = middle;
        else
            whole = middle;
    }
    return whole;
}

static void add_arc(const search *self, tw_rim slit, double from, double to)
{
    const tw_vector axis = slit.frame.north;
    const tw_vector east = tw_slit_frame(&slit, (from + to) / 2).east;
    slit.frame = (tw_frame){east, axis, tw_cross(east, axis)};
    slit.size = (to - from) / 2 + OVERSHOOT;
    /* A line that is at infinity ends the map, which cannot come up to it as it does to a tear. */
    const tw_frame sample = tw_slit_frame(&slit, slit.size / 3);
    if (tw_formulas_diverge(self->formulas, &sample))
        return;
    if (self->tolerance > TW_EXACT_TEAR) {
        slit.size = fmin(slit.size + fmin(LOOSE_OVERSHOOT * self->straddle, MOST_OVERSHOOT), TW_PI);
        slit.width = self->straddle;
    } else {
        slit.width = width_needed(self, &slit);
    }
    tw_domain_add_rim(self->domain, slit);
}

static void add_torn_arcs(const search *self, const tw_rim *slit)
{
    const double step = 2 * TW_PI / SAMPLES;
    bool torn[SAMPLES];
    size_t whole = SAMPLES;
    for (size_t i = 0; i < SAMPLES; i++) {
        torn[i] = is_torn_at(self, slit, step * (double)i);
        whole = torn[i] ? whole : i;
    }
    if (whole == SAMPLES) {
        add_arc(self, *slit, 0, TW_PI);
        add_arc(self, *slit, TW_PI, 2 * TW_PI);
        return;
    }
    size_t length = 0;
    for (size_t i = whole + 1; i <= whole + SAMPLES; i++) {
        if (torn[i % SAMPLES]) {
            length++;
            continue;
        }
        /* One or two samples are where the circle only crosses a tear. */
        const double first = step * (double)(i - length);
        const double last = step * (double)(i - 1);
        if (length > 2)
            add_arc(self, *slit, find_end(self, slit, first, first - step),
                    find_end(self, slit, last, last + step));
        length = 0;
    }
}

/* Moves behind `count` the jump that the circle was drawn through, and all that it has dealt with.
 */
static void set_jumps_aside(search *self, circle ring)
{
    const size_t before = self->count - 1;
    self->count = 0;
    for (size_t i = 0; i < before; i++) {
        const tw_vector jump = self->jumps[i];
        if (self->tolerance > TW_EXACT_TEAR ? tw_is_in_wide_slit(self->domain, jump)
                                            : lies_on(self, ring, jump))
            continue;
        self->jumps[i] = self->jumps[self->count];
        self->jumps[self->count++] = jump;
    }
}

/* Cuts the domain if the grid's edges never meet on the map. If they meet in places, wherever they
 * do not is one more jump. */
static void look_at_edges(search *self, const tw_probe_grid *grid)
{
    const size_t before = self->count;
    bool meet = false;
    for (size_t row = 1; row < TW_PROBE_ROWS; row++) {
        const tw_point west = grid->image[row][0];
        const tw_point east = grid->image[row][TW_PROBE_COLUMNS];
        const double gap = hypot(east.x - west.x, east.y - west.y);
        meet |= gap <= CLOSED;
        if (gap > CLOSED)
            self->jumps[self->count++] =
                tw_vector_at(grid->meridian + 180, tw_probe_grid_place(grid, 0, (double)row).y);
    }
    if (!meet && self->count > before) {
        tw_domain_cut(self->domain, grid->meridian);
        self->count = before;
    }
}

static void fit_slits(search *self)
{
    for (int trial = 0; trial < MOST_TRIALS && self->count > 0 && self->total >= LEAST_CONSENSUS;
         trial++) {
        circle ring = {{0, 0, 1}, 0};
        if (propose_circle(self, &ring)) {
            const tw_rim slit = slit_on(self, ring);
            add_torn_arcs(self, &slit);
            set_jumps_aside(self, ring);
        } else {
            self->count--;
        }
        self->total = self->tolerance > TW_EXACT_TEAR ? self->total : self->count;
    }
}

/* A tear may slip out between two wide slits, where the grid has no jump. Each such place is one
 * more jump to fit. Returns whether none is left. */
static bool join_wide_slits(search *self)
{
    for (int round = 0; round < TW_MOST_RIMS && self->domain->rim_count < TW_MOST_RIMS; round++) {
        tw_vector end;
        if (!tw_find_loose_end(self->formulas, self->domain, &end))
            return true;
        const size_t rims = self->domain->rim_count;
        self->jumps[self->total++] = self->jumps[0];
        self->jumps[0] = end;
        self->count = 1;
        fit_slits(self);
        if (self->domain->rim_count == rims)
            break;
    }
    return false;
}

bool tw_find_tears(const tw_probe_grid *grid, double tolerance, tw_domain *domain)
{
    search self = {.formulas = grid->formulas,
                   .domain = domain,
                   .tolerance = tolerance,
                   .straddle = tolerance > TW_EXACT_TEAR ? LOOSE_STRADDLE * tolerance : STRADDLE,
                   .jumps =
                       CPLMalloc((MOST_JUMPS + TW_PROBE_ROWS + TW_MOST_RIMS) * sizeof *self.jumps)};
    for (size_t i = 0; grid->jump_count <= MOST_JUMPS && i < grid->jump_count; i++)
        self.jumps[self.count++] = grid->jumps[i].place;
    look_at_edges(&self, grid);
    self.total = self.count;
    fit_slits(&self);
    const bool closed = tolerance == TW_EXACT_TEAR || join_wide_slits(&self);
    CPLFree(self.jumps);
    return closed;
}
