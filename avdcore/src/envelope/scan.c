/* Between two probes the function is taken for the cubic with their values and slopes. A cubic
 * stays within its four Bezier control values, so only their signs need a look. */
#include "envelope/scan.h"

/* The inner control values lie at a third of the way; reaching further leaves a margin. */
#define CONTROL_REACH 0.42

/* A cubic is trusted while the gradient of each cost changes by less than this share. */
#define TAME_SWING 0.6

/* Enough to close in on two corners of a curve by halving; it bounds the work where all is noise.
 */
#define PROBES_PER_SIDE 160

/* A function has no gradient at a seed, so its slope is taken this share of the way along. */
#define NUDGE 1e-4

#define MAX_ROOT_STEPS 80
#define MAX_NEWTON_STEPS 6

typedef struct side_scan {
    avd_worker *worker;
    const avd_curve *curve;
    const avd_arc *arc;
    uint32_t side;
    int budget;
} side_scan;

static avd_probe probe_at(const side_scan *s, avd_station station) {
    const avd_sample sample = avd_curve_sample(s->curve, station.at);
    return (avd_probe){station.at, sample, station.tangent, avd_sign_of(&s->worker->ruler, &sample),
                       s->side,    false};
}

static avd_station station_between(const avd_ruler *ruler, const avd_arc *arc, const avd_probe *p,
                                   const avd_probe *q, double t) {
    avd_station found = {avd_lerp(p->at, q->at, t), {0, 0}, 0};
    if (arc->curve) {
        avd_station_between(ruler, arc->curve, arc->sense, (avd_station){p->at, p->tangent, 0},
                            (avd_station){q->at, q->tangent, 0}, t, &found);
    }
    return found;
}

static bool swings_little(avd_point a, avd_point b) {
    const avd_point change = avd_sub(a, b);
    return avd_dot(change, change) <=
           TAME_SWING * TAME_SWING * avd_max(avd_dot(a, a), avd_dot(b, b));
}

static bool is_tame(const avd_sample *p, const avd_sample *q) {
    return swings_little(p->swing, q->swing) &&
           swings_little(avd_add(p->swing, p->gradient), avd_add(q->swing, q->gradient));
}

/* The stretch of a side between two probes, with the velocities at its ends. */
typedef struct stretch {
    const avd_probe *p, *q;
    avd_point chord, leave, arrive;
    double length;
} stretch;

/* The velocity of a point that moves along the side and passes the chord in unit time. */
static avd_point velocity_at(const avd_arc *arc, avd_point tangent, avd_point chord) {
    const double size = avd_dot(chord, chord), ahead = avd_dot(tangent, chord);
    return arc->curve && 4 * ahead * ahead > size ? avd_scale(tangent, size / ahead) : chord;
}

static stretch stretch_of(const side_scan *s, const avd_probe *p, const avd_probe *q) {
    const avd_point chord = avd_sub(q->at, p->at);
    return (stretch){p,
                     q,
                     chord,
                     velocity_at(s->arc, p->tangent, chord),
                     velocity_at(s->arc, q->tangent, chord),
                     avd_length(chord)};
}

/* A generous guess at how far a line's or conic's function strays from its cubic on an arc. */
static double doubt_on_arc(const side_scan *s, const stretch *t) {
    const double bulge =
        (avd_taxicab(avd_sub(t->leave, t->chord)) + avd_taxicab(avd_sub(t->arrive, t->chord))) / 8;
    const double curving =
        s->curve->kind == AVD_CURVE_CONIC
            ? fabs(s->curve->form.xx) + fabs(s->curve->form.yy) + fabs(s->curve->form.xy)
        : s->curve->kind == AVD_CURVE_OVAL ? s->curve->curving / 3
                                           : 0;
    return bulge * (2 * bulge * curving +
                    (avd_taxicab(t->p->sample.gradient) + avd_taxicab(t->q->sample.gradient)) / 8);
}

/* Whether the signs at the ends tell all about a function within `doubt` of their cubic. */
static bool cubic_is_plain(const side_scan *s, const stretch *t, double doubt) {
    const avd_sample *p = &t->p->sample, *q = &t->q->sample;
    const double first = p->value + CONTROL_REACH * avd_dot(p->gradient, t->leave);
    const double second = q->value - CONTROL_REACH * avd_dot(q->gradient, t->arrive);
    const double slack =
        4 * (p->noise + q->noise +
             s->worker->ruler.noise * (avd_taxicab(p->gradient) + avd_taxicab(q->gradient)));
    const int sign = t->p->sign ? t->p->sign : t->q->sign;
    if (t->p->sign * t->q->sign < 0) {
        return avd_max(sign * first, -sign * second) - doubt >= -slack &&
               4 * doubt <= fabs(p->value - q->value) + slack;
    }
    return sign ? avd_min(sign * first, sign * second) - doubt >= -slack
                : avd_max(fabs(first), fabs(second)) + doubt <= slack;
}

/* For a difference of two costs. Along a line the slope of each moves one way, which bounds the
 * slope of the difference and how far it can sag. */
static bool bounds_are_plain(const side_scan *s, const stretch *t, bool tame) {
    const avd_sample *p = &t->p->sample, *q = &t->q->sample;
    const int signs = t->p->sign * t->q->sign;
    if (signs > 0 && fabs(p->value + q->value) > 1.25 * s->curve->steepness * t->length) {
        return true;
    }
    if (s->arc->curve || (!tame && s->worker->ruler.ops->bounds)) {
        return false;
    }
    const double first = avd_dot(avd_sub(q->swing, p->swing), t->leave);
    const double leave = avd_dot(p->gradient, t->leave), arrive = avd_dot(q->gradient, t->leave);
    const double second = arrive - leave + first, play = fabs(first) + fabs(second);
    return fabs(leave + arrive) > play ||
           (signs > 0 && avd_min(fabs(p->value), fabs(q->value)) > play / 4);
}

/* How far the function strays from the cubic of a stretch, judged at its middle. */
static double cubic_error(const side_scan *s, const stretch *t, const avd_probe *middle) {
    const avd_sample *p = &t->p->sample, *q = &t->q->sample;
    const double leave = avd_dot(p->gradient, t->leave), arrive = avd_dot(q->gradient, t->arrive);
    const avd_point velocity = velocity_at(s->arc, middle->tangent, t->chord);
    const double value = (p->value + q->value) / 2 + (leave - arrive) / 8;
    const double slope = 1.5 * (q->value - p->value) - (leave + arrive) / 4;
    return fabs(middle->sample.value - value) +
           fabs(avd_dot(middle->sample.gradient, velocity) - slope) / 4;
}

static void keep(const side_scan *s, const avd_probe *probe) {
    avd_worker_check(s->worker, avd_array_push(&s->worker->probes, *probe));
}

static void explore(side_scan *s, const avd_probe *p, const avd_probe *q) {
    const stretch t = stretch_of(s, p, q);
    const bool is_difference = s->curve->kind == AVD_CURVE_GENERAL && s->curve->steepness > 0;
    const bool tame = !is_difference || is_tame(&p->sample, &q->sample);
    if (s->budget <= 0 || t.length <= s->worker->ruler.grain ||
        (is_difference ? bounds_are_plain(s, &t, tame)
                       : cubic_is_plain(s, &t, doubt_on_arc(s, &t)))) {
        return;
    }
    s->budget--;
    const avd_probe middle = probe_at(s, station_between(&s->worker->ruler, s->arc, p, q, 0.5));
    if (tame && cubic_is_plain(s, &t, 2 * cubic_error(s, &t, &middle))) {
        keep(s, &middle);
        return;
    }
    explore(s, p, &middle);
    keep(s, &middle);
    explore(s, &middle, q);
}

/* Along a straight side a conic's function is a parabola, so its one extreme tells all. */
static void explore_parabola(const side_scan *s, const avd_probe *p, const avd_probe *q) {
    const avd_point chord = avd_sub(q->at, p->at);
    const double leave = avd_dot(p->sample.gradient, chord);
    const double arrive = avd_dot(q->sample.gradient, chord);
    if (leave * arrive < 0 && p->sign * q->sign >= 0 && !(p->sign * leave > 0 && q->sign != 0)) {
        const avd_point extreme = avd_lerp(p->at, q->at, leave / (leave - arrive));
        const avd_probe middle = probe_at(s, (avd_station){.at = extreme});
        if (middle.sign != p->sign || middle.sign != q->sign) {
            keep(s, &middle);
        }
    }
}

static void nudge_off_seed(const side_scan *s, avd_probe *end, const avd_probe *other,
                           double direction) {
    if (s->curve->seed_count && avd_is_at_seed(&s->worker->ruler, s->curve, end->at)) {
        const avd_point chord = avd_sub(other->at, end->at);
        const avd_point way =
            s->arc->curve ? avd_scale(end->tangent, direction * avd_length(chord)) : chord;
        const avd_sample nudged =
            avd_curve_sample(s->curve, avd_add(end->at, avd_scale(way, NUDGE)));
        end->sample.gradient = nudged.gradient;
        end->sample.swing = nudged.swing;
    }
}

static void explore_side(side_scan *s, const avd_probe *from, const avd_probe *to) {
    if (!s->arc->curve && (s->curve->kind == AVD_CURVE_LINE || s->curve->kind == AVD_CURVE_CONIC)) {
        if (s->curve->kind == AVD_CURVE_CONIC) {
            explore_parabola(s, from, to);
        }
        return;
    }
    avd_probe p = *from, q = *to;
    p.tangent = s->arc->leave;
    q.tangent = s->arc->arrive;
    if (s->curve->kind == AVD_CURVE_GENERAL) {
        nudge_off_seed(s, &p, &q, 1);
        nudge_off_seed(s, &q, &p, -1);
    }
    s->budget = PROBES_PER_SIDE;
    explore(s, &p, &q);
}

avd_signs avd_scan(avd_worker *worker, const avd_cell *cell, const avd_curve *curve) {
    side_scan s = {worker, curve, NULL, 0, 0};
    const avd_probe first = probe_at(&s, (avd_station){.at = cell->corners[0].at});
    avd_probe from = first;
    worker->probes.count = 0;
    for (; s.side < cell->count; s.side++) {
        const avd_probe to = s.side + 1 < cell->count
                                 ? probe_at(&s, (avd_station){.at = cell->corners[s.side + 1].at})
                                 : first;
        from.side = s.side;
        from.is_corner = true;
        keep(&s, &from);
        s.arc = &cell->corners[s.side].side;
        explore_side(&s, &from, &to);
        from = to;
    }
    unsigned signs = AVD_ZERO;
    for (size_t i = 0; i < worker->probes.count; i++) {
        signs |= avd_signs_of(worker->probes.items[i].sign);
    }
    return worker->status == AVD_OK ? (avd_signs)signs : AVD_ZERO;
}

avd_signs avd_scan_signs(avd_worker *worker, const avd_cell *cell, const avd_curve *curve) {
    unsigned signs = AVD_ZERO;
    for (size_t i = 0; signs != AVD_MIXED && i < cell->count; i++) {
        const avd_sample sample = avd_curve_sample(curve, cell->corners[i].at);
        signs |= avd_signs_of(avd_sign_of(&worker->ruler, &sample));
    }
    return signs == AVD_MIXED ? (avd_signs)signs : avd_scan(worker, cell, curve);
}

/* The share of the way at which the parabola with these end values and first slope is zero. */
static double first_guess(double from, double to, double slope) {
    const double a = to - from - slope, discriminant = slope * slope - 4 * a * from;
    const double root = copysign(sqrt(avd_max(discriminant, 0)), -from);
    const double t = slope * root > 0 ? -2 * from / (slope + root) : (root - slope) / (2 * a);
    return t > 0 && t < 1 ? t : from / (from - to);
}

/* One more step of Newton's method, taken from the point itself, removes the error of the share. */
static avd_point polish(avd_point x, const avd_sample *sample, avd_point chord, double noise) {
    const avd_point step = avd_scale(chord, sample->value / avd_dot(sample->gradient, chord));
    return avd_taxicab(step) <= 4 * noise ? avd_sub(x, step) : x;
}

static bool is_root(const avd_ruler *ruler, const avd_sample *sample) {
    return 4 * fabs(sample->value) <= sample->noise + ruler->noise * avd_taxicab(sample->gradient);
}

/* Newton's method on both equations at once, from a share of the stretch between two probes. False
 * unless it soon settles on that stretch. */
static bool meet_arc(const avd_ruler *ruler, const avd_arc *arc, const avd_curve *curve,
                     const avd_probe *p, const avd_probe *q, double t, avd_station *found) {
    const avd_point chord = avd_sub(q->at, p->at);
    const double size = avd_dot(chord, chord);
    const double lift = (1 - t) * avd_cross(chord, p->tangent) - t * avd_cross(chord, q->tangent);
    const avd_point guess = avd_add(avd_lerp(p->at, q->at, t),
                                    avd_scale(avd_left_of(chord), t * (1 - t) * lift / sqrt(size)));
    avd_point x = guess;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        const avd_sample f = avd_curve_sample(curve, x), g = avd_curve_sample(arc->curve, x);
        if (is_root(ruler, &f) && is_root(ruler, &g)) {
            const avd_point tangent = avd_scale(avd_unit(avd_left_of(g.gradient)), -arc->sense);
            const double along = avd_dot(avd_sub(x, p->at), chord), ahead = avd_dot(tangent, chord);
            *found = (avd_station){x, tangent, 0};
            return along > 0 && along < size && ahead > 0 && 2 * ahead * ahead > size &&
                   fabs(avd_cross(chord, avd_sub(x, guess))) < size / 16 &&
                   !avd_is_at_seed(ruler, arc->curve, x);
        }
        x = avd_add(
            x, avd_newton_step((avd_plane){f.value, f.gradient}, (avd_plane){g.value, g.gradient}));
    }
    return false;
}

avd_border_point avd_scan_root(const avd_worker *worker, const avd_cell *cell,
                               const avd_curve *curve, size_t index) {
    const avd_ruler *ruler = &worker->ruler;
    avd_probe p = worker->probes.items[index];
    avd_probe q = worker->probes.items[index + 1 < worker->probes.count ? index + 1 : 0];
    const avd_arc *arc = &cell->corners[p.side].side;
    p.tangent = p.is_corner ? arc->leave : p.tangent;
    q.tangent = q.is_corner ? arc->arrive : q.tangent;
    const avd_point chord = avd_sub(q.at, p.at);
    const double span = avd_taxicab(chord);
    double low = 0, high = 1;
    double t = curve->kind == AVD_CURVE_LINE || arc->curve
                   ? p.sample.value / (p.sample.value - q.sample.value)
                   : first_guess(p.sample.value, q.sample.value, avd_dot(p.sample.gradient, chord));
    avd_station found;
    const bool is_met = arc->curve && avd_is_one_branch(arc->curve) &&
                        curve->kind != AVD_CURVE_GENERAL &&
                        meet_arc(ruler, arc, curve, &p, &q, t, &found);
    for (int i = 0; !is_met; i++) {
        found = station_between(ruler, arc, &p, &q, t);
        const avd_sample sample = avd_curve_sample(curve, found.at);
        if (is_root(ruler, &sample) || (high - low) * span <= ruler->noise / 16 ||
            i == MAX_ROOT_STEPS) {
            found.at = arc->curve ? found.at : polish(found.at, &sample, chord, ruler->noise);
            break;
        }
        *((sample.value > 0) == (p.sign > 0) ? &low : &high) = t;
        const avd_point velocity = velocity_at(arc, found.tangent, chord);
        const double next = t - sample.value / avd_dot(sample.gradient, velocity);
        t = next > low && next < high && (i < 8 || i % 2) ? next : (low + high) / 2;
    }
    return (avd_border_point){found.at, found.tangent, p.side, 2 * (uint32_t)index + 1, false};
}
