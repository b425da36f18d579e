#include "scenes.h"

#include <cpl_string.h>

static tw_frame frame_of(const scene *view)
{
    const tw_frame frame = tw_frame_at(view->centre.x, view->centre.y);
    const double c = cos(view->turn), s = sin(view->turn);
    return (tw_frame){tw_combine(c, frame.east, s, frame.north),
                      tw_combine(-s, frame.east, c, frame.north), frame.up};
}

tw_vector scene_place(const scene *view, double column, double row)
{
    const double x = (column - view->width / 2.0) * view->step * TW_DEGREE;
    const double y = (view->height / 2.0 - row) * view->step * TW_DEGREE;
    const tw_frame frame = frame_of(view);
    if (view->shape == STEREOGRAPHIC)
        return tw_frame_walk(&frame, atan2(y, x), 2 * atan(hypot(x, y) / 2));
    if (view->shape == ROTATED)
        return tw_combine(cos(y), tw_combine(sin(x), frame.east, cos(x), frame.up), sin(y),
                          frame.north);
    const double lat = view->shape == GRATICULE ? y : asin(1 - 2 * row / view->height);
    return tw_vector_at(view->centre.x + x / TW_DEGREE, view->centre.y + lat / TW_DEGREE);
}

tw_point scene_degrees(const scene *view, double column, double row)
{
    tw_point degrees;
    tw_vector_place(scene_place(view, column, row), &degrees.x, &degrees.y);
    return degrees;
}

tw_point scene_pixel(const scene *view, tw_vector place)
{
    const tw_frame frame = frame_of(view);
    const double east = tw_dot(place, frame.east), north = tw_dot(place, frame.north),
                 up = tw_dot(place, frame.up);
    tw_point at = {2 * east / (1 + up), 2 * north / (1 + up)};
    if (view->shape == ROTATED)
        at = (tw_point){atan2(east, up), asin(north)};
    if (view->shape == GRATICULE || view->shape == EQUAL_AREA) {
        tw_vector_place(place, &at.x, &at.y);
        at = (tw_point){remainder(at.x - view->centre.x, 360) * TW_DEGREE,
                        (at.y - view->centre.y) * TW_DEGREE};
    }
    const double step = view->step * TW_DEGREE;
    return (tw_point){view->width / 2.0 + at.x / step, view->shape == EQUAL_AREA
                                                           ? (1 - sin(at.y)) * view->height / 2
                                                           : view->height / 2.0 - at.y / step};
}

GDALDatasetH create_scene(const char *path, const scene *view)
{
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, view->width, view->height,
                                      3, GDT_Float64, NULL);
    tw_vector *line = CPLCalloc((size_t)view->width, sizeof *line);
    for (int row = 0; row < view->height; row++) {
        for (int column = 0; column < view->width; column++)
            line[column] = scene_place(view, column + 0.5, row + 0.5);
        assert_int_equal(GDALDatasetRasterIO(dataset, GF_Write, 0, row, view->width, 1, line,
                                             view->width, 1, GDT_Float64, 3, NULL, sizeof *line, 0,
                                             sizeof(double)),
                         CE_None);
    }
    CPLFree(line);
    return dataset;
}

void add_control_points(GDALDatasetH dataset, const scene *view, int side)
{
    GDAL_GCP *points = CPLCalloc((size_t)side * (size_t)side, sizeof *points);
    GDALInitGCPs(side * side, points);
    for (int i = 0; i < side * side; i++) {
        const div_t node = div(i, side);
        points[i].dfGCPPixel = view->width * node.rem / (side - 1.0);
        points[i].dfGCPLine = view->height * node.quot / (side - 1.0);
        const tw_point place = scene_degrees(view, points[i].dfGCPPixel, points[i].dfGCPLine);
        points[i].dfGCPX = place.x;
        points[i].dfGCPY = place.y;
    }
    assert_int_equal(GDALSetGCPs(dataset, side * side, points, SRS_WKT_WGS84_LAT_LONG), CE_None);
    GDALDeinitGCPs(side * side, points);
    CPLFree(points);
}

/* Coefficients 1, 2 and 3 go with longitude, latitude and height. RPCs count from pixel centres. */
void add_rpcs(GDALDatasetH dataset, const scene *view)
{
    const char *const zeros = "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0";
    const struct {
        const char *name, *start;
    } lists[] = {{"SAMP_NUM_COEFF", "0 1 0 0.1"},
                 {"LINE_NUM_COEFF", "0 0 -1 0"},
                 {"SAMP_DEN_COEFF", "1 0 0 0"},
                 {"LINE_DEN_COEFF", "1 0 0 0"}};
    const struct {
        const char *name;
        double offset, scale;
    } axes[] = {{"SAMP", view->width / 2.0 - 0.5, 50},
                {"LINE", view->height / 2.0 - 0.5, 50},
                {"LONG", view->centre.x, 50 * view->step},
                {"LAT", view->centre.y, 50 * view->step},
                {"HEIGHT", 0, 1000}};
    char **items = NULL;
    for (size_t i = 0; i < TW_COUNT(lists); i++)
        items = CSLAppendPrintf(items, "%s=%s %s", lists[i].name, lists[i].start, zeros);
    for (size_t i = 0; i < TW_COUNT(axes); i++) {
        items = CSLAppendPrintf(items, "%s_OFF=%.17g", axes[i].name, axes[i].offset);
        items = CSLAppendPrintf(items, "%s_SCALE=%.17g", axes[i].name, axes[i].scale);
    }
    GDALSetMetadata(dataset, items, "RPC");
    CSLDestroy(items);
}

void write_arrays(const char *path, const scene *view, int step, bool at_corners)
{
    const int columns = view->width / step, rows = view->height / step;
    const double shift = at_corners ? 0 : 0.5;
    GDALDatasetH arrays =
        GDALCreate(GDALGetDriverByName("GTiff"), path, columns, rows, 2, GDT_Float64, NULL);
    tw_point *line = CPLCalloc((size_t)columns, sizeof *line);
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++)
            line[column] = scene_degrees(view, (column + shift) * step, (row + shift) * step);
        assert_int_equal(GDALDatasetRasterIO(arrays, GF_Write, 0, row, columns, 1, line, columns, 1,
                                             GDT_Float64, 2, NULL, sizeof *line, 0, sizeof(double)),
                         CE_None);
    }
    CPLFree(line);
    GDALClose(arrays);
}

void add_geolocation(GDALDatasetH dataset, const char *arrays, int step, bool at_corners)
{
    char **items = CSLTokenizeString("X_BAND=1 Y_BAND=2 PIXEL_OFFSET=0 LINE_OFFSET=0");
    items = CSLSetNameValue(items, "X_DATASET", arrays);
    items = CSLSetNameValue(items, "Y_DATASET", arrays);
    items = CSLSetNameValue(items, "SRS", SRS_WKT_WGS84_LAT_LONG);
    items = CSLAppendPrintf(items, "PIXEL_STEP=%d", step);
    items = CSLAppendPrintf(items, "LINE_STEP=%d", step);
    items = CSLSetNameValue(items, "GEOREFERENCING_CONVENTION",
                            at_corners ? "TOP_LEFT_CORNER" : "PIXEL_CENTER");
    GDALSetMetadata(dataset, items, "GEOLOCATION");
    CSLDestroy(items);
}

static void set_text(GDALMDArrayH array, const char *name, const char *text)
{
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreateString(0);
    GDALAttributeH attribute = GDALMDArrayCreateAttribute(array, name, 0, NULL, type, NULL);
    assert_true(GDALAttributeWriteString(attribute, text));
    GDALAttributeRelease(attribute);
    GDALExtendedDataTypeRelease(type);
}

/* Frees `values`. */
static GDALMDArrayH add_variable(GDALGroupH root, const char *name, size_t rank,
                                 GDALDimensionH *dimensions, double *values, const char *unit)
{
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    GDALMDArrayH array = GDALGroupCreateMDArray(root, name, rank, dimensions, type, NULL);
    size_t counts[3] = {0};
    for (size_t i = 0; i < rank; i++)
        counts[i] = GDALDimensionGetSize(dimensions[i]);
    assert_true(!values || GDALMDArrayWrite(array, (const GUInt64[3]){0}, counts, NULL, NULL, type,
                                            values, NULL, 0));
    if (unit)
        set_text(array, "units", unit);
    GDALExtendedDataTypeRelease(type);
    CPLFree(values);
    return array;
}

static double row_centre(const scene *view, netcdf_layout layout, int index)
{
    return layout.south_first ? view->height - index - 0.5 : index + 0.5;
}

static GDALDimensionH add_axis(GDALGroupH root, const scene *view, netcdf_layout layout, bool is_y)
{
    const char *const names[][2] = {{"lon", "lat"}, {"rlon", "rlat"}, {"x", "y"}};
    const char *const units[][2] = {
        {"degrees_east", "degrees_north"}, {"degrees", "degrees"}, {layout.unit, layout.unit}};
    const int kind = layout.unit ? 2 : view->shape == ROTATED;
    const int count = is_y ? view->height : view->width;
    GDALDimensionH dimension =
        GDALGroupCreateDimension(root, names[kind][is_y], NULL, NULL, (GUInt64)count, NULL);
    double *values = CPLCalloc((size_t)count, sizeof *values);
    for (int i = 0; i < count; i++) {
        const double row = row_centre(view, layout, i);
        if (kind == 0)
            values[i] = is_y ? scene_degrees(view, 0, row).y : scene_degrees(view, i + 0.5, 1).x;
        else
            values[i] = is_y ? (count / 2.0 - row) * view->step
                             : layout.middle + (i + 0.5 - count / 2.0) * view->step;
    }
    GDALMDArrayH array =
        add_variable(root, names[kind][is_y], 1, &dimension, values, units[kind][is_y]);
    set_text(array, "axis", is_y ? "Y" : "X");
    GDALMDArrayRelease(array);
    return dimension;
}

/* `part` is 0 to 2 for a vector's, or 3 and 4 for longitude and latitude. */
static void fill_grid(double *values, const scene *view, netcdf_layout layout, int part)
{
    for (int row = 0; row < view->height; row++)
        for (int column = 0; column < view->width; column++) {
            const tw_vector v = scene_place(view, column + 0.5, row_centre(view, layout, row));
            double parts[5] = {v.x, v.y, v.z, 0, 0};
            tw_vector_place(v, &parts[3], &parts[4]);
            values[layout.transposed ? column * view->height + row : row * view->width + column] =
                parts[part];
        }
}

static void add_rotated_pole(GDALGroupH root, GDALMDArrayH data, const scene *view, double middle)
{
    tw_point pole;
    tw_vector_place(frame_of(view).north, &pole.x, &pole.y);
    GDALMDArrayH mapping = add_variable(root, "rotated_pole", 0, NULL, NULL, NULL);
    set_text(mapping, "grid_mapping_name", "rotated_latitude_longitude");
    set_text(mapping, "grid_north_pole_longitude", tw_number_text(pole.x).chars);
    set_text(mapping, "grid_north_pole_latitude", tw_number_text(pole.y).chars);
    set_text(mapping, "north_pole_grid_longitude", tw_number_text(middle).chars);
    set_text(data, "grid_mapping", "rotated_pole");
    GDALMDArrayRelease(mapping);
}

void write_netcdf(const char *path, const scene *view, netcdf_layout layout)
{
    GDALDatasetH file = GDALCreateMultiDimensional(GDALGetDriverByName("netCDF"), path, NULL, NULL);
    GDALGroupH root = GDALDatasetGetRootGroup(file);
    GDALDimensionH dimensions[3] = {GDALGroupCreateDimension(root, "time", NULL, NULL, 3, NULL),
                                    add_axis(root, view, layout, !layout.transposed),
                                    add_axis(root, view, layout, layout.transposed)};
    double *days = CPLCalloc(3, sizeof *days);
    days[1] = 31;
    days[2] = 60;
    GDALMDArrayRelease(add_variable(root, "time", 1, dimensions, days, "days since 2000-01-01"));
    const size_t size = (size_t)view->width * (size_t)view->height;
    double *values = CPLCalloc(3 * size, sizeof *values);
    for (int part = 0; part < 3; part++)
        fill_grid(values + (size_t)part * size, view, layout, part);
    GDALMDArrayH data = add_variable(root, "place", 3, dimensions, values, "1");
    if (view->shape == ROTATED && !layout.unit)
        add_rotated_pole(root, data, view, layout.middle);
    for (int part = 3; layout.has_arrays && part < 5; part++) {
        values = CPLCalloc(size, sizeof *values);
        fill_grid(values, view, layout, part);
        GDALMDArrayRelease(add_variable(root, part == 3 ? "nav_lon" : "nav_lat", 2, dimensions + 1,
                                        values, part == 3 ? "degrees_east" : "degrees_north"));
    }
    GDALMDArrayRelease(data);
    for (int i = 0; i < 3; i++)
        GDALDimensionRelease(dimensions[i]);
    GDALGroupRelease(root);
    GDALClose(file);
}
