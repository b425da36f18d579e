#include "sheet/labels.h"

#include <string.h>

#include "base/sphere.h"

/* How far above or below its marker a label at the side sits. */
static const double RISE = 0.3;

typedef struct {
    size_t left, top, right, bottom;
} cells;

void tw_labeller_open(tw_labeller *labeller, tw_pen *pen, tw_point page_size, double cell)
{
    *labeller = (tw_labeller){.pen = pen,
                              .bounds = {0, 0, page_size.x, page_size.y},
                              .cell = cell,
                              .columns = (size_t)(page_size.x / cell) + 1,
                              .rows = (size_t)(page_size.y / cell) + 1};
    labeller->taken = CPLCalloc(labeller->columns, labeller->rows);
}

void tw_labeller_close(tw_labeller *labeller)
{
    CPLFree(labeller->taken);
}

static cells cells_under(const tw_labeller *labeller, tw_box box)
{
    const double columns = (double)labeller->columns, rows = (double)labeller->rows,
                 cell = labeller->cell;
    return (cells){(size_t)tw_clamp(box.min_x / cell, 0, columns),
                   (size_t)tw_clamp(box.min_y / cell, 0, rows),
                   (size_t)tw_clamp(box.max_x / cell + 1, 0, columns),
                   (size_t)tw_clamp(box.max_y / cell + 1, 0, rows)};
}

void tw_labeller_reserve(tw_labeller *labeller, tw_box box)
{
    const cells under = cells_under(labeller, box);
    for (size_t row = under.top; row < under.bottom; row++)
        memset(labeller->taken + row * labeller->columns + under.left, 1, under.right - under.left);
}

bool tw_labeller_is_free(const tw_labeller *labeller, tw_box box)
{
    const cells under = cells_under(labeller, box);
    for (size_t row = under.top; row < under.bottom; row++)
        if (memchr(labeller->taken + row * labeller->columns + under.left, 1,
                   under.right - under.left))
            return false;
    return true;
}

bool tw_label_at(tw_labeller *labeller, const tw_caption *caption, tw_point at, double angle)
{
    const double cosine = fabs(cos(angle)), sine = fabs(sin(angle));
    const tw_box box = tw_box_grown((tw_box){at.x, at.y, at.x, at.y},
                                    (cosine * caption->width + sine * caption->height) / 2,
                                    (sine * caption->width + cosine * caption->height) / 2);
    if (!tw_box_covers(labeller->bounds, box) || !tw_labeller_is_free(labeller, box))
        return false;
    tw_labeller_reserve(labeller, tw_box_grown(box, labeller->padding, labeller->padding / 3));
    tw_caption_draw(labeller->pen, caption, at, angle);
    return true;
}

bool tw_label_beside(tw_labeller *labeller, const tw_caption *caption, tw_point marker,
                     double radius)
{
    /* In the order that cartographers prefer. */
    static const tw_point sides[] = {{1, -RISE}, {1, RISE}, {-1, -RISE}, {-1, RISE}, {0, -1},
                                     {0, 1},     {1, -1},   {1, 1},      {-1, -1},   {-1, 1}};
    const double gap = radius + 2 * labeller->cell;
    for (const tw_point *side = sides; side < sides + TW_COUNT(sides); side++) {
        const tw_point at = {marker.x + side->x * (gap + caption->width / 2),
                             marker.y + side->y * (gap + caption->height / 2)};
        if (tw_label_at(labeller, caption, at, 0))
            return true;
    }
    return false;
}

bool tw_label_within(tw_labeller *labeller, const tw_caption *caption, tw_point heart,
                     double radius)
{
    static const tw_point ways[] = {{0, -1},      {0, 1},      {-1, 0},     {1, 0},
                                    {-0.7, -0.7}, {0.7, -0.7}, {-0.7, 0.7}, {0.7, 0.7}};
    if (tw_label_at(labeller, caption, heart, 0))
        return true;
    for (int ring = 1; ring <= 4; ring++)
        for (const tw_point *way = ways; way < ways + TW_COUNT(ways); way++)
            if (tw_label_at(labeller, caption,
                            (tw_point){heart.x + way->x * radius * ring / 4,
                                       heart.y + way->y * radius * ring / 4},
                            0))
                return true;
    return false;
}

static double length_of(const tw_vertex *vertices, size_t count)
{
    double length = 0;
    for (size_t i = 1; i < count; i++)
        length += hypot(vertices[i].x - vertices[i - 1].x, vertices[i].y - vertices[i - 1].y);
    return length;
}

static tw_point walk_along(const tw_view *view, const tw_vertex *vertices, size_t count,
                           double distance)
{
    size_t i = 1;
    for (; i + 1 < count && distance > length_of(vertices + i - 1, 2); i++)
        distance -= length_of(vertices + i - 1, 2);
    const tw_vertex at =
        tw_vertex_between(vertices[i - 1], vertices[i], distance / length_of(vertices + i - 1, 2));
    return tw_view_place(view, at.x, at.y);
}

bool tw_label_along(tw_labeller *labeller, const tw_caption *caption, const tw_view *view,
                    const tw_paths *paths, size_t index, double share)
{
    const tw_vertex *vertices = tw_path_vertices(paths, index);
    const size_t count = paths->paths[index].count;
    const double span = caption->width / view->zoom, room = length_of(vertices, count) - span;
    for (int attempt = 0; room > 0 && attempt < 24; attempt++) {
        const int steps = attempt % 2 ? (attempt + 1) / 2 : -attempt / 2;
        const double start = room * fmod(1 + share + steps / 24.0, 1);
        const tw_point from = walk_along(view, vertices, count, start),
                       to = walk_along(view, vertices, count, start + span);
        const bool straight = hypot(to.x - from.x, to.y - from.y) > 0.7 * caption->width;
        if (straight &&
            tw_label_at(labeller, caption, (tw_point){(from.x + to.x) / 2, (from.y + to.y) / 2},
                        atan((to.y - from.y) / (to.x - from.x))))
            return true;
    }
    return false;
}
