/* The table of engines. Each turns a problem into a sketch, and nothing later knows which ran. */
#include "build/engines.h"

#include "diagram/bands.h"
#include "envelope/envelope.h"
#include "incremental/incremental.h"
#include "travel/barriers/barriers.h"
#include "travel/roads/engine.h"

/* Of the time that a build takes, for showing progress. */
#define ENGINE_SHARE 0.85

typedef struct engine_row {
    avd_engine id;
    const char *name;
    /* If not, `why`, which may be NULL, says what it cannot take. NULL: it takes everything. */
    bool (*applies)(const avd_problem *problem, avd_error *why);
    /* Whether it applies and beats the rows below it. NULL: wherever it applies. */
    bool (*preferred)(const avd_problem *problem);
    /* May be NULL. See avd_engine_forecast(). */
    avd_status (*forecast)(const avd_problem *problem, avd_error *error);
    /* Fills a zeroed sketch, which the caller frees whatever the outcome. */
    avd_status (*sketch)(const avd_problem *problem, avd_sketch *sketch, avd_error *error);
} engine_row;

static bool has_roads(const avd_problem *problem, avd_error *why) {
    if (!problem->roads) {
        (void)avd_fail(why, AVD_ERROR_UNSUPPORTED, "the engine for roads needs roads");
    }
    return problem->roads != NULL;
}

static bool has_barriers(const avd_problem *problem, avd_error *why) {
    if (!problem->barriers) {
        (void)avd_fail(why, AVD_ERROR_UNSUPPORTED, "the engine for barriers needs barriers");
    }
    return problem->barriers != NULL;
}

/* The first that is preferred is chosen, and otherwise the last. */
static const engine_row engines[] = {
    {AVD_ENGINE_ROADS, "roads", has_roads, NULL, NULL, avd_roads_sketch},
    {AVD_ENGINE_BARRIERS, "barriers", has_barriers, NULL, NULL, avd_barriers_sketch},
    {AVD_ENGINE_INCREMENTAL, "incremental", avd_incremental_applies, avd_incremental_preferred,
     NULL, avd_incremental_sketch},
    {AVD_ENGINE_ENVELOPE, "envelope", NULL, NULL, avd_envelope_forecast, avd_envelope_sketch},
};

#define LAST_ROW (engines + sizeof engines / sizeof *engines - 1)

static const engine_row *row_of(avd_engine engine) {
    for (const engine_row *row = engines; row <= LAST_ROW; row++) {
        if (row->id == engine) {
            return row;
        }
    }
    return NULL;
}

const char *avd_engine_name(avd_engine engine) {
    return row_of(engine)->name;
}

static bool applies(const engine_row *row, const avd_problem *problem, avd_error *why) {
    return !row->applies || row->applies(problem, why);
}

static const engine_row *preferred_row(const avd_problem *problem) {
    const engine_row *row = engines;
    while (row < LAST_ROW &&
           !(row->preferred ? row->preferred(problem) : applies(row, problem, NULL))) {
        row++;
    }
    return row;
}

avd_status avd_engine_choose(const avd_problem *problem, avd_engine wanted, avd_engine *engine,
                             avd_error *error) {
    const engine_row *row = wanted == AVD_ENGINE_AUTO ? preferred_row(problem) : row_of(wanted);
    if (!row) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there is no engine %d", (int)wanted);
    }
    if (avd_is_travel(problem) && wanted == AVD_ENGINE_INCREMENTAL) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "the incremental engine takes direct distances only");
    }
    /* An engine for travel draws with the envelope engine. */
    row = avd_is_travel(problem) && wanted == AVD_ENGINE_ENVELOPE ? preferred_row(problem) : row;
    *engine = row->id;
    return applies(row, problem, error) ? AVD_OK : AVD_ERROR_UNSUPPORTED;
}

avd_status avd_engine_forecast(const avd_problem *problem, avd_engine engine, avd_error *error) {
    const engine_row *row = row_of(engine);
    avd_monitor_stage(problem->monitor, 0, 0);
    return row->forecast ? row->forecast(problem, error) : AVD_OK;
}

static avd_status draw(avd_diagram *diagram, const avd_problem *problem, const avd_area *area,
                       bool *lacked_edges, avd_error *error) {
    avd_sketch sketch = {0};
    avd_monitor_stage(problem->monitor, 0, ENGINE_SHARE);
    avd_status status = row_of(diagram->engine)->sketch(problem, &sketch, error);
    *lacked_edges = sketch.outlines.lack_edges;
    avd_monitor_stage(problem->monitor, ENGINE_SHARE, 1);
    if (status == AVD_OK && problem->band_count) {
        status = avd_bands_take(diagram, &sketch, area, error);
    }
    status = status == AVD_OK ? avd_diagram_finish(diagram, &sketch, area, error) : status;
    avd_sketch_free(&sketch);
    return status;
}

/* Edges are needed to clip and to mend. A sketch that lacks some very seldom needs mending. */
avd_status avd_diagram_draw(avd_diagram *diagram, const avd_area *area, avd_error *error) {
    avd_problem problem = diagram->problem;
    problem.takes_outlines = true;
    problem.needs_all_edges = area != NULL;
    bool lacked_edges;
    const avd_status status = draw(diagram, &problem, area, &lacked_edges, error);
    problem.needs_all_edges = true;
    return lacked_edges && status == AVD_NEEDS_EDGES
               ? draw(diagram, &problem, area, &lacked_edges, error)
               : status;
}
