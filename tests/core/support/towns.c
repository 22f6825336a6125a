#include "support/towns.h"

#include "support/check.h"
#include "support/random.h"

#include <stdlib.h>

#define SPACING 100.0
#define STREETS 36
#define SAME_PLACE 1e-8
#define SAME_COST 1e-7

static double between(avd_point a, avd_point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

static bool one_in(town *t, uint32_t count) {
    return random_below(&t->random, count) == 0;
}

static void lay_corners(town *t, bool is_shaken) {
    t->origin = one_in(t, 2) ? (avd_point){0, 0} : (avd_point){512345, 5712345};
    for (int i = 0; i < TOWN_CORNERS; i++) {
        const int column = i % TOWN_SIDE, row = i / TOWN_SIDE;
        const double x = column + is_shaken * random_between(&t->random, -0.3, 0.3);
        const double y = row + is_shaken * random_between(&t->random, -0.3, 0.3);
        t->corners[i] = (avd_point){t->origin.x + SPACING * x, t->origin.y + SPACING * y};
    }
}

static int neighbour(town *t, int corner) {
    for (;;) {
        const int x = corner % TOWN_SIDE + (int)random_below(&t->random, 3) - 1;
        const int y = corner / TOWN_SIDE + (int)random_below(&t->random, 3) - 1;
        if (x >= 0 && x < TOWN_SIDE && y >= 0 && y < TOWN_SIDE && y * TOWN_SIDE + x != corner) {
            return y * TOWN_SIDE + x;
        }
    }
}

static void add_street(town *t, avd_road_lines *lines, bool is_plain) {
    avd_point points[6];
    avd_road road = avd_default_road();
    road.points = points;
    road.count = 2 + random_below(&t->random, 5);
    if (!is_plain) {
        road.forward = 0.5 * (1 + random_below(&t->random, 3));
        road.backward = one_in(t, 3) ? INFINITY : 0.5 * (1 + random_below(&t->random, 3));
        road.through_only = one_in(t, 8);
    }
    int corner = (int)random_below(&t->random, TOWN_CORNERS);
    points[0] = t->corners[corner];
    for (size_t i = 1; i < road.count; i++) {
        const int next = neighbour(t, corner);
        points[i] = t->corners[next];
        const double length = between(points[i - 1], points[i]);
        t->blocks[t->block_count++] = (town_block){
            {corner, next}, {road.backward * length, road.forward * length}, !road.through_only};
        corner = next;
    }
    assert_ok(avd_road_lines_add(lines, &road, NULL));
}

/* Floyd and Warshall. */
static void find_times(town *t) {
    for (int i = 0; i < TOWN_CORNERS * TOWN_CORNERS; i++) {
        t->times[i / TOWN_CORNERS][i % TOWN_CORNERS] = i % (TOWN_CORNERS + 1) ? INFINITY : 0;
    }
    for (int i = 0; i < 2 * t->block_count; i++) {
        const town_block *b = &t->blocks[i / 2];
        double *time = &t->times[b->ends[!(i % 2)]][b->ends[i % 2]];
        *time = fmin(*time, b->times[i % 2]);
    }
    for (int via = 0; via < TOWN_CORNERS; via++) {
        for (int i = 0; i < TOWN_CORNERS * TOWN_CORNERS; i++) {
            const int a = i / TOWN_CORNERS, b = i % TOWN_CORNERS;
            t->times[a][b] = fmin(t->times[a][b], t->times[a][via] + t->times[via][b]);
        }
    }
    for (town_block *b = t->blocks; b < t->blocks + t->block_count; b++) {
        b->has_starts &=
            isfinite(t->times[b->ends[0]][b->ends[1]] + t->times[b->ends[1]][b->ends[0]]);
    }
}

static int find_feet(const town *t, avd_point p, town_door *feet) {
    double gaps[TOWN_MOST_BLOCKS], shares[TOWN_MOST_BLOCKS], least = INFINITY;
    for (int i = 0; i < t->block_count; i++) {
        const avd_point a = t->corners[t->blocks[i].ends[0]], b = t->corners[t->blocks[i].ends[1]];
        const avd_point u = {b.x - a.x, b.y - a.y}, v = {p.x - a.x, p.y - a.y};
        shares[i] = fmin(fmax((u.x * v.x + u.y * v.y) / (u.x * u.x + u.y * u.y), 0), 1);
        gaps[i] = t->blocks[i].has_starts ? hypot(v.x - shares[i] * u.x, v.y - shares[i] * u.y)
                                          : INFINITY;
        least = fmin(least, gaps[i]);
    }
    int count = 0;
    for (int i = 0; (t->options.snap == 0 || least <= t->options.snap) && i < t->block_count; i++) {
        if (gaps[i] <= least + SAME_PLACE / 8) {
            feet[count++] = (town_door){i, shares[i], shares[i]};
        }
    }
    return count;
}

/* Liang and Barsky. */
static int find_covered(const town *t, avd_point low, avd_point high, town_door *doors) {
    int count = 0;
    for (int i = 0; i < t->block_count; i++) {
        const avd_point a = t->corners[t->blocks[i].ends[0]], b = t->corners[t->blocks[i].ends[1]];
        const double x[] = {(low.x - a.x) / (b.x - a.x), (high.x - a.x) / (b.x - a.x)};
        const double y[] = {(low.y - a.y) / (b.y - a.y), (high.y - a.y) / (b.y - a.y)};
        doors[count] = (town_door){i, fmax(0, fmax(fmin(x[0], x[1]), fmin(y[0], y[1]))),
                                   fmin(1, fmin(fmax(x[0], x[1]), fmax(y[0], y[1])))};
        count += t->blocks[i].has_starts && doors[count].from <= doors[count].to;
    }
    return count;
}

avd_point town_random_place(town *t) {
    return (avd_point){t->origin.x + SPACING * random_between(&t->random, -1, TOWN_SIDE),
                       t->origin.y + SPACING * random_between(&t->random, -1, TOWN_SIDE)};
}

static void add_site(town *t, avd_id id, avd_site site) {
    avd_point points[4] = {town_random_place(t), town_random_place(t)};
    avd_part part = {AVD_PART_POINTS, points, one_in(t, 5) ? 2 : 1};
    const avd_point high = {points[0].x + 130, points[0].y + 90};
    int *count = &t->door_counts[id];
    if (one_in(t, 5) && (*count = find_covered(t, points[0], high, t->doors[id])) > 0) {
        points[1] = (avd_point){high.x, points[0].y};
        points[2] = high;
        points[3] = (avd_point){points[0].x, high.y};
        part = (avd_part){AVD_PART_SHELL, points, 4};
    }
    for (size_t i = 0; part.kind == AVD_PART_POINTS && i < part.count; i++) {
        points[i] = one_in(t, 3) ? t->corners[random_below(&t->random, TOWN_CORNERS)] : points[i];
        *count += find_feet(t, points[i], t->doors[id] + *count);
    }
    site.parts = &part;
    site.part_count = 1;
    assert_ok(avd_sites_add(t->sites, &site, NULL));
}

static void choose_options(town *t, uint64_t seed) {
    avd_options *o = &t->options;
    *o = avd_default_options();
    o->threads = 1;
    o->tolerance = 0.05;
    o->outward = one_in(t, 2);
    o->snap = one_in(t, 4) ? 45 : 0;
    o->farthest = seed % 6 == 1;
    o->order = seed % 6 == 2 ? 3 : seed % 6 == 3 ? 2 : 1;
    o->ranked = seed % 6 == 3;
    o->max_distance = seed % 6 == 4 ? 200 : 0;
    t->bands[0] = 100;
    t->bands[1] = 170;
    o->bands = t->bands;
    o->band_count = seed % 12 == 4 || seed % 12 == 5 ? 2 : 0;
}

town *town_make(uint64_t seed) {
    town *t = calloc(1, sizeof *t);
    assert_non_null(t);
    t->random = seed;
    choose_options(t, seed);
    lay_corners(t, one_in(t, 2));
    avd_road_lines *lines;
    assert_ok(avd_road_lines_create(&lines, NULL));
    const bool is_plain = one_in(t, 3), has_weights = one_in(t, 2), has_offsets = one_in(t, 2);
    for (int i = 0; i < STREETS; i++) {
        add_street(t, lines, is_plain);
    }
    avd_road_rules rules = avd_default_road_rules();
    rules.min_part = 0;
    assert_ok(avd_roads_build(lines, &rules, NULL, &t->roads, NULL));
    avd_road_lines_free(lines);
    t->options.roads = t->roads;
    find_times(t);
    assert_ok(avd_sites_create(&t->sites, NULL));
    for (avd_id id = 0; id < TOWN_SITES; id++) {
        avd_site site = avd_default_site();
        site.weight = has_weights ? 1 + random_below(&t->random, 3) : 1;
        site.offset = has_offsets ? 50.0 * random_below(&t->random, 4) - 50 : 0;
        add_site(t, id, site);
    }
    return t;
}

void town_free(town *t) {
    avd_roads_free(t->roads);
    avd_sites_free(t->sites);
    free(t);
}

static double time_along(const town_block *b, double from, double to) {
    return fabs(to - from) < SAME_PLACE / SPACING ? 0 : fabs(to - from) * b->times[to > from];
}

static double trip(const town *t, town_door start, town_door goal) {
    const town_block *a = &t->blocks[start.block], *b = &t->blocks[goal.block];
    double least = a != b                 ? INFINITY
                   : start.to < goal.from ? time_along(a, start.to, goal.from)
                   : start.from > goal.to ? time_along(a, start.from, goal.to)
                                          : 0;
    for (int i = 0; i < 4; i++) {
        const int leave = i % 2, enter = i / 2;
        least = fmin(least, time_along(a, leave ? start.to : start.from, leave) +
                                t->times[a->ends[leave]][b->ends[enter]] +
                                time_along(b, enter, enter ? goal.to : goal.from));
    }
    return least;
}

void town_distances(const town *t, avd_point place, double *distances) {
    town_door feet[TOWN_MOST_BLOCKS];
    const int count = find_feet(t, place, feet);
    for (int site = 0; site < TOWN_SITES; site++) {
        distances[site] = INFINITY;
        for (int i = 0; !t->is_closed[site] && i < count * t->door_counts[site]; i++) {
            const town_door foot = feet[i % count], door = t->doors[site][i / count];
            distances[site] = fmin(distances[site],
                                   t->options.outward ? trip(t, door, foot) : trip(t, foot, door));
        }
    }
}

double town_cost(const town *t, avd_id site, double distance) {
    avd_site terms = avd_default_site();
    avd_sites_get(t->sites, site, &terms);
    return distance / terms.weight - terms.offset;
}

size_t town_rank(const town *t, avd_point place, avd_id *sites, double *distances) {
    double all[TOWN_SITES];
    town_distances(t, place, all);
    const double reach = t->options.max_distance ? t->options.max_distance + SAME_COST : 1e300;
    const double sign = t->options.farthest ? -1 : 1;
    size_t count = 0;
    for (avd_id site = 0; site < TOWN_SITES; site++) {
        if (all[site] > reach) {
            continue;
        }
        size_t rank = count++;
        for (; rank > 0 && sign * (town_cost(t, sites[rank - 1], distances[rank - 1]) -
                                   town_cost(t, site, all[site])) >
                               SAME_COST;
             rank--) {
            sites[rank] = sites[rank - 1];
            distances[rank] = distances[rank - 1];
        }
        sites[rank] = site;
        distances[rank] = all[site];
    }
    return count;
}
