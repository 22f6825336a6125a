/* Unites barriers. The overlay counts the polygons around each face, and the borders between free
 * and blocked faces are the coast. Lines take part in the noding, but change no count. */
#include "travel/barriers/barriers.h"

#include "base/hash.h"
#include "travel/barriers/weld.h"

/* Of the largest coordinate: a few hundred roundings, or half a micrometre in a national grid. */
#define GAP_RATIO 0x1p-44

enum {
    IN_BARRIER, /* what the polygons wind around */
    IN_WITHIN,
    FREE, /* what a face then is */
    BLOCKED
};

/* Storing the parts as a site checks them, and closes and turns the rings. */
static avd_status lay_parts(avd_overlay *overlay, const avd_part *parts, size_t count,
                            uint32_t label, avd_error *error) {
    const char *name = label == IN_BARRIER ? "barriers" : "the area to stay within";
    size_t total = overlay->points->count;
    for (size_t i = 0; parts && i < count; i++) {
        if (parts[i].kind < (label == IN_BARRIER ? AVD_PART_LINE : AVD_PART_SHELL)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "%s must consist of %spolygons", name,
                            label == IN_BARRIER ? "lines and " : "");
        }
        total += parts[i].count;
    }
    if (total > AVD_MAX_BARRIER_POINTS) {
        return avd_fail(error, AVD_ERROR_LIMIT,
                        "the barriers have %zu points, and the limit is %u; simplify them", total,
                        AVD_MAX_BARRIER_POINTS);
    }
    avd_site site = avd_default_site();
    site.parts = parts;
    site.part_count = count;
    avd_sites *stored = NULL;
    avd_error cause;
    avd_status status = avd_sites_create(&stored, &cause);
    status = status == AVD_OK ? avd_sites_add(stored, &site, &cause) : status;
    for (size_t i = 0; status == AVD_OK && i < avd_sites_part_count(stored, 0); i++) {
        const avd_part part = avd_sites_part(stored, 0, i);
        const avd_overlay_piece like = {.left = part.kind >= AVD_PART_SHELL ? label : AVD_NONE,
                                        .right = AVD_NONE};
        status = avd_lay_part(overlay, part, like) ? AVD_OK : avd_fail_memory(&cause);
    }
    avd_sites_free(stored);
    return status == AVD_OK ? status : avd_fail(error, status, "%s: %.400s", name, cause.message);
}

static bool judge_face(avd_windings *face, void *context) {
    const avd_barriers *barriers = context;
    bool is_in[2] = {false, !barriers->is_enclosed};
    for (size_t i = 0; i < face->count; i++) {
        is_in[face->items[i].label] = face->items[i].count > 0;
    }
    face->items[0] = (avd_winding){is_in[IN_WITHIN] && !is_in[IN_BARRIER] ? FREE : BLOCKED, 1};
    face->count = 1;
    return true;
}

static bool add_wall(avd_barriers *b, avd_point_set *ends, avd_point from, avd_point to) {
    const avd_id first = avd_point_set_add(ends, from), second = avd_point_set_add(ends, to);
    return first != AVD_NONE && second != AVD_NONE &&
           avd_array_push(&b->walls, (avd_wall){first, second});
}

static avd_box wall_box(const void *context, size_t wall) {
    const avd_barriers *b = context;
    const avd_wall w = b->walls.items[wall];
    return avd_box_union(avd_box_at(b->points.items[w.from]), avd_box_at(b->points.items[w.to]));
}

static bool keep_walls(avd_barriers *b, const avd_overlay *overlay, const avd_edges *coast) {
    const avd_point *points = overlay->points->items;
    avd_point_set ends = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < coast->count; i++) {
        const avd_sketch_edge *e = &coast->items[i];
        const bool is_forward = e->left == FREE;
        ok = add_wall(b, &ends, points[is_forward ? e->from : e->to],
                      points[is_forward ? e->to : e->from]);
    }
    b->coast_count = b->walls.count;
    for (size_t i = 0; ok && i < overlay->pieces.count; i++) {
        const avd_overlay_piece *p = &overlay->pieces.items[i];
        ok = p->left != p->right || add_wall(b, &ends, points[p->from], points[p->to]);
    }
    b->points = ends.points;
    b->bounds = avd_box_of(b->points.items, b->points.count);
    avd_hash_free(&ends.table);
    return ok && avd_box_tree_build(&b->coast, b->coast_count, wall_box, b);
}

static avd_status unite(avd_barriers *b, avd_overlay *overlay, avd_error *error) {
    const size_t count = overlay->points->count;
    b->gap = GAP_RATIO * avd_box_magnitude(avd_box_of(overlay->points->items, count));
    avd_edges coast = {0};
    avd_status status = avd_weld(overlay, count, b->gap)
                            ? avd_overlay_run(overlay, AVD_NONE, judge_face, b, &coast, error)
                            : avd_fail_memory(error);
    if (status == AVD_OK && !keep_walls(b, overlay, &coast)) {
        status = avd_fail_memory(error);
    }
    avd_array_free(&coast);
    if (status == AVD_ERROR_LIMIT) {
        return avd_fail(error, status, "the barriers cross each other at over %u points",
                        AVD_MAX_BARRIER_POINTS);
    }
    return status == AVD_OK && b->is_enclosed && b->coast_count == 0
               ? avd_fail(error, AVD_ERROR_ARGUMENT, "the barriers leave no free space")
               : status;
}

avd_status avd_barriers_build(const avd_part *barrier, size_t barrier_count, const avd_part *within,
                              size_t within_count, const avd_options *options,
                              avd_barriers **barriers, avd_error *error) {
    *barriers = NULL;
    avd_options given = avd_default_options();
    if (options && !avd_struct_read(&given, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (barrier_count == 0 && within_count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no barriers");
    }
    avd_barriers *b = calloc(1, sizeof *b);
    if (!b) {
        return avd_fail_memory(error);
    }
    b->owners = 1;
    b->is_enclosed = within_count > 0;
    avd_monitor monitor;
    avd_monitor_init(&monitor, &given);
    avd_point_array points = {0};
    avd_overlay overlay = {
        .points = &points, .max_points = 2 * (size_t)AVD_MAX_BARRIER_POINTS, .monitor = &monitor};
    avd_status status =
        barrier_count ? lay_parts(&overlay, barrier, barrier_count, IN_BARRIER, error) : AVD_OK;
    if (status == AVD_OK && within_count) {
        status = lay_parts(&overlay, within, within_count, IN_WITHIN, error);
    }
    status = status == AVD_OK ? unite(b, &overlay, error) : status;
    avd_overlay_free(&overlay);
    avd_array_free(&points);
    if (status == AVD_OK) {
        *barriers = b;
    } else {
        avd_barriers_free(b);
    }
    return status;
}

avd_barriers *avd_barriers_share(const avd_barriers *barriers) {
    avd_barriers *shared = (avd_barriers *)barriers;
    if (shared) {
        atomic_fetch_add(&shared->owners, 1);
    }
    return shared;
}

void avd_barriers_free(avd_barriers *barriers) {
    if (barriers && atomic_fetch_sub(&barriers->owners, 1) == 1) {
        avd_array_free(&barriers->points);
        avd_array_free(&barriers->walls);
        avd_box_tree_free(&barriers->coast);
        free(barriers);
    }
}
