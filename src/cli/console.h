/* Messages, the progress bar and signals. This is the program's only global state. */
#ifndef TW_CLI_CONSOLE_H
#define TW_CLI_CONSOLE_H

#include "base/status.h"

/* Also takes over GDAL's warnings. The bar shows only on a terminal, and only for long jobs. */
tw_feedback cli_console_open(bool quiet);

/* Names the job in the messages that follow, and forgets which warnings were given. NULL for none.
 */
void cli_console_set_subject(const char *subject);

/* Writes one line to standard error. */
void cli_say(const char *format, ...) TW_PRINTF(1, 2);

/* Shows `fraction` of the work as done, with a note, which may be NULL. */
void cli_show_progress(double fraction, const char *note);
void cli_hide_progress(void);

/* From now on a signal to stop cancels the job, so that it can clean up. One that takes
 * most of a second is ended, and its unfinished files are removed. */
void cli_catch_signals(void);

/* The signal that was caught, or 0. */
int cli_caught_signal(void);

/* Seconds since some fixed moment. */
double cli_clock(void);

#endif
