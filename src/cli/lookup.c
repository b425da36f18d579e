/* Finding an option by name, and explaining one that is not there. */
#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "cli/options.h"
#include "view/options.h"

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
    if (tw_option_is_refused(name, error))
        return;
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
