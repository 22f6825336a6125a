/* The tour among weighted points on the ground.
 *
 * On the stereographic map around the middle of a box, the sides are circles, and each cost is that
 * of the plane but for a share of the square of the box's radius. The map only tells which borders
 * there are. Every vertex is then moved onto the true curves, in lon/lat, and if that is by much of
 * an edge, the tour gives up. */
#include "envelope/tour/circles.h"
#include "metric/ground_curves.h"

/* A border that the map misses is thinner than this share of the tolerance. */
#define MISSED_SHARE 0.25

/* A point between vertices is on its curve to these shares of the tolerance and of its chord. */
#define TOLERANCE_SHARE 0.02
#define CHORD_SHARE 0.003

#define MOST_NEWTON_STEPS 5

typedef struct ground_tour {
    avd_circles circles;
    avd_point middle;
    avd_conformal there;
    double radius; /* of the box, in radians */
    double swerve; /* the greatest curvature of a line that is straight in lon/lat */
    double squared_slopes[AVD_MOST_RUNNERS];
    /* Series from the map to Mercator's, and from its northing to latitude. */
    double to_mercator[4], to_latitude[3];
} ground_tour;

static const avd_ellipsoid *ellipsoid_of(const ground_tour *g) {
    return &avd_ground_of(&g->circles.tour.worker->ruler)->ellipsoid;
}

/* From a vector whose x is on the middle's meridian to east, north and up. */
static avd_vector local_of(const ground_tour *g, avd_vector v) {
    return (avd_vector){v.y, v.z * g->there.cosine - v.x * g->there.sine,
                        v.z * g->there.sine + v.x * g->there.cosine};
}

/* Both maps keep angles, so with z = (north + i east) / 2 and t = tan(45 degrees + latitude / 2),
 * Mercator's is log(1 + z / t) - log(1 - z t). */
static void expand(ground_tour *g) {
    const double t = (1 + g->there.sine) / g->there.cosine;
    double up = 1, down = 1;
    for (int n = 1; n <= 4; n++) {
        up *= t / 2;
        down *= -1 / (2 * t);
        g->to_mercator[n - 1] = (up - down) / n;
    }
    const avd_point turn = avd_direction(g->middle.y);
    const double c = turn.x, s = turn.y;
    const double ee = ellipsoid_of(g)->eccentricity * ellipsoid_of(g)->eccentricity;
    const double w = 1 - ee * s * s, rate = c * w / (1 - ee);
    const double first = -s * (w + 2 * ee * c * c) / (1 - ee);
    const double second = c * (6 * ee * s * s - 2 * ee * c * c - w) / (1 - ee);
    g->to_latitude[0] = rate / AVD_RADIANS;
    g->to_latitude[1] = g->to_latitude[0] * first / 2;
    g->to_latitude[2] = g->to_latitude[0] * (first * first + rate * second) / 6;
}

AVD_INLINE avd_point times(avd_point a, avd_point b) {
    return (avd_point){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

/* The cosine and sine of a small angle. */
AVD_INLINE avd_point twist_of(double angle) {
    const double u = angle * angle;
    return (avd_point){1 - u * (1. / 2 - u * (1. / 24 - u * (1. / 720 - u * (1. / 40320)))),
                       angle * (1 - u * (1. / 6 - u * (1. / 120 - u * (1. / 5040))))};
}

/* It errs by about the fourth power of the box's radius. */
AVD_INLINE avd_point lonlat_of(const ground_tour *g, avd_point image) {
    const double *m = g->to_mercator, *l = g->to_latitude;
    const avd_point z = {image.y, image.x};
    const avd_point tail = times(times(z, z), (avd_point){m[2] + m[3] * z.x, m[3] * z.y});
    const avd_point w = times(z, (avd_point){m[0] + m[1] * z.x + tail.x, m[1] * z.y + tail.y});
    return (avd_point){g->middle.x + w.y * (1 / AVD_RADIANS),
                       g->middle.y + w.x * (l[0] + w.x * (l[1] + w.x * l[2]))};
}

/* The square of a runner's true cost, in the units of the circles. */
AVD_INLINE avd_plane true_cost(const ground_tour *g, unsigned runner, const avd_ground_place *p) {
    const avd_tour *tour = &g->circles.tour;
    if (!tour->elements[runner]) {
        const double per_scale = 1 / p->scale, angle = tour->worker->ruler.reach * per_scale;
        return (avd_plane){angle * angle, {0, -2 * angle * angle * p->scale_change * per_scale}};
    }
    const avd_squared_angle square = avd_square_of_chord(
        avd_vector_sub(p->at, *(const avd_vector *)tour->elements[runner]->data),
        g->squared_slopes[runner]);
    return (avd_plane){square.value, avd_ground_gradient(p, square.rise)};
}

/* Onto the border of two runners, where it meets a third or a side, or else the shortest way. The
 * error after a step is about its square over the size of the curves. */
static bool polish(const ground_tour *g, unsigned left, unsigned right, unsigned third,
                   double allowed, avd_point *x) {
    for (int i = 0; i < MOST_NEWTON_STEPS; i++) {
        const avd_ground_place p = avd_ground_place_of(&g->circles.tour.worker->ruler, *x);
        const avd_plane own = true_cost(g, left, &p);
        const avd_plane f = avd_plane_minus(true_cost(g, right, &p), own);
        avd_plane other = {0, avd_left_of(f.gradient)};
        if (third < AVD_FIRST_SIDE) {
            other = avd_plane_minus(true_cost(g, third, &p), own);
        } else if (avd_is_side(third)) {
            other.gradient = avd_across_side(third);
        }
        const avd_point step = avd_newton_step(f, other);
        *x = avd_add(*x, step);
        if (avd_dot(step, step) * avd_taxicab(f.gradient) * avd_taxicab(other.gradient) <=
            allowed * fabs(avd_cross(f.gradient, other.gradient))) {
            return true;
        }
    }
    return false;
}

/* In degrees, and less than the radius of a border between two runners. */
static double size_of(const ground_tour *g, unsigned left, unsigned right, avd_point at) {
    const avd_circles *c = &g->circles;
    const avd_plane lead = avd_circles_lead(c, right, avd_circles_at(c, left, at), at);
    const double steeper = avd_max(c->a[left], c->a[right]);
    return avd_min(avd_taxicab(lead.gradient) / (4 * steeper), 0.2) * g->there.cosine / AVD_RADIANS;
}

static bool settle(avd_tour *tour, avd_tour_node *node) {
    const ground_tour *g = (const ground_tour *)tour;
    const bool is_on_side = avd_is_side(node->right);
    const unsigned rival = is_on_side ? node->ahead : node->right;
    const unsigned third = is_on_side ? node->right : node->ahead;
    const double size =
        avd_min(size_of(g, node->left, rival, node->at),
                third < AVD_FIRST_SIDE ? size_of(g, node->left, third, node->at) : INFINITY);
    const avd_point guess = avd_onto_side(tour->box, node->right, lonlat_of(g, node->at));
    node->place = guess;
    /* On a side the next box must find the same place. A vertex need only be well within the
     * clearance. */
    const double precision = tour->worker->ruler.grain * (is_on_side ? 0.25 : 16);
    const bool is_met = polish(g, node->left, rival, third, precision * size, &node->place);
    node->shift = avd_taxicab(avd_sub(node->place, guess));
    return is_met && node->shift < size && avd_box_holds(tour->box, node->place);
}

/* For a circle so small that only its turn in lon/lat counts. Its tangent there turns by equal
 * steps from one point to the next, and no point waits for the one before. */
static double divide_by_turn(const ground_tour *g, avd_point at, const avd_stride *stride) {
    avd_worker *worker = g->circles.tour.worker;
    const double k = g->there.cosine, radius = 1 / stride->curvature;
    const avd_point centre = avd_add(at, avd_scale(avd_left_of(stride->tangent), radius));
    const avd_point last = avd_left_of(avd_scale(avd_sub(stride->to, centre), stride->curvature));
    const avd_point to = avd_unit((avd_point){last.x, k * last.y});
    avd_point heading = avd_unit((avd_point){stride->tangent.x, k * stride->tangent.y});
    const double angle = atan2(copysign(1, radius) * avd_cross(heading, to), avd_dot(heading, to));
    /* Past half a turn on the map it is so in lon/lat too. */
    const double turn = stride->stop < 0 && angle < M_PI_2 ? angle + 2 * M_PI : fabs(angle);
    const int parts = (int)(turn * (1.02 / AVD_LARGEST_BEND)) + 1;
    const avd_point twist = twist_of(copysign(turn, radius) / parts);
    avd_point_array *points = &worker->strands.points;
    if (!avd_worker_check(worker, avd_array_reserve(points, points->count + (size_t)parts))) {
        return 0;
    }
    for (int i = 1; i < parts; i++) {
        heading = times(heading, twist);
        const avd_point tangent = avd_unit((avd_point){k * heading.x, heading.y});
        points->items[points->count++] =
            lonlat_of(g, avd_sub(centre, avd_scale(avd_left_of(tangent), radius)));
    }
    return k * fabs(radius) * turn / parts;
}

/* Adds the points of an edge, each as far from the last as the tolerance and the turn in lon/lat
 * allow. Returns the length of the last chord in radians, or 0 if they are too many. */
static double divide(const ground_tour *g, avd_point at, const avd_stride *stride) {
    avd_worker *worker = g->circles.tour.worker;
    const double k = g->there.cosine, curvature = fabs(stride->curvature);
    const double tolerance = AVD_SAG_SHARE * worker->ruler.tolerance * AVD_RADIANS;
    const double longest = sqrt(8 * tolerance / (curvature + g->swerve));
    const double own = curvature * k * (1.04 / AVD_LARGEST_BEND);
    const double common = g->swerve / (k * AVD_LARGEST_BEND);
    if (AVD_LARGEST_BEND < k * longest * curvature && 50 * g->swerve < k * k * curvature) {
        return divide_by_turn(g, at, stride);
    }
    double left = curvature > 0 ? avd_arc_turn(stride) / curvature : 1 / stride->stop;
    const double diameter = 2 / stride->curvature;
    avd_point t = stride->tangent;
    for (int count = 0; count < AVD_MOST_PARTS; count++) {
        /* In lon/lat it turns k / narrowing times as fast, which is taken half a step on. */
        const double change = 2 * (1 - k * k) * t.x * t.y * copysign(1, stride->curvature);
        const double here = t.x * t.x + k * k * t.y * t.y;
        const double narrowing = here * (1 - avd_max(change, 0) * (AVD_LARGEST_BEND / 2) / k);
        const double most = avd_min(longest, narrowing / (own + common * narrowing));
        if (!(left > most)) {
            return left;
        }
        const double step = avd_min(most, left / 2);
        const avd_point twist = twist_of(stride->curvature * step / 2);
        t = times(t, twist);
        at = avd_add(at, avd_scale(t, curvature > 0 ? twist.y * diameter : step));
        t = times(t, twist);
        left -= step;
        if (!avd_worker_check(worker, avd_array_push(&worker->strands.points, lonlat_of(g, at)))) {
            break;
        }
    }
    return 0;
}

static bool draw(avd_tour *tour, const avd_tour_edge *edge) {
    const ground_tour *g = (const ground_tour *)tour;
    const avd_tour_node *from = &tour->nodes[edge->from], *to = &tour->nodes[edge->to];
    avd_point_array *points = &tour->worker->strands.points;
    const size_t first = points->count;
    const double shift = from->shift + to->shift;
    const double chord = divide(g, from->at, &edge->stride) / AVD_RADIANS;
    if (!(chord > 4 * shift)) {
        return false;
    }
    if (points->count == first) {
        return true;
    }
    /* No point of the edge is farther from the lighter site than this. */
    const avd_circles *c = &g->circles;
    const unsigned lighter = c->a[edge->left] > c->a[edge->right] ? edge->left : edge->right;
    const double away = sqrt(avd_circles_at(c, lighter, from->at).value / c->a[lighter]) +
                        avd_min(2 * g->radius, 2 / fabs(edge->stride.curvature));
    const double error = shift + g->radius * g->radius / 4 * away / AVD_RADIANS;
    const double precision =
        avd_min(TOLERANCE_SHARE * tour->worker->ruler.tolerance, CHORD_SHARE * chord);
    if (error < precision) {
        return true;
    }
    const double allowed = precision * size_of(g, edge->left, edge->right, from->at);
    bool is_met = true;
    for (size_t i = first; i < points->count; i++) {
        is_met &= polish(g, edge->left, edge->right, AVD_NOBODY, allowed, &points->items[i]);
    }
    return is_met;
}

/* A site keeps its direction from the middle. Nearby it goes to its image, and farther out to its
 * true distance, where the plane's cost has the true gradient. Returns that distance. */
static double set_site(ground_tour *g, size_t slot, avd_point meridian) {
    const avd_tour *tour = &g->circles.tour;
    const avd_element *element = tour->elements[slot];
    const avd_vector *a = element->data;
    const avd_vector v = local_of(g, (avd_vector){a->x * meridian.x + a->y * meridian.y,
                                                  a->y * meridian.x - a->x * meridian.y, a->z});
    const double sine = avd_max(sqrt(v.x * v.x + v.y * v.y), DBL_MIN);
    const double angle = v.z > 0.7 ? avd_arcsine(sine) : atan2(sine, v.z);
    const double inner = avd_min(angle, 2 * g->radius), away = angle + inner * inner * inner / 12;
    const double slope = element->slope / tour->elements[0]->slope, shrink = angle / away;
    g->squared_slopes[slot] = slope * slope;
    avd_circles_set(&g->circles, slot, avd_scale((avd_point){v.x, v.y}, away / sine),
                    g->squared_slopes[slot] * shrink * shrink, (avd_point){0, 0}, 0);
    return angle;
}

static void set_reach(ground_tour *g, size_t slot) {
    const double angle = g->circles.tour.worker->ruler.reach / g->there.scale;
    const double rise = -2 * angle * angle * g->there.scale_rate / (g->there.scale * g->there.rate);
    avd_circles_set(&g->circles, slot, (avd_point){0, 0}, 0, (avd_point){0, rise}, angle * angle);
}

/* Where normal . X exceeds a level. */
static void set_side(ground_tour *g, size_t k, avd_vector normal, double level) {
    const avd_vector v = local_of(g, normal);
    avd_circles_set(&g->circles, AVD_FIRST_SIDE + k, (avd_point){0, 0}, -(v.z + level) / 4,
                    (avd_point){v.x, v.y}, v.z - level);
}

static void set_sides(ground_tour *g) {
    const avd_box box = g->circles.tour.box;
    const avd_point east = avd_ellipsoid_meridian(ellipsoid_of(g), (box.xmax - box.xmin) / 2);
    const avd_conformal south = avd_ellipsoid_conformal(ellipsoid_of(g), box.ymin);
    set_side(g, 0, (avd_vector){0, 0, 1}, south.sine);
    set_side(g, 1, (avd_vector){east.y, -east.x, 0}, 0);
    set_side(g, 2, (avd_vector){0, 0, -1},
             -avd_ellipsoid_conformal(ellipsoid_of(g), box.ymax).sine);
    set_side(g, 3, (avd_vector){east.y, east.x, 0}, 0);
    const avd_vector v =
        local_of(g, (avd_vector){south.cosine * east.x, -south.cosine * east.y, south.sine});
    g->circles.tour.corner = avd_scale((avd_point){v.x, v.y}, 2 / (1 + v.z));
}

bool avd_tour_on_ground(const avd_tour *start, const avd_cell *cell) {
    static const avd_tour_ops ops = {avd_circles_step, settle, draw, NULL};
    ground_tour g;
    avd_tour *tour = &g.circles.tour;
    const avd_ruler *ruler = &start->worker->ruler;
    *tour = *start;
    tour->ops = &ops;
    tour->clearance *= AVD_RADIANS;
    g.middle = avd_box_centre(tour->box);
    if (avd_max(-tour->box.ymin, tour->box.ymax) > AVD_HIGHEST_OVAL ||
        avd_box_longer_side(tour->box) > ruler->smooth) {
        return false;
    }
    g.there = avd_ellipsoid_conformal(ellipsoid_of(&g), g.middle.y);
    set_sides(&g);
    expand(&g);
    g.radius = avd_length(tour->corner);
    g.swerve = 1.1 * tan(avd_max(-tour->box.ymin, tour->box.ymax) * AVD_RADIANS);
    const avd_point meridian = avd_ellipsoid_meridian(ellipsoid_of(&g), g.middle.x);
    double least = INFINITY, distance = 0, farthest = 0;
    for (size_t i = 0; i < tour->count; i++) {
        if (!tour->elements[i]) {
            set_reach(&g, i);
            break;
        }
        const double angle = set_site(&g, i, meridian), cost = angle * tour->elements[i]->slope;
        distance = cost < least ? angle : distance;
        least = avd_min(cost, least);
        farthest = avd_max(angle, farthest);
    }
    const double error = g.radius * g.radius / 4 * (distance + g.radius);
    return farthest < M_PI_2 && error < MISSED_SHARE * ruler->tolerance * AVD_RADIANS &&
           avd_circles_run(&g.circles, cell);
}
