#include "sheet/press.h"

#include <errno.h>

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cpl_string.h>

#include "base/files.h"
#include "sheet/image.h"

/* One destination. A GeoTIFF uses the whole writer; the other formats only its output. */
typedef struct {
    tw_sheet *sheet;
    const char *destination;
    int number; /* of the page in hand */
    tw_writer writer;
    cairo_surface_t *surface;
    GString *svg;
    tw_text svg_text;
} plate;

static cairo_status_t collect_svg(void *user, const unsigned char *bytes, unsigned int length)
{
    g_string_append_len(user, (const char *)bytes, length);
    return CAIRO_STATUS_SUCCESS;
}

static bool check_cairo(const plate *self, cairo_status_t status, tw_error *error)
{
    return status == CAIRO_STATUS_SUCCESS ||
           tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", self->destination,
                   status == CAIRO_STATUS_WRITE_ERROR ? strerror(errno)
                                                      : cairo_status_to_string(status));
}

static bool open_geotiff(plate *self, tw_error *error)
{
    const tw_sheet *sheet = self->sheet;
    const tw_job *job = sheet->job;
    const tw_view view = tw_sheet_view(sheet, self->number);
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

static bool open_plate(plate *self, tw_error *error)
{
    const tw_paper *paper = &self->sheet->paper;
    const char *title = self->sheet->options->title;
    if (paper->medium != TW_GEOTIFF && !tw_output_begin(&self->writer.output, self->destination,
                                                        self->sheet->job->overwrite, error))
        return false;
    if (paper->medium == TW_PDF) {
        self->surface =
            cairo_pdf_surface_create(self->writer.output.staged, paper->width, paper->height);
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

static bool write_svg(plate *self, tw_error *error)
{
    const char *end = g_strrstr(self->svg->str, "</svg>");
    if (end && self->svg_text.chars)
        g_string_insert(self->svg, end - self->svg->str, self->svg_text.chars);
    return tw_write_file(self->writer.output.staged, self->svg->str, error);
}

static bool finish_page(void *user, tw_error *error)
{
    plate *self = user;
    const tw_sheet *sheet = self->sheet;
    const tw_paper *paper = &sheet->paper;
    if (!check_cairo(self, cairo_status(sheet->pen.cairo), error))
        return false;
    if (paper->medium == TW_GEOTIFF)
        return tw_image_write_tiles(self->surface, &self->writer, error);
    if (paper->medium == TW_PNG)
        return tw_image_write_png(self->surface, paper->dpi, self->writer.output.staged,
                                  self->destination, &sheet->job->feedback, error);
    cairo_surface_show_page(self->surface);
    if (paper->medium == TW_SVG || self->number + 1 == tw_page_count(paper))
        cairo_surface_finish(self->surface);
    return check_cairo(self, cairo_surface_status(self->surface), error) &&
           (paper->medium == TW_PDF || write_svg(self, error));
}

static void clear_plate(plate *self)
{
    cairo_surface_destroy(self->surface);
    if (self->svg)
        g_string_free(self->svg, TRUE);
    CPLFree(self->svg_text.chars);
}

static bool print_plate(plate *self, int page_count, tw_error *error)
{
    tw_pen *pen = &self->sheet->pen;
    bool ok = open_plate(self, error);
    pen->svg_text = self->svg ? &self->svg_text : NULL;
    for (int i = 0; ok && i < page_count; i++, self->number++) {
        pen->cairo = cairo_create(self->surface);
        ok = tw_draw_page(self->sheet, self->number, finish_page, self, error);
        cairo_destroy(pen->cairo);
        pen->cairo = NULL;
    }
    clear_plate(self);
    return ok;
}

bool tw_print_pages(tw_sheet *sheet, char **destinations, tw_error *error)
{
    const int count = CSLCount(destinations);
    plate *plates = CPLCalloc((size_t)count, sizeof *plates);
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        plates[i] = (plate){.sheet = sheet, .destination = destinations[i], .number = i};
        ok = print_plate(&plates[i], tw_page_count(&sheet->paper) / count, error);
    }
    ok = ok && tw_progress(&sheet->job->feedback, 1, error);
    for (int i = 0; i < count; i++) {
        ok = ok && (sheet->paper.medium == TW_GEOTIFF
                        ? tw_writer_commit(&plates[i].writer, error)
                        : tw_output_commit(&plates[i].writer.output, error));
        tw_writer_close(&plates[i].writer);
    }
    CPLFree(plates);
    return ok;
}
