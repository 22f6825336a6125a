#include "incremental/update/journal.h"

#include <string.h>

static char *base_of(const avd_editor *editor, avd_book table) {
    switch (table) {
    case AVD_BOOK_TRIANGLES:
        return (char *)editor->mesh.triangles.items;
    case AVD_BOOK_LEAVING:
        return (char *)editor->mesh.leaving.items;
    default:
        return (char *)editor->hiding.items;
    }
}

static bool note(avd_editor *editor, avd_book table, const avd_id *word) {
    const size_t offset = (size_t)((const char *)word - base_of(editor, table));
    return avd_array_push(&editor->notes, (avd_note){offset, table, *word});
}

void avd_journal_open(avd_editor *editor) {
    editor->notes.count = editor->changed.count = editor->ring.count = 0;
    editor->was_shown = false;
    editor->before.triangle_count = editor->mesh.triangles.count;
    editor->before.lone = editor->mesh.lone;
    editor->before.unused = editor->unused;
    editor->before.hint = editor->hint;
}

void avd_editor_undo(avd_editor *editor) {
    for (size_t i = editor->notes.count; i-- > 0;) {
        const avd_note *old = &editor->notes.items[i];
        memcpy(base_of(editor, old->table) + old->offset, &old->word, sizeof old->word);
    }
    editor->mesh.triangles.count = editor->before.triangle_count;
    editor->mesh.lone = editor->before.lone;
    editor->unused = editor->before.unused;
    editor->hint = editor->before.hint;
    avd_journal_open(editor);
}

bool avd_journal_triangle(avd_editor *editor, avd_id triangle) {
    const avd_triangle *t = &editor->mesh.triangles.items[triangle];
    bool done = true;
    for (int i = 0; i < 3 && done; i++) {
        done = note(editor, AVD_BOOK_TRIANGLES, &t->site[i]) &&
               note(editor, AVD_BOOK_TRIANGLES, &t->twin[i]);
    }
    return done;
}

bool avd_journal_site(avd_editor *editor, avd_id site) {
    return site == AVD_INFINITY ||
           (note(editor, AVD_BOOK_LEAVING, &editor->mesh.leaving.items[site]) &&
            avd_array_push(&editor->changed, site));
}

bool avd_journal_take(avd_editor *editor, avd_id *triangle) {
    if (editor->unused == AVD_NONE) {
        *triangle = (avd_id)editor->mesh.triangles.count;
        return avd_mesh_add_triangles(&editor->mesh, 1);
    }
    *triangle = editor->unused;
    editor->unused = editor->mesh.triangles.items[*triangle].twin[0];
    return avd_journal_triangle(editor, *triangle);
}

void avd_journal_give_back(avd_editor *editor, avd_id triangle) {
    if (!avd_in_use(&editor->mesh.triangles.items[triangle])) {
        editor->mesh.triangles.items[triangle].twin[0] = editor->unused;
        editor->unused = triangle;
    }
}

static bool set(avd_editor *editor, avd_id *word, avd_id value) {
    if (!note(editor, AVD_BOOK_HIDING, word)) {
        return false;
    }
    *word = value;
    return true;
}

static avd_link *link_of(const avd_editor *editor, avd_id entry) {
    return &editor->hiding.items[entry / 3].links[entry % 3];
}

bool avd_journal_hide(avd_editor *editor, avd_id site, const avd_id hiders[3]) {
    avd_hiding *own = avd_hiding_of(editor, site);
    bool done = true;
    for (avd_id i = 0; i < 3 && hiders[i] != AVD_NO_SITE && done; i++) {
        avd_id *first = &avd_hiding_of(editor, hiders[i])->first;
        const avd_id entry = 3 * (site + 1) + i;
        done = set(editor, &own->hiders[i], hiders[i]) &&
               set(editor, &own->links[i].before, AVD_NONE) &&
               set(editor, &own->links[i].after, *first) &&
               (*first == AVD_NONE || set(editor, &link_of(editor, *first)->before, entry)) &&
               set(editor, first, entry);
    }
    return done;
}

bool avd_journal_unhide(avd_editor *editor, avd_id site) {
    avd_hiding *own = avd_hiding_of(editor, site);
    bool done = true;
    for (int i = 0; i < 3 && own->hiders[i] != AVD_NO_SITE && done; i++) {
        const avd_link link = own->links[i];
        avd_id *from = link.before == AVD_NONE ? &avd_hiding_of(editor, own->hiders[i])->first
                                               : &link_of(editor, link.before)->after;
        done = set(editor, from, link.after) &&
               (link.after == AVD_NONE ||
                set(editor, &link_of(editor, link.after)->before, link.before)) &&
               set(editor, &own->hiders[i], AVD_NO_SITE);
    }
    return done;
}
