/* The checks of scripts/sweep, on a few random mixes and on some that are hard to read back. */
#include "support.h"

#include "base/strings.h"
#include "mix_check.h"
#include "random_mix.h"

static const double COARSE_METRES = 300;

static mix_report expect_sound(const char *definition, double tolerance)
{
    const mix_report report = check_mix(definition, tolerance);
    if (*report.fault)
        fail_msg("%s: %s", definition, report.fault);
    return report;
}

static void random_mixes_are_one_to_one_and_keep_the_ocean(void **state)
{
    (void)state;
    for (unsigned seed = 1; seed <= 5; seed++) {
        char *definition = random_mix(seed);
        expect_sound(definition, COARSE_METRES);
        CPLFree(definition);
    }
}

static void awkward_mixes_are_one_to_one_and_keep_the_ocean(void **state)
{
    (void)state;
    static const char *const definitions[] = {
        "+proj=mix +proj_1=eqearth +proj_2=vandg +true_area",
        "+proj=mix +proj_1=kav7 +proj_2=igh +weight=0.97 +weight_y=0.63",
        "+proj=mix +proj_1=stere +proj_2=laea +weight=cubic:-0.11,0.08 +lat_0=-81.45",
        ("+proj=mix +proj_1=chamb +1_preset=africa +proj_2=eck1 +weight=linear:0.15,0.96 "
         "+weight_y=0.57 +true_area"),
        /* A sliver between a slit and a rim, and a slit whose side touches itself. */
        "+proj=mix +proj_1=eck4 +proj_2=eqc +2_lon_0=-9.4 +weight=0.09",
        "+proj=mix +proj_1=tmerc +proj_2=aeqd +weight=cubic:0.13,0.26 +weight_by=dist +lon_0=13.63",
        /* An overlap beside an antipode, and a fold within a kilometre or two of a pole. */
        "+proj=mix +proj_1=wintri +proj_2=laea +weight=0.59 +lat_0=-84.43",
        "+proj=mix +proj_1=igh +proj_2=august +weight=cubic:-0.31,0.90 +lon_0=-102.09",
        /* A pole that is a point of the outline, where longitudes are all noise. */
        ("+proj=mix +proj_1=eck3 +proj_2=apian2 +2_lon_0=-26.6 +weight=zone:33.3,49.9 "
         "+lon_0=-110.55"),
    };
    for (size_t i = 0; i < TW_COUNT(definitions); i++)
        expect_sound(definitions[i], COARSE_METRES);
}

static void expect_all_sound(const char *const *parameters, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++) {
        char *definition = tw_format("+proj=mix %s", parameters[i]);
        expect_sound(definition, tolerance);
        CPLFree(definition);
    }
}

static void faults_between_samples_are_found(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        /* Two thin strips that cross on the map. */
        ("+proj_1=vandg +proj_2=mattri +2_preset=south-america +weight=linear:-0.05,0.39 "
         "+weight_by=lon"),
        /* Folds within a narrow zone, along a parent's rim, and along a rim near a pole. */
        "+proj_1=sinu +proj_2=stere +weight=zone:66.3,67.0",
        "+proj_1=igh +proj_2=mattri +2_preset=europe +weight=0.01",
        ("+proj_1=mattri +1_preset=south-america +proj_2=chamb +2_preset=north-america "
         "+weight=zone:57.5,97.1 +weight_y=zone:14.5,29.6 +weight_by=dist"),
        /* Folds along the equator, and along a row of Robinson's table. */
        "+proj_1=eck5 +proj_2=laea +weight=linear:-0.30,0.30 +lon_0=109.52 +lat_0=-90",
        "+proj_1=eqdc +1_lat_1=29.8 +1_lat_2=53.8 +proj_2=robin +weight=cubic:-0.98,0.63",
        /* A bulge in a pole's line, within a narrow zone. */
        "+proj_1=chamb +1_preset=south-america +proj_2=eck4 +weight=zone:43,45.4 +weight_by=lon",
        /* The side of a slit that turns back on itself. */
        "+proj_1=tmerc +proj_2=apian2 +weight=0.45 +lon_0=141.30",
    };
    expect_all_sound(mixes, TW_COUNT(mixes), COARSE_METRES);
}

static void places_come_back_beside_antipodes_tears_and_bends(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        ("+proj_1=vandg +proj_2=laea +2_lon_0=3.9 +weight=zone:48.1,48.1 +weight_by=dist "
         "+lon_0=-48.51 +lat_0=-86.54"),
        ("+proj_1=ortho +proj_2=eqdc +2_lat_1=30.1 +2_lat_2=54.1 +weight=zone:12.9,12.9 "
         "+weight_by=lon +lat_0=21.05"),
        "+proj_1=cea +1_lon_0=37.2 +proj_2=hammer +weight=0.67 +lon_0=158.97",
        "+proj_1=igh +proj_2=mattri +2_preset=north-america +weight=linear:0.53,0.63",
    };
    expect_all_sound(mixes, TW_COUNT(mixes), COARSE_METRES);
}

/* In the first, part of the pole is a line and part a point. In the second, the cut closes up
 * before the pole, so that a hole ends there in a spike. */
static void the_ocean_is_not_turned_inside_out_at_a_pole(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        "+proj_1=eck3 +proj_2=august +weight=zone:16.8,46.7 +weight_by=lon",
        ("+proj_1=eqdc +1_lat_1=-42 +1_lat_2=-18 +1_lon_0=11.4 +proj_2=chamb "
         "+2_preset=south-america +weight=cubic:-0.64,0.18 +weight_by=dist"),
    };
    expect_all_sound(mixes, TW_COUNT(mixes), 10);
}

/* Beyond its zone this mix is the trimetric map, which the conic's cut runs across to the pole. */
static void a_splinter_at_a_pole_is_not_read_back_as_the_globe(void **state)
{
    (void)state;
    expect_sound("+proj=mix +proj_1=eqdc +1_lat_1=-59.4 +1_lat_2=-35.4 +proj_2=mattri "
                 "+2_preset=africa +weight=zone:57.7,57.7 +weight_by=dist",
                 10);
}

static void a_mobius_map_with_its_pole_near_the_rim_keeps_the_ocean(void **state)
{
    (void)state;
    /* Each pole is a thousandth of the map's size outside its rim. */
    expect_sound("+proj=aeqd +R=6371000 +mobius=1,0,0.3182,1", COARSE_METRES);
    expect_sound("+proj=sinu +R=6371000 +mobius=1,0,0.636i,1", COARSE_METRES);
    expect_sound("+proj=mix +proj_1=wintri +proj_2=hammer +mobius=1,0,0.37,1", COARSE_METRES);
}

static void mixes_of_rare_parents_are_one_to_one_and_keep_the_ocean(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        /* A rim at infinity, a crease along a rim, and a tear along one. */
        "+proj_1=gstmerc +proj_2=wintri",
        "+proj_1=somerc +proj_2=wintri",
        "+proj_1=imoll_o +proj_2=somerc +weight=0.06",
        /* A wrong formula on the equator, a bend on a parallel, and a fold along a meridian. */
        "+proj_1=imw_p +1_lat_1=10 +1_lat_2=30 +proj_2=natearth +weight=0.36",
        "+proj_1=nicol +proj_2=tcc +weight=0.46 +lon_0=-179 +lat_0=46",
        "+proj_1=rhealpix +proj_2=spilhaus +weight=0.43",
    };
    expect_all_sound(mixes, TW_COUNT(mixes), COARSE_METRES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_mixes_are_one_to_one_and_keep_the_ocean),
        cmocka_unit_test(awkward_mixes_are_one_to_one_and_keep_the_ocean),
        cmocka_unit_test(faults_between_samples_are_found),
        cmocka_unit_test(places_come_back_beside_antipodes_tears_and_bends),
        cmocka_unit_test(the_ocean_is_not_turned_inside_out_at_a_pole),
        cmocka_unit_test(a_splinter_at_a_pole_is_not_read_back_as_the_globe),
        cmocka_unit_test(a_mobius_map_with_its_pole_near_the_rim_keeps_the_ocean),
        cmocka_unit_test(mixes_of_rare_parents_are_one_to_one_and_keep_the_ocean),
    };
    return RUN_TESTS(tests);
}
