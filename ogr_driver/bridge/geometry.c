#include "bridge/geometry.h"

#include <math.h>

static bool add_part(avd_ogr_parts *list, OGRGeometryH geometry, avd_part_kind kind) {
    const size_t count = (size_t)OGR_G_GetPointCount(geometry);
    if (!count) {
        return true;
    }
    if (!avd_array_reserve(&list->points, list->points.count + count)) {
        return false;
    }
    avd_point *points = list->points.items + list->points.count;
    OGR_G_GetPoints(geometry, &points->x, sizeof *points, &points->y, sizeof *points, NULL, 0);
    list->points.count += count;
    return avd_array_push(&list->parts, (avd_part){kind, NULL, count});
}

/* OGR calls a point empty as soon as one coordinate is NaN, but a truly empty one has two. */
static bool add_point(avd_ogr_parts *list, OGRGeometryH geometry) {
    const avd_point point = {OGR_G_GetX(geometry, 0), OGR_G_GetY(geometry, 0)};
    return (OGR_G_IsEmpty(geometry) && !isnan(point.x) == !isnan(point.y)) ||
           (avd_array_push(&list->points, point) &&
            avd_array_push(&list->parts, (avd_part){AVD_PART_POINTS, NULL, 1}));
}

static bool add_geometry(avd_ogr_parts *list, OGRGeometryH geometry) {
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbPoint || type == wkbLineString) {
        return type == wkbPoint ? add_point(list, geometry)
                                : add_part(list, geometry, AVD_PART_LINE);
    }
    bool polygon = type == wkbPolygon || type == wkbTriangle;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH member = OGR_G_GetGeometryRef(geometry, i);
        if (polygon && i == 0 && OGR_G_IsEmpty(member)) {
            break;
        }
        if (!(polygon ? add_part(list, member, i ? AVD_PART_HOLE : AVD_PART_SHELL)
                      : add_geometry(list, member))) {
            return false;
        }
    }
    return true;
}

void avd_ogr_parts_link(avd_ogr_parts *list) {
    const avd_point *next = list->points.items;
    for (size_t i = 0; i < list->parts.count; i++) {
        list->parts.items[i].points = next;
        next += list->parts.items[i].count;
    }
}

bool avd_ogr_parts_add(avd_ogr_parts *list, OGRGeometryH geometry) {
    if (!geometry || !OGR_G_HasCurveGeometry(geometry, FALSE)) {
        return !geometry || add_geometry(list, geometry);
    }
    OGRGeometryH linear = OGR_G_GetLinearGeometry(geometry, 0, NULL);
    const bool ok = linear && add_geometry(list, linear);
    OGR_G_DestroyGeometry(linear);
    return ok;
}

void avd_ogr_parts_free(avd_ogr_parts *list) {
    avd_array_free(&list->parts);
    avd_array_free(&list->points);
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

OGRGeometryH avd_collection_of(const avd_part *parts, size_t count, OGRwkbGeometryType type) {
    OGRGeometryH all = OGR_G_CreateGeometry(type), polygon = NULL;
    for (const avd_part *part = parts; count && part < parts + count; part++) {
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
    OGRGeometryH all = avd_collection_of(parts, count, needed);
    if (needed == type || OGR_G_GetGeometryCount(all) != 1) {
        return all;
    }
    OGRGeometryH only = OGR_G_GetGeometryRef(all, 0);
    OGR_G_RemoveGeometry(all, 0, FALSE);
    OGR_G_DestroyGeometry(all);
    return only;
}
