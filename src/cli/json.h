/* Values for Jansson that cannot fail to be made. */
#ifndef TW_CLI_JSON_H
#define TW_CLI_JSON_H

#include <stdbool.h>

#include <jansson.h>

/* null for NaN or infinity. */
json_t *cli_json_number(double value);
json_t *cli_json_numbers(size_t count, const double *values);

/* null for NULL. Text that is not UTF-8 is read as Latin-1. */
json_t *cli_json_text(const char *text);

/* Prints to standard output, indented or on one line, and releases `value`. */
void cli_json_print(json_t *value, bool indented);

#endif
