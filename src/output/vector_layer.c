#include "output/vector_layer.h"

#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/drivers.h"
#include "output/existing_layer.h"
#include "output/translate.h"

static char **add_pair(char **words, const char *name, const char *value)
{
    return CSLAddString(CSLAddString(words, name), value);
}

static tw_written_layer *find_written(const tw_vector_writer *writer, const char *name)
{
    for (size_t i = 0; i < writer->layer_count; i++)
        if (EQUAL(writer->layers[i].asked_name, name))
            return &writer->layers[i];
    return NULL;
}

/* Sets `*existing` to the layer to add to, or to NULL if one is to be created. */
static bool make_way(tw_vector_writer *writer, const char *name, OGRLayerH *existing,
                     tw_error *error)
{
    const tw_job *job = writer->job;
    const tw_destination *destination = &writer->destination;
    if (writer->layer_count > 0 && destination->holds_one_layer)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s can hold only one layer; pick one with -layer, merge them with -nln, or "
                       "write a GeoPackage",
                       job->destination);
    *existing = tw_find_existing_layer(destination, name, job->vector.layer_options);
    for (size_t i = 0; *existing && i < writer->layer_count; i++)
        if (writer->layers[i].layer == *existing)
            return tw_fail(error, TW_ERROR_OUTPUT,
                           "the layers %s and %s would have one name in %s; write them apart, with "
                           "-layer and -nln",
                           writer->layers[i].asked_name, name, job->destination);
    if (!*existing || tw_adds_to_layers(&job->vector))
        return true;
    if (!job->overwrite)
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s already has a layer %s; use -append, -overwrite or -nln",
                       job->destination, OGR_L_GetName(*existing));
    const bool ok = tw_delete_layer(destination, *existing, error);
    *existing = NULL;
    return ok;
}

static char **default_options(GDALDriverH driver, const tw_view_layer *layer,
                              const tw_type_request *types)
{
    char **options = NULL;
    if (tw_driver_is(driver, "ESRI_Shapefile"))
        options = CSLSetNameValue(options, "ENCODING", "UTF-8");
    /* With an index, FlatGeobuf reorders the features. */
    if (tw_driver_is(driver, "FlatGeobuf"))
        options = CSLSetNameValue(options, "SPATIAL_INDEX", "NO");
    if (tw_driver_is(driver, "CSV") && layer->column_count > 0) {
        const bool fits_columns =
            tw_type_request_apply(types, OGR_FD_GetGeomType(layer->schema)) == wkbPoint &&
            CSLFindString(layer->job->vector.writer_words, "-dim") < 0 &&
            OGR_FD_GetFieldIndex(layer->schema, "X") < 0 &&
            OGR_FD_GetFieldIndex(layer->schema, "Y") < 0;
        options = CSLSetNameValue(options, "GEOMETRY", fits_columns ? "AS_XY" : "AS_WKT");
    }
    return options;
}

static bool plan_new_layer(tw_vector_writer *writer, const tw_view_layer *layer,
                           const tw_type_request *types, char ***words, tw_error *error)
{
    writer->layers = tw_grow(writer->layers, writer->layer_count, sizeof *writer->layers);
    tw_written_layer *written = &writer->layers[writer->layer_count++];
    *written = (tw_written_layer){.asked_name = CPLStrdup(OGR_FD_GetName(layer->schema)),
                                  .bounds = TW_EMPTY_BOX};
    char **options = CSLMerge(default_options(writer->destination.driver, layer, types),
                              layer->job->vector.layer_options);
    /* An upsert would leave entries for the features that it replaces. */
    written->index.is_deferred = tw_driver_is(writer->destination.driver, "GPKG") &&
                                 CSLFetchBoolean(options, "SPATIAL_INDEX", TRUE) &&
                                 !layer->job->vector.upsert;
    if (written->index.is_deferred)
        options = CSLSetNameValue(options, "SPATIAL_INDEX", "NO");
    const bool ok = tw_prepare_layer_crs(&writer->destination, layer, &options, written, error);
    for (char **option = options; option && *option; option++)
        *words = add_pair(*words, "-lco", *option);
    CSLDestroy(options);
    return ok;
}

/* GDAL would join the parts of a feature to fit a layer of single geometries, which is not valid.
 */
static bool needs_exploding(const tw_view_layer *layer, OGRwkbGeometryType wanted)
{
    if (layer->column_count == 0 || !tw_is_single_type(wanted))
        return false;
    const OGRwkbGeometryType type = wkbFlatten(OGR_FD_GetGeomType(layer->schema));
    /* A format with no FID column is one of those that declare less than they hold. */
    const bool is_as_declared =
        *OGR_L_GetFIDColumn(layer->from) && !tw_column_may_part(layer->columns);
    return type != wkbPoint && (type != wkbFlatten(wanted) || !is_as_declared);
}

static char **add_type_words(char **words, const tw_vector_writer *writer,
                             const tw_view_layer *layer, tw_type_request types, OGRLayerH existing)
{
    const OGRwkbGeometryType present = existing ? OGR_L_GetGeomType(existing) : wkbUnknown;
    const bool fits_existing = wkbFlatten(present) != wkbUnknown && present != wkbNone &&
                               !types.name && !tw_mixes_types(writer->destination.driver);
    const tw_type_name name = tw_name_of_type(present);
    if (fits_existing)
        types = (tw_type_request){.name = name.chars, .type = present};
    if (types.name)
        words = add_pair(words, "-nlt", types.name);
    if (!types.name && types.to_linear)
        words = add_pair(words, "-nlt", "CONVERT_TO_LINEAR");
    if (!types.name && types.to_curve)
        words = add_pair(words, "-nlt", "CONVERT_TO_CURVE");
    if (!types.name && types.to_multi)
        words = add_pair(words, "-nlt", "PROMOTE_TO_MULTI");
    if (types.name && needs_exploding(layer, types.type))
        words = CSLAddString(words, "-explodecollections");
    return words;
}

static char **common_words(const tw_job *job, bool merges)
{
    const tw_vector_options *options = &job->vector;
    /* With these, GDAL starts and commits no transaction. */
    char **words = add_pair(CSLAddString(NULL, "-lyr_transaction"), "-gt", "0");
    words = CSLInsertStrings(words, -1, options->writer_words);
    if (options->layer_name)
        words = add_pair(words, "-nln", options->layer_name);
    if (options->append)
        words = CSLAddString(words, "-append");
    if (options->upsert)
        words = CSLAddString(words, "-upsert");
    if (options->add_fields || (merges && !tw_adds_to_layers(options)))
        words = CSLAddString(words, "-addfields");
    if (options->no_native_data)
        words = CSLAddString(words, "-noNativeData");
    return words;
}

/* The Shapefile driver would find out which rings are holes by testing each against every other. */
static bool orient_for_shapefile(const tw_destination *destination, tw_view_layer *layer,
                                 const tw_type_request *types)
{
    tw_column *column = layer->columns;
    column->reprojection.reprojector.clockwise =
        tw_driver_is(destination->driver, "ESRI_Shapefile") && layer->column_count > 0 &&
        tw_column_straightens(column) && !column->target_clip.is_used && !types->name;
    return column->reprojection.reprojector.clockwise;
}

static bool maps_reals_to_integers(CSLConstList words)
{
    const int index = CSLFindString(words, "-mapFieldType");
    return index >= 0 && (strcasestr(words[index + 1], "Real=Integer") ||
                          strcasestr(words[index + 1], "All=Integer"));
}

/* GDAL would cast NaN to whatever integer the processor makes of it. */
static void mark_integer_fields(const tw_view_layer *layer, OGRLayerH existing)
{
    for (int i = 0; i < OGR_FD_GetFieldCount(layer->schema); i++) {
        OGRFieldDefnH field = OGR_FD_GetFieldDefn(layer->schema, i);
        const int index =
            existing ? OGR_L_FindFieldIndex(existing, OGR_Fld_GetNameRef(field), TRUE) : -1;
        bool is_integer = maps_reals_to_integers(layer->job->vector.writer_words);
        if (index >= 0) {
            const OGRFieldType type =
                OGR_Fld_GetType(OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(existing), index));
            is_integer = type == OFTInteger || type == OFTInteger64;
        }
        layer->takes_no_nan[i] = is_integer && OGR_Fld_GetType(field) == OFTReal;
    }
}

static bool check_merge(const tw_written_layer *merged, const tw_view_layer *layer, tw_error *error)
{
    const tw_column *column = layer->columns;
    const bool is_alike = layer->column_count == 0 || !merged->crs || !column->crs ||
                          (column->target && !column->target->from_source) ||
                          OSRIsSame(merged->crs, column->crs);
    return is_alike || tw_fail(error, TW_ERROR_INPUT,
                               "%s is in another CRS than the rest of layer %s; give -t_srs",
                               layer->source->name, merged->asked_name);
}

bool tw_write_layer(tw_vector_writer *writer, tw_vector_view *view, size_t index, tw_error *error)
{
    const tw_job *job = writer->job;
    tw_destination *destination = &writer->destination;
    tw_view_layer *layer = &view->readers[index].layer;
    const char *name = OGR_FD_GetName(layer->schema);
    const tw_written_layer *merged = find_written(writer, name);
    OGRLayerH existing = merged ? merged->layer : NULL;
    tw_type_request types;
    if (!tw_type_request_parse(&types, job->vector.geometry_types, error) ||
        !tw_check_format_holds(destination, layer, error) ||
        !(merged ? check_merge(merged, layer, error) : make_way(writer, name, &existing, error)))
        return false;

    tw_translation translation = {.destination = destination,
                                  .view = view,
                                  .index = index,
                                  .layer = existing,
                                  .report = writer->report};
    char **words = add_type_words(common_words(job, merged), writer, layer, types, existing);
    bool ok = true;
    if (existing) {
        ok = merged || tw_check_same_crs(destination, existing, layer, error);
        if (ok)
            tw_match_fields(destination, existing, layer, CSLFindString(words, "-addfields") >= 0);
    } else {
        ok = plan_new_layer(writer, layer, &types, &words, error);
        translation.is_oriented = orient_for_shapefile(destination, layer, &types);
    }
    mark_integer_fields(layer, existing);
    translation.written = find_written(writer, name);
    ok = ok && tw_translate(&translation, words, error);
    CSLDestroy(words);
    return ok;
}
