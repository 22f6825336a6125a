/* Lines are cut at the borders, and their pieces then go by exact cost like points, so that a road
 * along a border counts once. Polygons that meet a border are intersected by GEOS. */
#include "bridge/analysis/overlap.h"

#include "analysis/measures.h"
#include "bridge/result/regions.h"
#include "bridge/result/rows.h"

static bool index_borders(avd_overlap *o) {
    if (o->is_indexed) {
        return true;
    }
    const size_t count = avd_diagram_region_count(o->diagram);
    avd_graph *graph = NULL;
    o->regions = calloc(count + 1, sizeof(OGRGeometryH));
    o->visits = calloc(count + 1, sizeof *o->visits);
    o->is_indexed = o->regions && o->visits &&
                    avd_graph_create(o->diagram, &graph, NULL) == AVD_OK &&
                    avd_borders_index(&o->borders, graph);
    avd_graph_free(graph);
    return o->is_indexed;
}

/* The whole turns of longitude that bring a box onto the diagram; in a plane, just none. */
static void turns_for(const avd_overlap *o, avd_box box, int turns[2]) {
    const avd_box bounds = avd_diagram_bounds(o->diagram);
    const bool repeats = o->study->space.kind == AVD_SPACE_GROUND;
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
        const double length = avd_length_of(o->study->metric, piece, 2);
        o->size += length;
        ok = add_slice(o, avd_lerp(piece[0], piece[1], 0.5), AVD_NONE, length);
    }
    return ok;
}

static double area_of(const avd_overlap *o, const avd_part *parts, size_t count) {
    double area = 0;
    for (const avd_part *ring = parts; ring < parts + count; ring++) {
        if (ring->kind >= AVD_PART_SHELL && ring->count > 0) {
            const double own = avd_area_inside(o->study->metric, *ring);
            area += ring->kind == AVD_PART_SHELL ? own : -own;
        }
    }
    return area;
}

static bool intersect(avd_overlap *o, OGRGeometryH polygons, avd_id region, avd_report *report) {
    if (region == AVD_NONE || o->visits[region] == o->visit) {
        return true;
    }
    o->visits[region] = o->visit;
    if (!o->regions[region]) {
        avd_result_row row;
        if (!avd_row_set_region(&row, &o->piece, o->diagram, region, report)) {
            return false;
        }
        o->regions[region] = avd_geometry_from_parts(row.parts, row.part_count, wkbMultiPolygon);
    }
    OGRGeometryH common = OGR_G_Intersection(polygons, o->regions[region]);
    const bool ok =
        (common || avd_report_gdal(report, "-demand: cannot intersect a polygon with a region")) &&
        ((avd_shape_read(&o->piece, common) == AVD_SHAPE_OK &&
          add_slice(o, (avd_point){0, 0}, region,
                    area_of(o, o->piece.parts.items, o->piece.parts.count))) ||
         avd_report_memory(report));
    OGR_G_DestroyGeometry(common);
    return ok;
}

/* The polygons among the parts, moved east. Reprojection may have left them slightly invalid. */
static OGRGeometryH move_polygons(avd_overlap *o, const avd_part *parts, size_t count, double by) {
    avd_shape_restart(&o->moved);
    const bool ok = avd_shape_append(&o->moved, parts, count);
    for (size_t i = 0; i < o->moved.points.count; i++) {
        o->moved.points.items[i].x += by;
    }
    avd_shape_finish(&o->moved);
    OGRGeometryH polygons = OGR_G_CreateGeometry(wkbMultiPolygon);
    if (ok && avd_shape_repair(&o->moved) == AVD_SHAPE_OK) {
        avd_add_polygons(polygons, o->moved.parts.items, o->moved.parts.count);
        return polygons;
    }
    OGR_G_DestroyGeometry(polygons);
    return NULL;
}

/* A region that overlaps a box has a border in it, unless it holds all of the box. */
static bool slice_polygons(avd_overlap *o, const avd_part *parts, size_t count,
                           avd_report *report) {
    const avd_box box = avd_parts_bounds(parts, count);
    int turns[2];
    turns_for(o, box, turns);
    o->size = area_of(o, parts, count);
    bool ok = true, meets_border = false;
    for (int turn = turns[0]; ok && o->borders.list.count > 0 && turn <= turns[1]; turn++) {
        avd_box_search search = avd_box_tree_search(
            &o->borders.tree, avd_box_from(box, (avd_point){-360.0 * turn, 0}), NULL, NULL);
        OGRGeometryH polygons = NULL;
        o->visit++;
        for (uint32_t i; ok && (i = avd_box_search_next(&search)) != AVD_NONE;) {
            const avd_id *regions = o->borders.list.items[i].regions;
            polygons = polygons ? polygons : move_polygons(o, parts, count, 360.0 * turn);
            meets_border = true;
            ok = (polygons || avd_report_fail(report, "-demand: cannot repair a polygon")) &&
                 intersect(o, polygons, regions[0], report) &&
                 intersect(o, polygons, regions[1], report);
        }
        OGR_G_DestroyGeometry(polygons);
    }
    return ok && (meets_border || add_slice(o, avd_box_middle(box), AVD_NONE, o->size) ||
                  avd_report_memory(report));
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
bool avd_overlap_slice(avd_overlap *overlap, const avd_part *parts, size_t count,
                       avd_report *report) {
    avd_part_kind highest = AVD_PART_POINTS;
    for (size_t i = 0; i < count; i++) {
        highest = parts[i].kind > highest ? parts[i].kind : highest;
    }
    overlap->slices.count = 0;
    overlap->size = 0;
    if (highest != AVD_PART_POINTS && !index_borders(overlap)) {
        return avd_report_memory(report);
    }
    if (highest >= AVD_PART_SHELL && area_of(overlap, parts, count) > 0) {
        return slice_polygons(overlap, parts, count, report);
    }
    return (slice_lines(overlap, parts, count) &&
            (overlap->size > 0 || slice_points(overlap, parts, count))) ||
           avd_report_memory(report);
}

void avd_overlap_free(avd_overlap *overlap) {
    for (size_t i = 0; overlap->regions && i < avd_diagram_region_count(overlap->diagram); i++) {
        OGR_G_DestroyGeometry(overlap->regions[i]);
    }
    free((void *)overlap->regions);
    free(overlap->visits);
    avd_borders_free(&overlap->borders);
    avd_array_free(&overlap->shares);
    avd_array_free(&overlap->slices);
    avd_shape_clear(&overlap->moved);
    avd_shape_clear(&overlap->piece);
}
