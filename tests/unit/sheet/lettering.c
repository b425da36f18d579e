/* The geometry of the names on a sheet, checked with GEOS against the features themselves. */
#include "drawing.h"

#include "sheet/classify.h"
#include "sheet/labels/abbreviate.h"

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

static void no_name_is_on_a_neighbour(void **state)
{
    (void)state;
    assert_none_on_a_neighbour(&africa->page);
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
    assert_none_on_a_neighbour(&europe->page);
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

static void a_river_is_not_named_again_in_another_spelling(void **state)
{
    (void)state;
    assert_int_equal(
        (find(&africa->page, "Benue") != NULL) + (find(&africa->page, "Bénoué") != NULL), 1);
}

static void names_are_shortened_as_in_an_atlas(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"Switzerland", "Switz."},
                                           {"Luxembourg", "Lux."},
                                           {"North Macedonia", "N. Mac."},
                                           {"United Arab Emirates", "U.A.E."},
                                           {"Bosnia and Herzegovina", "Bos. Her."},
                                           {"Équateur", "Équat."}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        char **forms = tw_abbreviations(cases[i][0]);
        if (CSLFindStringCaseSensitive(forms, cases[i][1]) < 0)
            fail_msg("%s is not shortened to %s", cases[i][0], cases[i][1]);
        CSLDestroy(forms);
    }
    const char *const kept[] = {"Parcel 1234", "البحرين", "", "-", "I", "\xff\xfe"};
    for (size_t i = 0; i < TW_COUNT(kept); i++)
        assert_null(tw_abbreviations(kept[i]));
}

static void the_near_east_has_every_country_and_a_key(void **state)
{
    (void)state;
    drawing *asia =
        draw("-t_srs chamb:asia -paper A3 -subject -where \"continent='Asia'\" " FINE_COUNTRIES
             " " SAMPLE("sea_names.csv") " " PLACES);
    const tw_page *page = &asia->page;
    const tw_layer *subject = subject_of(&asia->sheet);
    const tw_box box = page->key_place;
    assert_true(!tw_box_is_empty(box) && tw_box_covers(page->view.frame, box));
    OGRGeometryH key = from_wkt(box_wkt(box.min_x, box.min_y, box.max_x, box.max_y));
    for (const tw_mark *mark = subject->marks; mark < subject->marks + subject->mark_count;
         mark++) {
        OGRGeometryH shape = shape_of(page, mark);
        assert_false(OGR_G_Intersects(shape, key));
        OGR_G_DestroyGeometry(shape);
        if (mark->label)
            named(page, mark->label);
    }
    OGR_G_DestroyGeometry(key);
    named(page, "Caspian Sea");
    named(page, "Jerusalem");
    assert_none_on_a_neighbour(page);
    assert_none_overlap(page);
    discard(asia);
}

/* A small square in a hole of a large one. */
static drawing *draw_enclave(const char *options)
{
    VSILFILE *file = VSIFOpenL("areas.csv", "w");
    VSIFPrintfL(file, "name,abbrev,WKT\n"
                      "Outer,,\"POLYGON((0 0,9 0,9 9,0 9,0 0),(4 4,4 4.4,4.4 4.4,4.4 4,4 4))\"\n"
                      "Interminableness,Qz.,\"POLYGON((4 4,4.4 4,4.4 4.4,4 4.4,4 4))\"\n");
    VSIFCloseL(file);
    char *arguments =
        tw_format("-s_srs EPSG:4326 -t_srs +proj=eqc -paper A5 %s areas.csv", options);
    drawing *self = draw(arguments);
    CPLFree(arguments);
    return self;
}

static void the_datas_abbreviation_comes_first(void **state)
{
    (void)state;
    drawing *self = draw_enclave("-te -400000 -400000 1400000 1400000");
    const tw_label *label = named(&self->page, "Interminableness");
    assert_string_equal(pango_layout_get_text(caption_of(label)->layout), "QZ.");
    assert_false(chosen(label)->has_leader);
    discard(self);
}

static void names_are_spelt_out_if_the_key_has_no_room(void **state)
{
    (void)state;
    drawing *self = draw_enclave("-te 10000 10000 990000 990000");
    const tw_label *label = named(&self->page, "Interminableness");
    assert_null(caption_of(label)->short_form);
    assert_true(chosen(label)->has_leader);
    discard(self);
}

static void land_round_the_far_point_is_not_inside_out(void **state)
{
    (void)state;
    /* The middle of Australia is opposite this part of the Atlantic, so it lies round the rim. */
    drawing *self =
        draw("-t_srs '+proj=laea +lat_0=25 +lon_0=-46 +R=6371000' -paper A6 " COUNTRIES);
    const tw_page *page = &self->page;
    assert_int_equal(tw_ground_at(&page->ground, tw_to_page(&page->view, 0, 0)).terrain,
                     TW_ON_WATER);
    discard(self);
}

static void a_tropic_is_named_beside_its_line(void **state)
{
    (void)state;
    tw_point at = tw_to_map(&africa->page.view,
                            chosen(named(&africa->page, "Tropic of Capricorn"))->pose.middle);
    assert_int_equal(tw_inverse(africa->target.projection, 1, &at.x, &at.y), 1);
    assert_near(at.y, -23.44 + 0.5, 0.3);
}

static void alaska_is_named_but_not_baffin_island(void **state)
{
    (void)state;
    drawing *self = draw("-t_srs chamb:north-america -paper A3 " COUNTRIES);
    size_t states = 0, canada = 0;
    for (size_t i = 0; i < self->page.placer.count; i++) {
        const char *name = caption_of(&self->page.placer.labels[i])->name;
        states += strcmp(name, "United States of America") == 0;
        canada += strcmp(name, "Canada") == 0;
    }
    assert_int_equal(states, 2);
    assert_int_equal(canada, 1);
    discard(self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_names_overlap),
        cmocka_unit_test(no_names_overlap_on_a_crowded_card),
        cmocka_unit_test(africa_has_its_countries_named),
        cmocka_unit_test(no_name_is_on_a_neighbour),
        cmocka_unit_test(seas_and_ports_are_named_on_the_water),
        cmocka_unit_test(rivers_are_named_along_their_courses),
        cmocka_unit_test(neighbours_have_different_tints),
        cmocka_unit_test(a_subject_fills_three_quarters_of_the_page),
        cmocka_unit_test(capitals_and_great_cities_are_named_in_a_crowd),
        cmocka_unit_test(twin_cities_have_separate_symbols),
        cmocka_unit_test(a_great_sea_is_named_far_from_the_subject),
        cmocka_unit_test(a_cut_that_strays_from_180_is_not_coast),
        cmocka_unit_test(water_is_known_by_whole_words),
        cmocka_unit_test(a_river_is_not_named_again_in_another_spelling),
        cmocka_unit_test(names_are_shortened_as_in_an_atlas),
        cmocka_unit_test(the_near_east_has_every_country_and_a_key),
        cmocka_unit_test(the_datas_abbreviation_comes_first),
        cmocka_unit_test(names_are_spelt_out_if_the_key_has_no_room),
        cmocka_unit_test(land_round_the_far_point_is_not_inside_out),
        cmocka_unit_test(a_tropic_is_named_beside_its_line),
        cmocka_unit_test(alaska_is_named_but_not_baffin_island),
    };
    return cmocka_run_group_tests(tests, draw_africa, discard_africa);
}
