#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "cli/options.h"
#include "crs/transformation.h"
#include "text/coordinates.h"

/* In map units: a turn round the globe that is this near 360 is in degrees. */
static const double SAME_TURN = 1e-9;

/* Lines that wait for their points to be projected together. */
typedef struct {
    const tw_projection *target;
    const tw_transformation *transformation; /* NULL without -s_srs */
    bool inverse;
    int decimals;
    size_t count;
    double x[TW_CHUNK], y[TW_CHUNK];
    char *rest[TW_CHUNK]; /* NULL if nothing follows the point */
} pending_lines;

static void flush(pending_lines *self)
{
    if (self->transformation)
        (self->inverse ? tw_transformation_backward : tw_transformation_forward)(
            self->transformation, self->count, self->x, self->y);
    else
        (self->inverse ? tw_inverse : tw_forward)(self->target, self->count, self->x, self->y);
    for (size_t i = 0; i < self->count; i++) {
        char line[2 * TW_FIXED_SIZE];
        size_t length = 3;
        if (isfinite(self->x[i]) && isfinite(self->y[i])) {
            length = tw_write_fixed(line, self->x[i], self->decimals);
            line[length++] = '\t';
            length += tw_write_fixed(line + length, self->y[i], self->decimals);
        } else {
            strcpy(line, "*\t*");
        }
        fwrite_unlocked(line, 1, length, stdout);
        if (self->rest[i])
            fputs(self->rest[i], stdout);
        putchar_unlocked('\n');
        CPLFree(self->rest[i]);
    }
    self->count = 0;
}

static bool take_line(pending_lines *self, tw_point_parser *parser, const char *line,
                      const tw_feedback *feedback, bool *skipped_words, tw_error *error)
{
    tw_line_kind kind;
    tw_point point;
    const char *rest;
    if (!tw_parse_point_line(parser, line, &kind, &point, &rest, error))
        return false;
    if (kind == TW_LINE_POINT) {
        self->x[self->count] = point.x;
        self->y[self->count] = point.y;
        self->rest[self->count++] = *rest ? CPLStrdup(rest) : NULL;
    } else if (kind == TW_LINE_COMMENT) {
        flush(self);
        puts(line);
    } else if (kind == TW_LINE_TITLE) {
        *skipped_words = true;
        tw_warn(feedback, "'%.60s' is not a point, and is taken for a title", line);
    }
    return true;
}

static bool convert(pending_lines *self, const char *path, bool degrees,
                    const tw_feedback *feedback, tw_error *error)
{
    tw_lines *lines = tw_lines_open(path, error);
    tw_point_parser parser = {.degrees = degrees};
    char *line = NULL;
    bool ok = lines != NULL;
    size_t first_title = 0;
    while (ok && !ferror_unlocked(stdout) && (ok = tw_lines_next(lines, &line, error)) && line) {
        bool is_title = false;
        ok = take_line(self, &parser, line, feedback, &is_title, error);
        if (!ok)
            tw_error_prefix(error, "line %zu", tw_lines_number(lines));
        if (is_title && !first_title)
            first_title = tw_lines_number(lines);
        /* Another program may be waiting for each answer before it asks again. */
        const bool must_answer = tw_lines_drained(lines);
        if (self->count == TW_CHUNK || must_answer)
            flush(self);
        if (must_answer)
            fflush(stdout);
    }
    flush(self);
    if (ok && first_title && !parser.has_points)
        ok = tw_fail(error, TW_ERROR_INPUT,
                     "line %zu: there is no point here or below; each line needs %s", first_title,
                     degrees ? "a longitude and a latitude" : "x and y");
    tw_point_parser_free(&parser);
    tw_lines_close(lines);
    return ok;
}

static bool is_in_degrees(const tw_projection *projection)
{
    return tw_is_plain_geographic(projection) &&
           fabs(tw_projection_period(projection) - 360) < SAME_TURN;
}

static bool run(cli_request *request, tw_error *error)
{
    tw_target target;
    tw_projection *source = NULL;
    tw_transformation transformation = {0};
    bool ok = cli_request_target(request, &target, error);
    if (ok && request->job.crs.source) {
        source = tw_projection_open(request->job.crs.source,
                                    (tw_projection_options){.role = TW_ROLE_SOURCE}, error);
        tw_crs_options_apply_to_source(&request->job.crs, source);
        ok = source && tw_transformation_open(&transformation, source, target.projection, error);
    }
    if (ok) {
        const bool inverse = request->coords.inverse;
        const bool degrees[2] = {!source || is_in_degrees(source),
                                 is_in_degrees(target.projection)};
        const tw_projection *result = inverse ? source : target.projection;
        const tw_numbers *decimals = &request->coords.decimals;
        pending_lines pending = {.target = target.projection,
                                 .transformation = source ? &transformation : NULL,
                                 .inverse = inverse,
                                 .decimals =
                                     !result || tw_projection_is_geographic(result) ? 9 : 3};
        if (decimals->given)
            pending.decimals = (int)decimals->values[0];
        ok = convert(&pending, request->operands[0] ? request->operands[0] : "-", degrees[inverse],
                     &request->job.feedback, error);
    }
    tw_transformation_close(&transformation);
    tw_projection_destroy(source);
    tw_target_close(&target);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, TW_CRS_OPTIONS,
        TW_RADIUS_OPTION,
        CLI_OPTION("-I", "", FLAG, coords.inverse,
            "from the map back to longitude and latitude, or to -s_srs"),
        CLI_OPTION("-d", "N", WHOLE, coords.decimals,
            "decimals (default: 3, or 9 for degrees)", .low = 0, .high = 20)),
    {0}};
/* clang-format on */

const cli_command cli_coords = {
    .name = "coords",
    .usage = "coords -t_srs PROJECTION [-I] [-d N] [FILE]",
    .summary = "project points given as text",
    .details = "Reads a longitude and a latitude from each line of FILE, or of standard input, and "
               "writes x and y "
               "with a tab between them. A point outside the domain gives two asterisks. Comments "
               "and trailing text pass through.",
    .examples = "echo '-77.04 -12.05 Lima' | triwarp coords -t_srs mattri:south-america\n"
                "echo '0 0' | triwarp coords -I -t_srs chamb:africa",
    .groups = groups,
    .most = 1,
    .run = run,
};
