/* Construction in biased random rounds (Amenta, Choi and Rote, 2003).
 *
 * The curve is cut into stretches by the number of sites alone. In a large round each stretch is
 * one task, which leaves for the calling thread the sites that would touch another stretch. So the
 * mesh is the same, triangle for triangle, at any thread count. */
#include "base/scramble.h"
#include "incremental/construct/construct.h"
#include "incremental/mesh/guards.h"
#include "incremental/mesh/quick.h"

#include <string.h>

enum {
    ROUND_BITS = 3,   /* each round is 2^3 times the size of the one before */
    FIRST_ROUND = 16, /* sites, roughly */
    STRETCH = 24000,  /* sites at the least, so that few lie near another stretch */
    MOST_STRETCHES = 16,
    SITES_PER_PAGE = 64,
    AHEAD = 512,           /* positions by which memory is asked for early */
    SHARED_ROUND = 1000,   /* sites in a stretch that make a round worth sharing out */
    MONITOR_STEP = 1 << 13 /* sites between two calls of the monitor */
};

typedef AVD_ARRAY(avd_id) id_list;

typedef struct builder {
    avd_mesh *mesh;
    const avd_site_batch *batch;
    int round, first_round; /* they count down to 0 */
    size_t stretch_count;
    bool guarded;
    avd_id hint; /* a site with an edge, or AVD_NO_SITE while there is none */
    id_list left_over[MOST_STRETCHES];
    uint8_t *rounds; /* of each position, if there are stretches */
} builder;

static int round_of(const builder *b, size_t position) {
    const int round = __builtin_ctzll(avd_scramble(position) | UINT64_C(1) << 62) / ROUND_BITS;
    return round < b->first_round ? round : b->first_round;
}

/* The first position of the current round from one on, or else `end`. */
static size_t next_in_round(const builder *b, size_t position, size_t end) {
    if (b->rounds && b->round > 0) {
        const uint8_t *found = memchr(b->rounds + position, b->round, end - position);
        return found ? (size_t)(found - b->rounds) : end;
    }
    while (position < end &&
           (b->rounds ? b->rounds[position] : round_of(b, position)) != b->round) {
        position++;
    }
    return position;
}

/* It also touches the stretch's fresh triangles, so that all threads share the cost of that. */
static avd_status lay_rounds(void *context, size_t stretch, size_t worker) {
    (void)worker;
    const builder *b = context;
    const size_t end = b->batch->count * (stretch + 1) / b->stretch_count;
    for (size_t site = b->batch->count * stretch / b->stretch_count; site < end; site++) {
        b->rounds[site] = (uint8_t)round_of(b, site);
        if (site % SITES_PER_PAGE == 0) {
            b->mesh->triangles.items[2 * site].site[0] = 0;
        }
    }
    return AVD_OK;
}

static bool carry_on(const builder *b, size_t position, size_t worker, size_t *steps) {
    if (++*steps % MONITOR_STEP) {
        return true;
    }
    const double before = ldexp(1, -ROUND_BITS * (b->round + 1));
    const double part = (double)position / (double)b->batch->count;
    return avd_monitor_continue(b->batch->monitor, worker,
                                before * (1 + ((1 << ROUND_BITS) - 1) * part));
}

static avd_status insert_at(const builder *b, avd_cavity *cavity, avd_id position,
                            avd_conflict conflict, avd_range range, avd_id *hint) {
    const avd_id t = avd_batch_site(b->batch, position);
    const avd_status status = avd_cavity_dig(cavity, b->mesh, conflict, t, range);
    if (status == AVD_OK) {
        avd_cavity_refill(cavity, b->mesh, t, 2 * position, 2 * position + 1);
        *hint = cavity->cuts.count ? t : AVD_NO_SITE;
    }
    return status;
}

/* Moves `hint` to a site with an edge close to the one inserted. */
static avd_status insert(const builder *b, avd_cavity *cavity, avd_id position, avd_range range,
                         avd_id *hint) {
    const avd_id t = avd_batch_site(b->batch, position);
    if (b->mesh->system->straight && b->mesh->domain == AVD_NO_SITE &&
        avd_insert_quickly(b->mesh, t, *hint, range, 2 * position)) {
        *hint = t;
        return AVD_OK;
    }
    avd_mesh_location location;
    const avd_status status = avd_locate(b->mesh, t, *hint, range, &location);
    *hint = location.hint;
    if (status != AVD_OK || location.conflict.side == AVD_NONE) {
        return status;
    }
    return insert_at(b, cavity, position, location.conflict, range, hint);
}

static avd_status insert_anywhere(builder *b, avd_id position) {
    if (b->hint != AVD_NO_SITE) {
        return insert(b, b->batch->cavity, position, AVD_ALL_SITES, &b->hint);
    }
    if (b->guarded) {
        avd_conflict conflict;
        const avd_status status = avd_mesh_start_guarded(b->mesh, b->batch->cavity, &conflict);
        return status == AVD_OK
                   ? insert_at(b, b->batch->cavity, position, conflict, AVD_ALL_SITES, &b->hint)
                   : status;
    }
    const avd_id t = avd_batch_site(b->batch, position);
    avd_construct_first(b->mesh, t, position);
    b->hint = b->mesh->lone == AVD_NO_SITE ? t : AVD_NO_SITE;
    return AVD_OK;
}

static avd_status run_round_alone(builder *b) {
    avd_status status = AVD_OK;
    const size_t count = b->batch->count;
    for (size_t position = next_in_round(b, 0, count), steps = 0;
         position < count && status == AVD_OK; position = next_in_round(b, position + 1, count)) {
        status = carry_on(b, position, 0, &steps) ? insert_anywhere(b, (avd_id)position)
                                                  : AVD_ERROR_CANCELLED;
    }
    return status;
}

/* Here a position is its site. After a site is left over, the walk may be shut in, so it starts
 * again from the next site of an earlier round. */
static avd_status run_stretch(void *context, size_t stretch, size_t worker) {
    builder *b = context;
    const size_t first = b->batch->count * stretch / b->stretch_count;
    const size_t end = b->batch->count * (stretch + 1) / b->stretch_count;
    const avd_range range = {(avd_id)first, (avd_id)(end - first), (avd_id)b->batch->count};
    id_list left_over = b->left_over[stretch];
    const avd_points *points = b->mesh->system->bisectors.user;
    avd_cavity cavity = {0};
    avd_id hint = AVD_NO_SITE;
    bool stuck = true;
    avd_status status = AVD_OK;
    size_t steps = 0;
    for (avd_id site = range.first; site < end && status == AVD_OK;
         site = stuck ? site + 1 : (avd_id)next_in_round(b, site + 1, end)) {
        const int round = b->rounds[site] - b->round;
        if (b->round == 0 && site + AHEAD < end) {
            __builtin_prefetch(&b->mesh->triangles.items[2 * (size_t)(site + AHEAD)], 1);
            __builtin_prefetch(&b->mesh->leaving.items[site + AHEAD], 1);
            __builtin_prefetch(&points->places.items[site + AHEAD]);
        }
        if (round == 0) {
            status =
                hint == AVD_NO_SITE ? AVD_OUT_OF_RANGE : insert(b, &cavity, site, range, &hint);
            stuck = status == AVD_OUT_OF_RANGE;
            if (stuck) {
                status = avd_array_push(&left_over, site) ? AVD_OK : AVD_ERROR_MEMORY;
            }
        } else if (round > 0 && stuck && b->mesh->leaving.items[site] != AVD_NONE) {
            hint = site;
        }
        status = carry_on(b, site, worker, &steps) ? status : AVD_ERROR_CANCELLED;
    }
    b->left_over[stretch] = left_over;
    avd_cavity_free(&cavity);
    return status;
}

/* The nearest site on the curve that has an edge, looking only a little way. */
static avd_id shown_near(const builder *b, avd_id site) {
    for (avd_id step = 1; step < 8 << ROUND_BITS; step++) {
        const avd_id other = step % 2 ? site - step / 2 - 1 : site + step / 2;
        if (other < b->batch->count && b->mesh->leaving.items[other] != AVD_NONE) {
            return other;
        }
    }
    return b->hint;
}

static avd_status run_round_shared(builder *b) {
    avd_status status = avd_parallel_for(b->batch->threads, b->stretch_count, run_stretch, b);
    b->hint = avd_mesh_any_site(b->mesh);
    for (size_t stretch = 0, steps = 0; stretch < b->stretch_count; stretch++) {
        id_list *sites = &b->left_over[stretch];
        for (size_t i = 0; i < sites->count && status == AVD_OK; i++) {
            b->hint = shown_near(b, sites->items[i]);
            status = carry_on(b, sites->items[i], 0, &steps) ? insert_anywhere(b, sites->items[i])
                                                             : AVD_ERROR_CANCELLED;
        }
        avd_array_free(sites);
    }
    return status;
}

avd_status avd_construct_by_walking(avd_mesh *mesh, const avd_site_batch *batch) {
    const bool guarded = mesh->system->straight && mesh->system->straight->guarded;
    if (!avd_mesh_add_triangles(mesh, 2 * (batch->count + (guarded ? AVD_GUARD_COUNT : 0)))) {
        return AVD_ERROR_MEMORY;
    }
    builder b = {.mesh = mesh, .batch = batch, .guarded = guarded, .hint = AVD_NO_SITE};
    while (batch->count >> (ROUND_BITS * b.first_round) > FIRST_ROUND) {
        b.first_round++;
    }
    if (!batch->sites && mesh->system->conflicts) {
        b.stretch_count = batch->count / STRETCH;
        b.stretch_count = b.stretch_count < MOST_STRETCHES ? b.stretch_count : MOST_STRETCHES;
    }
    if (b.stretch_count > 1) {
        b.rounds = avd_allocate(batch->count, sizeof *b.rounds);
        if (!b.rounds) {
            return AVD_ERROR_MEMORY;
        }
        avd_parallel_for(batch->threads, b.stretch_count, lay_rounds, &b);
    }
    avd_status status = AVD_OK;
    for (b.round = b.first_round; b.round >= 0 && status == AVD_OK; b.round--) {
        const bool shared = b.stretch_count > 1 && b.hint != AVD_NO_SITE &&
                            batch->count >> (ROUND_BITS * b.round) > SHARED_ROUND * b.stretch_count;
        status = shared ? run_round_shared(&b) : run_round_alone(&b);
    }
    free(b.rounds);
    return status;
}
