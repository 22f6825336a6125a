/* Inserting a site: the part of the diagram that it takes is dug out, and its region filled in.
 *
 * That part is connected, so it is found from one conflict. Digging only reads and marks, and
 * filling cannot fail, so an insertion happens whole or not at all. */
#ifndef AVD_INCREMENTAL_MESH_CAVITY_H
#define AVD_INCREMENTAL_MESH_CAVITY_H

#include "incremental/mesh/mesh.h"

/* The sites that one thread may change, and those from `common` on: guards and infinity. Threads
 * with different ranges can insert into one mesh at once: none removes a triangle unless all three
 * of its sites are in its range. */
typedef struct avd_range {
    avd_id first, count, common;
} avd_range;

#define AVD_ALL_SITES ((avd_range){0, AVD_NONE, 0})

/* What an operation answers when it would have to leave its range. It has changed nothing. */
#define AVD_OUT_OF_RANGE AVD_ERROR_NO_ANSWER

static inline bool avd_in_range(avd_range range, avd_id site) {
    return site - range.first < range.count || site >= range.common;
}

/* An edge that the new region cuts short. */
typedef struct avd_cut_edge {
    avd_id from, to;
    avd_id inner; /* the side in the cavity, or AVD_NONE if the cut is in the edge's middle */
    avd_id outer; /* the side that stays */
} avd_cut_edge;

typedef struct avd_cavity {
    AVD_ARRAY(avd_id) triangles;  /* that go; it has room for two more */
    AVD_ARRAY(avd_cut_edge) cuts; /* counter-clockwise */
    AVD_ARRAY(avd_id) stack;
} avd_cavity;

/* Finds and marks what t takes. If the side of `seed` is cut, that cut is the last. */
avd_status avd_cavity_dig(avd_cavity *cavity, avd_mesh *mesh, avd_conflict seed, avd_id t,
                          avd_range range);

/* Takes the marks off, for a cavity that will not be filled. */
void avd_cavity_abandon(const avd_cavity *cavity, avd_mesh *mesh);

/* Writes the triangle (t, from, to) of cut i to slots[i]. The slots are unused triangles or those
 * of the cavity; the rest of the cavity's become unused. */
void avd_cavity_fill(avd_cavity *cavity, avd_mesh *mesh, avd_id t, const avd_id *slots);

/* The same into the cavity's own triangles, and into two unused ones as far as needed. Afterwards
 * cavity->triangles lists those two as well. */
void avd_cavity_refill(avd_cavity *cavity, avd_mesh *mesh, avd_id t, avd_id spare, avd_id other);

void avd_cavity_free(avd_cavity *cavity);

#endif
