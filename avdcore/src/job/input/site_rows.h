/* The sites of some inputs, and the row that each came from.
 *
 * Sites are numbered by layer and then by FID, whatever order the rows come in, because ties go to
 * the lower number. */
#ifndef AVD_JOB_INPUT_SITE_ROWS_H
#define AVD_JOB_INPUT_SITE_ROWS_H

#include "job/input/reader.h"
#include "job/options/settings.h"
#include "job/space/warp.h"

#include <avd/job.h>

/* Where a layer's sites and rows begin among all. */
typedef struct avd_layer_start {
    size_t site, row;
} avd_layer_start;

/* Start from a zeroed one. */
typedef struct avd_site_rows {
    const avd_caller *caller;
    const avd_input *layers;
    size_t layer_count;
    avd_layer_start *starts; /* of each layer, and then the totals */

    avd_sites *sites;
    size_t count;
    AVD_ARRAY(int64_t) fids;
    AVD_ARRAY(avd_id) numbers; /* of each site's row in its layer */
    bool is_shuffled;          /* the rows did not come in the order of their FIDs */
    avd_tally weightless;      /* rows of weight 0, which are not sites */
    size_t skipped;            /* all rows that are not sites */

    /* For each row of all layers: its -capacity, or where its -key stands among the keys. */
    AVD_ARRAY(double) extras;
    avd_string keys;
} avd_site_rows;

/* Read every layer with the settings' cost fields, in `crs`, which may be NULL. The second fails if
 * no row makes a site. */
bool avd_site_rows_read_any(avd_site_rows *rows, const avd_caller *caller, const avd_inputs *layers,
                            const avd_crs *crs, const avd_settings *settings);
bool avd_site_rows_read(avd_site_rows *rows, const avd_caller *caller, const avd_inputs *layers,
                        const avd_crs *crs, const avd_settings *settings);
void avd_site_rows_free(avd_site_rows *rows);

/* The default tolerance for these sites in a study area with this longer side. */
double avd_site_rows_tolerance(const avd_site_rows *rows, double side);

/* Moves the sites to other coordinates, keeping their segments true to a tenth of `tolerance`, or
 * of the default tolerance if that is NAN. */
bool avd_site_rows_warp(avd_site_rows *rows, const avd_warp *warp, double tolerance);

/* Makes sites in degrees that are cut at the seam whole, so that the cut is no part of an outline.
 */
bool avd_site_rows_join(avd_site_rows *rows);

avd_origin avd_site_origin(const avd_site_rows *rows, avd_id site);
avd_row_id avd_site_row_id(const avd_site_rows *rows, avd_id site);

/* Under the options of these names. */
double avd_site_capacity(const avd_site_rows *rows, avd_id site);
const char *avd_site_key(const avd_site_rows *rows, avd_id site);

/* What people call a site, valid until the next call; or NULL. */
const char *avd_site_name(const avd_site_rows *rows, avd_id site);

/* Sets `matches` for each site that meets the condition of an option such as "-close". The second
 * fails if none does. */
bool avd_site_rows_test(const avd_site_rows *rows, const char *option, const char *condition,
                        bool *matches, bool *found);
bool avd_site_rows_match(const avd_site_rows *rows, const char *option, const char *condition,
                         bool *matches);

/* Reports an error of the library, naming the row if a site is at fault. Always false. */
bool avd_site_rows_fail(const avd_site_rows *rows, const avd_error *error);

#endif
