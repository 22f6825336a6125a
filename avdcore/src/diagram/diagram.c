/* A diagram's life and the questions that its stored form answers directly. */
#include "diagram/diagram.h"

#include "diagram/locator.h"
#include "metric/metric.h"
#include "travel/barriers/barriers.h"
#include "travel/roads/network.h"

avd_status avd_diagram_create(const avd_problem *problem, size_t width, avd_diagram **diagram,
                              avd_error *error) {
    *diagram = NULL;
    avd_diagram *d = calloc(1, sizeof *d);
    if (!d) {
        return avd_fail_memory(error);
    }
    d->lock = avd_lock_create();
    const avd_status status =
        d->lock ? avd_metric_copy(problem->metric, &d->metric, error) : avd_fail_memory(error);
    if (status != AVD_OK) {
        avd_diagram_free(d);
        return status;
    }
    d->problem = *problem;
    d->problem.metric = d->metric;
    d->problem.roads = avd_roads_share(problem->roads);
    d->problem.barriers = avd_barriers_share(problem->barriers);
    d->width = width;
    *diagram = d;
    return AVD_OK;
}

void avd_diagram_free(avd_diagram *diagram) {
    if (!diagram) {
        return;
    }
    if (diagram->editor) {
        diagram->edit_hooks->free(diagram);
    }
    avd_diagram_free(diagram->bands);
    avd_locator_free(diagram->locator);
    avd_lock_free(diagram->lock);
    avd_sites_free(diagram->sites);
    avd_metric_free(diagram->metric);
    avd_roads_free((avd_roads *)diagram->problem.roads);
    avd_barriers_free((avd_barriers *)diagram->problem.barriers);
    avd_area_free(diagram->area);
    avd_array_free(&diagram->region_sites);
    avd_array_free(&diagram->shapes);
    avd_array_free(&diagram->added);
    free(diagram->pool);
    free(diagram);
}

avd_engine avd_diagram_engine(const avd_diagram *diagram) {
    return diagram->engine;
}

double avd_diagram_tolerance(const avd_diagram *diagram) {
    return diagram->problem.tolerance;
}

avd_box avd_diagram_bounds(const avd_diagram *diagram) {
    return diagram->problem.frame;
}

const avd_sites *avd_diagram_sites(const avd_diagram *diagram) {
    return diagram->sites;
}

size_t avd_diagram_region_count(const avd_diagram *diagram) {
    return diagram->shapes.count;
}

avd_region avd_diagram_region(const avd_diagram *diagram, size_t region) {
    return (avd_region){avd_region_sites(diagram, region), diagram->width,
                        diagram->shapes.items[region].ring_count};
}

avd_part avd_diagram_region_part(const avd_diagram *diagram, size_t region, size_t index) {
    return avd_multipolygon_part(&diagram->shapes.items[region], index);
}

double avd_diagram_region_area(const avd_diagram *diagram, size_t region) {
    return avd_multipolygon_area(&diagram->shapes.items[region], diagram->metric);
}

/* Searches the regions regions[0] to regions[count - 1], or 0 to count - 1 if that is NULL. */
static avd_id search(const avd_diagram *diagram, const uint32_t *regions, size_t count,
                     const avd_id *sites, size_t *place) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2, region = regions ? regions[middle] : middle;
        const int order =
            avd_compare_lists(avd_region_sites(diagram, region), sites, diagram->width);
        if (order == 0) {
            return (avd_id)region;
        }
        low = order < 0 ? middle + 1 : low;
        high = order < 0 ? high : middle;
    }
    *place = low;
    return AVD_NONE;
}

avd_id avd_diagram_lookup(const avd_diagram *diagram, const avd_id *sites, size_t *place) {
    const avd_id built = search(diagram, NULL, diagram->built_count, sites, place);
    return built != AVD_NONE
               ? built
               : search(diagram, diagram->added.items, diagram->added.count, sites, place);
}

avd_id avd_diagram_find_region(const avd_diagram *diagram, const avd_id *sites, size_t site_count) {
    size_t place;
    const avd_id region =
        site_count == diagram->width ? avd_diagram_lookup(diagram, sites, &place) : AVD_NONE;
    return region != AVD_NONE && diagram->shapes.items[region].ring_count ? region : AVD_NONE;
}
