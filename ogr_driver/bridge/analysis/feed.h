/* Reads the demand, the sites to open and the routes, in any CRS, into a study's space. */
#ifndef AVD_BRIDGE_ANALYSIS_FEED_H
#define AVD_BRIDGE_ANALYSIS_FEED_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

#include <avd/finder.h>

/* Opens those of them that the settings name and that are not open yet. Each has one layer. */
bool avd_open_side_sources(avd_results *results, const avd_settings *settings, avd_report *report);

typedef struct avd_feed {
    const avd_study *study;
    avd_layer *layer;
    avd_warp *warp;
    double slack;
    size_t row_count; /* read so far */
    avd_shape image;
} avd_feed;

/* Rows come in `crs`, or in their own if that is NULL. Close the feed whatever the outcome. */
bool avd_feed_open(avd_feed *feed, const avd_study *study, avd_source *source,
                   OGRSpatialReferenceH crs, avd_report *report);
void avd_feed_close(avd_feed *feed);

/* As avd_layer_next, but it can be cancelled, and a layer without rows fails under the name of its
 * option, such as "-demand". */
avd_read avd_feed_next(avd_feed *feed, avd_row *row, const char *option, avd_report *report);

/* The parts in the study's space, valid until the next call. NULL if they have no place there. */
const avd_part *avd_feed_place(avd_feed *feed, const avd_part *parts, size_t count);

/* A finder of sites under the study's cost. NULL on failure. */
avd_finder *avd_study_finder(const avd_study *study, const avd_sites *sites, avd_report *report);

/* The point that stands for a geometry: a polygon's centroid if that is inside it, the middle of a
 * line, and otherwise some central point of it. */
avd_point avd_anchor_of(const avd_part *parts, size_t count);

#endif
