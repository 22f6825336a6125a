#include "incremental/mesh/cavity.h"

/* Room for a cavity of `count` triangles. The cuts allow for the two of a split arc. */
static bool make_room(avd_cavity *cavity, size_t count) {
    return avd_array_reserve(&cavity->stack, count + 4) &&
           avd_array_reserve(&cavity->cuts, cavity->stack.capacity) &&
           avd_array_reserve(&cavity->triangles, cavity->stack.capacity);
}

static avd_status cut_middle(avd_cavity *cavity, const avd_mesh *mesh, avd_id side,
                             avd_range range) {
    const avd_id from = avd_from(mesh, side), to = avd_to(mesh, side);
    cavity->cuts.items[0] = (avd_cut_edge){from, to, AVD_NONE, avd_twin(mesh, side)};
    cavity->cuts.items[1] = (avd_cut_edge){to, from, AVD_NONE, side};
    cavity->cuts.count = 2;
    return avd_in_range(range, from) && avd_in_range(range, to) ? AVD_OK : AVD_OUT_OF_RANGE;
}

/* A way around a spanning tree of the cavity meets the cuts in order. */
static avd_status go_around(avd_cavity *cavity, avd_mesh *mesh, avd_id seed, avd_id t,
                            avd_range range) {
    const bool straight = mesh->system->straight;
    uint8_t *marks = mesh->marks.items;
    size_t depth = 0, cut_count = 0;
    cavity->stack.items[depth++] = seed;
    cavity->stack.items[depth++] = avd_previous(seed);
    avd_id side = avd_next(seed);
    for (;;) {
        const avd_id twin = avd_twin(mesh, side), beyond = twin >> 2;
        const avd_id from = avd_from(mesh, side), to = avd_to(mesh, side);
        const bool taken =
            (marks[beyond] || avd_mesh_conflicts(mesh, beyond, t)) &&
            ((straight && (int32_t)(from | to) >= 0) || !avd_mesh_middle_differs(mesh, side, t));
        if (!taken) {
            cavity->cuts.items[cut_count++] = (avd_cut_edge){from, to, side, twin};
        } else if (!marks[beyond]) {
            if (!avd_in_range(range, avd_apex(mesh, twin))) {
                return AVD_OUT_OF_RANGE;
            }
            if (!make_room(cavity, cavity->triangles.count + 1)) {
                return AVD_ERROR_MEMORY;
            }
            marks[beyond] = 1;
            cavity->triangles.items[cavity->triangles.count++] = beyond;
            cavity->stack.items[depth++] = avd_previous(twin);
            side = avd_next(twin);
            continue;
        }
        if (depth == 0) {
            cavity->cuts.count = cut_count;
            return AVD_OK;
        }
        side = cavity->stack.items[--depth];
    }
}

/* Whether the cuts close up. They do if the axioms hold. */
static bool is_disc(const avd_cavity *cavity) {
    const size_t count = cavity->cuts.count;
    for (size_t i = 0; i < count; i++) {
        if (cavity->cuts.items[i].from != cavity->cuts.items[i ? i - 1 : count - 1].to) {
            return false;
        }
    }
    return true;
}

avd_status avd_cavity_dig(avd_cavity *cavity, avd_mesh *mesh, avd_conflict seed, avd_id t,
                          avd_range range) {
    cavity->triangles.count = cavity->cuts.count = 0;
    if (!make_room(cavity, 1)) {
        return AVD_ERROR_MEMORY;
    }
    if (seed.middle) {
        return cut_middle(cavity, mesh, seed.side, range);
    }
    const avd_id first = seed.side >> 2, *sites = mesh->triangles.items[first].site;
    if (!avd_in_range(range, sites[0]) || !avd_in_range(range, sites[1]) ||
        !avd_in_range(range, sites[2])) {
        return AVD_OUT_OF_RANGE;
    }
    mesh->marks.items[first] = 1;
    cavity->triangles.items[cavity->triangles.count++] = first;
    avd_status status = go_around(cavity, mesh, seed.side, t, range);
    if (status == AVD_OK && !mesh->system->conflicts && !is_disc(cavity)) {
        status = AVD_INCONSISTENT;
    }
    if (status != AVD_OK) {
        avd_cavity_abandon(cavity, mesh);
    }
    return status;
}

void avd_cavity_abandon(const avd_cavity *cavity, avd_mesh *mesh) {
    for (size_t i = 0; i < cavity->triangles.count; i++) {
        mesh->marks.items[cavity->triangles.items[i]] = 0;
    }
}

/* An edge that loses both ends is cut twice, and its middle joins two of the new triangles. */
static void join_double_cuts(avd_cavity *cavity, avd_mesh *mesh, const avd_id *slots) {
    avd_cut_edge *cuts = cavity->cuts.items;
    for (size_t i = 0; i < cavity->cuts.count; i++) {
        if (cuts[i].inner != AVD_NONE) {
            mesh->triangles.items[cuts[i].inner >> 2].twin[cuts[i].inner & 3] = 4 * slots[i];
        }
    }
    for (size_t i = 0; i < cavity->cuts.count; i++) {
        if (mesh->marks.items[cuts[i].outer >> 2]) {
            cuts[i].outer = avd_twin(mesh, cuts[i].outer);
        }
    }
}

static void clear(const avd_cavity *cavity, avd_mesh *mesh) {
    const bool hides = cavity->cuts.count != cavity->triangles.count + 2;
    for (size_t i = 0; i < cavity->triangles.count; i++) {
        avd_triangle *triangle = &mesh->triangles.items[cavity->triangles.items[i]];
        for (int corner = 0; hides && corner < 3; corner++) {
            if (triangle->site[corner] < mesh->leaving.count) {
                mesh->leaving.items[triangle->site[corner]] = AVD_NONE;
            }
        }
        triangle->site[0] = triangle->site[1];
    }
    avd_cavity_abandon(cavity, mesh);
}

void avd_cavity_fill(avd_cavity *cavity, avd_mesh *mesh, avd_id t, const avd_id *slots) {
    const size_t count = cavity->cuts.count;
    const avd_cut_edge *cuts = cavity->cuts.items;
    uint8_t cut_twice = 0;
    for (size_t i = 0; i < count; i++) {
        cut_twice |= mesh->marks.items[cuts[i].outer >> 2];
    }
    if (cut_twice) {
        join_double_cuts(cavity, mesh, slots);
    }
    clear(cavity, mesh);
    if (count == 0) {
        mesh->lone = t;
        return;
    }
    avd_triangle *triangles = mesh->triangles.items;
    avd_id *leaving = mesh->leaving.items;
    const size_t site_count = mesh->leaving.count;
    avd_id before = slots[count - 1];
    for (size_t i = 0; i < count; before = slots[i++]) {
        const avd_cut_edge cut = cuts[i];
        const avd_id slot = slots[i], after = slots[i + 1 < count ? i + 1 : 0];
        triangles[slot] =
            (avd_triangle){{t, cut.from, cut.to}, {cut.outer, 4 * after + 2, 4 * before + 1}};
        triangles[cut.outer >> 2].twin[cut.outer & 3] = 4 * slot;
        if (cut.from < site_count) {
            leaving[cut.from] = 4 * slot;
        }
    }
    if (t < site_count) {
        leaving[t] = 4 * before + 2;
    }
}

void avd_cavity_refill(avd_cavity *cavity, avd_mesh *mesh, avd_id t, avd_id spare, avd_id other) {
    cavity->triangles.items[cavity->triangles.count] = spare;
    cavity->triangles.items[cavity->triangles.count + 1] = other;
    avd_cavity_fill(cavity, mesh, t, cavity->triangles.items);
    cavity->triangles.count += 2;
}

void avd_cavity_free(avd_cavity *cavity) {
    avd_array_free(&cavity->triangles);
    avd_array_free(&cavity->cuts);
    avd_array_free(&cavity->stack);
}
