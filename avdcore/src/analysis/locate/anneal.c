/* Simulated annealing over swaps, in rounds of a few runs, each round longer than the last. A run
 * has a seed and an amount of work of its own, so neither the clock nor the threads matter. */
#include "analysis/locate/anneal.h"

#include "base/scramble.h"

#include <string.h>

#define ROUNDS 4
#define RUNS 2
#define GROWTH 3

/* A first run looks at so many pairs, or at all of them so many times if that is less. */
#define FIRST_WORK 2e7
#define FIRST_SWEEPS 300

/* Temperatures, as shares of the stake. */
#define HOT 0.05
#define COLD 0.003
#define COOLING_STEPS 100

/* A site that is always used has so many tickets in the draw. */
#define TICKETS 30

typedef struct annealing {
    avd_swaps *best, runs[RUNS];
    AVD_ARRAY(avd_id) tickets;
    size_t round;
    double stake, work;
    avd_monitor *monitor;
} annealing;

static void try_swaps(const annealing *a, avd_swaps *s, double heat, double until, uint64_t *seed) {
    const avd_pairs *pairs = &s->median->pairs;
    while (s->work < until) {
        const uint64_t draw = avd_scramble((*seed)++);
        const avd_id site =
            draw % 4 == 0
                ? pairs->candidates.items[avd_scramble_below(draw, pairs->candidates.count)]
                : a->tickets.items[avd_scramble_below(draw, a->tickets.count)];
        s->work++;
        if (s->slot_of[site] == AVD_NONE) {
            /* The chance (1 - x / 16)^16 is near enough e^-x, and the same on every system. */
            const avd_swap swap = avd_swaps_weigh(s, site);
            double chance = avd_clamp(1 - swap.change / (16 * heat), 0, 1);
            for (int i = 0; i < 4; i++) {
                chance *= chance;
            }
            if ((double)(draw >> 11) * 0x1p-53 < chance) {
                avd_swaps_make(s, swap);
            }
        }
    }
}

static avd_status run(void *context, size_t index, size_t worker) {
    annealing *a = context;
    avd_swaps *s = &a->runs[index];
    const size_t number = a->round * RUNS + index;
    uint64_t seed = avd_scramble(number);
    avd_swaps_reset(s, a->best->chosen);
    s->work = 0;
    for (int step = 0; step < COOLING_STEPS; step++) {
        const double done = (double)step / COOLING_STEPS, left = 1 - done;
        if (!avd_monitor_continue(a->monitor, worker, ((double)number + done) / (ROUNDS * RUNS))) {
            return AVD_ERROR_CANCELLED;
        }
        try_swaps(a, s, a->stake * (COLD + (HOT - COLD) * left * left),
                  a->work * (step + 1) / COOLING_STEPS, &seed);
    }
    return avd_swaps_descend(s, a->monitor, worker) ? AVD_OK : AVD_ERROR_CANCELLED;
}

static bool print_tickets(annealing *a, const double *usage) {
    const avd_pairs *pairs = &a->best->median->pairs;
    bool ok = true;
    for (size_t k = 0; k < pairs->candidates.count; k++) {
        const avd_id site = pairs->candidates.items[k];
        const int is_chosen = a->best->slot_of[site] != AVD_NONE;
        for (int n = is_chosen + (int)(TICKETS * sqrt(usage[site])); ok && n > 0; n--) {
            ok = avd_array_push(&a->tickets, site);
        }
    }
    return ok;
}

static avd_status run_round(annealing *a, size_t threads) {
    const avd_status status = avd_parallel_for(threads, RUNS, run, a);
    for (size_t k = 0; status == AVD_OK && k < RUNS; k++) {
        if (a->runs[k].total < a->best->total) {
            avd_swaps_reset(a->best, a->runs[k].chosen);
        }
    }
    return status;
}

avd_status avd_anneal(avd_swaps *best, const double *usage, double stake, double enough,
                      avd_trade *trade) {
    const avd_pairs *pairs = &best->median->pairs;
    annealing a = {.best = best, .stake = stake, .monitor = &trade->monitor};
    a.work = avd_min(
        FIRST_WORK, FIRST_SWEEPS * (double)(avd_pairs_count(pairs) + 16 * pairs->candidates.count));
    bool ok = print_tickets(&a, usage);
    for (size_t k = 0; ok && k < RUNS; k++) {
        ok = avd_swaps_create(&a.runs[k], best->median, best->chosen);
    }
    avd_status status = ok ? AVD_OK : AVD_ERROR_MEMORY;
    for (; status == AVD_OK && stake > 0 && a.round < ROUNDS; a.round++) {
        status = run_round(&a, trade->threads);
        a.work *= GROWTH;
        if (best->total <= enough) {
            break;
        }
    }
    for (size_t k = 0; k < RUNS; k++) {
        avd_swaps_free(&a.runs[k]);
    }
    avd_array_free(&a.tickets);
    return status;
}
