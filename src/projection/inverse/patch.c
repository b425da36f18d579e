#include "projection/inverse/patch.h"

#include "base/plane.h"

static tw_point place_in(const tw_patch *patch, int row, int column)
{
    return tw_patch_place(patch, (tw_point){column - 1, row - 1});
}

/* The image of point number `along` on line number `line` of the three that run one way. */
static tw_point image_on(const tw_patch *patch, bool eastwards, int line, int along)
{
    return eastwards ? patch->image[line][along] : patch->image[along][line];
}

tw_patch tw_patch_of_domain(const tw_kernel *kernel, const tw_domain *domain)
{
    const tw_box box = domain->box;
    tw_patch all = {.middle = {(box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2},
                    .half = {(box.max_x - box.min_x) / 2, (box.max_y - box.min_y) / 2}};
    for (int k = 0; k < 9; k++)
        all.image[k / 3][k % 3] = tw_image_within(kernel, domain, place_in(&all, k / 3, k % 3));
    return all;
}

void tw_patch_halve(const tw_kernel *kernel, const tw_domain *domain, const tw_patch *whole,
                    bool eastwards, tw_patch halves[2])
{
    double x[6], y[6];
    for (int k = 0; k < 2; k++) {
        const tw_point side = eastwards ? place_in(whole, 1, 2 * k) : place_in(whole, 2 * k, 1);
        halves[k].middle =
            (tw_point){(whole->middle.x + side.x) / 2, (whole->middle.y + side.y) / 2};
        halves[k].half = eastwards ? (tw_point){whole->half.x / 2, whole->half.y}
                                   : (tw_point){whole->half.x, whole->half.y / 2};
        for (int line = 0; line < 3; line++) {
            const tw_point place =
                eastwards ? place_in(&halves[k], line, 1) : place_in(&halves[k], 1, line);
            x[3 * k + line] = place.x;
            y[3 * k + line] = place.y;
        }
    }
    tw_domain_filter(domain, 6, x, y);
    kernel->forward(kernel->state, 6, x, y);
    for (int k = 0; k < 2; k++)
        for (int line = 0; line < 3; line++) {
            const tw_point images[3] = {image_on(whole, eastwards, line, k),
                                        {x[3 * k + line], y[3 * k + line]},
                                        image_on(whole, eastwards, line, k + 1)};
            for (int along = 0; along < 3; along++)
                halves[k].image[eastwards ? line : along][eastwards ? along : line] = images[along];
        }
}

int tw_patch_count_images(const tw_patch *patch)
{
    int count = 0;
    for (int k = 0; k < 9; k++)
        count += !isnan(patch->image[k / 3][k % 3].x);
    return count;
}

tw_linear_form tw_patch_linear_form(const tw_patch *patch)
{
    const tw_point middle = patch->image[1][1];
    return (tw_linear_form){.image = middle,
                            .east = tw_limited_slope(tw_minus(middle, patch->image[1][0]),
                                                     tw_minus(patch->image[1][2], middle)),
                            .north = tw_limited_slope(tw_minus(middle, patch->image[0][1]),
                                                      tw_minus(patch->image[2][1], middle))};
}

double tw_patch_nonlinearity(const tw_patch *patch, bool eastwards)
{
    const tw_linear_form linear = tw_patch_linear_form(patch);
    double worst = 0;
    for (int line = 0; line < 3; line++) {
        const tw_point middle = image_on(patch, eastwards, line, 1);
        const tw_point bend = tw_minus(tw_minus(image_on(patch, eastwards, line, 2), middle),
                                       tw_minus(middle, image_on(patch, eastwards, line, 0)));
        const tw_point error = tw_jacobian_solve(&linear, bend);
        worst = fmax(worst, fmax(fabs(error.x), fabs(error.y)) / 2);
    }
    const tw_point twist =
        tw_jacobian_solve(&linear, tw_minus(tw_minus(patch->image[2][2], patch->image[2][0]),
                                            tw_minus(patch->image[0][2], patch->image[0][0])));
    const double total = worst + fabs(eastwards ? twist.y : twist.x) / 4;
    return isnan(total) ? INFINITY : total;
}

bool tw_patch_is_longer(const tw_patch *patch, bool eastwards, double limit)
{
    for (int line = 0; line < 3; line++) {
        const tw_point middle = image_on(patch, eastwards, line, 1);
        const tw_point before = tw_minus(middle, image_on(patch, eastwards, line, 0));
        const tw_point after = tw_minus(image_on(patch, eastwards, line, 2), middle);
        /* One long half beside a short one spans a tear. A half with no image does not count. */
        if (fmin(fabs(before.x) + fabs(before.y), fabs(after.x) + fabs(after.y)) > limit)
            return true;
    }
    return false;
}

/* The parabola through three points, at -1, 0 and 1. Returns its value at `t`. */
static tw_point parabola_at(const tw_point points[3], double t, tw_point *slope)
{
    const tw_point run = {(points[2].x - points[0].x) / 2, (points[2].y - points[0].y) / 2};
    const tw_point bend = {(points[2].x + points[0].x) / 2 - points[1].x,
                           (points[2].y + points[0].y) / 2 - points[1].y};
    *slope = (tw_point){run.x + 2 * t * bend.x, run.y + 2 * t * bend.y};
    return (tw_point){points[1].x + t * (run.x + t * bend.x),
                      points[1].y + t * (run.y + t * bend.y)};
}

tw_linear_form tw_patch_interpolate(const tw_patch *patch, tw_point offset)
{
    tw_point images[3], slopes[3], twist;
    for (int row = 0; row < 3; row++)
        images[row] = parabola_at(patch->image[row], offset.x, &slopes[row]);
    tw_linear_form at;
    at.image = parabola_at(images, offset.y, &at.north);
    at.east = parabola_at(slopes, offset.y, &twist);
    return at;
}

double tw_patch_share_inside(const tw_patch *patch)
{
    static const double weights[3] = {1.0 / 6, 4.0 / 6, 1.0 / 6};
    double share = 0;
    for (int k = 0; k < 9; k++)
        share += isnan(patch->image[k / 3][k % 3].x) ? 0 : weights[k / 3] * weights[k % 3];
    return share;
}

double tw_patch_image_area(const tw_patch *patch)
{
    static const int round_sides[9] = {0, 1, 2, 5, 8, 7, 6, 3, 0};
    double area = 0;
    for (int side = 0; side < 8; side += 2) {
        tw_point p[3];
        for (int i = 0; i < 3; i++) {
            const int k = round_sides[side + i];
            p[i] = tw_minus(patch->image[k / 3][k % 3], patch->image[1][1]);
        }
        area += (4 * (p[0].x * p[1].y - p[1].x * p[0].y + p[1].x * p[2].y - p[2].x * p[1].y) -
                 (p[0].x * p[2].y - p[2].x * p[0].y)) /
                6;
    }
    return area;
}
