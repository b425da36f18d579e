/* Filling one of SQLite's R-trees in one pass. Its own insertion, a row at a time, takes most of
 * the time of writing a GeoPackage of small features. */
#ifndef TW_OUTPUT_RTREE_H
#define TW_OUTPUT_RTREE_H

#include <stddef.h>
#include <stdint.h>

#include <sqlite3.h>

#include "base/box.h"

typedef struct {
    int64_t id;
    float bounds[4]; /* least x, greatest x, least y, greatest y */
} tw_rtree_entry;

/* Rounded outwards. */
tw_rtree_entry tw_rtree_entry_of(int64_t id, tw_box box);

/* Loads an empty R-tree of two dimensions, and overwrites `entries`. Returns SQLite's result code.
 */
int tw_rtree_load(sqlite3 *database, const char *name, tw_rtree_entry *entries, size_t count);

#endif
