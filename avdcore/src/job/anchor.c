/* The one point that stands for a geometry, which is that of its parts of the highest dimension. */
#include "job/caller.h"

#include "base/span.h"
#include "metric/measure.h"

static avd_point middle_of_longest(avd_geometry lines) {
    const avd_part *line = lines.parts;
    double left = 0;
    for (const avd_part *part = lines.parts; part < lines.parts + lines.count; part++) {
        const double half = avd_line_length(NULL, part->points, part->count) / 2;
        if (part->kind == AVD_PART_LINE && half > left) {
            line = part;
            left = half;
        }
    }
    for (size_t i = 1; left > 0 && i < line->count; i++) {
        const double step = avd_line_length(NULL, line->points + i - 1, 2);
        if (step >= left) {
            return avd_lerp(line->points[i - 1], line->points[i], left / step);
        }
        left -= step;
    }
    return line->points[0];
}

/* The point that is nearest to their mean. */
static avd_point most_central(avd_geometry points) {
    const avd_part *end = points.parts + points.count;
    avd_point mean = {0, 0}, best = points.parts->points[0];
    double count = 0;
    for (const avd_part *part = points.parts; part < end; part++) {
        for (size_t i = 0; i < part->count; i++) {
            mean = avd_add(mean, part->points[i]);
            count++;
        }
    }
    mean = (avd_point){mean.x / count, mean.y / count};
    for (const avd_part *part = points.parts; part < end; part++) {
        for (const avd_point *p = part->points; p < part->points + part->count; p++) {
            best = avd_length(avd_sub(*p, mean)) < avd_length(avd_sub(best, mean)) ? *p : best;
        }
    }
    return best;
}

/* Sums the triangles between the first point and each side. Not finite without an area. */
static avd_point centroid_of(avd_geometry polygons) {
    const avd_point base = polygons.parts->points[0];
    avd_point moment = {0, 0};
    double area = 0;
    for (const avd_part *ring = polygons.parts; ring < polygons.parts + polygons.count; ring++) {
        avd_point own_moment = {0, 0};
        double own_area = 0;
        for (size_t i = 1; ring->kind >= AVD_PART_SHELL && i < ring->count; i++) {
            const avd_point a = avd_sub(ring->points[i - 1], base),
                            b = avd_sub(ring->points[i], base);
            own_area += avd_cross(a, b);
            own_moment = avd_add(own_moment, avd_scale(avd_add(a, b), avd_cross(a, b)));
        }
        const double sign = (own_area > 0) == (ring->kind == AVD_PART_SHELL) ? 1 : -1;
        area += sign * own_area;
        moment = avd_add(moment, avd_scale(own_moment, sign));
    }
    return avd_add(base, (avd_point){moment.x / (3 * area), moment.y / (3 * area)});
}

static bool encloses(avd_geometry polygons, avd_point place) {
    int winding = 0;
    for (const avd_part *ring = polygons.parts; ring < polygons.parts + polygons.count; ring++) {
        for (size_t i = 1; ring->kind >= AVD_PART_SHELL && i < ring->count; i++) {
            winding += avd_winding_step(ring->points[i - 1], ring->points[i], place);
        }
    }
    return winding % 2 != 0;
}

static avd_point point_inside(const avd_caller *caller, avd_geometry polygons) {
    avd_point anchor = centroid_of(polygons);
    if (isfinite(anchor.x + anchor.y) && encloses(polygons, anchor)) {
        return anchor;
    }
    const avd_operation operation = {.kind = AVD_OPERATION_POINT_INSIDE, .a = polygons};
    avd_shape found = {0};
    const bool ok = avd_operate(caller, operation, AVD_PART_POINTS, &found) && found.points.count;
    anchor = ok ? found.points.items[0] : polygons.parts->points[0];
    avd_shape_free(&found);
    return anchor;
}

avd_point avd_anchor_of(const avd_caller *caller, avd_geometry geometry) {
    const avd_part_kind highest = avd_highest_kind(geometry.parts, geometry.count);
    if (highest >= AVD_PART_SHELL) {
        return point_inside(caller, geometry);
    }
    const bool is_one = geometry.count == 1 && geometry.parts->count == 1;
    return is_one                     ? geometry.parts->points[0]
           : highest == AVD_PART_LINE ? middle_of_longest(geometry)
                                      : most_central(geometry);
}
