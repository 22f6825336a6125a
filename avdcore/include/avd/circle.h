/* Best places, read off the nearest and the farthest diagram. All work with any cost, so a radius
 * is a cost; without weights it is a distance. Options may be NULL, and those that choose a kind
 * of diagram are ignored. */
#ifndef AVD_CIRCLE_H
#define AVD_CIRCLE_H

#include <avd/options.h>
#include <avd/sites.h>

/* The site that a circle touches, its cost at the centre, and its unweighted distance. */
typedef struct avd_contact {
    avd_id site;
    double cost, distance;
} avd_contact;

typedef struct avd_circle {
    avd_point center;
    avd_contact outer;
    avd_contact inner; /* of an annulus */
} avd_circle;

/* The places in the study area where the cheapest site is dearest. Each one then counts as a site,
 * weighted like the one it touches, so that the next lies elsewhere; a circle that touches an
 * earlier centre has the site AVD_NONE. Writes up to `count` circles, and to `found` how many. */
AVD_API avd_status avd_empty_circles(const avd_sites *sites, const avd_options *options,
                                     size_t count, avd_circle *circles, size_t *found,
                                     avd_error *error);

/* The place where the dearest point of any site is cheapest: within the study area if the options
 * give one, and otherwise anywhere. */
AVD_API avd_status avd_enclosing_circle(const avd_sites *sites, const avd_options *options,
                                        avd_circle *circle, avd_error *error);

/* The place where the dearest and the cheapest point of the sites' outlines differ least, under the
 * same rule. AVD_ERROR_NO_ANSWER if the annulus only grows thinner as its centre moves away. */
AVD_API avd_status avd_thinnest_annulus(const avd_sites *sites, const avd_options *options,
                                        avd_circle *annulus, avd_error *error);

#endif
