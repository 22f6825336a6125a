#include "sketch/area.h"

#include "base/error.h"

#include <avd/sites.h>

/* Storing the rings as a site checks, closes and turns them. */
static avd_status normalize(const avd_part *parts, size_t count, avd_sites **rings,
                            avd_error *error) {
    for (size_t i = 0; parts && i < count; i++) {
        if (parts[i].kind != AVD_PART_SHELL && parts[i].kind != AVD_PART_HOLE) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "the study area must consist of polygons");
        }
    }
    avd_site site = avd_default_site();
    site.parts = parts;
    site.part_count = count;
    avd_error cause;
    avd_status status = avd_sites_create(rings, &cause);
    status = status == AVD_OK ? avd_sites_add(*rings, &site, &cause) : status;
    return status == AVD_OK ? status : avd_fail(error, status, "study area: %.400s", cause.message);
}

static bool copy_rings(const avd_sites *rings, avd_area *area, double *twice_area) {
    for (size_t i = 0; i < avd_sites_part_count(rings, 0); i++) {
        const avd_part ring = avd_sites_part(rings, 0, i);
        for (size_t j = 0; ring.count > 3 && j < ring.count; j++) {
            const avd_point p = {avd_flush(ring.points[j].x), avd_flush(ring.points[j].y)};
            if (j > 0) {
                *twice_area += avd_cross(avd_sub(ring.points[j - 1], ring.points[0]),
                                         avd_sub(ring.points[j], ring.points[0]));
            }
            if ((j > 0 && !avd_array_push(&area->sides, (uint32_t)area->points.count - 1)) ||
                !avd_array_push(&area->points, p)) {
                return false;
            }
            avd_box_include(&area->bounds, p);
        }
    }
    return true;
}

static avd_span side_of(const avd_area *area, size_t side) {
    const avd_point *from = &area->points.items[area->sides.items[side]];
    return avd_span_between(from[0], from[1]);
}

static avd_box side_box(const void *area, size_t side) {
    const avd_span span = side_of(area, side);
    return avd_span_box(&span);
}

bool avd_area_fills_bounds(const avd_area *area) {
    const avd_box all = area->bounds;
    for (size_t i = 0; i < area->sides.count; i++) {
        const avd_box side = side_box(area, i);
        if (side.xmax != all.xmin && side.xmin != all.xmax && side.ymax != all.ymin &&
            side.ymin != all.ymax) {
            return false;
        }
    }
    return true;
}

static avd_status fill(avd_area *area, const avd_part *parts, size_t count, avd_error *error) {
    avd_sites *rings = NULL;
    double twice_area = 0;
    area->bounds = avd_box_empty();
    avd_status status = normalize(parts, count, &rings, error);
    if (status == AVD_OK && !(copy_rings(rings, area, &twice_area) &&
                              avd_box_tree_build(&area->tree, area->sides.count, side_box, area))) {
        status = avd_fail_memory(error);
    }
    avd_sites_free(rings);
    if (status == AVD_OK && !(twice_area > 0 && area->bounds.xmin < area->bounds.xmax &&
                              area->bounds.ymin < area->bounds.ymax)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the study area encloses nothing");
    }
    return status;
}

avd_status avd_area_create(const avd_part *parts, size_t count, avd_area **area, avd_error *error) {
    *area = calloc(1, sizeof **area);
    return *area ? fill(*area, parts, count, error) : avd_fail_memory(error);
}

void avd_area_free(avd_area *area) {
    if (area) {
        avd_array_free(&area->points);
        avd_array_free(&area->sides);
        avd_box_tree_free(&area->tree);
        free(area);
    }
}

bool avd_area_border_meets(const avd_area *area, avd_box box) {
    avd_box_search search = avd_box_tree_search(&area->tree, box, NULL, NULL);
    for (uint32_t side; (side = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_span span = side_of(area, side);
        if (avd_line_meets_box(&span, box)) {
            return true;
        }
    }
    return false;
}

bool avd_area_holds(const avd_area *area, avd_point place) {
    const avd_box ray = {place.x, place.y, INFINITY, place.y};
    avd_box_search search = avd_box_tree_search(&area->tree, ray, NULL, NULL);
    int winding = 0;
    for (uint32_t side; (side = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_point *from = &area->points.items[area->sides.items[side]];
        winding += avd_winding_step(from[0], from[1], place);
    }
    return winding > 0;
}
