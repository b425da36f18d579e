/* Any text is either refused with a message, or gives a projection whose canonical string reads
 * back as itself. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cpl_error.h>

#include "projection/projection.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* GDAL would take text with a slash for a file or a URL. */
    if (memchr(data, '/', size))
        return 0;
    CPLSetErrorHandler(CPLQuietErrorHandler);
    char *text = strndup((const char *)data, size);
    tw_error error = {0};
    tw_projection *projection = tw_projection_create(text, &error);
    if (!projection && (error.status == TW_OK || !error.message[0]))
        abort();
    if (projection) {
        double x[] = {0, 180, -33, 1e300}, y[] = {0, 90, 12, NAN};
        tw_forward(projection, 4, x, y);
        tw_inverse(projection, 4, x, y);
    }
    if (projection && tw_is_own_definition(tw_projection_definition(projection))) {
        tw_projection *again = tw_projection_create(tw_projection_definition(projection), NULL);
        if (!again ||
            strcmp(tw_projection_definition(again), tw_projection_definition(projection)) != 0)
            abort();
        tw_projection_destroy(again);
    }
    tw_projection_destroy(projection);
    free(text);
    return 0;
}
