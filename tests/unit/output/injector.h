/* Making system calls on the files of one folder fail. A seccomp filter hands each call to another
 * thread, so this reaches every library, and the C library's own calls. */
#ifndef TESTS_OUTPUT_INJECTOR_H
#define TESTS_OUTPUT_INJECTOR_H

#include <stdbool.h>

typedef enum {
    READS,
    WRITES,
    CLOSES,
    SYNCS,
    RENAMES,
    CALL_KINDS
} call_kind;

typedef struct {
    call_kind kind;
    int number;   /* the call of that kind that fails, from 1; 0 for none */
    bool persist; /* so do all later ones */
    int cause;    /* their errno */
} fault;

/* Runs `body` on a thread whose calls can be made to fail, and returns its result. */
int run_with_injector(int (*body)(void));

/* Starts counting calls on the files under `folder`. */
void start_injecting(const char *folder, fault planned);

/* Stops, and gives the counts of each kind. */
void stop_injecting(int counts[CALL_KINDS]);

#endif
