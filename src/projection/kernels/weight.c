#include "projection/kernels/weight.h"

#include <string.h>

#include <cpl_port.h>

#include "base/sphere.h"

static const char *const prefixes[] = {[TW_WEIGHT_CONSTANT] = "",
                                       [TW_WEIGHT_LINEAR] = "linear:",
                                       [TW_WEIGHT_CUBIC] = "cubic:",
                                       [TW_WEIGHT_ZONE] = "zone:"};

bool tw_weight_parse(tw_weight *weight, const char *name, const char *text, tw_error *error)
{
    *weight = (tw_weight){0};
    for (size_t form = TW_WEIGHT_LINEAR; form < TW_COUNT(prefixes); form++)
        if (STARTS_WITH_CI(text, prefixes[form]))
            weight->form = (tw_weight_form)form;
    double *terms = weight->terms;
    const char *end = tw_scan_number(text + strlen(prefixes[weight->form]), &terms[0]);
    if (end && weight->form != TW_WEIGHT_CONSTANT)
        end = *end == ',' ? tw_scan_number(end + 1, &terms[1]) : NULL;
    if (!end || *end)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+%s=%s is not a weight; write a number from 0 to 1 with a decimal point, "
                       "linear:A,B, cubic:D,E or zone:U,W",
                       name, text);
    if (weight->form == TW_WEIGHT_CONSTANT && (terms[0] < 0 || terms[0] > 1))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s is out of range; it must be from 0 to 1",
                       name, text);
    if (weight->form == TW_WEIGHT_ZONE && (terms[0] < 0 || terms[0] > terms[1] || terms[1] > 180))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s needs degrees with 0 <= U <= W <= 180",
                       name, text);
    return true;
}

void tw_weight_write(const tw_weight *weight, const char *name, tw_text *text)
{
    tw_text_add(text, " +%s=%s%s", name, prefixes[weight->form],
                tw_number_text(weight->terms[0]).chars);
    if (weight->form != TW_WEIGHT_CONSTANT)
        tw_text_add(text, ",%s", tw_number_text(weight->terms[1]).chars);
}

static double smooth_step(double t)
{
    return t < 1 ? t * t * (3 - 2 * t) : 1;
}

double tw_weight_at(const tw_weight *weight, double degrees, double span)
{
    const double *terms = weight->terms;
    switch (weight->form) {
    case TW_WEIGHT_LINEAR:
        return tw_clamp(terms[0] * degrees / span + terms[1], 0, 1);
    case TW_WEIGHT_CUBIC:
        return tw_clamp(terms[0] * smooth_step(degrees / span) + terms[1], 0, 1);
    case TW_WEIGHT_ZONE:
        /* A zone of no size has no places, not even those of its line. */
        return degrees <= terms[0] && terms[1] > 0
                   ? 1
                   : 1 - smooth_step((degrees - terms[0]) / (terms[1] - terms[0]));
    case TW_WEIGHT_CONSTANT:
        break;
    }
    return terms[0];
}

size_t tw_weight_breaks(const tw_weight *weight, double span, tw_weight_break breaks[2])
{
    const double *terms = weight->terms;
    if (weight->form == TW_WEIGHT_CONSTANT)
        return 0;
    if (weight->form == TW_WEIGHT_ZONE) {
        breaks[0] = (tw_weight_break){terms[0], terms[1]};
        return 1;
    }
    size_t count = 0;
    for (int limit = 0; limit <= 1; limit++) {
        double t = (limit - terms[1]) / terms[0];
        /* The inverse of smooth_step, which is NaN if that never reaches the limit. */
        if (weight->form == TW_WEIGHT_CUBIC)
            t = 0.5 - sin(asin(1 - 2 * t) / 3);
        if (t > 0 && t * span < 180)
            breaks[count++] = (tw_weight_break){t * span, t * span};
    }
    return count;
}
