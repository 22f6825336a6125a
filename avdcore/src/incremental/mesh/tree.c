/* An arc is named by the side from the domain to its site, in the leaf where it starts; turning
 * right gives the next arc. Infinity is a site like any other here. Its arcs are there from the
 * start, and those that are not core arcs get covered. */
#include "incremental/mesh/tree.h"

enum {
    MONITOR_STEP = 1 << 12
};

/* A stretch that the new site takes of the edges around one site, turning right from `first`. It
 * begins on the edge of `side` and, unless it is in the middle of that, goes on past its end. */
typedef struct stretch {
    avd_id side;
    bool middle;
    bool present; /* the edge is the site's own already */
} stretch;

typedef struct search {
    const avd_mesh *mesh;
    avd_id site;       /* the new one */
    avd_id centre;     /* the domain, or the site of an arc that is being split */
    avd_crossing goal; /* a point of J(centre, site) that the right stretch holds */
} search;

/* Whether the goal is on the stretch from an edge with `first` to one with `last`. Turning right
 * runs forwards around the domain, whose triangles are folded back, and backwards elsewhere. */
static bool holds_goal(const search *s, avd_id first, avd_id last) {
    const bool forwards = s->centre == s->mesh->domain;
    const avd_crossing from = avd_leaves(forwards ? first : last);
    return (from.site == s->goal.site && !s->goal.enters) ||
           avd_system_between(s->mesh->system, s->centre, s->site, from, s->goal,
                              avd_enters(forwards ? last : first));
}

/* A walk around the centre, edge by edge. */
typedef struct scan {
    avd_id side;
    bool rightwards;
    bool behind;    /* whether the site takes the vertex that was passed last */
    avd_id entered; /* the last edge on which the walk entered a stretch, or AVD_NONE */
} scan;

static scan scan_from(const search *s, avd_id side, bool rightwards) {
    const avd_id first = rightwards ? side : avd_twin(s->mesh, side);
    return (scan){side, rightwards, avd_mesh_conflicts(s->mesh, first >> 2, s->site), AVD_NONE};
}

/* Passes one edge. The site may take several stretches, of which only one belongs to the arc being
 * inserted; the side is AVD_NONE until that one is passed. */
static stretch scan_edge(const search *s, scan *walk) {
    const avd_mesh *mesh = s->mesh;
    const avd_id side = walk->side, site = avd_to(mesh, side), twin = avd_twin(mesh, side);
    if (site == s->site && s->centre == mesh->domain &&
        holds_goal(s, avd_apex(mesh, side), avd_apex(mesh, twin))) {
        return (stretch){side, false, true};
    }
    const bool ahead = avd_mesh_conflicts(mesh, (walk->rightwards ? twin : side) >> 2, s->site);
    const bool crossed = walk->behind != ahead || avd_mesh_middle_differs(mesh, side, s->site);
    if (crossed && walk->behind && walk->entered != AVD_NONE) {
        const avd_id first = walk->rightwards ? walk->entered : side;
        if (holds_goal(s, avd_to(mesh, first),
                       walk->rightwards ? site : avd_to(mesh, walk->entered))) {
            return (stretch){first, false, false};
        }
    }
    if (crossed && !walk->behind && !ahead && holds_goal(s, site, site)) {
        return (stretch){side, true, false};
    }
    walk->entered = crossed && ahead ? side : walk->entered;
    walk->behind = ahead;
    walk->side = walk->rightwards ? avd_turn_right(mesh, side) : avd_turn_left(mesh, side);
    return (stretch){AVD_NONE, false, false};
}

/* The walks take turns, so the nearer one sets the cost. */
static stretch find_stretch(const search *s, scan *walks, size_t count) {
    stretch found = {AVD_NONE, false, false};
    for (size_t step = 0; found.side == AVD_NONE && step < 4 * s->mesh->triangles.count; step++) {
        scan *walk = &walks[step % count];
        if (avd_to(s->mesh, walk->side) == s->mesh->domain) {
            break;
        }
        found = scan_edge(s, walk);
    }
    return found;
}

static avd_status dig_stretch(avd_tree *tree, stretch found, avd_id site) {
    if (found.side == AVD_NONE) {
        return AVD_INCONSISTENT;
    }
    const avd_conflict seed = {found.middle ? found.side : avd_twin(&tree->mesh, found.side),
                               found.middle};
    return avd_cavity_dig(&tree->cavity, &tree->mesh, seed, site, AVD_ALL_SITES);
}

/* The new arc lies in the middle of another. Its face crosses that arc's face like a band, and so
 * splits it in two; the cavity is found at the far end of the band. As in Lemma 9 of the paper,
 * the face is scanned from both ends of its arc, which costs only the smaller of the two parts. */
static avd_status dig_through_face(avd_tree *tree, avd_id arc, avd_id site) {
    const avd_mesh *mesh = &tree->mesh;
    const avd_id split = avd_to(mesh, arc);
    const search s = {mesh, site, split, avd_enters(mesh->domain)};
    scan walks[] = {scan_from(&s, avd_next(arc), true),
                    scan_from(&s, avd_turn_left(mesh, avd_twin(mesh, arc)), false)};
    const avd_status status = dig_stretch(tree, find_stretch(&s, walks, 2), site);
    if (status != AVD_OK) {
        return status;
    }
    avd_cut_edge *cuts = tree->cavity.cuts.items;
    const size_t count = tree->cavity.cuts.count;
    if (count == 0 || cuts[0].from != split) {
        return AVD_INCONSISTENT;
    }
    cuts[count] = (avd_cut_edge){split, mesh->domain, AVD_NONE, arc};
    cuts[count + 1] = (avd_cut_edge){mesh->domain, split, AVD_NONE, avd_twin(mesh, arc)};
    tree->cavity.cuts.count += 2;
    return AVD_OK;
}

/* Fills the cavity and tells the new arc. A leaf's triangle is never used again, so that an arc
 * whose start has been covered can be recognised. */
static avd_status fill(avd_tree *tree, avd_id site, avd_id *arc) {
    avd_mesh *mesh = &tree->mesh;
    const avd_cavity *cavity = &tree->cavity;
    if (!avd_array_reserve(&tree->slots, cavity->cuts.count)) {
        return AVD_ERROR_MEMORY;
    }
    size_t reused = 0, fresh = mesh->triangles.count, domain_cuts = 0;
    for (size_t i = 0; i < cavity->cuts.count; i++) {
        while (reused < cavity->triangles.count &&
               avd_has_site(mesh->triangles.items[cavity->triangles.items[reused]].site,
                            mesh->domain)) {
            reused++;
        }
        const avd_cut_edge cut = cavity->cuts.items[i];
        const bool leaf = cut.from == mesh->domain || cut.to == mesh->domain;
        tree->slots.items[i] = leaf || reused == cavity->triangles.count
                                   ? (avd_id)fresh++
                                   : cavity->triangles.items[reused++];
        *arc = cut.to == mesh->domain ? 4 * tree->slots.items[i] + 1 : *arc;
        domain_cuts += leaf;
    }
    if (domain_cuts != 2) {
        return AVD_INCONSISTENT;
    }
    if (!avd_mesh_add_triangles(mesh, fresh - mesh->triangles.count)) {
        return AVD_ERROR_MEMORY;
    }
    avd_cavity_fill(&tree->cavity, mesh, site, tree->slots.items);
    return AVD_OK;
}

/* An arc that starts before a member's core and not far from it. */
static avd_id arc_before(const avd_tree *tree, avd_id member) {
    for (avd_id other = tree->links.items[member].before; other != member;
         other = tree->links.items[other].before) {
        if (avd_in_use(&tree->mesh.triangles.items[tree->arcs.items[other] >> 2])) {
            return tree->arcs.items[other];
        }
    }
    return AVD_NONE;
}

static avd_status insert_arc(avd_tree *tree, const avd_id *ring, size_t count, avd_id member) {
    const avd_mesh *mesh = &tree->mesh;
    const avd_id site = ring[member], after = tree->links.items[member].after;
    avd_ring_put_back(tree->links.items, member);
    stretch found = {AVD_NONE, false, false};
    if (mesh->loose_domain) {
        found.side = tree->arcs.items[tree->links.items[member].before];
    } else if (arc_before(tree, member) != AVD_NONE) {
        const search s = {mesh, site, mesh->domain,
                          avd_leaves(ring[member ? member - 1 : count - 1])};
        scan walk = scan_from(&s, arc_before(tree, member), true);
        found = find_stretch(&s, &walk, 1);
    }
    if (found.present) {
        tree->arcs.items[member] = found.side;
        return AVD_OK;
    }
    avd_status status =
        found.middle ? dig_through_face(tree, found.side, site) : dig_stretch(tree, found, site);
    status = status == AVD_OK ? fill(tree, site, &tree->arcs.items[member]) : status;
    if (status == AVD_OK) {
        tree->arcs.items[after] = avd_turn_right(mesh, tree->arcs.items[member]);
    }
    return status;
}

/* Draws the order, and starts the mesh with two arcs. Returns how many members that places. */
static size_t start(avd_tree *tree, const avd_id *ring, size_t count) {
    avd_id *order = tree->order.items;
    tree->order.count = 0;
    for (avd_id member = 0; member < count; member++) {
        order[tree->order.count] = member;
        tree->order.count += ring[member] != AVD_INFINITY;
    }
    avd_ring_link(tree->links.items, order, tree->order.count);
    const bool bounded = tree->mesh.loose_domain || tree->mesh.domain == AVD_INFINITY;
    for (size_t i = 2; bounded && i < count && ring[order[0]] == ring[order[1]]; i++) {
        const avd_id member = order[i];
        order[i] = order[1];
        order[1] = member;
    }
    avd_ring_take_apart(tree->links.items, order, tree->order.count);
    const avd_id sites[] = {ring[order[0]], bounded ? ring[order[1]] : AVD_INFINITY,
                            tree->mesh.domain};
    avd_mesh_start(&tree->mesh, 0, 1, sites);
    tree->arcs.items[order[0]] = 1;
    if (bounded) {
        avd_ring_put_back(tree->links.items, order[1]);
        tree->arcs.items[order[1]] = 4 + 1;
    }
    return bounded ? 2 : 1;
}

/* At the end the arcs are the core arcs. `arc` is any of them. */
static avd_status name_arcs(avd_tree *tree, const avd_id *ring, size_t count, avd_id arc) {
    const avd_mesh *mesh = &tree->mesh;
    for (size_t steps = 0; avd_to(mesh, arc) != ring[0] || avd_apex(mesh, arc) != ring[count - 1];
         steps++, arc = avd_turn_right(mesh, arc)) {
        if (steps > count) {
            return AVD_INCONSISTENT;
        }
    }
    for (size_t member = 0; member < count; member++, arc = avd_turn_right(mesh, arc)) {
        tree->arcs.items[member] = arc;
        if (avd_to(mesh, arc) != ring[member]) {
            return AVD_INCONSISTENT;
        }
    }
    return arc == tree->arcs.items[0] ? AVD_OK : AVD_INCONSISTENT;
}

avd_status avd_tree_build(avd_tree *tree, const avd_system *system, avd_id domain,
                          const avd_id *ring, size_t count, avd_monitor *monitor) {
    avd_mesh *mesh = &tree->mesh;
    mesh->system = system;
    mesh->domain = domain;
    mesh->loose_domain = domain == AVD_LOOSE_DOMAIN;
    mesh->triangles.count = 0;
    if (!avd_array_reserve(&tree->arcs, count) || !avd_array_reserve(&tree->links, count) ||
        !avd_array_reserve(&tree->order, count) || !avd_mesh_add_triangles(mesh, 2)) {
        return AVD_ERROR_MEMORY;
    }
    for (size_t i = start(tree, ring, count); i < tree->order.count; i++) {
        if (i % MONITOR_STEP == 0 && !avd_monitor_continue(monitor, 0, (double)i / (double)count)) {
            return AVD_ERROR_CANCELLED;
        }
        const avd_status status = insert_arc(tree, ring, count, tree->order.items[i]);
        if (status != AVD_OK) {
            return status;
        }
    }
    return name_arcs(tree, ring, count, tree->arcs.items[tree->order.items[tree->order.count - 1]]);
}

void avd_tree_free(avd_tree *tree) {
    avd_mesh_free(&tree->mesh);
    avd_cavity_free(&tree->cavity);
    avd_array_free(&tree->arcs);
    avd_array_free(&tree->links);
    avd_array_free(&tree->order);
    avd_array_free(&tree->slots);
}
