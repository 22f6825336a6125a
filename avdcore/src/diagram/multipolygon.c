/* The stored form of a region's rings. */
#include "diagram/diagram.h"

#include "diagram/rings.h"
#include "metric/measure.h"

static uint32_t *ring_ends(const avd_multipolygon *shape) {
    return (uint32_t *)(shape->points + shape->point_count);
}

avd_part avd_multipolygon_part(const avd_multipolygon *shape, size_t ring) {
    if (shape->ring_count == 1) {
        return (avd_part){AVD_PART_SHELL, shape->points, shape->point_count};
    }
    const uint32_t *ends = ring_ends(shape);
    const uint32_t first = ring ? ends[ring - 1] & ~AVD_HOLE_BIT : 0;
    return (avd_part){ends[ring] & AVD_HOLE_BIT ? AVD_PART_HOLE : AVD_PART_SHELL,
                      shape->points + first, (ends[ring] & ~AVD_HOLE_BIT) - first};
}

avd_box avd_multipolygon_box(const avd_multipolygon *shape) {
    return avd_box_of(shape->points, shape->point_count);
}

double avd_multipolygon_area(const avd_multipolygon *shape, const avd_metric *metric) {
    double area = 0;
    for (size_t i = 0; i < shape->ring_count; i++) {
        const avd_part ring = avd_multipolygon_part(shape, i);
        area += avd_ring_area(metric, ring.points, ring.count);
    }
    return avd_max(area, 0);
}

size_t avd_multipolygon_measure(avd_multipolygon *shape, const uint32_t *outline) {
    shape->ring_count = *outline++;
    shape->point_count = 0;
    for (uint32_t ring = 0; ring < shape->ring_count; ring++) {
        shape->point_count += (outline[shape->point_count] & ~AVD_HOLE_BIT) + 1;
    }
    return avd_multipolygon_room(shape);
}

void avd_multipolygon_write(const avd_multipolygon *shape, const uint32_t *outline,
                            const avd_point *points) {
    uint32_t end = 0;
    for (uint32_t ring = 0; ring < shape->ring_count; ring++) {
        const uint32_t header = outline[1 + end], corners = header & ~AVD_HOLE_BIT;
        for (uint32_t i = 0; i < corners; i++) {
            shape->points[end + i] = points[outline[2 + end + i]];
        }
        shape->points[end + corners] = shape->points[end];
        end += corners + 1;
        if (shape->ring_count > 1) {
            ring_ends(shape)[ring] = end | (header & AVD_HOLE_BIT);
        }
    }
}

bool avd_multipolygon_assemble(avd_multipolygon *shape, const avd_part *rings, size_t count) {
    *shape = (avd_multipolygon){.ring_count = (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        shape->point_count += (uint32_t)rings[i].count;
    }
    shape->points = avd_allocate(avd_multipolygon_room(shape), sizeof *shape->points);
    for (uint32_t i = 0, end = 0; shape->points && i < count; i++) {
        memcpy(shape->points + end, rings[i].points, rings[i].count * sizeof *shape->points);
        end += (uint32_t)rings[i].count;
        if (count > 1) {
            ring_ends(shape)[i] = end | (rings[i].kind == AVD_PART_HOLE ? AVD_HOLE_BIT : 0);
        }
    }
    return shape->points != NULL;
}

bool avd_multipolygon_holds(const avd_multipolygon *shape, avd_point place) {
    int winding = 0;
    for (size_t r = 0; r < shape->ring_count; r++) {
        const avd_part ring = avd_multipolygon_part(shape, r);
        for (size_t i = 1; i < ring.count; i++) {
            const avd_point a = ring.points[i - 1], b = ring.points[i];
            if (avd_min(a.y, b.y) > place.y || avd_max(a.y, b.y) < place.y) {
                continue;
            }
            const avd_span s = avd_span_between(a, b);
            if (!avd_before(place, s.low) && !avd_before(s.high, place) &&
                avd_side(s.low, s.high, place) == 0) {
                return true;
            }
            winding += avd_winding_step(a, b, place);
        }
    }
    return winding != 0;
}
