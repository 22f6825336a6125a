/* The first phase of Chew's method: a ring is taken apart in random order, and each member
 * remembers its neighbours. Put back in the opposite order, each finds them in place. */
#ifndef AVD_INCREMENTAL_MESH_RING_H
#define AVD_INCREMENTAL_MESH_RING_H

#include "base/scramble.h"

typedef struct avd_link {
    avd_id before, after;
} avd_link;

/* Links the members that `order` lists, and then shuffles it into their order of return. */
static inline void avd_ring_link(avd_link *links, avd_id *order, size_t count) {
    for (size_t i = 0; i < count; i++) {
        links[order[i]] =
            (avd_link){order[i ? i - 1 : count - 1], order[i + 1 < count ? i + 1 : 0]};
    }
    avd_shuffle(order, count);
}

/* Leaves the first of `order` alone in the ring. */
static inline void avd_ring_take_apart(avd_link *links, const avd_id *order, size_t count) {
    for (size_t i = count; i-- > 1;) {
        const avd_link link = links[order[i]];
        links[link.before].after = link.after;
        links[link.after].before = link.before;
    }
}

static inline void avd_ring_put_back(avd_link *links, avd_id member) {
    links[links[member].before].after = member;
    links[links[member].after].before = member;
}

#endif
