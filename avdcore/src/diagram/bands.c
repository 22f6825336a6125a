#include "diagram/bands.h"

#include "sites/sites.h"

#include <float.h>
#include <string.h>

/* As a share of a cost's terms: what taking it apart again may be off by. */
#define COST_ROUNDING (4 * DBL_EPSILON)

avd_status avd_bands_check(const avd_problem *p, avd_error *error) {
    if (p->band_count && (p->farthest || p->order > 1)) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "bands are for the nearest diagram, not for %s",
                        p->farthest ? "the farthest" : "a higher order");
    }
    if (p->band_count > AVD_MAX_BANDS) {
        return avd_fail(error, AVD_ERROR_LIMIT, "there are %zu bands, and the limit is %u",
                        p->band_count, AVD_MAX_BANDS);
    }
    if ((uint64_t)p->member_count * (p->band_count + 1) >= AVD_NONE) {
        return avd_fail(error, AVD_ERROR_LIMIT, "%zu bands are too many for %zu sites",
                        p->band_count, p->member_count);
    }
    for (size_t i = 0; i < p->band_count; i++) {
        if (!p->bands || !(p->bands[i] > (i ? p->bands[i - 1] : 0) && isfinite(p->bands[i]))) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "the bands must be positive and ascend");
        }
    }
    return AVD_OK;
}

/* Gives a label the next list of the banded sketch, unless it has one. */
static bool list_label(uint32_t *label, uint32_t per_site, uint32_t *list_of, avd_sketch *banded) {
    if (*label == AVD_NONE) {
        return true;
    }
    if (!list_of[*label]) {
        if (!avd_array_push(&banded->label_sites, *label / per_site) ||
            !avd_array_push(&banded->label_sites, *label % per_site)) {
            return false;
        }
        list_of[*label] = (uint32_t)(banded->label_sites.count / 2);
    }
    *label = list_of[*label] - 1;
    return true;
}

#define copy_array(to, from)                                                                       \
    ((to)->count = (to)->capacity = (from)->count,                                                 \
     ((to)->items = avd_duplicate((from)->items, (from)->count, sizeof *(from)->items)) != NULL)

static bool copy_with_lists(const avd_problem *problem, const avd_sketch *sketch,
                            avd_sketch *banded) {
    const uint32_t per_site = (uint32_t)problem->band_count + 1;
    uint32_t *list_of = calloc(problem->sites->count * per_site, sizeof *list_of); /* plus one */
    bool ok = list_of && copy_array(&banded->vertices, &sketch->vertices) &&
              copy_array(&banded->bends, &sketch->bends) &&
              copy_array(&banded->edges, &sketch->edges);
    for (size_t i = 0; ok && i < banded->edges.count; i++) {
        avd_sketch_edge *edge = &banded->edges.items[i];
        ok = list_label(&edge->left, per_site, list_of, banded) &&
             list_label(&edge->right, per_site, list_of, banded);
    }
    free(list_of);
    return ok;
}

static void dissolve(avd_sketch *sketch, uint32_t per_site) {
    size_t kept = 0;
    for (size_t i = 0; i < sketch->edges.count; i++) {
        avd_sketch_edge edge = sketch->edges.items[i];
        edge.left = edge.left == AVD_NONE ? AVD_NONE : edge.left / per_site;
        edge.right = edge.right == AVD_NONE ? AVD_NONE : edge.right / per_site;
        sketch->edges.items[kept] = edge;
        kept += edge.left != edge.right;
    }
    sketch->edges.count = kept;
}

avd_status avd_bands_take(avd_diagram *diagram, avd_sketch *sketch, const avd_area *area,
                          avd_error *error) {
    avd_problem *problem = &diagram->problem;
    avd_sketch banded = {0};
    const bool ok = copy_with_lists(problem, sketch, &banded);
    dissolve(sketch, (uint32_t)problem->band_count + 1);
    problem->bands = NULL; /* which were borrowed */
    problem->band_count = 0;
    const avd_status status =
        ok ? avd_diagram_derive(diagram, problem, 2, &banded, area, &diagram->bands, error)
           : avd_fail_memory(error);
    if (status == AVD_OK) {
        diagram->bands->problem.monitor = NULL;
    }
    avd_sketch_free(&banded);
    return status;
}

const avd_diagram *avd_diagram_bands(const avd_diagram *diagram) {
    return diagram->bands;
}

avd_id avd_band_of_cost(const avd_sites *sites, const avd_options *options, avd_id site,
                        double cost) {
    const double radius = avd_sites_value(sites, AVD_TERM_RADIUS, site);
    const double lead =
        options->power ? radius * radius : avd_sites_value(sites, AVD_TERM_OFFSET, site);
    const double travel = fmax(0, cost + lead - COST_ROUNDING * (fabs(cost) + fabs(lead)));
    return avd_band_of(options->bands, options->band_count,
                       options->power ? sqrt(travel)
                                      : travel * avd_sites_value(sites, AVD_TERM_WEIGHT, site));
}
