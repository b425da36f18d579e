/* Updating a GeoPackage or other SQLite file in place, so that it changes once or not at all. */
#ifndef TW_OUTPUT_SQLITE_H
#define TW_OUTPUT_SQLITE_H

#include <gdal.h>

#include "base/status.h"

typedef struct {
    bool is_database; /* it has SQLite's header, and all the pages that this counts */
    bool uses_wal;
} tw_sqlite_header;

/* Fails only if the file cannot be read. */
bool tw_sqlite_read_header(const char *path, tw_sqlite_header *header, tw_error *error);

/* Opens the file for update. */
GDALDatasetH tw_sqlite_open(const char *path, CSLConstList open_options, tw_error *error);

/* After some errors SQLite undoes a transaction by itself. GDAL does not notice, and what it writes
 * next, such as its count of features, would be stored for good. A guard forbids that. Start from
 * {0}, and do not move it while the dataset is open. */
typedef struct {
    struct sqlite3 *database;
    bool may_commit;
    bool has_failed;
    int cause; /* an errno, or 0 */
} tw_sqlite_guard;

/* Call it just after starting a transaction. Also takes the lock for writing. */
bool tw_sqlite_guard_start(tw_sqlite_guard *guard, GDALDatasetH dataset, const char *name,
                           tw_error *error);

/* Fails if the transaction is lost, or the last statement met a fault of the disk. */
bool tw_sqlite_guard_verify(tw_sqlite_guard *guard, const char *name, tw_error *error);

#endif
