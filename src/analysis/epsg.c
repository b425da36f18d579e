#include "analysis/epsg.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>

#include "analysis/measure.h"

/* Enough to rank the systems. */
enum {
    SAMPLES = 100
};

/* Degrees. Areas of use are given to two decimals. */
static const double AREA_SLACK = 0.005;

/* Many systems are one projection on different datums. Within this share of the best distortion,
 * the one on WGS 84 wins. */
static const double WGS84_PREFERENCE = 0.01;

static bool holds_region(const OSRCRSInfo *system, const tw_paths *region)
{
    const double west = system->dfWestLongitudeDeg, east = system->dfEastLongitudeDeg;
    const tw_box area =
        tw_box_grown((tw_box){west, system->dfSouthLatitudeDeg, east < west ? east + 360 : east,
                              system->dfNorthLatitudeDeg},
                     AREA_SLACK, AREA_SLACK);
    const tw_box past_180 = {area.min_x - 360, area.min_y, area.max_x - 360, area.max_y};
    for (size_t shell = 0; shell < region->count; shell = tw_polygon_end(region, shell)) {
        const tw_box part = tw_path_bounds(region, shell);
        if (!tw_box_covers(area, part) && !tw_box_covers(past_180, part))
            return false;
    }
    return true;
}

static double distortion_of(const char *code, const tw_samples *samples, tw_goal goal)
{
    tw_projection *projection =
        tw_projection_open(code, (tw_projection_options){.role = TW_ROLE_SKETCH}, NULL);
    const double value = projection ? tw_measure_goal(projection, samples, goal) : NAN;
    tw_projection_destroy(projection);
    return value;
}

bool tw_epsg_find_best(const tw_paths *region, tw_goal goal, const tw_feedback *feedback,
                       tw_epsg_system *best, tw_error *error)
{
    *best = (tw_epsg_system){0};
    tw_samples samples = {0};
    tw_samples_take(&samples, region, SAMPLES);
    tw_samples_thin(&samples, SAMPLES, SAMPLES);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    int count = 0;
    OSRCRSInfo **systems = OSRGetCRSInfoListFromDatabase("EPSG", NULL, &count);
    CPLPopErrorHandler();
    double least = INFINITY;
    bool ok = true;
    for (int i = 0; ok && systems && i < count; i++) {
        const OSRCRSInfo *system = systems[i];
        if (system->eType != OSR_CRS_TYPE_PROJECTED || system->bDeprecated || !system->bBboxValid ||
            !holds_region(system, region))
            continue;
        tw_epsg_system tried;
        CPLsnprintf(tried.code, sizeof tried.code, "EPSG:%s", system->pszCode);
        CPLStrlcpy(tried.title, system->pszName, sizeof tried.title);
        const double share = STARTS_WITH(tried.title, "WGS 84 /") ? 1 - WGS84_PREFERENCE : 1;
        const double value = share * distortion_of(tried.code, &samples, goal);
        if (value < least) {
            least = value;
            *best = tried;
        }
        ok = tw_progress(feedback, NAN, error);
    }
    OSRDestroyCRSInfoList(systems);
    tw_samples_free(&samples);
    return ok;
}
