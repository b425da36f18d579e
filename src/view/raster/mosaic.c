/* Making the values of a mosaic's sources mean the same. */
#include <string.h>

#include "view/raster/input.h"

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
        const tw_scaling common = common_scaling(inputs, count, band, whole);
        for (tw_input *input = inputs; input < inputs + count; input++) {
            input->bands[band].scaling = common;
            if (tw_band_is_rescaled(&input->bands[band])) {
                input->type = GDALDataTypeUnion(input->type, GDT_Float32);
                rescaled = true;
            }
        }
    }
    for (size_t i = 0; rescaled && i < count; i++)
        tw_input_choose_marks(&inputs[i]);
    if (rescaled && whole)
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

bool tw_inputs_unify(tw_input *inputs, size_t count, const tw_job *job, tw_error *error)
{
    for (size_t i = 1; i < count; i++)
        if (inputs[i].band_count != inputs->band_count)
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s has %d bands but %s has %d, so they make no mosaic",
                           inputs[i].source->name, inputs[i].band_count, inputs->source->name,
                           inputs->band_count);
    unify_scalings(inputs, count, job);
    unify_heights(inputs, count, job);
    return true;
}
