/* The .prj file beside a table or a shapefile. It goes by the stem alone, so several datasets may
 * take their CRS from one file. None is left with a wrong CRS in silence. */
#ifndef AVD_BRIDGE_PRJ_H
#define AVD_BRIDGE_PRJ_H

#include "bridge/output/target.h"

/* For a prepared target that gets rows in `crs`, which may be NULL. A .prj file that says otherwise
 * is retired with the old table if it is the table's alone, and else gets a warning or an error. */
bool avd_prj_settle(avd_target *target, OGRSpatialReferenceH crs, avd_report *report);

#endif
