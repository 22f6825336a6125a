/* Applies a profile to tags. Among keys for the same thing, the narrowest that is present rules. */
#include "travel/profiles/tables.h"
#include "travel/profiles/values.h"

#include <math.h>
#include <string.h>

#define PERMITS "yes designated permissive official destination customers dismount"
#define FORBIDS                                                                                    \
    "no private permit residents delivery agricultural forestry military emergency psv bus taxi "  \
    "restricted use_sidepath"
#define YES "yes true 1"
#define NO "no false 0"
#define ROUGH                                                                                      \
    "unpaved gravel pebblestone ground dirt earth grass mud sand cobblestone unhewn_cobblestone "  \
    "sett"

/* A high limit does not make a lane a highway: at most so many times the speed of the class. */
#define MOST_GAIN 2
#define PUSHING_SPEED 4 /* km/h */

typedef struct tag_list {
    const avd_tag *items;
    size_t count;
} tag_list;

/* NULL if there is none. */
static const char *value_of(tag_list tags, const char *key) {
    for (size_t i = 0; i < tags.count; i++) {
        const avd_tag *tag = &tags.items[i];
        if (tag->key[0] == key[0] && tag->value && *tag->value && strcmp(tag->key, key) == 0) {
            return tag->value;
        }
    }
    return NULL;
}

static bool has(tag_list tags, const char *key, const char *words) {
    return avd_value_is(value_of(tags, key), words);
}

/* Whether a key is there with any value but "no". */
static bool is_set(tag_list tags, const char *key) {
    return value_of(tags, key) && !has(tags, key, NO);
}

/* 1 or -1 by the first of the keys that permits or forbids, or else 0. */
static int ruling_of(tag_list tags, const char *const *keys) {
    for (; *keys; keys++) {
        const char *value = value_of(tags, *keys);
        const int ruling = avd_value_is(value, PERMITS) ? 1 : avd_value_is(value, FORBIDS) ? -1 : 0;
        if (ruling) {
            return ruling;
        }
    }
    return 0;
}

static int access_of(const avd_profile *profile, tag_list tags) {
    const int own = ruling_of(tags, profile->own_keys);
    return own ? own : ruling_of(tags, profile->shared_keys) < 0 ? -1 : 0;
}

static const char *class_name(tag_list tags) {
    return has(tags, "route", "ferry")        ? "ferry"
           : value_of(tags, "highway")        ? value_of(tags, "highway")
           : has(tags, "railway", "platform") ? "platform"
           : has(tags, "man_made", "pier")    ? "pier"
                                              : NULL;
}

/* What closes a way that its class would open, unless a key of the mode permits it. */
static bool is_reserved(avd_mode mode, tag_list tags) {
    return mode == AVD_MODE_CAR ? has(tags, "service", "emergency_access") || has(tags, "area", YES)
                                : has(tags, "motorroad", YES);
}

static double class_speed(avd_mode mode, tag_list tags, const char *name) {
    const avd_profile *profile = avd_profile_of(mode);
    const avd_road_class *row = profile->classes;
    while (row->names && !avd_value_is(name, row->names)) {
        row++;
    }
    const int access = access_of(profile, tags);
    return access > 0 ? row->permitted : access < 0 || is_reserved(mode, tags) ? 0 : row->speed;
}

static bool has_contraflow(tag_list tags) {
    static const char opposite[] = "opposite opposite_lane opposite_track opposite_share_busway";
    return has(tags, "cycleway", opposite) || has(tags, "cycleway:left", opposite) ||
           has(tags, "cycleway:right", opposite);
}

/* The value that `oneway` has for a mode, be it written or implied. */
static const char *oneway_of(avd_mode mode, tag_list tags) {
    if (mode == AVD_MODE_BIKE && !value_of(tags, "oneway:bicycle") && has_contraflow(tags)) {
        return "no";
    }
    for (const char *const *key = avd_profile_of(mode)->oneway_keys; *key; key++) {
        if (value_of(tags, *key)) {
            return value_of(tags, *key);
        }
    }
    const bool is_implied =
        has(tags, "junction", "roundabout circular") || has(tags, "highway", "motorway");
    return mode != AVD_MODE_WALK && is_implied ? "yes" : "no";
}

static double limited_speed(const avd_profile *profile, tag_list tags, const char *key,
                            double speed) {
    double limit = avd_value_speed(value_of(tags, key));
    limit = limit > 0 ? limit : avd_value_speed(value_of(tags, "maxspeed"));
    if (limit > 0 && profile->limit_share > 0) {
        speed = fmin(profile->limit_share * limit, MOST_GAIN * speed);
    }
    return has(tags, "surface", ROUGH) ? fmin(speed, profile->rough_speed) : speed;
}

avd_passage avd_profile_way(avd_mode mode, const avd_tag *tags, size_t count, double length) {
    const tag_list list = {tags, count};
    const avd_profile *profile = avd_profile_of(mode);
    const char *name = class_name(list);
    double speed = profile && name ? class_speed(mode, list, name) : 0;
    if (!profile || speed == 0) {
        return (avd_passage){0, 0, false};
    }
    avd_passage passage = {.through_only = avd_value_is(name, "motorway motorway_link ferry") ||
                                           is_set(list, "tunnel") || is_set(list, "bridge")};
    if (avd_value_is(name, "ferry")) {
        const double minutes = avd_value_minutes(value_of(list, "duration"));
        speed = minutes > 0 && length > 0 ? length / 1000 / (minutes / 60) : speed;
        passage.forward = passage.backward = speed;
    } else {
        if (mode == AVD_MODE_BIKE && has(list, "bicycle", "dismount")) {
            speed = fmin(speed, PUSHING_SPEED);
        }
        passage.forward = limited_speed(profile, list, "maxspeed:forward", speed);
        passage.backward = limited_speed(profile, list, "maxspeed:backward", speed);
    }
    /* A reversible road changes its direction by the hour, so neither can be relied on. */
    const char *oneway = oneway_of(mode, list);
    passage.forward *= !avd_value_is(oneway, "-1 reverse reversible");
    passage.backward *= !avd_value_is(oneway, YES " reversible");
    return passage;
}

static bool blocks(const avd_profile *profile, tag_list tags) {
    const int access = access_of(profile, tags);
    return access ? access < 0
                  : has(tags, "locked", YES) ||
                        has(tags, "barrier", profile->barriers) != profile->passes_only_barriers;
}

double avd_profile_node(avd_mode mode, const avd_tag *tags, size_t count) {
    const tag_list list = {tags, count};
    const avd_profile *profile = avd_profile_of(mode);
    if (!profile || (value_of(list, "barrier") && blocks(profile, list))) {
        return INFINITY;
    }
    return has(list, "highway", "traffic_signals") ? profile->signal_seconds / 60 : 0;
}
