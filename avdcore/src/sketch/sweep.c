/* Spans that become neighbours on the sweep line are tested at once, and one of a pair that
 * clashes is ejected. So those that remain never cross, and their order is always defined. */
#include "sketch/sweep.h"

#include "base/sort.h"

/* More ends are first dealt into columns of equal width, of about this many each. */
#define FEW_ENDS 64
#define ENDS_PER_COLUMN 4

enum {
    DOWN,
    UP
};

static inline bool end_precedes(const avd_span_end *a, const avd_span_end *b, const void *context) {
    if (!avd_same(a->at, b->at)) {
        return avd_before(a->at, b->at);
    }
    if (a->high != b->high) {
        return b->high;
    }
    const avd_span *s = (const avd_span *)context + a->span;
    const avd_span *t = (const avd_span *)context + b->span;
    return a->high ? avd_side(a->at, s->low, t->low) > 0 : avd_side(a->at, s->high, t->high) > 0;
}

AVD_DEFINE_SORT(sort_ends, avd_span_end, end_precedes)

typedef struct columns {
    double left, scale;
    size_t count;
} columns;

static columns lay_columns(const avd_span *spans, size_t count) {
    double left = INFINITY, right = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        left = avd_min(left, spans[i].low.x);
        right = avd_max(right, spans[i].high.x);
    }
    const size_t last = 2 * count / ENDS_PER_COLUMN;
    return (columns){left, right > left ? (double)last / (right - left) : 0, last + 1};
}

static size_t column_of(const columns *c, avd_point p) {
    return (uint32_t)((p.x - c->left) * c->scale);
}

static bool deal_ends(const avd_span *spans, size_t count, avd_span_end *ends) {
    const columns c = lay_columns(spans, count);
    uint32_t *next = avd_allocate_zeroed(c.count + 1, sizeof *next);
    if (!next) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        next[column_of(&c, spans[i].low) + 1]++;
        next[column_of(&c, spans[i].high) + 1]++;
    }
    for (size_t i = 0; i < c.count; i++) {
        next[i + 1] += next[i];
    }
    for (uint32_t i = 0; i < count; i++) {
        ends[next[column_of(&c, spans[i].low)]++] = (avd_span_end){spans[i].low, i, false};
        ends[next[column_of(&c, spans[i].high)]++] = (avd_span_end){spans[i].high, i, true};
    }
    bool ok = true;
    for (size_t i = 0, first = 0; ok && i < c.count; first = next[i++]) {
        ok = sort_ends(ends + first, next[i] - first, spans);
    }
    free(next);
    return ok;
}

static bool order_ends(const avd_span *spans, size_t count, avd_span_end *ends) {
    if (2 * count > FEW_ENDS) {
        return deal_ends(spans, count, ends);
    }
    for (size_t i = 0; i < count; i++) {
        ends[2 * i] = (avd_span_end){spans[i].low, (uint32_t)i, false};
        ends[2 * i + 1] = (avd_span_end){spans[i].high, (uint32_t)i, true};
    }
    return sort_ends(ends, 2 * count, spans);
}

bool avd_sweep_start(avd_sweep *sweep, const avd_span *spans, size_t count) {
    if (!avd_array_reserve(&sweep->ends, 2 * count) || !avd_array_reserve(&sweep->nodes, count) ||
        !avd_array_reserve(&sweep->ejected, count) || !avd_array_reserve(&sweep->relinked, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        sweep->nodes.items[i] = (avd_sweep_node){{AVD_NONE, AVD_NONE},
                                                 {AVD_NONE, AVD_NONE},
                                                 AVD_NONE,
                                                 0,
                                                 AVD_NONE,
                                                 AVD_NONE,
                                                 false,
                                                 false};
    }
    sweep->spans = spans;
    sweep->root = AVD_NONE;
    sweep->ends.count = 2 * count;
    sweep->nodes.count = count;
    sweep->ejected.count = sweep->relinked.count = 0;
    return order_ends(spans, count, sweep->ends.items);
}

void avd_sweep_free(avd_sweep *sweep) {
    avd_array_free(&sweep->ends);
    avd_array_free(&sweep->nodes);
    avd_array_free(&sweep->ejected);
    avd_array_free(&sweep->relinked);
}

/* A fixed permutation that stands in for random priorities. */
static uint32_t priority(uint32_t span) {
    span = (span ^ (span >> 16)) * 0x9e3779b1U;
    span = (span ^ (span >> 15)) * 0x85ebca77U;
    return span ^ (span >> 13);
}

static void set_child(avd_sweep *sweep, uint32_t parent, int side, uint32_t child) {
    avd_sweep_node *nodes = sweep->nodes.items;
    if (child != AVD_NONE) {
        nodes[child].parent = parent;
    }
    if (parent == AVD_NONE) {
        sweep->root = child;
        return;
    }
    nodes[parent].child[side] = child;
    if (!nodes[parent].logged) {
        nodes[parent].logged = true;
        sweep->relinked.items[sweep->relinked.count++] = parent;
    }
}

static int side_in_parent(const avd_sweep_node *nodes, uint32_t node) {
    return nodes[node].parent != AVD_NONE && nodes[nodes[node].parent].child[UP] == node;
}

static void rotate_above_parent(avd_sweep *sweep, uint32_t node) {
    const avd_sweep_node *nodes = sweep->nodes.items;
    const uint32_t parent = nodes[node].parent;
    const int side = side_in_parent(nodes, node);
    set_child(sweep, nodes[parent].parent, side_in_parent(nodes, parent), node);
    set_child(sweep, parent, side, nodes[node].child[!side]);
    set_child(sweep, node, !side, parent);
}

static void make_neighbors(avd_sweep_node *nodes, uint32_t lower, uint32_t upper) {
    if (lower != AVD_NONE) {
        nodes[lower].neighbor[UP] = upper;
    }
    if (upper != AVD_NONE) {
        nodes[upper].neighbor[DOWN] = lower;
    }
}

/* Of two neighbours in a search tree, one has no child on the side of the other. */
static void insert_between(avd_sweep *sweep, uint32_t node, uint32_t lower, uint32_t upper) {
    avd_sweep_node *nodes = sweep->nodes.items;
    if (lower != AVD_NONE && nodes[lower].child[UP] == AVD_NONE) {
        set_child(sweep, lower, UP, node);
    } else {
        set_child(sweep, upper, DOWN, node);
    }
    make_neighbors(nodes, lower, node);
    make_neighbors(nodes, node, upper);
    nodes[node].under = lower;
    nodes[node].live = true;
    nodes[node].priority = priority(node);
    while (nodes[node].parent != AVD_NONE &&
           nodes[node].priority > nodes[nodes[node].parent].priority) {
        rotate_above_parent(sweep, node);
    }
}

/* The node keeps its own record of its neighbours. */
static void take_out(avd_sweep *sweep, uint32_t node) {
    avd_sweep_node *nodes = sweep->nodes.items;
    const uint32_t *child = nodes[node].child;
    while (child[DOWN] != AVD_NONE && child[UP] != AVD_NONE) {
        rotate_above_parent(sweep, child[nodes[child[UP]].priority > nodes[child[DOWN]].priority]);
    }
    set_child(sweep, nodes[node].parent, side_in_parent(nodes, node),
              child[child[DOWN] == AVD_NONE]);
    make_neighbors(nodes, nodes[node].neighbor[DOWN], nodes[node].neighbor[UP]);
    nodes[node].live = false;
}

/* Where a line only bends, its next span takes over the place in the tree. */
static void hand_over(avd_sweep *sweep, uint32_t ended, uint32_t node) {
    avd_sweep_node *nodes = sweep->nodes.items;
    set_child(sweep, nodes[ended].parent, side_in_parent(nodes, ended), node);
    set_child(sweep, node, DOWN, nodes[ended].child[DOWN]);
    set_child(sweep, node, UP, nodes[ended].child[UP]);
    make_neighbors(nodes, nodes[ended].neighbor[DOWN], node);
    make_neighbors(nodes, node, nodes[ended].neighbor[UP]);
    nodes[node].priority = nodes[ended].priority;
    nodes[node].under = nodes[ended].neighbor[DOWN];
    nodes[node].live = true;
    nodes[ended].live = false;
}

static void find_gap(const avd_sweep *sweep, avd_point at, uint32_t gap[2]) {
    for (uint32_t node = sweep->root; node != AVD_NONE;) {
        const int way = avd_side(sweep->spans[node].low, sweep->spans[node].high, at) > 0;
        gap[!way] = node;
        node = sweep->nodes.items[node].child[way];
    }
}

/* Ejects spans until none clashes across the gap above `lower`. The longer of a pair goes, as it
 * is likely to clash with more. */
static void settle(avd_sweep *sweep, uint32_t lower) {
    const avd_sweep_node *nodes = sweep->nodes.items;
    while (lower != AVD_NONE && nodes[lower].live) {
        const uint32_t upper = nodes[lower].neighbor[UP];
        if (upper == AVD_NONE || !avd_spans_clash(&sweep->spans[lower], &sweep->spans[upper])) {
            return;
        }
        uint32_t loser = upper, ejector = lower;
        if (avd_span_length(&sweep->spans[lower]) > avd_span_length(&sweep->spans[upper])) {
            loser = lower;
            ejector = upper;
            lower = nodes[lower].neighbor[DOWN];
        }
        take_out(sweep, loser);
        sweep->nodes.items[loser].ejector = ejector;
        sweep->ejected.items[sweep->ejected.count++] = loser;
    }
}

size_t avd_sweep_next_point(const avd_sweep *sweep, size_t first) {
    size_t next = first + 1;
    while (next < sweep->ends.count &&
           avd_same(sweep->ends.items[next].at, sweep->ends.items[first].at)) {
        next++;
    }
    return next;
}

size_t avd_sweep_step(avd_sweep *sweep, size_t first) {
    const avd_span_end *ends = sweep->ends.items;
    avd_sweep_node *nodes = sweep->nodes.items;
    while (sweep->relinked.count) {
        nodes[sweep->relinked.items[--sweep->relinked.count]].logged = false;
    }
    const size_t next = avd_sweep_next_point(sweep, first);
    if (next == first + 2 && !ends[first].high && ends[first + 1].high &&
        nodes[ends[first + 1].span].live) {
        hand_over(sweep, ends[first + 1].span, ends[first].span);
        settle(sweep, nodes[ends[first].span].under);
        settle(sweep, ends[first].span);
        return next;
    }
    size_t begun = next; /* the spans that begin here come first */
    uint32_t gap[2] = {AVD_NONE, AVD_NONE};
    bool found = false;
    for (; begun > first && ends[begun - 1].high; begun--) {
        const uint32_t span = ends[begun - 1].span;
        if (nodes[span].live) {
            take_out(sweep, span);
            gap[DOWN] = nodes[span].neighbor[DOWN];
            gap[UP] = nodes[span].neighbor[UP];
            found = true;
        }
    }
    if (!found && begun > first) {
        find_gap(sweep, ends[first].at, gap);
    }
    for (size_t i = first; i < begun; i++) {
        insert_between(sweep, ends[i].span, i > first ? ends[i - 1].span : gap[DOWN], gap[UP]);
    }
    settle(sweep, gap[DOWN]);
    for (size_t i = first; i < begun; i++) {
        settle(sweep, ends[i].span);
    }
    return next;
}

void avd_sweep_run(avd_sweep *sweep) {
    for (size_t end = 0; end < sweep->ends.count;) {
        end = avd_sweep_step(sweep, end);
    }
}
