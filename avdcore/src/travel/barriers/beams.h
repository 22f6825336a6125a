/* The beams of a wave, by the edge that they cross.
 *
 * Behind a finely drawn shore thousands of thin beams cross one edge. So the beams of an edge form
 * a digital search tree on the middles of their gates, and each node bounds the gates below it. */
#ifndef AVD_TRAVEL_BARRIERS_BEAMS_H
#define AVD_TRAVEL_BARRIERS_BEAMS_H

#include "travel/barriers/view.h"

typedef enum avd_beam_state {
    AVD_BEAM_WAITING,
    AVD_BEAM_PASSED,
    AVD_BEAM_SKIRTING, /* it runs along its edge, and only beats others there */
    AVD_BEAM_BEATEN    /* searches pass it over, and a later beam takes its place */
} avd_beam_state;

typedef struct avd_beam {
    avd_view view;       /* into the triangle of its half */
    avd_point limits[2]; /* its rays: directions from a point; from a segment, x is the offset */
    avd_beam_state state;
    avd_id children[2];
    float low, high; /* shares of the edge's even half */
} avd_beam;

typedef struct avd_beams {
    AVD_ARRAY(avd_beam) list;
    avd_id *tops; /* of each edge's tree */
    size_t edges_reached;
    avd_indices found;
} avd_beams;

/* Empties zeroed or used beams. Like the others, it fails only for lack of memory. */
bool avd_beams_reset(avd_beams *beams, size_t edge_count);
void avd_beams_free(avd_beams *beams);

/* Returns its number, or AVD_NONE. */
avd_id avd_beams_add(avd_beams *beams, const avd_beam *beam);

/* Replaces `found` by a list that holds every beam whose gate meets a view's. */
bool avd_beams_find(avd_beams *beams, const avd_view *view);

/* Lets any of those grow by the view's gate. */
void avd_beams_widen(avd_beams *beams, const avd_view *view);

#endif
