/* The layers of a sheet: opened, styled, and their features projected. */
#ifndef TW_SHEET_LAYERS_H
#define TW_SHEET_LAYERS_H

#include "sheet/sheet.h"
#include "sheet/style.h"
#include "view/extent.h"

/* What one feature has of one dimension, on the map. */
typedef struct {
    tw_dimension dimension;
    tw_paths paths;
    tw_paths border; /* a polygon's own edges, without those that clipping made */
    tw_box bounds;
    char *label, *category; /* may be NULL */
    double value;           /* of the colour_by field; NaN if it has none */
    double rank;            /* the least is labelled first */
    tw_colour colour;       /* from the legend; the alpha is NaN if there is none */
} tw_mark;

typedef struct {
    const tw_source *source;
    OGRLayerH features; /* NULL for a raster */
    const char *where;
    tw_style style;
    bool labels_by_default, over_raster;
    int label_field, rank_field, colour_field; /* -1 for none */
    tw_mark *marks;
    size_t mark_count;
} tw_layer;

/* Start from {0}. */
typedef struct {
    tw_sources sources;
    tw_layer *items;
    size_t count;
} tw_layers;

/* Checks every field name and filter. Close the layers also after a failure. */
bool tw_layers_open(tw_layers *layers, const tw_job *job, const tw_sheet_options *options,
                    tw_error *error);
void tw_layers_close(tw_layers *layers);

/* Projects the features within the extent, to its tolerance, in place of any marks there were. */
bool tw_layer_load(tw_layer *layer, const tw_job *job, const tw_extent *extent, tw_error *error);
void tw_layer_unload(tw_layer *layer);

/* The bounds on the map of all the data. */
bool tw_layers_bounds(tw_layers *layers, const tw_job *job, const tw_extent *extent, tw_box *bounds,
                      tw_error *error);

#endif
