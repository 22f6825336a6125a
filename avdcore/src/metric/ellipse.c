/* Each site measures with its own unit ellipse: d(v) = sqrt(form(v)). */
#include "metric/norm.h"

typedef struct ellipse_data {
    avd_smooth_segment segment; /* unused for a point */
    avd_form form;
    avd_point rows[2]; /* map the ellipse to the unit circle without the form's cancellation */
} ellipse_data;

static avd_plane norm(const avd_ruler *ruler, const avd_element *element, avd_point v) {
    (void)ruler;
    const avd_point *rows = ((const ellipse_data *)element->data)->rows;
    const avd_point mapped = {avd_dot(rows[0], v), avd_dot(rows[1], v)}, unit = avd_unit(mapped);
    return (avd_plane){avd_length(mapped),
                       avd_add(avd_scale(rows[0], unit.x), avd_scale(rows[1], unit.y))};
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    ellipse_data *ellipse = data;
    /* A circle has no direction; leaving it out keeps equal circles equal to the bit. */
    const avd_point axis = avd_direction(site->major == site->minor ? 0 : site->angle);
    const avd_point u = avd_scale(axis, 1 / site->major);
    const avd_point v = avd_scale(avd_left_of(axis), 1 / site->minor);
    ellipse->rows[0] = u;
    ellipse->rows[1] = v;
    ellipse->form = (avd_form){u.x * u.x + v.x * v.x, u.x * u.y + v.x * v.y, u.y * u.y + v.y * v.y};
    if (element->kind == AVD_ELEMENT_SEGMENT) {
        const avd_segment segment = avd_segment_of(element);
        const avd_point travel = avd_left_of(norm(ruler, element, segment.along).gradient);
        const double size = norm(ruler, element, travel).value;
        ellipse->segment.segment = segment;
        ellipse->segment.left = avd_slab_of(&segment, avd_scale(travel, 1 / size));
    }
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    const ellipse_data *ellipse = element->data;
    const avd_slab *slab = element->kind == AVD_ELEMENT_SEGMENT ? &ellipse->segment.left : NULL;
    return avd_norm_distance(ruler, element, slab, norm, x, foot);
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return avd_norm_evaluate(ruler, piece, norm, x);
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    const ellipse_data *a = (first->kind == AVD_PIECE_FLAT ? second : first)->element->data;
    const ellipse_data *b = (second->kind == AVD_PIECE_FLAT ? first : second)->element->data;
    const avd_form forms[2] = {a->form, b->form};
    return avd_quadratic_duel(ruler, first, second, forms, curve);
}

static const avd_metric_ops ellipse_ops = {
    .name = "elliptic",
    .uses_axes = true,
    .data_size = {sizeof(ellipse_data), sizeof(ellipse_data)},
    .prepare = prepare,
    .distance = distance,
    .range = avd_steepness_range,
    .fork = avd_smooth_fork,
    .piece = avd_smooth_piece,
    .evaluate = evaluate,
    .duel = duel};

avd_status avd_metric_ellipse(avd_metric **metric, avd_error *error) {
    return avd_metric_create(&ellipse_ops, sizeof(avd_metric), metric, error);
}
