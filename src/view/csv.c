#include "view/csv.h"

#include <errno.h>
#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"
#include "text/coordinates.h"

typedef struct {
    tw_csv_job *job;
    bool is_plain;   /* it has no coordinates */
    bool has_points; /* otherwise a column holds WKT */
    tw_columns columns;
    size_t column_count;
} layout;

bool tw_looks_like_csv(const char *path)
{
    const char *extension =
        tw_extension(EQUAL(tw_extension(path), "gz") ? CPLGetBasename(path) : path);
    return EQUAL(extension, "csv") || EQUAL(extension, "tsv") || EQUAL(extension, "psv");
}

static bool find_named(const tw_row *row, const char *names, size_t *column)
{
    char **patterns = CSLTokenizeString2(names, ",", 0);
    bool found = false;
    for (size_t i = 0; !found && i < row->count; i++)
        for (char **pattern = patterns; !found && pattern && *pattern; pattern++) {
            const size_t stem = strcspn(*pattern, "*");
            found = (*pattern)[stem] ? EQUALN(row->cells[i], *pattern, stem)
                                     : EQUAL(row->cells[i], *pattern);
            *column = i;
        }
    CSLDestroy(patterns);
    return found;
}

static bool is_header(const tw_row *row, void *user)
{
    layout *table = user;
    table->has_points = false;
    if (table->is_plain)
        return row->count > 1;
    const char *x_names = CSLFetchNameValue(table->job->open_options, "X_POSSIBLE_NAMES");
    const char *y_names = CSLFetchNameValue(table->job->open_options, "Y_POSSIBLE_NAMES");
    table->has_points = true;
    if (x_names && y_names)
        return find_named(row, x_names, &table->columns.x) &&
               find_named(row, y_names, &table->columns.y);
    size_t column = 0;
    table->has_points = !find_named(
        row, CSLFetchNameValueDef(table->job->open_options, "GEOM_POSSIBLE_NAMES", "WKT"), &column);
    return !table->has_points || tw_columns_find(row, table->job->on_plane, &table->columns);
}

static bool write_row(VSILFILE *file, const tw_row *row, size_t count)
{
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        char *cell = CPLEscapeString(i < row->count ? row->cells[i] : "", -1, CPLES_CSV);
        ok &= VSIFPrintfL(file, "%s%s", cell, i + 1 < count ? "," : count > 1 ? "\n" : ",\n") > 0;
        CPLFree(cell);
    }
    return ok;
}

static bool tidy_row(const layout *table, tw_row *row, char delimiter, tw_digits digits[2],
                     tw_error *error)
{
    for (size_t i = table->column_count; i < row->count; i++)
        if (row->cells[i][0])
            return tw_fail(error, TW_ERROR_INPUT, "it has more cells than the header%s",
                           delimiter == ',' ? "; with decimal commas, separate cells by semicolons"
                                            : "");
    if (!table->has_points)
        return true;
    if (row->count <= table->columns.x || row->count <= table->columns.y)
        return tw_fail(error, TW_ERROR_INPUT, "it ends before the coordinates");
    char **x = &row->cells[table->columns.x];
    char **y = &row->cells[table->columns.y];
    tw_point point;
    if (!**x && !**y)
        return true;
    const bool may_be_angles = !table->job->on_plane && !table->columns.degrees;
    if (!(may_be_angles && tw_parse_pair(*x, *y, true, &point, NULL)) &&
        !tw_parse_pair(*x, *y, table->columns.degrees && !table->job->on_plane, &point, error))
        return false;
    digits[0] = tw_number_text(point.x);
    digits[1] = tw_number_text(point.y);
    *x = digits[0].chars;
    *y = digits[1].chars;
    return true;
}

static void set_open_option(tw_csv_job *job, const char *name, const char *value)
{
    job->open_options = CSLSetNameValue(job->open_options, name, value);
}

static void describe_header(layout *table, const tw_row *header)
{
    tw_csv_job *job = table->job;
    table->column_count = header->count;
    while (!header->cells[table->column_count - 1][0])
        table->column_count--;
    set_open_option(job, "HEADERS", "YES");
    if (table->has_points) {
        set_open_option(job, "X_POSSIBLE_NAMES", header->cells[table->columns.x]);
        set_open_option(job, "Y_POSSIBLE_NAMES", header->cells[table->columns.y]);
    } else if (!table->is_plain && !CSLFetchNameValue(job->open_options, "KEEP_GEOM_COLUMNS")) {
        set_open_option(job, "KEEP_GEOM_COLUMNS", "NO");
    }
}

/* Passes over comments, and over bad rows if the job allows. The row is empty at the end. */
static bool read_tidy_row(const layout *table, tw_lines *lines, tw_row *row, char delimiter,
                          tw_digits digits[2], tw_error *error)
{
    tw_csv_job *job = table->job;
    while (tw_row_read(row, lines, delimiter, error)) {
        tw_error fault;
        if (row->count == 0 || tidy_row(table, row, delimiter, digits, &fault))
            return true;
        if (tw_is_comment(row->cells[0]))
            continue;
        if (!job->skips_bad_rows)
            return tw_fail(error, TW_ERROR_INPUT, "line %zu: %s", row->line, fault.message);
        tw_warn(job->feedback, "skipped line %zu of %s: %s", row->line, job->name, fault.message);
        job->skipped_rows++;
    }
    return false;
}

/* `*has_header` is false, and nothing is written, if no row is a header of the table's kind. */
static bool copy_rows(layout *table, VSILFILE *file, bool *has_header, tw_error *error)
{
    const tw_csv_job *job = table->job;
    tw_lines *lines = tw_lines_open(job->path, error);
    if (!lines)
        return false;
    if (job->code_page && *job->code_page)
        tw_lines_set_code_page(lines, job->code_page);
    tw_row row = {0};
    char delimiter = ',';
    bool ok = tw_row_find_header(&row, lines, is_header, table, &delimiter, error);
    *has_header = ok && row.count > 0;
    if (*has_header)
        describe_header(table, &row);
    tw_digits digits[2];
    while (ok && row.count > 0)
        ok = (write_row(file, &row, table->column_count) ||
              tw_fail(error, TW_ERROR_OUTPUT, "cannot write a scratch copy: %s; set TMPDIR",
                      strerror(errno))) &&
             read_tidy_row(table, lines, &row, delimiter, digits, error);
    if (ok && *has_header && !job->code_page && tw_lines_first_recoded(lines))
        tw_warn(
            job->feedback,
            "line %zu of %s is not UTF-8; taking it as Windows-1252 (-oo ENCODING=... overrides)",
            tw_lines_first_recoded(lines), job->name);
    tw_row_free(&row);
    tw_lines_close(lines);
    return ok;
}

static bool copy_sidecar(const char *path, const char *tidy, const char *extension, tw_error *error)
{
    char *from = tw_find_sidecar(path, extension);
    char *to = tw_with_extension(tidy, extension);
    const bool ok = !from || tw_copy_file(from, to, error);
    CPLFree(from);
    CPLFree(to);
    return ok;
}

bool tw_csv_tidy(tw_csv_job *job, tw_error *error)
{
    VSILFILE *file = VSIFOpenL(job->tidy, "wb");
    bool has_header = false;
    bool ok = file && copy_rows(&(layout){.job = job}, file, &has_header, error);
    if (ok && !has_header && job->allows_plain_table)
        ok = copy_rows(&(layout){.job = job, .is_plain = true}, file, &has_header, error);
    if (ok && !has_header)
        ok = tw_fail(error, TW_ERROR_INPUT,
                     "no header row names the coordinates; call the columns lon and lat, x and y, "
                     "or WKT, or give -oo X_POSSIBLE_NAMES=... -oo Y_POSSIBLE_NAMES=...");
    if (!file || (VSIFCloseL(file) != 0 && ok))
        ok = tw_fail(error, TW_ERROR_OUTPUT, "cannot write a scratch copy: %s; set TMPDIR",
                     strerror(errno));
    return ok && copy_sidecar(job->path, job->tidy, "csvt", error);
}
