/* Shaped text, and the room that it takes on the page. Units are points, from the top left. */
#ifndef TW_SHEET_TEXT_CAPTION_H
#define TW_SHEET_TEXT_CAPTION_H

#include "sheet/pen.h"

enum {
    TW_MOST_ROWS = 3,
    TW_RECTS_AN_ARC = 4,
    TW_MOST_TEXT_RECTS = TW_MOST_ROWS * TW_RECTS_AN_ARC
};

/* In points. All text is shaped at this size and then scaled, because Pango searches the installed
 * fonts again for each new size. */
#define TW_SHAPING_SIZE 16.0

typedef struct {
    const char *family; /* NULL for the usual one */
    double size;
    bool serif, bold, italic, capitals;
    double spacing; /* between letters, in ems; ignored in scripts that cannot be spaced */
    tw_colour colour, halo;
    double align;  /* 0 for left, 0.5 for centred, 1 for right */
    double widest; /* longer text wraps; 0 for no limit */
} tw_type;

/* Of the stroke, half of which lies under the letter. Large letters need little more than small. */
static inline double tw_halo_width(const tw_type *type)
{
    return fmin(0.22 * type->size, 0.9 + 0.07 * type->size);
}

/* Where text lies: on a straight line or a circular arc. */
typedef struct {
    tw_point middle;
    double angle;     /* radians, clockwise */
    double curvature; /* radians a point; an arch is positive */
} tw_pose;

/* A rectangle at any angle. */
typedef struct {
    tw_point middle;
    tw_point along; /* a unit vector */
    double half_length, half_height;
} tw_rect;

typedef struct {
    PangoLayout *layout; /* at TW_SHAPING_SIZE */
    char *name;       /* what a search should find: the text on one line, in its own letter case */
    char *short_form; /* what is shown, if that only stands for the name; or NULL */
    bool is_number;   /* the short form is one, which a key explains */
    tw_type type;
    bool is_separable; /* its letters may be moved apart, and so spaced or set on an arc */
    double width, height;
    tw_point middle;           /* in the layout, once that is scaled */
    tw_box rows[TW_MOST_ROWS]; /* the ink of each line, from the middle; the last has the rest */
    size_t row_count;
} tw_caption;

/* A length of the caption's layout, in Pango's units, as points on the page. */
static inline double tw_caption_points(const tw_caption *caption, double units)
{
    return units / PANGO_SCALE * caption->type.size / TW_SHAPING_SIZE;
}

/* `text` is never read as markup. */
tw_caption tw_caption_make(const tw_pen *pen, const tw_type *type, const char *text);

/* The same, broken at spaces into `rows` lines of about one length. Returns false, and makes
 * nothing, if the text has too few words. */
bool tw_caption_make_rows(tw_caption *caption, const tw_pen *pen, const tw_type *type,
                          const char *text, size_t rows);
void tw_caption_free(tw_caption *caption);

/* Makes the text a short form of `name`. */
void tw_caption_stand_for(tw_caption *caption, const char *name);

/* The point of the page that is `along` the pose from its middle, and `down` from it. */
tw_point tw_pose_point(const tw_pose *pose, double along, double down);

/* The same line or arc, run in the direction in which text reads upright. Nearly vertical text
 * reads upwards. */
tw_pose tw_pose_upright(tw_pose pose);

/* Rectangles that cover the ink. Returns how many. */
size_t tw_caption_rects(const tw_caption *caption, const tw_pose *pose,
                        tw_rect rects[TW_MOST_TEXT_RECTS]);

static inline tw_point tw_rect_point(const tw_rect *rect, double along, double down)
{
    return (tw_point){rect->middle.x + along * rect->along.x - down * rect->along.y,
                      rect->middle.y + along * rect->along.y + down * rect->along.x};
}

/* The inverse of that. */
static inline tw_point tw_rect_coordinates(const tw_rect *rect, tw_point at)
{
    const double x = at.x - rect->middle.x, y = at.y - rect->middle.y;
    return (tw_point){x * rect->along.x + y * rect->along.y, y * rect->along.x - x * rect->along.y};
}

static inline tw_rect tw_rect_grown(tw_rect rect, double length, double height)
{
    return (tw_rect){rect.middle, rect.along, rect.half_length + length, rect.half_height + height};
}

static inline tw_rect tw_rect_of_box(tw_box box)
{
    return (tw_rect){
        tw_box_middle(box), {1, 0}, (box.max_x - box.min_x) / 2, (box.max_y - box.min_y) / 2};
}

#endif
