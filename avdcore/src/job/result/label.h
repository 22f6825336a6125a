/* The fields that say which sites a row is about, such as site_fid and site_layer. */
#ifndef AVD_JOB_RESULT_LABEL_H
#define AVD_JOB_RESULT_LABEL_H

#include "job/input/site_rows.h"
#include "job/result/result.h"

/* A FID or a list of them, and their layers if the sites have several layers. */
typedef struct avd_site_fields {
    size_t fid, layer; /* `layer` is SIZE_MAX if there is none */
} avd_site_fields;

avd_site_fields avd_add_site_fields(avd_result_layer *layer, const avd_site_rows *rows,
                                    const char *fid_name, const char *layer_name,
                                    avd_field_type type, bool leading);

/* Leaves both null for AVD_NONE. */
void avd_set_site(avd_value *values, avd_site_fields fields, const avd_site_rows *rows,
                  avd_id site);

/* Room for lists such as "3,17" and "shops,markets". Zeroed it is ready. */
typedef struct avd_label {
    AVD_ARRAY(avd_row_id) ids;
    avd_string fids, layers;
} avd_label;

/* Sets the fields to lists, which point into `label`. Unless `ranked`, they ascend by FID. Among
 * several, a layer's name that holds a comma or a quote is quoted as in CSV. False without memory.
 */
bool avd_set_sites(avd_value *values, avd_site_fields fields, avd_label *label,
                   const avd_site_rows *rows, const avd_id *sites, size_t count, bool ranked);
void avd_label_free(avd_label *label);

#endif
