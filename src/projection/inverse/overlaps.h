/* Finding places that share an image. Of two such, the one farther from the centre is faulty. */
#ifndef TW_PROJECTION_INVERSE_OVERLAPS_H
#define TW_PROJECTION_INVERSE_OVERLAPS_H

#include "projection/domain/joins.h"
#include "projection/inverse/mesh.h"

typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    const tw_mesh *mesh; /* of that domain, or of one that holds it */
    tw_vector centre;
} tw_overlap_finder;

/* Tries samples along every rim and tear, and round each crossing of their images, and adds the
 * faulty places that they show. As a domain only shrinks, those in `cleared` are not tried again;
 * it gets those that show none. */
void tw_find_overlaps_at_rims(const tw_overlap_finder *finder, const tw_joins *joins,
                              tw_places *cleared, tw_places *faults);

/* For tw_cut_back, with those faults. */
tw_place_test tw_overlap_test(const tw_overlap_finder *finder);

#endif
