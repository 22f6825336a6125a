/* Short ways to set up and question a diagram of the envelope engine. */
#ifndef TESTS_PLOTS_H
#define TESTS_PLOTS_H

#include "support/check.h"
#include "support/scenes.h"

/* Adds a site of weight 1 through the points that follow, each written {x, y}. */
#define plot_add(sites, kind, ...)                                                                 \
    scene_add(sites, kind, (const avd_point[]){__VA_ARGS__},                                       \
              sizeof((const avd_point[]){__VA_ARGS__}) / sizeof(avd_point), 1, 0)

avd_sites *plot_sites(void);

/* Points in the square from 0 to 100, with weights from 1 to `heaviest`. */
avd_sites *plot_scatter(size_t count, double heaviest, uint64_t seed);

void plot_add_weighted(avd_sites *sites, double x, double y, double weight);

/* The diagram in a box, checked to be a clean coverage. */
avd_diagram *plot_build(const avd_sites *sites, avd_options options, avd_box box);

/* The first site of the region at a place, or AVD_NONE. */
avd_id plot_owner(const avd_diagram *diagram, double x, double y);

/* The area and the first ring of a site's region at order 1. */
double plot_area(const avd_diagram *diagram, avd_id site);
avd_part plot_ring(const avd_diagram *diagram, avd_id site);

/* The number of polygons in all regions. */
size_t plot_face_count(const avd_diagram *diagram);

/* Whether two diagrams have the same rings, bit for bit. */
bool plot_equals(const avd_diagram *first, const avd_diagram *second);

#endif
