#include "projection/definition/conversion.h"

#include <string.h>

#include <cpl_string.h>
#include <proj_experimental.h>

#include "base/array.h"
#include "base/strings.h"
#include "projection/crs_parts.h"
#include "projection/definition/canonical.h"
#include "projection/definition/classic_params.h"
#include "projection/quiet.h"

#define STEP " +step "

/* Where the data has a unit step along axis number `index` of the CRS. */
static tw_point data_direction(const int *mapping, int index)
{
    return (tw_point){abs(mapping[0]) == index + 1 ? copysign(1, mapping[0]) : 0,
                      abs(mapping[1]) == index + 1 ? copysign(1, mapping[1]) : 0};
}

static tw_axes data_order(OGRSpatialReferenceH crs)
{
    int count = 0;
    const int *mapping = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    if (count < 2 || abs(mapping[0]) * abs(mapping[1]) != 2)
        return TW_PLAIN_AXES;
    return (tw_axes){data_direction(mapping, 0), data_direction(mapping, 1)};
}

/* How far a geographic CRS's axis runs for one radian east, and for one north. */
static tw_point axis_gain(OGRSpatialReferenceH crs, int index)
{
    OGRAxisOrientation way = index == 0 ? OAO_East : OAO_North;
    OSRGetAxis(crs, NULL, index, &way);
    const double gain =
        (way == OAO_West || way == OAO_South ? -1 : 1) / OSRGetAngularUnits(crs, NULL);
    return way == OAO_East || way == OAO_West ? (tw_point){gain, 0} : (tw_point){0, gain};
}

static tw_axes geographic_axes(OGRSpatialReferenceH crs, tw_axes order)
{
    const tw_point first = axis_gain(crs, 0);
    const tw_point second = axis_gain(crs, 1);
    return (tw_axes){tw_axes_apply(order, (tw_point){first.x, second.x}),
                     tw_axes_apply(order, (tw_point){first.y, second.y})};
}

/* A CRS that was made from a PROJ string keeps that string if its conversion has no place for some
 * parameter, such as +approx or +R_A. GDAL then transforms by the string, and so does this. It is
 * an extension in WKT 1, or a remark if the method has no name there. Returns a copy, or NULL. */
static char *kept_string(PJ_CONTEXT *context, OGRSpatialReferenceH crs, const PJ *whole)
{
    static const char label[] = "PROJ CRS string: ";
    if (!OSRIsProjected(crs) || OSRGetAuthorityCode(crs, NULL))
        return NULL;
    /* The extension's own text may lack the units. */
    if (OSRGetAttrValue(crs, "PROJCS|EXTENSION", 1))
        return tw_crs_proj_string(crs);
    PJ *horizontal = tw_crs_component(context, whole, 0);
    const char *remarks = horizontal ? proj_get_remarks(horizontal) : NULL;
    const char *labelled = remarks ? strstr(remarks, label) : NULL;
    const char *kept = labelled ? labelled + strlen(label) : NULL;
    char *copy = kept && STARTS_WITH(kept, "+proj=") ? CPLStrdup(kept) : NULL;
    proj_destroy(horizontal);
    return copy;
}

static bool is_shift(const tw_param *param)
{
    const char *value = param->value ? param->value : "";
    return (strcmp(param->name, "datum") == 0 && !tw_words_contain("WGS84 NAD83", value)) ||
           (strcmp(param->name, "towgs84") == 0 && value[strspn(value, "0,.")]) ||
           (strcmp(param->name, "nadgrids") == 0 && strcmp(value, "@null") != 0);
}

/* PROJ runs such a string's datum shift within its step. triwarp shifts places before it projects
 * them, so this leaves the shift out. It cannot if the shift ends on a sphere such as +R_A's, and
 * then returns NULL. */
static char *without_shift(OGRSpatialReferenceH crs, const char *kept, tw_error *error)
{
    tw_params params = {0};
    tw_params_offer_all(&params, kept);
    tw_text text = {0};
    bool shifts = false;
    for (const tw_param *param = params.items; param < params.items + params.count; param++) {
        shifts |= is_shift(param);
        if (!is_shift(param)) {
            tw_param_write(&text, "", param);
        } else if (strcmp(param->name, "datum") == 0) {
            tw_param_write_number(&text, "a", OSRGetSemiMajor(crs, NULL));
            tw_param_write_number(&text, "b", OSRGetSemiMinor(crs, NULL));
        }
    }
    tw_text_add(&text, " +type=crs");
    const bool refused = shifts && tw_params_ask_for_sphere(&params);
    tw_params_free(&params);
    if (!refused)
        return text.chars;
    CPLFree(text.chars);
    tw_error_set(error, TW_ERROR_ARGUMENT,
                 "'%.200s' shifts the datum onto a sphere that it derives from the ellipsoid, "
                 "which triwarp cannot follow; give the sphere as +R=METRES",
                 kept);
    return NULL;
}

/* Spares PROJ a search of its database, which takes longer than many whole jobs. */
static PJ *conversion_from(PJ_CONTEXT *context, const PJ *globe, const PJ *projected)
{
    PJ *rebased = proj_crs_alter_geodetic_crs(context, projected, globe);
    PJ *conversion = rebased ? proj_crs_get_coordoperation(context, rebased) : NULL;
    proj_destroy(rebased);
    return conversion;
}

/* From longitude and latitude in degrees, on the CRS's own datum. */
static PJ *create_pipeline(PJ_CONTEXT *context, const PJ *crs, bool from_string)
{
    PJ *horizontal = tw_crs_component(context, crs, 0);
    PJ *globe = tw_crs_globe(context, crs);
    PJ *pipeline = NULL;
    if (globe)
        pipeline = !from_string && proj_get_type(horizontal) == PJ_TYPE_PROJECTED_CRS
                       ? conversion_from(context, globe, horizontal)
                       : proj_create_crs_to_crs_from_pj(context, globe, horizontal, NULL, NULL);
    proj_destroy(globe);
    proj_destroy(horizontal);
    return pipeline;
}

/* Leaves the pipeline NULL if PROJ has none. */
static bool read_pipeline(tw_conversion *conversion, OGRSpatialReferenceH crs, tw_error *error)
{
    PJ_CONTEXT *context = conversion->context = tw_quiet_proj_context();
    PJ *whole = tw_crs_to_proj(context, crs);
    char *kept = kept_string(context, crs, whole);
    char *unshifted = kept ? without_shift(crs, kept, error) : NULL;
    const bool ok = !kept || unshifted;
    PJ *from_string = unshifted ? proj_create(context, unshifted) : NULL;
    if (from_string)
        conversion->pipeline = create_pipeline(context, from_string, true);
    /* Web Mercator's string counts from Greenwich, whatever its CRS says. */
    if (conversion->pipeline && unshifted && !strstr(unshifted, "+pm="))
        conversion->prime_meridian = 0;
    /* PROJ cannot run the string of an ob_tran that has lost a parameter, which is restored later.
     */
    if (ok && !conversion->pipeline)
        conversion->pipeline = create_pipeline(context, whole, false);
    proj_destroy(from_string);
    CPLFree(unshifted);
    CPLFree(kept);
    proj_destroy(whole);
    return ok;
}

/* The first step that does more than change units, axes or the kind of angle; or NULL. */
static const char *find_projection_step(const char *pipeline)
{
    for (const char *at = strstr(pipeline, STEP); at; at = strstr(at + 1, STEP)) {
        const char *name = strstr(at, "+proj=");
        char word[32] = "";
        if (name) {
            name += strlen("+proj=");
            CPLStrlcpy(word, name, tw_min_size(sizeof word, strcspn(name, " ") + 1));
        }
        if (!tw_words_contain("axisswap unitconvert longlat geoc push pop noop", word))
            return at + strlen(STEP);
    }
    return NULL;
}

static tw_point run(PJ *operation, tw_point point)
{
    const PJ_COORD result =
        proj_trans(operation, PJ_FWD, proj_coord(point.x, point.y, 0, HUGE_VAL));
    return isfinite(result.v[0] + result.v[1]) ? (tw_point){result.v[0], result.v[1]}
                                               : (tw_point){NAN, NAN};
}

/* The steps after the projection are linear, so two points give their matrix. */
static tw_axes measure_axes(const tw_conversion *conversion, const char *steps)
{
    char *text = tw_format("+proj=pipeline%s", steps);
    PJ *rest = proj_create(conversion->context, text);
    tw_axes axes = {{NAN, NAN}, {NAN, NAN}};
    if (rest)
        axes = (tw_axes){tw_axes_apply(conversion->order, run(rest, (tw_point){1, 0})),
                         tw_axes_apply(conversion->order, run(rest, (tw_point){0, 1}))};
    proj_destroy(rest);
    CPLFree(text);
    return axes;
}

/* For a method that only PROJ has, the step itself changes units and axes. This takes those out of
 * it, so that it gives metres east and north, and returns steps that put them back. It also gives
 * the step the CRS's own prime meridian: PROJ's "paris" is 0.4 mm from EPSG's, which would put the
 * two edges of a world map on one side of its cut. */
static char *normalise_step(tw_conversion *conversion)
{
    tw_params params = {0};
    tw_params_offer_all(&params, conversion->step);
    tw_text plain = {0};
    tw_text axes = {0};
    for (const tw_param *param = params.items; param < params.items + params.count; param++) {
        if (strcmp(param->name, "pm") == 0)
            tw_param_write_number(&plain, "pm", conversion->prime_meridian);
        else if (!conversion->is_angular && tw_words_contain("units to_meter axis", param->name))
            tw_param_write(&axes, "", param);
        else
            tw_param_write(&plain, "", param);
    }
    tw_params_free(&params);
    CPLFree(conversion->step);
    conversion->step = plain.chars;
    /* On the unit sphere, an inverse plate carrée and a forward one change nothing else. */
    char *steps = axes.chars
                      ? tw_format(" +step +inv +proj=eqc +R=1 +step +proj=eqc +R=1%s", axes.chars)
                      : CPLStrdup("");
    CPLFree(axes.chars);
    return steps;
}

/* Whether the step is a rotated pole, which PROJ may take for a projected CRS. */
static bool gives_angles(const char *step)
{
    tw_params params = {0};
    tw_params_offer_all(&params, step);
    const tw_param *inner = tw_params_peek(&params, "o_proj");
    const bool angular = inner && tw_is_geographic_name(inner->value);
    tw_params_free(&params);
    return angular;
}

bool tw_conversion_read(tw_conversion *conversion, OGRSpatialReferenceH crs, tw_error *error)
{
    *conversion =
        (tw_conversion){.order = data_order(crs), .prime_meridian = OSRGetPrimeMeridian(crs, NULL)};
    if (OSRIsGeographic(crs) && !OSRIsDerivedGeographic(crs)) {
        conversion->axes = geographic_axes(crs, conversion->order);
        conversion->is_angular = true;
        return true;
    }
    if ((OSRIsProjected(crs) || OSRIsGeographic(crs)) && !read_pipeline(conversion, crs, error))
        return false;
    const char *text = NULL;
    if (conversion->pipeline)
        text = proj_as_proj_string(conversion->context, conversion->pipeline, PJ_PROJ_5, NULL);
    const char *step = text ? find_projection_step(text) : NULL;
    if (!step)
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "the CRS '%.200s' is neither geographic nor a projection that PROJ can compute",
            OSRGetName(crs) ? OSRGetName(crs) : "");
    const char *rest = strstr(step, STEP);
    conversion->step = tw_format("%.*s", (int)(rest ? (size_t)(rest - step) : strlen(step)), step);
    conversion->is_angular = gives_angles(conversion->step);
    char *own_axes = normalise_step(conversion);
    char *after = tw_format("%s%s", own_axes, rest ? rest : "");
    conversion->axes = *after ? measure_axes(conversion, after) : conversion->order;
    CPLFree(after);
    CPLFree(own_axes);
    return true;
}

void tw_conversion_free(tw_conversion *conversion)
{
    CPLFree(conversion->step);
    proj_destroy(conversion->pipeline);
    if (conversion->context)
        proj_context_destroy(conversion->context);
    *conversion = (tw_conversion){0};
}

tw_point tw_conversion_image(const tw_conversion *conversion, tw_point place)
{
    place.x -= conversion->prime_meridian;
    return tw_axes_apply(conversion->order, run(conversion->pipeline, place));
}
