/* Which problems the engine can take, and on which it is the faster. */
#include "incremental/choice.h"

#include "base/scramble.h"
#include "incremental/incremental.h"
#include "metric/ellipsoid.h"

enum {
    /* The engine passes through all lower orders; the envelope engine goes straight to the last. */
    HIGHEST_ORDER = 32,
    /* Above order 1, a hidden site is tried in every region of the site that hides it. That is
     * quadratic in their number, and the slower way once each has so many fellows. */
    LARGEST_CROWD = 100,
    PROBES = 16
};

/* Chords of the unit sphere: so far apart, two places surely have different images. */
#define SURELY_APART 1e-13

static bool has_three_places(const avd_points *model, const avd_problem *problem) {
    avd_vector places[3];
    size_t found = 0;
    for (size_t i = 0; i < problem->member_count && found < 3; i++) {
        places[found] = avd_ellipsoid_to_sphere(avd_metric_ellipsoid(problem->metric),
                                                avd_points_member(model, problem, i).place);
        bool is_new = true;
        for (size_t j = 0; j < found; j++) {
            is_new &= avd_vector_length(avd_vector_sub(places[j], places[found])) > SURELY_APART;
        }
        found += is_new;
    }
    return found == 3;
}

avd_status avd_incremental_model(const avd_problem *problem, avd_points *model, avd_error *why) {
    const bool ground = avd_metric_ellipsoid(problem->metric);
    const char *fault = NULL;
    if (problem->metric && !ground) {
        fault = "takes only Euclidean and ground distance";
    } else if (problem->max_distance > 0) {
        fault = "takes no maximum distance";
    } else if (problem->band_count) {
        fault = "draws no bands";
    } else if (problem->order > 1 && problem->ranked) {
        fault = "does not rank the sites of a region";
    } else if (problem->order > 1 && problem->farthest) {
        fault = "builds the farthest diagram only of order 1";
    } else if (ground && problem->frame.xmax - problem->frame.xmin > 360) {
        fault = "takes no study area wider than 360 degrees";
    } else {
        const avd_status status = avd_points_model(model, problem, why);
        if (status != AVD_OK || !ground) {
            return status;
        }
        if (model->weighting != AVD_UNWEIGHTED) {
            fault = "takes lon/lat sites only without weights";
        } else if (problem->order > 1 && !has_three_places(model, problem)) {
            fault = "needs lon/lat sites on three places or more above order 1";
        } else {
            return AVD_OK;
        }
    }
    return avd_fail(why, AVD_ERROR_UNSUPPORTED, "the incremental engine %s", fault);
}

bool avd_incremental_applies(const avd_problem *problem, avd_error *why) {
    avd_points model;
    return avd_incremental_model(problem, &model, why) == AVD_OK;
}

bool avd_incremental_editable(const avd_problem *problem) {
    return problem->order == 1 && !problem->farthest && !problem->metric &&
           avd_incremental_applies(problem, NULL);
}

static double cost_at(const avd_points *model, avd_weighted site, avd_point place) {
    return avd_points_distance(model, avd_sub(site.place, place)) - site.weight;
}

/* How many sites are beaten on their own place by the site that is cheapest on a member's place.
 * None if that is the member itself. */
static size_t crowd_around(const avd_points *model, const avd_problem *problem, size_t member) {
    const avd_weighted probe = avd_points_member(model, problem, member);
    avd_weighted best = probe;
    double least = -probe.weight;
    for (size_t i = 0; i < problem->member_count; i++) {
        const avd_weighted site = avd_points_member(model, problem, i);
        const double cost = cost_at(model, site, probe.place);
        if (cost < least) {
            least = cost;
            best = site;
        }
    }
    size_t crowd = 0;
    for (size_t i = 0; i < problem->member_count && least < -probe.weight; i++) {
        const avd_weighted site = avd_points_member(model, problem, i);
        crowd += cost_at(model, best, site.place) < -site.weight;
    }
    return crowd;
}

static bool hides_crowds(const avd_points *model, const avd_problem *problem) {
    size_t sum = 0;
    for (size_t i = 0; i < PROBES; i++) {
        sum += crowd_around(model, problem, avd_scramble_below(i, problem->member_count));
    }
    return sum > (size_t)PROBES * LARGEST_CROWD;
}

bool avd_incremental_preferred(const avd_problem *problem) {
    avd_points model;
    return avd_incremental_model(problem, &model, NULL) == AVD_OK &&
           problem->order <= HIGHEST_ORDER &&
           (problem->order == 1 || model.weighting == AVD_UNWEIGHTED ||
            !hides_crowds(&model, problem));
}
