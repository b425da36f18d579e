#include <string.h>

#include <cpl_string.h>

#include "analysis/measure.h"
#include "analysis/surface.h"
#include "cli/console.h"
#include "cli/json.h"
#include "cli/options.h"
#include "job/open.h"

enum {
    LABEL_WIDTH = 30,
    COLUMN_WIDTH = 12,
    LONGEST_HEADING = 32
};

/* A line of the text report. `key` and `part` find its value in the JSON one. */
typedef struct {
    const char *key, *part, *label;
    double unit;
    int decimals;
} row;

static const row rows[] = {
    {"a", NULL, "greatest scale a", 1, 6},
    {"b", NULL, "least scale b", 1, 6},
    {"omega", NULL, "angular error omega, deg", 1, 4},
    {"areal_scale", NULL, "areal scale", 1, 6},
    {"distance_deviation", NULL, "distance deviation, km", 1e3, 3},
    {"omega", "min", "angular error omega, min, deg", 1, 3},
    {"omega", "mean", "angular error omega, mean, deg", 1, 3},
    {"omega", "max", "angular error omega, max, deg", 1, 3},
    {"areal_scale", "min", "areal scale, min", 1, 4},
    {"areal_scale", "mean", "areal scale, mean", 1, 4},
    {"areal_scale", "max", "areal scale, max", 1, 4},
    {"distance_deviation", "min", "distance deviation, min, km", 1e3, 1},
    {"distance_deviation", "mean", "distance deviation, mean, km", 1e3, 1},
    {"distance_deviation", "max", "distance deviation, max, km", 1e3, 1},
    {"sigma", NULL, "sigma", 1, 4},
    {"airy", NULL, "airy", 1, 5},
    {"airy_modified", NULL, "airy_modified", 1, 5},
    {"airy_kavrayskiy", NULL, "airy_kavrayskiy", 1, 5},
    {"outside_fraction", NULL, "region off the map, %", 0.01, 2},
};

static json_t *spread_json(tw_spread spread)
{
    return isnan(spread.mean)
               ? json_null()
               : json_pack("{so so so}", "min", cli_json_number(spread.min), "mean",
                           cli_json_number(spread.mean), "max", cli_json_number(spread.max));
}

static json_t *measure_point(const tw_projection *projection, const double *place, tw_error *error)
{
    const tw_factors at = tw_factors_at(projection, place[0], place[1]);
    if (!(at.b > 0)) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "%g %g is outside the domain of %s, or its scale there is infinite", place[0],
                     place[1], tw_projection_definition(projection));
        return NULL;
    }
    return json_pack("{so sf sf so so so so so}", "projection",
                     cli_json_text(tw_projection_definition(projection)), "lon", place[0], "lat",
                     place[1], "a", cli_json_number(at.a), "b", cli_json_number(at.b), "omega",
                     cli_json_number(at.omega), "areal_scale", cli_json_number(at.areal_scale),
                     "distance_deviation", cli_json_number(at.distance_deviation));
}

static json_t *measure_region(const cli_request *request, const tw_projection *projection,
                              const tw_paths *region, tw_error *error)
{
    tw_distortion found;
    if (!tw_measure_region(projection, region, &found, error))
        return NULL;
    if (region && found.outside_fraction > 0)
        tw_warn(&request->job.feedback,
                "%.3g%% of the region is outside the domain of %s; the figures are for the rest",
                100 * found.outside_fraction, tw_projection_definition(projection));
    return json_pack("{so so so so so so so so sf}", "projection",
                     cli_json_text(tw_projection_definition(projection)), "omega",
                     spread_json(found.omega), "areal_scale", spread_json(found.areal_scale),
                     "distance_deviation", spread_json(found.distance_deviation), "sigma",
                     cli_json_number(found.sigma), "airy", cli_json_number(found.airy),
                     "airy_modified", cli_json_number(found.airy_modified), "airy_kavrayskiy",
                     cli_json_number(found.airy_kavrayskiy), "outside_fraction",
                     found.outside_fraction);
}

static double value_in(const json_t *report, const row *line)
{
    const json_t *value = json_object_get(report, line->key);
    if (line->part)
        value = json_object_get(value, line->part);
    return json_is_number(value) ? json_number_value(value) / line->unit : NAN;
}

static const char *heading(char **names, size_t column)
{
    return strlen(names[column]) <= LONGEST_HEADING ? names[column]
                                                    : CPLSPrintf("[%zu]", column + 1);
}

static int column_width(char **names, size_t column)
{
    const int length = (int)strlen(heading(names, column));
    return length > COLUMN_WIDTH ? length : COLUMN_WIDTH;
}

static void print_table(const json_t *reports, char **names)
{
    const size_t count = (size_t)CSLCount(names);
    for (size_t i = 0; i < count; i++)
        if (strlen(names[i]) > LONGEST_HEADING)
            printf("[%zu] %s\n", i + 1, names[i]);
    printf("%*s", LABEL_WIDTH, "");
    for (size_t i = 0; i < count; i++)
        printf("  %*s", column_width(names, i), heading(names, i));
    for (const row *line = rows; line < rows + TW_COUNT(rows); line++) {
        bool has_value = false;
        for (size_t i = 0; i < count; i++)
            has_value |= !isnan(value_in(json_array_get(reports, i), line));
        if (has_value)
            printf("\n%-*s", LABEL_WIDTH, line->label);
        for (size_t i = 0; has_value && i < count; i++) {
            const double value = value_in(json_array_get(reports, i), line);
            printf("  %*s", column_width(names, i),
                   isnan(value) ? "-" : CPLSPrintf("%.*f", line->decimals, value));
        }
    }
    putchar('\n');
}

static bool check(const cli_request *request, tw_error *error)
{
    const char *destination = request->job.destination;
    const tw_numbers *at = &request->analysis.at;
    if (destination && CSLCount(request->job.targets) > 1)
        return tw_fail(error, TW_ERROR_ARGUMENT, "a raster shows one projection; give one -t_srs");
    if (!destination && request->job.raster_option && request->job.threads == 0)
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "%s is for a raster, so name a destination; -bbox and -region choose what is measured",
            request->job.raster_option);
    if (at->given && (destination || request->analysis.region || request->analysis.box.given))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-at reports one point, so it takes no region and no destination");
    if (fabs(at->values[1]) > 90)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-at has a latitude beyond 90°; the longitude comes first");
    return cli_request_definition(request, error) && request->job.targets;
}

static bool write_surface(const cli_request *request, tw_target *target, const tw_paths *region,
                          tw_error *error)
{
    tw_job job = request->job;
    job.input_files = tw_job_list_inputs(&request->job);
    const bool ok = tw_surface_write(&job, target, region, error);
    CSLDestroy(job.input_files);
    return ok;
}

static bool add_report(const cli_request *request, const char *definition, const tw_paths *region,
                       json_t *reports, tw_error *error)
{
    tw_target target;
    json_t *report = NULL;
    if (cli_target_open(request, definition, &target, error))
        report = request->analysis.at.given
                     ? measure_point(target.projection, request->analysis.at.values, error)
                     : measure_region(request, target.projection, region, error);
    const bool ok = json_array_append_new(reports, report) == 0 &&
                    (!request->job.destination || write_surface(request, &target, region, error));
    tw_target_close(&target);
    return ok;
}

static bool run(cli_request *request, tw_error *error)
{
    request->job.destination = request->operands[0];
    tw_paths region = {0};
    json_t *reports = json_array();
    bool ok = check(request, error) && cli_request_region(request, &region, error);
    for (char **definition = request->job.targets; ok && *definition; definition++)
        ok = add_report(request, *definition, region.count ? &region : NULL, reports, error) &&
             tw_progress(&request->job.feedback, NAN, error);
    cli_hide_progress();
    if (ok && request->json)
        cli_json_print(
            json_incref(json_array_size(reports) == 1 ? json_array_get(reports, 0) : reports),
            true);
    else if (ok && !(request->quiet && request->job.destination))
        print_table(reports, request->job.targets);
    json_decref(reports);
    tw_paths_free(&region);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, TW_RADIUS_OPTION,
        CLI_JSON_OPTION,
        CLI_OPTION("-at", "LON LAT", NUMBERS, analysis.at, "report one point")),
    CLI_REGION_GROUP,
    TW_GROUP("With a destination", TW_FOR_RASTERS,
        TW_FORMAT_OPTION, TW_OVERWRITE_OPTION, TW_CREATION_OPTION, TW_THREADS_OPTION,
        TW_EXTENT_OPTIONS, TW_GRID_OPTIONS),
    {0}};
/* clang-format on */

const cli_command cli_distortion = {
    .name = "distortion",
    .usage = "distortion -t_srs PROJECTION... [options] [DST]",
    .summary = "measure distortion, or write a raster of it",
    .details = "Reports angular error, areal scale, distance deviation and the Airy criteria over "
               "a region, weighted by area. "
               "Several -t_srs give a comparison. With DST it also writes a raster with a band for "
               "each measure.",
    .examples = "triwarp distortion -t_srs mattri:africa -t_srs chamb:africa\n"
                "triwarp distortion -t_srs EPSG:3035 -at 25 60\ntriwarp distortion -t_srs "
                "chamb:europe out.tif",
    .groups = groups,
    .most = 1,
    .writes_files = true,
    .run = run,
};
