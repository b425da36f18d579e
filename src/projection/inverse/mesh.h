/* A map cut into cells on which it is nearly linear, and searched by where they lie on the map. */
#ifndef TW_PROJECTION_INVERSE_MESH_H
#define TW_PROJECTION_INVERSE_MESH_H

#include "projection/domain/cut_back.h"
#include "projection/inverse/cell.h"

/* Threads may share one. */
typedef struct tw_mesh tw_mesh;

enum {
    TW_MOST_GUESSES = 24
};

/* Whether two guesses are from one district of the globe, a few degrees across. */
bool tw_same_district(tw_point a, tw_point b);

tw_mesh *tw_mesh_create(const tw_kernel *kernel, const tw_domain *domain);
void tw_mesh_destroy(tw_mesh *mesh);

/* Forgets the cells that are wholly outside a level set. */
void tw_mesh_prune(tw_mesh *mesh, const tw_level_set *set);

/* Call it once, before any estimate and after any pruning. */
void tw_mesh_index_estimates(tw_mesh *mesh);

/* Its place is NaN if no cell seems to hold the goal. Much quicker than guessing. */
tw_estimate tw_mesh_estimate(const tw_mesh *mesh, tw_point goal);

/* Up to `most` guesses at the places whose image under the kernel is `goal`, best first, and only a
 * few from each district. There are none if it is far off the map. Those that would only lead to
 * `known` are left out, unless that is NULL. */
size_t tw_mesh_guess(const tw_mesh *mesh, tw_point goal, const tw_point *known, size_t most,
                     tw_guess *guesses);

/* Adds a place from each cell on which the map is not nearly linear, however small the cell. */
void tw_mesh_list_irregular(const tw_mesh *mesh, tw_places *places);

/* The domain's area on the unit sphere, divided by that of its image, to about four digits. */
double tw_mesh_area_ratio(const tw_mesh *mesh);

#endif
