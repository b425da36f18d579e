/* ESRI's oblique Adams squares, such as ESRI:54099, which PROJ cannot compute before 9.6. */
#ifndef TW_PROJECTION_DEFINITION_OBLIQUE_SQUARE_H
#define TW_PROJECTION_DEFINITION_OBLIQUE_SQUARE_H

#include <ogr_srs_api.h>

/* The same map as a new +proj=spilhaus string. NULL for any other CRS, for one that PROJ can
 * compute, and for one whose data are not eastings and northings. */
char *tw_oblique_square_definition(OGRSpatialReferenceH crs);

#endif
