/* A point that loses its own place to a site that is at least as heavy loses every place. Newton's
 * steps overshoot there, since a region shrinks like the root of the lead that it has at home.
 * Among many sites that happens somewhere in every step, so the step is cut back only there: each
 * lead must keep a part of what it was. */
#include "analysis/balance/trial.h"

#include "sites/sites.h"

#define KEPT 0.25
#define MOST_SWEEPS 100
#define MOST_CHECKS 3

/* The offset of `site` must be at least that of `threat` plus `least`. */
typedef struct threat {
    avd_id site, by;
    double least;
} threat;

typedef struct guard {
    avd_division *division;
    const double *before;
    double *offsets;
    AVD_ARRAY(threat) threats;
    avd_point *homes;
} guard;

static bool add_threat(guard *g, avd_id site, avd_id by) {
    const avd_sites *sites = g->division->sites;
    if (by == AVD_NONE || by == site || avd_sites_part_count(sites, site) > 1 ||
        avd_sites_part(sites, site, 0).count > 1 ||
        avd_sites_value(sites, AVD_TERM_WEIGHT, by) <
            avd_sites_value(sites, AVD_TERM_WEIGHT, site)) {
        return true;
    }
    const double cost = avd_finder_cost(g->division->finder, by, g->homes[site]);
    const double lead = cost - g->before[by] + g->before[site];
    return lead <= 0 || avd_array_push(&g->threats, (threat){site, by, KEPT * lead - cost});
}

static void sweep(guard *g) {
    bool has_changed = true;
    for (int round = 0; has_changed && round < MOST_SWEEPS; round++) {
        has_changed = false;
        for (size_t k = 0; k < g->threats.count; k++) {
            const threat t = g->threats.items[k];
            has_changed |= g->offsets[t.site] < g->offsets[t.by] + t.least;
            g->offsets[t.site] = avd_max(g->offsets[t.site], g->offsets[t.by] + t.least);
        }
    }
}

/* A step may also bring a threat that was no neighbour. */
static avd_status check(guard *g, avd_id *owners, bool *is_safe) {
    const size_t count = g->division->count, known = g->threats.count;
    avd_division_try(g->division, g->offsets);
    avd_status status = avd_division_rank(g->division, g->homes, count, 2, owners, NULL);
    *is_safe = true;
    for (avd_id site = 0; status == AVD_OK && site < count; site++) {
        const avd_id *first = owners + 2 * (size_t)site;
        status = add_threat(g, site, first[first[0] == site]) ? AVD_OK : AVD_ERROR_MEMORY;
        *is_safe &= first[0] == site || g->threats.count == known;
    }
    sweep(g);
    return status;
}

avd_status avd_trial_guard(avd_trial *trial, avd_division *division, const double *before,
                           const avd_laplacian *neighbours, bool is_wary) {
    if (division->options.max_distance > 0 || avd_sites_use(division->sites, AVD_TERM_MAJOR) ||
        avd_sites_use(division->sites, AVD_TERM_MINOR)) {
        return AVD_OK;
    }
    guard g = {
        division, before, trial->offsets, {0}, avd_allocate(division->count, sizeof(avd_point))};
    avd_id *owners = avd_allocate(division->count, 2 * sizeof *owners);
    bool ok = g.homes && owners, is_safe = !is_wary;
    for (avd_id site = 0; ok && site < division->count; site++) {
        g.homes[site] = avd_sites_part(division->sites, site, 0).points[0];
    }
    for (size_t k = 0; ok && k < neighbours->link_count; k++) {
        const avd_conductance link = neighbours->links[k];
        ok = add_threat(&g, link.low, link.high) && add_threat(&g, link.high, link.low);
    }
    avd_status status = ok ? AVD_OK : AVD_ERROR_MEMORY;
    sweep(&g);
    for (int round = 0; status == AVD_OK && !is_safe && round < MOST_CHECKS; round++) {
        status = check(&g, owners, &is_safe);
    }
    avd_array_free(&g.threats);
    free(g.homes);
    free(owners);
    return status;
}
