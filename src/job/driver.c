/* The GDAL driver that opens "TRIWARP:" names and .twv files. */
#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "job/view.h"
#include "text/words.h"
#include "view/name.h"
#include "view/options.h"
#include "view/shim/driver.h"
#include "view/twv.h"

enum {
    DEEPEST_VIEW = 8
};

/* The views that this thread is in the middle of opening, outermost first. */
static _Thread_local struct {
    const char *names[DEEPEST_VIEW];
    int depth;
    /* A circle may lead through a VRT, which takes no notice when its source fails to open. */
    tw_error nesting_fault;
} opening;

static bool is_view_name(const char *name)
{
    return STARTS_WITH_CI(name, TW_VIEW_PREFIX);
}

static bool identify(const char *name)
{
    return is_view_name(name) || (EQUAL(tw_extension(name), "twv") && tw_path_exists(name));
}

/* By themselves, since one that lacks its value would take the next word for it. */
static bool check_options(CSLConstList options, tw_error *error)
{
    tw_job job = {0};
    const bool ok = tw_job_parse(&job, options, error);
    tw_job_free(&job);
    return ok;
}

static bool read_file(const char *path, char ***words, tw_error *error)
{
    GByte *text = NULL;
    vsi_l_offset length = 0;
    CPLErrorReset();
    if (!VSIIngestFile(NULL, path, &text, &length, TW_LONGEST_TWV))
        return tw_fail_gdal(error, TW_ERROR_INPUT, "it cannot be read");
    tw_view_words parts;
    bool ok = tw_twv_parse(&parts, (const char *)text, (size_t)length, error);
    if (ok) {
        char *folder = tw_view_folder(path);
        tw_view_words_resolve(&parts, folder);
        ok = check_options(parts.options, error);
        *words = CSLAddString(CSLDuplicate(parts.options), "--");
        *words = CSLInsertStrings(*words, -1, parts.sources);
        CPLFree(folder);
    }
    tw_view_words_free(&parts);
    VSIFree(text);
    return ok;
}

static void warn_through_gdal(void *user, const char *message)
{
    (void)user;
    CPLError(CE_Warning, CPLE_AppDefined, "%s", message);
}

static GDALDatasetH open_named(const char *name, tw_error *error)
{
    char **words = NULL;
    char **files = is_view_name(name) ? NULL : CSLAddString(NULL, tw_unwatched(name));
    const bool ok = files ? read_file(tw_unwatched(name), &words, error)
                          : tw_words_split(name + strlen(TW_VIEW_PREFIX), &words, error);
    GDALDatasetH view =
        ok ? tw_view_of_words(words, files, (tw_feedback){.warn = warn_through_gdal}, 0, NULL,
                              error)
           : NULL;
    CSLDestroy(files);
    CSLDestroy(words);
    return view;
}

static bool check_nesting(const char *name)
{
    for (int i = 0; i < opening.depth; i++)
        if (strcmp(name, opening.names[i]) == 0 || tw_same_file(name, opening.names[i]))
            return tw_fail(&opening.nesting_fault, TW_ERROR_INPUT, "%s is among its own sources",
                           name);
    return opening.depth < DEEPEST_VIEW ||
           tw_fail(&opening.nesting_fault, TW_ERROR_LIMIT,
                   "views nest more than %d deep; write one of them out", DEEPEST_VIEW);
}

static GDALDatasetH open_nested(const char *name, tw_error *error)
{
    if (opening.depth == 0)
        opening.nesting_fault.status = TW_OK;
    GDALDatasetH view = NULL;
    if (opening.nesting_fault.status == TW_OK && check_nesting(name)) {
        opening.names[opening.depth++] = name;
        view = open_named(name, error);
        opening.depth--;
    }
    if (opening.nesting_fault.status == TW_OK)
        return view;
    if (view)
        GDALClose(view);
    *error = opening.nesting_fault;
    return NULL;
}

/* Only the cause of a failure is reported, as one error: Python raises the first that it sees. */
static void CPL_STDCALL hold_message(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    char ***warnings = CPLGetErrorHandlerUserData();
    if (level == CE_Warning && CSLFindStringCaseSensitive(*warnings, message) < 0)
        *warnings = CSLAddString(*warnings, message);
}

static GDALDatasetH open_view(const char *name, unsigned flags)
{
    if (flags & GDAL_OF_UPDATE) {
        /* QGIS tries this first, and does not ask for the reason. */
        if (flags & GDAL_OF_VERBOSE_ERROR)
            CPLError(CE_Failure, CPLE_NotSupported,
                     "a view is read-only; write it out to change it");
        return NULL;
    }
    tw_error error;
    char **warnings = NULL;
    CPLPushErrorHandlerEx(hold_message, &warnings);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);
    GDALDatasetH view = open_nested(name, &error);
    CPLPopErrorHandler();
    CPLErrorReset();
    const bool is_raster = view && GDALGetRasterCount(view) > 0;
    if (view && !(flags & (is_raster ? GDAL_OF_RASTER : GDAL_OF_VECTOR))) {
        /* Not an error: programs try a name as each kind in turn. */
        GDALClose(view);
        view = NULL;
    } else if (!view) {
        tw_error_prefix(&error, "cannot open the view %.200s", name);
        CPLError(CE_Failure, CPLE_OpenFailed, "%s", error.message);
    }
    for (char **warning = warnings; view && warning && *warning; warning++)
        warn_through_gdal(NULL, *warning);
    CSLDestroy(warnings);
    return view;
}

void tw_register_driver(void)
{
    static const char *const metadata[] = {GDAL_DMD_LONGNAME "=triwarp reprojected view",
                                           GDAL_DMD_EXTENSION "=twv",
                                           GDAL_DMD_EXTENSIONS "=twv",
                                           GDAL_DMD_CONNECTION_PREFIX "=" TW_VIEW_PREFIX,
                                           GDAL_DCAP_RASTER "=YES",
                                           GDAL_DCAP_VECTOR "=YES",
                                           GDAL_DCAP_VIRTUALIO "=YES",
                                           GDAL_DCAP_MULTIPLE_VECTOR_LAYERS "=YES",
                                           NULL};
    static const tw_driver_calls calls = {identify, open_view, metadata};
    tw_driver_install(&calls);
}
