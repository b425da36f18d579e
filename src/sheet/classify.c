#include "sheet/classify.h"

#include <cpl_string.h>
#include <glib.h>

#include "base/strings.h"

/* The first that matches wins, as in "boundary_lines_land". */
static const struct {
    tw_topic topic;
    const char *words;
} topics[] = {
    {TW_TOPIC_BORDERS, "border borders boundary boundaries frontier frontiers"},
    {TW_TOPIC_COAST, "coast coasts coastline coastlines shoreline shorelines"},
    {TW_TOPIC_SEAS, "seas marine"},
    {TW_TOPIC_OCEAN, "ocean oceans sea"},
    {TW_TOPIC_INLAND_WATER, "lake lakes river rivers water waters waterway waterways waterbody "
                            "waterbodies watercourse watercourses stream streams reservoir "
                            "reservoirs canal canals hydrography hydrolakes hydrorivers"},
    {TW_TOPIC_HEIGHTS, "dem dtm dsm elevation elevations heights srtm etopo gebco gmted"},
    {TW_TOPIC_LAND, "land landmass landmasses"},
};

#define SEA_CLASSES "ocean sea gulf bay strait channel sound fjord inlet lagoon"
#define LAKE_CLASSES "lake reservoir"

/* In lower case, split at anything but a letter and where "camelCase" has a capital. */
static char **words_of(const char *name)
{
    GString *spaced = g_string_new(NULL);
    for (const char *at = name; *at; at++) {
        if (at > name && g_ascii_isupper(*at) && g_ascii_islower(at[-1]))
            g_string_append_c(spaced, ' ');
        const bool is_letter = g_ascii_isalpha(*at) || (unsigned char)*at >= 0x80;
        g_string_append_c(spaced, is_letter ? g_ascii_tolower(*at) : (char)' ');
    }
    char **words = CSLTokenizeString2(spaced->str, " ", 0);
    g_string_free(spaced, TRUE);
    return words;
}

static bool has_word(const char *name, const char *wanted)
{
    char **words = words_of(name);
    bool found = false;
    for (char **word = words; *word; word++)
        found |= tw_words_contain(wanted, *word);
    CSLDestroy(words);
    return found;
}

tw_topic tw_topic_of(const char *layer_name)
{
    for (size_t i = 0; i < TW_COUNT(topics); i++) {
        if (!has_word(layer_name, topics[i].words))
            continue;
        const bool holds_names = has_word(layer_name, "names labels");
        return topics[i].topic == TW_TOPIC_OCEAN && holds_names ? TW_TOPIC_SEAS : topics[i].topic;
    }
    return TW_TOPIC_NONE;
}

void tw_classify_layer(tw_layer *layer)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer->features);
    layer->topic = tw_topic_of(OGR_L_GetName(layer->features));
    const bool labels_by_name = layer->label_field == OGR_FD_GetFieldIndex(fields, "name");
    layer->abbreviation_field = labels_by_name ? OGR_FD_GetFieldIndex(fields, "abbrev") : -1;
    layer->class_field = OGR_FD_GetFieldIndex(fields, "featurecla");
    layer->scale_rank_field = OGR_FD_GetFieldIndex(fields, "scalerank");
    if (layer->scale_rank_field < 0)
        layer->scale_rank_field = OGR_FD_GetFieldIndex(fields, "labelrank");
    layer->population_field = OGR_FD_GetFieldIndex(fields, "pop_max");
    if (layer->population_field < 0)
        layer->population_field = OGR_FD_GetFieldIndex(fields, "population");
}

/* Empty if there is none. */
static const char *text_of(OGRFeatureH feature, int field)
{
    return field >= 0 && OGR_F_IsFieldSetAndNotNull(feature, field)
               ? OGR_F_GetFieldAsString(feature, field)
               : "";
}

/* NaN if there is none. A table's numbers may be text. */
static double number_of(OGRFeatureH feature, int field)
{
    double number;
    return tw_parse_number(text_of(feature, field), &number) ? number : NAN;
}

static tw_mark_kind kind_of_polygons(tw_topic topic, const char *class, bool is_named)
{
    if (has_word(class, LAKE_CLASSES))
        return TW_MARK_LAKE;
    const bool is_sea = topic == TW_TOPIC_OCEAN || has_word(class, SEA_CLASSES);
    if (topic == TW_TOPIC_SEAS || (is_sea && is_named))
        return TW_MARK_SEA;
    if (is_sea)
        return TW_MARK_OCEAN;
    if (topic == TW_TOPIC_INLAND_WATER || topic == TW_TOPIC_COAST)
        return TW_MARK_LAKE;
    return topic == TW_TOPIC_LAND || EQUAL(class, "land") ? TW_MARK_LAND : TW_MARK_REGION;
}

static tw_mark_kind kind_of_lines(tw_topic topic, const char *class)
{
    if (topic == TW_TOPIC_INLAND_WATER || has_word(class, "river"))
        return TW_MARK_RIVER;
    if (topic == TW_TOPIC_COAST || topic == TW_TOPIC_OCEAN || topic == TW_TOPIC_SEAS)
        return TW_MARK_COAST;
    return topic == TW_TOPIC_BORDERS ? TW_MARK_BORDER : TW_MARK_LINE;
}

static tw_mark_kind kind_of(const tw_layer *layer, const tw_mark *mark, const char *class)
{
    if (mark->dimension == TW_POLYGONS)
        return kind_of_polygons(layer->topic, class, mark->label != NULL);
    if (mark->dimension == TW_LINES)
        return kind_of_lines(layer->topic, class);
    /* Points in a layer such as "sea_ports" are still places. */
    const bool is_sea = has_word(class, SEA_CLASSES) ||
                        (layer->topic == TW_TOPIC_SEAS &&
                         has_word(OGR_L_GetName(layer->features), "seas names labels"));
    return is_sea && mark->label ? TW_MARK_SEA : TW_MARK_PLACE;
}

/* With single spaces between its words. NULL if it has none. */
static char *tidy_name(const char *text)
{
    char **words = CSLTokenizeString2(text, " \t\r", 0);
    tw_text name = {0};
    for (char **word = words; *word; word++)
        tw_text_add(&name, "%s%s", word == words ? "" : " ", *word);
    CSLDestroy(words);
    return name.chars;
}

/* Natural Earth names a river as "Donau (Danube)", which is too long to follow its course. */
static void keep_bracketed_name(char *name)
{
    const char *open = strchr(name, '('), *close = open ? strchr(open, ')') : NULL;
    if (close && close > open + 1) {
        const size_t length = (size_t)(close - open - 1);
        memmove(name, open + 1, length);
        name[length] = '\0';
    }
}

static void choose_default_label(const tw_layer *layer, const char *class, tw_mark *mark)
{
    if (!layer->labels_by_default || !mark->label || mark->dimension != TW_LINES)
        return;
    if (mark->kind != TW_MARK_RIVER || has_word(class, "lake")) {
        CPLFree(mark->label);
        mark->label = NULL;
    } else if (*class && !isnan(mark->scale_rank)) {
        keep_bracketed_name(mark->label);
    }
}

static double rank_of(const tw_layer *layer, OGRFeatureH feature, const tw_mark *mark)
{
    if (layer->rank_field >= 0) {
        if (!OGR_F_IsFieldSetAndNotNull(feature, layer->rank_field))
            return INFINITY;
        const double value = OGR_F_GetFieldAsDouble(feature, layer->rank_field);
        if (isnan(value))
            return INFINITY;
        return layer->style.rank_ascends ? value : -value;
    }
    const double size =
        mark->dimension == TW_POINTS ? fmax(mark->population, 0) : tw_box_diagonal(mark->bounds);
    /* Size only decides between features of one rank. */
    const double unranked = 100, smallness = 1 / (2 + log1p(size));
    return (isnan(mark->scale_rank) || tw_mark_is_land(mark) ? unranked : mark->scale_rank) +
           smallness;
}

static void read_category(const tw_layer *layer, OGRFeatureH feature, tw_mark *mark)
{
    const char *category = text_of(feature, layer->colour_field);
    mark->value = NAN;
    if (!*category)
        return;
    mark->category = CPLStrdup(category);
    const OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, layer->colour_field));
    if (type == OFTInteger || type == OFTInteger64 || type == OFTReal)
        mark->value = OGR_F_GetFieldAsDouble(feature, layer->colour_field);
}

void tw_classify_mark(const tw_layer *layer, OGRFeatureH feature, tw_mark *mark)
{
    char *class = CPLStrdup(text_of(feature, layer->class_field));
    mark->feature = OGR_F_GetFID(feature);
    mark->label = tidy_name(text_of(feature, layer->label_field));
    mark->abbreviation = tidy_name(text_of(feature, layer->abbreviation_field));
    mark->scale_rank = number_of(feature, layer->scale_rank_field);
    mark->population = number_of(feature, layer->population_field);
    mark->kind = kind_of(layer, mark, class);
    mark->rank = rank_of(layer, feature, mark);
    read_category(layer, feature, mark);
    choose_default_label(layer, class, mark);
    mark->crosses_lake = mark->kind == TW_MARK_RIVER && has_word(class, "lake");
    if (mark->kind == TW_MARK_SEA)
        mark->is_ocean = has_word(*class || !mark->label ? class : mark->label, "ocean");
    if (mark->kind == TW_MARK_PLACE) {
        mark->is_capital = EQUAL(class, "Admin-0 capital") || EQUAL(class, "capital");
        mark->is_lesser_capital = EQUAL(class, "Admin-0 region capital");
        /* A dot that shows a value tells something even without its name. */
        mark->needs_name = mark->label && mark->paths.vertex_count == 1 &&
                           layer->colour_field < 0 && layer->style.all_markers != TW_YES;
    }
    CPLFree(class);
}
