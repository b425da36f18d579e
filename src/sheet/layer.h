/* One layer of a sheet, and the marks that its features make on the map. */
#ifndef TW_SHEET_LAYER_H
#define TW_SHEET_LAYER_H

#include <ogr_api.h>

#include "geometry/paths.h"
#include "sheet/plane.h"
#include "sheet/style.h"
#include "view/source.h"

typedef enum {
    TW_MARK_PLACE,
    TW_MARK_LINE,
    TW_MARK_BORDER,
    TW_MARK_RIVER,
    TW_MARK_COAST,
    TW_MARK_LAND,   /* a land mass */
    TW_MARK_REGION, /* a country, or any other area that is not water */
    TW_MARK_LAKE,
    TW_MARK_OCEAN, /* all the water, with the land as its holes */
    TW_MARK_SEA    /* a point or an area that is only there to be named */
} tw_mark_kind;

typedef enum {
    TW_UNSIZED,
    TW_LARGE_PLACE,
    TW_MEDIUM_PLACE,
    TW_SMALL_PLACE
} tw_place_size;

/* What one feature has of one dimension, on the map. */
typedef struct {
    GIntBig feature;
    tw_dimension dimension;
    tw_mark_kind kind;
    tw_paths paths;
    tw_paths border; /* a polygon's own edges, without those that clipping made */
    tw_box bounds;
    char *label, *abbreviation, *category; /* may be NULL */
    double value;                          /* of the colour_by field; NaN if it has none */
    double rank;                           /* the least is labelled first */
    double scale_rank;                     /* Natural Earth's, where 0 is the top; or NaN */
    double population;                     /* or NaN */
    tw_place_size size;
    bool takes_next_symbol; /* that of the next smaller size, which means the same population */
    bool is_capital, is_ocean;
    bool crosses_lake;      /* it is the course of a river through one */
    bool is_lesser_capital; /* of a country within a state, such as Scotland */
    bool needs_name;        /* its symbol is drawn only if its name finds room */
    tw_colour colour;       /* from the legend; the alpha is NaN if there is none */
    tw_colour tint;         /* likewise, from a political theme */
} tw_mark;

/* What the words of a layer's name say that it holds. */
typedef enum {
    TW_TOPIC_NONE,
    TW_TOPIC_LAND,
    TW_TOPIC_BORDERS,
    TW_TOPIC_INLAND_WATER,
    TW_TOPIC_COAST,
    TW_TOPIC_OCEAN,
    TW_TOPIC_SEAS,
    TW_TOPIC_HEIGHTS
} tw_topic;

/* Feature ids, sorted. Free them with CPLFree. */
typedef struct {
    GIntBig *ids;
    size_t count;
} tw_feature_set;

typedef struct {
    const tw_source *source;
    OGRLayerH features; /* NULL for a raster */
    const char *where;
    tw_style style;
    tw_topic topic;
    bool labels_by_default, over_raster;
    bool is_subject;
    tw_feature_set chosen; /* the subject's features that meet its -bbox; a context omits them */
    bool is_context; /* the polygons that the filter of the next layer, the subject, left out */
    bool is_relief;
    /* -1 for none */
    int label_field, abbreviation_field, rank_field, colour_field, class_field, scale_rank_field,
        population_field;
    tw_mark *marks;
    size_t mark_count;
    bool is_clipped; /* some feature was partly outside the extent of the last load */
} tw_layer;

static inline bool tw_mark_is_land(const tw_mark *mark)
{
    return mark->kind == TW_MARK_LAND || mark->kind == TW_MARK_REGION;
}

static inline bool tw_mark_is_water(const tw_mark *mark)
{
    return mark->kind == TW_MARK_RIVER || mark->kind == TW_MARK_COAST ||
           mark->kind == TW_MARK_LAKE || mark->kind == TW_MARK_OCEAN || mark->kind == TW_MARK_SEA;
}

/* Such as Vaduz, whose state is too small to see. */
static inline bool tw_mark_is_tiny_capital(const tw_mark *mark)
{
    return mark->is_capital && mark->scale_rank >= 6 && mark->population < 1e5;
}

/* A place that a reader would miss: a capital, a large city, or a city of a top rank. */
static inline bool tw_mark_is_major_place(const tw_mark *mark)
{
    return (mark->is_capital && !tw_mark_is_tiny_capital(mark)) || mark->is_lesser_capital ||
           mark->size == TW_LARGE_PLACE || (mark->size == TW_MEDIUM_PLACE && mark->scale_rank <= 2);
}

/* What is stroked. */
static inline const tw_paths *tw_mark_lines(const tw_mark *mark)
{
    return mark->dimension == TW_POLYGONS ? &mark->border : &mark->paths;
}

/* Of its first vertex. */
static inline tw_point tw_mark_place(const tw_viewport *view, const tw_mark *mark)
{
    return tw_to_page(view, mark->paths.vertices->x, mark->paths.vertices->y);
}

static inline bool tw_layer_has_land(const tw_layer *layer)
{
    for (size_t i = 0; i < layer->mark_count; i++)
        if (tw_mark_is_land(&layer->marks[i]))
            return true;
    return false;
}

#endif
