/* The shared containers, against brute force. */
#include "base/hash.h"
#include "base/heap.h"
#include "base/sort.h"
#include "support/check.h"
#include "support/random.h"

#define COUNT 3000
#define WIDTH 40

static void a_point_set_numbers_points_by_their_first_arrival(void **state) {
    (void)state;
    uint64_t seed = 1;
    avd_id seen[WIDTH][WIDTH], count = 0;
    memset(seen, 0xff, sizeof seen);
    avd_point_set set = {0};
    for (int i = 0; i < COUNT; i++) {
        const uint32_t x = random_below(&seed, WIDTH), y = random_below(&seed, WIDTH);
        const avd_point point = {x == 0 && i % 2 ? -0.0 : x, y};
        assert_int_equal(avd_point_set_find(&set, point), seen[x][y]);
        seen[x][y] = seen[x][y] == AVD_NONE ? count++ : seen[x][y];
        assert_int_equal(avd_point_set_add(&set, point), seen[x][y]);
    }
    assert_int_equal(set.points.count, count);
    avd_point_set_free(&set);
}

typedef struct record {
    double key;
    avd_id id;
} record;

AVD_DEFINE_SORT_BY(sort_items, record, key)

static void the_sort_is_stable_and_the_heap_gives_the_same_keys(void **state) {
    (void)state;
    uint64_t seed = 2;
    record items[COUNT];
    avd_heap heap = {0};
    for (avd_id i = 0; i < COUNT; i++) {
        items[i] = (record){random_below(&seed, WIDTH), i};
        assert_true(avd_heap_push(&heap, (avd_heap_entry){items[i].key, i, 0}));
    }
    assert_true(sort_items(items, COUNT, NULL));
    for (const record *at = items; at < items + COUNT; at++) {
        assert_true(at == items || at[-1].key < at->key ||
                    (at[-1].key == at->key && at[-1].id < at->id));
        assert_near(avd_heap_pop(&heap).key, at->key, 0);
    }
    assert_int_equal(heap.count, 0);
    avd_array_free(&heap);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_set_numbers_points_by_their_first_arrival),
        cmocka_unit_test(the_sort_is_stable_and_the_heap_gives_the_same_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
