#include "travel/roads/chart.h"

avd_local_chart avd_local_chart_at(const avd_metric *metric, avd_point origin) {
    avd_local_chart chart = {origin, {1, 1}, 0, avd_metric_ellipsoid(metric)};
    if (chart.ground) {
        const avd_conformal c = avd_ellipsoid_conformal(chart.ground, avd_clamp(origin.y, -90, 90));
        chart.scale = avd_scale((avd_point){c.cosine, c.rate}, c.scale * AVD_RADIANS);
        chart.flare = -c.sine / avd_max(c.cosine * c.scale, DBL_EPSILON);
    }
    return chart;
}

/* The share is one step of Newton's method on from that of a flat chart. */
avd_approach avd_approach_with_origin(const avd_local_chart *chart, const avd_point ends[2]) {
    const avd_point run = avd_sub(ends[1], ends[0]);
    double share = avd_foot_share((avd_point){0, 0}, ends[0], ends[1]);
    avd_point p = avd_point_at_share(ends, share);
    if (chart->flare != 0) {
        const double widening = avd_chart_widening(chart, p.y);
        const double lean = widening == 1 + chart->flare * p.y ? chart->flare * p.x * p.x / 2 : 0;
        const double step = (widening * p.x * run.x + (p.y + lean) * run.y) /
                            avd_max(widening * run.x * run.x + run.y * run.y, DBL_MIN);
        share = avd_clamp(share - step, 0, 1);
        p = avd_point_at_share(ends, share);
    }
    return (avd_approach){sqrt(p.x * p.x * avd_chart_widening(chart, p.y) + p.y * p.y), share,
                          share};
}

bool avd_segments_cross(const avd_point own[2], const avd_point other[2], double *share) {
    if (avd_side(other[0], other[1], own[0]) * avd_side(other[0], other[1], own[1]) >= 0 ||
        avd_side(own[0], own[1], other[0]) * avd_side(own[0], own[1], other[1]) >= 0) {
        return false;
    }
    const double before = avd_twice_area(other[0], other[1], own[0]);
    *share = before / (before - avd_twice_area(other[0], other[1], own[1]));
    return true;
}

/* Segments that do not cross are nearest at an end of one of them. */
avd_approach avd_approach_of(const avd_point own[2], const avd_point other[2], double slack) {
    double shares[4], distances[4], least = INFINITY;
    for (int i = 0; i < 4; i++) {
        shares[i] = i < 2 ? i : avd_foot_share(other[i - 2], own[0], own[1]);
        distances[i] = i < 2 ? avd_distance_to_segment(own[i], other[0], other[1])
                             : avd_distance_to_segment(other[i - 2], own[0], own[1]);
        least = avd_min(least, distances[i]);
    }
    avd_approach contact = {least, 1, 0};
    if (least > slack && avd_segments_cross(own, other, &contact.from)) {
        return (avd_approach){0, contact.from, contact.from};
    }
    for (int i = 0; i < 4; i++) {
        if (distances[i] <= least + slack) {
            contact.from = avd_min(contact.from, shares[i]);
            contact.to = avd_max(contact.to, shares[i]);
        }
    }
    return contact;
}
