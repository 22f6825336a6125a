/* A job: all that a command does, from options and layers in memory to result tables in memory.
 *
 * Create it, set options, add inputs, run it once, and read the results. It opens no files. A call
 * that fails returns false or NULL, and says why in the report. One thread at a time may use it. */
#ifndef AVD_JOB_H
#define AVD_JOB_H

#include <avd/commands.h>
#include <avd/input.h>

typedef struct avd_job avd_job;

/* The host is copied, and may be NULL. */
AVD_API avd_job *avd_job_create(const char *command, const avd_host *host, avd_report *report);
AVD_API void avd_job_free(avd_job *job);

/* Sets an option from one text: "YES" or "NO" for a flag, and several arguments between commas or
 * spaces, with double quotes around one that holds a comma. The last value of an option counts. */
AVD_API bool avd_job_set(avd_job *job, const char *key, const char *value, avd_report *report);

/* The same from separate words, as a command line has them. A flag has none. */
AVD_API bool avd_job_set_words(avd_job *job, const char *key, const char *const *words,
                               size_t count, avd_report *report);

/* An option's words, ended by NULL, until it is set again. NULL if it was not given. */
AVD_API const char *const *avd_job_get(const avd_job *job, const char *key);

/* Adds a layer under the key of an option such as "demand", which then counts as given, or under
 * AVD_SITES. Only the sites may have several; the first CRS among them is the job's. */
#define AVD_SITES "sites"
AVD_API bool avd_job_add_input(avd_job *job, const char *key, const avd_input *input,
                               avd_report *report);

/* Reprojects the results, as -t_srs does. The CRS must outlive the job. */
AVD_API void avd_job_set_output_crs(avd_job *job, const avd_crs *crs);

/* Refuses options that contradict each other or lack their partner. Running does so too. */
AVD_API bool avd_job_check(const avd_job *job, avd_report *report);

/* The suffix that a result will have, or NULL past the last: known before the work, so that a
 * destination can be checked first. */
AVD_API const char *avd_job_planned_suffix(const avd_job *job, size_t result);

AVD_API bool avd_job_run(avd_job *job, avd_report *report);

/* For a layer that is built in tiles; see avd/tiles.h. Either call stands in the place of running,
 * and fills an array that has an entry for each of the `count` rows of one layer of sites. */

/* The point that stands for each row, as for a customer. NAN if the row is no site. */
AVD_API bool avd_job_find_anchors(avd_job *job, avd_point *anchors, size_t count,
                                  avd_report *report);

/* Whether each row may have a part in a region within the study area. */
AVD_API bool avd_job_sift(avd_job *job, uint8_t *contends, size_t count, avd_report *report);

/* All tiles need the same local projection. The first call gives the centre, in degrees, of the one
 * that a job has used, and is false if it needed none. The second, before running, imposes one
 * unless it is NULL. */
AVD_API bool avd_job_center(const avd_job *job, avd_point *center);
AVD_API void avd_job_set_center(avd_job *job, const avd_point *center);

/* The numbers are those of WKB. */
typedef enum avd_geometry_type {
    AVD_GEOMETRY_ANY,
    AVD_GEOMETRY_POINT,
    AVD_GEOMETRY_LINE,
    AVD_GEOMETRY_POLYGON,
    AVD_GEOMETRY_MULTIPOINT,
    AVD_GEOMETRY_MULTILINE,
    AVD_GEOMETRY_MULTIPOLYGON
} avd_geometry_type;

typedef enum avd_field_type {
    AVD_FIELD_INTEGER, /* fits 32 bits */
    AVD_FIELD_FID,     /* of a row of an input */
    AVD_FIELD_FIDS,    /* text: several between commas */
    AVD_FIELD_REAL,
    AVD_FIELD_TEXT
} avd_field_type;

typedef struct avd_result_field {
    const char *name;
    avd_field_type type;
    bool leading;      /* stands before the carried fields, not after them */
    const char *input; /* for FIDs: the key of the input whose rows they name */
} avd_result_field;

/* A table, in the output's CRS. It may gain members at its end. */
typedef struct avd_result {
    const char *suffix; /* follows the name of the main result, whose own is "" */
    avd_geometry_type geometry;
    size_t row_count;
    const avd_result_field *fields;
    size_t field_count;
    const char *carried;      /* the key of the input whose attributes its rows carry, or NULL */
    const char *also_carried; /* NULL, or another, whose layers are counted after those */
} avd_result;

/* NULL past the last. */
AVD_API const avd_result *avd_job_result(const avd_job *job, size_t result);

/* The member that counts is that of the field's type. */
typedef struct avd_value {
    bool is_set; /* else null */
    union {
        int64_t integer;
        double real;
        const char *text;
    };
} avd_value;

/* The row whose attributes a result's row carries. `layer` counts those added under one key, and is
 * AVD_NONE if there is no such row. */
typedef struct avd_origin {
    avd_id layer, row;
} avd_origin;

/* It may gain members at its end. */
typedef struct avd_result_batch {
    size_t row_count;
    const size_t *part_starts; /* row i has the parts from part_starts[i] to part_starts[i + 1] */
    const avd_part *parts;
    const avd_point *points; /* of all parts, one after another */
    size_t point_count;
    const avd_value *values; /* row by row */
    const avd_origin *origins;
} avd_result_batch;

/* Up to `count` rows from `first`, in any order and any number of times. They last until the next
 * call on the job. */
AVD_API const avd_result_batch *avd_job_read(avd_job *job, size_t result, size_t first,
                                             size_t count, avd_report *report);

/* A row's colour as "#rrggbb", such that neighbours differ. It lasts until the next call. */
#define AVD_OUTLINE_COLOR "#55606b"
AVD_API const char *avd_job_color(avd_job *job, size_t result, size_t row, avd_report *report);

/* A QGIS style with those colours, for features whose ids count from 1. If `earlier` ids come
 * before them, those keep the colours that they have in the style `before`, which may be NULL. Like
 * the summary, it lasts until the next call on the job. */
AVD_API const char *avd_job_style(avd_job *job, size_t result, size_t earlier, const char *before,
                                  avd_report *report);

/* What the job found, as lines of text for people or as one JSON object. */
AVD_API const char *avd_job_summary(avd_job *job, bool as_json, avd_report *report);

/* Cells in rows from north to south, in the output's CRS. It may gain members at its end. */
#define AVD_MAX_RASTER_CELLS 100000000U
typedef struct avd_raster {
    size_t width, height;
    avd_point corner, cell; /* the north-western; a cell's width and height */
    const float *values;    /* NAN: none */
} avd_raster;

/* What the option "surface" asks for, or NULL. */
AVD_API const avd_raster *avd_job_surface(const avd_job *job);

/* Draws the study and its results as SVG, piece by piece. `write` returns false to stop, and must
 * then have filled in the report. Only with the option "map" is the demand kept for it. */
AVD_API bool avd_job_draw(avd_job *job, bool (*write)(void *user, const char *bytes, size_t size),
                          void *user, avd_report *report);

#endif
