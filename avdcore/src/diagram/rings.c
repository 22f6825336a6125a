/* A region whose rings are not plain is swept. Its segments are linked by coordinates, turning so
 * as to stay with the same piece of interior; a boundary that returns to a point is then parted
 * there, because a valid ring may touch other rings but not itself. */
#include "diagram/rings.h"

#include <string.h>

/* A segment of the boundary, with the region on its left. */
typedef struct avd_ring_step {
    uint32_t from;    /* point */
    uint32_t next;    /* step */
    uint32_t arrival; /* the first end of the sweep at the point where the step arrives */
    uint32_t ring;
    avd_half_edge half;
    bool forward; /* it runs from low to high, so the region lies above */
    bool walked;
} step;

typedef struct avd_traced_ring {
    uint32_t first; /* step */
    uint32_t corners;
    uint32_t shell;     /* itself, if it is one */
    uint32_t next_hole; /* of the same shell */
} traced_ring;

static uint32_t head_of(const avd_sketch_edge *edges, avd_half_edge half) {
    return half % 2 ? edges[half / 2].from : edges[half / 2].to;
}

static bool gather_steps(avd_tracer *t, const avd_point *points, const avd_sketch_edge *edges,
                         const avd_half_edge *halves, size_t count) {
    t->spans.count = t->steps.count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t sides = (size_t)edges[halves[i] / 2].bend_count + 1;
        if (!avd_array_reserve(&t->path, sides + 1)) {
            return false;
        }
        uint32_t *path = t->path.items;
        *avd_write_path(path, edges, halves[i]) = head_of(edges, halves[i]);
        for (size_t j = 0; j < sides; j++) {
            const avd_point a = points[path[j]], b = points[path[j + 1]];
            const step s = {
                .from = path[j], .ring = AVD_NONE, .half = halves[i], .forward = avd_before(a, b)};
            if (!avd_same(a, b) && !(avd_array_push(&t->spans, avd_span_between(a, b)) &&
                                     avd_array_push(&t->steps, s))) {
                return false;
            }
        }
    }
    return true;
}

/* A step goes on along the next one clockwise around the point where it arrives. Fails unless as
 * many steps leave each point as arrive. */
static bool link_steps(avd_tracer *t) {
    const avd_span_end *ends = t->sweep.ends.items;
    for (size_t first = 0, next; first < t->sweep.ends.count; first = next) {
        next = avd_sweep_next_point(&t->sweep, first);
        size_t arrivals = 0;
        for (size_t i = first; i < next; i++) {
            step *s = &t->steps.items[ends[i].span];
            if (s->forward == ends[i].high) {
                s->next = ends[(i > first ? i : next) - 1].span;
                s->arrival = (uint32_t)first;
                arrivals++;
            }
        }
        if (2 * arrivals != next - first) {
            return false;
        }
    }
    return true;
}

/* With no clashes, the winding number is 0 or 1 everywhere if inside and outside alternate. */
static bool sides_alternate(const avd_tracer *t) {
    for (size_t i = 0; i < t->steps.count; i++) {
        const uint32_t under = t->sweep.nodes.items[i].under;
        if ((under != AVD_NONE && t->steps.items[under].forward) == t->steps.items[i].forward) {
            return false;
        }
    }
    return true;
}

/* Returns to a point nest properly along the boundary of a face, so exchanging the ways on from
 * the two arrivals closes off a simple loop. Marks each step with the walk that reached it. */
static bool part_loops(avd_tracer *t) {
    if (!avd_array_reserve(&t->path, t->sweep.ends.count)) {
        return false;
    }
    step *steps = t->steps.items;
    uint32_t *arrived_by = t->path.items;
    memset(arrived_by, 0xff, t->sweep.ends.count * sizeof *arrived_by);
    for (uint32_t start = 0; start < t->steps.count; start++) {
        for (uint32_t s = start, next; steps[s].ring == AVD_NONE; s = next) {
            next = steps[s].next;
            steps[s].ring = start;
            const uint32_t earlier = arrived_by[steps[s].arrival];
            if (earlier != AVD_NONE && steps[earlier].ring == start) {
                steps[s].next = steps[earlier].next;
                steps[earlier].next = next;
            } else {
                arrived_by[steps[s].arrival] = s;
            }
        }
    }
    return true;
}

/* The sweep meets a shell at a step with the region above, and a hole at one with the region
 * below. The step under that one bounds the same piece of interior. */
static bool find_rings(avd_tracer *t) {
    step *steps = t->steps.items;
    t->rings.count = 0;
    for (size_t i = 0; i < t->sweep.ends.count; i++) {
        const uint32_t first = t->sweep.ends.items[i].span, index = (uint32_t)t->rings.count;
        if (steps[first].walked) {
            continue;
        }
        traced_ring ring = {first, 0, index, AVD_NONE};
        for (uint32_t s = first; !steps[s].walked; s = steps[s].next) {
            steps[s].walked = true;
            steps[s].ring = index;
            ring.corners++;
        }
        if (!steps[first].forward) {
            ring.first = steps[first].next;
            ring.shell = t->rings.items[steps[t->sweep.nodes.items[first].under].ring].shell;
            ring.next_hole = t->rings.items[ring.shell].next_hole;
            t->rings.items[ring.shell].next_hole = index;
        }
        if (!avd_array_push(&t->rings, ring)) {
            return false;
        }
    }
    return true;
}

static bool write_rings(const avd_tracer *t, avd_indices *outline) {
    if (!avd_array_reserve(outline, outline->count + 1 + t->rings.count + t->steps.count)) {
        return false;
    }
    const traced_ring *rings = t->rings.items;
    outline->items[outline->count++] = (uint32_t)t->rings.count;
    for (uint32_t shell = 0; shell < t->rings.count; shell++) {
        for (uint32_t r = shell; r != AVD_NONE && rings[r].shell == shell; r = rings[r].next_hole) {
            outline->items[outline->count++] = rings[r].corners | (r == shell ? 0 : AVD_HOLE_BIT);
            for (uint32_t i = 0, s = rings[r].first; i < rings[r].corners; i++) {
                outline->items[outline->count++] = t->steps.items[s].from;
                s = t->steps.items[s].next;
            }
        }
    }
    return true;
}

avd_validity avd_trace_region(avd_tracer *tracer, const avd_point *points,
                              const avd_sketch_edge *edges, const avd_half_edge *halves,
                              size_t count, avd_indices *outline) {
    const avd_validity verdict =
        avd_trace_plain_rings(tracer, points, edges, halves, count, outline);
    if (verdict != AVD_INVALID) {
        return verdict;
    }
    if (!gather_steps(tracer, points, edges, halves, count)) {
        return AVD_NO_MEMORY;
    }
    if (tracer->steps.count == 0) {
        return avd_array_push(outline, 0) ? AVD_VALID : AVD_NO_MEMORY;
    }
    if (!avd_sweep_start(&tracer->sweep, tracer->spans.items, tracer->spans.count)) {
        return AVD_NO_MEMORY;
    }
    if (!link_steps(tracer)) {
        return AVD_UNCLOSED;
    }
    avd_sweep_run(&tracer->sweep);
    if (tracer->sweep.ejected.count || !sides_alternate(tracer)) {
        return AVD_INVALID;
    }
    return part_loops(tracer) && find_rings(tracer) && write_rings(tracer, outline) ? AVD_VALID
                                                                                    : AVD_NO_MEMORY;
}

void avd_mark_clashes(const avd_tracer *tracer, bool *halves) {
    const avd_sweep *sweep = &tracer->sweep;
    for (size_t i = 0; i < sweep->ejected.count; i++) {
        const uint32_t span = sweep->ejected.items[i];
        halves[tracer->steps.items[span].half] = true;
        halves[tracer->steps.items[sweep->nodes.items[span].ejector].half] = true;
    }
}

void avd_tracer_free(avd_tracer *tracer) {
    avd_array_free(&tracer->path);
    avd_array_free(&tracer->corners);
    avd_array_free(&tracer->leaving);
    avd_array_free(&tracer->links);
    avd_array_free(&tracer->plain_rings);
    avd_array_free(&tracer->chains);
    avd_array_free(&tracer->open_chains);
    avd_array_free(&tracer->ring_order);
    avd_array_free(&tracer->spans);
    avd_array_free(&tracer->steps);
    avd_array_free(&tracer->rings);
    avd_sweep_free(&tracer->sweep);
}
