#include "projection/inverse/outline.h"

#include "base/array.h"
#include "base/box_tree.h"
#include "projection/domain/jacobian.h"

/* In radii. A longer chord is halved, as where the map enlarges the ground round an antipode. */
static const double LONGEST_CHORD = 0.02;

/* A chord whose middle is outside the domain only cuts a corner, unless it is this many times too
 * long. It then leaps a small hole. */
static const double LEAP = 8;

/* The share of a chord that is kept on each side of a crossing, for the next closer look. */
static const double CLOSER = 1.0 / 8;

/* Radians. Places that are nearer than this are on one stretch of a tear, or round its end. */
static const double SAME_STRETCH = 1e-4;

/* Degrees. Places on the two sides of a tear are nearer than this, and those of a zone are not. The
 * tear is half way between them, so this share of the way is just short of it. */
static const double ACROSS_TEAR = 1e-3;
static const double SHORT_OF_TEAR = 0.495;

/* A chord lies on another's line if its ends are within this share of their lengths of it. */
static const double IN_LINE = 1e-3;

enum {
    MOST_HALVINGS = 10, /* of half a degree, to 50 m; a chord that is still long spans a tear */
    MOST_LOOKS = 7      /* at one crossing, down to 3 m */
};

static const tw_point NOWHERE = {NAN, NAN};

static tw_point image_of(const tw_outline *outline, tw_point place)
{
    return tw_image_within(outline->kernel, outline->domain, place);
}

/* Where the map enlarges the ground, even the inset would hide that two stretches touch. So a
 * sample beside a tear is drawn from nearer still. */
static tw_point image_of_sample(const tw_outline *outline, tw_rim_sample sample)
{
    const tw_point nearer = tw_place_between(sample.place, sample.opposite, SHORT_OF_TEAR);
    const bool is_beside_tear =
        fabs(nearer.x - sample.place.x) + fabs(nearer.y - sample.place.y) < ACROSS_TEAR;
    const tw_point image = is_beside_tear ? image_of(outline, nearer) : NOWHERE;
    return isnan(image.x) ? image_of(outline, sample.place) : image;
}

static void append(tw_outline *outline, tw_rim_sample sample, tw_point image)
{
    outline->images = tw_grow(outline->images, outline->samples.count, sizeof image);
    outline->images[outline->samples.count] = image;
    tw_rim_samples_add(&outline->samples, sample);
}

static void extend(tw_outline *outline, tw_rim_sample sample, tw_point image, int halvings)
{
    const size_t count = outline->samples.count;
    const tw_point from = count > 0 ? outline->images[count - 1] : NOWHERE;
    const double chord = hypot(image.x - from.x, image.y - from.y);
    const double longest =
        LONGEST_CHORD * fmax(outline->kernel->scale, hypot(image.x, image.y) / 2);
    sample.follows &= count > 0 && !isnan(chord) && (chord <= longest || halvings > 0);
    if (sample.follows && chord > longest) {
        tw_point middle =
            tw_place_between(outline->samples.items[count - 1].place, sample.place, 0.5);
        tw_domain_filter(outline->domain, 1, &middle.x, &middle.y);
        const tw_rim_sample between = {
            .place = middle, .opposite = tw_opposite_of(sample, middle), .follows = true};
        const tw_point middle_image = image_of_sample(outline, between);
        if (!isnan(middle_image.x)) {
            extend(outline, between, middle_image, halvings - 1);
            extend(outline, sample, image, halvings - 1);
            return;
        }
        sample.follows = chord < LEAP * longest;
    }
    append(outline, sample, image);
}

tw_outline tw_outline_trace(const tw_kernel *kernel, const tw_domain *domain, const tw_joins *joins,
                            double inset)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, domain, inset);
    for (size_t i = 0; i < joins->count; i++)
        if (joins->items[i].may_tear)
            tw_sample_join(&samples, domain, &joins->items[i], inset);
    tw_outline outline = {.kernel = kernel, .domain = domain};
    for (size_t i = 0; i < samples.count; i++)
        extend(&outline, samples.items[i], image_of_sample(&outline, samples.items[i]),
               MOST_HALVINGS);
    tw_rim_samples_free(&samples);
    return outline;
}

void tw_outline_free(tw_outline *outline)
{
    tw_rim_samples_free(&outline->samples);
    CPLFree(outline->images);
}

typedef struct {
    tw_point places[2], images[2];
} chord;

static chord chord_to(const tw_outline *outline, size_t end)
{
    const tw_rim_sample *samples = outline->samples.items;
    return (chord){{samples[end - 1].place, samples[end].place},
                   {outline->images[end - 1], outline->images[end]}};
}

/* The share of the way along one chord at which it passes the line of another, or NaN. */
static double share_at_line(const chord *along, const chord *line)
{
    const double before = tw_twice_area(line->images[0], line->images[1], along->images[0]);
    const double after = tw_twice_area(line->images[0], line->images[1], along->images[1]);
    return before * after < 0 ? before / (before - after) : NAN;
}

typedef struct {
    const tw_outline *outline;
    const tw_outline_visitor *visitor;
    size_t end; /* of the chord that is compared with those before it */
} contact_search;

static void close_in(const contact_search *search, chord pair[2])
{
    const tw_outline *outline = search->outline;
    for (int look = 0; look < MOST_LOOKS; look++) {
        const double shares[2] = {share_at_line(&pair[0], &pair[1]),
                                  share_at_line(&pair[1], &pair[0])};
        if (isnan(shares[0] + shares[1]))
            return;
        const chord wide[2] = {pair[0], pair[1]};
        for (int k = 0; k < 2; k++) {
            const tw_point *own = wide[k].places, *other = wide[1 - k].places;
            const tw_point opposite = tw_place_between(other[0], other[1], shares[1 - k]);
            for (int end = 0; end < 2; end++) {
                tw_point *place = &pair[k].places[end];
                *place = tw_place_between(own[0], own[1],
                                          tw_clamp(shares[k] + (end ? CLOSER : -CLOSER), 0, 1));
                tw_domain_filter(outline->domain, 1, &place->x, &place->y);
                pair[k].images[end] = image_of(outline, *place);
                if (!isnan(place->x) && search->visitor->crossing(
                                            search->visitor->context,
                                            (tw_rim_sample){.place = *place, .opposite = opposite}))
                    return;
            }
        }
    }
}

static double length_of(const chord *line)
{
    return hypot(line->images[1].x - line->images[0].x, line->images[1].y - line->images[0].y);
}

static double arc_between(tw_point a, tw_point b)
{
    return tw_arc(tw_vector_at(a.x, a.y), tw_vector_at(b.x, b.y));
}

/* The way from across a tear to a sample; NaN if it is beside none. */
static tw_vector side_of(tw_rim_sample sample)
{
    return tw_combine(1, tw_vector_at(sample.place.x, sample.place.y), -1,
                      tw_vector_at(sample.opposite.x, sample.opposite.y));
}

static void look_for_touch(const contact_search *search, size_t other, const chord pair[2])
{
    const tw_rim_sample *samples = search->outline->samples.items;
    if (isnan(samples[other].opposite.x + samples[search->end].opposite.x))
        return;
    const tw_point *line = pair[0].images;
    const double length = length_of(&pair[0]);
    double shares[2]; /* of the way along the first chord, for the ends of the second */
    for (int k = 0; k < 2; k++) {
        const tw_point end = pair[1].images[k];
        if (!(fabs(tw_twice_area(line[0], line[1], end)) <
              IN_LINE * length * (length + length_of(&pair[1]))))
            return;
        shares[k] = ((end.x - line[0].x) * (line[1].x - line[0].x) +
                     (end.y - line[0].y) * (line[1].y - line[0].y)) /
                    (length * length);
    }
    /* Chords that touch run opposite ways, as the map is on the same hand of both. */
    const double from = fmax(shares[1], 0), to = fmin(shares[0], 1), middle = (from + to) / 2;
    if (!(from < to) || !(tw_dot(side_of(samples[other]), side_of(samples[search->end])) > 0))
        return;
    const tw_point first = tw_place_between(pair[0].places[0], pair[0].places[1], middle);
    const tw_point second = tw_place_between(pair[1].places[0], pair[1].places[1],
                                             (middle - shares[0]) / (shares[1] - shares[0]));
    if (arc_between(first, second) > SAME_STRETCH)
        search->visitor->touch(search->visitor->context, first, second);
}

static bool look_at_pair(void *user, size_t other)
{
    const contact_search *search = user;
    if (other >= search->end)
        return false;
    chord pair[2] = {chord_to(search->outline, search->end), chord_to(search->outline, other)};
    look_for_touch(search, other, pair);
    close_in(search, pair);
    return false;
}

static tw_box box_of(const chord *line)
{
    tw_box box = tw_point_box(line->images[0]);
    tw_box_add(&box, line->images[1].x, line->images[1].y);
    const double margin = IN_LINE * length_of(line);
    return tw_box_grown(box, margin, margin);
}

void tw_outline_visit_contacts(const tw_outline *outline, const tw_outline_visitor *visitor)
{
    const size_t count = outline->samples.count;
    tw_box *boxes = CPLCalloc(count + 1, sizeof *boxes);
    for (size_t end = 0; end < count; end++)
        boxes[end] = outline->samples.items[end].follows ? box_of((chord[]){chord_to(outline, end)})
                                                         : TW_EMPTY_BOX;
    tw_box_tree *tree = tw_box_tree_create(boxes, count);
    for (size_t end = 0; end < count; end++)
        tw_box_tree_search(tree, boxes[end], look_at_pair,
                           &(contact_search){outline, visitor, end});
    tw_box_tree_destroy(tree);
    CPLFree(boxes);
}
