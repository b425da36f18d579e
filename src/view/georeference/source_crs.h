/* From what a source says, or fails to say, about its CRS to a projection. `name` is the source's.
 * The caller destroys the projection. */
#ifndef TW_VIEW_GEOREFERENCE_SOURCE_CRS_H
#define TW_VIEW_GEOREFERENCE_SOURCE_CRS_H

#include "base/box.h"
#include "projection/projection.h"

/* Whether a CRS, which may be NULL, says anything about places on a globe. */
bool tw_crs_is_real(OGRSpatialReferenceH crs);

tw_projection *tw_projection_of_crs(OGRSpatialReferenceH crs, const char *name, tw_error *error);
tw_projection *tw_projection_of_text(const char *definition, const char *name, tw_error *error);

/* For a definition in the source's metadata. */
tw_projection *tw_projection_of_metadata(const char *definition, const char *name, tw_error *error);

/* For the projection of -s_srs. */
tw_projection *tw_projection_of_override(const tw_projection *override, tw_error *error);

/* Whether a .prj file lies beside the source. Then `*projection` becomes that, or NULL. */
bool tw_projection_of_prj(const char *name, tw_projection **projection, tw_error *error);

bool tw_box_fits_degrees(tw_box bounds);

/* WGS 84, with a warning, if the bounds could be degrees. */
tw_projection *tw_assume_degrees(tw_box bounds, const char *name, const tw_feedback *feedback,
                                 tw_error *error);

#endif
