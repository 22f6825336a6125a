/* The index's part in a survey. A site that is one point has a loop of its own, in the plane and on
 * the ground, and the costs of any site are bounded by how steep it can be. */
#include "finder/index.h"

#include "metric/rank.h"

/* Widens a bound by more than its rounding. */
#define MARGIN (1 + 1e-9)

typedef struct nearby {
    const avd_index *index;
    const avd_point *places;
    size_t count;
    avd_point centre;
    double radius; /* of a disc that holds the places, in coordinate units */
    avd_viewpoint views[];
} nearby;

avd_status avd_index_open_places(const avd_finder *finder, const avd_point *places, size_t count,
                                 void **state) {
    const avd_index *f = (const avd_index *)finder;
    nearby *n = malloc(sizeof *n + count * sizeof *n->views);
    if (!n) {
        return AVD_ERROR_MEMORY;
    }
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        avd_box_include(&box, places[i]);
        n->views[i] = avd_viewpoint_at(f, avd_sub(places[i], f->ruler.origin));
    }
    const avd_point low = {box.xmin, box.ymin}, high = {box.xmax, box.ymax};
    n->index = f;
    n->places = places;
    n->count = count;
    n->centre = avd_lerp(low, high, 0.5);
    n->radius = avd_length(avd_sub(high, low)) / 2 + f->ruler.grain;
    *state = n;
    return AVD_OK;
}

static double arc_between(avd_vector a, avd_vector b) {
    const double side = a.x * b.x + a.y * b.y + a.z * b.z > 0 ? 1 : -1;
    const avd_vector v = {a.x - side * b.x, a.y - side * b.y, a.z - side * b.z};
    const double angle = 2 * asin(sqrt(v.x * v.x + v.y * v.y + v.z * v.z) / 2);
    return side > 0 ? angle : M_PI - angle;
}

static void measure_point(const nearby *n, const avd_element *e, double *restrict distances) {
    const avd_ruler *ruler = &n->index->ruler;
    if (ruler->ops == &avd_euclidean_ops) {
        for (size_t i = 0; i < n->count; i++) {
            distances[i] = avd_length(avd_sub(n->views[i].x, e->a));
        }
    } else if (n->index->blocks) {
        for (size_t i = 0; i < n->count; i++) {
            distances[i] =
                n->views[i].scale * arc_between(n->views[i].at, *(const avd_vector *)e->data);
        }
    } else {
        for (size_t i = 0; i < n->count; i++) {
            distances[i] = avd_element_distance(n->index, e, n->views[i].x);
        }
    }
}

avd_status avd_index_site_costs(const void *state, avd_id site, double limit, double *costs) {
    (void)limit;
    const nearby *n = state;
    const avd_index *f = n->index;
    const avd_element e = f->elements.list.items[f->first_element[site]];
    if (f->first_element[site + 1] - f->first_element[site] > 1 || e.kind != AVD_ELEMENT_POINT) {
        for (size_t i = 0; i < n->count; i++) {
            costs[i] = avd_finder_cost_in_reach(&f->head, site, n->places[i]);
        }
        return AVD_OK;
    }
    measure_point(n, &e, costs);
    const avd_ruler ruler = f->ruler;
    for (size_t i = 0; i < n->count; i++) {
        const double cost = avd_cost_of(&ruler, &e, costs[i]);
        costs[i] = costs[i] <= ruler.reach ? cost : INFINITY;
    }
    return AVD_OK;
}

void avd_index_site_range(const void *state, avd_id site, double range[2]) {
    const nearby *n = state;
    const avd_index *f = n->index;
    const avd_ruler *ruler = &f->ruler;
    const avd_element *e = &f->elements.list.items[f->first_element[site]];
    const double d = f->first_element[site + 1] - f->first_element[site] == 1
                         ? avd_element_distance(f, e, avd_sub(n->centre, ruler->origin))
                         : avd_index_distance(&f->head, site, n->centre, NULL);
    const double stretch = f->forest.nodes.items[f->root].summary.terms[1].stretch;
    const double spread = n->radius * ruler->metric->steepest * stretch * MARGIN;
    const double least = avd_max(d / MARGIN - spread, 0), most = d * MARGIN + spread;
    range[0] = least <= ruler->reach ? avd_cost_of(ruler, e, least) : INFINITY;
    range[1] = most <= ruler->reach ? avd_cost_of(ruler, e, most) : INFINITY;
}
