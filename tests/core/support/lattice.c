#include "support/lattice.h"

#include "support/random.h"

uint32_t lattice_label(const lattice *l, int64_t x, int64_t y) {
    if (x < 0 || y < 0 || x >= l->side || y >= l->side) {
        return AVD_NONE;
    }
    const uint32_t cell = (uint32_t)(y * l->side + x);
    uint64_t state = l->seed * 1000003 + cell;
    if (random_between(&state, 0, 1) < l->gap_share) {
        return AVD_NONE;
    }
    return l->labels ? random_below(&state, l->labels) : cell;
}

static double unit_of(const lattice *l) {
    return l->unit > 0 ? l->unit : 1;
}

/* Coordinates on the frame stay on it. */
static double shaken(const lattice *l, double value, uint64_t *state) {
    double move = value == 0 || value == l->side ? 0 : random_between(state, -l->shake, l->shake);
    move = l->step > 0 ? round(move / l->step) * l->step : move;
    return l->origin + (value + move) * unit_of(l);
}

static avd_point point_at(const lattice *l, double x, double y, uint64_t *state) {
    const double shaken_x = shaken(l, x, state);
    return (avd_point){shaken_x, shaken(l, y, state)};
}

/* The edge from a lattice point to the east or the north. */
static bool add_edge(const lattice *l, int64_t x, int64_t y, bool north, uint64_t *state,
                     avd_sketch *sketch) {
    const uint32_t from = (uint32_t)(y * (l->side + 1) + x);
    const avd_sketch_edge edge = {from,
                                  from + (north ? l->side + 1 : 1),
                                  lattice_label(l, x - north, y),
                                  lattice_label(l, x, y - !north),
                                  (uint32_t)sketch->bends.count,
                                  l->bends};
    bool ok = true;
    for (uint32_t i = 1; ok && i <= l->bends; i++) {
        const double t = (double)i / (l->bends + 1);
        ok = avd_array_push(&sketch->bends,
                            point_at(l, (double)x + t * !north, (double)y + t * north, state));
    }
    return ok && avd_array_push(&sketch->edges, edge);
}

static bool fill_sketch(const lattice *l, avd_sketch *sketch) {
    uint64_t state = l->seed;
    bool ok = true;
    for (int64_t y = 0; ok && y <= l->side; y++) {
        for (int64_t x = 0; ok && x <= l->side; x++) {
            ok = avd_array_push(&sketch->vertices, point_at(l, (double)x, (double)y, &state)) &&
                 (x == l->side || add_edge(l, x, y, false, &state, sketch)) &&
                 (y == l->side || add_edge(l, x, y, true, &state, sketch));
        }
    }
    for (uint32_t i = 0; ok && i < (l->labels ? l->labels : l->side * l->side); i++) {
        ok = avd_array_push(&sketch->label_sites, i);
    }
    return ok;
}

avd_status lattice_diagram(const lattice *l, const avd_part *area, size_t part_count,
                           size_t threads, avd_diagram **diagram) {
    const double far = l->origin + l->side * unit_of(l);
    const avd_problem problem = {.order = 1,
                                 .tolerance = avd_max(l->shake, 1e-3) * unit_of(l),
                                 .frame = {l->origin, l->origin, far, far},
                                 .threads = threads,
                                 .max_points = 100000000};
    const avd_diagram source = {.engine = AVD_ENGINE_ENVELOPE};
    avd_sketch sketch = {0};
    avd_area *clip = NULL;
    *diagram = NULL;
    avd_status status = fill_sketch(l, &sketch) ? AVD_OK : AVD_ERROR_MEMORY;
    if (status == AVD_OK && part_count) {
        status = avd_area_create(area, part_count, &clip, NULL);
    }
    if (status == AVD_OK) {
        status = avd_diagram_derive(&source, &problem, 1, &sketch, clip, diagram, NULL);
    }
    avd_sketch_free(&sketch);
    avd_area_free(clip);
    return status;
}
