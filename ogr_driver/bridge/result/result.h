/* Result layers: a schema, and rows that are made on demand in any order. The same result can be
 * written to a destination, drawn on a map or served by the GDAL driver, and is never copied. */
#ifndef AVD_BRIDGE_RESULT_RESULT_H
#define AVD_BRIDGE_RESULT_RESULT_H

#include "bridge/monitor.h"
#include "bridge/output/output.h"
#include "bridge/result/ledger.h"

enum {
    AVD_MAX_RESULT_FIELDS = 12,
    AVD_MAX_RESULTS = 8,
    AVD_MAX_FIGURES = 16
};

/* The member that counts is that of the field's type. A zeroed value is null. */
typedef struct avd_value {
    bool is_set;
    int64_t integer;
    double real;
    const char *text;
} avd_value;

avd_value avd_integer(int64_t integer);
avd_value avd_real(double real);
avd_value avd_text(const char *text);

/* All of it is borrowed until the result's next row is read. Coordinates are the output's. */
typedef struct avd_result_row {
    avd_value values[AVD_MAX_RESULT_FIELDS];
    const avd_part *parts;
    size_t part_count;
    OGRGeometryH geometry; /* if not NULL, it is written in place of the parts */
    OGRFeatureH feature;   /* the attributes to carry over, or NULL */
    size_t layer;          /* which of the carried layers they are from */
} avd_result_row;

typedef struct avd_result {
    char *name;
    OGRwkbGeometryType geometry;
    OGRSpatialReferenceH crs;
    avd_field fields[AVD_MAX_RESULT_FIELDS];
    size_t field_count;
    avd_layer *const *carried;
    size_t carried_count;
    char **select; /* the carried fields to keep, or NULL for all */
    size_t row_count;

    /* Fills in a zeroed row. */
    bool (*read)(void *state, size_t index, avd_result_row *row, avd_report *report);
    /* Gives each row a colour of bridge/colors.h. NULL: the layer has one colour. */
    bool (*color)(void *state, uint8_t *colors, avd_report *report);
    void (*release)(void *state);
    void *state;
} avd_result;

/* A number that sums a job up, such as "regions". */
typedef struct avd_figure {
    const char *name;
    double value;
} avd_figure;

/* The sources beside the sites'. */
typedef enum avd_side_source {
    AVD_DEMAND_SOURCE,
    AVD_OPEN_SOURCE,
    AVD_ROUTE_SOURCE,
    AVD_SIDE_SOURCE_COUNT
} avd_side_source;

/* All that a job gives; the first layer is the main one. A zeroed list is empty. It refers to the
 * study that it came from, so free it first. */
typedef struct avd_results {
    avd_result layers[AVD_MAX_RESULTS];
    size_t count;
    avd_figure figures[AVD_MAX_FIGURES];
    size_t figure_count;
    avd_source *sources[AVD_SIDE_SOURCE_COUNT]; /* those that were opened */
    avd_ledger ledger;
    AVD_ARRAY(avd_point) demand_dots; /* for the map, in the study's space */
} avd_results;

/* Adds a layer called `name` followed by `suffix`, to be filled in by the caller. */
avd_result *avd_results_add(avd_results *results, const char *name, const char *suffix,
                            OGRwkbGeometryType geometry, OGRSpatialReferenceH crs);
void avd_results_note(avd_results *results, const char *name, double value);
/* NAN if there is no such figure. */
double avd_results_figure(const avd_results *results, const char *name);
void avd_results_free(avd_results *results);

/* Returns the field's number in a row's values. `name` must outlive the result. */
size_t avd_result_add_field(avd_result *result, const char *name, OGRFieldType type, bool leading);

/* Carries over the fields of these layers: all, or those in the text of -select. */
void avd_result_carry(avd_result *result, avd_layer *const *layers, size_t count,
                      const char *select);

bool avd_result_read(const avd_result *result, size_t index, avd_result_row *row,
                     avd_report *report);

/* The table that holds a result. It points into the result. */
avd_table_spec avd_result_spec(const avd_result *result);

/* Adds every layer to the output, without committing it. */
bool avd_results_write(const avd_results *results, avd_output *output, const avd_monitor *monitor,
                       avd_report *report);

#endif
