#include "incremental/mesh/locate.h"

/* Around a site with more neighbours than this, conflicts are looked for on the way, so that a
 * large region is not toured once for every site that falls into it. */
enum {
    FEW_NEIGHBOURS = 12
};

static avd_status found(avd_mesh_location *location, avd_conflict conflict) {
    location->conflict = conflict;
    return AVD_OK;
}

static avd_status hidden_by(avd_mesh_location *location, avd_id a, avd_id b, avd_id c) {
    location->hiders[0] = a;
    location->hiders[1] = b;
    location->hiders[2] = c;
    return found(location, (avd_conflict){AVD_NONE, false});
}

/* For a t that lies in the hull of the three sites, and so is hidden unless it conflicts there. */
static avd_status settle(const avd_mesh *mesh, avd_id side, avd_id t, avd_mesh_location *location) {
    if (avd_mesh_conflicts(mesh, side >> 2, t)) {
        return found(location, (avd_conflict){side, false});
    }
    const avd_point *at = mesh->system->straight->places.items;
    const avd_id sites[] = {avd_from(mesh, side), avd_to(mesh, side), avd_apex(mesh, side)};
    for (int i = 0; i < 3; i++) {
        if (sites[i] != AVD_INFINITY && avd_same(at[sites[i]], at[t])) {
            return hidden_by(location, sites[i], AVD_NO_SITE, AVD_NO_SITE);
        }
    }
    return hidden_by(location, sites[0], sites[1],
                     sites[2] == AVD_INFINITY ? AVD_NO_SITE : sites[2]);
}

/* For three points of a line: whether t lies beyond b, seen from a. */
static bool is_beyond(avd_point a, avd_point b, avd_point t) {
    return a.x != b.x ? (a.x < b.x ? t.x > b.x : t.x < b.x) : (a.y < b.y ? t.y > b.y : t.y < b.y);
}

/* All sites lie on a line, and `side` joins two of them. */
static avd_status walk_line(const avd_mesh *mesh, avd_id side, avd_id t, avd_range range,
                            avd_mesh_location *location) {
    const avd_point *at = mesh->system->straight->places.items;
    const int turn = avd_side(at[avd_from(mesh, side)], at[avd_to(mesh, side)], at[t]);
    if (turn) {
        return found(location, (avd_conflict){turn > 0 ? side : avd_twin(mesh, side), false});
    }
    if (is_beyond(at[avd_to(mesh, side)], at[avd_from(mesh, side)], at[t])) {
        side = avd_twin(mesh, side);
    }
    for (;;) {
        const avd_id from = avd_from(mesh, side), to = avd_to(mesh, side);
        if (!avd_in_range(range, to)) {
            return AVD_OUT_OF_RANGE;
        }
        location->hint = to;
        if (!is_beyond(at[from], at[to], at[t])) {
            return settle(mesh, side, t, location);
        }
        const avd_id onward = avd_turn_right(mesh, avd_next(side));
        if (avd_to(mesh, onward) == from) {
            return found(location, avd_mesh_edge_conflict(mesh, avd_next(side), t));
        }
        side = onward;
    }
}

/* Crosses a side that has t beyond it, which in a regular triangulation cannot go in circles. Of
 * two such sides it takes the one on the straight way, lest it stray along a strip of slivers. */
static avd_status walk_triangles(const avd_mesh *mesh, avd_id side, avd_id t, avd_range range,
                                 avd_mesh_location *location) {
    const avd_point *at = mesh->system->straight->places.items, goal = at[t];
    const avd_point start = at[location->hint];
    avd_id from = avd_from(mesh, side), to = avd_to(mesh, side);
    if (avd_side(at[from], at[to], goal) < 0) {
        side = avd_twin(mesh, side);
        from = to;
        to = avd_to(mesh, side);
    }
    for (;;) {
        const avd_id apex = avd_apex(mesh, side);
        if (!avd_in_range(range, apex)) {
            return AVD_OUT_OF_RANGE;
        }
        location->hint = from < mesh->leaving.count ? from : location->hint;
        if (apex == AVD_INFINITY) {
            return found(location, (avd_conflict){side, false});
        }
        const bool right = avd_side(at[to], at[apex], goal) < 0;
        const bool left = avd_side(at[apex], at[from], goal) < 0;
        if (right && (!left || avd_side(start, goal, at[apex]) > 0)) {
            side = avd_twin(mesh, avd_next(side));
            from = apex;
        } else if (left) {
            side = avd_twin(mesh, avd_previous(side));
            to = apex;
        } else {
            return settle(mesh, side, t, location);
        }
    }
}

static avd_status walk_straight(const avd_mesh *mesh, avd_id t, avd_id hint, avd_range range,
                                avd_mesh_location *location) {
    const avd_id first = mesh->leaving.items[hint];
    avd_id side = first;
    while (avd_to(mesh, side) == AVD_INFINITY || !avd_in_range(range, avd_to(mesh, side))) {
        side = avd_turn_left(mesh, side);
        if (side == first) {
            return AVD_OUT_OF_RANGE;
        }
    }
    side = avd_apex(mesh, side) == AVD_INFINITY ? avd_twin(mesh, side) : side;
    return avd_apex(mesh, side) == AVD_INFINITY ? walk_line(mesh, side, t, range, location)
                                                : walk_triangles(mesh, side, t, range, location);
}

/* The edges around a site, to the left and the right in turn, from the one made last. */
typedef struct fan {
    avd_id left, right;
    bool rightwards;
} fan;

static fan fan_of(const avd_mesh *mesh, avd_id site) {
    return (fan){mesh->leaving.items[site], mesh->leaving.items[site], false};
}

static avd_id fan_next(fan *f, const avd_mesh *mesh) {
    const avd_id side = f->rightwards ? f->right : f->left;
    f->left = f->rightwards ? avd_turn_left(mesh, f->left) : f->left;
    f->right = f->rightwards ? f->right : avd_turn_right(mesh, f->right);
    f->rightwards = !f->rightwards;
    return side;
}

/* A neighbour of `site` that beats it at a place, or AVD_NO_SITE. If `conflict` is given, the
 * search may end early with a conflict of t. */
static avd_id better_neighbour(const avd_mesh *mesh, avd_id site, avd_point place, avd_id t,
                               avd_conflict *conflict) {
    const avd_bisectors *b = &mesh->system->bisectors;
    fan ahead = fan_of(mesh, site), behind = ahead;
    size_t count = 0;
    do {
        const avd_id neighbour = avd_to(mesh, fan_next(&ahead, mesh));
        if (neighbour != AVD_INFINITY && b->beats(b->user, neighbour, site, place)) {
            return neighbour;
        }
        if (conflict && count++ >= FEW_NEIGHBOURS) {
            *conflict = avd_mesh_edge_conflict(mesh, fan_next(&behind, mesh), t);
            if (conflict->side != AVD_NONE) {
                return AVD_NO_SITE;
            }
        }
    } while (ahead.left != ahead.right);
    return AVD_NO_SITE;
}

static avd_conflict conflict_around(const avd_mesh *mesh, avd_id site, avd_id t) {
    const avd_id first = mesh->leaving.items[site];
    for (int middle = 0; middle < 2; middle++) {
        avd_id side = first;
        do {
            if (middle ? avd_mesh_middle_differs(mesh, side, t)
                       : avd_mesh_conflicts(mesh, side >> 2, t)) {
                return (avd_conflict){side, middle};
            }
            side = avd_turn_left(mesh, side);
        } while (side != first);
    }
    return (avd_conflict){AVD_NONE, false};
}

/* Goes to the region that holds t's place. A region has no holes, so t takes a part of its
 * boundary or nothing at all. */
static avd_status walk_regions(const avd_mesh *mesh, avd_id t, avd_id hint, avd_range range,
                               avd_mesh_location *location) {
    const avd_bisectors *b = &mesh->system->bisectors;
    const avd_point place = b->place(b->user, t);
    avd_conflict conflict = {AVD_NONE, false};
    for (size_t steps = 0; hint != AVD_NO_SITE; steps++) {
        if (!avd_in_range(range, hint)) {
            return AVD_OUT_OF_RANGE;
        }
        if (steps > mesh->leaving.count || mesh->leaving.items[hint] == AVD_NONE) {
            return AVD_INCONSISTENT;
        }
        location->hint = hint;
        if (avd_system_dominates(mesh->system, hint, t)) {
            return hidden_by(location, hint, AVD_NO_SITE, AVD_NO_SITE);
        }
        hint = better_neighbour(mesh, hint, place, t, &conflict);
    }
    conflict = conflict.side == AVD_NONE ? conflict_around(mesh, location->hint, t) : conflict;
    return conflict.side == AVD_NONE ? hidden_by(location, AVD_INFINITY, AVD_NO_SITE, AVD_NO_SITE)
                                     : found(location, conflict);
}

static avd_status try_every_edge(const avd_mesh *mesh, avd_id t, avd_mesh_location *location) {
    for (avd_id side = 0; side < 4 * mesh->triangles.count; side++) {
        if (side % 4 < 3 && avd_in_use(&mesh->triangles.items[side >> 2]) &&
            side < avd_twin(mesh, side)) {
            location->conflict = avd_mesh_edge_conflict(mesh, side, t);
            if (location->conflict.side != AVD_NONE) {
                return AVD_OK;
            }
        }
    }
    return hidden_by(location, AVD_INFINITY, AVD_NO_SITE, AVD_NO_SITE);
}

avd_status avd_locate(const avd_mesh *mesh, avd_id t, avd_id hint, avd_range range,
                      avd_mesh_location *location) {
    location->hint = hint;
    if (mesh->system->straight) {
        return walk_straight(mesh, t, hint, range, location);
    }
    return mesh->system->bisectors.place ? walk_regions(mesh, t, hint, range, location)
                                         : try_every_edge(mesh, t, location);
}

avd_status avd_locate_hiders(const avd_mesh *mesh, avd_id t, avd_id hint,
                             avd_mesh_location *location) {
    location->hint = hint;
    if (hint == AVD_NO_SITE || !mesh->system->bisectors.place) {
        return hidden_by(location, hint == AVD_NO_SITE ? mesh->lone : AVD_INFINITY, AVD_NO_SITE,
                         AVD_NO_SITE);
    }
    const avd_status status = avd_locate(mesh, t, hint, AVD_ALL_SITES, location);
    return status == AVD_OK && location->conflict.side != AVD_NONE ? AVD_INCONSISTENT : status;
}

avd_duel_result avd_duel_with_lone(const avd_mesh *mesh, avd_id t) {
    if (mesh->lone == AVD_NO_SITE || avd_system_dominates(mesh->system, t, mesh->lone)) {
        return AVD_DUEL_WON;
    }
    return avd_system_dominates(mesh->system, mesh->lone, t) ? AVD_DUEL_LOST : AVD_DUEL_SHARED;
}

avd_id avd_locate_place(const avd_mesh *mesh, avd_point place, avd_id hint) {
    for (size_t steps = 0; steps < mesh->leaving.count && mesh->lone == AVD_NO_SITE; steps++) {
        const avd_id better = better_neighbour(mesh, hint, place, AVD_NO_SITE, NULL);
        if (better == AVD_NO_SITE) {
            break;
        }
        hint = better;
    }
    return hint;
}
