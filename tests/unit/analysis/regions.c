#include "regions.h"

OGRGeometryH read_region(const char *path, const char *where, const char *box)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    OGRGeometryH window = box ? from_wkt(box) : NULL;
    OGR_L_SetAttributeFilter(layer, where);
    OGR_L_SetSpatialFilter(layer, window);
    OGRGeometryH region = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
        OGR_G_AddGeometryDirectly(region,
                                  window ? OGR_G_Intersection(shape, window) : OGR_G_Clone(shape));
        OGR_F_Destroy(feature);
    }
    OGR_G_DestroyGeometry(window);
    GDALClose(dataset);
    return region;
}

OGRGeometryH countries(const char *where)
{
    return read_region(SAMPLE("ne_110m_countries.shp"), where, NULL);
}

tw_projection *fit(const char *start, OGRGeometryH region)
{
    tw_error error = {0};
    tw_projection *projection = tw_fit(start, region, TW_AIRY_KAVRAYSKIY, 0, &error);
    assert_string_equal(error.message, "");
    assert_null(tw_projection_warning(projection));
    return projection;
}

tw_distortion measure(const tw_projection *projection, OGRGeometryH region)
{
    tw_distortion found;
    assert_int_equal(tw_measure(projection, region, &found, NULL), TW_OK);
    assert_near(found.outside_fraction, 0, 0);
    return found;
}
