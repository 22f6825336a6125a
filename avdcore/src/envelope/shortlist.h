/* What is still open in a cell: the elements that can matter there, and how many of their sites
 * are yet to be chosen. Whatever is settled holds in every part of the cell, so a part starts from
 * a copy. The farthest site is the one left when all others are chosen. */
#ifndef AVD_ENVELOPE_SHORTLIST_H
#define AVD_ENVELOPE_SHORTLIST_H

#include "envelope/worker.h"

/* A shortlist of so few is cheaper to finish by exact comparisons than to thin out further. */
#define AVD_FEW_CANDIDATES 14

/* How a candidate compares with the pivot throughout the cell. */
typedef enum avd_mark {
    AVD_MARK_OPEN,
    AVD_MARK_CHEAPER,
    AVD_MARK_DEARER,
    AVD_MARK_PIVOT,
    AVD_MARK_OUT /* to be removed */
} avd_mark;

enum avd_candidate_flag {
    AVD_IS_PIECE = 1, /* `state` does not fork; an interior covers the cell */
    AVD_IN_REACH = 2, /* of the whole cell */
    AVD_IS_INTERIOR = 4,
    AVD_LOSES_BELOW = 8, /* on the negative side of the last line from avd_find_strips() */
    AVD_LOSES_ABOVE = 16
};

typedef struct avd_candidate {
    uint32_t element;
    avd_id site;
    uint32_t state;
    float lead;        /* its cost at the centre, less that of the last site to be chosen there */
    uint8_t tie_state; /* its state in the Euclidean round */
    uint8_t mark, flags;
} avd_candidate;

/* The elements of chosen sites, kept until the sites are put in order or the band is found. */
typedef struct avd_unranked avd_unranked;
struct avd_unranked {
    const avd_unranked *next;
    const avd_candidate *list;
    size_t count;
};

typedef struct avd_shortlist {
    avd_candidate *list; /* ascending by element, and so grouped by site */
    size_t count;
    size_t need;

    size_t chosen;     /* how many are in worker->chosen */
    avd_label_key key; /* of those */
    avd_id label;      /* at order 1; for the farthest, the exclusive or of the sites not chosen */

    const avd_unranked *unranked;
    bool is_ranking;    /* the unranked sites are being put in order, one at a time */
    bool keeps_leaders; /* no site is chosen yet: `unranked` takes only placed interiors */
    bool has_strips;    /* the cell comes from a cut along strips */

    /* Under bands, once the owner is in `unranked`: the first and last band that are left. */
    avd_id first_band, last_band;

    unsigned depth, attempt;
} avd_shortlist;

/* Fills a zeroed shortlist with all elements. The caller frees its list. False without memory. */
bool avd_shortlist_start(avd_shortlist *shortlist, const avd_problem *problem,
                         const avd_elements *elements);

/* The end of the group of candidates of one site that starts at `from`. */
static inline size_t avd_site_end(const avd_shortlist *shortlist, size_t from) {
    size_t to = from + 1;
    while (to < shortlist->count && shortlist->list[to].site == shortlist->list[from].site) {
        to++;
    }
    return to;
}

static inline bool avd_has_more_sites(const avd_shortlist *shortlist, size_t limit) {
    size_t sites = 1;
    for (size_t i = 1; shortlist->count > limit && i < shortlist->count && sites <= limit; i++) {
        sites += shortlist->list[i].site != shortlist->list[i - 1].site;
    }
    return sites > limit;
}

/* Chooses the site of a group and marks its candidates out. */
void avd_shortlist_choose(avd_worker *worker, avd_shortlist *shortlist, size_t from, size_t to);

/* Draws what follows from the marks against a pivot that is in reach. True if the pivot is gone or
 * a site was chosen. */
bool avd_shortlist_apply_marks(avd_worker *worker, avd_shortlist *shortlist, avd_candidate *pivot);

static inline void avd_shortlist_drop_flagged(avd_shortlist *shortlist, unsigned flag) {
    for (avd_candidate *e = shortlist->list; e < shortlist->list + shortlist->count; e++) {
        e->mark = e->flags & flag ? AVD_MARK_OUT : e->mark;
    }
}

/* Removes the candidates that are marked out. */
static inline void avd_shortlist_sweep(avd_shortlist *shortlist) {
    avd_candidate *kept = shortlist->list;
    for (const avd_candidate *e = shortlist->list, *end = e + shortlist->count; e < end; e++) {
        const bool stays = e->mark != AVD_MARK_OUT;
        *kept = *e;
        kept += stays;
    }
    shortlist->count = (size_t)(kept - shortlist->list);
}

/* Whether two sites are still after the one place left; a quick test before avd_shortlist_finish().
 */
static inline bool avd_shortlist_is_contested(const avd_shortlist *shortlist) {
    return shortlist->need == 1 && shortlist->count > 1 &&
           shortlist->list[0].site != shortlist->list[shortlist->count - 1].site;
}

/* Whether the cell's label is known. It may instead set up the shortlist for the next rank. */
bool avd_shortlist_finish(avd_worker *worker, avd_shortlist *shortlist, uint32_t *label);

/* Under bands, takes a finished shortlist and its label. If several bands are left, it sets up a
 * shortlist of the owner alone, sets the reach that halves them and returns true. Otherwise it
 * leaves the cell's label. */
bool avd_shortlist_halve_bands(avd_worker *worker, avd_shortlist *shortlist, uint32_t *label);

/* Gives the shortlist a list of its own, in the worker's arena. */
bool avd_shortlist_detach(avd_worker *worker, avd_shortlist *shortlist);

#endif
