#include "crs/exact.h"

#include "crs/polynomial.h"
#include "projection/kernels/fitted.h"

/* Radians: 5 mm on the Earth, which leaves half of the promised centimetre for other points. */
static const double MOST_ERROR = 0.005 / 6371000;

/* Radians: 3 cm. A datum shift drops the change in height, so its two ways differ a little. */
static const double MOST_SHIFTED_ERROR = 0.03 / 6371000;

/* Degrees round the centre: how far the shift is checked for a map that has no range. */
static const double SHIFT_RANGE = 5;

static bool has_helmert(OGRSpatialReferenceH datum)
{
    double helmert[7];
    return OSRGetTOWGS84(datum, helmert, TW_COUNT(helmert)) == OGRERR_NONE;
}

/* PROJ applies a step's +towgs84 to its input, so this step goes from WGS 84 to the datum. */
static void add_datum_shift(tw_text *text, OGRSpatialReferenceH datum)
{
    double helmert[7];
    if (OSRGetTOWGS84(datum, helmert, TW_COUNT(helmert)) != OGRERR_NONE)
        return;
    tw_text_add(text, " +step +proj=longlat +a=%.15g +rf=%.15g +towgs84",
                OSRGetSemiMajor(datum, NULL), OSRGetInvFlattening(datum, NULL));
    for (size_t i = 0; i < TW_COUNT(helmert); i++)
        tw_text_add(text, "%c%.15g", i == 0 ? '=' : ',', helmert[i]);
}

static void add_real_terms(tw_text *text, const tw_fitted *map)
{
    tw_polynomial polynomial = {.degree = map->degree};
    for (int j = 0; j <= map->degree; j++)
        for (int i = j == 0 ? 1 : 0; i <= map->degree - j; i++) {
            polynomial.terms[0][j][i] = map->u[tw_fitted_term(i, j)];
            polynomial.terms[1][j][i] = map->v[tw_fitted_term(i, j)];
        }
    tw_polynomial_write(&polynomial, "fwd", text);
}

/* horner's complex numbers are y + ix, which is i times the conjugate of ours. So its coefficient
 * of the nth power is the conjugate of ours, divided by i to the power n - 1. */
static void add_complex_terms(tw_text *text, const tw_fitted *map)
{
    tw_text_add(text, " +fwd_c=0,0");
    for (int n = 0; n < map->degree; n++) {
        tw_point term = {map->u[n], -map->v[n]};
        for (int turn = 0; turn < n; turn++)
            term = (tw_point){term.y, -term.x};
        tw_text_add(text, ",%.15g,%.15g", term.x + 0.0, term.y + 0.0);
    }
}

static void add_placement(tw_text *text, const tw_fitted *map)
{
    const tw_point factor = {map->factor.x * map->unit, map->factor.y * map->unit};
    tw_text_add(text, " +step +proj=affine +s11=%.15g +s22=%.15g", factor.x, factor.x);
    if (factor.y != 0)
        tw_text_add(text, " +s12=%.15g +s21=%.15g", -factor.y, factor.y);
    if (map->offset.x != 0 || map->offset.y != 0)
        tw_text_add(text, " +xoff=%.15g +yoff=%.15g", map->offset.x, map->offset.y);
}

static void add_fitted_steps(tw_text *text, const tw_fitted *map)
{
    tw_text_add(text, " +step +proj=%s +lon_0=%.15g +lat_0=%.15g",
                map->conformal ? "stere" : "aeqd", map->lon_0, map->lat_0);
    if (map->e2 > 0)
        tw_text_add(text, " +a=1 +es=%.15g", map->e2);
    else
        tw_text_add(text, " +R=1");
    tw_pipeline_add_range_check(text, map->disc_radius * map->unit, map->disc_radius);
    tw_pipeline_add_iterated_horner(text, map->degree, map->unit);
    if (map->conformal)
        add_complex_terms(text, map);
    else
        add_real_terms(text, map);
    add_placement(text, map);
}

static char *write_pipeline(const tw_projection *projection, bool with_shift)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=pipeline");
    if (with_shift)
        add_datum_shift(&text, tw_projection_crs(projection));
    if (tw_projection_steps(projection))
        tw_text_add(&text, "%s", tw_projection_steps(projection));
    else
        add_fitted_steps(&text, tw_projection_fitted(projection));
    tw_pipeline_pad(&text);
    return text.chars;
}

tw_crs_pipeline tw_exact_pipeline(const tw_projection *projection, const tw_datum_shift *from_wgs84)
{
    const tw_fitted *map = tw_projection_fitted(projection);
    if ((!map && !tw_projection_steps(projection)) || tw_projection_mobius(projection))
        return (tw_crs_pipeline){0};
    tw_crs_pipeline pipeline = {.text = write_pipeline(projection, from_wgs84 != NULL),
                                .range = map ? map->range : SHIFT_RANGE,
                                .exact = true};
    /* Steps that are PROJ's own formulas need no check, unless the datum has no fixed shift. */
    if (!map && (!from_wgs84 || has_helmert(tw_projection_crs(projection))))
        return pipeline;
    pipeline.error = tw_pipeline_measure_error(&pipeline, projection, from_wgs84);
    const double allowed = from_wgs84 ? MOST_SHIFTED_ERROR : MOST_ERROR;
    if (pipeline.error <= allowed * tw_projection_radius_metres(projection))
        return pipeline;
    CPLFree(pipeline.text);
    return (tw_crs_pipeline){0};
}
