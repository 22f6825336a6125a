/* Inserting and removing sites in a nearest diagram.
 *
 * A hidden site is listed with up to three sites that suffice to hide it, and is tried again when
 * one of them goes. Every word that an edit overwrites is noted first, so it can be taken back. */
#ifndef AVD_INCREMENTAL_UPDATE_EDITOR_H
#define AVD_INCREMENTAL_UPDATE_EDITOR_H

#include "incremental/construct/construct.h"
#include "incremental/mesh/tree.h"

/* A hidden site is in the list of each of its hiders, as the entry 3 * (site + 1) + i. */
typedef struct avd_hiding {
    avd_id hiders[3]; /* as in avd_mesh_location; all AVD_NO_SITE unless the site is hidden */
    avd_link links[3];
    avd_id first; /* of those that this site hides */
} avd_hiding;

typedef enum avd_book {
    AVD_BOOK_TRIANGLES,
    AVD_BOOK_LEAVING,
    AVD_BOOK_HIDING
} avd_book;

typedef struct avd_note {
    size_t offset; /* in bytes */
    avd_book table;
    avd_id word;
} avd_note;

typedef struct avd_editor {
    avd_mesh mesh;
    avd_monitor *monitor;         /* may be NULL */
    AVD_ARRAY(avd_hiding) hiding; /* for site + 1, so that infinity comes first */
    avd_id unused;                /* a list of triangles, through their first twin */
    avd_id hint;                  /* a site with an edge, or AVD_NO_SITE */

    /* Of the last edit. */
    AVD_ARRAY(avd_id) changed; /* sites whose regions changed, ascending */
    AVD_ARRAY(avd_id) ring;    /* the neighbours that the edited site has, or had */
    bool was_shown;            /* whether it has, or had, a region */
    AVD_ARRAY(avd_note) notes;
    struct {
        size_t triangle_count;
        avd_id lone, unused, hint;
    } before;

    avd_cavity cavity;
    avd_tree tree;
    AVD_ARRAY(avd_id) hole, slots, swallowed;
    AVD_ARRAY(uint64_t) waiting;
} avd_editor;

/* For a zeroed editor whose mesh has been constructed from this batch. */
avd_status avd_editor_start(avd_editor *editor, const avd_site_batch *batch);

bool avd_editor_holds(const avd_editor *editor, avd_id site);

/* Each changes nothing if it fails. */
avd_status avd_editor_insert(avd_editor *editor, avd_id site);
avd_status avd_editor_remove(avd_editor *editor, avd_id site);

void avd_editor_undo(avd_editor *editor);

/* A site with a region, near a place, for a system with coordinates and a mesh with a site. */
avd_id avd_editor_site_near(const avd_editor *editor, avd_point place);

void avd_editor_free(avd_editor *editor);

#endif
