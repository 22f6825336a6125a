/* What OpenStreetMap's tags say about travel under -mode. A row's tags are its fields, with those
 * that GDAL packs into the field other_tags. Nodes must come before the ways through them. */
#ifndef AVD_JOB_ROADS_TAGS_H
#define AVD_JOB_ROADS_TAGS_H

#include "base/hash.h"
#include "job/input/reader.h"
#include "job/options/settings.h"

#include <avd/profiles.h>
#include <avd/roads.h>

typedef struct avd_tag_field {
    const char *key;
    int field;
} avd_tag_field;

/* Start from a zeroed one. */
typedef struct avd_road_tags {
    avd_mode mode;
    bool has_speeds;     /* of its own: under -minutes, without -speed */
    double unit_minutes; /* that a unit of length takes at 1 km/h */
    double steps;        /* of a node's coordinates, in a unit of the input's */
    AVD_ARRAY(avd_tag_field) fields;
    int packed_field; /* or -1 */

    AVD_ARRAY(avd_tag) row;
    avd_string unpacked;

    avd_point_set nodes; /* those that delay or block */
    AVD_ARRAY(double) node_delays, way_delays;
} avd_road_tags;

/* Call it before the first row. */
bool avd_road_tags_open(avd_road_tags *tags, avd_reader *reader, const avd_settings *settings,
                        double unit_minutes);
void avd_road_tags_free(avd_road_tags *tags);

/* These fail only for lack of memory. The first reads the current row, for the other two. */
bool avd_road_tags_read(avd_road_tags *tags, const avd_reader *reader);
bool avd_road_tags_add_nodes(avd_road_tags *tags, avd_part points);
/* Sets the paces and delays of a way, which is in the input's coordinates and so many metres long.
 * The delays last until the next call. */
bool avd_road_tags_apply(avd_road_tags *tags, avd_part way, double metres, avd_road *road);

#endif
