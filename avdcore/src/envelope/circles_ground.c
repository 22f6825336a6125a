/* The walk among weighted points on the ground.
 *
 * On the stereographic map around the middle of a box, the sides are circles, and each cost is that
 * of the plane but for a share of the square of the box's radius. The map only tells which borders
 * there are. Every point is then moved onto the true curves, in lon/lat, and if that moves a vertex
 * by much of an edge, the walk gives up. */
#include "envelope/arc.h"
#include "envelope/circles.h"
#include "metric/ground_curves.h"

/* A border that the map misses is thinner than this share of the tolerance. */
#define MISSED_SHARE 0.125

#define MOST_NEWTON_STEPS 5

/* Radians. An arc is drawn in parts that turn by no more than this in lon/lat. */
#define LARGEST_PART 1.1
#define MOST_PARTS 20

typedef struct ground_walk {
    avd_circles circles;
    avd_point middle;
    avd_conformal there;
    double radius; /* of the box, in radians */
    avd_piece pieces[AVD_MOST_RUNNERS];
} ground_walk;

static const avd_ellipsoid *ellipsoid_of(const ground_walk *g) {
    return &avd_ground_of(&g->circles.walk.worker->ruler)->ellipsoid;
}

/* From a vector whose x is on the middle's meridian to east, north and up. */
static avd_vector local_of(const ground_walk *g, avd_vector v) {
    return (avd_vector){v.y, v.z * g->there.cosine - v.x * g->there.sine,
                        v.z * g->there.sine + v.x * g->there.cosine};
}

static avd_point lonlat_of(const ground_walk *g, avd_point image) {
    const double up = 1 - avd_dot(image, image) / 4;
    const avd_vector v = {up * g->there.cosine - image.y * g->there.sine, image.x,
                          up * g->there.sine + image.y * g->there.cosine};
    const avd_point turned = avd_ellipsoid_from_sphere(ellipsoid_of(g), v);
    return (avd_point){turned.x + g->middle.x, turned.y};
}

/* Positive where the left runner wins. */
static bool find_curve(const ground_walk *g, unsigned left, unsigned right, avd_curve *curve) {
    const avd_ruler *ruler = &g->circles.walk.worker->ruler;
    return ruler->ops->duel(ruler, &g->pieces[left], &g->pieces[right], curve) == AVD_CONTESTED;
}

static avd_plane plane_of(avd_sample sample) {
    return (avd_plane){sample.value, sample.gradient};
}

/* Onto one curve and another, or a side, or else the shortest way. The error after a step is about
 * its square over the size of the curves. */
static bool polish(const ground_walk *g, const avd_curve *first, const avd_curve *second,
                   unsigned side, double size, avd_point *x) {
    const double noise = g->circles.walk.worker->ruler.noise;
    for (int i = 0; i < MOST_NEWTON_STEPS; i++) {
        const avd_plane f = plane_of(avd_curve_sample(first, *x));
        avd_plane other = {0, avd_left_of(f.gradient)};
        if (second) {
            other = plane_of(avd_curve_sample(second, *x));
        } else if (avd_is_side(side)) {
            other.gradient =
                (avd_point){(side - AVD_FIRST_SIDE) % 2, 1 - (side - AVD_FIRST_SIDE) % 2};
        }
        const avd_point step = avd_newton_step(f, other);
        *x = avd_add(*x, step);
        const double slant = avd_taxicab(f.gradient) * avd_taxicab(other.gradient);
        if (avd_dot(step, step) * slant <=
            noise * size * fabs(avd_cross(f.gradient, other.gradient))) {
            return true;
        }
    }
    return false;
}

/* In degrees, and less than the radius of a border between two runners. */
static double size_of(const ground_walk *g, unsigned left, unsigned right, avd_point at) {
    const avd_circles *c = &g->circles;
    const avd_plane lead = avd_circles_lead(c, right, avd_circles_at(c, left, at), at);
    const double steeper = avd_max(c->a[left], c->a[right]);
    return avd_min(avd_taxicab(lead.gradient) / (4 * steeper), 0.2) * g->there.cosine / AVD_RADIANS;
}

static bool settle(avd_walk *walk, avd_walk_node *node) {
    const ground_walk *g = (const ground_walk *)walk;
    const bool is_on_side = avd_is_side(node->right);
    const bool is_vertex = !is_on_side && node->ahead != AVD_NOBODY;
    const unsigned rival = is_on_side ? node->ahead : node->right;
    avd_curve curves[2];
    if (!avd_circles_settle(walk, node) || !find_curve(g, node->left, rival, curves) ||
        (is_vertex && !find_curve(g, node->left, node->ahead, curves + 1))) {
        return false;
    }
    const double size =
        avd_min(size_of(g, node->left, rival, node->at),
                is_vertex ? size_of(g, node->left, node->ahead, node->at) : INFINITY);
    const avd_point guess = avd_onto_side(walk->box, node->right, lonlat_of(g, node->at));
    node->place = guess;
    const bool is_met =
        polish(g, curves, is_vertex ? curves + 1 : NULL, node->right, size, &node->place);
    node->shift = avd_taxicab(avd_sub(node->place, guess));
    return is_met && node->shift < size && avd_box_holds(walk->box, node->place);
}

static bool draw(avd_walk *walk, const avd_walk_edge *edge) {
    const ground_walk *g = (const ground_walk *)walk;
    const avd_walk_node *from = &walk->nodes[edge->from], *to = &walk->nodes[edge->to];
    avd_curve curve;
    if ((from != to &&
         avd_taxicab(avd_sub(to->place, from->place)) < 4 * (from->shift + to->shift)) ||
        !find_curve(g, edge->left, edge->right, &curve)) {
        return false;
    }
    const double turn = avd_arc_turn(&edge->stride);
    const size_t parts = (size_t)avd_min(turn / (LARGEST_PART * g->there.cosine) + 1, MOST_PARTS);
    avd_point points[MOST_PARTS + 1] = {from->place};
    if (parts > 1) {
        avd_arc_divide(from->at, &edge->stride, turn, parts, points + 1);
    }
    for (size_t i = 1; i < parts; i++) {
        const double size = size_of(g, edge->left, edge->right, points[i]);
        points[i] = lonlat_of(g, points[i]);
        if (!polish(g, &curve, NULL, AVD_NOBODY, size, &points[i])) {
            return false;
        }
    }
    points[parts] = to->place;
    avd_draw_between(walk->worker, &curve, points, parts + 1);
    return walk->worker->status == AVD_OK;
}

/* A site keeps its direction from the middle. Nearby it goes to its image, and farther out to its
 * true distance, where the plane's cost has the true gradient. Returns that distance. */
static double set_site(ground_walk *g, size_t slot, avd_point meridian) {
    const avd_walk *walk = &g->circles.walk;
    const avd_element *element = walk->elements[slot];
    const avd_vector *a = element->data;
    const avd_vector v = local_of(g, (avd_vector){a->x * meridian.x + a->y * meridian.y,
                                                  a->y * meridian.x - a->x * meridian.y, a->z});
    const double sine = avd_max(sqrt(v.x * v.x + v.y * v.y), DBL_MIN);
    const double angle = v.z > 0.7 ? avd_arcsine(sine) : atan2(sine, v.z);
    const double inner = avd_min(angle, 2 * g->radius), away = angle + inner * inner * inner / 12;
    const double slope = element->slope / walk->elements[0]->slope * (angle / away);
    avd_circles_set(&g->circles, slot, avd_scale((avd_point){v.x, v.y}, away / sine), slope * slope,
                    (avd_point){0, 0}, 0);
    avd_piece_of(&walk->worker->ruler, AVD_ROUND_COST, element, 0, &g->pieces[slot]);
    return angle;
}

static void set_reach(ground_walk *g, size_t slot) {
    const double reach = g->circles.walk.worker->ruler.reach, angle = reach / g->there.scale;
    const double rise = -2 * angle * angle * g->there.scale_rate / (g->there.scale * g->there.rate);
    avd_circles_set(&g->circles, slot, (avd_point){0, 0}, 0, (avd_point){0, rise}, angle * angle);
    for (size_t i = 0; i < slot; i++) {
        g->pieces[i].slope = 1;
        g->pieces[i].shift = 0;
    }
    g->pieces[slot] = (avd_piece){
        .element = g->pieces[0].element, .kind = AVD_PIECE_FLAT, .slope = 1, .shift = reach};
}

/* Where normal . X exceeds a level. */
static void set_side(ground_walk *g, size_t k, avd_vector normal, double level) {
    const avd_vector v = local_of(g, normal);
    avd_circles_set(&g->circles, AVD_FIRST_SIDE + k, (avd_point){0, 0}, -(v.z + level) / 4,
                    (avd_point){v.x, v.y}, v.z - level);
}

static void set_sides(ground_walk *g) {
    const avd_box box = g->circles.walk.box;
    const avd_point east = avd_ellipsoid_meridian(ellipsoid_of(g), (box.xmax - box.xmin) / 2);
    const avd_conformal south = avd_ellipsoid_conformal(ellipsoid_of(g), box.ymin);
    set_side(g, 0, (avd_vector){0, 0, 1}, south.sine);
    set_side(g, 1, (avd_vector){east.y, -east.x, 0}, 0);
    set_side(g, 2, (avd_vector){0, 0, -1},
             -avd_ellipsoid_conformal(ellipsoid_of(g), box.ymax).sine);
    set_side(g, 3, (avd_vector){east.y, east.x, 0}, 0);
    const avd_vector v =
        local_of(g, (avd_vector){south.cosine * east.x, -south.cosine * east.y, south.sine});
    g->circles.walk.corner = avd_scale((avd_point){v.x, v.y}, 2 / (1 + v.z));
}

bool avd_walk_on_ground(const avd_walk *start, const avd_cell *cell) {
    static const avd_walk_ops ops = {avd_circles_step, settle, draw};
    ground_walk g;
    avd_walk *walk = &g.circles.walk;
    avd_ruler *ruler = &start->worker->ruler;
    *walk = *start;
    walk->ops = &ops;
    walk->clearance *= AVD_RADIANS;
    g.middle = ruler->focus = avd_box_centre(walk->box);
    if (avd_max(-walk->box.ymin, walk->box.ymax) > AVD_HIGHEST_OVAL ||
        avd_box_longer_side(walk->box) > ruler->smooth) {
        return false;
    }
    g.there = avd_ellipsoid_conformal(ellipsoid_of(&g), g.middle.y);
    set_sides(&g);
    g.radius = avd_length(walk->corner);
    const avd_point meridian = avd_ellipsoid_meridian(ellipsoid_of(&g), g.middle.x);
    double least = INFINITY, distance = 0, farthest = 0;
    for (size_t i = 0; i < walk->count; i++) {
        if (!walk->elements[i]) {
            set_reach(&g, i);
            break;
        }
        const double angle = set_site(&g, i, meridian), cost = angle * walk->elements[i]->slope;
        distance = cost < least ? angle : distance;
        least = avd_min(cost, least);
        farthest = avd_max(angle, farthest);
    }
    const double error = g.radius * g.radius / 4 * (distance + g.radius);
    return farthest < M_PI_2 && error < MISSED_SHARE * ruler->tolerance * AVD_RADIANS &&
           avd_circles_run(&g.circles, cell);
}
