#include "view/raster/elevation.h"

#include "base/array.h"

/* Part of a row. */
typedef struct {
    size_t start, count; /* in a plane */
    double x[TW_CHUNK], y[TW_CHUNK];
} pixel_run;

static bool has_value(const tw_elevations *pixels, int band, size_t index)
{
    return (!pixels->coverage || pixels->coverage[index]) &&
           !(pixels->nodata && tw_planes_hold(pixels->planes, band, index, &pixels->nodata[band]));
}

static bool convert_run(const tw_elevations *pixels, const tw_input *input, int band,
                        const pixel_run *run, tw_error *error)
{
    const tw_planes *planes = pixels->planes;
    const tw_scaling scaling = input->bands[band].scaling;
    const int bytes = (int)planes->pixel_bytes;
    uint8_t *stored = tw_plane(planes, band) + run->start * planes->pixel_bytes;
    double values[TW_CHUNK], heights[TW_CHUNK];
    GDALCopyWords(stored, planes->type, bytes, values, GDT_Float64, sizeof *values,
                  (int)run->count);
    for (size_t i = 0; i < run->count; i++)
        heights[i] = has_value(pixels, band, run->start + i)
                         ? values[i] * scaling.scale + scaling.offset
                         : NAN;
    if (!tw_heights_convert(input->heights, run->count, run->x, run->y, heights, error)) {
        tw_error_prefix(error, "%s", input->source->name);
        return false;
    }
    for (size_t i = 0; i < run->count; i++)
        values[i] = isnan(heights[i]) ? values[i] : (heights[i] - scaling.offset) / scaling.scale;
    GDALCopyWords(values, GDT_Float64, sizeof *values, stored, planes->type, bytes,
                  (int)run->count);
    return true;
}

bool tw_elevations_convert(const tw_elevations *pixels, const tw_input *input, tw_error *error)
{
    const tw_patch patch = pixels->patch;
    for (int row = 0; row < patch.height; row++)
        for (size_t column = 0; column < (size_t)patch.width; column += TW_CHUNK) {
            pixel_run run;
            run.start = (size_t)row * (size_t)pixels->planes->width + column;
            run.count = tw_min_size(TW_CHUNK, (size_t)patch.width - column);
            for (size_t i = 0; i < run.count; i++) {
                run.x[i] = patch.x + (double)(column + i) + 0.5;
                run.y[i] = patch.y + row + 0.5;
            }
            pixels->to_plane(pixels->context, run.count, run.x, run.y);
            for (int band = 0; band < input->band_count; band++)
                if (!convert_run(pixels, input, band, &run, error))
                    return false;
        }
    return true;
}
