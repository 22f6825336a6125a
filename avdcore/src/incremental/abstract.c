/* The public face of the constructions, for a system that the caller supplies. */
#include <avd/abstract.h>

#include "base/error.h"
#include "base/hilbert.h"
#include "incremental/construct/construct.h"
#include "incremental/order/order.h"
#include "incremental/update/editor.h"

struct avd_abstract {
    avd_system system;
    bool editable;
    avd_editor editor;     /* at order 1 its mesh is the diagram, whether or not it can be edited */
    avd_topology topology; /* above order 1 */
};

static avd_status check_options(const avd_abstract_options *o, size_t count, avd_error *error) {
    if (o->order == 0 || (o->order > 1 && o->order >= count)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the order must be at least 1 and less than the number of sites");
    }
    if ((o->order > 1) + o->farthest + o->along_boundary > 1) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "set only one of order, farthest and along_boundary");
    }
    return count <= AVD_MAX_SITES ? AVD_OK : avd_fail(error, AVD_ERROR_LIMIT, "too many sites");
}

static avd_status check_site(const avd_system *system, avd_id site, avd_error *error) {
    if (site >= AVD_MAX_SITES) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "site %u is not below %u", site,
                             AVD_MAX_SITES);
    }
    const avd_bisectors *b = &system->bisectors;
    const avd_point place = b->place ? b->place(b->user, site) : (avd_point){0, 0};
    if (!(fabs(place.x) <= AVD_MAX_COORDINATE && fabs(place.y) <= AVD_MAX_COORDINATE)) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site,
                             "the place of site %u is not a number up to 1e15", site);
    }
    return AVD_OK;
}

/* Also makes the mesh allow them; its table of sites serves to find repeats. These are an error,
 * unless there is room for the `distinct` sites, which then become the batch. */
static avd_status check_sites(avd_mesh *mesh, avd_site_batch *batch, avd_id *distinct,
                              avd_error *error) {
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const avd_id site = avd_batch_site(batch, i);
        const avd_status status = check_site(mesh->system, site, error);
        if (status != AVD_OK) {
            return status;
        }
        if (!avd_mesh_allow_sites(mesh, (size_t)site + 1)) {
            return avd_fail_memory(error);
        }
        if (distinct) {
            distinct[count] = site;
        } else if (mesh->leaving.items[site] != AVD_NONE) {
            return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "site %u is given twice", site);
        }
        count += mesh->leaving.items[site] == AVD_NONE;
        mesh->leaving.items[site] = 0;
    }
    batch->sites = distinct ? distinct : batch->sites;
    batch->count = count;
    for (size_t i = 0; i < count; i++) {
        mesh->leaving.items[avd_batch_site(batch, i)] = AVD_NONE;
    }
    return AVD_OK;
}

/* The batch's sites along a Hilbert curve, or NULL. */
static avd_id *sort_sites(const avd_bisectors *b, const avd_site_batch *batch) {
    avd_point *places = avd_allocate(batch->count, sizeof *places);
    for (size_t i = 0; places && i < batch->count; i++) {
        places[i] = b->place(b->user, avd_batch_site(batch, i));
    }
    avd_id *order = places ? avd_hilbert_order(places, batch->count, 1) : NULL;
    for (size_t i = 0; order && i < batch->count; i++) {
        order[i] = avd_batch_site(batch, order[i]);
    }
    free(places);
    return order;
}

static avd_status construct(avd_abstract *d, const avd_abstract_options *options,
                            avd_site_batch batch, avd_id *culprit) {
    avd_mesh *mesh = &d->editor.mesh;
    const avd_bisectors *b = &d->system.bisectors;
    if (options->farthest) {
        return b->single_crossings ? avd_construct_by_conflicts(mesh, &batch)
                                   : avd_construct_farthest(mesh, &batch);
    }
    avd_id *sorted = NULL;
    if (b->place && !options->along_boundary) {
        batch.sites = sorted = sort_sites(b, &batch);
        if (!sorted) {
            return AVD_ERROR_MEMORY;
        }
    }
    avd_status status;
    if (options->order > 1) {
        status = avd_construct_order(&d->system, &batch, mesh->leaving.count, options->order,
                                     UINT32_MAX, &d->topology);
    } else {
        status = options->along_boundary ? avd_construct_along_boundary(mesh, &batch, culprit)
                                         : avd_construct(mesh, &batch);
        status = status == AVD_OK ? avd_editor_start(&d->editor, &batch) : status;
        d->editable = true;
    }
    free(sorted);
    return status;
}

static avd_status fill(avd_abstract *d, const avd_abstract_options *options, const avd_id *sites,
                       size_t count, avd_id *distinct, avd_error *error) {
    avd_monitor monitor;
    avd_monitor_init(&monitor, &(avd_options){.progress = options->progress,
                                              .cancelled = options->cancelled,
                                              .user = options->user});
    d->system.reversed = options->farthest;
    d->editor.mesh = avd_mesh_empty(&d->system);
    avd_site_batch batch = {sites, count, 1, &monitor, &d->editor.cavity};
    avd_status status = check_sites(&d->editor.mesh, &batch, distinct, error);
    if (status != AVD_OK) {
        return status;
    }
    avd_id culprit = AVD_NONE;
    status = construct(d, options, batch, &culprit);
    if (status == AVD_ERROR_ARGUMENT) {
        return avd_fail_site(error, status, culprit,
                             "the region of site %u does not reach the boundary", culprit);
    }
    status =
        status == AVD_OK && !avd_monitor_continue(&monitor, 0, 1) ? AVD_ERROR_CANCELLED : status;
    return avd_system_explain(&d->system, status, error);
}

avd_status avd_abstract_build(const avd_bisectors *bisectors, const avd_id *sites, size_t count,
                              const avd_abstract_options *options, avd_abstract **diagram,
                              avd_error *error) {
    *diagram = NULL;
    avd_abstract_options chosen = avd_default_abstract_options();
    if (options && !avd_struct_read(&chosen, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "start the options from avd_default_abstract_options()");
    }
    avd_abstract *made = calloc(1, sizeof *made);
    if (!made) {
        return avd_fail_memory(error);
    }
    avd_status status = avd_system_of_user(bisectors, &made->system, error);
    status = status == AVD_OK ? check_options(&chosen, count, error) : status;
    avd_id *distinct = NULL;
    if (status == AVD_OK && chosen.along_boundary) {
        distinct = avd_allocate(count, sizeof *distinct);
        status = distinct ? AVD_OK : avd_fail_memory(error);
    }
    status = status == AVD_OK ? fill(made, &chosen, sites, count, distinct, error) : status;
    free(distinct);
    if (status == AVD_OK) {
        *diagram = made;
    } else {
        avd_abstract_free(made);
    }
    return status;
}

void avd_abstract_free(avd_abstract *diagram) {
    if (diagram) {
        avd_editor_free(&diagram->editor);
        avd_topology_free(&diagram->topology);
        free(diagram);
    }
}

/* The vertex as a crossing of J(p, q). */
static avd_crossing crossing_at(avd_triple vertex, avd_id p, avd_id q, bool is_last) {
    avd_id third = 0;
    while (third < 2 && (vertex.site[third] == p || vertex.site[third] == q)) {
        third++;
    }
    const avd_id site = vertex.site[third];
    return (avd_crossing){site, site == AVD_INFINITY ? is_last : vertex.site[avd_next(third)] == p};
}

static avd_abstract_edge edge_of(const avd_abstract *d, avd_topology_edge bisector) {
    const bool turned = bisector.p > bisector.q;
    const avd_id p = turned ? bisector.q : bisector.p, q = turned ? bisector.p : bisector.q;
    const bool backwards = turned != d->system.reversed;
    const avd_id vertices[] = {backwards ? bisector.to : bisector.from,
                               backwards ? bisector.from : bisector.to};
    avd_crossing ends[2];
    for (int i = 0; i < 2; i++) {
        ends[i] =
            crossing_at(d->topology.vertices.count ? d->topology.vertices.items[vertices[i]]
                                                   : avd_triple_of(&d->editor.mesh, vertices[i]),
                        p, q, i);
    }
    return (avd_abstract_edge){
        .p = p,
        .q = q,
        .from = ends[0],
        .to = ends[1],
        .from_vertex = ends[0].site == AVD_INFINITY ? AVD_NONE : vertices[0],
        .to_vertex = ends[1].site == AVD_INFINITY ? AVD_NONE : vertices[1],
        .shared = {avd_subset(&d->topology.shared, bisector.shared), d->topology.shared.size}};
}

void avd_abstract_visit_edges(const avd_abstract *diagram,
                              bool (*visit)(const avd_abstract_edge *edge, void *user),
                              void *user) {
    const avd_mesh *mesh = &diagram->editor.mesh;
    bool more = true;
    for (size_t i = 0; i < diagram->topology.edges.count && more; i++) {
        const avd_abstract_edge edge = edge_of(diagram, diagram->topology.edges.items[i]);
        more = visit(&edge, user);
    }
    for (avd_id side = 0; side < 4 * mesh->triangles.count && more; side++) {
        if (side % 4 < 3 && avd_in_use(&mesh->triangles.items[side >> 2]) &&
            avd_from(mesh, side) < avd_to(mesh, side) && avd_to(mesh, side) != AVD_INFINITY) {
            const avd_abstract_edge edge = edge_of(diagram, avd_topology_edge_of(mesh, side));
            more = visit(&edge, user);
        }
    }
}

static avd_status check_edit(const avd_abstract *d, avd_id site, bool held, avd_error *error) {
    if (!d->editable) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "only a nearest diagram can be edited");
    }
    if (avd_editor_holds(&d->editor, site) != held) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "site %u is %s in the diagram", site,
                             held ? "not" : "already");
    }
    return check_site(&d->system, site, error);
}

avd_status avd_abstract_insert(avd_abstract *diagram, avd_id site, avd_error *error) {
    const avd_status status = check_edit(diagram, site, false, error);
    return status == AVD_OK ? avd_system_explain(&diagram->system,
                                                 avd_editor_insert(&diagram->editor, site), error)
                            : status;
}

avd_status avd_abstract_remove(avd_abstract *diagram, avd_id site, avd_error *error) {
    const avd_status status = check_edit(diagram, site, true, error);
    return status == AVD_OK ? avd_system_explain(&diagram->system,
                                                 avd_editor_remove(&diagram->editor, site), error)
                            : status;
}

avd_id_list avd_abstract_touched(const avd_abstract *diagram) {
    return (avd_id_list){diagram->editor.changed.items, diagram->editor.changed.count};
}

size_t avd_abstract_neighbors(const avd_abstract *diagram, avd_id site, avd_id *neighbors,
                              size_t capacity) {
    const avd_mesh *mesh = &diagram->editor.mesh;
    if (!diagram->editable || site >= mesh->leaving.count || !avd_mesh_shows(mesh, site)) {
        return 0;
    }
    const avd_id first = mesh->leaving.items[site];
    size_t count = 0;
    avd_id side = first;
    do {
        if (count < capacity) {
            neighbors[count] = side == AVD_NONE ? AVD_INFINITY : avd_to(mesh, side);
        }
        count++;
        side = side == AVD_NONE ? side : avd_turn_left(mesh, side);
    } while (side != first);
    return count;
}

avd_id avd_abstract_locate(const avd_abstract *diagram, avd_point place) {
    if (!diagram->editable || !diagram->system.bisectors.place ||
        !(fabs(place.x) <= AVD_MAX_COORDINATE && fabs(place.y) <= AVD_MAX_COORDINATE)) {
        return AVD_NONE;
    }
    const avd_id hint = avd_editor_site_near(&diagram->editor, place);
    return hint == AVD_NO_SITE ? AVD_NONE : avd_locate_place(&diagram->editor.mesh, place, hint);
}

typedef struct point_bisectors {
    avd_bisectors bisectors;
    avd_points points;
} point_bisectors;

avd_status avd_point_bisectors_create(const avd_sites *sites, bool power, avd_bisectors **bisectors,
                                      avd_error *error) {
    *bisectors = NULL;
    point_bisectors *made = calloc(1, sizeof *made);
    if (!made) {
        return avd_fail_memory(error);
    }
    const avd_problem problem = {.sites = sites, .power = power};
    avd_status status = avd_points_model(&made->points, &problem, error);
    if (status == AVD_OK && !avd_points_add_members(&made->points, &problem)) {
        status = avd_fail_memory(error);
    }
    if (status != AVD_OK) {
        avd_point_bisectors_free(&made->bisectors);
        return status;
    }
    made->bisectors = avd_system_of_points(&made->points).bisectors;
    if (power) {
        /* A site need not lie in its own power region. */
        made->bisectors.place = NULL;
        made->bisectors.beats = NULL;
    }
    *bisectors = &made->bisectors;
    return AVD_OK;
}

void avd_point_bisectors_free(avd_bisectors *bisectors) {
    if (bisectors) {
        avd_points_free(&((point_bisectors *)bisectors)->points);
        free(bisectors);
    }
}
