/* Where an offset rises by e, a border moves by e / g, with g the slope of the difference of the
 * two costs across it. So a derivative is the integral of density / g along the border. */
#include "analysis/balance/trial.h"

#include "metric/measure.h"

#include <avd/graph.h>

#define PER_TASK 64

/* A border is sampled at least so often. */
#define SAMPLES 4

/* The slope across a border is taken over this share of the length of the sample. */
#define PROBE 1e-2

/* As a share of the reach: a border this near the end of it does not move. */
#define AT_REACH 1e-6

typedef struct weighing {
    avd_trial *trial;
    const avd_density *density;
    avd_monitor *monitor;
} weighing;

static avd_id site_of(const avd_diagram *diagram, size_t region) {
    return avd_diagram_region(diagram, region).sites[0];
}

static avd_status weigh_region(void *context, size_t region, size_t worker) {
    const weighing *w = context;
    const avd_diagram *diagram = w->trial->diagram;
    const avd_id site = site_of(diagram, region);
    avd_point_array stack = {0};
    w->trial->amounts[site] = w->trial->areas[site] = avd_diagram_region_area(diagram, region);
    const bool ok = !w->density || avd_density_in_region(w->density, diagram, region, &stack,
                                                         &w->trial->amounts[site]);
    avd_array_free(&stack);
    return !ok ? AVD_ERROR_MEMORY
           : region % PER_TASK != 0 || avd_monitor_continue(w->monitor, worker, 0)
               ? AVD_OK
               : AVD_ERROR_CANCELLED;
}

avd_status avd_trial_draw(avd_trial *trial, avd_division *division, const avd_options *options,
                          const avd_density *density) {
    avd_diagram_free(trial->diagram);
    avd_division_try(division, trial->offsets);
    memset(trial->amounts, 0, division->count * sizeof *trial->amounts);
    memset(trial->areas, 0, division->count * sizeof *trial->areas);
    weighing w = {trial, density, &division->monitor};
    const avd_status status =
        avd_diagram_build(division->sites, options, &trial->diagram, division->error);
    return status == AVD_OK
               ? avd_parallel_for(division->threads, avd_diagram_region_count(trial->diagram),
                                  weigh_region, &w)
               : status;
}

typedef struct sloping {
    const avd_division *division;
    const avd_diagram *diagram;
    avd_cargo cargo;
    avd_graph *graph;
    avd_conductance *links;
    double *swept; /* for each link, by a move of one unit of the coordinates */
} sloping;

static double lead_at(const sloping *s, const avd_conductance *link, avd_point place) {
    return avd_finder_cost(s->division->finder, link->low, place) -
           avd_finder_cost(s->division->finder, link->high, place);
}

static bool is_at_reach(const sloping *s, avd_id site, avd_point a, avd_point b) {
    const double reach = s->division->options.max_distance * (1 - AT_REACH);
    return reach > 0 && avd_finder_distance(s->division->finder, site, a, NULL) >= reach &&
           avd_finder_distance(s->division->finder, site, b, NULL) >= reach;
}

static void add_sample(const sloping *s, size_t edge, avd_point a, avd_point b) {
    const avd_point middle = avd_lerp(a, b, 0.5), run = avd_sub(b, a);
    const avd_point across = {-PROBE * run.y, PROBE * run.x};
    const double scale = avd_area_scale(s->division->options.metric, middle.y);
    const double density = s->cargo.haze * scale +
                           (s->cargo.density ? avd_density_along(s->cargo.density, a, b) : scale);
    avd_conductance *link = &s->links[edge];
    const double rise =
        fabs(lead_at(s, link, avd_add(middle, across)) - lead_at(s, link, avd_sub(middle, across)));
    link->weight += rise > 0 ? density * 2 * PROBE * avd_dot(run, run) / rise : 0;
    s->swept[edge] += density * avd_length(run);
}

static void slope_edge(const sloping *s, size_t index) {
    const avd_edge edge = avd_graph_edge(s->graph, index);
    const avd_id low = site_of(s->diagram, edge.left);
    const avd_id high = edge.right == AVD_NONE ? low : site_of(s->diagram, edge.right);
    const size_t steps = (SAMPLES + edge.point_count - 2) / (edge.point_count - 1);
    s->links[index] = (avd_conductance){low, high, 0};
    for (const avd_point *p = edge.points; low != high && p + 1 < edge.points + edge.point_count;
         p++) {
        const bool moves = !is_at_reach(s, low, p[0], p[1]) && !is_at_reach(s, high, p[0], p[1]);
        for (size_t k = 0; moves && k < steps; k++) {
            add_sample(s, index, avd_lerp(p[0], p[1], (double)k / (double)steps),
                       avd_lerp(p[0], p[1], (double)(k + 1) / (double)steps));
        }
    }
}

static avd_status slope_edges(void *context, size_t task, size_t worker) {
    (void)worker;
    const sloping *s = context;
    for (size_t i = task * PER_TASK;
         i < (task + 1) * PER_TASK && i < avd_graph_edge_count(s->graph); i++) {
        slope_edge(s, i);
    }
    return AVD_OK;
}

avd_status avd_trial_slopes(const avd_trial *trial, const avd_division *division, avd_cargo cargo,
                            avd_laplacian *slopes, double *blur) {
    sloping s = {.division = division, .diagram = trial->diagram, .cargo = cargo};
    avd_status status = avd_graph_create(trial->diagram, &s.graph, division->error);
    const size_t count = status == AVD_OK ? avd_graph_edge_count(s.graph) : 0;
    s.links = avd_allocate(count, sizeof *s.links);
    s.swept = calloc(count + 1, sizeof *s.swept);
    *slopes = (avd_laplacian){s.links, count, division->count};
    if (status == AVD_OK) {
        status = s.links && s.swept
                     ? avd_parallel_for(division->threads, count / PER_TASK + 1, slope_edges, &s)
                     : AVD_ERROR_MEMORY;
    }
    const double move =
        avd_diagram_tolerance(trial->diagram) / avd_unit_length(division->options.metric);
    memset(blur, 0, division->count * sizeof *blur);
    for (size_t i = 0; status == AVD_OK && i < count; i++) {
        blur[s.links[i].low] += move * s.swept[i];
        blur[s.links[i].high] += move * s.swept[i];
    }
    avd_graph_free(s.graph);
    free(s.swept);
    return status;
}
