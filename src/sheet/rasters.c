#include "sheet/rasters.h"

#include <cpl_vsi.h>

#include "sheet/image.h"
#include "sheet/pixel_size.h"
#include "sheet/relief.h"
#include "sheet/wash.h"
#include "view/raster/render.h"

/* In one ink, a picture at full strength would swallow the names. */
static const double GREY_STRENGTH = 0.3;

typedef struct {
    const tw_page *page;
    double pixel;    /* its size in points */
    tw_point corner; /* of the pixels, on the page */
    int band_count;
    GDALDataType type;
    double low, high;     /* the values that are stretched over `table`, or over each colour */
    tw_colour table[256]; /* for one band */
    uint32_t solid[256];  /* the pixel for each level, where the source covers all of it */
    double opacity;
    bool turns_grey;
    tw_colour ground;       /* what a backdrop lies on */
    bool is_backdrop;       /* nothing but one colour is under it, so the image can be opaque */
    int tiles_lit;          /* more light tiles than dark ones, if positive */
    cairo_surface_t *image; /* NULL if tiles go straight onto the page */
    float *heights;         /* for relief: one for each pixel of the image */
    double height_scale, height_offset; /* from the band's values to metres */
} painter;

static void choose_colours(painter *self, const tw_layer *layer)
{
    GDALRasterBandH band = GDALGetRasterBand(layer->source->dataset, 1);
    GDALColorTableH palette = GDALGetRasterColorTable(band);
    const tw_style *style = &layer->style;
    double range[2] = {0, 255};
    if (self->type != GDT_Byte && !palette)
        GDALComputeRasterMinMax(band, TRUE, range);
    self->low = range[0];
    self->high = range[1] > range[0] ? range[1] : range[0] + 1;
    for (int i = 0; i < 256; i++) {
        const GDALColorEntry *entry = palette ? GDALGetColorEntry(palette, i) : NULL;
        const double share = i / 255.0;
        if (entry)
            self->table[i] = (tw_colour){entry->c1 / 255.0, entry->c2 / 255.0, entry->c3 / 255.0,
                                         entry->c4 / 255.0};
        else
            self->table[i] = style->palette_count
                                 ? tw_ramp_colour(style->palette, style->palette_count, share)
                                 : (tw_colour){share, share, share, 1};
    }
}

static uint8_t level_of(const painter *self, const tw_planes *planes, int band, size_t index)
{
    if (self->type == GDT_Byte)
        return tw_plane(planes, band)[index];
    const double share =
        (((const float *)(const void *)tw_plane(planes, band))[index] - self->low) /
        (self->high - self->low);
    return share > 0 ? (uint8_t)lrint(255 * fmin(share, 1)) : 0;
}

/* Cairo's pixel: premultiplied, with alpha in the top byte. */
static uint32_t blend(const painter *self, tw_colour colour, double alpha)
{
    const tw_theme *theme = &self->page->sheet->theme;
    const tw_colour under = self->is_backdrop ? self->ground : TW_NO_COLOUR;
    if (self->turns_grey)
        colour = tw_ramp_colour((tw_colour[]){TW_PAPER_WHITE, tw_theme_colour(theme, colour)}, 2,
                                GREY_STRENGTH);
    const double channels[4] = {1, colour.red, colour.green, colour.blue},
                 below[4] = {under.alpha, under.red, under.green, under.blue};
    uint32_t pixel = 0;
    for (size_t i = 0; i < 4; i++)
        pixel = pixel << 8 | (uint32_t)lrint(255 * (alpha * channels[i] + (1 - alpha) * below[i]));
    return pixel;
}

static uint32_t solid_colour(const painter *self, uint32_t red, uint32_t green, uint32_t blue)
{
    if (self->turns_grey)
        return self->solid[lrint(255 * tw_luma(TW_RGB(red << 16 | green << 8 | blue)))];
    return (self->solid[red] & 0xffff0000) | (self->solid[green] & 0xff00) |
           (self->solid[blue] & 0xff);
}

static bool colour_tile(void *user, tw_tile *tile, tw_error *error)
{
    const painter *self = user;
    const tw_planes *planes = &tile->planes;
    if (!tw_planes_shape(&tile->scratch, planes->width, planes->height, 1, GDT_UInt32, error))
        return false;
    uint32_t *pixels = (void *)tile->scratch.values;
    const bool has_colours = self->band_count >= 3;
    const size_t count = tw_planes_size(planes);
    for (size_t i = 0; i < count; i++) {
        const uint32_t first = level_of(self, planes, 0, i);
        const uint32_t green = has_colours ? level_of(self, planes, 1, i) : 0;
        const uint32_t blue = has_colours ? level_of(self, planes, 2, i) : 0;
        if (planes->coverage[i] == 255) {
            pixels[i] = has_colours ? solid_colour(self, first, green, blue) : self->solid[first];
            continue;
        }
        const tw_colour colour =
            has_colours ? TW_RGB(first << 16 | green << 8 | blue) : self->table[first];
        pixels[i] = blend(self, colour, planes->coverage[i] / 255.0 * self->opacity * colour.alpha);
    }
    return true;
}

static void paint_image(const painter *self, cairo_surface_t *image, int column, int row)
{
    cairo_t *cairo = self->page->pen->cairo;
    cairo_save(cairo);
    cairo_translate(cairo, self->corner.x, self->corner.y);
    cairo_scale(cairo, self->pixel, self->pixel);
    cairo_set_source_surface(cairo, image, column, row);
    cairo_pattern_set_filter(cairo_get_source(cairo),
                             self->image ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

static bool place_tile(void *user, tw_tile *tile, tw_error *error)
{
    (void)error;
    painter *self = user;
    const tw_patch patch = tile->patch;
    const uint32_t first = *(const uint32_t *)(const void *)tile->scratch.values;
    self->tiles_lit += (first >> 8 & 255) + (255 - (first >> 24)) > 140 ? 1 : -1;
    cairo_surface_t *piece =
        cairo_image_surface_create_for_data(tile->scratch.values, CAIRO_FORMAT_ARGB32, patch.width,
                                            patch.height, 4 * tile->scratch.width);
    if (self->image) {
        cairo_t *cairo = cairo_create(self->image);
        cairo_set_source_surface(cairo, piece, patch.x, patch.y);
        cairo_paint(cairo);
        cairo_destroy(cairo);
    } else {
        paint_image(self, piece, patch.x, patch.y);
    }
    cairo_surface_destroy(piece);
    return true;
}

static bool keep_heights(void *user, tw_tile *tile, tw_error *error)
{
    (void)error;
    const painter *self = user;
    const tw_patch patch = tile->patch;
    const float *values = (const void *)tw_plane(&tile->planes, 0);
    const size_t width = (size_t)cairo_image_surface_get_width(self->image);
    for (int y = 0; y < patch.height; y++)
        for (int x = 0; x < patch.width; x++) {
            const size_t from = (size_t)y * (size_t)tile->planes.width + (size_t)x;
            const bool is_there = tile->planes.coverage[from] > 0 && isfinite(values[from]);
            self->heights[(size_t)(patch.y + y) * width + (size_t)(patch.x + x)] =
                is_there ? (float)(values[from] * self->height_scale + self->height_offset)
                         : TW_NO_HEIGHT;
        }
    return true;
}

static bool report_progress(void *user, double fraction)
{
    const tw_page *page = user;
    return tw_progress(&page->sheet->job->feedback,
                       page->progress + page->progress_share * fraction, NULL);
}

static void pass_warning(void *user, const char *message)
{
    tw_warn(&((const tw_page *)user)->sheet->job->feedback, "%s", message);
}

/* A job for the pixels of the page that the frame touches. */
static tw_job job_for(const painter *self, tw_page *page, bool paletted)
{
    const tw_viewport *view = &page->view;
    const double pixel = self->pixel, step = pixel / view->zoom;
    const double columns = ceil((view->frame.max_x - self->corner.x) / pixel),
                 rows = ceil((view->frame.max_y - self->corner.y) / pixel);
    const double left = view->map.min_x + (self->corner.x - view->frame.min_x) / view->zoom;
    const double top = view->map.max_y - (self->corner.y - view->frame.min_y) / view->zoom;
    const tw_job *given = page->sheet->job;
    return (tw_job){.threads = given->threads,
                    .extent = {.box = {true, {left, top - rows * step, left + columns * step, top}},
                               .cutline = given->extent.cutline,
                               .cutline_layer = given->extent.cutline_layer,
                               .cutline_sql = given->extent.cutline_sql,
                               .cutline_where = given->extent.cutline_where},
                    .raster = {.size = {true, {columns, rows}},
                               .resampler = paletted ? "near" : "cubic",
                               .no_repeat = true},
                    .feedback = {pass_warning, report_progress, page}};
}

static bool create_image(painter *self, const tw_grid *grid, tw_error *error)
{
    self->image = cairo_image_surface_create(
        self->is_backdrop ? CAIRO_FORMAT_RGB24 : CAIRO_FORMAT_ARGB32, grid->width, grid->height);
    return cairo_surface_status(self->image) == CAIRO_STATUS_SUCCESS ||
           tw_fail(error, TW_ERROR_LIMIT, "out of memory for the page; choose a lower -dpi");
}

static bool render(painter *self, const tw_warp_plan *plan, tw_error *error)
{
    double *background = CPLCalloc((size_t)self->band_count, sizeof *background);
    const tw_canvas canvas = {.tile_size = tw_tile_size(self->band_count, self->type),
                              .type = self->type,
                              .background = background,
                              .opaque = 255,
                              .wants_blank = self->is_backdrop || self->heights,
                              .progress_share = 1,
                              .user = self,
                              .finish = self->heights ? keep_heights : colour_tile,
                              .write = self->heights ? NULL : place_tile};
    const bool ok = tw_render(plan, &canvas, error);
    CPLFree(background);
    return ok;
}

static bool draw_colours(painter *self, const tw_layer *layer, const tw_warp_plan *plan,
                         tw_error *error)
{
    self->type = plan->inputs->type == GDT_Byte ? GDT_Byte : GDT_Float32;
    choose_colours(self, layer);
    for (unsigned level = 0; level < 256; level++) {
        const tw_colour colour =
            self->band_count >= 3 ? TW_RGB(level * 0x010101) : self->table[level];
        self->solid[level] = blend(self, colour, self->opacity * colour.alpha);
    }
    return render(self, plan, error);
}

static bool draw_relief(painter *self, const tw_layer *layer, const tw_warp_plan *plan,
                        tw_error *error)
{
    GDALRasterBandH band = GDALGetRasterBand(layer->source->dataset, 1);
    const char *unit = GDALGetRasterUnitType(band);
    const double metres =
        EQUAL(unit, "ft") || EQUAL(unit, "foot") || EQUAL(unit, "feet") ? 0.3048 : 1;
    self->height_scale = metres * GDALGetRasterScale(band, NULL);
    self->height_offset = metres * GDALGetRasterOffset(band, NULL);
    self->type = GDT_Float32;
    self->heights = VSIMalloc3((size_t)plan->grid.width, (size_t)plan->grid.height, sizeof(float));
    const bool ok =
        (self->heights ||
         tw_fail(error, TW_ERROR_LIMIT, "out of memory for the relief; choose a lower -dpi")) &&
        render(self, plan, error) &&
        tw_shade_relief(self->page, layer, self->heights, self->pixel, self->image, error);
    VSIFree(self->heights);
    return ok;
}

static bool is_paletted(const tw_layer *layer)
{
    GDALDatasetH dataset = layer->source->dataset;
    return GDALGetRasterCount(dataset) > 0 &&
           GDALGetRasterColorTable(GDALGetRasterBand(dataset, 1));
}

static bool embeds_rasters(const tw_sheet *sheet)
{
    return sheet->paper.medium == TW_PDF || sheet->paper.medium == TW_SVG;
}

static bool is_backdrop(const tw_sheet *sheet, const tw_layer *layer)
{
    return embeds_rasters(sheet) && layer == sheet->layers.items && !layer->features &&
           !is_paletted(layer);
}

/* The opacity of the veil that gives the sea its own opacity; 0 if it has none. */
static double veil_of(const tw_layer *layer)
{
    return fmax(1 - layer->style.sea_opacity / fmin(layer->style.opacity, 1), 0);
}

static painter painter_for(const tw_page *page, size_t index)
{
    const tw_sheet *sheet = page->sheet;
    const tw_layer *layer = &sheet->layers.items[index];
    const tw_box frame = page->view.frame;
    const double pixel = tw_pixel_size(page, layer, is_backdrop(sheet, layer));
    return (painter){
        .page = page,
        .pixel = pixel,
        .corner = {floor(frame.min_x / pixel) * pixel, floor(frame.min_y / pixel) * pixel},
        .opacity = fmin(layer->style.opacity, 1),
        /* Under a veil, the land fades towards the paper and not towards the colour of the sea. */
        .ground = veil_of(layer) > 0 ? TW_PAPER_WHITE : sheet->theme.sea,
        .turns_grey = sheet->theme.is_grey && layer->style.palette_count == 0 &&
                      (is_paletted(layer) || GDALGetRasterCount(layer->source->dataset) > 2),
        .is_backdrop = is_backdrop(sheet, layer),
        .image = page->images[index]};
}

/* Into a new image of the page's, or else straight onto the page. */
static bool warp(painter *self, tw_page *page, size_t index, tw_error *error)
{
    const tw_sheet *sheet = page->sheet;
    const tw_layer *layer = &sheet->layers.items[index];
    const tw_job job = job_for(self, page, is_paletted(layer));
    tw_warp_plan plan;
    bool ok =
        tw_warp_plan_open(&plan, &job, sheet->target, layer->source, 1, error) &&
        (!(embeds_rasters(sheet) || layer->is_relief) || create_image(self, &plan.grid, error));
    if (ok) {
        self->band_count = plan.inputs->band_count;
        ok = layer->is_relief ? draw_relief(self, layer, &plan, error)
                              : draw_colours(self, layer, &plan, error);
    }
    tw_warp_plan_close(&plan);
    page->images[index] = self->image;
    page->is_dark |= self->tiles_lit < 0;
    page->is_dark &= veil_of(layer) == 0 || layer->style.sea_opacity > 0.5;
    return ok;
}

/* In the pixels, the veil spares the file a second copy of every coast. */
static void veil_image(const painter *self, double opacity)
{
    const tw_pen pen = {.cairo = cairo_create(self->image)};
    cairo_scale(pen.cairo, 1 / self->pixel, 1 / self->pixel);
    cairo_translate(pen.cairo, -self->corner.x, -self->corner.y);
    cairo_set_antialias(pen.cairo, CAIRO_ANTIALIAS_FAST);
    tw_veil_sea(self->page, &pen, opacity);
    cairo_destroy(pen.cairo);
}

bool tw_prepare_backdrop(tw_page *page, tw_error *error)
{
    const tw_layers *layers = &page->sheet->layers;
    if (layers->count == 0 || !is_backdrop(page->sheet, layers->items))
        return true;
    painter self = painter_for(page, 0);
    if (!warp(&self, page, 0, error))
        return false;
    if (veil_of(layers->items) > 0)
        veil_image(&self, veil_of(layers->items));
    tw_image_attach_jpeg(self.image);
    return true;
}

bool tw_draw_raster(tw_page *page, size_t index, tw_error *error)
{
    painter self = painter_for(page, index);
    const double veil = self.is_backdrop ? 0 : veil_of(&page->sheet->layers.items[index]);
    if (veil > 0 && index == 0) {
        tw_pen_set_colour(page->pen, self.ground);
        cairo_paint(page->pen->cairo);
    }
    if (!self.is_backdrop && !warp(&self, page, index, error))
        return false;
    if (self.image)
        paint_image(&self, self.image, 0, 0);
    if (veil > 0)
        tw_veil_sea(page, page->pen, veil);
    return true;
}
