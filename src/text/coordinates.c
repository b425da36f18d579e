#include "text/coordinates.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "text/angle.h"

enum {
    LONGEST_CELL = 96
};

#define DIGITS "0123456789"

static bool has_name(const char *cell, const char *names)
{
    char name[LONGEST_CELL];
    size_t length = 0;
    for (; *cell && !strchr("([", *cell) && length + 1 < sizeof name; cell++)
        if (!strchr(" _-.#", *cell))
            name[length++] = *cell;
    name[length] = '\0';
    CPLStrlwr(name);
    static const char *const units[] = {"", "dd", "deg", "degrees", "wgs84", "m", "coord"};
    for (size_t i = 0; i < TW_COUNT(units); i++) {
        const size_t unit = strlen(units[i]);
        if (length <= unit || strcmp(name + length - unit, units[i]) != 0)
            continue;
        char stem[LONGEST_CELL];
        CPLStrlcpy(stem, name, length - unit + 1);
        if (tw_words_contain(names, stem))
            return true;
    }
    return false;
}

static bool find_column(const tw_row *header, const char *names, size_t *column)
{
    for (*column = 0; *column < header->count; (*column)++)
        if (has_name(header->cells[*column], names))
            return true;
    return false;
}

bool tw_columns_find(const tw_row *header, bool prefer_plane, tw_columns *columns)
{
    static const char *const x_names[] = {"x east easting pointx",
                                          "lon long lng longitude decimallongitude"};
    static const char *const y_names[] = {"y north northing pointy",
                                          "lat latitude decimallatitude"};
    for (int choice = 0; choice < 2; choice++) {
        columns->degrees = (choice == 0) != prefer_plane;
        if (find_column(header, x_names[columns->degrees], &columns->x) &&
            find_column(header, y_names[columns->degrees], &columns->y))
            return true;
    }
    return false;
}

static bool parse_cell(const char *cell, bool degrees, double *value, tw_axis *axis,
                       tw_error *error)
{
    static const char minus[] = "−";
    char text[LONGEST_CELL];
    const bool fits = CPLStrlcpy(text, cell, sizeof text) < sizeof text;
    char *comma = strchr(text, ',');
    if (comma && (strchr(text, '.') || strchr(comma + 1, ',')))
        return tw_fail(
            error, TW_ERROR_INPUT,
            "'%.60s' has separators between thousands, or is two numbers; write it plainly", cell);
    if (comma)
        *comma = '.';
    char *start = STARTS_WITH(text, minus) ? text + strlen(minus) - 1 : text;
    if (start != text)
        *start = '-';
    *axis = TW_AXIS_UNKNOWN;
    if (fits && (degrees ? tw_parse_angle(start, value, axis) : tw_parse_number(start, value)))
        return true;
    return tw_fail(error, TW_ERROR_INPUT, "'%.60s' is not %s", cell,
                   degrees ? "an angle such as -19.05 or 19d03'W" : "a number");
}

static bool check_place(tw_point place, tw_error *error)
{
    if (fabs(place.y) > 90 && fabs(place.y) <= 360 && fabs(place.x) <= 360)
        return tw_fail(
            error, TW_ERROR_INPUT,
            "latitude %g is beyond 90 degrees; are the columns swapped? Longitude comes first",
            place.y);
    if (fabs(place.y) > 90 || fabs(place.x) > 1080)
        return tw_fail(error, TW_ERROR_INPUT, "%g, %g is not a longitude and latitude in degrees",
                       place.x, place.y);
    return true;
}

bool tw_parse_pair(const char *x, const char *y, bool degrees, tw_point *point, tw_error *error)
{
    tw_axis first, second;
    if (!parse_cell(x, degrees, &point->x, &first, error) ||
        !parse_cell(y, degrees, &point->y, &second, error))
        return false;
    if (first == second && first != TW_AXIS_UNKNOWN)
        return tw_fail(error, TW_ERROR_INPUT, "'%s' and '%s' are both %ss", x, y,
                       first == TW_AXIS_LATITUDE ? "latitude" : "longitude");
    if (first == TW_AXIS_LATITUDE || second == TW_AXIS_LONGITUDE)
        *point = (tw_point){point->y, point->x};
    return !degrees || check_place(*point, error);
}

void tw_point_parser_free(tw_point_parser *parser)
{
    tw_row_free(&parser->row);
    CPLFree(parser->rest);
    parser->rest = NULL;
}

static const char *skip_spaces(const char *text)
{
    for (;;) {
        if (*text == ' ' || *text == '\t')
            text++;
        else if (*text == '\xC2' && text[1] == '\xA0')
            text += 2;
        else
            return text;
    }
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (text[length] && skip_spaces(text + length) == text + length)
        length++;
    return length;
}

static bool is_hemisphere(const char *word, size_t length)
{
    return length == 1 && strchr("NSEW", *word);
}

/* Whether a word is the rest of an angle written with spaces, as in 80° 30' W. */
static bool continues_angle(const char *angle, const char *word, size_t length)
{
    char next[LONGEST_CELL];
    CPLStrlcpy(next, word, length < sizeof next ? length + 1 : sizeof next);
    if (is_hemisphere(angle, strlen(angle)))
        return length > 0;
    if (is_hemisphere(word, length))
        return !strpbrk(angle, "NSEW");
    const bool has_degrees = strpbrk(next, "dD") || strstr(next, "°") || strstr(next, "º");
    const bool has_fraction = strpbrk(next, "'\"") || strstr(next, "′") || strstr(next, "″");
    return has_fraction && !has_degrees && strchr(DIGITS, *next);
}

/* Copies one coordinate of a line that is separated by spaces. Returns where it ends. */
static const char *take_word(const char *text, bool degrees, char word[LONGEST_CELL])
{
    word[0] = '\0';
    for (const char *next = skip_spaces(text);; next = skip_spaces(text)) {
        const size_t length = word_length(next);
        if (word[0] && !(degrees && continues_angle(word, next, length)))
            return text;
        const size_t used = strlen(word);
        const size_t quotes = length > 2 && *next == '"' && next[length - 1] == '"';
        CPLsnprintf(word + used, LONGEST_CELL - used, "%s", used ? " " : "");
        CPLStrlcat(word, next + quotes,
                   (size_t)fmin(LONGEST_CELL, (double)(strlen(word) + length - 2 * quotes + 1)));
        text = next + length;
        if (length == 0)
            return text;
    }
}

static bool ambiguous(const char *line, tw_error *error)
{
    return tw_fail(error, TW_ERROR_INPUT,
                   "in '%.60s' a comma could be a decimal mark or a separator; use decimal points, "
                   "or separate the numbers with semicolons",
                   line);
}

static bool parse_cells(tw_point_parser *parser, const char *line, char delimiter, tw_point *point,
                        const char **rest, tw_error *error)
{
    const tw_columns columns = parser->has_header ? parser->columns : (tw_columns){0, 1, false};
    const tw_row *row = &parser->row;
    tw_row_split(&parser->row, line, delimiter);
    if (row->count <= columns.x || row->count <= columns.y)
        return tw_fail(error, TW_ERROR_INPUT, "'%.60s' has too few columns", line);
    const size_t expected = parser->has_header ? parser->column_count : 2;
    if (delimiter == ',' && row->count > expected && row->cells[expected][0] &&
        !strchr(row->cells[columns.x], '.') && !strchr(row->cells[columns.y], '.') &&
        (parser->has_header || strchr(DIGITS "-", row->cells[2][0])))
        return ambiguous(line, error);

    tw_text others = {0};
    for (size_t i = 0; i < row->count; i++)
        if (i != columns.x && i != columns.y && row->cells[i][0])
            tw_text_add(&others, "\t%s", row->cells[i]);
    /* "12,34 Paris": the text follows the second number after a space. */
    char *tail = row->cells[columns.y];
    char last[LONGEST_CELL];
    tail += take_word(tail, parser->degrees, last) - tail;
    const bool has_tail = !parser->has_header && *tail && !strchr(DIGITS, *skip_spaces(tail));
    CPLFree(parser->rest);
    *rest = parser->rest =
        tw_format("%s%s", has_tail ? tail : "", others.chars ? others.chars : "");
    CPLFree(others.chars);
    return tw_parse_pair(row->cells[columns.x], has_tail ? last : row->cells[columns.y],
                         parser->degrees, point, error);
}

static bool parse_free_form(tw_point_parser *parser, const char *line, tw_point *point,
                            const char **rest, tw_error *error)
{
    char first[LONGEST_CELL], second[LONGEST_CELL];
    *rest = take_word(take_word(line, parser->degrees, first), parser->degrees, second);
    if (strcmp(first, "*") == 0 && strcmp(second, "*") == 0) {
        *point = (tw_point){NAN, NAN};
        return true;
    }
    const char *mark = line + strcspn(line, ";|");
    if (*mark && mark < *rest && !strpbrk(first, ";|") &&
        !tw_parse_pair(first, second, parser->degrees, point, NULL))
        return parse_cells(parser, line, *mark, point, rest, error);
    if (strpbrk(first, ";|"))
        return parse_cells(parser, line, *mark, point, rest, error);
    if (tw_parse_pair(first, second, parser->degrees, point, NULL)) {
        /* "12,5 45" could be a pair and a height. */
        const bool doubtful = strchr(first, ',') && !strchr(second, ',') && !strchr(line, '\t');
        return !doubtful || (!strchr(second, '.') && first[strspn(first, DIGITS "-+,")]) ||
               ambiguous(line, error);
    }
    const char *comma = strchr(line, ',');
    if (comma && comma < *rest &&
        (comma < line + strlen(first) || *second == ',' || strpbrk(second, "NSEW")))
        return parse_cells(parser, line, ',', point, rest, error);
    if (!second[0])
        return tw_fail(error, TW_ERROR_INPUT, "'%.60s' is not two coordinates", line);
    return tw_parse_pair(first, second, parser->degrees, point, error);
}

static bool read_header(tw_point_parser *parser, const char *line)
{
    for (const char *tried = TW_DELIMITERS " "; *tried; tried++) {
        tw_row_split(&parser->row, line, *tried);
        if (!tw_columns_find(&parser->row, !parser->degrees, &parser->columns))
            continue;
        parser->has_header = true;
        parser->delimiter = *tried;
        parser->column_count = parser->row.count;
        return true;
    }
    return false;
}

static bool parse_plain(const char *line, tw_point *point, const char **rest)
{
    const char *end = tw_scan_number(line, &point->x);
    if (!end || (*end != ' ' && *end != '\t'))
        return false;
    *rest = tw_scan_number(skip_spaces(end), &point->y);
    if (!*rest || !**rest)
        return *rest != NULL;
    const char *next = skip_spaces(*rest);
    return next > *rest && !is_hemisphere(next, word_length(next));
}

static bool parse_point(tw_point_parser *parser, const char *line, tw_point *point,
                        const char **rest, tw_error *error)
{
    const tw_columns columns = parser->columns;
    const bool leading = !parser->has_header || (columns.x == 0 && columns.y == 1);
    if (leading && parse_plain(line, point, rest))
        return !parser->degrees || check_place(*point, error);
    if (leading &&
        (!parser->has_header || parser->delimiter == ' ' || !strchr(line, parser->delimiter)))
        return parse_free_form(parser, line, point, rest, error);
    if (parser->delimiter != ' ')
        return parse_cells(parser, line, parser->delimiter, point, rest, error);
    char **words = CSLTokenizeString2(line, " \t", 0);
    tw_text joined = {0};
    for (char **word = words; word && *word; word++)
        tw_text_add(&joined, "%s\t", *word);
    const bool ok = parse_cells(parser, joined.chars, '\t', point, rest, error);
    CPLFree(joined.chars);
    CSLDestroy(words);
    return ok;
}

bool tw_parse_point_line(tw_point_parser *parser, const char *line, tw_line_kind *kind,
                         tw_point *point, const char **rest, tw_error *error)
{
    const char *start = skip_spaces(line);
    *kind = tw_is_comment(start) ? TW_LINE_COMMENT : TW_LINE_NOTHING;
    *rest = line;
    if (*kind == TW_LINE_COMMENT ||
        (!strchr(DIGITS "-", *start) && !start[strspn(start, TW_DELIMITERS "\" ")]) || !*start)
        return true;
    if (parse_point(parser, parser->delimiter == '\t' ? line : start, point, rest, error)) {
        *kind = TW_LINE_POINT;
        parser->has_points = true;
        return true;
    }
    if (read_header(parser, start))
        return true;
    /* Words above the table are a title, but anything that looks like data is a mistake in it. */
    *kind = TW_LINE_TITLE;
    size_t numbers = 0;
    for (const char *at = start; (at = strpbrk(at, DIGITS)) != NULL;
         at += strspn(at, DIGITS ".-/:"))
        numbers++;
    return !parser->has_points && !parser->has_header && !strchr(DIGITS "+-.", *start) &&
           numbers < 2;
}
