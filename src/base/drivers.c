#include "base/drivers.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"

bool tw_driver_is(GDALDriverH driver, const char *names)
{
    char name[64];
    CPLStrlcpy(name, driver ? GDALGetDriverShortName(driver) : "", sizeof name);
    for (char *space = name; (space = strchr(space, ' ')) != NULL;)
        *space = '_';
    return tw_words_contain(names, name);
}

bool tw_driver_has(GDALDriverH driver, const char *capability)
{
    const char *value = GDALGetMetadataItem(driver, capability, NULL);
    return value && CPLTestBoolean(value);
}
