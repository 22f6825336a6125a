#include "envelope/strands.h"

#include "base/hash.h"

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
    uint32_t vertex; /* its number in the result */
    bool is_loose;   /* another set may end there, or a short link move it */
} node;

typedef struct linkage {
    link *links;
    node *nodes;
    size_t link_count, node_count;
    double slack;
    bool is_straightened; /* each link, taken alone */
    AVD_ARRAY(avd_point) path;
} linkage;

typedef struct chain {
    const avd_point *points;
    size_t count;
    uint32_t nodes[2];
    uint32_t left, right;
} chain;

typedef bool chain_sink(linkage *net, const chain *c, void *target);

void avd_strands_free(avd_strands *strands) {
    avd_array_free(&strands->list);
    avd_array_free(&strands->points);
    avd_array_free(&strands->vertices);
}

static bool is_at_newest(const void *key, avd_id id) {
    const linkage *net = key;
    return avd_same(net->nodes[id].at, net->nodes[net->node_count].at);
}

static uint32_t node_at(linkage *net, avd_hash_table *table, avd_point at) {
    const uint32_t fresh = (uint32_t)net->node_count;
    net->nodes[fresh] = (node){at, fresh, 0, {0, 0}, AVD_NONE, false};
    const uint32_t found = avd_hash_intern(table, avd_hash_point(at), is_at_newest, net, fresh);
    net->node_count += found == fresh;
    return found;
}

static bool is_own(const avd_strands *set, avd_point p) {
    return p.x > set->own.xmin && p.x < set->own.xmax && p.y > set->own.ymin && p.y < set->own.ymax;
}

static bool is_final(const avd_strand *s) {
    return s->vertices[0] != AVD_NONE && s->vertices[1] != AVD_NONE;
}

static void add_links(linkage *net, const avd_strands *set, size_t first_vertex,
                      avd_hash_table *table) {
    for (const avd_strand *s = set->list.items; s && s < set->list.items + set->list.count; s++) {
        if (is_final(s)) {
            continue;
        }
        link *l = &net->links[net->link_count++];
        *l = (link){set->points.items + s->first, s->count, s->left, s->right, {0, 0}};
        for (int end = 0; end < 2; end++) {
            const avd_point at = l->points[end ? s->count - 1 : 0];
            l->nodes[end] = node_at(net, table, at);
            net->nodes[l->nodes[end]].is_loose = !is_own(set, at);
            if (s->vertices[end] != AVD_NONE) {
                net->nodes[l->nodes[end]].vertex = (uint32_t)first_vertex + s->vertices[end];
            }
        }
    }
}

/* Takes the strands that are not final, of which there are `count`. The sets' vertices are numbered
 * one set after another. */
static bool connect(linkage *net, const avd_strands *const *sets, size_t set_count, size_t count) {
    net->links = avd_allocate(count, sizeof *net->links);
    net->nodes = avd_allocate(2 * count, sizeof *net->nodes);
    avd_hash_table table = {0};
    const bool ok = net->links && net->nodes && avd_hash_reset(&table, 2 * count);
    for (size_t i = 0, first_vertex = 0; ok && i < set_count; i++) {
        add_links(net, sets[i], first_vertex, &table);
        first_vertex += sets[i]->vertices.count;
    }
    avd_hash_free(&table);
    return ok;
}

static uint32_t root_of(linkage *net, uint32_t n) {
    while (net->nodes[n].parent != n) {
        n = net->nodes[n].parent = net->nodes[net->nodes[n].parent].parent;
    }
    return n;
}

static int sides_touched(avd_point p, avd_box frame) {
    return (p.x == frame.xmin || p.x == frame.xmax) + (p.y == frame.ymin || p.y == frame.ymax);
}

static bool is_short(const avd_point *points, size_t count, double slack) {
    size_t within = 1;
    while (within < count && fabs(points[within].x - points[0].x) <= slack &&
           fabs(points[within].y - points[0].y) <= slack) {
        within++;
    }
    return within == count;
}

static void shrink_short_links(linkage *net, avd_box frame) {
    for (size_t i = 0; i < net->link_count; i++) {
        link *l = &net->links[i];
        if (is_short(l->points, l->count, net->slack)) {
            const uint32_t a = root_of(net, l->nodes[0]), b = root_of(net, l->nodes[1]);
            const bool keep_a =
                sides_touched(net->nodes[a].at, frame) >= sides_touched(net->nodes[b].at, frame);
            net->nodes[keep_a ? b : a].parent = keep_a ? a : b;
            l->count = 0;
        }
    }
}

static void count_degrees(linkage *net) {
    for (uint32_t end = 0; end < 2 * net->link_count; end++) {
        link *l = &net->links[end / 2];
        if (l->count) {
            l->nodes[end % 2] = root_of(net, l->nodes[end % 2]);
            node *n = &net->nodes[l->nodes[end % 2]];
            n->ends[n->degree++ % 2] = end;
        }
    }
}

static uint32_t left_leaving(const linkage *net, uint32_t end) {
    return end % 2 ? net->links[end / 2].right : net->links[end / 2].left;
}

/* Whether one border merely passes through a node. */
static bool is_joint(const linkage *net, const node *n) {
    return n->degree == 2 && n->vertex == AVD_NONE &&
           left_leaving(net, n->ends[0]) == left_leaving(net, n->ends[1] ^ 1) &&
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

/* Whether a link that starts at no joint is a chain as it stands. */
static bool is_finished(const linkage *net, const link *l) {
    const node *from = &net->nodes[l->nodes[0]], *to = &net->nodes[l->nodes[1]];
    return net->is_straightened && from != to && !is_joint(net, to) &&
           avd_same(from->at, l->points[0]) && avd_same(to->at, l->points[l->count - 1]);
}

static bool follow(linkage *net, uint32_t end, chain_sink *sink, void *target) {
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
    return has_collapsed ||
           sink(net, &(chain){net->path.items, net->path.count, {nodes[0], nodes[1]}, left, right},
                target);
}

/* Open chains first; what is then left are loops of joints. */
static bool follow_all(linkage *net, chain_sink *sink, void *target) {
    bool ok = true;
    count_degrees(net);
    for (int loops = 0; loops < 2; loops++) {
        for (uint32_t end = 0; ok && end < 2 * net->link_count; end++) {
            link *l = &net->links[end / 2];
            if (!l->count || (!loops && is_joint(net, &net->nodes[l->nodes[end % 2]]))) {
                continue;
            }
            if (end % 2 == 0 && is_finished(net, l)) {
                ok = sink(
                    net,
                    &(chain){l->points, l->count, {l->nodes[0], l->nodes[1]}, l->left, l->right},
                    target);
                l->count = 0;
            } else {
                ok = follow(net, end, sink, target);
            }
        }
    }
    return ok;
}

static void free_linkage(linkage *net) {
    free(net->links);
    free(net->nodes);
    avd_array_free(&net->path);
}

/* Its `vertices` are nodes for now. */
static bool add_strand(linkage *net, const chain *c, void *target) {
    avd_strands *chains = target;
    const size_t first = chains->points.count;
    memcpy(chains->points.items + first, c->points, c->count * sizeof *c->points);
    chains->points.count += c->count;
    const bool may_move = c->nodes[0] == c->nodes[1] || is_short(c->points, c->count, net->slack);
    net->nodes[c->nodes[0]].is_loose |= may_move;
    net->nodes[c->nodes[1]].is_loose |= may_move;
    chains->list.items[chains->list.count++] = (avd_strand){
        (uint32_t)first, (uint32_t)c->count, c->left, c->right, {c->nodes[0], c->nodes[1]}};
    return true;
}

static bool number_vertices(linkage *net, avd_strands *chains) {
    for (size_t end = 0; end < 2 * chains->list.count; end++) {
        uint32_t *vertex = &chains->list.items[end / 2].vertices[end % 2];
        node *n = &net->nodes[*vertex];
        if (!n->is_loose && n->vertex == AVD_NONE) {
            n->vertex = (uint32_t)chains->vertices.count;
            if (!avd_array_push(&chains->vertices, n->at)) {
                return false;
            }
        }
        *vertex = n->vertex;
    }
    return true;
}

bool avd_strands_chain(const avd_strands *strands, double slack, avd_strands *chains) {
    linkage net = {.slack = slack};
    const bool ok = connect(&net, &strands, 1, strands->list.count) &&
                    avd_array_reserve(&chains->points, strands->points.count) &&
                    avd_array_reserve(&chains->list, strands->list.count) &&
                    follow_all(&net, add_strand, chains) && number_vertices(&net, chains);
    free_linkage(&net);
    return ok;
}

typedef struct sheet {
    avd_sketch *sketch;
    avd_point origin;
    avd_box frame;
} sheet;

static avd_point on_sheet(sheet s, avd_point p) {
    return (avd_point){avd_clamp(p.x + s.origin.x, s.frame.xmin, s.frame.xmax),
                       avd_clamp(p.y + s.origin.y, s.frame.ymin, s.frame.ymax)};
}

static bool add_edge(linkage *net, const chain *c, void *target) {
    const sheet s = *(sheet *)target;
    avd_sketch *sketch = s.sketch;
    const size_t first = sketch->bends.count, count = c->count - 2;
    for (int i = 0; i < 2; i++) {
        node *n = &net->nodes[c->nodes[i]];
        if (n->vertex == AVD_NONE) {
            n->vertex = (uint32_t)sketch->vertices.count;
            if (!avd_array_push(&sketch->vertices, on_sheet(s, n->at))) {
                return false;
            }
        }
    }
    avd_point *bends = sketch->bends.items + first;
    for (size_t i = 0; i < count; i++) {
        bends[i] = on_sheet(s, c->points[i + 1]);
    }
    sketch->bends.count += count;
    return avd_array_push(&sketch->edges,
                          (avd_sketch_edge){net->nodes[c->nodes[0]].vertex,
                                            net->nodes[c->nodes[1]].vertex, c->left, c->right,
                                            (uint32_t)first, (uint32_t)count});
}

/* Where a set's final strands go in the sketch. */
typedef struct places {
    size_t vertex, bend, edge;
} places;

typedef struct copying {
    sheet sheet;
    const avd_strands *const *sets;
    places *firsts;
} copying;

static avd_status count_final(void *context, size_t index, size_t worker) {
    (void)worker;
    const copying *c = context;
    const avd_strands *set = c->sets[index];
    places own = {set->vertices.count, 0, 0};
    for (size_t i = 0; i < set->list.count; i++) {
        const avd_strand *s = &set->list.items[i];
        own.edge += is_final(s);
        own.bend += is_final(s) ? s->count - 2 : 0;
    }
    c->firsts[index + 1] = own;
    return AVD_OK;
}

static avd_status copy_final(void *context, size_t index, size_t worker) {
    (void)worker;
    const copying *c = context;
    const avd_strands *set = c->sets[index];
    const sheet s = c->sheet;
    places at = c->firsts[index];
    for (size_t i = 0; i < set->vertices.count; i++) {
        s.sketch->vertices.items[at.vertex + i] = on_sheet(s, set->vertices.items[i]);
    }
    for (size_t i = 0; i < set->list.count; i++) {
        const avd_strand strand = set->list.items[i];
        if (is_final(&strand)) {
            s.sketch->edges.items[at.edge++] =
                (avd_sketch_edge){(uint32_t)at.vertex + strand.vertices[0],
                                  (uint32_t)at.vertex + strand.vertices[1],
                                  strand.left,
                                  strand.right,
                                  (uint32_t)at.bend,
                                  strand.count - 2};
            for (uint32_t j = 1; j + 1 < strand.count; j++) {
                s.sketch->bends.items[at.bend++] = on_sheet(s, set->points.items[strand.first + j]);
            }
        }
    }
    return AVD_OK;
}

/* Leaves room for the rest, of which it returns the count, or SIZE_MAX without memory. */
static size_t take_final(copying c, size_t set_count, size_t threads) {
    avd_sketch *sketch = c.sheet.sketch;
    size_t strands = 0, points = 1;
    avd_parallel_for(threads, set_count, count_final, &c);
    for (size_t i = 0; i < set_count; i++) {
        strands += c.sets[i]->list.count;
        points += c.sets[i]->points.count - c.sets[i]->list.count;
        c.firsts[i + 1].vertex += c.firsts[i].vertex;
        c.firsts[i + 1].bend += c.firsts[i].bend;
        c.firsts[i + 1].edge += c.firsts[i].edge;
    }
    const places total = c.firsts[set_count];
    if (!avd_array_reserve(&sketch->vertices, total.vertex + strands - total.edge) ||
        !avd_array_reserve(&sketch->bends, points) || !avd_array_reserve(&sketch->edges, strands)) {
        return SIZE_MAX;
    }
    avd_parallel_for(threads, set_count, copy_final, &c);
    sketch->vertices.count = total.vertex;
    sketch->bends.count = total.bend;
    sketch->edges.count = total.edge;
    return strands - total.edge;
}

bool avd_strands_sketch(const avd_strands *const *sets, size_t set_count, double slack,
                        avd_point origin, avd_box frame, size_t threads, avd_sketch *sketch) {
    linkage net = {.slack = slack, .is_straightened = true};
    copying c = {{sketch, origin, frame}, sets, calloc(set_count + 1, sizeof *c.firsts)};
    const size_t rest = c.firsts ? take_final(c, set_count, threads) : SIZE_MAX;
    bool ok = rest != SIZE_MAX && connect(&net, sets, set_count, rest);
    if (ok) {
        shrink_short_links(&net, avd_box_from(frame, origin));
        ok = follow_all(&net, add_edge, &c.sheet);
    }
    free(c.firsts);
    free_linkage(&net);
    return ok;
}
