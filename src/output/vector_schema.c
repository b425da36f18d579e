#include "output/vector_schema.h"

#include <string.h>

#include <cpl_string.h>

#include "output/formats.h"
#include "view/vector/features.h"

/* These take single and multiple geometries side by side. */
static const char lenient[] = "ESRI_Shapefile GeoJSON GeoJSONSeq CSV KML LIBKML DXF MapInfo_File";

static OGRwkbGeometryType with_modifiers(OGRwkbGeometryType type, OGRwkbGeometryType like)
{
    return OGR_GT_SetModifier(type, OGR_GT_HasZ(like), OGR_GT_HasM(like));
}

static OGRwkbGeometryType promoted(OGRwkbGeometryType type)
{
    const OGRwkbGeometryType flat = wkbFlatten(type);
    return flat == wkbPoint || flat == wkbLineString || flat == wkbPolygon
               ? OGR_GT_GetCollection(type)
               : type;
}

/* Clipping can part any line or polygon, and leaves no curves. */
static OGRwkbGeometryType natural_type(OGRwkbGeometryType type, GDALDriverH driver)
{
    type = OGR_GT_GetLinear(type);
    const OGRwkbGeometryType flat = wkbFlatten(type);
    if (flat == wkbPolyhedralSurface || flat == wkbTIN || flat == wkbTriangle)
        return with_modifiers(wkbMultiPolygon, type);
    return flat == wkbPoint || tw_driver_is(driver, lenient) ? type : promoted(type);
}

static bool parse_type(const char *name, OGRwkbGeometryType *type, tw_error *error)
{
    static const char *const names[] = {
        "GEOMETRY",        "POINT",        "LINESTRING",         "POLYGON",        "MULTIPOINT",
        "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION", "CIRCULARSTRING", "COMPOUNDCURVE",
        "CURVEPOLYGON",    "MULTICURVE",   "MULTISURFACE"};
    static const char *const suffixes[] = {"", "Z", "M", "ZM", "25D"};
    if (EQUAL(name, "PROMOTE_TO_MULTI") || EQUAL(name, "CONVERT_TO_LINEAR") ||
        EQUAL(name, "NONE")) {
        *type = EQUAL(name, "PROMOTE_TO_MULTI") ? promoted(*type) : *type;
        *type = EQUAL(name, "NONE") ? wkbNone : *type;
        return true;
    }
    tw_suggestion suggestion = {.typed = name};
    tw_suggestion_offer(&suggestion, "PROMOTE_TO_MULTI");
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        tw_suggestion_offer(&suggestion, names[i]);
        for (size_t k = 0; k < TW_COUNT(suffixes); k++)
            if (STARTS_WITH_CI(name, names[i]) && EQUAL(name + strlen(names[i]), suffixes[k])) {
                *type = OGR_GT_SetModifier((OGRwkbGeometryType)i, k % 2 == 1 || k == 4,
                                           k == 2 || k == 3);
                return true;
            }
    }
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "unknown geometry type '%s' for -nlt; did you mean %s?", name,
                   suggestion.nearest);
}

static bool offers_option(GDALDriverH driver, const char *name)
{
    const char *list = GDALGetMetadataItem(driver, GDAL_DS_LAYER_CREATIONOPTIONLIST, NULL);
    return list && strstr(list, CPLSPrintf("name='%s'", name));
}

static char **default_options(const tw_sink *sink, OGRLayerH from, OGRwkbGeometryType type)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(from);
    char **options = NULL;
    if (tw_driver_is(sink->driver, "ESRI_Shapefile"))
        options = CSLSetNameValue(options, "ENCODING", "UTF-8");
    /* With an index, FlatGeobuf reorders the features and drops those without geometry. */
    if (tw_driver_is(sink->driver, "FlatGeobuf"))
        options = CSLSetNameValue(options, "SPATIAL_INDEX", "NO");
    if (tw_driver_is(sink->driver, "CSV") && type != wkbNone) {
        const bool as_columns = type == wkbPoint && OGR_FD_GetFieldIndex(fields, "X") < 0 &&
                                OGR_FD_GetFieldIndex(fields, "Y") < 0;
        options = CSLSetNameValue(options, "GEOMETRY", as_columns ? "AS_XY" : "AS_WKT");
    }
    if (*OGR_L_GetFIDColumn(from) && offers_option(sink->driver, "FID"))
        options = CSLSetNameValue(options, "FID", OGR_L_GetFIDColumn(from));
    if (type != wkbNone && *OGR_L_GetGeometryColumn(from) &&
        tw_driver_is(sink->driver, "GPKG SQLite PostgreSQL") &&
        OGR_FD_GetFieldIndex(fields, OGR_L_GetGeometryColumn(from)) < 0)
        options = CSLSetNameValue(options, "GEOMETRY_NAME", OGR_L_GetGeometryColumn(from));
    return options;
}

/* The source's fields to write, in order, ending with -1. */
static int *select_fields(OGRLayerH from, const char *select, tw_error *error)
{
    char **names = select ? CSLTokenizeStringComplex(select, " ,", TRUE, FALSE) : NULL;
    const int count = select ? CSLCount(names) : OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(from));
    int *chosen = CPLCalloc((size_t)count + 1, sizeof *chosen);
    chosen[count] = -1;
    for (int i = 0; chosen && i < count; i++) {
        chosen[i] = select ? tw_find_field(from, names[i], error) : i;
        if (chosen[i] < 0) {
            CPLFree(chosen);
            chosen = NULL;
        }
    }
    CSLDestroy(names);
    return chosen;
}

static void copy_field_domain(const tw_sink *sink, const tw_source *source, OGRFieldDefnH field)
{
    const char *name = OGR_Fld_GetDomainName(field);
    OGRFieldDomainH domain = *name ? GDALDatasetGetFieldDomain(source->dataset, name) : NULL;
    if (domain && GDALDatasetTestCapability(sink->dataset, ODsCAddFieldDomain) &&
        !GDALDatasetGetFieldDomain(sink->dataset, name))
        GDALDatasetAddFieldDomain(sink->dataset, domain, NULL);
}

/* A layer that was there before keeps its fields, as with ogr2ogr's -append. */
static bool map_field(tw_schema *schema, const tw_sink *sink, const tw_source *source,
                      OGRFieldDefnH field, bool is_new, bool is_ours, int *index, tw_error *error)
{
    const char *name = OGR_Fld_GetNameRef(field);
    *index = is_new ? -1 : OGR_L_FindFieldIndex(schema->layer, name, FALSE);
    if (*index < 0 && !is_new && tw_driver_is(sink->driver, "ESRI_Shapefile"))
        *index = OGR_L_FindFieldIndex(schema->layer, CPLSPrintf("%.10s", name), FALSE);
    if (*index >= 0)
        return true;
    const int before = OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(schema->layer));
    if (is_ours && OGR_L_TestCapability(schema->layer, OLCCreateField)) {
        copy_field_domain(sink, source, field);
        CPLErrorReset();
        if (OGR_L_CreateField(schema->layer, field, TRUE) != OGRERR_NONE &&
            !tw_driver_is(sink->driver, "DXF GPX"))
            return tw_fail_gdal(error, TW_ERROR_OUTPUT,
                                "cannot create field %s in %s (-select leaves it out)", name,
                                sink->job->destination);
    }
    *index = OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(schema->layer)) > before
                 ? before
                 : OGR_L_FindFieldIndex(schema->layer, name, TRUE);
    if (*index < 0)
        tw_warn(&sink->job->feedback, "field %s is left out, as %s has no place for it", name,
                sink->job->destination);
    return true;
}

static void add_geometry_fields(tw_schema *schema, const tw_sink *sink, OGRLayerH from)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(from);
    for (int i = 1; i < OGR_FD_GetGeomFieldCount(fields); i++) {
        OGRGeomFieldDefnH field = OGR_FD_GetGeomFieldDefn(fields, i);
        OGRGeomFieldDefnH copy = OGR_GFld_Create(OGR_GFld_GetNameRef(field), wkbUnknown);
        OGR_GFld_SetSpatialRef(copy, OGR_L_GetSpatialRef(schema->layer));
        if (!GDALDatasetTestCapability(sink->dataset, ODsCCreateGeomFieldAfterCreateLayer) ||
            OGR_L_CreateGeomField(schema->layer, copy, TRUE) != OGRERR_NONE)
            tw_warn(&sink->job->feedback, "geometry field %s is left out, as %s holds only one",
                    OGR_GFld_GetNameRef(field), sink->job->destination);
        OGR_GFld_Destroy(copy);
    }
}

static bool create_layer(tw_schema *schema, tw_sink *sink, const char *name, OGRLayerH from,
                         const tw_projection *projection, tw_error *error)
{
    const char *wanted = sink->job->vector.geometry_type;
    OGRwkbGeometryType type = natural_type(OGR_L_GetGeomType(from), sink->driver);
    if (wanted && !parse_type(wanted, &type, error))
        return false;
    char **options = default_options(sink, from, type);
    /* The driver would find out which rings are holes by testing each against every other. */
    schema->wants_clockwise = tw_driver_is(sink->driver, "ESRI_Shapefile") && !wanted;
    CPLSetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", schema->wants_clockwise ? "NO" : NULL);
    schema->layer = tw_sink_create_layer(sink, name, type, projection, options, error);
    CPLSetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", NULL);
    /* A feature that -nlt splits into several cannot keep its number. */
    schema->keeps_ids = CSLFetchNameValue(options, "FID") && (!wanted || promoted(type) == type);
    CSLDestroy(options);
    if (!schema->layer)
        return false;
    if (wanted || !tw_driver_is(sink->driver, lenient))
        schema->forced_type = type;
    if (type != wkbNone)
        add_geometry_fields(schema, sink, from);
    if (tw_driver_is(sink->driver, "GPKG")) {
        char **metadata = CSLSetNameValue(CSLDuplicate(GDALGetMetadata(from, NULL)),
                                          "DBF_DATE_LAST_UPDATE", NULL);
        if (STARTS_WITH(CSLFetchNameValueDef(metadata, "DESCRIPTION", ""), TW_DESCRIPTION_PREFIX))
            metadata = CSLSetNameValue(metadata, "DESCRIPTION", NULL);
        if (CSLCount(metadata) > 0)
            GDALSetMetadata(schema->layer, metadata, NULL);
        CSLDestroy(metadata);
    }
    return true;
}

bool tw_schema_open(tw_schema *schema, tw_sink *sink, const tw_source *source, OGRLayerH from,
                    const tw_projection *projection, tw_error *error)
{
    const tw_vector_options *options = &sink->job->vector;
    const char *name = options->layer_name ? options->layer_name : OGR_L_GetName(from);
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(from);
    *schema =
        (tw_schema){.field_map = CPLCalloc((size_t)OGR_FD_GetFieldCount(fields) + 1, sizeof(int))};
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++)
        schema->field_map[i] = -1;

    int *chosen = select_fields(from, options->select, error);
    bool ok = chosen && tw_sink_find_layer(sink, name, &schema->layer, error);
    const bool is_new = !schema->layer;
    if (ok && is_new)
        ok = create_layer(schema, sink, name, from, projection, error);
    else if (ok && !tw_driver_is(sink->driver, lenient))
        schema->forced_type = OGR_L_GetGeomType(schema->layer);
    schema->widths_suffice =
        is_new && !options->sql && GDALGetDatasetDriver(source->dataset) == sink->driver;
    const bool is_ours = CSLFindString(sink->created, name) >= 0;
    for (const int *i = chosen; ok && *i >= 0; i++)
        ok = map_field(schema, sink, source, OGR_FD_GetFieldDefn(fields, *i), is_new, is_ours,
                       &schema->field_map[*i], error);
    CPLFree(chosen);
    if (ok)
        schema->geometry_count =
            (int)fmin(OGR_FD_GetGeomFieldCount(fields),
                      OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(schema->layer)));
    return ok;
}

void tw_schema_close(tw_schema *schema)
{
    CPLFree(schema->field_map);
    *schema = (tw_schema){0};
}
