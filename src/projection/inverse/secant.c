/* Broyden's method ("A class of methods for solving nonlinear simultaneous equations", 1965). Each
 * step corrects the derivatives that it started with, so they are never measured again. */
#include "projection/inverse/secant.h"

#include <assert.h>

#include "projection/inverse/newton.h"

/* A hint is left to Newton's method where the map's greatest scale is this many times its least; or
 * within so many degrees of the box, along which only that method can slide. */
static const double MOST_SQUEEZE = 300;
static const double BESIDE_BOX = 1e-4;

/* A step that widens the gap this many times has crossed a tear. It would spoil the derivatives, so
 * that later steps were short with the gap still open. */
static const double JUMP = 10;

enum {
    MOST_STEPS = 8
};

typedef struct {
    size_t index; /* among the goals */
    tw_point goal, place;
    tw_linear_form linear; /* for each degree */
    tw_point step;         /* the last one, in degrees */
    double length;         /* of that, in radians; 0 before the first */
    double miss;           /* the gap before it */
} iteration;

typedef enum {
    GOING,
    FOUND,
    LOST
} progress;

/* The last step should have closed the gap. What is left of it is the derivatives' error. */
static void correct_derivatives(iteration *self, tw_point gap)
{
    const tw_point step = self->step;
    const double square = step.x * step.x + step.y * step.y;
    const tw_point error = {gap.x / square, gap.y / square};
    self->linear.east.x -= error.x * step.x;
    self->linear.east.y -= error.y * step.x;
    self->linear.north.x -= error.x * step.y;
    self->linear.north.y -= error.y * step.y;
}

static bool is_in_box(const tw_domain *domain, tw_point place)
{
    return domain->box.min_y <= place.y && place.y <= domain->box.max_y &&
           (!domain->cut || (domain->box.min_x <= place.x && place.x <= domain->box.max_x));
}

static progress advance(iteration *self, const tw_domain *domain, tw_point image)
{
    const tw_point gap = {self->goal.x - image.x, self->goal.y - image.y};
    const double miss = fabs(gap.x) + fabs(gap.y);
    if (self->length > 0 && miss > JUMP * self->miss)
        return LOST;
    self->miss = miss;
    if (self->length > 0)
        correct_derivatives(self, gap);
    const tw_point step = tw_jacobian_solve(&self->linear, gap);
    const double length = sqrt(step.x * step.x + step.y * step.y) * TW_DEGREE;
    const double shrinkage = self->length > 0 ? length / self->length : 1;
    self->place = (tw_point){self->place.x + step.x, self->place.y + step.y};
    self->step = step;
    self->length = length;
    if (!(shrinkage <= 1) || !is_in_box(domain, self->place))
        return LOST;
    return tw_is_last_step(length, shrinkage) ? FOUND : GOING;
}

static void iterate(const tw_kernel *kernel, const tw_domain *domain, iteration *open,
                    size_t open_count, double *x, double *y)
{
    for (int steps = 0; steps < MOST_STEPS && open_count > 0; steps++) {
        double image_x[TW_CHUNK], image_y[TW_CHUNK];
        for (size_t k = 0; k < open_count; k++) {
            image_x[k] = open[k].place.x;
            image_y[k] = open[k].place.y;
        }
        kernel->forward(kernel->state, open_count, image_x, image_y);
        const size_t tried = open_count;
        open_count = 0;
        for (size_t k = 0; k < tried; k++) {
            const progress state = advance(&open[k], domain, (tw_point){image_x[k], image_y[k]});
            if (state == FOUND) {
                x[open[k].index] = open[k].place.x;
                y[open[k].index] = open[k].place.y;
            } else if (state == GOING) {
                open[open_count++] = open[k];
            }
        }
    }
}

void tw_secant_solve(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                     const tw_estimate *estimates, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    iteration open[TW_CHUNK];
    size_t open_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (estimates[i].regular && is_in_box(domain, estimates[i].place))
            open[open_count++] = (iteration){.index = i,
                                             .goal = {x[i], y[i]},
                                             .place = estimates[i].place,
                                             .linear = estimates[i].linear};
        x[i] = y[i] = NAN;
    }
    iterate(kernel, domain, open, open_count, x, y);
    tw_domain_filter(domain, count, x, y);
}

void tw_secant_follow(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                      const tw_point *hints, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    const tw_box inner = tw_box_grown(domain->box, -BESIDE_BOX, -BESIDE_BOX);
    iteration open[TW_CHUNK];
    double lon[TW_CHUNK] = {0}, lat[TW_CHUNK] = {0};
    size_t hinted = 0, open_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (tw_box_covers(inner, tw_point_box(hints[i]))) {
            lon[hinted] = hints[i].x;
            lat[hinted] = hints[i].y;
            open[hinted++] = (iteration){.index = i, .goal = {x[i], y[i]}, .place = hints[i]};
        }
        x[i] = y[i] = NAN;
    }
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(kernel, domain, hinted, lon, lat, jacobians);
    for (size_t k = 0; k < hinted; k++) {
        const double width = domain->cut ? 1 : cos(lat[k] * TW_DEGREE);
        open[k].linear = tw_jacobian_scaled(jacobians[k], width * TW_DEGREE, TW_DEGREE);
        if (tw_jacobian_squeeze(&jacobians[k]) < MOST_SQUEEZE &&
            advance(&open[k], domain, jacobians[k].image) != LOST)
            open[open_count++] = open[k];
    }
    iterate(kernel, domain, open, open_count, x, y);
    tw_domain_filter(domain, count, x, y);
}
