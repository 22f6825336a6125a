/* The largest empty circles. The cost of one segment or point is convex, so over its region it is
 * greatest at a point of the region's outline: a vertex, a corner of the study area, or a point
 * of a curved border.
 *
 * Most walls lie far from any large circle. The diagram of a sample of them bounds every cost from
 * above, and the sample grows only where that bound beats the best place so far. */
#include <avd/circle.h>

#include "analysis/walls.h"
#include "base/error.h"
#include "metric/metric.h"

#include <avd/finder.h>

/* A distance that is not convex can peak inside a segment, so that is tried at this share of the
 * study area's longer side. */
#define SAMPLE_SPACING 1e-3

/* The first sample has from this many walls to twice as many, or all. */
#define FIRST_SAMPLE 1000

enum {
    SITES,
    CENTERS,
    WALLS,
    SAMPLE,
    FINDER_COUNT
};

typedef struct hunter {
    avd_options options;
    avd_box_area frame;
    const avd_sites *sites;
    avd_walls walls;
    avd_sites *centers;
    avd_finder *finders[FINDER_COUNT];
    bool *is_sampled, *is_whole; /* of each wall, and of each site: all its walls are wanted */
    bool has_grown;
    avd_circle best;
    int touched; /* SITES or CENTERS: where the best circle's site is */
} hunter;

/* `bound` is the cost of the sample's cheapest wall. */
typedef void visitor(hunter *h, avd_point place, double bound);

static void try_place(hunter *h, avd_point place, double bound) {
    (void)bound;
    avd_contact contact = {AVD_NONE, INFINITY, 0};
    int touched = SITES;
    for (int i = SITES; i <= CENTERS && h->finders[i]; i++) {
        avd_id site;
        double cost;
        if (avd_finder_rank(h->finders[i], place, 1, &site, &cost) && cost < contact.cost) {
            contact = (avd_contact){site, cost, 0};
            touched = i;
        }
    }
    if (contact.cost > h->best.outer.cost) {
        h->best = (avd_circle){place, contact, {AVD_NONE, 0, 0}};
        h->touched = touched;
    }
}

/* A polygon that covers the place hides what lies outside it, until all its walls are in. */
static void grow_sample(hunter *h, avd_point place, double bound) {
    avd_id id;
    double cost;
    avd_finder_rank(h->finders[WALLS], place, 1, &id, &cost);
    if (cost < bound && !h->is_sampled[id]) {
        h->is_sampled[id] = h->has_grown = true;
    }
    avd_finder_rank(h->finders[SITES], place, 1, &id, &cost);
    if (!h->is_whole[id] && avd_finder_distance(h->finders[SITES], id, place, NULL) == 0) {
        h->is_whole[id] = h->has_grown = true;
    }
}

/* Visits the places that might beat the best. */
static void visit_outlines(hunter *h, const avd_diagram *diagram, visitor *visit) {
    const bool is_convex = !h->options.metric || !h->options.metric->ops->bounds;
    const avd_box box = avd_diagram_bounds(diagram);
    const double spacing = SAMPLE_SPACING * avd_box_longer_side(box);
    for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
        const avd_region own = avd_diagram_region(diagram, region);
        for (size_t i = 0; i < own.part_count; i++) {
            const avd_part ring = avd_diagram_region_part(diagram, region, i);
            for (const avd_point *p = ring.points; p + 1 < ring.points + ring.count; p++) {
                const int steps =
                    is_convex ? 1 : 1 + (int)(avd_length(avd_sub(p[1], p[0])) / spacing);
                for (int step = 0; step < steps; step++) {
                    const avd_point place = avd_lerp(p[0], p[1], (double)step / steps);
                    const double bound = avd_finder_cost(h->finders[SAMPLE], own.sites[0], place);
                    if (bound > h->best.outer.cost) {
                        visit(h, place, bound);
                    }
                }
            }
        }
    }
}

static avd_status copy_wall(const avd_sites *from, avd_id id, avd_sites *to, avd_error *error) {
    avd_site site = avd_default_site();
    const avd_part part = avd_sites_part(from, id, 0);
    avd_sites_get(from, id, &site);
    site.parts = &part;
    return avd_sites_add(to, &site, error);
}

static avd_status index_anew(hunter *h, int which, const avd_sites *sites, avd_error *error) {
    avd_finder_free(h->finders[which]);
    return avd_finder_create(sites, &h->options, &h->finders[which], error);
}

static avd_status search_sample(hunter *h, avd_error *error) {
    avd_sites *sample = NULL;
    avd_diagram *diagram = NULL;
    avd_status status = avd_sites_copy(h->centers, &sample, error);
    size_t sampled = 0;
    for (avd_id i = 0; status == AVD_OK && i < h->walls.owners.count; i++) {
        h->is_sampled[i] |= h->is_whole[h->walls.owners.items[i]];
        sampled += h->is_sampled[i];
        status = h->is_sampled[i] ? copy_wall(h->walls.sites, i, sample, error) : AVD_OK;
    }
    status = status == AVD_OK ? index_anew(h, SAMPLE, sample, error) : status;
    status = status == AVD_OK ? avd_diagram_build(sample, &h->options, &diagram, error) : status;
    h->has_grown = false;
    if (status == AVD_OK) {
        visit_outlines(h, diagram, try_place);
    } else if (error) {
        error->site = AVD_NONE;
    }
    if (status == AVD_OK && sampled < h->walls.owners.count) {
        visit_outlines(h, diagram, grow_sample);
    }
    avd_diagram_free(diagram);
    avd_sites_free(sample);
    return status;
}

static avd_status find_best(hunter *h, avd_error *error) {
    avd_status status = AVD_OK;
    h->best.outer = (avd_contact){AVD_NONE, -INFINITY, 0};
    for (h->has_grown = true; status == AVD_OK && h->has_grown;) {
        status = search_sample(h, error);
    }
    if (status == AVD_OK && h->best.outer.site != AVD_NONE) {
        h->best.outer.distance =
            avd_finder_distance(h->finders[h->touched], h->best.outer.site, h->best.center, NULL);
    }
    return status;
}

static avd_status open_best(hunter *h, avd_error *error) {
    const avd_part part = {AVD_PART_POINTS, &h->best.center, 1};
    avd_site site = avd_default_site();
    avd_sites_get(h->touched == SITES ? h->sites : h->centers, h->best.outer.site, &site);
    site.parts = &part;
    site.part_count = 1;
    const avd_status status = avd_sites_add(h->centers, &site, error);
    return status == AVD_OK ? index_anew(h, CENTERS, h->centers, error) : status;
}

static avd_status prepare(hunter *h, avd_error *error) {
    if (h->options.metric && h->options.metric->ops->whole_sites) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "circles need a built-in distance");
    }
    avd_status status = avd_sites_create(&h->centers, error);
    status = status == AVD_OK ? index_anew(h, SITES, h->sites, error) : status;
    status = status == AVD_OK
                 ? avd_walls_add_sites(&h->walls, h->sites, AVD_BY_SEGMENT, true, error)
                 : status;
    status = status == AVD_OK ? index_anew(h, WALLS, h->walls.sites, error) : status;
    if (status != AVD_OK) {
        return status;
    }
    const size_t count = h->walls.owners.count;
    h->is_sampled = calloc(count + avd_sites_count(h->sites), sizeof(bool));
    if (!h->is_sampled) {
        return avd_fail_memory(error);
    }
    h->is_whole = h->is_sampled + count;
    for (size_t i = 0; i < count; i += count < FIRST_SAMPLE ? 1 : count / FIRST_SAMPLE) {
        h->is_sampled[i] = true;
    }
    return AVD_OK;
}

avd_status avd_empty_circles(const avd_sites *sites, const avd_options *options, size_t count,
                             avd_circle *circles, size_t *found, avd_error *error) {
    hunter h = {.sites = sites};
    *found = 0;
    avd_status status = avd_query_options(sites, options, &h.options, error);
    status = status == AVD_OK ? avd_ensure_area(&h.options, sites, &h.frame, error) : status;
    status = status == AVD_OK ? prepare(&h, error) : status;
    while (status == AVD_OK && *found < count && (status = find_best(&h, error)) == AVD_OK &&
           h.best.outer.distance > 0) {
        circles[*found] = h.best;
        circles[(*found)++].outer.site = h.touched == SITES ? h.best.outer.site : AVD_NONE;
        status = open_best(&h, error);
    }
    if (status == AVD_OK && *found == 0 && count > 0) {
        status = avd_fail(error, AVD_ERROR_NO_ANSWER,
                          "there is no empty circle: the sites cover the study area");
    }
    avd_walls_free(&h.walls);
    avd_sites_free(h.centers);
    for (int i = 0; i < FINDER_COUNT; i++) {
        avd_finder_free(h.finders[i]);
    }
    free(h.is_sampled);
    return status;
}
