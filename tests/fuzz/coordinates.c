/* Any bytes are either refused with a message, or give points that are on the globe. */
#include <stdint.h>
#include <stdlib.h>

#include <cpl_error.h>
#include <cpl_vsi.h>

#include "text/coordinates.h"

#define PATH "/vsimem/points.txt"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_points(bool degrees)
{
    tw_error error = {0};
    tw_lines *lines = tw_lines_open(PATH, &error);
    tw_point_parser parser = {.degrees = degrees};
    char *line = NULL;
    bool ok = true;
    while (ok && (ok = tw_lines_next(lines, &line, &error)) && line) {
        tw_line_kind kind;
        tw_point point;
        const char *rest;
        ok = tw_parse_point_line(&parser, line, &kind, &point, &rest, &error);
        if (ok && kind == TW_LINE_POINT && (isinf(point.x) || (degrees && fabs(point.y) > 90)))
            abort();
    }
    if (!ok && !error.message[0])
        abort();
    tw_point_parser_free(&parser);
    tw_lines_close(lines);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CPLSetErrorHandler(CPLQuietErrorHandler);
    VSILFILE *file = VSIFOpenL(PATH, "wb");
    VSIFWriteL(data, 1, size, file);
    VSIFCloseL(file);
    read_points(true);
    read_points(false);
    return 0;
}
