/* Finds the site that a customer names: by its FID, or by its value of -key. Numbers match however
 * they are written. */
#ifndef AVD_JOB_MARKET_KEYS_H
#define AVD_JOB_MARKET_KEYS_H

#include "base/hash.h"
#include "job/study/study.h"

/* Start from a zeroed one, and free it whatever the outcome. */
typedef struct avd_site_keys {
    avd_string texts;         /* each ended by a zero */
    AVD_ARRAY(size_t) starts; /* of each site's */
    avd_hash_table table;
} avd_site_keys;

/* Fails if two sites have one key. */
bool avd_site_keys_fill(avd_site_keys *keys, const avd_study *study);
void avd_site_keys_free(avd_site_keys *keys);

/* AVD_NONE if there is none. */
avd_id avd_site_keys_find(const avd_site_keys *keys, const char *text);

#endif
