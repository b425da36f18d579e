#include "output/sidecars.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"

/* These follow the whole name. */
static const char suffixes[] = ".aux.xml .aux .ovr .ovr.aux.xml .msk .msk.ovr .msk.aux.xml .xml "
                               ".vat.dbf -wal -shm -journal";
/* These replace the extension. */
static const char shapefile_parts[] = "shp shx dbf prj qpj cpg qix sbn sbx fbn fbx ain aih ind idm";
static const char shared_parts[] = "prj wld aux rrd csvt gfs xsd";
static const char owners_of_shared[] = "shp csv tif tiff png jpg jpeg asc bil img gml dxf";

static char **add_if_present(char **names, const char *path, char *candidate)
{
    if (candidate && tw_path_exists(candidate) && strcmp(candidate, path) != 0)
        names = CSLAddString(names, CPLGetFilename(candidate));
    CPLFree(candidate);
    return names;
}

static char **add_siblings(char **names, const char *path, const char *extensions)
{
    char **words = CSLTokenizeString2(extensions, " ", 0);
    for (char **word = words; word && *word; word++)
        names = add_if_present(names, path, tw_find_sidecar(path, *word));
    CSLDestroy(words);
    return names;
}

char **tw_list_sidecars(const char *path)
{
    char **names = NULL;
    char **words = CSLTokenizeString2(suffixes, " ", 0);
    for (char **word = words; *word; word++)
        names = add_if_present(names, path, tw_format("%s%s", path, *word));
    CSLDestroy(words);

    const char *extension = tw_extension(path);
    if (EQUAL(extension, "shp"))
        return add_siblings(names, path, shapefile_parts);
    if (strlen(extension) < 2 || !tw_path_exists(path))
        return names;
    char *world_files =
        tw_format("%c%cw %sw", extension[0], extension[strlen(extension) - 1], extension);
    names = add_siblings(names, path, world_files);
    CPLFree(world_files);
    char **owners = add_siblings(NULL, path, owners_of_shared);
    if (!owners)
        names = add_siblings(names, path, shared_parts);
    CSLDestroy(owners);
    return names;
}
