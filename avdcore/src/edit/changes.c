/* The places that changed owner. The sides that an edited region gained, and backwards those that
 * it lost, wind once around its gains and minus once around its losses.
 *
 * Two drawings of one true border differ within the tolerance, which leaves slivers. Most are
 * known by their owners, since a place changes hands only from a removed site or to an inserted
 * one. The rest, as when a site is put back where it was, are known by their shape. */
#include <avd/edit.h>

#include "base/hash.h"
#include "base/sort.h"
#include "edit/editor.h"
#include "metric/measure.h"
#include "sketch/overlay.h"

/* A sliver is thinner than the tolerance, this many times as long as it is wide, and at most this
 * share of each of its two regions. */
#define SLIVER_ASPECT 100
#define SLIVER_SHARE 0.01

typedef struct transfer {
    uint32_t from, to; /* originals, or AVD_NONE */
    uint32_t label;    /* of the edges that the overlay gives; 0 is for places that stay */
    avd_point origin;
    double twice_area, perimeter;
} transfer;

typedef struct comparison {
    const avd_diagram *diagram;
    avd_point_array points;
    avd_edges edges;
    AVD_ARRAY(transfer) transfers;
} comparison;

static const avd_id *sites_of(const avd_diagram *d, uint32_t original) {
    return avd_region_sites(d, d->editor->originals.items[original].region);
}

static bool can_change_hands(const avd_diagram *d, uint32_t from, uint32_t to) {
    const bool is_all_owned = d->problem.max_distance == 0 && !avd_is_travel(&d->problem);
    if (from == to || ((from == AVD_NONE || to == AVD_NONE) && is_all_owned)) {
        return false;
    }
    for (size_t i = 0; i < d->width; i++) {
        if ((from != AVD_NONE && d->editor->removed.items[sites_of(d, from)[i]]) ||
            (to != AVD_NONE && sites_of(d, to)[i] >= d->editor->built_site_count)) {
            return true;
        }
    }
    return false;
}

static bool note_transfer(avd_windings *face, void *context) {
    comparison *c = context;
    uint32_t owners[] = {AVD_NONE, AVD_NONE};
    for (size_t i = 0; i < face->count; i++) {
        owners[face->items[i].count > 0] = face->items[i].label;
    }
    const bool changed = can_change_hands(c->diagram, owners[0], owners[1]);
    const transfer t = {
        .from = owners[0], .to = owners[1], .label = (uint32_t)c->transfers.count + 1};
    face->items[0] = (avd_winding){changed ? t.label : 0, 1};
    face->count = 1;
    return !changed || avd_array_push(&c->transfers, t);
}

/* A side of a shape is known by the index of its first point. */
typedef struct side_key {
    const avd_point *points, *side;
} side_key;

static bool is_side(const void *key, avd_id id) {
    const side_key *k = key;
    return avd_same(k->points[id], k->side[0]) && avd_same(k->points[id + 1], k->side[1]);
}

static bool list_sides(const avd_multipolygon *shape, avd_hash_table *table) {
    const bool ok = avd_hash_reset(table, 2 * (size_t)shape->point_count);
    for (size_t r = 0; ok && r < shape->ring_count; r++) {
        const avd_part ring = avd_multipolygon_part(shape, r);
        for (const avd_point *p = ring.points; p + 1 < ring.points + ring.count; p++) {
            avd_hash_intern(table, avd_hash_point(*p), is_side, &(side_key){shape->points, p},
                            (avd_id)(p - shape->points));
        }
    }
    return ok;
}

/* Lays the sides of a shape that the other does not have. */
static bool lay_difference(const avd_multipolygon *shape, const avd_multipolygon *other,
                           uint32_t left, uint32_t right, avd_overlay *overlay) {
    avd_hash_table table = {0};
    bool ok = list_sides(other, &table);
    for (size_t r = 0; ok && r < shape->ring_count; r++) {
        const avd_part ring = avd_multipolygon_part(shape, r);
        for (size_t i = 1; ok && i < ring.count; i++) {
            const uint32_t point = (uint32_t)overlay->points->count;
            const avd_overlay_piece piece = {point, point + 1, .left = left, .right = right};
            const side_key key = {other->points, &ring.points[i - 1]};
            ok = avd_hash_find(&table, avd_hash_point(*key.side), is_side, &key) != AVD_NONE ||
                 (avd_array_push(overlay->points, ring.points[i - 1]) &&
                  avd_array_push(overlay->points, ring.points[i]) &&
                  avd_array_push(&overlay->pieces, piece));
        }
    }
    avd_hash_free(&table);
    return ok;
}

static avd_status lay_over(comparison *c, avd_error *error) {
    const avd_diagram *d = c->diagram;
    avd_overlay overlay = {.points = &c->points, .max_points = d->problem.max_points};
    bool ok = true;
    for (uint32_t i = 0; ok && d->editor && i < d->editor->originals.count; i++) {
        const avd_original *original = &d->editor->originals.items[i];
        const avd_multipolygon *now = &d->shapes.items[original->region];
        ok = lay_difference(now, &original->shape, i, AVD_NONE, &overlay) &&
             lay_difference(&original->shape, now, AVD_NONE, i, &overlay);
    }
    const avd_status status =
        ok ? avd_overlay_run(&overlay, AVD_NONE, note_transfer, c, &c->edges, error)
           : avd_fail_memory(error);
    avd_overlay_free(&overlay);
    return status;
}

static inline bool transfer_precedes(const transfer *a, const transfer *b, const void *context) {
    (void)context;
    return a->from != b->from ? a->from < b->from : a->to < b->to;
}

AVD_DEFINE_SORT(sort_transfers, transfer, transfer_precedes)

/* Keeps each pair of owners once, and labels the edges with its index. */
static bool merge_transfers(comparison *c) {
    transfer *items = c->transfers.items;
    uint32_t *index_of = calloc(c->transfers.count + 1, sizeof *index_of);
    const bool ok = index_of && sort_transfers(items, c->transfers.count, NULL);
    size_t kept = 0;
    for (size_t i = 0; ok && i < c->transfers.count; i++) {
        if (kept == 0 || transfer_precedes(&items[kept - 1], &items[i], NULL)) {
            items[kept++] = items[i];
        }
        index_of[items[i].label] = (uint32_t)kept - 1;
    }
    c->transfers.count = kept;
    for (size_t i = 0; ok && i < c->edges.count; i++) {
        avd_sketch_edge *e = &c->edges.items[i];
        e->left = e->left ? index_of[e->left] : AVD_NONE;
        e->right = e->right ? index_of[e->right] : AVD_NONE;
    }
    free(index_of);
    return ok;
}

static void measure_side(comparison *c, uint32_t label, uint32_t from, uint32_t to) {
    if (label != AVD_NONE) {
        transfer *t = &c->transfers.items[label];
        const avd_point a = c->points.items[from], b = c->points.items[to];
        t->origin = t->perimeter == 0 ? a : t->origin;
        t->twice_area += avd_cross(avd_sub(a, t->origin), avd_sub(b, t->origin));
        t->perimeter += avd_length(avd_sub(b, a));
    }
}

static bool is_sliver(const avd_diagram *d, const transfer *t) {
    const double width = t->twice_area / t->perimeter;
    if (width > avd_coordinate_tolerance(&d->problem) ||
        (width > avd_rounding_slack(d->problem.frame) && t->perimeter < SLIVER_ASPECT * width)) {
        return false;
    }
    const avd_original *originals = d->editor->originals.items;
    const double before =
        t->from == AVD_NONE ? INFINITY : avd_multipolygon_area(&originals[t->from].shape, NULL);
    const double after =
        t->to == AVD_NONE ? INFINITY
                          : avd_multipolygon_area(&d->shapes.items[originals[t->to].region], NULL);
    return t->twice_area / 2 < SLIVER_SHARE * avd_min(before, after);
}

static void drop_slivers(comparison *c) {
    for (size_t i = 0; i < c->edges.count; i++) {
        const avd_sketch_edge *e = &c->edges.items[i];
        if (e->left != e->right) {
            measure_side(c, e->left, e->from, e->to);
            measure_side(c, e->right, e->to, e->from);
        }
    }
    for (uint32_t i = 0; i < c->transfers.count; i++) {
        c->transfers.items[i].label = is_sliver(c->diagram, &c->transfers.items[i]) ? AVD_NONE : i;
    }
    for (size_t i = 0; i < c->edges.count; i++) {
        avd_sketch_edge *e = &c->edges.items[i];
        e->left = e->left == AVD_NONE ? AVD_NONE : c->transfers.items[e->left].label;
        e->right = e->right == AVD_NONE ? AVD_NONE : c->transfers.items[e->right].label;
    }
}

/* The edges meet by coordinates and not by vertex numbers, which only contraction would need, and
 * the overlay leaves nothing to contract. */
static bool make_sketch(comparison *c, avd_sketch *sketch) {
    const avd_diagram *d = c->diagram;
    bool ok = true;
    for (size_t i = 0; ok && i < c->points.count; i++) {
        ok = avd_array_push(&sketch->vertices, c->points.items[i]);
    }
    for (size_t i = 0; ok && i < c->edges.count; i++) {
        ok = avd_array_push(&sketch->edges, c->edges.items[i]);
    }
    for (size_t i = 0; ok && i < 2 * c->transfers.count; i++) {
        const uint32_t owner =
            i % 2 ? c->transfers.items[i / 2].to : c->transfers.items[i / 2].from;
        for (size_t j = 0; ok && j < d->width; j++) {
            ok = avd_array_push(&sketch->label_sites,
                                owner == AVD_NONE ? AVD_NONE : sites_of(d, owner)[j]);
        }
    }
    return ok;
}

avd_status avd_diagram_changes(const avd_diagram *diagram, avd_diagram **changes,
                               avd_error *error) {
    *changes = NULL;
    comparison c = {.diagram = diagram};
    avd_sketch sketch = {0};
    avd_status status = lay_over(&c, error);
    if (status == AVD_OK && !merge_transfers(&c)) {
        status = avd_fail_memory(error);
    }
    if (status == AVD_OK) {
        drop_slivers(&c);
        status = make_sketch(&c, &sketch)
                     ? avd_diagram_derive(diagram, &diagram->problem, 2 * diagram->width, &sketch,
                                          NULL, changes, error)
                     : avd_fail_memory(error);
    }
    avd_sketch_free(&sketch);
    avd_array_free(&c.points);
    avd_array_free(&c.edges);
    avd_array_free(&c.transfers);
    return status;
}
