#include "crs/polynomial.h"

#include <math.h>
#include <string.h>

#include <lapacke.h>

#include "base/array.h"

enum {
    MOST = TW_MOST_DEGREE,
    MOST_TERMS = (MOST + 1) * (MOST + 2) / 2,
    BATCH = 32,
    GROUP = 8 /* points whose terms are added up in registers, before they join a sum in memory */
};

/* A share of each diagonal entry, which keeps rounding from making the matrix indefinite. */
static const double DIAGONAL_BOOST = 1e-14;

struct tw_fitter {
    size_t count;
    const double *x, *y;
    int degree, term_count;
    double factor[MOST_TERMS * MOST_TERMS];
};

void tw_polynomial_apply(const tw_polynomial *polynomial, size_t count, double *x, double *y)
{
    const int degree = polynomial->degree;
    for (size_t at = 0; at < count; at += BATCH) {
        const size_t size = tw_min_size(BATCH, count - at) * sizeof *x;
        double east[BATCH] = {0}, north[BATCH] = {0}, sum[2][BATCH] = {{0}};
        memcpy(east, x + at, size);
        memcpy(north, y + at, size);
        for (int k = 0; k < 2; k++)
            for (int j = degree; j >= 0; j--) {
                double row[BATCH] = {0};
                for (int i = degree - j; i >= 0; i--)
                    for (int p = 0; p < BATCH; p++)
                        row[p] = row[p] * east[p] + polynomial->terms[k][j][i];
                for (int p = 0; p < BATCH; p++)
                    sum[k][p] = sum[k][p] * north[p] + row[p];
            }
        memcpy(x + at, sum[0], size);
        memcpy(y + at, sum[1], size);
    }
}

/* sums[j][i] becomes Σ weight·xⁱ yʲ, for i + j up to `degree`. Weights are 1 if NULL. */
static void sum_moments(const tw_fitter *fitter, const double *weights, int degree,
                        double sums[2 * MOST + 1][2 * MOST + 1])
{
    memset(sums, 0, sizeof(double[2 * MOST + 1][2 * MOST + 1]));
    for (size_t first = 0; first < fitter->count; first += GROUP) {
        double powers[GROUP][2 * MOST + 1];
        double x[GROUP] = {0}, y[GROUP] = {0}, factors[GROUP] = {0};
        for (size_t p = 0; p < GROUP && first + p < fitter->count; p++) {
            x[p] = fitter->x[first + p];
            y[p] = fitter->y[first + p];
            factors[p] = weights ? weights[first + p] : 1;
        }
        for (int i = 0; i <= degree; i++)
            for (size_t p = 0; p < GROUP; p++)
                powers[p][i] = i == 0 ? 1 : powers[p][i - 1] * x[p];
        for (int j = 0; j <= degree; j++) {
            for (int i = 0; i <= degree - j; i++) {
                double sum = 0;
                for (size_t p = 0; p < GROUP; p++)
                    sum += factors[p] * powers[p][i];
                sums[j][i] += sum;
            }
            for (size_t p = 0; p < GROUP; p++)
                factors[p] *= y[p];
        }
    }
}

tw_fitter *tw_fitter_create(int degree, size_t count, const double *x, const double *y)
{
    tw_fitter *fitter = CPLMalloc(sizeof *fitter);
    const int terms = (degree + 1) * (degree + 2) / 2;
    fitter->degree = degree;
    fitter->term_count = terms;
    fitter->count = count;
    fitter->x = x;
    fitter->y = y;
    double moments[2 * MOST + 1][2 * MOST + 1];
    sum_moments(fitter, NULL, 2 * degree, moments);
    double *entry = fitter->factor;
    for (int j = 0; j <= degree; j++)
        for (int i = 0; i <= degree - j; i++)
            for (int l = 0; l <= degree; l++)
                for (int k = 0; k <= degree - l; k++)
                    *entry++ = moments[j + l][i + k];
    for (ptrdiff_t row = 0; row < terms; row++)
        fitter->factor[row * terms + row] *= 1 + DIAGONAL_BOOST;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', terms, fitter->factor, terms) == 0)
        return fitter;
    CPLFree(fitter);
    return NULL;
}

void tw_fitter_destroy(tw_fitter *fitter)
{
    CPLFree(fitter);
}

static void correct(const tw_fitter *fitter, const double *misses, double terms[MOST + 1][MOST + 1])
{
    double moments[2 * MOST + 1][2 * MOST + 1];
    sum_moments(fitter, misses, fitter->degree, moments);
    const int degree = fitter->degree, count = fitter->term_count;
    double change[MOST_TERMS];
    int term = 0;
    for (int j = 0; j <= degree; j++)
        for (int i = 0; i <= degree - j; i++)
            change[term++] = moments[j][i];
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, fitter->factor, count, change, count);
    term = 0;
    for (int j = 0; j <= degree; j++)
        for (int i = 0; i <= degree - j; i++)
            terms[j][i] += change[term++];
}

/* Normal equations are many times quicker than QR but lose half the digits, which fitting the
 * misses again wins back. */
double tw_fitter_solve(const tw_fitter *fitter, const double *u, const double *v,
                       tw_polynomial *fitted)
{
    const size_t count = fitter->count;
    double *miss_u = CPLMalloc(2 * count * sizeof *miss_u);
    double *miss_v = miss_u + count;
    memcpy(miss_u, u, count * sizeof *u);
    memcpy(miss_v, v, count * sizeof *v);
    *fitted = (tw_polynomial){.degree = fitter->degree};
    double worst = 0;
    for (int round = 0; round < 2; round++) {
        correct(fitter, miss_u, fitted->terms[0]);
        correct(fitter, miss_v, fitted->terms[1]);
        memcpy(miss_u, fitter->x, count * sizeof *u);
        memcpy(miss_v, fitter->y, count * sizeof *v);
        tw_polynomial_apply(fitted, count, miss_u, miss_v);
        worst = 0;
        for (size_t p = 0; p < count; p++) {
            miss_u[p] = u[p] - miss_u[p];
            miss_v[p] = v[p] - miss_v[p];
            worst = fmax(worst, miss_u[p] * miss_u[p] + miss_v[p] * miss_v[p]);
        }
    }
    CPLFree(miss_u);
    return sqrt(worst);
}

void tw_polynomial_round(tw_polynomial *polynomial, int decimals)
{
    for (int k = 0; k < 2; k++)
        for (int j = 0; j <= polynomial->degree; j++)
            for (int i = 0; i <= polynomial->degree - j; i++)
                polynomial->terms[k][j][i] =
                    tw_round_decimals(polynomial->terms[k][j][i], decimals);
}

double tw_round_decimals(double value, int decimals)
{
    const double factor = pow(10, decimals);
    /* Adding zero turns minus zero into zero. */
    return rint(value * factor) / factor + 0.0;
}

void tw_polynomial_write(const tw_polynomial *polynomial, const char *prefix, tw_text *text)
{
    const int degree = polynomial->degree;
    /* In the list for u the power of x runs fastest; in that for v, the power of y. */
    for (int k = 0; k < 2; k++) {
        tw_text_add(text, " +%s_%c", prefix, "uv"[k]);
        for (int slow = 0; slow <= degree; slow++)
            for (int fast = 0; fast <= degree - slow; fast++) {
                const double term =
                    k == 0 ? polynomial->terms[k][slow][fast] : polynomial->terms[k][fast][slow];
                tw_text_add(text, "%c%.15g", slow + fast == 0 ? '=' : ',', term);
            }
    }
}
