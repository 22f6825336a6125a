/* Strays are planted in seeded layers, which must otherwise have none. */
#include "analysis/strays.h"
#include "support/check.h"
#include "support/faults.h"
#include "support/random.h"

enum {
    MOST = 3000
};

typedef struct layer {
    avd_point points[MOST];
    avd_slip slips[MOST]; /* AVD_SLIP_COUNT for a sound point */
    size_t count;
    uint64_t seed;
} layer;

static const avd_box BRITAIN = {-5, 50, 1.7, 58}, USA = {-124, 26, -70, 49},
                     BRAZIL = {-55, -30, -35, -5}, FIJI = {177, -19, 182, -16},
                     EUROPE = {-9, 37, 30, 60}, WORLD = {-180, -55, 180, 70};

static void plant(layer *l, double x, double y, avd_slip slip) {
    l->points[l->count] = (avd_point){x, y};
    l->slips[l->count++] = slip;
}

static void scatter(layer *l, avd_box box, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double x = random_between(&l->seed, box.xmin, box.xmax);
        plant(l, box.xmax < 360 && x > 180 ? x - 360 : x,
              random_between(&l->seed, box.ymin, box.ymax), AVD_SLIP_COUNT);
    }
}

static void check(const layer *l, double degrees) {
    avd_strays strays = {0};
    assert_true(avd_find_strays(l->points, l->count, degrees, 1, &strays));
    size_t next = 0;
    for (size_t i = 0; i < l->count; i++) {
        const bool found = next < strays.count && strays.items[next].index == i;
        assert_int_equal(found ? strays.items[next++].slip : AVD_SLIP_COUNT, l->slips[i]);
    }
    avd_array_free(&strays);
}

static void each_slip_is_told_in_small_and_large_layers(void **state) {
    (void)state;
    for (size_t count = 8; count < MOST; count *= 4) {
        layer britain = {.seed = count}, usa = britain, brazil = britain, fiji = britain;
        plant(&britain, 0, 0, AVD_SLIP_ZERO);
        scatter(&britain, BRITAIN, count);
        plant(&britain, 51.41, -0.75, AVD_SLIP_SWAP);
        plant(&britain, 115.86, -31.95, AVD_SLIP_UNKNOWN);
        check(&britain, 1);
        scatter(&usa, USA, count);
        plant(&usa, 87.63, 41.88, AVD_SLIP_SIGN);
        plant(&usa, 41.88, -87.63, AVD_SLIP_SWAP);
        check(&usa, 1);
        scatter(&brazil, BRAZIL, count);
        plant(&brazil, 46.63, 23.55, AVD_SLIP_SIGN);
        check(&brazil, 1);
        scatter(&fiji, FIJI, count);
        plant(&fiji, 178.4, 18.1, AVD_SLIP_SIGN);
        check(&fiji, 1);
    }
}

static void most_rows_may_lie_at_zero(void **state) {
    (void)state;
    layer l = {0};
    scatter(&l, BRITAIN, 10);
    for (int i = 0; i < 2000; i++) {
        plant(&l, 0, 0, AVD_SLIP_ZERO);
    }
    check(&l, 1);
}

static void a_projected_layer_has_slips_too(void **state) {
    (void)state;
    layer l = {0};
    scatter(&l, (avd_box){400e3, 4400e3, 500e3, 4500e3}, 50);
    plant(&l, 0, 0, AVD_SLIP_ZERO);
    plant(&l, 4474255, 440291, AVD_SLIP_SWAP);
    plant(&l, -3.7, 40.4, AVD_SLIP_DEGREES);
    plant(&l, 440291, 447425, AVD_SLIP_UNKNOWN);
    check(&l, 0);
}

static void islands_hide_no_slip_and_are_none(void **state) {
    (void)state;
    layer l = {0};
    scatter(&l, USA, 2000);
    scatter(&l, (avd_box){-160, 19, -155, 22}, 40);
    scatter(&l, (avd_box){144.6, 13.2, 144.9, 13.6}, 3);
    plant(&l, 87.63, 41.88, AVD_SLIP_SIGN);
    plant(&l, 0, 0, AVD_SLIP_ZERO);
    check(&l, 1);
}

static void wide_layers_have_no_strays(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        layer world = {.seed = seed}, mostly_europe = world, two_towns = world, grid = world;
        scatter(&world, WORLD, 10 + seed);
        plant(&world, 0, 0, AVD_SLIP_COUNT);
        check(&world, 1);
        scatter(&mostly_europe, EUROPE, 500);
        scatter(&mostly_europe, WORLD, 20 + seed);
        check(&mostly_europe, 1);
        scatter(&two_towns, (avd_box){-0.3, 51.4, 0.1, 51.6}, 20 + seed);
        scatter(&two_towns, (avd_box){-74.1, 40.6, -73.9, 40.8}, 2 + seed / 10);
        check(&two_towns, 1);
        scatter(&grid, (avd_box){0, 0, 1e6, 1e6}, 30 + seed);
        plant(&grid, 0, 0, AVD_SLIP_COUNT);
        check(&grid, 0);
    }
}

static void a_failed_allocation_is_reported(void **state) {
    (void)state;
    layer l = {0};
    scatter(&l, BRITAIN, 100);
    for (int i = 0; i < 40; i++) {
        plant(&l, 0, 0, AVD_SLIP_ZERO);
    }
    for (long successes = 0, failed = 1; failed; successes++) {
        avd_strays strays = {0};
        faults_arm(successes);
        const bool ok = avd_find_strays(l.points, l.count, 1, 0, &strays);
        failed = faults_disarm();
        assert_int_equal(ok, !failed);
        avd_array_free(&strays);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_slip_is_told_in_small_and_large_layers),
        cmocka_unit_test(most_rows_may_lie_at_zero),
        cmocka_unit_test(a_projected_layer_has_slips_too),
        cmocka_unit_test(islands_hide_no_slip_and_are_none),
        cmocka_unit_test(wide_layers_have_no_strays),
        cmocka_unit_test(a_failed_allocation_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
