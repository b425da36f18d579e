#include "projection/inverse/guesses.h"

#include <cpl_conv.h>

enum {
    SPOKES = 256,
    RINGS = 40,
    CELLS = 128
};

typedef struct {
    tw_point place, image;
} guess;

struct tw_guesses {
    guess mesh[RINGS + 1][SPOKES];
    tw_point origin, cell_size;
    const guess *nearest[CELLS][CELLS];
};

static tw_box lay_mesh(tw_guesses *guesses, const tw_projection *projection)
{
    double turn[SPOKES], reach[SPOKES], x[SPOKES], y[SPOKES];
    for (size_t i = 0; i < SPOKES; i++)
        turn[i] = (double)i / SPOKES;
    tw_spoke_reaches(projection, SPOKES, turn, reach);
    tw_box bounds = TW_EMPTY_BOX;
    for (size_t ring = 0; ring <= RINGS; ring++) {
        guess *row = guesses->mesh[ring];
        for (size_t i = 0; i < SPOKES; i++)
            tw_domain_spoke(&projection->domain, turn[i], reach[i] * (double)ring / RINGS, &x[i],
                            &y[i]);
        tw_domain_filter(&projection->domain, SPOKES, x, y);
        for (size_t i = 0; i < SPOKES; i++)
            row[i].place = (tw_point){x[i], y[i]};
        projection->kernel.forward(projection->kernel.state, SPOKES, x, y);
        for (size_t i = 0; i < SPOKES; i++) {
            row[i].image = (tw_point){x[i], y[i]};
            tw_box_add(&bounds, x[i], y[i]);
        }
    }
    return bounds;
}

static double distance_squared(tw_point a, tw_point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static size_t cell_at(double position, double origin, double size, double offset)
{
    return (size_t)tw_clamp((position - origin) / size + offset, 0, CELLS - 1);
}

/* Offers a guess to the cells that `covered` touches, and to those beside them. */
static void file_guess(tw_guesses *guesses, const guess *offered, tw_box covered)
{
    const tw_point origin = guesses->origin;
    const tw_point size = guesses->cell_size;
    const size_t last_row = cell_at(covered.max_y, origin.y, size.y, 1);
    const size_t last_column = cell_at(covered.max_x, origin.x, size.x, 1);
    for (size_t row = cell_at(covered.min_y, origin.y, size.y, -1); row <= last_row; row++)
        for (size_t column = cell_at(covered.min_x, origin.x, size.x, -1); column <= last_column;
             column++) {
            const tw_point middle = {origin.x + ((double)column + 0.5) * size.x,
                                     origin.y + ((double)row + 0.5) * size.y};
            const guess **held = &guesses->nearest[row][column];
            if (!*held ||
                distance_squared(offered->image, middle) < distance_squared((*held)->image, middle))
                *held = offered;
        }
}

tw_guesses *tw_guesses_create(const tw_projection *projection)
{
    tw_guesses *guesses = CPLCalloc(1, sizeof *guesses);
    const tw_box bounds = lay_mesh(guesses, projection);
    /* The margin holds corners of the map that lie between two spokes. */
    const double margin = 8;
    guesses->cell_size = (tw_point){(bounds.max_x - bounds.min_x) / (CELLS - 2 * margin),
                                    (bounds.max_y - bounds.min_y) / (CELLS - 2 * margin)};
    guesses->origin = (tw_point){bounds.min_x - margin * guesses->cell_size.x,
                                 bounds.min_y - margin * guesses->cell_size.y};
    if (!(guesses->cell_size.x > 0 && guesses->cell_size.y > 0))
        return guesses;

    /* The outermost ring only gives extent: on the rim the Jacobian may be singular. */
    for (size_t ring = 1; ring < RINGS; ring++)
        for (size_t i = 0; i < SPOKES; i++) {
            const guess *offered = &guesses->mesh[ring][i];
            if (isnan(offered->image.x))
                continue;
            tw_box covered = TW_EMPTY_BOX;
            for (size_t near_ring = ring - 1; near_ring <= ring + 1; near_ring++)
                for (size_t spoke = i + SPOKES - 1; spoke <= i + SPOKES + 1; spoke++) {
                    const tw_point image = guesses->mesh[near_ring][spoke % SPOKES].image;
                    tw_box_add(&covered, image.x, image.y);
                }
            file_guess(guesses, offered, covered);
        }
    return guesses;
}

void tw_guesses_destroy(tw_guesses *guesses)
{
    CPLFree(guesses);
}

size_t tw_guesses_near(const tw_guesses *guesses, tw_point goal, tw_point places[TW_MOST_GUESSES])
{
    static const tw_point offsets[TW_MOST_GUESSES] = {{0, 0}, {3, 1}, {-3, -1}, {-1, 3}, {1, -3}};
    size_t count = 0;
    for (size_t i = 0; i < TW_MOST_GUESSES; i++) {
        const double column = (goal.x - guesses->origin.x) / guesses->cell_size.x + offsets[i].x;
        const double row = (goal.y - guesses->origin.y) / guesses->cell_size.y + offsets[i].y;
        const bool in_grid = column >= 0 && column < CELLS && row >= 0 && row < CELLS;
        const guess *found = in_grid ? guesses->nearest[(size_t)row][(size_t)column] : NULL;
        if (found)
            places[count++] = found->place;
        else if (i == 0)
            break;
    }
    return count;
}
