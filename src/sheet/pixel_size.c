#include "sheet/pixel_size.h"

#include "view/georeference.h"

/* Relief needs all its heights at once, so on large paper its pixels are coarser than the page's.
 */
static const double MOST_RELIEF_PIXELS = 24e6;

/* In points: 120 dpi. The edge of a larger pixel would show beside the line of a coast. */
static const double COARSEST_BACKDROP = 0.6;

/* In points, at the scale of the middle of the page. 0 if it is not known. */
static double source_pixel_size(const tw_page *page, const tw_source *source)
{
    double steps[6];
    if (GDALGetGeoTransform(source->dataset, steps) != CE_None)
        return 0;
    tw_projection *projection = tw_source_projection(source, NULL);
    if (!projection)
        return 0;
    const double radians = fmin(hypot(steps[1], steps[4]), hypot(steps[2], steps[5])) /
                           tw_projection_radius(projection);
    tw_projection_destroy(projection);
    return radians * tw_projection_radius_metres(page->sheet->target->projection) *
           tw_points_a_metre(page->sheet, &page->view);
}

double tw_pixel_size(const tw_page *page, const tw_layer *layer, bool is_backdrop)
{
    const tw_sheet *sheet = page->sheet;
    const tw_point size = tw_box_size(page->view.frame);
    const double usual = 72 / sheet->paper.dpi;
    if (layer->is_relief)
        return fmax(usual, sqrt(size.x * size.y / MOST_RELIEF_PIXELS));
    if (!is_backdrop || sheet->options->dpi.given)
        return usual;
    /* Two pixels across each of the source's hold all that it has. */
    return fmax(usual, fmin(source_pixel_size(page, layer->source) / 2, COARSEST_BACKDROP));
}
