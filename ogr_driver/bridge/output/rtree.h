/* A GeoPackage layer's spatial index, built at one go.
 *
 * Before 3.8, GDAL inserts the boxes one by one, which takes longer than writing the layer. */
#ifndef AVD_BRIDGE_RTREE_H
#define AVD_BRIDGE_RTREE_H

#include "bridge/array.h"
#include "bridge/output/target.h"

#include <gdal.h>
#include <stdint.h>

typedef struct avd_rtree_entry {
    int64_t id;   /* of a row, or of a node one level down */
    float box[4]; /* xmin, xmax, ymin, ymax */
} avd_rtree_entry;

/* Zeroed it is empty. */
typedef AVD_ARRAY(avd_rtree_entry) avd_rtree;

/* These fail when memory runs out, and writing also with an error from GDAL or if cancelled. */
bool avd_rtree_add(avd_rtree *tree, int64_t fid, OGRGeometryH geometry);
/* For a layer that was created without an index. It uses up the entries. */
bool avd_rtree_write(avd_rtree *tree, const avd_target *target, OGRLayerH layer);

#endif
