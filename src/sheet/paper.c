#include "sheet/paper.h"

#include <cpl_string.h>

#include "base/files.h"
#include "sheet/style.h"

enum {
    DEFAULT_DPI = 200,
    MOST_PAGES = 400,
    MOST_PIXELS_A_SIDE = 32000,
    MOST_MEGAPIXELS = 600
};

static const struct {
    const char *name;
    double width, height; /* millimetres */
} sizes[] = {{"A0", 841, 1189},        {"A1", 594, 841},         {"A2", 420, 594},
             {"A3", 297, 420},         {"A4", 210, 297},         {"A5", 148, 210},
             {"A6", 105, 148},         {"letter", 215.9, 279.4}, {"legal", 215.9, 355.6},
             {"tabloid", 279.4, 431.8}};

/* Returns what follows the "x" of a pair, or NULL. */
static const char *after_times(const char *text)
{
    if (!text)
        return NULL;
    text += strspn(text, " ");
    const size_t length =
        STARTS_WITH(text, "×") ? strlen("×") : (size_t)(*text == 'x' || *text == 'X');
    return length ? text + length + strspn(text + length, " ") : NULL;
}

static bool read_measured_size(tw_paper *paper, const char *text)
{
    double bare_width, bare_height;
    const char *first_end = tw_scan_length(text, &paper->width);
    const char *second = after_times(first_end);
    const char *end = second ? tw_scan_length(second, &paper->height) : NULL;
    if (!end || *end)
        return false;
    /* In 20x30cm the unit belongs to both. */
    if (tw_scan_number(text, &bare_width) == first_end && tw_scan_number(second, &bare_height))
        paper->width = bare_width * paper->height / bare_height;
    return true;
}

static bool read_size(tw_paper *paper, const char *text, tw_error *error)
{
    tw_suggestion suggestion = {.typed = text};
    for (size_t i = 0; i < TW_COUNT(sizes); i++) {
        tw_suggestion_offer(&suggestion, sizes[i].name);
        paper->may_turn = EQUAL(text, sizes[i].name);
        paper->width = sizes[i].width * TW_MM;
        paper->height = sizes[i].height * TW_MM;
        if (paper->may_turn)
            return true;
    }
    if (!read_measured_size(paper, text))
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "unknown paper size '%s'; did you mean %s? A size may also be like 500x400mm", text,
            suggestion.nearest);
    if (!(fmin(paper->width, paper->height) >= 49.9 * TW_MM &&
          fmax(paper->width, paper->height) <= 5000.1 * TW_MM))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the paper size '%s' is out of range; each side must be from 50mm to 5000mm",
                       text);
    return true;
}

static bool read_medium(tw_paper *paper, const tw_job *job, tw_error *error)
{
    static const char *const names[] = {
        [TW_PDF] = "pdf", [TW_SVG] = "svg", [TW_PNG] = "png", [TW_GEOTIFF] = "tif tiff gtiff cog"};
    char name[16];
    CPLStrlcpy(name, job->format ? job->format : tw_extension(job->destination), sizeof name);
    CPLStrlwr(name);
    for (size_t i = 0; *name && i < TW_COUNT(names); i++) {
        paper->medium = (tw_medium)i;
        if (tw_words_contain(names[i], name))
            return true;
    }
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "a sheet is a PDF, SVG, PNG or GeoTIFF, not '%s'; end the last argument in "
                   ".pdf, .svg, .png or .tif",
                   job->format ? job->format : job->destination);
}

/* Takes 25000000, 2.5e7, 1:25000000 and 1:25,000,000. */
static bool read_scale(tw_paper *paper, const char *text, tw_error *error)
{
    char digits[64] = {0};
    size_t length = 0;
    for (const char *at = STARTS_WITH(text, "1:") ? text + 2 : text;
         *at && length + 1 < sizeof digits; at++)
        if (!strchr(", _'", *at) || strspn(at + 1, "0123456789") != 3)
            digits[length++] = *at;
    const char *point = strchr(digits, '.');
    return (tw_parse_number(digits, &paper->scale) && paper->scale >= 1 && paper->scale <= 1e12 &&
            !(point && strspn(point + 1, "0") == 3)) ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "-scale '%s' is not a scale; write one such as 25000000 or 1:25,000,000", text);
}

static bool read_grid(tw_paper *paper, const char *text, tw_error *error)
{
    double columns = 0, rows = 0;
    const char *second = after_times(tw_scan_number(text, &columns));
    if (!second || !tw_parse_number(second, &rows) || columns < 1 || rows < 1 ||
        columns * rows > MOST_PAGES || columns != floor(columns) || rows != floor(rows))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-grid '%s' is not COLSxROWS, such as 3x2, with at most %d sheets", text,
                       MOST_PAGES);
    paper->columns = (int)columns;
    paper->rows = (int)rows;
    paper->is_atlas = true;
    return true;
}

static bool read_contours(tw_paper *paper, char **names, tw_error *error)
{
    static const char *const known[] = {"omega", "scale", "distance"};
    for (char **name = names; name && *name; name++) {
        size_t kind = 0;
        while (kind < TW_COUNT(known) && !EQUAL(*name, known[kind]))
            kind++;
        if (kind == TW_COUNT(known))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "-contours takes omega, scale or distance, not '%s'", *name);
        paper->contours[kind] = true;
    }
    return true;
}

static bool read_bleed(tw_paper *paper, const char *text, tw_error *error)
{
    const char *end = tw_scan_length(text, &paper->bleed);
    if (!end || *end || paper->bleed > 100 * TW_MM)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-bleed '%s' is not a length up to 100mm; write one such as 3mm or 0.125in",
                       text);
    paper->width += 2 * paper->bleed;
    paper->height += 2 * paper->bleed;
    return true;
}

bool tw_paper_read(tw_paper *paper, const tw_job *job, const tw_sheet_options *options,
                   tw_error *error)
{
    *paper = (tw_paper){
        .dpi = options->dpi.given ? options->dpi.values[0] : DEFAULT_DPI, .columns = 1, .rows = 1};
    if (options->landscape && options->portrait)
        return tw_fail(error, TW_ERROR_ARGUMENT, "give -landscape or -portrait, not both");
    if (!read_medium(paper, job, error) ||
        !read_size(paper, options->paper ? options->paper : "A4", error) ||
        (options->bleed && !read_bleed(paper, options->bleed, error)) ||
        (options->scale && !read_scale(paper, options->scale, error)) ||
        (options->grid && !read_grid(paper, options->grid, error)) ||
        !read_contours(paper, options->contours, error))
        return false;
    const double shorter = fmin(paper->width, paper->height),
                 longer = fmax(paper->width, paper->height);
    if (options->landscape || options->portrait) {
        paper->width = options->landscape ? longer : shorter;
        paper->height = options->landscape ? shorter : longer;
        paper->may_turn = false;
    }
    const double pixel = 72 / paper->dpi;
    if (longer / pixel > MOST_PIXELS_A_SIDE ||
        longer * shorter / (pixel * pixel) > MOST_MEGAPIXELS * 1e6)
        return tw_fail(
            error, TW_ERROR_LIMIT,
            "at %g dpi this page passes %d pixels a side or %d megapixels; choose a lower -dpi",
            paper->dpi, MOST_PIXELS_A_SIDE, MOST_MEGAPIXELS);
    return true;
}

bool tw_sheet_check(const tw_job *job, const tw_sheet_options *options, tw_error *error)
{
    tw_paper paper;
    tw_style style;
    bool ok = tw_paper_read(&paper, job, options, error);
    for (size_t i = 0; ok && i < options->layer_count; i++)
        ok = tw_style_parse(&style, options->layers[i].style, error);
    if (ok && options->subject_box.given && !tw_sheet_has_subject(options))
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "-bbox narrows a -subject; to frame a box alone, use -te with -te_srs EPSG:4326");
    if (ok && paper.is_atlas && paper.medium != TW_PDF && tw_is_standard_stream(job->destination))
        return tw_fail(error, TW_ERROR_ARGUMENT, "only a PDF atlas can go to standard output");
    return ok;
}

char **tw_sheet_destinations(const tw_job *job, const tw_sheet_options *options)
{
    tw_paper paper;
    if (!tw_paper_read(&paper, job, options, NULL) || !paper.is_atlas || paper.medium == TW_PDF)
        return CSLAddString(NULL, job->destination);
    const char *extension = tw_extension(job->destination);
    const int stem = (int)(strlen(job->destination) - (*extension ? strlen(extension) + 1 : 0));
    char **paths = NULL;
    for (int page = 0; page < tw_page_count(&paper); page++) {
        char *path = tw_format("%.*s-%d%s", stem, job->destination, page, job->destination + stem);
        paths = CSLAddString(paths, path);
        CPLFree(path);
    }
    return paths;
}
