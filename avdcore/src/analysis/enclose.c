/* The smallest enclosing circle and the thinnest annulus (de Berg and others, section 7.4).
 *
 * The circle's centre lies on the farthest diagram of the sites' vertices. The annulus's centre is
 * a vertex of that diagram or of the nearest one, or a crossing of the two. Without a study area
 * the search starts around the sites and widens, so that near answers keep their fine tolerance. */
#include <avd/circle.h>

#include "analysis/borders.h"
#include "analysis/walls.h"
#include "base/error.h"
#include "metric/ellipsoid.h"
#include "metric/measure.h"
#include "metric/metric.h"

#include <avd/finder.h>

/* The default tolerance of the farthest diagram, as a share of the area's longer side. */
#define FINE_SHARE 1e-7

/* Golden section shrinks a segment to a billionth in this many steps. */
#define GOLDEN_STEPS 44

/* A wider search must gain this share of the radius, which rounding cannot. */
#define LEAST_GAIN 1e-12

enum {
    OUTER,
    INNER
};

typedef struct seeker {
    avd_options options;
    int sides; /* 1 for a circle, 2 for an annulus */
    avd_walls walls[2];
    avd_finder *finders[2];
    avd_id recent[2]; /* the walls that decided the last exact trial */
    double score, handicap;
    avd_circle best;
} seeker;

static double score_by(const seeker *s, const avd_id walls[2], avd_point place) {
    return avd_finder_cost(s->finders[OUTER], walls[OUTER], place) -
           (s->sides == 2 ? avd_finder_cost(s->finders[INNER], walls[INNER], place) : 0);
}

/* Any two walls bound the score from below, which spares most places a search. */
static void try_place(seeker *s, avd_point place) {
    if (score_by(s, s->recent, place) >= s->score) {
        return;
    }
    avd_contact contacts[2] = {{AVD_NONE, 0, 0}, {AVD_NONE, 0, 0}};
    for (int i = 0; i < s->sides; i++) {
        avd_finder_rank(s->finders[i], place, 1, &s->recent[i], &contacts[i].cost);
        contacts[i].site = s->walls[i].owners.items[s->recent[i]];
        contacts[i].distance = avd_finder_distance(s->finders[i], s->recent[i], place, NULL);
    }
    const double score = contacts[OUTER].cost - contacts[INNER].cost;
    if (score + s->handicap * fabs(contacts[OUTER].cost) < s->score) {
        s->score = score;
        s->best = (avd_circle){place, contacts[OUTER], contacts[INNER]};
    }
}

/* Tries the point of a segment where the score that these walls give is least. */
static void try_segment(seeker *s, const avd_id walls[2], avd_point a, avd_point b) {
    const double golden = (sqrt(5) - 1) / 2;
    double low = 0, high = 1, inner[2] = {1 - golden, golden};
    double scores[2] = {score_by(s, walls, avd_lerp(a, b, inner[0])),
                        score_by(s, walls, avd_lerp(a, b, inner[1]))};
    for (int step = 0; step < GOLDEN_STEPS; step++) {
        const int fresh = scores[0] > scores[1];
        *(fresh ? &low : &high) = inner[!fresh];
        inner[!fresh] = inner[fresh];
        scores[!fresh] = scores[fresh];
        inner[fresh] = low + (high - low) * (fresh ? golden : 1 - golden);
        scores[fresh] = score_by(s, walls, avd_lerp(a, b, inner[fresh]));
    }
    if (scores[0] + LEAST_GAIN * fabs(scores[0]) < s->score) {
        try_place(s, avd_lerp(a, b, inner[0]));
    }
}

static void try_points(seeker *s, const avd_graph *graph) {
    for (size_t i = 0; i < avd_graph_edge_count(graph); i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        for (size_t k = 0; k < edge.point_count; k++) {
            try_place(s, edge.points[k]);
        }
    }
}

static avd_status try_if_inside(seeker *s, avd_point place, avd_error *error) {
    avd_id region = AVD_NONE;
    const avd_status status =
        score_by(s, s->recent, place) < s->score
            ? avd_diagram_locate(s->walls[OUTER].diagram, place, &region, error)
            : AVD_OK;
    if (region != AVD_NONE) {
        try_place(s, place);
    }
    return status;
}

/* The middle of two sites is exact where it is the answer, so it goes first. A site can be its
 * own best place too, if it is alone or has a handicap. */
static avd_status seek_circle(seeker *s, avd_error *error) {
    const avd_walls *outer = &s->walls[OUTER];
    avd_status status = AVD_OK;
    for (size_t i = 0; status == AVD_OK && i < avd_graph_edge_count(outer->graph); i++) {
        const avd_edge edge = avd_graph_edge(outer->graph, i);
        avd_point left[2], right[2];
        avd_wall_of(outer, edge.left, left);
        avd_wall_of(outer, edge.right == AVD_NONE ? edge.left : edge.right, right);
        status = try_if_inside(s, avd_lerp(left[0], right[0], 0.5), error);
        status = status == AVD_OK ? try_if_inside(s, left[0], error) : status;
        status = status == AVD_OK ? try_if_inside(s, right[0], error) : status;
    }
    try_points(s, outer->graph);
    for (size_t i = 0; status == AVD_OK && i < avd_graph_edge_count(outer->graph); i++) {
        const avd_edge edge = avd_graph_edge(outer->graph, i);
        const avd_id walls[2] = {avd_diagram_region(outer->diagram, edge.left).sites[0], 0};
        for (size_t k = 1; k < edge.point_count; k++) {
            try_segment(s, walls, edge.points[k - 1], edge.points[k]);
        }
    }
    return status;
}

/* Between two crossings the same two walls decide, and under weights or along the rim the best
 * place can lie there. */
static bool try_crossings(seeker *s, const avd_borders *inner, avd_id far_wall, avd_point a,
                          avd_point b, avd_shares *shares) {
    shares->count = 0;
    if (!avd_borders_cross(inner, a, b, shares) || !avd_shares_finish(shares)) {
        return false;
    }
    avd_point last = a;
    for (size_t i = 0; i < shares->count; i++) {
        const avd_point next = avd_lerp(a, b, shares->items[i]), middle = avd_lerp(last, next, 0.5);
        avd_id walls[2] = {far_wall, 0};
        double cost;
        try_place(s, next);
        avd_finder_rank(s->finders[INNER], middle, 1, &walls[INNER], &cost);
        if (score_by(s, walls, middle) <
            avd_max(score_by(s, walls, last), score_by(s, walls, next))) {
            try_segment(s, walls, last, next);
        }
        last = next;
    }
    return true;
}

static avd_status seek_annulus(seeker *s, avd_error *error) {
    const avd_walls *outer = &s->walls[OUTER];
    try_points(s, outer->graph);
    try_points(s, s->walls[INNER].graph);
    avd_borders inner = {0};
    avd_shares shares = {0};
    bool ok = avd_borders_index(&inner, s->walls[INNER].graph);
    for (size_t i = 0; ok && i < avd_graph_edge_count(outer->graph); i++) {
        const avd_edge edge = avd_graph_edge(outer->graph, i);
        const avd_id wall = avd_diagram_region(outer->diagram, edge.left).sites[0];
        for (size_t k = 1; ok && k < edge.point_count; k++) {
            ok = try_crossings(s, &inner, wall, edge.points[k - 1], edge.points[k], &shares);
        }
    }
    avd_borders_free(&inner);
    avd_array_free(&shares);
    return ok ? AVD_OK : avd_fail_memory(error);
}

static avd_status seek_in(seeker *s, avd_options options, avd_error *error) {
    avd_status status = s->sides == 2 ? avd_walls_build(&s->walls[INNER], &options, error) : AVD_OK;
    if (options.tolerance == 0) {
        avd_box box = avd_box_empty();
        for (size_t i = 0; i < options.area_part_count; i++) {
            box = avd_box_union(box, avd_box_of(options.area[i].points, options.area[i].count));
        }
        const double side = avd_box_longer_side(box);
        options.tolerance = FINE_SHARE * avd_max(side, 1e-5 * avd_box_magnitude(box)) *
                            avd_unit_length(options.metric);
    }
    options.farthest = true;
    status = status == AVD_OK ? avd_walls_build(&s->walls[OUTER], &options, error) : status;
    return status != AVD_OK ? status
           : s->sides == 2  ? seek_annulus(s, error)
                            : seek_circle(s, error);
}

static avd_box widen(avd_box box, double factor, bool on_ground) {
    const double margin = avd_box_longer_side(box) * (factor - 1) / 2;
    avd_box wide = avd_box_grown(box, margin);
    if (on_ground) {
        const double west = floor((box.xmin + box.xmax) / 2) - 180;
        wide = (avd_box){avd_max(wide.xmin, west), avd_max(wide.ymin, -90),
                         avd_min(wide.xmax, west + 360), avd_min(wide.ymax, 90)};
    }
    return wide;
}

static avd_status seek_anywhere(seeker *s, const avd_sites *sites, avd_error *error) {
    static const double factors[] = {1, 8, 1000};
    const bool on_ground = avd_metric_ellipsoid(s->options.metric) != NULL;
    avd_box start, box = {0};
    avd_status status = avd_default_area(sites, s->options.metric, &start, error);
    for (int i = 0; status == AVD_OK && i < (s->sides == 2 && !on_ground ? 3 : 2); i++) {
        avd_options options = s->options;
        avd_box_area frame;
        box = widen(start, factors[i], on_ground);
        avd_use_box(&options, box, &frame);
        options.tolerance *= factors[i];
        s->handicap = i > 0 ? LEAST_GAIN : 0;
        status = seek_in(s, options, error);
    }
    const avd_point c = s->best.center;
    const double to_rim =
        avd_min(avd_min(c.x - box.xmin, box.xmax - c.x), avd_min(c.y - box.ymin, box.ymax - c.y));
    if (status == AVD_OK && !on_ground && to_rim <= FINE_SHARE * (box.xmax - box.xmin)) {
        return avd_fail(error, AVD_ERROR_NO_ANSWER,
                        "the fit only improves as the centre moves away, as it does for sites "
                        "along a straight line; give a study area to hold the centre");
    }
    return status;
}

static avd_status seek(const avd_sites *sites, const avd_options *options, int sides,
                       avd_circle *circle, avd_error *error) {
    seeker s = {.sides = sides, .score = INFINITY};
    avd_status status = avd_query_options(sites, options, &s.options, error);
    if (status == AVD_OK && s.options.metric && s.options.metric->ops->whole_sites) {
        status = avd_fail(error, AVD_ERROR_UNSUPPORTED, "circles need a built-in distance");
    }
    for (int i = 0; status == AVD_OK && i < sides; i++) {
        avd_options own = s.options;
        own.farthest = i == OUTER;
        status = avd_walls_add_sites(&s.walls[i], sites,
                                     i == OUTER ? AVD_BY_VERTEX : AVD_BY_SEGMENT, true, error);
        status = status == AVD_OK ? avd_finder_create(s.walls[i].sites, &own, &s.finders[i], error)
                                  : status;
    }
    if (status == AVD_OK) {
        status = s.options.area_part_count ? seek_in(&s, s.options, error)
                                           : seek_anywhere(&s, sites, error);
    }
    *circle = s.best;
    for (int i = 0; i < 2; i++) {
        avd_walls_free(&s.walls[i]);
        avd_finder_free(s.finders[i]);
    }
    return status;
}

avd_status avd_enclosing_circle(const avd_sites *sites, const avd_options *options,
                                avd_circle *circle, avd_error *error) {
    return seek(sites, options, 1, circle, error);
}

avd_status avd_thinnest_annulus(const avd_sites *sites, const avd_options *options,
                                avd_circle *annulus, avd_error *error) {
    return seek(sites, options, 2, annulus, error);
}
