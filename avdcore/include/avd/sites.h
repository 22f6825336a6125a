/* A set of sites. Each is any mix of points, lines and valid polygons, with its own weights.
 * Sites may touch, cross, overlap and repeat. They are numbered from 0 in the order added, and
 * the lower number wins a tie that geometry does not settle. */
#ifndef AVD_SITES_H
#define AVD_SITES_H

#include <avd/base.h>

#define AVD_MAX_SITES 100000000U
#define AVD_MAX_COORDINATE 1e15

/* With d the distance to the site, its cost is d / weight - offset. In a power diagram it is
 * d^2 - radius^2. */
typedef struct avd_site {
    size_t size;
    const avd_part *parts;
    size_t part_count;
    double weight; /* positive */
    double offset;
    double radius;
    /* The site's unit ellipse under avd_metric_ellipse(): semi-axes, and the direction of the
     * first in degrees counter-clockwise from +x. */
    double major, minor, angle;
} avd_site;

static inline avd_site avd_default_site(void) {
    avd_site site = {sizeof(avd_site), NULL, 0, 1, 0, 0, 1, 1, 0};
    return site;
}

typedef struct avd_sites avd_sites;

AVD_API avd_status avd_sites_create(avd_sites **sites, avd_error *error);
AVD_API avd_status avd_sites_copy(const avd_sites *sites, avd_sites **copy, avd_error *error);
AVD_API void avd_sites_free(avd_sites *sites);

/* Copies a site in. A failure leaves the set as it was. */
AVD_API avd_status avd_sites_add(avd_sites *sites, const avd_site *site, avd_error *error);
AVD_API avd_status avd_sites_add_point(avd_sites *sites, double x, double y, avd_error *error);

AVD_API size_t avd_sites_count(const avd_sites *sites);
AVD_API avd_box avd_sites_bounds(const avd_sites *sites);

/* A site's geometry as stored: repeated points dropped, rings closed with the interior on their
 * left. The points stay valid until the set changes. */
AVD_API size_t avd_sites_part_count(const avd_sites *sites, avd_id site);
AVD_API avd_part avd_sites_part(const avd_sites *sites, avd_id site, size_t index);

/* Fills in a site's weights and part_count, and sets `parts` to NULL. `site->size` must be set. */
AVD_API void avd_sites_get(const avd_sites *sites, avd_id id, avd_site *site);

#endif
