#include "analysis/basis.h"

#include <string.h>

#include <cpl_conv.h>
#include <lapacke.h>

enum {
    MOST_UNKNOWNS = 2 * TW_FITTED_MOST_TERMS,
    SPOKES_PER_DEGREE = 12,
    MOST_EVALUATIONS = 300,
    ROWS_PER_POINT = 3,
    SPOKE_STEPS = 32
};

/* A complex derivative is greatest on the edge of a disc. A real one may be so just inside it. */
static const double RIM_RINGS[] = {1, 0.85};

/* The polynomial may bring the edge of the disc no nearer to the centre than this share of the way,
 * so that the room in the domain is also room on the map. */
static const double LEAST_REACH = 0.875;

/* The weight of the rim in the factorisation, in steps. It keeps R regular for a thin region. */
static const double RIM_WEIGHT = 0.2;

/* The solver stops when a step changes the objective by less than this share. */
static const double OBJECTIVE_PRECISION = 1e-6;

/* The derivatives that each coefficient gives. That of y in u is left out: it is 0, which is what
 * puts north up at the centre. */
static void real_monomials(int degree, tw_point at, tw_derivatives *rates)
{
    double x[TW_FITTED_MOST_DEGREE + 1] = {1}, y[TW_FITTED_MOST_DEGREE + 1] = {1};
    for (int n = 1; n <= degree; n++) {
        x[n] = x[n - 1] * at.x;
        y[n] = y[n - 1] * at.y;
    }
    for (int n = 1; n <= degree; n++)
        for (int j = 0; j <= n; j++) {
            const int i = n - j;
            const double by_x = i > 0 ? i * x[i - 1] * y[j] : 0;
            const double by_y = j > 0 ? j * x[i] * y[j - 1] : 0;
            if (n > 1 || j == 0)
                *rates++ = (tw_derivatives){.ux = by_x, .uy = by_y};
            *rates++ = (tw_derivatives){.vx = by_x, .vy = by_y};
        }
}

/* Likewise, with the imaginary part of the first coefficient left out. */
static void complex_monomials(int degree, tw_point z, tw_derivatives *rates)
{
    tw_point power = {1, 0};
    for (int n = 1; n <= degree; n++) {
        const double real = n * power.x, imaginary = n * power.y;
        *rates++ = (tw_derivatives){real, -imaginary, imaginary, real};
        if (n > 1)
            *rates++ = (tw_derivatives){-imaginary, -real, real, -imaginary};
        power = (tw_point){power.x * z.x - power.y * z.y, power.x * z.y + power.y * z.x};
    }
}

static void monomials(const tw_basis *basis, tw_point at, tw_derivatives *rates)
{
    if (basis->conformal)
        complex_monomials(basis->degree, at, rates);
    else
        real_monomials(basis->degree, at, rates);
}

static size_t rim_spokes(const tw_basis *basis)
{
    return SPOKES_PER_DEGREE * (size_t)basis->degree;
}

static tw_point rim_point(const tw_basis *basis, size_t index)
{
    const size_t spokes = rim_spokes(basis);
    const double radius = RIM_RINGS[index / spokes];
    const double angle = 2 * TW_PI * (double)(index % spokes) / (double)spokes;
    return (tw_point){radius * cos(angle), radius * sin(angle)};
}

/* Divides each of the columns by R, or with 'T' by its transpose. */
static void divide(const tw_basis *basis, char transpose, int columns, double *values)
{
    const lapack_int n = (lapack_int)basis->count;
    LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'U', transpose, 'N', n, columns, basis->triangle, n,
                        values, n);
}

/* From the rates of the coefficients to those of the unknowns. */
static void orthogonalise(const tw_basis *basis, tw_derivatives *rates)
{
    const size_t n = basis->count;
    double columns[4 * MOST_UNKNOWNS];
    for (size_t k = 0; k < n; k++) {
        columns[k] = basis->step * rates[k].ux;
        columns[n + k] = basis->step * rates[k].uy;
        columns[2 * n + k] = basis->step * rates[k].vx;
        columns[3 * n + k] = basis->step * rates[k].vy;
    }
    divide(basis, 'T', 4, columns);
    for (size_t k = 0; k < n; k++)
        rates[k] =
            (tw_derivatives){columns[k], columns[n + k], columns[2 * n + k], columns[3 * n + k]};
}

void tw_basis_rates(const tw_basis *basis, tw_point at, tw_derivatives *rates)
{
    monomials(basis, at, rates);
    orthogonalise(basis, rates);
}

static void find_spoke_rates(const tw_basis *basis, tw_point end, tw_derivatives *means)
{
    memset(means, 0, basis->count * sizeof *means);
    for (int step = 0; step < SPOKE_STEPS; step++) {
        const double share = (step + 0.5) / SPOKE_STEPS;
        tw_derivatives rates[MOST_UNKNOWNS] = {0};
        monomials(basis, (tw_point){share * end.x, share * end.y}, rates);
        for (size_t k = 0; k < basis->count; k++) {
            means[k].ux += rates[k].ux / SPOKE_STEPS;
            means[k].uy += rates[k].uy / SPOKE_STEPS;
            means[k].vx += rates[k].vx / SPOKE_STEPS;
            means[k].vy += rates[k].vy / SPOKE_STEPS;
        }
    }
    orthogonalise(basis, means);
}

/* To first order, a small change distorts by stretching, by shearing and by enlarging. */
static void fill_rows(const tw_basis *basis, tw_point at, double weight, double *rows,
                      size_t column_length)
{
    tw_derivatives rates[MOST_UNKNOWNS] = {0};
    monomials(basis, at, rates);
    const double factor = sqrt(weight);
    for (size_t k = 0; k < basis->count; k++) {
        double *entries = rows + k * column_length;
        entries[0] = factor * (rates[k].ux - rates[k].vy);
        entries[1] = factor * (rates[k].uy + rates[k].vx);
        entries[2] = factor * (rates[k].ux + rates[k].vy);
    }
}

bool tw_basis_open(tw_basis *basis, size_t count, const tw_point *points, const double *weights,
                   tw_error *error)
{
    const size_t n = 2 * tw_fitted_term_count(basis->conformal, basis->degree) - 1;
    basis->count = n;
    basis->rim_count = rim_spokes(basis) * (basis->conformal ? 1 : TW_COUNT(RIM_RINGS));
    basis->triangle = CPLCalloc(n * n, sizeof *basis->triangle);
    basis->rim_rates = CPLMalloc(basis->rim_count * n * sizeof *basis->rim_rates);
    basis->spoke_rates = CPLMalloc(rim_spokes(basis) * n * sizeof *basis->spoke_rates);
    const size_t rows = ROWS_PER_POINT * (count + basis->rim_count);
    double *matrix = VSIMalloc3(rows, n, sizeof *matrix);
    if (!matrix)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for the fit; lower -degree");
    for (size_t i = 0; i < count; i++)
        fill_rows(basis, points[i], weights[i], matrix + ROWS_PER_POINT * i, rows);
    const double rim_weight = pow(RIM_WEIGHT * basis->step, 2) / (double)basis->rim_count;
    for (size_t i = 0; i < basis->rim_count; i++)
        fill_rows(basis, rim_point(basis, i), rim_weight, matrix + ROWS_PER_POINT * (count + i),
                  rows);
    double reflectors[MOST_UNKNOWNS];
    const bool ok = LAPACKE_dgeqrf(LAPACK_COL_MAJOR, (lapack_int)rows, (lapack_int)n, matrix,
                                   (lapack_int)rows, reflectors) == 0;
    for (size_t k = 0; k < n; k++)
        memcpy(basis->triangle + k * n, matrix + k * rows, (k + 1) * sizeof *matrix);
    VSIFree(matrix);
    for (size_t i = 0; i < basis->rim_count; i++)
        tw_basis_rates(basis, rim_point(basis, i), basis->rim_rates + i * n);
    for (size_t i = 0; i < rim_spokes(basis); i++)
        find_spoke_rates(basis, rim_point(basis, i), basis->spoke_rates + i * n);
    return ok || tw_fail(error, TW_ERROR_LIMIT, "LAPACK cannot factorise the fit; lower -degree");
}

void tw_basis_free(tw_basis *basis)
{
    CPLFree(basis->triangle);
    CPLFree(basis->rim_rates);
    CPLFree(basis->spoke_rates);
    *basis = (tw_basis){0};
}

tw_derivatives tw_basis_evaluate(const tw_basis *basis, const tw_derivatives *rates,
                                 const double *unknowns)
{
    tw_derivatives sum = {.ux = basis->scale, .vy = basis->scale};
    for (size_t k = 0; k < basis->count; k++) {
        sum.ux += unknowns[k] * rates[k].ux;
        sum.uy += unknowns[k] * rates[k].uy;
        sum.vx += unknowns[k] * rates[k].vx;
        sum.vy += unknowns[k] * rates[k].vy;
    }
    return sum;
}

void tw_basis_add_gradient(const tw_basis *basis, const tw_derivatives *rates, tw_derivatives slope,
                           double *gradient)
{
    for (size_t k = 0; k < basis->count; k++)
        gradient[k] += slope.ux * rates[k].ux + slope.uy * rates[k].uy + slope.vx * rates[k].vx +
                       slope.vy * rates[k].vy;
}

void tw_basis_coefficients(const tw_basis *basis, const double *unknowns, tw_fitted *map)
{
    double changes[MOST_UNKNOWNS] = {0};
    for (size_t k = 0; k < basis->count; k++)
        changes[k] = basis->step * unknowns[k];
    divide(basis, 'N', 1, changes);
    const double *next = changes;
    for (size_t term = 0; term < tw_fitted_term_count(basis->conformal, basis->degree); term++) {
        map->u[term] = !basis->conformal && term == 1 ? 0 : *next++;
        map->v[term] = basis->conformal && term == 0 ? 0 : *next++;
    }
    map->u[0] += basis->scale;
    if (!basis->conformal)
        map->v[1] += basis->scale;
}

typedef struct {
    const tw_basis *basis;
    const tw_basis_problem *problem;
    nlopt_opt optimiser;
    tw_error *error;
    bool cancelled;
    double last[MOST_UNKNOWNS]; /* the last point that was tried */
} run;

/* The unit vector along (x, y), or zero. */
static tw_point direction(double x, double y)
{
    const double length = hypot(x, y);
    return length > 0 ? (tw_point){x / length, y / length} : (tw_point){0, 0};
}

/* Left free, a polynomial runs wild outside the region. So the greatest singular value of its
 * Jacobian's change is bounded at the rim, which keeps it one-to-one and easy to invert. */
static void rim_constraints(unsigned count, double *excess, unsigned size, const double *unknowns,
                            double *gradient, void *user)
{
    run *self = user;
    const tw_basis *basis = self->basis;
    if (!tw_progress(self->problem->feedback, NAN, self->error)) {
        self->cancelled = true;
        nlopt_force_stop(self->optimiser);
    }
    memcpy(self->last, unknowns, size * sizeof *unknowns);
    const double factor = 1 / (2 * self->problem->freedom * basis->scale);
    for (size_t i = 0; i < count; i++) {
        const tw_derivatives *rates = basis->rim_rates + i * basis->count;
        const tw_derivatives d = tw_basis_evaluate(basis, rates, unknowns);
        const tw_point turn = {d.ux + d.vy - 2 * basis->scale, d.vx - d.uy};
        const tw_point flip = {d.ux - d.vy, d.vx + d.uy};
        const double norm = factor * (hypot(turn.x, turn.y) + hypot(flip.x, flip.y));
        /* The square is smooth at the start, where the change is 0. */
        excess[i] = norm * norm - 1;
        if (!gradient)
            continue;
        const tw_point t = direction(turn.x, turn.y), f = direction(flip.x, flip.y);
        const double rate = 2 * norm * factor;
        const tw_derivatives slope = {rate * (t.x + f.x), rate * (f.y - t.y), rate * (t.y + f.y),
                                      rate * (t.x - f.x)};
        memset(gradient + i * size, 0, size * sizeof *gradient);
        tw_basis_add_gradient(basis, rates, slope, gradient + i * size);
    }
}

/* How far out a spoke ends is the mean, along it, of the polynomial's rate in its direction. */
static void reach_constraints(unsigned count, double *excess, unsigned size, const double *unknowns,
                              double *gradient, void *user)
{
    const run *self = user;
    const tw_basis *basis = self->basis;
    for (size_t i = 0; i < count; i++) {
        const tw_derivatives *rates = basis->spoke_rates + i * basis->count;
        const tw_derivatives d = tw_basis_evaluate(basis, rates, unknowns);
        const tw_point way = rim_point(basis, i);
        const tw_derivatives slope = {-way.x * way.x, -way.x * way.y, -way.x * way.y,
                                      -way.y * way.y};
        excess[i] = LEAST_REACH * basis->scale + slope.ux * d.ux + slope.uy * d.uy +
                    slope.vx * d.vx + slope.vy * d.vy;
        if (!gradient)
            continue;
        memset(gradient + i * size, 0, size * sizeof *gradient);
        tw_basis_add_gradient(basis, rates, slope, gradient + i * size);
    }
}

/* Sequential quadratic programming, by Kraft's SLSQP. */
bool tw_basis_minimise(const tw_basis *basis, const tw_basis_problem *problem, double *unknowns,
                       tw_error *error)
{
    nlopt_opt optimiser =
        nlopt_create(NLOPT_LD_SLSQP, (unsigned)(basis->count + problem->extra_unknowns));
    if (!optimiser)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for the fit");
    run self = {.basis = basis, .problem = problem, .optimiser = optimiser, .error = error};
    nlopt_set_min_objective(optimiser, problem->objective, problem->user);
    nlopt_add_inequality_mconstraint(optimiser, (unsigned)basis->rim_count, rim_constraints, &self,
                                     NULL);
    nlopt_add_inequality_mconstraint(optimiser, (unsigned)rim_spokes(basis), reach_constraints,
                                     &self, NULL);
    if (problem->constraints)
        nlopt_add_inequality_mconstraint(optimiser, (unsigned)problem->constraint_count,
                                         problem->constraints, problem->user, NULL);
    nlopt_set_ftol_rel(optimiser, OBJECTIVE_PRECISION);
    nlopt_set_maxeval(optimiser, MOST_EVALUATIONS);
    double best;
    const nlopt_result result = nlopt_optimize(optimiser, unknowns, &best);
    nlopt_destroy(optimiser);
    /* NLopt gives the best point that met the constraints. But the method nears them from outside,
     * so that can be the start. The last point misses them by next to nothing. */
    memcpy(unknowns, self.last, (basis->count + problem->extra_unknowns) * sizeof *unknowns);
    if (result == NLOPT_OUT_OF_MEMORY)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for the fit; lower -degree");
    return !self.cancelled;
}
