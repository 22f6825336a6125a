/* Clips the diagram as a whole, so that neighbours agree where their border meets the coast.
 * Only the regions whose boxes the coast enters are redrawn. The others form clusters that lie
 * wholly inside or outside, and one point decides for each cluster. */
#include "base/ids.h"
#include "diagram/draft.h"

#define LABELS_PER_TASK 4096

typedef struct clipping {
    avd_draft *draft;
    const avd_area *area;
    bool *coastal, *dropped;
    uint32_t *cluster; /* a forest in which parents have lower labels */
} clipping;

static avd_box outline_box(const avd_point *points, const uint32_t *outline) {
    avd_box box = avd_box_empty();
    for (uint32_t rings = *outline++; rings > 0; rings--) {
        for (uint32_t corners = *outline++ & ~AVD_HOLE_BIT; corners > 0; corners--) {
            avd_box_include(&box, points[*outline++]);
        }
    }
    return box;
}

static avd_status find_coastal(void *context, size_t task, size_t worker) {
    (void)worker;
    const clipping *c = context;
    const avd_draft *draft = c->draft;
    for (size_t i = task * LABELS_PER_TASK; i < draft->label_count && i / LABELS_PER_TASK == task;
         i++) {
        /* An empty region may still have edges of no length, and no point to be judged by. */
        c->coastal[i] =
            i != AVD_OUTSIDE &&
            (draft->outlines[i][0] == 0 ||
             avd_area_border_meets(c->area, outline_box(draft->points.items, draft->outlines[i])));
        c->cluster[i] = (uint32_t)i;
    }
    return AVD_OK;
}

static bool is_clear_of_coast(const clipping *c, uint32_t label) {
    return label != AVD_OUTSIDE && !c->coastal[label];
}

static void drop_outer_clusters(clipping *c) {
    static const uint32_t no_rings[] = {0};
    avd_draft *draft = c->draft;
    for (size_t i = 0; i < draft->edges.count; i++) {
        const avd_sketch_edge *e = &draft->edges.items[i];
        if (is_clear_of_coast(c, e->left) && is_clear_of_coast(c, e->right)) {
            const uint32_t a = avd_ids_root(c->cluster, e->left),
                           b = avd_ids_root(c->cluster, e->right);
            c->cluster[a < b ? b : a] = a < b ? a : b;
        }
    }
    for (uint32_t i = 0; i < draft->label_count; i++) {
        if (is_clear_of_coast(c, i)) {
            c->dropped[i] =
                c->cluster[i] == i
                    ? !avd_area_holds(c->area, draft->points.items[draft->outlines[i][2]])
                    : c->dropped[c->cluster[i]];
            draft->outlines[i] = c->dropped[i] ? no_rings : draft->outlines[i];
        }
    }
    for (size_t i = 0; i < draft->edges.count; i++) {
        avd_sketch_edge *e = &draft->edges.items[i];
        e->left = c->dropped[e->left] ? AVD_OUTSIDE : e->left;
        e->right = c->dropped[e->right] ? AVD_OUTSIDE : e->right;
    }
}

avd_status avd_draft_clip(avd_draft *draft, const avd_area *area, avd_error *error) {
    const size_t count = draft->label_count;
    clipping c = {draft, area, calloc(count, sizeof(bool)), calloc(count, sizeof(bool)),
                  calloc(count, sizeof(uint32_t))};
    avd_status status = c.coastal && c.dropped && c.cluster ? AVD_OK : avd_fail_memory(error);
    if (status == AVD_OK) {
        avd_parallel_for(draft->problem->threads, count / LABELS_PER_TASK + 1, find_coastal, &c);
        drop_outer_clusters(&c);
        if (avd_area_border_meets(area, draft->problem->frame)) {
            status = avd_draft_redraw(draft, &(avd_group){c.coastal, NULL}, area, error);
        }
    }
    free(c.coastal);
    free(c.dropped);
    free(c.cluster);
    return status == AVD_OK ? avd_draft_redraw_invalid(draft, error) : status;
}
