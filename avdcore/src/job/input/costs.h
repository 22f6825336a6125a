/* From a row and the cost options to a site. */
#ifndef AVD_JOB_INPUT_COSTS_H
#define AVD_JOB_INPUT_COSTS_H

#include "job/input/reader.h"
#include "job/options/settings.h"

typedef enum avd_cost_field {
    AVD_COST_WEIGHT,
    AVD_COST_OFFSET,
    AVD_COST_PRICE,
    AVD_COST_RADIUS,
    AVD_COST_MAJOR,
    AVD_COST_MINOR,
    AVD_COST_ANGLE,
    AVD_COST_FIELD_COUNT
} avd_cost_field;

/* Fills in each field's index, or -1 for one that is not asked for. */
bool avd_use_cost_fields(avd_reader *reader, const avd_settings *settings, int *fields);

/* Leaves the weight 0 for a row that takes no part; its other fields then do not matter. */
avd_read avd_read_costs(avd_reader *reader, const avd_settings *settings, const int *fields,
                        avd_site *site);

#endif
