/* Offsets for areas, lines and polygons, by the damped Newton steps of Kitagawa, Mérigot and
 * Thibert, "Convergence of a Newton algorithm for semi-discrete optimal transport" (2019).
 *
 * These need every region to hold something, and no gaps in the demand. So an even haze is laid
 * over a box around the sites and the study area. Each site must hold its quota plus the haze that
 * it had at first, and the haze is thinned until it no longer matters. The last steps are taken on
 * the diagram that is handed out, so the shares hold for the regions as drawn. */
#include "analysis/balance/trial.h"

#include "metric/ellipsoid.h"
#include "metric/measure.h"

/* Misses, as shares of the quota: that of the result, and that which ends a stage under thick haze.
 */
#define LAST_MISS 9e-4
#define FIRST_MISS 0.3

#define THINNING 5
#define THINNEST 1e-12 /* all haze as a share of all demand */

#define MOST_BUILDS 3000
#define SHORTEST_STEP 1e-6
#define MOST_REFINEMENTS 8

/* While the typical miss is above the first number, borders are so many times coarser than the
 * tolerance. A step is judged against a diagram that is as coarse as its own. */
#define ROUGH_MISS 0.1
#define COARSEST 30

/* No step may leave a region less than this share of what the emptiest held, or of its quota. */
#define LEAST_KEPT 0.05

typedef struct newton {
    avd_division *division;
    avd_density density;
    avd_cargo cargo;
    avd_options options;
    avd_point box[4];
    avd_part frame;
    avd_trial now, next;
    double *first_areas, *shortfalls, *step, *blur;
    double damping, coarseness;
    bool has_buried; /* some step has left a site without a region */
    int builds, refinements;
} newton;

typedef struct misses {
    double typical, worst, emptiest; /* the last is the least that a region holds */
    avd_id worst_site;
} misses;

static double sum_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

/* `shortfalls` may be NULL. */
static misses misses_of(const newton *n, const avd_trial *t, double haze, double *shortfalls) {
    const avd_division *d = n->division;
    const double total = sum_of(t->amounts, d->count);
    misses m = {0, 0, INFINITY, 0};
    for (avd_id i = 0; i < d->count; i++) {
        const double quota = d->shares[i] * total + haze * n->first_areas[i];
        const double held = t->amounts[i] + haze * t->areas[i], miss = fabs(held / quota - 1);
        m.typical += miss * miss / (double)d->count;
        m.worst_site = miss > m.worst ? i : m.worst_site;
        m.worst = avd_max(miss, m.worst);
        m.emptiest = avd_min(held / quota, m.emptiest);
        if (shortfalls) {
            shortfalls[i] = quota - held;
        }
    }
    m.typical = sqrt(m.typical);
    return m;
}

static avd_status draw(newton *n, avd_trial *trial) {
    avd_options options = n->options;
    options.tolerance *= n->coarseness;
    const double done = 1 - 20 / (20.0 + n->builds++);
    return avd_monitor_continue(&n->division->monitor, 0, done)
               ? avd_trial_draw(trial, n->division, &options, n->cargo.density)
               : AVD_ERROR_CANCELLED;
}

static bool is_blurred(const newton *n) {
    bool is_within = true;
    for (size_t i = 0; i < n->division->count; i++) {
        const double held = n->now.amounts[i] + n->cargo.haze * n->now.areas[i];
        is_within &= fabs(n->shortfalls[i]) <= avd_max(n->blur[i], LAST_MISS * held);
    }
    return is_within;
}

static avd_status try_step(newton *n, const avd_laplacian *slopes, misses before, bool *is_better) {
    for (size_t i = 0; i < n->division->count; i++) {
        n->next.offsets[i] = n->now.offsets[i] + n->damping * n->step[i];
    }
    avd_status status =
        avd_trial_guard(&n->next, n->division, n->now.offsets, slopes, n->has_buried);
    status = status == AVD_OK ? draw(n, &n->next) : status;
    const misses after = status == AVD_OK ? misses_of(n, &n->next, n->cargo.haze, NULL) : before;
    *is_better = after.typical < before.typical * (1 - n->damping / 10) &&
                 after.emptiest > avd_min(before.emptiest, 1) * LEAST_KEPT;
    n->has_buried |= after.emptiest == 0;
    return status;
}

typedef enum step_end {
    ADVANCED,
    BLURRED,
    STUCK
} step_end;

static avd_status take_step(newton *n, misses before, step_end *end) {
    avd_laplacian slopes;
    avd_status status = avd_trial_slopes(&n->now, n->division, n->cargo, &slopes, n->blur);
    if (status == AVD_OK) {
        status = avd_laplacian_solve(&slopes, n->shortfalls, n->step, &n->division->monitor);
    }
    const bool is_blur = status == AVD_OK && is_blurred(n);
    bool is_better = false;
    for (int tries = 0; status == AVD_OK && !is_better && n->damping >= SHORTEST_STEP &&
                        n->builds < MOST_BUILDS && (!is_blur || tries < 3);
         tries++) {
        status = try_step(n, &slopes, before, &is_better);
        n->damping = !is_better ? n->damping / 2 : tries ? n->damping : avd_min(2 * n->damping, 1);
    }
    if (is_better) {
        const avd_trial last = n->now;
        n->now = n->next;
        n->next = last;
    }
    *end = is_better ? ADVANCED : is_blur ? BLURRED : STUCK;
    free(slopes.links);
    return status;
}

static avd_status sharpen(newton *n, step_end *end) {
    *end = ADVANCED;
    n->coarseness = n->damping = 1;
    return draw(n, &n->now);
}

static avd_status refine(newton *n, step_end *end) {
    const avd_box frame = avd_box_of(n->box, 4);
    const double finest = 1e-12 * avd_box_magnitude(frame) * avd_unit_length(n->options.metric);
    const bool can = n->refinements++ < MOST_REFINEMENTS && n->options.tolerance / 4 > finest;
    *end = can ? ADVANCED : STUCK;
    n->options.tolerance /= can ? 4 : 1;
    n->damping = 1;
    return can ? draw(n, &n->now) : AVD_OK;
}

static avd_status converge(newton *n, double goal, step_end *end) {
    avd_status status = AVD_OK;
    *end = ADVANCED;
    n->damping = 1;
    while (status == AVD_OK && *end == ADVANCED) {
        const misses m = misses_of(n, &n->now, n->cargo.haze, n->shortfalls);
        if (m.worst <= goal) {
            break;
        }
        if (n->coarseness > 1 && m.typical < ROUGH_MISS) {
            status = sharpen(n, end);
            continue;
        }
        status = take_step(n, m, end);
        if (status == AVD_OK && *end != ADVANCED && n->coarseness > 1) {
            status = sharpen(n, end);
        } else if (status == AVD_OK && *end == BLURRED) {
            status = refine(n, end);
        }
    }
    return status;
}

/* The most that the haze adds to or takes from a quota, as a share of it. */
static double sway_of_haze(const newton *n) {
    const double total = sum_of(n->now.amounts, n->division->count);
    double sway = 0;
    for (size_t i = 0; i < n->division->count; i++) {
        sway = avd_max(sway, n->cargo.haze * avd_max(n->now.areas[i], n->first_areas[i]) /
                                 (n->division->shares[i] * total));
    }
    return sway;
}

static avd_status clear_haze(newton *n, step_end *end) {
    const size_t count = n->division->count;
    const double thickest = sum_of(n->now.amounts, count) / sum_of(n->now.areas, count);
    avd_status status = AVD_OK;
    memcpy(n->first_areas, n->now.areas, count * sizeof *n->first_areas);
    for (n->cargo.haze = thickest; status == AVD_OK && *end == ADVANCED;
         n->cargo.haze /= THINNING) {
        status = converge(n, avd_clamp(sway_of_haze(n) / 2, LAST_MISS / 2, FIRST_MISS), end);
        if (misses_of(n, &n->now, 0, NULL).worst <= LAST_MISS ||
            n->cargo.haze < THINNEST * thickest) {
            break;
        }
    }
    return status;
}

/* A site that starts with nothing, such as a point in a polygon, gets a small head start. */
static avd_status draw_first(newton *n) {
    avd_division *d = n->division;
    const avd_point beside = avd_lerp(n->box[0], n->box[2], 1e-3 / sqrt((double)d->count));
    n->coarseness = COARSEST;
    avd_status status = draw(n, &n->now);
    for (int round = 1; status == AVD_OK && avd_diagram_region_count(n->now.diagram) < d->count;
         round++) {
        for (avd_id site = 0; site < d->count; site++) {
            const avd_point home = avd_sites_part(d->sites, site, 0).points[0];
            if (n->now.areas[site] == 0 && round > 3) {
                return avd_division_give_up(d, site, 1);
            }
            if (n->now.areas[site] == 0) {
                n->now.offsets[site] +=
                    round *
                    avd_finder_cost(d->finder, site, avd_add(home, avd_sub(beside, n->box[0])));
            }
        }
        n->coarseness = 1;
        status = draw(n, &n->now);
    }
    return status == AVD_OK && !(sum_of(n->now.amounts, d->count) > 0)
               ? avd_fail(d->error, AVD_ERROR_NO_ANSWER,
                          "no demand lies within reach in the study area")
               : status;
}

/* Returns whether the box is larger than that of the study area. */
static bool set_frame(newton *n) {
    const avd_division *d = n->division;
    const avd_box area = d->area->bounds;
    const bool is_ground = avd_metric_ellipsoid(d->options.metric) != NULL;
    avd_box box = area;
    for (avd_id site = 0; site < d->count; site++) {
        avd_point home = avd_sites_part(d->sites, site, 0).points[0];
        home.x -= is_ground ? 360 * round((home.x - avd_box_centre(area).x) / 360) : 0;
        avd_box_include(&box, home);
    }
    n->box[0] = (avd_point){box.xmin, box.ymin};
    n->box[1] = (avd_point){box.xmax, box.ymin};
    n->box[2] = (avd_point){box.xmax, box.ymax};
    n->box[3] = (avd_point){box.xmin, box.ymax};
    n->frame = (avd_part){AVD_PART_SHELL, n->box, 4};
    n->options.area = &n->frame;
    n->options.area_part_count = 1;
    return box.xmin < area.xmin || box.ymin < area.ymin || box.xmax > area.xmax ||
           box.ymax > area.ymax;
}

static avd_status finish(newton *n, bool is_framed, step_end *end) {
    n->options.area = n->division->options.area;
    n->options.area_part_count = n->division->options.area_part_count;
    n->cargo = (avd_cargo){n->division->quotas.demand ? &n->density : NULL, 0};
    const avd_status status = is_framed || n->coarseness > 1 ? sharpen(n, end) : AVD_OK;
    return status == AVD_OK ? converge(n, LAST_MISS, end) : status;
}

static avd_status solve(newton *n) {
    avd_division *d = n->division;
    const bool is_framed = set_frame(n) || !avd_area_fills_bounds(d->area);
    const bool is_hazy = is_framed || d->quotas.demand;
    if (is_hazy && !avd_division_spread(d, &n->density)) {
        return AVD_ERROR_MEMORY;
    }
    if (is_hazy && n->density.tiles.count == 0) {
        return avd_fail(d->error, AVD_ERROR_NO_ANSWER, "no demand lies in the study area");
    }
    n->cargo.density = is_hazy ? &n->density : NULL;
    step_end end = ADVANCED;
    avd_status status = draw_first(n);
    status = status == AVD_OK && is_hazy ? clear_haze(n, &end) : status;
    status = status == AVD_OK && !is_hazy ? converge(n, LAST_MISS, &end) : status;
    if (status == AVD_OK && end == ADVANCED) {
        status = finish(n, is_framed, &end);
    }
    const misses m = misses_of(n, &n->now, 0, NULL);
    return status == AVD_OK && end != ADVANCED ? avd_division_give_up(d, m.worst_site, m.worst)
                                               : status;
}

avd_status avd_divide_ground(avd_division *division, avd_diagram **diagram) {
    const size_t count = division->count;
    double *room = calloc(10 * count, sizeof *room);
    if (!room) {
        return AVD_ERROR_MEMORY;
    }
    newton n = {.division = division,
                .options = division->options,
                .now = {room, room + count, room + 2 * count, NULL},
                .next = {room + 3 * count, room + 4 * count, room + 5 * count, NULL},
                .first_areas = room + 6 * count,
                .shortfalls = room + 7 * count,
                .step = room + 8 * count,
                .blur = room + 9 * count};
    const avd_status status = solve(&n);
    if (status == AVD_OK) {
        memcpy(division->offsets, n.now.offsets, count * sizeof *n.now.offsets);
        *diagram = n.now.diagram;
    } else {
        avd_diagram_free(n.now.diagram);
    }
    avd_diagram_free(n.next.diagram);
    avd_density_free(&n.density);
    free(room);
    return status;
}
