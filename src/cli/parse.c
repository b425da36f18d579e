/* From words to a request. */
#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "cli/options.h"
#include "view/options.h"

static bool is_option_of(const void *command, const char *word)
{
    return cli_option_find(command, word, NULL) != NULL;
}

/* Returns how many words it took, or 0 on failure. */
static int read_option(cli_request *request, char **words, tw_error *error)
{
    const tw_option_group *group;
    const tw_option *option = cli_option_find(request->command, words[0], &group);
    if (option)
        return tw_job_read_option(&request->job, option, group->data, words, is_option_of,
                                  request->command, error);
    cli_option_refuse(request->command, words[0], error);
    return 0;
}

static void add_operand(cli_request *request, const char *word)
{
    tw_sheet_options *sheet = &request->sheet;
    sheet->layers = tw_grow(sheet->layers, sheet->layer_count, sizeof *sheet->layers);
    request->next_layer.source = word;
    sheet->layers[sheet->layer_count++] = request->next_layer;
    request->next_layer = (tw_sheet_layer){0};
}

/* The first word that is no option, and no operand of one; or the NULL at the end. */
static char **first_operand(char **words)
{
    while (*words && tw_is_option(*words)) {
        const tw_option *option = NULL;
        for (const cli_command *const *command = cli_commands; *command && !option; command++)
            option = cli_option_find(*command, *words, NULL);
        const int count = option ? tw_option_operand_count(option, words) : 0;
        words++;
        for (int skipped = 0; skipped < count && *words; skipped++)
            words++;
    }
    return words;
}

/* Sets `*name` to the word that named the command, if one did. */
static bool choose_command(cli_request *request, char ***name, tw_error *error)
{
    char **word = first_operand(request->job.words);
    request->command = &cli_warp;
    if (!*word)
        return true;
    tw_suggestion suggestion = {.typed = *word};
    for (const cli_command *const *command = cli_commands + 1; *command; command++) {
        tw_suggestion_offer(&suggestion, (*command)->name);
        if (strcmp(*word, (*command)->name) == 0) {
            request->command = *command;
            *name = word;
            return true;
        }
    }
    if (strcmp(*word, "help") == 0 && !tw_path_exists(*word)) {
        for (const cli_command *const *command = cli_commands; *command && word[1]; command++)
            request->command = strcmp(word[1], (*command)->name) == 0 ? *command : request->command;
        request->help = true;
    } else if (word == request->job.words && !strpbrk(*word, "./:<{") && strcmp(*word, "-") != 0 &&
               !tw_path_exists(*word)) {
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "'%s' is neither a command nor a file; did you mean '%s'?", *word,
                       suggestion.nearest);
    }
    return true;
}

static bool check_operands(const cli_request *request, tw_error *error)
{
    const cli_command *command = request->command;
    const int count = (int)request->sheet.layer_count;
    for (char **word = request->operands; *word; word++)
        if (**word == '+' && strchr(*word, '=') && !tw_path_exists(*word))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "'%s' stands alone; put the whole projection in quotes after -t_srs",
                           *word);
    if (count > command->most)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "'%s' is one argument too many; the usage is: triwarp %s",
                       request->operands[command->most], command->usage);
    if (count < command->fewest)
        return tw_fail(error, TW_ERROR_ARGUMENT, "an argument is missing; the usage is: triwarp %s",
                       command->usage);
    return true;
}

bool cli_request_parse(cli_request *request, CSLConstList words, tw_error *error)
{
    *request = (cli_request){0};
    char **name = NULL;
    if (!tw_job_take_words(&request->job, words, error))
        return false;
    if (!choose_command(request, &name, error))
        return false;
    bool options_ended = false;
    for (char **word = request->job.words; *word;) {
        int taken = 1;
        if (!options_ended && strcmp(*word, "--") == 0)
            options_ended = true;
        else if (!options_ended && tw_is_option(*word))
            taken = read_option(request, word, error);
        else if (word != name)
            add_operand(request, *word);
        if (taken == 0)
            return false;
        word += taken;
    }
    request->operands = CPLCalloc(request->sheet.layer_count + 1, sizeof(char *));
    for (size_t i = 0; i < request->sheet.layer_count; i++)
        request->operands[i] = CPLStrdup(request->sheet.layers[i].source);
    return request->help || request->version || check_operands(request, error);
}
