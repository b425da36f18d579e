/* What goes with the map on a sheet: its margins, legend, locator and small print. */
#include "drawing.h"

#include "projection/definition/title.h"

#define SEAS SAMPLE("sea_names.csv")
#define EGYPT "-t_srs '+proj=laea +lon_0=31 +lat_0=27' -subject -where \"name='Egypt'\" " COUNTRIES

static void a_projection_is_named_in_plain_words(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"mix:eckert3-optimal", "Mix of the Apian II and Equidistant Cylindrical projections, in "
                                "shares that vary with latitude"},
        {"mix:eckert5",
         "Mix of the Sinusoidal and Equidistant Cylindrical projections, in equal shares"},
        {"+proj=mix +proj_1=moll +proj_2=sinu +weight=0.3",
         "Mix of the Mollweide and Sinusoidal projections, 30% to 70%"},
        {"+proj=bertin1953", "Bertin 1953 projection"},
        {"+proj=ob_tran +o_proj=moll +o_lat_p=40", "Mollweide projection, in an oblique aspect"},
        {"EPSG:3395", "Mercator projection"},
        {"EPSG:4326", "Plain longitude and latitude"}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *projection =
            tw_projection_open(cases[i][0], (tw_projection_options){0}, NULL);
        assert_non_null(projection);
        tw_text title = {0};
        tw_projection_add_title(&title, projection);
        assert_string_equal(title.chars, cases[i][1]);
        CPLFree(title.chars);
        tw_projection_destroy(projection);
    }
}

static void write_text(const char *path, const char *text)
{
    VSILFILE *file = VSIFOpenL(path, "w");
    VSIFPrintfL(file, "%s", text);
    VSIFCloseL(file);
}

static void heights_have_one_bar_with_the_shore_at_zero(void **state)
{
    (void)state;
    write_text("dem.asc", "ncols 2\nnrows 2\nxllcorner 9\nyllcorner 0\ncellsize 1\n0 900\n0 900\n");
    drawing *self = draw("-s_srs EPSG:4326 -t_srs EPSG:32632 -extent data -paper A6 dem.asc");
    assert_int_equal(self->sheet.legend.count, 1);
    const tw_ramp *ramp = &self->sheet.legend.keys->ramp;
    assert_true(ramp->count > 2 && ramp->steps[0].end == 0);
    assert_true(ramp->steps[0].to.blue > ramp->steps[0].to.green);
    assert_true(ramp->steps[1].from.green > ramp->steps[1].from.blue);
    for (size_t i = 2; i < ramp->count; i++) {
        assert_near(ramp->steps[i].from.red, ramp->steps[i - 1].to.red, 0);
        assert_true(ramp->steps[i].end > ramp->steps[i - 1].end);
    }
    discard(self);
}

static tw_symbol symbol_of(const drawing *self, const char *name)
{
    const tw_label *label = named(&self->page, name);
    return tw_symbol_of(&self->sheet.theme, 1, &label->layer->style, label->mark);
}

static void a_symbol_means_the_same_on_each_sheet(void **state)
{
    (void)state;
    write_text("towns.csv", "lon,lat,name,featurecla,pop_max\n"
                            "0,0,Great,,9000000\n10,0,City,,2000000\n20,0,Town,,200000\n"
                            "30,0,Village,,2000\n0,9,Seat,Admin-0 capital,9000000\n"
                            "20,9,Court,Admin-0 capital,200000\n");
    drawing *all = draw("-t_srs chamb:africa towns.csv"),
            *lesser = draw("-t_srs chamb:africa -where \"name<>'Great'\" towns.csv");
    assert_true(symbol_of(all, "Great").has_core);
    assert_false(symbol_of(lesser, "City").has_core);
    assert_near(symbol_of(lesser, "City").radius, symbol_of(all, "City").radius, 0);
    assert_near(symbol_of(lesser, "Town").radius, symbol_of(all, "Town").radius, 0);
    assert_true(symbol_of(lesser, "Village").radius < symbol_of(lesser, "Town").radius);
    assert_near(symbol_of(all, "Seat").radius, symbol_of(all, "Court").radius, 0);
    discard(all);
    discard(lesser);
}

/* In millimetres, from the box to the nearest upright side of the frame, and to the nearest other.
 */
static tw_point gaps_to_frame(const tw_page *page, tw_box box)
{
    const tw_box frame = page->view.frame;
    return (tw_point){fmin(box.min_x - frame.min_x, frame.max_x - box.max_x) / TW_MM,
                      fmin(box.min_y - frame.min_y, frame.max_y - box.max_y) / TW_MM};
}

static void the_locator_and_key_keep_to_corners(void **state)
{
    (void)state;
    drawing *europe =
        draw("-t_srs mattri:europe -paper A3 -locator -subject -bbox -25 34.5 60 71.5 "
             "-where \"continent='Europe'\" " COUNTRIES);
    const tw_box places[] = {europe->page.locator_place, europe->page.key_place};
    for (size_t i = 0; i < TW_COUNT(places); i++) {
        const tw_point gaps = gaps_to_frame(&europe->page, places[i]);
        assert_near(gaps.x, 3, 2);
        assert_near(gaps.y, 3, 2);
    }
    discard(europe);
}

static void the_locator_leaves_a_map_that_has_land_in_its_corners(void **state)
{
    (void)state;
    drawing *egypt = draw("-locator " EGYPT);
    assert_false(tw_boxes_meet(egypt->page.locator_place, egypt->page.view.frame));
    discard(egypt);
}

static void a_subject_has_room_round_it(void **state)
{
    (void)state;
    drawing *egypt = draw("-paper A3 " EGYPT);
    const tw_box box = tw_box_to_page(&egypt->page.view, subject_of(&egypt->sheet)->marks->bounds);
    const tw_point gaps = gaps_to_frame(&egypt->page, box);
    assert_true(fmin(gaps.x, gaps.y) > 7);
    assert_true(fmax(tw_box_size(box).x / egypt->sheet.paper.width,
                     tw_box_size(box).y / egypt->sheet.paper.height) >= 0.75);
    discard(egypt);
}

static void a_sea_is_named_from_beyond_the_frame_but_not_across_land(void **state)
{
    (void)state;
    drawing *egypt = draw("-paper A3 -title Egypt " EGYPT " " SEAS);
    named(&egypt->page, "Red Sea");
    named(&egypt->page, "Mediterranean Sea");
    discard(egypt);
    /* The frame ends at 4.5°N, and the point of the sea is a degree beyond it. */
    write_text("seas.csv", "lon,lat,name,scalerank\n0,5.5,Far Sea,2\n");
    write_text("land.csv", "id,WKT\nisland,\"POLYGON((3 0,4 0,4 1,3 0))\"\n"
                           "isthmus,\"POLYGON((-9 4.8,9 4.8,9 5.2,-9 5.2,-9 4.8))\"\n");
    for (int has_isthmus = 0; has_isthmus <= 1; has_isthmus++) {
        char *arguments = tw_format("-s_srs EPSG:4326 -t_srs '+proj=eqc +R=6371000' -te -7e5 -5e5 "
                                    "7e5 5e5 %s land.csv seas.csv",
                                    has_isthmus ? "" : "-where \"id='island'\"");
        drawing *self = draw(arguments);
        assert_int_equal(find(&self->page, "Far Sea") == NULL, has_isthmus);
        discard(self);
        CPLFree(arguments);
    }
}

static void two_seas_do_not_read_as_one_phrase(void **state)
{
    (void)state;
    write_text("seas.csv", "lon,lat,name,scalerank\n0,0,Western Sea,1\n8.5,0,Eastern Sea,1\n");
    drawing *self = draw("-t_srs '+proj=eqc +R=6371000' -paper A3 -te -7e6 -4e6 7e6 4e6 seas.csv");
    const tw_label *west = named(&self->page, "Western Sea"),
                   *east = named(&self->page, "Eastern Sea");
    const tw_point end = tw_pose_point(&chosen(west)->pose, caption_of(west)->width / 2, 0),
                   start = tw_pose_point(&chosen(east)->pose, -caption_of(east)->width / 2, 0);
    assert_true(tw_distance(end, start) > 3 * caption_of(west)->type.size);
    discard(self);
}

static void degrees_on_the_map_keep_off_coasts(void **state)
{
    (void)state;
    drawing *self = draw("-t_srs chamb:antarctica -paper A3 -graticule 10 -subject "
                         "-where \"continent='Antarctica'\" " FINE_COUNTRIES);
    OGRGeometryH land = shape_of(&self->page, subject_of(&self->sheet)->marks);
    const char *const names[] = {"70°S", "80°S"};
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        OGRGeometryH ink = ink_of(named(&self->page, names[i]));
        assert_false(OGR_G_Overlaps(ink, land));
        OGR_G_DestroyGeometry(ink);
    }
    OGR_G_DestroyGeometry(land);
    discard(self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_projection_is_named_in_plain_words),
        cmocka_unit_test(heights_have_one_bar_with_the_shore_at_zero),
        cmocka_unit_test(a_symbol_means_the_same_on_each_sheet),
        cmocka_unit_test(the_locator_and_key_keep_to_corners),
        cmocka_unit_test(the_locator_leaves_a_map_that_has_land_in_its_corners),
        cmocka_unit_test(a_subject_has_room_round_it),
        cmocka_unit_test(a_sea_is_named_from_beyond_the_frame_but_not_across_land),
        cmocka_unit_test(two_seas_do_not_read_as_one_phrase),
        cmocka_unit_test(degrees_on_the_map_keep_off_coasts),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
