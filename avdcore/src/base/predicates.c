#include "base/predicates.h"

/* A difference of twofold numbers that is this share of one has 30 good bits beyond a double. */
#define MOST_CANCELLED 0x1p-18

static avd_exact cross(avd_exact_pool *pool, avd_point a, avd_point b, avd_point c, avd_point d) {
    pool->used = 0;
    const avd_exact ux = avd_exact_difference(pool, b.x, a.x);
    const avd_exact uy = avd_exact_difference(pool, b.y, a.y);
    const avd_exact vx = avd_exact_difference(pool, d.x, c.x);
    const avd_exact vy = avd_exact_difference(pool, d.y, c.y);
    return avd_exact_det(pool, ux, vy, uy, vx);
}

/* The two products of the cross product. True if no difference was rounded, so that both are exact.
 */
static inline bool multiply(avd_point a, avd_point b, avd_point c, avd_point d,
                            avd_twofold products[2]) {
    const avd_twofold u[] = {avd_twofold_difference(b.x, a.x), avd_twofold_difference(b.y, a.y)};
    const avd_twofold v[] = {avd_twofold_difference(d.x, c.x), avd_twofold_difference(d.y, c.y)};
    products[0] = avd_twofold_mul(u[0], v[1]);
    products[1] = avd_twofold_mul(u[1], v[0]);
    return u[0].low == 0 && u[1].low == 0 && v[0].low == 0 && v[1].low == 0;
}

double avd_twice_area(avd_point a, avd_point b, avd_point c) {
    avd_twofold p[2];
    multiply(a, b, a, c, p);
    const double value = avd_twofold_sub(p[0], p[1]).high;
    if (fabs(value) >= MOST_CANCELLED * fabs(p[0].high)) {
        return value;
    }
    avd_exact_pool pool;
    const avd_wide area = avd_exact_wide(cross(&pool, a, b, a, c));
    return ldexp(area.digits.high, area.exponent);
}

int avd_turn_exactly(avd_point a, avd_point b, avd_point c, avd_point d) {
    avd_twofold p[2];
    if (multiply(a, b, c, d, p)) {
        return avd_sign(p[0].high != p[1].high ? p[0].high - p[1].high : p[0].low - p[1].low);
    }
    const double value = avd_twofold_sub(p[0], p[1]).high;
    if (fabs(value) > AVD_TWOFOLD_GAIN * AVD_ROUNDOFF * (fabs(p[0].high) + fabs(p[1].high))) {
        return avd_sign(value);
    }
    avd_exact_pool pool;
    return cross(&pool, a, b, c, d).sign;
}
