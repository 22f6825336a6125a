/* Builds a tree over the sites, and one over the elements of each site that has many. */
#include "finder/finder.h"

#include "base/error.h"
#include "sites/sites.h"

/* Without a tolerance, lines on the ground are followed to this share of the sites' extent. */
#define DEFAULT_TOLERANCE_RATIO 1e-7

typedef struct builder {
    const avd_finder *finder;
    const avd_sites *sites;
} builder;

static avd_summary summarise_element(const void *context, uint32_t number) {
    const builder *b = context;
    const avd_element *e = &b->finder->elements.list.items[number];
    avd_summary summary = {avd_box_empty(), {1, 1}, {e->slope, e->slope}, {e->shift, e->shift}};
    if (e->kind == AVD_ELEMENT_INTERIOR) {
        summary.box = ((const avd_outline *)e->data)->boxes[0];
    } else {
        avd_box_include(&summary.box, e->a);
        avd_box_include(&summary.box, e->b);
    }
    if (b->finder->gauge.ops->uses_axes) {
        const double major = avd_sites_value(b->sites, AVD_COLUMN_MAJOR, e->site);
        const double minor = avd_sites_value(b->sites, AVD_COLUMN_MINOR, e->site);
        summary.stretch[0] = 1 / avd_max(major, minor);
        summary.stretch[1] = 1 / avd_min(major, minor);
    }
    return summary;
}

static avd_summary summarise_site(const void *context, uint32_t site) {
    const avd_finder *f = ((const builder *)context)->finder;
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

static uint32_t add_tree(avd_finder *f, const builder *b, avd_summarise *summarise, uint32_t from,
                         uint32_t to, avd_item *items) {
    for (uint32_t i = from; i < to; i++) {
        const avd_box box = summarise(b, i).box;
        items[i - from] = (avd_item){{box.xmin + box.xmax, box.ymin + box.ymax}, i};
    }
    return avd_forest_add(&f->forest, items, to - from, summarise, b);
}

static bool grow_forest(avd_finder *f, const avd_sites *sites) {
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

static avd_block block_of(const avd_finder *f, uint32_t first, uint32_t end) {
    avd_block block = avd_block_empty();
    for (const avd_element *e = f->elements.list.items + first; first < end; first++, e++) {
        if (e->kind != AVD_ELEMENT_INTERIOR) {
            const avd_block own = avd_block_of_arc(avd_metric_ellipsoid(f->metric), e->a, e->b);
            avd_block_include(&block, &own);
        }
    }
    return block;
}

static void enclose_node(avd_finder *f, uint32_t index) {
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
static bool enclose_nodes(avd_finder *f) {
    if (!avd_metric_ellipsoid(f->metric)) {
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

static avd_status fill(avd_finder *f, const avd_sites *sites, const avd_options *options,
                       avd_error *error) {
    avd_status status = avd_metric_copy(options->metric, &f->metric, error);
    if (status != AVD_OK) {
        return status;
    }
    const avd_box box = sites->bounds;
    const double extent = avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
    const double fine = DEFAULT_TOLERANCE_RATIO * extent * (f->metric ? f->metric->steepest : 1);
    f->farthest = options->farthest;
    f->threads = options->threads;
    avd_gauge_init(&f->gauge, f->metric, options->power, options->max_distance,
                   options->tolerance > 0 ? options->tolerance : fine, box);
    status = avd_elements_build(&f->elements, &f->gauge, sites, NULL, sites->count, NULL, error);
    return status != AVD_OK                            ? status
           : grow_forest(f, sites) && enclose_nodes(f) ? AVD_OK
                                                       : avd_fail_memory(error);
}

avd_status avd_finder_create(const avd_sites *sites, const avd_options *options,
                             avd_finder **finder, avd_error *error) {
    *finder = NULL;
    avd_options given = avd_default_options();
    if (options && !avd_struct_read(&given, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (!sites || sites->count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    if (!(given.max_distance >= 0) || (given.max_distance > 0 && given.farthest)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "max_distance must be zero or more, and is for the nearest sites only");
    }
    avd_finder *f = calloc(1, sizeof *f);
    const avd_status status = f ? fill(f, sites, &given, error) : avd_fail_memory(error);
    if (status != AVD_OK) {
        avd_finder_free(f);
        return status;
    }
    *finder = f;
    return AVD_OK;
}

void avd_finder_free(avd_finder *finder) {
    if (finder) {
        avd_metric_free(finder->metric);
        avd_elements_free(&finder->elements);
        avd_forest_free(&finder->forest);
        free(finder->first_element);
        free(finder->roots);
        free(finder->blocks);
        free(finder);
    }
}
