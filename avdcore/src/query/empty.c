/* The largest empty circles. The cost of one segment or point is convex, so over its region it is
 * greatest at a point of the region's outline: a vertex, a corner of the study area, or a point
 * of a curved border. */
#include <avd/circle.h>

#include "base/error.h"
#include "metric/metric.h"
#include "query/walls.h"

#include <avd/edit.h>
#include <avd/finder.h>

/* A distance that is not convex can peak inside a segment, so that is tried at this share of the
 * study area's longer side. */
#define SAMPLE_SPACING 1e-3

/* Until it is exact, the cost is only that of the region's own site, which may be too high. */
typedef struct rating {
    avd_circle best;
    bool is_exact;
} rating;

typedef struct hunter {
    avd_options options;
    const avd_sites *sites;
    avd_walls walls;
    avd_sites *centers;
    avd_finder *finders[2];    /* of the sites, and of the centres so far */
    AVD_ARRAY(rating) ratings; /* of each region */
} hunter;

/* The site of the contact counts the centres after the sites. */
static avd_contact contact_at(const hunter *h, avd_point place) {
    avd_contact contact = {AVD_NONE, INFINITY, 0};
    for (int i = 0; i < 2 && h->finders[i]; i++) {
        avd_id site;
        double cost;
        if (avd_finder_rank(h->finders[i], place, 1, &site, &cost) && cost < contact.cost) {
            contact = (avd_contact){site + (i ? (avd_id)avd_sites_count(h->sites) : 0), cost, 0};
        }
    }
    return contact;
}

static rating rate(const hunter *h, size_t region, bool exactly) {
    const avd_id wall = avd_diagram_region(h->walls.diagram, region).sites[0];
    const avd_id owner = wall < h->walls.owners.count ? h->walls.owners.items[wall] : AVD_NONE;
    exactly = exactly || owner == AVD_NONE;
    const bool is_convex = !h->options.metric || !h->options.metric->ops->bounds;
    const avd_box box = avd_diagram_bounds(h->walls.diagram);
    const double spacing = SAMPLE_SPACING * avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
    avd_circle best = {.outer = {AVD_NONE, -INFINITY, 0}, .inner = {AVD_NONE, 0, 0}};
    for (size_t i = 0; i < avd_diagram_region(h->walls.diagram, region).part_count; i++) {
        const avd_part ring = avd_diagram_region_part(h->walls.diagram, region, i);
        for (size_t k = 0; k + 1 < ring.count; k++) {
            const avd_point a = ring.points[k], b = ring.points[k + 1];
            const int samples = is_convex ? 1 : 1 + (int)(avd_length(avd_sub(b, a)) / spacing);
            for (int sample = 0; sample < samples; sample++) {
                const avd_point place = avd_lerp(a, b, (double)sample / samples);
                const avd_contact contact =
                    exactly ? contact_at(h, place)
                            : (avd_contact){owner, avd_finder_cost(h->finders[0], owner, place), 0};
                if (contact.cost > best.outer.cost) {
                    best.center = place;
                    best.outer = contact;
                }
            }
        }
    }
    return (rating){best, exactly};
}

static avd_status rate_regions(hunter *h, avd_id_list touched, avd_error *error) {
    const size_t count = avd_diagram_region_count(h->walls.diagram), known = h->ratings.count;
    if (!avd_array_reserve(&h->ratings, count)) {
        return avd_fail_memory(error);
    }
    for (size_t i = 0; i < touched.count && touched.ids[i] < known; i++) {
        h->ratings.items[touched.ids[i]] = rate(h, touched.ids[i], false);
    }
    for (; h->ratings.count < count; h->ratings.count++) {
        if (h->options.cancelled && h->options.cancelled(h->options.user)) {
            return avd_fail_cancelled(error);
        }
        h->ratings.items[h->ratings.count] = rate(h, h->ratings.count, false);
    }
    return AVD_OK;
}

/* Measures the best circle, and describes the site that opens at its centre. */
static avd_circle take_best(hunter *h, avd_site *newcomer) {
    avd_circle best = {.outer = {AVD_NONE, -INFINITY, 0}};
    for (size_t i = 0; i < h->ratings.count; i++) {
        rating *r = &h->ratings.items[i];
        if (!r->is_exact && r->best.outer.cost > best.outer.cost) {
            *r = rate(h, i, true);
        }
        best = r->best.outer.cost > best.outer.cost ? r->best : best;
    }
    if (best.outer.site != AVD_NONE) {
        const bool is_center = best.outer.site >= avd_sites_count(h->sites);
        const avd_id site = best.outer.site - (is_center ? (avd_id)avd_sites_count(h->sites) : 0);
        avd_sites_get(is_center ? h->centers : h->sites, site, newcomer);
        best.outer.distance = avd_finder_distance(h->finders[is_center], site, best.center, NULL);
        best.outer.site = is_center ? AVD_NONE : site;
    }
    return best;
}

static avd_status open_at(hunter *h, avd_point center, avd_site site, avd_error *error) {
    const avd_part part = {AVD_PART_POINTS, &center, 1};
    site.parts = &part;
    site.part_count = 1;
    avd_finder_free(h->finders[1]);
    h->finders[1] = NULL;
    avd_status status = avd_sites_add(h->centers, &site, error);
    status = status == AVD_OK ? avd_finder_create(h->centers, &h->options, &h->finders[1], error)
                              : status;
    status = status == AVD_OK ? avd_diagram_insert(h->walls.diagram, &site, NULL, error) : status;
    return status == AVD_OK ? rate_regions(h, avd_diagram_touched(h->walls.diagram), error)
                            : status;
}

static avd_status prepare(hunter *h, avd_error *error) {
    if (h->options.metric && h->options.metric->ops->whole_sites) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "circles need a built-in distance");
    }
    avd_status status = avd_sites_create(&h->centers, error);
    status =
        status == AVD_OK ? avd_finder_create(h->sites, &h->options, &h->finders[0], error) : status;
    status = status == AVD_OK
                 ? avd_walls_add_sites(&h->walls, h->sites, AVD_BY_SEGMENT, true, error)
                 : status;
    status = status == AVD_OK
                 ? avd_diagram_build(h->walls.sites, &h->options, &h->walls.diagram, error)
                 : status;
    return status == AVD_OK ? rate_regions(h, (avd_id_list){0}, error) : status;
}

avd_status avd_empty_circles(const avd_sites *sites, const avd_options *options, size_t count,
                             avd_circle *circles, size_t *found, avd_error *error) {
    hunter h = {.sites = sites};
    *found = 0;
    avd_status status = avd_query_options(sites, options, &h.options, error);
    status = status == AVD_OK ? prepare(&h, error) : status;
    while (status == AVD_OK && *found < count) {
        avd_site newcomer = avd_default_site();
        const avd_circle best = take_best(&h, &newcomer);
        if (best.outer.distance <= 0) {
            break;
        }
        circles[(*found)++] = best;
        status = *found < count ? open_at(&h, best.center, newcomer, error) : AVD_OK;
    }
    if (status == AVD_OK && *found == 0 && count > 0) {
        status = avd_fail(error, AVD_ERROR_NO_ANSWER,
                          "there is no empty circle: the sites cover the study area");
    }
    avd_walls_free(&h.walls);
    avd_sites_free(h.centers);
    avd_finder_free(h.finders[0]);
    avd_finder_free(h.finders[1]);
    avd_array_free(&h.ratings);
    return status;
}
