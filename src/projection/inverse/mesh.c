/* The cells are the leaves of a k-d tree over longitude and latitude. Each branch knows the box on
 * the map that its cells cover, so the same tree serves for searching there. */
#include "projection/inverse/mesh.h"

#include <stdint.h>

#include "base/array.h"
#include "projection/domain/rim_samples.h"

/* The true map may differ from a cell's linear form by this share of the way to the cell's side,
 * along each axis. Newton's method then converges from anywhere in the cell. */
static const double NEARLY_LINEAR = 0.2;

/* The most degrees from a cell's middle to its side. */
static const double LARGEST_HALF = 3;

/* Near a pole, the least half of a cell's height is this share of its distance from there, but no
 * fewer degrees than the second. */
static const double POLAR_SHARE = 1.0 / 16;
static const double LEAST_POLAR_HALF = 5e-4;

/* In radii of the globe. A small cell is halved again if half of it is this long on the map. */
static const double LONG_IMAGE = 0.1;

/* Radians. Of the samples that mark parts of the domain too narrow for the cells to notice. */
static const double MARKER_INSET = 1e-6;

enum {
    MOST_SIDES = 3,         /* of tears, within one cell */
    MOST_NODES = 300 * 1000 /* several times what the most contorted maps need */
};

typedef struct {
    tw_box guess_bounds, estimate_bounds;
    uint32_t next; /* the node after all those below this one */
    int32_t cell;  /* -1 for a branch */
} node;

struct tw_mesh {
    const tw_kernel *kernel; /* these two are used only while it is made */
    const tw_domain *domain;
    node *nodes; /* each is followed by those below it */
    size_t node_count;
    tw_cell *cells;
    size_t cell_count;
};

static bool may_halve(const tw_mesh *mesh, const tw_patch *patch, bool eastwards)
{
    const double half = eastwards ? patch->half.x : patch->half.y;
    double least = eastwards ? tw_small_half_width(patch->middle.y) : TW_SMALL_HALF;
    /* On a cut globe the scale may go to zero or infinity at a pole, as a power of the distance.
     * Cells whose height is in proportion to that distance are regular all the same. */
    if (mesh->domain->cut && !eastwards)
        least = tw_clamp(POLAR_SHARE * (90 - fabs(patch->middle.y)), LEAST_POLAR_HALF, least);
    return mesh->node_count < MOST_NODES &&
           (half > least ||
            (half > TW_TINY_HALF &&
             tw_patch_is_longer(patch, eastwards, LONG_IMAGE * mesh->kernel->scale)));
}

/* How much the patch needs to be halved one way; 0 if it should not be. */
static double urgency(const tw_mesh *mesh, const tw_patch *patch, bool eastwards, double error)
{
    const double half = eastwards ? patch->half.x : patch->half.y;
    if (half > LARGEST_HALF)
        return half;
    if (error <= NEARLY_LINEAR || !may_halve(mesh, patch, eastwards))
        return 0;
    return isfinite(error) ? fmin(error, LARGEST_HALF) : half;
}

/* Moves the markers west or south of `middle` to the front. Returns how many they are. */
static size_t part_markers(tw_rim_samples markers, tw_point middle, bool eastwards)
{
    size_t first = 0;
    for (size_t i = 0; i < markers.count; i++) {
        const tw_rim_sample marker = markers.items[i];
        if (eastwards ? marker.place.x < middle.x : marker.place.y < middle.y) {
            markers.items[i] = markers.items[first];
            markers.items[first++] = marker;
        }
    }
    return first;
}

static size_t add_node(tw_mesh *mesh)
{
    mesh->nodes = tw_grow(mesh->nodes, mesh->node_count, sizeof *mesh->nodes);
    mesh->nodes[mesh->node_count] = (node){.next = (uint32_t)mesh->node_count + 1, .cell = -1};
    return mesh->node_count++;
}

/* Returns the box within which it offers guesses. */
static tw_box add_cell(tw_mesh *mesh, const tw_patch *patch, bool regular, tw_point inside)
{
    const tw_cell made = tw_cell_make(mesh->kernel, mesh->domain, patch, regular, inside);
    const size_t index = add_node(mesh);
    node *leaf = &mesh->nodes[index];
    leaf->cell = (int32_t)mesh->cell_count;
    leaf->guess_bounds = tw_cell_guess_bounds(&made);
    leaf->estimate_bounds = tw_cell_estimate_bounds(&made);
    mesh->cells = tw_grow(mesh->cells, mesh->cell_count, sizeof made);
    mesh->cells[mesh->cell_count++] = made;
    return leaf->guess_bounds;
}

/* Without branches, as the answer is hard to predict. */
static bool holds(const tw_box *box, tw_point point)
{
    return (box->min_x <= point.x) & (point.x <= box->max_x) & (box->min_y <= point.y) &
           (point.y <= box->max_y);
}

/* A tear may leave a sliver of the patch far from the rest on the map, and with no neighbour to
 * stand in for it. That gets a cell of its own, anchored at a marker. */
static void add_irregular_cells(tw_mesh *mesh, const tw_patch *patch, tw_rim_samples markers)
{
    const tw_point inside =
        markers.count > 0 ? markers.items[markers.count / 2].place : patch->middle;
    tw_box covered[MOST_SIDES] = {add_cell(mesh, patch, false, inside)};
    size_t sides = 1;
    tw_patch bare = *patch;
    for (int k = 0; k < 9; k++)
        bare.image[k / 3][k % 3] = (tw_point){NAN, NAN};
    for (size_t i = 0; i < markers.count && sides < MOST_SIDES; i++) {
        tw_point image = markers.items[i].place;
        mesh->kernel->forward(mesh->kernel->state, 1, &image.x, &image.y);
        bool is_new = !isnan(image.x);
        for (size_t side = 0; side < sides; side++)
            is_new &= !holds(&covered[side], image);
        if (is_new)
            covered[sides++] = add_cell(mesh, &bare, false, markers.items[i].place);
    }
}

/* Gives a node the boxes of those below it, which are empty if there are none. */
static void gather_bounds(tw_mesh *mesh, size_t index)
{
    node *at = &mesh->nodes[index];
    at->guess_bounds = at->estimate_bounds = TW_EMPTY_BOX;
    for (size_t child = index + 1; child < at->next; child = mesh->nodes[child].next) {
        at->guess_bounds = tw_box_union(at->guess_bounds, mesh->nodes[child].guess_bounds);
        at->estimate_bounds = tw_box_union(at->estimate_bounds, mesh->nodes[child].estimate_bounds);
    }
}

/* `markers` are those within the patch. */
static void add_patch(tw_mesh *mesh, const tw_patch *patch, tw_rim_samples markers)
{
    const int inside = tw_patch_count_images(patch);
    const bool large = patch->half.x > LARGEST_HALF || patch->half.y > LARGEST_HALF;
    if (inside == 0 && markers.count == 0 && !large)
        return;
    const bool whole = inside == 9 && !large;
    const tw_point error = {whole ? tw_patch_nonlinearity(patch, true) : INFINITY,
                            whole ? tw_patch_nonlinearity(patch, false) : INFINITY};
    const tw_point need = {urgency(mesh, patch, true, error.x),
                           urgency(mesh, patch, false, error.y)};
    const bool is_leaf = need.x == 0 && need.y == 0;
    if (is_leaf && error.x <= NEARLY_LINEAR && error.y <= NEARLY_LINEAR) {
        add_cell(mesh, patch, true, patch->middle);
        return;
    }
    const size_t index = add_node(mesh);
    if (is_leaf) {
        add_irregular_cells(mesh, patch, markers);
    } else {
        const bool eastwards = need.x >= need.y;
        tw_patch halves[2];
        tw_patch_halve(mesh->kernel, mesh->domain, patch, eastwards, halves);
        const size_t first = part_markers(markers, patch->middle, eastwards);
        add_patch(mesh, &halves[0], (tw_rim_samples){markers.items, first});
        add_patch(mesh, &halves[1], (tw_rim_samples){markers.items + first, markers.count - first});
    }
    mesh->nodes[index].next = (uint32_t)mesh->node_count;
    gather_bounds(mesh, index);
}

tw_mesh *tw_mesh_create(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_mesh *mesh = CPLCalloc(1, sizeof *mesh);
    mesh->kernel = kernel;
    mesh->domain = domain;
    tw_rim_samples markers = {0};
    tw_sample_rims(&markers, domain, MARKER_INSET);
    const tw_patch all = tw_patch_of_domain(kernel, domain);
    add_patch(mesh, &all, markers);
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

void tw_mesh_prune(tw_mesh *mesh, const tw_level_set *set)
{
    for (size_t index = mesh->node_count; index-- > 0;) {
        const node *at = &mesh->nodes[index];
        if (at->cell < 0 || !tw_cell_meets(&mesh->cells[at->cell], set))
            gather_bounds(mesh, index);
    }
}

tw_estimate tw_mesh_estimate(const tw_mesh *mesh, tw_point goal)
{
    tw_estimate estimate;
    for (size_t index = 0; index < mesh->node_count;) {
        const node *at = &mesh->nodes[index];
        const bool covers = holds(&at->estimate_bounds, goal);
        if (covers && at->cell >= 0 && tw_cell_estimate(&mesh->cells[at->cell], goal, &estimate))
            return estimate;
        index = covers ? index + 1 : at->next;
    }
    return (tw_estimate){.place = {NAN, NAN}};
}

size_t tw_mesh_guess(const tw_mesh *mesh, tw_point goal, const tw_point *known, size_t most,
                     tw_guess *guesses)
{
    size_t count = 0;
    for (size_t index = 0; index < mesh->node_count;) {
        const node *at = &mesh->nodes[index];
        const bool covers = holds(&at->guess_bounds, goal);
        index = covers ? index + 1 : at->next;
        tw_guess guess;
        if (!covers || at->cell < 0 || !tw_cell_guess(&mesh->cells[at->cell], goal, known, &guess))
            continue;
        if (count == most && guess.distance >= guesses[count - 1].distance)
            continue;
        count = tw_min_size(count + 1, most);
        size_t rank = count - 1;
        for (; rank > 0 && guesses[rank - 1].distance > guess.distance; rank--)
            guesses[rank] = guesses[rank - 1];
        guesses[rank] = guess;
    }
    return count;
}

void tw_mesh_list_irregular(const tw_mesh *mesh, tw_places *places)
{
    for (const tw_cell *at = mesh->cells; at < mesh->cells + mesh->cell_count; at++)
        if (!at->regular && !isnan(at->patch.image[1][1].x) &&
            fabs(at->anchor.y) * TW_DEGREE < TW_PI / 2 - TW_POLE_INSET)
            tw_places_add(places, at->anchor);
}

double tw_mesh_area_ratio(const tw_mesh *mesh)
{
    double ground_area = 0, map_area = 0;
    for (const tw_cell *at = mesh->cells; at < mesh->cells + mesh->cell_count; at++) {
        const tw_patch *patch = &at->patch;
        const double width = tw_patch_share_inside(patch) * 2 * patch->half.x;
        ground_area += width * TW_DEGREE * 2 * cos(patch->middle.y * TW_DEGREE) *
                       sin(patch->half.y * TW_DEGREE);
        const double area = at->regular
                                ? tw_patch_image_area(patch)
                                : width * 2 * patch->half.y * tw_jacobian_determinant(&at->linear);
        map_area += isfinite(area) ? fabs(area) : 0;
    }
    return ground_area / map_area;
}
