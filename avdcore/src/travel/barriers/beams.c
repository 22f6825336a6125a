#include "travel/barriers/beams.h"

#include "base/scramble.h"

typedef struct shares {
    float low, high;
} shares;

/* Wider than the gate by more than a float's rounding. */
static shares shares_of(const avd_view *view) {
    const bool is_odd = view->half % 2;
    return (shares){(float)(is_odd ? 1 - view->to : view->from) - FLT_EPSILON,
                    (float)(is_odd ? 1 - view->from : view->to) + FLT_EPSILON};
}

static bool meets(const avd_beam *node, shares s) {
    return node->low <= s.high && s.low <= node->high;
}

static void include(avd_beam *node, shares s) {
    node->low = s.low < node->low ? s.low : node->low;
    node->high = s.high > node->high ? s.high : node->high;
}

bool avd_beams_reset(avd_beams *beams, size_t edge_count) {
    beams->tops = beams->tops ? beams->tops : avd_allocate(edge_count, sizeof *beams->tops);
    beams->list.count = beams->edges_reached = 0;
    return beams->tops && memset(beams->tops, 0xff, edge_count * sizeof *beams->tops);
}

void avd_beams_free(avd_beams *beams) {
    avd_array_free(&beams->list);
    avd_array_free(&beams->found);
    free(beams->tops);
}

/* The key's first bits are those of the middle. The others are drawn by lot, and keep the tree
 * shallow where many gates are alike. */
avd_id avd_beams_add(avd_beams *beams, const avd_beam *beam) {
    if (!avd_array_reserve(&beams->list, beams->list.count + 1)) {
        return AVD_NONE;
    }
    avd_beam *nodes = beams->list.items;
    const shares s = shares_of(&beam->view);
    const uint64_t middle = (uint64_t)(avd_max((double)s.low + s.high, 0) * 0x1.fffp22);
    uint64_t key = middle << 40 | avd_mix(beams->list.count) >> 24;
    avd_id *link = &beams->tops[beam->view.half / 2];
    beams->edges_reached += *link == AVD_NONE;
    for (; *link != AVD_NONE && nodes[*link].state != AVD_BEAM_BEATEN; key <<= 1) {
        include(&nodes[*link], s);
        link = &nodes[*link].children[key >> 63];
    }
    if (*link == AVD_NONE) {
        *link = (avd_id)beams->list.count++;
        nodes[*link] = (avd_beam){.children = {AVD_NONE, AVD_NONE}, .low = s.low, .high = s.high};
    }
    avd_beam *node = &nodes[*link];
    node->view = beam->view;
    memcpy(node->limits, beam->limits, sizeof node->limits);
    node->state = beam->state;
    include(node, s);
    return *link;
}

static bool find_below(avd_beams *beams, avd_id id, shares s) {
    for (const avd_beam *node; id != AVD_NONE && meets(node = &beams->list.items[id], s);
         id = node->children[1]) {
        if ((node->state != AVD_BEAM_BEATEN && !avd_array_push(&beams->found, id)) ||
            (node->children[0] != AVD_NONE && !find_below(beams, node->children[0], s))) {
            return false;
        }
    }
    return true;
}

bool avd_beams_find(avd_beams *beams, const avd_view *view) {
    beams->found.count = 0;
    return find_below(beams, beams->tops[view->half / 2], shares_of(view));
}

static void widen_below(avd_beam *nodes, avd_id id, shares s) {
    for (; id != AVD_NONE && meets(&nodes[id], s); id = nodes[id].children[1]) {
        include(&nodes[id], s);
        widen_below(nodes, nodes[id].children[0], s);
    }
}

void avd_beams_widen(avd_beams *beams, const avd_view *view) {
    widen_below(beams->list.items, beams->tops[view->half / 2], shares_of(view));
}
