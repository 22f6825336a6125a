/* What a profile consists of. Speeds are in km/h, and lists end with NULL. */
#ifndef AVD_TRAVEL_PROFILES_TABLES_H
#define AVD_TRAVEL_PROFILES_TABLES_H

#include <avd/profiles.h>

typedef struct avd_road_class {
    const char
        *names;       /* values of `highway`, or "ferry", "platform" and "pier"; parted by spaces */
    double speed;     /* 0: closed */
    double permitted; /* where one of the mode's own keys permits it */
} avd_road_class;

typedef struct avd_profile {
    const avd_road_class *classes; /* all others are closed */
    const char *own_keys[3];       /* for access, the narrowest first */
    const char *shared_keys[3];    /* these can only close a way */
    const char *oneway_keys[4];
    double limit_share; /* of a speed limit that is kept up; 0: the class decides */
    double rough_speed; /* the most on a rough surface */
    double signal_seconds;
    const char *barriers;      /* values of `barrier`, parted by spaces */
    bool passes_only_barriers; /* the list is of those that are passed, and not of those that block
                                */
} avd_profile;

/* NULL if there is no such mode. */
const avd_profile *avd_profile_of(avd_mode mode);

#endif
