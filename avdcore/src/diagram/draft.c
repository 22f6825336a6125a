/* Taking over a sketch, and tracing its regions on all threads. */
#include "diagram/draft.h"

#include "diagram/ids.h"

#include <string.h>

#define LABELS_PER_TASK 512

static bool take_points(avd_draft *draft, avd_sketch *sketch) {
    const size_t vertices = sketch->vertices.count, total = vertices + sketch->bends.count;
    if (!avd_array_reserve(&sketch->vertices, total)) {
        return false;
    }
    draft->points = (avd_point_array){sketch->vertices.items, total, sketch->vertices.capacity};
    sketch->vertices.items = NULL;
    avd_array_free(&sketch->vertices);
    const avd_box frame = draft->problem->frame;
    for (size_t i = 0; i < total; i++) {
        const avd_point p =
            i < vertices ? draft->points.items[i] : sketch->bends.items[i - vertices];
        draft->points.items[i] = (avd_point){avd_flush(avd_clamp(p.x, frame.xmin, frame.xmax)),
                                             avd_flush(avd_clamp(p.y, frame.ymin, frame.ymax))};
    }
    avd_array_free(&sketch->bends);
    return true;
}

static inline uint32_t renumber(avd_draft *draft, uint32_t label) {
    if (label == AVD_NONE) {
        return AVD_OUTSIDE;
    }
    if (draft->label_of[label] == AVD_OUTSIDE) {
        draft->label_of[label] = (uint32_t)draft->label_count++;
    }
    return draft->label_of[label];
}

static void take_edges(avd_draft *draft, avd_sketch *sketch, uint32_t vertex_count) {
    draft->edges = (avd_edges){sketch->edges.items, sketch->edges.count, sketch->edges.capacity};
    sketch->edges.items = NULL;
    avd_array_free(&sketch->edges);
    for (size_t i = 0; i < draft->edges.count; i++) {
        avd_sketch_edge *edge = &draft->edges.items[i];
        edge->left = renumber(draft, edge->left);
        edge->right = renumber(draft, edge->right);
        edge->first_bend += vertex_count;
    }
}

avd_status avd_draft_create(avd_draft *draft, const avd_problem *problem, avd_sketch *sketch,
                            size_t sketch_label_count, avd_error *error) {
    *draft =
        (avd_draft){.problem = problem, .label_count = 1, .sketch_label_count = sketch_label_count};
    const size_t vertex_count = sketch->vertices.count;
    if (vertex_count + sketch->bends.count > problem->max_points ||
        sketch->edges.count > INT32_MAX) {
        return avd_fail_points(error, problem->max_points);
    }
    draft->label_of = calloc(sketch_label_count + 1, sizeof *draft->label_of);
    if (!draft->label_of || !take_points(draft, sketch)) {
        return avd_fail_memory(error);
    }
    take_edges(draft, sketch, (uint32_t)vertex_count);
    draft->states = calloc(draft->label_count, sizeof *draft->states);
    draft->outlines = calloc(draft->label_count, sizeof *draft->outlines);
    return draft->states && draft->outlines ? AVD_OK : avd_fail_memory(error);
}

void avd_draft_free(avd_draft *draft) {
    avd_array_free(&draft->points);
    avd_array_free(&draft->edges);
    for (size_t i = 0; i < draft->blocks.count; i++) {
        free(draft->blocks.items[i]);
    }
    avd_array_free(&draft->blocks);
    free(draft->label_of);
    free(draft->states);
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
        const avd_id_list halves = avd_id_lists_get(&t->halves, first + i);
        const size_t offset = outlines->count;
        const avd_verdict verdict =
            avd_trace_region(&t->workers[worker].tracer, draft->points.items, draft->edges.items,
                             halves.ids, halves.count, outlines);
        if (verdict == AVD_NO_MEMORY || verdict == AVD_UNCLOSED) {
            return verdict == AVD_NO_MEMORY ? AVD_ERROR_MEMORY : AVD_ERROR_INTERNAL;
        }
        draft->states[first + i] = verdict == AVD_VALID ? AVD_LABEL_VALID : AVD_LABEL_INVALID;
        offsets[i] = verdict == AVD_VALID ? offset : SIZE_MAX;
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

static avd_status trace_changed(avd_draft *draft) {
    const size_t threads = draft->problem->threads;
    tracing t = {.draft = draft, .task_count = (draft->label_count - 1) / LABELS_PER_TASK + 1};
    t.workers = calloc(threads, sizeof *t.workers);
    avd_status status = AVD_ERROR_MEMORY;
    if (t.workers && list_half_edges(&t) &&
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
    switch (needed ? trace_changed(draft) : AVD_OK) {
    case AVD_OK:
        break;
    case AVD_ERROR_MEMORY:
        return avd_fail_memory(error);
    case AVD_ERROR_CANCELLED:
        return avd_fail_cancelled(error);
    default:
        return avd_fail(error, AVD_ERROR_INTERNAL, "the engine left a region's border unclosed");
    }
    size_t invalid = 0;
    for (size_t i = 0; i < draft->label_count; i++) {
        invalid += draft->states[i] == AVD_LABEL_INVALID;
    }
    draft->invalid_count = invalid;
    return AVD_OK;
}
