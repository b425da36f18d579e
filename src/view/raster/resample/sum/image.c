#include "view/raster/resample/sum/image.h"

enum {
    SIDE = 5,              /* of the square of TW_FIT_PROBES */
    BISECTIONS = 20,       /* place a break to a millionth of a rectangle */
    BULGE_BISECTIONS = 14, /* and the rim beside a chord likewise */
};

/* Source pixels. A fit's probes keep this far inside, as a cell's edge often lies on a seam. */
static const double INSET = 1e-4;

/* A rim cannot hide much between the probes of a rectangle as small as these shares of the raster
 * and of its distance from the domain's centre. */
static const double SMALL_IN_RASTER = 1.0 / 512;
static const double SMALL_IN_DOMAIN = 1.0 / 64;

/* A line whose middle is within this share of its length from halfway has no jump in it. */
static const double STEADY = 0.15;

/* Map pixels. A narrower tear does not show. */
static const double NARROWEST_TEAR = 1e-3;

/* A share of a chord's length. A rim that bulges less is a parabola, to a ten-millionth of the area
 * that it encloses. */
static const double MOST_BULGE = 0.01;

/* A share of a rectangle's side. Nothing worth counting lies beside a shorter chord. */
static const double SHORTEST_CHORD = 1e-2;

static double distance(tw_point a, tw_point b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static tw_point halfway(tw_point a, tw_point b)
{
    return (tw_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

static bool is_on_map(tw_point image)
{
    return !isnan(image.x);
}

/* Returns how many are on the map. */
static int map_points(const tw_imager *imager, int count, const tw_point *points, tw_point *images)
{
    double x[TW_FIT_PROBES], y[TW_FIT_PROBES];
    for (int i = 0; i < count; i++) {
        x[i] = points[i].x;
        y[i] = points[i].y;
    }
    imager->map(imager->context, (size_t)count, x, y);
    int on_map = 0;
    for (int i = 0; i < count; i++) {
        const bool found = isfinite(x[i] + y[i]);
        images[i] = found ? (tw_point){x[i], y[i]} : (tw_point){NAN, NAN};
        on_map += found;
    }
    return on_map;
}

static int map_square(const tw_imager *imager, tw_box box, tw_point *images)
{
    tw_point points[TW_FIT_PROBES];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            points[row * SIDE + column] =
                (tw_point){box.min_x + (box.max_x - box.min_x) * column / (SIDE - 1),
                           box.min_y + (box.max_y - box.min_y) * row / (SIDE - 1)};
    return map_points(imager, TW_FIT_PROBES, points, images);
}

bool tw_image_is_clear_of_rims(const tw_imager *imager, tw_box box, bool on_map)
{
    const tw_box raster = tw_box_grown(imager->raster, -INSET, -INSET);
    const double size = fmax(box.max_x - box.min_x, box.max_y - box.min_y);
    const double across = box.min_x - imager->centre.x;
    const double from_centre =
        hypot(imager->period > 0 ? remainder(across, imager->period) : across,
              box.min_y - imager->centre.y);
    if (size <= SMALL_IN_RASTER * fmax(raster.max_x, raster.max_y) &&
        (on_map || !(size > SMALL_IN_DOMAIN * from_centre)))
        return true;
    /* The whole domain may be smaller than the space between two probes. */
    if (!on_map && from_centre < 3 * size)
        return false;
    tw_box around = tw_box_grown(box, size / 4, size / 4);
    if (on_map)
        around = (tw_box){fmax(around.min_x, raster.min_x), fmax(around.min_y, raster.min_y),
                          fmin(around.max_x, raster.max_x), fmin(around.max_y, raster.max_y)};
    tw_point images[TW_FIT_PROBES];
    return map_square(imager, around, images) == (on_map ? TW_FIT_PROBES : 0);
}

void tw_image_interpolate(const tw_image_fit *fit, double x, double y, double step, size_t count,
                          tw_point *images)
{
    const tw_box box = fit->probed;
    const double down = 2 * (y - box.min_y) / (box.max_y - box.min_y) - 1;
    const tw_parabola row_x = tw_biquadratic_row(&fit->x, down);
    const tw_parabola row_y = tw_biquadratic_row(&fit->y, down);
    const double scale = 2 / (box.max_x - box.min_x);
    for (size_t i = 0; i < count; i++) {
        const double across = (x - box.min_x + (double)i * step) * scale - 1;
        images[i] = (tw_point){tw_parabola_at(row_x, across), tw_parabola_at(row_y, across)};
    }
}

tw_image_fit tw_image_fit_to(const tw_imager *imager, tw_box box)
{
    tw_image_fit fit = {.probed = tw_box_grown(box, -INSET, -INSET), .bounds = TW_EMPTY_BOX};
    tw_point images[SIDE * SIDE];
    fit.on_map = map_square(imager, fit.probed, images);
    for (int i = 0; i < TW_FIT_PROBES; i++)
        tw_box_add(&fit.bounds, images[i].x, images[i].y);
    if (fit.on_map < TW_FIT_PROBES) {
        fit.error = INFINITY;
        return fit;
    }
    for (size_t i = 0; i < 3; i++) {
        const tw_point *row = images + 2 * i * SIDE;
        const tw_point top = images[2 * i];
        const tw_point middle = images[2 * (i + SIDE)];
        const tw_point bottom = images[2 * (i + SIDE + SIDE)];
        fit.x.columns[i] = tw_parabola_through(top.x, middle.x, bottom.x);
        fit.y.columns[i] = tw_parabola_through(top.y, middle.y, bottom.y);
        fit.bend.x = fmax(fit.bend.x, distance(halfway(row[0], row[4]), row[2]));
        fit.bend.y = fmax(fit.bend.y, distance(halfway(top, bottom), middle));
    }
    const tw_point step = {(fit.probed.max_x - fit.probed.min_x) / (SIDE - 1),
                           (fit.probed.max_y - fit.probed.min_y) / (SIDE - 1)};
    for (int row = 0; row < SIDE; row++) {
        tw_point fitted[SIDE];
        tw_image_interpolate(&fit, fit.probed.min_x, fit.probed.min_y + row * step.y, step.x, SIDE,
                             fitted);
        for (int column = 0; column < SIDE; column++)
            fit.error = fmax(fit.error, distance(fitted[column], images[row * SIDE + column]));
    }
    return fit;
}

/* Of three lines, each through three of the images. */
static double bend_of(const tw_point *images, const int lines[3][3])
{
    double bend = 0;
    for (int i = 0; i < 3; i++) {
        const tw_point middle = halfway(images[lines[i][0]], images[lines[i][2]]);
        bend = fmax(bend, distance(middle, images[lines[i][1]]));
    }
    return bend;
}

void tw_image_probe_edge(const tw_imager *imager, tw_box box, tw_image_edge *edge)
{
    static const int columns[] = {0, 1, 2, 2, 2, 1, 0, 0, 1};
    static const int rows[] = {0, 0, 0, 1, 2, 2, 2, 1, 1};
    static const int across[3][3] = {{0, 1, 2}, {7, 8, 3}, {6, 5, 4}};
    static const int down[3][3] = {{0, 7, 6}, {1, 8, 5}, {2, 3, 4}};
    for (int i = 0; i <= TW_EDGE_PROBES; i++)
        edge->probes[i] = (tw_point){box.min_x + (box.max_x - box.min_x) * columns[i] / 2,
                                     box.min_y + (box.max_y - box.min_y) * rows[i] / 2};
    edge->on_map = map_points(imager, TW_EDGE_PROBES + 1, edge->probes, edge->images);
    edge->bend = (tw_point){bend_of(edge->images, across), bend_of(edge->images, down)};
}

typedef struct {
    tw_point source, image;
} mapped_point;

/* Whether the line from `a` to `b` meets a rim or a tear. If so, they close in on it. */
static bool find_break(const tw_imager *imager, mapped_point *a, mapped_point *b)
{
    if (!is_on_map(a->image) && !is_on_map(b->image))
        return false;
    for (int i = 0; i < BISECTIONS; i++) {
        const double gap = distance(a->image, b->image);
        if (gap < NARROWEST_TEAR)
            return false;
        mapped_point middle = {.source = halfway(a->source, b->source)};
        map_points(imager, 1, &middle.source, &middle.image);
        if (distance(middle.image, halfway(a->image, b->image)) < STEADY * gap)
            return false;
        const bool goes_with_a =
            isnan(gap) ? is_on_map(middle.image) == is_on_map(a->image)
                       : distance(middle.image, a->image) < distance(middle.image, b->image);
        if (goes_with_a)
            *a = middle;
        else
            *b = middle;
    }
    return true;
}

static void extend_piece(tw_image_edge *edge, mapped_point point)
{
    if (!is_on_map(point.image))
        return;
    tw_facet *piece = &edge->pieces[edge->piece_count - 1];
    tw_facet *image = &edge->piece_images[edge->piece_count - 1];
    piece->corners[piece->count++] = point.source;
    image->corners[image->count++] = point.image;
}

static void begin_piece(tw_image_edge *edge)
{
    edge->pieces[edge->piece_count].count = 0;
    edge->piece_images[edge->piece_count++].count = 0;
}

void tw_image_trace_edge(const tw_imager *imager, tw_image_edge *edge)
{
    /* Side `i` runs from probe `i` to the next, and may break between these two points. */
    mapped_point before[TW_EDGE_PROBES], after[TW_EDGE_PROBES];
    bool broken[TW_EDGE_PROBES];
    int start = 0;
    edge->breaks = edge->piece_count = 0;
    for (int i = 0; i < TW_EDGE_PROBES; i++) {
        const int next = (i + 1) % TW_EDGE_PROBES;
        before[i] = (mapped_point){edge->probes[i], edge->images[i]};
        after[i] = (mapped_point){edge->probes[next], edge->images[next]};
        broken[i] = find_break(imager, &before[i], &after[i]);
        edge->breaks += broken[i];
        start = broken[i] ? next : start;
    }
    for (int step = 0; step < TW_EDGE_PROBES; step++) {
        const int i = (start + step) % TW_EDGE_PROBES;
        const int last = (i + TW_EDGE_PROBES - 1) % TW_EDGE_PROBES;
        if (!is_on_map(edge->images[i]))
            continue;
        if (broken[last] || edge->piece_count == 0)
            begin_piece(edge);
        if (broken[last])
            extend_piece(edge, after[last]);
        extend_piece(edge, (mapped_point){edge->probes[i], edge->images[i]});
        if (broken[i])
            extend_piece(edge, before[i]);
    }
}

double tw_image_bulge(const tw_imager *imager, const tw_image_edge *edge, int piece)
{
    const tw_facet *polygon = &edge->pieces[piece];
    const tw_point from = polygon->corners[0];
    const tw_point to = polygon->corners[polygon->count - 1];
    const double length = distance(from, to);
    if (length < SHORTEST_CHORD * distance(edge->probes[0], edge->probes[2]))
        return 0;
    /* Edges are traced clockwise, with y down, so this points out of the piece. */
    const tw_point out = {from.y - to.y, to.x - from.x};
    const tw_point middle = halfway(from, to);
    double inner = -MOST_BULGE, outer = MOST_BULGE;
    for (int i = 0; i < BULGE_BISECTIONS; i++) {
        const double between = (inner + outer) / 2;
        tw_point probe = {middle.x + between * out.x, middle.y + between * out.y};
        if (map_points(imager, 1, &probe, &probe) == 1)
            inner = between;
        else
            outer = between;
    }
    /* Archimedes: a parabolic segment is two thirds of the rectangle round it. */
    return inner == -MOST_BULGE || outer == MOST_BULGE ? NAN
                                                       : (inner + outer) / 3 * length * length;
}
