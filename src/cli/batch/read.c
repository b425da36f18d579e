/* Where the jobs of a batch come from: a CSV file, or sources and -outdir. */
#include <cpl_string.h>
#include <cpl_vsi.h>

#include "base/files.h"
#include "base/strings.h"
#include "cli/batch/plan.h"
#include "text/table.h"

enum {
    SRC,
    DST,
    T_SRS,
    OPTIONS,
    COMMAND,
    COLUMNS
};
static const char *const column_names[COLUMNS] = {"src", "dst", "t_srs", "options", "command"};

static size_t column_named(const char *name)
{
    size_t column = 0;
    while (column < COLUMNS && !EQUAL(name, column_names[column]))
        column++;
    return column;
}

static bool is_header(const tw_row *row, void *user)
{
    (void)user;
    for (size_t i = 0; row->count > 1 && i < row->count; i++)
        if (column_named(row->cells[i]) < COLUMNS)
            return true;
    return false;
}

/* `places` gets the cell number of each column, or SIZE_MAX. */
static bool read_header(const cli_plan *plan, const tw_row *header, size_t places[COLUMNS],
                        tw_error *error)
{
    for (size_t column = 0; column < COLUMNS; column++)
        places[column] = SIZE_MAX;
    for (size_t i = 0; i < header->count; i++) {
        const char *name = header->cells[i];
        const size_t column = column_named(name);
        tw_suggestion suggestion = {.typed = name};
        for (size_t known = 0; known < COLUMNS; known++)
            tw_suggestion_offer(&suggestion, column_names[known]);
        if (column == COLUMNS && *name)
            return tw_fail(error, TW_ERROR_ARGUMENT, "unknown column '%s'; did you mean '%s'?",
                           name, suggestion.nearest);
        if (column < COLUMNS && places[column] != SIZE_MAX)
            return tw_fail(error, TW_ERROR_ARGUMENT, "there are two columns named '%s'", name);
        if (column < COLUMNS)
            places[column] = i;
    }
    const bool may_lack_projection = plan->batch->job.targets || places[OPTIONS] != SIZE_MAX;
    for (size_t column = SRC; column <= (may_lack_projection ? DST : T_SRS); column++)
        if (places[column] == SIZE_MAX)
            return tw_fail(error, TW_ERROR_ARGUMENT, "the column '%s' is missing",
                           column_names[column]);
    return true;
}

static bool add_row(cli_plan *plan, const tw_row *row, const size_t places[COLUMNS],
                    const char *origin, tw_error *error)
{
    const char *cells[COLUMNS] = {0};
    for (size_t i = 0; i < row->count; i++) {
        size_t column = 0;
        while (column < COLUMNS && places[column] != i)
            column++;
        if (column < COLUMNS)
            cells[column] = row->cells[i];
        else if (*row->cells[i])
            return tw_fail(
                error, TW_ERROR_ARGUMENT,
                "%s: '%s' is under no column; put a cell that holds the delimiter in double quotes",
                origin, row->cells[i]);
    }
    cli_plan_add(plan,
                 &(cli_cells){cells[SRC], cells[DST], cells[T_SRS], cells[OPTIONS], cells[COMMAND]},
                 origin);
    return true;
}

static bool read_list(cli_plan *plan, const char *path, tw_error *error)
{
    tw_lines *lines = tw_lines_open(path, error);
    tw_row row = {0};
    char delimiter;
    size_t places[COLUMNS];
    bool ok = lines && tw_row_find_header(&row, lines, is_header, NULL, &delimiter, error);
    if (ok && row.count == 0)
        ok = tw_fail(error, TW_ERROR_ARGUMENT,
                     "%s, line 1: a job list starts with the header src,dst,t_srs; for sources, "
                     "give -outdir",
                     path);
    if (ok && !(ok = read_header(plan, &row, places, error)))
        tw_error_prefix(error, "%s, line %zu", path, row.line);
    while (ok && (ok = tw_row_read(&row, lines, delimiter, error)) && row.count > 0) {
        char *origin = tw_format("%s, line %zu", path, row.line);
        ok = tw_is_comment(row.cells[0]) || add_row(plan, &row, places, origin, error);
        CPLFree(origin);
    }
    tw_row_free(&row);
    tw_lines_close(lines);
    return ok;
}

static char *destination_for(const cli_request *batch, const char *source)
{
    GDALDriverH driver = batch->job.format ? GDALGetDriverByName(batch->job.format) : NULL;
    const char *offered =
        driver ? GDALGetMetadataItem(driver, GDAL_DMD_EXTENSIONS, NULL) : batch->job.format;
    if (!offered && tw_words_contain("zip ZIP kml kmz gpx", tw_extension(source)))
        offered = "gpkg";
    else if (!offered && tw_words_contain("vrt VRT", tw_extension(source)))
        offered = "tif";
    char *path =
        tw_format("%s/%s", batch->batch.outdir, CPLGetFilename(CPLCleanTrailingSlash(source)));
    if (!offered)
        return path;
    char *extension = CPLStrlwr(CPLStrdup(
        EQUAL(batch->job.format ? batch->job.format : "", "GeoJSON") ? "geojson" : offered));
    extension[strcspn(extension, " ")] = '\0';
    char *renamed = tw_with_extension(path, extension);
    CPLFree(extension);
    CPLFree(path);
    return renamed;
}

bool cli_plan_read(cli_plan *plan, tw_error *error)
{
    const cli_request *batch = plan->batch;
    if (!batch->batch.outdir && batch->operands[1])
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "batch takes one job list, or sources with -outdir");
    if (!batch->batch.outdir)
        return read_list(plan, batch->operands[0], error);
    tw_target target;
    const bool ok = cli_request_target(batch, &target, error);
    tw_target_close(&target);
    for (char **source = batch->operands; ok && *source; source++) {
        char *destination = destination_for(batch, *source);
        cli_plan_add(plan, &(cli_cells){.source = *source, .destination = destination}, *source);
        CPLFree(destination);
    }
    return ok;
}
