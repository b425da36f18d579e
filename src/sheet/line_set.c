#include "sheet/line_set.h"

#include <cpl_string.h>

#include "base/array.h"

tw_line *tw_line_set_add(tw_line_set *set, tw_paths *paths, const char *label)
{
    set->items = tw_grow(set->items, set->count, sizeof *set->items);
    tw_line *line = &set->items[set->count++];
    *line = (tw_line){0};
    tw_paths_replace(&line->paths, paths);
    CPLStrlcpy(line->label, label, sizeof line->label);
    return line;
}

void tw_line_set_free(tw_line_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        tw_paths_free(&set->items[i].paths);
    CPLFree(set->items);
}
