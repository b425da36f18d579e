#include "projection/kernels/mobius.h"

#include <math.h>

/* A relative difference between coefficients that is only rounding. */
static const double TINY = 1e-12;

/* Of ad - bc, a pure number. Below this, products of the terms would underflow. */
static const double LEAST_DETERMINANT = 1e-200;

/* Reads one signed term, real or imaginary. */
static const char *scan_term(const char *text, double *value, bool *imaginary)
{
    const char *end = tw_scan_number(text, value);
    const bool has_digits = end != NULL;
    if (!has_digits) {
        *value = *text == '-' ? -1 : 1;
        end = text + (*text == '-' || *text == '+');
    }
    *imaginary = *end == 'i' || *end == 'j';
    if (*imaginary)
        return end + 1;
    return has_digits ? end : NULL;
}

static const char *scan_complex(const char *text, double complex *value)
{
    double first = 0;
    bool first_imaginary = false;
    text = scan_term(text, &first, &first_imaginary);
    double second = 0;
    if (text && (*text == '+' || *text == '-')) {
        bool second_imaginary = false;
        text = scan_term(text, &second, &second_imaginary);
        if (first_imaginary == second_imaginary)
            return NULL;
    }
    *value = first_imaginary ? second + first * I : first + second * I;
    return cabs(*value) < 1e100 ? text : NULL;
}

bool tw_mobius_parse(tw_mobius *mobius, const char *text, tw_error *error)
{
    double complex *const terms[] = {&mobius->a, &mobius->b, &mobius->c, &mobius->d};
    const char *at = text;
    for (size_t i = 0; i < TW_COUNT(terms); i++) {
        at = scan_complex(at, terms[i]);
        if (!at || *at++ != (i + 1 < TW_COUNT(terms) ? ',' : '\0'))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "+mobius=%s is not four complex numbers; write them like 1,0,0.2-0.1i,1",
                           text);
    }
    const double complex ad = mobius->a * mobius->d;
    const double complex bc = mobius->b * mobius->c;
    if (cabs(ad - bc) <= TINY * (cabs(ad) + cabs(bc)) + LEAST_DETERMINANT)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+mobius=%s is singular: ad - bc is 0, so it sends the whole map to one "
                       "point",
                       text);
    return true;
}

void tw_complex_write(double complex value, tw_text *text)
{
    const bool has_real = creal(value) != 0 || cimag(value) == 0;
    if (has_real)
        tw_text_add(text, "%s", tw_number_text(creal(value)).chars);
    if (cimag(value) != 0)
        tw_text_add(text, "%s%si", has_real && cimag(value) > 0 ? "+" : "",
                    tw_number_text(cimag(value)).chars);
}

void tw_mobius_write(const tw_mobius *mobius, tw_text *text)
{
    const double complex terms[] = {mobius->a, mobius->b, mobius->c, mobius->d};
    for (size_t i = 0; i < TW_COUNT(terms); i++) {
        tw_text_add(text, "%s", i ? "," : "");
        tw_complex_write(terms[i], text);
    }
}

tw_mobius tw_mobius_inverted(const tw_mobius *mobius)
{
    return (tw_mobius){mobius->d, -mobius->b, -mobius->c, mobius->a};
}

tw_mobius tw_mobius_normalised(const tw_mobius *mobius)
{
    const double complex root = csqrt(mobius->a * mobius->d - mobius->b * mobius->c);
    return (tw_mobius){mobius->a / root, mobius->b / root, mobius->c / root, mobius->d / root};
}

size_t tw_mobius_fixed_points(const tw_mobius *mobius, double complex points[2])
{
    const tw_mobius m = tw_mobius_normalised(mobius);
    const double complex discriminant = (m.a + m.d) * (m.a + m.d) - 4;
    const bool repeated = cabs(discriminant) < TINY;
    if (m.c == 0) {
        points[0] = repeated ? 0 : m.b / (m.d - m.a);
        return repeated ? 0 : 1;
    }
    const double complex root = repeated ? 0 : csqrt(discriminant);
    points[0] = (m.a - m.d + root) / (2 * m.c);
    points[1] = (m.a - m.d - root) / (2 * m.c);
    return repeated ? 1 : 2;
}

const char *tw_mobius_kind(const tw_mobius *mobius)
{
    const tw_mobius m = tw_mobius_normalised(mobius);
    const double complex trace_squared = (m.a + m.d) * (m.a + m.d);
    const bool affine = m.c == 0;
    if (cabs(trace_squared - 4) < TINY) {
        if (affine)
            return m.b == 0 ? "identity" : "translation";
        return "parabolic";
    }
    if (fabs(cimag(trace_squared)) > TINY || creal(trace_squared) < -TINY)
        return affine ? "spiral" : "loxodromic";
    if (creal(trace_squared) < 4)
        return affine ? "rotation" : "elliptic";
    return affine ? "expansion" : "hyperbolic";
}

void tw_mobius_apply(const tw_mobius *mobius, double radius, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const double complex z = (x[i] + y[i] * I) / radius;
        const double complex w = radius * (mobius->a * z + mobius->b) / (mobius->c * z + mobius->d);
        const bool ok = isfinite(creal(w) + cimag(w));
        x[i] = ok ? creal(w) : NAN;
        y[i] = ok ? cimag(w) : NAN;
    }
}
