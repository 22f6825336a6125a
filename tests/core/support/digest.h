/* The edges of an abstract diagram as a set: their count and the sum of their hashes. */
#ifndef TESTS_DIGEST_H
#define TESTS_DIGEST_H

#include <avd/abstract.h>

/* Brute force takes its sites as the bits of a word. */
#define DIGEST_SITES 64

typedef struct digest {
    size_t count;
    uint64_t sum;
} digest;

uint64_t digest_hash(uint64_t hash, uint64_t value);

digest digest_of(const avd_abstract *diagram);

/* From the definition, by sorting the crossings of every bisector. `b` must have `dominates`. */
digest digest_by_brute_force(const avd_bisectors *b, uint64_t sites, size_t order, bool farthest);

void assert_same_digest(digest got, digest expected, uint64_t seed);

#endif
