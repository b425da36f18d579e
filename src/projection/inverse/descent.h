/* Searches that stay in the domain, for where Newton's method fails. */
#ifndef TW_PROJECTION_INVERSE_DESCENT_H
#define TW_PROJECTION_INVERSE_DESCENT_H

#include "projection/inverse/equation.h"

/* Takes only steps that stay in the domain and come nearer. It is ten times slower than that
 * method, but copes with tears, with rims beyond which the kernel has no answer, and with singular
 * points. */
tw_root tw_descend(const tw_equation *equation, tw_point start);

/* Newton's method along the parallel or the meridian of `start`. Replaces `*best` unless that is
 * better by more than rounding. */
void tw_try_line(const tw_equation *equation, tw_point start, bool eastwards, tw_root *best);

/* No step reaches the pole of a cut globe, so it is tried as such a line. */
void tw_try_pole(const tw_equation *equation, tw_root *best);

#endif
