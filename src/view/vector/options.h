/* The options for vectors. Those marked `writing` come after the view, and most go to GDAL's writer
 * as they were typed. All others choose or change what the view shows. */
#ifndef TW_VIEW_VECTOR_OPTIONS_H
#define TW_VIEW_VECTOR_OPTIONS_H

#include "options/option.h"

/* -clipsrc or -clipdst. */
typedef struct {
    char **shape; /* four numbers, or else WKT or a file */
    const char *layer, *where, *sql;
} tw_clip_options;

typedef struct {
    /* Which features and fields. */
    char **layers;
    const char *where, *select, *sql, *dialect;
    tw_numbers filter_box, fid, limit;
    const char *filter_srs, *filter_field;

    /* Their geometry. */
    const char *assigned_srs, *z_field;
    tw_numbers assigned_epoch;
    tw_numbers segmentize, simplify; /* in the source's units */
    tw_clip_options source_clip, target_clip;
    bool wrap_dateline, make_valid;
    tw_numbers dateline_offset; /* degrees */
    tw_numbers tolerance;       /* metres */
    int edges;                  /* a tw_edge_kind */
    char **geometry_types;      /* each -nlt */
    const char *layer_name;
    bool skip_failures, no_native_data;

    /* The destination. */
    char **layer_options, **dataset_options, **metadata;
    bool update, append, upsert, add_fields;
    char **writer_words; /* for GDALVectorTranslate */
} tw_vector_options;

/* Finds the faults that show without opening a file. */
bool tw_vector_options_check(const tw_vector_options *options, tw_error *error);

/* Whether -a_srs asks for no CRS at all. */
static inline bool tw_assigns_no_crs(const tw_vector_options *options)
{
    const char *name = options->assigned_srs;
    return name && (EQUAL(name, "None") || EQUAL(name, "Null"));
}

static inline bool tw_adds_to_layers(const tw_vector_options *options)
{
    return options->append || options->upsert || options->add_fields;
}

/* clang-format off */
#define TW_TOLERANCE_OPTION TW_OPTION("-tolerance", "METRES", NUMBERS, vector.tolerance, \
    "how far an edge may stray from the true curve (default: 10 on the Earth)", \
    .low = 1e-30, .high = 1e30)

#define TW_FEATURE_OPTIONS \
    TW_OPTION("-layer", "NAME", LIST, vector.layers, \
        "a layer to read (default: all)"), \
    TW_OPTION("-where", "SQL", TEXT, vector.where, \
        "keep the features for which this is true; @FILE reads it from a file", \
        .takes_at_file = true), \
    TW_OPTION("-sql", "SQL", TEXT, vector.sql, \
        "take the result of this query; @FILE reads it from a file", .takes_at_file = true), \
    TW_OPTION("-dialect", "NAME", TEXT, vector.dialect, \
        "the dialect of -sql, such as SQLite"), \
    TW_OPTION("-select", "FIELDS", TEXT, vector.select, \
        "the fields and geometry columns to keep, separated by commas"), \
    TW_OPTION("-spat", "XMIN YMIN XMAX YMAX", NUMBERS, vector.filter_box, \
        "keep the features that meet this box, in the source's units"), \
    TW_OPTION("-spat_srs", "PROJECTION", TEXT, vector.filter_srs, \
        "the projection that -spat is given in", .names_file = true), \
    TW_OPTION("-geomfield", "NAME", TEXT, vector.filter_field, \
        "the geometry column that -spat tests"), \
    TW_OPTION("-fid", "FID", WHOLE, vector.fid, \
        "take only the feature with this number", .low = 0, .high = 0x1p53), \
    TW_OPTION("-limit", "COUNT", WHOLE, vector.limit, \
        "read at most this many features of each layer", .low = -1, .high = 0x1p53), \
    TW_OPTION("-skipfailures -skip", "", FLAG, vector.skip_failures, \
        "leave out, and count, features that are bad or that the destination refuses"), \
    TW_OPTION("-noNativeData", "", FLAG, vector.no_native_data, \
        "drop the members of GeoJSON that are not properties")

#define TW_CLIP_OPTIONS(name, field, when) \
    TW_OPTION(name, "FILE|WKT|XMIN [YMIN XMAX YMAX]", LIST, vector.field.shape, \
        "clip to polygons or a box, " when, .names_file = true), \
    TW_OPTION(name "layer", "NAME", TEXT, vector.field.layer, \
        "the layer of the " name " file (default: the first)"), \
    TW_OPTION(name "where", "SQL", TEXT, vector.field.where, \
        "choose among its features"), \
    TW_OPTION(name "sql", "SQL", TEXT, vector.field.sql, \
        "a query of that file that gives the polygons")

#define TW_GEOMETRY_OPTIONS \
    TW_OPTION("-a_srs", "PROJECTION", TEXT, vector.assigned_srs, \
        "record this CRS, or None, and leave the coordinates as they are", .names_file = true), \
    TW_OPTION("-a_coord_epoch", "YEAR", NUMBERS, vector.assigned_epoch, \
        "record this epoch with it", .low = 1, .high = 9999), \
    TW_OPTION("-zfield", "FIELD", TEXT, vector.z_field, \
        "take Z from this field"), \
    TW_OPTION("-segmentize", "LENGTH", NUMBERS, vector.segmentize, \
        "first divide edges that are longer than this, in the source's units", \
        .low = 0, .high = 1e30), \
    TW_OPTION("-simplify", "LENGTH", NUMBERS, vector.simplify, \
        "first simplify within this distance, in the source's units", .low = 0, .high = 1e30), \
    TW_CLIP_OPTIONS("-clipsrc", source_clip, "in the source's coordinates; spat_extent means -spat"), \
    TW_OPTION("-wrapdateline", "", FLAG, vector.wrap_dateline, \
        "take an edge between the far east and the far west to cross 180°, and cut it there"), \
    TW_OPTION("-datelineoffset", "DEG", NUMBERS, vector.dateline_offset, \
        "how near 180° the ends of such an edge are (default: 10)", .low = 0, .high = 180), \
    TW_TOLERANCE_OPTION, \
    TW_OPTION("-edges", "linear|geodesic|rhumb", CHOICE, vector.edges, \
        "the course of an edge (default: straight in the source's coordinates)"), \
    TW_CLIP_OPTIONS("-clipdst", target_clip, "on the map"), \
    TW_OPTION("-makevalid", "", FLAG, vector.make_valid, \
        "repair geometry also when it is not reprojected"), \
    TW_OPTION("-nlt", "TYPE", LIST, vector.geometry_types, \
        "the geometry type of the new layer, or PROMOTE_TO_MULTI, CONVERT_TO_LINEAR or " \
        "CONVERT_TO_CURVE")

#define TW_LAYER_OUTPUT_OPTIONS \
    TW_OPTION("-nln", "NAME", TEXT, vector.layer_name, \
        "the name of the new layer"), \
    TW_OPTION("-lco", "NAME=VALUE", SETTINGS, vector.layer_options, \
        "a layer creation option", .writing = true), \
    TW_OPTION("-dsco", "NAME=VALUE", SETTINGS, vector.dataset_options, \
        "a dataset creation option", .writing = true), \
    TW_OPTION("-update", "", FLAG, vector.update, \
        "add layers to a destination that exists", .writing = true), \
    TW_OPTION("-append", "", FLAG, vector.append, \
        "add features to layers that exist", .writing = true)

#define TW_WRITER_OPTION(names, operands, help) \
    TW_OPTION(names, operands, WORDS, vector.writer_words, help, .writing = true)

#define TW_WRITER_OPTIONS \
    TW_OPTION("-addfields", "", FLAG, vector.add_fields, \
        "the same, adding the fields that they lack", .writing = true), \
    TW_OPTION("-upsert", "", FLAG, vector.upsert, \
        "the same, replacing the features that have the same key", .writing = true), \
    TW_OPTION("-mo", "NAME=VALUE", SETTINGS, vector.metadata, \
        "metadata for the destination", .writing = true), \
    TW_WRITER_OPTION("-dim", "XY|XYZ|XYM|XYZM|layer_dim", "the coordinates to write"), \
    TW_WRITER_OPTION("-explodecollections", "", "write each part as a feature"), \
    TW_WRITER_OPTION("-preserve_fid", "", "keep the features' numbers"), \
    TW_WRITER_OPTION("-unsetFid", "", "number the features anew"), \
    TW_WRITER_OPTION("-fieldmap", "identity|INDEXES", "with -append, where each field goes"), \
    TW_WRITER_OPTION("-relaxedFieldNameMatch", "", "with -append, match laundered field names"), \
    TW_WRITER_OPTION("-mapFieldType", "FROM=TO,...", "change the types of fields"), \
    TW_WRITER_OPTION("-fieldTypeToString", "All|TYPES", "turn fields of these types into text"), \
    TW_WRITER_OPTION("-splitlistfields", "", "write each item of a list as a field"), \
    TW_WRITER_OPTION("-maxsubfields", "COUNT", "the most such fields for one list"), \
    TW_WRITER_OPTION("-resolveDomains", "", "add a field with the meaning of each coded value"), \
    TW_WRITER_OPTION("-emptyStrAsNull", "", "write empty text as null"), \
    TW_WRITER_OPTION("-unsetFieldWidth", "", "drop the widths of fields"), \
    TW_WRITER_OPTION("-unsetDefault", "", "drop the defaults of fields"), \
    TW_WRITER_OPTION("-forceNullable", "", "drop NOT NULL constraints"), \
    TW_OPTION("-gt", "COUNT", IGNORED, overwrite, \
        "accepted; a job is always one transaction", .incidental = true), \
    TW_OPTION("-ds_transaction -lyr_transaction", "", IGNORED, overwrite, \
        "accepted, for the same reason", .incidental = true)
/* clang-format on */

#endif
