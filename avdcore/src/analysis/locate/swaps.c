/* Whitaker's swap, as in Resende and Werneck, "A fast swap-based local search procedure for
 * location problems" (2007). Opening j and closing s changes the total by
 *
 *     loss(s) - gain(j) - relief(j, s),
 *
 * where the relief is the part of the loss that j makes good. One pass down the column of j gives
 * its gain and all its reliefs, from each customer's two cheapest alone. */
#include "analysis/locate/swaps.h"

#include <string.h>

/* As a share of the loss at stake: a smaller gain is rounding. */
#define LEAST_GAIN 1e-11

static void book_loss(avd_swaps *s, const avd_favourites *f, double sign) {
    s->losses[f->first_slot] += sign * ((double)f->second - f->first);
    s->total += sign * f->first;
}

static void offer(avd_favourites *f, float value, avd_id slot) {
    if (f->first_slot == f->second_slot ? value <= f->first : value < f->first) {
        *f = (avd_favourites){value, f->first, slot, f->first_slot};
    } else if (value < f->second) {
        f->second = value;
        f->second_slot = slot;
    }
}

static avd_favourites no_favourites(const avd_median *m, size_t customer) {
    return (avd_favourites){m->caps[customer], m->caps[customer], (avd_id)m->count,
                            (avd_id)m->count};
}

static void find_favourites(avd_swaps *s, size_t customer) {
    const avd_pair_lines *rows = &s->median->pairs.rows;
    const avd_pair *begin = avd_line_begin(rows, customer), *end = avd_line_end(rows, customer);
    const avd_pair *p = begin;
    avd_favourites f = no_favourites(s->median, customer);
    for (int found = 0; p < end && found < 2; p++) {
        if (s->slot_of[p->id] != AVD_NONE) {
            offer(&f, p->value, s->slot_of[p->id]);
            found++;
        }
    }
    s->favourites[customer] = f;
    s->work += (double)(p - begin) / 2;
}

static void hold_against_weakest(avd_swaps *s, avd_id slot) {
    if (slot < s->median->count && s->losses[slot] < s->losses[s->weakest]) {
        s->weakest = slot;
    }
}

void avd_swaps_reset(avd_swaps *s, const avd_id *chosen) {
    const avd_median *m = s->median;
    memmove(s->chosen, chosen, m->count * sizeof *chosen);
    memset(s->slot_of, 0xff, m->pairs.columns.count * sizeof *s->slot_of);
    memset(s->losses, 0, (m->count + 1) * sizeof *s->losses);
    s->total = 0;
    for (avd_id slot = 0; slot < m->count; slot++) {
        s->slot_of[chosen[slot]] = slot;
    }
    for (size_t i = 0; i < m->pairs.rows.count; i++) {
        find_favourites(s, i);
        book_loss(s, &s->favourites[i], 1);
    }
}

bool avd_swaps_create(avd_swaps *s, const avd_median *m, const avd_id *chosen) {
    *s = (avd_swaps){.median = m,
                     .chosen = avd_allocate(m->count, sizeof(avd_id)),
                     .slot_of = avd_allocate(m->pairs.columns.count, sizeof(avd_id)),
                     .favourites = avd_allocate(m->pairs.rows.count, sizeof(avd_favourites)),
                     .losses = avd_allocate(m->count + 1, sizeof(double)),
                     .relief = calloc(m->count + 1, sizeof(double)),
                     .relieved = avd_allocate(m->count + 2, sizeof(avd_id))};
    if (!s->chosen || !s->slot_of || !s->favourites || !s->losses || !s->relief || !s->relieved) {
        return false;
    }
    avd_swaps_reset(s, chosen);
    return true;
}

void avd_swaps_free(avd_swaps *s) {
    free(s->chosen);
    free(s->slot_of);
    free(s->favourites);
    free(s->losses);
    free(s->relief);
    free(s->relieved);
}

/* Returns the gain. Neighbours in a column mostly share their first choice, so reliefs are added up
 * in runs. */
static double find_reliefs(avd_swaps *s, avd_id site, size_t *relieved) {
    const avd_pair_lines *columns = &s->median->pairs.columns;
    const avd_favourites *favourites = s->favourites;
    const avd_pair *p = avd_line_begin(columns, site), *end = avd_line_end(columns, site);
    double gain = 0;
    while (p < end) {
        const avd_id slot = favourites[p->id].first_slot;
        double relief = 0;
        for (; p < end && favourites[p->id].first_slot == slot; p++) {
            const double first = favourites[p->id].first, second = favourites[p->id].second;
            const double paid = avd_max(p->value, first);
            gain += paid - p->value;
            relief += second - avd_min(paid, second);
        }
        s->relieved[*relieved] = slot;
        *relieved += s->relief[slot] == 0 && relief > 0;
        s->relief[slot] += relief;
    }
    return gain;
}

avd_swap avd_swaps_weigh(avd_swaps *s, avd_id site) {
    size_t relieved = 0;
    const double gain = find_reliefs(s, site, &relieved);
    s->cursor = s->cursor + 1 < s->median->count ? s->cursor + 1 : 0;
    hold_against_weakest(s, s->cursor);
    avd_swap best = {site, s->weakest, s->losses[s->weakest] - gain};
    for (size_t k = 0; k < relieved; k++) {
        const avd_id slot = s->relieved[k];
        const double change = s->losses[slot] - s->relief[slot] - gain;
        best = change < best.change ? (avd_swap){site, slot, change} : best;
        s->relief[slot] = 0;
    }
    s->work += (double)avd_line_size(&s->median->pairs.columns, site) + 16;
    return best;
}

void avd_swaps_make(avd_swaps *s, avd_swap swap) {
    const avd_pair_lines *columns = &s->median->pairs.columns;
    const avd_id closed = s->chosen[swap.slot];
    s->slot_of[closed] = AVD_NONE;
    for (const avd_pair *p = avd_line_begin(columns, closed); p < avd_line_end(columns, closed);
         p++) {
        avd_favourites *f = &s->favourites[p->id];
        if (f->first_slot == swap.slot || f->second_slot == swap.slot) {
            book_loss(s, f, -1);
            find_favourites(s, p->id);
            book_loss(s, f, 1);
        }
    }
    s->losses[swap.slot] = 0;
    s->chosen[swap.slot] = swap.site;
    s->slot_of[swap.site] = swap.slot;
    for (const avd_pair *p = avd_line_begin(columns, swap.site);
         p < avd_line_end(columns, swap.site); p++) {
        avd_favourites *f = &s->favourites[p->id];
        if (p->value < f->second) {
            book_loss(s, f, -1);
            offer(f, p->value, swap.slot);
            book_loss(s, f, 1);
        }
    }
    s->work += 2 * (double)(avd_line_size(columns, closed) + avd_line_size(columns, swap.site));
}

/* Each round starts from fresh sums, and only a round that truly gained is followed by another. */
bool avd_swaps_descend(avd_swaps *s, avd_monitor *monitor, size_t worker) {
    const avd_median *m = s->median;
    avd_swaps_reset(s, s->chosen);
    for (double before = INFINITY; s->total < before; avd_swaps_reset(s, s->chosen)) {
        before = s->total;
        for (avd_id slot = 0; slot < m->count; slot++) {
            hold_against_weakest(s, slot);
        }
        for (size_t k = 0; k < m->pairs.candidates.count; k++) {
            const avd_id site = m->pairs.candidates.items[k];
            if (k % 256 == 0 && !avd_monitor_continue(monitor, worker, 0)) {
                return false;
            }
            if (s->slot_of[site] == AVD_NONE) {
                const avd_swap swap = avd_swaps_weigh(s, site);
                if (swap.change < -LEAST_GAIN * s->losses[swap.slot]) {
                    avd_swaps_make(s, swap);
                }
            }
        }
    }
    return true;
}
