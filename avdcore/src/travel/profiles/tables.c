/* The three profiles. docs/osm.md shows them, and tells how the speeds were fitted. */
#include "travel/profiles/tables.h"

#include <avd/osm.h>

#include <math.h>

static const avd_road_class car[] = {
    {"motorway", 90, 90},
    {"trunk", 75, 75},
    {"primary", 58, 58},
    {"secondary", 50, 50},
    {"motorway_link trunk_link", 45, 45},
    {"tertiary", 38, 38},
    {"unclassified residential road primary_link secondary_link tertiary_link", 23, 23},
    {"service", 13, 13},
    {"living_street", 10, 10},
    {"track pedestrian ferry", 0, 10},
    {NULL, 0, 0},
};

static const avd_road_class bike[] = {
    {"cycleway trunk primary secondary tertiary unclassified residential road", 14, 14},
    {"trunk_link primary_link secondary_link tertiary_link living_street service", 14, 14},
    {"track path", 12, 12},
    {"ferry", 10, 10},
    {"footway pedestrian bridleway platform pier", 4, 12},
    {"steps", 2, 2},
    {"motorway motorway_link busway", 0, 14},
    {NULL, 0, 0},
};

static const avd_road_class walk[] = {
    {"footway pedestrian path steps corridor elevator platform pier track bridleway cycleway", 5,
     5},
    {"trunk primary secondary tertiary unclassified residential road living_street service", 5, 5},
    {"trunk_link primary_link secondary_link tertiary_link", 5, 5},
    {"ferry", 10, 10},
    {"motorway motorway_link busway", 0, 5},
    {NULL, 0, 0},
};

static const avd_profile profiles[] = {
    [AVD_MODE_CAR] = {.classes = car,
                      .own_keys = {"motorcar", "motor_vehicle"},
                      .shared_keys = {"vehicle", "access"},
                      .oneway_keys = {"oneway:motorcar", "oneway:motor_vehicle", "oneway"},
                      .limit_share = 0.75,
                      .rough_speed = 35,
                      .signal_seconds = 8,
                      .barriers = "gate lift_gate swing_gate sliding_gate bump_gate toll_booth "
                                  "border_control cattle_grid height_restrictor entrance arch "
                                  "sally_port kerb no",
                      .passes_only_barriers = true},
    [AVD_MODE_BIKE] = {.classes = bike,
                       .own_keys = {"bicycle"},
                       .shared_keys = {"vehicle", "access"},
                       .oneway_keys = {"oneway:bicycle", "oneway"},
                       .rough_speed = 8,
                       .signal_seconds = 8,
                       .barriers = "wall fence hedge stile turnstile full-height_turnstile "
                                   "kissing_gate"},
    [AVD_MODE_WALK] = {.classes = walk,
                       .own_keys = {"foot"},
                       .shared_keys = {"access"},
                       .oneway_keys = {"oneway:foot"},
                       .rough_speed = INFINITY,
                       .signal_seconds = 2,
                       .barriers = "wall fence hedge"},
};

const avd_profile *avd_profile_of(avd_mode mode) {
    return (size_t)mode < sizeof profiles / sizeof *profiles ? &profiles[mode] : NULL;
}

/* clang-format off */
#define EACH_KEY(key)                                                                              \
    key("highway") key("route") key("railway") key("man_made") key("area") key("service")          \
    key("access") key("vehicle") key("motor_vehicle") key("motorcar") key("bicycle") key("foot")   \
    key("motorroad") key("oneway") key("oneway:motor_vehicle") key("oneway:motorcar")              \
    key("oneway:bicycle") key("oneway:foot") key("junction") key("cycleway") key("cycleway:left")  \
    key("cycleway:right") key("maxspeed") key("maxspeed:forward") key("maxspeed:backward")         \
    key("surface") key("duration") key("tunnel") key("bridge") key("barrier") key("locked")
/* clang-format on */
#define LISTED(key) key,
#define JOINED(key) key ","
/* The fields that the profiles do not read are for conditions. */
#define GDAL_LAYER(name)                                                                           \
    "[" name "]\nosm_id=yes\nother_tags=no\nattributes=" EACH_KEY(JOINED) "name,ref,toll\n"

const char *avd_profile_key(size_t index) {
    static const char *const keys[] = {EACH_KEY(LISTED)};
    return index < sizeof keys / sizeof *keys ? keys[index] : NULL;
}

const char *avd_osm_gdal_config(void) {
    return "attribute_name_laundering=no\n" GDAL_LAYER("points") GDAL_LAYER("lines");
}

const char *avd_osm_gdal_filter(void) {
    return "highway IS NOT NULL OR barrier IS NOT NULL OR route = 'ferry' OR "
           "railway = 'platform' OR man_made = 'pier'";
}
