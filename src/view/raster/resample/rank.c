/* The resamplers that choose one of the values under a pixel. Values are compared as unsigned keys
 * in the same order, so one loop serves every type, and 64-bit integers stay exact. */
#include <string.h>

#include "view/raster/resample/footprints.h"
#include "view/raster/resample/loops.h"

typedef struct {
    uint64_t key;
    const uint8_t *pixel;
} sample;

typedef struct {
    uint64_t key;
    size_t count; /* 0 if the slot is free */
} tally;

static const uint64_t SIGN_BIT = UINT64_C(1) << 63;

static inline uint64_t key_of_signed(int64_t value)
{
    return (uint64_t)value ^ SIGN_BIT;
}

static inline uint64_t key_of_real(double value)
{
    /* The two zeros are one value. */
    const double number = value == 0 ? 0 : value;
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits & SIGN_BIT ? ~bits : bits | SIGN_BIT;
}

/* False for NaN, which has no rank. */
static inline bool find_key(GDALDataType type, const void *pixel, uint64_t *key)
{
    switch (type) {
    case GDT_Byte:
        *key = *(const uint8_t *)pixel;
        return true;
    case GDT_UInt16:
        *key = *(const uint16_t *)pixel;
        return true;
    case GDT_UInt32:
        *key = *(const uint32_t *)pixel;
        return true;
    case GDT_UInt64:
        *key = *(const uint64_t *)pixel;
        return true;
    case GDT_Int16:
        *key = key_of_signed(*(const int16_t *)pixel);
        return true;
    case GDT_Int32:
        *key = key_of_signed(*(const int32_t *)pixel);
        return true;
    case GDT_Int64:
        *key = key_of_signed(*(const int64_t *)pixel);
        return true;
    case GDT_Float32:
        *key = key_of_real(*(const float *)pixel);
        return !isnan(*(const float *)pixel);
    default:
        *key = key_of_real(*(const double *)pixel);
        return !isnan(*(const double *)pixel);
    }
}

static bool has_keys(GDALDataType type)
{
    return (type >= GDT_Byte && type <= GDT_Float64) || type == GDT_Int64 || type == GDT_UInt64;
}

/* Returns how many there are. If all the values are NaN, one of them stands for the rest. */
static size_t take_samples(const tw_block *block, int band, const tw_footprints *footprints, int i,
                           sample *samples)
{
    const tw_planes *planes = &block->window->planes;
    const uint8_t *valid = tw_validity_of(&block->scratch->validity, band);
    const uint8_t *plane = tw_plane(planes, band);
    const GDALDataType type = planes->type;
    const size_t bytes = planes->pixel_bytes;
    const size_t width = (size_t)(footprints->across.end[i] - footprints->across.first[i]);
    size_t count = 0;
    bool any = false;
    for (int row = footprints->down.first[i]; row < footprints->down.end[i]; row++) {
        const size_t start =
            (size_t)row * (size_t)planes->width + (size_t)footprints->across.first[i];
        for (size_t index = start; index < start + width; index++)
            if (!valid || valid[index]) {
                samples[count].pixel = plane + index * bytes;
                count += find_key(type, plane + index * bytes, &samples[count].key);
                any = true;
            }
    }
    return any && count == 0 ? 1 : count;
}

/* A hash table of this many bits is at most half full. */
static int table_bits(size_t count)
{
    int bits = 2;
    while (((size_t)1 << bits) < 2 * count)
        bits++;
    return bits;
}

/* Of values that are equally common, the one that gets there first. */
static const sample *most_common(const sample *samples, size_t count, tally *table)
{
    /* 2^64 over the golden ratio: Knuth's multiplicative hashing. */
    const uint64_t multiplier = UINT64_C(0x9e3779b97f4a7c15);
    const int bits = table_bits(count);
    const size_t slots = (size_t)1 << bits;
    memset(table, 0, slots * sizeof *table);
    const sample *best = samples;
    size_t most = 0;
    for (const sample *next = samples; next < samples + count; next++) {
        size_t slot = (size_t)(next->key * multiplier >> (64 - bits));
        while (table[slot].count > 0 && table[slot].key != next->key)
            slot = (slot + 1) & (slots - 1);
        table[slot].key = next->key;
        const size_t seen = ++table[slot].count;
        best = seen > most ? next : best;
        most = seen > most ? seen : most;
    }
    return best;
}

static const sample *extreme(const sample *samples, size_t count, bool greatest)
{
    const sample *best = samples;
    for (const sample *next = samples + 1; next < samples + count; next++)
        if (greatest ? next->key > best->key : next->key < best->key)
            best = next;
    return best;
}

/* The sample that would be at `rank` if they were sorted: Hoare (1961), "Algorithm 65: Find". */
static const sample *find_rank(sample *samples, size_t count, ptrdiff_t rank)
{
    ptrdiff_t left = 0;
    ptrdiff_t right = (ptrdiff_t)count - 1;
    while (left < right) {
        const uint64_t pivot = samples[rank].key;
        ptrdiff_t low = left;
        ptrdiff_t high = right;
        while (low <= high) {
            while (samples[low].key < pivot)
                low++;
            while (samples[high].key > pivot)
                high--;
            if (low <= high) {
                const sample held = samples[low];
                samples[low++] = samples[high];
                samples[high--] = held;
            }
        }
        left = high < rank ? low : left;
        right = rank < low ? high : right;
    }
    return &samples[rank];
}

static const sample *choose(GDALResampleAlg algorithm, sample *samples, size_t count, tally *table)
{
    if (algorithm == GRA_Mode)
        return most_common(samples, count, table);
    if (algorithm == GRA_Min || algorithm == GRA_Max)
        return extreme(samples, count, algorithm == GRA_Max);
    const size_t quarters = algorithm == GRA_Q1 ? 1 : algorithm == GRA_Med ? 2 : 3;
    return find_rank(samples, count, (ptrdiff_t)((quarters * count + 3) / 4) - 1);
}

static bool paint_row(const tw_block *block, int row, const tw_footprints *footprints,
                      tw_error *error)
{
    const GDALResampleAlg algorithm = block->resampler->algorithm;
    const size_t most = (size_t)footprints->across.longest * (size_t)footprints->down.longest;
    const size_t slots = algorithm == GRA_Mode ? (size_t)1 << table_bits(most) : 0;
    tw_buffer *storage = &block->scratch->weights;
    if (!tw_buffer_reserve(storage, (most + 1) * sizeof(sample) + slots * sizeof(tally), error))
        return false;
    sample *samples = storage->bytes;
    tally *table = (tally *)(samples + most + 1);
    const size_t start = tw_block_row_start(block, row);
    const size_t bytes = block->tile->pixel_bytes;
    for (int band = 0; band < block->tile->band_count; band++)
        for (int i = 0; i < block->patch.width; i++) {
            const size_t count = take_samples(block, band, footprints, i, samples);
            if (count == 0)
                continue;
            memcpy(tw_plane(block->tile, band) + (start + (size_t)i) * bytes,
                   choose(algorithm, samples, count, table)->pixel, bytes);
            block->tile->coverage[start + (size_t)i] = block->opaque;
        }
    return true;
}

tw_loop_result tw_rank(const tw_block *block, tw_error *error)
{
    if (!has_keys(block->tile->type))
        return TW_LOOP_DECLINED;
    tw_footprints footprints;
    for (int row = block->patch.y; row < block->patch.y + block->patch.height; row++) {
        tw_footprints_find(&footprints, block, row);
        if (!paint_row(block, row, &footprints, error))
            return TW_LOOP_FAILED;
    }
    return TW_LOOP_PAINTED;
}
