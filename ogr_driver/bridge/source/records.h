/* The FIDs and attributes of many features, packed end to end. Zeroed it is empty. */
#ifndef AVD_BRIDGE_RECORDS_H
#define AVD_BRIDGE_RECORDS_H

#include "bridge/array.h"

#include <ogr_api.h>

typedef struct avd_records {
    AVD_ARRAY(char) bytes;
    AVD_ARRAY(size_t) starts;
} avd_records;

/* False when memory runs out. */
bool avd_records_add(avd_records *records, OGRFeatureH feature);
/* Fills a feature that has the same fields. */
void avd_records_get(const avd_records *records, size_t index, OGRFeatureH feature);
void avd_records_free(avd_records *records);

#endif
