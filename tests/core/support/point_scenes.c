#include "support/point_scenes.h"

#include "base/plane.h"
#include "metric/ellipsoid.h"
#include "support/check.h"
#include "support/random.h"

static avd_point scene_place(scene_shape shape, size_t index, size_t count, avd_point last,
                             uint64_t *seed) {
    const avd_point random = {random_between(seed, 0, 100), random_between(seed, 0, 100)};
    const double side = floor(sqrt((double)count)) + 2,
                 turn = 2 * M_PI * (double)index / (double)count;
    const double steps[] = {0, 1e-9, 1e-3};
    switch (shape) {
    case SCENE_LATTICE:
        return (avd_point){floor(random.x * side / 100), floor(random.y * side / 100)};
    case SCENE_LINE:
        return (avd_point){3 * floor(random.x / 3), count % 2 ? 4 * floor(random.x / 3) : 7};
    case SCENE_CIRCLE:
        return (avd_point){50 * cos(turn), 50 * sin(turn)};
    case SCENE_TWINS:
        return index % 2 ? avd_add(last, avd_scale(random, steps[random_below(seed, 3)] / 50))
                         : avd_add(random, (avd_point){5e5, 5.7e6});
    default:
        return random;
    }
}

avd_sites *scene_sites(scene_shape shape, scene_cost cost, size_t count, uint64_t seed) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    avd_point place = {0, 0};
    double weight = 0;
    for (size_t i = 0; i < count; i++) {
        place = scene_place(shape, i, count, place, &seed);
        if (shape == SCENE_LATTICE || shape == SCENE_LINE) {
            weight = random_below(&seed, 3) * (shape == SCENE_LINE ? 3 : 1);
        } else if (shape == SCENE_GIANTS) {
            weight = random_below(&seed, 8) ? random_between(&seed, 0, 1)
                                            : random_between(&seed, 10, 35);
        } else if (shape != SCENE_TWINS || i % 4 != 1) {
            weight = random_between(&seed, 0, 80 / sqrt((double)count));
        }
        const avd_part part = {AVD_PART_POINTS, &place, 1};
        avd_site site = avd_default_site();
        site.parts = &part;
        site.part_count = 1;
        site.radius = cost == SCENE_POWER ? weight : 0;
        site.offset = cost == SCENE_OFFSET ? weight : 0;
        assert_ok(avd_sites_add(sites, &site, NULL));
    }
    return sites;
}

avd_problem scene_problem(const avd_sites *sites, scene_cost cost) {
    const avd_box b = avd_sites_bounds(sites);
    const double margin = floor(avd_max(b.xmax - b.xmin, b.ymax - b.ymin) / 2) + 0.5;
    return (avd_problem){
        .sites = sites,
        .member_count = avd_sites_count(sites),
        .power = cost == SCENE_POWER,
        .order = 1,
        .tolerance = margin / 1e4,
        .frame = {b.xmin - margin, b.ymin - margin, b.xmax + margin, b.ymax + margin},
        .threads = 1,
        .max_points = 100000000};
}

typedef struct judge {
    const avd_problem *problem;
    const avd_sketch *sketch;
    size_t count;
    avd_id *numbers;
    double *low, *high; /* each site's cost within the tolerance of the place looked at */
} judge;

static double distance_to(const avd_problem *problem, avd_point site, avd_point place) {
    const avd_ellipsoid *ellipsoid = avd_metric_ellipsoid(problem->metric);
    if (!ellipsoid) {
        return avd_length(avd_sub(site, place));
    }
    const avd_vector a = avd_ellipsoid_to_sphere(ellipsoid, site);
    const avd_vector b = avd_ellipsoid_to_sphere(ellipsoid, place);
    const double apart = hypot(hypot(a.x - b.x, a.y - b.y), a.z - b.z);
    const double together = hypot(hypot(a.x + b.x, a.y + b.y), a.z + b.z);
    return 2 * atan2(apart, together) * avd_ellipsoid_scale(ellipsoid, place.y);
}

static void look_at(const judge *j, avd_point place) {
    const avd_problem *problem = j->problem;
    for (size_t i = 0; i < j->count; i++) {
        avd_site site = avd_default_site();
        avd_sites_get(problem->sites, j->numbers[i], &site);
        const avd_point at = avd_sites_part(problem->sites, j->numbers[i], 0).points[0];
        const double d = distance_to(problem, at, place);
        const double near = avd_max(d - problem->tolerance, 0), far = d + problem->tolerance;
        const double head = problem->power ? site.radius * site.radius : site.offset;
        const double low = (problem->power ? near * near : near) - head;
        const double high = (problem->power ? far * far : far) - head;
        j->low[i] = problem->farthest ? -high : low;
        j->high[i] = problem->farthest ? -low : high;
    }
}

static bool names(const judge *j, uint32_t label, avd_id site) {
    const size_t order = j->problem->order;
    for (size_t i = 0; i < order; i++) {
        if ((order == 1 ? label : j->sketch->label_sites.items[label * order + i]) == site) {
            return true;
        }
    }
    return false;
}

static void require_possible(const judge *j, uint32_t label, avd_point place) {
    double own = -INFINITY, rival = INFINITY;
    size_t named = 0;
    for (size_t i = 0; i < j->count; i++) {
        const bool inside = names(j, label, j->numbers[i]);
        own = inside ? avd_max(own, j->low[i]) : own;
        rival = inside ? rival : avd_min(rival, j->high[i]);
        named += inside;
    }
    if (named != j->problem->order || own > rival) {
        fail_msg("label %u is wrong at %.17g %.17g, by %g", label, place.x, place.y, own - rival);
    }
}

static avd_point point_of(const avd_sketch *sketch, const avd_sketch_edge *edge, uint32_t index) {
    if (index == 0 || index > edge->bend_count) {
        return sketch->vertices.items[index ? edge->to : edge->from];
    }
    return sketch->bends.items[edge->first_bend + index - 1];
}

static void require_true_borders(const judge *j, uint64_t *seed) {
    const avd_sketch *sketch = j->sketch;
    const avd_box frame = j->problem->frame;
    const size_t stride = 1 + sketch->edges.count * j->count / 200000;
    for (size_t e = 0; e < sketch->edges.count; e += stride) {
        const avd_sketch_edge *edge = &sketch->edges.items[e];
        for (uint32_t i = 0; i <= edge->bend_count; i += 1 + edge->bend_count / 6) {
            const avd_point a = point_of(sketch, edge, i), b = point_of(sketch, edge, i + 1);
            assert_true(a.x >= frame.xmin && a.x <= frame.xmax);
            assert_true(a.y >= frame.ymin && a.y <= frame.ymax);
            const avd_point place = avd_lerp(a, b, random_between(seed, 0, 1));
            look_at(j, place);
            require_possible(j, edge->left, place);
            if (edge->right != AVD_NONE) {
                require_possible(j, edge->right, place);
            }
        }
    }
}

static uint64_t fingerprint(uint32_t label) {
    uint64_t state = label;
    return random_bits(&state);
}

static void require_balance(const avd_sketch *sketch) {
    uint64_t *sums = calloc(sketch->vertices.count + 1, sizeof *sums);
    assert_non_null(sums);
    for (size_t e = 0; e < sketch->edges.count; e++) {
        const avd_sketch_edge edge = sketch->edges.items[e];
        assert_true(edge.from < sketch->vertices.count && edge.to < sketch->vertices.count);
        assert_int_not_equal(edge.left, edge.right);
        sums[edge.from] += fingerprint(edge.left) - fingerprint(edge.right);
        sums[edge.to] -= fingerprint(edge.left) - fingerprint(edge.right);
    }
    for (size_t v = 0; v < sketch->vertices.count; v++) {
        assert_int_equal(sums[v], 0);
    }
    free(sums);
}

/* The labels crossed on the way east must add up to one label, and that must fit the place. */
static void require_right_region(const judge *j, avd_point place) {
    const avd_sketch *sketch = j->sketch;
    uint64_t sum = fingerprint(AVD_NONE);
    for (size_t e = 0; e < sketch->edges.count; e++) {
        const avd_sketch_edge *edge = &sketch->edges.items[e];
        for (uint32_t i = 0; i <= edge->bend_count; i++) {
            const avd_point a = point_of(sketch, edge, i), b = point_of(sketch, edge, i + 1);
            const bool up = b.y > place.y;
            if ((a.y > place.y) != up && (avd_cross(avd_sub(b, a), avd_sub(place, a)) > 0) == up) {
                sum += fingerprint(up ? edge->left : edge->right) -
                       fingerprint(up ? edge->right : edge->left);
            }
        }
    }
    for (size_t e = 0; e < 2 * sketch->edges.count; e++) {
        const uint32_t label =
            e % 2 ? sketch->edges.items[e / 2].right : sketch->edges.items[e / 2].left;
        if (fingerprint(label) == sum) {
            look_at(j, place);
            require_possible(j, label, place);
            return;
        }
    }
    fail_msg("%.17g %.17g is not in exactly one region", place.x, place.y);
}

void scene_judge(const avd_problem *problem, const avd_sketch *sketch) {
    judge j = {problem, sketch, problem->member_count, NULL, NULL, NULL};
    j.numbers = calloc(j.count, sizeof *j.numbers);
    j.low = calloc(2 * j.count, sizeof *j.low);
    assert_true(j.numbers && j.low);
    j.high = j.low + j.count;
    for (size_t i = 0; i < j.count; i++) {
        j.numbers[i] = problem->members ? problem->members[i] : (avd_id)i;
    }
    uint64_t seed = 1;
    require_balance(sketch);
    require_true_borders(&j, &seed);
    const avd_box frame = problem->frame;
    for (int i = 0; i < 12; i++) {
        const double x = random_between(&seed, frame.xmin, frame.xmax);
        require_right_region(&j, (avd_point){x, random_between(&seed, frame.ymin, frame.ymax)});
    }
    free(j.numbers);
    free(j.low);
}
