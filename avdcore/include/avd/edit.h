/* Inserting and removing sites.
 *
 * An edit redraws only the neighbourhood that changes, and one that fails changes nothing. The
 * study area, the tolerance and the numbers of sites and regions stay as they are: a region that
 * vanishes keeps its number with no parts, and a new one is added at the end. */
#ifndef AVD_EDIT_H
#define AVD_EDIT_H

#include <avd/graph.h>

/* Builds the indexes that edits need. The first edit does so otherwise. */
AVD_API avd_status avd_diagram_prepare_edits(avd_diagram *diagram, avd_error *error);

/* From now on each edit, and the preparing, asks `cancelled` now and then, on the calling thread,
 * and fails with AVD_ERROR_CANCELLED once it says so. NULL ends that. The callbacks of the build
 * are not kept for edits. */
AVD_API void avd_diagram_watch_edits(avd_diagram *diagram, bool (*cancelled)(void *user),
                                     void *user);

/* `id`, unless NULL, receives the site's number: the next one unused. */
AVD_API avd_status avd_diagram_insert(avd_diagram *diagram, const avd_site *site, avd_id *id,
                                      avd_error *error);

/* Refuses to remove the last site, or at order k > 1 to leave k sites or fewer. */
AVD_API avd_status avd_diagram_remove(avd_diagram *diagram, avd_id site, avd_error *error);

/* Inserts all of `inserted`, which may be NULL, and removes some sites, as one edit that redraws
 * everything. By road every edit does that, so there it is faster for two changes or more. */
AVD_API avd_status avd_diagram_edit(avd_diagram *diagram, const avd_sites *inserted,
                                    const avd_id *removed, size_t removed_count, avd_error *error);

/* The regions that the last edit redrew, emptied or added, ascending. */
AVD_API avd_id_list avd_diagram_touched(const avd_diagram *diagram);

/* The places that changed owner since the build, as a derived diagram with one region for each
 * pair of old and new owner. At order k a region lists 2k sites: the old k, then the new k.
 * Where a place was or is out of everyone's reach, those k are AVD_NONE. */
AVD_API avd_status avd_diagram_changes(const avd_diagram *diagram, avd_diagram **changes,
                                       avd_error *error);

#endif
