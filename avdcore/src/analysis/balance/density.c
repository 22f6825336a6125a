#include "analysis/balance/density.h"

#include "metric/ellipsoid.h"

#define TILE_POINTS 16

/* Over so many degrees of latitude, the scale of areas is linear to five digits. */
#define TILE_DEGREES 0.5

/* A ring is left as it is after so many halvings that did not shorten it. */
#define PATIENCE 3

double avd_area_scale(const avd_metric *metric, double y) {
    const avd_ellipsoid *ground = avd_metric_ellipsoid(metric);
    if (!ground) {
        return 1;
    }
    const double e = ground->eccentricity, sine = sin(y * AVD_RADIANS), w = 1 - e * e * sine * sine;
    const double degree = ground->semi_major * AVD_RADIANS;
    return degree * degree * (1 - e * e) * cos(y * AVD_RADIANS) / (w * w);
}

static avd_part ring_of(const avd_density *d, const avd_density_tile *tile) {
    return (avd_part){AVD_PART_SHELL, d->points.items + tile->first, tile->count};
}

static bool add_tile(avd_density *d, avd_part ring, double per_area) {
    const avd_box box = avd_box_of(ring.points, ring.count);
    if (!(box.xmin < box.xmax && box.ymin < box.ymax)) {
        return true;
    }
    const double low = per_area * avd_area_scale(d->metric, d->origin.y + box.ymin);
    const double high = per_area * avd_area_scale(d->metric, d->origin.y + box.ymax);
    avd_stacked_ring copy;
    return avd_ring_push(&d->points, ring, (avd_point){0, 0}, &copy) &&
           avd_array_push(&d->tiles, (avd_density_tile){copy.first, ring.count, box, low,
                                                        (high - low) / (box.ymax - box.ymin)});
}

/* A ring is the signed sum of a fan of triangles, and these are convex, so they can clip. */
static bool add_common_parts(avd_density *d, avd_stacked_ring ring, avd_part fan, double per_area) {
    bool ok = true;
    for (size_t i = 2; ok && i < fan.count; i++) {
        const int turn = avd_side(fan.points[0], fan.points[i - 1], fan.points[i]);
        const avd_point corners[] = {fan.points[0], fan.points[i - 1], fan.points[i],
                                     fan.points[0]};
        avd_stacked_ring part = {ring.stack, ring.stack->count};
        ok = turn == 0 || avd_ring_push_copy(ring, &part);
        for (size_t k = 0; ok && k < 3; k++) {
            ok = avd_ring_keep_left(part, corners[k],
                                    avd_scale(avd_sub(corners[k + 1], corners[k]), turn));
        }
        ok = ok && add_tile(d, avd_ring_view(part), turn * per_area);
        ring.stack->count = part.first;
    }
    return ok;
}

static bool add_within(avd_density *d, avd_stacked_ring ring, avd_box box, double per_area,
                       const avd_density *within) {
    avd_box_search search = avd_box_tree_search(&within->tree, box, NULL, NULL);
    bool ok = true;
    for (uint32_t i; ok && (i = avd_box_search_next(&search)) != AVD_NONE;) {
        ok = add_common_parts(d, ring, ring_of(within, &within->tiles.items[i]), per_area);
    }
    return ok;
}

static bool add_halved(avd_density *d, avd_stacked_ring ring, double per_area,
                       const avd_density *within, int patience) {
    const avd_part whole = avd_ring_view(ring);
    const avd_box box = avd_box_of(whole.points, whole.count);
    const bool is_tall = avd_metric_ellipsoid(d->metric) && box.ymax - box.ymin > TILE_DEGREES;
    if (!is_tall && (whole.count <= TILE_POINTS || patience <= 0)) {
        return within ? add_within(d, ring, box, per_area, within) : add_tile(d, whole, per_area);
    }
    const bool is_flat =
        box.xmax - box.xmin > box.ymax - box.ymin && whole.count > TILE_POINTS && patience > 0;
    bool ok = true;
    for (int sign = -1; ok && sign <= 1; sign += 2) {
        avd_stacked_ring half;
        ok = avd_ring_push_copy(ring, &half) &&
             avd_ring_keep_left(half, avd_box_centre(box),
                                (avd_point){is_flat ? 0 : sign, is_flat ? sign : 0}) &&
             add_halved(d, half, per_area, within,
                        avd_ring_view(half).count < whole.count ? PATIENCE : patience - 1);
        ring.stack->count = ring.first + whole.count;
    }
    return ok;
}

bool avd_density_add(avd_density *density, avd_stacked_ring ring, double per_area,
                     const avd_density *within) {
    return add_halved(density, ring, per_area, within, PATIENCE);
}

static double amount_in(const avd_density *d, const avd_density_tile *tile, avd_part ring) {
    return avd_rings_overlap(ring, ring_of(d, tile), tile->box.ymin, tile->density, tile->tilt);
}

void avd_density_scale(avd_density *d, size_t first, double amount) {
    double sum = 0;
    for (size_t i = first; i < d->tiles.count; i++) {
        const avd_box b = d->tiles.items[i].box;
        const avd_point all[] = {
            {b.xmin, b.ymin}, {b.xmax, b.ymin}, {b.xmax, b.ymax}, {b.xmin, b.ymax}};
        sum += amount_in(d, &d->tiles.items[i], (avd_part){AVD_PART_SHELL, all, 4});
    }
    for (size_t i = first; sum > 0 && i < d->tiles.count; i++) {
        d->tiles.items[i].density *= amount / sum;
        d->tiles.items[i].tilt *= amount / sum;
    }
}

static avd_box box_of_tile(const void *context, size_t item) {
    return ((const avd_density *)context)->tiles.items[item].box;
}

bool avd_density_index(avd_density *density) {
    return avd_box_tree_build(&density->tree, density->tiles.count, box_of_tile, density);
}

void avd_density_free(avd_density *density) {
    avd_array_free(&density->points);
    avd_array_free(&density->tiles);
    avd_box_tree_free(&density->tree);
}

/* Adds what a ring holds of the nodes of a level from `first` on that share a parent. It is clipped
 * on its way down the tree, so that little of it is left at a tile. */
static bool add_nodes(const avd_density *d, avd_stacked_ring ring, int level, size_t first,
                      double *amount) {
    const size_t *starts = d->tree.level_start + level, count = avd_ring_view(ring).count;
    const avd_box box = avd_box_of(avd_ring_view(ring).points, count);
    bool ok = true;
    for (size_t i = first; ok && i < first + AVD_BOX_TREE_FANOUT && starts[0] + i < starts[1];
         i++) {
        avd_stacked_ring part;
        if (!avd_boxes_meet(box, d->tree.boxes[starts[0] + i])) {
            continue;
        }
        ok = avd_ring_push_copy(ring, &part) &&
             avd_ring_keep_inside(part, d->tree.boxes[starts[0] + i]) &&
             (level == 0 || add_nodes(d, part, level - 1, i * AVD_BOX_TREE_FANOUT, amount));
        if (ok && level == 0) {
            *amount += amount_in(d, &d->tiles.items[d->tree.items[i]], avd_ring_view(part));
        }
        ring.stack->count = ring.first + count;
    }
    return ok;
}

bool avd_density_in_region(const avd_density *d, const avd_diagram *diagram, size_t region,
                           avd_point_array *stack, double *amount) {
    bool ok = true;
    *amount = 0;
    for (size_t i = 0; ok && i < avd_diagram_region(diagram, region).part_count; i++) {
        avd_stacked_ring ring;
        stack->count = 0;
        ok = avd_ring_push(stack, avd_diagram_region_part(diagram, region, i), d->origin, &ring) &&
             add_nodes(d, ring, d->tree.top, 0, amount);
    }
    return ok;
}

double avd_density_along(const avd_density *d, avd_point a, avd_point b) {
    const avd_span span = avd_span_between(avd_sub(a, d->origin), avd_sub(b, d->origin));
    avd_box_search search =
        avd_box_tree_search(&d->tree, avd_span_box(&span), avd_box_on_line, &span);
    double mean = 0;
    for (uint32_t i; (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_density_tile *tile = &d->tiles.items[i];
        mean += tile->density * avd_ring_share_of(ring_of(d, tile), span.low, span.high);
    }
    return avd_max(mean, 0);
}
