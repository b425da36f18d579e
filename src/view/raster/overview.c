#include "view/raster/overview.h"

#include <math.h>

#include "base/strings.h"

/* In source pixels: an overview may be this much coarser than the map, as in gdalwarp. */
static const double SHRINKAGE_SLACK = 0.1;

GDALRasterBandH tw_band_at_level(GDALDatasetH dataset, int band, int level)
{
    GDALRasterBandH full = GDALGetRasterBand(dataset, band);
    if (!full || level < 0)
        return full;
    return level < GDALGetOverviewCount(full) ? GDALGetOverview(full, level) : NULL;
}

bool tw_band_has_mask(GDALRasterBandH band)
{
    const int flags = GDALGetMaskFlags(band);
    return !(flags & (GMF_ALL_VALID | GMF_ALPHA)) && flags != GMF_NODATA;
}

static bool same_size(GDALRasterBandH a, GDALRasterBandH b)
{
    return a && b && GDALGetRasterBandXSize(a) == GDALGetRasterBandXSize(b) &&
           GDALGetRasterBandYSize(a) == GDALGetRasterBandYSize(b);
}

/* Drivers give either the mask an overview, or the overview a mask. A GeoTIFF's overview claims the
 * mask even if it lacks it, and then gives a band of no dataset that is valid everywhere. */
GDALRasterBandH tw_mask_at_level(GDALDatasetH dataset, int band, int level)
{
    GDALRasterBandH values = tw_band_at_level(dataset, band, level);
    if (!values)
        return NULL;
    GDALRasterBandH mask = GDALGetMaskBand(GDALGetRasterBand(dataset, band));
    if (level < 0)
        return mask;
    for (int i = 0; i < GDALGetOverviewCount(mask); i++)
        if (same_size(GDALGetOverview(mask, i), values))
            return GDALGetOverview(mask, i);
    mask = GDALGetMaskBand(values);
    return tw_band_has_mask(values) && GDALGetBandDataset(mask) ? mask : NULL;
}

GDALDatasetH tw_dataset_at_level(GDALDatasetH dataset, int band_count, int level)
{
    if (level < 0)
        return dataset;
    GDALRasterBandH first = tw_band_at_level(dataset, 1, level);
    GDALDatasetH owner = first ? GDALGetBandDataset(first) : NULL;
    if (!owner || GDALGetRasterCount(owner) < band_count)
        return NULL;
    for (int band = 1; band <= band_count; band++)
        if (GDALGetRasterBand(owner, band) != tw_band_at_level(dataset, band, level))
            return NULL;
    return owner;
}

static bool is_complete(GDALDatasetH dataset, int level)
{
    for (int band = 1; band <= GDALGetRasterCount(dataset); band++)
        if (!same_size(tw_band_at_level(dataset, band, level),
                       tw_band_at_level(dataset, 1, level)) ||
            (tw_band_has_mask(GDALGetRasterBand(dataset, band)) &&
             !tw_mask_at_level(dataset, band, level)))
            return false;
    return true;
}

static int level_for(GDALDatasetH dataset, double shrinkage)
{
    int level = -1;
    for (int i = 0; i < GDALGetOverviewCount(GDALGetRasterBand(dataset, 1)); i++) {
        GDALRasterBandH band = tw_band_at_level(dataset, 1, i);
        if (band && (double)GDALGetRasterXSize(dataset) / GDALGetRasterBandXSize(band) <
                        shrinkage + SHRINKAGE_SLACK)
            level = i;
    }
    return level;
}

bool tw_choose_overview(const tw_source *source, const char *text, double shrinkage, int *level,
                        tw_error *error)
{
    const bool automatic = STARTS_WITH_CI(text, "AUTO");
    double number = 0;
    *level = -1;
    if (EQUAL(text, "NONE"))
        return true;
    if ((!EQUAL(text, "AUTO") && !tw_parse_number(text + (automatic ? 4 : 0), &number)) ||
        number != floor(number) || (automatic ? number > 0 : number < 0))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-ovr '%s' is not AUTO, AUTO-n, NONE or a level from 0", text);
    const int count = GDALGetOverviewCount(GDALGetRasterBand(source->dataset, 1));
    if (!automatic && number >= count)
        tw_warn(source->options.feedback, "%s has no overview %s; using its coarsest level",
                source->name, text);
    const int wanted = (int)(automatic ? fmax(-1, level_for(source->dataset, shrinkage) + number)
                                       : fmin(number, count - 1));
    *level = wanted;
    while (*level >= 0 && !is_complete(source->dataset, *level))
        --*level;
    if (!automatic && *level != wanted)
        tw_warn(source->options.feedback,
                "overview %d of %s lacks a band or the mask, so a finer level is read; gdaladdo "
                "rebuilds it",
                wanted, source->name);
    return true;
}
