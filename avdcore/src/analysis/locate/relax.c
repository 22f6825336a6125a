/* The volume algorithm of Barahona and Anbil (2000): steps from the best fees so far, along a
 * running mean of the subgradients. A customer's subgradient is 1 less the number of picked sites
 * whose value lies below its fee. Each fee moves on a scale of its own, so that towns and
 * countryside settle at the same pace. */
#include "analysis/locate/relax.h"

#include "base/select.h"

#include <stddef.h>

#define MOST_STEPS 1500
#define MOST_WORK 6e8 /* pairs looked at */

/* The weight of the newest subgradient in the mean. */
#define FIRST_BLEND 0.1
#define LAST_BLEND 0.02

/* A step is this share of the one that would close the gap. It shrinks after a run of failures. */
#define FIRST_STRIDE 0.1
#define LAST_STRIDE 1e-4
#define PATIENCE 10

typedef struct ranked_site {
    double key;
    avd_id site;
} ranked_site;

typedef struct relaxer {
    const avd_median *median;
    avd_relaxation *best;
    double *trial, *scales, *direction; /* of each customer */
    double *worths;
    ranked_site *ranking;
    double work;
} relaxer;

static double floor_of(const avd_median *m, size_t customer) {
    const avd_pair_lines *rows = &m->pairs.rows;
    return avd_line_size(rows, customer) ? avd_line_begin(rows, customer)->value
                                         : m->caps[customer];
}

/* Also puts the sites of the largest worth first in the ranking. */
static double bound_of_trial(relaxer *r) {
    const avd_pairs *pairs = &r->median->pairs;
    double bound = 0, *worths = r->worths;
    for (size_t i = 0; i < pairs->rows.count; i++) {
        const double fee = r->trial[i];
        const avd_pair *p = avd_line_begin(&pairs->rows, i), *end = avd_line_end(&pairs->rows, i);
        for (; p < end && p->value < fee; p++) {
            worths[p->id] += fee - p->value;
        }
        bound += fee;
        r->work += (double)(p - avd_line_begin(&pairs->rows, i)) + 8;
    }
    for (size_t k = 0; k < pairs->candidates.count; k++) {
        r->ranking[k].key = -worths[r->ranking[k].site];
        worths[r->ranking[k].site] = 0;
    }
    avd_select(r->ranking, pairs->candidates.count, sizeof *r->ranking, offsetof(ranked_site, key),
               r->median->count - 1);
    for (size_t k = 0; k < r->median->count; k++) {
        bound += r->ranking[k].key;
    }
    return bound;
}

static void blend_in(relaxer *r, double blend) {
    const avd_pairs *pairs = &r->median->pairs;
    for (size_t i = 0; i < pairs->rows.count; i++) {
        r->direction[i] += blend * (1 - r->direction[i]);
    }
    for (size_t k = 0; k < pairs->candidates.count; k++) {
        const avd_id site = r->ranking[k].site;
        r->best->usage[site] += blend * ((k < r->median->count) - r->best->usage[site]);
    }
    for (size_t k = 0; k < r->median->count; k++) {
        const avd_pair *end = avd_line_end(&pairs->columns, r->ranking[k].site);
        for (const avd_pair *p = avd_line_begin(&pairs->columns, r->ranking[k].site); p < end;
             p++) {
            r->direction[p->id] -= p->value < r->trial[p->id] ? blend : 0;
        }
    }
}

/* Moves so far that the bound would rise by `rise` if it were linear. False if nothing can move. */
static bool step(relaxer *r, double rise) {
    const avd_median *m = r->median;
    const double *fees = r->best->fees;
    double slope = 0;
    for (size_t i = 0; i < m->pairs.rows.count; i++) {
        const double d = r->direction[i];
        slope += (d > 0 ? fees[i] < m->caps[i] : fees[i] > floor_of(m, i)) * r->scales[i] * d * d;
    }
    for (size_t i = 0; slope > 0 && i < m->pairs.rows.count; i++) {
        r->trial[i] = avd_clamp(fees[i] + rise / slope * r->scales[i] * r->direction[i],
                                floor_of(m, i), m->caps[i]);
    }
    return slope > 0;
}

static void start_from(relaxer *r, const avd_swaps *start) {
    const avd_median *m = r->median;
    for (size_t i = 0; i < m->pairs.rows.count; i++) {
        const avd_favourites f = start->favourites[i];
        const double low = floor_of(m, i);
        const double last =
            avd_line_size(&m->pairs.rows, i) ? avd_line_end(&m->pairs.rows, i)[-1].value : low;
        const double high = last > low ? avd_min(f.second, last) : m->caps[i];
        r->scales[i] = (high > low ? high : last) - low;
        r->trial[i] = r->best->fees[i] = avd_min(f.first + r->scales[i] / 4, m->caps[i]);
    }
    for (size_t k = 0; k < m->pairs.candidates.count; k++) {
        r->ranking[k].site = m->pairs.candidates.items[k];
    }
    r->best->bound = bound_of_trial(r);
    blend_in(r, 1);
}

static avd_status climb(relaxer *r, double goal, avd_monitor *monitor) {
    double stride = FIRST_STRIDE, done = 0;
    for (int steps = 0, failures = 0; done < 1 && stride > LAST_STRIDE && r->best->bound < goal &&
                                      step(r, stride * (goal - r->best->bound));
         steps++) {
        const double bound = bound_of_trial(r);
        blend_in(r, FIRST_BLEND + (LAST_BLEND - FIRST_BLEND) * sqrt(done));
        if (bound > r->best->bound) {
            r->best->bound = bound;
            memcpy(r->best->fees, r->trial, r->median->pairs.rows.count * sizeof *r->trial);
            stride = avd_min(stride * 1.1, 2);
            failures = 0;
        } else if (++failures % PATIENCE == 0) {
            stride *= 0.7;
        }
        done = avd_max((double)steps / MOST_STEPS, r->work / MOST_WORK);
        if (!avd_monitor_continue(monitor, 0, avd_min(done, 1))) {
            return AVD_ERROR_CANCELLED;
        }
    }
    return AVD_OK;
}

avd_status avd_relax(const avd_swaps *start, avd_monitor *monitor, avd_relaxation *relaxation) {
    const avd_pairs *pairs = &start->median->pairs;
    const size_t count = pairs->rows.count;
    *relaxation = (avd_relaxation){avd_allocate(count, sizeof(double)),
                                   calloc(pairs->columns.count, sizeof(double)), -INFINITY};
    relaxer r = {.median = start->median,
                 .best = relaxation,
                 .trial = calloc(3 * count, sizeof(double)),
                 .worths = calloc(pairs->columns.count, sizeof(double)),
                 .ranking = avd_allocate(pairs->candidates.count, sizeof(ranked_site))};
    avd_status status = AVD_ERROR_MEMORY;
    if (relaxation->fees && relaxation->usage && r.trial && r.worths && r.ranking) {
        r.scales = r.trial + count;
        r.direction = r.scales + count;
        start_from(&r, start);
        status = climb(&r, start->total, monitor);
    }
    free(r.trial);
    free(r.worths);
    free(r.ranking);
    return status;
}

void avd_relaxation_free(avd_relaxation *relaxation) {
    free(relaxation->fees);
    free(relaxation->usage);
    *relaxation = (avd_relaxation){0};
}
