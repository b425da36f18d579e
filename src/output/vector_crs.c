#include "output/vector_crs.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "crs/datum.h"
#include "crs/same_map.h"
#include "output/dataset_files.h"
#include "view/georeference.h"

/* These convert to a CRS of their own from any that GDAL can transform. */
static const char degrees_only[] = "KML LIBKML GPX GeoJSONSeq GeoRSS GPSBabel";
static const char tiles[] = "MVT MBTiles";

static const char keeps_any_crs[] = "GPKG FlatGeobuf SQLite Parquet Arrow";
static const char keeps_short_crs[] = "PostgreSQL PGDUMP";

/* In radii of the globe. MapInfo's default bounds are narrower than a whole map. */
static const double MAPINFO_BOUND = 8;

void tw_written_layer_free(tw_written_layer *written)
{
    if (written->crs)
        OSRRelease(written->crs);
    tw_gpkg_index_free(&written->index);
    CPLFree(written->asked_name);
    CPLFree(written->name);
    CPLFree(written->wkt);
}

bool tw_check_format_holds(const tw_destination *destination, const tw_view_layer *layer,
                           tw_error *error)
{
    const tw_target *target = layer->column_count > 0 ? layer->columns->target : NULL;
    if (!target || tw_is_plain_geographic(target->projection))
        return true;
    const bool is_native = tw_projection_crs_is_exact(target->projection);
    if (tw_driver_is(destination->driver, tiles) && !is_native)
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "vector tiles cannot be in this projection; give -t_srs EPSG:3857");
    const bool is_strict_json = tw_driver_is(destination->driver, "GeoJSON") &&
                                CSLFetchBoolean(layer->job->vector.layer_options, "RFC7946", FALSE);
    if ((!is_strict_json && !tw_driver_is(destination->driver, degrees_only)) ||
        (target->from_source && is_native))
        return true;
    return tw_fail(error, TW_ERROR_OUTPUT,
                   "%s holds only longitude and latitude, not a projected map; give -t_srs "
                   "EPSG:4326, or write a GeoPackage (.gpkg), FlatGeobuf or Shapefile",
                   is_strict_json ? "RFC 7946 GeoJSON"
                                  : GDALGetDriverShortName(destination->driver));
}

static void show_crs(const tw_view_layer *layer, int column, OGRSpatialReferenceH crs)
{
    OGR_GFld_SetSpatialRef(OGR_FD_GetGeomFieldDefn(layer->schema, column), crs);
}

static bool show_short_crs(const tw_view_layer *layer, int column, const tw_output_crs *full,
                           tw_error *error)
{
    tw_output_crs shortened;
    const bool ok = tw_output_crs_shorten(&shortened, full, TW_POSTGIS_CRS_LIMIT, error);
    if (ok) {
        show_crs(layer, column, shortened.crs);
        tw_output_crs_warn(&shortened, &layer->job->feedback);
    }
    tw_output_crs_free(&shortened);
    return ok;
}

/* GeoJSON can name a CRS only by its EPSG code, and otherwise means degrees. */
static bool suits_geojson(const tw_view_layer *layer, const tw_output_crs *output)
{
    const tw_projection *projection = output->projection;
    if (output->kind != TW_CRS_NATIVE)
        return false;
    const char *authority = OSRGetAuthorityName(layer->columns->crs, NULL);
    return (authority && EQUAL(authority, "EPSG")) ||
           CSLFetchBoolean(layer->job->vector.layer_options, "RFC7946", FALSE) ||
           (tw_is_plain_geographic(projection) &&
            tw_is_earth_sized(tw_projection_radius_metres(projection)));
}

static void describe_in_geojson(const tw_view_layer *layer, const tw_output_crs *output,
                                char ***options)
{
    char *description =
        tw_format(TW_DESCRIPTION_PREFIX "%s", tw_projection_definition(output->projection));
    *options = CSLSetNameValue(*options, "DESCRIPTION", description);
    CPLFree(description);
    show_crs(layer, 0, NULL);
    tw_warn(&layer->job->feedback,
            "GeoJSON cannot record this projection, so other programs will take its coordinates "
            "for degrees; a GeoPackage (.gpkg) keeps it");
}

/* NULL if GDAL cannot read it. */
static OGRSpatialReferenceH read_prj(char **lines)
{
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    const bool ok = lines && OSRImportFromESRI(crs, lines) == OGRERR_NONE;
    CPLPopErrorHandler();
    if (!ok)
        OSRRelease(crs);
    return ok ? crs : NULL;
}

/* GDAL reads only WKT 1 from a Shapefile's .prj, and some CRSs have only WKT 2. Our own
 * pipelines are always WKT 1, and slow to parse. */
static bool gdal_reads_as_prj(const tw_output_crs *output)
{
    char **lines = CSLAddString(NULL, output->wkt);
    OGRSpatialReferenceH crs = read_prj(lines);
    CSLDestroy(lines);
    if (crs)
        OSRRelease(crs);
    return crs != NULL;
}

static void move_to_prj(GDALDriverH driver, const tw_view_layer *layer, const tw_output_crs *output,
                        char ***options)
{
    show_crs(layer, 0, NULL);
    if (tw_driver_is(driver, "ESRI_Shapefile CSV"))
        tw_output_crs_warn(output, &layer->job->feedback);
    else
        tw_warn(&layer->job->feedback,
                "%s cannot record this projection, so it goes in a .prj file beside it",
                GDALGetDriverShortName(driver));
    if (tw_driver_is(driver, "ESRI_Shapefile") && !output->is_pipeline &&
        !gdal_reads_as_prj(output))
        tw_warn(&layer->job->feedback,
                "GDAL cannot read this CRS from a .prj file, so only triwarp "
                "can place the output; a GeoPackage (.gpkg) keeps it");
    const double bound = MAPINFO_BOUND * tw_projection_radius(output->projection);
    if (tw_driver_is(driver, "MapInfo_File") && !CSLFetchNameValue(*options, "BOUNDS"))
        *options = CSLSetNameValue(*options, "BOUNDS",
                                   CPLSPrintf("%g,%g,%g,%g", -bound, -bound, bound, bound));
}

static void prepare_first_column(GDALDriverH driver, const tw_view_layer *layer,
                                 const tw_output_crs *output, char ***options,
                                 tw_written_layer *written)
{
    const bool is_shapefile = tw_driver_is(driver, "ESRI_Shapefile");
    written->wkt = CPLStrdup(output->wkt);
    written->needs_prj = is_shapefile;
    if (tw_driver_is(driver, "GeoJSON")) {
        if (!suits_geojson(layer, output))
            describe_in_geojson(layer, output, options);
    } else if (tw_driver_is(driver, "OpenFileGDB") && output->is_pipeline) {
        tw_warn(&layer->job->feedback,
                "a file geodatabase keeps only the name of this projection, so only triwarp can "
                "place it; a GeoPackage (.gpkg) keeps all of it");
    } else if (tw_driver_is(driver, "OpenFileGDB") && output->kind == TW_CRS_NATIVE &&
               !OSRIsCompound(output->crs) && !tw_output_crs_suits_esri(output)) {
        tw_warn(&layer->job->feedback,
                "a file geodatabase cannot record all of this CRS, so programs may misplace the "
                "output; a GeoPackage (.gpkg) keeps it");
    } else if (output->kind != TW_CRS_NATIVE || tw_driver_is(driver, "CSV") ||
               (is_shapefile && !tw_output_crs_suits_esri(output))) {
        written->needs_prj = true;
        move_to_prj(driver, layer, output, options);
    }
}

bool tw_prepare_layer_crs(const tw_destination *destination, const tw_view_layer *layer,
                          char ***options, tw_written_layer *written, tw_error *error)
{
    GDALDriverH driver = destination->driver;
    written->has_geometry = layer->column_count > 0;
    if (written->has_geometry && layer->columns->crs)
        written->crs = OSRClone(layer->columns->crs);
    for (int i = 0; i < layer->column_count; i++) {
        const tw_column *column = &layer->columns[i];
        if (!column->target)
            continue;
        const tw_output_crs *output = tw_target_crs(column->target, column->source, error);
        if (!output)
            return false;
        if (tw_driver_is(driver, keeps_any_crs))
            tw_output_crs_warn(output, &layer->job->feedback);
        else if (!tw_driver_is(driver, keeps_short_crs) && i == 0)
            prepare_first_column(driver, layer, output, options, written);
        else if (output->kind != TW_CRS_NATIVE && !show_short_crs(layer, i, output, error))
            return false;
    }
    return true;
}

bool tw_check_same_crs(const tw_destination *destination, OGRLayerH existing,
                       const tw_view_layer *layer, tw_error *error)
{
    const tw_target *target = layer->column_count > 0 ? layer->columns->target : NULL;
    if (!target || OGR_L_GetGeomType(existing) == wkbNone)
        return true;
    char *name = CPLStrdup(destination->name);
    const tw_source present = {.name = name, .dataset = destination->dataset};
    const bool takes_any = (target->from_source && !tw_layer_has_crs(&present, existing, 0)) ||
                           tw_driver_is(destination->driver, degrees_only);
    tw_projection *projection = takes_any ? NULL : tw_layer_projection(&present, existing, 0, NULL);
    const bool ok =
        takes_any || (projection && tw_is_same_map(projection, target->projection)) ||
        tw_fail(error, TW_ERROR_OUTPUT,
                "cannot add %s to layer %s of %s, which is in another projection; give that as "
                "-t_srs: %s",
                layer->source->name, OGR_L_GetName(existing), name,
                projection ? tw_projection_definition(projection) : "it is not recorded");
    tw_projection_destroy(projection);
    CPLFree(name);
    return ok;
}

static bool names_same_crs(const char *prj, OGRSpatialReferenceH crs)
{
    char **lines = CSLLoad(prj);
    OGRSpatialReferenceH present = read_prj(lines);
    const bool same = present && OSRIsSame(present, crs);
    if (present)
        OSRRelease(present);
    CSLDestroy(lines);
    return same;
}

/* A .prj that is there for another dataset serves, if it says the same in other words. */
static bool write_prj(const char *path, const char *neighbour, const tw_written_layer *written,
                      tw_error *error)
{
    if (tw_path_exists(path))
        return true;
    return neighbour && names_same_crs(neighbour, written->crs)
               ? tw_copy_file(neighbour, path, error)
               : tw_write_file(path, written->wkt, error);
}

bool tw_write_prj_files(const tw_destination *destination, const tw_written_layer *layers,
                        size_t count, tw_error *error)
{
    const char *staged = destination->staging.staged;
    if (!staged)
        return true;
    const bool is_zipped = tw_driver_is(destination->driver, "ESRI_Shapefile") &&
                           !tw_is_folder(staged) && !EQUAL(tw_extension(staged), "shp") &&
                           !EQUAL(tw_extension(staged), "dbf");
    const bool is_inside =
        is_zipped || (tw_is_folder(staged) && !tw_is_folder_format(destination->driver));
    char *neighbour = is_inside ? NULL : tw_find_sidecar(destination->name, "prj");
    bool ok = true;
    for (const tw_written_layer *layer = layers; ok && layer < layers + count; layer++) {
        if (!layer->needs_prj || !layer->wkt)
            continue;
        char *path = !is_inside  ? tw_with_extension(staged, "prj")
                     : is_zipped ? tw_format("/vsizip/{%s}/%s.prj", staged, layer->name)
                                 : tw_format("%s/%s.prj", staged, layer->name);
        ok = write_prj(path, neighbour, layer, error);
        CPLFree(path);
    }
    CPLFree(neighbour);
    return ok;
}
