/* The operations on polygons that a job asks for, done by GEOS through OGR. */
#ifndef AVD_BRIDGE_OPERATIONS_H
#define AVD_BRIDGE_OPERATIONS_H

#include "bridge/geometry.h"

#include <avd/host.h>

/* As avd_host's `operate`. The result lies in `room`. */
avd_status avd_ogr_operate(avd_ogr_parts *room, const avd_operation *operation,
                           avd_geometry *result);

#endif
