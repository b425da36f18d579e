/* Broyden's method ("A class of methods for solving nonlinear simultaneous equations", 1965). The
 * mesh gives the first derivatives, and each step corrects them, so none is ever measured. */
#include "projection/inverse/secant.h"

#include <assert.h>

#include "projection/inverse/newton.h"

enum {
    MOST_STEPS = 8
};

typedef struct {
    size_t index; /* among the goals */
    tw_point goal, place;
    tw_linear_form linear; /* for each degree */
    tw_point step;         /* the last one, in degrees */
    double length;         /* of that, in radians; 0 before the first */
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
    tw_domain_filter(domain, count, x, y);
}
