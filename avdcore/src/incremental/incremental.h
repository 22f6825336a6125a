/* The incremental engine: exact diagrams of points under plain, power or additive weights, and of
 * unweighted points on the ground. */
#ifndef AVD_INCREMENTAL_INCREMENTAL_H
#define AVD_INCREMENTAL_INCREMENTAL_H

#include "sketch/sketch.h"

/* Whether the engine can take a problem. If not, `why`, which may be NULL, says what it cannot
 * take, with the status AVD_ERROR_UNSUPPORTED. */
bool avd_incremental_applies(const avd_problem *problem, avd_error *why);

/* Whether it applies and is the faster engine. */
bool avd_incremental_preferred(const avd_problem *problem);

/* Fills a zeroed sketch, which the caller frees whatever the outcome. */
avd_status avd_incremental_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error);

/* A nearest diagram of the whole plane that is kept for editing. It copies what it needs, but for
 * the problem's monitor, which can cancel its edits too. */
typedef struct avd_incremental avd_incremental;

/* Whether the engine applies, and the problem is a nearest diagram in the plane. */
bool avd_incremental_editable(const avd_problem *problem);

avd_status avd_incremental_create(const avd_problem *problem, avd_incremental **engine,
                                  avd_error *error);
void avd_incremental_free(avd_incremental *engine);

/* Each takes time proportional to the change, and changes nothing if it fails. Inserting fails
 * with AVD_ERROR_UNSUPPORTED if the site needs another cost model than the engine was created
 * with, such as the first line or the first offset: create a new one, or change engines. */
avd_status avd_incremental_insert(avd_incremental *engine, const avd_sites *sites, avd_id site,
                                  avd_error *error);
avd_status avd_incremental_remove(avd_incremental *engine, avd_id site, avd_error *error);

/* Takes back the last edit, if that succeeded. Cannot fail. */
void avd_incremental_undo(avd_incremental *engine);

/* The sites whose regions the last edit changed, ascending, the edited site among them. */
const avd_id *avd_incremental_changed(const avd_incremental *engine, size_t *count);

/* The same sites and all their neighbours, ascending, for the caller to free. NULL without memory.
 */
avd_id *avd_incremental_surroundings(const avd_incremental *engine, size_t *count);

/* A box around all places within `frame` that changed owner in the last edit. It is empty
 * (xmin > xmax) if none did. */
avd_box avd_incremental_changed_box(const avd_incremental *engine, avd_box frame);

/* As avd_incremental_sketch(), in time proportional to the regions that meet the frame. Reads only
 * the problem's frame, tolerance, max_points, threads and monitor. */
avd_status avd_incremental_sketch_frame(const avd_incremental *engine, const avd_problem *problem,
                                        avd_sketch *sketch, avd_error *error);

#endif
