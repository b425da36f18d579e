/* A projection's formulas sampled all over the globe, to see where they fail, fold or tear. */
#ifndef TW_PROJECTION_DOMAIN_PROBE_GRID_H
#define TW_PROJECTION_DOMAIN_PROBE_GRID_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* Cells across and up: two degrees each, on a grid of the whole globe. */
enum {
    TW_PROBE_COLUMNS = 180,
    TW_PROBE_ROWS = 90
};

/* In radii of the globe: the least jump that counts as a tear. Some of PROJ's formulas have smaller
 * steps, such as the 400 m that van der Grinten II has along the equator. */
#define TW_LEAST_TEAR 2e-4

/* Formulas, with the length of one radius of the globe in their result. */
typedef struct {
    const tw_kernel *kernel;
    double unit;
} tw_formulas;

/* In radii of the globe. */
tw_point tw_formulas_image(tw_formulas formulas, tw_vector place);

/* Whether the image grows without limit on coming to the frame's place. */
bool tw_formulas_diverge(tw_formulas formulas, const tw_frame *place);

/* Where a side of a cell crosses a tear. */
typedef struct {
    tw_vector place;
    size_t row, column; /* of the node that the side starts from */
    bool along_row;
} tw_jump;

/* Rows are parallels, and the first and last columns lie opposite `meridian`; or, if `reach` is not
 * 0, rows are rings out to that many radians round `centre`. Set those fields and `formulas` on a
 * zeroed grid, then sample it. */
typedef struct {
    tw_formulas formulas;
    double meridian;
    tw_frame centre;
    double reach;

    tw_point image[TW_PROBE_ROWS + 1][TW_PROBE_COLUMNS + 1];
    tw_jump *jumps;
    size_t jump_count;
    bool unsound[TW_PROBE_ROWS][TW_PROBE_COLUMNS];
} tw_probe_grid;

/* Longitude and latitude of a position in columns and rows. */
tw_point tw_probe_grid_place(const tw_probe_grid *grid, double column, double row);
tw_vector tw_probe_grid_vector(const tw_probe_grid *grid, double column, double row);

void tw_probe_grid_sample(tw_probe_grid *grid);
void tw_probe_grid_find_jumps(tw_probe_grid *grid);
void tw_probe_grid_destroy(tw_probe_grid *grid);

#endif
