/* Equal sets have the same lowest site. The extensions are dealt into piles by that site, and each
 * pile gets a hash table of its own, which is small enough to stay in the cache. */
#include "incremental/order/naming.h"

#include "base/ids.h"
#include "base/parallel.h"

#include <string.h>

enum {
    PILE = 1 << 13 /* extensions, on average */
};

typedef struct pile {
    avd_subsets sets;
    size_t first_set;
} pile;

typedef struct naming {
    const avd_extensions *extensions;
    avd_subsets *sets;
    avd_id *numbers; /* at first each extension's pile */
    int shift;       /* from a site to its pile */
    avd_id_lists dealt;
    pile *piles;
    size_t pile_count;
} naming;

static avd_status choose_piles(void *context, size_t block, size_t worker) {
    (void)worker;
    const naming *n = context;
    const avd_extensions *all = n->extensions;
    for (size_t i = block * PILE; i < all->count && i < (block + 1) * PILE; i++) {
        const avd_extension e = all->get(all->context, i);
        n->numbers[i] = AVD_NONE;
        if (e.site != AVD_NONE) {
            const avd_id other = all->known->size ? *avd_subset(all->known, e.subset) : AVD_NONE;
            n->numbers[i] = (other < e.site ? other : e.site) >> n->shift;
        }
    }
    return AVD_OK;
}

static avd_status name_pile(void *context, size_t index, size_t worker) {
    (void)worker;
    const naming *n = context;
    pile *p = &n->piles[index];
    avd_subsets sets = {.size = n->sets->size};
    const avd_extensions *all = n->extensions;
    const avd_id_list own = avd_id_lists_get(&n->dealt, index);
    bool done = avd_hash_reset(&sets.table, own.count);
    for (size_t i = 0; i < own.count && done; i++) {
        const avd_extension e = all->get(all->context, own.ids[i]);
        n->numbers[own.ids[i]] = avd_subsets_add(&sets, avd_subset(all->known, e.subset), e.site);
        done = n->numbers[own.ids[i]] != AVD_NONE;
    }
    avd_hash_free(&sets.table);
    p->sets = sets;
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static avd_status collect_pile(void *context, size_t index, size_t worker) {
    (void)worker;
    const naming *n = context;
    const pile *p = &n->piles[index];
    const avd_id_list own = avd_id_lists_get(&n->dealt, index);
    for (size_t i = 0; i < own.count; i++) {
        n->numbers[own.ids[i]] += (avd_id)p->first_set;
    }
    if (own.count) {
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

bool avd_name_extensions(const avd_extensions *extensions, size_t site_count, size_t threads,
                         avd_subsets *sets, avd_id *numbers) {
    const size_t count = extensions->count;
    *sets = (avd_subsets){.size = extensions->known->size + 1};
    naming n = {extensions, sets, numbers, .shift = 0};
    while (site_count >> n.shift > count / PILE) {
        n.shift++;
    }
    n.pile_count = (site_count >> n.shift) + 1;
    n.piles = calloc(n.pile_count, sizeof *n.piles);
    avd_parallel_for(threads, count / PILE + 1, choose_piles, &n);
    const bool done = n.piles && avd_id_lists_of(&n.dealt, numbers, count, n.pile_count) &&
                      avd_parallel_for(threads, n.pile_count, name_pile, &n) == AVD_OK &&
                      collect(&n, threads);
    for (size_t i = 0; n.piles && i < n.pile_count; i++) {
        avd_subsets_free(&n.piles[i].sets);
    }
    avd_id_lists_free(&n.dealt);
    free(n.piles);
    return done;
}
