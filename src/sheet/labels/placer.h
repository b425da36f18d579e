/* Choosing among the candidate positions of labels, so that none touches another. Labels come in
 * order of importance. A later one may move earlier ones to other positions, but never off the
 * page: a short ejection chain (Glover 1996, "Ejection chains, reference structures and alternating
 * path methods for traveling salesman problems"). */
#ifndef TW_SHEET_LABELS_PLACER_H
#define TW_SHEET_LABELS_PLACER_H

#include "sheet/layer.h"
#include "sheet/text/caption.h"

/* From this cost, a position is a last resort that no other name can force on a label. */
#define TW_LAST_RESORT 30.0

typedef struct {
    size_t caption; /* an index into the label's */
    tw_pose pose;
    double cost; /* 0 is ideal, and 1 a fault that a reader notices */
    bool has_leader;
    tw_point leader[2]; /* from the feature to the text */
} tw_candidate;

/* Start from {0}. */
typedef struct {
    const tw_layer *layer; /* with `mark`, NULL for the label of a graticule or a contour */
    const tw_mark *mark;
    tw_caption *captions;
    size_t caption_count;
    tw_candidate *candidates;
    size_t candidate_count;
    tw_point symbol;
    double symbol_radius;  /* 0 if there is no symbol */
    bool symbol_may_touch; /* other symbols, as twin capitals do, and leader lines */
    double clearance;      /* points that must be empty round it at first; this thins small towns */
    double patience;       /* the cost that it may put on each label that it moves */
    bool is_quiet;

    size_t chosen;  /* an index into the candidates */
    bool is_locked; /* no other label may move it */
} tw_label;

/* Takes over the caption. Returns its index. */
size_t tw_label_add_caption(tw_label *label, tw_caption caption);
void tw_label_add_candidate(tw_label *label, tw_candidate candidate);

typedef struct tw_bucket tw_bucket;

typedef struct {
    tw_box bounds; /* labels stay inside; the caller may change them between labels */
    tw_label *labels;
    size_t count;
    tw_bucket *buckets;
    size_t columns, rows;
    double patience; /* what the label in hand may put on each that it moves */
} tw_placer;

void tw_placer_open(tw_placer *placer, tw_point page_size);
void tw_placer_close(tw_placer *placer);

void tw_placer_reserve(tw_placer *placer, tw_box box);

bool tw_placer_is_free(const tw_placer *placer, tw_box box);

/* False if the label's symbol can have no place, which saves shaping its text. */
bool tw_placer_admits_symbol(const tw_placer *placer, const tw_label *label);

/* Takes over the label. Returns whether it found a place. */
bool tw_placer_add(tw_placer *placer, tw_label *label);

/* Removes all but the first `count` labels. */
void tw_placer_truncate(tw_placer *placer, size_t count);

#endif
