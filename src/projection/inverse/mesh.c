/* The cells come from halving the chart until the map is nearly linear on each. */
#include "projection/inverse/mesh.h"

#include "base/array.h"
#include "base/box_tree.h"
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

/* Degrees on the chart. Beside a fold, dozens of cells this near each other all seem to hold a
 * goal, and would crowd out the distant one that does. */
static const double DISTRICT = 2.5;

enum {
    MOST_IN_DISTRICT = 4,
    MOST_SIDES = 3,         /* of tears, within one cell */
    MOST_CELLS = 150 * 1000 /* several times what the most contorted maps need */
};

struct tw_mesh {
    const tw_kernel *kernel; /* these two are used only while it is made */
    const tw_domain *domain;
    tw_cell *cells;
    size_t cell_count;
    tw_box_tree *guesses; /* by where on the map the cells offer them */
    tw_box_tree
        *estimates[2]; /* of the irregular cells, and of the regular; NULL until asked for */
};

static bool may_halve(const tw_mesh *mesh, const tw_patch *patch, bool eastwards)
{
    const double half = eastwards ? patch->half.x : patch->half.y;
    double least = eastwards ? tw_small_half_width(patch->middle.y) : TW_SMALL_HALF;
    /* On a cut globe the scale may go to zero or infinity at a pole, as a power of the distance.
     * Cells whose height is in proportion to that distance are regular all the same. */
    if (mesh->domain->cut && !eastwards)
        least = tw_clamp(POLAR_SHARE * (90 - fabs(patch->middle.y)), LEAST_POLAR_HALF, least);
    return mesh->cell_count < MOST_CELLS &&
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

static void add_cell(tw_mesh *mesh, const tw_patch *patch, bool regular, tw_point inside)
{
    mesh->cells = tw_grow(mesh->cells, mesh->cell_count, sizeof *mesh->cells);
    mesh->cells[mesh->cell_count++] =
        tw_cell_make(mesh->kernel, mesh->domain, patch, regular, inside);
}

/* Adds a cell anchored at a place, unless one from `first` on will do for it. */
static void add_side(tw_mesh *mesh, const tw_patch *bare, size_t first, tw_point place)
{
    if (mesh->cell_count >= first + MOST_SIDES)
        return;
    const tw_point image = tw_image_within(mesh->kernel, mesh->domain, place);
    bool is_new = !isnan(image.x);
    for (size_t k = first; k < mesh->cell_count; k++)
        is_new &= !tw_cell_predicts(&mesh->cells[k], place, image);
    if (is_new)
        add_cell(mesh, bare, false, place);
}

/* A tear may leave a sliver of the patch far from the rest on the map, and with no neighbour to
 * stand in for it. That gets a cell of its own, anchored at a marker. */
static void add_irregular_cells(tw_mesh *mesh, const tw_patch *patch, tw_rim_samples markers)
{
    const tw_point inside =
        markers.count > 0 ? markers.items[markers.count / 2].place : patch->middle;
    const size_t first = mesh->cell_count;
    add_cell(mesh, patch, false, inside);
    tw_patch bare = *patch;
    for (int k = 0; k < 9; k++)
        bare.image[k / 3][k % 3] = (tw_point){NAN, NAN};
    for (size_t i = 0; i < markers.count; i++)
        add_side(mesh, &bare, first, markers.items[i].place);
    /* Near a pole, cells are too low for each to hold a marker. */
    const double reach =
        2 * TW_DEGREE * (patch->half.x * cos(patch->middle.y * TW_DEGREE) + patch->half.y);
    const tw_point across = tw_domain_across_tear(mesh->domain, mesh->cells[first].anchor, reach);
    if (fabs(across.x - patch->middle.x) < patch->half.x &&
        fabs(across.y - patch->middle.y) <= patch->half.y)
        add_side(mesh, &bare, first, across);
    /* A corner may be the tip of a needle, which no search finds from elsewhere. */
    for (size_t i = 0; i < markers.count; i++)
        if (markers.items[i].at_corner)
            add_cell(mesh, &bare, false, markers.items[i].place);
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
}

static void index_guesses(tw_mesh *mesh)
{
    tw_box *boxes = CPLCalloc(mesh->cell_count + 1, sizeof *boxes);
    for (size_t i = 0; i < mesh->cell_count; i++)
        boxes[i] = tw_cell_guess_bounds(&mesh->cells[i]);
    tw_box_tree_destroy(mesh->guesses);
    mesh->guesses = tw_box_tree_create(boxes, mesh->cell_count);
    CPLFree(boxes);
}

void tw_mesh_index_estimates(tw_mesh *mesh)
{
    tw_box *boxes = CPLCalloc(mesh->cell_count + 1, sizeof *boxes);
    for (int regular = 0; regular < 2; regular++) {
        for (size_t i = 0; i < mesh->cell_count; i++)
            boxes[i] = mesh->cells[i].regular == regular ? tw_cell_estimate_bounds(&mesh->cells[i])
                                                         : TW_EMPTY_BOX;
        mesh->estimates[regular] = tw_box_tree_create(boxes, mesh->cell_count);
    }
    CPLFree(boxes);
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
    index_guesses(mesh);
    return mesh;
}

void tw_mesh_destroy(tw_mesh *mesh)
{
    if (!mesh)
        return;
    tw_box_tree_destroy(mesh->guesses);
    tw_box_tree_destroy(mesh->estimates[0]);
    tw_box_tree_destroy(mesh->estimates[1]);
    CPLFree(mesh->cells);
    CPLFree(mesh);
}

void tw_mesh_prune(tw_mesh *mesh, const tw_level_set *set)
{
    size_t kept = 0;
    for (size_t i = 0; i < mesh->cell_count; i++)
        if (tw_cell_meets(&mesh->cells[i], set))
            mesh->cells[kept++] = mesh->cells[i];
    mesh->cell_count = kept;
    index_guesses(mesh);
}

typedef struct {
    const tw_cell *cells;
    tw_point goal;
    tw_estimate best;
} estimate_search;

static bool consider_estimate(void *user, size_t index)
{
    estimate_search *search = user;
    tw_estimate estimate;
    if (tw_cell_estimate(&search->cells[index], search->goal, &estimate) &&
        estimate.doubt < search->best.doubt)
        search->best = estimate;
    return search->best.doubt == 0;
}

tw_estimate tw_mesh_estimate(const tw_mesh *mesh, tw_point goal)
{
    estimate_search search = {mesh->cells, goal, {.place = {NAN, NAN}, .doubt = INFINITY}};
    if (!tw_box_tree_search(mesh->estimates[true], tw_point_box(goal), consider_estimate, &search))
        tw_box_tree_search(mesh->estimates[false], tw_point_box(goal), consider_estimate, &search);
    return search.best;
}

typedef struct {
    const tw_cell *cells;
    tw_point goal;
    const tw_point *known;
    tw_guess *guesses; /* the best so far, in order */
    size_t count, most;
} guess_search;

bool tw_same_district(tw_point a, tw_point b)
{
    return fabs(a.x - b.x) < DISTRICT && fabs(a.y - b.y) < DISTRICT;
}

/* The guess that a new one must beat, and would replace; `count` if there is room. */
static size_t find_weakest(const guess_search *search, tw_point anchor)
{
    for (size_t i = 0, neighbours = 0; i < search->count; i++)
        if (tw_same_district(search->guesses[i].anchor, anchor) && ++neighbours == MOST_IN_DISTRICT)
            return i;
    return tw_min_size(search->count, search->most - 1);
}

static bool consider_guess(void *user, size_t index)
{
    guess_search *search = user;
    tw_guess guess, *guesses = search->guesses;
    if (!tw_cell_guess(&search->cells[index], search->goal, search->known, &guess))
        return false;
    size_t rank = find_weakest(search, guess.anchor);
    if (rank < search->count && guess.miss >= guesses[rank].miss)
        return false;
    search->count += rank == search->count;
    for (; rank > 0 && guesses[rank - 1].miss > guess.miss; rank--)
        guesses[rank] = guesses[rank - 1];
    guesses[rank] = guess;
    return false;
}

size_t tw_mesh_guess(const tw_mesh *mesh, tw_point goal, const tw_point *known, size_t most,
                     tw_guess *guesses)
{
    guess_search search = {mesh->cells, goal, known, guesses, 0, most};
    tw_box_tree_search(mesh->guesses, tw_point_box(goal), consider_guess, &search);
    return search.count;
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
