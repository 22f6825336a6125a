/* The sites at a spot, by the views of a field. Ties go as in the contest. */
#include "travel/barriers/finder.h"

#include "metric/rank.h"

double avd_spot_distance(const avd_spot *spot, const avd_view_field *field, avd_id site,
                         avd_point *foot) {
    const avd_terrain *terrain = &spot->finder->terrain;
    avd_spot search = *spot;
    double least = INFINITY;
    for (avd_id triangle; (triangle = avd_spot_next(&search)) != AVD_NONE;) {
        avd_point end;
        const double d = avd_field_distance(field, terrain, triangle, site, spot->x, &end);
        if (d < least && foot) {
            *foot = avd_add(end, terrain->ruler.origin);
        }
        least = avd_min(least, d);
    }
    return least;
}

/* Steps through the sites that have a view at a spot, once for each triangle. */
typedef struct site_search {
    const avd_view_field *field;
    avd_spot spot;
    avd_id_list rest; /* of the views of the triangle at hand */
} site_search;

static avd_id next_site(site_search *s) {
    while (s->rest.count == 0) {
        const avd_id triangle = avd_spot_next(&s->spot);
        if (triangle == AVD_NONE) {
            return AVD_NONE;
        }
        s->rest = avd_id_lists_get(&s->field->by_triangle, triangle);
    }
    const avd_id site = avd_site_of_view(s->field, s->rest.ids[0]);
    for (; s->rest.count && avd_site_of_view(s->field, s->rest.ids[0]) == site; s->rest.count--) {
        s->rest.ids++;
    }
    return site;
}

/* The most that a site can cost and still tie with its cost at a distance. */
static double tied_cost(const avd_terrain *terrain, avd_id site, double d) {
    return avd_terrain_cost(terrain, site, d + avd_lead_slack(terrain, d));
}

size_t avd_spot_count_rivals(const avd_spot *spot, const avd_view_field *field, avd_id site,
                             double d) {
    const avd_terrain *terrain = &spot->finder->terrain;
    site_search search = {field, *spot, {NULL, 0}};
    size_t count = 0;
    for (avd_id other; (other = next_site(&search)) != AVD_NONE;) {
        count += other != site &&
                 avd_terrain_cost(terrain, other, avd_spot_distance(spot, field, other, NULL)) <=
                     tied_cost(terrain, site, d);
    }
    return count;
}

/* The sites that are best so far at a spot, in their order. */
typedef struct ranking {
    const avd_view_field *field;
    avd_spot spot;
    avd_id *sites;
    double *costs;
    size_t count, room;
} ranking;

/* The view by which a site ranks: of those that are equally near, the one that ties favour. */
static void find_best_view(const ranking *r, avd_id site, avd_element *best, avd_view_gate *gate) {
    const avd_terrain *terrain = &r->spot.finder->terrain;
    const avd_root *roots = r->field->roots.items;
    avd_spot spot = r->spot;
    const avd_view *found = NULL;
    for (avd_id triangle; (triangle = avd_spot_next(&spot)) != AVD_NONE;) {
        const avd_id_list views = avd_views_of_site(r->field, triangle, site);
        for (size_t i = 0; i < views.count; i++) {
            const avd_view *view = &r->field->views.items[views.ids[i]];
            avd_view_gate gates[2];
            found = found ? found : view;
            const avd_element pair[2] = {avd_view_element(terrain, roots, found, &gates[0]),
                                         avd_view_element(terrain, roots, view, &gates[1])};
            found =
                avd_precedes_at(&terrain->ruler, &pair[0], &pair[1], false, spot.x) ? found : view;
        }
    }
    *best = avd_view_element(terrain, roots, found, gate);
}

static bool wins_tie(const ranking *r, avd_id site, avd_id other) {
    const avd_barrier_finder *f = r->spot.finder;
    avd_view_gate gates[2];
    avd_element pair[2];
    find_best_view(r, site < other ? site : other, &pair[0], &gates[0]);
    find_best_view(r, site < other ? other : site, &pair[1], &gates[1]);
    const bool lower_is_cheaper =
        avd_precedes_at(&f->terrain.ruler, &pair[0], &pair[1], f->head.farthest, r->spot.x);
    return (lower_is_cheaper == (site < other)) != f->head.farthest;
}

static bool ranks_before(const ranking *r, avd_id site, double d, size_t place) {
    const avd_terrain *terrain = &r->spot.finder->terrain;
    const double cost = avd_terrain_cost(terrain, site, d), other = r->costs[place];
    const double slack = tied_cost(terrain, site, d) - cost;
    return fabs(cost - other) <= slack ? wins_tie(r, site, r->sites[place])
                                       : (cost < other) != r->spot.finder->head.farthest;
}

static void offer(ranking *r, avd_id site, double d) {
    size_t place = r->count;
    for (; place > 0 && ranks_before(r, site, d, place - 1); place--) {
        if (place < r->room) {
            r->sites[place] = r->sites[place - 1];
            r->costs[place] = r->costs[place - 1];
        }
    }
    if (place < r->room) {
        r->sites[place] = site;
        r->costs[place] = avd_terrain_cost(&r->spot.finder->terrain, site, d);
        r->count += r->count < r->room;
    }
}

static bool is_listed(const ranking *r, avd_id site) {
    for (size_t i = 0; r->spot.only == AVD_NONE && i < r->count; i++) {
        if (r->sites[i] == site) {
            return true;
        }
    }
    return false;
}

size_t avd_spot_rank(const avd_spot *spot, const avd_view_field *field, size_t count, avd_id *sites,
                     double *costs) {
    ranking r = {field, *spot, .room = count};
    r.sites = sites;
    r.costs = costs;
    site_search search = {field, *spot, {NULL, 0}};
    for (avd_id site; (site = next_site(&search)) != AVD_NONE;) {
        const double d = avd_spot_distance(spot, field, site, NULL);
        if (d <= spot->finder->plan.reach && !is_listed(&r, site)) {
            offer(&r, site, d);
        }
    }
    return r.count;
}
