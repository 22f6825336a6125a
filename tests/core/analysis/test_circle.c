/* No place of a grid over the study area beats a circle, by brute force. */
#include "support/check.h"
#include "support/scenes.h"

enum {
    SCENES = 8,
    GRID = 24
};

static double nearest_cost(const scene *s, avd_point place) {
    double least = INFINITY;
    for (avd_id site = 0; site < avd_sites_count(s->sites); site++) {
        least = fmin(least, oracle_cost(&s->oracle, site, place));
    }
    return least;
}

static avd_sites *vertices_of(const avd_sites *sites) {
    avd_sites *vertices;
    assert_ok(avd_sites_create(&vertices, NULL));
    for (avd_id id = 0; id < avd_sites_count(sites); id++) {
        for (size_t i = 0; i < avd_sites_part_count(sites, id); i++) {
            const avd_part part = avd_sites_part(sites, id, i);
            for (size_t k = 0; k < part.count; k++) {
                avd_site site = avd_default_site();
                avd_sites_get(sites, id, &site);
                site.parts = &(avd_part){AVD_PART_POINTS, part.points + k, 1};
                site.part_count = 1;
                assert_ok(avd_sites_add(vertices, &site, NULL));
            }
        }
    }
    return vertices;
}

static double farthest_cost(const scene *s, avd_point place) {
    double greatest = -INFINITY;
    for (avd_id site = 0; site < avd_sites_count(s->sites); site++) {
        greatest = fmax(greatest, oracle_cost(&s->oracle, site, place));
    }
    return greatest;
}

static double emptiness(const scene *s, avd_point place) {
    return -nearest_cost(s, place);
}

static double width(const scene *s, avd_point place) {
    return farthest_cost(s, place) - nearest_cost(s, place);
}

static void check_best(const scene *s, double (*score)(const scene *, avd_point), avd_point center,
                       double claimed) {
    const avd_point low = s->corners[0], high = s->corners[2];
    const double slack = 2e-3 * fabs(farthest_cost(s, center)) + 1e-6;
    assert_near(score(s, center), claimed, slack);
    for (int row = 0; row <= GRID; row++) {
        for (int column = 0; column <= GRID; column++) {
            const avd_point p = {low.x + (high.x - low.x) * column / GRID,
                                 low.y + (high.y - low.y) * row / GRID};
            if (score(s, p) < claimed - slack) {
                scene_print(s, stderr);
                fail_msg("%g %g scores %g, and the circle %g", p.x, p.y, score(s, p), claimed);
            }
        }
    }
}

static void make_scene(scene *s, oracle_kind kind, uint64_t seed) {
    avd_box box;
    scene_make(s, kind, seed);
    assert_ok(avd_default_area(s->sites, s->metric, &box, NULL));
    s->corners[0] = (avd_point){box.xmin, box.ymin};
    s->corners[1] = (avd_point){box.xmax, box.ymin};
    s->corners[2] = (avd_point){box.xmax, box.ymax};
    s->corners[3] = (avd_point){box.xmin, box.ymax};
    s->area = (avd_part){AVD_PART_SHELL, s->corners, 4};
    s->options.area = &s->area;
    s->options.area_part_count = 1;
    s->options.max_distance = s->options.tolerance = 0;
}

static void no_place_beats_a_circle(void **state) {
    (void)state;
    for (int kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        for (uint64_t seed = 0; seed < SCENES; seed++) {
            scene s;
            avd_circle circle;
            size_t found;
            make_scene(&s, kind, seed);
            assert_ok(avd_empty_circles(s.sites, &s.options, 1, &circle, &found, NULL));
            check_best(&s, emptiness, circle.center, -circle.outer.cost);

            assert_ok(avd_enclosing_circle(s.sites, &s.options, &circle, NULL));
            avd_sites *vertices = vertices_of(s.sites);
            avd_sites_free(s.sites);
            s.oracle.sites = s.sites = vertices;
            check_best(&s, farthest_cost, circle.center, circle.outer.cost);

            assert_ok(avd_thinnest_annulus(s.sites, &s.options, &circle, NULL));
            check_best(&s, width, circle.center, circle.outer.cost - circle.inner.cost);
            scene_free(&s);
        }
    }
}

static void an_annulus_finds_the_distant_centre_of_an_arc(void **state) {
    (void)state;
    avd_sites *arc, *row;
    avd_circle circle;
    assert_ok(avd_sites_create(&arc, NULL));
    assert_ok(avd_sites_create(&row, NULL));
    for (int i = 0; i < 9; i++) {
        assert_ok(avd_sites_add_point(arc, 1000 * cos(0.01 * i), 1000 * sin(0.01 * i), NULL));
        assert_ok(avd_sites_add_point(row, i, 0, NULL));
    }
    assert_ok(avd_thinnest_annulus(arc, NULL, &circle, NULL));
    assert_near(circle.outer.cost, 1000, 1e-3);
    assert_near(circle.inner.cost, circle.outer.cost, 1e-8);
    assert_int_equal(avd_thinnest_annulus(row, NULL, &circle, NULL), AVD_ERROR_NO_ANSWER);
    assert_ok(avd_enclosing_circle(row, NULL, &circle, NULL));
    assert_near(circle.center.x, 4, 0);
    assert_near(circle.center.y, 0, 0);
    avd_sites_free(arc);
    avd_sites_free(row);
}

static void one_site_can_surround_an_empty_circle(void **state) {
    (void)state;
    const avd_point fence[] = {{0, 0}, {12, 0}, {0, 9}, {0, 0}};
    const avd_part area = {AVD_PART_SHELL, fence, 4};
    avd_options options = avd_default_options();
    options.area = &area;
    options.area_part_count = 1;
    avd_sites *sites;
    avd_circle circles[2];
    size_t found;
    assert_ok(avd_sites_create(&sites, NULL));
    scene_add(sites, AVD_PART_LINE, fence, 4, 1, 0);
    assert_ok(avd_empty_circles(sites, &options, 2, circles, &found, NULL));
    assert_near(circles[0].outer.cost, 3, 1e-12); /* the incircle */
    assert_true(found == 2 && hypot(circles[1].center.x - 3, circles[1].center.y - 3) >=
                                  circles[1].outer.cost - 1e-9);
    scene_add(sites, AVD_PART_SHELL, (avd_point[]){{-1, -1}, {20, -1}, {-1, 20}}, 3, 1, 0);
    assert_int_equal(avd_empty_circles(sites, &options, 1, circles, &found, NULL),
                     AVD_ERROR_NO_ANSWER);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_place_beats_a_circle),
        cmocka_unit_test(an_annulus_finds_the_distant_centre_of_an_arc),
        cmocka_unit_test(one_site_can_surround_an_empty_circle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
