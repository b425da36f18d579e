/* What a warped raster says about its bands, as its sources said it. */
#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"
#include "crs/output_crs.h"
#include "view/georeference/cf.h"
#include "view/raster/bands.h"

/* These describe the old grid or its pixels. netCDF's are named after their variable and a '#'. */
static const char false_items[] =
    TW_DEFINITION_ITEM " NODATA_VALUES CACHE_PATH grid_mapping coordinates";
static const char nodata_items[] = "_FillValue missing_value";
static const char scaling_items[] =
    "scale_factor add_offset valid_range valid_min valid_max _Unsigned";

/* Band 0 stands for the dataset. */
static GDALMajorObjectH object_of(GDALDatasetH dataset, int band)
{
    return band > 0 ? GDALGetRasterBand(dataset, band) : dataset;
}

/* The attribute that an item is, if it belongs to the raster's own variable; else NULL. */
static const char *own_attribute(GDALDatasetH from, const char *key)
{
    const char *mark = strrchr(key, '#');
    if (!mark)
        return key;
    const char *variable = GDALGetMetadataItem(GDALGetRasterBand(from, 1), "NETCDF_VARNAME", NULL);
    const char *slash = strrchr(key, '/');
    const char *owner = slash && slash < mark ? slash + 1 : key;
    return variable && STARTS_WITH(owner, variable) && owner + strlen(variable) == mark ? mark + 1
                                                                                        : NULL;
}

static bool stays_true(const tw_bands *bands, int band, const char *key)
{
    const tw_input *first = bands->plan->inputs;
    GDALDatasetH from = first->source->dataset;
    const char *mapping = tw_cf_grid_mapping(from);
    if (STARTS_WITH(key, "STATISTICS_") ||
        (mapping && STARTS_WITH(key, mapping) && key[strlen(mapping)] == '#'))
        return false;
    const char *attribute = own_attribute(from, key);
    if (!attribute)
        return true;
    const int index = band > 0 ? band - 1 : 0;
    const tw_band_encoding *encoding = &first->bands[index];
    const tw_value declared = tw_band_nodata(GDALGetRasterBand(from, index + 1));
    if (tw_words_contain(nodata_items, attribute))
        return bands->nodata &&
               tw_values_same(bands->nodata[index], tw_value_fitted(declared, encoding->type));
    if (first->heights && EQUAL(attribute, "units"))
        return false;
    if (tw_words_contain(scaling_items, attribute))
        return first->type == encoding->type && !tw_band_is_rescaled(encoding) &&
               !encoding->is_signed_byte;
    return !tw_words_contain(false_items, attribute);
}

static bool sources_disagree(const tw_warp_plan *plan, int band, const char *key, const char *value)
{
    for (size_t i = 1; i < plan->input_count; i++) {
        const char *other =
            GDALGetMetadataItem(object_of(plan->inputs[i].source->dataset, band), key, NULL);
        if (other && !EQUAL(other, value))
            return true;
    }
    return false;
}

static void copy_metadata(const tw_bands *bands, int band, GDALDatasetH to)
{
    const tw_warp_plan *plan = bands->plan;
    const char *conflict =
        plan->job->raster.conflict_value ? plan->job->raster.conflict_value : "*";
    char **items =
        CSLDuplicate(GDALGetMetadata(object_of(plan->inputs->source->dataset, band), NULL));
    for (char **item = items; item && *item; item++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*item, &key);
        /* A netCDF axis must stay numbers. */
        const bool differs =
            key && !STARTS_WITH(key, "NETCDF_DIM_") && sources_disagree(plan, band, key, value);
        if (key && stays_true(bands, band, key) && (!differs || *conflict))
            GDALSetMetadataItem(object_of(to, band), key, differs ? conflict : value, NULL);
        CPLFree(key);
    }
    CSLDestroy(items);
}

static void copy_name_and_unit(const tw_warp_plan *plan, int band, GDALRasterBandH to)
{
    GDALRasterBandH first = GDALGetRasterBand(plan->inputs->source->dataset, band);
    bool keeps_name = *GDALGetDescription(first);
    bool keeps_unit = *GDALGetRasterUnitType(first);
    for (size_t i = 1; i < plan->input_count; i++) {
        GDALRasterBandH other = GDALGetRasterBand(plan->inputs[i].source->dataset, band);
        keeps_name = keeps_name && EQUAL(GDALGetDescription(first), GDALGetDescription(other));
        keeps_unit =
            keeps_unit && EQUAL(GDALGetRasterUnitType(first), GDALGetRasterUnitType(other));
    }
    if (keeps_name)
        GDALSetDescription(to, GDALGetDescription(first));
    if (keeps_unit)
        GDALSetRasterUnitType(to, GDALGetRasterUnitType(first));
}

/* Each category gets the first name that a source has for it. */
static void merge_categories(const tw_warp_plan *plan, int band, GDALRasterBandH to)
{
    char **names = NULL;
    int count = 0;
    for (size_t i = 0; i < plan->input_count; i++) {
        const tw_source *source = plan->inputs[i].source;
        char **own = GDALGetRasterCategoryNames(GDALGetRasterBand(source->dataset, band));
        bool warned = false;
        for (int value = 0; own && own[value]; value++) {
            if (value == count) {
                names = CSLAddString(names, own[value]);
                count++;
            } else if (!*names[value]) {
                CPLFree(names[value]);
                names[value] = CPLStrdup(own[value]);
            } else if (!warned && *own[value] && strcmp(names[value], own[value]) != 0) {
                tw_warn(
                    &plan->job->feedback,
                    "category %d is '%s' in %s, but '%s' in an earlier source, whose name it keeps",
                    value, own[value], source->name, names[value]);
                warned = true;
            }
        }
    }
    if (names)
        GDALSetRasterCategoryNames(to, names);
    CSLDestroy(names);
}

static void describe_values(const tw_bands *bands, int band, GDALRasterBandH to)
{
    const tw_input *first = bands->plan->inputs;
    GDALRasterBandH from = GDALGetRasterBand(first->source->dataset, band);
    const tw_scaling scaling = first->bands[band - 1].scaling;
    if (scaling.scale != 1 || scaling.offset != 0) {
        GDALSetRasterScale(to, scaling.scale);
        GDALSetRasterOffset(to, scaling.offset);
    }
    for (size_t i = 0; i < bands->plan->input_count; i++)
        if (first[i].heights)
            GDALSetRasterUnitType(to, tw_heights_unit(first[i].heights));
    merge_categories(bands->plan, band, to);
    if (GDALGetDefaultRAT(from) && GDALRATGetRowCount(GDALGetDefaultRAT(from)) > 0)
        GDALSetDefaultRAT(to, GDALGetDefaultRAT(from));
    if (GDALGetRasterColorTable(from))
        GDALSetRasterColorTable(to, GDALGetRasterColorTable(from));
    else if (GDALGetRasterColorInterpretation(from) != GDALGetRasterColorInterpretation(to))
        GDALSetRasterColorInterpretation(to, GDALGetRasterColorInterpretation(from));
    if (bands->nodata)
        tw_band_set_nodata(to, bands->nodata[band - 1]);
}

void tw_bands_describe(const tw_bands *bands, const tw_warp_plan *plan, GDALDatasetH to)
{
    for (int band = 0; !plan->job->raster.no_metadata && band <= bands->count; band++) {
        copy_metadata(bands, band, to);
        if (band > 0)
            copy_name_and_unit(plan, band, GDALGetRasterBand(to, band));
    }
    for (int band = 1; band <= bands->count; band++)
        describe_values(bands, band, GDALGetRasterBand(to, band));
    if (bands->has_alpha)
        GDALSetRasterColorInterpretation(GDALGetRasterBand(to, bands->count + 1), GCI_AlphaBand);
}
