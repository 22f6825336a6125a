/* Branch and bound on two levels: a tree over the sites, and one over the elements of each site
 * that has many. Costs that differ by rounding alone are ordered by the diagram's rule for ties. */
#include "finder/finder.h"

#include "base/error.h"
#include "metric/rank.h"
#include "sites/sites.h"

/* Without a tolerance, lines on the ground are followed to this share of the sites' extent. */
#define DEFAULT_TOLERANCE_RATIO 1e-7

typedef struct builder {
    const avd_finder *finder;
    const avd_sites *sites;
} builder;

static avd_summary summarise_element(const void *context, uint32_t number) {
    const builder *b = context;
    const avd_element *e = &b->finder->elements.list.items[number];
    avd_summary summary = {avd_box_empty(), {1, 1}, {e->slope, e->slope}, {e->shift, e->shift}};
    if (e->kind == AVD_ELEMENT_INTERIOR) {
        summary.box = ((const avd_outline *)e->data)->boxes[0];
    } else {
        avd_box_include(&summary.box, e->a);
        avd_box_include(&summary.box, e->b);
    }
    if (b->finder->gauge.ops->uses_axes) {
        const double major = avd_sites_value(b->sites, AVD_COLUMN_MAJOR, e->site);
        const double minor = avd_sites_value(b->sites, AVD_COLUMN_MINOR, e->site);
        summary.stretch[0] = 1 / avd_max(major, minor);
        summary.stretch[1] = 1 / avd_min(major, minor);
    }
    return summary;
}

static avd_summary summarise_site(const void *context, uint32_t site) {
    const avd_finder *f = ((const builder *)context)->finder;
    if (f->roots[site] != AVD_NONE) {
        return f->forest.nodes.items[f->roots[site]].summary;
    }
    avd_summary summary = summarise_element(context, f->first_element[site]);
    for (uint32_t i = f->first_element[site] + 1; i < f->first_element[site + 1]; i++) {
        const avd_summary other = summarise_element(context, i);
        avd_summary_include(&summary, &other);
    }
    return summary;
}

static uint32_t add_tree(avd_finder *f, const builder *b, avd_summarise *summarise, uint32_t from,
                         uint32_t to, avd_item *items) {
    for (uint32_t i = from; i < to; i++) {
        const avd_box box = summarise(b, i).box;
        items[i - from] = (avd_item){{box.xmin + box.xmax, box.ymin + box.ymax}, i};
    }
    return avd_forest_add(&f->forest, items, to - from, summarise, b);
}

static bool grow_forest(avd_finder *f, const avd_sites *sites) {
    const builder b = {f, sites};
    const uint32_t count = (uint32_t)sites->count, elements = (uint32_t)f->elements.list.count;
    avd_item *items = avd_allocate(elements, sizeof *items);
    f->first_element = avd_allocate(count + 1, sizeof *f->first_element);
    f->roots = avd_allocate(count, sizeof *f->roots);
    bool ok = items && f->first_element && f->roots;
    for (uint32_t site = 0, from = 0, to = 0; ok && site < count; site++, from = to) {
        while (to < elements && f->elements.list.items[to].site == site) {
            to++;
        }
        f->first_element[site] = from;
        f->first_element[site + 1] = to;
        f->roots[site] = AVD_NONE;
        if (to - from > AVD_LEAF_SIZE) {
            f->roots[site] = add_tree(f, &b, summarise_element, from, to, items);
            ok = f->roots[site] != AVD_NONE;
        }
    }
    if (ok) {
        f->root = add_tree(f, &b, summarise_site, 0, count, items);
    }
    free(items);
    return ok && f->root != AVD_NONE;
}

static avd_status fill(avd_finder *f, const avd_sites *sites, const avd_options *options,
                       avd_error *error) {
    avd_status status = avd_metric_copy(options->metric, &f->metric, error);
    if (status != AVD_OK) {
        return status;
    }
    const avd_box box = sites->bounds;
    const double extent = avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
    const double fine = DEFAULT_TOLERANCE_RATIO * extent * (f->metric ? f->metric->steepest : 1);
    f->farthest = options->farthest;
    f->threads = options->threads;
    avd_gauge_init(&f->gauge, f->metric, options->power, options->max_distance,
                   options->tolerance > 0 ? options->tolerance : fine, box);
    status = avd_elements_build(&f->elements, &f->gauge, sites, NULL, sites->count, NULL, error);
    return status != AVD_OK ? status : grow_forest(f, sites) ? AVD_OK : avd_fail_memory(error);
}

avd_status avd_finder_create(const avd_sites *sites, const avd_options *options,
                             avd_finder **finder, avd_error *error) {
    *finder = NULL;
    avd_options given = avd_default_options();
    if (options && !avd_struct_read(&given, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (!sites || sites->count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    if (!(given.max_distance >= 0) || (given.max_distance > 0 && given.farthest)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "max_distance must be zero or more, and is for the nearest sites only");
    }
    avd_finder *f = calloc(1, sizeof *f);
    const avd_status status = f ? fill(f, sites, &given, error) : avd_fail_memory(error);
    if (status != AVD_OK) {
        avd_finder_free(f);
        return status;
    }
    *finder = f;
    return AVD_OK;
}

void avd_finder_free(avd_finder *finder) {
    if (finder) {
        avd_metric_free(finder->metric);
        avd_elements_free(&finder->elements);
        avd_forest_free(&finder->forest);
        free(finder->first_element);
        free(finder->roots);
        free(finder);
    }
}

/* A search keeps its best elements in order, at most one for each site. */
typedef struct search {
    const avd_finder *finder;
    avd_point x;
    double reach;
    bool over_sites, dearest_first;
    double limit; /* nothing worse than this matters */
    uint32_t *elements;
    double *costs;
    size_t count, wanted;
} search;

double avd_element_distance(const avd_finder *f, const avd_element *element, avd_point x) {
    if (element->kind != AVD_ELEMENT_INTERIOR) {
        return avd_distance_to(&f->gauge, element, x).value;
    }
    const avd_outline *outline = element->data;
    const double period = f->gauge.period;
    if (period > 0) {
        x.x -= period * floor((x.x - outline->boxes[0].xmin) / period);
    }
    return avd_outline_contains(outline, x) ? 0 : INFINITY;
}

/* How far from a cost another may be and still tie with it. */
static double play_of(const search *s, const avd_element *element, double cost) {
    const avd_gauge *gauge = &s->finder->gauge;
    const double growth = gauge->power ? 2 * sqrt(fabs(cost - element->shift)) : element->slope;
    return 16 * AVD_ROUNDING * (fabs(cost) + fabs(element->shift)) +
           4 * gauge->grain * gauge->metric->steepest * growth;
}

static bool goes_before(const search *s, uint32_t element, double cost, size_t place) {
    const avd_finder *f = s->finder;
    const avd_element *all = f->elements.list.items, *other = &all[s->elements[place]];
    const bool is_cheaper =
        fabs(cost - s->costs[place]) > play_of(s, other, s->costs[place])
            ? cost < s->costs[place]
            : avd_precedes_at(&f->gauge, &all[element], other, f->farthest, s->x);
    return is_cheaper != s->dearest_first;
}

static void offer(search *s, uint32_t element, double cost) {
    if (s->dearest_first ? cost < s->limit : cost > s->limit) {
        return;
    }
    size_t place = s->count;
    for (; place > 0 && goes_before(s, element, cost, place - 1); place--) {
        if (place < s->wanted) {
            s->elements[place] = s->elements[place - 1];
            s->costs[place] = s->costs[place - 1];
        }
    }
    if (place < s->wanted) {
        s->elements[place] = element;
        s->costs[place] = cost;
        s->count += s->count < s->wanted;
    }
    if (s->count == s->wanted) {
        const double last = s->costs[s->count - 1];
        const double play =
            play_of(s, &s->finder->elements.list.items[s->elements[s->count - 1]], last);
        s->limit = s->dearest_first ? last - play : last + play;
    }
}

static void offer_element(search *s, uint32_t number) {
    const avd_element *element = &s->finder->elements.list.items[number];
    const double d = avd_element_distance(s->finder, element, s->x);
    if (d <= s->reach && d < INFINITY) {
        offer(s, number, avd_cost_of(&s->finder->gauge, element, d));
    }
}

/* The best cost in a node, negated when the dearest are sought; infinite if out of reach. */
static double promise_of(const search *s, const avd_summary *summary) {
    const avd_gauge *gauge = &s->finder->gauge;
    const int end = s->dearest_first;
    double range[2];
    gauge->ops->range(gauge, s->x, &summary->box, range);
    const double d = range[end] * summary->stretch[end];
    const double cost = (gauge->power ? d : summary->slope[end]) * d + summary->shift[end];
    return end ? -cost : d > s->reach ? INFINITY : cost;
}

static void search_node(search *s, uint32_t index);

/* Finds the cheapest element of a site, unless it costs more than `limit`. */
static bool search_site(const avd_finder *f, avd_id site, avd_point x, double reach, double limit,
                        uint32_t *element, double *cost) {
    search s = {f, x, reach, false, false, limit, element, cost, 0, 1};
    if (f->roots[site] != AVD_NONE) {
        search_node(&s, f->roots[site]);
    } else {
        for (uint32_t i = f->first_element[site]; i < f->first_element[site + 1]; i++) {
            offer_element(&s, i);
        }
    }
    return s.count > 0;
}

static void visit(search *s, uint32_t number) {
    uint32_t element;
    double cost;
    const uint32_t *first = s->finder->first_element;
    if (!s->over_sites) {
        offer_element(s, number);
    } else if (first[number + 1] - first[number] == 1) {
        offer_element(s, first[number]);
    } else if (search_site(s->finder, number, s->x, s->reach,
                           s->dearest_first ? INFINITY : s->limit, &element, &cost)) {
        offer(s, element, cost);
    }
}

static void search_node(search *s, uint32_t index) {
    const avd_node *nodes = s->finder->forest.nodes.items, *node = &nodes[index];
    for (uint32_t i = 0; i < node->count; i++) {
        visit(s, s->finder->forest.numbers.items[node->first + i]);
    }
    if (node->count > 0) {
        return;
    }
    const uint32_t children[2] = {index + 1, node->first};
    const double promises[2] = {promise_of(s, &nodes[children[0]].summary),
                                promise_of(s, &nodes[children[1]].summary)};
    for (int turn = 0, i = promises[1] < promises[0]; turn < 2; turn++, i = !i) {
        if (promises[i] < INFINITY && promises[i] <= (s->dearest_first ? -s->limit : s->limit)) {
            search_node(s, children[i]);
        }
    }
}

size_t avd_finder_rank(const avd_finder *finder, avd_point place, size_t count, avd_id *sites,
                       double *costs) {
    search s = {finder,
                avd_sub(place, finder->gauge.origin),
                finder->gauge.reach,
                true,
                finder->farthest,
                finder->farthest ? -INFINITY : INFINITY,
                sites,
                costs,
                0,
                count};
    if (count > 0 && isfinite(place.x) && isfinite(place.y)) {
        search_node(&s, finder->root);
    }
    for (size_t i = 0; i < s.count; i++) {
        sites[i] = finder->elements.list.items[sites[i]].site;
    }
    return s.count;
}

double avd_finder_cost(const avd_finder *finder, avd_id site, avd_point place) {
    uint32_t element;
    double cost = NAN;
    search_site(finder, site, avd_sub(place, finder->gauge.origin), INFINITY, INFINITY, &element,
                &cost);
    return cost;
}

double avd_finder_distance(const avd_finder *finder, avd_id site, avd_point place,
                           avd_point *foot) {
    const avd_gauge *gauge = &finder->gauge;
    const avd_point x = avd_sub(place, gauge->origin);
    uint32_t number;
    double cost, d = NAN;
    avd_point nearest = place;
    if (search_site(finder, site, x, INFINITY, INFINITY, &number, &cost)) {
        const avd_element *element = &finder->elements.list.items[number];
        d = 0;
        if (element->kind != AVD_ELEMENT_INTERIOR) {
            d = gauge->ops->distance(gauge, element, x, &nearest).value;
            nearest = avd_add(nearest, gauge->origin);
        }
    }
    if (foot) {
        *foot = nearest;
    }
    return d;
}
