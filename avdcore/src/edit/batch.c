/* Many changes as one edit. The sites change first, and a failure takes that back. */
#include <avd/edit.h>

#include "build/problem.h"
#include "edit/editor.h"
#include "sites/sites.h"

static avd_status add_copy(avd_diagram *d, const avd_sites *from, avd_id id, avd_error *error) {
    avd_site site = avd_default_site();
    avd_sites_get(from, id, &site);
    avd_part *parts = avd_allocate(site.part_count, sizeof *parts);
    for (size_t i = 0; parts && i < site.part_count; i++) {
        parts[i] = avd_sites_part(from, id, i);
    }
    site.parts = parts;
    const avd_status status = parts && avd_array_push(&d->editor->removed, false)
                                  ? avd_sites_add(d->sites, &site, error)
                                  : avd_fail_memory(error);
    free(parts);
    return status;
}

/* The incremental engine's state would be stale. The next edit makes it anew. */
static avd_status redraw(avd_diagram *d, avd_error *error) {
    avd_incremental_free(d->editor->engine);
    d->editor->engine = NULL;
    d->editor->engine_tried = false;
    return avd_redraw_frame(d, error);
}

avd_status avd_diagram_edit(avd_diagram *d, const avd_sites *inserted, const avd_id *removed,
                            size_t removed_count, avd_error *error) {
    avd_status status = avd_diagram_prepare_edits(d, error);
    if (status != AVD_OK) {
        return status;
    }
    avd_edit_state *editor = d->editor;
    const size_t count = d->sites->count, added = inserted ? inserted->count : 0;
    const avd_box bounds = d->sites->bounds;
    for (avd_id site = 0; status == AVD_OK && site < added; site++) {
        status = add_copy(d, inserted, site, error);
    }
    status = status == AVD_OK ? avd_problem_check_sites(&d->problem, (avd_id)count, error) : status;
    size_t gone = 0;
    while (status == AVD_OK && gone < removed_count) {
        status = avd_check_removal(d, removed[gone], editor->live_site_count + added - gone, error);
        if (status == AVD_OK) {
            editor->removed.items[removed[gone++]] = true;
        }
    }
    status = status == AVD_OK ? redraw(d, error) : status;
    if (status == AVD_OK) {
        editor->live_site_count += added - gone;
        return AVD_OK;
    }
    while (gone > 0) {
        editor->removed.items[removed[--gone]] = false;
    }
    while (d->sites->count > count) {
        avd_sites_pop(d->sites);
    }
    editor->removed.count = count;
    d->sites->bounds = bounds;
    return status;
}
