/* Finding an option by name, and explaining one that is not there. */
#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "cli/options.h"

static const struct {
    const char *names, *advice;
} lacking[] = {
    {"-a_srs", "use -s_srs to say what the source is in"},
    {"-ct -to -s_coord_epoch -t_coord_epoch -a_coord_epoch -vshift -novshift -novshiftgrid",
     "make such a datum change with gdalwarp or ogr2ogr first"},
    {"-order -tps -rpc -geoloc -gcp -refine_gcps",
     "rectify the source with gdalwarp or ogr2ogr first"},
    {"-cl -csql -cblend -cutline_srs -clipsrc -clipsrcsql -clipsrclayer -clipsrcwhere",
     "use -cutline with -cwhere"},
    {"-clipdst -clipdstsql -clipdstlayer -clipdstwhere -projwin", "use -te or -cutline"},
    {"-segmentize -simplify", "-tolerance sets how finely edges are drawn"},
    {"-wrapdateline -datelineoffset", "geometry is always cut where the map is"},
    {"-makevalid -skipinvalid", "geometry is always made valid"},
    {"-srcalpha -nosrcalpha -wt -nomd -cvmd -setci -b -srcband -dstband -if -doo",
     "prepare the source, or finish the output, with gdal_translate"},
    {"-spat_srs -geomfield", "-spat is in the units of the source's first geometry field"},
    {"-fid -limit -fieldmap -fieldTypeToString -mapFieldType -zfield", "use -where or -sql"},
    {"-dim -explodecollections -preserve_fid -unsetFid -gt -ds_transaction -lyr_transaction "
     "-addfields -upsert "
     "-splitlistfields -maxsubfields -unsetFieldWidth -unsetDefault -forceNullable "
     "-relaxedFieldNameMatch "
     "-resolveDomains -emptyStrAsNull -noNativeData -mo -xyRes -zRes -mRes -dateTimeTo",
     "prepare the source, or finish the output, with ogr2ogr"},
    {"--formats --format", "triwarp has the formats that gdalinfo and ogrinfo list"},
    {"--debug", "use --config CPL_DEBUG ON"},
};

static const tw_option *search(const cli_command *command, const char *name,
                               const tw_option_group **found, tw_suggestion *suggestion)
{
    /* A batch hands the options of a warp or a sheet on to its jobs. */
    const tw_option_group *const lists[] = {command->groups, cli_warp_groups, cli_sheet_groups};
    for (size_t i = 0; i < (command == &cli_batch ? TW_COUNT(lists) : 1); i++)
        for (*found = lists[i]; (*found)->title; ++*found) {
            const tw_option *option = tw_option_find(*found, name, suggestion);
            if (option)
                return option;
        }
    *found = &cli_general_group;
    return tw_option_find(*found, name, suggestion);
}

const tw_option *cli_option_find(const cli_command *command, const char *name,
                                 const tw_option_group **group)
{
    const tw_option_group *unwanted;
    return search(command, name, group ? group : &unwanted, NULL);
}

void cli_option_refuse(const cli_command *command, const char *name, tw_error *error)
{
    for (size_t i = 0; i < TW_COUNT(lacking); i++)
        if (tw_option_is_among(lacking[i].names, name)) {
            tw_error_set(error, TW_ERROR_ARGUMENT,
                         "%s is an option of GDAL's that triwarp does not support; %s", name,
                         lacking[i].advice);
            return;
        }
    if (name[1] >= '0' && name[1] <= '9') {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "the number %s belongs to no option; see --help for how many each takes",
                     name);
        return;
    }
    for (const cli_command *const *other = cli_commands; *other; other++)
        if (cli_option_find(*other, name, NULL)) {
            tw_error_set(error, TW_ERROR_ARGUMENT,
                         "%s is not an option of %s, but of %s; see --help", name,
                         *command->name ? command->name : "the warper",
                         *(*other)->name ? (*other)->name : "the warper");
            return;
        }
    tw_suggestion suggestion = {.typed = name};
    const tw_option_group *group;
    search(command, name, &group, &suggestion);
    tw_error_set(error, TW_ERROR_ARGUMENT, "unknown option %s; did you mean %s?", name,
                 suggestion.nearest);
}
