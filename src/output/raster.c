#include "output/raster.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "output/container.h"
#include "output/formats.h"
#include "output/raster_writer.h"
#include "view/name.h"
#include "view/raster/vrt.h"
#include "view/shim/raster_dataset.h"

enum {
    MOST_PICTURE_BANDS = 4 /* more make a stack */
};

/* A driver may read the view many times over: band by band, and again for a mask and overviews. Up
 * to this share of GDAL's cache, and to this many bytes, the view draws each tile only once. */
static const double MOST_CACHE_SHARE = 0.25;
static const double MOST_VIEW_BYTES = 40e6;

/* Of the progress of a copy from the view. */
static const double DRAWING_SHARE = 0.6;

static bool is_rgb(const tw_input *input)
{
    bool rgb = input->band_count >= 3;
    for (int band = 0; rgb && band < 3; band++)
        rgb = (int)GDALGetRasterColorInterpretation(
                  GDALGetRasterBand(input->source->dataset, band + 1)) == GCI_RedBand + band;
    return rgb;
}

static tw_raster_layout layout_of(const tw_warped_raster *raster, GDALDriverH driver)
{
    const tw_job *job = raster->plan.job;
    return (tw_raster_layout){.destination = job->destination,
                              .driver = driver,
                              .overwrite = job->overwrite,
                              .inputs = job->input_files,
                              .creation_options = job->raster.creation_options,
                              .threads = job->threads,
                              .feedback = &job->feedback,
                              .grid = raster->grid,
                              .band_count = tw_warped_band_count(raster),
                              .type = raster->bands.type,
                              .has_mask = raster->bands.has_mask,
                              .is_rgb = is_rgb(raster->plan.inputs),
                              .tile_size = raster->tile_size,
                              .record = raster->crs,
                              .definition = raster->definition};
}

static bool put_tile(void *writer, tw_patch tile, tw_planes *planes, tw_error *error)
{
    return tw_writer_put(writer, tile, planes->values, error);
}

static bool write_tiles(const tw_warped_raster *raster, const tw_raster_layout *layout,
                        tw_error *error)
{
    tw_writer writer;
    bool ok = tw_writer_open(&writer, layout, error);
    if (ok)
        tw_bands_describe(&raster->bands, &raster->plan, writer.dataset);
    ok = ok &&
         tw_warped_draw_all(raster, (tw_tile_sink){put_tile, &writer}, tw_writer_share(&writer),
                            error) &&
         tw_writer_commit(&writer, error);
    if (!ok)
        tw_staging_explain(&writer.file.staging, error);
    tw_writer_close(&writer);
    return ok;
}

/* Drawing and copying take turns, and each has its share of the progress. */
typedef struct {
    const tw_feedback *feedback;
    double tile_share, drawn, copied;
} copy_progress;

static bool report(const copy_progress *progress, tw_error *error)
{
    return tw_progress(progress->feedback,
                       DRAWING_SHARE * progress->drawn + (1 - DRAWING_SHARE) * progress->copied,
                       error);
}

static bool report_tile(void *user, tw_error *error)
{
    copy_progress *progress = user;
    progress->drawn = fmin(1, progress->drawn + progress->tile_share);
    return report(progress, error);
}

static bool report_copied(void *user, double fraction)
{
    copy_progress *progress = user;
    progress->copied = fraction;
    return report(progress, NULL);
}

static bool copy_view(const tw_warped_raster *raster, tw_raster_file *file, tw_error *error)
{
    const double tiles = (double)tw_tiles_in(raster->grid.width, raster->tile_size) *
                         tw_tiles_in(raster->grid.height, raster->tile_size);
    copy_progress progress = {.feedback = file->layout.feedback, .tile_share = 1 / tiles};
    const tw_raster_view_options options = {.drew_tile = report_tile, .release.owner = &progress};
    tw_raster_view *view = tw_raster_view_create(raster, &options, error);
    if (!view)
        return false;
    GDALSetSpatialRef(tw_raster_view_header(view), tw_raster_file_crs(file));
    GDALDatasetH dataset = tw_raster_dataset_create(view);
    /* Drivers take their layout from this, and a stack of bands is read one band at a time. */
    if (file->layout.band_count > MOST_PICTURE_BANDS)
        GDALSetMetadataItem(dataset, "INTERLEAVE", "BAND", "IMAGE_STRUCTURE");
    const tw_feedback copying = {.progress = report_copied, .user = &progress};
    bool ok = tw_raster_file_copy(file, dataset, &copying, error);
    const tw_error *failure = tw_raster_view_failure(view);
    if (failure)
        ok = tw_fail(error, failure->status, "%s", failure->message);
    GDALClose(dataset);
    return ok;
}

static bool write_vrt(const tw_warped_raster *raster, tw_raster_file *file, tw_error *error)
{
    const tw_vrt_source view = {.patch = {0, 0, raster->grid.width, raster->grid.height},
                                .name = tw_view_name(raster->plan.job, error)};
    if (!view.name)
        return false;
    char *text = tw_vrt_text(raster, &view, 1);
    const bool ok = tw_write_file(file->staging.staged, text, error);
    CPLFree(text);
    CPLFree(view.name);
    return ok;
}

static bool write_view(const tw_warped_raster *raster, const tw_raster_layout *layout,
                       tw_error *error)
{
    tw_raster_file file;
    const bool ok =
        tw_raster_file_open(&file, layout, error) &&
        (tw_driver_is(layout->driver, "VRT") ? write_vrt : copy_view)(raster, &file, error) &&
        tw_raster_file_commit(&file, error);
    if (!ok)
        tw_staging_explain(&file.staging, error);
    tw_raster_file_close(&file);
    return ok;
}

static bool is_read_once_by_rows(const tw_raster_layout *layout)
{
    return tw_driver_is(layout->driver, "PNG GTiff HFA ENVI EHdr") && !layout->has_mask &&
           layout->band_count <= MOST_PICTURE_BANDS &&
           !CSLFetchNameValue(layout->creation_options, "INTERLEAVE");
}

/* Whether the driver can read the view without having any tile drawn twice. If not, the tiles go to
 * a scratch GeoTIFF first. They also do when that is the destination (bench/windows.sh shows the
 * gain), and for netCDF, whose driver bars other threads from netCDF sources while it writes. */
static bool suits_view(const tw_warped_raster *raster, const tw_raster_layout *layout)
{
    if (tw_driver_is(layout->driver, "VRT"))
        return true;
    if (tw_is_tiled_like_ours(layout) || tw_driver_is(layout->driver, "netCDF"))
        return false;
    const double room = fmin(MOST_VIEW_BYTES, MOST_CACHE_SHARE * (double)GDALGetCacheMax64());
    const double row_bytes = (double)layout->grid.width *
                             (layout->band_count * GDALGetDataTypeSizeBytes(layout->type) + 1);
    return row_bytes * layout->grid.height <= room ||
           (is_read_once_by_rows(layout) && row_bytes * layout->tile_size <= room &&
            !tw_render_follows_strips(&raster->plan));
}

/* GDAL finds a mask for the first page only, and counts it when it numbers the others. */
static void drop_mask_of_page(tw_warped_raster *raster, GDALDriverH driver)
{
    const tw_job *job = raster->plan.job;
    if (!raster->bands.has_mask || !tw_driver_is(driver, "GTiff") ||
        !CSLFetchBoolean(job->raster.creation_options, "APPEND_SUBDATASET", FALSE))
        return;
    raster->bands.has_mask = false;
    tw_warn(&job->feedback, "the pages of a GeoTIFF have no masks, so pixels with no value are not "
                            "marked (-dstalpha or -dstnodata marks them)");
}

bool tw_warp_rasters(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error)
{
    GDALDriverH driver = tw_choose_driver(job->format, job->destination, true, error);
    const tw_output_options output = {.destination = job->destination,
                                      .driver = driver,
                                      .overwrite = job->overwrite,
                                      .inputs = job->input_files};
    if (!driver || !tw_container_check(&output, job->raster.creation_options, error))
        return false;
    tw_warped_raster raster;
    bool ok = tw_warped_open(&raster, job, target, sources, count,
                             tw_driver_is(driver, "VRT") ? NULL : driver, error);
    if (ok) {
        drop_mask_of_page(&raster, driver);
        const tw_raster_layout layout = layout_of(&raster, driver);
        ok = (suits_view(&raster, &layout) ? write_view : write_tiles)(&raster, &layout, error);
    }
    report->width = raster.grid.width;
    report->height = raster.grid.height;
    tw_warped_close(&raster);
    return ok;
}
