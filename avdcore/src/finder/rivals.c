/* A convex distance lies above its tangent and below its chord, so the bands close in with the
 * square of a segment's length. Other distances say how far they stray from that. */
#include "finder/rivals.h"

#include "metric/rank.h"

typedef struct gatherer {
    avd_rivals *rivals;
    const avd_index *finder;
    avd_viewpoint middle;
    double swing; /* how far an unstretched distance can differ from that at the middle */
    double limit; /* the cost that a rival must be able to match */
} gatherer;

static bool may_matter(const gatherer *g, uint32_t node, bool dearest) {
    const avd_ruler *ruler = &g->finder->ruler;
    const double range = avd_node_distance(g->finder, &g->middle, node, dearest);
    const double cost =
        avd_terms_cost(ruler, g->finder->forest.nodes.items[node].summary.terms[dearest],
                       dearest ? range + g->swing : avd_max(range - g->swing, 0), ruler->reach);
    return dearest ? cost >= g->limit : cost <= g->limit && cost < INFINITY;
}

/* A site's least (-1) or greatest (1) possible cost on the segment; infinite if out of reach. */
static double cost_bound(const gatherer *g, avd_id site, int sign) {
    const avd_index *f = g->finder;
    const double stretch = f->forest.nodes.items[f->root].summary.terms[1].stretch;
    const double d =
        avd_index_distance(&f->head, site, avd_add(g->middle.x, f->ruler.origin), NULL) +
        sign * g->swing * stretch;
    return d > f->ruler.reach
               ? INFINITY
               : avd_cost_of(&f->ruler, &f->elements.list.items[f->first_element[site]],
                             avd_max(d, 0));
}

static bool gather_node(const gatherer *g, uint32_t index, bool over_sites);

static bool gather_site(const gatherer *g, avd_id site) {
    const avd_index *f = g->finder;
    if (f->roots[site] != AVD_NONE) {
        gatherer own = *g;
        own.limit = avd_min(cost_bound(g, site, 1), f->head.farthest ? INFINITY : g->limit);
        return gather_node(&own, f->roots[site], false);
    }
    bool ok = true;
    for (uint32_t i = f->first_element[site]; ok && i < f->first_element[site + 1]; i++) {
        ok = avd_array_push(g->rivals, (avd_rival){.element = i});
    }
    return ok;
}

static bool gather_node(const gatherer *g, uint32_t index, bool over_sites) {
    const avd_forest *forest = &g->finder->forest;
    const avd_node *node = &forest->nodes.items[index];
    if (!may_matter(g, index, over_sites && g->finder->head.farthest)) {
        return true;
    }
    if (node->count == 0) {
        return gather_node(g, index + 1, over_sites) && gather_node(g, node->first, over_sites);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < node->count; i++) {
        const uint32_t number = forest->numbers.items[node->first + i];
        ok = over_sites ? gather_site(g, number)
                        : avd_array_push(g->rivals, (avd_rival){.element = number});
    }
    return ok;
}

bool avd_rivals_gather(avd_rivals *rivals, const avd_index *finder, avd_point a, avd_point b) {
    const double half = avd_length(avd_sub(b, a)) / 2 + finder->ruler.noise;
    gatherer g = {rivals, finder, avd_viewpoint_at(finder, avd_lerp(a, b, 0.5)),
                  1.01 * half * finder->ruler.metric->steepest, INFINITY};
    avd_id owner;
    double cost;
    if (avd_index_rank(&finder->head, avd_add(g.middle.x, finder->ruler.origin), 1, &owner,
                       &cost)) {
        g.limit = cost_bound(&g, owner, finder->head.farthest ? -1 : 1);
    }
    rivals->count = 0;
    return gather_node(&g, finder->root, true);
}

typedef struct judge {
    const avd_index *finder;
    avd_point ends[2], middle;
    double slack;
} judge;

static const avd_band absent = {{INFINITY, INFINITY}, {INFINITY, INFINITY}};

static const avd_element *element_of(const judge *j, const avd_rival *rival) {
    return &j->finder->elements.list.items[rival->element];
}

static avd_band distance_band(const judge *j, const avd_element *element) {
    const avd_ruler *ruler = &j->finder->ruler;
    const avd_point half = avd_sub(j->ends[1], j->middle);
    const avd_bounds bounds =
        ruler->ops->bounds
            ? ruler->ops->bounds(ruler, element, j->middle, (avd_point){fabs(half.x), fabs(half.y)})
            : (avd_bounds){avd_distance_to(ruler, element, j->middle), 0};
    const double rise = avd_dot(bounds.below.gradient, half);
    return (avd_band){{bounds.below.value - rise, bounds.below.value + rise},
                      {avd_distance_to(ruler, element, j->ends[0]).value + bounds.bulge,
                       avd_distance_to(ruler, element, j->ends[1]).value + bounds.bulge}};
}

static double sum(const double line[2]) {
    return line[0] + line[1];
}

static bool lies_above(const double line[2], const double other[2], double play) {
    return line[0] > other[0] + play && line[1] > other[1] + play;
}

/* A site's distance is the least of its elements'. Sets their bands, and returns its own. */
static avd_band site_band(const judge *j, avd_rival *rivals, size_t count) {
    avd_band site = absent;
    for (int interiors = 0; interiors < 2; interiors++) {
        const bool may_cross = avd_min(site.low[0], site.low[1]) <= j->finder->ruler.noise;
        for (avd_rival *r = rivals; r < rivals + count; r++) {
            const avd_element *element = element_of(j, r);
            if ((element->kind == AVD_ELEMENT_INTERIOR) != interiors) {
                continue;
            }
            if (interiors) {
                const double d = avd_element_distance(j->finder, element, j->middle);
                r->band = may_cross ? (avd_band){{0, 0}, {INFINITY, INFINITY}}
                                    : (avd_band){{d, d}, {d, d}};
            } else {
                r->band = distance_band(j, element);
            }
            site.low[0] = avd_min(site.low[0], r->band.low[0]);
            site.low[1] = avd_min(site.low[1], r->band.low[1]);
            if (sum(r->band.high) < sum(site.high)) {
                memcpy(site.high, r->band.high, sizeof site.high);
            }
        }
    }
    return site;
}

/* A square lies above its tangent too. A site that leaves its reach has no upper bound. */
static avd_band cost_band(const avd_ruler *ruler, const avd_element *element, avd_band d) {
    const double touch = avd_max(sum(d.low) / 2, 0);
    const bool in_reach = avd_max(d.high[0], d.high[1]) <= ruler->reach;
    avd_band cost;
    for (int i = 0; i < 2; i++) {
        cost.low[i] = element->shift +
                      (ruler->power ? touch * (2 * d.low[i] - touch) : element->slope * d.low[i]);
        cost.high[i] = in_reach ? avd_cost_of(ruler, element, d.high[i]) : INFINITY;
    }
    return cost;
}

static size_t site_end(const judge *j, const avd_rivals *rivals, size_t first, size_t end) {
    const avd_id site = element_of(j, &rivals->items[first])->site;
    while (first < end && element_of(j, &rivals->items[first])->site == site) {
        first++;
    }
    return first;
}

/* Appends the elements that can be their site's nearest, each with its site's distance band, and
 * returns the band of the site that is surest to win. */
static avd_band thin_sites(const judge *j, avd_rivals *rivals, size_t first) {
    const avd_ruler *ruler = &j->finder->ruler;
    const double reach[2] = {ruler->reach, ruler->reach};
    avd_band best = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    for (size_t end = rivals->count, next; first < end; first = next) {
        next = site_end(j, rivals, first, end);
        const avd_band site = site_band(j, rivals->items + first, next - first);
        if (site.low[0] == INFINITY || lies_above(site.low, reach, 0)) {
            continue;
        }
        for (size_t i = first; i < next; i++) {
            const avd_rival *r = &rivals->items[i];
            if (r->band.low[0] < INFINITY && !lies_above(r->band.low, site.high, j->slack)) {
                rivals->items[rivals->count++] = (avd_rival){r->element, site};
            }
        }
        const avd_band cost = cost_band(ruler, element_of(j, &rivals->items[first]), site);
        if (j->finder->head.farthest ? sum(cost.low) > sum(best.low)
                                     : sum(cost.high) < sum(best.high)) {
            best = cost;
        }
    }
    return best;
}

/* Whether a site still matters. If so it goes into the verdict. */
static bool weigh(const judge *j, const avd_rival *rival, const avd_band *best, avd_verdict *v) {
    const avd_ruler *ruler = &j->finder->ruler;
    const avd_element *element = element_of(j, rival);
    const avd_band d = rival->band, cost = cost_band(ruler, element, d);
    const double least = avd_min(d.low[0], d.low[1]), most = avd_max(d.high[0], d.high[1]);
    const double play = j->slack * (ruler->power ? 2 * most : element->slope) +
                        16 * AVD_ROUNDING * fabs(element->shift);
    if (j->finder->head.farthest ? lies_above(best->low, cost.high, play)
                                 : lies_above(cost.low, best->high, play)) {
        return false;
    }
    const double bend = ruler->power ? (most - least) * (most - least) / (8 * most + DBL_MIN) : 0;
    v->site_count++;
    v->nearest = avd_min(v->nearest, least);
    v->is_straight &= avd_max(d.high[0] - d.low[0], d.high[1] - d.low[1]) + bend <= j->slack;
    v->crosses_reach |= most > ruler->reach;
    v->is_straight &= most <= ruler->reach + j->slack || least >= ruler->reach - j->slack;
    return true;
}

bool avd_rivals_narrow(avd_rivals *rivals, size_t first, const avd_index *finder, avd_point a,
                       avd_point b, double slack, avd_verdict *verdict) {
    const judge j = {finder, {a, b}, avd_lerp(a, b, 0.5), slack};
    const size_t start = rivals->count;
    if (!avd_array_reserve(rivals, 2 * start - first)) {
        return false;
    }
    const avd_band best = thin_sites(&j, rivals, first);
    const size_t end = rivals->count;
    *verdict = (avd_verdict){.is_straight = true, .nearest = INFINITY};
    rivals->count = start;
    for (size_t at = start, next; at < end; at = next) {
        next = site_end(&j, rivals, at, end);
        if (weigh(&j, &rivals->items[at], &best, verdict)) {
            memmove(rivals->items + rivals->count, rivals->items + at,
                    (next - at) * sizeof(avd_rival));
            rivals->count += next - at;
        }
    }
    return true;
}
