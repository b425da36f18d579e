#include "sheet/theme.h"

static tw_theme physical(void)
{
    return (tw_theme){.ink = TW_RGB(0x24221f),
                      .soft_ink = TW_RGB(0x5d5852),
                      .accent = TW_RGB(0xb02a20),
                      .sea = TW_RGB(0xd9e8f0),
                      .lake = TW_RGB(0xcbe0ed),
                      .land = TW_RGB(0xf5e6bd),
                      .wash = TW_RGBA(0xeeede9, 0.8),
                      .coast = TW_RGB(0x4f7f9f),
                      .river = TW_RGB(0x4c8abb),
                      .outline = TW_RGB(0x5f7f92),
                      .border = TW_RGB(0x86596b),
                      .graticule = TW_RGBA(0x33566e, 0.36),
                      .water_name = TW_RGB(0x1a548c),
                      .region_name = TW_RGB(0x4d3038),
                      .quiet_name = TW_RGB(0x75716b),
                      .border_width = 0.6,
                      .halo_opacity = 0.52};
}

static tw_theme political(void)
{
    tw_theme theme = physical();
    theme.tints_regions = true;
    theme.border_width = 0.45;
    theme.sea = theme.lake = TW_RGB(0xdbecf4);
    theme.land = TW_RGB(0xf0ece1);
    theme.wash = TW_RGBA(0xf1efea, 0.76);
    theme.outline = TW_RGB(0x5c829b);
    theme.border = TW_RGB(0x66565a);
    theme.region_name = TW_RGB(0x3d3030);
    return theme;
}

static tw_theme plain(void)
{
    return (tw_theme){.ink = TW_RGB(0x000000),
                      .soft_ink = TW_RGB(0x404040),
                      .accent = TW_RGB(0x000000),
                      .sea = TW_RGB(0xcdcdcd),
                      .lake = TW_RGB(0xcdcdcd),
                      .land = TW_RGB(0xffffff),
                      .wash = TW_RGBA(0xe2e2e2, 0.76),
                      .coast = TW_RGB(0x404040),
                      .river = TW_RGB(0x737373),
                      .outline = TW_RGB(0x404040),
                      .border = TW_RGB(0x404040),
                      .graticule = TW_RGBA(0x000000, 0.3),
                      .water_name = TW_RGB(0x333333),
                      .region_name = TW_RGB(0x000000),
                      .quiet_name = TW_RGB(0x595959),
                      .border_width = 0.7,
                      .halo_opacity = 0.8,
                      .is_grey = true};
}

tw_theme tw_theme_of(tw_theme_kind kind)
{
    if (kind == TW_THEME_POLITICAL)
        return political();
    return kind == TW_THEME_PLAIN ? plain() : physical();
}

tw_colour tw_theme_colour(const tw_theme *theme, tw_colour colour)
{
    const double grey = tw_luma(colour);
    return theme->is_grey ? (tw_colour){grey, grey, grey, colour.alpha} : colour;
}
