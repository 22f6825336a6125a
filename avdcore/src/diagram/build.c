/* Building a diagram: check the options, let an engine sketch it, and finish the sketch. */
#include "diagram/build.h"

#include "diagram/problem.h"
#include "envelope/envelope.h"
#include "envelope/forecast.h"
#include "incremental/incremental.h"

/* Of the time that a build takes, for showing progress. */
#define ENGINE_SHARE 0.85

static avd_status choose_engine(const avd_problem *problem, avd_engine wanted, avd_engine *engine,
                                avd_error *error) {
    *engine = wanted;
    if (wanted == AVD_ENGINE_AUTO) {
        *engine = avd_incremental_preferred(problem) ? AVD_ENGINE_INCREMENTAL : AVD_ENGINE_ENVELOPE;
    } else if (wanted == AVD_ENGINE_INCREMENTAL && !avd_incremental_applies(problem, error)) {
        return AVD_ERROR_UNSUPPORTED;
    }
    return AVD_OK;
}

static void show_stage(avd_monitor *monitor, double from, double to) {
    if (monitor) {
        monitor->from = from;
        monitor->to = to;
    }
}

avd_status avd_diagram_draw(avd_diagram *diagram, const avd_area *area, avd_error *error) {
    const avd_problem *problem = &diagram->problem;
    avd_sketch sketch = {0};
    show_stage(problem->monitor, 0, ENGINE_SHARE);
    avd_status status = diagram->engine == AVD_ENGINE_INCREMENTAL
                            ? avd_incremental_sketch(problem, &sketch, error)
                            : avd_envelope_sketch(problem, &sketch, error);
    show_stage(problem->monitor, ENGINE_SHARE, 1);
    status = status == AVD_OK ? avd_diagram_finish(diagram, &sketch, area, error) : status;
    avd_sketch_free(&sketch);
    return status;
}

static avd_status fill(avd_diagram *d, const avd_options *options, avd_error *error) {
    avd_monitor monitor;
    avd_monitor_init(&monitor, options);
    d->problem.monitor = &monitor;
    avd_status status = avd_monitor_continue(&monitor, 0, 0) ? AVD_OK : avd_fail_cancelled(error);
    if (status == AVD_OK) {
        status = choose_engine(&d->problem, options->engine, &d->engine, error);
    }
    if (status == AVD_OK && d->engine == AVD_ENGINE_ENVELOPE) {
        show_stage(&monitor, 0, 0);
        status = avd_envelope_forecast(&d->problem, error);
    }
    status = status == AVD_OK ? avd_diagram_draw(d, d->area, error) : status;
    /* The copy is made last, when the engine's memory has been given back. */
    status = status == AVD_OK ? avd_sites_copy(d->problem.sites, &d->sites, error) : status;
    if (status == AVD_OK && !avd_monitor_continue(&monitor, 0, 1)) {
        status = avd_fail_cancelled(error);
    }
    d->problem.sites = d->sites;
    d->problem.monitor = NULL;
    return status;
}

avd_status avd_diagram_build(const avd_sites *sites, const avd_options *options,
                             avd_diagram **diagram, avd_error *error) {
    *diagram = NULL;
    avd_options o = avd_default_options();
    if (options && !avd_struct_read(&o, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    avd_problem problem;
    avd_area *area;
    avd_diagram *d = NULL;
    avd_status status = avd_problem_create(sites, &o, &problem, &area, error);
    status = status == AVD_OK ? avd_diagram_create(&problem, problem.order, &d, error) : status;
    if (status != AVD_OK) {
        avd_area_free(area);
        return status;
    }
    d->area = area;
    status = fill(d, &o, error);
    if (status == AVD_OK) {
        *diagram = d;
    } else {
        avd_diagram_free(d);
    }
    return status;
}
