#include "random_mix.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/sphere.h"
#include "base/status.h"
#include "base/strings.h"

typedef unsigned short generator[3];

static double between(generator random, double low, double high)
{
    return low + (high - low) * erand48(random);
}

static bool chance(generator random, double probability)
{
    return erand48(random) < probability;
}

static const char *one_of(generator random, const char *const *names, size_t count)
{
    return names[(size_t)between(random, 0, (double)count)];
}

/* `prefix` is that of the mix that it is a parent of. */
static void add_parent(generator random, const char *prefix, int which, tw_text *text)
{
    static const char *const world[] = {
        "sinu",  "moll",   "eck1",     "eck2",    "eck3",   "eck4",   "eck5",   "eck6",
        "robin", "wintri", "natearth", "eqearth", "hammer", "aitoff", "apian2", "kav7",
        "wag6",  "august", "vandg",    "igh",     "merc",   "cea",    "eqc",    "mill"};
    static const char *const local[] = {"laea", "aeqd", "stere", "gnom",  "ortho",  "lcc",
                                        "aea",  "eqdc", "tmerc", "chamb", "mattri", "laea"};
    static const char *const triangles[] = {"africa", "europe", "south-america", "north-america"};
    if (!*prefix && chance(random, 0.03)) {
        const char *own = which == 1 ? "1_" : "2_";
        tw_text_add(text, " +proj_%d=mix +%sweight=%.2f", which, own, between(random, 0, 1));
        add_parent(random, own, 1, text);
        add_parent(random, own, 2, text);
        return;
    }
    const char *name = chance(random, 0.55) ? one_of(random, world, TW_COUNT(world))
                                            : one_of(random, local, TW_COUNT(local));
    tw_text_add(text, " +%sproj_%d=%s", prefix, which, name);
    if (tw_words_contain("lcc aea eqdc", name)) {
        const double lat = (chance(random, 0.5) ? 1 : -1) * between(random, 25, 55);
        tw_text_add(text, " +%s%d_lat_1=%.1f +%s%d_lat_2=%.1f", prefix, which, lat - 12, prefix,
                    which, lat + 12);
    }
    if (tw_words_contain("chamb mattri", name))
        tw_text_add(text, " +%s%d_preset=%s", prefix, which,
                    one_of(random, triangles, TW_COUNT(triangles)));
    else if (chance(random, 0.1))
        tw_text_add(text, " +%s%d_lon_0=%.1f", prefix, which, between(random, -40, 40));
}

static void add_rare_parent(generator random, int which, tw_text *text)
{
    static const char *const names[] = {
        "adams_hemi", "adams_ws1", "adams_ws2", "airy",    "alsk",   "apian",     "bacon",
        "bertin1953", "bipc",      "boggs",     "cass",    "cc",     "collg",     "col_urban",
        "comill",     "crast",     "denoy",     "fahey",   "fouc",   "fouc_s",    "gall",
        "gins8",      "goode",     "gs48",      "gs50",    "guyou",  "hatano",    "healpix",
        "rhealpix",   "igh_o",     "imoll",     "imoll_o", "isea",   "kav5",      "krovak",
        "lagrng",     "larr",      "lask",      "leac",    "lee_os", "loxim",     "mbt_s",
        "mbt_fps",    "mbtfpp",    "mbtfpq",    "mbtfps",  "mil_os", "natearth2", "nell",
        "nell_h",     "nicol",     "nzmg",      "ocea",    "ortel",  "patterson", "peirce_q",
        "poly",       "putp1",     "putp2",     "putp3",   "putp3p", "putp4p",    "putp5",
        "putp5p",     "putp6",     "putp6p",    "qua_aut", "qsc",    "rouss",     "rpoly",
        "somerc",     "sterea",    "gstmerc",   "tcc",     "tcea",   "times",     "tobmerc",
        "vandg2",     "vandg3",    "vandg4",    "wag1",    "wag2",   "wag3",      "wag4",
        "wag5",       "wag7",      "webmerc",   "weren",   "wink1",  "wink2",     "spilhaus"};
    tw_text_add(text, " +proj_%d=%s", which, one_of(random, names, TW_COUNT(names)));
}

static void add_weight(generator random, const char *name, tw_text *text)
{
    const double kind = between(random, 0, 1);
    const double first = between(random, 0, 1);
    const double second = between(random, 0, 1);
    if (kind < 0.4)
        tw_text_add(text, " +%s=%.2f", name, first);
    else if (kind < 0.8)
        tw_text_add(text, " +%s=%s:%.2f,%.2f", name, kind < 0.6 ? "linear" : "cubic", 2 * first - 1,
                    second);
    else
        tw_text_add(text, " +%s=zone:%.1f,%.1f", name, 10 + 60 * first,
                    10 + 60 * first + (kind < 0.83 ? 0 : 40 * second));
}

char *random_mix(unsigned seed)
{
    static const char *const measures[] = {"lat", "lat", "lon", "dist"};
    generator random = {0x330e, (unsigned short)seed, (unsigned short)(seed >> 16)};
    /* The first numbers from neighbouring seeds are alike. */
    for (int i = 0; i < 8; i++)
        erand48(random);
    tw_text text = {0};
    tw_text_add(&text, "+proj=mix");
    for (int which = 1; which <= 2; which++)
        if (seed > LAST_COMMON_SEED)
            add_rare_parent(random, which, &text);
        else
            add_parent(random, "", which, &text);
    add_weight(random, "weight", &text);
    if (chance(random, 0.2))
        add_weight(random, "weight_y", &text);
    tw_text_add(&text, " +weight_by=%s", one_of(random, measures, TW_COUNT(measures)));
    /* A triangle fixes the aspect. */
    const bool may_turn = !strstr(text.chars, "preset");
    if (chance(random, 0.5) && may_turn)
        tw_text_add(&text, " +lon_0=%.2f", between(random, -180, 180));
    if (chance(random, 0.4) && may_turn)
        tw_text_add(&text, " +lat_0=%.2f", tw_clamp(between(random, -100, 100), -90, 90));
    if (chance(random, 0.25))
        tw_text_add(&text, " +true_area");
    return text.chars;
}
