#include "sheet/image.h"

#include <errno.h>
#include <string.h>

#include <cpl_string.h>
#include <png.h>

void tw_add_band_over(GDALDatasetH dataset, GDALDataType type, void *first, size_t pixel_step,
                      size_t line_step)
{
    char address[64] = {0};
    CPLPrintPointer(address, first, sizeof address);
    char **options = CSLSetNameValue(NULL, "DATAPOINTER", address);
    options = CSLSetNameValue(options, "PIXELOFFSET", CPLSPrintf("%zu", pixel_step));
    options = CSLSetNameValue(options, "LINEOFFSET", CPLSPrintf("%zu", line_step));
    GDALAddBand(dataset, type, options);
    CSLDestroy(options);
}

GDALDatasetH tw_image_dataset(cairo_surface_t *image)
{
    cairo_surface_flush(image);
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("MEM"), "", cairo_image_surface_get_width(image),
                   cairo_image_surface_get_height(image), 0, GDT_Byte, NULL);
    for (int band = 0; band < 3; band++)
        tw_add_band_over(dataset, GDT_Byte,
                         cairo_image_surface_get_data(image) + (CPL_IS_LSB ? 2 - band : 1 + band),
                         4, (size_t)cairo_image_surface_get_stride(image));
    return dataset;
}

static void jump_quietly(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void write_bytes(png_structp png, png_bytep bytes, size_t count)
{
    if (VSIFWriteL(bytes, 1, count, png_get_io_ptr(png)) != count)
        png_error(png, "cannot write");
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static bool write_rows(png_structp png, png_infop info, cairo_surface_t *image, double dpi,
                       const tw_feedback *feedback)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    const png_uint_32 width = (png_uint_32)cairo_image_surface_get_width(image),
                      height = (png_uint_32)cairo_image_surface_get_height(image);
    const png_uint_32 per_metre = (png_uint_32)lround(dpi / 0.0254);
    png_set_IHDR(png, info, width, height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    /* The default settings take four times as long to save a tenth of the size. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, 3);
    png_write_info(png, info);
    png_set_filler(png, 0, CPL_IS_LSB ? PNG_FILLER_AFTER : PNG_FILLER_BEFORE);
    if (CPL_IS_LSB)
        png_set_bgr(png);
    for (size_t row = 0; row < height; row++) {
        if (!tw_progress(feedback, NAN, NULL))
            return false;
        png_write_row(png, cairo_image_surface_get_data(image) +
                               row * (size_t)cairo_image_surface_get_stride(image));
    }
    png_write_end(png, info);
    return true;
}

bool tw_image_write_png(cairo_surface_t *image, double dpi, const char *path, const char *name,
                        const tw_feedback *feedback, tw_error *error)
{
    cairo_surface_flush(image);
    VSILFILE *file = VSIFOpenL(path, "wb");
    png_structp png =
        file ? png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, jump_quietly, NULL) : NULL;
    png_infop info = png_create_info_struct(png);
    if (info)
        png_set_write_fn(png, file, write_bytes, flush_nothing);
    bool ok = info && write_rows(png, info, image, dpi, feedback);
    png_destroy_write_struct(&png, &info);
    ok = file && VSIFCloseL(file) == 0 && ok;
    return ok || (tw_progress(feedback, NAN, error) &&
                  tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", name, strerror(errno)));
}

bool tw_image_write_tiles(cairo_surface_t *image, tw_writer *writer, tw_error *error)
{
    const tw_grid *grid = &writer->layout.grid;
    const int plane = TW_TILE * TW_TILE;
    GDALDatasetH pixels = tw_image_dataset(image);
    void *planes = CPLCalloc(3, (size_t)plane);
    bool ok = true;
    for (int y = 0; ok && y < grid->height; y += TW_TILE)
        for (int x = 0; ok && x < grid->width; x += TW_TILE) {
            const tw_patch tile = {x, y, (int)fmin(TW_TILE, grid->width - x),
                                   (int)fmin(TW_TILE, grid->height - y)};
            ok = (GDALDatasetRasterIO(pixels, GF_Read, x, y, tile.width, tile.height, planes,
                                      tile.width, tile.height, GDT_Byte, 3, NULL, 1, TW_TILE,
                                      plane) == CE_None ||
                  tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot read the page")) &&
                 tw_writer_put(writer, tile, planes, error) &&
                 tw_progress(writer->layout.feedback, NAN, error);
        }
    CPLFree(planes);
    GDALClose(pixels);
    return ok;
}

void tw_image_attach_jpeg(cairo_surface_t *image)
{
    GDALDatasetH pixels = tw_image_dataset(image);
    char *path = tw_format("/vsimem/triwarp-%p.jpg", (void *)image);
    char quality[] = "QUALITY=94";
    GDALDatasetH copy = GDALCreateCopy(GDALGetDriverByName("JPEG"), path, pixels, FALSE,
                                       (char *[]){quality, NULL}, NULL, NULL);
    if (copy)
        GDALClose(copy);
    vsi_l_offset size = 0;
    unsigned char *bytes = copy ? VSIGetMemFileBuffer(path, &size, TRUE) : NULL;
    if (bytes && cairo_surface_set_mime_data(image, CAIRO_MIME_TYPE_JPEG, bytes, size, VSIFree,
                                             bytes) != CAIRO_STATUS_SUCCESS)
        VSIFree(bytes);
    GDALClose(pixels);
    CPLFree(path);
}
