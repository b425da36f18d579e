/* One source raster, and where its pixels are on the globe. */
#ifndef TW_VIEW_RASTER_INPUT_H
#define TW_VIEW_RASTER_INPUT_H

#include <pthread.h>

#include "base/pool.h"
#include "crs/heights.h"
#include "view/job.h"
#include "view/raster/encoding.h"
#include "view/raster/mapping.h"
#include "view/raster/mask.h"

/* Threads may share one, by borrowing its dataset. */
typedef struct {
    const tw_source *source;
    tw_raster_mapping mapping;
    double resolution; /* of a map that keeps its detail, in the target's units; 0 if off the map */
    tw_box footprint;  /* on the target's plane */

    int band_count;    /* without alpha */
    GDALDataType type; /* it holds the values of every band, once they are decoded */
    tw_band_encoding *bands;
    tw_heights *heights; /* NULL unless the values are heights that change */
    double opaque;       /* the greatest alpha */
    /* A window marks the gaps in each band by these, or else they are NULL. */
    double *nodata;
    tw_pixel *nodata_pixels; /* all the bands' in each GDALDataType, one type after another */
    bool marks_by_nan;   /* the bands' own nodata values cannot mark all the gaps, so NaN does */
    bool unified_nodata; /* a pixel is nodata only if all its bands are, as in a colour picture */
    bool has_alpha, has_mask;
    bool converts_on_reading; /* the heights, and not once the map's tile is painted */

    bool has_outline; /* the source's own map ends, within the raster, at a cut */
    tw_mask outline;

    pthread_mutex_t *lock; /* copies share it */
    tw_pool *handles;      /* NULL if the source cannot be opened again */
    int level;             /* the overview that is read; -1 for the full resolution */
    int rows_seen;
    bool striped, sequential;
    bool takes_turns; /* threads share the source's own dataset, under the lock */
    bool is_copy;
} tw_input;

/* The input must not move. Close it also after a failure. */
bool tw_input_create(tw_input *input, const tw_source *source, const tw_job *job,
                     const tw_projection *target, tw_error *error);
void tw_input_close(tw_input *input);

/* Sets `nodata` and its like from `bands`. */
void tw_input_choose_marks(tw_input *input);

/* Brings the values of a mosaic's sources to one scale, offset and vertical datum. Call it once all
 * are open. */
bool tw_inputs_unify(tw_input *inputs, size_t count, const tw_job *job, tw_error *error);

/* Makes an input that can be read at another level. Close it before the original. */
void tw_input_derive(tw_input *copy, const tw_input *original);

/* Readies the input for a map with pixels of size `step`. With `many`, no more files are opened
 * than need be. */
bool tw_input_choose_level(tw_input *input, const tw_job *job, double step, bool many,
                           tw_error *error);

/* The dataset at full resolution; NULL if the file cannot be opened again. `first_row` is where
 * reading will start. */
GDALDatasetH tw_input_borrow(tw_input *input, int first_row);
void tw_input_return(tw_input *input, GDALDatasetH dataset);

#endif
