#include "view/csv.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"
#include "text/coordinates.h"

typedef struct {
    char **open_options;
    bool on_plane;
    bool has_points; /* otherwise a column holds WKT */
    tw_columns columns;
    size_t column_count;
} layout;

bool tw_looks_like_csv(const char *path)
{
    const char *extension = tw_extension(path);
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
    const char *x_names = CSLFetchNameValue(table->open_options, "X_POSSIBLE_NAMES");
    const char *y_names = CSLFetchNameValue(table->open_options, "Y_POSSIBLE_NAMES");
    table->has_points = true;
    if (x_names && y_names)
        return find_named(row, x_names, &table->columns.x) &&
               find_named(row, y_names, &table->columns.y);
    size_t column = 0;
    table->has_points = !find_named(
        row, CSLFetchNameValueDef(table->open_options, "GEOM_POSSIBLE_NAMES", "WKT"), &column);
    return !table->has_points || tw_columns_find(row, table->on_plane, &table->columns);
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
    const bool may_be_angles = !table->on_plane && !table->columns.degrees;
    if (!(may_be_angles && tw_parse_pair(*x, *y, true, &point, NULL)) &&
        !tw_parse_pair(*x, *y, table->columns.degrees && !table->on_plane, &point, error))
        return false;
    digits[0] = tw_number_text(point.x);
    digits[1] = tw_number_text(point.y);
    *x = digits[0].chars;
    *y = digits[1].chars;
    return true;
}

static bool copy_rows(layout *table, tw_lines *lines, tw_row *row, VSILFILE *file, tw_error *error)
{
    char delimiter = ',';
    if (!tw_row_find_header(row, lines, is_header, table, &delimiter, error))
        return false;
    if (row->count == 0)
        return tw_fail(
            error, TW_ERROR_INPUT,
            "no header row names the coordinates; call the columns lon and lat, x and y, or "
            "WKT, or give -oo X_POSSIBLE_NAMES=... -oo Y_POSSIBLE_NAMES=...");
    table->column_count = row->count;
    while (!row->cells[table->column_count - 1][0])
        table->column_count--;
    if (table->has_points) {
        table->open_options =
            CSLSetNameValue(table->open_options, "X_POSSIBLE_NAMES", row->cells[table->columns.x]);
        table->open_options =
            CSLSetNameValue(table->open_options, "Y_POSSIBLE_NAMES", row->cells[table->columns.y]);
    }
    table->open_options = CSLSetNameValue(table->open_options, "HEADERS", "YES");
    if (!table->has_points && !CSLFetchNameValue(table->open_options, "KEEP_GEOM_COLUMNS"))
        table->open_options = CSLSetNameValue(table->open_options, "KEEP_GEOM_COLUMNS", "NO");

    tw_digits digits[2];
    while (row->count > 0) {
        if (!write_row(file, row, table->column_count))
            return tw_fail(error, TW_ERROR_OUTPUT, "cannot write a scratch copy; set TMPDIR");
        do {
            if (!tw_row_read(row, lines, delimiter, error))
                return false;
        } while (row->count > 0 && tw_is_comment(row->cells[0]) &&
                 !tidy_row(table, row, delimiter, digits, NULL));
        if (row->count > 0 && !tidy_row(table, row, delimiter, digits, error)) {
            tw_error_prefix(error, "line %zu", row->line);
            return false;
        }
    }
    return true;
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

bool tw_csv_tidy(const char *path, const char *tidy, bool on_plane, char ***open_options,
                 const tw_feedback *feedback, tw_error *error)
{
    tw_lines *lines = tw_lines_open(path, error);
    if (!lines)
        return false;
    char *code_page = CPLStrdup(CSLFetchNameValueDef(*open_options, "ENCODING", ""));
    if (*code_page)
        tw_lines_set_code_page(lines, code_page);
    layout table = {.open_options = CSLSetNameValue(*open_options, "ENCODING", NULL),
                    .on_plane = on_plane};
    tw_row row = {0};
    VSILFILE *file = VSIFOpenL(tidy, "wb");
    bool ok = file && copy_rows(&table, lines, &row, file, error);
    if (!file || (VSIFCloseL(file) != 0 && ok))
        ok = tw_fail(error, TW_ERROR_OUTPUT, "cannot write a scratch copy; set TMPDIR");
    if (ok && !*code_page && tw_lines_first_recoded(lines))
        tw_warn(
            feedback,
            "line %zu of %s is not UTF-8; taking it as Windows-1252 (-oo ENCODING=... overrides)",
            tw_lines_first_recoded(lines), path);
    CPLFree(code_page);
    *open_options = table.open_options;
    tw_row_free(&row);
    tw_lines_close(lines);
    return ok && copy_sidecar(path, tidy, "csvt", error);
}
