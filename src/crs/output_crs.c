#include "crs/output_crs.h"

#include <stdint.h>
#include <string.h>

#include <cpl_conv.h>

#include "crs/approximate.h"
#include "crs/exact.h"

static const char wgs84[] =
    "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
    "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]]";

static const char axes[] = "AXIS[\"Easting\",EAST],AXIS[\"Northing\",NORTH]";

/* The name of a CRS that has no room for its definition. It starts as the names that ogr2ogr has
 * mangled do, so triwarp looks for the definition in the file's metadata. */
static const char no_room_name[] = "+proj_triwarp";

/* A unit this near to a metre, as a share of it, differs only by rounding. */
static const double SAME_UNIT = 1e-12;

/* As WKT 1 where that can express the CRS, since only that may go in a .prj file. */
static char *export_wkt(OGRSpatialReferenceH crs)
{
    static const char *const formats[] = {"FORMAT=WKT1", "FORMAT=WKT2"};
    char *wkt = NULL;
    for (size_t i = 0; i < TW_COUNT(formats); i++) {
        const char *const options[] = {formats[i], "MULTILINE=NO", NULL};
        CPLFree(wkt);
        if (OSRExportToWktEx(crs, &wkt, options) == OGRERR_NONE)
            break;
    }
    return wkt;
}

static char *unit_wkt(const tw_projection *projection)
{
    const double metres = 1 / tw_units_per_metre(projection);
    if (fabs(metres - 1) < SAME_UNIT)
        return CPLStrdup("UNIT[\"metre\",1]");
    return tw_format("UNIT[\"%.12g metres\",%.15g]", metres, metres);
}

static tw_crs_pipeline choose_pipeline(const tw_projection *projection, const tw_datum_shift *shift,
                                       size_t most_characters, bool only_exact)
{
    const tw_crs_pipeline exact = tw_exact_pipeline(projection, shift);
    if (exact.text && strlen(exact.text) <= most_characters)
        return exact;
    CPLFree(exact.text);
    if (only_exact)
        return (tw_crs_pipeline){0};
    return most_characters == SIZE_MAX ? tw_approximate(projection, shift)
                                       : tw_approximate_briefly(projection, shift, most_characters);
}

/* `most_characters` is SIZE_MAX for no limit. */
static tw_crs_pipeline find_pipeline(const tw_projection *projection, size_t most_characters,
                                     bool only_exact)
{
    /* -radius narrows what is drawn, not what the coordinates mean. */
    tw_projection *whole =
        tw_projection_options_of(projection).radius > 0
            ? tw_projection_open(tw_projection_definition(projection),
                                 (tw_projection_options){.role = TW_ROLE_SOURCE}, NULL)
            : NULL;
    tw_datum_shift *shift = NULL;
    tw_crs_pipeline pipeline = {0};
    if (tw_datum_shift_create(NULL, projection, &shift, NULL))
        pipeline = choose_pipeline(whole ? whole : projection, shift, most_characters, only_exact);
    tw_datum_shift_destroy(shift);
    tw_projection_destroy(whole);
    return pipeline;
}

/* As GDAL would export it, so that it is no longer when GDAL has. */
static char *pipeline_wkt(const tw_output_crs *output, const char *name, const char *pipeline)
{
    char *unit = unit_wkt(output->projection);
    char *wkt = tw_format("PROJCS[\"%s\",%s,PROJECTION[\"custom_proj4\"],%s,%s,"
                          "EXTENSION[\"PROJ4\",\"%s\"]]",
                          name, output->base_wkt, unit, axes, pipeline);
    CPLFree(unit);
    return wkt;
}

/* Returns whether there is a pipeline whose WKT has at most `limit` characters. */
static bool describe_by_pipeline(tw_output_crs *output, const char *name, size_t limit,
                                 bool only_exact)
{
    char *wrapping = pipeline_wkt(output, name, "");
    const size_t used = strlen(wrapping);
    CPLFree(wrapping);
    if (used >= limit)
        return false;
    const tw_crs_pipeline pipeline =
        find_pipeline(output->projection, limit == SIZE_MAX ? limit : limit - used, only_exact);
    if (!pipeline.text)
        return false;
    output->kind = pipeline.exact ? TW_CRS_EQUIVALENT : TW_CRS_APPROXIMATE;
    output->is_pipeline = true;
    output->range = pipeline.range;
    output->error = pipeline.error;
    output->wkt = pipeline_wkt(output, name, pipeline.text);
    CPLFree(pipeline.text);
    return true;
}

static bool describe_as_cartesian(tw_output_crs *output, const char *name, size_t limit)
{
    char *unit = unit_wkt(output->projection);
    CPLFree(output->wkt);
    output->kind = TW_CRS_CARTESIAN;
    output->wkt = tw_format("LOCAL_CS[\"%s\",%s,%s]", name, unit, axes);
    CPLFree(unit);
    return strlen(output->wkt) <= limit;
}

/* An exact pipeline is worth more room than the definition is. */
static void describe_own(tw_output_crs *output, size_t limit, bool can_be_exact)
{
    const char *name = tw_projection_definition(output->projection);
    if (!describe_by_pipeline(output, name, limit, can_be_exact) &&
        (limit == SIZE_MAX || !describe_by_pipeline(output, no_room_name, limit, false)) &&
        !describe_as_cartesian(output, name, limit))
        describe_as_cartesian(output, no_room_name, limit);
    output->crs = OSRNewSpatialReference(output->wkt);
}

static char *base_wkt(OGRSpatialReferenceH body)
{
    OGRSpatialReferenceH base = body ? OSRCloneGeogCS(body) : NULL;
    if (!base)
        return CPLStrdup(wgs84);
    char *wkt = export_wkt(base);
    OSRRelease(base);
    return wkt;
}

static bool finish(tw_output_crs *output, tw_error *error)
{
    if (!output->crs)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "GDAL refuses the CRS for %s",
                            tw_projection_definition(output->projection));
    OSRSetAxisMappingStrategy(output->crs, OAMS_TRADITIONAL_GIS_ORDER);
    return true;
}

bool tw_output_crs_create(tw_output_crs *output, const tw_projection *projection,
                          OGRSpatialReferenceH body, tw_error *error)
{
    *output = (tw_output_crs){.kind = TW_CRS_NATIVE, .projection = projection};
    CPLPushErrorHandler(CPLQuietErrorHandler);
    if (tw_projection_crs_is_exact(projection)) {
        output->crs = OSRClone(tw_projection_crs(projection));
    } else if (tw_projection_equivalent(projection)) {
        output->kind = TW_CRS_EQUIVALENT;
        output->crs = OSRNewSpatialReference(NULL);
        OSRImportFromProj4(output->crs, tw_projection_equivalent(projection));
        OSRSetProjCS(output->crs, tw_projection_definition(projection));
    } else {
        output->base_wkt = base_wkt(body);
        describe_own(output, SIZE_MAX, false);
    }
    if (output->crs && !output->wkt)
        output->wkt = export_wkt(output->crs);
    CPLPopErrorHandler();
    return finish(output, error);
}

bool tw_output_crs_shorten(tw_output_crs *shortened, const tw_output_crs *full, size_t limit,
                           tw_error *error)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    if (!full->base_wkt || strlen(full->wkt) <= limit) {
        *shortened = *full;
        shortened->crs = OSRClone(full->crs);
        shortened->wkt = CPLStrdup(full->wkt);
        shortened->base_wkt = full->base_wkt ? CPLStrdup(full->base_wkt) : NULL;
    } else {
        *shortened =
            (tw_output_crs){.projection = full->projection, .base_wkt = CPLStrdup(full->base_wkt)};
        describe_own(shortened, limit, full->kind == TW_CRS_EQUIVALENT);
    }
    CPLPopErrorHandler();
    return finish(shortened, error);
}

void tw_output_crs_free(tw_output_crs *output)
{
    if (output->crs)
        OSRRelease(output->crs);
    CPLFree(output->wkt);
    CPLFree(output->base_wkt);
    *output = (tw_output_crs){0};
}

bool tw_output_crs_suits_esri(const tw_output_crs *output)
{
    char *wkt = NULL, *before = NULL, *after = NULL;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OSRExportToWktEx(output->crs, &wkt, (const char *const[]){"FORMAT=WKT1_ESRI", NULL});
    OGRSpatialReferenceH read_back = wkt && *wkt ? OSRNewSpatialReference(wkt) : NULL;
    /* A CRS with a code is recognised by its name, whatever the dialect drops. */
    const bool suits =
        read_back && OSRExportToProj4(read_back, &after) == OGRERR_NONE &&
        (OSRGetAuthorityCode(output->crs, NULL) ||
         (OSRExportToProj4(output->crs, &before) == OGRERR_NONE && strcmp(before, after) == 0));
    CPLPopErrorHandler();
    if (read_back)
        OSRRelease(read_back);
    CPLFree(wkt);
    CPLFree(before);
    CPLFree(after);
    return suits;
}

void tw_output_crs_warn(const tw_output_crs *output, const tw_feedback *feedback)
{
    if (output->kind == TW_CRS_CARTESIAN)
        tw_warn(
            feedback,
            "no stand-in is accurate enough for this projection, so the output has a Cartesian CRS "
            "that only triwarp can place on the globe");
}
