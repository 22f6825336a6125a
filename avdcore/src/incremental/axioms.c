/* Testing a bisector system on triples. Three sites obey the axioms only if their diagram is one
 * of four: three edges from one vertex; a lens between two regions; a strip between two regions;
 * or one bisector, with the third site hidden. */
#include <avd/bisectors.h>

#include "base/error.h"
#include "base/scramble.h"
#include "incremental/mesh/mesh.h"

static bool enters(avd_cover cover) {
    return cover == AVD_COVER_END || cover == AVD_COVER_MIDDLE || cover == AVD_COVER_ENDS;
}

static bool takes_end(avd_cover cover) {
    return cover == AVD_COVER_END || cover == AVD_COVER_ALL || cover == AVD_COVER_ENDS;
}

static avd_cover mirrored(avd_cover cover) {
    return cover == AVD_COVER_START ? AVD_COVER_END
           : cover == AVD_COVER_END ? AVD_COVER_START
                                    : cover;
}

/* Sets `nested` if two of the sites have no bisector. */
static const char *judge_dominance(const avd_system *system, const avd_id *s, bool *nested) {
    *nested = false;
    for (int turn = 0; turn < 6; turn++) {
        const avd_id p = s[turn % 3], q = s[(turn + 1 + turn / 3) % 3],
                     r = s[0] ^ s[1] ^ s[2] ^ p ^ q;
        if (!avd_system_dominates(system, p, q)) {
            continue;
        }
        *nested = true;
        if (avd_system_dominates(system, q, p)) {
            return "two of them dominate each other";
        }
        if (avd_system_dominates(system, q, r) && !avd_system_dominates(system, p, r)) {
            return "their dominance is not transitive";
        }
    }
    return NULL;
}

static const char *judge_shape(const avd_system *system, const avd_cover covers[3]) {
    int counts[AVD_COVER_ENDS + 1] = {0};
    for (int i = 0; i < 3; i++) {
        counts[covers[i]]++;
        if (enters(covers[i]) != enters(covers[0]) ||
            enters(mirrored(covers[i])) != enters(mirrored(covers[0]))) {
            return "two of their bisectors cross where the third does not";
        }
    }
    if (counts[AVD_COVER_MIDDLE] > 1) {
        return "the region of one of them is not connected";
    }
    if (counts[AVD_COVER_ENDS] == 3 || counts[AVD_COVER_ALL] == 3 || counts[AVD_COVER_NONE] == 3) {
        return "their regions do not fill the plane";
    }
    if (counts[AVD_COVER_MIDDLE] && system->bisectors.single_crossings) {
        return "their bisectors cross twice, although single_crossings is set";
    }
    return NULL;
}

/* What is wrong with three sites, or NULL. */
static const char *judge(const avd_system *system, const avd_id *s) {
    bool nested;
    const char *fault = judge_dominance(system, s, &nested);
    if (fault || nested) {
        return fault;
    }
    avd_cover covers[3];
    for (int i = 0; i < 3; i++) {
        covers[i] = avd_system_cover(system, s[i], s[(i + 1) % 3], s[(i + 2) % 3]);
        if ((unsigned)covers[i] > AVD_COVER_ENDS ||
            avd_system_cover(system, s[(i + 1) % 3], s[i], s[(i + 2) % 3]) != mirrored(covers[i])) {
            return "J(q, p) is not J(p, q) run backwards";
        }
    }
    fault = judge_shape(system, covers);
    for (int turn = 0; turn < 6 && !fault; turn++) {
        const int i = turn % 3;
        const avd_id p = s[(i + turn / 3) % 3], q = s[(i + 1 - turn / 3) % 3], r = s[(i + 2) % 3];
        if (takes_end(turn < 3 ? covers[i] : mirrored(covers[i])) !=
            avd_system_between(system, p, AVD_INFINITY, avd_enters(r), avd_leaves(q),
                               avd_leaves(r))) {
            fault = "ends_before disagrees with cover on who takes the end of a bisector";
        }
    }
    return fault;
}

/* Steps through the ascending triples. */
static void next_triple(size_t at[3]) {
    if (++at[0] == at[1]) {
        at[0] = 0;
        if (++at[1] == at[2]) {
            at[1] = 1;
            at[2]++;
        }
    }
}

static void draw_triple(size_t at[3], size_t count, size_t serial) {
    const size_t first = avd_scramble_below(3 * serial, count);
    const size_t second = avd_scramble_below(3 * serial + 1, count - 1);
    const size_t third = avd_scramble_below(3 * serial + 2, count - 2);
    at[0] = first;
    at[1] = (first + 1 + second) % count;
    at[2] = (first + 1 + third + (third >= second)) % count;
}

avd_status avd_bisectors_check(const avd_bisectors *bisectors, const avd_id *sites, size_t count,
                               size_t max_triples, avd_id triple[3], avd_error *error) {
    avd_system system;
    const avd_status status = avd_system_of_user(bisectors, &system, error);
    if (status != AVD_OK || count < 3) {
        return status;
    }
    const double all = (double)count * (double)(count - 1) * (double)(count - 2) / 6;
    const bool sampled = all > (double)max_triples;
    size_t at[] = {0, 1, 2};
    for (size_t serial = 0; sampled ? serial < max_triples : at[2] < count; serial++) {
        if (sampled) {
            draw_triple(at, count, serial);
        }
        avd_id s[3];
        for (int i = 0; i < 3; i++) {
            s[i] = sites ? sites[at[i]] : (avd_id)at[i];
        }
        const bool distinct = s[0] != s[1] && s[1] != s[2] && s[0] != s[2];
        const char *fault = distinct && !avd_has_site(s, AVD_INFINITY)
                                ? judge(&system, s)
                                : "they are not three different sites";
        if (fault) {
            for (int i = 0; triple && i < 3; i++) {
                triple[i] = s[i];
            }
            return avd_fail_site(error, AVD_ERROR_ARGUMENT, s[0],
                                 "sites %u, %u and %u break the axioms: %s", s[0], s[1], s[2],
                                 fault);
        }
        next_triple(at);
    }
    return AVD_OK;
}
