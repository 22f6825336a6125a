#include "job/shape.h"

#include <string.h>

#define LEAST_RING_POINTS 4

void avd_shape_restart(avd_shape *shape) {
    shape->parts.count = shape->points.count = 0;
}

bool avd_shape_begin_part(avd_shape *shape, avd_part_kind kind) {
    return avd_array_push(&shape->parts, (avd_part){kind, NULL, 0});
}

bool avd_shape_add_point(avd_shape *shape, avd_point point) {
    if (!avd_array_push(&shape->points, point)) {
        return false;
    }
    shape->parts.items[shape->parts.count - 1].count++;
    return true;
}

void avd_shape_finish(avd_shape *shape) {
    size_t first = 0;
    for (size_t i = 0; i < shape->parts.count; i++) {
        shape->parts.items[i].points = shape->points.items + first;
        first += shape->parts.items[i].count;
    }
}

void avd_shape_free(avd_shape *shape) {
    avd_array_free(&shape->parts);
    avd_array_free(&shape->points);
}

static bool append_part(avd_shape *shape, avd_part part) {
    if (!avd_array_reserve(&shape->points, shape->points.count + part.count + LEAST_RING_POINTS)) {
        return false;
    }
    avd_point *points = shape->points.items + shape->points.count;
    memcpy(points, part.points, part.count * sizeof *points);
    if (part.kind >= AVD_PART_SHELL) {
        for (bool open = !avd_same(points[0], points[part.count - 1]);
             open || part.count < LEAST_RING_POINTS; open = false) {
            points[part.count++] = points[0];
        }
    } else if (part.count == 1) {
        part.kind = AVD_PART_POINTS;
    }
    shape->points.count += part.count;
    return avd_array_push(&shape->parts, part);
}

bool avd_shape_append(avd_shape *shape, avd_geometry geometry, avd_part_kind least) {
    bool ok = true;
    for (size_t i = 0; ok && i < geometry.count; i++) {
        const avd_part part = geometry.parts[i];
        ok = part.kind < least || part.count == 0 || append_part(shape, part);
    }
    return ok;
}

bool avd_shape_set(avd_shape *shape, avd_geometry geometry, avd_part_kind least) {
    avd_shape_restart(shape);
    const bool ok = avd_shape_append(shape, geometry, least);
    avd_shape_finish(shape);
    return ok;
}

bool avd_shape_set_box(avd_shape *shape, avd_box box) {
    const avd_point ring[] = {{box.xmin, box.ymin},
                              {box.xmax, box.ymin},
                              {box.xmax, box.ymax},
                              {box.xmin, box.ymax},
                              {box.xmin, box.ymin}};
    const avd_part shell = {AVD_PART_SHELL, ring, 5};
    return avd_shape_set(shape, (avd_geometry){&shell, 1}, AVD_PART_SHELL);
}

bool avd_shape_set_moved(avd_shape *shape, avd_geometry geometry, double by) {
    const bool ok = avd_shape_set(shape, geometry, AVD_PART_SHELL);
    for (size_t i = 0; i < shape->points.count; i++) {
        shape->points.items[i].x += by;
    }
    return ok;
}

avd_box avd_geometry_bounds(avd_geometry geometry) {
    return avd_parts_bounds(geometry.parts, geometry.count);
}

bool avd_shape_view_region(avd_shape *view, const avd_diagram *diagram, size_t region) {
    const size_t count = avd_diagram_region(diagram, region).part_count;
    bool ok = true;
    avd_shape_restart(view);
    for (size_t i = 0; ok && i < count; i++) {
        ok = avd_array_push(&view->parts, avd_diagram_region_part(diagram, region, i));
    }
    return ok;
}

bool avd_shape_view_site(avd_shape *view, const avd_sites *sites, avd_id id, avd_site *site) {
    *site = avd_default_site();
    avd_sites_get(sites, id, site);
    avd_shape_restart(view);
    for (size_t i = 0; i < site->part_count; i++) {
        if (!avd_array_push(&view->parts, avd_sites_part(sites, id, i))) {
            return false;
        }
    }
    site->parts = view->parts.items;
    return true;
}
