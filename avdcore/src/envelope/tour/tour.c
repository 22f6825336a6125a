#include "envelope/tour/tour.h"

#include "envelope/cell.h"

/* In grains. Far above the error of a step, and rarely met by sites in general position. */
#define CLEARANCE 4096

/* Weights can give far more vertices than sites, but seldom do. */
#define MOST_NODES ((size_t)6 * AVD_MOST_RUNNERS)
#define MOST_EDGES (3 * MOST_NODES / 2)

/* An edge that is known to leave a node, and is yet to be followed. */
typedef struct open_end {
    uint16_t node;
    uint8_t left, right, behind;
} open_end;

typedef struct itinerary {
    avd_tour *tour;
    avd_tour_node nodes[MOST_NODES]; /* those on the sides come first, in order */
    avd_tour_edge edges[MOST_EDGES];
    open_end ends[MOST_NODES + 2];
    size_t node_count, edge_count, end_count, side_node_count;
    uint64_t outlined;  /* the runners whose outer borders are known */
    bool are_connected; /* the edges at hand are joined to the sides */
} itinerary;

bool avd_tour_start(avd_tour *tour, avd_worker *worker, avd_box box,
                    const avd_shortlist *shortlist) {
    tour->worker = worker;
    tour->box = box;
    tour->clearance = CLEARANCE * worker->ruler.grain;
    tour->count = shortlist->count;
    tour->corner = (avd_point){box.xmin, box.ymin};
    tour->has_islands = false;
    worker->bends.count = 0;
    bool are_level = true;
    for (size_t i = 0; i < shortlist->count; i++) {
        tour->elements[i] = &worker->elements[shortlist->list[i].element];
        are_level &= tour->elements[i]->shift == tour->elements[0]->shift &&
                     tour->elements[i]->kind != AVD_ELEMENT_INTERIOR;
    }
    return are_level;
}

bool avd_tour_is_even(const avd_tour *tour) {
    bool is_even = tour->worker->ruler.reach == INFINITY;
    for (size_t i = 1; i < tour->count; i++) {
        is_even &= tour->elements[i]->slope == tour->elements[0]->slope;
    }
    return is_even;
}

uint8_t avd_tour_nearest(const avd_tour *tour, avd_tour_distance *distance) {
    uint8_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < tour->count; i++) {
        const double own = distance(tour, (unsigned)i, tour->corner).value;
        nearest = own < least ? (uint8_t)i : nearest;
        least = avd_min(own, least);
    }
    return nearest;
}

bool avd_tour_settle(const avd_tour *tour, avd_tour_node *node, avd_tour_distance *distance) {
    const avd_point at = avd_onto_side(tour->box, node->right, node->at);
    const avd_plane own = distance(tour, node->left, at);
    const avd_point change = avd_newton_step(
        avd_plane_minus(distance(tour, node->ahead, at), own),
        avd_is_side(node->right) ? (avd_plane){0, avd_across_side(node->right)}
                                 : avd_plane_minus(distance(tour, node->right, at), own));
    node->place = node->at = avd_add(at, change);
    return avd_taxicab(change) < tour->clearance / 4;
}

bool avd_tour_copy_bends(avd_tour *tour, const avd_tour_edge *edge) {
    avd_point_array *points = &tour->worker->strands.points;
    const size_t count = edge->stride.bend_count;
    const bool done = avd_array_reserve(points, points->count + count);
    for (size_t i = 0; i < count && done; i++) {
        points->items[points->count++] = tour->worker->bends.items[edge->stride.first_bend + i];
    }
    return avd_worker_check(tour->worker, done);
}

static uint32_t label_of(const avd_tour *tour, unsigned runner) {
    return tour->elements[runner] ? tour->elements[runner]->site : AVD_NONE;
}

static bool add_node(itinerary *t, const avd_course *course, const avd_stride *stride) {
    if (t->node_count == MOST_NODES) {
        return false;
    }
    avd_tour_node *node = &t->nodes[t->node_count++];
    *node = (avd_tour_node){stride->to, stride->to, 0, course->left, course->right, stride->ahead};
    return t->tour->ops->settle(t->tour, node);
}

static void open_at_newest(itinerary *t, uint8_t left, uint8_t right, uint8_t behind) {
    t->ends[t->end_count] = (open_end){(uint16_t)(t->node_count - 1), left, right, behind};
    t->end_count +=
        !t->tour->ops->is_complete || label_of(t->tour, left) != label_of(t->tour, right);
    t->outlined |= t->are_connected ? UINT64_C(1) << left | UINT64_C(1) << right : 0;
}

static bool tour_sides(itinerary *t) {
    avd_tour *tour = t->tour;
    avd_course course = {tour->corner, tour->owner, AVD_FIRST_SIDE, AVD_FIRST_SIDE + 3};
    for (avd_stride stride; course.right < AVD_FIRST_SIDE + 4;) {
        t->outlined |= UINT64_C(1) << course.left;
        if (!tour->ops->step(tour, &course, &stride) || stride.ahead == AVD_NOBODY) {
            return false;
        }
        if (avd_is_side(stride.ahead)) {
            course = (avd_course){stride.to, course.left, course.right + 1, course.right};
            continue;
        }
        if (!add_node(t, &course, &stride)) {
            return false;
        }
        open_at_newest(t, course.left, stride.ahead, course.right);
        course =
            (avd_course){t->nodes[t->node_count - 1].at, stride.ahead, course.right, course.left};
    }
    t->side_node_count = t->node_count;
    return course.left == tour->owner;
}

/* Closes the end at which a stride arrives, and returns its node; or else -1. */
static int close_end(itinerary *t, const avd_course *course, const avd_stride *stride) {
    for (size_t i = t->end_count; i-- > 0;) {
        const open_end end = t->ends[i];
        if ((end.left == course->right) & (end.right == course->left) &
                (end.behind == stride->ahead) &&
            avd_taxicab(avd_sub(t->nodes[end.node].at, stride->to)) < t->tour->clearance) {
            t->ends[i] = t->ends[--t->end_count];
            return end.node;
        }
    }
    return -1;
}

static bool open_vertex(itinerary *t, const avd_course *course, const avd_stride *stride) {
    if (stride->ahead >= AVD_FIRST_SIDE || !add_node(t, course, stride)) {
        return false;
    }
    open_at_newest(t, course->left, stride->ahead, course->right);
    open_at_newest(t, stride->ahead, course->right, course->left);
    return true;
}

static bool follow_ends(itinerary *t) {
    while (t->end_count) {
        const open_end end = t->ends[--t->end_count];
        const avd_course course = {t->nodes[end.node].at, end.left, end.right, end.behind};
        avd_tour_edge *edge = &t->edges[t->edge_count];
        if (t->edge_count++ == MOST_EDGES || !t->tour->ops->step(t->tour, &course, &edge->stride)) {
            return false;
        }
        const int known = close_end(t, &course, &edge->stride);
        if (known < 0 && !open_vertex(t, &course, &edge->stride)) {
            return false;
        }
        edge->from = end.node;
        edge->to = (uint16_t)(known < 0 ? t->node_count - 1 : (size_t)known);
        edge->left = end.left;
        edge->right = end.right;
    }
    return true;
}

/* Where a lighter site beats a heavier one is a disc around it. So a hole in a region holds all of
 * each site that it holds any of, and each site has its outer borders in one connected set. An edge
 * of an island is such a border for the lighter of its two sites. */
static uint64_t inner_of(const avd_tour *tour, unsigned a, unsigned b) {
    return (uint64_t)(tour->steepness[a] >= tour->steepness[b]) << a |
           (uint64_t)(tour->steepness[b] >= tour->steepness[a]) << b;
}

/* From where a way east has met it. */
static bool follow_island(itinerary *t, const avd_course *east, const avd_stride *met) {
    const avd_course course = {met->to, east->left, met->ahead, AVD_NOBODY};
    const size_t first = t->edge_count;
    avd_stride stride;
    if (first == MOST_EDGES || !t->tour->ops->step(t->tour, &course, &stride)) {
        return false;
    }
    if (stride.ahead == AVD_NOBODY) {
        const uint16_t node = (uint16_t)t->node_count;
        t->edges[t->edge_count++] = (avd_tour_edge){node, node, course.left, course.right, stride};
        if (!add_node(t, &course, &stride)) {
            return false;
        }
    } else if (open_vertex(t, &course, &stride)) {
        open_at_newest(t, course.right, course.left, stride.ahead);
    } else {
        return false;
    }
    const bool done = follow_ends(t);
    for (size_t i = first; done && i < t->edge_count; i++) {
        t->outlined |= inner_of(t->tour, t->edges[i].left, t->edges[i].right);
    }
    return done;
}

static bool find_island(itinerary *t, uint8_t runner) {
    avd_tour *tour = t->tour;
    avd_course course = {{tour->x[runner], tour->y[runner]}, runner, AVD_EASTWARD, AVD_NOBODY};
    for (size_t steps = 0; !(t->outlined >> runner & 1); steps++) {
        avd_stride stride;
        if (steps == MOST_NODES || !tour->ops->step(tour, &course, &stride)) {
            return false;
        }
        if (stride.ahead >= AVD_FIRST_SIDE) {
            return steps > 0;
        }
        if (!(t->outlined & inner_of(tour, course.left, stride.ahead)) &&
            !follow_island(t, &course, &stride)) {
            return false;
        }
        course = (avd_course){stride.to, stride.ahead, AVD_EASTWARD, course.left};
    }
    return true;
}

static bool find_islands(itinerary *t) {
    const avd_tour *tour = t->tour;
    t->are_connected = false;
    const double period = tour->worker->ruler.period;
    for (size_t i = 0; i < tour->count; i++) {
        if (!(t->outlined >> i & 1) && tour->elements[i]) {
            avd_point place = tour->elements[i]->a;
            place.x += period > 0 ? period * ceil((tour->box.xmin - place.x) / period) : 0;
            if (avd_box_holds(tour->box, place) && !find_island(t, (uint8_t)i)) {
                return false;
            }
        }
    }
    return true;
}

static bool draw_edge(itinerary *t, const avd_tour_edge *edge) {
    avd_worker *worker = t->tour->worker;
    avd_strands *strands = &worker->strands;
    const size_t first = strands->points.count;
    const uint32_t left = label_of(t->tour, edge->left), right = label_of(t->tour, edge->right);
    if (left == right) {
        return true;
    }
    const avd_point from = t->nodes[edge->from].place, to = t->nodes[edge->to].place;
    return avd_worker_check(worker, avd_array_push(&strands->points, from)) &&
           t->tour->ops->draw(t->tour, edge) &&
           avd_worker_check(worker, avd_array_push(&strands->points, to) &&
                                        avd_strands_close(strands, first, left, right));
}

/* Settling may have moved a node past another, or past a corner. */
static bool are_sides_in_order(const itinerary *t) {
    const avd_box box = t->tour->box;
    const double starts[] = {box.xmin, box.ymin, -box.xmax, -box.ymax};
    const double ends[] = {box.xmax, box.ymax, -box.xmin, -box.ymin};
    double last = 0;
    for (size_t i = 0; i < t->side_node_count; i++) {
        const avd_tour_node *node = &t->nodes[i];
        const unsigned k = node->right - AVD_FIRST_SIDE;
        const double along = (k % 2 ? node->place.y : node->place.x) * (k < 2 ? 1 : -1);
        if (!(along > (i && node[-1].right == node->right ? last : starts[k]) && along < ends[k])) {
            return false;
        }
        last = along;
    }
    return true;
}

static void paint_sides(const itinerary *t, const avd_cell *cell) {
    const avd_tour *tour = t->tour;
    size_t first = 0;
    while (!avd_same(cell->corners[first].at, (avd_point){tour->box.xmin, tour->box.ymin})) {
        first++;
    }
    uint32_t label = label_of(tour, tour->owner);
    const avd_tour_node *node = t->nodes, *end = node + t->side_node_count;
    for (unsigned k = 0; k < 4; k++) {
        avd_run *run = cell->corners[(first + k) % 4].run;
        run->label = label;
        for (; run && node < end && node->right == AVD_FIRST_SIDE + k; node++) {
            label = label_of(tour, node->ahead);
            run = avd_run_add(tour->worker, run, node->place, label);
        }
    }
}

bool avd_tour_run(avd_tour *tour, const avd_cell *cell) {
    itinerary t;
    t.tour = tour;
    t.node_count = t.edge_count = t.end_count = t.outlined = 0;
    t.are_connected = true;
    tour->nodes = t.nodes;
    avd_strands *strands = &tour->worker->strands;
    const size_t strand_count = strands->list.count, point_count = strands->points.count;
    bool done = tour_sides(&t) && are_sides_in_order(&t) && follow_ends(&t) &&
                (!tour->has_islands || find_islands(&t)) &&
                (!tour->ops->is_complete || tour->ops->is_complete(tour, t.outlined));
    for (size_t i = 0; done && i < t.edge_count; i++) {
        done = draw_edge(&t, &t.edges[i]);
    }
    if (done) {
        paint_sides(&t, cell);
    } else {
        strands->list.count = strand_count;
        strands->points.count = point_count;
    }
    tour->nodes = NULL;
    return done;
}
