/* One problem from start to end: choose the system, construct, draw. */
#include "incremental/incremental.h"

#include "base/error.h"
#include "base/ids.h"
#include "base/scramble.h"
#include "incremental/choice.h"
#include "incremental/construct/construct.h"
#include "incremental/draw/draw.h"
#include "incremental/mesh/guards.h"
#include "incremental/order/naming.h"
#include "incremental/order/order.h"

#include <string.h>

/* The part of the engine's time that construction takes, for the progress shown. */
#define CONSTRUCTION_SHARE 0.7

/* Above order 1 the globe is seen from a pole at random, and one in a million may not do. */
#define MOST_POLES 8

typedef struct job {
    const avd_problem *problem;
    avd_points points;
    avd_system system;
    avd_globe globe;
    bool ground;
    unsigned attempt;
    avd_mesh mesh;
    avd_topology topology;
    avd_subsets regions; /* above order 1 */
    avd_id *sides;       /* the regions left and right of each edge */
} job;

/* On the sphere the square of a chord is 4 |x - p|^2 / ((1 + |x|^2) (1 + |p|^2)). This is it but
 * for a factor that makes it 1 for the pole. */
static double chord_to(const job *j, avd_id site, avd_point image) {
    const avd_point other = j->points.places.items[site], step = avd_sub(other, image);
    return avd_dot(step, step) / (1 + avd_dot(other, other));
}

/* The place is one of the plane in which the sites are. */
static bool comes_first(const job *j, avd_id p, avd_id q, avd_point place) {
    if (j->ground) {
        return chord_to(j, p, place) < chord_to(j, q, place);
    }
    return j->system.bisectors.beats(j->system.bisectors.user, p, q, place) != j->system.reversed;
}

/* Writes the `order` first sites at a place. */
static void rank_sites(const job *j, avd_point place, size_t order, avd_id *first) {
    for (avd_id site = 0; site < j->points.places.count; site++) {
        size_t rank = site < order ? site : order;
        for (; rank > 0 && comes_first(j, site, first[rank - 1], place); rank--) {
            if (rank < order) {
                first[rank] = first[rank - 1];
            }
        }
        if (rank < order) {
            first[rank] = site;
        }
    }
}

static bool can_be_guarded(const job *j) {
    return j->system.straight && !j->ground && !j->problem->farthest && j->problem->order == 1;
}

static bool has_outlines(const job *j) {
    return j->problem->takes_outlines && can_be_guarded(j);
}

static avd_id sole_site(void *context, avd_point place) {
    const job *j = context;
    avd_id site = 0;
    rank_sites(j, place, 1, &site);
    return has_outlines(j) ? site : j->points.numbers.items[site];
}

/* The list is written behind the others, and stays there unless it is one of them. */
static avd_id sole_region(void *context, avd_point place) {
    job *j = context;
    avd_subsets *regions = &j->regions;
    if (!avd_array_reserve(&regions->sites, regions->sites.count + regions->size)) {
        return AVD_NO_LABEL;
    }
    avd_id *sites = regions->sites.items + regions->sites.count, region = 0;
    if (j->ground && !avd_globe_image(&j->globe, place, &place)) {
        place = (avd_point){0x1p60, 0};
    }
    rank_sites(j, place, regions->size, sites);
    avd_ids_sort_unique(sites, regions->size);
    while (memcmp(avd_subset(regions, region), sites, regions->size * sizeof *sites) != 0) {
        region++;
    }
    regions->count += region == regions->count;
    regions->sites.count = regions->count * regions->size;
    return region;
}

static avd_id sole_site_on_globe(void *context, avd_point place) {
    const job *j = context;
    avd_point image = {0, 0};
    const bool finite = avd_globe_image(&j->globe, place, &image);
    avd_id number = j->globe.pole_number;
    double least = 1;
    for (avd_id site = 0; finite && site < j->mesh.leaving.count; site++) {
        const double chord = chord_to(j, site, image);
        if (avd_mesh_shows(&j->mesh, site) && chord < least) {
            least = chord;
            number = j->points.numbers.items[site];
        }
    }
    return number;
}

/* Two sites on the globe have a bisector without vertices. A third site, which is never drawn,
 * cuts it into two halves. */
static bool halve_equator(job *j) {
    const avd_id site = j->mesh.lone, third = (avd_id)j->points.places.count;
    const avd_point place = j->points.places.items[site];
    return avd_array_push(&j->points.places, (avd_point){place.x + 1 + fabs(place.x), place.y}) &&
           avd_array_push(&j->topology.vertices, (avd_triple){{site, third, AVD_INFINITY}}) &&
           avd_array_push(&j->topology.vertices, (avd_triple){{third, site, AVD_INFINITY}}) &&
           avd_array_push(&j->topology.edges, (avd_topology_edge){site, AVD_INFINITY, 0, 1, 0}) &&
           avd_array_push(&j->topology.edges, (avd_topology_edge){site, AVD_INFINITY, 1, 0, 0});
}

static avd_extension side_of(const void *context, size_t side) {
    const avd_topology *topology = context;
    const avd_topology_edge *edge = &topology->edges.items[side / 2];
    return side < topology->sides.count
               ? topology->sides.items[side]
               : (avd_extension){edge->shared, side % 2 ? edge->q : edge->p};
}

static bool name_regions(job *j) {
    const avd_extensions sides = {&j->topology.shared, side_of, &j->topology,
                                  2 * j->topology.edges.count};
    j->sides = avd_allocate(sides.count, sizeof *j->sides);
    const bool done = j->sides && avd_name_extensions(&sides, j->points.places.count,
                                                      j->problem->threads, &j->regions, j->sides);
    j->regions.size = j->problem->order;
    return done;
}

static void hand_over_labels(job *j, avd_sketch *sketch) {
    avd_id *sites = j->regions.sites.items;
    for (size_t i = 0; i < j->regions.sites.count; i++) {
        sites[i] = j->points.numbers.items[sites[i]];
    }
    for (size_t region = 0; region < j->regions.count; region++) {
        avd_ids_sort_unique(sites + region * j->regions.size, j->regions.size);
    }
    sketch->label_sites.items = sites;
    sketch->label_sites.count = sketch->label_sites.capacity = j->regions.sites.count;
    j->regions.sites.items = NULL;
    if (has_outlines(j)) {
        sketch->outlines.sites = j->points.numbers.items;
        j->points.numbers.items = NULL;
    }
}

/* The farthest diagram is a tree, except that power weights can give it bounded regions. */
static bool is_farthest_tree(const job *j) {
    return j->points.reversed && j->points.weighting != AVD_POWER;
}

static avd_point random_pole(const job *j) {
    const uint64_t seed = 2 * (uint64_t)j->attempt;
    return (avd_point){360 * (0x1p-53 * (double)(avd_scramble(seed) >> 11) - 0.5),
                       120 * (0x1p-53 * (double)(avd_scramble(seed + 1) >> 11) - 0.5)};
}

static bool gather_points(job *j) {
    const avd_problem *problem = j->problem;
    if (!avd_points_add_members(&j->points, problem)) {
        return false;
    }
    if (j->ground) {
        j->points.reversed = false;
        const avd_point pole = problem->order > 1 ? random_pole(j) : j->points.places.items[0];
        avd_globe_project(&j->globe, avd_metric_ellipsoid(problem->metric), pole, problem->farthest,
                          &j->points, problem->threads);
    } else if (!problem->farthest && !avd_points_keep_window(&j->points, problem->frame,
                                                             problem->order, problem->threads)) {
        return false;
    }
    return is_farthest_tree(j) ? avd_points_keep_hull(&j->points, problem->threads)
                               : avd_points_sort(&j->points, problem->threads);
}

static avd_status construct(job *j, const avd_plotter *plotter) {
    const avd_problem *problem = j->problem;
    const size_t count = j->points.places.count;
    avd_cavity cavity = {0};
    const avd_site_batch batch = {NULL, count, problem->threads, problem->monitor, &cavity};
    avd_status status = AVD_ERROR_MEMORY;
    if (problem->order > 1) {
        /* The limit is on what is drawn, and half of the vertices may well lie outside. */
        const size_t most = 2 * plotter->max_points;
        status = !j->ground ? avd_construct_order(&j->system, &batch, count, problem->order, most,
                                                  &j->topology)
                 : count < problem->member_count
                     ? AVD_INCONSISTENT
                     : avd_construct_order_on_sphere(&j->system, &batch, problem->order, most,
                                                     &j->topology);
        status = status == AVD_OK && !name_regions(j) ? AVD_ERROR_MEMORY : status;
    } else if (is_farthest_tree(j)) {
        status = avd_construct_farthest(&j->mesh, &batch);
    } else if (avd_mesh_allow_sites(&j->mesh, count) &&
               (!can_be_guarded(j) || avd_points_add_guards(&j->points, &plotter->focus))) {
        status = avd_construct(&j->mesh, &batch);
    }
    avd_cavity_free(&cavity);
    if (status == AVD_OK && j->ground && j->mesh.lone != AVD_NO_SITE && !halve_equator(j)) {
        return AVD_ERROR_MEMORY;
    }
    return status;
}

static avd_status run(job *j, avd_sketch *sketch) {
    const avd_problem *problem = j->problem;
    if (!gather_points(j)) {
        return AVD_ERROR_MEMORY;
    }
    j->system = avd_system_of_points(&j->points);
    j->mesh = avd_mesh_empty(&j->system);
    avd_drawing drawing = {.plotter =
                               avd_plotter_of(&j->points, j->ground ? &j->globe : NULL, problem),
                           .topology = &j->topology,
                           .sole = problem->order > 1 ? sole_region
                                   : j->ground        ? sole_site_on_globe
                                                      : sole_site,
                           .context = j,
                           .threads = problem->threads,
                           .monitor = problem->monitor};
    const double from = problem->monitor ? problem->monitor->from : 0;
    const double to = problem->monitor ? problem->monitor->to : 1;
    avd_monitor_stage(problem->monitor, from, from + (to - from) * CONSTRUCTION_SHARE);
    avd_status status = construct(j, &drawing.plotter);
    avd_monitor_stage(problem->monitor, from + (to - from) * CONSTRUCTION_SHARE, to);
    drawing.mesh = j->topology.vertices.count ? NULL : &j->mesh;
    drawing.labels = j->sides;
    drawing.outlines = has_outlines(j);
    drawing.needs_all_edges = problem->needs_all_edges;
    status = status == AVD_OK ? avd_draw_sketch(&drawing, sketch) : status;
    avd_monitor_stage(problem->monitor, from, to);
    if (status == AVD_OK) {
        hand_over_labels(j, sketch);
    }
    return status;
}

avd_status avd_incremental_sketch(const avd_problem *problem, avd_sketch *sketch,
                                  avd_error *error) {
    for (unsigned attempt = 0;; attempt++) {
        job j = {.problem = problem,
                 .ground = avd_metric_ellipsoid(problem->metric),
                 .attempt = attempt};
        avd_status status = avd_incremental_model(problem, &j.points, error);
        if (status != AVD_OK) {
            return status;
        }
        status = run(&j, sketch);
        avd_points_free(&j.points);
        avd_mesh_free(&j.mesh);
        avd_topology_free(&j.topology);
        avd_subsets_free(&j.regions);
        free(j.sides);
        if (status != AVD_INCONSISTENT || !j.ground || attempt + 1 == MOST_POLES) {
            return status == AVD_ERROR_LIMIT ? avd_fail_points(error, problem->max_points)
                                             : avd_system_explain(&j.system, status, error);
        }
    }
}
