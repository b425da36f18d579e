/* What a view holds on to, and lets go of when it closes. */
#ifndef TW_VIEW_RELEASE_H
#define TW_VIEW_RELEASE_H

typedef struct {
    void (*call)(void *owner); /* may be NULL */
    void *owner;
} tw_view_release;

#endif
