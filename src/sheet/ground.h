/* What lies under each point of a map, as coarse grids: land or water, whose land, and what is
 * drawn there. It answers in constant time the many questions that placing names asks. */
#ifndef TW_SHEET_GROUND_H
#define TW_SHEET_GROUND_H

#include "sheet/layers.h"
#include "sheet/text/caption.h"

typedef enum {
    TW_OFF_MAP,
    TW_ON_WATER, /* or on anything, if no layer says where the land is */
    TW_ON_LAND
} tw_terrain;

typedef struct {
    cairo_surface_t *surface;
    const unsigned char *bytes;
    size_t stride;
} tw_ground_grid;

typedef struct {
    tw_viewport view;
    double cell; /* points */
    int columns, rows;
    bool knows_land;
    tw_ground_grid terrain, subject, clutter, owners;
    const tw_layer *owners_layer;
} tw_ground;

/* `outline` is that of the map. Close the ground also after a failure. */
bool tw_ground_open(tw_ground *ground, const tw_viewport *view, double unit,
                    const tw_layers *layers, const tw_paths *outline, tw_error *error);
void tw_ground_close(tw_ground *ground);

/* Makes the owners the polygons of this layer. */
void tw_ground_choose_owners(tw_ground *ground, const tw_layer *layer);

/* Leaves only that part of the subject which is inside `box`, polygons on the map. */
void tw_ground_narrow_subject(const tw_ground *ground, const tw_paths *box);

/* Takes a disc off the map, because something covers it. */
void tw_ground_hide(const tw_ground *ground, tw_point middle, double radius);

/* NULL if the cell has none, or is outside the grid. */
const tw_mark *tw_ground_owner(const tw_ground *ground, int column, int row);

typedef struct {
    tw_terrain terrain;
    const tw_mark *owner; /* or NULL */
    bool in_subject;
    double clutter; /* 0 where nothing is drawn, 1 on a capital's symbol */
} tw_ground_cell;

tw_ground_cell tw_ground_at(const tw_ground *ground, tw_point at);

/* Shares of an area, from 0 to 1. The first four add up to 1. */
typedef struct {
    double off_map;
    double own;     /* of the mark asked about; a sea owns only its water */
    double water;   /* other water */
    double foreign; /* other land */
    double owned;   /* the part of `foreign` that is another mark's */
    double subject;
    double clutter; /* the mean */
} tw_cover;

/* `mark` may be NULL. */
tw_cover tw_ground_cover(const tw_ground *ground, const tw_rect *rects, size_t count,
                         const tw_mark *mark);

/* The same, more roughly, for the rectangles grown by a margin along and across them. */
tw_cover tw_ground_cover_round(const tw_ground *ground, const tw_rect *rects, size_t count,
                               const tw_mark *mark, tw_point margin);

#endif
