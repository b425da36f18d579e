/* Removing from a level set the places that fail a test. */
#ifndef TW_PROJECTION_DOMAIN_CUT_BACK_H
#define TW_PROJECTION_DOMAIN_CUT_BACK_H

#include "projection/domain/domain.h"
#include "projection/domain/level_set.h"

typedef enum {
    TW_PLACE_UNTESTED,
    TW_PLACE_SOUND,
    TW_PLACE_FAULTY,
    TW_PLACE_OUTSIDE /* of the domain, for some other reason */
} tw_verdict;

/* Start from {0}. */
typedef struct {
    tw_point *items;
    size_t count;
} tw_places;

void tw_places_add(tw_places *places, tw_point place);
void tw_places_free(tw_places *places);

typedef struct {
    /* Gets up to TW_CHUNK places. */
    void (*judge)(const void *context, size_t count, const tw_point *places, tw_verdict *verdicts);
    /* If not NULL, every faulty region holds one of the known faults. Away from those regions the
     * judge is not asked, and every place of this domain is sound. */
    const tw_domain *domain;
    const void *context;
    bool keeps_pieces; /* large ones stay, though the faults part them from the centre */
} tw_place_test;

/* Tests places two degrees apart, and more closely wherever the verdict changes and round the
 * `faults` that are known already, to which it adds. If there are any, it removes them all, and
 * then whatever they part from `centre`, unless that would leave little. That moves if it is itself
 * removed, and becomes NaN if nothing is left. */
void tw_cut_back(tw_level_set *set, tw_place_test test, tw_places *faults, tw_point *centre);

#endif
