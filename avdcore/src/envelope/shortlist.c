#include "envelope/shortlist.h"

#include "base/sort.h"

#include <string.h>

bool avd_shortlist_start(avd_shortlist *shortlist, const avd_problem *problem,
                         const avd_elements *elements) {
    shortlist->count = elements->list.count;
    shortlist->need = problem->farthest ? problem->member_count - 1 : problem->order;
    shortlist->keeps_leaders = problem->ranked && avd_has_lists(problem);
    shortlist->list = avd_allocate(shortlist->count, sizeof *shortlist->list);
    for (uint32_t i = 0; shortlist->list && i < shortlist->count; i++) {
        const avd_element *element = &elements->list.items[i];
        const uint8_t flags = element->kind == AVD_ELEMENT_INTERIOR ? AVD_IS_INTERIOR : 0;
        shortlist->list[i] = (avd_candidate){.element = i, .site = element->site, .flags = flags};
        if (problem->farthest && (i == 0 || element[-1].site != element->site)) {
            shortlist->label ^= element->site;
        }
    }
    return shortlist->list != NULL;
}

static bool is_ranked(const avd_worker *worker) {
    return worker->problem->ranked && worker->problem->order > 1;
}

static void set_aside(avd_worker *worker, avd_shortlist *shortlist, const avd_candidate *list,
                      size_t count) {
    avd_unranked *unranked = avd_worker_take(worker, 1, sizeof *unranked);
    avd_candidate *copy = avd_worker_take(worker, count, sizeof *copy);
    if (unranked && copy) {
        *unranked =
            (avd_unranked){shortlist->unranked, memcpy(copy, list, count * sizeof *list), count};
        shortlist->unranked = unranked;
    }
}

void avd_shortlist_choose(avd_worker *worker, avd_shortlist *shortlist, size_t from, size_t to) {
    const avd_id site = shortlist->list[from].site;
    if (!worker->chosen) {
        shortlist->label ^= site;
        if (worker->problem->band_count && !shortlist->unranked) {
            set_aside(worker, shortlist, shortlist->list + from, to - from);
        }
    } else if (is_ranked(worker) && !shortlist->is_ranking) {
        set_aside(worker, shortlist, shortlist->list + from, to - from);
    } else {
        avd_label_key_add(&shortlist->key, site, shortlist->is_ranking ? shortlist->chosen : 0);
        worker->chosen[shortlist->chosen++] = site;
    }
    shortlist->need--;
    for (size_t i = from; i < to; i++) {
        shortlist->list[i].mark = AVD_MARK_OUT;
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

static standings count_standings(const avd_worker *worker, const avd_shortlist *shortlist,
                                 avd_id own) {
    standings s = {0, 0, false, false};
    avd_id last_cheaper = AVD_NONE, last_possible = AVD_NONE;
    for (const avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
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
static void choose_leaders(avd_worker *worker, avd_shortlist *shortlist, avd_id also) {
    for (size_t from = 0, to; from < shortlist->count && shortlist->need > 0; from = to) {
        to = avd_site_end(shortlist, from);
        bool leads = shortlist->list[from].site == also;
        for (size_t i = from; i < to; i++) {
            leads = leads || is_cheaper(worker, &shortlist->list[i]);
        }
        if (leads) {
            avd_shortlist_choose(worker, shortlist, from, to);
        }
    }
}

bool avd_shortlist_apply_marks(avd_worker *worker, avd_shortlist *shortlist, avd_candidate *pivot) {
    const avd_id own = pivot->site;
    const standings s = count_standings(worker, shortlist, own);
    const size_t need = shortlist->need;
    const bool pivot_leads = s.possibly_cheaper < need;
    if (pivot_leads || (s.cheaper > 0 && s.possibly_cheaper + s.own_open <= need)) {
        choose_leaders(worker, shortlist, pivot_leads ? own : AVD_NONE);
    }
    const bool is_full = s.cheaper + 1 >= need;
    for (avd_candidate *e = shortlist->list, *end = e + shortlist->count; e < end; e++) {
        if (e->mark == AVD_MARK_DEARER && (is_full || e->site == own)) {
            e->mark = AVD_MARK_OUT;
        }
    }
    if (s.cheaper >= need || s.own_cheaper) {
        pivot->mark = AVD_MARK_OUT;
    }
    return pivot->mark == AVD_MARK_OUT || shortlist->need < need;
}

bool avd_shortlist_detach(avd_worker *worker, avd_shortlist *shortlist) {
    avd_candidate *copy = avd_worker_take(worker, shortlist->count, sizeof *copy);
    if (copy) {
        shortlist->list = memcpy(copy, shortlist->list, shortlist->count * sizeof *copy);
    }
    return copy != NULL;
}

AVD_DEFINE_SORT_BY(sort_candidates, avd_candidate, element)

/* Starts the shortlist for the next rank among the chosen sites that have none yet. */
static void start_next_rank(avd_worker *worker, avd_shortlist *shortlist) {
    const avd_id ranked = shortlist->is_ranking ? worker->chosen[shortlist->chosen - 1] : AVD_NONE;
    size_t total = 0;
    for (const avd_unranked *unranked = shortlist->unranked; unranked; unranked = unranked->next) {
        total += unranked->count;
    }
    avd_candidate *list = avd_worker_take(worker, total, sizeof *list);
    if (!list) {
        return;
    }
    shortlist->list = list;
    shortlist->count = 0;
    for (const avd_unranked *unranked = shortlist->unranked; unranked; unranked = unranked->next) {
        for (size_t i = 0; i < unranked->count; i++) {
            list[shortlist->count] = unranked->list[i];
            list[shortlist->count].mark = AVD_MARK_OPEN;
            shortlist->count += unranked->list[i].site != ranked;
        }
    }
    if (!shortlist->is_ranking) {
        avd_worker_check(worker, sort_candidates(list, shortlist->count, NULL));
    }
    shortlist->unranked = NULL;
    set_aside(worker, shortlist, list, shortlist->count);
    shortlist->is_ranking = true;
    shortlist->need = 1;
}

/* Whether the sites that are left are just those needed, and surely present. */
static bool has_no_rivals(const avd_worker *worker, const avd_shortlist *shortlist) {
    if (avd_shortlist_is_contested(shortlist) || avd_has_more_sites(shortlist, shortlist->need)) {
        return false;
    }
    bool is_present = isinf(worker->ruler.reach);
    for (size_t i = 0; !is_present && i < shortlist->count; i++) {
        is_present = shortlist->list[i].flags & AVD_IN_REACH;
    }
    return is_present;
}

bool avd_shortlist_finish(avd_worker *worker, avd_shortlist *shortlist, uint32_t *label) {
    const avd_problem *problem = worker->problem;
    *label = AVD_NONE;
    while (worker->status == AVD_OK) {
        if (shortlist->need > 0 && shortlist->count > 0 && !has_no_rivals(worker, shortlist)) {
            return false;
        }
        for (size_t from = 0, to; shortlist->need > 0 && from < shortlist->count; from = to) {
            to = avd_site_end(shortlist, from);
            avd_shortlist_choose(worker, shortlist, from, to);
        }
        if (shortlist->need > 0) {
            return true; /* out of everyone's reach */
        }
        if (!worker->chosen) {
            *label = shortlist->label;
            return true;
        }
        if (shortlist->chosen == problem->order) {
            *label = avd_labels_intern(worker->labels, shortlist->key, worker->chosen,
                                       problem->order, problem->ranked);
            avd_worker_check(worker, *label != AVD_NONE);
            return true;
        }
        start_next_rank(worker, shortlist);
    }
    return true;
}

/* An interior that is still listed covers the cell, and so is within any reach. */
static bool recall_owner(avd_worker *worker, avd_shortlist *shortlist) {
    shortlist->list = (avd_candidate *)shortlist->unranked->list;
    shortlist->count = shortlist->unranked->count;
    shortlist->need = 1;
    shortlist->label = 0;
    shortlist->depth = shortlist->attempt = 0;
    if (!avd_shortlist_detach(worker, shortlist)) {
        return false;
    }
    for (avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        e->mark = AVD_MARK_OPEN;
        e->flags &= e->flags & AVD_IS_INTERIOR ? UINT8_MAX : AVD_IS_PIECE;
    }
    return true;
}

static avd_id middle_band(const avd_shortlist *shortlist) {
    return (shortlist->first_band + shortlist->last_band) / 2;
}

bool avd_shortlist_halve_bands(avd_worker *worker, avd_shortlist *shortlist, uint32_t *label) {
    const avd_problem *problem = worker->problem;
    if (!shortlist->unranked) {
        return false; /* out of everyone's reach */
    }
    if (shortlist->last_band == 0) {
        shortlist->last_band =
            avd_band_of(problem->bands, problem->band_count, worker->ruler.reach);
    } else if (*label == AVD_NONE) {
        shortlist->first_band = middle_band(shortlist) + 1;
    } else {
        shortlist->last_band = middle_band(shortlist);
    }
    *label = avd_band_label(problem, shortlist->unranked->list->site, shortlist->first_band);
    if (shortlist->first_band == shortlist->last_band || !recall_owner(worker, shortlist)) {
        return false;
    }
    worker->ruler.reach = problem->bands[middle_band(shortlist)];
    return true;
}
