#include "analysis/demand.h"

#include "base/sort.h"
#include "diagram/bands.h"
#include "metric/ellipsoid.h"

/* Places times sites for each. */
#define BATCH_ENTRIES ((size_t)1000000)

/* A smaller share of a polygon that lies in no region is the rounding of its slices. */
#define ROUNDING_SHARE 1e-9

bool avd_demand_begin(avd_demand *demand, const avd_catchment *catchment,
                      const avd_options *options, avd_intersector intersector) {
    *demand = (avd_demand){
        .sums = calloc(avd_diagram_region_count(catchment->diagram) + 1, sizeof(double)),
        .catchment = *catchment,
        .options = options,
        .overlap = {
            .diagram = catchment->diagram, .metric = options->metric, .intersector = intersector}};
    return demand->sums &&
           avd_area_create(options->area, options->area_part_count, &demand->area, NULL) == AVD_OK;
}

void avd_demand_free(avd_demand *demand) {
    free(demand->sums);
    avd_area_free(demand->area);
    avd_overlap_free(&demand->overlap);
    avd_array_free(&demand->places);
    avd_array_free(&demand->amounts);
}

/* A region too thin to be drawn leaves its demand to the one that is drawn in its place. */
static bool find_region(const avd_demand *d, avd_point place, avd_id *sites, avd_id *region) {
    const avd_catchment *m = &d->catchment;
    const bool is_change = m->finders[1] != NULL;
    const bool is_pair = is_change || d->options->band_count;
    const size_t count = is_pair ? 2 : d->options->order;
    *region = AVD_NONE;
    if (is_change ? sites[0] == sites[1] : sites[d->options->order - 1] == AVD_NONE) {
        return true;
    }
    if (!is_pair && !d->options->ranked && !avd_sort_ids(sites, count)) {
        return false;
    }
    *region = avd_diagram_find_region(m->diagram, sites, count);
    return *region != AVD_NONE || avd_diagram_locate(m->diagram, place, region, NULL) == AVD_OK;
}

bool avd_demand_settle(avd_demand *demand) {
    const avd_catchment *m = &demand->catchment;
    const size_t count = demand->places.count, order = demand->options->order;
    avd_id *sites = avd_allocate(count, (order + 1) * sizeof *sites);
    double *costs = demand->options->band_count ? avd_allocate(count, sizeof *costs) : NULL;
    bool ok = sites && (costs || !demand->options->band_count);
    for (size_t i = 0; ok && i < 2 && m->finders[i]; i++) {
        ok = avd_finder_rank_all(m->finders[i], demand->places.items, count, order,
                                 sites + i * count, costs, NULL) == AVD_OK;
    }
    for (size_t i = 0; ok && i < count; i++) {
        avd_id pair[2] = {sites[i], AVD_NONE}, region;
        if (m->finders[1] && sites[count + i] != AVD_NONE) {
            pair[1] = m->second_sites[sites[count + i]];
        } else if (costs && sites[i] != AVD_NONE) {
            pair[1] = avd_band_of_cost(m->sites, demand->options, sites[i], costs[i]);
        }
        ok = find_region(demand, demand->places.items[i],
                         m->finders[1] || costs ? pair : sites + i * order, &region);
        *(region == AVD_NONE ? &demand->rest : &demand->sums[region]) += demand->amounts.items[i];
    }
    free(sites);
    free(costs);
    demand->places.count = demand->amounts.count = 0;
    return ok;
}

bool avd_demand_is_due(const avd_demand *demand) {
    return demand->places.count * demand->options->order >= BATCH_ENTRIES;
}

static bool add_place(avd_demand *d, avd_point place, double amount) {
    place = avd_metric_ellipsoid(d->options->metric) ? avd_area_wrap(d->area, place) : place;
    if (!avd_area_covers(d->area, place) &&
        !(d->leeway > 0 &&
          avd_area_border_meets(d->area, avd_box_grown(avd_box_at(place), d->leeway)))) {
        d->rest += amount;
        return true;
    }
    return avd_array_push(&d->places, place) && avd_array_push(&d->amounts, amount) &&
           (d->places.count * d->options->order < 2 * BATCH_ENTRIES || avd_demand_settle(d));
}

bool avd_demand_add(avd_demand *demand, const avd_part *parts, size_t count, double amount) {
    const avd_overlap *overlap = &demand->overlap;
    bool ok = avd_overlap_slice(&demand->overlap, parts, count);
    double left = 1;
    for (size_t i = 0; ok && i < overlap->slices.count; i++) {
        const avd_slice slice = overlap->slices.items[i];
        const double share = slice.size / overlap->size;
        left -= share;
        if (slice.region != AVD_NONE) {
            demand->sums[slice.region] += amount * share;
        } else {
            ok = add_place(demand, slice.place, amount * share);
        }
    }
    demand->total += amount;
    demand->rest += left > ROUNDING_SHARE ? amount * left : 0;
    return ok;
}
