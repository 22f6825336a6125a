/* The descent of the envelope engine, without the contest: whoever is still listed in a box that is
 * not halved is a contender. Stopping early only adds contenders, so no rule here can lose one. */
#include "build/problem.h"
#include "envelope/descent.h"
#include "sites/sites.h"

#include <avd/tiles.h>

/* A list that is at most this much longer than the order is not worth halving. */
#define FEW_CANDIDATES 6

/* Halving ends once it has looked at this many candidates: a base, and so many for each element.
 * Only sites that cost nearly the same over a wide area use them up. */
#define BASE_ALLOWANCE 5e7
#define ALLOWANCE_PER_ELEMENT 512

typedef struct sieve {
    avd_worker worker;
    const avd_area *area; /* NULL: the frame */
    bool *contends;
    double allowance;
    double smallest; /* side of a box that is still halved */
} sieve;

static bool meets_area(const sieve *s, avd_box box) {
    const avd_point origin = s->worker.ruler.origin;
    const avd_box placed =
        avd_box_grown(avd_box_from(box, avd_scale(origin, -1)), s->worker.ruler.grain);
    return !s->area || avd_area_border_meets(s->area, placed) ||
           avd_area_holds(s->area, (avd_point){placed.xmin, placed.ymin});
}

static void admit_chosen(const sieve *s, const avd_shortlist *shortlist) {
    for (size_t i = 0; i < shortlist->chosen; i++) {
        s->contends[s->worker.chosen[i]] = true;
    }
    if (!s->worker.chosen && shortlist->need == 0) {
        s->contends[shortlist->label] = true;
    }
}

static bool has_undecided(const sieve *s, const avd_shortlist *shortlist) {
    for (size_t i = 0; shortlist->need > 0 && i < shortlist->count; i++) {
        if (!s->contends[shortlist->list[i].site]) {
            return true;
        }
    }
    return false;
}

static bool is_last(const sieve *s, const avd_descent *step) {
    return step->shortlist.count <= step->shortlist.need + FEW_CANDIDATES || s->allowance < 0 ||
           avd_box_longer_side(step->box) <= s->smallest;
}

static void sift(sieve *s, avd_descent step) {
    avd_worker *worker = &s->worker;
    if (!avd_monitor_continue(worker->problem->monitor, 0, 0)) {
        worker->status = AVD_ERROR_CANCELLED;
    }
    avd_halving halving;
    s->allowance -= (double)step.shortlist.count;
    avd_descent_survey(worker, &step, &halving);
    admit_chosen(s, &step.shortlist);
    if (worker->status != AVD_OK || !has_undecided(s, &step.shortlist)) {
        return;
    }
    if (is_last(s, &step)) {
        for (size_t i = 0; i < step.shortlist.count; i++) {
            s->contends[step.shortlist.list[i].site] = true;
        }
        return;
    }
    for (int side = 0; side < 2; side++) {
        const avd_arena_mark mark = worker->arena.top;
        avd_descent half = avd_descent_half(&step, halving, side);
        if (meets_area(s, half.box) &&
            (side == 1 || avd_shortlist_detach(worker, &half.shortlist))) {
            sift(s, half);
        }
        worker->arena.top = mark;
    }
}

static avd_status sift_all(sieve *s, const avd_problem *problem, avd_error *error) {
    avd_ruler ruler;
    avd_ruler_init(&ruler, problem->metric, problem->power, problem->max_distance,
                   problem->tolerance, problem->frame);
    avd_elements elements = {0};
    avd_descent step = {.box = avd_box_from(problem->frame, ruler.origin)};
    avd_status status = avd_elements_build(&elements, &ruler, problem->sites, NULL,
                                           problem->member_count, &problem->frame, error);
    if (status == AVD_OK) {
        s->allowance = BASE_ALLOWANCE + ALLOWANCE_PER_ELEMENT * (double)elements.list.count;
        s->smallest = avd_coordinate_tolerance(problem);
        if (avd_worker_start(&s->worker, problem, &ruler, &elements) &&
            avd_worker_check(&s->worker,
                             avd_shortlist_start(&step.shortlist, problem, &elements))) {
            sift(s, step);
        }
        status = s->worker.status == AVD_OK                ? AVD_OK
                 : s->worker.status == AVD_ERROR_CANCELLED ? avd_fail_cancelled(error)
                                                           : avd_fail_memory(error);
    }
    free(step.shortlist.list);
    avd_worker_free(&s->worker);
    avd_elements_free(&elements);
    return status;
}

avd_status avd_find_contenders(const avd_sites *sites, const avd_options *options, bool *contends,
                               avd_error *error) {
    avd_options o = avd_default_options();
    if (options && !avd_struct_read(&o, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (o.farthest || o.roads || o.barriers) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "%s cannot be built in tiles",
                        o.farthest ? "the farthest diagram"
                                   : "a diagram by road or around barriers");
    }
    const size_t count = sites ? sites->count : 0, order = o.order;
    for (size_t i = 0; i < count; i++) {
        contends[i] = count <= order;
    }
    if (count <= order) {
        return AVD_OK;
    }
    /* The order does not have to fit memory here, and ranks and bands need no other sites. */
    o.order = order ? 1 : 0;
    o.band_count = 0;
    avd_problem problem;
    avd_monitor monitor;
    avd_area *area;
    avd_monitor_init(&monitor, &o);
    avd_status status = avd_problem_create(sites, &o, &problem, &area, error);
    problem.order = order;
    problem.monitor = &monitor;
    sieve s = {.area = area, .contends = contends};
    status = status == AVD_OK ? sift_all(&s, &problem, error) : status;
    avd_area_free(area);
    return status;
}
