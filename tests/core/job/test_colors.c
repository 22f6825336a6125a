/* Map colouring, on graphs whose need for colours is known. */
#include "support/check.h"

#include "job/result/colors.h"

enum {
    SIDE = 30,
    COUNT = SIDE * SIDE
};

static void check(size_t count, const avd_id *pairs, size_t pair_count, int most_colors) {
    uint8_t colors[COUNT];
    assert_true(avd_color_regions(count, pairs, pair_count, colors));
    for (size_t i = 0; i < pair_count; i++) {
        assert_int_not_equal(colors[pairs[2 * i]], colors[pairs[2 * i + 1]]);
    }
    for (size_t i = 0; i < count; i++) {
        assert_in_range(colors[i], 0, most_colors - 1);
    }
}

static void a_honeycomb_needs_only_the_usual_colours(void **state) {
    (void)state;
    static avd_id pairs[8 * COUNT];
    size_t used = 0;
    for (avd_id cell = 0; cell + SIDE + 1 < COUNT; cell++) {
        const avd_id steps[] = {1, SIDE, SIDE + 1, 1}; /* one border twice */
        for (size_t i = 0; i < 4; i++) {
            pairs[used++] = cell;
            pairs[used++] = cell + steps[i];
        }
    }
    check(COUNT, pairs, used / 2, 7);
}

static void regions_that_all_touch_use_the_whole_palette(void **state) {
    (void)state;
    avd_id pairs[AVD_COLOR_COUNT * AVD_COLOR_COUNT];
    size_t used = 0;
    for (avd_id a = 0; a < AVD_COLOR_COUNT; a++) {
        for (avd_id b = 0; b < a; b++) {
            pairs[used++] = a;
            pairs[used++] = b;
        }
    }
    check(AVD_COLOR_COUNT, pairs, used / 2, AVD_COLOR_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_honeycomb_needs_only_the_usual_colours),
        cmocka_unit_test(regions_that_all_touch_use_the_whole_palette),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
