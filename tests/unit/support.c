#include "support.h"

#include <unistd.h>

#include <cpl_string.h>
#include <proj.h>

#include "base/files.h"
#include "cli/options.h"
#include "geometry/reproject.h"
#include "text/words.h"
#include "view/extent.h"

static char *scratch;
static char warnings[4096];

void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%s:%d: %s is %.12g, not within %g of %.12g", file, line, text, value, tolerance,
                 expected);
}

int enter_scratch(void **state)
{
    (void)state;
    GDALAllRegister();
    CPLSetErrorHandler(CPLQuietErrorHandler);
    scratch = tw_scratch_create(NULL);
    return chdir(scratch);
}

int leave_scratch(void **state)
{
    (void)state;
    tw_remove_tree(scratch);
    CPLFree(scratch);
    return 0;
}

double uniform(double low, double high)
{
    static unsigned short seed[3] = {2024, 12, 19};
    return low + (high - low) * erand48(seed);
}

tw_point random_place(void)
{
    const double lon = uniform(-180, 180);
    return (tw_point){lon, asin(uniform(-1, 1)) / TW_DEGREE};
}

double ground_distance(tw_point a, tw_point b)
{
    return EARTH * tw_arc(tw_vector_at(a.x, a.y), tw_vector_at(b.x, b.y));
}

tw_projection *open_projection(const char *format, ...)
{
    char definition[1024];
    va_list arguments;
    va_start(arguments, format);
    CPLvsnprintf(definition, sizeof definition, format, arguments);
    va_end(arguments);
    tw_error error;
    tw_projection *projection = tw_projection_create(definition, &error);
    if (!projection)
        fail_msg("%s: %s", definition, error.message);
    return projection;
}

tw_point forward(const tw_projection *projection, tw_point place)
{
    tw_forward(projection, 1, &place.x, &place.y);
    return place;
}

tw_point inverse(const tw_projection *projection, tw_point image)
{
    tw_inverse(projection, 1, &image.x, &image.y);
    return image;
}

tw_point proj_forward(const char *definition, tw_point place)
{
    PJ *peer = proj_create(NULL, definition);
    assert_non_null(peer);
    const PJ_COORD image =
        proj_trans(peer, PJ_FWD, proj_coord(place.x * TW_DEGREE, place.y * TW_DEGREE, 0, 0));
    proj_destroy(peer);
    return (tw_point){image.xy.x, image.xy.y};
}

static bool is_well_shaped(const tw_point corners[3])
{
    double sides[3];
    for (int k = 0; k < 3; k++)
        sides[k] = ground_distance(corners[(k + 1) % 3], corners[(k + 2) % 3]) / EARTH;
    for (int k = 0; k < 3; k++) {
        const double a = sides[k], b = sides[(k + 1) % 3], c = sides[(k + 2) % 3];
        if (a < TW_DEGREE || a > 120 * TW_DEGREE ||
            acos((b * b + c * c - a * a) / (2 * b * c)) < 5 * TW_DEGREE)
            return false;
    }
    return sides[0] + sides[1] + sides[2] < 300 * TW_DEGREE;
}

void random_triangle(tw_point corners[3])
{
    do {
        const tw_point middle = random_place();
        const tw_frame frame = tw_frame_at(middle.x, middle.y);
        const double size = exp(uniform(log(0.015), log(1.2)));
        for (int k = 0; k < 3; k++) {
            const double angle = uniform(0, 2 * TW_PI);
            tw_vector_place(tw_frame_walk(&frame, angle, size * uniform(0.5, 1)), &corners[k].x,
                            &corners[k].y);
        }
    } while (!is_well_shaped(corners));
}

tw_projection *open_triangle(const char *kernel, tw_point a, tw_point b, tw_point c)
{
    return open_projection("+proj=%s +lon_1=%.17g +lat_1=%.17g +lon_2=%.17g +lat_2=%.17g "
                           "+lon_3=%.17g +lat_3=%.17g +frame=north +R=6371000",
                           kernel, a.x, a.y, b.x, b.y, c.x, c.y);
}

OGRGeometryH project_geometry(route way, OGRGeometryH geometry, tw_outcome *outcome)
{
    tw_error error;
    tw_target target;
    tw_extent extent = {0};
    tw_reprojector reprojector = {0};
    tw_outcome unwanted = {0};
    OGRGeometryH image = NULL;
    const tw_projection_options as_source = {.role = TW_ROLE_SOURCE};
    if (!tw_target_open(&target, way.target, way.radius, &error) ||
        !tw_extent_open(&extent, &(tw_extent_options){0}, &target,
                        tw_default_tolerance(target.projection), NULL, &error) ||
        !tw_reprojector_open(
            &reprojector,
            tw_projection_open(way.source ? way.source : "EPSG:4326", as_source, &error),
            &extent.projector, extent.box, way.edges, &error) ||
        !tw_reproject(&reprojector, geometry, &image, outcome ? outcome : &unwanted, &error))
        fail_msg("%s: %s", way.target, error.message);
    tw_reprojector_close(&reprojector);
    tw_extent_close(&extent);
    tw_target_close(&target);
    if (image && !OGR_G_IsValid(image))
        fail_msg("%s: not valid: %s", way.target, CPLGetLastErrorMsg());
    return image;
}

OGRGeometryH from_wkt(const char *wkt)
{
    char *copy = CPLStrdup(wkt), *cursor = copy;
    OGRGeometryH geometry = NULL;
    assert_int_equal(OGR_G_CreateFromWkt(&cursor, NULL, &geometry), OGRERR_NONE);
    CPLFree(copy);
    return geometry;
}

OGRGeometryH project_wkt(route way, const char *wkt, tw_outcome *outcome)
{
    OGRGeometryH geometry = from_wkt(wkt);
    OGRGeometryH image = project_geometry(way, geometry, outcome);
    OGR_G_DestroyGeometry(geometry);
    return image;
}

const char *box_wkt(double west, double south, double east, double north)
{
    return CPLSPrintf("POLYGON((%.12g %.12g,%.12g %.12g,%.12g %.12g,%.12g %.12g,%.12g %.12g))",
                      west, south, east, south, east, north, west, north, west, south);
}

OGRGeometryH read_geometries(const char *path)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_non_null(dataset);
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (OGRFeatureH feature;
         (feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset, 0))) != NULL;) {
        OGR_G_AddGeometry(all, OGR_F_GetGeometryRef(feature));
        OGR_F_Destroy(feature);
    }
    GDALClose(dataset);
    return all;
}

static void keep_warning(void *user, const char *message)
{
    (void)user;
    CPLStrlcat(warnings, message, sizeof warnings);
}

const char *run_triwarp(const char *format, ...)
{
    char line[2048] = "-q -overwrite ";
    va_list arguments;
    va_start(arguments, format);
    CPLvsnprintf(line + strlen(line), sizeof line - strlen(line), format, arguments);
    va_end(arguments);
    char **words = NULL;
    tw_error error;
    cli_request request = {0};
    warnings[0] = '\0';
    bool ok = tw_words_split(line, &words, &error) && cli_request_parse(&request, words, &error);
    request.job.feedback.warn = keep_warning;
    ok = ok && request.command->run(&request, &error);
    cli_request_free(&request);
    CSLDestroy(words);
    if (!ok)
        fail_msg("%s: %s", line, error.message);
    return warnings;
}

bool shows(const tw_projection *projection, double lon, double lat)
{
    return !isnan(forward(projection, (tw_point){lon, lat}).x);
}

void expect_round_trip(const tw_projection *projection, tw_point place)
{
    const double metres = ground_distance(inverse(projection, forward(projection, place)), place);
    if (!(metres < 0.01))
        fail_msg("%s: %.9f %.9f is %g m out", tw_projection_definition(projection), place.x,
                 place.y, metres);
}
