#include "text/lines.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/reading.h"

enum {
    BLOCK = 1 << 16
};

struct tw_lines {
    char *path;
    VSILFILE *file; /* NULL for standard input */
    bool started, ended, wide, after_return;
    iconv_t converter; /* if `wide` */
    char raw[BLOCK];
    size_t raw_size;
    char *text; /* UTF-8, unread from `start` to `end` */
    size_t start, end, capacity;
    char *recoded;
    const char *code_page;
    size_t number, first_recoded;
};

tw_lines *tw_lines_open(const char *path, tw_error *error)
{
    const bool standard = strcmp(path, "-") == 0 || strcmp(path, "/vsistdin/") == 0;
    VSIStatBufL status;
    const bool is_folder = !standard && VSIStatL(path, &status) == 0 && VSI_ISDIR(status.st_mode);
    VSILFILE *file = standard || is_folder ? NULL : VSIFOpenL(path, "rb");
    if (!standard && !file) {
        tw_error_set(error, TW_ERROR_INPUT, "cannot read %s: %s", path,
                     strerror(is_folder ? EISDIR : errno));
        return NULL;
    }
    tw_lines *lines = CPLCalloc(1, sizeof *lines);
    lines->path = CPLStrdup(standard ? "standard input" : path);
    lines->file = file;
    lines->code_page = "CP1252";
    lines->text = CPLCalloc(1, 1);
    return lines;
}

void tw_lines_close(tw_lines *lines)
{
    if (!lines)
        return;
    if (lines->file)
        VSIFCloseL(lines->file);
    if (lines->wide)
        iconv_close(lines->converter);
    CPLFree(lines->path);
    CPLFree(lines->text);
    CPLFree(lines->recoded);
    CPLFree(lines);
}

size_t tw_lines_number(const tw_lines *lines)
{
    return lines->number;
}

void tw_lines_set_code_page(tw_lines *lines, const char *name)
{
    lines->code_page = name;
}

size_t tw_lines_first_recoded(const tw_lines *lines)
{
    return lines->first_recoded;
}

bool tw_is_comment(const char *text)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    bool is_error = false;
    for (size_t i = 0; *text == '#' && i < TW_COUNT(errors); i++)
        is_error |= STARTS_WITH(text, errors[i]);
    return *text == '#' && !is_error;
}

bool tw_lines_drained(const tw_lines *lines)
{
    return lines->start + lines->after_return >= lines->end;
}

static bool read_raw(tw_lines *lines, tw_error *error)
{
    char *to = lines->raw + lines->raw_size;
    const size_t room = BLOCK - lines->raw_size;
    const GUInt32 errors_before = CPLGetErrorCounter();
    /* read() returns what there is, so a program at the other end of a pipe gets its answers. */
    const ssize_t size =
        lines->file ? (ssize_t)VSIFReadL(to, 1, room, lines->file) : read(STDIN_FILENO, to, room);
    /* An archive that is cut short gives an error, and then the end of the file. */
    if (CPLGetErrorCounter() != errors_before && CPLGetLastErrorType() >= CE_Failure)
        return tw_fail_gdal(error, TW_ERROR_INPUT, "cannot read all of %s, which may be cut short",
                            lines->path);
    int cause = size < 0 ? errno : 0;
    if (lines->file && (size_t)size < room && !tw_is_virtual(lines->path))
        cause = tw_short_read_cause(lines->file);
    else if (lines->file && size == 0 && !VSIFEofL(lines->file))
        cause = EIO;
    if (cause != 0)
        return tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", lines->path, strerror(cause));
    lines->raw_size += (size_t)size;
    lines->ended = size == 0;
    return true;
}

/* Without a mark, the zero bytes of the first character give wide text away. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 &&
        (memcmp(bytes, "\xFF\xFE\0\0", 4) == 0 || memcmp(bytes, "\0\0\xFE\xFF", 4) == 0))
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

static bool decode(tw_lines *lines, tw_error *error)
{
    char *to = lines->text + lines->end;
    char *from = lines->raw;
    size_t room = lines->capacity - lines->end;
    if (!lines->wide) {
        to = (char *)memcpy(to, from, lines->raw_size) + lines->raw_size;
        lines->raw_size = 0;
    } else if (iconv(lines->converter, &from, &lines->raw_size, &to, &room) == (size_t)-1 &&
               (errno != EINVAL || lines->ended)) {
        return tw_fail(error, TW_ERROR_INPUT,
                       "%s has broken UTF-16 after line %zu; save it as UTF-8", lines->path,
                       lines->number);
    }
    memmove(lines->raw, from, lines->raw_size);
    lines->end = (size_t)(to - lines->text);
    *to = '\0';
    return true;
}

static bool refill(tw_lines *lines, tw_error *error)
{
    do {
        if (!read_raw(lines, error))
            return false;
    } while (!lines->started && !lines->ended && lines->raw_size < 4);
    const char *encoding = lines->started ? NULL : wide_encoding(lines->raw, lines->raw_size);
    lines->started = true;
    if (encoding) {
        lines->converter = iconv_open("UTF-8", encoding);
        lines->wide = (intptr_t)lines->converter != -1;
    }
    lines->end -= lines->start;
    memmove(lines->text, lines->text + lines->start, lines->end);
    lines->start = 0;
    if (lines->end > TW_LONGEST_LINE)
        return tw_fail(error, TW_ERROR_LIMIT, "line %zu of %s is longer than the limit of %d MB",
                       lines->number + 1, lines->path, TW_LONGEST_LINE >> 20);
    if (lines->capacity < lines->end + 2 * (size_t)BLOCK) {
        lines->capacity = 2 * (lines->end + 2 * (size_t)BLOCK);
        lines->text = CPLRealloc(lines->text, lines->capacity + 1);
    }
    return decode(lines, error);
}

static char *as_utf8(tw_lines *lines, char *line, size_t length)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < length; i++)
        bits |= (unsigned char)line[i];
    if (bits < 0x80)
        return line;
    /* Files joined end to end have a mark on later lines too. */
    while (STARTS_WITH(line, "\xEF\xBB\xBF"))
        line += 3;
    if (CPLIsUTF8(line, -1))
        return line;
    CPLFree(lines->recoded);
    lines->first_recoded = lines->first_recoded ? lines->first_recoded : lines->number;
    lines->recoded = CPLRecode(line, lines->code_page, CPL_ENC_UTF8);
    return lines->recoded;
}

bool tw_lines_next(tw_lines *lines, char **line, tw_error *error)
{
    size_t length = 0;
    for (;;) {
        if (lines->after_return && lines->start < lines->end) {
            lines->start += lines->text[lines->start] == '\n';
            lines->after_return = false;
        }
        length += strcspn(lines->text + lines->start + length, "\r\n");
        if (lines->start + length < lines->end || lines->ended)
            break;
        if (!refill(lines, error))
            return false;
    }
    char *text = lines->text + lines->start;
    const bool terminated = lines->start + length < lines->end;
    *line = NULL;
    if (length == 0 && !terminated)
        return true;
    lines->number++;
    if (terminated && text[length] == '\0')
        return tw_fail(error, TW_ERROR_INPUT, "%s is not text: line %zu has a zero byte",
                       lines->path, lines->number);
    lines->after_return = text[length] == '\r';
    lines->start += length + terminated;
    text[length] = '\0';
    *line = as_utf8(lines, text, length);
    return true;
}
