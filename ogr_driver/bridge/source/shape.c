/* Geometry in and out of OGR. A part's `points` is set last, as the buffer may move until then. */
#include "bridge/source/shape.h"

#include <avd/sites.h>
#include <math.h>
#include <string.h>

/* GEOS refuses a closed ring with fewer points, even for repair. */
#define MIN_RING_POINTS 4

static bool add_part(avd_shape *shape, OGRGeometryH geometry, avd_part_kind kind) {
    size_t count = (size_t)OGR_G_GetPointCount(geometry);
    if (!count) {
        return true;
    }
    if (!avd_array_reserve(&shape->points, shape->points.count + count + MIN_RING_POINTS)) {
        return false;
    }
    avd_point *points = shape->points.items + shape->points.count;
    OGR_G_GetPoints(geometry, &points->x, sizeof *points, &points->y, sizeof *points, NULL, 0);
    if (kind == AVD_PART_SHELL || kind == AVD_PART_HOLE) {
        if (points[0].x != points[count - 1].x || points[0].y != points[count - 1].y) {
            points[count++] = points[0];
        }
        while (count < MIN_RING_POINTS) {
            points[count++] = points[0];
        }
    } else if (count == 1) {
        kind = AVD_PART_POINTS;
    }
    shape->points.count += count;
    return avd_array_push(&shape->parts, (avd_part){kind, NULL, count});
}

static bool add_geometry(avd_shape *shape, OGRGeometryH geometry) {
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbPoint || type == wkbLineString) {
        return OGR_G_IsEmpty(geometry) || add_part(shape, geometry, AVD_PART_LINE);
    }
    bool polygon = type == wkbPolygon || type == wkbTriangle;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH member = OGR_G_GetGeometryRef(geometry, i);
        if (polygon && i == 0 && OGR_G_IsEmpty(member)) {
            break;
        }
        if (!(polygon ? add_part(shape, member, i ? AVD_PART_HOLE : AVD_PART_SHELL)
                      : add_geometry(shape, member))) {
            return false;
        }
    }
    return true;
}

static void link_parts(avd_shape *shape) {
    const avd_point *next = shape->points.items;
    for (size_t i = 0; i < shape->parts.count; i++) {
        shape->parts.items[i].points = next;
        next += shape->parts.items[i].count;
    }
}

static avd_shape_status check_range(const avd_shape *shape) {
    for (size_t i = 0; i < shape->points.count; i++) {
        avd_point point = shape->points.items[i];
        if (!isfinite(point.x) || !isfinite(point.y)) {
            return AVD_SHAPE_NOT_FINITE;
        }
        if (fabs(point.x) > AVD_MAX_COORDINATE || fabs(point.y) > AVD_MAX_COORDINATE) {
            return AVD_SHAPE_TOO_LARGE;
        }
    }
    return AVD_SHAPE_OK;
}

/* OGR calls a point empty as soon as one coordinate is NaN, but a truly empty one has two. */
static bool is_half_a_point(OGRGeometryH geometry) {
    return wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPoint &&
           !isnan(OGR_G_GetX(geometry, 0)) != !isnan(OGR_G_GetY(geometry, 0));
}

avd_shape_status avd_shape_read(avd_shape *shape, OGRGeometryH geometry) {
    shape->parts.count = shape->points.count = 0;
    shape->repaired = false;
    if (!geometry) {
        return AVD_SHAPE_OK;
    }
    if (is_half_a_point(geometry)) {
        return AVD_SHAPE_NOT_FINITE;
    }
    OGRGeometryH linear = NULL;
    if (OGR_G_HasCurveGeometry(geometry, FALSE)) {
        geometry = linear = OGR_G_GetLinearGeometry(geometry, 0, NULL);
        if (!linear) {
            return AVD_SHAPE_BEYOND_REPAIR;
        }
    }
    bool ok = add_geometry(shape, geometry);
    OGR_G_DestroyGeometry(linear);
    link_parts(shape);
    return ok ? check_range(shape) : AVD_SHAPE_NO_MEMORY;
}

avd_shape_status avd_shape_transform(avd_shape *shape,
                                     OGRCoordinateTransformationH transformation) {
    for (size_t i = 0; i < shape->points.count; i++) {
        avd_point *point = &shape->points.items[i];
        if (!OCTTransform(transformation, 1, &point->x, &point->y, NULL)) {
            return AVD_SHAPE_OUT_OF_REACH;
        }
    }
    return check_range(shape) == AVD_SHAPE_OK ? AVD_SHAPE_OK : AVD_SHAPE_OUT_OF_REACH;
}

static OGRGeometryH from_points(OGRwkbGeometryType type, const avd_point *points, size_t count) {
    OGRGeometryH geometry = OGR_G_CreateGeometry(type);
    if (type == wkbPoint) {
        OGR_G_SetPoint_2D(geometry, 0, points->x, points->y);
    } else if (count) {
        OGR_G_SetPoints(geometry, (int)count, &points->x, sizeof *points, &points->y,
                        sizeof *points, NULL, 0);
    }
    return geometry;
}

static OGRwkbGeometryType collection_for(avd_part_kind kind) {
    return kind == AVD_PART_POINTS ? wkbMultiPoint
           : kind == AVD_PART_LINE ? wkbMultiLineString
                                   : wkbMultiPolygon;
}

/* A collection of those parts that its type can hold. */
static OGRGeometryH collect(const avd_part *parts, size_t count, OGRwkbGeometryType type) {
    OGRGeometryH all = OGR_G_CreateGeometry(type), polygon = NULL;
    for (const avd_part *part = parts; part < parts + count; part++) {
        if (type != wkbGeometryCollection && type != collection_for(part->kind)) {
            continue;
        }
        if (part->kind == AVD_PART_POINTS) {
            for (size_t i = 0; i < part->count; i++) {
                OGR_G_AddGeometryDirectly(all, from_points(wkbPoint, part->points + i, 1));
            }
        } else if (part->kind == AVD_PART_LINE) {
            OGR_G_AddGeometryDirectly(all, from_points(wkbLineString, part->points, part->count));
        } else {
            if (part->kind == AVD_PART_SHELL || !polygon) {
                polygon = OGR_G_CreateGeometry(wkbPolygon);
                OGR_G_AddGeometryDirectly(all, polygon);
            }
            OGR_G_AddGeometryDirectly(polygon,
                                      from_points(wkbLinearRing, part->points, part->count));
        }
    }
    return all;
}

OGRGeometryH avd_geometry_from_parts(const avd_part *parts, size_t count, OGRwkbGeometryType type) {
    OGRwkbGeometryType needed = collection_for(parts[0].kind);
    for (size_t i = 0; i < count; i++) {
        if (type == wkbGeometryCollection || collection_for(parts[i].kind) != needed) {
            needed = wkbGeometryCollection;
        }
    }
    OGRGeometryH all = collect(parts, count, needed);
    if (needed == type || OGR_G_GetGeometryCount(all) != 1) {
        return all;
    }
    OGRGeometryH only = OGR_G_GetGeometryRef(all, 0);
    OGR_G_RemoveGeometry(all, 0, FALSE);
    OGR_G_DestroyGeometry(all);
    return only;
}

static bool is_ring(avd_part part) {
    return collection_for(part.kind) == wkbMultiPolygon;
}

static void drop_rings(avd_shape *shape) {
    size_t count = shape->parts.count;
    shape->parts.count = shape->points.count = 0;
    for (size_t i = 0; i < count; i++) {
        avd_part part = shape->parts.items[i];
        if (!is_ring(part)) {
            memmove(shape->points.items + shape->points.count, part.points,
                    part.count * sizeof *part.points);
            shape->points.count += part.count;
            shape->parts.items[shape->parts.count++] = part;
        }
    }
}

static bool add_valid(avd_shape *shape, OGRGeometryH geometry, char **options) {
    OGRGeometryH valid = OGR_G_MakeValidEx(geometry, options);
    const bool ok = valid && add_geometry(shape, valid);
    OGR_G_DestroyGeometry(valid);
    return ok;
}

/* The default method keeps every line, spikes too, and fills what a map shows as filled. */
static bool mend_each(avd_shape *shape, OGRGeometryH polygons) {
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(polygons); i++) {
        ok = add_valid(shape, OGR_G_GetGeometryRef(polygons, i), NULL);
    }
    return ok;
}

/* The default method would make a hole of the place where two parts overlap. */
static bool unite(avd_shape *shape, OGRGeometryH polygons) {
    return add_valid(shape, polygons, (char *[]){"METHOD=STRUCTURE", "KEEP_COLLAPSED=YES", NULL});
}

/* If the shape's polygons are invalid, puts in their place what `remedy` adds. */
static bool treat(avd_shape *shape, bool (*remedy)(avd_shape *, OGRGeometryH)) {
    OGRGeometryH polygons = collect(shape->parts.items, shape->parts.count, wkbMultiPolygon);
    bool ok = OGR_G_IsValid(polygons);
    if (!ok) {
        drop_rings(shape);
        ok = remedy(shape, polygons) && shape->parts.count > 0;
        link_parts(shape);
        shape->repaired = true;
    }
    OGR_G_DestroyGeometry(polygons);
    return ok;
}

avd_shape_status avd_shape_repair(avd_shape *shape) {
    bool has_rings = false;
    for (size_t i = 0; i < shape->parts.count; i++) {
        has_rings |= is_ring(shape->parts.items[i]);
    }
    if (!has_rings) {
        return AVD_SHAPE_OK;
    }
    CPLPushErrorHandler(CPLQuietErrorHandler);
    const bool ok = treat(shape, mend_each) && (!shape->repaired || treat(shape, unite));
    CPLPopErrorHandler();
    return ok ? AVD_SHAPE_OK : AVD_SHAPE_BEYOND_REPAIR;
}

const char *avd_shape_complaint(avd_shape_status status) {
    switch (status) {
    case AVD_SHAPE_NOT_FINITE:
        return "a coordinate of the geometry is not finite";
    case AVD_SHAPE_TOO_LARGE:
        return "a coordinate of the geometry is beyond 1e15";
    case AVD_SHAPE_OUT_OF_REACH:
        return "the geometry cannot be reprojected; check the layer's CRS";
    case AVD_SHAPE_BEYOND_REPAIR:
        return "the geometry is invalid and cannot be repaired";
    default:
        return "out of memory";
    }
}

void avd_shape_clear(avd_shape *shape) {
    avd_array_free(&shape->parts);
    avd_array_free(&shape->points);
}

avd_shape *avd_shape_from_geometry(OGRGeometryH geometry, const char *what, avd_report *report) {
    avd_shape *shape = calloc(1, sizeof *shape);
    avd_shape_status status = shape ? avd_shape_read(shape, geometry) : AVD_SHAPE_NO_MEMORY;
    if (status == AVD_SHAPE_OK) {
        status = avd_shape_repair(shape);
    }
    if (status != AVD_SHAPE_OK) {
        avd_report_set(report, AVD_FAULT_FAILURE, "%s: %s", what, avd_shape_complaint(status));
        avd_shape_free(shape);
        return NULL;
    }
    if (shape->repaired) {
        avd_report_warn(report, "%s: the polygon is invalid, and was repaired", what);
    }
    return shape;
}

const avd_part *avd_shape_parts(const avd_shape *shape, size_t *count) {
    *count = shape->parts.count;
    return shape->parts.items;
}

void avd_shape_free(avd_shape *shape) {
    if (shape) {
        avd_shape_clear(shape);
        free(shape);
    }
}
