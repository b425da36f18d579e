#include "text/angle.h"

#include <string.h>

#include "base/sphere.h"
#include "base/strings.h"

enum {
    DEGREES,
    MINUTES,
    SECONDS,
    UNIT_COUNT
};

static const struct {
    const char *text;
    int unit;
} marks[] = {
    {"d", DEGREES}, {"D", DEGREES},  {"°", DEGREES},  {"º", DEGREES},
    {"˚", DEGREES}, {"''", SECONDS}, {"\"", SECONDS}, {"″", SECONDS},
    {"”", SECONDS}, {"'", MINUTES},  {"′", MINUTES},  {"’", MINUTES},
};

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " ");
}

static const char *scan_hemisphere(const char *text, double *sign, tw_axis *axis)
{
    if (!*text || !strchr("NSEWnsew", *text))
        return text;
    *axis = strchr("NSns", *text) ? TW_AXIS_LATITUDE : TW_AXIS_LONGITUDE;
    *sign = strchr("SWsw", *text) ? -1 : 1;
    return skip_spaces(text + 1);
}

/* A number with no mark takes the unit that `unit` already holds. */
static const char *scan_mark(const char *text, int *unit)
{
    for (size_t i = 0; i < TW_COUNT(marks); i++)
        if (strncmp(text, marks[i].text, strlen(marks[i].text)) == 0) {
            *unit = marks[i].unit;
            return text + strlen(marks[i].text);
        }
    return text + (*text == ':');
}

static const char *scan_magnitude(const char *text, double *degrees)
{
    static const double per_degree[UNIT_COUNT] = {1, 60, 3600};
    *degrees = 0;
    int next = DEGREES;
    while (next < UNIT_COUNT && ((*text >= '0' && *text <= '9') || *text == '.')) {
        double value = 0;
        text = tw_scan_number(text, &value);
        if (!text)
            return NULL;
        if (next == DEGREES && (*text == 'r' || *text == 'R')) {
            *degrees = value / TW_DEGREE;
            return text + 1;
        }
        int unit = next;
        text = skip_spaces(scan_mark(skip_spaces(text), &unit));
        if (unit < next || (next > DEGREES && value >= 60))
            return NULL;
        *degrees += value / per_degree[unit];
        next = value == floor(value) ? unit + 1 : UNIT_COUNT;
    }
    return next == DEGREES ? NULL : text;
}

bool tw_parse_angle(const char *text, double *degrees, tw_axis *axis)
{
    static const char minus[] = "−";
    double sign = 1;
    *axis = TW_AXIS_UNKNOWN;
    text = scan_hemisphere(skip_spaces(text), &sign, axis);
    const bool typeset_minus = strncmp(text, minus, strlen(minus)) == 0;
    const bool negative = typeset_minus || *text == '-';
    text += typeset_minus ? strlen(minus) : (size_t)(*text == '-' || *text == '+');
    text = scan_magnitude(text, degrees);
    if (text && *axis == TW_AXIS_UNKNOWN)
        text = scan_hemisphere(text, &sign, axis);
    /* "-19W" could mean either side. */
    if (!text || *text || (negative && *axis != TW_AXIS_UNKNOWN))
        return false;
    *degrees *= negative ? -1 : sign;
    return isfinite(*degrees);
}
