/* What a diagram keeps for editing, and the steps of an edit.
 *
 * An edit bounds the places that may change owner, has an engine draw a patch in a window around
 * them, and splices that in. Nothing of the diagram is written until the last step. */
#ifndef AVD_EDIT_EDITOR_H
#define AVD_EDIT_EDITOR_H

#include "base/ids.h"
#include "diagram/diagram.h"
#include "edit/excerpt.h"
#include "incremental/incremental.h"
#include "metric/terms.h"

typedef struct avd_region_box {
    avd_id region;
    avd_box box;
} avd_region_box;

typedef struct avd_original {
    avd_id region;
    avd_multipolygon shape; /* as built */
} avd_original;

enum {
    AVD_REGION_EDITED = 1,   /* since the build: its shape is an allocation of its own */
    AVD_REGION_UNINDEXED = 2 /* since the tree was built */
};

typedef struct avd_edit_state {
    size_t built_site_count, live_site_count;
    AVD_ARRAY(bool) removed;  /* each site */
    AVD_ARRAY(uint8_t) flags; /* each region */
    AVD_ARRAY(avd_original) originals;
    avd_indices touched;

    avd_box_tree region_tree;
    AVD_ARRAY(avd_region_box) unindexed;

    avd_box_tree site_tree; /* of the first sites; empty while `engine` serves */
    avd_terms *site_terms;  /* the least, for each node of it */

    avd_incremental *engine; /* NULL where it does not apply */
    bool engine_tried;

    avd_monitor monitor; /* of the edit at hand */
} avd_edit_state;

/* The diagram's problem, for work that the edit at hand may cancel. */
static inline avd_problem avd_edit_problem(const avd_diagram *diagram) {
    avd_problem problem = diagram->problem;
    problem.monitor = &diagram->editor->monitor;
    return problem;
}

/* So many items may wait outside a tree, which balances scanning them against rebuilding it. */
static inline size_t avd_most_unindexed(size_t count) {
    return 256 + count / 256;
}

/* Each rebuilds its tree if it is missing or too much has changed. Fails only for lack of memory.
 */
bool avd_index_regions(avd_diagram *diagram);
bool avd_index_sites(avd_diagram *diagram);

/* Appends regions whose boxes meet a box, until the list has `limit`. */
bool avd_find_regions(const avd_diagram *diagram, avd_box box, size_t limit, avd_indices *regions);

/* A box around all places that a site may own, whether it is in the regions yet or not. */
bool avd_bound_gain(const avd_diagram *diagram, avd_id site, avd_box *gain);

/* Adds to the live sites of a window's regions the others that may have a region there. */
bool avd_add_rivals(const avd_diagram *diagram, avd_box window, avd_indices *sites);

/* Brings the regions up to date with the insertion or removal of a site, which `removed` and
 * `engine` already show. Nothing changes owner outside `change`. */
avd_status avd_redraw(avd_diagram *diagram, avd_id site, avd_box change, avd_error *error);

/* Whether a site may be removed from so many live ones. */
avd_status avd_check_removal(const avd_diagram *diagram, avd_id site, size_t live,
                             avd_error *error);

/* Draws the whole frame anew, for all the sites that are not removed. */
avd_status avd_redraw_frame(avd_diagram *diagram, avd_error *error);

/* A patch and where it applies. */
typedef struct avd_patch {
    avd_diagram *drawn; /* true within its frame, the window */
    avd_box change;     /* edges that stay clear of this box have not changed */
    /* Unless empty, only edges between these sites' regions, or one and the rim, have changed. */
    avd_id_list sites;
    /* Ascending: those that `drawn` names, and all that enter the window or, if there are `sites`,
     * their regions and the neighbours of these. */
    avd_indices regions;
    avd_excerpt old; /* of those regions, around the window */
} avd_patch;

/* Gives the patch's regions, and those it adds, as they are to be. `spliced` is NULL if old and new
 * edges did not fit together. */
avd_status avd_splice(const avd_diagram *diagram, const avd_patch *patch, avd_diagram **spliced,
                      avd_error *error);

/* Whether the regions beyond a patch still fit its rim, where `old` has the edges that its regions
 * had. Fails only for lack of memory. */
bool avd_check_rim(const avd_diagram *diagram, const avd_patch *patch, const avd_graph *old,
                   const avd_diagram *spliced, bool *fits);

/* Gives the patch's regions the rings that they have in `result`, or none, in place of those of
 * the excerpt, and adds its other regions. Changes nothing if memory runs out. */
bool avd_commit(avd_diagram *diagram, const avd_patch *patch, const avd_diagram *result);

/* Replaces the list with the regions that themselves meet a box. */
bool avd_find_entering(const avd_diagram *diagram, avd_box box, avd_indices *regions);

/* The first region whose shape holds a place, or AVD_NONE. */
avd_id avd_find_holder(const avd_diagram *diagram, avd_point place);

bool avd_line_enters(const avd_point *points, size_t count, avd_box box);

/* Two computations of one point differ by less. It stays well within the promised distance of
 * the rim from the study area's border. */
static inline double avd_rounding_slack(avd_box frame) {
    return 1e-12 * avd_box_longer_side(frame) + 1e-14 * avd_box_magnitude(frame);
}

#endif
