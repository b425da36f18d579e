#include "sheet/relief.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal_utils.h>

#include "sheet/image.h"

/* Heights in metres, with the tints that atlases give them. Zero itself is sea, as in most
 * elevation models. */
static const struct {
    double height;
    unsigned colour;
} depths[] = {{-6000, 0x9dc0dc}, {-3000, 0xbad5e8}, {-200, 0xd3e5ef}, {0, 0xdfedf4}},
  lands[] = {{0, 0xb4cfa2},    {200, 0xcddcab},  {500, 0xe8e6b6},  {1000, 0xecd6a2},
             {2000, 0xd9b38a}, {3000, 0xc29c86}, {4000, 0xcdbfbd}, {6000, 0xffffff}};

static const double JUST_DRY = 0.01; /* metres */

/* GDAL's shade for level ground under a sun 45° high: 1 + 254 sin 45°. */
static const double LEVEL_SHADE = 181;
static const double SHADOW = 0.45, HIGHLIGHT = 0.55; /* how far they go towards black and white */

static tw_colour depth_tint(const tw_sheet *sheet, size_t index)
{
    return tw_theme_colour(&sheet->theme, TW_RGB(depths[index].colour));
}

static tw_colour land_tint(const tw_sheet *sheet, const tw_style *style, size_t index)
{
    const size_t last = TW_COUNT(lands) - 1;
    const double share = (double)index / (double)last;
    if (style->palette_count > 0)
        return tw_ramp_colour(style->palette, style->palette_count, share);
    /* In grey the usual tints would not be in order. */
    const double grey = 1 - 0.4 * share;
    return sheet->theme.is_grey ? (tw_colour){grey, grey, grey, 1} : TW_RGB(lands[index].colour);
}

/* The sea is one step, from its deepest tint to the shore. */
static tw_ramp ramp_of(const tw_sheet *sheet, const tw_style *style)
{
    _Static_assert(TW_COUNT(lands) <= TW_MOST_RAMP_STEPS, "the bar has a step for each height");
    tw_ramp ramp = {.count = TW_COUNT(lands), .first_name = "Sea"};
    ramp.steps[0].from = depth_tint(sheet, 0);
    ramp.steps[0].to = depth_tint(sheet, TW_COUNT(depths) - 1);
    for (size_t i = 1; i < ramp.count; i++) {
        ramp.steps[i].from = land_tint(sheet, style, i - 1);
        ramp.steps[i].to = land_tint(sheet, style, i);
        ramp.steps[i].end = lands[i].height;
    }
    return ramp;
}

void tw_add_relief_keys(tw_sheet *sheet)
{
    static const char heading[] = "Height in metres";
    for (size_t i = 0; i < sheet->layers.count; i++) {
        const tw_layer *layer = &sheet->layers.items[i];
        if (layer->is_relief && !tw_legend_has(&sheet->legend, heading))
            tw_legend_add(&sheet->legend, TW_KEY_RAMP, TW_NO_COLOUR, heading)->ramp =
                ramp_of(sheet, &layer->style);
    }
}

static void add_stop(tw_text *table, double height, tw_colour colour)
{
    tw_text_add(table, "%s %ld %ld %ld 255\n", tw_number_text(height).chars,
                lround(255 * colour.red), lround(255 * colour.green), lround(255 * colour.blue));
}

/* In the form that gdaldem reads. */
static char *colour_table(const tw_sheet *sheet, const tw_style *style)
{
    tw_text table = {0};
    for (size_t i = 0; i < TW_COUNT(depths); i++)
        add_stop(&table, depths[i].height, depth_tint(sheet, i));
    for (size_t i = 0; i < TW_COUNT(lands); i++)
        add_stop(&table, fmax(lands[i].height, JUST_DRY), land_tint(sheet, style, i));
    return table.chars;
}

static GDALDatasetH process(GDALDatasetH heights, const char *method, const char *colour_file,
                            const char *arguments)
{
    char **words = CSLTokenizeString(arguments);
    GDALDEMProcessingOptions *options = GDALDEMProcessingOptionsNew(words, NULL);
    GDALDatasetH result = GDALDEMProcessing("", heights, method, colour_file, options, NULL);
    GDALDEMProcessingOptionsFree(options);
    CSLDestroy(words);
    return result;
}

static GDALDatasetH make_tints(GDALDatasetH heights, const tw_sheet *sheet, const tw_style *style)
{
    char *table = colour_table(sheet, style);
    char *path = tw_format("/vsimem/triwarp-tints-%p.txt", (void *)table);
    VSIFCloseL(VSIFileFromMemBuffer(path, (GByte *)table, strlen(table), FALSE));
    GDALDatasetH tints = process(heights, "color-relief", path, "-of MEM");
    VSIUnlink(path);
    CPLFree(path);
    CPLFree(table);
    return tints;
}

/* Slopes flatten as a map gets smaller, so they are exaggerated by the root of the scale: not at
 * all at 1:100 000, and ten times at 1:10 000 000. */
static GDALDatasetH make_shade(GDALDatasetH heights, const tw_page *page)
{
    const double scale = 1000 * TW_MM / tw_points_a_metre(page->sheet, &page->view);
    return process(heights, "hillshade", NULL,
                   CPLSPrintf("-of MEM -compute_edges -z %s",
                              tw_number_text(fmax(sqrt(scale / 1e5), 1)).chars));
}

static uint32_t shaded_pixel(const uint8_t tint[3], double shade)
{
    /* With the square, gentle slopes show well, and steep ones stay light enough for names. */
    const double light = shade / LEVEL_SHADE, darkness = SHADOW * (1 - light * light);
    uint32_t pixel = 0xff;
    for (int i = 0; i < 3; i++) {
        const double level = shade < LEVEL_SHADE
                                 ? tint[i] * (1 - darkness)
                                 : tint[i] + (255 - tint[i]) * HIGHLIGHT * (shade - LEVEL_SHADE) /
                                                 (255 - LEVEL_SHADE);
        pixel = pixel << 8 | (uint32_t)lrint(level);
    }
    return pixel;
}

static bool combine(GDALDatasetH tints, GDALDatasetH shade, const float *heights, tw_colour sea,
                    cairo_surface_t *image)
{
    const int width = cairo_image_surface_get_width(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image);
    uint8_t(*row)[4] = CPLCalloc((size_t)width, sizeof *row);
    const uint8_t sea_tint[] = {(uint8_t)lrint(255 * sea.red), (uint8_t)lrint(255 * sea.green),
                                (uint8_t)lrint(255 * sea.blue)};
    const uint32_t blank = cairo_image_surface_get_format(image) == CAIRO_FORMAT_ARGB32
                               ? 0
                               : shaded_pixel(sea_tint, LEVEL_SHADE);
    bool ok = true;
    for (int y = 0; ok && y < cairo_image_surface_get_height(image); y++) {
        ok = GDALDatasetRasterIO(tints, GF_Read, 0, y, width, 1, row, width, 1, GDT_Byte, 3, NULL,
                                 4, 0, 1) == CE_None &&
             GDALRasterIO(GDALGetRasterBand(shade, 1), GF_Read, 0, y, width, 1, &row[0][3], width,
                          1, GDT_Byte, 4, 0) == CE_None;
        uint32_t *pixels = (void *)(cairo_image_surface_get_data(image) + (size_t)y * stride);
        for (int x = 0; x < width; x++, heights++) {
            /* The sea floor is shaded faintly, so that the land stands out. */
            const double strength = *heights > 0 ? 1 : 0.25;
            const double light = LEVEL_SHADE + strength * (row[x][3] - LEVEL_SHADE);
            pixels[x] = *heights == TW_NO_HEIGHT ? blank : shaded_pixel(row[x], light);
        }
    }
    CPLFree(row);
    cairo_surface_mark_dirty(image);
    return ok;
}

/* Applies the layer's opacity. An image without alpha is laid over the sea. */
static void fade(cairo_surface_t *image, double opacity, tw_colour sea)
{
    const bool has_alpha = cairo_image_surface_get_format(image) == CAIRO_FORMAT_ARGB32;
    cairo_t *cairo = cairo_create(image);
    cairo_set_operator(cairo, has_alpha ? CAIRO_OPERATOR_DEST_OUT : CAIRO_OPERATOR_OVER);
    cairo_set_source_rgba(cairo, sea.red, sea.green, sea.blue, 1 - opacity);
    cairo_paint(cairo);
    cairo_destroy(cairo);
}

bool tw_shade_relief(const tw_page *page, const tw_layer *layer, float *heights, double pixel,
                     cairo_surface_t *image, tw_error *error)
{
    const int width = cairo_image_surface_get_width(image);
    GDALDatasetH model = GDALCreate(GDALGetDriverByName("MEM"), "", width,
                                    cairo_image_surface_get_height(image), 0, GDT_Float32, NULL);
    tw_add_band_over(model, GDT_Float32, heights, sizeof *heights, (size_t)width * sizeof *heights);
    const double metres = pixel / tw_points_a_metre(page->sheet, &page->view);
    GDALSetGeoTransform(model, (double[]){0, metres, 0, 0, 0, -metres});
    GDALSetRasterNoDataValue(GDALGetRasterBand(model, 1), TW_NO_HEIGHT);
    GDALDatasetH tints = make_tints(model, page->sheet, &layer->style);
    GDALDatasetH shade = tints ? make_shade(model, page) : NULL;
    const bool ok = (shade && combine(tints, shade, heights, page->sheet->theme.sea, image)) ||
                    tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot shade %s", layer->source->name);
    fade(image, fmin(layer->style.opacity, 1), page->sheet->theme.sea);
    if (shade)
        GDALClose(shade);
    if (tints)
        GDALClose(tints);
    GDALClose(model);
    return ok;
}
