/* The type in which each kind of name is set. */
#ifndef TW_SHEET_LABELS_TYPE_H
#define TW_SHEET_LABELS_TYPE_H

#include "sheet/page.h"

/* The detail of a page at 1:70 000 000 on A3. A map with less would be a thicket of leader lines.
 */
#define TW_OVERVIEW_DETAIL (-0.8)

/* `size` is in points on A3. The layer's style overrides it, and the font and colour. */
tw_type tw_label_type(const tw_page *page, const tw_label *label, double size);

/* Makes the type light, if it is to lie on an area with a dark fill. */
void tw_label_suit_fill(const tw_label *label, tw_type *type);

/* The next smaller size to try. False if it would be too small to read, or the style fixes it. */
bool tw_label_shrink(const tw_page *page, const tw_label *label, tw_type *type);

/* The level pose of a caption that starts at `tip`, the end of a line that runs at `angle`. */
tw_pose tw_pose_beyond(const tw_caption *caption, tw_point tip, double angle);

/* The pose with no more than `most_turn` radians between the ends of the caption. */
tw_pose tw_limit_bend(const tw_caption *caption, tw_pose pose, double most_turn);

#endif
