#include "projection/definition/presets.h"

#include <cpl_string.h>

#include "base/strings.h"

#define TRIANGLE(lon_1, lat_1, lon_2, lat_2, lon_3, lat_3)                              \
    "+lon_1=" lon_1 " +lat_1=" lat_1 " +lon_2=" lon_2 " +lat_2=" lat_2 " +lon_3=" lon_3 \
    " +lat_3=" lat_3

/* The first ten are from Christensen (1992), by way of Recht. The last two are ours. */
const tw_preset tw_triangle_presets[] = {
    {"africa", TRIANGLE("19d03'W", "24d25'N", "20E", "35S", "59d03'E", "24d25'N")},
    {"north-america", TRIANGLE("150W", "55N", "92d30'W", "10N", "35W", "55N")},
    {"south-america", TRIANGLE("80W", "9N", "71W", "53S", "35W", "6S")},
    {"europe", TRIANGLE("15E", "72N", "8W", "33N", "38E", "33N")},
    {"south-america-east",
     TRIANGLE("63d33'W", "8d08'N", "58d33'W", "34d35'S", "35d13'W", "5d47'S")},
    {"south-america-south", TRIANGLE("43W", "18S", "72W", "18S", "72W", "56S")},
    {"australia", TRIANGLE("134E", "8S", "110E", "32S", "158E", "32S")},
    {"south-america-northwest", TRIANGLE("69W", "25S", "55W", "10N", "85W", "10N")},
    {"canada", TRIANGLE("150W", "60N", "97d30'W", "50N", "45W", "60N")},
    {"canada-atlas", TRIANGLE("98d13'W", "61d39'N", "135W", "40N", "55W", "40N")},
    {"asia", TRIANGLE("35E", "25N", "115E", "5S", "160E", "60N")},
    {"antarctica", TRIANGLE("60W", "65S", "180", "65S", "60E", "65S")},
    {NULL, NULL},
};

/* From Juhász, "Optimal projections by means of convex linear combination". */
const tw_preset tw_mix_presets[] = {
    {"eckert5", "+proj_1=sinu +proj_2=eqc +weight=0.5 +true_area"},
    {"eckert3", "+proj_1=apian2 +proj_2=eqc +weight=0.5 +true_area"},
    {"eckert5-optimal", "+proj_1=sinu +proj_2=eqc +weight=0.334 +true_area"},
    {"eckert3-optimal", "+proj_1=apian2 +proj_2=eqc +weight=linear:0.052,0.54 +true_area"},
    {"azimuthal-optimal",
     "+proj_1=laea +proj_2=stere +lat_0=90 +weight=linear:-0.18,1 +weight_by=dist"},
    {"erdi-krausz", "+proj_1=sinu +proj_2=moll +match_lat=60 +weight=zone:60,60"},
    {"erdi-krausz-smooth", "+proj_1=sinu +proj_2=moll +match_lat=60 +weight=zone:50,70"},
    {NULL, NULL},
};

const tw_preset *tw_preset_find(const tw_preset *presets, const char *name, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    for (const tw_preset *preset = presets; preset->name; preset++) {
        if (EQUAL(preset->name, name))
            return preset;
        tw_suggestion_offer(&suggestion, preset->name);
    }
    tw_error_set(error, TW_ERROR_ARGUMENT,
                 "unknown preset '%s'; did you mean '%s'? ('triwarp list' shows them all)", name,
                 suggestion.nearest);
    return NULL;
}
