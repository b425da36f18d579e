#include "sheet/labels/labels.h"

#include <stdlib.h>

#include "base/array.h"
#include "sheet/labels/candidates.h"
#include "sheet/labels/repeats.h"
#include "sheet/labels/short_forms.h"
#include "sheet/labels/type.h"
#include "sheet/symbols.h"

/* In the order of placing. */
typedef enum {
    REGIONS,
    GREAT_SEAS,
    CAPITALS, /* and the greatest cities, which outrank the capitals of small countries */
    LARGE_CITIES,
    GREAT_RIVERS,
    LESSER_WATERS,
    LINES,
    POPULOUS_CITIES,
    CITIES,
    POPULOUS_TOWNS,
    TOWNS
} tier;

/* What a name of each tier may ask of others: the cost that it may put on those that it moves, and
 * the points on A3 that it keeps from its neighbours. */
static const struct {
    double patience, clearance;
} tiers[] = {[REGIONS] = {4, 0},          [GREAT_SEAS] = {2.5, 0},    [CAPITALS] = {6, 0},
             [LARGE_CITIES] = {2, 0},     [LESSER_WATERS] = {0.5, 0}, [GREAT_RIVERS] = {1.2, 0},
             [LINES] = {0.3, 2},          [POPULOUS_CITIES] = {2, 4}, [CITIES] = {0.9, 6},
             [POPULOUS_TOWNS] = {0.8, 7}, [TOWNS] = {0.15, 15}};

/* The people that put a town or a city ahead of others of its size. */
static const double POPULOUS_TOWN = 5e5, POPULOUS_CITY = 2e6;

typedef struct {
    const tw_layer *layer;
    const tw_mark *mark;
    tier tier;
    tier turn;     /* the same, unless a style names its own rank */
    bool is_first; /* it is the subject, or lies in it */
    bool is_quiet; /* it is on other land */
} request;

static tier tier_of(const tw_mark *mark)
{
    if (tw_mark_is_land(mark))
        return REGIONS;
    if (mark->kind == TW_MARK_SEA)
        return mark->is_ocean || mark->scale_rank <= 2 ? GREAT_SEAS : LESSER_WATERS;
    if (mark->kind == TW_MARK_RIVER && mark->scale_rank <= 3)
        return GREAT_RIVERS;
    if (mark->dimension != TW_POINTS)
        return mark->dimension == TW_LINES ? LINES : LESSER_WATERS;
    if (tw_mark_is_tiny_capital(mark))
        return CITIES;
    if (mark->is_capital || (mark->size == TW_LARGE_PLACE && mark->scale_rank <= 1))
        return CAPITALS;
    if (mark->size == TW_UNSIZED || tw_mark_is_major_place(mark))
        return LARGE_CITIES;
    if (mark->size == TW_MEDIUM_PLACE)
        return mark->population >= POPULOUS_CITY ? POPULOUS_CITIES : CITIES;
    return mark->population >= POPULOUS_TOWN ? POPULOUS_TOWNS : TOWNS;
}

/* Whether Natural Earth's rank, if the mark has one, suits the scale. */
static bool is_important_enough(const tw_page *page, const request *wish)
{
    const tw_mark *mark = wish->mark;
    const double rank = mark->scale_rank, detail = page->detail;
    if (!wish->is_first && wish->is_quiet && mark->kind == TW_MARK_PLACE)
        return mark->size == TW_UNSIZED ||
               ((mark->is_capital || mark->size == TW_LARGE_PLACE) && !(rank > 1.2 * detail));
    if (wish->is_quiet && mark->kind == TW_MARK_LAKE)
        return false;
    if (mark->is_capital || wish->layer->is_subject || wish->layer->rank_field >= 0)
        return true;
    if (mark->kind == TW_MARK_PLACE)
        return !(rank > fmax(4.9 + 1.6 * detail, 1));
    if (mark->kind == TW_MARK_RIVER)
        return !(rank > 4.5 + 1.6 * detail) || !wish->layer->labels_by_default;
    return mark->kind != TW_MARK_SEA || !(rank > fmax(3.5 + 1.5 * detail, 0));
}

static bool lies_in_subject(const tw_page *page, const tw_mark *mark)
{
    const tw_rect bounds = tw_rect_of_box(tw_box_to_page(&page->view, mark->bounds));
    /* A lake may be a hole in the subject, or lie on its border. */
    if (mark->kind == TW_MARK_LAKE)
        return tw_ground_cover(&page->ground, &bounds, 1, NULL).subject > 0;
    return tw_ground_at(&page->ground, bounds.middle).in_subject;
}

/* The subject has some slack for its ports, which also takes in places just across a border. */
static bool is_place_abroad(const tw_page *page, const tw_mark *mark)
{
    const tw_ground *ground = &page->ground;
    if (mark->kind != TW_MARK_PLACE || !ground->owners_layer || !ground->owners_layer->is_context)
        return false;
    const tw_point at = tw_mark_place(&page->view, mark);
    const tw_ground_cell cell = tw_ground_at(ground, at);
    if (cell.terrain != TW_ON_WATER)
        return cell.owner != NULL;
    const tw_rect shore = {at, {1, 0}, 2 * ground->cell, 2 * ground->cell};
    const tw_cover near = tw_ground_cover(ground, &shore, 1, NULL);
    return near.owned > near.foreign / 2;
}

static request request_for(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    request wish = {layer, mark, tier_of(mark), tier_of(mark), layer->is_subject, false};
    /* The rank that a style names overrides the classes of places. */
    if (mark->kind == TW_MARK_PLACE && layer->rank_field >= 0)
        wish.turn = LARGE_CITIES;
    if (layer->is_subject || !tw_has_subject_area(page->sheet))
        return wish;

    wish.is_first = mark->kind == TW_MARK_SEA || mark->dimension == TW_LINES ||
                    (!layer->is_context && lies_in_subject(page, mark));
    wish.is_quiet = !wish.is_first || is_place_abroad(page, mark);
    /* Just across a border, only a major place is named with the subject's own. */
    wish.is_first &= !wish.is_quiet || tw_mark_is_major_place(mark) || mark->size == TW_UNSIZED;
    return wish;
}

static int by_importance(const void *left, const void *right)
{
    const request *a = left, *b = right;
    if (a->is_first != b->is_first)
        return a->is_first ? -1 : 1;
    if (a->turn != b->turn)
        return a->turn < b->turn ? -1 : 1;
    if (a->layer->is_subject != b->layer->is_subject)
        return a->layer->is_subject ? -1 : 1;
    /* Ranks of different layers cannot be compared, so the upper layer wins. */
    if (a->layer != b->layer)
        return a->layer > b->layer ? -1 : 1;
    if (a->mark->rank != b->mark->rank)
        return tw_order(a->mark->rank, b->mark->rank);
    return (a->mark > b->mark) - (a->mark < b->mark);
}

static size_t list_requests(tw_page *page, request **requests)
{
    const tw_layers *layers = &page->sheet->layers;
    for (size_t i = 0; i < layers->count; i++)
        if (layers->items[i].is_context)
            tw_ground_choose_owners(&page->ground, &layers->items[i]);
    size_t count = 0;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++) {
            const double margin = tw_sea_margin(page, mark) / page->view.zoom;
            if (!mark->label ||
                !tw_boxes_meet(mark->bounds, tw_box_grown(page->view.map, margin, margin)))
                continue;
            const request wish = request_for(page, layer, mark);
            if (!is_important_enough(page, &wish))
                continue;
            *requests = tw_grow(*requests, count, sizeof **requests);
            (*requests)[count++] = wish;
        }
    if (count > 0)
        qsort(*requests, count, sizeof **requests, by_importance);
    return count;
}

/* The topmost layer of named land, so that a town's name can stay in its country. */
static const tw_layer *find_countries(const tw_layers *layers)
{
    for (size_t i = layers->count; i-- > 0;)
        for (size_t k = 0; k < layers->items[i].mark_count; k++)
            if (layers->items[i].marks[k].kind == TW_MARK_REGION && !layers->items[i].is_context)
                return &layers->items[i];
    return NULL;
}

static tw_symbol symbol_of(const tw_page *page, const tw_label *label)
{
    return tw_symbol_of(&page->sheet->theme, page->sheet->unit, &label->layer->style, label->mark);
}

/* Moves a symbol just clear of one that it would overprint, as with twin cities. */
static void displace_symbol(const tw_page *page, tw_label *label)
{
    const double gap = 0.5 * page->sheet->unit; /* points */
    for (size_t i = 0; i < page->placer.count; i++) {
        const tw_label *other = &page->placer.labels[i];
        const tw_point apart = {label->symbol.x - other->symbol.x,
                                label->symbol.y - other->symbol.y};
        const double least = label->symbol_radius + other->symbol_radius + gap;
        if (other->symbol_radius > 0 && hypot(apart.x, apart.y) < least) {
            label->symbol = tw_step(other->symbol, atan2(apart.y, apart.x), least);
            return;
        }
    }
}

static void propose(tw_page *page, tw_label *label, const tw_layer *countries)
{
    const tw_mark *mark = label->mark;
    if (mark->dimension == TW_POLYGONS)
        tw_ground_choose_owners(&page->ground, label->layer);
    if (mark->kind == TW_MARK_SEA) {
        tw_propose_for_sea(page, label);
    } else if (tw_mark_is_land(mark)) {
        tw_propose_for_region(page, label);
    } else if (mark->dimension == TW_POLYGONS) {
        tw_propose_for_lake(page, label);
    } else if (mark->dimension == TW_LINES) {
        tw_propose_for_line(page, label);
    } else {
        label->symbol = tw_mark_place(&page->view, mark);
        label->symbol_radius = fmax(symbol_of(page, label).radius, 0.01);
        label->symbol_may_touch =
            (tw_mark_is_major_place(mark) && (label->clearance == 0 || label->is_quiet)) ||
            !mark->needs_name;
        if (label->symbol_may_touch && mark->needs_name && page->detail > TW_OVERVIEW_DETAIL)
            displace_symbol(page, label);
        if (countries)
            tw_ground_choose_owners(&page->ground, countries);
        if (tw_placer_admits_symbol(&page->placer, label))
            tw_propose_for_place(page, label);
    }
}

static bool place_names(tw_page *page, tw_error *error)
{
    const double unit = page->sheet->unit;
    const double quiet_clearance = 30, overview_clearance = 12; /* points on A3 */
    const tw_layer *countries = find_countries(&page->sheet->layers);
    request *requests = NULL;
    const size_t count = list_requests(page, &requests);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const request *wish = &requests[i];
        tw_label label = {.layer = wish->layer,
                          .mark = wish->mark,
                          .is_quiet = wish->is_quiet,
                          .patience =
                              wish->is_quiet && !wish->is_first ? 0 : tiers[wish->turn].patience,
                          .clearance = unit * tiers[wish->tier].clearance};
        if (wish->is_quiet && !wish->is_first && wish->mark->kind == TW_MARK_PLACE)
            label.clearance =
                unit * quiet_clearance * (tw_mark_is_major_place(wish->mark) ? 0.3 : 1);
        /* On a map of the world, the capitals alone would bury the countries. */
        if (page->detail < TW_OVERVIEW_DETAIL && !wish->is_first &&
            wish->mark->size != TW_UNSIZED && !(wish->mark->scale_rank == 0)) {
            label.clearance = fmax(label.clearance, unit * overview_clearance);
            label.patience = fmin(label.patience, tiers[CITIES].patience);
        }
        propose(page, &label, countries);
        tw_drop_repeats(page, &label);
        tw_label exclave = {.layer = label.layer, .mark = label.mark};
        if (tw_placer_add(&page->placer, &label) && wish->mark->kind == TW_MARK_REGION &&
            !wish->is_quiet) {
            tw_propose_for_exclave(page, &exclave);
            tw_placer_add(&page->placer, &exclave);
        }
        ok = tw_progress(&page->sheet->job->feedback, NAN, error);
    }
    CPLFree(requests);
    return ok;
}

bool tw_place_names(tw_page *page, tw_error *error)
{
    const size_t before = page->placer.count;
    page->has_short_forms = true;
    if (!place_names(page, error))
        return false;
    if (tw_place_short_forms(page))
        return true;
    /* Short forms would mean little without their key. */
    tw_placer_truncate(&page->placer, before);
    page->has_short_forms = false;
    return place_names(page, error);
}

/* Land has names enough, and small type is lost on a coast. A name lies above its line, and not on
 * it. */
static void adjust_candidates(const tw_page *page, tw_label *label, bool is_name)
{
    const double margin = 0.4 * label->captions->type.size;
    size_t kept = 0;
    for (size_t i = 0; i < label->candidate_count; i++) {
        tw_candidate candidate = label->candidates[i];
        if (is_name)
            candidate.pose.middle =
                tw_pose_point(&candidate.pose, 0, -0.75 * label->captions->type.size);
        tw_rect rects[TW_MOST_TEXT_RECTS];
        const size_t count = tw_caption_rects(label->captions, &candidate.pose, rects);
        const tw_cover under = tw_ground_cover(&page->ground, rects, count, NULL);
        candidate.cost +=
            2 * under.foreign + 10 * under.clutter + (is_name ? fabs(candidate.pose.angle) : 0);
        if (is_name && (under.clutter > 0 || under.off_map > 0))
            continue;
        for (size_t k = 0; k < count; k++)
            rects[k] = tw_rect_grown(rects[k], margin, margin);
        const tw_cover round = tw_ground_cover(&page->ground, rects, count, NULL);
        if (round.foreign == 0 || round.water == 0)
            label->candidates[kept++] = candidate;
    }
    label->candidate_count = kept;
}

static tw_caption caption_of_line(const tw_page *page, const tw_line *line, bool stands_out)
{
    const tw_type type = {.size = (stands_out ? 8.5 : 6) * page->sheet->unit,
                          .bold = stands_out,
                          .italic = line->is_named,
                          .spacing = line->is_named ? 0.06 : 0,
                          .colour = line->colour,
                          .halo = TW_RGBA(0xffffff, line->is_named ? 0 : 0.6),
                          .align = 0.5};
    tw_caption caption = tw_caption_make(page->pen, &type, line->label);
    caption.is_separable &= line->is_named; /* figures read best straight */
    return caption;
}

void tw_place_line_labels(tw_page *page, const tw_line_set *lines, bool stand_out)
{
    for (const tw_line *line = lines->items; line < lines->items + lines->count; line++)
        for (size_t path = 0; *line->label && path < line->paths.count; path++) {
            tw_label label = {.clearance = stand_out ? 0 : 15 * page->sheet->unit};
            tw_label_add_caption(&label, caption_of_line(page, line, stand_out));
            tw_propose_on_line(page, &label, &line->paths, path);
            if (!stand_out)
                adjust_candidates(page, &label, line->is_named);
            if (tw_placer_add(&page->placer, &label) && line->is_named)
                break;
        }
}
