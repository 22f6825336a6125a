/* Building a diagram: check the options, let an engine sketch it, and finish the sketch. */
#include "build/engines.h"
#include "build/problem.h"

static avd_status fill(avd_diagram *d, const avd_options *options, avd_error *error) {
    avd_monitor monitor;
    avd_monitor_init(&monitor, options);
    d->problem.monitor = &monitor;
    avd_status status = avd_monitor_continue(&monitor, 0, 0) ? AVD_OK : avd_fail_cancelled(error);
    if (status == AVD_OK) {
        status = avd_engine_choose(&d->problem, options->engine, &d->engine, error);
    }
    status = status == AVD_OK ? avd_engine_forecast(&d->problem, d->engine, error) : status;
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
