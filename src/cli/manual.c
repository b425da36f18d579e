/* A build tool: prints the man page, the bash completion or docs/options.md from the option tables.
 */
#include <string.h>

#include <cpl_string.h>

#include "cli/options.h"

/* Runs for each command's groups, and for the general group after the warper's. */
static void for_groups(const cli_command *command, void (*print)(const tw_option_group *group))
{
    for (const tw_option_group *group = command->groups; group->title; group++)
        print(group);
    if (command == &cli_warp)
        print(&cli_general_group);
}

static void print_roff(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    for (; *text; text++) {
        if (strchr("-\\'", *text))
            fputs(*text == '-' ? "\\-" : (*text == '\\' ? "\\e" : "\\(aq"), stdout);
        else
            putchar(*text);
    }
    fputs(after, stdout);
}

static void print_man_group(const tw_option_group *group)
{
    print_roff(".SS ", group->title, "\n");
    for (const tw_option *const *option = group->options; *option; option++) {
        print_roff(".TP\n\\fB", (*option)->names, "\\fR ");
        print_roff("\\fI", (*option)->operands, "\\fR\n");
        print_roff("\\&", (*option)->help, "\n");
    }
}

static void print_man(void)
{
    printf(".\\\" -*- coding: UTF-8 -*-\n.TH TRIWARP 1 \"\" \"triwarp %s\"\n.SH NAME\n"
           "triwarp \\- reproject into trimetric, mixed and classic map projections\n.SH "
           "SYNOPSIS\n.nf\n",
           tw_version());
    for (const cli_command *const *command = cli_commands; *command; command++)
        print_roff("\\fBtriwarp\\fR ", (*command)->usage, "\n");
    puts(".fi");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf(".SH \"%s%s\"\n",
               *command == &cli_warp ? "DESCRIPTION" : "COMMAND: ", (*command)->name);
        print_roff("", (*command)->details, "\n");
        for_groups(*command, print_man_group);
        print_roff(".SS Examples\n.nf\n", (*command)->examples, "\n.fi\n");
    }
    puts(".SH \"EXIT STATUS\"\n0 for success, 1 for a failed job, 2 for wrong usage.\n"
         ".SH ENVIRONMENT\n.TP\n.B TRIWARP_SIMD\nbaseline, avx2 or avx512: the vector path to use "
         "in place of the widest.\n"
         ".SH \"SEE ALSO\"\n.BR gdalwarp (1),\n.BR ogr2ogr (1),\n.BR proj (1)");
}

static void print_cell(const char *text)
{
    for (; *text; text++)
        printf("%s%c", *text == '|' ? "\\" : "", *text);
}

static void print_markdown_group(const tw_option_group *group)
{
    printf("\n| %s | |\n|---|---|\n", group->title);
    for (const tw_option *const *option = group->options; *option; option++) {
        printf("| `%s%s", (*option)->names, *(*option)->operands ? " " : "");
        print_cell((*option)->operands);
        printf("` | %s |\n", (*option)->help);
    }
}

static void print_markdown(void)
{
    puts("# Options\n\nThe build makes this page from the table that also drives the parser and "
         "`--help`.");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("\n## %s\n\n`triwarp %s`\n\n%s\n",
               *command == &cli_warp ? "The warper" : (*command)->name, (*command)->usage,
               (*command)->details);
        for_groups(*command, print_markdown_group);
    }
}

static void print_names(const tw_option_group *group)
{
    for (const tw_option *const *option = group->options; *option; option++)
        printf(" %.*s", (int)strcspn((*option)->names, " "), (*option)->names);
}

/* The lists that the fixed part of the script, in completion.bash, draws on. */
static void print_completion(void)
{
    printf("_triwarp_commands='");
    for (const cli_command *const *command = cli_commands + 1; *command; command++)
        printf(" %s", (*command)->name);
    puts("'\n\n_triwarp_options() {\n    case $1 in");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("    '%s') echo '", (*command)->name);
        for (const tw_option_group *group = (*command)->groups; group->title; group++)
            print_names(group);
        print_names(&cli_general_group);
        puts("' ;;");
    }
    puts("    esac\n}");
}

int main(int argc, char **argv)
{
    const char *kind = argc > 1 ? argv[1] : "";
    if (strcmp(kind, "man") == 0) {
        print_man();
    } else if (strcmp(kind, "markdown") == 0) {
        print_markdown();
    } else if (strcmp(kind, "completion") == 0 && argc == 3) {
        char **lines = CSLLoad(argv[2]);
        CSLPrint(lines, stdout);
        CSLDestroy(lines);
        putchar('\n');
        print_completion();
    } else {
        fprintf(stderr, "usage: %s man | markdown | completion FIXED_PART\n", argv[0]);
        return EXIT_FAILURE;
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
