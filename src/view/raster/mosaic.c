/* Making the values of a mosaic's sources mean the same. */
#include <string.h>

#include <cpl_string.h>

#include "view/raster/input.h"

static bool sums(const tw_job *job)
{
    return job->raster.resampler && EQUAL(job->raster.resampler, "sum");
}

/* Where the sources' scalings differ, the map gets the values that they stand for. Whole numbers
 * could not hold those, so they get the coarsest scaling, whose range is the widest. */
static tw_scaling common_scaling(const tw_input *inputs, size_t count, int band, bool whole)
{
    const tw_scaling first = inputs->bands[band].stored;
    tw_scaling coarsest = first;
    bool differ = false;
    for (size_t i = 1; i < count; i++) {
        const tw_scaling own = inputs[i].bands[band].stored;
        differ |= own.scale != first.scale || own.offset != first.offset;
        coarsest = fabs(own.scale) > fabs(coarsest.scale) ? own : coarsest;
    }
    return !differ || (whole && coarsest.scale != 0) ? coarsest : (tw_scaling){1, 0};
}

static void unify_scalings(tw_input *inputs, size_t count, const tw_job *job)
{
    const bool whole =
        job->raster.type && GDALDataTypeIsInteger(GDALGetDataTypeByName(job->raster.type));
    bool rescaled = false;
    for (int band = 0; band < inputs->band_count; band++) {
        tw_scaling common = common_scaling(inputs, count, band, whole);
        /* An offset counts once for each cell, so stored values that have one cannot be added. */
        if (sums(job) && common.offset != 0)
            common = (tw_scaling){1, 0};
        for (tw_input *input = inputs; input < inputs + count; input++) {
            input->bands[band].scaling = common;
            if (tw_band_is_rescaled(&input->bands[band])) {
                input->type = GDALDataTypeUnion(input->type, sums(job) ? GDT_Float64 : GDT_Float32);
                rescaled = true;
            }
        }
    }
    for (size_t i = 0; rescaled && i < count; i++)
        tw_input_choose_marks(&inputs[i]);
    if (rescaled && whole && count > 1)
        tw_warn(
            &job->feedback,
            "the sources differ in scale or offset, so their values are rounded to the coarsest "
            "scale and held within %s; leave out -ot to keep them all",
            job->raster.type);
}

static const char *unit_of(const tw_input *input)
{
    return GDALGetRasterUnitType(GDALGetRasterBand(input->source->dataset, 1));
}

static bool convert_heights_alike(const tw_input *a, const tw_input *b)
{
    OGRSpatialReferenceH first = tw_projection_crs(a->mapping.projection);
    OGRSpatialReferenceH second = tw_projection_crs(b->mapping.projection);
    return a->heights && b->heights && first && second && OSRIsSame(first, second) &&
           strcmp(unit_of(a), unit_of(b)) == 0;
}

/* gdalwarp converts a height at the map's pixel. That is done once the sources are mixed, so where
 * they need different conversions, each is converted at its own pixels. */
static void unify_heights(tw_input *inputs, size_t count, const tw_job *job)
{
    bool alike = true;
    const char *warning = NULL;
    for (size_t i = 0; i < count; i++) {
        alike = alike && (i == 0 || convert_heights_alike(inputs, &inputs[i]));
        if (!warning && inputs[i].heights)
            warning = tw_heights_warning(inputs[i].heights);
    }
    for (size_t i = 0; i < count; i++)
        inputs[i].converts_on_reading = inputs[i].heights && !alike;
    if (warning)
        tw_warn(&job->feedback, "%s", warning);
}

static bool is_64_bit_integer(GDALDataType type)
{
    return type == GDT_Int64 || type == GDT_UInt64;
}

static bool differ_in_dimensions(const tw_input *a, const tw_input *b)
{
    for (char **item = GDALGetMetadata(a->source->dataset, NULL); item && *item; item++)
        if (STARTS_WITH(*item, "NETCDF_DIM_") && strstr(*item, "_VALUES=") &&
            CSLFindString(GDALGetMetadata(b->source->dataset, NULL), *item) < 0)
            return true;
    return false;
}

/* As far as the grids of two sources on one map tell. */
static bool overlap(const tw_input *a, const tw_input *b)
{
    if (strcmp(tw_projection_definition(a->mapping.projection),
               tw_projection_definition(b->mapping.projection)) != 0)
        return false;
    tw_box centres[2] = {TW_EMPTY_BOX, TW_EMPTY_BOX};
    for (size_t i = 0; i < 2; i++) {
        GDALDatasetH dataset = (i == 0 ? a : b)->source->dataset;
        double geotransform[6], x, y;
        if (GDALGetGeoTransform(dataset, geotransform) != CE_None)
            return false;
        GDALApplyGeoTransform(geotransform, 0.5, 0.5, &x, &y);
        tw_box_add(&centres[i], x, y);
        GDALApplyGeoTransform(geotransform, GDALGetRasterXSize(dataset) - 0.5,
                              GDALGetRasterYSize(dataset) - 0.5, &x, &y);
        tw_box_add(&centres[i], x, y);
    }
    return tw_boxes_meet(centres[0], centres[1]);
}

/* What a mosaic cannot reconcile. Each source is compared with the one before it. */
static void warn_of_differences(const tw_input *a, const tw_input *b, const tw_job *job)
{
    const tw_feedback *feedback = &job->feedback;
    const char *first = a->source->name, *second = b->source->name;
    if (!a->heights && !b->heights && *unit_of(a) && *unit_of(b) && !EQUAL(unit_of(a), unit_of(b)))
        tw_warn(feedback, "%s is in %s but %s is in %s, and the values are not converted", first,
                unit_of(a), second, unit_of(b));
    if ((is_64_bit_integer(a->type) || is_64_bit_integer(b->type)) &&
        !is_64_bit_integer(GDALDataTypeUnion(a->type, b->type)))
        tw_warn(feedback,
                "no integer type holds both %s and %s, so values above 2^53 are rounded and may "
                "be taken for nodata",
                first, second);
    if (differ_in_dimensions(a, b))
        tw_warn(feedback,
                "%s and %s differ in their times or levels; the map has the first source's", first,
                second);
    if (sums(job) && overlap(a, b))
        tw_warn(
            feedback,
            "%s and %s overlap, so pixels at the edge of the overlap count some of both; for an "
            "exact total, join them with gdalbuildvrt first",
            first, second);
}

bool tw_inputs_unify(tw_input *inputs, size_t count, const tw_job *job, tw_error *error)
{
    for (size_t i = 1; i < count; i++)
        if (inputs[i].band_count != inputs->band_count)
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s has %d bands but %s has %d, so they make no mosaic",
                           inputs[i].source->name, inputs[i].band_count, inputs->source->name,
                           inputs->band_count);
    for (size_t i = 1; i < count; i++)
        warn_of_differences(&inputs[i - 1], &inputs[i], job);
    unify_scalings(inputs, count, job);
    unify_heights(inputs, count, job);
    return true;
}
