/* Builds a tree over the sites, and one over the elements of each site that has many. */
#include "finder/index.h"

#include "base/error.h"
#include "sites/sites.h"

/* Without a tolerance, lines on the ground are followed to this share of the sites' extent. */
#define DEFAULT_TOLERANCE_RATIO 1e-7

typedef struct builder {
    const avd_index *finder;
    const avd_sites *sites;
} builder;

static avd_summary summarise_element(const void *context, uint32_t number) {
    const builder *b = context;
    const avd_element *e = &b->finder->elements.list.items[number];
    const avd_ruler *ruler = &b->finder->ruler;
    return (avd_summary){e->kind == AVD_ELEMENT_INTERIOR
                             ? ((const avd_outline *)e->data)->box
                             : avd_box_union(avd_box_at(e->a), avd_box_at(e->b)),
                         {avd_terms_of(ruler, b->sites, e->site, false),
                          avd_terms_of(ruler, b->sites, e->site, true)}};
}

static avd_summary summarise_site(const void *context, uint32_t site) {
    const avd_index *f = ((const builder *)context)->finder;
    if (f->roots[site] != AVD_NONE) {
        return f->forest.nodes.items[f->roots[site]].summary;
    }
    avd_summary summary = summarise_element(context, f->first_element[site]);
    for (uint32_t i = f->first_element[site] + 1; i < f->first_element[site + 1]; i++) {
        const avd_summary other = summarise_element(context, i);
        avd_summary_include(&summary, &other);
    }
    return summary;
}

static uint32_t add_tree(avd_index *f, const builder *b, avd_summarise *summarise, uint32_t from,
                         uint32_t to, avd_item *items) {
    for (uint32_t i = from; i < to; i++) {
        const avd_box box = summarise(b, i).box;
        items[i - from] = (avd_item){{box.xmin + box.xmax, box.ymin + box.ymax}, i};
    }
    return avd_forest_add(&f->forest, items, to - from, summarise, b);
}

static bool grow_forest(avd_index *f, const avd_sites *sites) {
    const builder b = {f, sites};
    const uint32_t count = (uint32_t)sites->count, elements = (uint32_t)f->elements.list.count;
    avd_item *items = avd_allocate(elements, sizeof *items);
    f->first_element = avd_allocate(count + 1, sizeof *f->first_element);
    f->roots = avd_allocate(count, sizeof *f->roots);
    bool ok = items && f->first_element && f->roots;
    for (uint32_t site = 0, from = 0, to = 0; ok && site < count; site++, from = to) {
        while (to < elements && f->elements.list.items[to].site == site) {
            to++;
        }
        f->first_element[site] = from;
        f->first_element[site + 1] = to;
        f->roots[site] = AVD_NONE;
        if (to - from > AVD_LEAF_SIZE) {
            f->roots[site] = add_tree(f, &b, summarise_element, from, to, items);
            ok = f->roots[site] != AVD_NONE;
        }
    }
    if (ok) {
        f->root = add_tree(f, &b, summarise_site, 0, count, items);
    }
    free(items);
    return ok && f->root != AVD_NONE;
}

static avd_block block_of(const avd_index *f, uint32_t first, uint32_t end) {
    avd_block block = avd_block_empty();
    for (const avd_element *e = f->elements.list.items + first; first < end; first++, e++) {
        if (e->kind != AVD_ELEMENT_INTERIOR) {
            const avd_block own =
                avd_block_of_arc(avd_metric_ellipsoid(f->head.metric), e->a, e->b);
            avd_block_include(&block, &own);
        }
    }
    return block;
}

static void enclose_node(avd_index *f, uint32_t index) {
    const avd_node *node = &f->forest.nodes.items[index];
    avd_block *block = &f->blocks[index];
    *block = avd_block_empty();
    if (node->count == 0) {
        avd_block_include(block, &f->blocks[index + 1]);
        avd_block_include(block, &f->blocks[node->first]);
    }
    for (uint32_t i = 0; i < node->count; i++) {
        const uint32_t n = f->forest.numbers.items[node->first + i];
        const avd_block own = index < f->root ? block_of(f, n, n + 1)
                              : f->roots[n] != AVD_NONE
                                  ? f->blocks[f->roots[n]]
                                  : block_of(f, f->first_element[n], f->first_element[n + 1]);
        avd_block_include(block, &own);
    }
}

/* Children follow their parents, and the tree of sites follows those of their elements. */
static bool enclose_nodes(avd_index *f) {
    if (!avd_metric_ellipsoid(f->head.metric)) {
        return true;
    }
    f->blocks = avd_allocate(f->forest.nodes.count, sizeof *f->blocks);
    for (uint32_t i = f->root; f->blocks && i-- > 0;) {
        enclose_node(f, i);
    }
    for (uint32_t i = (uint32_t)f->forest.nodes.count; f->blocks && i-- > f->root;) {
        enclose_node(f, i);
    }
    return f->blocks != NULL;
}

static avd_status fill(avd_finder *head, const avd_sites *sites, const avd_options *options,
                       avd_error *error) {
    avd_index *f = (avd_index *)head;
    const avd_box box = sites->bounds;
    const double extent = avd_box_longer_side(box);
    const double fine =
        DEFAULT_TOLERANCE_RATIO * extent * (f->head.metric ? f->head.metric->steepest : 1);
    avd_ruler_init(&f->ruler, f->head.metric, options->power, options->max_distance,
                   options->tolerance > 0 ? options->tolerance : fine, box);
    const avd_status status =
        avd_elements_build(&f->elements, &f->ruler, sites, NULL, sites->count, NULL, error);
    return status != AVD_OK                            ? status
           : grow_forest(f, sites) && enclose_nodes(f) ? AVD_OK
                                                       : avd_fail_memory(error);
}

static void release(avd_finder *head) {
    avd_index *f = (avd_index *)head;
    avd_elements_free(&f->elements);
    avd_forest_free(&f->forest);
    free(f->first_element);
    free(f->roots);
    free(f->blocks);
}

const avd_finder_ops avd_index_ops = {.name = "by direct distance",
                                      .size = sizeof(avd_index),
                                      .fill = fill,
                                      .release = release,
                                      .rank = avd_index_rank,
                                      .cost = avd_index_cost,
                                      .distance = avd_index_distance,
                                      .cut = avd_index_cut,
                                      .open_places = avd_index_open_places,
                                      .site_costs = avd_index_site_costs,
                                      .close_places = free,
                                      .site_range = avd_index_site_range};
