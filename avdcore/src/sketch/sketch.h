/* What an engine is asked, and what it answers.
 *
 * A sketch is a set of polylines with a label on each side that covers a rectangular frame.
 * Its invariant is combinatorial: at every vertex, each label has as many edges leaving with the
 * label on their left as arriving so. The sides of the frame are edges too, with AVD_NONE outside.
 * The geometry need only be accurate: points are rounded, so edges may collapse, touch or cross
 * within the tolerance, and the diagram mends that. */
#ifndef AVD_SKETCH_SKETCH_H
#define AVD_SKETCH_SKETCH_H

#include "base/array.h"
#include "base/error.h"
#include "base/parallel.h"
#include "base/span.h"
#include "metric/measure.h"

#include <avd/options.h>
#include <avd/sites.h>

/* Below this share of the largest coordinate, a tolerance is within a few hundred roundings. */
#define AVD_FINEST_TOLERANCE 1e-13

/* What a point of a sketch costs at the peak, with its edges and its copies in rings. */
#define AVD_BYTES_PER_POINT 128
/* Keeps the numbers of half-edges and of ring points within 32 bits. */
#define AVD_MOST_POINTS 600000000U

static inline size_t avd_point_limit(const avd_options *options) {
    return (size_t)avd_min(options->max_points ? (double)options->max_points
                                               : avd_usable_bytes() / AVD_BYTES_PER_POINT,
                           AVD_MOST_POINTS);
}

/* A job whose options are checked and whose defaults are filled in. */
typedef struct avd_problem {
    const avd_sites *sites;
    const avd_id *members; /* the sites that take part, ascending; NULL: all of them */
    size_t member_count;
    const avd_metric *metric; /* NULL: Euclidean */
    bool power, farthest, ranked;
    size_t order;
    double max_distance; /* 0: none */
    double tolerance;
    avd_box frame;
    size_t threads, max_points;
    avd_monitor *monitor; /* may be NULL */
    const double *bands;
    size_t band_count;
    const struct avd_roads *roads; /* may be NULL */
    bool outward;
    double snap;                         /* 0: none */
    const struct avd_barriers *barriers; /* may be NULL */
    bool has_bridges;                    /* sites inside a barrier stay there, as roads do */
    bool takes_outlines;                 /* the sketch may have them */
    bool needs_all_edges;                /* even between two of those */
} avd_problem;

/* What the options say as they stand: no frame, tolerance or limit of points. */
static inline avd_problem avd_problem_of(const avd_sites *sites, const avd_options *options) {
    return (avd_problem){.sites = sites,
                         .member_count = sites ? avd_sites_count(sites) : 0,
                         .metric = options->metric,
                         .power = options->power,
                         .farthest = options->farthest,
                         .ranked = options->ranked && options->order > 1,
                         .order = options->order,
                         .max_distance = options->max_distance,
                         .threads = avd_thread_count(options->threads),
                         .max_points = avd_point_limit(options),
                         .bands = options->bands,
                         .band_count = options->band_count,
                         .roads = options->roads,
                         .outward = options->outward,
                         .snap = options->snap,
                         .barriers = options->barriers};
}

static inline avd_id avd_member(const avd_problem *problem, size_t index) {
    return problem->members ? problem->members[index] : (avd_id)index;
}

/* Whether ways are not direct. A cost may then jump, and a place may be out of everyone's reach. */
static inline bool avd_is_travel(const avd_problem *problem) {
    return problem->roads || problem->barriers;
}

/* The first band that a distance does not exceed, or else their count. */
static inline avd_id avd_band_of(const double *bands, size_t count, double distance) {
    size_t low = 0;
    while (low < count) {
        const size_t middle = (low + count) / 2;
        low = distance > bands[middle] ? middle + 1 : low;
        count = distance > bands[middle] ? count : middle;
    }
    return (avd_id)low;
}

/* The label of a band of a site's region. Without bands, that is the site. */
static inline uint32_t avd_band_label(const avd_problem *problem, avd_id site, avd_id band) {
    return site * ((uint32_t)problem->band_count + 1) + band;
}

/* The tolerance in units of the coordinates. */
static inline double avd_coordinate_tolerance(const avd_problem *problem) {
    return problem->tolerance / avd_unit_length(problem->metric);
}

#define avd_fail_points(error, max_points)                                                         \
    avd_fail(error, AVD_ERROR_LIMIT,                                                               \
             "the diagram needs more than %zu points; choose a larger tolerance, a lower order "   \
             "or a smaller study area",                                                            \
             (size_t)(max_points))

typedef struct avd_sketch_edge {
    uint32_t from, to;    /* vertices; the same for a closed loop */
    uint32_t left, right; /* two different labels; AVD_NONE outside the frame or out of reach */
    uint32_t first_bend, bend_count; /* the points between the two vertices */
} avd_sketch_edge;

typedef AVD_ARRAY(uint32_t *) avd_blocks;

/* The outlines of regions that an engine knows to be valid, as diagram/rings.h describes them. With
 * them, label i stands for sites[i], and its outline is of[i + 1] unless that is NULL. */
typedef struct avd_outlines {
    size_t count;
    avd_id *sites;
    const uint32_t **of;
    avd_blocks blocks; /* that hold them */
    bool lack_edges;   /* those between two outlines may be missing */
} avd_outlines;

static inline void avd_blocks_free(avd_blocks *blocks) {
    for (size_t i = 0; i < blocks->count; i++) {
        free(blocks->items[i]);
    }
    avd_array_free(blocks);
}

/* At order 1 a label is avd_band_label() and `label_sites` is empty. Otherwise label i is
 * the `order` sites from label_sites[i * order], ascending or by rank. No list appears twice. */
typedef struct avd_sketch {
    avd_point_array vertices, bends;
    AVD_ARRAY(avd_sketch_edge) edges;
    AVD_ARRAY(avd_id) label_sites;
    avd_outlines outlines; /* may be left zeroed */
} avd_sketch;

static inline void avd_sketch_free(avd_sketch *sketch) {
    avd_array_free(&sketch->vertices);
    avd_array_free(&sketch->bends);
    avd_array_free(&sketch->edges);
    avd_array_free(&sketch->label_sites);
    free(sketch->outlines.sites);
    free((void *)sketch->outlines.of);
    avd_blocks_free(&sketch->outlines.blocks);
    sketch->outlines = (avd_outlines){0};
}

#endif
