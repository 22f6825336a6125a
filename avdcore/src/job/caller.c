#include "job/caller.h"

#define STEPS_BETWEEN_CALLS 64

void avd_show_progress(const avd_caller *caller, avd_phase phase, double fraction) {
    static const double starts[] = {0, 0.15, 0.6, 1};
    if (caller->host.progress) {
        const double share = (starts[phase + 1] - starts[phase]) * avd_min(fraction, 1);
        caller->host.progress(starts[phase] + share, caller->host.user);
    }
}

bool avd_is_cancelled(const avd_caller *caller) {
    return caller->host.cancelled && caller->host.cancelled(caller->host.user);
}

bool avd_step(const avd_caller *caller, avd_phase phase, size_t done, size_t total) {
    if (done % STEPS_BETWEEN_CALLS != 0) {
        return true;
    }
    if (total) {
        avd_show_progress(caller, phase, (double)done / (double)total);
    }
    return !avd_is_cancelled(caller) || avd_report_interrupted(caller->report);
}

static bool ask(const avd_caller *caller, const avd_operation *operation, avd_geometry *result) {
    *result = (avd_geometry){0};
    if (!caller->host.operate) {
        return avd_report_fail(caller->report,
                               "this job needs operations on polygons, and its host has none");
    }
    const avd_status status = caller->host.operate(caller->host.user, operation, result);
    return status == AVD_ERROR_MEMORY ? avd_report_memory(caller->report) : status == AVD_OK;
}

/* The geometry may be the shape's own. */
static bool replace(const avd_caller *caller, avd_shape *shape, avd_geometry geometry,
                    avd_part_kind least) {
    avd_shape copy = {0};
    const bool ok = avd_shape_set(&copy, geometry, least);
    avd_shape_free(shape);
    *shape = copy;
    return ok || avd_report_memory(caller->report);
}

bool avd_operate(const avd_caller *caller, avd_operation operation, avd_part_kind least,
                 avd_shape *result) {
    avd_geometry answer;
    return ask(caller, &operation, &answer) && replace(caller, result, answer, least);
}

bool avd_combine(const avd_caller *caller, avd_operation_kind kind, avd_shape *polygons,
                 avd_geometry other) {
    const avd_operation operation = {.kind = kind, .a = avd_shape_get(polygons), .b = other};
    return avd_operate(caller, operation, AVD_PART_SHELL, polygons);
}

bool avd_unite(const avd_caller *caller, avd_shape *polygons) {
    size_t shells = 0;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        shells += polygons->parts.items[i].kind == AVD_PART_SHELL;
    }
    return shells < 2 || avd_combine(caller, AVD_OPERATION_UNITE, polygons, (avd_geometry){0});
}

bool avd_repair(const avd_caller *caller, avd_shape *shape, bool *repaired) {
    const avd_operation operation = {.kind = AVD_OPERATION_REPAIR, .a = avd_shape_get(shape)};
    avd_geometry answer = operation.a;
    if (caller->host.operate &&
        avd_highest_kind(operation.a.parts, operation.a.count) >= AVD_PART_SHELL &&
        !ask(caller, &operation, &answer)) {
        return false;
    }
    if (answer.parts == operation.a.parts) {
        return true;
    }
    if (repaired) {
        *repaired = true;
    }
    return replace(caller, shape, answer, AVD_PART_POINTS) && shape->parts.count > 0;
}

bool avd_repair_polygons(const avd_caller *caller, avd_shape *shape, bool *repaired) {
    return avd_repair(caller, shape, repaired) &&
           replace(caller, shape, avd_shape_get(shape), AVD_PART_SHELL);
}
