/* Where the jobs of a batch come from: a CSV file, or sources and -outdir. */
#include <stdint.h>
#include <string.h>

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

/* Which cell of a row holds what. */
typedef struct {
    size_t places[COLUMNS]; /* the cell number of each column, or SIZE_MAX */
    char **names;           /* of every cell of the header */
    size_t count;
} layout;

/* Whether `part` is `whole` with some letters left out, as "opts" is of "options". */
static bool is_abbreviation(const char *part, const char *whole)
{
    if (strlen(part) < 3 || !EQUALN(part, whole, 1))
        return false;
    for (; *part && *whole; whole++)
        if (EQUALN(part, whole, 1))
            part++;
    return *part == '\0';
}

/* The known name that an unknown one was probably meant to be, or NULL. Two letters' difference is
 * too much: "Comment" is not "command". */
static const char *near_miss(const layout *columns, const char *name)
{
    for (size_t column = 0; column < COLUMNS; column++) {
        const char *known = column_names[column];
        tw_suggestion suggestion = {.typed = name};
        tw_suggestion_offer(&suggestion, known);
        const bool is_missing = columns->places[column] == SIZE_MAX;
        if (suggestion.distance <= 1 ||
            (is_missing && (is_abbreviation(name, known) || is_abbreviation(known, name))))
            return known;
    }
    /* Without a projection, a job would keep its source's. */
    const bool means_projection =
        EQUAL(name, "srs") || EQUAL(name, "crs") || EQUAL(name, "projection");
    return means_projection && columns->places[T_SRS] == SIZE_MAX ? column_names[T_SRS] : NULL;
}

static bool is_extra(const layout *columns, size_t cell)
{
    return cell < columns->count && *columns->names[cell] &&
           column_named(columns->names[cell]) == COLUMNS;
}

static bool read_header(const tw_row *header, layout *columns, tw_error *error)
{
    for (size_t column = 0; column < COLUMNS; column++)
        columns->places[column] = SIZE_MAX;
    for (size_t i = 0; i < header->count; i++) {
        const char *name = header->cells[i];
        const size_t column = column_named(name);
        columns->names = CSLAddString(columns->names, name);
        columns->count++;
        if (column < COLUMNS && columns->places[column] != SIZE_MAX)
            return tw_fail(error, TW_ERROR_ARGUMENT, "there are two columns named '%s'", name);
        if (column < COLUMNS)
            columns->places[column] = i;
    }
    for (size_t i = 0; i < header->count; i++) {
        const char *meant = is_extra(columns, i) ? near_miss(columns, header->cells[i]) : NULL;
        if (meant)
            return tw_fail(error, TW_ERROR_ARGUMENT, "unknown column '%s'; did you mean '%s'?",
                           header->cells[i], meant);
    }
    for (size_t column = SRC; column <= DST; column++)
        if (columns->places[column] == SIZE_MAX)
            return tw_fail(error, TW_ERROR_ARGUMENT, "the column '%s' is missing",
                           column_names[column]);
    return true;
}

static bool add_row(cli_plan *plan, const tw_row *row, const layout *columns, const char *origin,
                    tw_error *error)
{
    const char *cells[COLUMNS] = {0};
    bool has_job = false;
    for (size_t i = 0; i < row->count; i++) {
        if (!*row->cells[i] || is_extra(columns, i))
            continue;
        const size_t column = i < columns->count ? column_named(columns->names[i]) : COLUMNS;
        if (column == COLUMNS)
            return tw_fail(
                error, TW_ERROR_ARGUMENT,
                "%s: '%s' is under no column; put a cell that holds the delimiter in double quotes",
                origin, row->cells[i]);
        cells[column] = row->cells[i];
        has_job = true;
    }
    if (has_job)
        cli_plan_add(
            plan,
            &(cli_cells){cells[SRC], cells[DST], cells[T_SRS], cells[OPTIONS], cells[COMMAND]},
            origin);
    return true;
}

static bool read_list(cli_plan *plan, const char *path, tw_error *error)
{
    plan->list_path = path;
    tw_lines *lines = tw_lines_open(path, error);
    tw_row row = {0};
    char delimiter;
    layout columns = {0};
    bool ok = lines && tw_row_find_header(&row, lines, is_header, NULL, &delimiter, error);
    if (ok && row.count == 0)
        ok = tw_fail(error, TW_ERROR_ARGUMENT,
                     "%s, line 1: a job list starts with the header src,dst,t_srs; for sources, "
                     "give -outdir",
                     path);
    if (ok && !read_header(&row, &columns, error)) {
        tw_error_prefix(error, "%s, line %zu", path, row.line);
        ok = false;
    }
    for (size_t i = 0; ok && i < columns.count; i++)
        if (is_extra(&columns, i))
            tw_warn(&plan->batch->job.feedback, "%s: the column '%s' is ignored", path,
                    columns.names[i]);
    while (ok && (ok = tw_row_read(&row, lines, delimiter, error)) && row.count > 0) {
        char *origin = tw_format("%s, line %zu", path, row.line);
        ok = tw_is_comment(row.cells[0]) || add_row(plan, &row, &columns, origin, error);
        CPLFree(origin);
    }
    CSLDestroy(columns.names);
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
    tw_target target = {0};
    const bool ok = !batch->job.targets || cli_request_target(batch, &target, error);
    tw_target_close(&target);
    for (char **source = batch->operands; ok && *source; source++) {
        char *destination = destination_for(batch, *source);
        cli_plan_add(plan, &(cli_cells){.source = *source, .destination = destination}, *source);
        CPLFree(destination);
    }
    return ok;
}
