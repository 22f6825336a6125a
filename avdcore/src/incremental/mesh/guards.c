#include "incremental/mesh/guards.h"

bool avd_points_add_guards(avd_points *points, const avd_focus *focus) {
    double reach = 0x1p-100, lightest = INFINITY;
    for (avd_id site = 0; site < points->places.count; site++) {
        const avd_point offset = avd_sub(points->places.items[site], focus->centre);
        reach = avd_max(reach, fabs(offset.x) + fabs(offset.y));
        lightest = avd_min(lightest, avd_points_weight(points, site));
    }
    /* Within twice the focus's radius, every site is nearer than a guard and at least as heavy. The
     * triangle is askew, so that it makes no ties with a grid. */
    reach += 4 * focus->radius;
    const avd_point corners[AVD_GUARD_COUNT] = {{3.91, 0.83}, {-2.69, 2.97}, {-1.23, -3.81}};
    bool done = true;
    for (avd_id i = 0; i < AVD_GUARD_COUNT && done; i++) {
        const avd_point place = avd_add(focus->centre, avd_scale(corners[i], reach));
        done = avd_array_push(&points->places,
                              (avd_point){avd_quantize(place.x), avd_quantize(place.y)}) &&
               avd_array_push(&points->numbers, AVD_MAX_SITES + i) &&
               (points->weighting == AVD_UNWEIGHTED || avd_array_push(&points->weights, lightest));
    }
    points->guarded = done;
    return done;
}

avd_status avd_mesh_start_guarded(avd_mesh *mesh, avd_cavity *cavity, avd_conflict *conflict) {
    const avd_id first = (avd_id)mesh->leaving.count, triangle = 2 * first;
    avd_mesh_start(mesh, triangle, triangle + 1, (avd_id[]){first, first + 1, AVD_INFINITY});
    const avd_conflict left = {4 * triangle + 2, false};
    const avd_status status = avd_cavity_dig(cavity, mesh, left, first + 2, AVD_ALL_SITES);
    if (status == AVD_OK) {
        avd_cavity_refill(cavity, mesh, first + 2, triangle + 2, triangle + 3);
        *conflict = (avd_conflict){avd_twin(mesh, 4 * (triangle + 1) + 2), false};
    }
    return status;
}
