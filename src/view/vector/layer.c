#include "view/vector/layer.h"

#include <assert.h>

#include <cpl_string.h>

#include "view/shim/feature.h"
#include "view/vector/features.h"

static void add_field(tw_view_layer *layer, int index)
{
    if (layer->field_map[index] >= 0)
        return;
    layer->field_map[index] = OGR_FD_GetFieldCount(layer->schema);
    OGR_FD_AddFieldDefn(layer->schema, OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer->from), index));
    OGRFieldDefnH field = OGR_FD_GetFieldDefn(layer->schema, layer->field_map[index]);
    char *recoded = tw_recode_stray_text(layer->source, OGR_Fld_GetNameRef(field));
    if (recoded)
        OGR_Fld_SetName(field, recoded);
    CPLFree(recoded);
}

static void add_column(tw_view_layer *layer, int index)
{
    for (int i = 0; i < layer->column_count; i++)
        if (layer->source_columns[i] == index)
            return;
    layer->source_columns[layer->column_count++] = index;
}

/* As in ogr2ogr, a -select that names no geometry column keeps them all. */
static bool select_fields(tw_view_layer *layer, tw_error *error)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer->from);
    const char *select = layer->job->vector.select;
    char **names = select ? CSLTokenizeStringComplex(select, " ,", TRUE, FALSE) : NULL;
    bool ok = true;
    for (char **name = names; ok && name && *name; name++) {
        const int column = OGR_FD_GetGeomFieldIndex(fields, *name);
        if (column >= 0 && OGR_FD_GetFieldIndex(fields, *name) < 0) {
            add_column(layer, column);
            continue;
        }
        const int index = tw_find_field(layer->from, *name, error);
        ok = index >= 0;
        if (ok)
            add_field(layer, index);
    }
    CSLDestroy(names);
    layer->keeps_fields = !select;
    for (int i = 0; !select && i < layer->source_field_count; i++)
        add_field(layer, i);
    if (layer->column_count == 0)
        for (int i = 0; i < OGR_FD_GetGeomFieldCount(fields); i++)
            add_column(layer, i);
    return ok;
}

static void declare_column(tw_view_layer *layer, int index, bool mixes_types)
{
    const tw_column *column = &layer->columns[index];
    OGR_FD_AddGeomFieldDefn(layer->schema, OGR_FD_GetGeomFieldDefn(OGR_L_GetLayerDefn(layer->from),
                                                                   layer->source_columns[index]));
    OGRGeomFieldDefnH field = OGR_FD_GetGeomFieldDefn(layer->schema, index);
    OGRwkbGeometryType type = OGR_GFld_GetType(field);
    if (layer->z_field >= 0)
        type = OGR_GT_SetZ(type);
    const tw_heights *heights = column->reprojection.reprojector.heights;
    if (OGR_GT_HasZ(type) && heights && tw_heights_warning(heights))
        tw_warn(&layer->job->feedback, "%s", tw_heights_warning(heights));
    if (tw_column_straightens(column))
        type = OGR_GT_GetLinear(type);
    layer->forced_types[index] = wkbUnknown;
    if (tw_column_may_part(column) && !mixes_types) {
        const OGRwkbGeometryType clipped = tw_clipped_type(type);
        type = OGR_GT_IsNonLinear(type) ? OGR_GT_GetCurve(clipped) : clipped;
        layer->forced_types[index] = type;
    }
    OGR_GFld_SetType(field, tw_type_request_apply(&layer->types, type));
    OGR_GFld_SetSpatialRef(field, column->crs);
}

bool tw_view_layer_open(tw_view_layer *layer, const tw_column_setup *setup, const tw_source *source,
                        OGRLayerH from, const tw_view_layer_options *options, tw_error *error)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(from);
    const size_t field_count = (size_t)OGR_FD_GetFieldCount(fields);
    const size_t column_count = (size_t)OGR_FD_GetGeomFieldCount(fields);
    *layer =
        (tw_view_layer){.job = setup->job,
                        .source = source,
                        .from = from,
                        .schema = OGR_FD_Create(options->name),
                        .source_field_count = (int)field_count,
                        .field_map = CPLCalloc(field_count + 1, sizeof(int)),
                        .takes_no_nan = CPLCalloc(field_count + 1, sizeof(bool)),
                        .z_field = -1,
                        .columns = CPLCalloc(column_count + 1, sizeof(tw_column)),
                        .source_columns = CPLCalloc(column_count + 1, sizeof(int)),
                        .forced_types = CPLCalloc(column_count + 1, sizeof(OGRwkbGeometryType)),
                        .types = options->types};
    OGR_FD_Reference(layer->schema);
    OGR_FD_SetGeomType(layer->schema, wkbNone);
    for (size_t i = 0; i < field_count; i++)
        layer->field_map[i] = -1;
    if (!select_fields(layer, error))
        return false;
    const char *z_name = setup->job->vector.z_field;
    if (z_name) {
        layer->z_field = tw_find_field(from, z_name, error);
        if (layer->z_field < 0)
            return false;
    }
    if (options->types.name && options->types.type == wkbNone)
        layer->column_count = 0;
    for (int i = 0; i < layer->column_count; i++) {
        if (!tw_column_open(&layer->columns[i], setup, source, from, layer->source_columns[i],
                            error))
            return false;
        declare_column(layer, i, options->mixes_types);
    }
    return true;
}

void tw_view_layer_close(tw_view_layer *layer)
{
    for (int i = 0; i < layer->column_count; i++)
        tw_column_close(&layer->columns[i]);
    if (layer->schema)
        OGR_FD_Release(layer->schema);
    CPLFree(layer->field_map);
    CPLFree(layer->takes_no_nan);
    CPLFree(layer->columns);
    CPLFree(layer->source_columns);
    CPLFree(layer->forced_types);
    *layer = (tw_view_layer){0};
}

static OGRGeometryH take_type(const tw_view_layer *layer, int index, OGRGeometryH geometry)
{
    geometry = tw_force_type(geometry, layer->forced_types[index]);
    const OGRwkbGeometryType type = OGR_G_GetGeometryType(geometry);
    if (tw_type_request_apply(&layer->types, type) != type)
        geometry = tw_force_type(geometry, tw_type_request_apply(&layer->types, type));
    OGR_G_AssignSpatialReference(geometry, layer->columns[index].crs);
    return geometry;
}

/* Gives the feature the view's schema. Its geometries stay where they are if that can be done
 * without a copy; otherwise they are moved to the new feature. */
static OGRFeatureH take_schema(const tw_view_layer *layer, OGRFeatureH feature)
{
    /* Some drivers add fields as they read. */
    const bool is_alike = OGR_F_GetFieldCount(feature) == layer->source_field_count;
    if (is_alike && layer->keeps_fields &&
        OGR_F_GetGeomFieldCount(feature) == layer->column_count) {
        tw_feature_set_schema(feature, layer->schema);
        return feature;
    }
    OGRFeatureH copy = OGR_F_Create(layer->schema);
    OGR_F_SetFID(copy, OGR_F_GetFID(feature));
    OGR_F_SetStyleString(copy, OGR_F_GetStyleString(feature));
    OGR_F_SetNativeData(copy, OGR_F_GetNativeData(feature));
    OGR_F_SetNativeMediaType(copy, OGR_F_GetNativeMediaType(feature));
    for (int i = 0; i < layer->source_field_count; i++)
        if (layer->field_map[i] >= 0)
            OGR_F_SetFieldRaw(copy, layer->field_map[i], OGR_F_GetRawFieldRef(feature, i));
    for (int i = 0; i < layer->column_count; i++)
        OGR_F_SetGeomFieldDirectly(copy, i,
                                   OGR_F_StealGeometryEx(feature, layer->source_columns[i]));
    OGR_F_Destroy(feature);
    return copy;
}

static void clear_nans(const tw_view_layer *layer, OGRFeatureH feature)
{
    const int count = OGR_F_GetFieldCount(feature);
    for (int i = 0; i < count; i++)
        if (layer->takes_no_nan[i] && !isfinite(OGR_F_GetFieldAsDouble(feature, i)))
            OGR_F_SetFieldNull(feature, i);
}

/* With `is_projected`, the one geometry has been through its column already. */
static bool convert_feature(const tw_view_layer *layer, bool is_projected, OGRFeatureH *feature,
                            tw_outcome *outcome, tw_error *error)
{
    const double z = layer->z_field >= 0 ? OGR_F_GetFieldAsDouble(*feature, layer->z_field) : NAN;
    *feature = take_schema(layer, *feature);
    clear_nans(layer, *feature);
    bool ok = true;
    bool had_geometry = false;
    bool has_geometry = false;
    for (int i = 0; ok && i < layer->column_count; i++) {
        OGRGeometryH geometry = OGR_F_StealGeometryEx(*feature, i);
        had_geometry |= geometry != NULL;
        ok = is_projected || tw_column_apply(&layer->columns[i], &geometry, z, outcome, error);
        has_geometry |= geometry != NULL;
        if (ok && geometry)
            geometry = take_type(layer, i, geometry);
        OGR_F_SetGeomFieldDirectly(*feature, i, geometry);
    }
    if (!ok)
        tw_error_prefix(error, "feature %lld of %s", (long long)OGR_F_GetFID(*feature),
                        layer->source->name);
    if (!ok || (had_geometry && !has_geometry)) {
        OGR_F_Destroy(*feature);
        *feature = NULL;
    }
    return ok;
}

void tw_view_layer_convert(const tw_view_layer *layer, size_t count, tw_conversion *conversions)
{
    assert(count <= TW_MOST_CONVERSIONS);
    bool is_projected[TW_MOST_CONVERSIONS] = {0};
    if (layer->column_count == 1 && layer->z_field < 0) {
        OGRGeometryH geometries[TW_MOST_CONVERSIONS] = {0};
        for (size_t i = 0; i < count; i++)
            geometries[i] = OGR_F_GetGeomFieldRef(conversions[i].feature, layer->source_columns[0]);
        tw_column_apply_to_points(layer->columns, count, geometries, is_projected);
    }
    for (size_t i = 0; i < count; i++) {
        tw_conversion *one = &conversions[i];
        tw_error error;
        if (convert_feature(layer, is_projected[i], &one->feature, &one->outcome, &error))
            continue;
        one->failure = CPLMalloc(sizeof *one->failure);
        *one->failure = error;
    }
}
