#include "crs/output_crs.h"

#include <cpl_conv.h>

#include "crs/approximate.h"

static const char wgs84[] =
    "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
    "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]]";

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
    if (fabs(metres - 1) < 1e-12)
        return CPLStrdup("UNIT[\"metre\",1]");
    return tw_format("UNIT[\"%.12g metres\",%.15g]", metres, metres);
}

/* -radius narrows what is drawn, not what the coordinates mean. */
static tw_approximation fit_approximation(const tw_projection *projection)
{
    tw_projection *whole =
        tw_projection_options_of(projection).radius > 0
            ? tw_projection_open(tw_projection_definition(projection),
                                 (tw_projection_options){.role = TW_ROLE_SOURCE}, NULL)
            : NULL;
    tw_datum_shift *shift = NULL;
    tw_approximation approximation = {0};
    if (tw_datum_shift_create(NULL, projection, &shift, NULL))
        approximation = tw_approximation_fit(whole ? whole : projection, shift);
    tw_datum_shift_destroy(shift);
    tw_projection_destroy(whole);
    return approximation;
}

/* GDAL hands PROJ an EXTENSION as a bare string, which for a pipeline is no CRS, unless it is over
 * 512 characters long. A stand-in always is. */
static void describe_own(tw_output_crs *record, const tw_projection *projection,
                         OGRSpatialReferenceH body)
{
    const tw_approximation approximation = fit_approximation(projection);
    char *unit = unit_wkt(projection);
    if (approximation.pipeline) {
        OGRSpatialReferenceH base = body ? OSRCloneGeogCS(body) : NULL;
        char *base_wkt = base ? export_wkt(base) : CPLStrdup(wgs84);
        *record = (tw_output_crs){
            .kind = TW_CRS_APPROXIMATE, .range = approximation.range, .error = approximation.error};
        record->wkt = tw_format(
            "PROJCS[\"%s\",%s,PROJECTION[\"custom_proj4\"],%s,EXTENSION[\"PROJ4\",\"%s\"]]",
            tw_projection_definition(projection), base_wkt, unit, approximation.pipeline);
        CPLFree(base_wkt);
        if (base)
            OSRRelease(base);
    } else {
        record->kind = TW_CRS_CARTESIAN;
        record->wkt =
            tw_format("LOCAL_CS[\"%s\",%s,AXIS[\"Easting\",EAST],AXIS[\"Northing\",NORTH]]",
                      tw_projection_definition(projection), unit);
    }
    record->crs = OSRNewSpatialReference(record->wkt);
    CPLFree(approximation.pipeline);
    CPLFree(unit);
}

bool tw_output_crs_create(tw_output_crs *record, const tw_projection *projection,
                          OGRSpatialReferenceH body, tw_error *error)
{
    *record = (tw_output_crs){.kind = TW_CRS_NATIVE};
    CPLPushErrorHandler(CPLQuietErrorHandler);
    if (tw_projection_crs_is_exact(projection)) {
        record->crs = OSRClone(tw_projection_crs(projection));
    } else if (tw_projection_equivalent(projection)) {
        record->kind = TW_CRS_EQUIVALENT;
        record->crs = OSRNewSpatialReference(NULL);
        OSRImportFromProj4(record->crs, tw_projection_equivalent(projection));
        OSRSetProjCS(record->crs, tw_projection_definition(projection));
    } else {
        describe_own(record, projection, body);
    }
    if (record->crs && !record->wkt)
        record->wkt = export_wkt(record->crs);
    CPLPopErrorHandler();
    if (!record->crs)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "GDAL refuses the CRS for %s",
                            tw_projection_definition(projection));
    OSRSetAxisMappingStrategy(record->crs, OAMS_TRADITIONAL_GIS_ORDER);
    return true;
}

void tw_output_crs_free(tw_output_crs *record)
{
    if (record->crs)
        OSRRelease(record->crs);
    CPLFree(record->wkt);
    *record = (tw_output_crs){0};
}

bool tw_output_crs_suits_esri(const tw_output_crs *record)
{
    char *wkt = NULL, *before = NULL, *after = NULL;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OSRExportToWktEx(record->crs, &wkt, (const char *const[]){"FORMAT=WKT1_ESRI", NULL});
    OGRSpatialReferenceH read_back = wkt && *wkt ? OSRNewSpatialReference(wkt) : NULL;
    /* A CRS with a code is recognised by its name, whatever the dialect drops. */
    const bool suits =
        read_back && OSRExportToProj4(read_back, &after) == OGRERR_NONE &&
        (OSRGetAuthorityCode(record->crs, NULL) ||
         (OSRExportToProj4(record->crs, &before) == OGRERR_NONE && strcmp(before, after) == 0));
    CPLPopErrorHandler();
    if (read_back)
        OSRRelease(read_back);
    CPLFree(wkt);
    CPLFree(before);
    CPLFree(after);
    return suits;
}

void tw_output_crs_warn(const tw_output_crs *record, const tw_feedback *feedback)
{
    if (record->kind == TW_CRS_CARTESIAN)
        tw_warn(
            feedback,
            "no stand-in is accurate enough for this projection, so the output has a Cartesian CRS "
            "that only triwarp can place on the globe");
}
