/* Many long thin regions side by side, and many sites that tie. */
#include "support/plots.h"
#include "support/random.h"

#include <stdlib.h>

#define SITES 600
#define MANY_SITES 3000
#define PROBES 200

static const avd_box square = {-3000, -3000, 3000, 3000};

/* A norm with a parallelogram as its unit circle, and the directions of its sides and corners. */
static const avd_point skewed[] = {{2, 1}, {-1, 1}, {-2, -1}, {1, -1}};
static const avd_point directions[] = {{1, 1}, {1, 0}, {0, 1}, {1, -1}, {2, 1}, {1, 2}, {4, 3}};

/* Whole numbers, so that costs tie exactly. Some sites repeat, stray or have a head start. */
static avd_sites *row_of_points(uint64_t *random) {
    avd_sites *sites = plot_sites();
    const avd_point way = directions[random_below(random, sizeof directions / sizeof *directions)];
    const uint32_t strays = random_below(random, 3), head_starts = random_below(random, 3);
    for (int i = 0; i < SITES; i++) {
        const double along = (double)random_below(random, 2 * SITES) - SITES;
        const double aside = random_below(random, 20) < strays ? random_below(random, 9) : 0;
        const double offset = head_starts == 0 ? random_below(random, 3) : 0;
        scene_add(sites, AVD_PART_POINTS, &(avd_point){way.x * along + aside, way.y * along}, 1, 1,
                  offset);
    }
    return sites;
}

/* By cost, then by Euclidean distance, then by number. */
static avd_id rightful_owner(const oracle *o, avd_point x) {
    avd_id best = AVD_NONE;
    double least = INFINITY, nearest = INFINITY;
    for (avd_id site = 0; site < avd_sites_count(o->sites); site++) {
        const avd_point home = avd_sites_part(o->sites, site, 0).points[0];
        const double cost = oracle_cost(o, site, x), apart = hypot(x.x - home.x, x.y - home.y);
        if (cost < least - 1e-9 || (cost < least + 1e-9 && apart < nearest)) {
            best = site;
            least = cost;
            nearest = apart;
        }
    }
    return best;
}

static void rows_of_points_follow_the_rules_for_ties(void **state) {
    (void)state;
    const oracle_distance norms[] = {{.kind = ORACLE_MANHATTAN},
                                     {.kind = ORACLE_CHEBYSHEV},
                                     {.kind = ORACLE_MANHATTAN, .rotation = 45},
                                     {.kind = ORACLE_CHEBYSHEV, .rotation = 20},
                                     {.kind = ORACLE_CONVEX, .shape = skewed, .shape_count = 4}};
    const char *factor = getenv("AVD_SCENES");
    for (uint64_t seed = 0; seed < 60 * (factor ? strtoul(factor, NULL, 10) : 1); seed++) {
        uint64_t random = seed;
        avd_sites *sites = row_of_points(&random);
        avd_options options = avd_default_options();
        const oracle o = {sites, &options, norms[seed % 5]};
        avd_metric *metric;
        assert_ok(oracle_metric(&o.distance, &metric, NULL));
        options.metric = metric;
        avd_diagram *diagram = plot_build(sites, options, square);
        for (int i = 0; i < PROBES; i++) {
            const double x = random_between(&random, square.xmin, square.xmax);
            const avd_point place = {x, random_between(&random, square.ymin, square.ymax)};
            avd_id region;
            assert_ok(avd_diagram_locate(diagram, place, &region, NULL));
            if (avd_diagram_region(diagram, region).sites[0] != rightful_owner(&o, place)) {
                fail_msg("row %llu at %g %g", (unsigned long long)seed, place.x, place.y);
            }
        }
        avd_diagram_free(diagram);
        avd_metric_free(metric);
        avd_sites_free(sites);
    }
}

/* Dashes along a row. They do not touch, so no two are as near by both distances. */
static avd_sites *row_of_dashes(uint64_t *random, double length) {
    avd_sites *sites = plot_sites();
    const avd_point way = directions[random_below(random, 4)];
    for (int i = -SITES / 2; i < SITES / 2; i++) {
        const double from = 4 * i + (double)random_below(random, 2), to = from + length;
        const avd_point ends[] = {{way.x * from, way.y * from}, {way.x * to, way.y * to}};
        scene_add(sites, length > 0 ? AVD_PART_LINE : AVD_PART_POINTS, ends, length > 0 ? 2 : 1, 1,
                  0);
    }
    return sites;
}

static size_t count_ahead(const oracle *o, avd_id site, avd_point x) {
    const oracle straight = {o->sites, o->options, {.kind = ORACLE_EUCLIDEAN}};
    const double own = oracle_cost(o, site, x), apart = oracle_site_distance(&straight, site, x);
    size_t ahead = 0;
    for (avd_id other = 0; other < avd_sites_count(o->sites); other++) {
        const double cost = oracle_cost(o, other, x);
        ahead += cost < own - 1e-7 ||
                 (cost < own + 1e-7 && oracle_site_distance(&straight, other, x) < apart - 1e-7);
    }
    return ahead;
}

static void rows_of_segments_and_higher_orders_follow_them_too(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(12); seed++) {
        uint64_t random = seed;
        avd_sites *sites = row_of_dashes(&random, seed % 2 ? 2 : 0);
        avd_options options = avd_default_options();
        const oracle o = {
            sites, &options, {.kind = seed % 4 < 2 ? ORACLE_MANHATTAN : ORACLE_CHEBYSHEV}};
        avd_metric *metric;
        assert_ok(oracle_metric(&o.distance, &metric, NULL));
        options.metric = metric;
        options.order = 1 + seed % 3;
        avd_diagram *diagram = plot_build(sites, options, square);
        for (int i = 0; i < PROBES / 10; i++) {
            const double x = random_between(&random, square.xmin, square.xmax);
            const avd_point place = {x, random_between(&random, square.ymin, square.ymax)};
            avd_id region;
            assert_ok(avd_diagram_locate(diagram, place, &region, NULL));
            for (size_t rank = 0; rank < options.order; rank++) {
                const avd_id site = avd_diagram_region(diagram, region).sites[rank];
                assert_in_range(count_ahead(&o, site, place), 0, options.order - 1);
            }
        }
        avd_diagram_free(diagram);
        avd_metric_free(metric);
        avd_sites_free(sites);
    }
}

static void points_on_a_ray_get_their_rings_under_karlsruhe(void **state) {
    (void)state;
    uint64_t random = 1;
    avd_sites *sites = plot_sites();
    for (int i = 0; i < SITES; i++) {
        const double radius = random_between(&random, 10, 2500);
        plot_add(sites, AVD_PART_POINTS, {0.8 * radius, 0.6 * radius});
    }
    avd_options options = avd_default_options();
    const oracle o = {sites, &options, {.kind = ORACLE_KARLSRUHE}};
    avd_metric *metric;
    assert_ok(oracle_metric(&o.distance, &metric, NULL));
    options.metric = metric;
    avd_diagram *diagram = plot_build(sites, options, square);
    assert_int_equal(avd_diagram_region_count(diagram), SITES);
    assert_null(oracle_check(&o, diagram, SITES, 1));
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

/* A build asks whether it is cancelled once for each thousand cells, which measures its work. */
static bool count_look(void *looks) {
    ++*(size_t *)looks;
    return false;
}

typedef void site_maker(avd_sites *sites, double share);

static size_t cells_per_site(site_maker *add, oracle_kind kind, bool farthest) {
    avd_sites *sites = plot_sites();
    for (int i = 0; i < MANY_SITES; i++) {
        add(sites, (double)i / MANY_SITES);
    }
    avd_metric *metric;
    assert_ok(oracle_metric(&(oracle_distance){.kind = kind}, &metric, NULL));
    size_t looks = 0;
    avd_options options = avd_default_options();
    options.metric = metric;
    options.farthest = farthest;
    options.threads = 1;
    options.cancelled = count_look;
    options.user = &looks;
    avd_diagram_free(plot_build(sites, options, square));
    avd_metric_free(metric);
    avd_sites_free(sites);
    return looks * 1024 / MANY_SITES;
}

static void add_diagonal_point(avd_sites *sites, double share) {
    plot_add(sites, AVD_PART_POINTS, {2048 * share, 2048 * share});
}

static void add_slanted_line(avd_sites *sites, double share) {
    plot_add(sites, AVD_PART_LINE, {2048 * share - 2000, 0}, {2048 * share - 1000, 1000});
}

static void add_spoke(avd_sites *sites, double share) {
    const double angle = 2 * M_PI * share;
    plot_add(sites, AVD_PART_LINE, {0, 0}, {2000 * cos(angle), 2000 * sin(angle)});
}

static void points_on_a_diagonal_take_few_cells_under_manhattan(void **state) {
    (void)state;
    assert_in_range(cells_per_site(add_diagonal_point, ORACLE_MANHATTAN, false), 1,
                    MANY_SITES / 30);
}

static void add_diagonal_dash(avd_sites *sites, double share) {
    plot_add(sites, AVD_PART_LINE, {2048 * share, 2048 * share},
             {2048 * share + 0.25, 2048 * share + 0.25});
}

static void dashes_on_a_diagonal_take_few_cells_under_manhattan(void **state) {
    (void)state;
    assert_in_range(cells_per_site(add_diagonal_dash, ORACLE_MANHATTAN, false), 1, MANY_SITES / 15);
}

static void slanted_lines_are_not_quadratic_under_chebyshev(void **state) {
    (void)state;
    assert_in_range(cells_per_site(add_slanted_line, ORACLE_CHEBYSHEV, false), 1, MANY_SITES / 4);
}

static void the_farthest_diagram_of_spokes_is_not_quadratic(void **state) {
    (void)state;
    assert_in_range(cells_per_site(add_spoke, ORACLE_EUCLIDEAN, true), 1, MANY_SITES / 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_of_points_follow_the_rules_for_ties),
        cmocka_unit_test(rows_of_segments_and_higher_orders_follow_them_too),
        cmocka_unit_test(points_on_a_ray_get_their_rings_under_karlsruhe),
        cmocka_unit_test(dashes_on_a_diagonal_take_few_cells_under_manhattan),
        cmocka_unit_test(points_on_a_diagonal_take_few_cells_under_manhattan),
        cmocka_unit_test(slanted_lines_are_not_quadratic_under_chebyshev),
        cmocka_unit_test(the_farthest_diagram_of_spokes_is_not_quadratic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
