#include "sheet/export.h"

#include <assert.h>
#include <errno.h>

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cpl_string.h>

#include "base/files.h"
#include "sheet/draw.h"
#include "sheet/geopdf.h"
#include "sheet/image.h"
#include "sheet/layout.h"
#include "sheet/tasks.h"

/* One destination. A GeoTIFF has a writer; the other formats have the staging. */
typedef struct {
    tw_sheet *sheet;
    const char *destination;
    int number; /* of the page in hand */
    tw_writer writer;
    tw_staging staging;
    VSILFILE *pdf;
    char **viewports;
    cairo_surface_t *surface;
    GString *svg;
    tw_text svg_text;
} output_file;

static cairo_status_t collect_svg(void *user, const unsigned char *bytes, unsigned int length)
{
    g_string_append_len(user, (const char *)bytes, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t write_pdf(void *user, const unsigned char *bytes, unsigned int length)
{
    return VSIFWriteL(bytes, 1, length, user) == length ? CAIRO_STATUS_SUCCESS
                                                        : CAIRO_STATUS_WRITE_ERROR;
}

static tw_output_options options_for(const tw_job *job, const char *destination)
{
    return (tw_output_options){
        .destination = destination, .overwrite = job->overwrite, .inputs = job->input_files};
}

bool tw_export_check(const tw_job *job, char **destinations, tw_error *error)
{
    for (char **path = destinations; *path; path++) {
        const tw_output_options options = options_for(job, *path);
        if (!tw_staging_check(&options, error))
            return false;
    }
    return true;
}

static bool check_cairo(const output_file *self, cairo_status_t status, tw_error *error)
{
    return status == CAIRO_STATUS_SUCCESS ||
           tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", self->destination,
                   status == CAIRO_STATUS_WRITE_ERROR ? strerror(errno)
                                                      : cairo_status_to_string(status));
}

static bool open_geotiff(output_file *self, tw_error *error)
{
    const tw_sheet *sheet = self->sheet;
    const tw_job *job = sheet->job;
    const tw_viewport view = tw_sheet_view(sheet, self->number);
    const double step = 72 / sheet->paper.dpi / view.zoom;
    const tw_raster_layout layout = {
        .destination = self->destination,
        .driver = GDALGetDriverByName(job->format && EQUAL(job->format, "COG") ? "COG" : "GTiff"),
        .overwrite = job->overwrite,
        .creation_options = job->raster.creation_options,
        .threads = job->threads,
        .feedback = &job->feedback,
        .grid = {cairo_image_surface_get_width(self->surface),
                 cairo_image_surface_get_height(self->surface),
                 {view.map.min_x - view.frame.min_x / view.zoom,
                  view.map.max_y + view.frame.min_y / view.zoom},
                 {step, step}},
        .band_count = 3,
        .type = GDT_Byte,
        .is_rgb = true,
        .tile_size = TW_TILE,
        .record = tw_target_crs(sheet->target, NULL, error),
        .definition = tw_projection_definition(sheet->target->projection)};
    if (!layout.record || !tw_writer_open(&self->writer, &layout, error))
        return false;
    GDALSetMetadataItem(self->writer.dataset, "TIFFTAG_XRESOLUTION",
                        tw_number_text(sheet->paper.dpi).chars, NULL);
    GDALSetMetadataItem(self->writer.dataset, "TIFFTAG_YRESOLUTION",
                        tw_number_text(sheet->paper.dpi).chars, NULL);
    GDALSetMetadataItem(self->writer.dataset, "TIFFTAG_RESOLUTIONUNIT", "2", NULL);
    return true;
}

static bool open_output_file(output_file *self, tw_error *error)
{
    const tw_paper *paper = &self->sheet->paper;
    const char *title = self->sheet->options->title;
    const tw_output_options options = options_for(self->sheet->job, self->destination);
    if (paper->medium != TW_GEOTIFF && !tw_staging_open(&self->staging, &options, error))
        return false;
    if (paper->medium == TW_PDF) {
        self->pdf = VSIFOpenL(self->staging.staged, "wb");
        if (!self->pdf)
            return check_cairo(self, CAIRO_STATUS_WRITE_ERROR, error);
        self->surface =
            cairo_pdf_surface_create_for_stream(write_pdf, self->pdf, paper->width, paper->height);
#if CAIRO_VERSION >= CAIRO_VERSION_ENCODE(1, 17, 6)
        /* For later versions of PDF, this Cairo packs the pages where they cannot be completed. */
        cairo_pdf_surface_restrict_to_version(self->surface, CAIRO_PDF_VERSION_1_4);
#endif
        cairo_pdf_surface_set_metadata(self->surface, CAIRO_PDF_METADATA_CREATOR,
                                       "triwarp " TW_VERSION);
        if (title && g_utf8_validate(title, -1, NULL))
            cairo_pdf_surface_set_metadata(self->surface, CAIRO_PDF_METADATA_TITLE, title);
    } else if (paper->medium == TW_SVG) {
        self->svg = g_string_new(NULL);
        self->surface = cairo_svg_surface_create_for_stream(collect_svg, self->svg, paper->width,
                                                            paper->height);
        cairo_svg_surface_set_document_unit(self->surface, CAIRO_SVG_UNIT_PT);
    } else {
        const double pixels = paper->dpi / 72;
        self->surface =
            cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)lround(paper->width * pixels),
                                       (int)lround(paper->height * pixels));
        cairo_surface_set_device_scale(self->surface, pixels, pixels);
    }
    return check_cairo(self, cairo_surface_status(self->surface), error) &&
           (paper->medium != TW_GEOTIFF || open_geotiff(self, error));
}

static bool write_svg(output_file *self, tw_error *error)
{
    assert(self->svg);
    const char *end = g_strrstr(self->svg->str, "</svg>");
    if (end && self->svg_text.chars)
        g_string_insert(self->svg, end - self->svg->str, self->svg_text.chars);
    return tw_write_file(self->staging.staged, self->svg->str, error);
}

static bool write_page(void *user, tw_error *error)
{
    output_file *self = user;
    const tw_sheet *sheet = self->sheet;
    const tw_paper *paper = &sheet->paper;
    if (!check_cairo(self, cairo_status(sheet->pen.cairo), error))
        return false;
    if (paper->medium == TW_GEOTIFF)
        return tw_image_write_tiles(self->surface, &self->writer, error);
    if (paper->medium == TW_PNG)
        return tw_image_write_png(self->surface, paper->dpi, self->staging.staged,
                                  self->destination, &sheet->job->feedback, error);
    cairo_surface_show_page(self->surface);
    if (paper->medium == TW_SVG || self->number + 1 == tw_page_count(paper))
        cairo_surface_finish(self->surface);
    return check_cairo(self, cairo_surface_status(self->surface), error) &&
           (paper->medium == TW_PDF || write_svg(self, error));
}

static bool find_viewports(void *user, tw_error *error)
{
    output_file *self = user;
    self->viewports = tw_pdf_viewports(self->sheet, self->destination, error);
    return self->viewports != NULL;
}

static bool finish_page(output_file *self, tw_error *error)
{
    if (self->pdf && !self->viewports)
        return tw_run_both(find_viewports, write_page, self, self->sheet->job->threads, error);
    return write_page(self, error);
}

static void clear_output_file(output_file *self)
{
    cairo_surface_destroy(self->surface);
    if (self->svg)
        g_string_free(self->svg, TRUE);
    CPLFree(self->svg_text.chars);
}

static bool write_pages(output_file *self, int page_count, tw_error *error)
{
    tw_pen *pen = &self->sheet->pen;
    bool ok = open_output_file(self, error);
    pen->svg_text = self->svg ? &self->svg_text : NULL;
    for (int i = 0; ok && i < page_count; i++, self->number++) {
        pen->cairo = cairo_create(self->surface);
        tw_page page;
        ok = tw_page_draw(&page, self->sheet, self->number, error) && finish_page(self, error);
        tw_page_close(&page);
        cairo_destroy(pen->cairo);
        pen->cairo = NULL;
    }
    clear_output_file(self);
    if (!self->pdf)
        return ok;
    if (VSIFCloseL(self->pdf) != 0 && ok)
        ok = check_cairo(self, CAIRO_STATUS_WRITE_ERROR, error);
    ok = ok && tw_complete_pdf(self->sheet, self->viewports, self->staging.staged,
                               self->destination, error);
    CSLDestroy(self->viewports);
    return ok;
}

bool tw_export_pages(tw_sheet *sheet, char **destinations, tw_error *error)
{
    const int count = CSLCount(destinations);
    output_file *files = CPLCalloc((size_t)count, sizeof *files);
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        files[i] = (output_file){.sheet = sheet, .destination = destinations[i], .number = i};
        ok = write_pages(&files[i], tw_page_count(&sheet->paper) / count, error);
    }
    ok = ok && tw_progress(&sheet->job->feedback, 1, error);
    for (int i = 0; i < count; i++) {
        ok =
            ok && (sheet->paper.medium == TW_GEOTIFF ? tw_writer_commit(&files[i].writer, error)
                                                     : tw_staging_commit(&files[i].staging, error));
        if (!ok && files[i].staging.staged)
            tw_staging_explain(&files[i].staging, error);
        tw_staging_close(&files[i].staging);
        tw_writer_close(&files[i].writer);
    }
    CPLFree(files);
    return ok;
}
