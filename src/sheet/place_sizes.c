#include "sheet/place_sizes.h"

typedef struct {
    double least_scale;   /* N in 1:N */
    double large, medium; /* the least populations */
    const char *keys[3];
    bool takes_next_symbols;
} size_classes;

/* The second set has smaller symbols, so that the ringed dot and the large circle mean the same
 * on every sheet of a country or a continent. */
static const size_classes by_population[] = {
    {7e6, 5e6, 1e6, {"Over 5 million people", "1 to 5 million", "Under 1 million"}, false},
    {1e6, 1e6, 1e5, {"Over 1 million people", "100 000 to 1 million", "Under 100 000"}, true},
    {0, 1e5, 1e4, {"Over 100 000 people", "10 000 to 100 000", "Under 10 000"}, false}};

static const char *const keys_by_rank[] = {"Major city", "City", "Town"};

static tw_place_size size_of(const tw_layer *layer, const tw_mark *mark,
                             const size_classes *classes)
{
    if (layer->population_field >= 0) {
        if (mark->population >= classes->large)
            return TW_LARGE_PLACE;
        return mark->population >= classes->medium ? TW_MEDIUM_PLACE : TW_SMALL_PLACE;
    }
    if (layer->scale_rank_field < 0)
        return TW_UNSIZED;
    if (mark->scale_rank <= 1)
        return TW_LARGE_PLACE;
    return mark->scale_rank <= 3 ? TW_MEDIUM_PLACE : TW_SMALL_PLACE;
}

/* Capitals of all sizes share one key. */
static tw_place_size key_size(const tw_mark *mark)
{
    return mark->is_capital ? TW_UNSIZED : mark->size;
}

static void add_key(tw_sheet *sheet, const tw_layer *layer, tw_mark model, const char *text)
{
    if (tw_legend_has(&sheet->legend, text))
        return;
    model.colour.alpha = NAN;
    tw_key *key = tw_legend_add(&sheet->legend, TW_KEY_SYMBOL, TW_NO_COLOUR, text);
    key->symbol = tw_symbol_of(&sheet->theme, 1, &layer->style, &model);
    key->size = key_size(&model);
}

static void size_layer(tw_sheet *sheet, tw_layer *layer, const size_classes *classes, tw_box seen)
{
    bool has_size[TW_SMALL_PLACE + 1] = {false}, has_capital = false;
    const bool takes_next = classes->takes_next_symbols && layer->population_field >= 0;
    for (tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++) {
        if (mark->kind != TW_MARK_PLACE)
            continue;
        mark->size = size_of(layer, mark, classes);
        mark->takes_next_symbol = takes_next;
        if (tw_boxes_meet(mark->bounds, seen)) {
            has_size[key_size(mark)] = true;
            has_capital |= mark->is_capital;
        }
    }
    if (has_capital)
        add_key(sheet, layer, (tw_mark){.is_capital = true}, "Capital");
    const char *const *keys = layer->population_field >= 0 ? classes->keys : keys_by_rank;
    for (tw_place_size size = TW_LARGE_PLACE; size <= TW_SMALL_PLACE; size++)
        if (has_size[size] && isnan(layer->style.size))
            add_key(sheet, layer, (tw_mark){.size = size, .takes_next_symbol = takes_next},
                    keys[size - TW_LARGE_PLACE]);
}

/* Capitals do not count, as they have a symbol of their own. */
static bool has_place_of(const tw_layers *layers, double population, tw_box seen)
{
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
            if (mark->kind == TW_MARK_PLACE && !mark->is_capital &&
                mark->population >= population && tw_boxes_meet(mark->bounds, seen))
                return true;
    return false;
}

void tw_size_places(tw_sheet *sheet, tw_box seen)
{
    const size_classes *classes = by_population;
    while (sheet->scale * sheet->unit < classes->least_scale)
        classes++;
    /* Where no city is so large, the three sizes still tell the greatest from the rest. */
    if (classes == by_population && !has_place_of(&sheet->layers, classes->large, seen))
        classes++;
    for (size_t i = 0; i < sheet->layers.count; i++)
        size_layer(sheet, &sheet->layers.items[i], classes, seen);
}

static void show_key(tw_legend *legend, const tw_mark *mark)
{
    if (mark->kind != TW_MARK_PLACE || (mark->size == TW_UNSIZED && !mark->is_capital))
        return;
    for (size_t i = 0; i < legend->count; i++)
        legend->keys[i].is_hidden &= legend->keys[i].size != key_size(mark);
}

void tw_hide_unused_place_keys(const tw_page *page)
{
    tw_legend *legend = &page->sheet->legend;
    const tw_layers *layers = &page->sheet->layers;
    for (size_t i = 0; i < legend->count; i++)
        legend->keys[i].is_hidden = legend->keys[i].kind == TW_KEY_SYMBOL;
    for (size_t i = 0; i < page->placer.count; i++)
        if (page->placer.labels[i].mark)
            show_key(legend, page->placer.labels[i].mark);
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
            if (!mark->needs_name && tw_boxes_meet(mark->bounds, page->view.map))
                show_key(legend, mark);
}
