#include "crs/options.h"

void tw_crs_options_apply_to_source(const tw_crs_options *options, tw_projection *source)
{
    if (!options || !source)
        return;
    tw_coordinate_rules rules = tw_projection_rules(source);
    if (options->source_epoch.given)
        rules.epoch = options->source_epoch.values[0];
    rules.operation = options->operation;
    if (options->novshift)
        rules.heights = TW_HEIGHTS_KEEP;
    else if (options->vshift)
        rules.heights = TW_HEIGHTS_CONVERT;
    tw_projection_set_rules(source, rules);
}

void tw_crs_options_apply_to_target(const tw_crs_options *options, tw_projection *target)
{
    if (options && target && options->target_epoch.given)
        tw_projection_set_rules(target,
                                (tw_coordinate_rules){.epoch = options->target_epoch.values[0]});
}
