/* Locates places in free space: one at a time, or once for all the waves of a survey. */
#include "travel/barriers/finder.h"

static avd_box triangle_box(const void *context, size_t item) {
    const avd_barrier_finder *f = context;
    const avd_cdt *cdt = &f->terrain.cdt;
    const avd_id half = f->triangles.items[item];
    const avd_point points[3] = {avd_tail(cdt, half), avd_head(cdt, half), avd_apex(cdt, half)};
    return avd_box_of(points, 3);
}

bool avd_index_triangles(avd_barrier_finder *finder) {
    const avd_terrain *terrain = &finder->terrain;
    bool ok = true;
    for (avd_id half = 0; ok && half < terrain->cdt.halves.count; half++) {
        ok = !avd_names_triangle(&terrain->cdt, half) || !avd_is_free(terrain, half) ||
             avd_array_push(&finder->triangles, half);
    }
    return ok && avd_box_tree_build(&finder->tree, finder->triangles.count, triangle_box, finder);
}

static bool is_left_of(const avd_cdt *cdt, avd_id half, avd_point x) {
    return avd_side(avd_tail(cdt, half), avd_head(cdt, half), x) >= 0;
}

static bool touches(const avd_spot *spot, avd_id half) {
    const avd_cdt *cdt = &spot->finder->terrain.cdt;
    bool is_inside = true;
    for (int i = 0; i < 3; i++, half = avd_next(cdt, half)) {
        if (!is_left_of(cdt, half, spot->x)) {
            is_inside = false;
            if (avd_distance_to_segment(spot->x, avd_tail(cdt, half), avd_head(cdt, half)) <=
                spot->finder->touch) {
                return true;
            }
        }
    }
    return is_inside;
}

avd_id avd_spot_next(avd_spot *spot) {
    const avd_barrier_finder *f = spot->finder;
    if (spot->only != AVD_NONE) {
        const bool is_new = spot->outer == 1;
        spot->outer = AVD_NONE;
        return is_new ? spot->only : AVD_NONE;
    }
    for (uint32_t item;
         spot->outer == 1 && (item = avd_box_search_next(&spot->search)) != AVD_NONE;) {
        if (touches(spot, f->triangles.items[item])) {
            return f->triangles.items[item];
        }
    }
    while (spot->outer < AVD_CDT_OUTER_HALVES) {
        const avd_id half = spot->outer;
        spot->outer += 2;
        if (avd_is_free(&f->terrain, half) && is_left_of(&f->terrain.cdt, half, spot->x)) {
            return half;
        }
    }
    return AVD_NONE;
}

/* False if no free triangle holds the place. */
static bool locate(const avd_barrier_finder *f, avd_point place, avd_spot *spot) {
    const avd_point local = avd_sub(place, f->terrain.ruler.origin);
    const avd_point x = {avd_flush(local.x), avd_flush(local.y)};
    const avd_box around = avd_box_grown(avd_box_at(x), f->touch);
    *spot = (avd_spot){f, x, AVD_NONE, avd_box_tree_search(&f->tree, around, NULL, NULL), 1};
    avd_spot trial = *spot;
    const avd_id first = avd_spot_next(&trial);
    spot->only = avd_spot_next(&trial) == AVD_NONE ? first : AVD_NONE;
    return first != AVD_NONE;
}

bool avd_spot_of(const avd_barrier_finder *finder, avd_point place, avd_spot *spot) {
    avd_point start;
    return fabs(place.x) <= AVD_MAX_COORDINATE && fabs(place.y) <= AVD_MAX_COORDINATE &&
           (locate(finder, place, spot) ||
            (avd_barriers_depth(finder->barriers, place, &start) <= finder->snap &&
             locate(finder, start, spot)));
}

/* A place of a survey in one of its triangles. */
typedef struct visit {
    avd_point x;
    avd_id place, triangle;
} visit;

typedef struct located {
    const avd_barrier_finder *finder;
    size_t place_count;
    AVD_ARRAY(visit) visits;
} located;

avd_status avd_barriers_open_places(const avd_finder *finder, const avd_point *places, size_t count,
                                    void **state) {
    located *l = *state = calloc(1, sizeof *l);
    if (!l) {
        return AVD_ERROR_MEMORY;
    }
    *l = (located){.finder = (const avd_barrier_finder *)finder, .place_count = count};
    bool ok = true;
    for (avd_id place = 0; ok && place < count; place++) {
        avd_spot spot;
        const bool starts = avd_spot_of(l->finder, places[place], &spot);
        for (avd_id triangle; ok && starts && (triangle = avd_spot_next(&spot)) != AVD_NONE;) {
            ok = avd_array_push(&l->visits, (visit){spot.x, place, triangle});
        }
    }
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

void avd_barriers_close_places(void *state) {
    avd_array_free(&((located *)state)->visits);
    free(state);
}

/* How far a site's wave must spread to reach all that costs at most `limit`. */
static double reach_of(const avd_terrain *terrain, avd_id site, double limit) {
    const avd_tariff tariff = terrain->tariffs[site];
    const double travel =
        avd_max(limit - tariff.shift + AVD_ROUNDING * (fabs(limit) + fabs(tariff.shift)), 0);
    const double reach = terrain->ruler.power ? sqrt(travel) : travel / tariff.slope;
    return avd_min(reach + avd_lead_slack(terrain, reach), terrain->ruler.reach);
}

avd_status avd_barriers_site_costs(const void *state, avd_id site, double limit, double *costs) {
    const located *l = state;
    const avd_terrain *terrain = &l->finder->terrain;
    avd_field_plan plan = l->finder->plan;
    plan.depth = 1;
    plan.site = site;
    plan.reach = reach_of(terrain, site, limit);
    for (size_t i = 0; i < l->place_count; i++) {
        costs[i] = INFINITY;
    }
    avd_view_field field = {0};
    const avd_status status = avd_field_build(&field, terrain, &plan, NULL);
    for (size_t i = 0; status == AVD_OK && i < l->visits.count; i++) {
        const visit *v = &l->visits.items[i];
        const double d = avd_field_distance(&field, terrain, v->triangle, site, v->x, NULL);
        if (d <= plan.reach) {
            costs[v->place] = avd_min(costs[v->place], avd_terrain_cost(terrain, site, d));
        }
    }
    avd_field_free(&field);
    return status;
}
