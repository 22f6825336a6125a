/* A result layer whose rows are computed once and kept. */
#ifndef AVD_JOB_RESULT_ROWS_H
#define AVD_JOB_RESULT_ROWS_H

#include "job/result/label.h"
#include "job/study/study.h"

typedef struct avd_rows avd_rows; /* belongs to its layer */

/* Adds an empty layer. Add its fields before its rows. NULL on failure. */
avd_rows *avd_results_add_rows(avd_results *results, const char *suffix, avd_geometry_type geometry,
                               const avd_study *study);
avd_result_layer *avd_rows_layer(avd_rows *rows);

static inline size_t avd_rows_count(avd_rows *rows) {
    return avd_rows_layer(rows)->table.row_count;
}

static inline size_t avd_rows_add_field(avd_rows *rows, const char *name, avd_field_type type,
                                        bool leading) {
    return avd_result_add_field(avd_rows_layer(rows), name, type, leading);
}

avd_site_fields avd_rows_add_site_fields(avd_rows *rows, const char *fid_name,
                                         const char *layer_name, avd_field_type type, bool leading);

/* Makes each row carry the attributes of the site that is its `key`, under AVD_SITES, or else those
 * of the row with that number in an option's input. */
void avd_rows_carry(avd_rows *rows, const char *input);

/* Colours the rows by their `site`. Where they are `in_a_line`, each differs from the next. */
void avd_rows_color_by_site(avd_rows *rows, bool in_a_line);

typedef struct avd_new_row {
    avd_value values[AVD_MAX_RESULT_FIELDS];
    avd_geometry geometry;
    avd_id key, site; /* either may be AVD_NONE */
} avd_new_row;

/* Copies a row whose geometry is in the output's coordinates, or in those of the study's space. */
bool avd_rows_add(avd_rows *rows, const avd_new_row *row);
bool avd_rows_add_from_space(avd_rows *rows, avd_new_row *row);

/* Points a row at the image of its geometry, valid until the next call. False if it has none. */
bool avd_rows_project(avd_rows *rows, avd_new_row *row);

#endif
