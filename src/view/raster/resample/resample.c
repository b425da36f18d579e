#include "view/raster/resample/resample.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"

static const tw_resampler resamplers[] = {
    {"near", GRA_NearestNeighbour, TW_SAMPLES_POINT, 0, false},
    {"nearest", GRA_NearestNeighbour, TW_SAMPLES_POINT, 0, false},
    {"bilinear", GRA_Bilinear, TW_SAMPLES_KERNEL, 1, true},
    {"cubic", GRA_Cubic, TW_SAMPLES_KERNEL, 2, true},
    {"cubicspline", GRA_CubicSpline, TW_SAMPLES_KERNEL, 2, true},
    {"lanczos", GRA_Lanczos, TW_SAMPLES_KERNEL, 3, true},
    {"average", GRA_Average, TW_SAMPLES_AREA, 0, true},
    {"rms", GRA_RMS, TW_SAMPLES_AREA, 0, true},
    {"mode", GRA_Mode, TW_SAMPLES_AREA, 0, false},
    {"max", GRA_Max, TW_SAMPLES_AREA, 0, false},
    {"min", GRA_Min, TW_SAMPLES_AREA, 0, false},
    {"med", GRA_Med, TW_SAMPLES_AREA, 0, false},
    {"q1", GRA_Q1, TW_SAMPLES_AREA, 0, false},
    {"q3", GRA_Q3, TW_SAMPLES_AREA, 0, false},
    {"sum", GRA_Sum, TW_SAMPLES_AREA, 0, true},
};

const tw_resampler *tw_resampler_find(const char *name, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < TW_COUNT(resamplers); i++) {
        if (EQUAL(name, resamplers[i].name))
            return &resamplers[i];
        tw_suggestion_offer(&suggestion, resamplers[i].name);
    }
    tw_error_set(error, TW_ERROR_ARGUMENT, "unknown resampler '%s' for -r; did you mean '%s'?",
                 name, suggestion.nearest);
    return NULL;
}

/* The warper takes a window that starts at column 0 for the whole world, and wraps round it. */
enum {
    MARGIN = 1
};

typedef struct {
    const tw_block *block;
    bool leftovers; /* only the pixels that lack a corner */
} pass;

/* The mean of the four centres round the top left corner of a pixel; NaN at a rim or a tear. */
static tw_point corner_of(const tw_block *block, int column, int row)
{
    const tw_lookup *lookup = block->lookup;
    const double middle = block->window->patch.x + block->window->patch.width / 2.0;
    const double first =
        tw_lookup_unwrap(lookup, lookup->x[tw_lookup_index(lookup, column, row)], middle);
    tw_point mean = {0, 0};
    tw_box spread = TW_EMPTY_BOX;
    for (int i = 0; i < 4; i++) {
        const size_t index = tw_lookup_index(lookup, column - i % 2, row - i / 2);
        const tw_point centre = {tw_lookup_unwrap(lookup, lookup->x[index], first),
                                 lookup->y[index]};
        mean = (tw_point){mean.x + centre.x / 4, mean.y + centre.y / 4};
        tw_box_add(&spread, centre.x, centre.y);
    }
    const bool torn = spread.max_x - spread.min_x > 2 * block->greatest.x ||
                      spread.max_y - spread.min_y > 2 * block->greatest.y;
    return torn ? (tw_point){NAN, NAN} : mean;
}

/* The warper measures a pixel by these two. */
static bool lacks_corner(const tw_block *block, int column, int row)
{
    return isnan(corner_of(block, column, row).x + corner_of(block, column + 1, row + 1).x);
}

static tw_point position_of(const pass *current, double x, double y)
{
    const tw_block *block = current->block;
    if (!(x >= 0 && y >= 0 && x <= block->lookup->patch.width - 2 &&
          y <= block->lookup->patch.height - 2))
        return (tw_point){NAN, NAN};
    const int column = (int)x;
    const int row = (int)y;
    if (x == column && y == row)
        return corner_of(block, column, row);
    if (current->leftovers && !lacks_corner(block, column, row))
        return (tw_point){NAN, NAN};
    const size_t index = tw_lookup_index(block->lookup, column, row);
    return (tw_point){block->lookup->x[index], block->lookup->y[index]};
}

/* Only `sum` asks for this direction. */
static void transform_to_tile(const tw_block *block, size_t count, double *x, double *y)
{
    const tw_lookup *lookup = block->lookup;
    const double middle =
        tw_grid_place(lookup->grid, lookup->patch.x + lookup->patch.width / 2.0, 0).x;
    for (size_t i = 0; i < count; i++) {
        x[i] += block->window->patch.x - MARGIN;
        y[i] += block->window->patch.y;
    }
    tw_pixels_to_map(lookup->mapping, count, x, y);
    const double period = tw_projection_period(lookup->mapping->transformation.target);
    for (size_t i = 0; period > 0 && i < count; i++)
        x[i] -= period * rint((x[i] - middle) / period);
    tw_grid_locate(lookup->grid, count, x, y);
    for (size_t i = 0; i < count; i++) {
        x[i] -= lookup->patch.x + 1;
        y[i] -= lookup->patch.y + 1;
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is GDAL's */
static int transform(void *argument, int to_source, int count, double *x, double *y, double *z,
                     int *success)
{
    (void)z;
    const pass *current = argument;
    const tw_patch window = current->block->window->patch;
    if (!to_source)
        transform_to_tile(current->block, (size_t)count, x, y);
    for (int i = 0; i < count; i++) {
        if (to_source) {
            const tw_point position = position_of(current, x[i], y[i]);
            x[i] = position.x - window.x + MARGIN;
            y[i] = position.y - window.y;
        }
        success[i] = !isnan(x[i]);
        /* The warper asks again about a position that is nearly in the window, as this is. */
        if (!success[i])
            x[i] = y[i] = -1e9;
    }
    return TRUE;
}

static char **set_number(char **options, const char *name, double value)
{
    return CSLSetNameValue(options, name, tw_number_text(value).chars);
}

static GDALWarpOptions *describe(const tw_block *block, pass *current)
{
    const int band_count = block->tile->band_count;
    GDALWarpOptions *warp = GDALCreateWarpOptions();
    warp->hSrcDS = tw_planes_dataset(&block->window->planes, MARGIN);
    warp->hDstDS = tw_planes_dataset(block->tile, 0);
    warp->eResampleAlg = current->leftovers ? GRA_NearestNeighbour : block->resampler->algorithm;
    warp->eWorkingDataType = block->tile->type;
    warp->pfnTransformer = transform;
    warp->pTransformerArg = current;
    GDALWarpInitDefaultBandMapping(warp, band_count);
    warp->nSrcAlphaBand = block->window->has_coverage ? band_count + 1 : 0;
    warp->nDstAlphaBand = band_count + 1;
    if (block->window->has_nodata) {
        GDALWarpInitSrcNoDataReal(warp, 0);
        memcpy(warp->padfSrcNoDataReal, block->input->nodata, (size_t)band_count * sizeof(double));
    }
    /* In a picture, a colour may well have one component that equals nodata. */
    char **options = CSLSetNameValue(NULL, "UNIFIED_SRC_NODATA",
                                     block->input->type == GDT_Byte ? "YES" : "PARTIAL");
    options = set_number(options, "XSCALE", 1 / block->stretch.x);
    options = set_number(options, "YSCALE", 1 / block->stretch.y);
    options = set_number(options, "SRC_ALPHA_MAX", block->input->opaque);
    options = CSLMerge(options, block->options);
    options = set_number(options, "DST_ALPHA_MAX", block->opaque);
    options = CSLSetNameValue(options, "NUM_THREADS", "1");
    warp->papszWarpOptions = CSLSetNameValue(options, "INIT_DEST", NULL);
    return warp;
}

static bool run(const tw_block *block, bool leftovers, tw_error *error)
{
    pass current = {block, leftovers};
    const tw_patch patch = block->patch;
    CPLErrorReset();
    GDALWarpOptions *warp = describe(block, &current);
    GDALWarpOperationH operation =
        warp->hSrcDS && warp->hDstDS ? GDALCreateWarpOperation(warp) : NULL;
    const bool ok =
        (operation &&
         GDALWarpRegion(operation, patch.x, patch.y, patch.width, patch.height, MARGIN, 0,
                        block->window->patch.width, block->window->patch.height) == CE_None) ||
        tw_fail_gdal(error, TW_ERROR_INPUT, "cannot resample %s", block->input->source->name);
    GDALDestroyWarpOperation(operation);
    GDALClose(warp->hSrcDS);
    GDALClose(warp->hDstDS);
    GDALDestroyWarpOptions(warp);
    return ok;
}

static bool has_leftovers(const tw_block *block)
{
    const tw_patch patch = block->patch;
    if (block->resampler->sampling != TW_SAMPLES_AREA || block->resampler->algorithm == GRA_Sum)
        return false;
    for (int row = patch.y; row <= patch.y + patch.height; row++)
        for (int column = patch.x; column <= patch.x + patch.width; column++)
            if (isnan(corner_of(block, column, row).x))
                return true;
    return false;
}

bool tw_resample(const tw_block *block, tw_error *error)
{
    return run(block, false, error) && (!has_leftovers(block) || run(block, true, error));
}
