#include "envelope/walk.h"

#include "envelope/cell.h"

/* In grains. Far above the error of a step, and rarely met by sites in general position. */
#define CLEARANCE 4096

/* Weights can give far more vertices than sites, but seldom do. */
#define MOST_NODES (6 * AVD_MOST_RUNNERS)
#define MOST_EDGES (3 * MOST_NODES / 2)

/* An edge that is known to leave a node, and is yet to be followed. */
typedef struct open_end {
    uint16_t node;
    uint8_t left, right, behind;
} open_end;

typedef struct walker {
    avd_walk *walk;
    avd_walk_node nodes[MOST_NODES]; /* those on the sides come first, in order */
    avd_walk_edge edges[MOST_EDGES];
    open_end ends[MOST_NODES + 2];
    size_t node_count, edge_count, end_count, side_node_count;
    uint64_t outlined;  /* the runners whose outer borders are known */
    bool are_connected; /* the edges at hand are joined to the sides */
} walker;

bool avd_walk_start(avd_walk *walk, avd_worker *worker, avd_box box,
                    const avd_shortlist *shortlist) {
    walk->worker = worker;
    walk->box = box;
    walk->clearance = CLEARANCE * worker->ruler.grain;
    walk->count = shortlist->count;
    walk->corner = (avd_point){box.xmin, box.ymin};
    walk->has_islands = false;
    worker->bends.count = 0;
    bool are_level = true;
    for (size_t i = 0; i < shortlist->count; i++) {
        walk->elements[i] = &worker->elements[shortlist->list[i].element];
        are_level &= walk->elements[i]->shift == walk->elements[0]->shift &&
                     walk->elements[i]->kind != AVD_ELEMENT_INTERIOR;
    }
    return are_level;
}

bool avd_walk_is_even(const avd_walk *walk) {
    bool is_even = walk->worker->ruler.reach == INFINITY;
    for (size_t i = 1; i < walk->count; i++) {
        is_even &= walk->elements[i]->slope == walk->elements[0]->slope;
    }
    return is_even;
}

uint8_t avd_walk_nearest(const avd_walk *walk, avd_walk_distance *distance) {
    uint8_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < walk->count; i++) {
        const double own = distance(walk, (unsigned)i, walk->corner).value;
        nearest = own < least ? (uint8_t)i : nearest;
        least = avd_min(own, least);
    }
    return nearest;
}

bool avd_walk_settle(const avd_walk *walk, avd_walk_node *node, avd_walk_distance *distance) {
    const avd_point at = avd_onto_side(walk->box, node->right, node->at);
    const avd_plane own = distance(walk, node->left, at);
    const avd_point change = avd_newton_step(
        avd_plane_minus(distance(walk, node->ahead, at), own),
        avd_is_side(node->right) ? (avd_plane){0, avd_across_side(node->right)}
                                 : avd_plane_minus(distance(walk, node->right, at), own));
    node->place = node->at = avd_add(at, change);
    return avd_taxicab(change) < walk->clearance / 4;
}

bool avd_walk_copy_bends(avd_walk *walk, const avd_walk_edge *edge) {
    avd_point_array *points = &walk->worker->strands.points;
    const size_t count = edge->stride.bend_count;
    const bool done = avd_array_reserve(points, points->count + count);
    for (size_t i = 0; i < count && done; i++) {
        points->items[points->count++] = walk->worker->bends.items[edge->stride.first_bend + i];
    }
    return avd_worker_check(walk->worker, done);
}

static uint32_t label_of(const avd_walk *walk, unsigned runner) {
    return walk->elements[runner] ? walk->elements[runner]->site : AVD_NONE;
}

static bool add_node(walker *w, const avd_course *course, const avd_stride *stride) {
    if (w->node_count == MOST_NODES) {
        return false;
    }
    avd_walk_node *node = &w->nodes[w->node_count++];
    *node = (avd_walk_node){stride->to, stride->to, 0, course->left, course->right, stride->ahead};
    return w->walk->ops->settle(w->walk, node);
}

static void open_at_newest(walker *w, uint8_t left, uint8_t right, uint8_t behind) {
    w->ends[w->end_count] = (open_end){(uint16_t)(w->node_count - 1), left, right, behind};
    w->end_count +=
        !w->walk->ops->is_complete || label_of(w->walk, left) != label_of(w->walk, right);
    w->outlined |= w->are_connected ? UINT64_C(1) << left | UINT64_C(1) << right : 0;
}

static bool walk_sides(walker *w) {
    avd_walk *walk = w->walk;
    avd_course course = {walk->corner, walk->owner, AVD_FIRST_SIDE, AVD_FIRST_SIDE + 3};
    for (avd_stride stride; course.right < AVD_FIRST_SIDE + 4;) {
        w->outlined |= UINT64_C(1) << course.left;
        if (!walk->ops->step(walk, &course, &stride) || stride.ahead == AVD_NOBODY) {
            return false;
        }
        if (avd_is_side(stride.ahead)) {
            course = (avd_course){stride.to, course.left, course.right + 1, course.right};
            continue;
        }
        if (!add_node(w, &course, &stride)) {
            return false;
        }
        open_at_newest(w, course.left, stride.ahead, course.right);
        course =
            (avd_course){w->nodes[w->node_count - 1].at, stride.ahead, course.right, course.left};
    }
    w->side_node_count = w->node_count;
    return course.left == walk->owner;
}

/* Closes the end at which a stride arrives, and returns its node; or else -1. */
static int close_end(walker *w, const avd_course *course, const avd_stride *stride) {
    for (size_t i = w->end_count; i-- > 0;) {
        const open_end end = w->ends[i];
        if ((end.left == course->right) & (end.right == course->left) &
                (end.behind == stride->ahead) &&
            avd_taxicab(avd_sub(w->nodes[end.node].at, stride->to)) < w->walk->clearance) {
            w->ends[i] = w->ends[--w->end_count];
            return end.node;
        }
    }
    return -1;
}

static bool open_vertex(walker *w, const avd_course *course, const avd_stride *stride) {
    if (stride->ahead >= AVD_FIRST_SIDE || !add_node(w, course, stride)) {
        return false;
    }
    open_at_newest(w, course->left, stride->ahead, course->right);
    open_at_newest(w, stride->ahead, course->right, course->left);
    return true;
}

static bool follow_ends(walker *w) {
    while (w->end_count) {
        const open_end end = w->ends[--w->end_count];
        const avd_course course = {w->nodes[end.node].at, end.left, end.right, end.behind};
        avd_walk_edge *edge = &w->edges[w->edge_count];
        if (w->edge_count++ == MOST_EDGES || !w->walk->ops->step(w->walk, &course, &edge->stride)) {
            return false;
        }
        const int known = close_end(w, &course, &edge->stride);
        if (known < 0 && !open_vertex(w, &course, &edge->stride)) {
            return false;
        }
        edge->from = end.node;
        edge->to = (uint16_t)(known < 0 ? w->node_count - 1 : (size_t)known);
        edge->left = end.left;
        edge->right = end.right;
    }
    return true;
}

/* Where a lighter site beats a heavier one is a disc around it. So a hole in a region holds all of
 * each site that it holds any of, and each site has its outer borders in one connected set. An edge
 * of an island is such a border for the lighter of its two sites. */
static uint64_t inner_of(const avd_walk *walk, unsigned a, unsigned b) {
    return (uint64_t)(walk->steepness[a] >= walk->steepness[b]) << a |
           (uint64_t)(walk->steepness[b] >= walk->steepness[a]) << b;
}

/* From where a way east has met it. */
static bool follow_island(walker *w, const avd_course *east, const avd_stride *met) {
    const avd_course course = {met->to, east->left, met->ahead, AVD_NOBODY};
    const size_t first = w->edge_count;
    avd_stride stride;
    if (first == MOST_EDGES || !w->walk->ops->step(w->walk, &course, &stride)) {
        return false;
    }
    if (stride.ahead == AVD_NOBODY) {
        const uint16_t node = (uint16_t)w->node_count;
        w->edges[w->edge_count++] = (avd_walk_edge){node, node, course.left, course.right, stride};
        if (!add_node(w, &course, &stride)) {
            return false;
        }
    } else if (open_vertex(w, &course, &stride)) {
        open_at_newest(w, course.right, course.left, stride.ahead);
    } else {
        return false;
    }
    const bool done = follow_ends(w);
    for (size_t i = first; done && i < w->edge_count; i++) {
        w->outlined |= inner_of(w->walk, w->edges[i].left, w->edges[i].right);
    }
    return done;
}

static bool find_island(walker *w, uint8_t runner) {
    avd_walk *walk = w->walk;
    avd_course course = {{walk->x[runner], walk->y[runner]}, runner, AVD_EASTWARD, AVD_NOBODY};
    for (int steps = 0; !(w->outlined >> runner & 1); steps++) {
        avd_stride stride;
        if (steps == MOST_NODES || !walk->ops->step(walk, &course, &stride)) {
            return false;
        }
        if (stride.ahead >= AVD_FIRST_SIDE) {
            return steps > 0;
        }
        if (!(w->outlined & inner_of(walk, course.left, stride.ahead)) &&
            !follow_island(w, &course, &stride)) {
            return false;
        }
        course = (avd_course){stride.to, stride.ahead, AVD_EASTWARD, course.left};
    }
    return true;
}

static bool find_islands(walker *w) {
    const avd_walk *walk = w->walk;
    w->are_connected = false;
    const double period = walk->worker->ruler.period;
    for (size_t i = 0; i < walk->count; i++) {
        if (!(w->outlined >> i & 1) && walk->elements[i]) {
            avd_point place = walk->elements[i]->a;
            place.x += period > 0 ? period * ceil((walk->box.xmin - place.x) / period) : 0;
            if (avd_box_holds(walk->box, place) && !find_island(w, (uint8_t)i)) {
                return false;
            }
        }
    }
    return true;
}

static bool draw_edge(walker *w, const avd_walk_edge *edge) {
    avd_worker *worker = w->walk->worker;
    avd_strands *strands = &worker->strands;
    const size_t first = strands->points.count;
    const uint32_t left = label_of(w->walk, edge->left), right = label_of(w->walk, edge->right);
    if (left == right) {
        return true;
    }
    const avd_point from = w->nodes[edge->from].place, to = w->nodes[edge->to].place;
    return avd_worker_check(worker, avd_array_push(&strands->points, from)) &&
           w->walk->ops->draw(w->walk, edge) &&
           avd_worker_check(worker, avd_array_push(&strands->points, to) &&
                                        avd_strands_close(strands, first, left, right));
}

/* Settling may have moved a node past another, or past a corner. */
static bool are_sides_in_order(const walker *w) {
    const avd_box box = w->walk->box;
    const double starts[] = {box.xmin, box.ymin, -box.xmax, -box.ymax};
    const double ends[] = {box.xmax, box.ymax, -box.xmin, -box.ymin};
    double last = 0;
    for (size_t i = 0; i < w->side_node_count; i++) {
        const avd_walk_node *node = &w->nodes[i];
        const unsigned k = node->right - AVD_FIRST_SIDE;
        const double along = (k % 2 ? node->place.y : node->place.x) * (k < 2 ? 1 : -1);
        if (!(along > (i && node[-1].right == node->right ? last : starts[k]) && along < ends[k])) {
            return false;
        }
        last = along;
    }
    return true;
}

static void paint_sides(const walker *w, const avd_cell *cell) {
    const avd_walk *walk = w->walk;
    size_t first = 0;
    while (!avd_same(cell->corners[first].at, (avd_point){walk->box.xmin, walk->box.ymin})) {
        first++;
    }
    uint32_t label = label_of(walk, walk->owner);
    const avd_walk_node *node = w->nodes, *end = node + w->side_node_count;
    for (unsigned k = 0; k < 4; k++) {
        avd_run *run = cell->corners[(first + k) % 4].run;
        run->label = label;
        for (; run && node < end && node->right == AVD_FIRST_SIDE + k; node++) {
            label = label_of(walk, node->ahead);
            run = avd_run_add(walk->worker, run, node->place, label);
        }
    }
}

bool avd_walk_run(avd_walk *walk, const avd_cell *cell) {
    walker w;
    w.walk = walk;
    w.node_count = w.edge_count = w.end_count = w.outlined = 0;
    w.are_connected = true;
    walk->nodes = w.nodes;
    avd_strands *strands = &walk->worker->strands;
    const size_t strand_count = strands->list.count, point_count = strands->points.count;
    bool done = walk_sides(&w) && are_sides_in_order(&w) && follow_ends(&w) &&
                (!walk->has_islands || find_islands(&w)) &&
                (!walk->ops->is_complete || walk->ops->is_complete(walk, w.outlined));
    for (size_t i = 0; done && i < w.edge_count; i++) {
        done = draw_edge(&w, &w.edges[i]);
    }
    if (done) {
        paint_sides(&w, cell);
    } else {
        strands->list.count = strand_count;
        strands->points.count = point_count;
    }
    walk->nodes = NULL;
    return done;
}
