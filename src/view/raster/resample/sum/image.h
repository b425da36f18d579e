/* What a rectangle of a source looks like on the map, judged from a few points. Rectangles are in
 * the source's pixels, and their images in the map's. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_IMAGE_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_IMAGE_H

#include "geometry/paths.h"
#include "view/raster/resample/biquadratic.h"
#include "view/raster/resample/sum/overlap.h"

typedef struct {
    tw_mapping *map; /* NaN off the map */
    const void *context;
    tw_box raster;
    tw_point centre; /* of the map's domain, in the source; may be NaN */
    double period;   /* the source repeats after this many columns; or 0 */
} tw_imager;

/* Whether the rectangle, whose own probes all agree, is clear of any rim that might run between
 * them: it is very small, or the ground round it is `on_map` too, or else off it too. */
bool tw_image_is_clear_of_rims(const tw_imager *imager, tw_box box, bool on_map);

/* A biquadratic through nine points, which sixteen more put to the test. */
typedef struct {
    tw_box probed;
    tw_biquadratic x, y;
    int on_map;    /* how many of the TW_FIT_PROBES */
    tw_box bounds; /* of those */
    double error;  /* the most by which it misses a probe; infinite if some are off the map */
    tw_point bend; /* the most by which its rows, and its columns, leave a straight line */
} tw_image_fit;

enum {
    TW_FIT_PROBES = 25
};

tw_image_fit tw_image_fit_to(const tw_imager *imager, tw_box box);

/* The images of `count` points from (`x`, `y`), each `step` to the right of the last. */
void tw_image_interpolate(const tw_image_fit *fit, double x, double y, double step, size_t count,
                          tw_point *images);

/* The edge of a rectangle, in the pieces that rims and tears leave of it. */
enum {
    TW_EDGE_PROBES = 8
};

typedef struct {
    tw_point probes[TW_EDGE_PROBES + 1]; /* round the edge from a corner, and then the middle */
    tw_point images[TW_EDGE_PROBES + 1];
    int on_map;    /* how many of those */
    tw_point bend; /* the most by which its rows, and its columns, leave a straight line */

    int breaks; /* the places where the edge meets a rim or a tear */
    int piece_count;
    tw_facet pieces[TW_EDGE_PROBES];       /* in the source, each closed by a chord */
    tw_facet piece_images[TW_EDGE_PROBES]; /* the same on the map */
} tw_image_edge;

/* The first sets the fields up to `bend`, and the second then sets the rest. */
void tw_image_probe_edge(const tw_imager *imager, tw_box box, tw_image_edge *edge);
void tw_image_trace_edge(const tw_imager *imager, tw_image_edge *edge);

/* The area of the source that is on the map beyond the chord that closes a piece; negative where
 * the rim is hollow. NaN if no rim runs close to the chord. */
double tw_image_bulge(const tw_imager *imager, const tw_image_edge *edge, int piece);

#endif
