#include "support/coverage.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct side {
    avd_point from, to;
} side;

typedef struct judge {
    GEOSContextHandle_t geos;
    side *sides;
    size_t side_count;
    double area;
} judge;

static char message[512];

#define FAULT(...) (snprintf(message, sizeof message, __VA_ARGS__), message)

static void *must_allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    if (!block) {
        abort();
    }
    return block;
}

static GEOSGeometry *make_ring(const judge *j, avd_part part) {
    const bool open = part.points[0].x != part.points[part.count - 1].x ||
                      part.points[0].y != part.points[part.count - 1].y;
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(j->geos, (unsigned)part.count + open, 2);
    for (unsigned i = 0; i < part.count + open; i++) {
        const avd_point p = part.points[i % part.count];
        GEOSCoordSeq_setXY_r(j->geos, points, i, p.x, p.y);
    }
    return GEOSGeom_createLinearRing_r(j->geos, points);
}

static GEOSGeometry *make_polygons(const judge *j, const avd_part *parts, size_t count) {
    GEOSGeometry **rings = must_allocate(count, sizeof(GEOSGeometry *));
    GEOSGeometry **polygons = must_allocate(count, sizeof(GEOSGeometry *));
    unsigned polygon_count = 0;
    for (size_t i = 0, shell = 0; i < count; i++) {
        rings[i] = make_ring(j, parts[i]);
        if (i + 1 == count || parts[i + 1].kind == AVD_PART_SHELL) {
            polygons[polygon_count++] = GEOSGeom_createPolygon_r(
                j->geos, rings[shell], rings + shell + 1, (unsigned)(i - shell));
            shell = i + 1;
        }
    }
    GEOSGeometry *all =
        GEOSGeom_createCollection_r(j->geos, GEOS_MULTIPOLYGON, polygons, polygon_count);
    free(rings);
    free(polygons);
    return all;
}

static double ring_area(avd_part ring) {
    long double twice = 0;
    const avd_point *p = ring.points;
    for (size_t i = 2; i < ring.count; i++) {
        twice += ((long double)p[i - 1].x - p[0].x) * ((long double)p[i].y - p[0].y) -
                 ((long double)p[i - 1].y - p[0].y) * ((long double)p[i].x - p[0].x);
    }
    return (double)(twice / 2);
}

static const char *take_ring(judge *j, avd_part ring, size_t region) {
    const avd_point *p = ring.points;
    if (ring.count < 4 || p[0].x != p[ring.count - 1].x || p[0].y != p[ring.count - 1].y) {
        return FAULT("region %zu has a ring that is not closed", region);
    }
    GEOSGeometry *geometry = make_ring(j, ring);
    char turns_left = 0;
    GEOSCoordSeq_isCCW_r(j->geos, GEOSGeom_getCoordSeq_r(j->geos, geometry), &turns_left);
    GEOSGeom_destroy_r(j->geos, geometry);
    if ((turns_left != 0) != (ring.kind == AVD_PART_SHELL)) {
        return FAULT("region %zu has a ring that runs the wrong way", region);
    }
    j->area += ring_area(ring);
    for (size_t i = 1; i < ring.count; i++) {
        if (p[i - 1].x == p[i].x && p[i - 1].y == p[i].y) {
            return FAULT("region %zu repeats a point", region);
        }
        j->sides[j->side_count++] = (side){p[i - 1], p[i]};
    }
    return NULL;
}

static const char *take_region(judge *j, const avd_diagram *diagram, size_t region) {
    const size_t count = avd_diagram_region(diagram, region).part_count;
    avd_part *parts = must_allocate(count, sizeof *parts);
    const char *fault = NULL;
    for (size_t i = 0; !fault && i < count; i++) {
        parts[i] = avd_diagram_region_part(diagram, region, i);
        fault = take_ring(j, parts[i], region);
    }
    if (!fault) {
        GEOSGeometry *polygons = make_polygons(j, parts, count);
        if (GEOSisValid_r(j->geos, polygons) != 1) {
            char *reason = GEOSisValidReason_r(j->geos, polygons);
            fault = FAULT("region %zu is not valid: %s", region, reason);
            GEOSFree_r(j->geos, reason);
        }
        GEOSGeom_destroy_r(j->geos, polygons);
    }
    free(parts);
    return fault;
}

static int compare_sides(const void *a, const void *b) {
    return memcmp(a, b, sizeof(side));
}

/* Leaves only the sides that no other runs back along. */
static const char *keep_rim(judge *j) {
    qsort(j->sides, j->side_count, sizeof(side), compare_sides);
    side *rim = must_allocate(j->side_count, sizeof *rim);
    size_t count = 0;
    const char *fault = NULL;
    for (size_t i = 0; i < j->side_count; i++) {
        const side s = j->sides[i], back = {s.to, s.from};
        if (i > 0 && compare_sides(&j->sides[i - 1], &s) == 0) {
            fault = FAULT("two regions lie left of a side at %.17g %.17g", s.from.x, s.from.y);
        }
        if (!bsearch(&back, j->sides, j->side_count, sizeof(side), compare_sides)) {
            rim[count++] = s;
        }
    }
    free(j->sides);
    j->sides = rim;
    j->side_count = count;
    return fault;
}

static const char *check_rim_is_simple(const judge *j) {
    GEOSGeometry **lines = must_allocate(j->side_count, sizeof(GEOSGeometry *));
    for (size_t i = 0; i < j->side_count; i++) {
        lines[i] = GEOSGeom_createLineString_r(
            j->geos, GEOSCoordSeq_copyFromBuffer_r(j->geos, (const double *)&j->sides[i], 2, 0, 0));
    }
    GEOSGeometry *rim =
        GEOSGeom_createCollection_r(j->geos, GEOS_MULTILINESTRING, lines, (unsigned)j->side_count);
    const bool simple = GEOSisSimple_r(j->geos, rim) == 1;
    GEOSGeom_destroy_r(j->geos, rim);
    free(lines);
    return simple ? NULL : "the rim of the coverage crosses itself";
}

static const char *check_rim_on_border(const judge *j, const GEOSGeometry *border, double slack) {
    const GEOSPreparedGeometry *prepared = GEOSPrepare_r(j->geos, border);
    const char *fault = NULL;
    for (size_t i = 0; !fault && i < j->side_count; i++) {
        const side s = j->sides[i];
        const avd_point middle = {(s.from.x + s.to.x) / 2, (s.from.y + s.to.y) / 2};
        GEOSGeometry *point = GEOSGeom_createPointFromXY_r(j->geos, middle.x, middle.y);
        double distance = INFINITY;
        GEOSPreparedDistance_r(j->geos, prepared, point, &distance);
        GEOSGeom_destroy_r(j->geos, point);
        if (distance > slack) {
            fault = FAULT("the side at %.17g %.17g has no neighbour, %g from the border", middle.x,
                          middle.y, distance);
        }
    }
    GEOSPreparedGeom_destroy_r(j->geos, prepared);
    return fault;
}

static const char *check_extent(const judge *j, avd_box b, const avd_part *parts, size_t count,
                                bool gaps) {
    const double largest = fmax(fmax(-b.xmin, b.xmax), fmax(-b.ymin, b.ymax));
    const double slack = 1e-11 * fmax(b.xmax - b.xmin, b.ymax - b.ymin) + 1e-13 * largest;
    GEOSGeometry *area = make_polygons(j, parts, count), *border = GEOSBoundary_r(j->geos, area);
    double expected = 0, perimeter = 0;
    for (size_t i = 0; i < count; i++) {
        expected += fabs(ring_area(parts[i])) * (parts[i].kind == AVD_PART_SHELL ? 1 : -1);
    }
    GEOSLength_r(j->geos, border, &perimeter);
    const char *fault = gaps ? check_rim_is_simple(j) : check_rim_on_border(j, border, slack);
    const double excess = gaps ? j->area - expected : fabs(j->area - expected);
    if (!fault && excess > 1e-9 * expected + slack * perimeter) {
        fault = FAULT("the regions cover %.12f of the study area", j->area / expected);
    }
    GEOSGeom_destroy_r(j->geos, border);
    GEOSGeom_destroy_r(j->geos, area);
    return fault;
}

const char *coverage_fault(const avd_diagram *diagram, const avd_part *area, size_t part_count,
                           bool gaps) {
    const size_t regions = avd_diagram_region_count(diagram);
    size_t points = 0;
    for (size_t r = 0; r < regions; r++) {
        for (size_t i = 0; i < avd_diagram_region(diagram, r).part_count; i++) {
            points += avd_diagram_region_part(diagram, r, i).count;
        }
    }
    judge j = {GEOS_init_r(), must_allocate(points, sizeof(side)), 0, 0};
    const char *fault = NULL;
    for (size_t r = 0; !fault && r < regions; r++) {
        fault = take_region(&j, diagram, r);
    }
    const avd_box b = avd_diagram_bounds(diagram);
    const avd_point corners[] = {
        {b.xmin, b.ymin}, {b.xmax, b.ymin}, {b.xmax, b.ymax}, {b.xmin, b.ymax}};
    const avd_part frame = {AVD_PART_SHELL, corners, 4};
    fault = fault ? fault : keep_rim(&j);
    fault = fault ? fault : check_extent(&j, b, area ? area : &frame, area ? part_count : 1, gaps);
    free(j.sides);
    GEOS_finish_r(j.geos);
    return fault;
}
