/* The farthest sites along the circle at infinity are found by halving and merging. A list of them
 * begins where the system starts that circle; a gives way to b where J(a, b) ends. */
#include "incremental/construct/construct.h"

#include "incremental/mesh/tree.h"

#include <string.h>

enum {
    MONITOR_STEP = 1 << 14
};

typedef struct horizon {
    const avd_system *system;
    const avd_site_batch *batch;
    AVD_ARRAY(avd_id) lists; /* those that wait to be merged, one after the other */
} horizon;

/* The end of J(p, q). */
typedef struct event {
    avd_id p, q;
} event;

static bool comes_before(const horizon *h, event a, event b) {
    const avd_bisectors *bisectors = &h->system->bisectors;
    return bisectors->ends_before(bisectors->user, a.p, a.q, b.p, b.q);
}

static bool is_farther_at_start(const horizon *h, avd_id a, avd_id b) {
    return avd_system_dominates(h->system, a, b) || (!avd_system_dominates(h->system, b, a) &&
                                                     comes_before(h, (event){a, b}, (event){b, a}));
}

/* Which of two lists changes next: 0, 1, or -1 if both are at their last site. */
static int next_change(const horizon *h, const avd_id *const at[2], const avd_id *const last[2]) {
    if (at[0] == last[0] || at[1] == last[1]) {
        return at[0] != last[0] ? 0 : at[1] != last[1] ? 1 : -1;
    }
    return !comes_before(h, (event){at[0][0], at[0][1]}, (event){at[1][0], at[1][1]});
}

/* Returns the length of the merged list, or 0 if it exceeds `room`, which the axioms rule out. */
static size_t merge(const horizon *h, const avd_id *at[2], const avd_id *const last[2], avd_id *out,
                    size_t room) {
    int top = !is_farther_at_start(h, *at[0], *at[1]);
    event now = {AVD_NO_SITE, AVD_NO_SITE};
    size_t count = 0;
    out[count++] = *at[top];
    for (int list = next_change(h, at, last); count < room;) {
        const event overtaking = {*at[top], *at[!top]};
        if (!avd_system_dominates(h->system, overtaking.p, overtaking.q) &&
            !avd_system_dominates(h->system, overtaking.q, overtaking.p) &&
            (list < 0 || comes_before(h, overtaking, (event){at[list][0], at[list][1]})) &&
            (now.p == AVD_NO_SITE || comes_before(h, now, overtaking))) {
            now = overtaking;
            top = !top;
            out[count++] = *at[top];
        } else if (list < 0) {
            return count;
        } else {
            now = (event){at[list][0], at[list][1]};
            at[list]++;
            if (list == top) {
                out[count++] = *at[top];
            }
            list = next_change(h, at, last);
        }
    }
    return 0;
}

/* Appends the list of `count` sites of the batch. */
static avd_status list_sites(horizon *h, size_t first, size_t count) {
    if (count == 1) {
        const double part = (double)first / (double)h->batch->count;
        if (first % MONITOR_STEP == 0 && !avd_monitor_continue(h->batch->monitor, 0, part / 2)) {
            return AVD_ERROR_CANCELLED;
        }
        return avd_array_push(&h->lists, avd_batch_site(h->batch, first)) ? AVD_OK
                                                                          : AVD_ERROR_MEMORY;
    }
    const size_t begin = h->lists.count;
    avd_status status = list_sites(h, first, count / 2);
    const size_t middle = h->lists.count;
    status = status == AVD_OK ? list_sites(h, first + count / 2, count - count / 2) : status;
    if (status != AVD_OK) {
        return status;
    }
    const size_t end = h->lists.count, room = 2 * (end - begin) + 2;
    if (!avd_array_reserve(&h->lists, end + room)) {
        return AVD_ERROR_MEMORY;
    }
    avd_id *items = h->lists.items;
    const avd_id *at[] = {items + begin, items + middle};
    const avd_id *const last[] = {items + middle - 1, items + end - 1};
    const size_t length = merge(h, at, last, items + end, room);
    memmove(items + begin, items + end, length * sizeof *items);
    h->lists.count = begin + length;
    return length > 2 || length == 1 ? AVD_OK : AVD_INCONSISTENT;
}

avd_status avd_construct_farthest(avd_mesh *mesh, const avd_site_batch *batch) {
    if (batch->count == 0) {
        return AVD_OK;
    }
    horizon h = {mesh->system, batch, {0}};
    avd_status status = list_sites(&h, 0, batch->count);
    if (status == AVD_OK && h.lists.count == 1) {
        mesh->lone = h.lists.items[0];
    } else if (status == AVD_OK) {
        /* The last site is the first again. */
        avd_tree tree = {0};
        status = avd_tree_build(&tree, mesh->system, AVD_INFINITY, h.lists.items, h.lists.count - 1,
                                batch->monitor);
        const avd_mesh empty = *mesh;
        *mesh = tree.mesh;
        tree.mesh = empty;
        avd_tree_free(&tree);
    }
    avd_array_free(&h.lists);
    return status;
}
