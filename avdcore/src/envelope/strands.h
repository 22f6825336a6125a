/* Strands are polylines with a label on each side. They meet where their end points are equal to
 * the bit, and chaining joins them into the longest edges that they form. */
#ifndef AVD_ENVELOPE_STRANDS_H
#define AVD_ENVELOPE_STRANDS_H

#include "sketch/sketch.h"

typedef struct avd_strand {
    uint32_t first, count; /* its points, both ends included */
    uint32_t left, right;
    uint32_t vertices[2]; /* of its set, at its ends; AVD_NONE where there is none yet */
} avd_strand;

typedef struct avd_strands {
    AVD_ARRAY(avd_strand) list;
    avd_point_array points;
    avd_box own;              /* no other set has an end strictly inside it */
    avd_point_array vertices; /* the ends in there that are sure to stay as they are */
} avd_strands;

/* The strand of the points from `first` to the last. Fails only for lack of memory. */
static inline bool avd_strands_close(avd_strands *strands, size_t first, uint32_t left,
                                     uint32_t right) {
    const uint32_t count = (uint32_t)(strands->points.count - first);
    return avd_array_push(&strands->list,
                          (avd_strand){(uint32_t)first, count, left, right, {AVD_NONE, AVD_NONE}});
}

void avd_strands_free(avd_strands *strands);

/* Fills an empty set with the chains of another, without points that lie within `slack` of the line
 * between their neighbours. False when memory runs out. */
bool avd_strands_chain(const avd_strands *strands, double slack, avd_strands *chains);

/* The same for all sets of a job, into a sketch. Strands shorter than `slack` shrink to a point
 * first, which stays on the frame if any of it was. Then all is moved by `origin`, into `frame`. */
bool avd_strands_sketch(const avd_strands *const *sets, size_t set_count, double slack,
                        avd_point origin, avd_box frame, size_t threads, avd_sketch *sketch);

#endif
