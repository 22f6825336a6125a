/* Whether the next triangle conflicts cannot be predicted, so the search does not branch on it:
 * each test writes both outcomes, and its result only moves the counts. Several tests are then
 * under way in the processor at once.
 *
 * Nothing is marked. Around a site that becomes hidden the search would go on for ever, and so it
 * runs out of room. */
#include "incremental/mesh/quick.h"

enum {
    MOST_CUTS = 24,
    MOST_STEPS = 64
};

/* A site of the cavity's outline, lifted with the new site as the origin, and the side from it to
 * the next. */
typedef struct corner {
    double x, y, z, size; /* `size` bounds the terms of z */
    avd_id site, outer;
    size_t next;
} corner;

typedef struct outline {
    corner corners[MOST_CUTS + 1];
    avd_id slots[MOST_CUTS + 1]; /* one for each corner */
    size_t count;
} outline;

static inline void lift(corner *c, const avd_points *points, bool power, avd_id site, avd_id t) {
    const avd_point offset = avd_sub(points->places.items[site], points->places.items[t]);
    c->x = offset.x;
    c->y = offset.y;
    c->z = c->size = avd_dot(offset, offset);
    if (power) {
        const double lead = points->weights.items[t] - points->weights.items[site];
        c->z += lead;
        c->size += fabs(lead);
    }
    c->site = site;
}

static inline double turn(const corner *a, const corner *b) {
    return a->x * b->y - a->y * b->x;
}

/* avd_straight_estimate() with a coarser bound: |b.x c.y| + |b.y c.x| <= (b.size + c.size) / 2. */
static inline bool conflicts(const avd_mesh *mesh, const corner *a, const corner *b,
                             const corner *c, avd_id t) {
    const double value = a->z * turn(b, c) + b->z * turn(c, a) + c->z * turn(a, b);
    const double size = a->size * (b->size + c->size) + b->size * c->size;
    if (__builtin_expect(fabs(value) > 16 * AVD_ROUNDOFF * size, true)) {
        return value > 0;
    }
    return avd_straight_conflicts(mesh->system->bisectors.user, a->site, b->site, c->site, t);
}

/* In the range, and finite. */
static inline bool is_own(avd_range range, avd_id site) {
    return (site - range.first < range.count) | (site - range.common < AVD_GUARD_COUNT);
}

/* Walks towards t until a triangle conflicts, and makes that the outline. Only that answer must be
 * exact, not the way there. */
static inline bool find(outline *o, const avd_mesh *mesh, bool power, avd_id t, avd_id at,
                        avd_range range) {
    corner *c = o->corners;
    for (int step = 0; step < MOST_STEPS; step++) {
        const avd_triangle *triangle = &mesh->triangles.items[at];
        for (avd_id i = 0; i < 3; i++) {
            if (!is_own(range, triangle->site[i])) {
                return false;
            }
            lift(&c[i], mesh->system->straight, power, triangle->site[i], t);
        }
        if (conflicts(mesh, &c[0], &c[1], &c[2], t)) {
            for (avd_id i = 0; i < 3; i++) {
                c[i].outer = triangle->twin[avd_previous(i)];
                c[i].next = avd_next(i);
            }
            o->slots[2] = at;
            return true;
        }
        const double first = turn(&c[1], &c[2]), second = turn(&c[2], &c[0]);
        const double third = turn(&c[0], &c[1]), least = avd_min(first, second);
        if (avd_min(least, third) >= 0) {
            return false;
        }
        const unsigned last = third < least;
        at = triangle->twin[2 * last + ((second < first) & ~last)] >> 2;
    }
    return false;
}

static inline bool dig(outline *o, const avd_mesh *mesh, bool power, avd_id t, avd_range range) {
    const avd_points *points = mesh->system->straight;
    const avd_triangle *triangles = mesh->triangles.items;
    size_t queue[2 * MOST_CUTS], queued = 3, count = 3;
    for (size_t i = 0; i < 3; i++) {
        queue[i] = i;
    }
    for (size_t head = 0; head < queued; head++) {
        corner *from = &o->corners[queue[head]], *added = &o->corners[count];
        const avd_id outer = from->outer, i = outer & 3;
        const avd_triangle *beyond = &triangles[outer >> 2];
        const size_t next = from->next;
        if (!is_own(range, beyond->site[i]) || count == MOST_CUTS) {
            return false;
        }
        lift(added, points, power, beyond->site[i], t);
        added->outer = beyond->twin[avd_previous(i)];
        added->next = next;
        o->slots[count] = outer >> 2;
        queue[queued] = queue[head];
        queue[queued + 1] = count;
        const size_t taken = conflicts(mesh, from, added, &o->corners[next], t);
        from->outer ^= (outer ^ beyond->twin[avd_next(i)]) & (avd_id)-taken;
        from->next ^= (next ^ count) & -taken;
        queued += 2 * taken;
        count += taken;
    }
    o->count = count;
    return true;
}

static inline void fill(const outline *o, avd_mesh *mesh, avd_id t) {
    avd_triangle *triangles = mesh->triangles.items;
    avd_id *leaving = mesh->leaving.items;
    const size_t site_count = mesh->leaving.count;
    for (size_t i = 0; i < o->count; i++) {
        const corner *c = &o->corners[i];
        const avd_id slot = o->slots[i], after = o->slots[c->next];
        avd_triangle *made = &triangles[slot];
        made->site[0] = t;
        made->site[1] = c->site;
        made->site[2] = o->corners[c->next].site;
        made->twin[0] = c->outer;
        made->twin[1] = 4 * after + 2;
        triangles[after].twin[2] = 4 * slot + 1;
        triangles[c->outer >> 2].twin[c->outer & 3] = 4 * slot;
        if (c->site < site_count) {
            leaving[c->site] = 4 * slot;
        }
    }
    leaving[t] = 4 * o->slots[0] + 2;
}

bool avd_insert_quickly(avd_mesh *mesh, avd_id t, avd_id hint, avd_range range, avd_id spare) {
    outline o;
    const avd_id start = mesh->leaving.items[hint] >> 2;
    const bool power = mesh->system->straight->weighting == AVD_POWER;
    const bool dug = find(&o, mesh, power, t, start, range) && dig(&o, mesh, power, t, range);
    if (dug) {
        o.slots[0] = spare;
        o.slots[1] = spare + 1;
        fill(&o, mesh, t);
    }
    return dug;
}
