#include "view/georeference/method.h"

#include <cpl_string.h>

/* In the order of tw_method. */
static const char *const method_names[] = {"GEOTRANSFORM", "GCP_POLYNOMIAL",  "GCP_TPS", "RPC",
                                           "GEOLOC_ARRAY", "NO_GEOTRANSFORM", NULL};

static const char known_keys[] =
    "METHOD SRC_METHOD SRC_SRS GCPS_OK MAX_GCP_ORDER REFINE_TOLERANCE REFINE_MINIMUM_GCPS "
    "GEOLOC_ARRAY SRC_GEOLOC_ARRAY RPC_HEIGHT RPC_HEIGHT_SCALE RPC_DEM RPC_DEMINTERPOLATION "
    "RPC_DEM_MISSING_VALUE RPC_DEM_SRS RPC_DEM_APPLY_VDATUM_SHIFT RPC_PIXEL_ERROR_THRESHOLD "
    "RPC_MAX_ITERATIONS RPC_FOOTPRINT";

/* These tune how GDAL gets to its answer, and mean nothing here. */
static const char idle_keys[] =
    "GEOLOC_BACKMAP_OVERSAMPLE_FACTOR GEOLOC_USE_TEMP_DATASETS INSERT_CENTER_LONG NUM_THREADS "
    "SRC_APPROX_ERROR_IN_SRS_UNIT SRC_APPROX_ERROR_IN_PIXEL DST_APPROX_ERROR_IN_SRS_UNIT "
    "DST_APPROX_ERROR_IN_PIXEL REPROJECTION_APPROX_ERROR_IN_SRC_SRS_UNIT "
    "REPROJECTION_APPROX_ERROR_IN_DST_SRS_UNIT";

static const char number_keys[] = "MAX_GCP_ORDER REFINE_TOLERANCE REFINE_MINIMUM_GCPS RPC_HEIGHT "
                                  "RPC_HEIGHT_SCALE RPC_PIXEL_ERROR_THRESHOLD RPC_MAX_ITERATIONS";

static const struct {
    const char *keys, *advice;
} refusals[] = {
    {"DST_SRS", "use -t_srs"},
    {"COORDINATE_OPERATION AREA_OF_INTEREST", "name the operation with -ct"},
    {"COORDINATE_EPOCH SRC_COORDINATE_EPOCH DST_COORDINATE_EPOCH",
     "use -s_coord_epoch or -t_coord_epoch"},
    {"STRIP_VERT_CS PROMOTE_TO_3D", "use -novshift or -vshift"},
    {"DST_METHOD DST_GEOLOC_ARRAY", "the map always has a geotransform"},
};

static bool check_setting(const char *setting, tw_error *error)
{
    char key[64];
    const size_t length = strcspn(setting, "=");
    CPLStrlcpy(key, setting, length < sizeof key ? length + 1 : sizeof key);
    for (char *at = key; *at; at++)
        *at = (char)(*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
    for (size_t i = 0; i < TW_COUNT(refusals); i++)
        if (tw_words_contain(refusals[i].keys, key))
            return tw_fail(error, TW_ERROR_ARGUMENT, "-to %s is not supported; %s", key,
                           refusals[i].advice);
    double number = 0;
    if (tw_words_contain(number_keys, key) &&
        !(setting[length] && tw_parse_number(setting + length + 1, &number)))
        return tw_fail(error, TW_ERROR_ARGUMENT, "-to %s needs a number", key);
    if (tw_words_contain(known_keys, key) || tw_words_contain(idle_keys, key))
        return true;
    tw_suggestion suggestion = {.typed = key};
    tw_suggestion_offer_words(&suggestion, known_keys);
    return tw_fail(error, TW_ERROR_ARGUMENT, "unknown transformer option -to %s; did you mean %s?",
                   key, suggestion.nearest);
}

static bool read_method(tw_method_choice *choice, const tw_raster_source_options *options,
                        tw_error *error)
{
    const char *name = CSLFetchNameValueDef(choice->options, "SRC_METHOD",
                                            CSLFetchNameValue(choice->options, "METHOD"));
    if (options->spline + options->rpc + options->geolocation + (name != NULL) > 1 ||
        (options->spline && options->order.given))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-order, -tps, -rpc, -geoloc and -to METHOD each choose how the source is "
                       "placed; give one");
    if (name) {
        tw_suggestion suggestion = {.typed = name};
        const int index = tw_suggestion_find(&suggestion, method_names);
        choice->method = index < 0 ? TW_METHOD_ANY : (tw_method)index;
        return index >= 0 ||
               tw_fail(error, TW_ERROR_ARGUMENT, "unknown method '%s' for -to; did you mean %s?",
                       name, suggestion.nearest);
    }
    if (options->spline)
        choice->method = TW_METHOD_SPLINE;
    else if (options->rpc)
        choice->method = TW_METHOD_RPC;
    else if (options->geolocation || choice->arrays_path)
        choice->method = TW_METHOD_GEOLOCATION;
    return true;
}

static void set_number(tw_method_choice *choice, const char *key, double value)
{
    choice->options = CSLSetNameValue(choice->options, key, tw_number_text(value).chars);
}

bool tw_method_choose(tw_method_choice *choice, const tw_raster_source_options *options,
                      tw_error *error)
{
    *choice = (tw_method_choice){.method = TW_METHOD_ANY};
    if (!options)
        return true;
    for (char **setting = options->transformer; setting && *setting; setting++)
        if (!check_setting(*setting, error))
            return false;
    choice->options = CSLMerge(NULL, options->transformer);
    choice->arrays_path =
        CSLFetchNameValueDef(options->transformer, "SRC_GEOLOC_ARRAY",
                             CSLFetchNameValue(options->transformer, "GEOLOC_ARRAY"));
    if (options->order.given)
        set_number(choice, "MAX_GCP_ORDER", options->order.values[0]);
    if (options->refinement.given)
        set_number(choice, "REFINE_TOLERANCE", options->refinement.values[0]);
    if (options->refinement.values[1] > 0)
        set_number(choice, "REFINE_MINIMUM_GCPS", options->refinement.values[1]);
    return read_method(choice, options, error);
}

const char *tw_method_need(tw_method method)
{
    if (method == TW_METHOD_GEOTRANSFORM)
        return "geotransform";
    if (method == TW_METHOD_RPC)
        return "RPCs";
    return method == TW_METHOD_GEOLOCATION ? "geolocation arrays" : "control points";
}
