/* Lines are cut at the borders, and their pieces then go by exact cost like points, so that a road
 * along a border counts once. Polygons that meet a border are intersected by the caller. */
#include "analysis/overlap.h"

#include "metric/ellipsoid.h"
#include "metric/measure.h"

static bool index_borders(avd_overlap *o) {
    if (o->is_indexed) {
        return true;
    }
    const size_t count = avd_diagram_region_count(o->diagram);
    avd_graph *graph = NULL;
    o->visits = calloc(count + 1, sizeof *o->visits);
    o->is_indexed = o->visits && avd_graph_create(o->diagram, &graph, NULL) == AVD_OK &&
                    avd_borders_index(&o->borders, graph);
    avd_graph_free(graph);
    return o->is_indexed;
}

/* The whole turns of longitude that bring a box onto the diagram; in a plane, just none. */
static void turns_for(const avd_overlap *o, avd_box box, int turns[2]) {
    const avd_box bounds = avd_diagram_bounds(o->diagram);
    const bool repeats = avd_metric_ellipsoid(o->metric) != NULL;
    turns[0] = repeats ? (int)ceil((bounds.xmin - box.xmax) / 360) : 0;
    turns[1] = repeats ? (int)floor((bounds.xmax - box.xmin) / 360) : 0;
}

static bool add_slice(avd_overlap *o, avd_point place, avd_id region, double size) {
    return !(size > 0) || avd_array_push(&o->slices, (avd_slice){place, region, size});
}

static bool slice_segment(avd_overlap *o, const avd_point ends[2]) {
    int turns[2];
    turns_for(o, avd_box_of(ends, 2), turns);
    o->shares.count = 0;
    bool ok = true;
    for (int turn = turns[0]; ok && turn <= turns[1]; turn++) {
        const avd_point shift = {360.0 * turn, 0};
        ok = avd_borders_cross(&o->borders, avd_add(ends[0], shift), avd_add(ends[1], shift),
                               &o->shares);
    }
    ok = ok && avd_shares_finish(&o->shares);
    avd_point piece[2] = {ends[0], ends[0]};
    for (size_t i = 0; ok && i < o->shares.count; i++) {
        piece[0] = piece[1];
        piece[1] = avd_lerp(ends[0], ends[1], o->shares.items[i]);
        const double length = avd_line_length(o->metric, piece, 2);
        o->size += length;
        ok = add_slice(o, avd_lerp(piece[0], piece[1], 0.5), AVD_NONE, length);
    }
    return ok;
}

static double area_of(const avd_overlap *o, const avd_part *parts, size_t count) {
    double area = 0;
    for (const avd_part *ring = parts; ring < parts + count; ring++) {
        if (ring->kind >= AVD_PART_SHELL && ring->count > 0) {
            const double own = fabs(avd_ring_area(o->metric, ring->points, ring->count));
            area += ring->kind == AVD_PART_SHELL ? own : -own;
        }
    }
    return area;
}

static bool intersect(avd_overlap *o, avd_id region) {
    if (region == AVD_NONE || o->visits[region] == o->visit) {
        return true;
    }
    o->visits[region] = o->visit;
    const avd_part *common;
    size_t count;
    return o->intersector.intersect(o->intersector.user, region, &common, &count) &&
           add_slice(o, (avd_point){0, 0}, region, area_of(o, common, count));
}

/* A region that overlaps a box has a border in it, unless it holds all of the box. The search
 * also gives borders that only pass near. */
static bool slice_polygons(avd_overlap *o, const avd_part *parts, size_t count) {
    const avd_box box = avd_parts_bounds(parts, count);
    int turns[2];
    turns_for(o, box, turns);
    o->size = area_of(o, parts, count);
    bool ok = true, meets_border = false;
    for (int turn = turns[0]; ok && o->borders.list.count > 0 && turn <= turns[1]; turn++) {
        avd_box_search search = avd_box_tree_search(
            &o->borders.tree, avd_box_from(box, (avd_point){-360.0 * turn, 0}), NULL, NULL);
        bool is_taken = false;
        o->visit++;
        for (uint32_t i; ok && (i = avd_box_search_next(&search)) != AVD_NONE;) {
            const avd_id *regions = o->borders.list.items[i].regions;
            ok = (is_taken ||
                  o->intersector.take(o->intersector.user, parts, count, 360.0 * turn)) &&
                 intersect(o, regions[0]) && intersect(o, regions[1]);
            meets_border = is_taken = true;
        }
        const avd_point middle = avd_add(avd_box_centre(box), (avd_point){360.0 * turn, 0});
        avd_id holder;
        ok = ok && (!is_taken || (avd_diagram_locate(o->diagram, middle, &holder, NULL) == AVD_OK &&
                                  intersect(o, holder)));
    }
    return ok && (meets_border || add_slice(o, avd_box_centre(box), AVD_NONE, o->size));
}

static bool slice_lines(avd_overlap *o, const avd_part *parts, size_t count) {
    bool ok = true;
    for (const avd_part *part = parts; part < parts + count; part++) {
        for (size_t i = 1; ok && part->kind == AVD_PART_LINE && i < part->count; i++) {
            ok = slice_segment(o, part->points + i - 1);
        }
    }
    return ok;
}

static bool slice_points(avd_overlap *o, const avd_part *parts, size_t count) {
    bool ok = true;
    for (const avd_part *part = parts; part < parts + count; part++) {
        for (size_t i = 0; ok && i < part->count; i++) {
            ok = add_slice(o, part->points[i], AVD_NONE, 1);
            o->size++;
        }
    }
    return ok;
}

/* What has neither area nor length counts as its points. */
bool avd_overlap_slice(avd_overlap *overlap, const avd_part *parts, size_t count) {
    const avd_part_kind highest = avd_highest_kind(parts, count);
    overlap->slices.count = 0;
    overlap->size = 0;
    if (highest != AVD_PART_POINTS && !index_borders(overlap)) {
        return false;
    }
    if (highest >= AVD_PART_SHELL && area_of(overlap, parts, count) > 0) {
        return slice_polygons(overlap, parts, count);
    }
    return slice_lines(overlap, parts, count) &&
           (overlap->size > 0 || slice_points(overlap, parts, count));
}

void avd_overlap_free(avd_overlap *overlap) {
    free(overlap->visits);
    avd_borders_free(&overlap->borders);
    avd_array_free(&overlap->shares);
    avd_array_free(&overlap->slices);
}
