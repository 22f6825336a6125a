/* A study: the sites, study area and cost model that the settings describe, ready for computing.
 *
 * A command gets it open, reads it, and then builds it or asks whatever else. Start from a zeroed
 * study, do not move it, and close it whatever the outcome. Failures go to its report. */
#ifndef AVD_JOB_STUDY_STUDY_H
#define AVD_JOB_STUDY_STUDY_H

#include "job/input/site_rows.h"
#include "job/study/clip.h"

#include <avd/barriers.h>
#include <avd/finder.h>
#include <avd/roads.h>

/* All zeros if there are no roads. */
typedef struct avd_study_roads {
    avd_roads *network;
    double metres;           /* in a unit of length */
    AVD_ARRAY(int64_t) fids; /* of each line's row, under -with roads */
    avd_road_account account;
    avd_road_entry *entries; /* of each site that was read */
} avd_study_roads;

typedef struct avd_study {
    bool has_given_center; /* for a LOCAL space */
    avd_point given_center;

    /* After avd_study_open. */
    const avd_settings *settings;
    const avd_caller *caller;
    avd_report *report;
    avd_space space;
    avd_clip clip;

    /* After avd_study_read, all in the coordinates of `space`. */
    avd_site_rows rows;
    const avd_sites *sites; /* those of the rows, and after a build the diagram's */
    avd_site_rows opened;   /* after avd_study_read_openings. They are numbered after the others */
    avd_shape area;
    avd_metric *metric;
    avd_barriers *barriers; /* or NULL */
    avd_shape obstacles;    /* the lines and polygons of -barrier, for a map */
    avd_study_roads roads;
    avd_options options;
    double bands[AVD_MAX_BANDS];
    avd_warp out; /* to the output's coordinates */
    /* A study area given in the output's CRS is computed a hair too large, and cut to this once
     * reprojected, so that it comes out exact. Otherwise empty. */
    avd_shape trim;
    /* If the study area ends at the seam: how far from it, at the most, in the space. Else 0. */
    double seam_gap;

    avd_diagram *diagram;    /* after avd_study_build */
    avd_diagram *image;      /* a place for what avd_study_project gives; freed with the study */
    avd_diagram *band_image; /* the same for the diagram's bands */
    double read_seconds, build_seconds;
} avd_study;

/* Reads the study area. The settings have passed avd_settings_check. `output` may be NULL. */
bool avd_study_open(avd_study *study, const avd_settings *settings, const avd_caller *caller,
                    const avd_crs *output);

/* Reads the sites and chooses the space. `needs_plane` is NULL, or names a computation that cannot
 * work in degrees, such as "path"; on the ground it then gets a LOCAL space. */
bool avd_study_read(avd_study *study, const char *needs_plane);

bool avd_study_build(avd_study *study);

/* Reads -open and -close. `closes` receives a flag for each site, to be freed whatever the outcome,
 * and `closed` how many are set. */
bool avd_study_read_openings(avd_study *study, bool **closes, size_t *closed);

/* The rows that hold a site, or AVD_NONE, and its number there. */
const avd_site_rows *avd_study_rows_of(const avd_study *study, avd_id *site);

/* As avd_site_rows_match, with the opened sites. */
bool avd_study_match(const avd_study *study, const char *option, const char *condition,
                     bool *matches);

/* A copy of the first `count` sites, but for some. `numbers` receives the number that each had, and
 * needs room for one more. Both lists may be NULL. NULL on failure. */
avd_sites *avd_study_some_sites(const avd_study *study, size_t count, const bool *is_left_out,
                                avd_id *numbers);

/* A finder of sites under the study's cost. NULL on failure. */
avd_finder *avd_study_finder(const avd_study *study, const avd_sites *sites);

/* The one warning that counts the sites without a region. `count` receives how many they are,
 * leaving out rows of weight 0. */
bool avd_study_warn_of_losses(const avd_study *study, size_t *count);

/* The image in the output's coordinates of a diagram of this study, for the caller to free; NULL
 * if the diagram is its own image. Regions may vanish, so match them by their sites. */
bool avd_study_project(const avd_study *study, const avd_diagram *diagram, avd_diagram **image);

/* The study's own diagram in the output's coordinates, once it is projected. */
static inline const avd_diagram *avd_study_drawn(const avd_study *study) {
    return study->image ? study->image : study->diagram;
}

/* The area of a region of a diagram of this study, in the user's units. */
double avd_study_region_area(const avd_study *study, const avd_diagram *diagram, size_t region);

/* Carries a point that `option` gives in the source's CRS into the space. */
bool avd_study_place(const avd_study *study, const char *option, const double *xy,
                     avd_point *place);

void avd_study_close(avd_study *study);

#endif
