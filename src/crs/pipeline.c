#include "crs/pipeline.h"

#include <string.h>

#include "projection/kernels/operation.h"

/* GDAL looks for an EXTENSION with a parser that gives up on texts of this many characters. If it
 * finds one, it hands PROJ the bare string, which for a pipeline is no CRS. If it gives up, it
 * hands over the whole WKT, which works. */
enum {
    GDAL_TOKEN_LIMIT = 512
};

/* Radians: 1 mm on the Earth. The iteration ends at a step this small, and leaves about as much. */
static const double LAST_STEP = 1.5e-10;

/* As shares of the range. Both the error and PROJ's iteration are worst at the edge. */
static const double CHECKED_RINGS[] = {0.9999, 0.9, 0.5};

enum {
    SPOKES = 120
};

void tw_pipeline_add_range_check(tw_text *text, double radius, double new_radius)
{
    tw_text_add(text, " +step +inv +proj=ortho +R=%s +step +proj=ortho +R=%s",
                tw_number_text(radius).chars, tw_number_text(new_radius).chars);
}

void tw_pipeline_add_iterated_horner(tw_text *text, int degree, double radians)
{
    /* horner's own +range is a square, which both directions share. It is left wide open. */
    tw_text_add(text, " +step +proj=horner +deg=%d +range=1e30 +fwd_origin=0,0 +inv_tolerance=%.0e",
                degree, LAST_STEP / radians);
}

void tw_pipeline_pad(tw_text *text)
{
    if (text->length <= GDAL_TOKEN_LIMIT)
        tw_text_add(text, " +padding=%0*d", (int)(GDAL_TOKEN_LIMIT - text->length), 0);
}

static double error_on_ring(const tw_operation *operation, const tw_projection *projection,
                            const tw_datum_shift *from_wgs84, double radius)
{
    const tw_domain *domain = tw_projection_domain(projection);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    tw_vector places[SPOKES];
    double x[SPOKES], y[SPOKES], proj_x[SPOKES], proj_y[SPOKES];
    for (size_t i = 0; i < SPOKES; i++) {
        places[i] = tw_frame_walk(&centre, 2 * TW_PI * ((double)i + 0.5) / SPOKES, radius);
        tw_vector_place(places[i], &x[i], &y[i]);
        proj_x[i] = x[i] * TW_DEGREE;
        proj_y[i] = y[i] * TW_DEGREE;
    }
    tw_operation_run(operation, PJ_FWD, SPOKES, proj_x, proj_y);
    tw_datum_shift_apply(from_wgs84, false, SPOKES, x, y);
    tw_forward_unchecked(projection, SPOKES, x, y);
    double lon[SPOKES], lat[SPOKES];
    memcpy(lon, x, sizeof x);
    memcpy(lat, y, sizeof y);
    tw_operation_run(operation, PJ_INV, SPOKES, lon, lat);

    double worst = 0;
    for (size_t i = 0; i < SPOKES; i++) {
        const double forward =
            hypot(proj_x[i] - x[i], proj_y[i] - y[i]) / tw_projection_radius(projection);
        const double inverse =
            tw_arc(places[i], tw_vector_at(lon[i] / TW_DEGREE, lat[i] / TW_DEGREE));
        if (isnan(forward + inverse))
            return INFINITY;
        worst = fmax(worst, fmax(forward, inverse));
    }
    return worst * tw_projection_radius_metres(projection);
}

double tw_pipeline_measure_error(const tw_crs_pipeline *pipeline, const tw_projection *projection,
                                 const tw_datum_shift *from_wgs84)
{
    tw_operation *operation = tw_operation_create(pipeline->text, NULL);
    double worst = operation ? 0 : INFINITY;
    for (size_t ring = 0; isfinite(worst) && ring < TW_COUNT(CHECKED_RINGS); ring++)
        worst = fmax(worst, error_on_ring(operation, projection, from_wgs84,
                                          CHECKED_RINGS[ring] * pipeline->range * TW_DEGREE));
    tw_operation_destroy(operation);
    return worst;
}
