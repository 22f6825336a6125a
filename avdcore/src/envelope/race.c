#include "envelope/race.h"

#include <string.h>

static bool is_ranked(const avd_worker *worker) {
    return worker->problem->ranked && worker->problem->order > 1;
}

static void seat(avd_worker *worker, avd_race *race, const avd_candidate *list, size_t count) {
    avd_bench *bench = avd_worker_take(worker, 1, sizeof *bench);
    avd_candidate *copy = avd_worker_take(worker, count, sizeof *copy);
    if (bench && copy) {
        *bench = (avd_bench){race->bench, memcpy(copy, list, count * sizeof *list), count};
        race->bench = bench;
    }
}

void avd_race_choose(avd_worker *worker, avd_race *race, size_t from, size_t to) {
    const avd_id site = race->list[from].site;
    if (!worker->chosen) {
        race->label ^= site;
    } else if (is_ranked(worker) && !race->is_ranking) {
        seat(worker, race, race->list + from, to - from);
    } else {
        avd_label_key_add(&race->key, site, race->is_ranking ? race->chosen : 0);
        worker->chosen[race->chosen++] = site;
    }
    race->need--;
    for (size_t i = from; i < to; i++) {
        race->list[i].mark = AVD_MARK_OUT;
    }
}

static bool is_cheaper(const avd_worker *worker, const avd_candidate *candidate) {
    return candidate->mark == AVD_MARK_CHEAPER &&
           (isinf(worker->ruler.reach) || (candidate->flags & AVD_IN_REACH));
}

/* How the sites stand against the pivot. */
typedef struct standings {
    size_t cheaper, possibly_cheaper; /* other sites */
    bool own_cheaper, own_open;       /* other elements of the pivot's site */
} standings;

static standings count_standings(const avd_worker *worker, const avd_race *race, avd_id own) {
    standings s = {0, 0, false, false};
    avd_id last_cheaper = AVD_NONE, last_possible = AVD_NONE;
    for (const avd_candidate *e = race->list; e < race->list + race->count; e++) {
        if (e->mark > AVD_MARK_CHEAPER) {
            continue;
        }
        if (e->site == own) {
            s.own_cheaper = s.own_cheaper || is_cheaper(worker, e);
            s.own_open = true;
            continue;
        }
        s.possibly_cheaper += e->site != last_possible;
        last_possible = e->site;
        if (is_cheaper(worker, e)) {
            s.cheaper += e->site != last_cheaper;
            last_cheaper = e->site;
        }
    }
    return s;
}

/* Chooses the sites that are cheaper than the pivot, and the site `also` unless it is AVD_NONE. */
static void choose_leaders(avd_worker *worker, avd_race *race, avd_id also) {
    for (size_t from = 0, to; from < race->count && race->need > 0; from = to) {
        to = avd_site_end(race, from);
        bool leads = race->list[from].site == also;
        for (size_t i = from; i < to; i++) {
            leads = leads || is_cheaper(worker, &race->list[i]);
        }
        if (leads) {
            avd_race_choose(worker, race, from, to);
        }
    }
}

bool avd_race_apply_marks(avd_worker *worker, avd_race *race, avd_candidate *pivot) {
    const avd_id own = pivot->site;
    const standings s = count_standings(worker, race, own);
    const size_t need = race->need;
    const bool pivot_leads = s.possibly_cheaper < need;
    if (pivot_leads || (s.cheaper > 0 && s.possibly_cheaper + s.own_open <= need)) {
        choose_leaders(worker, race, pivot_leads ? own : AVD_NONE);
    }
    const bool is_full = s.cheaper + 1 >= need;
    for (avd_candidate *e = race->list, *end = e + race->count; e < end; e++) {
        if (e->mark == AVD_MARK_DEARER && (is_full || e->site == own)) {
            e->mark = AVD_MARK_OUT;
        }
    }
    if (s.cheaper >= need || s.own_cheaper) {
        pivot->mark = AVD_MARK_OUT;
    }
    return pivot->mark == AVD_MARK_OUT || race->need < need;
}

bool avd_race_detach(avd_worker *worker, avd_race *race) {
    avd_candidate *copy = avd_worker_take(worker, race->count, sizeof *copy);
    if (copy) {
        race->list = memcpy(copy, race->list, race->count * sizeof *copy);
    }
    return copy != NULL;
}

static int compare_elements(const void *a, const void *b) {
    const uint32_t x = ((const avd_candidate *)a)->element, y = ((const avd_candidate *)b)->element;
    return (x > y) - (x < y);
}

/* Starts the race for the next rank among the sites on the bench that have none yet. */
static void start_next_rank(avd_worker *worker, avd_race *race) {
    const avd_id ranked = race->is_ranking ? worker->chosen[race->chosen - 1] : AVD_NONE;
    size_t total = 0;
    for (const avd_bench *bench = race->bench; bench; bench = bench->next) {
        total += bench->count;
    }
    avd_candidate *list = avd_worker_take(worker, total, sizeof *list);
    if (!list) {
        return;
    }
    race->list = list;
    race->count = 0;
    for (const avd_bench *bench = race->bench; bench; bench = bench->next) {
        for (size_t i = 0; i < bench->count; i++) {
            list[race->count] = bench->list[i];
            list[race->count].mark = AVD_MARK_OPEN;
            race->count += bench->list[i].site != ranked;
        }
    }
    if (!race->is_ranking) {
        qsort(list, race->count, sizeof *list, compare_elements);
    }
    race->bench = NULL;
    seat(worker, race, list, race->count);
    race->is_ranking = true;
    race->need = 1;
}

/* Whether the sites that are left are just those needed, and surely present. */
static bool has_no_rivals(const avd_worker *worker, const avd_race *race) {
    if (avd_race_is_contested(race)) {
        return false;
    }
    size_t sites = 1;
    unsigned flags = race->list[0].flags;
    for (size_t i = 1; i < race->count && sites <= race->need; i++) {
        sites += race->list[i].site != race->list[i - 1].site;
        flags |= race->list[i].flags;
    }
    return sites <= race->need && (isinf(worker->ruler.reach) || (flags & AVD_IN_REACH));
}

bool avd_race_finish(avd_worker *worker, avd_race *race, uint32_t *label) {
    const avd_problem *problem = worker->problem;
    *label = AVD_NONE;
    while (worker->status == AVD_OK) {
        if (race->need > 0 && race->count > 0 && !has_no_rivals(worker, race)) {
            return false;
        }
        for (size_t from = 0, to; race->need > 0 && from < race->count; from = to) {
            to = avd_site_end(race, from);
            avd_race_choose(worker, race, from, to);
        }
        if (race->need > 0) {
            return true; /* out of everyone's reach */
        }
        if (!worker->chosen) {
            *label = race->label;
            return true;
        }
        if (race->chosen == problem->order) {
            *label = avd_labels_intern(worker->labels, race->key, worker->chosen, problem->order,
                                       problem->ranked);
            avd_worker_check(worker, *label != AVD_NONE);
            return true;
        }
        start_next_rank(worker, race);
    }
    return true;
}
