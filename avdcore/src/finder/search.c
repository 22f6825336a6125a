/* Branch and bound on two levels: a tree over the sites, and one over the elements of each site
 * that has many. Costs that differ by rounding alone are ordered by the diagram's rule for ties. */
#include "finder/index.h"

#include "metric/rank.h"

avd_viewpoint avd_viewpoint_at(const avd_index *f, avd_point x) {
    avd_viewpoint view = {.x = x};
    if (f->blocks) {
        view.at = avd_ellipsoid_to_sphere(avd_metric_ellipsoid(f->head.metric), x);
        view.scale = avd_ellipsoid_scale(avd_metric_ellipsoid(f->head.metric), x.y);
    }
    return view;
}

/* Blocks leave out the interiors of polygons, which matter only within a node's box. */
double avd_node_distance(const avd_index *f, const avd_viewpoint *view, uint32_t node,
                         bool greatest) {
    const avd_box *box = &f->forest.nodes.items[node].summary.box;
    if (!f->blocks) {
        double range[2];
        f->ruler.ops->range(&f->ruler, view->x, box, range);
        return range[greatest];
    }
    if (greatest) {
        const avd_vector antipode = {-view->at.x, -view->at.y, -view->at.z};
        return view->scale * (M_PI - avd_block_angle(&f->blocks[node], antipode));
    }
    const avd_point x = view->x;
    const bool is_within = x.y >= box->ymin && x.y <= box->ymax &&
                           x.x - 360 * floor((x.x - box->xmin) / 360) <= box->xmax;
    return is_within ? 0 : view->scale * avd_block_angle(&f->blocks[node], view->at);
}

/* A search keeps its best elements in order, at most one for each site. */
typedef struct search {
    const avd_index *finder;
    const avd_viewpoint *view;
    double reach;
    bool over_sites, dearest_first;
    double limit; /* nothing worse than this matters */
    uint32_t *elements;
    double *costs;
    size_t count, wanted;
} search;

double avd_element_distance(const avd_index *f, const avd_element *element, avd_point x) {
    if (element->kind != AVD_ELEMENT_INTERIOR) {
        return avd_distance_to(&f->ruler, element, x).value;
    }
    const avd_outline *outline = element->data;
    const double period = f->ruler.period;
    if (period > 0) {
        x.x -= period * floor((x.x - outline->box.xmin) / period);
    }
    return avd_outline_contains(outline, x) ? 0 : INFINITY;
}

/* How far from a cost another may be and still tie with it. */
static double play_of(const search *s, const avd_element *element, double cost) {
    const avd_ruler *ruler = &s->finder->ruler;
    const double growth = ruler->power ? 2 * sqrt(fabs(cost - element->shift)) : element->slope;
    return 16 * AVD_ROUNDING * (fabs(cost) + fabs(element->shift)) +
           4 * ruler->grain * ruler->metric->steepest * growth;
}

static bool goes_before(const search *s, uint32_t element, double cost, size_t place) {
    const avd_index *f = s->finder;
    const avd_element *all = f->elements.list.items, *other = &all[s->elements[place]];
    const bool is_cheaper =
        fabs(cost - s->costs[place]) > play_of(s, other, s->costs[place])
            ? cost < s->costs[place]
            : avd_precedes_at(&f->ruler, &all[element], other, f->head.farthest, s->view->x);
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
    const double d = avd_element_distance(s->finder, element, s->view->x);
    if (d <= s->reach && d < INFINITY) {
        offer(s, number, avd_cost_of(&s->finder->ruler, element, d));
    }
}

/* The best cost in a node, negated when the dearest are sought; infinite if out of reach. */
static double promise_of(const search *s, uint32_t node) {
    const bool dearest = s->dearest_first;
    const avd_terms terms = s->finder->forest.nodes.items[node].summary.terms[dearest];
    const double cost = avd_terms_cost(
        &s->finder->ruler, terms, avd_node_distance(s->finder, s->view, node, dearest), s->reach);
    return dearest ? -cost : cost;
}

static void search_node(search *s, uint32_t index);

/* Finds the cheapest element of a site, unless it costs more than `limit`. */
static bool search_site(const avd_index *f, avd_id site, const avd_viewpoint *view, double reach,
                        double limit, uint32_t *element, double *cost) {
    search s = {f, view, reach, false, false, limit, element, cost, 0, 1};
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
    } else if (search_site(s->finder, number, s->view, s->reach,
                           s->dearest_first ? INFINITY : s->limit, &element, &cost)) {
        offer(s, element, cost);
    }
}

static void search_node(search *s, uint32_t index) {
    const avd_node *node = &s->finder->forest.nodes.items[index];
    for (uint32_t i = 0; i < node->count; i++) {
        visit(s, s->finder->forest.numbers.items[node->first + i]);
    }
    if (node->count > 0) {
        return;
    }
    const uint32_t children[2] = {index + 1, node->first};
    const double promises[2] = {promise_of(s, children[0]), promise_of(s, children[1])};
    for (int turn = 0, i = promises[1] < promises[0]; turn < 2; turn++, i = !i) {
        if (promises[i] < INFINITY && promises[i] <= (s->dearest_first ? -s->limit : s->limit)) {
            search_node(s, children[i]);
        }
    }
}

size_t avd_index_rank(const avd_finder *head, avd_point place, size_t count, avd_id *sites,
                      double *costs) {
    const avd_index *finder = (const avd_index *)head;
    const avd_viewpoint view = avd_viewpoint_at(finder, avd_sub(place, finder->ruler.origin));
    search s = {finder,
                &view,
                finder->ruler.reach,
                true,
                finder->head.farthest,
                finder->head.farthest ? -INFINITY : INFINITY,
                sites,
                costs,
                0,
                count};
    search_node(&s, finder->root);
    for (size_t i = 0; i < s.count; i++) {
        sites[i] = finder->elements.list.items[sites[i]].site;
    }
    return s.count;
}

/* A site without a tree needs no more than the place. */
static avd_viewpoint view_of_site(const avd_index *f, avd_id site, avd_point place) {
    const avd_point x = avd_sub(place, f->ruler.origin);
    return f->roots[site] == AVD_NONE ? (avd_viewpoint){.x = x} : avd_viewpoint_at(f, x);
}

double avd_index_cost(const avd_finder *head, avd_id site, avd_point place) {
    const avd_index *finder = (const avd_index *)head;
    uint32_t element;
    double cost = NAN;
    const avd_viewpoint view = view_of_site(finder, site, place);
    search_site(finder, site, &view, INFINITY, INFINITY, &element, &cost);
    return cost;
}

double avd_index_distance(const avd_finder *head, avd_id site, avd_point place, avd_point *foot) {
    const avd_index *finder = (const avd_index *)head;
    const avd_ruler *ruler = &finder->ruler;
    const avd_viewpoint view = view_of_site(finder, site, place);
    uint32_t number;
    double cost, d = NAN;
    avd_point nearest = place;
    if (search_site(finder, site, &view, INFINITY, INFINITY, &number, &cost)) {
        const avd_element *element = &finder->elements.list.items[number];
        d = 0;
        if (element->kind != AVD_ELEMENT_INTERIOR) {
            d = ruler->ops->distance(ruler, element, view.x, &nearest).value;
            nearest = avd_add(nearest, ruler->origin);
        }
    }
    if (foot) {
        *foot = nearest;
    }
    return d;
}
