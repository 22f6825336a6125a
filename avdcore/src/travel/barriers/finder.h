/* The finder around barriers. It locates a place in free space, and measures the views there. */
#ifndef AVD_TRAVEL_BARRIERS_FINDER_H
#define AVD_TRAVEL_BARRIERS_FINDER_H

#include "travel/barriers/field.h"

/* Each field is twice as deep as the one before it, so this many hold all sites. */
#define AVD_FIELD_LEVELS 28

/* The fields that have been asked for. Each is made once, under the lock. */
typedef struct avd_fields {
    avd_lock *lock;
    avd_view_field *_Atomic levels[AVD_FIELD_LEVELS];
    avd_view_field single; /* of the last site that none of those had; used under the lock */
    avd_id single_site;
} avd_fields;

typedef struct avd_barrier_finder {
    avd_finder head;
    avd_barriers *barriers;
    avd_terrain terrain;
    avd_indices triangles; /* the free ones */
    avd_box_tree tree;     /* of those */
    double snap;           /* infinite if there is no limit */
    double touch;          /* a place this near a triangle is in it */
    avd_field_plan plan;   /* of the first level */
    avd_fields *fields;
} avd_barrier_finder;

/* A search for the triangles that hold a place. On a wall they lie on both sides of it. */
typedef struct avd_spot {
    const avd_barrier_finder *finder;
    avd_point x; /* local */
    avd_id only; /* the triangle, if there is just one */
    avd_box_search search;
    avd_id outer; /* the next half outside the box to try */
} avd_spot;

/* Where a place's ways start. False if it lies too deep in a barrier. */
bool avd_spot_of(const avd_barrier_finder *finder, avd_point place, avd_spot *spot);

/* The next triangle, or AVD_NONE. Search with a copy to use a spot again. */
avd_id avd_spot_next(avd_spot *spot);

/* The least of a site's views, or INFINITY. `foot` may be NULL. */
double avd_spot_distance(const avd_spot *spot, const avd_view_field *field, avd_id site,
                         avd_point *foot);

/* At least the number of other sites that cost no more than a site does at distance d. */
size_t avd_spot_count_rivals(const avd_spot *spot, const avd_view_field *field, avd_id site,
                             double d);

/* As avd_finder_rank(), with a field that is deep enough. */
size_t avd_spot_rank(const avd_spot *spot, const avd_view_field *field, size_t count, avd_id *sites,
                     double *costs);

/* Builds the triangles and their tree. Fails only for lack of memory. */
bool avd_index_triangles(avd_barrier_finder *finder);

/* The survey's operations. */
avd_status avd_barriers_open_places(const avd_finder *finder, const avd_point *places, size_t count,
                                    void **state);
avd_status avd_barriers_site_costs(const void *state, avd_id site, double limit, double *costs);
void avd_barriers_close_places(void *state);

#endif
