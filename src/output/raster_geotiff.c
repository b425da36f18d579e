/* The layouts are those of TIFF 6.0 (section 2), of BigTIFF, and of OGC GeoTIFF 1.1. */
#include "output/raster_geotiff.h"

#include <stdint.h>
#include <string.h>

#include <cpl_conv.h>
#include <cpl_vsi.h>

#include "base/strings.h"

static const char CITATION_PREFIX[] = "ESRI PE String = ";
static const char PLACEHOLDER_START[] = "triwarp placeholder ";

enum {
    LONGEST_CITATION = 2399,    /* characters: GDAL reads the key into a buffer of 2400 */
    MOST_DIRECTORIES = 1 << 16, /* ends the search in a file whose directories form a loop */
    BIGTIFF_VERSION = 43,
    KEY_DIRECTORY_TAG = 34735,
    KEY_TEXT_TAG = 34737,
    MODEL_TYPE_KEY = 1024,
    RASTER_TYPE_KEY = 1025,
    PROJECTED_CITATION_KEY = 3073,
    USER_DEFINED = 32767,
    PIXEL_IS_AREA = 1,
    KEY_BYTES = 8 /* four shorts; the header of the key directory is as long */
};

typedef struct {
    VSILFILE *file;
    bool big_endian;
    size_t offset_bytes; /* 4, or 8 in a BigTIFF */
    bool failed;
} tiff_file;

/* Where a tag's values are, and how many. */
typedef struct {
    uint64_t offset, count;
} tag_values;

static void read_at(tiff_file *tiff, uint64_t offset, void *bytes, size_t size)
{
    memset(bytes, 0, size);
    tiff->failed |=
        VSIFSeekL(tiff->file, offset, SEEK_SET) != 0 || VSIFReadL(bytes, size, 1, tiff->file) != 1;
}

static void write_at(tiff_file *tiff, uint64_t offset, const void *bytes, size_t size)
{
    tiff->failed = tiff->failed || VSIFSeekL(tiff->file, offset, SEEK_SET) != 0 ||
                   VSIFWriteL(bytes, size, 1, tiff->file) != 1;
}

static uint64_t read_number(tiff_file *tiff, uint64_t offset, size_t size)
{
    uint8_t bytes[sizeof(uint64_t)];
    read_at(tiff, offset, bytes, size);
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[tiff->big_endian ? i : size - 1 - i];
    return number;
}

static void write_short(tiff_file *tiff, uint64_t offset, uint64_t number)
{
    const uint8_t high = (uint8_t)(number >> 8);
    const uint8_t low = (uint8_t)number;
    const uint8_t bytes[] = {tiff->big_endian ? high : low, tiff->big_endian ? low : high};
    write_at(tiff, offset, bytes, sizeof bytes);
}

static bool holds_placeholder(tiff_file *tiff, tag_values text, size_t citation_length)
{
    char start[sizeof PLACEHOLDER_START - 1];
    if (text.count <= citation_length)
        return false;
    read_at(tiff, text.offset, start, sizeof start);
    return memcmp(start, PLACEHOLDER_START, sizeof start) == 0;
}

static uint64_t raster_type(tiff_file *tiff, tag_values keys)
{
    for (uint64_t at = KEY_BYTES; at < 2 * keys.count && !tiff->failed; at += KEY_BYTES)
        if (read_number(tiff, keys.offset + at, 2) == RASTER_TYPE_KEY)
            return read_number(tiff, keys.offset + at + 6, 2);
    return PIXEL_IS_AREA;
}

static void rewrite_keys(tiff_file *tiff, tag_values keys, tag_values text, const char *citation)
{
    /* The header, and then for each key: its number, tag, count, and value or offset. */
    const uint64_t rows[][4] = {{1, 1, 0, 3},
                                {MODEL_TYPE_KEY, 0, 1, USER_DEFINED},
                                {RASTER_TYPE_KEY, 0, 1, raster_type(tiff, keys)},
                                {PROJECTED_CITATION_KEY, KEY_TEXT_TAG, strlen(citation) + 1, 0}};
    tiff->failed |= keys.count < 4 * TW_COUNT(rows);
    for (size_t row = 0; row < TW_COUNT(rows); row++)
        for (size_t column = 0; column < 4; column++)
            write_short(tiff, keys.offset + row * KEY_BYTES + 2 * column, rows[row][column]);
    write_at(tiff, text.offset, citation, strlen(citation));
}

/* Returns the offset of the next directory, which is 0 after the last. */
static uint64_t mend_directory(tiff_file *tiff, uint64_t offset, const char *citation)
{
    const size_t wide = tiff->offset_bytes;
    const size_t count_bytes = wide == 8 ? 8 : 2;
    const uint64_t count = read_number(tiff, offset, count_bytes);
    tag_values keys = {0};
    tag_values text = {0};
    uint64_t entry = offset + count_bytes;
    for (uint64_t i = 0; i < count && !tiff->failed; i++, entry += 4 + 2 * wide) {
        const uint64_t tag = read_number(tiff, entry, 2);
        const tag_values values = {.count = read_number(tiff, entry + 4, wide),
                                   .offset = read_number(tiff, entry + 4 + wide, wide)};
        if (tag == KEY_DIRECTORY_TAG)
            keys = values;
        else if (tag == KEY_TEXT_TAG)
            text = values;
    }
    if (holds_placeholder(tiff, text, strlen(citation)))
        rewrite_keys(tiff, keys, text, citation);
    return read_number(tiff, entry, wide);
}

OGRSpatialReferenceH tw_geotiff_placeholder(const char *wkt)
{
    const size_t length = strlen(CITATION_PREFIX) + strlen(wkt);
    if (length > LONGEST_CITATION)
        return NULL;
    /* GDAL writes the name of a local CRS as the only text among three keys. */
    char name[LONGEST_CITATION + 1] = {0};
    memset(name, '-', length);
    memcpy(name, PLACEHOLDER_START, sizeof PLACEHOLDER_START - 1);
    char *local = tw_format("LOCAL_CS[\"%s\",UNIT[\"metre\",1]]", name);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(local);
    CPLFree(local);
    return crs;
}

bool tw_geotiff_replace_placeholder(const char *path, const char *wkt)
{
    tiff_file tiff = {.file = VSIFOpenExL(path, "r+b", TRUE)};
    if (!tiff.file)
        return false;
    tiff.big_endian = read_number(&tiff, 0, 1) == 'M';
    tiff.offset_bytes = read_number(&tiff, 2, 2) == BIGTIFF_VERSION ? 8 : 4;
    char *citation = tw_format("%s%s", CITATION_PREFIX, wkt);
    /* The header is twice as long as an offset, and ends with that of the first directory. */
    uint64_t directory = read_number(&tiff, tiff.offset_bytes, tiff.offset_bytes);
    for (int i = 0; directory && !tiff.failed && i < MOST_DIRECTORIES; i++)
        directory = mend_directory(&tiff, directory, citation);
    CPLFree(citation);
    return VSIFCloseL(tiff.file) == 0 && !tiff.failed;
}
