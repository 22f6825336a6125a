/* What the user asked for: each option's words and inputs, and for the options that the job heeds a
 * member of their own type. One that was not given is NULL, false, zero or, if real, NAN. */
#ifndef AVD_JOB_OPTIONS_SETTINGS_H
#define AVD_JOB_OPTIONS_SETTINGS_H

#include "base/array.h"

#include <avd/job.h>

/* The bits of the commands. */
enum {
    AVD_VORONOI = 1 << 0,
    AVD_ASSIGN = 1 << 1,
    AVD_WHATIF = 1 << 2,
    AVD_CIRCLE = 1 << 3,
    AVD_SKELETON = 1 << 4,
    AVD_PATH = 1 << 5,
    AVD_ALONG = 1 << 6,
    AVD_HUFF = 1 << 7,
    AVD_LOCATE = 1 << 8,
    AVD_BALANCE = 1 << 9
};

/* The choices of an option are numbered from 1, in the order of the table. */
typedef enum avd_metric_choice {
    AVD_METRIC_UNSET,
    AVD_METRIC_EUCLIDEAN,
    AVD_METRIC_MANHATTAN,
    AVD_METRIC_CHEBYSHEV,
    AVD_METRIC_LP,
    AVD_METRIC_CONVEX,
    AVD_METRIC_KARLSRUHE
} avd_metric_choice;

typedef enum avd_engine_choice {
    AVD_CHOOSE_AUTO = 1,
    AVD_CHOOSE_INCREMENTAL,
    AVD_CHOOSE_ENVELOPE
} avd_engine_choice;

typedef enum avd_circle_choice {
    AVD_CHOOSE_EMPTY = 1,
    AVD_CHOOSE_ENCLOSING,
    AVD_CHOOSE_ANNULUS
} avd_circle_choice;

typedef enum avd_crossings_choice {
    AVD_CHOOSE_BRIDGE = 1,
    AVD_CHOOSE_JOIN
} avd_crossings_choice;

/* Bits of `with`. */
enum {
    AVD_WITH_EDGES = 1 << 0,
    AVD_WITH_VERTICES = 1 << 1,
    AVD_WITH_LINKS = 1 << 2,
    AVD_WITH_ROADS = 1 << 3
};

typedef AVD_ARRAY(avd_input) avd_inputs;

/* `words` is one block, or NULL if the option was not set. */
typedef struct avd_given {
    const char **words;
    avd_inputs inputs;
} avd_given;

typedef struct avd_settings {
    const avd_command *command;
    avd_given *given; /* for each option of the table */
    avd_inputs sites;

    int metric; /* avd_metric_choice */
    double p, rotate, center[2];
    const char *shape, *ellipse[3];

    const char *weight, *offset, *price, *power;
    double decay, attraction, rate;

    size_t order, threads;
    double maxdist, tolerance;
    const char *bands, *clipdst;
    int engine; /* avd_engine_choice */
    bool ground, farthest, ranked;

    const char *speed, *oneway;
    double snap, gap, minpart;
    int crossings; /* avd_crossings_choice */
    int mode;      /* an avd_mode plus one */
    bool minutes, mph, outward;

    const char *sum, *close;
    int with;
    int kind; /* avd_circle_choice */
    size_t count;
    double prune, from[2], to[2], radius;

    const char *ours, *rivals, *fit, *key, *capacity;
    double mindist, cell;
    int goal; /* an avd_goal plus one */
    int with_customers;

    double spat[4];
    bool skipfailures;
} avd_settings;

/* Free the settings whatever the outcome. Fails only for lack of memory. */
bool avd_settings_init(avd_settings *settings, const avd_command *command);
void avd_settings_free(avd_settings *settings);

/* The command's option of that key, or NULL and an error. */
const avd_option *avd_settings_option(const avd_settings *settings, const char *key,
                                      avd_report *report);

/* As avd_job_set and avd_job_set_words. */
bool avd_settings_set(avd_settings *settings, const avd_option *option, const char *value,
                      avd_report *report);
bool avd_settings_set_words(avd_settings *settings, const avd_option *option,
                            const char *const *words, size_t count, avd_report *report);

/* The option must exist. */
avd_given *avd_settings_given(const avd_settings *settings, const char *key);

/* Whether an option was set or has an input; its first word, or NULL; its input, or NULL. */
bool avd_is_given(const avd_settings *settings, const char *key);
const char *avd_settings_word(const avd_settings *settings, const char *key);
const avd_input *avd_settings_input(const avd_settings *settings, const char *key);

/* The inputs under an option's key, or under AVD_SITES. */
avd_inputs *avd_settings_inputs(const avd_settings *settings, const char *key);

/* The name of an option that gives barriers, or NULL if there are none. */
static inline const char *avd_barrier_option(const avd_settings *settings) {
    return avd_is_given(settings, "barrier")  ? "-barrier"
           : avd_is_given(settings, "within") ? "-within"
                                              : NULL;
}

/* What the main result is called. */
const char *avd_settings_name(const avd_settings *settings);

/* The values of -bands, ascending. There must be room for AVD_MAX_BANDS. */
bool avd_settings_bands(const avd_settings *settings, double *bands, size_t *count,
                        avd_report *report);

/* Only what the settings alone can tell. */
bool avd_settings_check(const avd_settings *settings, avd_report *report);

#endif
