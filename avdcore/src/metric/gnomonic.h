/* Ground distance among sites of equal weight, as seen from the centre of the sphere on the plane
 * that touches it in the middle of a frame. Nothing is approximated.
 *
 * Great circles are straight there, so the pieces and bisectors are lines and conics, as in the
 * plane. The place (x, y) stands for X = (x * squeeze, y, 1) in space. What sites compete by is not
 * the angle t from X to an element but |X| sin t, the distance in space from X to the rays through
 * the element. That is convex, and ranks sites alike while the cheapest is within a right angle. */
#ifndef AVD_METRIC_GNOMONIC_H
#define AVD_METRIC_GNOMONIC_H

#include "metric/ground.h"

#include <avd/sites.h>

/* Of the tolerance, what is left for an edge that is straight here to be drawn in lon/lat. */
#define AVD_UNPROJECTING_SHARE 0.2

#define AVD_GNOMONIC_TERMS 6

typedef struct avd_gnomonic {
    avd_metric base;
    avd_ruler ground;         /* for the same job in lon/lat */
    avd_point middle;         /* in lon/lat */
    double sine, cosine;      /* of its conformal latitude */
    double squeeze;           /* so that angles there are those of lon/lat */
    avd_box frame;            /* holds the image of the job's frame, with `margin` to spare */
    double margin, tolerance; /* radians */
    bool has_far_side;        /* a site may be over a right angle from a place */
    /* Radians per metre, as a polynomial in the square of the conformal latitude's sine. */
    double turn_rate[AVD_GNOMONIC_TERMS];
} avd_gnomonic;

/* avd_element.data. With d = x - a, the square of the distance is the sum of the squares of
 *
 *     across . d,   min(leave . d, 0),   max(arrive . d - length, 0),   min(height + toward . d, 0)
 *
 * of which the last is 0 within a right angle of a. */
typedef struct avd_gnomonic_element {
    avd_point across, leave, arrive, toward;
    double length, height;
} avd_gnomonic_element;

extern const avd_metric_ops avd_gnomonic_ops;

/* Sets up the metric for a job on the ground, unless the frame, the box around all sites or the
 * longest reach or band is too large for it. */
bool avd_gnomonic_fit(avd_gnomonic *gnomonic, const avd_ruler *ground, avd_box frame, avd_box sites,
                      double longest_reach);

/* Whether a lon/lat place is well within a right angle of all the frame. The metric is true only if
 * as many sites are as the order asks for. */
bool avd_gnomonic_is_central(const avd_gnomonic *gnomonic, avd_point lonlat);

avd_point avd_gnomonic_image(const avd_gnomonic *gnomonic, avd_point lonlat);

/* With a longitude near that of the middle. */
avd_point avd_gnomonic_lonlat(const avd_gnomonic *gnomonic, avd_point image);

static inline const avd_gnomonic *avd_gnomonic_of(const avd_ruler *ruler) {
    return (const avd_gnomonic *)ruler->metric;
}

#endif
