/* The cell is divided until each part is straight on the map, or is cut by one straight line. */
#include "view/raster/resample/sum/cell.h"

enum {
    DEEPEST = 10,
    DEEPEST_FOR_PRECISION = 4,
    MOST_PARTS = 100 * 1000 /* of one cell; only noise could need more */
};

/* Map pixels. A part may bend this much; its polygon then strays by a quarter of that. */
static const double STRAIGHT = 0.02;

/* Map pixels. Round an antipode, parts are long, thin and very many. One with less area than a
 * pixel may bend this much. */
static const double NEARLY_STRAIGHT = 0.25;

/* Map pixels. The bend of a broken part cannot be measured, so it may only be this wide. */
static const double WIDEST_BROKEN = 12;

/* A share of a part. A piece this small is only the error in placing a break. */
static const double SLIVER = 1e-6;

/* Square map pixels. Every piece counts as this much larger, so that none has no area. */
static const double LEAST_AREA = 1e-20;

typedef struct {
    const tw_imager *imager, *globe;
    const tw_overlap *overlap;
    tw_cell_image *image; /* NULL if only `source_area` is wanted */
    double precision;
    double source_area; /* of what is on the map */
    bool meets_rim;     /* some of it is on the globe but off the map */
    int parts;
    tw_error *error;
} division;

static bool keep_piece(const division *self, tw_facet piece)
{
    tw_cell_image *image = self->image;
    if (!image)
        return true;
    for (int i = 0; i < piece.count; i++)
        piece.corners[i] = (tw_point){tw_snap_to_pixels(piece.corners[i].x),
                                      tw_snap_to_pixels(piece.corners[i].y)};
    image->area += tw_facet_area(&piece) + LEAST_AREA;
    if (!tw_overlap_meets(self->overlap, tw_facet_bounds(&piece)))
        return true;
    if (!tw_buffer_reserve(&image->storage, (image->count + 1) * sizeof piece, self->error))
        return false;
    image->pieces = image->storage.bytes;
    image->pieces[image->count++] = piece;
    return true;
}

static bool keep_pieces(division *self, const tw_image_edge *edge, double whole_area)
{
    for (int i = 0; i < edge->piece_count; i++) {
        const double area = tw_facet_area(&edge->pieces[i]);
        /* A rim or a tear along the very edge leaves a line, with no part of the count. */
        if (area < SLIVER * whole_area)
            continue;
        self->source_area += area;
        if (!keep_piece(self, edge->piece_images[i]))
            return false;
    }
    return true;
}

static void look_for_rim(division *self, const tw_image_edge *edge)
{
    for (int i = 0; self->image && !self->meets_rim && i <= TW_EDGE_PROBES; i++) {
        tw_point probe = edge->probes[i];
        if (!isnan(edge->images[i].x))
            continue;
        self->globe->map(self->globe->context, 1, &probe.x, &probe.y);
        self->meets_rim = !isnan(probe.x);
    }
}

static bool is_cleanly_broken(const tw_image_edge *edge)
{
    if (edge->breaks != 2)
        return false;
    for (int i = 0; i < edge->piece_count; i++) {
        const tw_box bounds = tw_facet_bounds(&edge->piece_images[i]);
        if (fmax(bounds.max_x - bounds.min_x, bounds.max_y - bounds.min_y) > WIDEST_BROKEN)
            return false;
    }
    return true;
}

/* Tracing an edge is costly, so this is asked first. One tear breaks at most two of its sides. */
static bool is_surely_too_wide(const tw_image_edge *edge)
{
    int long_sides = 0;
    for (int i = 0; i < TW_EDGE_PROBES; i++) {
        const tw_point from = edge->images[i], to = edge->images[(i + 1) % TW_EDGE_PROBES];
        long_sides += fabs(to.x - from.x) > WIDEST_BROKEN || fabs(to.y - from.y) > WIDEST_BROKEN;
    }
    return long_sides > (edge->on_map > TW_EDGE_PROBES ? 2 : 0);
}

static tw_facet ring_of(const tw_image_edge *edge)
{
    tw_facet ring = {.count = TW_EDGE_PROBES};
    for (int i = 0; i < TW_EDGE_PROBES; i++)
        ring.corners[i] = edge->images[i];
    return ring;
}

static bool is_straight(const tw_image_edge *edge, const tw_facet *ring)
{
    return edge->on_map == TW_EDGE_PROBES + 1 &&
           fmax(edge->bend.x, edge->bend.y) <=
               (tw_facet_area(ring) < 1 ? NEARLY_STRAIGHT : STRAIGHT);
}

/* The smallest parts that are still not understood hold a pole, an antipode or a corner of a rim.
 * Their edges may enclose anything, so they count as points. */
static bool keep_as_point(division *self, const tw_image_edge *edge, double area)
{
    self->source_area += area * edge->on_map / (TW_EDGE_PROBES + 1);
    for (int i = TW_EDGE_PROBES; i >= 0; i--)
        if (!isnan(edge->images[i].x))
            return keep_piece(self, (tw_facet){1, {edge->images[i]}});
    return true;
}

static bool divide(division *self, tw_box box, int depth);

/* A part that bends only one way is halved. Along a pole, quarters would double at every step. */
static bool divide_further(division *self, tw_box box, const tw_image_edge *edge, int depth)
{
    const bool is_whole = edge->on_map > TW_EDGE_PROBES;
    const bool bent_across = edge->bend.x > STRAIGHT;
    const bool bent_down = edge->bend.y > STRAIGHT;
    const int columns = is_whole && bent_down && !bent_across ? 1 : 2;
    const int rows = is_whole && bent_across && !bent_down ? 1 : 2;
    const tw_point size = {(box.max_x - box.min_x) / columns, (box.max_y - box.min_y) / rows};
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            const tw_point corner = {box.min_x + column * size.x, box.min_y + row * size.y};
            if (!divide(self, (tw_box){corner.x, corner.y, corner.x + size.x, corner.y + size.y},
                        depth + 1))
                return false;
        }
    return true;
}

static bool divide(division *self, tw_box box, int depth)
{
    const double area = (box.max_x - box.min_x) * (box.max_y - box.min_y);
    const bool is_last = depth == DEEPEST || ++self->parts > MOST_PARTS;
    tw_image_edge edge;
    tw_image_probe_edge(self->imager, box, &edge);
    look_for_rim(self, &edge);
    const tw_facet ring = ring_of(&edge);
    if (edge.on_map == 0) {
        if (tw_image_is_clear_of_rims(self->imager, box, false))
            return true;
    } else if (is_straight(&edge, &ring)) {
        const bool is_precise =
            depth >= DEEPEST_FOR_PRECISION || fmax(edge.bend.x, edge.bend.y) / 4 <= self->precision;
        if (is_last || (is_precise && tw_image_is_clear_of_rims(self->imager, box, true))) {
            self->source_area += area;
            return keep_piece(self, ring);
        }
    } else if (is_last || !is_surely_too_wide(&edge)) {
        tw_image_trace_edge(self->imager, &edge);
        if (is_last && edge.breaks == 2)
            return keep_pieces(self, &edge, area);
        if (is_cleanly_broken(&edge)) {
            /* Nothing is lost at a tear, so only a rim needs to be followed closely. */
            const double bulge = edge.piece_count == 1 ? tw_image_bulge(self->imager, &edge, 0) : 0;
            if (!isnan(bulge)) {
                self->source_area += bulge;
                return keep_pieces(self, &edge, area);
            }
        }
    }
    if (is_last)
        return keep_as_point(self, &edge, area);
    return divide_further(self, box, &edge, depth);
}

bool tw_cell_image_find(tw_cell_image *image, const tw_imager *imager, const tw_imager *globe,
                        const tw_overlap *overlap, tw_box cell, double precision, tw_error *error)
{
    *image = (tw_cell_image){.storage = image->storage, .inside = 1};
    division on_map = {imager, globe, overlap, image, precision, .error = error};
    if (!divide(&on_map, cell, 0))
        return false;
    if (!on_map.meets_rim || image->count == 0)
        return true;
    division on_globe = {.imager = globe, .precision = INFINITY};
    divide(&on_globe, cell, 0);
    image->inside = fmax(0, fmin(1, on_map.source_area / on_globe.source_area));
    return true;
}

double tw_cell_image_share(const tw_cell_image *image, size_t piece)
{
    return image->inside * (tw_facet_area(&image->pieces[piece]) + LEAST_AREA) / image->area;
}
