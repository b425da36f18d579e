/* Reading features, so that a fault in the file is never taken for its end. */
#ifndef TW_VIEW_VECTOR_FEATURES_H
#define TW_VIEW_VECTOR_FEATURES_H

#include <ogr_api.h>

#include "view/source.h"

/* The first layer of this name in any of the sources; for NULL, the first of all. Fails with a
 * message that suggests the nearest name. */
OGRLayerH tw_find_layer(const tw_source *sources, size_t count, const char *name, tw_error *error);

/* Release the result with GDALDatasetReleaseResultSet. `dialect` may be NULL. */
OGRLayerH tw_query(const tw_source *source, const char *sql, const char *dialect, tw_error *error);

/* `where` may be NULL. */
bool tw_filter_layer(OGRLayerH layer, const char *where, tw_error *error);

/* Whether reading starts without a fault. Databases find a bad filter only then. */
bool tw_layer_can_be_read(OGRLayerH layer);

void tw_rewind_layer(const tw_source *source, OGRLayerH layer);

/* `*feature` is NULL at the end, and after a failure. Its text is UTF-8. */
bool tw_read_feature(const tw_source *source, OGRLayerH layer, OGRFeatureH *feature,
                     tw_error *error);

/* The same for the feature with this FID, which is NULL if there is none. */
bool tw_fetch_feature(const tw_source *source, OGRLayerH layer, GIntBig fid, OGRFeatureH *feature,
                      tw_error *error);

/* Whether the source's driver is known to go on where it was after such a fetch. */
bool tw_fetch_keeps_position(const tw_source *source);

/* NULL if `text` is UTF-8. Otherwise a copy that is, for CPLFree, with a warning if the code page
 * had to be guessed. */
char *tw_recode_stray_text(const tw_source *source, const char *text);

/* The index of a field, or -1 and a message that suggests the nearest name. */
int tw_find_field(OGRLayerH layer, const char *name, tw_error *error);

#endif
