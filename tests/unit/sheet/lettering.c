/* The geometry of the names on a sheet, checked with GEOS against the features themselves. */
#include "support.h"

#include <cpl_string.h>

#include "cli/job.h"
#include "sheet/classify.h"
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

static drawing *draw(const char *arguments)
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

static void discard(drawing *self)
{
    tw_page_close(&self->page);
    tw_sheet_close(&self->sheet);
    tw_target_close(&self->target);
    cli_request_free(&self->request);
    CPLFree(self);
}

static const tw_candidate *chosen(const tw_label *label)
{
    return &label->candidates[label->chosen];
}

static const tw_caption *caption_of(const tw_label *label)
{
    return &label->captions[chosen(label)->caption];
}

/* The ink of a label's text, from its rows and pose alone, and not from the placer's rectangles. */
static OGRGeometryH ink_of(const tw_label *label)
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
static OGRGeometryH shape_of(const tw_page *page, const tw_mark *mark)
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

static double share_inside(OGRGeometryH ink, OGRGeometryH shape)
{
    OGRGeometryH common = OGR_G_Intersection(ink, shape);
    const double share = OGR_G_IsEmpty(common) ? 0 : OGR_G_Area(common) / OGR_G_Area(ink);
    OGR_G_DestroyGeometry(common);
    return share;
}

static const tw_label *find(const tw_page *page, const char *name)
{
    for (size_t i = 0; i < page->placer.count; i++)
        if (strcmp(caption_of(&page->placer.labels[i])->name, name) == 0)
            return &page->placer.labels[i];
    return NULL;
}

static const tw_label *named(const tw_page *page, const char *name)
{
    const tw_label *label = find(page, name);
    if (!label)
        fail_msg("%s is not named", name);
    return label;
}

static const tw_layer *subject_of(const tw_sheet *sheet)
{
    const tw_layer *layer = sheet->layers.items;
    while (!layer->is_subject)
        layer++;
    return layer;
}

static void assert_none_overlap(const tw_page *page)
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

static drawing *africa;

static int draw_africa(void **state)
{
    const int status = enter_scratch(state);
    africa = draw("-t_srs chamb:africa -paper A3 -theme political " AFRICA
                  " " SAMPLE("ne_50m_rivers_lake_centerlines.shp") " " SAMPLE(
                      "sea_names.csv") " " SAMPLE("ne_10m_places.csv"));
    return status;
}

static int discard_africa(void **state)
{
    discard(africa);
    return leave_scratch(state);
}

static void no_names_overlap(void **state)
{
    (void)state;
    assert_true(africa->page.placer.count > 200);
    assert_none_overlap(&africa->page);
}

static void no_names_overlap_on_a_crowded_card(void **state)
{
    (void)state;
    drawing *card = draw("-t_srs mix:eckert5 -paper A6 -graticule 5 " COUNTRIES
                         " " SAMPLE("ne_110m_cities.shp"));
    assert_true(card->page.placer.count > 50);
    assert_none_overlap(&card->page);
    discard(card);
}

static void africa_has_its_countries_named(void **state)
{
    (void)state;
    const tw_layer *subject = subject_of(&africa->sheet);
    size_t count = 0;
    for (size_t i = 0; i < africa->page.placer.count; i++)
        count += africa->page.placer.labels[i].layer == subject;
    assert_int_equal(subject->mark_count, 51);
    assert_in_range(count, 45, 51);
    const tw_caption *large = caption_of(named(&africa->page, "Algeria"));
    assert_string_equal(pango_layout_get_text(large->layout), "ALGERIA");
    assert_true(large->type.size > caption_of(named(&africa->page, "Nigeria"))->type.size);
    assert_true(chosen(named(&africa->page, "Lesotho"))->has_leader);
    /* Madagascar runs from south-south-west to north-north-east. */
    assert_near(chosen(named(&africa->page, "Madagascar"))->pose.angle / TW_DEGREE, -70, 15);
}

static void only_a_name_with_a_leader_is_on_a_neighbour(void **state)
{
    (void)state;
    const tw_page *page = &africa->page;
    const tw_layer *subject = subject_of(&africa->sheet);
    for (const tw_mark *mark = subject->marks; mark < subject->marks + subject->mark_count;
         mark++) {
        OGRGeometryH shape = shape_of(page, mark);
        for (const tw_label *label = page->placer.labels;
             label < page->placer.labels + page->placer.count; label++) {
            if (label->layer != subject || label->mark == mark || chosen(label)->has_leader)
                continue;
            OGRGeometryH ink = ink_of(label);
            if (share_inside(ink, shape) > 0.02)
                fail_msg("%s lies across %s", label->mark->label, mark->label);
            OGR_G_DestroyGeometry(ink);
        }
        OGR_G_DestroyGeometry(shape);
    }
}

static double share_on_subject(const char *name)
{
    const tw_layer *subject = subject_of(&africa->sheet);
    OGRGeometryH ink = ink_of(named(&africa->page, name));
    double share = 0;
    for (size_t i = 0; i < subject->mark_count; i++) {
        OGRGeometryH shape = shape_of(&africa->page, &subject->marks[i]);
        share += share_inside(ink, shape);
        OGR_G_DestroyGeometry(shape);
    }
    OGR_G_DestroyGeometry(ink);
    return share;
}

static void seas_and_ports_are_named_on_the_water(void **state)
{
    (void)state;
    const char *const names[] = {"Atlantic Ocean", "Red Sea",   "Gulf of Guinea",
                                 "Luanda",         "Mogadishu", "Nouakchott"};
    for (size_t i = 0; i < TW_COUNT(names); i++)
        assert_near(share_on_subject(names[i]), 0, 0.05);
    const tw_label *sea = named(&africa->page, "Mediterranean Sea");
    const tw_type *type = &caption_of(sea)->type;
    assert_true(type->italic && type->spacing > 0 && type->colour.blue > 2 * type->colour.red);
    assert_true(chosen(sea)->pose.curvature != 0);
}

static void rivers_are_named_along_their_courses(void **state)
{
    (void)state;
    const tw_page *page = &africa->page;
    size_t rivers = 0, curved = 0;
    for (const tw_label *label = page->placer.labels;
         label < page->placer.labels + page->placer.count; label++) {
        if (!label->mark || label->mark->kind != TW_MARK_RIVER)
            continue;
        rivers++;
        curved += chosen(label)->pose.curvature != 0;
        for (int end = -1; end <= 1; end++) {
            const tw_point at =
                tw_pose_point(&chosen(label)->pose, end * caption_of(label)->width / 2, 0);
            double nearest = INFINITY;
            for (size_t i = 0; i < label->mark->paths.vertex_count; i++) {
                const tw_vertex vertex = label->mark->paths.vertices[i];
                nearest =
                    fmin(nearest, tw_distance(at, tw_to_page(&page->view, vertex.x, vertex.y)));
            }
            assert_true(nearest < 2.2 * caption_of(label)->type.size);
        }
    }
    assert_true(rivers >= 8 && 2 * curved > rivers);
}

static void neighbours_have_different_tints(void **state)
{
    (void)state;
    const tw_layer *subject = subject_of(&africa->sheet);
    for (const tw_mark *a = subject->marks; a < subject->marks + subject->mark_count; a++) {
        assert_true(a->tint.alpha == 1);
        OGRGeometryH first = shape_of(&africa->page, a);
        for (const tw_mark *b = subject->marks; b < a; b++) {
            if (a->tint.red != b->tint.red || a->tint.blue != b->tint.blue)
                continue;
            OGRGeometryH second = shape_of(&africa->page, b);
            if (OGR_G_Distance(first, second) < 0.2)
                fail_msg("%s and %s have one tint", a->label, b->label);
            OGR_G_DestroyGeometry(second);
        }
        OGR_G_DestroyGeometry(first);
    }
}

static void a_subject_fills_three_quarters_of_the_page(void **state)
{
    (void)state;
    static const struct {
        const char *name, *paper, *centre;
        bool is_wide;
    } cases[] = {
        {"Chile", "A4", "-35 +lon_0=-71", false},  {"Cuba", "A3", "22 +lon_0=-79", true},
        {"Spain", "A5", "40 +lon_0=-4", true},     {"Fiji", "letter", "-17 +lon_0=179", true},
        {"Mongolia", "A0", "47 +lon_0=104", true}, {"Kenya", "A6", "0 +lon_0=38", false}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        char *arguments = tw_format(
            "-t_srs '+proj=laea +lat_0=%s' -paper %s -title T -subject -where \"name='%s'\" %s",
            cases[i].centre, cases[i].paper, cases[i].name, COUNTRIES);
        drawing *self = draw(arguments);
        const tw_paper *paper = &self->sheet.paper;
        const tw_box box =
            tw_box_to_page(&self->page.view, subject_of(&self->sheet)->marks->bounds);
        assert_true(tw_box_covers(self->page.view.frame, box));
        assert_true(fmax(tw_box_size(box).x / paper->width, tw_box_size(box).y / paper->height) >=
                    0.75);
        assert_int_equal(paper->width > paper->height, cases[i].is_wide);
        assert_near(remainder(self->sheet.scale, pow(10, floor(log10(self->sheet.scale)) - 1) / 2),
                    0, 1e-6);
        discard(self);
        CPLFree(arguments);
    }
}

static void capitals_and_great_cities_are_named_in_a_crowd(void **state)
{
    (void)state;
    drawing *europe = draw("-t_srs mattri:europe -paper A3 -subject -bbox -25 34.5 60 71.5 "
                           "-where \"continent='Europe'\" " FINE_COUNTRIES " " PLACES);
    const char *const names[] = {"Brussels", "Ljubljana", "Sarajevo",
                                 "Milan",    "Edinburgh", "Istanbul",
                                 "Belgium",  "Slovenia",  "Bosnia and Herzegovina"};
    for (size_t i = 0; i < TW_COUNT(names); i++)
        named(&europe->page, names[i]);
    assert_none_overlap(&europe->page);
    assert_false(chosen(named(&europe->page, "Switzerland"))->has_leader);
    discard(europe);
    named(&africa->page, "Casablanca");
}

static void twin_cities_have_separate_symbols(void **state)
{
    (void)state;
    const tw_label *south = named(&africa->page, "Kinshasa"),
                   *north = named(&africa->page, "Brazzaville");
    assert_true(tw_distance(south->symbol, north->symbol) >=
                south->symbol_radius + north->symbol_radius);
    assert_true(north->symbol.y < south->symbol.y);
}

static void a_great_sea_is_named_far_from_the_subject(void **state)
{
    (void)state;
    drawing *self = draw("-t_srs '+proj=laea +lon_0=118 +lat_0=-2' -paper A3 "
                         "-te -2900000 -1200000 2900000 2500000 -subject "
                         "-where \"name='Indonesia'\" " COUNTRIES " " SAMPLE("sea_names.csv"));
    named(&self->page, "South China Sea");
    discard(self);
}

static void a_cut_that_strays_from_180_is_not_coast(void **state)
{
    (void)state;
    drawing *fiji = draw("-t_srs '+proj=eqc +lon_0=180 +R=6371000' -subject "
                         "-where \"name='Fiji'\" " FINE_COUNTRIES);
    const tw_paths *coast = &subject_of(&fiji->sheet)->marks->border;
    assert_true(coast->count > 10);
    /* Here x is metres from 180°. */
    for (size_t path = 0; path < coast->count; path++) {
        const tw_vertex *at = tw_path_vertices(coast, path);
        for (size_t i = 1; i < coast->paths[path].count; i++)
            assert_false(fabs(at[i - 1].x) < 100 && fabs(at[i].x) < 100 &&
                         fabs(at[i].y - at[i - 1].y) > 1000);
    }
    discard(fiji);
}

static void water_is_known_by_whole_words(void **state)
{
    (void)state;
    assert_int_equal(tw_topic_of("oceania"), TW_TOPIC_NONE);
    assert_int_equal(tw_topic_of("research_drivers"), TW_TOPIC_NONE);
    assert_int_equal(tw_topic_of("watersheds"), TW_TOPIC_NONE);
    assert_int_equal(tw_topic_of("ne_110m_ocean"), TW_TOPIC_OCEAN);
    assert_int_equal(tw_topic_of("MajorRivers2020"), TW_TOPIC_INLAND_WATER);
    assert_int_equal(tw_topic_of("ne_50m_geography_marine_polys"), TW_TOPIC_SEAS);
    assert_int_equal(tw_topic_of("ne_50m_admin_0_boundary_lines_land"), TW_TOPIC_BORDERS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_names_overlap),
        cmocka_unit_test(no_names_overlap_on_a_crowded_card),
        cmocka_unit_test(africa_has_its_countries_named),
        cmocka_unit_test(only_a_name_with_a_leader_is_on_a_neighbour),
        cmocka_unit_test(seas_and_ports_are_named_on_the_water),
        cmocka_unit_test(rivers_are_named_along_their_courses),
        cmocka_unit_test(neighbours_have_different_tints),
        cmocka_unit_test(a_subject_fills_three_quarters_of_the_page),
        cmocka_unit_test(capitals_and_great_cities_are_named_in_a_crowd),
        cmocka_unit_test(twin_cities_have_separate_symbols),
        cmocka_unit_test(a_great_sea_is_named_far_from_the_subject),
        cmocka_unit_test(a_cut_that_strays_from_180_is_not_coast),
        cmocka_unit_test(water_is_known_by_whole_words),
    };
    return cmocka_run_group_tests(tests, draw_africa, discard_africa);
}
