/* Surveys, for any kind of finder. One that can bound a site's costs gets few places at a time and
 * leaves out the sites that cannot matter there. One that must search gets all places at once. */
#include <avd/survey.h>

#include "base/error.h"
#include "base/parallel.h"
#include "base/plane.h"
#include "base/select.h"
#include "finder/finder.h"

/* The costs of a thousand sites at the smaller number of places stay in a processor's cache. */
#define BOUNDED_PLACES 128
#define SEARCHED_PLACES (1U << 20)

/* Searches that run ahead: so many for each thread, as far as so many costs hold them. */
#define SEARCHES_PER_THREAD 4
#define MOST_COSTS_AHEAD (1U << 24)

struct avd_survey {
    const avd_finder *finder;
    const avd_point *places;
    size_t place_count;
    void *state;
    double limit;
    avd_id *sites;
    size_t site_count;
    double *costs; /* of `ready` sites from `first` on, with room for `room` */
    size_t first, ready, room, threads;
};

size_t avd_survey_size(const avd_finder *finder) {
    return finder->ops->site_range ? BOUNDED_PLACES : SEARCHED_PLACES;
}

/* A site is not needed if `count` others are cheaper at every place. */
static bool drop_needless_sites(avd_survey *s, size_t count) {
    double *least = avd_allocate(s->site_count, 2 * sizeof *least);
    if (!least) {
        return false;
    }
    double *most = least + s->site_count, limit = s->limit;
    for (size_t k = 0; k < s->site_count; k++) {
        double range[2];
        s->finder->ops->site_range(s->state, s->sites[k], range);
        least[k] = range[0];
        most[k] = range[1];
    }
    if (count > 0 && count < s->site_count) {
        avd_select(most, s->site_count, sizeof *most, 0, count - 1);
        limit = avd_min(limit, most[count - 1]);
    }
    size_t kept = 0;
    for (size_t k = 0; k < s->site_count; k++) {
        s->sites[kept] = s->sites[k];
        kept += least[k] <= limit && least[k] < INFINITY;
    }
    s->site_count = kept;
    free(least);
    return true;
}

static avd_status prepare(avd_survey *s, const bool *among, size_t count) {
    const avd_finder_ops *ops = s->finder->ops;
    s->threads = ops->site_range ? 1 : avd_thread_count(s->finder->threads);
    s->room = s->threads == 1 ? 1 : s->threads * SEARCHES_PER_THREAD;
    while (s->room > 1 && s->room * s->place_count > MOST_COSTS_AHEAD) {
        s->room /= 2;
    }
    s->sites = avd_allocate(s->finder->site_count, sizeof *s->sites);
    s->costs = avd_allocate(s->place_count, s->room * sizeof *s->costs);
    if (!s->sites || !s->costs) {
        return AVD_ERROR_MEMORY;
    }
    for (avd_id site = 0; s->place_count > 0 && site < s->finder->site_count; site++) {
        s->sites[s->site_count] = site;
        s->site_count += !among || among[site];
    }
    if (s->site_count == 0 || !ops->open_places) {
        return AVD_OK;
    }
    const avd_status status = ops->open_places(s->finder, s->places, s->place_count, &s->state);
    return status == AVD_OK && ops->site_range && !drop_needless_sites(s, count) ? AVD_ERROR_MEMORY
                                                                                 : status;
}

static avd_status explain(avd_status status, avd_error *error) {
    return status == AVD_OK ? AVD_OK
           : status == AVD_ERROR_MEMORY
               ? avd_fail_memory(error)
               : avd_fail(error, status, "the search for a site's costs failed");
}

avd_status avd_survey_create(const avd_finder *finder, const avd_point *places, size_t place_count,
                             const bool *among, size_t count, double limit, avd_survey **survey,
                             avd_error *error) {
    *survey = NULL;
    for (size_t i = 0; i < place_count; i++) {
        if (!isfinite(places[i].x) || !isfinite(places[i].y)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "place %zu is not finite", i);
        }
    }
    avd_survey *s = calloc(1, sizeof *s);
    if (!s) {
        return avd_fail_memory(error);
    }
    *s = (avd_survey){
        .finder = finder, .places = places, .place_count = place_count, .limit = limit};
    const avd_status status = prepare(s, among, count);
    if (status == AVD_OK) {
        *survey = s;
    } else {
        avd_survey_free(s);
    }
    return explain(status, error);
}

void avd_survey_free(avd_survey *survey) {
    if (survey) {
        if (survey->state) {
            survey->finder->ops->close_places(survey->state);
        }
        free(survey->sites);
        free(survey->costs);
        free(survey);
    }
}

size_t avd_survey_site_count(const avd_survey *survey) {
    return survey->site_count;
}

avd_id avd_survey_site(const avd_survey *survey, size_t index) {
    return survey->sites[index];
}

static avd_status measure_site(void *context, size_t index, size_t worker) {
    (void)worker;
    const avd_survey *s = context;
    const avd_finder *f = s->finder;
    const avd_id site = s->sites[s->first + index];
    double *costs = s->costs + index * s->place_count;
    if (f->ops->site_costs) {
        return f->ops->site_costs(s->state, site, s->limit, costs);
    }
    for (size_t i = 0; i < s->place_count; i++) {
        costs[i] = avd_finder_cost_in_reach(f, site, s->places[i]);
    }
    return AVD_OK;
}

double avd_finder_cost_in_reach(const avd_finder *finder, avd_id site, avd_point place) {
    const double cost = finder->ops->cost(finder, site, place);
    const bool is_beyond = finder->max_distance > 0 &&
                           finder->ops->distance(finder, site, place, NULL) > finder->max_distance;
    return is_beyond || isnan(cost) ? INFINITY : cost;
}

avd_status avd_survey_costs(avd_survey *survey, size_t index, const double **costs,
                            avd_error *error) {
    avd_survey *s = survey;
    avd_status status = AVD_OK;
    if (index < s->first || index >= s->first + s->ready) {
        const size_t count = s->site_count - index < s->room ? s->site_count - index : s->room;
        s->first = index;
        status = count == 1 ? measure_site(s, 0, 0)
                            : avd_parallel_for(s->threads, count, measure_site, s);
        s->ready = status == AVD_OK ? count : 0;
    }
    *costs = s->costs + (index - s->first) * s->place_count;
    return explain(status, error);
}
