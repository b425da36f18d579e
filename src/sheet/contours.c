#include "sheet/contours.h"

#include <stdlib.h>

#include <cpl_string.h>
#include <gdal_alg.h>

#include "analysis/surface.h"
#include "base/array.h"
#include "geometry/overlay.h"

enum {
    CELLS = 400,
    WANTED_LEVELS = 7
};
static const double NO_VALUE = -1e30;

static const struct {
    const char *meaning, *suffix;
    unsigned colour;
    double unit, noise; /* a range within `noise` is rounding, not distortion */
} kinds[] = {
    [TW_OMEGA] = {"Greatest angular error", "°", 0xb3261e, 1, 1e-3},
    [TW_AREAL_SCALE] = {"Areal scale", "", 0x1c5d99, 1, 1e-5},
    [TW_DISTANCE_DEVIATION] = {"Total distance deviation", " km", 0x6b3fa0, 1000, 1e-2},
};

typedef struct {
    const tw_page *page;
    tw_line_set *lines;
    size_t kind;
    tw_grid grid;
    float *values;
    double low, high, interval;
} tracer;

static tw_colour colour_of(const tw_sheet *sheet, size_t kind)
{
    return tw_theme_colour(&sheet->theme, TW_RGB(kinds[kind].colour));
}

void tw_add_contour_keys(tw_sheet *sheet)
{
    for (size_t kind = 0; kind < TW_COUNT(kinds); kind++)
        if (sheet->paper.contours[kind])
            tw_legend_add(&sheet->legend, TW_KEY_LINE, colour_of(sheet, kind), kinds[kind].meaning);
}

static tw_patch sample(tracer *self, tw_box map)
{
    const double step = fmax(map.max_x - map.min_x, map.max_y - map.min_y) / CELLS;
    self->grid = (tw_grid){(int)ceil((map.max_x - map.min_x) / step),
                           (int)ceil((map.max_y - map.min_y) / step),
                           {map.min_x, map.max_y},
                           {step, step}};
    const tw_patch all = {0, 0, self->grid.width, self->grid.height};
    float *planes[TW_MEASURES] = {0};
    planes[self->kind] = self->values =
        CPLRealloc(self->values, tw_patch_size(all) * sizeof(float));
    tw_surface_fill(self->page->sheet->target->projection, &self->grid, all, (size_t)all.width,
                    planes);
    return all;
}

/* From the whole sheet, so that the pages of an atlas agree. The extremes, at the rim, are left
 * out. */
static void choose_levels(tracer *self)
{
    const size_t size = tw_patch_size(sample(self, self->page->sheet->whole.map));
    double *sorted = CPLCalloc(size, sizeof *sorted);
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        if (isfinite(self->values[i]))
            sorted[count++] = self->values[i];
    qsort(sorted, count, sizeof *sorted, tw_compare_doubles);
    const size_t tail = count / (count < size ? 10 : 100);
    self->low = sorted[tail / 2];
    self->high = sorted[count ? count - 1 - tail : 0];
    CPLFree(sorted);
    const double rough = (self->high - self->low) / WANTED_LEVELS,
                 power = pow(10, floor(log10(rough)));
    self->interval = power * (rough < 1.5 * power ? 1 : (rough < 3.5 * power ? 2 : 5));
    self->low = (floor(self->low / self->interval) - 0.5) * self->interval;
    self->high = (ceil(self->high / self->interval) + 0.5) * self->interval;
    if (!(rough * WANTED_LEVELS > kinds[self->kind].noise))
        self->interval = 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is GDAL's. */
static CPLErr take_contour(double level, int count, double *x, double *y, void *user)
{
    const tracer *self = user;
    const tw_page *page = self->page;
    tw_paths line = {0};
    tw_paths_begin(&line, false);
    for (int i = 0; i < count; i++) {
        const tw_point at = tw_grid_place(&self->grid, x[i], y[i]);
        tw_paths_add(&line, (tw_vertex){at.x, at.y, NAN});
    }
    tw_paths_end(&line, 2);
    tw_paths_simplify(&line, 0.05 / page->view.zoom);
    tw_line *contour = tw_line_set_add(
        self->lines, &line,
        CPLSPrintf("%.6g%s", level / kinds[self->kind].unit, kinds[self->kind].suffix));
    contour->colour = colour_of(page->sheet, self->kind);
    contour->width = 0.7 * page->sheet->unit;
    return CE_None;
}

static bool trace(tracer *self, tw_error *error)
{
    const tw_patch all = sample(self, self->page->window.bounds);
    GDALContourGeneratorH generator = GDAL_CG_Create(all.width, all.height, TRUE, NO_VALUE,
                                                     self->interval, 0, take_contour, self);
    double *row = CPLCalloc((size_t)all.width, sizeof *row);
    const float *value = self->values;
    bool ok = true;
    for (int y = 0; ok && y < all.height; y++) {
        for (int x = 0; x < all.width; x++, value++)
            row[x] = isfinite(*value) ? tw_clamp(*value, self->low, self->high) : NO_VALUE;
        ok = GDAL_CG_FeedLine(generator, row) == CE_None ||
             tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot trace the contours");
    }
    GDAL_CG_Destroy(generator);
    CPLFree(row);
    return ok;
}

bool tw_trace_contours(const tw_page *page, tw_line_set *lines, tw_error *error)
{
    tracer self = {.page = page, .lines = lines};
    bool ok = true;
    for (; ok && self.kind < TW_COUNT(kinds); self.kind++) {
        if (!page->sheet->paper.contours[self.kind])
            continue;
        choose_levels(&self);
        if (self.interval > 0)
            ok = trace(&self, error);
        else
            tw_warn(&page->sheet->job->feedback,
                    "%s is the same all over this map, so it has no contours",
                    kinds[self.kind].meaning);
    }
    CPLFree(self.values);
    return ok;
}

void tw_draw_contours(const tw_page *page)
{
    for (size_t i = 0; i < page->contours.count; i++) {
        const tw_line *line = &page->contours.items[i];
        tw_pen_trace(page->pen, &page->view, &line->paths, false);
        tw_pen_paint(page->pen, TW_NO_COLOUR, line->colour, line->width);
    }
}
