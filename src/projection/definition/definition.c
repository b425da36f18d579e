/* From what the user typed, or what a file says, to a finished projection. */
#include <string.h>

#include <cpl_conv.h>
#include <cpl_string.h>

#include "projection/definition/build.h"
#include "projection/definition/canonical.h"
#include "projection/definition/classic_params.h"
#include "projection/definition/mangled.h"
#include "projection/definition/oblique_square.h"
#include "projection/definition/unknown.h"
#include "projection/inverse/solver.h"
#include "projection/kernels/classic.h"
#include "projection/quiet.h"

enum {
    LONGEST_STRING = 8192,
    LONGEST_WKT = 1 << 20
};

#define MOBIUS "+mobius="

static bool starts_with_kernel(const char *text, const char *before, char after)
{
    if (!STARTS_WITH_CI(text, before))
        return false;
    text += strlen(before);
    for (const tw_kernel_entry *entry = tw_kernel_table; entry->name; entry++)
        if (STARTS_WITH_CI(text, entry->name) && text[strlen(entry->name)] == after)
            return true;
    return false;
}

bool tw_is_own_definition(const char *text)
{
    if (!text || strlen(text) > LONGEST_STRING || strpbrk(text, "[/\\"))
        return false;
    const bool names_crs = STARTS_WITH(text, "+proj=") || CPLGetValueType(text) == CPL_VALUE_STRING;
    return starts_with_kernel(text, "+proj=", ' ') || STARTS_WITH(text, "+proj=ob_tran ") ||
           (names_crs && strstr(text, " " MOBIUS));
}

static tw_projection *build_from_params(tw_params *params, tw_projection_options options,
                                        tw_error *error)
{
    tw_projection *projection = tw_projection_build(params, options, 0, error);
    if (projection && !tw_params_check_used(params, error)) {
        tw_projection_destroy(projection);
        return NULL;
    }
    return projection;
}

static tw_projection *open_unfinished(const char *text, tw_projection_options options,
                                      tw_error *error);

/* The definition of one of our own projections that a CRS stands for, as a new string; or NULL. */
static char *own_definition_of(OGRSpatialReferenceH crs)
{
    const char *name = OSRGetName(crs);
    if (tw_is_own_definition(name))
        return CPLStrdup(name);
    /* A file that ogr2ogr wrote in PROJ's chamb is ours to invert too. */
    char *exported = OSRGetAuthorityCode(crs, NULL) ? NULL : tw_crs_proj_string(crs);
    if (tw_is_own_definition(exported) && starts_with_kernel(exported, "+proj=", ' '))
        return exported;
    CPLFree(exported);
    return NULL;
}

/* For a CRS whose name ogr2ogr has rewritten. */
static tw_projection *from_mangled(OGRSpatialReferenceH crs, const char *typed,
                                   tw_projection_options options, tw_error *error)
{
    char *definition = tw_restore_definition(OSRGetName(crs));
    tw_projection *projection = NULL;
    if (tw_is_own_definition(definition))
        projection = open_unfinished(definition, options, error);
    else
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "its name, %.200s, has lost the marks that tell its numbers apart",
                     OSRGetName(crs));
    CPLFree(definition);
    /* Where PROJ has the same map, the CRS is whole without its name. */
    return projection ? projection : tw_classic_from_crs(crs, typed, options, NULL);
}

/* For a CRS that triwarp can compute and this PROJ cannot. Leaves the error alone for any other. */
static tw_projection *from_oblique_square(OGRSpatialReferenceH crs, const char *typed,
                                          tw_projection_options options, tw_error *error)
{
    char *definition = tw_oblique_square_definition(crs);
    tw_projection *projection = definition ? open_unfinished(definition, options, error) : NULL;
    CPLFree(definition);
    if (!projection)
        return NULL;
    OSRRelease(projection->crs);
    projection->crs = OSRClone(crs);
    OSRSetAxisMappingStrategy(projection->crs, OAMS_TRADITIONAL_GIS_ORDER);
    projection->crs_is_exact = true;
    CPLFree(projection->definition);
    projection->definition = tw_crs_definition(projection->crs, typed);
    if (options.role == TW_ROLE_TARGET)
        projection->warning = CPLStrdup("programs need PROJ 9.6 or later to place this CRS; for "
                                        "older ones, use +proj=spilhaus");
    return projection;
}

static tw_projection *from_crs_unfinished(OGRSpatialReferenceH crs, const char *typed,
                                          tw_projection_options options, tw_error *error)
{
    char *own = own_definition_of(crs);
    tw_projection *projection = NULL;
    if (own)
        projection = open_unfinished(own, options, error);
    else if (tw_is_mangled_definition(OSRGetName(crs)))
        projection = from_mangled(crs, typed, options, error);
    else
        projection = tw_classic_from_crs(crs, typed, options, error);
    if (!projection && !own)
        projection = from_oblique_square(crs, typed, options, error);
    CPLFree(own);
    if (!projection)
        return NULL;
    if (!projection->crs && OSRIsProjected(crs))
        projection->crs = OSRCloneGeogCS(crs);
    projection->epoch = OSRGetCoordinateEpoch(crs);
    return projection;
}

static tw_projection *ask_gdal(const char *text, tw_projection_options options, tw_error *error)
{
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    tw_projection *projection = NULL;
    CPLErrorReset();
    bool known = OSRSetFromUserInput(crs, text) == OGRERR_NONE;
    if (known && *text == '+' && tw_crs_loses_units(crs)) {
        char *with_param = tw_format("%s +x_0=0", text);
        known = OSRSetFromUserInput(crs, with_param) == OGRERR_NONE;
        CPLFree(with_param);
    }
    if (known)
        projection = from_crs_unfinished(crs, text, options, error);
    else
        tw_explain_unknown_crs(text, error);
    OSRRelease(crs);
    return projection;
}

/* Returns the string to hand on to GDAL, or NULL. */
static char *checked_classic(tw_params *params, tw_error *error)
{
    const char *name = tw_params_take(params, "proj");
    if (!name && !tw_params_peek(params, "init")) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "the projection string has no +proj=NAME; 'triwarp list' shows the names");
        return NULL;
    }
    tw_text text = {0};
    if (name) {
        tw_suggestion suggestion = {.typed = name};
        tw_offer_kernels(&suggestion);
        if (!tw_classic_check_name(name, &suggestion, error))
            return NULL;
        tw_text_add(&text, "+proj=%s", name);
    }
    /* On the way to a CRS, PROJ 9.1 replaces Winkel's own parallel, acos(2/π), with the equator. */
    if (name && strcmp(name, "wintri") == 0)
        tw_params_offer(params, "lat_1", "50.4597762521898");
    if (tw_classic_take_params(params, true, &text, error) && tw_params_check_used(params, error))
        return text.chars;
    CPLFree(text.chars);
    return NULL;
}

static tw_projection *open_params(const char *text, tw_projection_options options, tw_error *error)
{
    tw_params params = {0};
    tw_projection *projection = NULL;
    if (tw_params_parse(&params, text, error)) {
        const tw_param *name = tw_params_peek(&params, "proj");
        if (name && tw_kernel_find(name->value)) {
            projection = build_from_params(&params, options, error);
        } else {
            char *checked = checked_classic(&params, error);
            projection = checked ? ask_gdal(checked + strspn(checked, " "), options, error) : NULL;
            CPLFree(checked);
        }
    }
    tw_params_free(&params);
    return projection;
}

/* Blanks out "+mobius=..." and returns its value, or NULL. Spaces may follow its commas. */
static char *cut_out_mobius(char *text)
{
    char *start = strstr(text, MOBIUS);
    if (!start)
        return NULL;
    char *value = CPLStrdup(start);
    size_t length = 0;
    char *end = start + strlen(MOBIUS);
    for (; *end && (*end != ' ' || (length > 0 && value[length - 1] == ',')); end++)
        if (*end != ' ')
            value[length++] = *end;
    value[length] = '\0';
    memmove(start, end, strlen(end) + 1);
    for (size_t last = strlen(text); last > 0 && text[last - 1] == ' ';)
        text[--last] = '\0';
    return value;
}

static bool add_mobius(tw_projection *projection, const char *value, tw_error *error)
{
    if (projection->has_mobius)
        return tw_fail(error, TW_ERROR_ARGUMENT, "+mobius is given twice; multiply the two maps");
    if (!tw_mobius_parse(&projection->mobius, value, error))
        return false;
    tw_text definition = {projection->definition, strlen(projection->definition)};
    tw_text_add(&definition, " " MOBIUS);
    tw_mobius_write(&projection->mobius, &definition);
    projection->definition = definition.chars;
    projection->has_mobius = true;
    projection->crs_is_exact = projection->geographic = projection->plain_geographic = false;
    projection->period = 0;
    CPLFree(projection->equivalent);
    CPLFree(projection->steps);
    projection->equivalent = projection->steps = NULL;
    return true;
}

/* +mobius cannot follow WKT in a definition, so a CRS that only WKT describes in full is replaced
 * by its PROJ string. Destroys `exact`. */
static tw_projection *reopen_from_proj_string(tw_projection *exact, tw_projection_options options,
                                              tw_error *error)
{
    char *text = tw_crs_proj_string(exact->crs);
    tw_projection *projection = text ? open_unfinished(text, options, error) : NULL;
    if (!text)
        tw_error_set(error, TW_ERROR_ARGUMENT, "+mobius needs a CRS with a code or a PROJ string");
    CPLFree(text);
    tw_projection_destroy(exact);
    return projection;
}

static tw_projection *open_unfinished(const char *text, tw_projection_options options,
                                      tw_error *error)
{
    if (strpbrk(text, "[{") && *text != '+')
        return ask_gdal(text, options, error);
    if (strlen(text) > LONGEST_STRING) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "the projection string is longer than the limit of %d characters",
                     LONGEST_STRING);
        return NULL;
    }
    char *rest = CPLStrdup(text);
    char *mobius = cut_out_mobius(rest);
    const bool has_params =
        *text == '+' || strstr(text, "proj=") || starts_with_kernel(text, "", ':');
    tw_projection *projection =
        has_params ? open_params(rest, options, error) : ask_gdal(rest, options, error);
    if (projection && mobius && strchr(projection->definition, '['))
        projection = reopen_from_proj_string(projection, options, error);
    if (projection && mobius && !add_mobius(projection, mobius, error)) {
        tw_projection_destroy(projection);
        projection = NULL;
    }
    CPLFree(mobius);
    CPLFree(rest);
    return projection;
}

static bool check_mobius_pole(tw_projection *projection, tw_role role, tw_error *error)
{
    if (!projection->has_mobius || projection->mobius.c == 0)
        return true;
    const double complex pole = -projection->radius * projection->mobius.d / projection->mobius.c;
    double lon = creal(pole);
    double lat = cimag(pole);
    projection->has_mobius = false;
    projection->unbounded = tw_inverse(projection, 1, &lon, &lat) == 1;
    projection->has_mobius = true;
    if (!projection->unbounded || role == TW_ROLE_SOURCE)
        return true;
    const tw_vector centre =
        tw_vector_at(projection->domain.centre_lon, projection->domain.centre_lat);
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "the pole of +mobius, -d/c, is on the map at longitude %.1f, latitude %.1f, "
                   "which would go to infinity; keep it out with a -radius below %.1f, or move it",
                   lon, lat, tw_arc(centre, tw_vector_at(lon, lat)) / TW_DEGREE);
}

static tw_projection *finish(tw_projection *projection, tw_projection_options options,
                             tw_error *error)
{
    if (!projection)
        return NULL;
    projection->options = options;
    if (projection->crs) {
        OSRSetCoordinateEpoch(projection->crs, projection->epoch);
        projection->crs_copies = tw_crs_copies_create(projection->crs);
    }
    if (projection->period > 0)
        projection->middle = tw_projection_centre(projection).x;
    tw_domain *domain = &projection->domain;
    bool ok = options.radius == 0 || options.radius == 180 ||
              tw_domain_add_cap(domain, domain->centre_lon, domain->centre_lat, options.radius) ||
              tw_fail(error, TW_ERROR_ARGUMENT, "the domain has too many rims to add a radius");
    if (ok && options.role != TW_ROLE_SKETCH) {
        projection->solver = tw_solver_create(projection);
        ok = check_mobius_pole(projection, options.role, error);
    }
    if (ok)
        return projection;
    tw_projection_destroy(projection);
    return NULL;
}

/* Text pasted from a document may have a byte-order mark, line ends or no-break spaces. */
static char *tidied(const char *text)
{
    char *tidy = CPLStrdup(text + (STARTS_WITH(text, "\xEF\xBB\xBF") ? 3 : 0));
    size_t length = 0;
    for (const char *at = tidy; *at; at++) {
        const bool no_break = STARTS_WITH(at, "\xC2\xA0");
        at += no_break;
        const bool space = no_break || strchr(" \t\r\n", *at);
        if (!space || length > 0)
            tidy[length++] = (char)(space ? ' ' : *at);
    }
    while (length > 0 && tidy[length - 1] == ' ')
        length--;
    tidy[length] = '\0';
    return tidy;
}

tw_projection *tw_projection_open(const char *definition, tw_projection_options options,
                                  tw_error *error)
{
    if (definition && strlen(definition) > LONGEST_WKT) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "the projection is longer than the limit of %d characters", LONGEST_WKT);
        return NULL;
    }
    char *text = tidied(definition ? definition : "");
    tw_projection *projection = NULL;
    const tw_quiet quiet = tw_quiet_begin();
    if (*text)
        projection = finish(open_unfinished(text, options, error), options, error);
    else
        tw_error_set(error, TW_ERROR_ARGUMENT, "the projection is empty; try mattri:africa");
    tw_quiet_end(quiet);
    CPLFree(text);
    return projection;
}

tw_projection *tw_projection_from_crs(OGRSpatialReferenceH crs, tw_projection_options options,
                                      tw_error *error)
{
    const tw_quiet quiet = tw_quiet_begin();
    tw_projection *projection =
        finish(from_crs_unfinished(crs, NULL, options, error), options, error);
    tw_quiet_end(quiet);
    return projection;
}

tw_projection *tw_projection_copy(const tw_projection *projection, tw_projection_options options,
                                  tw_error *error)
{
    tw_projection *copy =
        projection->crs_is_exact
            ? tw_projection_from_crs(tw_projection_crs(projection), options, error)
            : tw_projection_open(projection->definition, options, error);
    if (!copy)
        return NULL;
    if (projection->crs && !copy->crs) {
        copy->crs = OSRClone(tw_projection_crs(projection));
        copy->crs_copies = tw_crs_copies_create(copy->crs);
    }
    tw_projection_set_rules(copy, tw_projection_rules(projection));
    return copy;
}

tw_projection *tw_projection_create(const char *definition, tw_error *error)
{
    return tw_projection_open(definition, (tw_projection_options){0}, error);
}

tw_projection *tw_projection_create_within(const char *definition, double radius, tw_error *error)
{
    if (radius > 0 && radius <= 180)
        return tw_projection_open(definition, (tw_projection_options){.radius = radius}, error);
    tw_error_set(error, TW_ERROR_ARGUMENT, "the radius must be above 0 and at most 180 degrees");
    return NULL;
}
