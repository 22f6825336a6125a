/* Sums without rounding error, after Shewchuk, "Adaptive precision floating-point arithmetic and
 * fast robust geometric predicates" (1997). */
#include "base/predicates.h"

/* Terms that ascend in magnitude and share no bit position. */
typedef struct exact_sum {
    double terms[12];
    int count;
} exact_sum;

static void add(exact_sum *sum, double value) {
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        const double total = value + sum->terms[i], taken = total - value;
        const double lost = (value - (total - taken)) + (sum->terms[i] - taken);
        if (lost != 0) {
            sum->terms[kept++] = lost;
        }
        value = total;
    }
    if (value != 0) {
        sum->terms[kept++] = value;
    }
    sum->count = kept;
}

static void add_product(exact_sum *sum, double a, double b) {
    const double product = a * b;
    add(sum, fma(a, b, -product));
    add(sum, product);
}

double avd_twice_area(avd_point a, avd_point b, avd_point c) {
    exact_sum sum = {{0}, 0};
    const avd_point corners[] = {a, b, c, a};
    for (int i = 0; i < 3; i++) {
        add_product(&sum, corners[i].x, corners[i + 1].y);
        add_product(&sum, -corners[i].y, corners[i + 1].x);
    }
    /* From the top down, a partial sum is exact or far larger than all that follows. */
    double total = 0;
    for (int i = sum.count; i-- > 0;) {
        total += sum.terms[i];
    }
    return total;
}
