/* The packing is Sort-Tile-Recursive, by Leutenegger, Lopez and Edgington (1997). The tables and
 * the layout of a node are those that SQLite's rtree.c describes. */
#include "output/rtree.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    ROOT = 1,
    HEADER_BYTES = 4, /* the depth, in the root; and the count of cells */
    CELL_BYTES = 24,
    LARGEST_NODE = 4096
};

typedef struct {
    sqlite3_stmt *put_node, *put_row, *put_parent;
    size_t node_bytes, capacity;
    int64_t next_node;
} loader;

static float rounded(double value, float direction)
{
    const float nearest = (float)value;
    const bool falls_short = direction < 0 ? nearest > value : nearest < value;
    return falls_short ? nextafterf(nearest, direction) : nearest;
}

tw_rtree_entry tw_rtree_entry_of(int64_t id, tw_box box)
{
    return (tw_rtree_entry){id,
                            {rounded(box.min_x, -INFINITY), rounded(box.max_x, INFINITY),
                             rounded(box.min_y, -INFINITY), rounded(box.max_y, INFINITY)}};
}

static int compare_ids(const void *left, const void *right)
{
    const int64_t a = ((const tw_rtree_entry *)left)->id;
    const int64_t b = ((const tw_rtree_entry *)right)->id;
    return (a > b) - (a < b);
}

static int compare_along(const tw_rtree_entry *a, const tw_rtree_entry *b, size_t low)
{
    const int order = tw_order((double)a->bounds[low] + a->bounds[low + 1],
                               (double)b->bounds[low] + b->bounds[low + 1]);
    return order != 0 ? order : compare_ids(a, b);
}

static int compare_x(const void *a, const void *b)
{
    return compare_along(a, b, 0);
}

static int compare_y(const void *a, const void *b)
{
    return compare_along(a, b, 2);
}

/* Afterwards each run of `capacity` entries is a compact tile. */
static void sort_into_tiles(tw_rtree_entry *entries, size_t count, size_t capacity)
{
    const size_t tiles = (count + capacity - 1) / capacity;
    const size_t slice = capacity * (size_t)ceil(sqrt((double)tiles));
    qsort(entries, count, sizeof *entries, compare_x);
    for (size_t start = 0; start < count; start += slice)
        qsort(entries + start, tw_min_size(slice, count - start), sizeof *entries, compare_y);
}

static unsigned char *put_big_endian(unsigned char *at, uint64_t value, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        at[i] = (unsigned char)(value >> 8 * (bytes - 1 - i));
    return at + bytes;
}

static int run(sqlite3_stmt *statement)
{
    sqlite3_step(statement);
    return sqlite3_reset(statement);
}

static int put_pair(sqlite3_stmt *statement, int64_t key, int64_t node)
{
    sqlite3_bind_int64(statement, 1, key);
    sqlite3_bind_int64(statement, 2, node);
    return run(statement);
}

/* `*parent` becomes the entry that stands for the node. It may be one of the cells. */
static int put_node(const loader *self, int64_t node, int depth, const tw_rtree_entry *cells,
                    size_t count, tw_rtree_entry *parent)
{
    unsigned char bytes[LARGEST_NODE] = {0};
    unsigned char *at = put_big_endian(bytes, node == ROOT ? (uint64_t)depth : 0, 2);
    at = put_big_endian(at, count, 2);
    tw_rtree_entry whole = {node, {INFINITY, -INFINITY, INFINITY, -INFINITY}};
    for (const tw_rtree_entry *cell = cells; cell < cells + count; cell++) {
        at = put_big_endian(at, (uint64_t)cell->id, sizeof cell->id);
        for (size_t i = 0; i < 4; i++) {
            uint32_t bits;
            memcpy(&bits, &cell->bounds[i], sizeof bits);
            at = put_big_endian(at, bits, sizeof bits);
            whole.bounds[i] = i % 2 ? fmaxf(whole.bounds[i], cell->bounds[i])
                                    : fminf(whole.bounds[i], cell->bounds[i]);
        }
    }
    *parent = whole;
    sqlite3_bind_int64(self->put_node, 1, node);
    sqlite3_bind_blob(self->put_node, 2, bytes, (int)self->node_bytes, SQLITE_STATIC);
    return run(self->put_node);
}

typedef struct {
    int64_t id, node;
} holder;

static int compare_holders(const void *left, const void *right)
{
    const int64_t a = ((const holder *)left)->id;
    const int64_t b = ((const holder *)right)->id;
    return (a > b) - (a < b);
}

/* Records which node holds each entry. In the order of their ids, the table only grows at its end.
 */
static int put_holders(const loader *self, sqlite3_stmt *statement, const tw_rtree_entry *entries,
                       size_t count, int64_t first_node)
{
    holder *holders = malloc(count * sizeof *holders);
    if (!holders)
        return SQLITE_NOMEM;
    for (size_t i = 0; i < count; i++)
        holders[i] = (holder){entries[i].id, first_node + (int64_t)(i / self->capacity)};
    qsort(holders, count, sizeof *holders, compare_holders);
    int result = SQLITE_OK;
    for (size_t i = 0; result == SQLITE_OK && i < count; i++)
        result = put_pair(statement, holders[i].id, holders[i].node);
    free(holders);
    return result;
}

static int load_levels(loader *self, tw_rtree_entry *entries, size_t count)
{
    int result = SQLITE_OK;
    bool is_root = false;
    for (int depth = 0; result == SQLITE_OK && !is_root; depth++) {
        is_root = count <= self->capacity;
        const int64_t first_node = is_root ? ROOT : self->next_node;
        sort_into_tiles(entries, count, self->capacity);
        result = put_holders(self, depth == 0 ? self->put_row : self->put_parent, entries, count,
                             first_node);
        size_t nodes = 0;
        for (size_t start = 0; result == SQLITE_OK && start < count; start += self->capacity) {
            result = put_node(self, first_node + (int64_t)nodes, depth, entries + start,
                              tw_min_size(self->capacity, count - start), &entries[nodes]);
            nodes++;
        }
        self->next_node += (int64_t)nodes;
        count = nodes;
    }
    return result;
}

static int prepare(sqlite3 *database, const char *format, const char *name,
                   sqlite3_stmt **statement)
{
    char *sql = sqlite3_mprintf(format, name);
    const int result = sql ? sqlite3_prepare_v2(database, sql, -1, statement, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return result;
}

static int read_node_size(sqlite3 *database, const char *name, loader *self)
{
    sqlite3_stmt *query = NULL;
    const int result = prepare(database, "SELECT length(data) FROM \"%w_node\"", name, &query);
    if (result == SQLITE_OK && sqlite3_step(query) == SQLITE_ROW)
        self->node_bytes = (size_t)sqlite3_column_int(query, 0);
    sqlite3_finalize(query);
    if (self->node_bytes < HEADER_BYTES + 2 * CELL_BYTES || self->node_bytes > LARGEST_NODE)
        return result == SQLITE_OK ? SQLITE_CORRUPT : result;
    self->capacity = (self->node_bytes - HEADER_BYTES) / CELL_BYTES;
    return SQLITE_OK;
}

int tw_rtree_load(sqlite3 *database, const char *name, tw_rtree_entry *entries, size_t count)
{
    if (count == 0)
        return SQLITE_OK;
    loader self = {.next_node = ROOT + 1};
    int result = read_node_size(database, name, &self);
    if (result == SQLITE_OK)
        result = prepare(database, "REPLACE INTO \"%w_node\" VALUES (?, ?)", name, &self.put_node);
    if (result == SQLITE_OK)
        result = prepare(database, "INSERT INTO \"%w_rowid\" VALUES (?, ?)", name, &self.put_row);
    if (result == SQLITE_OK)
        result =
            prepare(database, "INSERT INTO \"%w_parent\" VALUES (?, ?)", name, &self.put_parent);
    if (result == SQLITE_OK)
        result = load_levels(&self, entries, count);
    sqlite3_finalize(self.put_node);
    sqlite3_finalize(self.put_row);
    sqlite3_finalize(self.put_parent);
    return result;
}
