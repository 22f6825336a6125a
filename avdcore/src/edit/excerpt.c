#include "edit/excerpt.h"

#include "base/hash.h"
#include "base/sort.h"
#include "metric/measure.h"

typedef AVD_ARRAY(avd_part) ring_list;

static bool is_near(avd_part ring, avd_box box) {
    return avd_boxes_meet(avd_box_of(ring.points, ring.count), box);
}

static bool add_shape(avd_excerpt *excerpt, const avd_multipolygon *whole, ring_list *nearby) {
    nearby->count = 0;
    for (size_t i = 0; i < whole->ring_count; i++) {
        const avd_part ring = avd_multipolygon_part(whole, i);
        if (is_near(ring, excerpt->box) && !avd_array_push(nearby, ring)) {
            return false;
        }
    }
    avd_multipolygon shape = *whole;
    if (nearby->count < whole->ring_count) {
        if (!avd_array_reserve(&excerpt->copies, excerpt->copies.count + 1) ||
            !avd_multipolygon_assemble(&shape, nearby->items, nearby->count)) {
            return false;
        }
        excerpt->copies.items[excerpt->copies.count++] = shape;
    }
    return avd_array_push(&excerpt->shapes, shape);
}

bool avd_excerpt_take(const avd_diagram *diagram, const avd_indices *regions, avd_box box,
                      avd_excerpt *excerpt) {
    excerpt->box = box;
    ring_list nearby = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < regions->count; i++) {
        ok = add_shape(excerpt, &diagram->shapes.items[regions->items[i]], &nearby);
    }
    avd_array_free(&nearby);
    return ok;
}

void avd_excerpt_free(avd_excerpt *excerpt) {
    for (size_t i = 0; i < excerpt->copies.count; i++) {
        free(excerpt->copies.items[i].points);
    }
    avd_array_free(&excerpt->copies);
    avd_array_free(&excerpt->shapes);
}

/* Rings touch only at corners of both. */
static bool find_touch(const avd_multipolygon *whole, const avd_multipolygon *nearby, avd_box box,
                       bool *touch) {
    avd_point_set corners = {0};
    bool ok = avd_hash_reset(&corners.table, 4 * (size_t)nearby->point_count); /* most will miss */
    for (size_t i = 0; ok && i < nearby->point_count; i++) {
        ok = avd_point_set_add(&corners, nearby->points[i]) != AVD_NONE;
    }
    for (size_t r = 0; r < whole->ring_count; r++) {
        const avd_part ring = avd_multipolygon_part(whole, r);
        for (size_t i = is_near(ring, box) ? ring.count : 1; i < ring.count; i++) {
            *touch = *touch || avd_point_set_find(&corners, ring.points[i]) != AVD_NONE;
        }
    }
    avd_point_set_free(&corners);
    return ok;
}

/* A chain of rings that touch can cut a polygon in two, so then nothing may be left out. */
bool avd_excerpt_take_to_edit(const avd_diagram *diagram, const avd_indices *regions, avd_box box,
                              avd_excerpt *excerpt) {
    bool ok = avd_excerpt_take(diagram, regions, box, excerpt), touch = false;
    for (size_t i = 0; ok && !touch && i < regions->count; i++) {
        const avd_multipolygon *whole = &diagram->shapes.items[regions->items[i]];
        const avd_multipolygon *nearby = &excerpt->shapes.items[i];
        ok = nearby->ring_count == whole->ring_count || find_touch(whole, nearby, box, &touch);
    }
    if (ok && touch) {
        avd_excerpt_free(excerpt);
        return avd_excerpt_take(diagram, regions, diagram->problem.frame, excerpt);
    }
    return ok;
}

typedef struct placed_ring {
    avd_part ring;
    const avd_point *shell; /* its first point */
} placed_ring;

/* The order in which regions are traced: shells with the sweep, each one's holes against it. */
static inline bool ring_precedes(const placed_ring *a, const placed_ring *b, const void *context) {
    (void)context;
    if (a->shell != b->shell) {
        return avd_same(*a->shell, *b->shell) ? a->shell < b->shell
                                              : avd_before(*a->shell, *b->shell);
    }
    return b->ring.kind == AVD_PART_HOLE &&
           (a->ring.kind == AVD_PART_SHELL || avd_before(b->ring.points[0], a->ring.points[0]));
}

AVD_DEFINE_SORT(sort_rings, placed_ring, ring_precedes)

typedef struct host {
    avd_part shell;
    avd_box box;
    double area;
} host;

AVD_DEFINE_SORT_BY(sort_hosts, host, area)

typedef struct restoration {
    AVD_ARRAY(placed_ring) rings;
    AVD_ARRAY(host) hosts; /* the edited shells, from small to large */
} restoration;

static bool add_edited_rings(restoration *r, const avd_multipolygon *edited) {
    const avd_point *shell = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < edited->ring_count; i++) {
        const avd_part ring = avd_multipolygon_part(edited, i);
        if (ring.kind == AVD_PART_SHELL) {
            shell = ring.points;
            const host h = {ring, avd_box_of(ring.points, ring.count),
                            avd_ring_area(NULL, ring.points, ring.count)};
            ok = avd_array_push(&r->hosts, h);
        }
        ok = ok && avd_array_push(&r->rings, (placed_ring){ring, shell});
    }
    return ok && sort_hosts(r->hosts.items, r->hosts.count, NULL);
}

/* The smallest shell around a hole. The largest needs no test. */
static const avd_point *find_host(const restoration *r, avd_point place) {
    const avd_point *found = NULL;
    for (size_t i = 0; !found && i < r->hosts.count; i++) {
        const host *h = &r->hosts.items[i];
        const avd_multipolygon alone = {(avd_point *)h->shell.points, (uint32_t)h->shell.count, 1};
        if (i + 1 == r->hosts.count ||
            (avd_boxes_meet(h->box, avd_box_at(place)) && avd_multipolygon_holds(&alone, place))) {
            found = h->shell.points;
        }
    }
    return found;
}

static bool add_far_rings(restoration *r, const avd_multipolygon *whole, avd_box box) {
    avd_part shell = {0};
    bool ok = true, shell_is_near = false;
    for (size_t i = 0; ok && i < whole->ring_count; i++) {
        const avd_part ring = avd_multipolygon_part(whole, i);
        const bool nearby = is_near(ring, box);
        if (ring.kind == AVD_PART_SHELL) {
            shell = ring;
            shell_is_near = nearby;
        }
        if (!nearby) {
            const avd_point *around = shell_is_near ? find_host(r, ring.points[0]) : shell.points;
            ok = !around || avd_array_push(&r->rings, (placed_ring){ring, around});
        }
    }
    return ok;
}

bool avd_excerpt_restore(const avd_excerpt *excerpt, const avd_multipolygon *whole,
                         const avd_multipolygon *edited, avd_multipolygon *restored) {
    restoration r = {0};
    ring_list rings = {0};
    bool ok = add_edited_rings(&r, edited) && add_far_rings(&r, whole, excerpt->box) &&
              sort_rings(r.rings.items, r.rings.count, NULL);
    for (size_t i = 0; ok && i < r.rings.count; i++) {
        ok = avd_array_push(&rings, r.rings.items[i].ring);
    }
    ok = ok && avd_multipolygon_assemble(restored, rings.items, rings.count);
    avd_array_free(&r.rings);
    avd_array_free(&r.hosts);
    avd_array_free(&rings);
    return ok;
}
