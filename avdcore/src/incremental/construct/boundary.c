/* Construction from the order of the regions along the boundary (Bohler, 2015, chapter 6), in the
 * two phases of Chew's method: a site's conflict lies on the boundary, just after the region of the
 * neighbour that it remembers. */
#include "incremental/construct/construct.h"
#include "incremental/mesh/ring.h"

enum {
    MONITOR_STEP = 1 << 12
};

/* A conflict on the boundary within `reach` edges after one of a site's own. */
static avd_conflict search_after(const avd_mesh *mesh, avd_id site, size_t reach, avd_id t) {
    const avd_id first = mesh->leaving.items[site];
    avd_conflict conflict = {AVD_NONE, false};
    avd_id own = first;
    do {
        avd_id side = avd_twin(mesh, own);
        for (size_t i = 0; i < reach && avd_from(mesh, side) == AVD_INFINITY; i++) {
            conflict = avd_mesh_edge_conflict(mesh, side, t);
            if (conflict.side != AVD_NONE) {
                return conflict;
            }
            side = avd_turn_right(mesh, side);
        }
        own = avd_turn_left(mesh, own);
    } while (own != first);
    return conflict;
}

static avd_status insert(avd_mesh *mesh, const avd_site_batch *batch, avd_id position,
                         avd_id before, size_t inserted, avd_id *culprit) {
    const avd_id t = avd_batch_site(batch, position);
    avd_conflict conflict = {AVD_NONE, false};
    *culprit = before;
    if (mesh->leaving.items[before] == AVD_NONE) {
        return AVD_ERROR_ARGUMENT;
    }
    for (size_t reach = 1; conflict.side == AVD_NONE && reach < 4 * inserted; reach *= 2) {
        conflict = search_after(mesh, before, reach, t);
    }
    if (conflict.side == AVD_NONE) {
        *culprit = t;
        return AVD_ERROR_ARGUMENT;
    }
    const avd_status status = avd_cavity_dig(batch->cavity, mesh, conflict, t, AVD_ALL_SITES);
    if (status == AVD_OK) {
        avd_cavity_refill(batch->cavity, mesh, t, 2 * position, 2 * position + 1);
    }
    return status;
}

static bool reaches_boundary(const avd_mesh *mesh, avd_id site) {
    const avd_id first = mesh->leaving.items[site];
    avd_id side = first;
    while (side != AVD_NONE && avd_to(mesh, side) != AVD_INFINITY) {
        side = avd_turn_left(mesh, side);
        side = side == first ? AVD_NONE : side;
    }
    return side != AVD_NONE || mesh->lone == site;
}

avd_status avd_construct_along_boundary(avd_mesh *mesh, const avd_site_batch *batch,
                                        avd_id *culprit) {
    const size_t count = batch->count;
    avd_id *order = avd_allocate(count, sizeof *order);
    avd_link *links = avd_allocate(count, sizeof *links);
    avd_status status = AVD_ERROR_MEMORY;
    if (order && links && avd_mesh_add_triangles(mesh, 2 * count)) {
        for (avd_id i = 0; i < count; i++) {
            order[i] = i;
        }
        avd_ring_link(links, order, count);
        avd_ring_take_apart(links, order, count);
        status = AVD_OK;
    }
    for (size_t i = 0; i < count && status == AVD_OK; i++) {
        const avd_id position = order[i];
        if (i % MONITOR_STEP == 0 &&
            !avd_monitor_continue(batch->monitor, 0, (double)i / (double)count)) {
            status = AVD_ERROR_CANCELLED;
        } else if (i < 2) {
            avd_construct_first(mesh, avd_batch_site(batch, position), position);
        } else {
            status = insert(mesh, batch, position, avd_batch_site(batch, links[position].before), i,
                            culprit);
        }
    }
    for (size_t i = 0; i < count && status == AVD_OK; i++) {
        *culprit = avd_batch_site(batch, i);
        status = reaches_boundary(mesh, *culprit) ? AVD_OK : AVD_ERROR_ARGUMENT;
    }
    free(order);
    free(links);
    return status;
}
