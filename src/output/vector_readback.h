/* Reading a new vector output back, to tell the user what its format has lost. */
#ifndef TW_OUTPUT_VECTOR_READBACK_H
#define TW_OUTPUT_VECTOR_READBACK_H

#include "output/vector_crs.h"

/* False for the formats that are known to keep features, coordinates and CRS, or whose limits are
 * dealt with beforehand. */
bool tw_needs_reading_back(GDALDriverH driver);

/* For a staged dataset that has been closed. Asks for a .prj file where the CRS was lost. */
void tw_read_layers_back(const tw_destination *destination, tw_written_layer *layers, size_t count,
                         const tw_feedback *feedback);

#endif
