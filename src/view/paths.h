/* Moving the paths among a job's words from one folder to another. */
#ifndef TW_VIEW_PATHS_H
#define TW_VIEW_PATHS_H

#include "view/job.h"

/* Lists are freed with CSLDestroy. */
typedef struct {
    char **options, **sources;
} tw_view_words;

void tw_view_words_free(tw_view_words *words);

/* The words that open the job's view, with paths that count from `folder`, or are absolute if that
 * is NULL. Fails if a source cannot be opened again, or if a word holds a password. */
bool tw_view_words_of_job(tw_view_words *words, const tw_job *job, const char *folder,
                          tw_error *error);

/* The folder that the paths in this .twv count from, for CPLFree. A link leads to that of its file.
 */
char *tw_view_folder(const char *path);

/* Makes paths that count from `folder` count from the current one. */
void tw_view_words_resolve(tw_view_words *words, const char *folder);

#endif
