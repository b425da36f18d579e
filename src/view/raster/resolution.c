/* The size that a map's pixels get if the user gives none. */
#include "base/array.h"
#include "view/raster/mapping.h"

/* In degrees: the step over which the map's scale is measured. */
static const double SCALE_STEP = 1e-4;
/* In pixels: the step over which a pixel is measured. A sensor model is less precise. */
static const double PIXEL_STEP = 0.01;
static const double SENSOR_STEP = 0.5;
/* Sizes within this factor of each other are alike. */
static const double ALIKE = 2;
/* A size within this share of the source's own becomes exactly that. */
static const double SAME_SIZE = 2e-3;

enum {
    SEARCH_SIDE = 33,
    MEDIAN_SIDE = 15
};

/* The longer side of a pixel. Both are NaN if it is off the map. */
typedef struct {
    double arc;    /* on the ground, in radians */
    double length; /* on the map */
} pixel_size;

/* Map units to the radian, along the meridian. */
static double scale_at(const tw_projection *target, double lon, double lat)
{
    double x[2] = {lon, lon};
    double y[2] = {lat, lat - copysign(SCALE_STEP, lat)};
    tw_forward(target, 2, x, y);
    return hypot(x[1] - x[0], y[1] - y[0]) / (SCALE_STEP * TW_DEGREE);
}

static pixel_size size_at(const tw_raster_mapping *mapping, tw_point pixel)
{
    const double step = mapping->georeference.sensor ? SENSOR_STEP : PIXEL_STEP;
    const tw_projection *target = mapping->transformation.target;
    double x[3] = {pixel.x, pixel.x + copysign(step, mapping->width / 2.0 - pixel.x), pixel.x};
    double y[3] = {pixel.y, pixel.y, pixel.y + copysign(step, mapping->height / 2.0 - pixel.y)};
    tw_raster_mapping_place(mapping, 3, x, y);
    tw_transformation_unproject(&mapping->transformation, 3, x, y);
    const tw_vector place = tw_vector_at(x[0], y[0]);
    const double arc =
        fmax(tw_arc(place, tw_vector_at(x[1], y[1])), tw_arc(place, tw_vector_at(x[2], y[2]))) /
        step;
    const double scale = scale_at(target, x[0], y[0]);
    /* Towards a fold the scale falls to nothing. */
    const tw_domain *domain = tw_projection_domain(target);
    const double least = scale_at(target, domain->centre_lon, domain->centre_lat) / 2;
    const double length = arc * (scale < least ? least : scale);
    return length > 0 ? (pixel_size){arc, length} : (pixel_size){NAN, NAN};
}

static pixel_size size_at_map_centre(const tw_raster_mapping *mapping)
{
    tw_point pixel = tw_projection_centre(mapping->transformation.target);
    tw_map_to_pixels(mapping, 1, &pixel.x, &pixel.y);
    return tw_box_covers((tw_box){-1, 0, mapping->width + 1, mapping->height},
                         (tw_box){pixel.x, pixel.y, pixel.x, pixel.y})
               ? size_at(mapping, pixel)
               : (pixel_size){NAN, NAN};
}

/* Of the first pixel that is on the map, in a search that starts at the raster's middle. */
static pixel_size size_from_middle(const tw_raster_mapping *mapping)
{
    const int count = SEARCH_SIDE * SEARCH_SIDE;
    pixel_size size = {NAN, NAN};
    for (int i = 0; isnan(size.arc) && i < count; i++) {
        const div_t cell = div((i + count / 2) % count, SEARCH_SIDE);
        size = size_at(mapping, (tw_point){mapping->width * (cell.rem / (SEARCH_SIDE - 1.0)),
                                           mapping->height * (cell.quot / (SEARCH_SIDE - 1.0))});
    }
    return size;
}

static int compare_arcs(const void *left, const void *right)
{
    return tw_order(((const pixel_size *)left)->arc, ((const pixel_size *)right)->arc);
}

static pixel_size median_size(const tw_raster_mapping *mapping)
{
    pixel_size sizes[MEDIAN_SIDE * MEDIAN_SIDE];
    size_t count = 0;
    for (int row = 0; row < MEDIAN_SIDE; row++)
        for (int column = 0; column < MEDIAN_SIDE; column++) {
            sizes[count] =
                size_at(mapping, (tw_point){mapping->width * (column + 0.5) / MEDIAN_SIDE,
                                            mapping->height * (row + 0.5) / MEDIAN_SIDE});
            if (!isnan(sizes[count].arc))
                count++;
        }
    qsort(sizes, count, sizeof *sizes, compare_arcs);
    return count > 0 ? sizes[count / 2] : (pixel_size){NAN, NAN};
}

static bool are_alike(pixel_size a, pixel_size b)
{
    return a.arc <= ALIKE * b.arc && b.arc <= ALIKE * a.arc;
}

/* Sizes are compared on the ground, so that the map's own distortion never makes one unusual. */
static pixel_size choose_size(const tw_raster_mapping *mapping)
{
    const pixel_size middle = size_from_middle(mapping);
    const pixel_size at_centre = size_at_map_centre(mapping);
    const pixel_size first = isnan(at_centre.arc) ? middle : at_centre;
    /* Under a geotransform, a raster is at its truest in the middle. A sensor's may be a gap. */
    if (tw_raster_mapping_is_affine(mapping) && are_alike(first, middle))
        return first;
    const pixel_size median = median_size(mapping);
    if (isnan(median.arc) || are_alike(first, median))
        return first;
    return are_alike(middle, median) ? middle : median;
}

/* Rounding to four digits makes the result the same however the source is laid out. */
static double tidy(const tw_raster_mapping *mapping, double length)
{
    const double own = fmax(fabs(mapping->to_plane[1]), fabs(mapping->to_plane[5]));
    const double unit = pow(10, floor(log10(length)) - 3);
    const bool same_units = tw_projection_radius(mapping->projection) ==
                            tw_projection_radius(mapping->transformation.target);
    return same_units && tw_raster_mapping_is_affine(mapping) && fabs(length / own - 1) < SAME_SIZE
               ? own
               : unit * rint(length / unit);
}

double tw_natural_resolution(const tw_raster_mapping *mapping)
{
    const double length = choose_size(mapping).length;
    return length > 0 ? tidy(mapping, length) : 0;
}
