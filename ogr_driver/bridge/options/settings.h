/* What the user asked for, one member for each option in table.c.
 *
 * An option that was not given is NULL, false, zero or, for a real number, NAN. The settings own
 * their strings, and lists end with NULL as in GDAL. */
#ifndef AVD_BRIDGE_SETTINGS_H
#define AVD_BRIDGE_SETTINGS_H

#include <avd/base.h>

typedef enum avd_command {
    AVD_VORONOI = 1 << 0,
    AVD_ASSIGN = 1 << 1,
    AVD_WHATIF = 1 << 2,
    AVD_CIRCLE = 1 << 3,
    AVD_SKELETON = 1 << 4,
    AVD_PATH = 1 << 5,
    AVD_ALONG = 1 << 6
} avd_command;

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

/* Bits of `with`. */
enum {
    AVD_WITH_EDGES = 1 << 0,
    AVD_WITH_VERTICES = 1 << 1,
    AVD_WITH_LINKS = 1 << 2
};

/* A source other than the sites', with the layer and the rows to take from it. */
typedef struct avd_selection {
    char *source, *layer, *where;
} avd_selection;

typedef struct avd_settings {
    char *destination, *source;
    char **layers;
    avd_command command;

    int metric; /* avd_metric_choice */
    double p, rotate, center[2];
    char *shape;
    char **ellipse;

    char *weight, *offset, *price, *power;
    double decay, rate;

    size_t order, threads;
    double maxdist, tolerance;
    avd_selection clipdst; /* `source` may also be WKT, or four numbers between spaces */
    int engine;            /* avd_engine_choice */
    bool ground, farthest, ranked;

    avd_selection demand, open, route;
    char *sum, *close;
    int with;
    int kind; /* avd_circle_choice */
    size_t count;
    double prune, from[2], to[2], radius;

    char *where, *sql, *dialect, *select, *s_srs;
    double spat[4];
    char **oo;
    bool skipfailures;

    char *format, *nln, *t_srs, *a_srs, *map;
    bool overwrite, update, append;
    char **dsco, **lco;

    char **config; /* KEY=VALUE */
    bool json, progress, quiet, help, version;
} avd_settings;

void avd_settings_init(avd_settings *settings, avd_command command);
void avd_settings_free(avd_settings *settings);

#endif
