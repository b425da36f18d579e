/* What a GDAL dataset asks of a vector view. The C++ shim includes only this. Failures are reported
 * as a driver reports them, with CPLError. */
#ifndef TW_VIEW_VECTOR_ACCESS_H
#define TW_VIEW_VECTOR_ACCESS_H

#include <stdbool.h>

#include <ogr_api.h>

typedef struct tw_vector_view tw_vector_view;
typedef struct tw_layer_reader tw_layer_reader;

tw_layer_reader *tw_vector_view_reader(tw_vector_view *view, size_t index);

/* That of the first source, which owns it. */
char **tw_vector_view_metadata(const tw_vector_view *view);

/* The first domain of this name in the sources, or NULL. */
OGRFieldDomainH tw_vector_view_field_domain(tw_vector_view *view, const char *name);

/* Lists for CSLDestroy. */
char **tw_vector_view_domain_names(tw_vector_view *view);
char **tw_vector_view_files(const tw_vector_view *view);

/* The reader owns all of these. */
typedef struct {
    OGRFeatureDefnH schema;
    const char *fid_column;
    char **metadata, **native_data;
    OGRStyleTableH styles;
} tw_layer_description;

tw_layer_description tw_layer_reader_describe(const tw_layer_reader *reader);

/* `capability` is one of OGR's, such as OLCRandomRead. */
bool tw_layer_reader_can(const tw_layer_reader *reader, const char *capability, bool is_filtered);

OGRFeatureH tw_layer_reader_next(tw_layer_reader *reader);
void tw_layer_reader_rewind(tw_layer_reader *reader);

/* NULL if the view has no such feature. */
OGRFeatureH tw_layer_reader_fetch(tw_layer_reader *reader, GIntBig fid);

/* Rewinds, and lets the reader pass over features that cannot match `where` or meet `box`, before
 * they are projected. It may still give some that do not. Either may be NULL. */
void tw_layer_reader_narrow(tw_layer_reader *reader, const char *where, int column,
                            const OGREnvelope *box);

/* Of the whole layer, which the first call with `force` reads. The count is -1 if it is unknown. */
GIntBig tw_layer_reader_count(tw_layer_reader *reader, bool force);
bool tw_layer_reader_extent(tw_layer_reader *reader, int column, OGREnvelope *extent, bool force);

#endif
