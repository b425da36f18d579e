/* Columns or rows that are not evenly spaced, such as the latitudes of a Gaussian grid. */
#ifndef TW_VIEW_GEOREFERENCE_AXIS_H
#define TW_VIEW_GEOREFERENCE_AXIS_H

#include <stdbool.h>
#include <stddef.h>

/* It converts between pixels and the pixels of an even axis with the same ends and count. Both are
 * measured as shares of the whole, so it also serves for overviews. {0} is an even axis. */
typedef struct {
    size_t count;
    double *centres; /* from 0 to 1; NULL if they are even */
    bool is_rough;   /* the spacing jumps */
} tw_axis;

void tw_axis_free(tw_axis *axis);

/* In place, for an axis of `size` pixels. Beyond its ends, the spacing repeats. */
void tw_axis_to_even(const tw_axis *axis, int size, size_t count, double *positions);
void tw_axis_from_even(const tw_axis *axis, int size, size_t count, double *positions);

/* Makes a geotransform and two axes from the centres of the columns and of the rows, which it takes
 * over. If they are degrees, `longitude` says which of the two that is; otherwise it is -1.
 * Fails unless each has two or more, which only rise or only fall. Free the axes also then. */
bool tw_axes_init(tw_axis axes[2], double *const centres[2], const size_t counts[2], int longitude,
                  double geotransform[6]);

#endif
