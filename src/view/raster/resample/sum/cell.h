/* The image of one source cell that a rim cuts, a tear parts, or the map bends sharply. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_CELL_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_CELL_H

#include "view/raster/resample/planes.h"
#include "view/raster/resample/sum/image.h"

/* Start from {0}, and free `storage`. */
typedef struct {
    tw_buffer storage;
    tw_facet *pieces; /* only those that meet the tile */
    size_t count;
    double area;   /* of all the pieces, in map pixels */
    double inside; /* the share of the cell's count that is in the domain */
} tw_cell_image;

/* `globe` leaves alone the points that are on the globe, and makes others NaN. A cell that runs
 * past a pole, or past the edge of its own map, has all its count in the rest. `precision`, in
 * map pixels, may ask for curves to be followed more closely than usual. */
bool tw_cell_image_find(tw_cell_image *image, const tw_imager *imager, const tw_imager *globe,
                        const tw_overlap *overlap, tw_box cell, double precision, tw_error *error);

/* The share of the cell's count that is in one piece. */
double tw_cell_image_share(const tw_cell_image *image, size_t piece);

#endif
