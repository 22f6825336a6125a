#include "support/digest.h"

#include "support/check.h"
#include "support/random.h"

uint64_t digest_hash(uint64_t hash, uint64_t value) {
    hash ^= value;
    return random_bits(&hash);
}

static void add_edge(digest *d, avd_id p, avd_id q, avd_crossing from, avd_crossing to,
                     uint64_t shared) {
    const uint64_t words[] = {p, q, from.site, from.enters, to.site, to.enters, shared};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        hash = digest_hash(hash, words[i]);
    }
    d->sum += hash;
    d->count++;
}

static bool digest_edge(const avd_abstract_edge *edge, void *user) {
    uint64_t shared = 0;
    for (size_t i = 0; i < edge->shared.count; i++) {
        shared |= UINT64_C(1) << edge->shared.ids[i];
    }
    add_edge(user, edge->p, edge->q, edge->from, edge->to, shared);
    return true;
}

digest digest_of(const avd_abstract *diagram) {
    digest d = {0, 0};
    avd_abstract_visit_edges(diagram, digest_edge, &d);
    return d;
}

static avd_cover cover_of(const avd_bisectors *b, avd_id p, avd_id q, avd_id r) {
    if (b->dominates(b->user, r, p) || b->dominates(b->user, r, q)) {
        return AVD_COVER_ALL;
    }
    return b->dominates(b->user, p, r) || b->dominates(b->user, q, r) ? AVD_COVER_NONE
                                                                      : b->cover(b->user, p, q, r);
}

/* Sorts the crossings of J(p, q), and tells the sites that beat p and q at its start. */
static size_t sort_crossings(const avd_bisectors *b, uint64_t sites, avd_id p, avd_id q,
                             avd_crossing *sorted, uint64_t *beating) {
    size_t count = 0;
    *beating = 0;
    for (avd_id r = 0; r < DIGEST_SITES; r++) {
        if (!(sites >> r & 1) || r == p || r == q) {
            continue;
        }
        const avd_cover cover = cover_of(b, p, q, r);
        const bool starts =
            cover == AVD_COVER_ALL || cover == AVD_COVER_START || cover == AVD_COVER_ENDS;
        const int crossings = cover >= AVD_COVER_MIDDLE ? 2 : cover >= AVD_COVER_START;
        *beating |= (uint64_t)starts << r;
        for (int i = 0; i < crossings; i++) {
            const avd_crossing crossing = {r, starts == (i == 1)};
            size_t at = count++;
            for (; at > 0 && sorted[at - 1].site != r &&
                   b->precedes(b->user, p, q, crossing, sorted[at - 1]);
                 at--) {
                sorted[at] = sorted[at - 1];
            }
            sorted[at] = crossing;
        }
    }
    return count;
}

/* An edge of order k is a stretch of a bisector on which k - 1 sites beat its two. */
digest digest_by_brute_force(const avd_bisectors *b, uint64_t sites, size_t order, bool farthest) {
    const int wanted = farthest ? __builtin_popcountll(sites) - 2 : (int)order - 1;
    digest d = {0, 0};
    for (avd_id pair = 0; pair < DIGEST_SITES * DIGEST_SITES; pair++) {
        const avd_id p = pair / DIGEST_SITES, q = pair % DIGEST_SITES;
        if (p >= q || !(sites >> p & sites >> q & 1) || b->dominates(b->user, p, q) ||
            b->dominates(b->user, q, p)) {
            continue;
        }
        avd_crossing sorted[2 * DIGEST_SITES + 1], from = {AVD_INFINITY, false};
        uint64_t beating;
        const size_t count = sort_crossings(b, sites, p, q, sorted, &beating);
        sorted[count] = (avd_crossing){AVD_INFINITY, true};
        for (size_t i = 0; i <= count; from = sorted[i++]) {
            if (__builtin_popcountll(beating) == wanted) {
                add_edge(&d, p, q, from, sorted[i], farthest ? 0 : beating);
            }
            beating ^= UINT64_C(1) << sorted[i].site % DIGEST_SITES;
        }
    }
    return d;
}

void assert_same_digest(digest got, digest expected, uint64_t seed) {
    if (got.count != expected.count || got.sum != expected.sum) {
        fail_msg("seed %llu: %zu edges differ from the %zu expected", (unsigned long long)seed,
                 got.count, expected.count);
    }
}
