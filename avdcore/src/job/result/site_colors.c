#include "job/result/site_colors.h"

#include "job/result/colors.h"

#define NEAR_SITES 8

bool avd_color_sites(const avd_study *study, avd_indices *pairs, uint8_t *colors) {
    const size_t count = avd_sites_count(study->sites);
    avd_options options = study->options;
    options.farthest = false;
    options.max_distance = 0;
    options.roads = NULL;
    options.barriers = NULL;
    avd_finder *finder;
    bool ok = avd_finder_create(study->sites, &options, &finder, NULL) == AVD_OK;
    for (avd_id site = 0; ok && site < count; site++) {
        avd_id nearby[NEAR_SITES];
        double costs[NEAR_SITES];
        const avd_point home = avd_sites_part(study->sites, site, 0).points[0];
        const size_t found =
            colors[site] ? avd_finder_rank(finder, home, NEAR_SITES, nearby, costs) : 0;
        for (size_t i = 0; ok && i < found; i++) {
            ok = !colors[nearby[i]] || avd_add_pair(pairs, site, nearby[i]);
        }
    }
    avd_finder_free(finder);
    return ok && avd_color_regions(count + 1, pairs->items, pairs->count / 2, colors);
}
