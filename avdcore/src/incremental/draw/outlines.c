#include "incremental/draw/outlines.h"

enum {
    BLOCK = 1 << 11,
    TRIANGLES_AHEAD = 1024, /* those of a site lie near twice its number */
    USUAL_CORNERS = 8,      /* so many are always written, for the same reason as below */
    MOST_CORNERS = 32
};

typedef struct outliner {
    const avd_mesh *mesh;
    const avd_point *places;
    const avd_id *numbers;
    avd_outlines *outlines;
    uint32_t *scratch; /* a block's worth for each thread */
    atomic_bool has_doubts;
    atomic_size_t outlined;
} outliner;

#define BLOCK_WORDS ((size_t)BLOCK * (MOST_CORNERS + 2))

/* Writes a site's outline and returns its length; or 0 unless its corners are all in the frame, and
 * as rounded surely turn left, once around. That is checked on the way, since the end of each loop
 * over a few corners is a branch that the processor cannot predict. */
static inline size_t outline_site(outliner *o, avd_id site, uint32_t *out) {
    const avd_id first = o->mesh->leaving.items[site];
    if (first == AVD_NONE) {
        return 0;
    }
    uint32_t ring[MOST_CORNERS];
    const avd_id before = avd_turn_right(o->mesh, first);
    avd_point last = o->places[before >> 2];
    avd_point heading = avd_sub(last, o->places[avd_turn_right(o->mesh, before) >> 2]);
    size_t count = 0, turns = 0, laps = 0, lowest = 0;
    avd_id side = first, outside = 0;
    do {
        const avd_point place = o->places[side >> 2], step = avd_sub(place, last);
        const double left = heading.x * step.y, right = heading.y * step.x;
        const bool is_lowest = ((heading.x < 0) | ((heading.x == 0) & (heading.y < 0))) &
                               ((step.x > 0) | ((step.x == 0) & (step.y > 0)));
        turns += left - right > 4 * AVD_ROUNDOFF * (fabs(left) + fabs(right)) + DBL_MIN;
        laps += is_lowest;
        lowest += count & -(size_t)is_lowest;
        outside |= ring[count++] = o->numbers[side >> 2];
        heading = step;
        last = place;
        side = avd_turn_left(o->mesh, side);
    } while (side != first && count < MOST_CORNERS);
    if (side != first || turns != count || laps != 1 || outside == AVD_NONE) {
        if (side == first && outside != AVD_NONE) {
            atomic_store_explicit(&o->has_doubts, true, memory_order_relaxed);
        }
        return 0;
    }
    /* The turn that was seen at one corner is at the one before it. */
    lowest = lowest ? lowest - 1 : count - 1;
    out[0] = 1;
    out[1] = (uint32_t)count;
    for (size_t i = 0; i < count || i < USUAL_CORNERS; i++) {
        out[2 + i] = ring[lowest];
        lowest = lowest + 1 == count ? 0 : lowest + 1;
    }
    return 2 + count;
}

static avd_status outline_block(void *context, size_t block, size_t worker) {
    outliner *o = context;
    uint32_t *words = o->scratch + worker * BLOCK_WORDS, starts[BLOCK + 1] = {0};
    const size_t first = block * BLOCK, rest = o->outlines->count - first;
    const size_t count = rest < BLOCK ? rest : BLOCK;
    for (size_t i = 0; i < count; i++) {
        const size_t ahead = 2 * (first + i) + TRIANGLES_AHEAD;
        if (ahead < o->mesh->triangles.count) {
            __builtin_prefetch(&o->mesh->triangles.items[ahead]);
            __builtin_prefetch(&o->places[ahead]);
            __builtin_prefetch(&o->numbers[ahead]);
        }
        starts[i + 1] =
            starts[i] + (uint32_t)outline_site(o, (avd_id)(first + i), words + starts[i]);
    }
    uint32_t *kept = o->outlines->blocks.items[block] =
        avd_duplicate(words, starts[count], sizeof *words);
    size_t outlined = 0;
    for (size_t i = 0; kept && i < count; i++) {
        outlined += starts[i] < starts[i + 1];
        o->outlines->of[1 + first + i] = starts[i] < starts[i + 1] ? kept + starts[i] : NULL;
    }
    o->outlined += outlined;
    return kept ? AVD_OK : AVD_ERROR_MEMORY;
}

bool avd_outline_mesh(const avd_mesh *mesh, const avd_point *places, const avd_id *numbers,
                      size_t threads, avd_outlines *outlines) {
    outlines->count = mesh->leaving.count;
    const size_t blocks = (outlines->count + BLOCK - 1) / BLOCK;
    threads = threads < blocks ? threads : blocks;
    outliner o = {
        mesh,  places, numbers, outlines, avd_allocate(threads * BLOCK_WORDS, sizeof *o.scratch),
        false, 0};
    outlines->of = avd_allocate_zeroed(outlines->count + 1, sizeof *outlines->of);
    bool done = o.scratch && outlines->of && avd_array_reserve(&outlines->blocks, blocks);
    while (done && outlines->blocks.count < blocks) {
        outlines->blocks.items[outlines->blocks.count++] = NULL;
    }
    done = done && avd_parallel_for(threads, blocks, outline_block, &o) == AVD_OK;
    outlines->lack_edges = !o.has_doubts && o.outlined > outlines->count / 10 * 9;
    free(o.scratch);
    return done;
}
