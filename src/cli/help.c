#include "cli/help.h"

#include <string.h>

#include <cpl_string.h>
#include <gdal.h>
#include <geos_c.h>
#include <proj.h>

enum {
    PAGE_WIDTH = 80,
    HELP_COLUMN = 26
};

void cli_print_wrapped(const char *text, int column, int indent)
{
    for (bool fresh = true; *text; fresh = false) {
        const int length = (int)strcspn(text, " ");
        if (!fresh && column + 1 + length > PAGE_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
            fresh = true;
        }
        column += printf("%s%.*s", fresh ? "" : " ", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_entry(const char *term, const char *meaning)
{
    int column = printf("  %s", term);
    if (column + 2 > HELP_COLUMN)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");
    cli_print_wrapped(meaning, HELP_COLUMN, HELP_COLUMN);
}

static void print_group(const tw_option_group *group)
{
    printf("\n%s:\n", group->title);
    for (const tw_option *const *option = group->options; *option; option++)
        print_entry(CPLSPrintf("%s%s%s", (*option)->names, *(*option)->operands ? " " : "",
                               (*option)->operands),
                    (*option)->help);
}

static void print_examples(const cli_command *command)
{
    printf("\nExamples:\n");
    char **lines = CSLTokenizeString2(command->examples, "\n", 0);
    for (char **line = lines; *line; line++)
        printf("  %s\n", *line);
    CSLDestroy(lines);
}

static void print_commands(void)
{
    printf("\nOther commands:\n");
    for (const cli_command *const *command = cli_commands + 1; *command; command++)
        printf("  %-12s%s\n", (*command)->name, (*command)->summary);
}

void cli_print_usage(void)
{
    printf("Usage: triwarp %s\n\n", cli_warp.usage);
    cli_print_wrapped(cli_warp.details, 0, 0);
    print_examples(&cli_warp);
    print_commands();
    printf("\nFor the options, run 'triwarp --help' or 'triwarp COMMAND --help'.\n");
}

void cli_print_help(const cli_command *command)
{
    printf("Usage: triwarp %s\n\n", command->usage);
    cli_print_wrapped(command->details, 0, 0);
    for (const tw_option_group *group = command->groups; group->title; group++)
        print_group(group);
    print_group(&cli_general_group);
    print_examples(command);
    if (command == &cli_warp)
        print_commands();
}

bool cli_print_version(tw_error *error)
{
    const tw_simd *simd = tw_simd_select(error);
    if (simd)
        printf("triwarp %s (vector path: %s)\nGDAL %s, PROJ %s, GEOS %s\n", tw_version(),
               simd->name, GDALVersionInfo("RELEASE_NAME"), proj_info().version, GEOSversion());
    return simd != NULL;
}
