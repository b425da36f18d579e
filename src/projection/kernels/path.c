/* The table of loops for one instruction set. */
#include "projection/kernels/simd.h"

#define QUOTE(name) #name
#define QUOTE_EXPANDED(name) QUOTE(name)

const tw_simd TW_ON_PATH(tw_simd) = {
    .name = QUOTE_EXPANDED(TW_PATH),
    .mattri_forward = TW_ON_PATH(tw_mattri_forward),
    .mattri_inverse = TW_ON_PATH(tw_mattri_inverse),
    .chamb_forward = TW_ON_PATH(tw_chamb_forward),
    .chamb_inverse = TW_ON_PATH(tw_chamb_inverse),
    .sight = TW_ON_PATH(tw_sight),
    .locate = TW_ON_PATH(tw_locate),
    .walk = TW_ON_PATH(tw_walk),
};
