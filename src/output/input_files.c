#include "output/input_files.h"

#include <string.h>

#include <cpl_hash_set.h>
#include <cpl_string.h>

#include "base/files.h"
#include "output/dataset_files.h"

/* The state of a search for input files. */
typedef struct {
    char **paths;
    CPLHashSet *seen;
    char *folder, **siblings; /* the last folder that was listed */
} input_search;

static bool add_input(input_search *search, const char *path)
{
    if (CPLHashSetLookup(search->seen, path))
        return false;
    CPLHashSetInsert(search->seen, CPLStrdup(path));
    search->paths = CSLAddString(search->paths, path);
    return true;
}

/* Saves opening each tile of a large mosaic. */
static bool may_have_sidecars(input_search *search, const char *path)
{
    char *folder = tw_folder_of(path);
    if (!search->folder || strcmp(folder, search->folder) != 0) {
        CSLDestroy(search->siblings);
        tw_list_folder(folder, &search->siblings, NULL);
    }
    CPLFree(search->folder);
    search->folder = folder;
    const char *name = CPLGetFilename(path);
    for (char **sibling = search->siblings; *sibling; sibling++)
        if (tw_shares_stem(*sibling, name) && strcmp(*sibling, name) != 0)
            return true;
    return false;
}

/* The local file that a path into an archive, such as /vsizip/{a.zip}/b.shp, leads through. */
static char *archive_of(const char *path)
{
    static const char *const prefixes[] = {"/vsizip/", "/vsigzip/", "/vsitar/"};
    for (size_t i = 0; i < TW_COUNT(prefixes); i++) {
        if (!STARTS_WITH(path, prefixes[i]))
            continue;
        const char *inner = path + strlen(prefixes[i]);
        char *archive = CPLStrdup(inner + strspn(inner, "{"));
        while (*archive && !tw_is_virtual(archive) && !tw_path_exists(archive)) {
            char *end = archive + strlen(archive) - 1;
            while (end > archive && !strchr("/}", *end))
                end--;
            *end = '\0';
        }
        return archive;
    }
    return NULL;
}

enum {
    DEEPEST_INPUT = 32 /* folders and references, which may go round in a circle */
};

static void search_input(input_search *search, const char *name, int depth);

static void search_members(input_search *search, const char *name, int depth)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH dataset = GDALOpenEx(name, GDAL_OF_RASTER | GDAL_OF_VECTOR, NULL, NULL, NULL);
    char **members = dataset ? GDALGetFileList(dataset) : NULL;
    if (dataset)
        GDALClose(dataset);
    CPLPopErrorHandler();
    if (!members)
        add_input(search, name);
    for (char **member = members; member && *member; member++)
        if (strcmp(*member, name) == 0)
            add_input(search, name);
        else
            search_input(search, *member, depth + 1);
    CSLDestroy(members);
}

static void search_folder(input_search *search, const char *folder, int depth)
{
    char **names = NULL;
    tw_list_folder(folder, &names, NULL);
    for (char **name = names; *name; name++) {
        char *path = tw_join_path(folder, *name);
        const bool is_ours = STARTS_WITH(*name, ".") && strstr(*name, ".triwarp");
        if (!is_ours && !tw_is_folder(path))
            add_input(search, path);
        else if (!is_ours && depth < DEEPEST_INPUT && !tw_is_link(path))
            search_folder(search, path, depth + 1);
        CPLFree(path);
    }
    CSLDestroy(names);
}

static void search_file(input_search *search, const char *path, int depth)
{
    if (!add_input(search, path))
        return;
    const bool may_refer = EQUAL(tw_extension(path), "vrt") || EQUAL(tw_extension(path), "twv");
    if (depth > 0 && !may_refer && !may_have_sidecars(search, path))
        return;
    tw_dataset_files files = tw_dataset_files_find(path);
    /* Merely reading a database changes its -shm file. */
    for (char **file = files.paths; *file; file++)
        if (!strstr(tw_extension(*file), "-shm"))
            add_input(search, *file);
    if (files.prj)
        add_input(search, files.prj);
    if (may_refer || files.refers_to_others)
        search_members(search, path, depth);
    tw_dataset_files_free(&files);
}

static void search_input(input_search *search, const char *name, int depth)
{
    if (depth > DEEPEST_INPUT)
        return;
    char *archive = archive_of(name);
    const char *path = STARTS_WITH_CI(name, "CSV:") ? name + strlen("CSV:") : name;
    if (archive && *archive)
        search_input(search, archive, depth + 1);
    else if (tw_is_standard_stream(path) || tw_is_connection(name))
        add_input(search, name);
    else if (tw_is_folder(path))
        search_folder(search, path, depth);
    else if (tw_path_exists(path))
        search_file(search, path, depth);
    else
        search_members(search, name, depth);
    CPLFree(archive);
}

char **tw_add_input_files(char **paths, const char *name)
{
    input_search search = {.paths = paths,
                           .seen = CPLHashSetNew(CPLHashSetHashStr, CPLHashSetEqualStr, VSIFree)};
    search_input(&search, name, 0);
    CPLHashSetDestroy(search.seen);
    CSLDestroy(search.siblings);
    CPLFree(search.folder);
    return search.paths;
}
