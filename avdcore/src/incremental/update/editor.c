#include "incremental/update/editor.h"

#include "base/ids.h"
#include "base/sort.h"
#include "incremental/update/journal.h"

static avd_status memory(bool done) {
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static bool allow_sites(avd_editor *e, size_t count) {
    if (!avd_array_reserve(&e->hiding, count + 1)) {
        return false;
    }
    for (; e->hiding.count <= count; e->hiding.count++) {
        e->hiding.items[e->hiding.count] =
            (avd_hiding){.hiders = {AVD_NO_SITE, AVD_NO_SITE, AVD_NO_SITE}, .first = AVD_NONE};
    }
    return avd_mesh_allow_sites(&e->mesh, count);
}

/* Lists a site that is known to be hidden. */
static avd_status file_hidden(avd_editor *e, avd_id site) {
    avd_mesh_location location;
    const avd_status status = avd_locate_hiders(&e->mesh, site, e->hint, &location);
    e->hint = location.hint;
    return status == AVD_OK ? memory(avd_journal_hide(e, site, location.hiders)) : status;
}

avd_status avd_editor_start(avd_editor *e, const avd_site_batch *batch) {
    if (!allow_sites(e, e->mesh.leaving.count)) {
        return AVD_ERROR_MEMORY;
    }
    e->unused = AVD_NONE;
    for (size_t triangle = e->mesh.triangles.count; triangle-- > 0;) {
        avd_journal_give_back(e, (avd_id)triangle);
    }
    e->hint = avd_mesh_any_site(&e->mesh);
    avd_status status = AVD_OK;
    for (size_t i = 0; i < batch->count && status == AVD_OK; i++) {
        const avd_id site = avd_batch_site(batch, i);
        if (!avd_mesh_shows(&e->mesh, site)) {
            status = file_hidden(e, site);
            e->notes.count = 0;
        } else if (e->mesh.lone == AVD_NO_SITE) {
            e->hint = site;
        }
    }
    avd_journal_open(e);
    return status;
}

bool avd_editor_holds(const avd_editor *e, avd_id site) {
    return site < e->mesh.leaving.count &&
           (avd_mesh_shows(&e->mesh, site) || avd_hiding_of(e, site)->hiders[0] != AVD_NO_SITE);
}

/* The nearest of a sample. With n^(1/3) sites in it, the walk from there is about as long. */
avd_id avd_editor_site_near(const avd_editor *e, avd_point place) {
    if (e->hint == AVD_NO_SITE) {
        return e->mesh.lone;
    }
    const avd_bisectors *b = &e->mesh.system->bisectors;
    const size_t count = e->mesh.leaving.count, samples = 2 * (size_t)cbrt((double)count);
    avd_id best = e->hint;
    double least = avd_length(avd_sub(b->place(b->user, best), place));
    for (size_t i = 0; i < samples; i++) {
        const avd_id site = (avd_id)avd_scramble_below(i, count);
        if (e->mesh.leaving.items[site] != AVD_NONE) {
            const double distance = avd_length(avd_sub(b->place(b->user, site), place));
            best = distance < least ? site : best;
            least = avd_min(distance, least);
        }
    }
    return best;
}

static avd_status insert_beside_lone(avd_editor *e, avd_id t) {
    const avd_id lone = e->mesh.lone;
    const avd_duel_result duel = avd_duel_with_lone(&e->mesh, t);
    if (duel == AVD_DUEL_LOST) {
        return file_hidden(e, t);
    }
    if (!avd_journal_site(e, t) || (lone != AVD_NO_SITE && !avd_journal_site(e, lone))) {
        return AVD_ERROR_MEMORY;
    }
    if (duel == AVD_DUEL_WON) {
        e->mesh.lone = t;
        return lone == AVD_NO_SITE ? AVD_OK : file_hidden(e, lone);
    }
    avd_id first, second;
    if (!avd_journal_take(e, &first) || !avd_journal_take(e, &second)) {
        return AVD_ERROR_MEMORY;
    }
    avd_mesh_start(&e->mesh, first, second, (avd_id[]){lone, t, AVD_INFINITY});
    e->hint = t;
    return AVD_OK;
}

/* Notes all that filling the cavity overwrites, and lists the sites that it may swallow. */
static bool note_cavity(avd_editor *e, avd_id t) {
    const avd_cavity *cavity = &e->cavity;
    bool done = avd_journal_site(e, t);
    e->swallowed.count = 0;
    for (size_t i = 0; i < cavity->triangles.count && done; i++) {
        done = avd_journal_triangle(e, cavity->triangles.items[i]);
        for (int corner = 0; corner < 3 && done; corner++) {
            const avd_id site = e->mesh.triangles.items[cavity->triangles.items[i]].site[corner];
            done = avd_journal_site(e, site) &&
                   (site == AVD_INFINITY || avd_array_push(&e->swallowed, site));
        }
    }
    for (size_t i = 0; i < cavity->cuts.count && done; i++) {
        done = avd_journal_triangle(e, cavity->cuts.items[i].outer >> 2) &&
               avd_journal_site(e, cavity->cuts.items[i].from);
    }
    return done;
}

static avd_status insert_at(avd_editor *e, avd_id t, avd_conflict conflict) {
    avd_status status = avd_cavity_dig(&e->cavity, &e->mesh, conflict, t, AVD_ALL_SITES);
    if (status != AVD_OK) {
        return status;
    }
    avd_id spare, other;
    if (!note_cavity(e, t) || !avd_journal_take(e, &spare) || !avd_journal_take(e, &other)) {
        avd_cavity_abandon(&e->cavity, &e->mesh);
        return AVD_ERROR_MEMORY;
    }
    avd_cavity_refill(&e->cavity, &e->mesh, t, spare, other);
    for (size_t i = 0; i < e->cavity.triangles.count; i++) {
        avd_journal_give_back(e, e->cavity.triangles.items[i]);
    }
    e->hint = e->mesh.lone == AVD_NO_SITE ? t : AVD_NO_SITE;
    for (size_t i = 0; i < e->swallowed.count && status == AVD_OK; i++) {
        const avd_id site = e->swallowed.items[i];
        status = avd_editor_holds(e, site) ? AVD_OK : file_hidden(e, site);
    }
    return status;
}

static avd_status insert(avd_editor *e, avd_id t) {
    if (e->hint == AVD_NO_SITE) {
        return insert_beside_lone(e, t);
    }
    avd_mesh_location location;
    const avd_status status = avd_locate(&e->mesh, t, e->hint, AVD_ALL_SITES, &location);
    if (status != AVD_OK) {
        return status;
    }
    e->hint = location.hint;
    return location.conflict.side == AVD_NONE ? memory(avd_journal_hide(e, t, location.hiders))
                                              : insert_at(e, t, location.conflict);
}

/* Lists a site's neighbours in `ring`, and in `hole` the side from each to the next. */
static bool read_ring(avd_editor *e, avd_id site) {
    const avd_id first = e->mesh.leaving.items[site];
    e->was_shown = avd_mesh_shows(&e->mesh, site);
    e->ring.count = e->hole.count = 0;
    for (avd_id side = first; side != AVD_NONE;) {
        if (!avd_array_push(&e->ring, avd_to(&e->mesh, side)) ||
            !avd_array_push(&e->hole, avd_next(side))) {
            return false;
        }
        side = avd_turn_left(&e->mesh, side);
        side = side == first ? AVD_NONE : side;
    }
    return true;
}

static avd_status finish(avd_editor *e, avd_id site, avd_status status) {
    status = status == AVD_OK ? memory(avd_array_push(&e->changed, site)) : status;
    if (status != AVD_OK) {
        avd_editor_undo(e);
        return status;
    }
    e->changed.count = avd_ids_sort_unique(e->changed.items, e->changed.count);
    return AVD_OK;
}

avd_status avd_editor_insert(avd_editor *e, avd_id site) {
    avd_journal_open(e);
    if (!allow_sites(e, (size_t)site + 1)) {
        return AVD_ERROR_MEMORY;
    }
    const avd_bisectors *b = &e->mesh.system->bisectors;
    if (b->place && e->hint != AVD_NO_SITE) {
        e->hint = avd_editor_site_near(e, b->place(b->user, site));
    }
    const avd_status status = insert(e, site);
    return finish(e, site, status == AVD_OK ? memory(read_ring(e, site)) : status);
}

static void point_at(avd_editor *e, avd_id side) {
    const avd_id site = avd_from(&e->mesh, side);
    if (site != AVD_INFINITY) {
        e->mesh.leaving.items[site] = side;
        e->hint = site;
    }
}

/* A region with two edges closes up, and may leave one site alone. */
static void close_lens(avd_editor *e) {
    avd_mesh *mesh = &e->mesh;
    const avd_id first = avd_twin(mesh, e->hole.items[0]),
                 second = avd_twin(mesh, e->hole.items[1]);
    if (first == e->hole.items[1]) {
        mesh->lone = e->ring.items[e->ring.items[0] == AVD_INFINITY];
        mesh->leaving.items[mesh->lone] = AVD_NONE;
        e->hint = AVD_NO_SITE;
        return;
    }
    avd_glue(mesh, first, second);
    point_at(e, first);
    point_at(e, second);
}

/* Moves the tree into the triangles of the hole; `slots` says where each of its triangles goes. */
static void graft_tree(avd_editor *e, avd_id site) {
    avd_mesh *mesh = &e->mesh;
    const avd_mesh *tree = &e->tree.mesh;
    const size_t count = e->hole.count;
    avd_id *slots = e->slots.items, *inner = slots + tree->triangles.count, *outer = inner + count;
    for (size_t t = 0, used = 0; t < tree->triangles.count; t++) {
        const avd_triangle *triangle = &tree->triangles.items[t];
        const bool inside = avd_in_use(triangle) && !avd_has_site(triangle->site, site);
        slots[t] = inside && used < count ? e->hole.items[used++] >> 2 : AVD_NONE;
    }
    /* An edge with both ends on the hole's boundary joins two sides of the tree. */
    for (size_t i = 0; i < count; i++) {
        const avd_id leaf = avd_twin(tree, avd_next(e->tree.arcs.items[(i + 1) % count]));
        inner[i] = 4 * slots[leaf >> 2] + (leaf & 3);
        avd_id *twin = &mesh->triangles.items[e->hole.items[i] >> 2].twin[e->hole.items[i] & 3];
        outer[i] = *twin;
        *twin = inner[i];
    }
    for (size_t i = 0; i < count; i++) {
        outer[i] = avd_apex(mesh, outer[i]) == site ? avd_twin(mesh, outer[i]) : outer[i];
    }
    for (size_t t = 0; t < tree->triangles.count; t++) {
        if (slots[t] == AVD_NONE) {
            continue;
        }
        avd_triangle *triangle = &mesh->triangles.items[slots[t]];
        *triangle = tree->triangles.items[t];
        for (avd_id i = 0; i < 3; i++) {
            triangle->twin[i] = 4 * slots[triangle->twin[i] >> 2] + (triangle->twin[i] & 3);
            point_at(e, 4 * slots[t] + i);
        }
    }
    for (size_t i = 0; i < count; i++) {
        avd_glue(mesh, inner[i], outer[i]);
    }
}

/* By Euler's formula, it has two inner vertices fewer than leaves. */
static bool is_tree(const avd_mesh *mesh, size_t leaf_count) {
    size_t used = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        used += avd_in_use(&mesh->triangles.items[t]);
    }
    return used == 2 * leaf_count - 2;
}

static avd_status fill_hole(avd_editor *e, avd_id site) {
    const size_t count = e->hole.count;
    bool done = avd_journal_site(e, site);
    for (size_t i = 0; i < count && done; i++) {
        done = avd_journal_triangle(e, e->hole.items[i] >> 2) &&
               avd_journal_triangle(e, avd_twin(&e->mesh, e->hole.items[i]) >> 2) &&
               avd_journal_site(e, e->ring.items[i]);
    }
    avd_status status = done && count < 2 ? AVD_INCONSISTENT : memory(done);
    if (status == AVD_OK && count > 2) {
        status = avd_tree_build(&e->tree, e->mesh.system, site, e->ring.items, count, e->monitor);
        status = status == AVD_OK && !is_tree(&e->tree.mesh, count) ? AVD_INCONSISTENT : status;
    }
    if (status != AVD_OK ||
        !avd_array_reserve(&e->slots, e->tree.mesh.triangles.count + 2 * count)) {
        return status == AVD_OK ? AVD_ERROR_MEMORY : status;
    }
    if (count > 2) {
        graft_tree(e, site);
    } else {
        close_lens(e);
    }
    e->mesh.leaving.items[site] = AVD_NONE;
    for (size_t i = count - 2; i < count; i++) {
        avd_triangle *left_over = &e->mesh.triangles.items[e->hole.items[i] >> 2];
        left_over->site[0] = left_over->site[1];
        avd_journal_give_back(e, e->hole.items[i] >> 2);
    }
    return AVD_OK;
}

/* Queues the sites that one hides: in random rounds, each by number, as in a construction. */
static bool release(avd_editor *e, avd_id hider) {
    bool done = true;
    while (done && avd_hiding_of(e, hider)->first != AVD_NONE) {
        const avd_id site = avd_hiding_of(e, hider)->first / 3 - 1;
        const uint64_t round = (uint64_t)__builtin_clzll(avd_scramble(site) | 1);
        done =
            avd_journal_unhide(e, site) && avd_array_push(&e->waiting, (64 - round) << 32 | site);
    }
    return done;
}

AVD_DEFINE_SORT(sort_waiting, uint64_t, AVD_IS_LESS)

avd_status avd_editor_remove(avd_editor *e, avd_id site) {
    avd_journal_open(e);
    e->waiting.count = 0;
    avd_status status = memory(read_ring(e, site) && avd_journal_unhide(e, site) &&
                               release(e, site) && (!e->was_shown || release(e, AVD_INFINITY)));
    if (e->mesh.lone == site) {
        e->mesh.lone = AVD_NO_SITE;
    } else if (status == AVD_OK && e->was_shown) {
        status = fill_hole(e, site);
    }
    if (status == AVD_OK) {
        status = memory(sort_waiting(e->waiting.items, e->waiting.count, NULL));
    }
    for (size_t i = 0; i < e->waiting.count && status == AVD_OK; i++) {
        status = avd_monitor_continue(e->monitor, 0, 0) ? insert(e, (avd_id)e->waiting.items[i])
                                                        : AVD_ERROR_CANCELLED;
    }
    /* A site that came back may have been hidden again by the next. */
    size_t kept = 0;
    for (size_t i = 0; i < e->changed.count; i++) {
        e->changed.items[kept] = e->changed.items[i];
        kept += avd_mesh_shows(&e->mesh, e->changed.items[i]);
    }
    e->changed.count = kept;
    return finish(e, site, status);
}

void avd_editor_free(avd_editor *e) {
    avd_mesh_free(&e->mesh);
    avd_array_free(&e->hiding);
    avd_array_free(&e->changed);
    avd_array_free(&e->ring);
    avd_array_free(&e->notes);
    avd_cavity_free(&e->cavity);
    avd_tree_free(&e->tree);
    avd_array_free(&e->hole);
    avd_array_free(&e->slots);
    avd_array_free(&e->swallowed);
    avd_array_free(&e->waiting);
}
