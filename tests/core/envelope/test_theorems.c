/* Counts and identities from the literature. */
#include "support/plots.h"

static const avd_box wide = {-1e6, -1e6, 1e6, 1e6};

/* Bohler, "New Results on Abstract Voronoi Diagrams" (2015), chapter 5. */
static void order_k_has_at_most_2k_times_n_minus_k_faces(void **state) {
    (void)state;
    const size_t count = 24;
    avd_sites *sites = plot_scatter(count, 1, 3);
    avd_options options = avd_default_options();
    size_t faces[24];
    for (size_t k = 1; k < count; k++) {
        options.order = k;
        avd_diagram *diagram = plot_build(sites, options, wide);
        faces[k] = plot_face_count(diagram);
        assert_true(faces[k] <= 2 * k * (count - k));
        assert_int_equal(faces[k], avd_diagram_region_count(diagram));
        avd_diagram_free(diagram);
    }
    /* Each circle through three sites is a vertex at two orders, so the total is fixed. */
    size_t total = 0;
    for (size_t k = 1; k < count; k++) {
        total += faces[k];
    }
    assert_int_equal(total,
                     count * (count - 1) * (count - 2) / 6 + count * (count - 1) / 2 + count - 1);
    avd_sites_free(sites);
}

static void order_n_minus_1_is_the_farthest_diagram(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(9, 1.2, 4);
    plot_add(sites, AVD_PART_LINE, {-5, 5}, {10, 30});
    plot_add(sites, AVD_PART_SHELL, {90, 80}, {105, 85}, {99, 104});
    const avd_box box = {-200, -200, 300, 300};
    avd_options options = avd_default_options();
    options.tolerance = 1e-4;
    options.order = 10;
    avd_diagram *all_but_one = plot_build(sites, options, box);
    options.order = 1;
    options.farthest = true;
    avd_diagram *farthest = plot_build(sites, options, box);
    assert_true(avd_diagram_region_count(farthest) > 2);
    assert_int_equal(avd_diagram_region_count(all_but_one), avd_diagram_region_count(farthest));
    for (size_t i = 0; i < avd_diagram_region_count(all_but_one); i++) {
        avd_id missing = 0;
        while (missing < 10 && avd_diagram_region(all_but_one, i).sites[missing] == missing) {
            missing++;
        }
        assert_near(avd_diagram_region_area(all_but_one, i), plot_area(farthest, missing),
                    2000 * options.tolerance);
    }
    avd_diagram_free(all_but_one);
    avd_diagram_free(farthest);
    avd_sites_free(sites);
}

/* A row of heavy sites far off has strips for regions.
 * A column of light sites has discs across all the strips, which do not touch each other. */
static void weights_can_give_quadratically_many_faces(void **state) {
    (void)state;
    for (size_t half = 8; half <= 32; half *= 2) {
        avd_sites *sites = plot_sites();
        for (size_t i = 0; i < half; i++) {
            plot_add_weighted(sites, ((double)i + 0.5) / (double)half - 0.5, -1e4, 1e4);
            plot_add_weighted(sites, 0, 3 * (double)i, 1);
        }
        avd_diagram *diagram =
            plot_build(sites, avd_default_options(), (avd_box){-2, -2, 2, 3 * (double)half});
        assert_int_equal(plot_face_count(diagram), (half - 2) * (half + 1) + 2 + half);
        avd_diagram_free(diagram);
        avd_sites_free(sites);
    }
}

static void the_first_choices_of_a_ranked_diagram_make_up_the_nearest_one(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(30, 2, 8);
    const avd_box box = {0, 0, 100, 100};
    avd_options options = avd_default_options();
    options.tolerance = 1e-4;
    avd_diagram *nearest = plot_build(sites, options, box);
    options.order = 3;
    options.ranked = true;
    avd_diagram *ranked = plot_build(sites, options, box);
    double areas[30] = {0};
    for (size_t i = 0; i < avd_diagram_region_count(ranked); i++) {
        areas[avd_diagram_region(ranked, i).sites[0]] += avd_diagram_region_area(ranked, i);
    }
    for (avd_id site = 0; site < 30; site++) {
        assert_near(areas[site], plot_area(nearest, site), 400 * options.tolerance);
    }
    avd_diagram_free(nearest);
    avd_diagram_free(ranked);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_k_has_at_most_2k_times_n_minus_k_faces),
        cmocka_unit_test(order_n_minus_1_is_the_farthest_diagram),
        cmocka_unit_test(weights_can_give_quadratically_many_faces),
        cmocka_unit_test(the_first_choices_of_a_ranked_diagram_make_up_the_nearest_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
