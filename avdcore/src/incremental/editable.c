/* The nearest diagram of points, kept for editing. A removed site keeps its slot, unused. */
#include "incremental/incremental.h"

#include "base/error.h"
#include "base/ids.h"
#include "incremental/draw/draw.h"
#include "incremental/update/editor.h"

/* How much too large the box of a change may be, as a part of the frame's longer side. */
#define BOX_TOLERANCE 1e-6

struct avd_incremental {
    avd_points points;
    avd_system system;
    avd_editor editor;
    AVD_ARRAY(avd_id) slot_of; /* for each number, its last slot or AVD_NONE */
    AVD_ARRAY(avd_id) changed;
    avd_id edited; /* the slot of the last edit, or AVD_NONE */
    bool inserted;
};

static bool allow_number(avd_incremental *engine, avd_id number) {
    if (!avd_array_reserve(&engine->slot_of, (size_t)number + 1)) {
        return false;
    }
    for (; engine->slot_of.count <= number; engine->slot_of.count++) {
        engine->slot_of.items[engine->slot_of.count] = AVD_NONE;
    }
    return true;
}

static avd_status fill(avd_incremental *engine, const avd_problem *problem) {
    avd_points *points = &engine->points;
    engine->system = avd_system_of_points(points);
    engine->editor.mesh = avd_mesh_empty(&engine->system);
    engine->editor.monitor = problem->monitor;
    engine->edited = AVD_NONE;
    if (!avd_points_add_members(points, problem) || !avd_points_sort(points, problem->threads) ||
        !avd_mesh_allow_sites(&engine->editor.mesh, points->places.count) ||
        !allow_number(engine, (avd_id)avd_sites_count(problem->sites))) {
        return AVD_ERROR_MEMORY;
    }
    for (avd_id slot = 0; slot < points->places.count; slot++) {
        engine->slot_of.items[points->numbers.items[slot]] = slot;
    }
    const avd_site_batch batch = {NULL, points->places.count, problem->threads, problem->monitor,
                                  &engine->editor.cavity};
    const avd_status status = avd_construct(&engine->editor.mesh, &batch);
    return status == AVD_OK ? avd_editor_start(&engine->editor, &batch) : status;
}

avd_status avd_incremental_create(const avd_problem *problem, avd_incremental **engine,
                                  avd_error *error) {
    *engine = NULL;
    if (!avd_incremental_editable(problem)) {
        return avd_fail(
            error, AVD_ERROR_UNSUPPORTED,
            "the incremental engine edits only nearest diagrams of points in the plane");
    }
    avd_incremental *made = calloc(1, sizeof *made);
    if (!made) {
        return avd_fail_memory(error);
    }
    avd_status status = avd_points_model(&made->points, problem, error);
    status =
        status == AVD_OK ? avd_system_explain(&made->system, fill(made, problem), error) : status;
    if (status == AVD_OK) {
        *engine = made;
    } else {
        avd_incremental_free(made);
    }
    return status;
}

void avd_incremental_free(avd_incremental *engine) {
    if (engine) {
        avd_points_free(&engine->points);
        avd_editor_free(&engine->editor);
        avd_array_free(&engine->slot_of);
        avd_array_free(&engine->changed);
        free(engine);
    }
}

void avd_incremental_undo(avd_incremental *engine) {
    if (engine->edited == AVD_NONE) {
        return;
    }
    avd_editor_undo(&engine->editor);
    if (engine->inserted) {
        avd_points *points = &engine->points;
        engine->slot_of.items[points->numbers.items[engine->edited]] = AVD_NONE;
        points->places.count = points->numbers.count = engine->edited;
        points->weights.count -= points->weighting != AVD_UNWEIGHTED;
    }
    engine->edited = AVD_NONE;
    engine->changed.count = 0;
}

static avd_status edit(avd_incremental *engine, avd_id slot, bool inserting, avd_error *error) {
    avd_editor *editor = &engine->editor;
    engine->edited = slot;
    engine->inserted = inserting;
    avd_status status =
        inserting ? avd_editor_insert(editor, slot) : avd_editor_remove(editor, slot);
    if (status == AVD_OK && !avd_array_reserve(&engine->changed, editor->changed.count)) {
        status = AVD_ERROR_MEMORY;
    }
    if (status != AVD_OK) {
        avd_incremental_undo(engine);
        return avd_system_explain(&engine->system, status, error);
    }
    for (size_t i = 0; i < editor->changed.count; i++) {
        engine->changed.items[i] = engine->points.numbers.items[editor->changed.items[i]];
    }
    engine->changed.count = avd_ids_sort_unique(engine->changed.items, editor->changed.count);
    return AVD_OK;
}

static bool holds(const avd_incremental *engine, avd_id site) {
    return site < engine->slot_of.count &&
           avd_editor_holds(&engine->editor, engine->slot_of.items[site]);
}

avd_status avd_incremental_insert(avd_incremental *engine, const avd_sites *sites, avd_id site,
                                  avd_error *error) {
    engine->edited = AVD_NONE;
    if (site >= avd_sites_count(sites) || holds(engine, site)) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "site %u cannot be inserted", site);
    }
    const avd_status status = allow_number(engine, site)
                                  ? avd_points_add(&engine->points, sites, site, error)
                                  : avd_fail_memory(error);
    if (status != AVD_OK) {
        return status;
    }
    engine->slot_of.items[site] = (avd_id)engine->points.places.count - 1;
    return edit(engine, engine->slot_of.items[site], true, error);
}

avd_status avd_incremental_remove(avd_incremental *engine, avd_id site, avd_error *error) {
    engine->edited = AVD_NONE;
    if (!holds(engine, site)) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "site %u is not in the diagram",
                             site);
    }
    return edit(engine, engine->slot_of.items[site], false, error);
}

const avd_id *avd_incremental_changed(const avd_incremental *engine, size_t *count) {
    *count = engine->changed.count;
    return engine->changed.items;
}

/* A label for all that is not the edited site's. */
#define ELSEWHERE AVD_NO_SITE

static avd_id edited_or_elsewhere(void *context, avd_point place) {
    const avd_incremental *engine = *(const avd_incremental **)context;
    const avd_bisectors *b = &engine->system.bisectors;
    for (size_t i = 0; i < engine->editor.ring.count; i++) {
        const avd_id neighbour = engine->editor.ring.items[i];
        if (neighbour != AVD_INFINITY && b->beats(b->user, neighbour, engine->edited, place)) {
            return ELSEWHERE;
        }
    }
    return 0;
}

/* Draws the edited site's region, with the label 0. */
static bool draw_edited(const avd_incremental *engine, const avd_problem *problem,
                        avd_sketch *sketch) {
    const avd_id *ring = engine->editor.ring.items, count = (avd_id)engine->editor.ring.count;
    avd_topology topology = {0};
    avd_id *labels = avd_allocate(2 * (size_t)count, sizeof *labels);
    bool done = labels;
    for (avd_id i = 0; i < count && done; i++) {
        labels[2 * (size_t)i] = 0;
        labels[2 * (size_t)i + 1] = ELSEWHERE;
        const avd_triple vertex = {{engine->edited, ring[i], ring[(i + 1) % count]}};
        const avd_topology_edge edge = {engine->edited, ring[i], (i + count - 1) % count, i, 0};
        done = avd_array_push(&topology.vertices, vertex) &&
               (ring[i] == AVD_INFINITY || avd_array_push(&topology.edges, edge));
    }
    const avd_drawing drawing = {.plotter = avd_plotter_of(&engine->points, NULL, problem),
                                 .topology = &topology,
                                 .labels = labels,
                                 .sole = edited_or_elsewhere,
                                 .context = &engine,
                                 .threads = 1};
    done = done && avd_draw_sketch(&drawing, sketch) == AVD_OK;
    avd_topology_free(&topology);
    free(labels);
    return done;
}

avd_box avd_incremental_changed_box(const avd_incremental *engine, avd_box frame) {
    avd_box box = avd_box_empty();
    if (engine->edited == AVD_NONE || !engine->editor.was_shown) {
        return box;
    }
    const double slack = BOX_TOLERANCE * avd_box_longer_side(frame);
    const avd_problem problem = {.frame = frame, .tolerance = slack};
    avd_sketch sketch = {0};
    const bool drawn = draw_edited(engine, &problem, &sketch);
    for (size_t i = 0; i < sketch.edges.count && drawn; i++) {
        if (sketch.edges.items[i].left == 0) {
            avd_box_include(&box, sketch.vertices.items[sketch.edges.items[i].from]);
        }
    }
    for (size_t i = 0; i < sketch.bends.count; i++) {
        avd_box_include(&box, sketch.bends.items[i]);
    }
    avd_sketch_free(&sketch);
    return drawn ? avd_box_common(avd_box_grown(box, slack), frame) : frame;
}

/* The search from region to region for the edges that come near a frame. */
typedef struct survey {
    const avd_incremental *engine;
    avd_plotter plotter; /* of a frame that is a little larger */
    avd_subsets sites, triangles;
    avd_point_array path;
    avd_topology topology;
} survey;

static avd_id owner_of(const avd_incremental *engine, avd_point place) {
    return avd_locate_place(&engine->editor.mesh, place,
                            avd_editor_site_near(&engine->editor, place));
}

static avd_id number_of_owner(void *context, avd_point place) {
    const survey *s = context;
    return s->engine->points.numbers.items[owner_of(s->engine, place)];
}

static bool renumber(survey *s, avd_id *vertex) {
    const avd_triple triple = avd_triple_of(&s->engine->editor.mesh, *vertex);
    *vertex = avd_subsets_add(&s->triangles, NULL, *vertex);
    return *vertex != AVD_NONE &&
           (*vertex < s->topology.vertices.count || avd_array_push(&s->topology.vertices, triple));
}

static avd_status survey_edge(survey *s, avd_id side) {
    const avd_mesh *mesh = &s->engine->editor.mesh;
    avd_topology_edge edge = avd_topology_edge_of(mesh, side);
    if (edge.q == AVD_INFINITY) {
        return AVD_OK;
    }
    const avd_id *from = mesh->triangles.items[edge.from].site;
    const avd_id *to = mesh->triangles.items[edge.to].site;
    const avd_end ends[] = {{from, avd_plane_vertex(&s->plotter, from)},
                            {to, avd_plane_vertex(&s->plotter, to)}};
    const avd_status status = avd_plane_trace(&s->plotter, edge.p, edge.q, ends, &s->path);
    if (status != AVD_OK || !avd_frame_meets(&s->plotter.frame, s->path.items, s->path.count)) {
        return status;
    }
    const bool done = avd_subsets_add(&s->sites, NULL, edge.q) != AVD_NONE &&
                      (edge.p > edge.q || (renumber(s, &edge.from) && renumber(s, &edge.to) &&
                                           avd_array_push(&s->topology.edges, edge)));
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static avd_status survey_regions(survey *s) {
    const avd_mesh *mesh = &s->engine->editor.mesh;
    if (mesh->lone != AVD_NO_SITE) {
        return AVD_OK;
    }
    const avd_id start = owner_of(s->engine, s->plotter.focus.centre);
    avd_status status = avd_subsets_add(&s->sites, NULL, start) == 0 ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t i = 0; i < s->sites.count && status == AVD_OK; i++) {
        const avd_id first = mesh->leaving.items[s->sites.sites.items[i]];
        avd_id side = first;
        do {
            status = survey_edge(s, side);
            side = avd_turn_left(mesh, side);
        } while (side != first && status == AVD_OK);
    }
    return status;
}

avd_status avd_incremental_sketch_frame(const avd_incremental *engine, const avd_problem *problem,
                                        avd_sketch *sketch, avd_error *error) {
    if (engine->editor.hint == AVD_NO_SITE && engine->editor.mesh.lone == AVD_NO_SITE) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the diagram has no sites");
    }
    survey s = {.engine = engine, .sites = {.size = 1}, .triangles = {.size = 1}};
    const avd_drawing drawing = {.plotter = avd_plotter_of(&engine->points, NULL, problem),
                                 .topology = &s.topology,
                                 .sole = number_of_owner,
                                 .context = &s,
                                 .threads = problem->threads,
                                 .monitor = problem->monitor};
    const double slack = 4 * problem->tolerance + 4 * drawing.plotter.frame.margin;
    avd_problem larger = *problem;
    larger.frame = avd_box_grown(problem->frame, slack);
    s.plotter = avd_plotter_of(&engine->points, NULL, &larger);
    avd_status status = survey_regions(&s);
    status = status == AVD_OK ? avd_draw_sketch(&drawing, sketch) : status;
    avd_subsets_free(&s.sites);
    avd_subsets_free(&s.triangles);
    avd_array_free(&s.path);
    avd_topology_free(&s.topology);
    return status == AVD_ERROR_LIMIT ? avd_fail_points(error, drawing.plotter.max_points)
                                     : avd_system_explain(&engine->system, status, error);
}

avd_id *avd_incremental_surroundings(const avd_incremental *engine, size_t *count) {
    const avd_mesh *mesh = &engine->editor.mesh;
    const avd_id *numbers = engine->points.numbers.items;
    AVD_ARRAY(avd_id) sites = {0};
    bool done = avd_array_reserve(&sites, 1);
    for (size_t i = 0; done && i < engine->editor.changed.count; i++) {
        const avd_id slot = engine->editor.changed.items[i], first = mesh->leaving.items[slot];
        done = avd_array_push(&sites, numbers[slot]);
        for (avd_id side = first; done && side != AVD_NONE;) {
            const avd_id other = avd_to(mesh, side);
            done = other == AVD_INFINITY || avd_array_push(&sites, numbers[other]);
            side = avd_turn_left(mesh, side);
            side = side == first ? AVD_NONE : side;
        }
    }
    if (!done) {
        avd_array_free(&sites);
    }
    *count = avd_ids_sort_unique(sites.items, sites.count);
    return sites.items;
}
