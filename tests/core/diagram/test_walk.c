/* Edges, vertices and neighbours agree with the rings, and locating agrees with brute force. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/lattice.h"
#include "support/random.h"

#include <avd/graph.h>

static const lattice rough[] = {
    {.side = 12, .bends = 2, .shake = 0.7, .seed = 1},
    {.side = 25, .labels = 3, .seed = 2},
    {.side = 15, .labels = 4, .bends = 1, .gap_share = 0.4, .shake = 0.6, .step = 0.5, .seed = 3},
    {.side = 1},
};
#define ROUGH_COUNT (sizeof rough / sizeof *rough)

static void a_grid_has_the_edges_and_vertices_that_one_counts(void **state) {
    (void)state;
    avd_diagram *diagram;
    avd_graph *graph;
    assert_ok(lattice_diagram(&(lattice){.side = 3}, NULL, 0, 1, &diagram));
    assert_ok(avd_graph_create(diagram, &graph, NULL));
    avd_diagram_free(diagram);
    /* The corners of the frame are no vertices. */
    assert_int_equal(avd_graph_vertex_count(graph), 16 - 4);
    assert_int_equal(avd_graph_edge_count(graph), 24 - 4);
    const avd_id around_middle[] = {1, 3, 5, 7};
    assert_int_equal(avd_graph_neighbors(graph, 4).count, 4);
    assert_memory_equal(avd_graph_neighbors(graph, 4).ids, around_middle, sizeof around_middle);
    double length = 0;
    for (size_t i = 0; i < avd_graph_edge_count(graph); i++) {
        length += avd_graph_edge_length(graph, i);
    }
    assert_near(length, 24, 0);
    avd_graph_free(graph);
}

static double area_from_edges(const avd_graph *graph, size_t region) {
    double twice = 0;
    const avd_id_list edges = avd_graph_region_edges(graph, region);
    for (size_t i = 0; i < edges.count; i++) {
        const avd_edge edge = avd_graph_edge(graph, edges.ids[i]);
        assert_true(edge.left < edge.right && (edge.left == region || edge.right == region));
        for (size_t j = 1; j < edge.point_count; j++) {
            twice += (edge.left == region ? 1 : -1) * avd_cross(edge.points[j - 1], edge.points[j]);
        }
    }
    return twice / 2;
}

/* Counter-clockwise, the region on the left of one edge is on the right of the next. */
static void check_vertex(const avd_graph *graph, avd_id index) {
    const avd_vertex vertex = avd_graph_vertex(graph, index);
    assert_true(vertex.edges.count >= 3);
    for (size_t i = 0; i < vertex.edges.count; i++) {
        const avd_edge a = avd_graph_edge(graph, vertex.edges.ids[i]);
        const avd_edge b = avd_graph_edge(graph, vertex.edges.ids[(i + 1) % vertex.edges.count]);
        assert_true(avd_same(a.points[a.from == index ? 0 : a.point_count - 1], vertex.point));
        if (a.from != a.to && b.from != b.to) {
            assert_int_equal(a.from == index ? a.left : a.right,
                             b.from == index ? b.right : b.left);
        }
    }
}

static void edges_enclose_their_regions_and_circle_their_vertices(void **state) {
    (void)state;
    for (size_t i = 0; i < ROUGH_COUNT; i++) {
        avd_diagram *diagram;
        avd_graph *graph;
        assert_ok(lattice_diagram(&rough[i], NULL, 0, 1, &diagram));
        assert_ok(avd_graph_create(diagram, &graph, NULL));
        for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
            assert_near(area_from_edges(graph, region), avd_diagram_region_area(diagram, region),
                        1e-9);
        }
        for (avd_id vertex = 0; vertex < avd_graph_vertex_count(graph); vertex++) {
            check_vertex(graph, vertex);
        }
        avd_graph_free(graph);
        avd_diagram_free(diagram);
    }
}

static void locating_agrees_with_testing_every_region(void **state) {
    (void)state;
    uint64_t random = 1;
    for (size_t i = 0; i < ROUGH_COUNT; i++) {
        avd_diagram *diagram;
        assert_ok(lattice_diagram(&rough[i], NULL, 0, 1, &diagram));
        for (int probe = 0; probe < 3000; probe++) {
            const double x = random_between(&random, -1, rough[i].side + 1);
            const avd_point place = {x, random_between(&random, -1, rough[i].side + 1)};
            avd_id expected = AVD_NONE, found;
            for (avd_id region = 0; region < avd_diagram_region_count(diagram); region++) {
                expected = region_holds(diagram, region, place) ? region : expected;
            }
            assert_ok(avd_diagram_locate(diagram, place, &found, NULL));
            assert_int_equal(found, expected);
        }
        avd_diagram_free(diagram);
    }
}

static void a_place_on_a_border_goes_to_a_region_there(void **state) {
    (void)state;
    avd_diagram *diagram;
    avd_id found;
    assert_ok(lattice_diagram(&(lattice){.side = 3}, NULL, 0, 1, &diagram));
    for (int x = 0; x <= 6; x++) {
        for (int y = 0; y <= 6; y++) {
            assert_ok(avd_diagram_locate(diagram, (avd_point){x / 2.0, y / 2.0}, &found, NULL));
            assert_in_range(found, 0, 8);
            assert_in_range(x - 2 * (found % 3), 0, 2);
            assert_in_range(y - 2 * (found / 3), 0, 2);
        }
    }
    assert_ok(avd_diagram_locate(diagram, (avd_point){NAN, 1}, &found, NULL));
    assert_int_equal(found, AVD_NONE);
    avd_diagram_free(diagram);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    avd_diagram *diagram;
    assert_ok(lattice_diagram(&rough[2], NULL, 0, 1, &diagram));
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        avd_graph *graph;
        avd_id found;
        faults_arm(successes);
        avd_status status = avd_graph_create(diagram, &graph, NULL);
        if (status == AVD_OK) {
            status = avd_diagram_locate(diagram, (avd_point){1, 1}, &found, NULL);
        }
        failed = faults_disarm();
        assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
        avd_graph_free(graph);
    }
    avd_diagram_free(diagram);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_has_the_edges_and_vertices_that_one_counts),
        cmocka_unit_test(edges_enclose_their_regions_and_circle_their_vertices),
        cmocka_unit_test(locating_agrees_with_testing_every_region),
        cmocka_unit_test(a_place_on_a_border_goes_to_a_region_there),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
