/* Between OGR's geometries and the library's lists of parts. */
#ifndef AVD_BRIDGE_GEOMETRY_H
#define AVD_BRIDGE_GEOMETRY_H

#include "bridge/array.h"

#include <avd/base.h>
#include <ogr_api.h>

/* Zeroed it is empty. Its buffers are reused from one geometry to the next. */
typedef struct avd_ogr_parts {
    AVD_ARRAY(avd_part) parts;
    AVD_ARRAY(avd_point) points; /* of all parts, in their order */
} avd_ogr_parts;

/* Adds the parts of a geometry, which may be NULL, without Z and M and with curves as lines. Their
 * pointers are valid only after avd_ogr_parts_link. False if memory runs out. */
bool avd_ogr_parts_add(avd_ogr_parts *list, OGRGeometryH geometry);
void avd_ogr_parts_link(avd_ogr_parts *list);
void avd_ogr_parts_free(avd_ogr_parts *list);

/* A collection of those parts that its type can hold. */
OGRGeometryH avd_collection_of(const avd_part *parts, size_t count, OGRwkbGeometryType type);

/* A geometry of `type` if the parts can be one, and otherwise of the simplest type that holds
 * them. There is at least one part. */
OGRGeometryH avd_geometry_from_parts(const avd_part *parts, size_t count, OGRwkbGeometryType type);

#endif
