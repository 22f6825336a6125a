/* Where four or more regions nearly meet, rounding makes vertices swap places. Merging them mends
 * that at little cost and adds no point. A merge never takes a region below three sides, so the
 * smallest regions survive, and never moves a vertex off a side of the frame. */
#include "diagram/draft.h"

typedef struct contraction {
    avd_draft *draft;
    double reach;
    uint32_t *merged_into; /* each point: the index plus one, or 0 */
    uint8_t *long_sides;   /* each label: how many sides cannot be contracted, up to three */
} contraction;

static bool within_reach(const contraction *c, uint32_t a, uint32_t b) {
    const avd_point step = avd_sub(c->draft->points.items[a], c->draft->points.items[b]);
    return fabs(step.x) <= c->reach && fabs(step.y) <= c->reach;
}

static uint32_t survivor(contraction *c, uint32_t point) {
    uint32_t root = point;
    while (c->merged_into[root]) {
        root = c->merged_into[root] - 1;
    }
    while (point != root) {
        const uint32_t next = c->merged_into[point] - 1;
        c->merged_into[point] = root + 1;
        point = next;
    }
    return root;
}

static unsigned frame_sides(const avd_draft *draft, uint32_t point) {
    const avd_point p = draft->points.items[point];
    const avd_box frame = draft->problem->frame;
    return (p.x == frame.xmin ? 1U : 0) | (p.x == frame.xmax ? 2U : 0) |
           (p.y == frame.ymin ? 4U : 0) | (p.y == frame.ymax ? 8U : 0);
}

static void count_long_sides(contraction *c) {
    for (size_t i = 0; i < c->draft->edges.count; i++) {
        const avd_sketch_edge *e = &c->draft->edges.items[i];
        if (e->left != e->right && (e->bend_count || !within_reach(c, e->from, e->to))) {
            const uint32_t labels[] = {e->left, e->right};
            for (int side = 0; side < 2; side++) {
                const uint32_t sides = c->long_sides[labels[side]] + e->bend_count + 1;
                c->long_sides[labels[side]] = sides < 3 ? (uint8_t)sides : 3;
            }
        }
    }
}

static bool may_shrink(const contraction *c, uint32_t label) {
    return c->long_sides[label] == 3;
}

static void merge_vertices(contraction *c) {
    const avd_draft *draft = c->draft;
    for (size_t i = 0; i < draft->edges.count; i++) {
        const avd_sketch_edge *e = &draft->edges.items[i];
        const bool at_fault = draft->states[e->left] == AVD_LABEL_INVALID ||
                              draft->states[e->right] == AVD_LABEL_INVALID;
        if (!at_fault || e->left == e->right || e->bend_count || !within_reach(c, e->from, e->to) ||
            !may_shrink(c, e->left) || !may_shrink(c, e->right)) {
            continue;
        }
        const uint32_t a = survivor(c, e->from), b = survivor(c, e->to);
        if (a != b && within_reach(c, a, b)) {
            const unsigned a_on = frame_sides(draft, a), b_on = frame_sides(draft, b);
            if (a_on == b_on) {
                c->merged_into[a < b ? b : a] = (a < b ? a : b) + 1;
            } else if ((a_on & b_on) == b_on) {
                c->merged_into[b] = a + 1;
            } else if ((a_on & b_on) == a_on) {
                c->merged_into[a] = b + 1;
            }
        }
    }
}

static void move_edges(contraction *c) {
    avd_draft *draft = c->draft;
    for (size_t i = 0; i < draft->edges.count; i++) {
        avd_sketch_edge *e = &draft->edges.items[i];
        if (e->left != e->right && (c->merged_into[e->from] || c->merged_into[e->to])) {
            draft->states[e->left] = draft->states[e->right] = AVD_LABEL_CHANGED;
            e->from = survivor(c, e->from);
            e->to = survivor(c, e->to);
            if (e->from == e->to && e->bend_count == 0) {
                e->left = e->right;
            }
        }
    }
}

avd_status avd_draft_contract(avd_draft *draft, double reach, avd_error *error) {
    contraction c = {draft, reach,
                     avd_allocate_zeroed(draft->points.count + 1, sizeof *c.merged_into),
                     avd_allocate_zeroed(draft->label_count, sizeof *c.long_sides)};
    const bool ok = c.merged_into && c.long_sides;
    if (ok) {
        count_long_sides(&c);
        merge_vertices(&c);
        move_edges(&c);
    }
    free(c.merged_into);
    free(c.long_sides);
    return ok ? AVD_OK : avd_fail_memory(error);
}
