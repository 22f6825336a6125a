/* Travel along roads.
 *
 * With avd_options.roads, the distance d from a place to a site is that of the cheapest way along
 * the roads, from the road point nearest to the place to the road point nearest to the site. The
 * steps to and from the road are free, and of equally near road points the cheapest counts.
 * A site joins wherever it touches or covers a road, and each of its parts joins on its own. */
#ifndef AVD_ROADS_H
#define AVD_ROADS_H

#include <avd/options.h>
#include <avd/sites.h>

#define AVD_MAX_ROAD_POINTS 500000000U

/* One line. Lines join wherever they share a point. */
typedef struct avd_road {
    size_t size;
    const avd_point *points;
    size_t count;

    /* What one unit of length adds to d, as drawn and against it: 1 for lengths, or minutes per
     * unit. Positive; INFINITY closes that direction. */
    double forward, backward;

    bool through_only; /* nobody starts on it, as on a motorway or in a tunnel */

    /* NULL, or a number for each point. Points with different numbers do not join. */
    const int64_t *nodes;

    /* NULL, or what passing each point adds to d. It is spread over the line as far as the
     * junctions on either side. INFINITY blocks the point, as a bollard does: nothing joins there.
     */
    const double *delays;
} avd_road;

static inline avd_road avd_default_road(void) {
    avd_road road = {sizeof(avd_road), NULL, 0, 1, 1, false, NULL, NULL};
    return road;
}

/* Lines that are yet to be joined. They are numbered from 0 in the order added. */
typedef struct avd_road_lines avd_road_lines;

AVD_API avd_status avd_road_lines_create(avd_road_lines **lines, avd_error *error);
AVD_API void avd_road_lines_free(avd_road_lines *lines);

/* Copies a line in. One that has no length or is closed both ways only takes a number.
 * A failure leaves the set as it was. */
AVD_API avd_status avd_road_lines_add(avd_road_lines *lines, const avd_road *road,
                                      avd_error *error);

/* How lines become a network. A part is a set of roads that can all be reached from each other. */
typedef struct avd_road_rules {
    size_t size;
    double metre; /* in units of length; it scales the two defaults */

    /* A line's end that is this near another line is joined to it by a straight piece.
     * 0: never. Negative: a millimetre. */
    double gap;

    /* Nobody starts on a shorter part, nor on a road that is in no part.
     * Negative: a hundredth of the longest part, and at most 5 km. */
    double min_part;

    bool join_crossings; /* of lines that share no point there; else they are bridges */
} avd_road_rules;

static inline avd_road_rules avd_default_road_rules(void) {
    avd_road_rules rules = {sizeof(avd_road_rules), 1, -1, -1, false};
    return rules;
}

/* A network never changes, so many threads may use it at once. Diagrams and finders share it and
 * keep it alive: it may be freed before them. */
typedef struct avd_roads avd_roads;

/* Of the options it uses the metric, which is NULL or on the ground, the barriers, the threads and
 * the callbacks. Roads cross barriers as bridges do, and places step to a road around them.
 * `rules` and `options` may be NULL. */
AVD_API avd_status avd_roads_build(const avd_road_lines *lines, const avd_road_rules *rules,
                                   const avd_options *options, avd_roads **roads, avd_error *error);
AVD_API void avd_roads_free(avd_roads *roads);

AVD_API avd_box avd_roads_bounds(const avd_roads *roads);

/* The roads in the study area, cut into pieces with one label and a cost that changes evenly. */
typedef struct avd_road_piece {
    const avd_point *points;
    size_t point_count;
    size_t line;               /* that it is cut from, or whose end it joins across a gap */
    const avd_id *sites;       /* as in a region; NULL where too few sites reach it */
    avd_id band;               /* as in avd_diagram_bands() */
    double from_cost, to_cost; /* of the dearest of those sites; else NAN */
} avd_road_piece;

/* Calls `take` for each piece of options->roads, line by line, on the calling thread. The piece is
 * valid during the call. Returning false cancels the job. */
AVD_API avd_status avd_roads_cut(const avd_sites *sites, const avd_options *options,
                                 bool (*take)(const avd_road_piece *piece, void *user), void *user,
                                 avd_error *error);

/* What state a network is in. All but the counts are lengths. */
typedef struct avd_road_account {
    size_t size;
    size_t segment_count, part_count;
    double length, longest_part, min_part;

    size_t short_count; /* of the parts that nobody starts on for being short */
    double short_length;
    size_t empty_count; /* of the parts that people start on and no site joins */
    double empty_length, longest_empty;

    /* How many parts, the longest aside, cross another; how many lie within 10 m of another at a
     * line's end; and the gap that would join all of these. */
    size_t crossing_count, gap_count;
    double gap;
} avd_road_account;

static inline avd_road_account avd_default_road_account(void) {
    avd_road_account account = {sizeof(avd_road_account), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    return account;
}

/* How a site joins the roads. */
typedef struct avd_road_entry {
    double distance;    /* to the nearest road; INFINITY if that is beyond the options' `snap` */
    double part_length; /* of the longest part that it joins; else 0 */
} avd_road_entry;

/* Of options->roads. `entries`, unless NULL, has room for each site. */
AVD_API avd_status avd_roads_review(const avd_sites *sites, const avd_options *options,
                                    avd_road_account *account, avd_road_entry *entries,
                                    avd_error *error);

#endif
