/* The sites of a source, and the row that each came from.
 *
 * Sites are numbered by layer and then by FID, whatever order the rows come in, because the core
 * gives ties to the lower number. */
#ifndef AVD_BRIDGE_STUDY_ROSTER_H
#define AVD_BRIDGE_STUDY_ROSTER_H

#include "base/array.h"
#include "bridge/monitor.h"
#include "bridge/options/settings.h"
#include "bridge/source/source.h"
#include "bridge/space/warp.h"

#include <avd/sites.h>

/* How many sites a warning names. */
#define AVD_NAMED_SITES 5

typedef struct avd_origin {
    size_t layer;
    int64_t fid;
} avd_origin;

/* Some sites: how many, and the first few. */
typedef struct avd_tally {
    size_t count;
    avd_origin first[AVD_NAMED_SITES];
} avd_tally;

void avd_tally_add(avd_tally *tally, avd_origin origin);

/* Start from a zeroed one. The source must stay open while the roster is in use. */
typedef struct avd_roster {
    avd_sites *sites;
    avd_layer **layers;
    size_t layer_count;
    size_t *layer_starts; /* each layer's first site, and then the number of sites */
    AVD_ARRAY(int64_t) fids;
    avd_id *rows;         /* each site's place in reading order; NULL if that is its number */
    avd_tally weightless; /* rows of weight 0, which are not sites */
    size_t skipped;       /* all rows that are not sites */
} avd_roster;

/* Reads every layer with the settings' cost fields, in `crs`, which may be NULL. Fails if no row
 * makes a site. */
bool avd_roster_read(avd_roster *roster, avd_source *source, OGRSpatialReferenceH crs,
                     const avd_settings *settings, const avd_monitor *monitor, avd_report *report);
void avd_roster_free(avd_roster *roster);

/* The default tolerance for these sites in a study area with this longer side. */
double avd_roster_tolerance(const avd_roster *roster, double side);

/* Moves the sites to other coordinates, keeping their segments true to a tenth of `tolerance`, or
 * of the default tolerance if that is NAN. */
bool avd_roster_warp(avd_roster *roster, avd_warp *warp, double tolerance, avd_report *report);

avd_origin avd_roster_origin(const avd_roster *roster, avd_id site);

/* A site's attributes, valid until the next call. */
OGRFeatureH avd_roster_feature(const avd_roster *roster, avd_id site);

/* Reports an error of the core, naming the row if a site is at fault. Always false. */
bool avd_roster_fail(const avd_roster *roster, const avd_error *error, avd_report *report);

#endif
