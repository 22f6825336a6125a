#include "envelope/strands.h"

#include "base/plane.h"
#include "envelope/labels.h"

#include <string.h>

/* End 2i is the start of strand i and end 2i + 1 its finish. */
typedef struct link {
    const avd_point *points;
    uint32_t count; /* 0 once it is used or has shrunk to a point */
    uint32_t left, right;
    uint32_t nodes[2];
} link;

typedef struct node {
    avd_point at;
    uint32_t parent; /* the node that it was merged into, or itself */
    uint32_t degree;
    uint32_t ends[2];
    uint32_t vertex; /* its number in the sketch */
} node;

typedef struct network {
    link *links;
    node *nodes;
    size_t link_count, node_count;
    double slack;
    AVD_ARRAY(avd_point) path;
} network;

/* Receives the chain in `path`. */
typedef bool chain_sink(network *net, const uint32_t nodes[2], uint32_t left, uint32_t right,
                        void *target);

void avd_strands_free(avd_strands *strands) {
    avd_array_free(&strands->list);
    avd_array_free(&strands->points);
}

static uint32_t node_at(network *net, uint32_t *slots, size_t mask, avd_point at) {
    const double coordinates[2] = {at.x + 0.0, at.y + 0.0}; /* no negative zero */
    uint64_t bits[2];
    memcpy(bits, coordinates, sizeof bits);
    for (size_t i = avd_scramble(bits[0] + bits[1] * 0x9e3779b97f4a7c15U);; i++) {
        uint32_t *slot = &slots[i & mask];
        if (*slot == AVD_NONE) {
            *slot = (uint32_t)net->node_count++;
            net->nodes[*slot] = (node){at, *slot, 0, {0, 0}, AVD_NONE};
        }
        if (avd_same(net->nodes[*slot].at, at)) {
            return *slot;
        }
    }
}

static bool connect(network *net, const avd_strands *const *sets, size_t set_count) {
    size_t total = 0, slot_count = 16;
    for (size_t i = 0; i < set_count; i++) {
        total += sets[i]->list.count;
    }
    while (slot_count <= 2 * total) {
        slot_count *= 2;
    }
    net->links = avd_allocate(total, sizeof *net->links);
    net->nodes = avd_allocate(2 * total, sizeof *net->nodes);
    uint32_t *slots = avd_allocate(slot_count, sizeof *slots);
    const bool ok = net->links && net->nodes && slots;
    if (ok) {
        memset(slots, 0xff, slot_count * sizeof *slots);
    }
    for (size_t i = 0; ok && i < set_count; i++) {
        for (size_t j = 0; j < sets[i]->list.count; j++) {
            const avd_strand s = sets[i]->list.items[j];
            const avd_point *points = sets[i]->points.items + s.first;
            const uint32_t from = node_at(net, slots, slot_count - 1, points[0]);
            const uint32_t to = node_at(net, slots, slot_count - 1, points[s.count - 1]);
            net->links[net->link_count++] = (link){points, s.count, s.left, s.right, {from, to}};
        }
    }
    free(slots);
    return ok;
}

static uint32_t root_of(network *net, uint32_t n) {
    while (net->nodes[n].parent != n) {
        n = net->nodes[n].parent = net->nodes[net->nodes[n].parent].parent;
    }
    return n;
}

static int sides_touched(avd_point p, avd_box frame) {
    return (p.x == frame.xmin || p.x == frame.xmax) + (p.y == frame.ymin || p.y == frame.ymax);
}

static void shrink_short_links(network *net, avd_box frame) {
    for (size_t i = 0; i < net->link_count; i++) {
        link *l = &net->links[i];
        uint32_t near = 1;
        while (near < l->count && fabs(l->points[near].x - l->points[0].x) <= net->slack &&
               fabs(l->points[near].y - l->points[0].y) <= net->slack) {
            near++;
        }
        if (near == l->count) {
            const uint32_t a = root_of(net, l->nodes[0]), b = root_of(net, l->nodes[1]);
            const bool keep_a =
                sides_touched(net->nodes[a].at, frame) >= sides_touched(net->nodes[b].at, frame);
            net->nodes[keep_a ? b : a].parent = keep_a ? a : b;
            l->count = 0;
        }
    }
}

static void count_degrees(network *net) {
    for (uint32_t end = 0; end < 2 * net->link_count; end++) {
        link *l = &net->links[end / 2];
        if (l->count) {
            l->nodes[end % 2] = root_of(net, l->nodes[end % 2]);
            node *n = &net->nodes[l->nodes[end % 2]];
            n->ends[n->degree++ % 2] = end;
        }
    }
}

static uint32_t left_leaving(const network *net, uint32_t end) {
    return end % 2 ? net->links[end / 2].right : net->links[end / 2].left;
}

/* Whether one border merely passes through a node. */
static bool is_joint(const network *net, const node *n) {
    return n->degree == 2 && left_leaving(net, n->ends[0]) == left_leaving(net, n->ends[1] ^ 1) &&
           left_leaving(net, n->ends[1]) == left_leaving(net, n->ends[0] ^ 1);
}

static bool lies_between(avd_point a, avd_point p, avd_point b, double slack) {
    const avd_point span = avd_sub(b, a), v = avd_sub(p, a);
    const double size = avd_dot(span, span), across = avd_cross(span, v), along = avd_dot(span, v);
    if (across * across > slack * slack * size) {
        return false;
    }
    const avd_point beyond = along <= 0 ? v : avd_sub(p, b);
    return (along > 0 && along < size) || avd_dot(beyond, beyond) <= slack * slack;
}

static size_t straighten(avd_point *points, size_t count, double slack) {
    size_t kept = 1;
    for (size_t i = 1; i + 1 < count; i++) {
        if (!lies_between(points[kept - 1], points[i], points[i + 1], slack)) {
            points[kept++] = points[i];
        }
    }
    points[kept] = points[count - 1];
    return kept + 1;
}

static void reverse(avd_point *points, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const avd_point kept = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = kept;
    }
}

/* A loop must start at a true corner, and its farthest point from anywhere is one. */
static void start_at_corner(avd_point *points, size_t count) {
    size_t best = 0;
    double largest = 0;
    for (size_t i = 1; i < count; i++) {
        const avd_point v = avd_sub(points[i], points[0]);
        best = avd_dot(v, v) > largest ? i : best;
        largest = avd_max(avd_dot(v, v), largest);
    }
    reverse(points, best);
    reverse(points + best, count - 1 - best);
    reverse(points, count - 1);
    points[count - 1] = points[0];
}

static bool follow(network *net, uint32_t end, chain_sink *sink, void *target) {
    uint32_t nodes[2] = {net->links[end / 2].nodes[end % 2], 0};
    const uint32_t left = left_leaving(net, end), right = left_leaving(net, end ^ 1);
    net->path.count = 0;
    bool goes_on = avd_array_push(&net->path, net->nodes[nodes[0]].at);
    if (!goes_on) {
        return false;
    }
    while (goes_on) {
        link *l = &net->links[end / 2];
        if (!avd_array_reserve(&net->path, net->path.count + l->count)) {
            return false;
        }
        for (uint32_t i = 1; i + 1 < l->count; i++) {
            net->path.items[net->path.count++] = l->points[end % 2 ? l->count - 1 - i : i];
        }
        l->count = 0;
        nodes[1] = l->nodes[1 - end % 2];
        const node *n = &net->nodes[nodes[1]];
        net->path.items[net->path.count++] = n->at;
        goes_on = nodes[1] != nodes[0] && is_joint(net, n);
        end = n->ends[n->ends[0] == (end ^ 1)];
    }
    if (is_joint(net, &net->nodes[nodes[0]])) {
        start_at_corner(net->path.items, net->path.count);
        net->nodes[nodes[0]].at = net->path.items[0];
    }
    net->path.count = straighten(net->path.items, net->path.count, net->slack);
    const bool has_collapsed = nodes[0] == nodes[1] && net->path.count < 4;
    return has_collapsed || sink(net, nodes, left, right, target);
}

/* Open chains first; what is then left are loops of joints. */
static bool follow_all(network *net, chain_sink *sink, void *target) {
    bool ok = true;
    count_degrees(net);
    for (int loops = 0; loops < 2; loops++) {
        for (uint32_t end = 0; ok && end < 2 * net->link_count; end++) {
            const link *l = &net->links[end / 2];
            if (l->count && (loops || !is_joint(net, &net->nodes[l->nodes[end % 2]]))) {
                ok = follow(net, end, sink, target);
            }
        }
    }
    return ok;
}

static void free_network(network *net) {
    free(net->links);
    free(net->nodes);
    avd_array_free(&net->path);
}

static bool add_strand(network *net, const uint32_t nodes[2], uint32_t left, uint32_t right,
                       void *target) {
    (void)nodes;
    avd_strands *chains = target;
    const size_t first = chains->points.count, count = net->path.count;
    if (!avd_array_reserve(&chains->points, first + count)) {
        return false;
    }
    memcpy(chains->points.items + first, net->path.items, count * sizeof(avd_point));
    chains->points.count += count;
    return avd_array_push(&chains->list,
                          (avd_strand){(uint32_t)first, (uint32_t)count, left, right});
}

bool avd_strands_chain(const avd_strands *strands, double slack, avd_strands *chains) {
    network net = {.slack = slack};
    const bool ok = connect(&net, &strands, 1) && follow_all(&net, add_strand, chains);
    free_network(&net);
    return ok;
}

static bool add_edge(network *net, const uint32_t nodes[2], uint32_t left, uint32_t right,
                     void *target) {
    avd_sketch *sketch = target;
    const size_t first = sketch->bends.count, count = net->path.count - 2;
    for (int i = 0; i < 2; i++) {
        node *n = &net->nodes[nodes[i]];
        if (n->vertex == AVD_NONE) {
            n->vertex = (uint32_t)sketch->vertices.count;
            if (!avd_array_push(&sketch->vertices, n->at)) {
                return false;
            }
        }
    }
    memcpy(sketch->bends.items + first, net->path.items + 1, count * sizeof(avd_point));
    sketch->bends.count += count;
    return avd_array_push(
        &sketch->edges, (avd_sketch_edge){net->nodes[nodes[0]].vertex, net->nodes[nodes[1]].vertex,
                                          left, right, (uint32_t)first, (uint32_t)count});
}

bool avd_strands_sketch(const avd_strands *const *sets, size_t set_count, double slack,
                        avd_box frame, avd_sketch *sketch) {
    network net = {.slack = slack};
    size_t points = 1;
    for (size_t i = 0; i < set_count; i++) {
        points += sets[i]->points.count - sets[i]->list.count;
    }
    bool ok = connect(&net, sets, set_count) && avd_array_reserve(&sketch->bends, points) &&
              avd_array_reserve(&sketch->edges, net.link_count);
    if (ok) {
        shrink_short_links(&net, frame);
        ok = follow_all(&net, add_edge, sketch);
    }
    free_network(&net);
    return ok;
}
