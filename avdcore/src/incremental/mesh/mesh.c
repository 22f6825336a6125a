#include "incremental/mesh/mesh.h"

#include <string.h>

avd_id avd_mesh_any_site(const avd_mesh *mesh) {
    for (avd_id site = 0; site < mesh->leaving.count; site++) {
        if (mesh->leaving.items[site] != AVD_NONE) {
            return site;
        }
    }
    return AVD_NO_SITE;
}

bool avd_mesh_add_triangles(avd_mesh *mesh, size_t count) {
    const size_t before = mesh->triangles.count, total = before + count;
    if (total >= UINT32_MAX / 4) {
        return false;
    }
    if (mesh->triangles.capacity == 0) {
        /* Fresh pages are zero already, and are then first touched by the threads that use them. */
        mesh->triangles.items = avd_allocate_zeroed(total + 1, sizeof(avd_triangle));
        mesh->triangles.capacity = mesh->triangles.items ? total + 1 : 0;
        if (!mesh->triangles.items) {
            return false;
        }
    } else if (avd_array_reserve(&mesh->triangles, total)) {
        memset(mesh->triangles.items + before, 0, count * sizeof(avd_triangle));
    } else {
        return false;
    }
    if (!avd_array_reserve(&mesh->marks, total + 1)) {
        return false;
    }
    memset(mesh->marks.items + before, 0, count);
    mesh->triangles.count = mesh->marks.count = total;
    return true;
}

bool avd_mesh_allow_sites(avd_mesh *mesh, size_t count) {
    if (!avd_array_reserve(&mesh->leaving, count)) {
        return false;
    }
    for (; mesh->leaving.count < count; mesh->leaving.count++) {
        mesh->leaving.items[mesh->leaving.count] = AVD_NONE;
    }
    return true;
}

void avd_mesh_start(avd_mesh *mesh, avd_id first, avd_id second, const avd_id sites[3]) {
    const avd_id a = 4 * first, b = 4 * second;
    mesh->triangles.items[first] =
        (avd_triangle){{sites[0], sites[1], sites[2]}, {b + 1, b, b + 2}};
    mesh->triangles.items[second] =
        (avd_triangle){{sites[1], sites[0], sites[2]}, {a + 1, a, a + 2}};
    for (avd_id i = 0; i < 3; i++) {
        if (sites[i] < mesh->leaving.count) {
            mesh->leaving.items[sites[i]] = avd_previous(a + i);
        }
    }
    mesh->lone = AVD_NO_SITE;
}

void avd_mesh_free(avd_mesh *mesh) {
    avd_array_free(&mesh->triangles);
    avd_array_free(&mesh->marks);
    avd_array_free(&mesh->leaving);
}

bool avd_mesh_conflicts_generally(const avd_mesh *mesh, const avd_id sites[3], avd_id t) {
    /* Inside a domain one site can have several faces, and they never meet. */
    if (avd_has_site(sites, t)) {
        return false;
    }
    if (avd_has_site(sites, mesh->domain)) {
        return !mesh->loose_domain &&
               avd_system_conflicts(mesh->system, sites[1], sites[0], sites[2], t);
    }
    return avd_system_conflicts(mesh->system, sites[0], sites[1], sites[2], t);
}

bool avd_mesh_middle_differs(const avd_mesh *mesh, avd_id side, avd_id t) {
    const avd_id p = avd_from(mesh, side), q = avd_to(mesh, side);
    if (mesh->system->straight && p != AVD_INFINITY && q != AVD_INFINITY) {
        return false;
    }
    const avd_id ahead = avd_apex(mesh, side), behind = avd_apex(mesh, avd_twin(mesh, side));
    if (t == p || t == q || t == ahead || t == behind ||
        !avd_system_crosses_twice(mesh->system, p, q, t)) {
        return false;
    }
    const bool on_domain = p == mesh->domain || q == mesh->domain;
    const avd_crossing from = {on_domain ? ahead : behind, behind == mesh->domain};
    const avd_crossing to = {on_domain ? behind : ahead, ahead != mesh->domain};
    return avd_system_between(mesh->system, p, q, from, avd_enters(t), to);
}

avd_conflict avd_mesh_edge_conflict(const avd_mesh *mesh, avd_id side, avd_id t) {
    const avd_id twin = avd_twin(mesh, side);
    if (avd_mesh_conflicts(mesh, side >> 2, t)) {
        return (avd_conflict){side, false};
    }
    if (avd_mesh_conflicts(mesh, twin >> 2, t)) {
        return (avd_conflict){twin, false};
    }
    return (avd_conflict){avd_mesh_middle_differs(mesh, side, t) ? side : AVD_NONE, true};
}
