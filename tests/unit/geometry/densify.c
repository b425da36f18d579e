/* Halving edges. */
#include "support.h"

#include "geometry/densify.h"

static void add_noise(const void *context, size_t count, double *x, double *y)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        y[i] = fabs(x[i] - 0.5) < 1e-5 ? sin(1e15 * x[i]) : 0;
}

static bool is_off_line(const void *context, const tw_knot *a, const tw_knot *b,
                        const tw_knot *probe)
{
    (void)context;
    return fabs(probe->image.y - (a->image.y + b->image.y) / 2) > 1e-3;
}

static void densifying_ends_soon_in_noise(void **state)
{
    (void)state;
    const tw_densifier densifier = {.map = add_noise,
                                    .exceeds_tolerance = is_off_line,
                                    .longest = 20,
                                    .brief = 0.25,
                                    .brief_image = 0.25};
    tw_paths out = {0};
    tw_paths_begin(&out, false);
    assert_true(tw_densify(&densifier, (tw_vertex[]){{0, 0, NAN}, {1, 0, NAN}}, 2, &out));
    /* Halving to the full depth would give 2e-5 · 2³² = 86,000. */
    assert_in_range(out.vertex_count, 30, 1000);
    tw_paths_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(densifying_ends_soon_in_noise),
    };
    return RUN_TESTS(tests);
}
