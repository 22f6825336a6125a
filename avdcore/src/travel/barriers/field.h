/* The views of each triangle of free space, once the wave has passed. */
#ifndef AVD_TRAVEL_BARRIERS_FIELD_H
#define AVD_TRAVEL_BARRIERS_FIELD_H

#include "base/ids.h"
#include "travel/barriers/wave.h"

/* As a depth: only the dearest of the sites that reach a place is wanted. */
#define AVD_DEAREST 0

typedef struct avd_view_field {
    avd_roots roots;
    avd_views views;
    avd_id_lists by_triangle; /* under avd_triangle_of(), and by ascending site */
} avd_view_field;

static inline avd_id avd_site_of_view(const avd_view_field *field, avd_id view) {
    return field->roots.items[field->views.items[view].root].site;
}

typedef struct avd_field_plan {
    size_t depth; /* the field has the true distances of so many cheapest sites at each place */
    avd_id site;  /* the only one that is wanted, or AVD_NONE */
    double reach;
    size_t threads, max_points;
    avd_monitor *monitor;
} avd_field_plan;

/* Free the zeroed field whatever the outcome. */
avd_status avd_field_build(avd_view_field *field, const avd_terrain *terrain,
                           const avd_field_plan *plan, avd_error *error);
void avd_field_free(avd_view_field *field);

avd_id_list avd_views_of_site(const avd_view_field *field, avd_id triangle, avd_id site);

/* The least of those at a place, or INFINITY. `foot` is as in avd_view_distance(). */
double avd_field_distance(const avd_view_field *field, const avd_terrain *terrain, avd_id triangle,
                          avd_id site, avd_point x, avd_point *foot);

#endif
