/* The group with the most demand times spread is halved, again and again. That is also how the
 * sites of a good choice share out the demand. */
#include "analysis/locate/groups.h"

#include "base/heap.h"
#include "base/sort.h"

/* A group is a run of `members`, which a heap entry holds as `id` to `tag`. */
typedef struct grouping {
    const avd_customers *all;
    avd_id *members;
    avd_heap heap;
} grouping;

typedef struct moments {
    double amount;
    avd_point centre, variance;
} moments;

static moments moments_of(const grouping *g, avd_heap_entry group) {
    const avd_point origin = g->all->places[g->members[group.id]];
    avd_point sum = {0, 0}, squares = {0, 0};
    double amount = 0;
    for (size_t k = group.id; k < group.tag; k++) {
        const double w = g->all->amounts[g->members[k]];
        const avd_point p = avd_sub(g->all->places[g->members[k]], origin);
        amount += w;
        sum = avd_add(sum, avd_scale(p, w));
        squares = avd_add(squares, (avd_point){w * p.x * p.x, w * p.y * p.y});
    }
    const double scale = amount > 0 ? 1 / amount : 0;
    const avd_point mean = avd_scale(sum, scale);
    return (moments){amount,
                     avd_add(origin, mean),
                     {squares.x * scale - mean.x * mean.x, squares.y * scale - mean.y * mean.y}};
}

static bool add_group(grouping *g, avd_id from, avd_id to) {
    avd_heap_entry group = {0, from, to};
    const moments m = moments_of(g, group);
    group.key = -m.amount * sqrt(avd_max(m.variance.x + m.variance.y, 0));
    return avd_heap_push(&g->heap, group);
}

static bool halve(grouping *g, avd_heap_entry group) {
    const moments m = moments_of(g, group);
    avd_id middle = group.id;
    for (size_t k = group.id; k < group.tag; k++) {
        const avd_id member = g->members[k];
        const avd_point p = g->all->places[member];
        if (m.variance.x > m.variance.y ? p.x < m.centre.x : p.y < m.centre.y) {
            g->members[k] = g->members[middle];
            g->members[middle++] = member;
        }
    }
    return middle == group.id || middle == group.tag
               ? avd_heap_push(&g->heap, (avd_heap_entry){0, group.id, group.tag})
               : add_group(g, group.id, middle) && add_group(g, middle, group.tag);
}

static void add_delegate(const grouping *g, avd_heap_entry group, avd_customers *sample) {
    const moments m = moments_of(g, group);
    avd_id best = g->members[group.id];
    double least = INFINITY;
    for (size_t k = group.id; k < group.tag; k++) {
        const avd_point away = avd_sub(g->all->places[g->members[k]], m.centre);
        if (avd_dot(away, away) < least) {
            least = avd_dot(away, away);
            best = g->members[k];
        }
    }
    avd_customers_add(sample, g->all->places[best], m.amount, best);
}

AVD_DEFINE_SORT_BY(sort_groups, avd_heap_entry, id)

bool avd_customers_group(const avd_customers *customers, size_t count, avd_customers *sample,
                         avd_id *group_of) {
    grouping g = {customers, avd_allocate(customers->count, sizeof(avd_id)), {0}};
    bool ok = avd_customers_create(sample, count) && g.members;
    for (avd_id i = 0; ok && i < customers->count; i++) {
        g.members[i] = i;
    }
    ok = ok && add_group(&g, 0, (avd_id)customers->count);
    while (ok && g.heap.count < count && g.heap.items[0].key < 0) {
        ok = halve(&g, avd_heap_pop(&g.heap));
    }
    ok = ok && sort_groups(g.heap.items, g.heap.count, NULL);
    for (avd_id i = 0; ok && i < g.heap.count; i++) {
        add_delegate(&g, g.heap.items[i], sample);
        for (size_t k = g.heap.items[i].id; group_of && k < g.heap.items[i].tag; k++) {
            group_of[g.members[k]] = i;
        }
    }
    free(g.members);
    avd_array_free(&g.heap);
    return ok;
}
