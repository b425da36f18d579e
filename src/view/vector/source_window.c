#include "view/vector/source_window.h"

enum {
    SIDE = 33 /* samples along each side of the box */
};

/* Between samples, the source's coordinates are taken to stray by at most this many times the
 * largest step from one to the next. At a seam or a pole that step is large, and so is the box. */
static const double MARGIN_IN_STEPS = 2;

/* A source that repeats may hold the same place at another x than the one that we would find. */
static bool stays_in_one_period(const tw_view_layer *layer, int column)
{
    const tw_projection *source = layer->columns[column].source;
    const double period = tw_projection_period(source);
    if (period == 0)
        return true;
    OGREnvelope extent;
    if (OGR_L_GetExtentEx(layer->from, layer->source_columns[column], &extent, FALSE) !=
        OGRERR_NONE)
        return false;
    const double rounding = 1e-9; /* of the period */
    const double middle = tw_projection_centre(source).x;
    return fmax(extent.MaxX - middle, middle - extent.MinX) <= period * (0.5 + rounding);
}

tw_box tw_source_window(const tw_view_layer *layer, int column, tw_box box)
{
    const tw_column *steps = &layer->columns[column];
    const tw_vector_options *options = &layer->job->vector;
    if (steps->wraps || options->edges != TW_EDGES_LINEAR || options->simplify.given)
        return TW_EMPTY_BOX;
    if (!tw_column_straightens(steps))
        return box;
    if (!stays_in_one_period(layer, column))
        return TW_EMPTY_BOX;

    const tw_reprojector *reprojector = &steps->reprojection.reprojector;
    const double tolerance = 2 * reprojector->projector.tolerance;
    box = tw_box_grown(box, tolerance, tolerance);
    double x[SIDE * SIDE], y[SIDE * SIDE];
    for (int row = 0; row < SIDE; row++)
        for (int i = 0; i < SIDE; i++) {
            x[row * SIDE + i] = box.min_x + (box.max_x - box.min_x) * i / (SIDE - 1);
            y[row * SIDE + i] = box.min_y + (box.max_y - box.min_y) * row / (SIDE - 1);
        }
    tw_transformation_backward(tw_unprojector_transformation(reprojector->unprojector), TW_COUNT(x),
                               x, y);
    tw_box window = TW_EMPTY_BOX;
    tw_point step = {0, 0};
    for (int i = 0; i < SIDE * SIDE; i++) {
        if (isnan(x[i]))
            return TW_EMPTY_BOX;
        tw_box_add(&window, x[i], y[i]);
        const int left = i % SIDE > 0 ? i - 1 : i;
        const int below = i >= SIDE ? i - SIDE : i;
        step.x = fmax(step.x, fmax(fabs(x[i] - x[left]), fabs(x[i] - x[below])));
        step.y = fmax(step.y, fmax(fabs(y[i] - y[left]), fabs(y[i] - y[below])));
    }
    return tw_box_grown(window, MARGIN_IN_STEPS * step.x, MARGIN_IN_STEPS * step.y);
}
