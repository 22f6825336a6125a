/* What the fields of a line say about travel on it: -speed and -oneway. */
#ifndef AVD_JOB_ROADS_FIELDS_H
#define AVD_JOB_ROADS_FIELDS_H

#include "job/input/reader.h"
#include "job/options/settings.h"

#include <avd/roads.h>

typedef struct avd_road_fields {
    int speed_field, oneway_field; /* -1 if there is none */
    double speed;                  /* of all rows; NAN if they have their own, or none */
    double unit_minutes;           /* that a unit of length takes at a speed of 1 */
    unsigned spellings;            /* of -oneway, so far */
} avd_road_fields;

/* Call it before the first row. `metres` is the unit of length. */
bool avd_road_fields_open(avd_road_fields *fields, avd_reader *reader, const avd_settings *settings,
                          double metres);

/* Sets a road's paces from the current row: OK, SKIP or FAILED. */
avd_read avd_road_fields_read(avd_road_fields *fields, avd_reader *reader, avd_road *road);

/* After the last row: fails if the values of -oneway, taken together, have two readings. */
bool avd_road_fields_check(const avd_road_fields *fields, const avd_reader *reader);

#endif
