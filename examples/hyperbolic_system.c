/* A bisector system that is not built in: points of the hyperbolic plane.
 *
 * In Klein's model that plane is the unit disc, which serves as the system's domain. Site p is
 * nearer to a place x the lower (1 - p.x) / sqrt(1 - p.p) is, so bisectors are chords. Plain
 * doubles will do for these few sites; a system for any input must settle ties exactly. */
#include <avd/avd.h>

#include <math.h>
#include <stdio.h>

static double cost(const avd_point *sites, avd_id site, avd_point place) {
    const avd_point p = sites[site];
    return (1 - p.x * place.x - p.y * place.y) / sqrt(1 - p.x * p.x - p.y * p.y);
}

static double lead(const avd_point *sites, avd_id p, avd_id q, avd_point place) {
    return cost(sites, q, place) - cost(sites, p, place);
}

/* The angle at which J(p, q) meets the rim with p on its left. The lead of p is linear, so three
 * places tell it. */
static double end_angle(const avd_point *sites, avd_id p, avd_id q) {
    const double centre = lead(sites, p, q, (avd_point){0, 0});
    const double x = lead(sites, p, q, (avd_point){1, 0}) - centre;
    const double y = lead(sites, p, q, (avd_point){0, 1}) - centre;
    return remainder(atan2(y, x) - acos(-centre / hypot(x, y)), 2 * M_PI);
}

static double lead_at_end(const avd_point *sites, avd_id p, avd_id q, avd_id r) {
    const double angle = end_angle(sites, p, q);
    return lead(sites, r, p, (avd_point){cos(angle), sin(angle)});
}

static avd_cover cover(void *sites, avd_id p, avd_id q, avd_id r) {
    const bool start = lead_at_end(sites, q, p, r) > 0, end = lead_at_end(sites, p, q, r) > 0;
    if (start == end) {
        return start ? AVD_COVER_ALL : AVD_COVER_NONE;
    }
    return start ? AVD_COVER_START : AVD_COVER_END;
}

/* Where r crosses J(p, q), from 0 at its start to 1 at its end. */
static double crossing_part(const avd_point *sites, avd_id p, avd_id q, avd_id r) {
    const double start = lead_at_end(sites, q, p, r);
    return start / (start - lead_at_end(sites, p, q, r));
}

static bool precedes(void *sites, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    return crossing_part(sites, p, q, a.site) < crossing_part(sites, p, q, b.site);
}

static bool ends_before(void *sites, avd_id p, avd_id q, avd_id r, avd_id s) {
    return end_angle(sites, p, q) < end_angle(sites, r, s);
}

static bool count_edge(const avd_abstract_edge *edge, void *count) {
    (void)edge;
    ++*(size_t *)count;
    return true;
}

static void print_edge_count(const char *title, const avd_abstract *diagram) {
    size_t count = 0;
    avd_abstract_visit_edges(diagram, count_edge, &count);
    printf("%s: %zu edges\n", title, count);
}

static bool show(const char *title, const avd_bisectors *system, const avd_id *sites, size_t count,
                 const avd_abstract_options *options, avd_error *error) {
    avd_abstract *diagram;
    if (avd_abstract_build(system, sites, count, options, &diagram, error) != AVD_OK) {
        return false;
    }
    print_edge_count(title, diagram);
    avd_abstract_free(diagram);
    return true;
}

static bool show_removal(const avd_bisectors *system, size_t count, avd_error *error) {
    avd_abstract *diagram;
    const bool done = avd_abstract_build(system, NULL, count, NULL, &diagram, error) == AVD_OK &&
                      avd_abstract_remove(diagram, 0, error) == AVD_OK;
    if (done) {
        print_edge_count("after removing site 0", diagram);
        const avd_id_list touched = avd_abstract_touched(diagram);
        printf("regions touched:");
        for (size_t i = 0; i < touched.count; i++) {
            printf(" %u", touched.ids[i]);
        }
        printf("\n");
    }
    avd_abstract_free(diagram);
    return done;
}

int main(void) {
    /* One site in the middle, five around it, and one so far out that it only cuts off a cap. */
    avd_point sites[] = {{0.02, 0.01},   {0.41, 0.05},  {0.1, 0.37}, {-0.35, 0.22},
                         {-0.29, -0.31}, {0.17, -0.44}, {0.99, 0.09}};
    const size_t count = sizeof sites / sizeof *sites;

    avd_bisectors system = avd_default_bisectors();
    system.user = sites;
    system.cover = cover;
    system.precedes = precedes;
    system.ends_before = ends_before;
    system.single_crossings = true;

    avd_abstract_options second = avd_default_abstract_options(), farthest = second, rim = second;
    second.order = 2;
    farthest.farthest = true;
    rim.along_boundary = true;
    const avd_id along_rim[] = {1, 6, 1, 2, 3, 4, 5};

    avd_error error;
    if (avd_bisectors_check(&system, NULL, count, 1000, NULL, &error) != AVD_OK ||
        !show("nearest", &system, NULL, count, NULL, &error) ||
        !show("order 2", &system, NULL, count, &second, &error) ||
        !show("farthest", &system, NULL, count, &farthest, &error) ||
        !show("the forest of the outer sites", &system, along_rim, 7, &rim, &error) ||
        !show_removal(&system, count, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    return 0;
}
