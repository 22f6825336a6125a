#include "base/sort.h"

AVD_DEFINE_SORT(sort_doubles, double, AVD_IS_LESS)
AVD_DEFINE_SORT(sort_ids, avd_id, AVD_IS_LESS)

bool avd_sort_doubles(double *values, size_t count) {
    return sort_doubles(values, count, NULL);
}

bool avd_sort_ids(avd_id *ids, size_t count) {
    return sort_ids(ids, count, NULL);
}
