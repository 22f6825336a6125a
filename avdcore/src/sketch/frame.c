#include "sketch/frame.h"

#include "base/plane.h"
#include "base/sort.h"

/* For fewer, a second thread takes longer to start than it saves. */
#define GATES_FOR_THREADS 4096

avd_frame avd_frame_of(avd_box box, double margin) {
    margin = avd_min(margin, avd_min(box.xmax - box.xmin, box.ymax - box.ymin) / 16);
    const avd_box inner = {box.xmin + margin, box.ymin + margin, box.xmax - margin,
                           box.ymax - margin};
    return (avd_frame){box, inner, margin};
}

/* How far a point lies inside one side of a box. */
static double depth(avd_box box, int side, avd_point p) {
    const double depths[] = {p.y - box.ymin, box.xmax - p.x, box.ymax - p.y, p.x - box.xmin};
    return depths[side];
}

/* The sides at which a segment comes in and goes out, or -1. False if it stays outside. */
static bool pass(const avd_frame *frame, avd_point a, avd_point b, int *in, int *out) {
    double entered = -1, left = 2;
    *in = *out = -1;
    for (int side = 0; side < 4; side++) {
        const double from = depth(frame->inner, side, a), to = depth(frame->inner, side, b);
        if (from <= 0 && to <= 0) {
            return false;
        }
        if (from <= 0 && from / (from - to) > entered) {
            entered = from / (from - to);
            *in = side;
        } else if (to <= 0 && from / (from - to) < left) {
            left = from / (from - to);
            *out = side;
        }
    }
    return entered < left;
}

static avd_point meet_side(avd_box box, int side, avd_point a, avd_point b) {
    const double from = depth(box, side, a), to = depth(box, side, b);
    return fabs(from) < fabs(to) ? avd_lerp(a, b, from / (from - to))
                                 : avd_lerp(b, a, to / (to - from));
}

static bool add_gate(const avd_frame *frame, int side, bool outward, avd_point a, avd_point b,
                     avd_pieces *pieces) {
    const avd_box box = frame->outer;
    const avd_point cut = meet_side(frame->inner, side, a, b), onward = meet_side(box, side, a, b);
    avd_point place = avd_length(avd_sub(onward, cut)) <= 8 * frame->margin ? onward : cut;
    place.x = side == 1 ? box.xmax : side == 3 ? box.xmin : avd_clamp(place.x, box.xmin, box.xmax);
    place.y = side == 0 ? box.ymin : side == 2 ? box.ymax : avd_clamp(place.y, box.ymin, box.ymax);
    return avd_array_push(&pieces->gates,
                          (avd_gate){place, (uint32_t)pieces->edges.count, (uint8_t)side, outward});
}

bool avd_frame_meets(const avd_frame *frame, const avd_point *points, size_t count) {
    int in, out;
    for (size_t i = 1; i < count; i++) {
        if (pass(frame, points[i - 1], points[i], &in, &out)) {
            return true;
        }
    }
    return false;
}

bool avd_frame_cut(const avd_frame *frame, const avd_point *points, size_t count,
                   avd_sketch_edge edge, avd_pieces *pieces) {
    if (!avd_array_reserve(&pieces->bends, pieces->bends.count + count)) {
        return false;
    }
    edge.first_bend = (uint32_t)pieces->bends.count;
    for (size_t i = 1; i < count; i++) {
        const avd_point a = points[i - 1], b = points[i];
        int in = -1, out = -1;
        if (!(avd_frame_holds(frame, a) && avd_frame_holds(frame, b)) &&
            !pass(frame, a, b, &in, &out)) {
            continue;
        }
        if ((in >= 0 && !add_gate(frame, in, false, a, b, pieces)) ||
            (out >= 0 && !add_gate(frame, out, true, a, b, pieces))) {
            return false;
        }
        if (out < 0 && i + 1 < count) {
            pieces->bends.items[pieces->bends.count++] = b;
            continue;
        }
        edge.bend_count = (uint32_t)pieces->bends.count - edge.first_bend;
        if (!avd_array_push(&pieces->edges, edge)) {
            return false;
        }
        edge.first_bend = (uint32_t)pieces->bends.count;
    }
    return true;
}

static inline bool gate_precedes(const avd_gate *a, const avd_gate *b, const void *context) {
    (void)context;
    const double step = (a->place.x - b->place.x) + (a->place.y - b->place.y);
    return step != 0 ? (step < 0) == (a->side < 2) : a->edge < b->edge;
}

AVD_DEFINE_SORT(sort_gates, avd_gate, gate_precedes)

typedef struct sides {
    avd_gate *gates;
    size_t starts[5];
} sides;

static avd_status sort_side(void *context, size_t side, size_t worker) {
    (void)worker;
    const sides *s = context;
    return sort_gates(s->gates + s->starts[side], s->starts[side + 1] - s->starts[side], NULL)
               ? AVD_OK
               : AVD_ERROR_MEMORY;
}

/* The gates and the corners, counter-clockwise, for the caller to free. NULL without memory. */
static avd_gate *line_up(avd_box box, const avd_gate *gates, size_t count, size_t threads) {
    const avd_point corners[] = {
        {box.xmin, box.ymin}, {box.xmax, box.ymin}, {box.xmax, box.ymax}, {box.xmin, box.ymax}};
    sides s = {avd_allocate(count + 4, sizeof *gates), {0}};
    if (!s.gates) {
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        s.starts[gates[i].side + 1]++;
    }
    size_t next[4];
    for (uint8_t side = 0; side < 4; side++) {
        s.starts[side + 1] += s.starts[side] + 1;
        s.gates[s.starts[side]] = (avd_gate){corners[side], AVD_NONE, side, false};
        next[side] = s.starts[side] + 1;
    }
    for (size_t i = 0; i < count; i++) {
        s.gates[next[gates[i].side]++] = gates[i];
    }
    if (avd_parallel_for(count > GATES_FOR_THREADS ? threads : 1, 4, sort_side, &s) != AVD_OK) {
        free(s.gates);
        return NULL;
    }
    return s.gates;
}

/* The labels gained and lost since the start of a walk along the frame. */
typedef struct tally {
    avd_id label;
    int count;
} tally;

typedef struct closer {
    avd_sketch *sketch;
    avd_gate *gates;
    size_t count, start;
    AVD_ARRAY(tally) tallies;
} closer;

static const avd_gate *gate_at(const closer *c, size_t step) {
    const size_t index = c->start + step;
    return &c->gates[index < c->count ? index : index - c->count];
}

static double gap_after(const closer *c, size_t step) {
    const avd_point gap = avd_sub(gate_at(c, step + 1)->place, gate_at(c, step)->place);
    return fabs(gap.x) + fabs(gap.y);
}

static bool count_label(closer *c, avd_id label, int change) {
    for (size_t i = c->tallies.count; i-- > 0;) {
        if (c->tallies.items[i].label == label) {
            c->tallies.items[i].count += change;
            if (c->tallies.items[i].count == 0) {
                c->tallies.items[i] = c->tallies.items[--c->tallies.count];
            }
            return true;
        }
    }
    return avd_array_push(&c->tallies, (tally){label, change});
}

static bool count_gate(closer *c, const avd_gate *gate) {
    if (gate->edge == AVD_NONE) {
        return true;
    }
    const avd_sketch_edge *edge = &c->sketch->edges.items[gate->edge];
    return count_label(c, edge->left, gate->outward ? 1 : -1) &&
           count_label(c, edge->right, gate->outward ? -1 : 1);
}

/* The label at the start is the one that is missing along the longest stretch that has another. */
static bool find_first_label(closer *c, double least_gap, avd_id *label) {
    *label = AVD_NO_LABEL;
    for (size_t step = 0; step < c->count; step++) {
        if (!count_gate(c, gate_at(c, step))) {
            return false;
        }
        if (c->tallies.count == 2 && gap_after(c, step) > least_gap) {
            least_gap = gap_after(c, step);
            *label = c->tallies.items[c->tallies.items[0].count > 0].label;
        }
    }
    return true;
}

/* The tallies hold the first label. A vertex ends where exactly one label is left. */
static bool add_sides(closer *c) {
    avd_sketch *sketch = c->sketch;
    const uint32_t first = (uint32_t)sketch->vertices.count;
    bool fresh = true;
    for (size_t step = 0; step < c->count; step++) {
        const avd_gate *gate = gate_at(c, step);
        if (fresh && !avd_array_push(&sketch->vertices, gate->place)) {
            return false;
        }
        const uint32_t vertex = (uint32_t)sketch->vertices.count - 1;
        if (gate->edge == AVD_NONE) {
            sketch->vertices.items[vertex] = gate->place;
        } else if (gate->outward) {
            sketch->edges.items[gate->edge].to = vertex;
        } else {
            sketch->edges.items[gate->edge].from = vertex;
        }
        if (!count_gate(c, gate)) {
            return false;
        }
        fresh = c->tallies.count == 1 && gap_after(c, step) > 0;
        const uint32_t next = step + 1 < c->count ? vertex + 1 : first;
        if (fresh && c->tallies.items[0].label != AVD_NONE &&
            !avd_array_push(
                &sketch->edges,
                (avd_sketch_edge){vertex, next, c->tallies.items[0].label, AVD_NONE, 0, 0})) {
            return false;
        }
    }
    return true;
}

/* A walk starts in the widest gap, where no rounding can confuse the labels. */
static size_t find_start(const closer *c) {
    size_t start = 0;
    double widest = -1;
    for (size_t step = 0; step < c->count; step++) {
        if (gap_after(c, step) > widest) {
            widest = gap_after(c, step);
            start = step + 1 < c->count ? step + 1 : 0;
        }
    }
    return start;
}

bool avd_frame_close(const avd_frame *frame, const avd_gate *gates, size_t count, size_t threads,
                     avd_sole_label *sole, void *context, avd_sketch *sketch) {
    const avd_box box = frame->outer;
    closer c = {.sketch = sketch, .gates = line_up(box, gates, count, threads), .count = count + 4};
    if (!c.gates) {
        return false;
    }
    c.start = find_start(&c);
    avd_id label;
    bool done = find_first_label(&c, 64 * frame->margin, &label);
    /* An odd place, since a region without area may well run through the centre. */
    const avd_point place = {box.xmin + (box.xmax - box.xmin) / M_PI,
                             box.ymin + (box.ymax - box.ymin) / M_E};
    label = done && label == AVD_NO_LABEL ? sole(context, place) : label;
    done = done && label != AVD_NO_LABEL && count_label(&c, label, 1) && add_sides(&c);
    avd_array_free(&c.tallies);
    free(c.gates);
    return done;
}

void avd_pieces_place(const avd_pieces *pieces, avd_piece_counts at, avd_sketch *sketch,
                      avd_gate *gates) {
    for (size_t i = 0; i < pieces->edges.count; i++) {
        sketch->edges.items[at.edges + i] = pieces->edges.items[i];
        sketch->edges.items[at.edges + i].first_bend += (uint32_t)at.bends;
    }
    for (size_t i = 0; i < pieces->bends.count; i++) {
        sketch->bends.items[at.bends + i] = pieces->bends.items[i];
    }
    for (size_t i = 0; i < pieces->gates.count; i++) {
        gates[at.gates + i] = pieces->gates.items[i];
        gates[at.gates + i].edge += (uint32_t)at.edges;
    }
}

avd_gate *avd_pieces_make_room(avd_piece_counts total, avd_sketch *sketch) {
    if (!avd_array_reserve(&sketch->edges, total.edges + total.gates + 4) ||
        !avd_array_reserve(&sketch->bends, total.bends)) {
        return NULL;
    }
    sketch->edges.count = total.edges;
    sketch->bends.count = total.bends;
    return avd_allocate(total.gates, sizeof(avd_gate));
}

void avd_pieces_free(avd_pieces *pieces) {
    avd_array_free(&pieces->edges);
    avd_array_free(&pieces->bends);
    avd_array_free(&pieces->gates);
}
