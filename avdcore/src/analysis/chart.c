#include "analysis/chart.h"

#include "base/plane.h"

avd_chart avd_chart_around(const avd_metric *metric, avd_box box) {
    avd_chart chart = {.ellipsoid = avd_metric_ellipsoid(metric)};
    if (chart.ellipsoid) {
        const double latitude = (box.ymin + box.ymax) / 2;
        const avd_vector centre =
            avd_ellipsoid_to_sphere(chart.ellipsoid, (avd_point){0, latitude});
        chart.longitude = (box.xmin + box.xmax) / 2;
        chart.sine = centre.z;
        chart.cosine = centre.x;
        chart.diameter = 2 * avd_ellipsoid_scale(chart.ellipsoid, latitude);
    }
    return chart;
}

avd_point avd_chart_enter(const avd_chart *chart, avd_point lonlat) {
    if (!chart->ellipsoid) {
        return lonlat;
    }
    lonlat.x = remainder(lonlat.x - chart->longitude, 360);
    const avd_vector v = avd_ellipsoid_to_sphere(chart->ellipsoid, lonlat);
    const double up = v.x * chart->cosine + v.z * chart->sine;
    return avd_scale((avd_point){v.y, v.z * chart->cosine - v.x * chart->sine},
                     chart->diameter / (1 + up));
}

avd_point avd_chart_leave(const avd_chart *chart, avd_point point) {
    if (!chart->ellipsoid) {
        return point;
    }
    const double factor = 2 / avd_chart_scale(chart, point), up = factor - 1;
    const avd_point p = avd_scale(point, factor / chart->diameter);
    const avd_vector v = {up * chart->cosine - p.y * chart->sine, p.x,
                          up * chart->sine + p.y * chart->cosine};
    const avd_point lonlat = avd_ellipsoid_from_sphere(chart->ellipsoid, v);
    return (avd_point){lonlat.x + chart->longitude, lonlat.y};
}

double avd_chart_scale(const avd_chart *chart, avd_point point) {
    return chart->ellipsoid ? 1 + avd_dot(point, point) / (chart->diameter * chart->diameter) : 1;
}
