/* The layers of a sheet: opened, styled, and their features projected. */
#ifndef TW_SHEET_LAYERS_H
#define TW_SHEET_LAYERS_H

#include "sheet/marks.h"
#include "sheet/sheet.h"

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

/* Projects every vector layer. */
bool tw_layers_load(tw_layers *layers, const tw_job *job, const tw_extent *extent, tw_error *error);

/* The bounds on the map of all the data. */
bool tw_layers_bounds(tw_layers *layers, const tw_job *job, const tw_extent *extent, tw_box *bounds,
                      tw_error *error);

/* Whether a box on the page has a mark that the user may be looking for, unlike a town or a river
 * of the background. */
bool tw_layers_have_data_in(const tw_layers *layers, const tw_viewport *view, tw_box box);

#endif
