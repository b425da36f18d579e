#include <cpl_string.h>

#include "cli/json.h"
#include "cli/options.h"
#include "geometry/chart.h"
#include "view/georeference.h"

static const char *const crs_kinds[] = {[TW_CRS_NATIVE] = "native",
                                        [TW_CRS_EQUIVALENT] = "equivalent",
                                        [TW_CRS_APPROXIMATE] = "stand-in",
                                        [TW_CRS_CARTESIAN] = "cartesian"};

typedef struct {
    const tw_projection *projection;
    const tw_output_crs *output;
    double centre[2], bounds[4], domain_fraction;
    double sides[3], area; /* metres */
    tw_mobius normalised;
    double complex fixed_points[2];
    size_t fixed_count;
} description;

static bool describe(description *self, tw_target *target, tw_error *error)
{
    const tw_projection *projection = target->projection;
    *self = (description){.projection = projection,
                          .centre = {tw_projection_domain(projection)->centre_lon,
                                     tw_projection_domain(projection)->centre_lat}};
    tw_projector projector;
    tw_paths outline = {0};
    const bool ok =
        tw_target_projector(target, tw_default_tolerance(projection), &projector, error) &&
        tw_project_outline(&projector, &outline, error) &&
        (self->output = tw_target_crs(target, NULL, error)) != NULL;
    const tw_box box = tw_paths_bounds(&outline);
    self->bounds[0] = box.min_x;
    self->bounds[1] = box.min_y;
    self->bounds[2] = box.max_x;
    self->bounds[3] = box.max_y;
    self->domain_fraction = fmin(tw_chart_area(&projector.domain.area) / (4 * TW_PI), 1);
    tw_paths_free(&outline);
    tw_projector_close(&projector);
    for (size_t k = 0; tw_projection_triangle(projection) && k < 3; k++)
        self->sides[k] =
            tw_projection_triangle(projection)->side[k] * tw_projection_radius_metres(projection);
    if (tw_projection_triangle(projection))
        self->area = tw_triangle_area(tw_projection_triangle(projection)) *
                     pow(tw_projection_radius_metres(projection), 2);
    if (tw_projection_mobius(projection)) {
        self->normalised = tw_mobius_normalised(tw_projection_mobius(projection));
        self->fixed_count =
            tw_mobius_fixed_points(tw_projection_mobius(projection), self->fixed_points);
    }
    return ok;
}

static json_t *complex_list(size_t count, const double complex *values)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list,
                              cli_json_numbers(2, (double[]){creal(values[i]), cimag(values[i])}));
    return list;
}

static void print_json(const description *self)
{
    const tw_projection *projection = self->projection;
    const tw_output_crs *output = self->output;
    json_t *json = json_pack(
        "{so so so so so ss}", "projection", cli_json_text(tw_projection_definition(projection)),
        "wkt", cli_json_text(output->wkt), "centre", cli_json_numbers(2, self->centre), "bounds",
        cli_json_numbers(4, self->bounds), "domain_fraction",
        cli_json_number(self->domain_fraction), "wkt_kind", crs_kinds[output->kind]);
    if (output->kind == TW_CRS_APPROXIMATE)
        json_object_set_new(json, "stand_in",
                            json_pack("{sf sf}", "range", output->range, "error", output->error));
    if (tw_projection_triangle(projection)) {
        json_t *points = json_array();
        for (size_t k = 0; k < 3; k++)
            json_array_append_new(points,
                                  json_pack("[ff]", tw_projection_triangle(projection)->lon[k],
                                            tw_projection_triangle(projection)->lat[k]));
        json_object_set_new(json, "control_points", points);
        json_object_set_new(json, "sides", cli_json_numbers(3, self->sides));
        json_object_set_new(json, "area", cli_json_number(self->area));
    }
    const tw_mobius *m = &self->normalised;
    if (tw_projection_mobius(projection))
        json_object_set_new(json, "mobius",
                            json_pack("{so so ss}", "normalised",
                                      complex_list(4, (double complex[]){m->a, m->b, m->c, m->d}),
                                      "fixed_points",
                                      complex_list(self->fixed_count, self->fixed_points), "kind",
                                      tw_mobius_kind(tw_projection_mobius(projection))));
    cli_json_print(json, true);
}

static void print_mobius(const description *self)
{
    tw_text form = {0}, points = {0};
    tw_mobius_write(&self->normalised, &form);
    for (size_t i = 0; i < self->fixed_count; i++) {
        tw_text_add(&points, "%s", i ? " and " : "");
        tw_complex_write(self->fixed_points[i], &points);
    }
    if (self->normalised.c == 0)
        tw_text_add(&points, "%sinfinity", self->fixed_count ? " and " : "");
    printf("Möbius step:    %s\n  normalised:   %s\n  fixed points: %s\n",
           tw_mobius_kind(tw_projection_mobius(self->projection)), form.chars, points.chars);
    CPLFree(form.chars);
    CPLFree(points.chars);
}

static void print_text(const description *self)
{
    const tw_output_crs *output = self->output;
    const tw_triangle *triangle = tw_projection_triangle(self->projection);
    printf("Projection:     %s\n", tw_projection_definition(self->projection));
    printf("Centre:         %.6g %.6g (longitude, latitude)\n", self->centre[0], self->centre[1]);
    printf("Bounds:         %.9g %.9g %.9g %.9g\n", self->bounds[0], self->bounds[1],
           self->bounds[2], self->bounds[3]);
    printf("Domain:         %.1f%% of the globe\n", 100 * self->domain_fraction);
    if (triangle) {
        printf("Control points: %.6g %.6g, %.6g %.6g, %.6g %.6g\n", triangle->lon[0],
               triangle->lat[0], triangle->lon[1], triangle->lat[1], triangle->lon[2],
               triangle->lat[2]);
        printf("Sides:          %.5g, %.5g and %.5g km\n", self->sides[0] / 1e3,
               self->sides[1] / 1e3, self->sides[2] / 1e3);
        printf("Area:           %.8g km²\n", self->area / 1e6);
    }
    if (tw_projection_mobius(self->projection))
        print_mobius(self);
    if (output->kind == TW_CRS_APPROXIMATE)
        printf("Other programs: use a polynomial stand-in, with a range of %.4g° round the centre "
               "and an error of %.2g m\n",
               output->range, output->error);
    else
        printf("Other programs: %s\n",
               output->kind == TW_CRS_CARTESIAN
                   ? "cannot place it: no stand-in is good enough, so the CRS is Cartesian"
                   : "place it exactly");
    printf("\nWKT, for a custom CRS in QGIS:\n%s\n", output->wkt);
}

static bool open_file_target(const cli_request *request, tw_target *target, tw_error *error)
{
    const tw_source_options options = {.open_options = request->job.open_options,
                                       .feedback = &request->job.feedback};
    tw_source source;
    tw_projection *found = tw_source_open(&source, request->operands[0], &options, error)
                               ? tw_source_projection(&source, error)
                               : NULL;
    const bool ok =
        found && cli_target_open(request, tw_projection_definition(found), target, error);
    tw_projection_destroy(found);
    tw_source_close(&source);
    return ok;
}

static bool run(cli_request *request, tw_error *error)
{
    const char *file = request->operands[0];
    if (file && request->job.targets)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "info describes either a file or -t_srs; give one");
    tw_target target = {0};
    description self;
    const bool ok = (file ? open_file_target(request, &target, error)
                          : cli_request_target(request, &target, error)) &&
                    describe(&self, &target, error);
    if (ok && request->json)
        print_json(&self);
    else if (ok)
        print_text(&self);
    tw_target_close(&target);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, TW_RADIUS_OPTION, TW_OPEN_OPTION,
        CLI_JSON_OPTION),
    {0}};
/* clang-format on */

const cli_command cli_info = {
    .name = "info",
    .usage = "info [-json] (-t_srs PROJECTION | FILE)",
    .summary = "describe a projection, or the one a file is in",
    .details = "Gives the canonical string, the centre, the bounds of the map, the share of the "
               "globe that it shows, "
               "and the CRS by which other programs place it.",
    .examples = "triwarp info -t_srs chamb:europe\ntriwarp info -json relief.tif",
    .groups = groups,
    .most = 1,
    .run = run,
};
