/* Drawing a page in a test, and the geometry of what is on it. */
#ifndef TW_TESTS_DRAWING_H
#define TW_TESTS_DRAWING_H

#include "support.h"

#include <cpl_string.h>

#include "cli/job.h"
#include "sheet/compose.h"
#include "sheet/draw.h"
#include "text/words.h"

#define COUNTRIES SAMPLE("ne_110m_countries.shp")
#define FINE_COUNTRIES SAMPLE("ne_50m_countries.fgb")
#define PLACES SAMPLE("ne_10m_places.csv")
#define AFRICA "-subject -where \"continent='Africa'\" " COUNTRIES

/* A page that has been drawn, but not written. */
typedef struct {
    cli_request request;
    tw_target target;
    tw_sheet sheet;
    tw_page page;
} drawing;

static inline drawing *draw(const char *arguments)
{
    drawing *self = CPLCalloc(1, sizeof *self);
    char *line = tw_format("sheet %s out.pdf", arguments), **words = NULL;
    tw_error error = {0};
    if (!tw_words_split(line, &words, &error) ||
        !cli_request_parse(&self->request, words, &error) ||
        !cli_job_prepare(&self->request, &error) ||
        !cli_request_target(&self->request, &self->target, &error) ||
        !tw_sheet_open(&self->sheet, &self->request.job, &self->request.sheet, &self->target,
                       &error))
        fail_msg("%s: %s", line, error.message);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    self->sheet.pen.cairo = cairo_create(surface);
    assert_true(tw_page_draw(&self->page, &self->sheet, 0, &error));
    cairo_destroy(self->sheet.pen.cairo);
    cairo_surface_destroy(surface);
    CSLDestroy(words);
    CPLFree(line);
    return self;
}

static inline void discard(drawing *self)
{
    tw_page_close(&self->page);
    tw_sheet_close(&self->sheet);
    tw_target_close(&self->target);
    cli_request_free(&self->request);
    CPLFree(self);
}

static inline const tw_candidate *chosen(const tw_label *label)
{
    return &label->candidates[label->chosen];
}

static inline const tw_caption *caption_of(const tw_label *label)
{
    return &label->captions[chosen(label)->caption];
}

/* The ink of a label's text, from its rows and pose alone, and not from the placer's rectangles. */
static inline OGRGeometryH ink_of(const tw_label *label)
{
    const int steps = 8;
    const tw_caption *caption = caption_of(label);
    OGRGeometryH rows = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (const tw_box *row = caption->rows; row < caption->rows + caption->row_count; row++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing),
                     strip = OGR_G_CreateGeometry(wkbPolygon);
        for (int i = 0; i <= 2 * steps + 1; i++) {
            const double share = (double)(i <= steps ? i : 2 * steps + 1 - i) / steps;
            const tw_point at =
                tw_pose_point(&chosen(label)->pose, row->min_x + share * (row->max_x - row->min_x),
                              i <= steps ? row->min_y : row->max_y);
            OGR_G_AddPoint_2D(ring, at.x, at.y);
        }
        OGR_G_AddGeometryDirectly(strip, ring);
        OGR_G_CloseRings(strip);
        OGR_G_AddGeometryDirectly(rows, strip);
    }
    OGRGeometryH ink = OGR_G_UnionCascaded(rows);
    OGR_G_DestroyGeometry(rows);
    return ink;
}

/* On the page. */
static inline OGRGeometryH shape_of(const tw_page *page, const tw_mark *mark)
{
    OGRGeometryH parts = OGR_G_CreateGeometry(wkbMultiPolygon), part = NULL;
    for (size_t path = 0; path < mark->paths.count; path++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (size_t i = 0; i < mark->paths.paths[path].count; i++) {
            const tw_vertex vertex = tw_path_vertices(&mark->paths, path)[i];
            const tw_point at = tw_to_page(&page->view, vertex.x, vertex.y);
            OGR_G_AddPoint_2D(ring, at.x, at.y);
        }
        if (!mark->paths.paths[path].hole) {
            part = OGR_G_CreateGeometry(wkbPolygon);
            OGR_G_AddGeometryDirectly(parts, part);
        }
        OGR_G_AddGeometryDirectly(part, ring);
    }
    OGRGeometryH valid = OGR_G_Buffer(parts, 0, 1);
    OGR_G_DestroyGeometry(parts);
    return valid;
}

static inline double share_inside(OGRGeometryH ink, OGRGeometryH shape)
{
    OGRGeometryH common = OGR_G_Intersection(ink, shape);
    const double share = OGR_G_IsEmpty(common) ? 0 : OGR_G_Area(common) / OGR_G_Area(ink);
    OGR_G_DestroyGeometry(common);
    return share;
}

static inline const tw_label *find(const tw_page *page, const char *name)
{
    for (size_t i = 0; i < page->placer.count; i++)
        if (strcmp(caption_of(&page->placer.labels[i])->name, name) == 0)
            return &page->placer.labels[i];
    return NULL;
}

static inline const tw_label *named(const tw_page *page, const char *name)
{
    const tw_label *label = find(page, name);
    if (!label)
        fail_msg("%s is not named", name);
    return label;
}

static inline const tw_layer *subject_of(const tw_sheet *sheet)
{
    const tw_layer *layer = sheet->layers.items;
    while (!layer->is_subject)
        layer++;
    return layer;
}

static inline void assert_none_overlap(const tw_page *page)
{
    const tw_placer *placer = &page->placer;
    OGRGeometryH *inks = CPLCalloc(placer->count, sizeof *inks);
    for (size_t i = 0; i < placer->count; i++)
        inks[i] = ink_of(&placer->labels[i]);
    for (size_t k = 0; k < placer->count; k++) {
        const tw_label *label = &placer->labels[k];
        const tw_box dot = tw_box_round(label->symbol, label->symbol_radius, label->symbol_radius);
        OGRGeometryH symbol = from_wkt(box_wkt(dot.min_x, dot.min_y, dot.max_x, dot.max_y));
        for (size_t i = 0; i < placer->count; i++)
            if (i != k && (OGR_G_Intersects(inks[i], inks[k]) ||
                           (label->symbol_radius > 0 && OGR_G_Intersects(inks[i], symbol))))
                fail_msg("%s touches %s", caption_of(&placer->labels[i])->name,
                         caption_of(label)->name);
        OGR_G_DestroyGeometry(symbol);
    }
    for (size_t i = 0; i < placer->count; i++)
        OGR_G_DestroyGeometry(inks[i]);
    CPLFree(inks);
}

static inline void assert_none_on_a_neighbour(const tw_page *page)
{
    const tw_layer *subject = subject_of(page->sheet);
    for (const tw_mark *mark = subject->marks; mark < subject->marks + subject->mark_count;
         mark++) {
        OGRGeometryH shape = shape_of(page, mark);
        for (const tw_label *label = page->placer.labels;
             label < page->placer.labels + page->placer.count; label++) {
            if (label->layer != subject || label->mark == mark || caption_of(label)->is_number)
                continue;
            OGRGeometryH ink = ink_of(label);
            if (share_inside(ink, shape) > 0.02)
                fail_msg("%s lies across %s", label->mark->label, mark->label);
            OGR_G_DestroyGeometry(ink);
        }
        OGR_G_DestroyGeometry(shape);
    }
}

#endif
