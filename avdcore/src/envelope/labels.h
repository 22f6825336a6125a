/* Numbers the lists of sites that regions of order two and more are labelled with. A list is
 * known by a 128-bit sum of hashes, which grows by one addition as each site is chosen. */
#ifndef AVD_ENVELOPE_LABELS_H
#define AVD_ENVELOPE_LABELS_H

#include "base/hash.h"
#include "base/scramble.h"
#include "envelope/strands.h"

#include <avd/base.h>

typedef struct avd_label_key {
    uint64_t low, high;
} avd_label_key;

typedef struct avd_labels {
    AVD_ARRAY(avd_label_key) keys;
    AVD_ARRAY(avd_id) sites;
    avd_hash_table table;
} avd_labels;

/* `rank` is 0 unless the order of the sites matters. */
static inline void avd_label_key_add(avd_label_key *key, avd_id site, size_t rank) {
    const uint64_t mixed = avd_mix(((uint64_t)rank << 32 | site) + 1);
    key->low += mixed;
    key->high += avd_mix(~mixed);
}

/* The number of a list, or AVD_NONE when memory runs out. A new list is sorted unless `ranked`. */
uint32_t avd_labels_intern(avd_labels *labels, avd_label_key key, const avd_id *sites, size_t order,
                           bool ranked);

/* Empties `own` into `all`, and gives the strands their new labels. Returns the new number of each
 * list, or NULL without memory. */
uint32_t *avd_labels_merge(avd_labels *all, avd_labels *own, size_t order, avd_strands *strands);

/* Makes the lists those of a sketch. */
void avd_labels_hand_over(avd_labels *labels, avd_sketch *sketch);
void avd_labels_free(avd_labels *labels);

#endif
