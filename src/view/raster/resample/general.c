#include "view/raster/resample/general.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "view/raster/resample/footprints.h"

/* The warper takes a window that starts at column 0 for the whole world, and wraps round it. */
enum {
    MARGIN = 1
};

typedef struct {
    const tw_block *block;
    bool leftovers; /* only the pixels that lack a corner */
} pass;

/* The warper measures a pixel by these two. */
static bool lacks_corner(const tw_block *block, int column, int row)
{
    return isnan(tw_block_corner(block, column, row).x +
                 tw_block_corner(block, column + 1, row + 1).x);
}

static tw_point position_of(const pass *current, double x, double y)
{
    const tw_block *block = current->block;
    const tw_patch strip = tw_lookup_strip(block->lookup);
    if (!(x >= 0 && y >= strip.y && x <= strip.width && y <= strip.y + strip.height))
        return (tw_point){NAN, NAN};
    const int column = (int)x;
    const int row = (int)y;
    if (x == column && y == row)
        return tw_block_corner(block, column, row);
    if (current->leftovers && !lacks_corner(block, column, row))
        return (tw_point){NAN, NAN};
    const size_t index = tw_lookup_index(block->lookup, column, row);
    return (tw_point){block->lookup->x[index], block->lookup->y[index]};
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is GDAL's */
static int transform(void *argument, int to_source, int count, double *x, double *y, double *z,
                     int *success)
{
    (void)z;
    const pass *current = argument;
    const tw_patch window = current->block->window->patch;
    for (int i = 0; i < count; i++) {
        const tw_point position =
            to_source ? position_of(current, x[i], y[i]) : (tw_point){NAN, NAN};
        x[i] = position.x - window.x + MARGIN;
        y[i] = position.y - window.y;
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
        memcpy(warp->padfSrcNoDataReal, block->window->nodata, (size_t)band_count * sizeof(double));
    }
    /* In a picture, a colour may well have one component that equals nodata. */
    char **options =
        CSLSetNameValue(NULL, "UNIFIED_SRC_NODATA", block->window->unified ? "YES" : "PARTIAL");
    options = set_number(options, "XSCALE", 1 / block->stretch.x);
    options = set_number(options, "YSCALE", 1 / block->stretch.y);
    options = set_number(options, "SRC_ALPHA_MAX", block->input->opaque);
    options = CSLMerge(options, block->options);
    /* GDAL's general case knows only kernels, and would paint nothing. */
    if (block->resampler->sampling == TW_SAMPLES_AREA)
        options = CSLSetNameValue(options, "USE_GENERAL_CASE", NULL);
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
    if (block->resampler->sampling != TW_SAMPLES_AREA)
        return false;
    for (int row = patch.y; row <= patch.y + patch.height; row++)
        for (int column = patch.x; column <= patch.x + patch.width; column++)
            if (isnan(tw_block_corner(block, column, row).x))
                return true;
    return false;
}

/* The root mean square of one value is its size. */
static void drop_signs(const tw_block *block)
{
    const tw_planes *tile = block->tile;
    const tw_patch patch = block->patch;
    for (int row = patch.y; row < patch.y + patch.height; row++)
        for (int column = patch.x; column < patch.x + patch.width; column++) {
            const size_t index = (size_t)row * (size_t)tile->width + (size_t)column;
            if (!tile->coverage[index] || !lacks_corner(block, column, row))
                continue;
            for (int band = 0; band < tile->band_count; band++) {
                uint8_t *pixel = tw_plane(tile, band) + index * tile->pixel_bytes;
                const bool is_nodata =
                    block->window->has_nodata &&
                    tw_planes_hold(tile, band, index, &block->window->nodata_pixels[band]);
                double value[2];
                GDALCopyWords(pixel, tile->type, 0, value, GDT_CFloat64, 0, 1);
                if (!is_nodata && (value[0] < 0 || value[1] < 0))
                    GDALCopyWords((double[]){fabs(value[0]), fabs(value[1])}, GDT_CFloat64, 0,
                                  pixel, tile->type, 0, 1);
            }
        }
}

bool tw_resample_general(const tw_block *block, tw_error *error)
{
    if (!run(block, false, error))
        return false;
    if (!has_leftovers(block))
        return true;
    const bool ok = run(block, true, error);
    if (ok && block->resampler->algorithm == GRA_RMS)
        drop_signs(block);
    return ok;
}
