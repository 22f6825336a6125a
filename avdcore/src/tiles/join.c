/* Joins the pieces of regions along a seam.
 *
 * The seam is cut at every point that either tile has on it. A stretch with one region on both
 * sides vanishes, and any other becomes a side of both its regions. That needs no arithmetic, so
 * neighbours agree bit for bit. Tracing the rings then proves each region valid. */
#include "tiles/seam.h"

#include "base/sort.h"
#include "diagram/rings.h"

typedef struct joiner {
    const avd_part *rings;
    const avd_id *regions;
    size_t ring_count, region_count;
    avd_seam_sides all;
    avd_id
        *owners; /* of each stretch between stops: the region of the side along it, and against */
    avd_tracer tracer;
    avd_indices halves, outline;
} joiner;

typedef struct joined {
    avd_joined view;
    AVD_ARRAY(size_t) part_starts;
    AVD_ARRAY(avd_part) parts;
    avd_point_array points;
} joined;

AVD_DEFINE_SORT_BY(sort_by_region, avd_sketch_edge, left)

static bool is_closed_ring(const avd_part *ring) {
    bool ok = ring->kind >= AVD_PART_SHELL && ring->points && ring->count >= 4;
    for (size_t i = 0; ok && i < ring->count; i++) {
        ok = isfinite(ring->points[i].x) && isfinite(ring->points[i].y);
    }
    return ok && avd_same(ring->points[0], ring->points[ring->count - 1]);
}

static avd_status check_rings(const joiner *j, avd_error *error) {
    size_t points = j->region_count;
    for (size_t i = 0; i < j->ring_count; i++) {
        if (!is_closed_ring(&j->rings[i]) || j->regions[i] >= j->region_count) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "part %zu is not a closed ring of one of the regions", i);
        }
        points += j->rings[i].count;
    }
    return points < INT32_MAX / 2
               ? AVD_OK
               : avd_fail(error, AVD_ERROR_LIMIT, "the pieces have over %d points", INT32_MAX / 2);
}

static bool find_stops(joiner *j) {
    const avd_seam seam = j->all.seam;
    AVD_ARRAY(double) along = {0};
    bool ok = true;
    for (const avd_part *ring = j->rings; ring < j->rings + j->ring_count; ring++) {
        for (const avd_point *p = ring->points; ok && p < ring->points + ring->count; p++) {
            ok = avd_past_seam(seam, *p) != 0 ||
                 avd_array_push(&along, seam.horizontal ? p->x : p->y);
        }
    }
    ok = ok && avd_sort_doubles(along.items, along.count);
    for (size_t i = 0; ok && i < along.count; i++) {
        const avd_point stop = seam.horizontal ? (avd_point){along.items[i], seam.at}
                                               : (avd_point){seam.at, along.items[i]};
        ok = avd_point_set_add(&j->all.set, stop) != AVD_NONE;
    }
    avd_array_free(&along);
    j->all.stop_count = j->all.set.points.count;
    j->owners = ok ? avd_allocate(j->all.stop_count, 2 * sizeof *j->owners) : NULL;
    return j->owners && memset(j->owners, 0xff, j->all.stop_count * 2 * sizeof *j->owners);
}

static bool add_side(joiner *j, avd_id from, avd_id to, avd_id region) {
    return region == AVD_NONE ||
           avd_array_push(&j->all.sides, (avd_sketch_edge){from, to, region, AVD_NONE, 0, 0});
}

static bool add_ring(joiner *j, const avd_part *ring, avd_id region) {
    avd_id from = avd_point_set_add(&j->all.set, ring->points[0]);
    for (size_t i = 1; from != AVD_NONE && i < ring->count; i++) {
        const avd_id to = avd_point_set_add(&j->all.set, ring->points[i]);
        if (from < j->all.stop_count && to < j->all.stop_count) {
            for (size_t stop = from < to ? from : to; stop < (from < to ? to : from); stop++) {
                j->owners[2 * stop + (from > to)] = region;
            }
        } else if (to != AVD_NONE && to != from && !add_side(j, from, to, region)) {
            return false;
        }
        from = to;
    }
    return from != AVD_NONE;
}

static bool find_sides(joiner *j) {
    bool ok = find_stops(j);
    for (size_t i = 0; ok && i < j->ring_count; i++) {
        ok = add_ring(j, &j->rings[i], j->regions[i]);
    }
    for (avd_id stop = 0; ok && stop + 1 < j->all.stop_count; stop++) {
        const avd_id *pair = j->owners + 2 * (size_t)stop;
        ok = pair[0] == pair[1] ||
             (add_side(j, stop, stop + 1, pair[0]) && add_side(j, stop + 1, stop, pair[1]));
    }
    return ok;
}

static bool write_outline(const joiner *j, joined *out) {
    const uint32_t *word = j->outline.items;
    bool ok = true;
    for (uint32_t rings = *word++; ok && rings > 0; rings--) {
        const avd_part_kind kind = *word & AVD_HOLE_BIT ? AVD_PART_HOLE : AVD_PART_SHELL;
        const size_t corners = *word++ & ~AVD_HOLE_BIT;
        ok = avd_array_push(&out->parts, (avd_part){kind, NULL, corners + 1});
        for (size_t i = 0; ok && i <= corners; i++) {
            ok = avd_array_push(&out->points, j->all.set.points.items[word[i < corners ? i : 0]]);
        }
        word += corners;
    }
    return ok && avd_array_push(&out->part_starts, out->parts.count);
}

static avd_status trace_regions(joiner *j, joined *out, avd_error *error) {
    const avd_edges *sides = &j->all.sides;
    bool ok =
        sort_by_region(sides->items, sides->count, NULL) && avd_array_push(&out->part_starts, 0);
    for (avd_id region = 0, side = 0; ok && region < j->region_count; region++) {
        j->halves.count = j->outline.count = 0;
        for (; ok && side < sides->count && sides->items[side].left == region; side++) {
            ok = avd_array_push(&j->halves, 2 * side);
        }
        const avd_validity verdict =
            ok ? avd_trace_region(&j->tracer, j->all.set.points.items, sides->items,
                                  j->halves.items, j->halves.count, &j->outline)
               : AVD_NO_MEMORY;
        if (verdict != AVD_VALID && verdict != AVD_NO_MEMORY) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the pieces of region %u overlap, or are not valid", region);
        }
        ok = verdict == AVD_VALID && write_outline(j, out);
    }
    return ok ? AVD_OK : avd_fail_memory(error);
}

static avd_joined *view_of(joined *out, size_t region_count) {
    for (size_t i = 0, first = 0; i < out->parts.count; first += out->parts.items[i++].count) {
        out->parts.items[i].points = out->points.items + first;
    }
    out->view = (avd_joined){region_count, out->part_starts.items, out->parts.items,
                             out->points.items, out->points.count};
    return &out->view;
}

avd_status avd_join_pieces(const avd_part *rings, const avd_id *regions, size_t ring_count,
                           size_t region_count, avd_seam seam, avd_joined **result,
                           avd_error *error) {
    *result = NULL;
    joiner j = {rings, regions, ring_count, region_count, .all.seam = seam};
    avd_status status = check_rings(&j, error);
    if (status != AVD_OK) {
        return status;
    }
    joined *out = calloc(1, sizeof *out);
    status = out && find_sides(&j) && (j.all.stop_count == 0 || avd_smooth_seam(&j.all))
                 ? trace_regions(&j, out, error)
                 : avd_fail_memory(error);
    if (status == AVD_OK) {
        *result = view_of(out, region_count);
    } else {
        avd_joined_free((avd_joined *)out);
    }
    avd_point_set_free(&j.all.set);
    avd_array_free(&j.all.sides);
    avd_array_free(&j.halves);
    avd_array_free(&j.outline);
    avd_tracer_free(&j.tracer);
    free(j.owners);
    return status;
}

void avd_joined_free(avd_joined *result) {
    joined *out = (joined *)result;
    if (out) {
        avd_array_free(&out->part_starts);
        avd_array_free(&out->parts);
        avd_array_free(&out->points);
        free(out);
    }
}
