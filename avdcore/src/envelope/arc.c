#include "envelope/arc.h"

/* Half of the turn allowed at a vertex, in radians: a little under 5 degrees. */
#define HALF_TURN 0.085

/* The estimate of a chord's sag can be short by a sixth where a curve bends abruptly. */
#define SAG_MARGIN 0.85

/* The error of the cubic's slope at the middle, as a share of the slopes at the ends. */
#define CUBIC_ERROR 0.12

/* As a share of the tolerance: how near to an oval a drawn point is brought. One step does it. */
#define DRAWN_PRECISION 1e-3

#define MOST_PARTS 16
#define USUAL_DEPTH 4
#define MAX_DEPTH 40

/* In grains: the size of the neighbourhood in which a curve's direction is only noise. */
#define BLUR 4

bool avd_is_at_seed(const avd_ruler *ruler, const avd_curve *curve, avd_point x) {
    for (int i = 0; i < curve->seed_count; i++) {
        avd_point v = avd_sub(x, curve->seeds[i]);
        if (fabs(v.y) <= BLUR * ruler->grain) {
            v.x = ruler->period > 0 ? remainder(v.x, ruler->period) : v.x;
            if (fabs(v.x) <= BLUR * ruler->grain) {
                return true;
            }
        }
    }
    return false;
}

AVD_INLINE avd_station station_of(const avd_ruler *ruler, const avd_curve *curve, double sense,
                                  avd_point x, const avd_sample *sample, avd_point chord) {
    const double length = avd_length(sample->gradient);
    if (!(length > 0) || avd_is_at_seed(ruler, curve, x)) {
        return (avd_station){x, avd_unit(chord), 0};
    }
    const double scale = 1 / length;
    return (avd_station){x, avd_scale(avd_left_of(sample->gradient), -sense * scale),
                         sample->noise * scale};
}

avd_station avd_station_at(const avd_ruler *ruler, const avd_curve *curve, double sense,
                           avd_point x, avd_point chord) {
    const avd_sample sample = avd_curve_sample(curve, x);
    return station_of(ruler, curve, sense, x, &sample, chord);
}

/* The slope of a tangent against a unit chord, at most about 1. */
static double slope_of(avd_point direction, avd_point tangent) {
    return avd_cross(direction, tangent) / avd_max(avd_dot(direction, tangent), M_SQRT1_2);
}

/* The chord between two stations, and the slopes of their tangents against it. */
typedef struct bow {
    avd_point from, chord, direction;
    double length, leave, arrive;
} bow;

AVD_INLINE bow bow_between(const avd_station *from, const avd_station *to) {
    const avd_point chord = avd_sub(to->at, from->at), direction = avd_unit(chord);
    return (bow){from->at,
                 chord,
                 direction,
                 avd_dot(chord, direction),
                 slope_of(direction, from->tangent),
                 slope_of(direction, to->tangent)};
}

AVD_INLINE bool station_on(const avd_ruler *ruler, const avd_curve *curve, double sense,
                           const bow *b, double t, double precision, avd_station *found) {
    const double lift = t * (1 - t) * ((1 - t) * b->leave - t * b->arrive);
    const avd_point guess =
        avd_add(avd_add(b->from, avd_scale(b->chord, t)), avd_scale(avd_left_of(b->chord), lift));
    const avd_point uphill = avd_scale(avd_left_of(b->direction), sense);
    avd_sample sample;
    const double step = avd_curve_reach(curve, guess, uphill, b->length / 2, precision, &sample);
    if (isnan(step)) {
        *found = (avd_station){guess, b->direction, 0};
        return false;
    }
    const avd_point x = avd_add(guess, avd_scale(uphill, step));
    *found = station_of(ruler, curve, sense, x, &sample, b->chord);
    return true;
}

bool avd_station_between(const avd_ruler *ruler, const avd_curve *curve, double sense,
                         avd_station from, avd_station to, double t, avd_station *found) {
    const bow b = bow_between(&from, &to);
    return station_on(ruler, curve, sense, &b, t, ruler->noise / 4, found);
}

bool avd_is_cubic(const avd_ruler *ruler, const avd_curve *curve, avd_station from,
                  avd_station to) {
    const bow whole = bow_between(&from, &to);
    avd_station middle;
    if (!station_on(ruler, curve, 1, &whole, 0.5, ruler->noise / 4, &middle)) {
        return false;
    }
    const avd_point direction = whole.direction;
    const double length = whole.length, a = whole.leave, b = whole.arrive;
    const double lift = avd_cross(direction, avd_sub(middle.at, from.at)) / length;
    const double allowed =
        CUBIC_ERROR * (fabs(a) + fabs(b)) + (ruler->tolerance / 16 + 4 * middle.blur) / length;
    return avd_dot(direction, middle.tangent) > M_SQRT1_2 &&
           4 * fabs(lift - (a - b) / 8) + fabs(slope_of(direction, middle.tangent) + (a + b) / 4) <=
               allowed;
}

static bool passes_near(const avd_curve *curve, avd_point x, double allowed) {
    const avd_sample sample = avd_curve_sample(curve, x);
    return fabs(sample.value) <= allowed * avd_length(sample.gradient) + sample.noise;
}

/* A conic or oval lies in the triangle of its chord and tangents. Otherwise the arc is taken for a
 * cubic, if its middle agrees. A difference of two costs may hide two bends, so it is tried more
 * often. */
static bool is_true_enough(const avd_ruler *ruler, const avd_curve *curve, avd_point from,
                           avd_point to, double length, double a, double b) {
    if (curve->kind != AVD_CURVE_GENERAL &&
        length * fabs(a * b) <= ruler->tolerance * fabs(a - b)) {
        return true;
    }
    const double expected = avd_max(0.15 * length * (fabs(a) + fabs(b)), ruler->tolerance / 2);
    const double allowed = avd_min(expected, SAG_MARGIN * ruler->tolerance);
    const bool may_wave = curve->kind == AVD_CURVE_GENERAL && curve->steepness > 0;
    return passes_near(curve, avd_lerp(from, to, 0.5), allowed) &&
           (!may_wave || (passes_near(curve, avd_lerp(from, to, 0.22), allowed) &&
                          passes_near(curve, avd_lerp(from, to, 0.78), allowed)));
}

/* Into how many parts the stretch between two stations must still be cut. */
AVD_INLINE int parts_needed(const avd_ruler *ruler, const avd_curve *curve, const bow *whole,
                            const avd_station *from, const avd_station *to) {
    const double length = whole->length, a = whole->leave, b = whole->arrive;
    if (length <= 4 * BLUR * ruler->grain) {
        return 1;
    }
    const double steeper = avd_max(fabs(a), fabs(b)), flatter = avd_min(fabs(a), fabs(b));
    const double sag = length * (0.6 * steeper + 0.4 * flatter) / 4;
    if (length * steeper <= avd_min(from->blur, to->blur)) {
        return 1;
    }
    if (steeper <= HALF_TURN && sag <= SAG_MARGIN * ruler->tolerance &&
        is_true_enough(ruler, curve, from->at, to->at, length, a, b)) {
        return 1;
    }
    const double parts = avd_max(sqrt(sag / (SAG_MARGIN * ruler->tolerance)), steeper / HALF_TURN);
    return (int)avd_clamp(1.05 * parts + 1, 2, MOST_PARTS);
}

static void trace_parts(avd_worker *worker, const avd_curve *curve, const bow *whole, int parts,
                        const avd_station *from, const avd_station *to, int depth);

/* Adds the points strictly between two stations. */
AVD_INLINE void trace(avd_worker *worker, const avd_curve *curve, const avd_station *from,
                      const avd_station *to, int depth) {
    const bow whole = bow_between(from, to);
    const int parts = parts_needed(&worker->ruler, curve, &whole, from, to);
    const bool may_be_many = parts == MOST_PARTS || depth >= USUAL_DEPTH;
    if (parts > 1 && depth < MAX_DEPTH && (!may_be_many || avd_worker_report(worker))) {
        trace_parts(worker, curve, &whole, parts, from, to, depth);
    }
}

/* The stations come first, all together: none waits for another, so the processor overlaps them. */
static void trace_parts(avd_worker *worker, const avd_curve *curve, const bow *whole, int parts,
                        const avd_station *from, const avd_station *to, int depth) {
    const avd_ruler *ruler = &worker->ruler;
    const double precision = curve->kind == AVD_CURVE_OVAL ? DRAWN_PRECISION * ruler->tolerance : 0;
    avd_station stations[MOST_PARTS + 1];
    bool is_true[MOST_PARTS + 1];
    stations[0] = *from;
    stations[parts] = *to;
    is_true[0] = is_true[parts] = true;
    for (int i = 1; i < parts; i++) {
        is_true[i] = station_on(ruler, curve, 1, whole, (double)i / parts,
                                avd_max(precision, ruler->noise / 4), &stations[i]);
    }
    for (int i = 1; i <= parts && worker->status == AVD_OK; i++) {
        if (is_true[i - 1] && is_true[i]) {
            trace(worker, curve, &stations[i - 1], &stations[i], depth + 1);
        }
        if (i < parts) {
            avd_worker_check(worker, avd_array_push(&worker->strands.points, stations[i].at));
        }
    }
}

void avd_draw(avd_worker *worker, const avd_curve *curve, avd_point from, avd_point to,
              uint32_t left, uint32_t right) {
    avd_strands *strands = &worker->strands;
    const size_t first = strands->points.count;
    if (!avd_worker_check(worker, avd_array_push(&strands->points, from))) {
        return;
    }
    const avd_point chord = avd_sub(to, from);
    if (curve && avd_taxicab(chord) > BLUR * worker->ruler.grain) {
        const avd_station start = avd_station_at(&worker->ruler, curve, 1, from, chord);
        const avd_station end = avd_station_at(&worker->ruler, curve, 1, to, chord);
        trace(worker, curve, &start, &end, 0);
    }
    avd_worker_check(worker, avd_array_push(&strands->points, to) &&
                                 avd_strands_close(strands, first, left, right));
}
