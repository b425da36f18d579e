/* Whole jobs: views, files and geometries.
 *
 * Call GDALAllRegister first. Memory whose size the data decides can run out, which is then
 * TW_ERROR_LIMIT. If a small allocation fails the process aborts, as it does in GDAL. */
#ifndef TRIWARP_WARP_H
#define TRIWARP_WARP_H

#include <gdal.h>
#include <ogr_api.h>

#include "projection.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The warper's options. Threads may share them. */
typedef struct tw_options tw_options;

/** `arguments` are the words of the command line without its sources and destination, ending in
 *  NULL; it may itself be NULL. A --config holds only during a job, and only on its threads.
 *  Returns NULL on failure. */
TW_API tw_options *tw_options_create(const char *const *arguments, tw_error *error);

/** Accepts NULL. */
TW_API void tw_options_destroy(tw_options *options);

/** Opens a view: a read-only raster or vector dataset that is reprojected as it is read. Close it
 *  with GDALClose. The sources stay the caller's, who must neither use nor close them until then.
 *  The options may be destroyed at once. Those that concern a destination are refused.
 *  A failure in reading is reported as by any GDAL dataset, through CPLError.
 *  Returns NULL on failure. */
TW_API GDALDatasetH tw_view_open(int count, const GDALDatasetH *sources, const tw_options *options,
                                 tw_error *error);

/** Writes the sources to `destination`, whole or not at all. `progress` may be NULL. It may run on
 *  any thread, but never on two at once, and cancels the job by returning FALSE. */
TW_API tw_status tw_warp(const char *destination, int count, const GDALDatasetH *sources,
                         const tw_options *options, GDALProgressFunc progress, void *user,
                         tw_error *error);

/** The same from the names of the sources, ending in NULL. They are opened as the program opens
 *  them, so one may be a zip file or a spreadsheet's CSV. */
TW_API tw_status tw_warp_files(const char *destination, const char *const *sources,
                               const tw_options *options, GDALProgressFunc progress, void *user,
                               tw_error *error);

/** The image of a geometry in degrees on the projection's own datum: clipped to the domain,
 *  densified and valid. Z and M are kept, and curves become straight edges. An edge strays from the
 *  true curve by at most `tolerance` metres; 0 stands for 10 m on the Earth. The image of a
 *  geometry that is wholly outside is empty. Destroy it with OGR_G_DestroyGeometry.
 *  Returns NULL on failure. */
TW_API OGRGeometryH tw_project_geometry(const tw_projection *projection, OGRGeometryH geometry,
                                        double tolerance, tw_error *error);

/** The warnings and counts of jobs. Threads may share one. */
typedef struct tw_report tw_report;

TW_API tw_report *tw_report_create(void);

/** Accepts NULL. */
TW_API void tw_report_destroy(tw_report *report);

/** Jobs and views that then use these options add to `report`, which must outlive them. */
TW_API void tw_options_set_report(tw_options *options, tw_report *report);

/** The features "written", "clipped", "outside", "repaired" or "skipped" by all the jobs that have
 *  succeeded, or the "width" or "height" of the last raster. -1 for any other name. */
TW_API long long tw_report_count(const tw_report *report, const char *name);

/** Each different warning, in order from 0; NULL after the last. Owned by `report`. */
TW_API const char *tw_report_warning(const tw_report *report, size_t index);

/** The canonical string of the last job's projection, or NULL if that is not known. Owned by
 *  `report`, until its next job. */
TW_API const char *tw_report_projection(const tw_report *report);

/** Lets GDAL open "TRIWARP:" names and .twv files without the plug-in. */
TW_API void tw_register_driver(void);

#ifdef __cplusplus
}
#endif

#endif
