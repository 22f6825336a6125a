/* A quarter of the tolerance doubles the points on curves. So two coarse sketches, whose difference
 * leaves out the vertices and corners, tell how many the true one has. */
#include "envelope/envelope.h"

#include "metric/metric.h"

/* The finer of the two has this many times fewer points on curves than the true sketch. */
#define SAVING 128.0

/* Over many curves a forecast is good to about a tenth. */
#define MARGIN 1.25

/* Finer tolerances than this share of a region's width are what sets the number of points. */
#define FINE_SHARE 1e-3

/* Whether coarse sketches would tell anything, and the limit could be in reach at all. */
static bool is_in_doubt(const avd_problem *p) {
    const double regions = (double)p->member_count * (double)(p->order + p->band_count);
    const double side = avd_box_longer_side(p->frame);
    avd_ruler ruler;
    avd_ruler_init(&ruler, p->metric, p->power, p->max_distance, p->tolerance, p->frame);
    const double share = ruler.tolerance * sqrt(regions) / side;
    return !ruler.ops->polygonal && share * SAVING * SAVING < FINE_SHARE &&
           3 * regions / sqrt(share) > (double)p->max_points;
}

static avd_status count_bends(const avd_problem *problem, double saving, double *bends,
                              avd_error *error) {
    avd_problem coarse = *problem;
    coarse.tolerance *= saving * saving;
    avd_sketch sketch = {0};
    const avd_status status = avd_envelope_sketch(&coarse, &sketch, error);
    *bends = (double)sketch.bends.count;
    avd_sketch_free(&sketch);
    return status;
}

avd_status avd_envelope_forecast(const avd_problem *problem, avd_error *error) {
    if (!is_in_doubt(problem)) {
        return AVD_OK;
    }
    const double allowed = MARGIN * (double)problem->max_points / (2 * SAVING);
    double fewer, more = 0;
    avd_status status = count_bends(problem, 2 * SAVING, &fewer, error);
    if (status == AVD_OK && fewer > allowed / 2) {
        status = count_bends(problem, SAVING, &more, error);
    }
    return status == AVD_OK && more - fewer > allowed ? avd_fail_points(error, problem->max_points)
                                                      : status;
}
