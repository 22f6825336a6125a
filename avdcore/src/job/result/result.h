/* Result layers: a table's description, and rows that are made on demand in any order. So a result
 * can be handed out, drawn and coloured without ever being copied whole. */
#ifndef AVD_JOB_RESULT_RESULT_H
#define AVD_JOB_RESULT_RESULT_H

#include "job/result/colors.h"
#include "job/string.h"

#include <avd/job.h>

enum {
    AVD_MAX_RESULT_FIELDS = 12,
    AVD_MAX_RESULTS = 8,
    AVD_MAX_FIGURES = 16
};

static inline avd_value avd_integer(int64_t integer) {
    return (avd_value){.is_set = true, .integer = integer};
}

static inline avd_value avd_real(double real) {
    return (avd_value){.is_set = true, .real = real};
}

static inline avd_value avd_text(const char *text) {
    return (avd_value){.is_set = true, .text = text};
}

static inline bool avd_is_text(avd_field_type type, avd_value value) {
    return value.is_set && (type == AVD_FIELD_TEXT || type == AVD_FIELD_FIDS);
}

#define AVD_NO_ORIGIN ((avd_origin){AVD_NONE, AVD_NONE})

/* All of it is borrowed until the layer's next row is read. Coordinates are the output's. */
typedef struct avd_result_row {
    avd_value values[AVD_MAX_RESULT_FIELDS];
    avd_geometry geometry;
    avd_origin origin;
} avd_result_row;

/* The bands by which a layer's fills are shaded, and the field that names a row's. */
typedef struct avd_shading {
    const double *bands;
    size_t count; /* 0: they are not */
    size_t field;
} avd_shading;

typedef struct avd_result_layer {
    avd_result table;
    avd_result_field fields[AVD_MAX_RESULT_FIELDS];

    /* Fills in a row of nulls. Like `color`, it fails only for lack of memory. */
    bool (*read)(void *state, size_t index, avd_result_row *row);
    /* Gives each row a colour of colors.h. NULL: the layer has one colour. */
    bool (*color)(void *state, uint8_t *colors);
    void (*release)(void *state);
    void *state;
    uint8_t *colors; /* once they were asked for */
    avd_shading shading;
} avd_result_layer;

/* A number that sums a job up, such as "regions". */
typedef struct avd_figure {
    const char *name;
    double value;
} avd_figure;

/* What becomes of a site, which a map shows. */
typedef enum avd_fate {
    AVD_STAYS,
    AVD_CLOSES,
    AVD_OPENS,
    AVD_IS_OURS,
    AVD_IS_PASSED_OVER /* a candidate */
} avd_fate;

/* Chances that a map shows as shading. */
typedef struct avd_wash {
    avd_raster
        chances; /* of each cell's site, or else of ours. It has no values if there are none */
    avd_id *sites;
    bool is_flat; /* all are 1 */
} avd_wash;

/* All that a command gives; the first layer is the main one. Zeroed it is empty. It refers to the
 * study that it came from, so free it first. */
typedef struct avd_results {
    avd_result_layer layers[AVD_MAX_RESULTS];
    size_t count;

    avd_string summary; /* lines for people */
    avd_figure figures[AVD_MAX_FIGURES];
    size_t figure_count;
    avd_string json; /* members beside the figures, each after a comma */

    avd_raster raster; /* of -surface */

    /* For the map. */
    avd_wash wash;
    double *totals; /* NULL, or what each site takes; NAN for one that is not to be labelled */
    uint8_t *fates; /* the avd_fate of each site, or NULL */
    AVD_ARRAY(avd_point) demand_dots; /* in the study's space */
} avd_results;

/* The narrowest type that holds a geometry, which has parts; and that holds two types. */
avd_geometry_type avd_geometry_type_of(avd_geometry geometry);
avd_geometry_type avd_common_type(avd_geometry_type a, avd_geometry_type b);

/* Adds a layer, to be filled in by the caller. The texts of these calls are not copied. */
avd_result_layer *avd_results_add(avd_results *results, const char *suffix,
                                  avd_geometry_type geometry);
void avd_results_note(avd_results *results, const char *name, double value);
void avd_results_free(avd_results *results);

/* Returns the field's number in a row's values. FIDs name sites, unless its `input` is changed. */
size_t avd_result_add_field(avd_result_layer *layer, const char *name, avd_field_type type,
                            bool leading);

bool avd_result_read(const avd_result_layer *layer, size_t index, avd_result_row *row,
                     avd_report *report);

/* A colour of colors.h for each row, which the layer keeps. NULL on failure. */
const uint8_t *avd_result_colors(avd_result_layer *layer, avd_report *report);

/* A row's colour as a fill, in the shade of its band if the layer has any. */
avd_color_text avd_result_fill(const avd_result_layer *layer, int color, const avd_result_row *row);

#endif
