#include <string.h>

#include <cpl_string.h>

#include "cli/help.h"
#include "cli/json.h"
#include "projection/definition/build.h"
#include "projection/definition/presets.h"
#include "projection/domain/families.h"

enum {
    NAME_WIDTH = 28
};

static void add_presets(json_t *list, const char *kernel, const tw_preset *presets)
{
    for (; presets->name; presets++)
        json_array_append_new(list,
                              json_pack("{s:s++ s:s+++}", "name", kernel, ":", presets->name,
                                        "projection", "+proj=", kernel, " ", presets->params));
}

static void print_json(void)
{
    json_t *projections = json_array(), *presets = json_array();
    for (const tw_kernel_entry *kernel = tw_kernel_table; kernel->name; kernel++)
        json_array_append_new(projections, json_pack("{ss ss}", "name", kernel->name, "description",
                                                     kernel->summary));
    const char *title, *names;
    for (size_t i = 0; (names = tw_family_describe(i, &title)) != NULL; i++) {
        char **list = CSLTokenizeString2(names, " ", 0);
        for (char **name = list; *name; name++)
            json_array_append_new(projections,
                                  json_pack("{ss ss}", "name", *name, "description", title));
        CSLDestroy(list);
    }
    add_presets(presets, "mattri", tw_triangle_presets);
    add_presets(presets, "chamb", tw_triangle_presets);
    add_presets(presets, "mix", tw_mix_presets);
    add_presets(presets, "optimal", tw_optimal_presets);
    cli_json_print(json_pack("{so so}", "projections", projections, "presets", presets), true);
}

static void print_row(const char *name, const char *text)
{
    cli_print_wrapped(text, printf("  %-*s ", NAME_WIDTH, name), NAME_WIDTH + 3);
}

static bool run(cli_request *request, tw_error *error)
{
    (void)error;
    if (request->json) {
        print_json();
        return true;
    }
    printf("triwarp's own projections, as +proj=NAME:\n");
    for (const tw_kernel_entry *kernel = tw_kernel_table; kernel->name; kernel++)
        print_row(kernel->name, kernel->summary);
    printf("\nControl triangles, as mattri:NAME or chamb:NAME:\n");
    for (const tw_preset *preset = tw_triangle_presets; preset->name; preset++)
        print_row(preset->name, preset->params);
    printf("\nMixes:\n");
    for (const tw_preset *preset = tw_mix_presets; preset->name; preset++)
        print_row(CPLSPrintf("mix:%s", preset->name), preset->params);
    printf("\nOptimal maps of the continents ('triwarp info' gives their coefficients):\n");
    for (const tw_preset *preset = tw_optimal_presets; preset->name; preset++)
        print_row(CPLSPrintf("optimal:%s", preset->name),
                  CPLSPrintf("%.*s", (int)(strstr(preset->params, " +u=") - preset->params),
                             preset->params));
    printf("\nPROJ's projections with exact domains, and the CRSs built on them:\n");
    const char *title, *names;
    for (size_t i = 0; (names = tw_family_describe(i, &title)) != NULL; i++)
        print_row(title, names);
    printf("\nFor any other, a safe domain is found numerically.\n");
    return true;
}

/* clang-format off */
static const tw_option_group groups[] = {TW_GROUP("Options", TW_FOR_ANY,
        CLI_JSON_OPTION), {0}};
/* clang-format on */

const cli_command cli_list = {
    .name = "list",
    .usage = "list [-json]",
    .summary = "show projections and presets",
    .details = "Lists triwarp's own projections, the presets, and those of PROJ's projections "
               "whose domain is known exactly.",
    .examples = "triwarp list",
    .groups = groups,
    .run = run,
};
