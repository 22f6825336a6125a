/* The life of a layer being written. Its rows are written through output.h. */
#ifndef AVD_BRIDGE_TABLE_H
#define AVD_BRIDGE_TABLE_H

#include "bridge/output/target.h"

/* NULL on failure. */
avd_table *avd_table_create(avd_target *target, const avd_table_spec *spec, avd_report *report);
bool avd_table_finish(avd_table *table, avd_report *report);
void avd_table_free(avd_table *table);

#endif
