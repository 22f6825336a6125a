/* Inserting and removing a site: update the sites and the engine, find where owners change, and
 * redraw there. A failure takes the first step back. */
#include <avd/edit.h>

#include "build/problem.h"
#include "edit/editor.h"
#include "sites/sites.h"

/* Also frees the shapes of the edited regions. */
static void free_editor(avd_diagram *diagram) {
    avd_edit_state *editor = diagram->editor;
    for (size_t i = 0; i < editor->originals.count; i++) {
        free(diagram->shapes.items[editor->originals.items[i].region].points);
    }
    avd_array_free(&editor->removed);
    avd_array_free(&editor->flags);
    avd_array_free(&editor->originals);
    avd_array_free(&editor->touched);
    avd_array_free(&editor->unindexed);
    avd_box_tree_free(&editor->region_tree);
    avd_box_tree_free(&editor->site_tree);
    free(editor->site_terms);
    avd_incremental_free(editor->engine);
    free(editor);
    diagram->editor = NULL;
}

static bool create_editor(avd_diagram *diagram) {
    static const avd_edit_hooks hooks = {free_editor, avd_find_holder};
    diagram->edit_hooks = &hooks;
    avd_edit_state *editor = diagram->editor = calloc(1, sizeof *editor);
    if (!editor) {
        return false;
    }
    editor->built_site_count = editor->live_site_count = diagram->sites->count;
    editor->removed.count = editor->removed.capacity = diagram->sites->count;
    editor->removed.items = calloc(editor->removed.count, sizeof(bool));
    editor->flags.count = editor->flags.capacity = diagram->shapes.count;
    editor->flags.items = calloc(editor->flags.count + 1, sizeof(uint8_t));
    if (!editor->removed.items || !editor->flags.items) {
        free_editor(diagram);
    }
    return diagram->editor != NULL;
}

static avd_status create_engine(avd_diagram *diagram, avd_error *error) {
    avd_edit_state *editor = diagram->editor;
    avd_id *members = avd_allocate(editor->live_site_count, sizeof *members);
    if (!members) {
        return avd_fail_memory(error);
    }
    avd_problem problem = avd_edit_problem(diagram);
    problem.members = members;
    problem.member_count = 0;
    for (avd_id site = 0; site < diagram->sites->count; site++) {
        if (!editor->removed.items[site]) {
            members[problem.member_count++] = site;
        }
    }
    const avd_status status = avd_incremental_editable(&problem)
                                  ? avd_incremental_create(&problem, &editor->engine, error)
                                  : AVD_OK;
    editor->engine_tried = status == AVD_OK;
    free(members);
    return status;
}

void avd_diagram_watch_edits(avd_diagram *diagram, bool (*cancelled)(void *user), void *user) {
    diagram->edit_cancelled = cancelled;
    diagram->edit_user = user;
}

avd_status avd_diagram_prepare_edits(avd_diagram *diagram, avd_error *error) {
    if (!diagram->sites || diagram->bands) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "%s cannot be edited",
                        diagram->bands ? "a diagram with bands" : "a derived diagram");
    }
    if ((!diagram->editor && !create_editor(diagram)) || !avd_index_regions(diagram)) {
        return avd_fail_memory(error);
    }
    avd_monitor *monitor = &diagram->editor->monitor;
    avd_monitor_init(
        monitor, &(avd_options){.cancelled = diagram->edit_cancelled, .user = diagram->edit_user});
    avd_status status = avd_monitor_continue(monitor, 0, 0) ? AVD_OK : avd_fail_cancelled(error);
    if (status == AVD_OK && diagram->engine == AVD_ENGINE_INCREMENTAL &&
        !diagram->editor->engine_tried) {
        status = create_engine(diagram, error);
    }
    if (status == AVD_OK && !diagram->editor->engine && !avd_index_sites(diagram)) {
        status = avd_fail_memory(error);
    }
    return status;
}

static avd_status redraw_from_engine(avd_diagram *d, avd_id site, avd_error *error) {
    const avd_box change = avd_incremental_changed_box(d->editor->engine, d->problem.frame);
    const avd_status status = avd_redraw(d, site, change, error);
    if (status != AVD_OK) {
        avd_incremental_undo(d->editor->engine);
    }
    return status;
}

static avd_status draw_insertion(avd_diagram *d, avd_id site, avd_error *error) {
    avd_edit_state *editor = d->editor;
    if (avd_is_travel(&d->problem)) {
        return avd_redraw_frame(d, error);
    }
    if (editor->engine) {
        const avd_status status = avd_incremental_insert(editor->engine, d->sites, site, error);
        if (status != AVD_ERROR_UNSUPPORTED) {
            return status == AVD_OK ? redraw_from_engine(d, site, error) : status;
        }
        /* The site brings a new kind of cost. The next edit sees whether the engine can take it. */
        avd_incremental_free(editor->engine);
        editor->engine = NULL;
        editor->engine_tried = false;
    }
    avd_box gain;
    return avd_bound_gain(d, site, &gain) ? avd_redraw(d, site, gain, error)
                                          : avd_fail_memory(error);
}

avd_status avd_diagram_insert(avd_diagram *diagram, const avd_site *site, avd_id *id,
                              avd_error *error) {
    avd_status status = avd_diagram_prepare_edits(diagram, error);
    if (status != AVD_OK) {
        return status;
    }
    avd_edit_state *editor = diagram->editor;
    const avd_id added = (avd_id)diagram->sites->count;
    if (!avd_array_reserve(&editor->removed, added + 1)) {
        return avd_fail_memory(error);
    }
    const avd_box bounds = diagram->sites->bounds;
    status = avd_sites_add(diagram->sites, site, error);
    if (status != AVD_OK) {
        return status;
    }
    editor->removed.items[editor->removed.count++] = false;
    status = avd_problem_check_sites(&diagram->problem, added, error);
    status = status == AVD_OK ? draw_insertion(diagram, added, error) : status;
    if (status != AVD_OK) {
        editor->removed.count--;
        avd_sites_pop(diagram->sites);
        diagram->sites->bounds = bounds;
        return status;
    }
    editor->live_site_count++;
    if (id) {
        *id = added;
    }
    return AVD_OK;
}

static bool names_site(const avd_diagram *d, avd_id region, avd_id site) {
    bool named = false;
    for (size_t i = 0; i < d->width; i++) {
        named = named || avd_region_sites(d, region)[i] == site;
    }
    return named;
}

/* The box around the regions that name a site. Fails only for lack of memory. */
static bool bound_loss(const avd_diagram *d, avd_id site, avd_box *loss) {
    *loss = avd_box_empty();
    if (d->width == 1) {
        const avd_id region = avd_diagram_find_region(d, &site, 1);
        *loss = region == AVD_NONE ? *loss : avd_multipolygon_box(&d->shapes.items[region]);
        return true;
    }
    avd_box reach;
    avd_indices regions = {0};
    const bool ok =
        avd_bound_gain(d, site, &reach) && avd_find_regions(d, reach, SIZE_MAX, &regions);
    for (size_t i = 0; i < regions.count; i++) {
        if (names_site(d, regions.items[i], site)) {
            *loss = avd_box_union(*loss, avd_multipolygon_box(&d->shapes.items[regions.items[i]]));
        }
    }
    avd_array_free(&regions);
    return ok;
}

static avd_status draw_removal(avd_diagram *d, avd_id site, avd_error *error) {
    avd_incremental *engine = d->editor->engine;
    avd_box loss;
    if (avd_is_travel(&d->problem)) {
        return avd_redraw_frame(d, error);
    }
    if (!bound_loss(d, site, &loss)) {
        return avd_fail_memory(error);
    }
    avd_status status = engine ? avd_incremental_remove(engine, site, error) : AVD_OK;
    if (status == AVD_OK) {
        status = avd_redraw(d, site, loss, error);
        if (status != AVD_OK && engine) {
            avd_incremental_undo(engine);
        }
    }
    return status;
}

avd_status avd_check_removal(const avd_diagram *d, avd_id site, size_t live, avd_error *error) {
    if (site >= d->sites->count || d->editor->removed.items[site]) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "the site is not in the diagram");
    }
    if (live == 1) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site, "the last site cannot be removed");
    }
    if (d->width > 1 && live <= d->width + 1) {
        return avd_fail_site(error, AVD_ERROR_ARGUMENT, site,
                             "a diagram of order %zu must keep at least %zu sites", d->width,
                             d->width + 1);
    }
    return AVD_OK;
}

avd_status avd_diagram_remove(avd_diagram *diagram, avd_id site, avd_error *error) {
    avd_status status = avd_diagram_prepare_edits(diagram, error);
    if (status != AVD_OK) {
        return status;
    }
    avd_edit_state *editor = diagram->editor;
    status = avd_check_removal(diagram, site, editor->live_site_count, error);
    if (status != AVD_OK) {
        return status;
    }
    editor->removed.items[site] = true;
    status = draw_removal(diagram, site, error);
    editor->removed.items[site] = status == AVD_OK;
    editor->live_site_count -= status == AVD_OK;
    return status;
}

avd_id_list avd_diagram_touched(const avd_diagram *diagram) {
    const avd_edit_state *editor = diagram->editor;
    return editor ? (avd_id_list){editor->touched.items, editor->touched.count} : (avd_id_list){0};
}
