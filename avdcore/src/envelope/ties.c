#include "envelope/ties.h"

#include "base/select.h"

#define FEW_TIES 3

/* In grains: floors this close may differ by rounding alone. */
#define TIE_WIDTH 16

/* A segment counts as farther by up to this share of its distance for leaning away from a place. */
#define LEAN_SHARE 1e-9

typedef struct tied {
    double distance;
    avd_candidate *candidate;
} tied;

static avd_point foot_of(const avd_element *element, avd_point x) {
    const double share = avd_foot_share(x, element->a, element->b);
    return share < 1 ? avd_lerp(element->a, element->b, share) : element->b;
}

static double leaning_distance(const avd_element *element, avd_point x) {
    const avd_point away = avd_sub(x, foot_of(element, x));
    const avd_point along = avd_unit(avd_sub(element->b, element->a));
    return avd_length(away) + LEAN_SHARE * fabs(avd_dot(along, away));
}

bool avd_order_ties(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    const avd_arena_mark mark = worker->arena.top;
    tied *ties = avd_worker_take(worker, shortlist->count, sizeof *ties);
    const double width = TIE_WIDTH * worker->ruler.grain * worker->ruler.metric->steepest;
    size_t count = 0, cheaper = 0;
    for (avd_candidate *e = shortlist->list; ties && e < shortlist->list + shortlist->count; e++) {
        const avd_element *element = &worker->elements[e->element];
        if (fabsf(e->lead) > width * element->slope || element->kind == AVD_ELEMENT_INTERIOR) {
            cheaper += e->lead < 0;
        } else {
            ties[count++] = (tied){leaning_distance(element, hull->centre), e};
        }
    }
    if (count > FEW_TIES) {
        const size_t wanted = shortlist->need > cheaper ? shortlist->need - cheaper : 1;
        const size_t last = (wanted < count ? wanted : count) - 1;
        avd_select(ties, count, sizeof *ties, offsetof(tied, distance), last);
        for (const tied *t = ties; t < ties + count; t++) {
            const double level = ties[last].distance;
            t->candidate->lead =
                (float)(width * (t->distance - level) / (t->distance + level + DBL_MIN));
        }
    }
    worker->arena.top = mark;
    return count > FEW_TIES;
}

/* The places that are nearer to one point than to all of a segment form a convex set. */
bool avd_is_nearer_throughout(const avd_ruler *ruler, const avd_hull *hull,
                              const avd_element *first, const avd_element *second) {
    const avd_point source = foot_of(first, hull->centre);
    for (const avd_point *x = hull->points; x < hull->points + hull->count; x++) {
        const avd_point foot = foot_of(second, *x), apart = avd_sub(source, foot);
        const avd_point twice = avd_add(avd_sub(*x, source), avd_sub(*x, foot));
        if (avd_dot(apart, twice) <= 4 * ruler->grain * (avd_taxicab(apart) + avd_taxicab(twice))) {
            return false;
        }
    }
    return true;
}
