/* Taking over a sketch, and tracing its regions on all threads. */
#include "diagram/draft.h"

#include "base/ids.h"

#include <string.h>

#define LABELS_PER_TASK 512

/* A sketch may name labels and points in any order, so their memory is asked for this many edges,
 * or labels, before it is needed. */
#define EDGES_AHEAD 24
#define LABELS_AHEAD 4
#define MOST_PREFETCHED 12
#define POINTS_PER_LINE 4 /* of the cache */

#define TAKEOVER_BLOCK ((size_t)1 << 15)

typedef struct takeover {
    avd_draft *draft;
    const avd_point *appended; /* the vertices or the bends, whichever are fewer */
    size_t kept;               /* how many of the others there are */
    uint32_t first_vertex, first_bend;
    const avd_id *sites; /* of the labels, if the sketch has outlines */
} takeover;

static size_t block_end(size_t block, size_t count) {
    return (block + 1) * TAKEOVER_BLOCK < count ? (block + 1) * TAKEOVER_BLOCK : count;
}

static void settle_points(const takeover *t, size_t block) {
    const avd_box frame = t->draft->problem->frame;
    avd_point *points = t->draft->points.items;
    for (size_t i = block * TAKEOVER_BLOCK, end = block_end(block, t->draft->points.count); i < end;
         i++) {
        const avd_point p = i < t->kept ? points[i] : t->appended[i - t->kept];
        points[i] = (avd_point){avd_flush(avd_clamp(p.x, frame.xmin, frame.xmax)),
                                avd_flush(avd_clamp(p.y, frame.ymin, frame.ymax))};
    }
}

/* The labels are in a good order already, and one more makes AVD_NONE the outside. */
static void take_outlined(const takeover *t, size_t block) {
    const avd_draft *draft = t->draft;
    for (size_t i = block * TAKEOVER_BLOCK, end = block_end(block, draft->edges.count); i < end;
         i++) {
        draft->edges.items[i].left++;
        draft->edges.items[i].right++;
        draft->edges.items[i].first_bend += t->first_bend;
    }
    for (size_t i = block * TAKEOVER_BLOCK, end = block_end(block, draft->label_count - 1); i < end;
         i++) {
        draft->label_of[t->sites[i]] = (uint32_t)i + 1;
        draft->states[i + 1] = draft->outlines[i + 1] ? AVD_LABEL_VALID : AVD_LABEL_CHANGED;
    }
}

static inline uint32_t renumber(uint32_t label, uint32_t *label_of, uint32_t *count) {
    if (label == AVD_NONE) {
        return AVD_OUTSIDE;
    }
    const bool first = label_of[label] == AVD_OUTSIDE;
    label_of[label] |= first ? *count : 0;
    *count += first;
    return label_of[label];
}

static void renumber_edges(const takeover *t) {
    avd_sketch_edge *edges = t->draft->edges.items;
    const size_t edge_count = t->draft->edges.count;
    uint32_t *label_of = t->draft->label_of, count = 1;
    for (size_t i = 0; i < edge_count; i++) {
        const avd_sketch_edge *ahead = &edges[i + EDGES_AHEAD < edge_count ? i + EDGES_AHEAD : i];
        __builtin_prefetch(&label_of[ahead->left == AVD_NONE ? 0 : ahead->left]);
        __builtin_prefetch(&label_of[ahead->right == AVD_NONE ? 0 : ahead->right]);
        edges[i].left = renumber(edges[i].left, label_of, &count);
        edges[i].right = renumber(edges[i].right, label_of, &count);
        edges[i].from += t->first_vertex;
        edges[i].to += t->first_vertex;
        edges[i].first_bend += t->first_bend;
    }
    t->draft->label_count = count;
}

static avd_status takeover_task(void *context, size_t task, size_t worker) {
    (void)worker;
    const takeover *t = context;
    if (t->sites) {
        take_outlined(t, task);
    } else if (task == 0) {
        renumber_edges(t);
    }
    settle_points(t, task);
    return AVD_OK;
}

static bool take_outlines(avd_draft *draft, avd_outlines *outlines) {
    draft->label_count = outlines->count + 1;
    draft->outlines = outlines->of;
    draft->blocks = outlines->blocks;
    outlines->of = NULL;
    outlines->blocks = (avd_blocks){0};
    draft->states = avd_allocate_zeroed(draft->label_count, sizeof *draft->states);
    return draft->states != NULL;
}

avd_status avd_draft_create(avd_draft *draft, const avd_problem *problem, avd_sketch *sketch,
                            size_t sketch_label_count, avd_error *error) {
    *draft = (avd_draft){.problem = problem, .sketch_label_count = sketch_label_count};
    const size_t point_count = sketch->vertices.count + sketch->bends.count;
    if (point_count > problem->max_points || sketch->edges.count > INT32_MAX) {
        return avd_fail_points(error, problem->max_points);
    }
    draft->label_of = avd_allocate_zeroed(sketch_label_count + 1, sizeof *draft->label_of);
    const avd_id *sites = sketch->outlines.sites;
    const bool keeps_bends = !sites && sketch->bends.count > sketch->vertices.count;
    avd_point_array *kept = keeps_bends ? &sketch->bends : &sketch->vertices;
    if (!draft->label_of || !avd_array_reserve(kept, point_count) ||
        (sites && !take_outlines(draft, &sketch->outlines))) {
        return avd_fail_memory(error);
    }
    const uint32_t end = (uint32_t)kept->count;
    takeover t = {draft,
                  (keeps_bends ? sketch->vertices : sketch->bends).items,
                  end,
                  keeps_bends ? end : 0,
                  keeps_bends ? 0 : end,
                  sites};
    draft->points = (avd_point_array){kept->items, point_count, kept->capacity};
    draft->edges = (avd_edges){sketch->edges.items, sketch->edges.count, sketch->edges.capacity};
    kept->items = NULL;
    sketch->edges.items = NULL;
    const size_t most = point_count > draft->edges.count ? point_count : draft->edges.count;
    avd_parallel_for(problem->threads,
                     (most > draft->label_count ? most : draft->label_count) / TAKEOVER_BLOCK + 1,
                     takeover_task, &t);
    avd_array_free(&sketch->vertices);
    avd_array_free(&sketch->edges);
    avd_array_free(&sketch->bends);
    if (!sites) {
        draft->states = avd_allocate_zeroed(draft->label_count, sizeof *draft->states);
        draft->outlines = avd_allocate_zeroed(draft->label_count, sizeof *draft->outlines);
    }
    return draft->states && draft->outlines ? AVD_OK : avd_fail_memory(error);
}

void avd_draft_free(avd_draft *draft) {
    avd_array_free(&draft->points);
    avd_array_free(&draft->edges);
    avd_blocks_free(&draft->blocks);
    free(draft->label_of);
    free(draft->states);
    free(draft->clashes);
    free(draft->outlines);
}

/* Padded so that threads share no cache line. */
typedef struct worker_memory {
    avd_tracer tracer;
    avd_indices outlines;
    char padding[64];
} worker_memory;

typedef struct tracing {
    avd_draft *draft;
    avd_id_lists halves; /* of each label */
    worker_memory *workers;
    uint32_t **blocks; /* one for each task */
    size_t task_count;
} tracing;

/* Lists the half-edges of the changed labels. Those of the outside are reversed, so that they
 * form the rim of the coverage. */
static bool list_half_edges(tracing *t) {
    const avd_draft *draft = t->draft;
    const avd_sketch_edge *edges = draft->edges.items;
    const uint8_t *states = draft->states;
    avd_id_lists halves;
    bool ok = avd_id_lists_create(&halves, draft->label_count);
    for (size_t i = 0; ok && i < draft->edges.count; i++) {
        const uint32_t left = edges[i].left, right = edges[i].right;
        if (left != right && states[left] == AVD_LABEL_CHANGED) {
            avd_id_lists_count(&halves, left);
        }
        if (left != right && states[right] == AVD_LABEL_CHANGED) {
            avd_id_lists_count(&halves, right);
        }
    }
    ok = ok && avd_id_lists_open(&halves, draft->label_count);
    for (uint32_t i = 0; ok && i < draft->edges.count; i++) {
        const uint32_t left = edges[i].left, right = edges[i].right;
        if (left != right && states[left] == AVD_LABEL_CHANGED) {
            avd_id_lists_add(&halves, left, 2 * i + (left == AVD_OUTSIDE));
        }
        if (left != right && states[right] == AVD_LABEL_CHANGED) {
            avd_id_lists_add(&halves, right, 2 * i + (right != AVD_OUTSIDE));
        }
    }
    t->halves = halves;
    return ok;
}

/* A point can be asked for only once its edge has arrived. GCC drops calls to a function that does
 * nothing but prefetch, unless it is inlined first. */
static inline __attribute__((always_inline)) void prefetch_labels_after(const tracing *t,
                                                                        size_t label) {
    const avd_draft *draft = t->draft;
    const size_t soon = label + LABELS_AHEAD, later = soon + LABELS_AHEAD;
    if (later >= draft->label_count) {
        return;
    }
    for (uint32_t i = t->halves.start[later]; i < t->halves.start[later + 1]; i++) {
        __builtin_prefetch(&draft->edges.items[t->halves.ids[i] / 2].to);
    }
    for (uint32_t i = t->halves.start[soon]; i < t->halves.start[soon + 1]; i++) {
        const avd_sketch_edge *edge = &draft->edges.items[t->halves.ids[i] / 2];
        __builtin_prefetch(&draft->points.items[t->halves.ids[i] % 2 ? edge->to : edge->from]);
        for (uint32_t j = 0; j < edge->bend_count && j < MOST_PREFETCHED; j += POINTS_PER_LINE) {
            __builtin_prefetch(&draft->points.items[edge->first_bend + j]);
        }
    }
}

static avd_status trace_task(void *context, size_t task, size_t worker) {
    tracing *t = context;
    avd_draft *draft = t->draft;
    if (!avd_monitor_continue(draft->problem->monitor, worker,
                              (double)task / (double)t->task_count)) {
        return AVD_ERROR_CANCELLED;
    }
    avd_indices *outlines = &t->workers[worker].outlines;
    outlines->count = 0;
    size_t offsets[LABELS_PER_TASK];
    const size_t first = task * LABELS_PER_TASK, rest = draft->label_count - first;
    const size_t count = rest < LABELS_PER_TASK ? rest : LABELS_PER_TASK;
    for (size_t i = 0; i < count; i++) {
        offsets[i] = SIZE_MAX;
        if (draft->states[first + i] != AVD_LABEL_CHANGED) {
            continue;
        }
        prefetch_labels_after(t, first + i);
        const avd_id_list halves = avd_id_lists_get(&t->halves, first + i);
        if (first + i == AVD_OUTSIDE &&
            avd_edges_follow_frame(draft->problem->frame, draft->points.items, draft->edges.items,
                                   halves.ids, halves.count)) {
            draft->states[AVD_OUTSIDE] = AVD_LABEL_VALID;
            continue;
        }
        const size_t offset = outlines->count;
        const avd_validity verdict =
            avd_trace_region(&t->workers[worker].tracer, draft->points.items, draft->edges.items,
                             halves.ids, halves.count, outlines);
        if (verdict == AVD_NO_MEMORY || verdict == AVD_UNCLOSED) {
            return verdict == AVD_NO_MEMORY ? AVD_ERROR_MEMORY : AVD_ERROR_INTERNAL;
        }
        draft->states[first + i] = verdict == AVD_VALID ? AVD_LABEL_VALID : AVD_LABEL_INVALID;
        offsets[i] = verdict == AVD_VALID ? offset : SIZE_MAX;
        if (verdict == AVD_INVALID) {
            avd_mark_clashes(&t->workers[worker].tracer, draft->clashes);
        }
    }
    if (outlines->count == 0) {
        return AVD_OK;
    }
    t->blocks[task] = avd_duplicate(outlines->items, outlines->count, sizeof(uint32_t));
    for (size_t i = 0; t->blocks[task] && i < count; i++) {
        if (offsets[i] != SIZE_MAX) {
            draft->outlines[first + i] = t->blocks[task] + offsets[i];
        }
    }
    return t->blocks[task] ? AVD_OK : AVD_ERROR_MEMORY;
}

static bool make_room_for_clashes(avd_draft *draft) {
    if (draft->clashes && draft->clash_count == 2 * draft->edges.count) {
        return true;
    }
    free(draft->clashes);
    draft->clash_count = 2 * draft->edges.count;
    draft->clashes = calloc(draft->clash_count + 1, sizeof *draft->clashes);
    return draft->clashes != NULL;
}

static avd_status trace_changed(avd_draft *draft) {
    const size_t threads = draft->problem->threads;
    tracing t = {.draft = draft, .task_count = (draft->label_count - 1) / LABELS_PER_TASK + 1};
    t.workers = calloc(threads, sizeof *t.workers);
    avd_status status = AVD_ERROR_MEMORY;
    if (t.workers && make_room_for_clashes(draft) && list_half_edges(&t) &&
        avd_array_reserve(&draft->blocks, draft->blocks.count + t.task_count)) {
        t.blocks = draft->blocks.items + draft->blocks.count;
        memset(t.blocks, 0, t.task_count * sizeof *t.blocks);
        draft->blocks.count += t.task_count;
        status = avd_parallel_for(threads, t.task_count, trace_task, &t);
    }
    for (size_t i = 0; t.workers && i < threads; i++) {
        avd_tracer_free(&t.workers[i].tracer);
        avd_array_free(&t.workers[i].outlines);
    }
    free(t.workers);
    avd_id_lists_free(&t.halves);
    return status;
}

avd_status avd_draft_trace(avd_draft *draft, avd_error *error) {
    const bool needed = memchr(draft->states, AVD_LABEL_CHANGED, draft->label_count) != NULL;
    const avd_status status = needed ? trace_changed(draft) : AVD_OK;
    if (status != AVD_OK) {
        return status == AVD_ERROR_INTERNAL
                   ? avd_fail(error, status, "the engine left a region's border unclosed")
                   : avd_explain(status, error);
    }
    size_t invalid = 0;
    for (size_t i = 0; i < draft->label_count; i++) {
        invalid += draft->states[i] == AVD_LABEL_INVALID;
    }
    draft->invalid_count = invalid;
    return AVD_OK;
}
