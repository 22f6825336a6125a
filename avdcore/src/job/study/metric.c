/* From the distance options to a metric of the core. */
#include "job/study/steps.h"

const char *avd_planar_option(const avd_settings *settings) {
    return *settings->ellipse                        ? "-ellipse"
           : settings->power                         ? "-power"
           : settings->metric > AVD_METRIC_EUCLIDEAN ? "this -metric"
                                                     : avd_barrier_option(settings);
}

static bool make_convex(avd_study *study, double rotation) {
    const avd_operation read = {.kind = AVD_OPERATION_READ_WKT, .text = study->settings->shape};
    avd_report *report = study->report;
    avd_shape ring = {0};
    avd_error error;
    bool ok = true;
    if (!avd_operate(study->caller, read, AVD_PART_POINTS, &ring) || ring.parts.count != 1 ||
        ring.parts.items[0].kind != AVD_PART_SHELL) {
        ok = avd_report_usage(report, "-shape must be one polygon without holes, in WKT such as "
                                      "'POLYGON((2 0, -1 1, -1 -1, 2 0))'");
    }
    if (ok && avd_metric_convex(ring.points.items, ring.points.count, rotation, &study->metric,
                                &error) != AVD_OK) {
        ok = avd_report_usage(report, "-shape: %s", error.message);
    }
    avd_shape_free(&ring);
    return ok;
}

bool avd_study_make_metric(avd_study *study) {
    avd_report *report = study->report;
    const avd_settings *settings = study->settings;
    const double rotation = isnan(settings->rotate) ? 0 : settings->rotate;
    avd_metric **metric = &study->metric;
    avd_status status = AVD_OK;
    avd_error error;
    avd_point center;
    switch (settings->metric) {
    case AVD_METRIC_MANHATTAN:
        status = avd_metric_manhattan(rotation, metric, &error);
        break;
    case AVD_METRIC_CHEBYSHEV:
        status = avd_metric_chebyshev(rotation, metric, &error);
        break;
    case AVD_METRIC_LP:
        status = avd_metric_lp(settings->p, rotation, metric, &error);
        break;
    case AVD_METRIC_CONVEX:
        return make_convex(study, rotation);
    case AVD_METRIC_KARLSRUHE:
        if (!avd_study_place(study, "-center", settings->center, &center)) {
            return false;
        }
        status = avd_metric_karlsruhe(center, metric, &error);
        break;
    default:
        if (*settings->ellipse) {
            status = avd_metric_ellipse(metric, &error);
        } else if (study->space.kind == AVD_SPACE_GROUND) {
            status = avd_metric_ground(study->space.lonlat->semi_major,
                                       study->space.lonlat->flattening, metric, &error);
        }
    }
    if (!isnan(settings->rotate) &&
        (settings->metric <= AVD_METRIC_EUCLIDEAN || settings->metric == AVD_METRIC_KARLSRUHE)) {
        avd_report_warn(report, "-rotate changes nothing: this -metric has no axes");
    }
    return status == AVD_OK || avd_report_fail(report, "-metric: %s", error.message);
}
