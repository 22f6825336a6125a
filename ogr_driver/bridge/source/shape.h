/* Between OGR's geometries and the library's lists of parts. */
#ifndef AVD_BRIDGE_SHAPE_H
#define AVD_BRIDGE_SHAPE_H

#include "base/array.h"
#include "bridge/source/source.h"

/* Zeroed it is empty. Its buffers are reused from one geometry to the next. */
struct avd_shape {
    AVD_ARRAY(avd_part) parts;
    AVD_ARRAY(avd_point) points; /* of all parts, in their order */
    bool repaired;
};

typedef enum avd_shape_status {
    AVD_SHAPE_OK,
    AVD_SHAPE_NO_MEMORY,
    AVD_SHAPE_NOT_FINITE,
    AVD_SHAPE_TOO_LARGE,
    AVD_SHAPE_OUT_OF_REACH,
    AVD_SHAPE_BEYOND_REPAIR
} avd_shape_status;

/* The three steps to a clean shape, in this order. Reading drops Z and M, turns curves into
 * lines and closes rings. Repairing keeps all that any ring encloses, but for holes. */
avd_shape_status avd_shape_read(avd_shape *shape, OGRGeometryH geometry);
avd_shape_status avd_shape_transform(avd_shape *shape, OGRCoordinateTransformationH transformation);
avd_shape_status avd_shape_repair(avd_shape *shape);

const char *avd_shape_complaint(avd_shape_status status);

/* Frees the buffers. */
void avd_shape_clear(avd_shape *shape);

/* A geometry of `type` if the parts can be one, and otherwise of the simplest type that holds
 * them. There is at least one part. */
OGRGeometryH avd_geometry_from_parts(const avd_part *parts, size_t count, OGRwkbGeometryType type);

#endif
