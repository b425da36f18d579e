#include "view/vector/options.h"

#include <cpl_string.h>

#include "view/vector/geometry_type.h"

static bool check_clip(const tw_clip_options *clip, const char *name, tw_error *error)
{
    if (!clip->shape && (clip->layer || clip->where || clip->sql))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%slayer, %swhere and %ssql need %s FILE", name,
                       name, name, name);
    if (!clip->shape)
        return true;
    const int count = CSLCount(clip->shape);
    double number;
    if (count == 1 && tw_parse_number(clip->shape[0], &number))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs four numbers, or WKT, or a file", name);
    return count <= 1 || (count == 4 && tw_parse_number(clip->shape[0], &number)) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "%s is given twice; give one area", name);
}

bool tw_vector_options_check(const tw_vector_options *options, tw_error *error)
{
    if (options->sql && options->layers)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-sql chooses the layers itself; leave out -layer");
    const bool clips_to_filter =
        options->source_clip.shape && EQUAL(options->source_clip.shape[0], "spat_extent");
    if (!options->filter_box.given && (options->filter_srs || clips_to_filter))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs -spat",
                       clips_to_filter ? "-clipsrc spat_extent" : "-spat_srs");
    if (options->segmentize.given && options->simplify.given)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-segmentize and -simplify undo each other; give one");
    if (options->assigned_epoch.given && !options->assigned_srs)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-a_coord_epoch needs -a_srs");
    tw_type_request types;
    return check_clip(&options->source_clip, "-clipsrc", error) &&
           check_clip(&options->target_clip, "-clipdst", error) &&
           tw_type_request_parse(&types, options->geometry_types, error);
}
