/* Construction with the conflict graph (Klein, Mehlhorn and Meiser, 1993).
 *
 * Each edge lists the waiting sites that take a part of it. A site that takes a part of a new edge
 * did so of the old boundary that this edge cuts off, so only those lists are read. */
#include "base/scramble.h"
#include "incremental/construct/construct.h"

enum {
    MONITOR_STEP = 1 << 8
};

typedef AVD_ARRAY(avd_id) id_list;

typedef struct edge {
    avd_id side;     /* AVD_NONE once the edge is gone */
    id_list waiting; /* turns */
} edge;

/* A site is known here by its turn. */
typedef struct graph {
    avd_mesh *mesh;
    const avd_site_batch *batch;
    avd_id *sites;
    avd_id turn;
    AVD_ARRAY(edge) edges; /* all that there have been */
    avd_id *edge_of;       /* for each side */
    avd_id *conflict;      /* for each turn, the last edge that listed it */
    avd_id *asked;         /* for each turn, the last edge that it was tried against */
    id_list sources;       /* for each cut: its edge, those up to the next cut, and AVD_NONE */
    id_list doomed;
} graph;

static bool add_edge(graph *g, avd_id side) {
    g->edge_of[side] = g->edge_of[avd_twin(g->mesh, side)] = (avd_id)g->edges.count;
    return avd_array_push(&g->edges, (edge){side, {0}});
}

/* Tries a site against the newest edge. */
static bool offer(graph *g, avd_id turn) {
    const avd_id newest = (avd_id)g->edges.count - 1;
    edge *e = &g->edges.items[newest];
    if (turn <= g->turn || g->asked[turn] == newest) {
        return true;
    }
    g->asked[turn] = newest;
    if (avd_mesh_edge_conflict(g->mesh, e->side, g->sites[turn]).side == AVD_NONE) {
        return true;
    }
    g->conflict[turn] = newest;
    return avd_array_push(&e->waiting, turn);
}

static bool inherit(graph *g, avd_id source) {
    const id_list waiting = g->edges.items[source].waiting;
    bool done = true;
    for (size_t i = 0; i < waiting.count && done; i++) {
        done = offer(g, waiting.items[i]);
    }
    return done;
}

static bool list_first_edges(graph *g) {
    bool done = true;
    for (avd_id side = 8 * g->turn; side < 8 * g->turn + 3 && done; side++) {
        done = add_edge(g, side);
        for (avd_id turn = g->turn + 1; turn < g->batch->count && done; turn++) {
            done = offer(g, turn);
        }
    }
    return done;
}

/* Reads from the cavity, before it is filled, which edges go and which lists the new ones need. */
static avd_status note_sources(graph *g, const avd_cavity *cavity) {
    g->sources.count = g->doomed.count = 0;
    bool done = true;
    for (size_t i = 0; i < 3 * cavity->triangles.count && done; i++) {
        done = avd_array_push(&g->doomed,
                              g->edge_of[4 * (size_t)cavity->triangles.items[i / 3] + i % 3]);
    }
    for (size_t i = 0; i < cavity->cuts.count && done; i++) {
        const avd_cut_edge cut = cavity->cuts.items[i];
        const avd_id stop = cavity->cuts.items[(i + 1) % cavity->cuts.count].inner;
        done = avd_array_push(&g->sources, g->edge_of[cut.outer]) &&
               avd_array_push(&g->doomed, g->edge_of[cut.outer]);
        for (avd_id side = cut.inner == AVD_NONE ? stop : avd_next(cut.inner); side != stop && done;
             side = avd_turn_right(g->mesh, side)) {
            if (!g->mesh->marks.items[side >> 2] || g->sources.count > 3 * g->doomed.count) {
                return AVD_INCONSISTENT;
            }
            done = avd_array_push(&g->sources, g->edge_of[side]);
        }
        done = done && avd_array_push(&g->sources, AVD_NONE);
    }
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static bool list_new_edges(graph *g, const avd_cavity *cavity) {
    const size_t first_new = g->edges.count;
    const avd_id *source = g->sources.items;
    bool done = true;
    for (size_t i = 0; i < cavity->cuts.count && done; i++, source++) {
        const avd_id side = 4 * cavity->triangles.items[i];
        /* What is left of an edge that is cut twice comes up twice. */
        if (g->edge_of[side] == AVD_NONE || g->edge_of[side] < first_new) {
            done = add_edge(g, side) && inherit(g, *source);
        }
        done = done && add_edge(g, side + 1);
        for (; *source != AVD_NONE; source++) {
            done = done && inherit(g, *source);
        }
        done = done && inherit(g, i + 1 < cavity->cuts.count ? source[1] : g->sources.items[0]);
    }
    return done;
}

static avd_status insert(graph *g) {
    const avd_id t = g->sites[g->turn], known = g->conflict[g->turn];
    if (g->turn == 0 || g->mesh->lone != AVD_NO_SITE) {
        avd_construct_first(g->mesh, t, g->turn);
        return g->mesh->lone != AVD_NO_SITE || list_first_edges(g) ? AVD_OK : AVD_ERROR_MEMORY;
    }
    if (known == AVD_NONE || g->edges.items[known].side == AVD_NONE) {
        return AVD_OK;
    }
    avd_cavity *cavity = g->batch->cavity;
    const avd_conflict seed = avd_mesh_edge_conflict(g->mesh, g->edges.items[known].side, t);
    avd_status status = seed.side == AVD_NONE
                            ? AVD_INCONSISTENT
                            : avd_cavity_dig(cavity, g->mesh, seed, t, AVD_ALL_SITES);
    status = status == AVD_OK ? note_sources(g, cavity) : status;
    if (status != AVD_OK) {
        return status;
    }
    avd_cavity_refill(cavity, g->mesh, t, 2 * g->turn, 2 * g->turn + 1);
    status = list_new_edges(g, cavity) ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t i = 0; i < g->doomed.count; i++) {
        edge *gone = &g->edges.items[g->doomed.items[i]];
        gone->side = AVD_NONE;
        avd_array_free(&gone->waiting);
    }
    return status;
}

static avd_id *fresh_table(size_t count) {
    avd_id *table = avd_allocate(count, sizeof *table);
    for (size_t i = 0; table && i < count; i++) {
        table[i] = AVD_NONE;
    }
    return table;
}

avd_status avd_construct_by_conflicts(avd_mesh *mesh, const avd_site_batch *batch) {
    graph g = {.mesh = mesh,
               .batch = batch,
               .sites = fresh_table(batch->count),
               .edge_of = fresh_table(8 * batch->count),
               .conflict = fresh_table(batch->count),
               .asked = fresh_table(batch->count)};
    avd_status status = AVD_ERROR_MEMORY;
    if (g.sites && g.edge_of && g.conflict && g.asked &&
        avd_mesh_add_triangles(mesh, 2 * batch->count)) {
        for (size_t i = 0; i < batch->count; i++) {
            g.sites[i] = avd_batch_site(batch, i);
        }
        avd_shuffle(g.sites, batch->count);
        status = AVD_OK;
    }
    for (; g.turn < batch->count && status == AVD_OK; g.turn++) {
        /* Each doubling of the sites takes about as long as the one before. */
        const bool carry_on =
            (g.turn > MONITOR_STEP && g.turn % MONITOR_STEP) || !batch->monitor ||
            avd_monitor_continue(batch->monitor, 0, log1p(g.turn) / log1p((double)batch->count));
        status = carry_on ? insert(&g) : AVD_ERROR_CANCELLED;
    }
    for (size_t i = 0; i < g.edges.count; i++) {
        avd_array_free(&g.edges.items[i].waiting);
    }
    avd_array_free(&g.edges);
    avd_array_free(&g.sources);
    avd_array_free(&g.doomed);
    free(g.sites);
    free(g.edge_of);
    free(g.conflict);
    free(g.asked);
    return status;
}
