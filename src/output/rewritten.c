#include "output/rewritten.h"

#include <string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/strings.h"

static bool member_has(const char *archive, const char *member, const char *text)
{
    enum {
        LONGEST_MEMBER = 1 << 20
    };
    char *path = tw_format("/vsizip/{%s}/%s", archive, member);
    GByte *bytes = NULL;
    const bool has = tw_path_exists(path) &&
                     VSIIngestFile(NULL, path, &bytes, NULL, LONGEST_MEMBER) &&
                     strstr((const char *)bytes, text);
    VSIFree(bytes);
    CPLFree(path);
    return has;
}

/* A spreadsheet program names itself in the workbooks that it saves, or lacks what GDAL writes
 * there. */
static const char *what_would_be_lost(const tw_destination *destination)
{
    const char *name = destination->name;
    if (tw_driver_is(destination->driver, "LIBKML") && EQUAL(tw_extension(name), "kmz"))
        return "the links to its other layers";
    const bool is_foreign_workbook =
        (tw_driver_is(destination->driver, "XLSX") &&
         (member_has(name, "docProps/app.xml", "<Application>") ||
          !member_has(name, "docProps/app.xml", "<TotalTime>0<"))) ||
        (tw_driver_is(destination->driver, "ODS") && member_has(name, "meta.xml", "generator"));
    return is_foreign_workbook ? "the formulas and formats of its sheets" : NULL;
}

bool tw_check_other_layers_survive(const tw_destination *destination, size_t created,
                                   tw_error *error)
{
    const char *lost = destination->existed ? what_would_be_lost(destination) : NULL;
    return !lost || (size_t)GDALDatasetGetLayerCount(destination->dataset) == created ||
           tw_fail(error, TW_ERROR_OUTPUT,
                   "GDAL cannot update %s without losing %s; write a new file from all the sources",
                   destination->name, lost);
}
