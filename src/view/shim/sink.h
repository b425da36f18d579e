/* A dataset for GDALVectorTranslate to write one layer into. It passes everything on to the real
 * one, but lets its owner decide what a failure means, and count what is stored. */
#ifndef TW_VIEW_SHIM_SINK_H
#define TW_VIEW_SHIM_SINK_H

#include <gdal.h>
#include <ogr_api.h>

CPL_C_START

typedef struct {
    GDALDatasetH dataset;
    OGRLayerH layer; /* the one to add to; or NULL, and then set when it is created */

    void *owner;
    OGRErr (*create_field)(void *owner, OGRFieldDefnH field);
    OGRErr (*write_feature)(void *owner, OGRFeatureH feature);
} tw_sink;

/* The sink must outlive the result, which is closed with GDALClose. */
GDALDatasetH tw_sink_dataset_create(tw_sink *sink);

CPL_C_END

#endif
