#include "bridge/operations.h"

#include <cpl_error.h>
#include <string.h>

static OGRGeometryH polygons_of(avd_geometry geometry) {
    return avd_collection_of(geometry.parts, geometry.count, wkbMultiPolygon);
}

/* Takes over the geometry, which is NULL if OGR failed to make it. GEOS knows a lack of memory only
 * by the name of the exception. */
static avd_status take(avd_ogr_parts *room, OGRGeometryH geometry) {
    if (!geometry) {
        return CPLGetLastErrorNo() == CPLE_OutOfMemory || strstr(CPLGetLastErrorMsg(), "bad_alloc")
                   ? AVD_ERROR_MEMORY
                   : AVD_ERROR_ARGUMENT;
    }
    const bool ok = avd_ogr_parts_add(room, geometry);
    OGR_G_DestroyGeometry(geometry);
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

/* The default method keeps every line, spikes too, and fills what a map shows as filled. */
static avd_status mend_each(avd_ogr_parts *room, OGRGeometryH polygons) {
    avd_status status = AVD_OK;
    for (int i = 0; status == AVD_OK && i < OGR_G_GetGeometryCount(polygons); i++) {
        status = take(room, OGR_G_MakeValidEx(OGR_G_GetGeometryRef(polygons, i), NULL));
    }
    return status;
}

/* The default method would make a hole of the place where two parts overlap. */
static avd_status unite(avd_ogr_parts *room, OGRGeometryH polygons) {
    char *options[] = {"METHOD=STRUCTURE", "KEEP_COLLAPSED=YES", NULL};
    return take(room, OGR_G_MakeValidEx(polygons, options));
}

/* If the geometry's polygons are invalid, makes it its other parts and what `remedy` adds. */
static avd_status treat(avd_ogr_parts *room, avd_geometry *geometry,
                        avd_status (*remedy)(avd_ogr_parts *, OGRGeometryH)) {
    OGRGeometryH polygons = polygons_of(*geometry);
    avd_status status = AVD_OK;
    if (!OGR_G_IsValid(polygons)) {
        avd_ogr_parts mended = {0};
        status = take(&mended, avd_collection_of(geometry->parts, geometry->count, wkbMultiPoint));
        if (status == AVD_OK) {
            status = take(&mended,
                          avd_collection_of(geometry->parts, geometry->count, wkbMultiLineString));
        }
        status = status == AVD_OK ? remedy(&mended, polygons) : status;
        avd_ogr_parts_free(room);
        *room = mended;
        avd_ogr_parts_link(room);
        *geometry = (avd_geometry){room->parts.items, room->parts.count};
    }
    OGR_G_DestroyGeometry(polygons);
    return status;
}

static avd_status repair(avd_ogr_parts *room, avd_geometry geometry, avd_geometry *result) {
    *result = geometry;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    avd_status status = treat(room, result, mend_each);
    if (status == AVD_OK && result->parts != geometry.parts) {
        status = treat(room, result, unite);
    }
    CPLPopErrorHandler();
    return status;
}

static OGRGeometryH read_wkt(const char *text) {
    OGRGeometryH geometry = NULL;
    if (OGR_G_CreateFromWkt((char **)&text, NULL, &geometry) != OGRERR_NONE ||
        text[strspn(text, " \t\r\n")] != '\0') {
        OGR_G_DestroyGeometry(geometry);
        return NULL;
    }
    return geometry;
}

static OGRGeometryH compute(const avd_operation *operation, OGRGeometryH a, OGRGeometryH b) {
    switch (operation->kind) {
    case AVD_OPERATION_UNITE:
        return OGR_G_UnionCascaded(a);
    case AVD_OPERATION_INTERSECT:
        return OGR_G_Intersection(a, b);
    case AVD_OPERATION_SUBTRACT:
        return OGR_G_Difference(a, b);
    case AVD_OPERATION_GROW:
        return OGR_G_Buffer(a, operation->distance, 1);
    case AVD_OPERATION_POINT_INSIDE:
        return OGR_G_PointOnSurface(a);
    case AVD_OPERATION_READ_WKT:
        return read_wkt(operation->text);
    default:
        return NULL;
    }
}

avd_status avd_ogr_operate(avd_ogr_parts *room, const avd_operation *operation,
                           avd_geometry *result) {
    CPLErrorReset();
    if (operation->kind == AVD_OPERATION_REPAIR) {
        return repair(room, operation->a, result);
    }
    OGRGeometryH a = polygons_of(operation->a), b = polygons_of(operation->b);
    room->parts.count = room->points.count = 0;
    const avd_status status = take(room, compute(operation, a, b));
    OGR_G_DestroyGeometry(a);
    OGR_G_DestroyGeometry(b);
    avd_ogr_parts_link(room);
    *result = (avd_geometry){room->parts.items, room->parts.count};
    return status;
}
