/* The lower envelope of the costs along a route, by halving each segment and dropping the sites
 * that cannot win a half. No diagram of the plane is built. Once the remaining costs are straight,
 * each change of owner is found by bisection on the exact costs. */
#include "base/error.h"
#include "query/lines.h"
#include "query/rivals.h"

/* As a share of the distances at hand: a site that never leads by more may be overlooked. */
#define SLACK 1e-8

/* As a share of the largest coordinate: a shorter stretch is only a tie at a point. */
#define SHORTEST 1e-13

/* The bands of a distance that is not convex may close too slowly to part two sites that tie. Its
 * costs count as straight over this share of the distance to the nearest of them. */
#define DISTANT_SHARE 1e-3

typedef struct change {
    double share; /* of the segment, where the site takes over */
    avd_id site;
} change;

typedef struct cutter {
    const avd_finder *finder;
    avd_point a, b;
    double slack, shortest; /* a distance, and a share of the segment */
    avd_rivals rivals;
    AVD_ARRAY(change) changes;
} cutter;

static avd_id owner_at(const cutter *c, double share) {
    avd_id site;
    double cost;
    return avd_finder_rank(c->finder, avd_lerp(c->a, c->b, share), 1, &site, &cost) ? site
                                                                                    : AVD_NONE;
}

static bool hand_over(cutter *c, double share, avd_id site) {
    if (c->changes.count > 0) {
        const change last = c->changes.items[c->changes.count - 1];
        if (last.site == site || share >= 1 - c->shortest) {
            return true;
        }
        if (share - last.share <= c->shortest) {
            c->changes.count--;
            return hand_over(c, last.share, site);
        }
    }
    return avd_array_push(&c->changes, (change){share, site});
}

static bool bisect(cutter *c, change from, change to) {
    if (from.site == to.site) {
        return true;
    }
    const double share = (from.share + to.share) / 2;
    if (to.share - from.share <= avd_max(c->shortest / 256, DBL_EPSILON)) {
        return hand_over(c, share, to.site);
    }
    const change middle = {share, owner_at(c, share)};
    return bisect(c, from, middle) && bisect(c, middle, to);
}

static bool is_distant(const cutter *c, double share, double nearest) {
    const avd_gauge *gauge = &c->finder->gauge;
    const double length = share * avd_length(avd_sub(c->b, c->a));
    return gauge->ops->bounds && length <= gauge->smooth &&
           length * gauge->metric->steepest <= DISTANT_SHARE * nearest;
}

/* The rivals of the whole that this is a part of run from `first` to the end of the list. */
static bool cut(cutter *c, double from, double to, size_t first) {
    const avd_point origin = c->finder->gauge.origin;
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
        const change ends[3] = {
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
    const avd_finder *f = c->finder;
    const avd_span span = avd_span_between(a, b);
    const double length = avd_span_length(&span);
    const double least_stretch = f->forest.nodes.items[f->root].summary.stretch[0];
    c->a = a;
    c->b = b;
    c->shortest = SHORTEST * avd_box_magnitude(avd_span_box(&span)) / length;
    c->slack = (SLACK * length + 4 * f->gauge.noise) * f->gauge.metric->steepest * least_stretch;
    c->changes.count = 0;
    return avd_rivals_gather(&c->rivals, f, avd_sub(a, f->gauge.origin),
                             avd_sub(b, f->gauge.origin)) &&
           cut(c, 0, 1, 0);
}

static bool draw_segment(const cutter *c, avd_lines *lines) {
    bool ok = true;
    for (size_t i = 0; ok && i < c->changes.count; i++) {
        const change at = c->changes.items[i];
        const avd_point p = avd_lerp(c->a, c->b, at.share);
        const bool is_first = lines->list.count == 0;
        if (is_first || avd_lines_last(lines)->site != at.site) {
            ok = (is_first || avd_lines_extend(lines, p)) && avd_lines_begin(lines, at.site) &&
                 avd_lines_extend(lines, p);
        }
    }
    return ok && (lines->list.count == 0 || avd_lines_extend(lines, c->b));
}

avd_status avd_along(const avd_finder *finder, const avd_point *route, size_t count,
                     avd_lines **stretches, avd_error *error) {
    avd_status status = AVD_OK;
    for (size_t i = 0; status == AVD_OK && i < count; i++) {
        if (!(fabs(route[i].x) <= AVD_MAX_COORDINATE && fabs(route[i].y) <= AVD_MAX_COORDINATE)) {
            status =
                avd_fail(error, AVD_ERROR_ARGUMENT, "point %zu of the route is out of range", i);
        }
    }
    cutter c = {.finder = finder};
    avd_lines lines = {0};
    for (size_t i = 1; status == AVD_OK && i < count; i++) {
        if (avd_length(avd_sub(route[i], route[i - 1])) > 0 &&
            !(cut_segment(&c, route[i - 1], route[i]) && draw_segment(&c, &lines))) {
            status = avd_fail_memory(error);
        }
    }
    avd_array_free(&c.rivals);
    avd_array_free(&c.changes);
    return avd_lines_deliver(&lines, finder->metric, status, stretches, error);
}
