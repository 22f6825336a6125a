/* A result layer whose rows are computed once and kept. */
#ifndef AVD_BRIDGE_RESULT_ROWS_H
#define AVD_BRIDGE_RESULT_ROWS_H

#include "bridge/result/label.h"
#include "bridge/result/result.h"
#include "bridge/study/study.h"

typedef struct avd_rows avd_rows; /* belongs to its result */

/* Adds an empty layer in the output's CRS. Add its fields before its rows. NULL on failure. */
avd_rows *avd_results_add_rows(avd_results *results, const char *name, const char *suffix,
                               OGRwkbGeometryType geometry, const avd_study *study,
                               avd_report *report);
avd_result *avd_rows_result(avd_rows *rows);

/* Makes a row's `key` the site, or the kept row of a layer, whose attributes it carries. */
void avd_rows_carry_sites(avd_rows *rows);
void avd_rows_carry_layer(avd_rows *rows, avd_layer *layer);

/* Colours the rows by their `site`. */
void avd_rows_color_by_site(avd_rows *rows);

typedef struct avd_new_row {
    avd_value values[AVD_MAX_RESULT_FIELDS];
    const avd_part *parts;
    size_t part_count;
    avd_id key, site; /* either may be AVD_NONE */
} avd_new_row;

/* Copies a row whose parts are in the output's coordinates, or in those of the study's space. */
bool avd_rows_add(avd_rows *rows, const avd_new_row *row, avd_report *report);
bool avd_rows_add_from_space(avd_rows *rows, avd_new_row *row, avd_report *report);

/* Points a row at the image of its parts, valid until the next call. False if they have none. */
bool avd_rows_project(avd_rows *rows, avd_new_row *row);

/* Adds copies of parts to a shape that is being filled. False if memory runs out. */
bool avd_shape_append(avd_shape *shape, const avd_part *parts, size_t count);

/* A pair of fields that name a site: its FID, and its layer if the sites have several layers. */
typedef struct avd_site_fields {
    size_t fid, layer; /* `layer` is SIZE_MAX if there is none */
} avd_site_fields;

avd_site_fields avd_rows_add_site_fields(avd_rows *rows, const char *fid_name,
                                         const char *layer_name, OGRFieldType type, bool leading);

/* Leaves both null for AVD_NONE. */
void avd_row_set_site(avd_new_row *row, avd_site_fields fields, const avd_roster *roster,
                      avd_id site);

/* The same as lists, for one or more sites. The row points into `label`. False without memory. */
bool avd_row_set_sites(avd_new_row *row, avd_site_fields fields, avd_label *label,
                       const avd_roster *roster, const avd_id *sites, size_t count, bool ranked);

#endif
