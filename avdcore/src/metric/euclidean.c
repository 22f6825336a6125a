/* The straight-line distance. It also settles areas of ties under the polygonal norms, so it reads
 * no more of an element's data than the avd_segment at its start. */
#include "metric/norm.h"

static avd_slab left_slab(const avd_element *element) {
    const avd_segment *segment = element->data;
    return (avd_slab){avd_left_of(segment->along), segment->along};
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)ruler;
    (void)site;
    *(avd_segment *)data = avd_segment_of(element);
}

static avd_plane norm(const avd_ruler *ruler, const avd_element *element, avd_point v) {
    (void)ruler;
    (void)element;
    return (avd_plane){avd_length(v), avd_unit(v)};
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    if (element->kind != AVD_ELEMENT_SEGMENT) {
        return avd_norm_distance(ruler, element, NULL, norm, x, foot);
    }
    const avd_slab slab = left_slab(element);
    return avd_norm_distance(ruler, element, &slab, norm, x, foot);
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    (void)ruler;
    if (element->kind != AVD_ELEMENT_SEGMENT) {
        return false;
    }
    const avd_slab slab = left_slab(element);
    return avd_slab_fork(element, &slab, state, fork);
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    avd_slab slab = {{0, 0}, {0, 0}};
    if (piece->element->kind == AVD_ELEMENT_SEGMENT) {
        slab = left_slab(piece->element);
    }
    avd_slab_piece(ruler, &slab, piece);
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return avd_norm_evaluate(ruler, piece, norm, x);
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    static const avd_form circles[2] = {{1, 0, 1}, {1, 0, 1}};
    return avd_quadratic_duel(ruler, first, second, circles, curve);
}

const avd_metric_ops avd_euclidean_ops = {.name = "Euclidean",
                                          .data_size = {0, sizeof(avd_segment)},
                                          .prepare = prepare,
                                          .distance = distance,
                                          .range = avd_steepness_range,
                                          .fork = fork_at,
                                          .piece = complete,
                                          .evaluate = evaluate,
                                          .duel = duel};

const avd_metric avd_euclidean = {&avd_euclidean_ops, sizeof(avd_metric), 1, 1};
