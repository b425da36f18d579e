#include "view/raster/same_plane.h"

/* Pixels. A position this near a pixel's edge is on it: degrees stored as doubles err by less. */
static const double ON_EDGE = 1e-6;

static tw_point apply(const double affine[6], double x, double y)
{
    return (tw_point){affine[0] + affine[1] * x + affine[2] * y,
                      affine[3] + affine[4] * x + affine[5] * y};
}

static bool is_north_up(const tw_raster_mapping *mapping)
{
    const double *affine = mapping->to_plane;
    return affine[1] > 0 && affine[5] < 0 && affine[2] == 0 && affine[4] == 0;
}

tw_box tw_plane_footprint(const tw_input *input)
{
    const tw_raster_mapping *mapping = &input->mapping;
    tw_box bounds = TW_EMPTY_BOX;
    for (int bottom = 0; bottom < 2; bottom++)
        for (int right = 0; right < 2; right++) {
            const tw_point corner =
                apply(mapping->to_plane, right * mapping->width, bottom * mapping->height);
            tw_box_add(&bounds, corner.x, corner.y);
        }
    return bounds;
}

/* The size that keeps the number of pixels along the raster's diagonal. */
static double diagonal_resolution(const tw_raster_mapping *mapping)
{
    const double *affine = mapping->to_plane;
    if (is_north_up(mapping) && affine[1] == -affine[5])
        return affine[1];
    const tw_point end = apply(affine, mapping->width, mapping->height);
    return hypot(end.x - affine[0], end.y - affine[3]) / hypot(mapping->width, mapping->height);
}

/* Keeps the top left corner. */
static tw_box round_to_pixels(tw_box box, double size)
{
    box.max_x = box.min_x + size * fmax(1, floor((box.max_x - box.min_x) / size + 0.5));
    box.min_y = box.max_y - size * fmax(1, floor((box.max_y - box.min_y) / size + 0.5));
    return box;
}

void tw_plane_suggest(const tw_input *inputs, size_t count, tw_box *box, double *resolution)
{
    *box = TW_EMPTY_BOX;
    *resolution = INFINITY;
    for (const tw_input *input = inputs; input < inputs + count; input++) {
        const double size = diagonal_resolution(&input->mapping);
        *box = tw_box_union(*box, round_to_pixels(tw_plane_footprint(input), size));
        *resolution = fmin(*resolution, size);
    }
}

double tw_plane_resolution_within(const tw_input *inputs, size_t count, tw_box box)
{
    double finest = INFINITY;
    for (const tw_input *input = inputs; input < inputs + count; input++) {
        const double *to_pixels = input->mapping.to_pixels;
        const double across = 1 / hypot(to_pixels[1], to_pixels[4]);
        const double down = 1 / hypot(to_pixels[2], to_pixels[5]);
        if (tw_boxes_meet(box, tw_plane_footprint(input)))
            finest = fmin(finest, (across + down) / 2);
    }
    return finest;
}

/* Moves the ends of a span to whole numbers, and keeps it at least 1 long. */
static void snap_span(double *low, double *high, bool outwards)
{
    const double middle = floor((*low + *high) / 2);
    *low = outwards ? floor(*low + ON_EDGE) : ceil(*low - ON_EDGE);
    *high = outwards ? ceil(*high - ON_EDGE) : floor(*high + ON_EDGE);
    if (*high <= *low) {
        *low = middle;
        *high = middle + 1;
    }
}

tw_box tw_plane_snap(const tw_input *input, tw_box box, bool outwards)
{
    const tw_raster_mapping *mapping = &input->mapping;
    if (!is_north_up(mapping))
        return box;
    tw_point first = apply(mapping->to_pixels, box.min_x, box.max_y);
    tw_point last = apply(mapping->to_pixels, box.max_x, box.min_y);
    snap_span(&first.x, &last.x, outwards);
    snap_span(&first.y, &last.y, outwards);
    first = apply(mapping->to_plane, first.x, first.y);
    last = apply(mapping->to_plane, last.x, last.y);
    return (tw_box){first.x, last.y, last.x, first.y};
}

static tw_point source_position(const tw_input *input, const tw_grid *grid, double x, double y)
{
    const tw_point place = tw_grid_place(grid, x, y);
    return apply(input->mapping.to_pixels, place.x, place.y);
}

bool tw_plane_is_aligned(const tw_input *input, const tw_grid *grid)
{
    const tw_point first = source_position(input, grid, 0, 0);
    const tw_point last = source_position(input, grid, grid->width, grid->height);
    return is_north_up(&input->mapping) && fabs(first.x - rint(first.x)) < ON_EDGE &&
           fabs(first.y - rint(first.y)) < ON_EDGE &&
           fabs(last.x - first.x - grid->width) < ON_EDGE &&
           fabs(last.y - first.y - grid->height) < ON_EDGE;
}

bool tw_plane_covers(const tw_input *input, const tw_grid *grid)
{
    tw_box centres = TW_EMPTY_BOX;
    for (int bottom = 0; bottom < 2; bottom++)
        for (int right = 0; right < 2; right++) {
            const tw_point corner = source_position(input, grid, 0.5 + right * (grid->width - 1),
                                                    0.5 + bottom * (grid->height - 1));
            tw_box_add(&centres, corner.x, corner.y);
        }
    return tw_box_covers((tw_box){0, 0, input->mapping.width, input->mapping.height},
                         tw_box_grown(centres, ON_EDGE, ON_EDGE));
}
