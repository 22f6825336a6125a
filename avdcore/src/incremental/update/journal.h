/* The editor's books: what an edit overwrote, the unused triangles, and the lists of hidden sites.
 * Whatever returns false ran out of memory, and leaves the edit to be taken back. */
#ifndef AVD_INCREMENTAL_UPDATE_JOURNAL_H
#define AVD_INCREMENTAL_UPDATE_JOURNAL_H

#include "incremental/update/editor.h"

void avd_journal_open(avd_editor *editor);

/* To be called before a triangle, or the side that leaves a site, is overwritten. */
bool avd_journal_triangle(avd_editor *editor, avd_id triangle);
bool avd_journal_site(avd_editor *editor, avd_id site);

/* Hands out an unused triangle, and takes one back if it is unused. It must have been noted. */
bool avd_journal_take(avd_editor *editor, avd_id *triangle);
void avd_journal_give_back(avd_editor *editor, avd_id triangle);

bool avd_journal_hide(avd_editor *editor, avd_id site, const avd_id hiders[3]);
bool avd_journal_unhide(avd_editor *editor, avd_id site);

static inline avd_hiding *avd_hiding_of(const avd_editor *editor, avd_id site) {
    return &editor->hiding.items[(avd_id)(site + 1)];
}

#endif
