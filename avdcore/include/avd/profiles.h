/* Profiles: what OpenStreetMap's tags mean for travel by car, by bike and on foot. */
#ifndef AVD_PROFILES_H
#define AVD_PROFILES_H

#include <avd/base.h>

typedef enum avd_mode {
    AVD_MODE_CAR,
    AVD_MODE_BIKE,
    AVD_MODE_WALK
} avd_mode;

typedef struct avd_tag {
    const char *key, *value;
} avd_tag;

/* The keys that the profiles read, and NULL after the last. */
AVD_API const char *avd_profile_key(size_t index);

typedef struct avd_passage {
    double forward, backward; /* km/h, as the way is drawn and against it; 0 where it is closed */
    bool through_only;        /* nobody starts on it */
} avd_passage;

/* How a way is travelled. Its length in metres matters only for a ferry with a duration. */
AVD_API avd_passage avd_profile_way(avd_mode mode, const avd_tag *tags, size_t count,
                                    double length);

/* The minutes that it takes to pass a node, or INFINITY if it is a barrier. */
AVD_API double avd_profile_node(avd_mode mode, const avd_tag *tags, size_t count);

#endif
