/* The norm is the greatest of four linear functions, its facets. Where a site's cost is that of one
 * facet, the same facet at a rival is no more than the rival's cost. So the site beats a rival in a
 * half-plane if it does so by each facet whose cone meets that half-plane. A segment beats what its
 * first end does, and is beaten as both its ends are. */
#include "envelope/strips.h"

#define FACETS 4

/* A line is chosen by this many rivals, and must part this share of all. Among scattered sites it
 * parts about half. */
#define SAMPLES 8
#define LEAST_SHARE 0.6

/* A corner of the unit circle that is within this many radians of a line lies on it. */
#define LEAST_ANGLE 1e-12

typedef struct outlook {
    const avd_element *site;
    const avd_point *normals; /* of facets 0 and 1; facets 2 and 3 are their opposites */
    double slack[2];
    double reach; /* from the site to any place in the hull, at most */
} outlook;

/* A line through the site, and for its negative and positive side a bit for each facet there. */
typedef struct divider {
    avd_point normal;
    unsigned facets[2];
} divider;

/* By which facets the site beats a rival, and by which the two tie. */
typedef struct standing {
    avd_point away[2]; /* from the rival's ends to the site's first */
    unsigned wins, ties;
} standing;

static standing standing_of(const outlook *o, const avd_element *rival) {
    standing s = {{avd_sub(o->site->a, rival->a), avd_sub(o->site->a, rival->b)}, 0, 0};
    if (rival->slope != o->site->slope) {
        return s;
    }
    const double head_start = (rival->shift - o->site->shift) / rival->slope;
    for (int i = 0; i < FACETS; i++) {
        const avd_point normal = avd_scale(o->normals[i % 2], i < 2 ? 1 : -1);
        const double gap =
            head_start + avd_min(avd_dot(normal, s.away[0]), avd_dot(normal, s.away[1]));
        s.wins |= (unsigned)(gap > o->slack[i % 2]) << i;
        s.ties |= (unsigned)(fabs(gap) <= o->slack[i % 2]) << i;
    }
    return s;
}

static bool loses_on(const outlook *o, const standing *s, const divider *d, int side) {
    const unsigned open = d->facets[side] & ~s->wins;
    if (open & ~s->ties) {
        return false;
    }
    /* Ties go by Euclidean distance, whose bisector must not reach this side within the hull. */
    if (!open) {
        return true;
    }
    const avd_point normal = avd_scale(d->normal, side ? 1 : -1);
    const double depth = avd_min(avd_dot(s->away[0], normal), avd_dot(s->away[1], normal));
    const double aside =
        avd_max(fabs(avd_cross(s->away[0], normal)), fabs(avd_cross(s->away[1], normal)));
    return depth > 0 && depth * depth > 2 * o->reach * aside;
}

/* The direction of the corner between facet i and the next, for i below 2. */
static avd_point corner_of(const outlook *o, int i) {
    const avd_point next = i ? avd_scale(o->normals[0], -1) : o->normals[1];
    return avd_unit(avd_left_of(avd_sub(o->normals[i], next)));
}

static divider divider_along(const avd_point corners[2], avd_point direction) {
    divider d = {avd_left_of(direction), {0, 0}};
    for (int i = 0; i < FACETS; i++) {
        const double height = avd_dot(d.normal, corners[i % 2]) * (i < 2 ? 1 : -1);
        if (fabs(height) > LEAST_ANGLE) {
            d.facets[height > 0] |= 1U << i | 1U << (i + 1) % FACETS;
        }
    }
    return d;
}

/* Strips run towards a corner of the unit circle or, among ties, at right angles to a facet. */
static bool choose_divider(const avd_worker *worker, const outlook *o,
                           const avd_shortlist *shortlist, divider *best) {
    standing samples[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        const size_t index = (2 * i + 1) * shortlist->count / (2 * (size_t)SAMPLES);
        samples[i] = standing_of(o, &worker->elements[shortlist->list[index].element]);
    }
    const avd_point directions[4] = {corner_of(o, 0), corner_of(o, 1), avd_unit(o->normals[0]),
                                     avd_unit(o->normals[1])};
    int most = 0;
    for (int i = 0; i < 4; i++) {
        const divider d = divider_along(directions, directions[i]);
        int parted = 0;
        for (const standing *s = samples; s < samples + SAMPLES; s++) {
            parted += loses_on(o, s, &d, 0) || loses_on(o, s, &d, 1);
        }
        if (parted > most) {
            most = parted;
            *best = d;
        }
    }
    return most >= LEAST_SHARE * SAMPLES;
}

static outlook outlook_of(const avd_worker *worker, const avd_hull *hull, const avd_element *site) {
    const avd_ruler *ruler = &worker->ruler;
    return (outlook){site,
                     ruler->normals,
                     {ruler->grain * avd_taxicab(ruler->normals[0]),
                      ruler->grain * avd_taxicab(ruler->normals[1])},
                     avd_taxicab(avd_sub(site->a, hull->centre)) + avd_taxicab(hull->half)};
}

/* Spares the site of the loser on one side that is nearest to the line, and those that it does not
 * beat there too. Its own line is farther back, so it has that side in its half-plane. */
static void spare_next(const avd_worker *worker, const avd_hull *hull, const avd_curve *line,
                       const divider *d, int side, avd_shortlist *shortlist) {
    const unsigned flag = side ? AVD_LOSES_ABOVE : AVD_LOSES_BELOW;
    const avd_element *next = NULL;
    double least = INFINITY;
    for (const avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        const avd_element *element = &worker->elements[e->element];
        const double depth = avd_line_sample(line, element->a).value * (side ? -1 : 1);
        if (e->flags & flag && depth >= 0 && depth < least) {
            least = depth;
            next = element;
        }
    }
    const outlook o = next ? outlook_of(worker, hull, next) : (outlook){0};
    for (avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        bool loses = next && e->flags & flag && e->site != next->site;
        if (loses) {
            const standing s = standing_of(&o, &worker->elements[e->element]);
            loses = loses_on(&o, &s, d, side);
        }
        e->flags &= loses ? UINT8_MAX : (uint8_t)~flag;
    }
}

bool avd_find_strips(const avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist,
                     avd_curve *line) {
    const avd_candidate *leader = shortlist->list;
    for (const avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        leader = fabsf(e->lead) < fabsf(leader->lead) ? e : leader;
    }
    const outlook o = outlook_of(worker, hull, &worker->elements[leader->element]);
    divider d = {0};
    if (!choose_divider(worker, &o, shortlist, &d)) {
        return false;
    }
    for (avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        const standing s = standing_of(&o, &worker->elements[e->element]);
        const unsigned losses = (loses_on(&o, &s, &d, 0) ? AVD_LOSES_BELOW : 0) |
                                (loses_on(&o, &s, &d, 1) ? AVD_LOSES_ABOVE : 0);
        const bool counts = shortlist->need == 1 || e->site != leader->site;
        e->flags =
            (uint8_t)((e->flags & ~(AVD_LOSES_BELOW | AVD_LOSES_ABOVE)) | (counts ? losses : 0));
    }
    avd_curve_line(line, o.site->a, d.normal, 0);
    for (size_t i = 2; i < 2 * shortlist->need; i++) {
        spare_next(worker, hull, line, &d, (int)(i % 2), shortlist);
    }
    size_t parted = 0, spared = 2 * (shortlist->need - 1);
    for (const avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        parted += (e->flags & (AVD_LOSES_BELOW | AVD_LOSES_ABOVE)) != 0;
    }
    return parted > 0 && (double)(parted + spared) >= LEAST_SHARE * (double)shortlist->count;
}
