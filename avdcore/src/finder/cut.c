/* The lower envelope of the costs along a route, by halving each segment and dropping the sites
 * that cannot win a half. No diagram of the plane is built. Once the remaining costs are straight,
 * each change of owner is found by bisection on the exact costs. */
#include "finder/rivals.h"

/* As a share of the distances at hand: a site that never leads by more may be overlooked. */
#define SLACK 1e-8

/* As a share of the largest coordinate: a shorter stretch is only a tie at a point. */
#define SHORTEST 1e-13

/* The bands of a distance that is not convex may close too slowly to part two sites that tie. Its
 * costs count as straight over this share of the distance to the nearest of them. */
#define DISTANT_SHARE 1e-3

typedef struct cutter {
    const avd_index *finder;
    avd_point a, b;
    double slack, shortest; /* a distance, and a share of the segment */
    avd_rivals rivals;
    avd_takeovers *takeovers;
} cutter;

static avd_id owner_at(const cutter *c, double share) {
    avd_id site;
    double cost;
    return avd_index_rank(&c->finder->head, avd_lerp(c->a, c->b, share), 1, &site, &cost)
               ? site
               : AVD_NONE;
}

static bool hand_over(cutter *c, double share, avd_id site) {
    if (c->takeovers->count > 0) {
        const avd_takeover last = c->takeovers->items[c->takeovers->count - 1];
        if (last.site == site || share >= 1 - c->shortest) {
            return true;
        }
        if (share - last.share <= c->shortest) {
            c->takeovers->count--;
            return hand_over(c, last.share, site);
        }
    }
    return avd_array_push(c->takeovers, (avd_takeover){share, site});
}

static bool bisect(cutter *c, avd_takeover from, avd_takeover to) {
    if (from.site == to.site) {
        return true;
    }
    const double share = (from.share + to.share) / 2;
    if (to.share - from.share <= avd_max(c->shortest / 256, DBL_EPSILON)) {
        return hand_over(c, share, to.site);
    }
    const avd_takeover middle = {share, owner_at(c, share)};
    return bisect(c, from, middle) && bisect(c, middle, to);
}

static bool is_distant(const cutter *c, double share, double nearest) {
    const avd_ruler *ruler = &c->finder->ruler;
    const double length = share * avd_length(avd_sub(c->b, c->a));
    return ruler->ops->bounds && length <= ruler->smooth &&
           length * ruler->metric->steepest <= DISTANT_SHARE * nearest;
}

/* The rivals of the whole that this is a part of run from `first` to the end of the list. */
static bool cut(cutter *c, double from, double to, size_t first) {
    const avd_point origin = c->finder->ruler.origin;
    const avd_point a = avd_sub(c->a, origin), b = avd_sub(c->b, origin);
    const size_t own = c->rivals.count;
    avd_verdict verdict;
    bool ok = avd_rivals_narrow(&c->rivals, first, c->finder, avd_lerp(a, b, from),
                                avd_lerp(a, b, to), c->slack, &verdict);
    if (!ok) {
        return false;
    }
    const double middle = (from + to) / 2;
    if (verdict.site_count == 0) {
        ok = hand_over(c, from, AVD_NONE);
    } else if (verdict.site_count == 1 && !verdict.crosses_reach) {
        ok = hand_over(c, from, c->finder->elements.list.items[c->rivals.items[own].element].site);
    } else if (verdict.is_straight || to - from <= SLACK ||
               is_distant(c, to - from, verdict.nearest)) {
        const avd_takeover ends[3] = {
            {from, owner_at(c, from)}, {middle, owner_at(c, middle)}, {to, owner_at(c, to)}};
        ok = hand_over(c, from, ends[0].site) && bisect(c, ends[0], ends[1]) &&
             bisect(c, ends[1], ends[2]);
    } else {
        ok = cut(c, from, middle, own) && cut(c, middle, to, own);
    }
    c->rivals.count = own;
    return ok;
}

static bool cut_segment(cutter *c, avd_point a, avd_point b) {
    const avd_index *f = c->finder;
    const avd_span span = avd_span_between(a, b);
    const double length = avd_span_length(&span);
    const double least_stretch = f->forest.nodes.items[f->root].summary.terms[0].stretch;
    c->a = a;
    c->b = b;
    c->shortest = SHORTEST * avd_box_magnitude(avd_span_box(&span)) / length;
    c->slack = (SLACK * length + 4 * f->ruler.noise) * f->ruler.metric->steepest * least_stretch;
    c->takeovers->count = 0;
    return avd_rivals_gather(&c->rivals, f, avd_sub(a, f->ruler.origin),
                             avd_sub(b, f->ruler.origin)) &&
           cut(c, 0, 1, 0);
}

bool avd_index_cut(const avd_finder *finder, avd_point a, avd_point b, avd_takeovers *takeovers) {
    cutter c = {.finder = (const avd_index *)finder, .takeovers = takeovers};
    const bool ok = cut_segment(&c, a, b);
    avd_array_free(&c.rivals);
    return ok;
}
