/* Equal sets have the same lowest site. The extensions are dealt into piles by that site, and each
 * pile gets a hash table of its own, which is small enough to stay in the cache. */
#include "incremental/order/naming.h"

#include "base/parallel.h"

#include <string.h>

enum {
    PILE = 1 << 13 /* extensions, on average */
};

typedef struct pile {
    size_t first, count; /* in `dealt` */
    avd_subsets sets;
    size_t first_set;
} pile;

typedef struct naming {
    const avd_subsets *known;
    const avd_extension *extensions;
    avd_subsets *sets;
    avd_id *numbers, *dealt;
    pile *piles;
    size_t pile_count;
} naming;

/* Meanwhile `numbers` holds each extension's pile. */
static void deal(const naming *n, size_t count, int shift) {
    for (size_t i = 0; i < count; i++) {
        const avd_extension e = n->extensions[i];
        const avd_id other = n->known->size ? *avd_subset(n->known, e.subset) : AVD_NONE;
        n->numbers[i] = AVD_NONE;
        if (e.site != AVD_NONE) {
            n->numbers[i] = (other < e.site ? other : e.site) >> shift;
            n->piles[n->numbers[i]].count++;
        }
    }
    for (size_t i = 0, first = 0; i < n->pile_count; i++) {
        n->piles[i].first = first;
        first += n->piles[i].count;
        n->piles[i].count = 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (n->numbers[i] != AVD_NONE) {
            pile *p = &n->piles[n->numbers[i]];
            n->dealt[p->first + p->count++] = (avd_id)i;
        }
    }
}

static avd_status name_pile(void *context, size_t index, size_t worker) {
    (void)worker;
    const naming *n = context;
    pile *p = &n->piles[index];
    avd_subsets sets = {.size = n->sets->size};
    bool done = avd_hash_reset(&sets.table, p->count);
    for (size_t i = p->first; i < p->first + p->count && done; i++) {
        const avd_extension e = n->extensions[n->dealt[i]];
        n->numbers[n->dealt[i]] = avd_subsets_add(&sets, avd_subset(n->known, e.subset), e.site);
        done = n->numbers[n->dealt[i]] != AVD_NONE;
    }
    avd_hash_free(&sets.table);
    p->sets = sets;
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static avd_status collect_pile(void *context, size_t index, size_t worker) {
    (void)worker;
    const naming *n = context;
    const pile *p = &n->piles[index];
    for (size_t i = p->first; i < p->first + p->count; i++) {
        n->numbers[n->dealt[i]] += (avd_id)p->first_set;
    }
    if (p->count) {
        memcpy(n->sets->sites.items + p->first_set * n->sets->size, p->sets.sites.items,
               p->sets.sites.count * sizeof(avd_id));
    }
    return AVD_OK;
}

static bool collect(naming *n, size_t threads) {
    size_t total = 0;
    for (size_t i = 0; i < n->pile_count; i++) {
        n->piles[i].first_set = total;
        total += n->piles[i].sets.count;
    }
    if (!avd_array_reserve(&n->sets->sites, total * n->sets->size)) {
        return false;
    }
    avd_parallel_for(threads, n->pile_count, collect_pile, n);
    n->sets->count = total;
    n->sets->sites.count = total * n->sets->size;
    return true;
}

bool avd_name_extensions(const avd_subsets *known, const avd_extension *extensions, size_t count,
                         size_t site_count, size_t threads, avd_subsets *sets, avd_id *numbers) {
    int shift = 0;
    while (site_count >> shift > count / PILE) {
        shift++;
    }
    *sets = (avd_subsets){.size = known->size + 1};
    naming n = {known, extensions, sets, numbers, .pile_count = (site_count >> shift) + 1};
    n.dealt = avd_allocate(count, sizeof *n.dealt);
    n.piles = calloc(n.pile_count, sizeof *n.piles);
    bool done = n.dealt && n.piles;
    if (done) {
        deal(&n, count, shift);
        done = avd_parallel_for(threads, n.pile_count, name_pile, &n) == AVD_OK &&
               collect(&n, threads);
    }
    for (size_t i = 0; n.piles && i < n.pile_count; i++) {
        avd_subsets_free(&n.piles[i].sets);
    }
    free(n.dealt);
    free(n.piles);
    return done;
}
