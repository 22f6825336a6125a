/* A cost has a plane below it, its floor. It also lies below the weighted means of its values at
 * the points of the hull, its ceiling. So a floor that clears a ceiling at those points clears it
 * everywhere between them. */
#include "envelope/prune.h"

#include "base/select.h"
#include "envelope/nearest.h"

typedef struct survey {
    avd_worker *worker;
    const avd_hull *hull;
    avd_shortlist *shortlist;
    avd_point *offsets; /* of the hull's points from its centre */
    avd_plane *floors;  /* one for each candidate */
    avd_reach reach;
} survey;

/* The candidates of one site, and the cheapest of them at the centre that has a ceiling. */
typedef struct entry {
    uint32_t from, to, best;
    double cost;
} entry;

/* An arc that bulges outwards lies inside its two tangents. */
static size_t add_bulge(const avd_corner *corner, avd_point next, avd_point *points) {
    const avd_point chord = avd_sub(next, corner->at);
    const double leave = avd_cross(corner->side.leave, chord);
    const double arrive = avd_cross(chord, corner->side.arrive);
    if (leave <= 0 && arrive <= 0) {
        return 0;
    }
    const double length = avd_length(chord);
    if (leave > 0 && arrive > 0) {
        const double turn = avd_cross(corner->side.leave, corner->side.arrive);
        const double reach = turn > 0 ? avd_min(arrive / turn, 1.3 * length) : length / 2;
        *points = avd_add(corner->at, avd_scale(corner->side.leave, reach));
    } else {
        *points = leave > 0 ? avd_add(corner->at, avd_scale(corner->side.leave, length / 2))
                            : avd_sub(next, avd_scale(corner->side.arrive, length / 2));
    }
    return 1;
}

bool avd_hull_of(avd_worker *worker, const avd_cell *cell, avd_hull *hull) {
    avd_point *points = avd_worker_take(worker, 2 * cell->count, sizeof *points);
    if (!points) {
        return false;
    }
    size_t count = 0;
    avd_point sum = {0, 0}, half = {0, 0};
    for (size_t i = 0; i < cell->count; i++) {
        const avd_corner *corner = &cell->corners[i];
        points[count++] = corner->at;
        sum = avd_add(sum, corner->at);
        if (corner->side.curve) {
            count += add_bulge(corner, cell->corners[i + 1 < cell->count ? i + 1 : 0].at,
                               points + count);
        }
    }
    const avd_point centre = avd_scale(sum, 1 / (double)cell->count);
    for (size_t i = 0; i < count; i++) {
        half.x = avd_max(half.x, fabs(points[i].x - centre.x));
        half.y = avd_max(half.y, fabs(points[i].y - centre.y));
    }
    *hull = (avd_hull){points, count, centre, half};
    return true;
}

static double height(const avd_plane *plane, avd_point offset) {
    return plane->value + avd_dot(plane->gradient, offset);
}

static bool is_out_of_reach(const survey *s, const avd_plane *distance) {
    for (size_t i = 0; i < s->hull->count; i++) {
        if (height(distance, s->offsets[i]) <= s->reach.possible) {
            return false;
        }
    }
    return true;
}

static void lay_floors(const survey *s) {
    const avd_ruler *ruler = &s->worker->ruler;
    const avd_point centre = s->hull->centre;
    const bool has_reach = !isinf(ruler->reach), is_convex = !ruler->ops->bounds;
    for (size_t i = 0; i < s->shortlist->count; i++) {
        avd_candidate *candidate = &s->shortlist->list[i];
        const avd_element *element = &s->worker->elements[candidate->element];
        avd_plane d = {0, {0, 0}};
        if (element->kind != AVD_ELEMENT_INTERIOR) {
            d = is_convex ? avd_distance_to(ruler, element, centre)
                          : ruler->ops->bounds(ruler, element, centre, s->hull->half).below;
        }
        if (has_reach && is_out_of_reach(s, &d)) {
            candidate->mark = AVD_MARK_OUT;
        }
        const double rate = ruler->power ? d.value : element->slope;
        s->floors[i] = avd_floor_of(d, ruler->power ? 2 * rate : rate, rate * d.value,
                                    element->shift, ruler->grain);
    }
}

/* Raises `ceiling` to a candidate's. An element that does not reach everywhere has none. */
static void raise_ceiling(const survey *s, avd_candidate *candidate, double *ceiling) {
    const avd_ruler *ruler = &s->worker->ruler;
    const avd_element *element = &s->worker->elements[candidate->element];
    const bool is_flat = element->kind == AVD_ELEMENT_INTERIOR;
    const double bulge =
        is_flat || !ruler->ops->bounds
            ? 0
            : ruler->ops->bounds(ruler, element, s->hull->centre, s->hull->half).bulge;
    double farthest = avd_has_ceiling(candidate) ? 0 : INFINITY;
    for (size_t i = 0; i < s->hull->count; i++) {
        const double d =
            is_flat ? 0 : avd_distance_to(ruler, element, s->hull->points[i]).value + bulge;
        farthest = avd_max(farthest, d);
        ceiling[i] = avd_max(ceiling[i], avd_cost_of(ruler, element, d));
    }
    if (farthest < s->reach.sure) {
        candidate->flags |= AVD_IN_REACH;
    }
    for (size_t i = 0; !(candidate->flags & AVD_IN_REACH) && i < s->hull->count; i++) {
        ceiling[i] = INFINITY;
    }
}

static void fill(double *values, size_t count, double value) {
    for (size_t i = 0; i < count; i++) {
        values[i] = value;
    }
}

/* Marks out the candidates above a ceiling. `flat` is the ceiling's height if it comes from
 * interiors alone: no point or segment can pass below that but on a set of no area. */
static void mark_above(const survey *s, size_t from, size_t to, const double *ceiling,
                       double flat) {
    for (size_t i = from; i < to; i++) {
        avd_candidate *candidate = &s->shortlist->list[i];
        double clearance = INFINITY;
        for (size_t j = 0; j < s->hull->count; j++) {
            clearance = avd_min(clearance, height(&s->floors[i], s->offsets[j]) - ceiling[j]);
        }
        if (flat < INFINITY && !(candidate->flags & AVD_IS_INTERIOR) &&
            s->worker->elements[candidate->element].shift >= flat) {
            clearance = INFINITY;
        }
        candidate->mark = clearance > 0 ? AVD_MARK_OUT : candidate->mark;
    }
}

static double flat_height(const survey *s, const avd_candidate *candidate) {
    return (candidate->flags & AVD_IS_INTERIOR) && avd_has_ceiling(candidate)
               ? s->worker->elements[candidate->element].shift
               : INFINITY;
}

/* The candidate likely to have the lowest ceiling, and the least cost at the centre. */
static entry best_of(const survey *s, size_t from, size_t to) {
    const avd_ruler *ruler = &s->worker->ruler;
    const double radius = avd_length(s->hull->half) * ruler->metric->steepest * !ruler->power;
    entry found = {(uint32_t)from, (uint32_t)to, (uint32_t)from, INFINITY};
    double lowest = INFINITY;
    for (size_t i = from; i < to; i++) {
        const avd_candidate *candidate = &s->shortlist->list[i];
        if (avd_has_ceiling(candidate) && candidate->mark != AVD_MARK_OUT) {
            const avd_plane *floor = &s->floors[i];
            const double rise = candidate->flags & AVD_IS_INTERIOR
                                    ? 0
                                    : radius * s->worker->elements[candidate->element].slope;
            found.best = floor->value + rise < lowest ? (uint32_t)i : found.best;
            lowest = avd_min(lowest, floor->value + rise);
            found.cost = avd_min(found.cost, floor->value);
        }
    }
    return found;
}

static void mark_above_best(const survey *s, entry e, double *ceiling) {
    avd_candidate *best = &s->shortlist->list[e.best];
    fill(ceiling, s->hull->count, -INFINITY);
    raise_ceiling(s, best, ceiling);
    const uint8_t mark = best->mark;
    mark_above(s, e.from, e.to, ceiling, flat_height(s, best));
    best->mark = mark;
}

/* The lowest of the floors of the sites that trail at the centre. */
static void lower_to_trailers(const survey *s, const entry *entries, size_t count, double *lowest) {
    fill(lowest, s->hull->count, INFINITY);
    for (const entry *e = entries; e < entries + count; e++) {
        for (size_t i = e->from; i < e->to; i++) {
            for (size_t j = 0; s->shortlist->list[i].mark != AVD_MARK_OUT && j < s->hull->count;
                 j++) {
                lowest[j] = avd_min(lowest[j], height(&s->floors[i], s->offsets[j]));
            }
        }
    }
}

/* For more than one site. Returns the cost at the centre that parts leaders from trailers. */
static double prune_by_site(const survey *s, entry *entries, double *scratch) {
    avd_shortlist *shortlist = s->shortlist;
    const size_t points = s->hull->count, need = shortlist->need;
    double *own = scratch, *ceiling = scratch + points, *lowest = scratch + 2 * points;
    size_t count = 0;
    for (size_t from = 0; from < shortlist->count; from = entries[count++].to) {
        entries[count] = best_of(s, from, avd_site_end(shortlist, from));
        if (entries[count].to - from > 1) {
            mark_above_best(s, entries[count], own);
        }
    }
    if (count <= need) {
        return 0;
    }
    avd_select(entries, count, sizeof *entries, offsetof(entry, cost), need);
    lower_to_trailers(s, entries + need, count - need, lowest);
    fill(ceiling, points, -INFINITY);
    double flat = -INFINITY, level = -INFINITY;
    for (const entry *e = entries; e < entries + need; e++) {
        fill(own, points, -INFINITY);
        raise_ceiling(s, &shortlist->list[e->best], own);
        flat = avd_max(flat, flat_height(s, &shortlist->list[e->best]));
        level = avd_max(level, e->cost);
        bool is_safe = !shortlist->keeps_leaders;
        for (size_t j = 0; j < points; j++) {
            ceiling[j] = avd_max(ceiling[j], own[j]);
            is_safe = is_safe && own[j] < lowest[j];
        }
        if (is_safe) {
            avd_shortlist_choose(s->worker, shortlist, e->from, e->to);
        }
    }
    for (const entry *e = entries + need; e < entries + count; e++) {
        mark_above(s, e->from, e->to, ceiling, flat);
    }
    return count == need + 1 ? entries[need].cost : level;
}

void avd_prune(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    if (avd_is_plain_shortlist(worker, shortlist)) {
        avd_prune_nearest(worker, hull, shortlist);
        return;
    }
    const avd_arena_mark mark = worker->arena.top;
    const avd_unranked *unranked = shortlist->unranked;
    const survey s = {worker,
                      hull,
                      shortlist,
                      avd_worker_take(worker, hull->count, sizeof(avd_point)),
                      avd_worker_take(worker, shortlist->count, sizeof(avd_plane)),
                      avd_reach_over(&worker->ruler, hull->centre, hull->half)};
    double *scratch = avd_worker_take(worker, 3 * hull->count, sizeof *scratch);
    entry *entries =
        avd_worker_take(worker, shortlist->need > 1 ? shortlist->count : 0, sizeof *entries);
    if (!s.offsets || !s.floors || !scratch || !entries || shortlist->count == 0 ||
        shortlist->need == 0) {
        return;
    }
    for (size_t i = 0; i < hull->count; i++) {
        s.offsets[i] = avd_sub(hull->points[i], hull->centre);
    }
    lay_floors(&s);
    double level = 0;
    if (shortlist->need == 1) {
        const entry all = best_of(&s, 0, shortlist->count);
        mark_above_best(&s, all, scratch);
        level = all.cost;
    } else {
        level = prune_by_site(&s, entries, scratch);
    }
    size_t kept = 0;
    for (size_t i = 0; i < shortlist->count; i++) {
        shortlist->list[kept] = shortlist->list[i];
        shortlist->list[kept].lead = (float)avd_clamp(s.floors[i].value - level, -1e38, 1e38);
        kept += shortlist->list[i].mark != AVD_MARK_OUT;
    }
    shortlist->count = kept;
    if (shortlist->unranked == unranked) {
        worker->arena.top = mark; /* unless a site was set aside above the scratch */
    }
}
