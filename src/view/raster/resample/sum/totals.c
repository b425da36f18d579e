#include "view/raster/resample/sum/totals.h"

#include <string.h>

/* A share of a pixel. Sources that meet along a curve overlap this much, through their chords. */
static const double ABUTTING = 0.02;

static size_t pixel_count(const tw_totals *totals)
{
    return (size_t)totals->width * (size_t)totals->height;
}

bool tw_totals_clear(tw_totals *totals, const tw_planes *planes, tw_patch patch, tw_error *error)
{
    totals->width = patch.width;
    totals->height = patch.height;
    totals->numbers = (size_t)planes->band_count * (GDALDataTypeIsComplex(planes->type) ? 2 : 1);
    const size_t pixels = pixel_count(totals);
    const size_t bytes = pixels * ((totals->numbers + 1) * sizeof(double) + totals->numbers);
    if (!tw_buffer_reserve(&totals->storage, bytes, error))
        return false;
    totals->sums = memset(totals->storage.bytes, 0, bytes);
    totals->covered = totals->sums + pixels * totals->numbers;
    totals->found = (uint8_t *)(totals->covered + pixels);
    return true;
}

void tw_totals_overlay(tw_totals *totals, const tw_totals *later)
{
    for (size_t pixel = 0; pixel < pixel_count(totals); pixel++) {
        const double room = fmax(0, 1 - later->covered[pixel]);
        const double before = totals->covered[pixel];
        const double kept = before > room + ABUTTING ? room / before : 1;
        totals->covered[pixel] = before * kept + later->covered[pixel];
        for (size_t i = pixel * totals->numbers; i < (pixel + 1) * totals->numbers; i++)
            if (later->found[i]) {
                totals->sums[i] = totals->sums[i] * kept + later->sums[i];
                totals->found[i] = 1;
            }
    }
}

/* Rounds a fraction up or down, so that what was lost so far, `*carry`, stays under one half. */
static double round_with_carry(double value, double *carry)
{
    if (!isfinite(value))
        return value;
    const double whole = fmax(floor(value), fmin(floor(value + *carry + 0.5), ceil(value)));
    *carry += value - whole;
    return whole;
}

static void write_band(const tw_totals *totals, tw_planes *planes, int band, uint16_t opaque)
{
    const size_t parts = GDALDataTypeIsComplex(planes->type) ? 2 : 1;
    const bool whole_numbers = GDALDataTypeIsInteger(planes->type);
    double carry[2] = {0, 0};
    for (size_t row = 0; row < (size_t)totals->height; row++) {
        const size_t first = row * (size_t)totals->width * totals->numbers + (size_t)band * parts;
        const size_t start = row * (size_t)planes->width;
        uint8_t *out = tw_plane(planes, band) + start * planes->pixel_bytes;
        const GDALDataType type = parts == 2 ? GDT_CFloat64 : GDT_Float64;
        const int bytes = (int)planes->pixel_bytes;
        double values[2 * TW_TILE];
        GDALCopyWords(out, planes->type, bytes, values, type, 8 * (int)parts, totals->width);
        for (size_t column = 0; column < (size_t)totals->width; column++) {
            const size_t at = first + column * totals->numbers;
            if (!totals->found[at])
                continue;
            for (size_t i = 0; i < parts; i++)
                values[column * parts + i] = whole_numbers
                                                 ? round_with_carry(totals->sums[at + i], &carry[i])
                                                 : totals->sums[at + i];
            planes->coverage[start + column] = opaque;
        }
        GDALCopyWords(values, type, 8 * (int)parts, out, planes->type, bytes, totals->width);
    }
}

void tw_totals_write(const tw_totals *totals, tw_planes *planes, uint16_t opaque)
{
    for (int band = 0; band < planes->band_count; band++)
        write_band(totals, planes, band, opaque);
}
