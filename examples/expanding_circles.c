/* A distance of your own. A circle grows from each of three sites, in spurts with pauses between
 * them, and a place belongs to the circle that reaches it first. The circles keep overtaking each
 * other, so regions fall into several pieces (Bohler, "New Results on Abstract Voronoi Diagrams",
 * 2015, section 3.1). Given a file name, the program also draws the diagram as SVG. */
#include <avd/avd.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define SITES 3
#define SPURT 12.0 /* how far a circle grows between two pauses */
#define SWING 0.9  /* its slowness varies between 1 - SWING and 1 + SWING */

static const avd_point homes[SITES] = {{-12, 0}, {0, 0.5}, {12, 0}};
static const double phases[SITES] = {0, 3, 0.6};

static avd_error error;

static void check(avd_status status) {
    if (status != AVD_OK) {
        fprintf(stderr, "expanding_circles: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

/* The time at which a site's circle arrives: the integral of its slowness over the radius. */
static double arrival(avd_id site, avd_point place, void *user) {
    (void)user;
    const double radius = hypot(place.x - homes[site].x, place.y - homes[site].y);
    const double rate = 2 * M_PI / SPURT;
    return radius + SWING / rate * (sin(rate * radius + phases[site]) - sin(phases[site]));
}

static avd_diagram *build(void) {
    avd_sites *sites;
    check(avd_sites_create(&sites, &error));
    for (avd_id site = 0; site < SITES; site++) {
        check(avd_sites_add_point(sites, homes[site].x, homes[site].y, &error));
    }

    avd_distance distance = avd_default_distance();
    distance.measure = arrival;
    distance.steepness = 1 + SWING;
    distance.detail = SPURT / 4;
    avd_metric *metric;
    check(avd_metric_custom(&distance, &metric, &error));

    const avd_point corners[] = {{-56, -56}, {56, -56}, {56, 56}, {-56, 56}};
    const avd_part area = {AVD_PART_SHELL, corners, 4};
    avd_options options = avd_default_options();
    options.metric = metric;
    options.area = &area;
    options.area_part_count = 1;

    avd_diagram *diagram;
    check(avd_diagram_build(sites, &options, &diagram, &error));
    avd_metric_free(metric);
    avd_sites_free(sites);
    return diagram;
}

static bool draw(const avd_diagram *diagram, const char *path) {
    static const char *const colors[SITES] = {"#8dd3c7", "#fb8072", "#ffffb3"};
    FILE *svg = fopen(path, "w");
    if (!svg) {
        return false;
    }
    fputs("<svg xmlns='http://www.w3.org/2000/svg' viewBox='-56 -56 112 112'>\n", svg);
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        const avd_region region = avd_diagram_region(diagram, i);
        fprintf(svg, "<path fill='%s' stroke='#444' stroke-width='.2' d='",
                colors[region.sites[0]]);
        for (size_t j = 0; j < region.part_count; j++) {
            const avd_part ring = avd_diagram_region_part(diagram, i, j);
            for (size_t k = 0; k < ring.count; k++) {
                fprintf(svg, "%c%.2f %.2f", k ? 'L' : 'M', ring.points[k].x, -ring.points[k].y);
            }
        }
        fputs("'/>\n", svg);
    }
    for (avd_id site = 0; site < SITES; site++) {
        fprintf(svg, "<circle cx='%g' cy='%g' r='1'/>\n", homes[site].x, -homes[site].y);
    }
    fputs("</svg>\n", svg);
    return fclose(svg) == 0;
}

int main(int argc, char **argv) {
    avd_diagram *diagram = build();
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        const avd_region region = avd_diagram_region(diagram, i);
        size_t pieces = 0;
        for (size_t j = 0; j < region.part_count; j++) {
            pieces += avd_diagram_region_part(diagram, i, j).kind == AVD_PART_SHELL;
        }
        printf("site %u: pieces %zu\n", region.sites[0], pieces);
    }
    const bool ok = argc < 2 || draw(diagram, argv[1]);
    avd_diagram_free(diagram);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
