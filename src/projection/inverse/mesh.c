/* The cells are the leaves of a k-d tree over longitude and latitude. Each branch knows the box on
 * the map that its cells cover, so the same tree serves for searching there. */
#include "projection/inverse/mesh.h"

#include <stdint.h>

#include "base/array.h"
#include "projection/domain/jacobian.h"
#include "projection/domain/rim_samples.h"

/* The true map may differ from a cell's linear form by this share of the way to the cell's side,
 * along each axis. Newton's method then converges from anywhere in the cell. */
static const double NEARLY_LINEAR = 0.2;

/* Degrees from a cell's middle to its side: the most; the least at a rim, fold or tear; and the
 * least where the map enlarges the ground a thousandfold, as round an antipode. */
static const double LARGEST_HALF = 3;
static const double SMALL_HALF = 0.2;
static const double TINY_HALF = 0.002;

/* In radii of the globe. A small cell is halved again if half of it is this long on the map. */
static const double LONG_IMAGE = 0.1;

/* Radians. Of the samples that mark parts of the domain too narrow for the cells to notice. */
static const double MARKER_INSET = 1e-6;

/* Radians. For the derivatives of a cell with too few points in the domain. */
static const double SLOPE_STEP = 1e-5;

enum {
    MOST_NODES = 200 * 1000 /* ten times what the most contorted maps need */
};

typedef struct {
    tw_point middle, half; /* degrees */
    tw_point image[3][3];  /* of the corners, the middles of the sides and the middle; row first */
    tw_rim_sample *markers;
    size_t marker_count;
} patch;

typedef struct {
    tw_point middle, half, anchor;
    tw_linear_form linear; /* at the anchor, for each degree of longitude and latitude */
    bool regular;
} cell;

typedef struct {
    tw_box bounds;
    uint32_t next; /* the node after all those below this one */
    int32_t cell;  /* -1 for a branch */
} node;

struct tw_mesh {
    const tw_kernel *kernel; /* these two are used only while it is made */
    const tw_domain *domain;
    node *nodes; /* each is followed by those below it */
    size_t node_count;
    cell *cells;
    size_t cell_count;
    double ground_area, map_area;
};

static tw_point minus(tw_point a, tw_point b)
{
    return (tw_point){a.x - b.x, a.y - b.y};
}

static tw_point place_in(const patch *part, int row, int column)
{
    return (tw_point){part->middle.x + (column - 1) * part->half.x,
                      part->middle.y + (row - 1) * part->half.y};
}

/* The image of point number `along` on line number `line` of the three that run one way. */
static tw_point image_on(const patch *part, bool eastwards, int line, int along)
{
    return eastwards ? part->image[line][along] : part->image[along][line];
}

static int count_inside(const patch *part)
{
    int count = 0;
    for (int k = 0; k < 9; k++)
        count += !isnan(part->image[k / 3][k % 3].x);
    return count;
}

/* With the way from the middle to a side as the unit. */
static tw_linear_form linear_form(const patch *part)
{
    const tw_point middle = part->image[1][1];
    return (tw_linear_form){.image = middle,
                            .east = tw_limited_slope(minus(middle, part->image[1][0]),
                                                     minus(part->image[1][2], middle)),
                            .north = tw_limited_slope(minus(middle, part->image[0][1]),
                                                      minus(part->image[2][1], middle))};
}

/* The error of the linear form that halving the patch one way would reduce, in the same unit. */
static double nonlinearity(const patch *part, bool eastwards)
{
    const tw_linear_form linear = linear_form(part);
    double worst = 0;
    for (int line = 0; line < 3; line++) {
        const tw_point middle = image_on(part, eastwards, line, 1);
        const tw_point bend = minus(minus(image_on(part, eastwards, line, 2), middle),
                                    minus(middle, image_on(part, eastwards, line, 0)));
        const tw_point error = tw_jacobian_solve(&linear, bend);
        worst = fmax(worst, fmax(fabs(error.x), fabs(error.y)) / 2);
    }
    const tw_point twist =
        tw_jacobian_solve(&linear, minus(minus(part->image[2][2], part->image[2][0]),
                                         minus(part->image[0][2], part->image[0][0])));
    const double total = worst + fabs(eastwards ? twist.y : twist.x) / 4;
    return isnan(total) ? INFINITY : total;
}

/* A tear makes only one half of a line long, so it does not count. */
static bool has_long_image(const tw_mesh *mesh, const patch *part, bool eastwards)
{
    const double limit = LONG_IMAGE * mesh->kernel->scale;
    for (int line = 0; line < 3; line++) {
        const tw_point middle = image_on(part, eastwards, line, 1);
        const tw_point before = minus(middle, image_on(part, eastwards, line, 0));
        const tw_point after = minus(image_on(part, eastwards, line, 2), middle);
        if (fabs(before.x) + fabs(before.y) > limit && fabs(after.x) + fabs(after.y) > limit)
            return true;
    }
    return false;
}

/* How much the patch needs to be halved one way; 0 if it should not be. */
static double urgency(const tw_mesh *mesh, const patch *part, bool eastwards, double error)
{
    const double half = eastwards ? part->half.x : part->half.y;
    if (half > LARGEST_HALF)
        return half;
    const bool may_halve =
        half > SMALL_HALF || (half > TINY_HALF && has_long_image(mesh, part, eastwards));
    if (!may_halve || error <= NEARLY_LINEAR || mesh->node_count > MOST_NODES)
        return 0;
    return isfinite(error) ? fmin(error, LARGEST_HALF) : half;
}

/* Moves the markers west or south of the middle to the front. Returns how many they are. */
static size_t part_markers(const patch *part, bool eastwards)
{
    size_t first = 0;
    for (size_t i = 0; i < part->marker_count; i++) {
        const tw_rim_sample marker = part->markers[i];
        if (eastwards ? marker.place.x < part->middle.x : marker.place.y < part->middle.y) {
            part->markers[i] = part->markers[first];
            part->markers[first++] = marker;
        }
    }
    return first;
}

static void halve(const tw_mesh *mesh, const patch *whole, bool eastwards, patch halves[2])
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
    tw_domain_filter(mesh->domain, 6, x, y);
    mesh->kernel->forward(mesh->kernel->state, 6, x, y);
    for (int k = 0; k < 2; k++)
        for (int line = 0; line < 3; line++) {
            const tw_point images[3] = {image_on(whole, eastwards, line, k),
                                        {x[3 * k + line], y[3 * k + line]},
                                        image_on(whole, eastwards, line, k + 1)};
            for (int along = 0; along < 3; along++)
                halves[k].image[eastwards ? line : along][eastwards ? along : line] = images[along];
        }
    halves[0].markers = whole->markers;
    halves[0].marker_count = part_markers(whole, eastwards);
    halves[1].markers = whole->markers + halves[0].marker_count;
    halves[1].marker_count = whole->marker_count - halves[0].marker_count;
}

static tw_point choose_anchor(const patch *part)
{
    static const int middle_first[9] = {4, 1, 3, 5, 7, 0, 2, 6, 8};
    for (int i = 0; i < 9; i++) {
        const int k = middle_first[i];
        if (!isnan(part->image[k / 3][k % 3].x))
            return place_in(part, k / 3, k % 3);
    }
    return part->markers[part->marker_count / 2].place;
}

static tw_linear_form scaled(tw_linear_form linear, double east, double north)
{
    linear.east = (tw_point){linear.east.x * east, linear.east.y * east};
    linear.north = (tw_point){linear.north.x * north, linear.north.y * north};
    return linear;
}

/* Degrees from the middle within which a cell offers guesses. It reaches past its sides, to allow
 * for the error of the linear form, and to stand in for a neighbour whose anchor is across a tear.
 */
static double reach_of(double half)
{
    return half + fmax(half / 2, 2 * fmin(half, SMALL_HALF));
}

static void add_areas(tw_mesh *mesh, const patch *part, const cell *made)
{
    /* Simpson's rule: the weights of the nine points, and the area within parabolic sides. */
    static const double weights[3] = {1.0 / 6, 4.0 / 6, 1.0 / 6};
    static const int round_sides[9] = {0, 1, 2, 5, 8, 7, 6, 3, 0};
    double share = 0;
    for (int k = 0; k < 9; k++)
        share += isnan(part->image[k / 3][k % 3].x) ? 0 : weights[k / 3] * weights[k % 3];
    mesh->ground_area += share * 4 * part->half.x * TW_DEGREE * cos(part->middle.y * TW_DEGREE) *
                         sin(part->half.y * TW_DEGREE);
    double area = 0;
    for (int side = 0; made->regular && side < 8; side += 2) {
        tw_point p[3];
        for (int i = 0; i < 3; i++) {
            const int k = round_sides[side + i];
            p[i] = minus(part->image[k / 3][k % 3], part->image[1][1]);
        }
        area += (4 * (p[0].x * p[1].y - p[1].x * p[0].y + p[1].x * p[2].y - p[2].x * p[1].y) -
                 (p[0].x * p[2].y - p[2].x * p[0].y)) /
                6;
    }
    if (!made->regular)
        area = share * 4 * part->half.x * part->half.y * tw_jacobian_determinant(&made->linear);
    mesh->map_area += isfinite(area) ? fabs(area) : 0;
}

/* Returns the box on the map within which the cell offers guesses. */
static tw_box add_cell(tw_mesh *mesh, const patch *part, bool regular)
{
    cell made = {.middle = part->middle,
                 .half = part->half,
                 .anchor = choose_anchor(part),
                 .linear = scaled(linear_form(part), 1 / part->half.x, 1 / part->half.y),
                 .regular = regular};
    if (isnan(tw_jacobian_determinant(&made.linear))) {
        const double width = mesh->domain->cut ? 1 : cos(made.anchor.y * TW_DEGREE);
        made.linear =
            scaled(tw_central_jacobian(mesh->kernel, mesh->domain, made.anchor, SLOPE_STEP),
                   width * TW_DEGREE, TW_DEGREE);
    }
    add_areas(mesh, part, &made);
    mesh->cells = tw_grow(mesh->cells, mesh->cell_count, sizeof *mesh->cells);
    mesh->cells[mesh->cell_count++] = made;

    const tw_linear_form far = scaled(made.linear, reach_of(made.half.x), reach_of(made.half.y));
    tw_box bounds = TW_EMPTY_BOX;
    for (int corner = 0; corner < 4; corner++) {
        const tw_point to = {corner % 2 ? 1 : -1, corner / 2 ? 1 : -1};
        tw_box_add(&bounds, far.image.x + to.x * far.east.x + to.y * far.north.x,
                   far.image.y + to.x * far.east.y + to.y * far.north.y);
    }
    return bounds;
}

static tw_box add_patch(tw_mesh *mesh, const patch *part)
{
    const int inside = count_inside(part);
    const bool large = fmax(part->half.x, part->half.y) > LARGEST_HALF;
    if (inside == 0 && part->marker_count == 0 && !large)
        return TW_EMPTY_BOX;
    const size_t index = mesh->node_count++;
    mesh->nodes = tw_grow(mesh->nodes, index, sizeof *mesh->nodes);

    const bool whole = inside == 9 && !large;
    const tw_point error = {whole ? nonlinearity(part, true) : INFINITY,
                            whole ? nonlinearity(part, false) : INFINITY};
    const tw_point need = {urgency(mesh, part, true, error.x), urgency(mesh, part, false, error.y)};
    node made = {.cell = -1};
    if (need.x > 0 || need.y > 0) {
        patch halves[2];
        halve(mesh, part, need.x >= need.y, halves);
        made.bounds = add_patch(mesh, &halves[0]);
        made.bounds = tw_box_union(made.bounds, add_patch(mesh, &halves[1]));
    } else {
        made.cell = (int32_t)mesh->cell_count;
        made.bounds = add_cell(mesh, part, fmax(error.x, error.y) <= NEARLY_LINEAR);
    }
    made.next = (uint32_t)mesh->node_count;
    mesh->nodes[index] = made;
    return made.bounds;
}

tw_mesh *tw_mesh_create(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_mesh *mesh = CPLCalloc(1, sizeof *mesh);
    mesh->kernel = kernel;
    mesh->domain = domain;
    tw_rim_samples markers = {0};
    tw_sample_rims(&markers, domain, MARKER_INSET);
    const tw_box box = domain->box;
    patch all = {.middle = {(box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2},
                 .half = {(box.max_x - box.min_x) / 2, (box.max_y - box.min_y) / 2},
                 .markers = markers.items,
                 .marker_count = markers.count};
    for (int k = 0; k < 9; k++) {
        tw_point image = place_in(&all, k / 3, k % 3);
        tw_domain_filter(domain, 1, &image.x, &image.y);
        kernel->forward(kernel->state, 1, &image.x, &image.y);
        all.image[k / 3][k % 3] = image;
    }
    add_patch(mesh, &all);
    tw_rim_samples_free(&markers);
    return mesh;
}

void tw_mesh_destroy(tw_mesh *mesh)
{
    if (!mesh)
        return;
    CPLFree(mesh->nodes);
    CPLFree(mesh->cells);
    CPLFree(mesh);
}

static bool meets(const cell *part, const tw_level_set *set)
{
    /* The rim of a level set has no detail much finer than its grid. */
    const int columns = (int)(2 * part->half.x * TW_NODES_PER_DEGREE) + 1;
    const int rows = (int)(2 * part->half.y * TW_NODES_PER_DEGREE) + 1;
    for (int row = 0; row <= rows; row++)
        for (int column = 0; column <= columns; column++) {
            tw_point place = {part->middle.x + (2.0 * column / columns - 1) * part->half.x,
                              part->middle.y + (2.0 * row / rows - 1) * part->half.y};
            tw_level_set_filter(set, 1, &place.x, &place.y);
            if (!isnan(place.x))
                return true;
        }
    return false;
}

void tw_mesh_prune(tw_mesh *mesh, const tw_level_set *set)
{
    for (size_t index = mesh->node_count; index-- > 0;) {
        node *at = &mesh->nodes[index];
        if (at->cell >= 0 && meets(&mesh->cells[at->cell], set))
            continue;
        at->bounds = TW_EMPTY_BOX;
        for (size_t child = index + 1; child < at->next; child = mesh->nodes[child].next)
            at->bounds = tw_box_union(at->bounds, mesh->nodes[child].bounds);
    }
}

static bool leads_to(const cell *from, tw_point guess, tw_point known)
{
    const tw_point start = from->regular ? guess : from->anchor;
    const tw_point near =
        from->regular ? from->half : (tw_point){reach_of(from->half.x), reach_of(from->half.y)};
    return fabs(start.x - known.x) <= near.x && fabs(start.y - known.y) <= near.y;
}

static bool guess_from(const cell *from, tw_point goal, const tw_point *known, tw_guess *guess)
{
    const tw_point move = tw_jacobian_solve(&from->linear, minus(goal, from->linear.image));
    const bool within_reach =
        fabs(move.x) <= reach_of(from->half.x) && fabs(move.y) <= reach_of(from->half.y);
    /* Where the map is far from linear, to be in the cell's box on the map must do. */
    if (from->regular && !within_reach)
        return false;
    const double distance = fmax(fabs(move.x) / from->half.x, fabs(move.y) / from->half.y);
    *guess = (tw_guess){.place = from->anchor,
                        .anchor = from->anchor,
                        .distance = isnan(distance) ? INFINITY : distance,
                        .singular = fmin(from->half.x, from->half.y) < SMALL_HALF / 2};
    /* At a pole the linear form may be right about the latitude, and yet not the longitude. */
    const bool at_pole = fabs(from->middle.y) + 4 * from->half.y > 90;
    if (within_reach)
        guess->place.x += move.x;
    if (within_reach || (at_pole && fabs(move.y) <= reach_of(from->half.y)))
        guess->place.y += move.y;
    /* The pole itself is a poor start, as longitude may have no effect there. */
    if (fabs(guess->place.y) >= 90)
        guess->place.y = copysign(90 - TINY_HALF, guess->place.y);
    return !known || !leads_to(from, guess->place, *known);
}

size_t tw_mesh_guess(const tw_mesh *mesh, tw_point goal, const tw_point *known,
                     tw_guess guesses[TW_MOST_GUESSES])
{
    const tw_box spot = {goal.x, goal.y, goal.x, goal.y};
    size_t count = 0;
    for (size_t index = 0; index < mesh->node_count;) {
        const node *at = &mesh->nodes[index];
        const bool covers = tw_box_covers(at->bounds, spot);
        index = covers ? index + 1 : at->next;
        tw_guess guess;
        if (!covers || at->cell < 0 || !guess_from(&mesh->cells[at->cell], goal, known, &guess))
            continue;
        if (count == TW_MOST_GUESSES && guess.distance >= guesses[count - 1].distance)
            continue;
        count = tw_min_size(count + 1, TW_MOST_GUESSES);
        size_t rank = count - 1;
        for (; rank > 0 && guesses[rank - 1].distance > guess.distance; rank--)
            guesses[rank] = guesses[rank - 1];
        guesses[rank] = guess;
    }
    return count;
}

void tw_mesh_list_irregular(const tw_mesh *mesh, tw_places *places)
{
    for (const cell *at = mesh->cells; at < mesh->cells + mesh->cell_count; at++)
        if (!at->regular && at->anchor.x == at->middle.x && at->anchor.y == at->middle.y)
            tw_places_add(places, at->anchor);
}

double tw_mesh_area_ratio(const tw_mesh *mesh)
{
    return mesh->ground_area / mesh->map_area;
}
