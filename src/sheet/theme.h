/* The colours that a sheet has unless a style says otherwise. */
#ifndef TW_SHEET_THEME_H
#define TW_SHEET_THEME_H

#include "sheet/sheet.h"
#include "sheet/style.h"

typedef struct {
    tw_colour ink, soft_ink, accent;
    tw_colour sea, lake, land;
    tw_colour wash; /* laid over land that is not the subject */
    tw_colour coast, river, outline, border, graticule;
    tw_colour water_name, region_name, quiet_name;
    double border_width; /* points on A3 */
    double halo_opacity;
    bool tints_regions, is_grey;
} tw_theme;

#define TW_PAPER_WHITE TW_RGB(0xffffff)

tw_theme tw_theme_of(tw_theme_kind kind);

/* The colour itself, or its grey in a theme that has no others. */
tw_colour tw_theme_colour(const tw_theme *theme, tw_colour colour);

#endif
