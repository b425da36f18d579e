/* One source raster, and where its pixels are on the globe. */
#ifndef TW_VIEW_RASTER_INPUT_H
#define TW_VIEW_RASTER_INPUT_H

#include <pthread.h>

#include "base/pool.h"
#include "view/raster/mapping.h"
#include "view/raster/mask.h"
#include "view/source.h"

/* Threads may share one, by borrowing its dataset. */
typedef struct {
    const tw_source *source;
    tw_raster_mapping mapping;
    double resolution; /* of a map that keeps its detail, in the target's units; 0 if off the map */
    tw_box footprint;  /* on the target's plane */

    int band_count; /* without alpha */
    GDALDataType type;
    double *nodata; /* for each band, or NULL */
    bool has_alpha, has_mask;
    double opaque; /* the greatest alpha */

    bool has_outline; /* the source's own map ends, within the raster, at a cut */
    tw_mask outline;

    GDALDatasetH dataset; /* the source's, or one of its overviews */
    char **open_options;
    bool striped, sequential;
    tw_pool *handles; /* NULL if threads take turns with `dataset` */
    pthread_mutex_t lock;
    int rows_seen;
} tw_input;

/* `nodata` is the text of -srcnodata, or NULL. Close the input also after a failure. */
bool tw_input_open(tw_input *input, const tw_source *source, const tw_projection *target,
                   const char *nodata, tw_error *error);
void tw_input_close(tw_input *input);

/* Readies the input for a map with pixels of size `step`. `overview` is the text of -ovr, or NULL.
 * With `many`, no more files are opened than need be. */
bool tw_input_prepare(tw_input *input, const char *overview, double step, bool many,
                      tw_error *error);

/* NULL if the file cannot be opened again. `first_row` is where reading will start. */
GDALDatasetH tw_input_borrow(tw_input *input, int first_row);
void tw_input_return(tw_input *input, GDALDatasetH dataset);

/* Reads "None", one value, or one for each band. `*values` becomes NULL or a new array. */
bool tw_parse_band_values(const char *option, const char *text, int band_count, double **values,
                          tw_error *error);

#endif
