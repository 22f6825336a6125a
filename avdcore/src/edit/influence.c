/* Where a site can matter, from bounds on its cost over a box. Any k sites bound the k-th cost
 * from above, and the owners of nearby regions make that bound tight. */
#include "edit/editor.h"

#include "base/sort.h"

/* Regions tried as witnesses for one box. */
#define MOST_WITNESSES 8
/* Points of a site tried as its nearest. */
#define MOST_SAMPLES 16
/* Boxes are halved until there are enough and their bounds hardly shrink, or there are too many. */
#define ENOUGH_BOXES 48
#define HARDLY_SHRINKS 0.8
#define MOST_BOXES 4096

/* A box as the metric sees it. */
typedef struct probe {
    const avd_diagram *diagram;
    const avd_ruler *ruler;
    avd_point center; /* from the ruler's origin */
    double change;    /* of any distance between the centre and the rest of the box */
    double bound;     /* on the cost of any owner there */
} probe;

static void init_ruler(const avd_problem *p, avd_ruler *ruler) {
    avd_ruler_init(ruler, p->metric, p->power, p->max_distance, p->tolerance, p->frame);
}

static probe probe_box(const avd_diagram *diagram, const avd_ruler *ruler, avd_box box) {
    const avd_point half = {(box.xmax - box.xmin) / 2, (box.ymax - box.ymin) / 2};
    const avd_point corner = avd_sub((avd_point){box.xmin, box.ymin}, ruler->origin);
    const double radius = avd_length(half) + avd_coordinate_tolerance(&diagram->problem);
    return (probe){diagram, ruler, avd_add(corner, half), ruler->metric->steepest * radius,
                   INFINITY};
}

static void distance_range(const probe *p, avd_box sites, double range[2]) {
    const avd_box local = avd_box_from(sites, p->ruler->origin);
    p->ruler->ops->range(p->ruler, p->center, &local, range);
    range[0] = avd_max(range[0] - p->change, 0);
    range[1] += p->change;
}

static avd_terms terms_of(const probe *p, avd_id site, bool greatest) {
    return avd_terms_of(p->ruler, p->diagram->sites, site, greatest);
}

static double cost_at(const probe *p, avd_terms terms, double range) {
    return avd_terms_cost(p->ruler, terms, range, p->ruler->reach);
}

static double least_cost_in(const probe *p, avd_box sites, avd_terms terms) {
    double range[2];
    distance_range(p, sites, range);
    return cost_at(p, terms, range[0]);
}

static avd_box site_box(const void *sites, size_t site) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < avd_sites_part_count(sites, (avd_id)site); i++) {
        const avd_part part = avd_sites_part(sites, (avd_id)site, i);
        box = avd_box_union(box, avd_box_of(part.points, part.count));
    }
    return box;
}

/* A distance of the caller's says nothing of boxes of sites, so it is asked site by site. */
static double measured_cost(const probe *p, avd_id site, double change) {
    const avd_element whole = {.site = site};
    const double distance = p->ruler->ops->distance(p->ruler, &whole, p->center, NULL).value;
    return cost_at(p, terms_of(p, site, false), avd_max(distance + change, 0));
}

static double least_cost(const probe *p, avd_id site) {
    if (p->ruler->ops->whole_sites) {
        return measured_cost(p, site, -p->change);
    }
    return least_cost_in(p, site_box(p->diagram->sites, site), terms_of(p, site, false));
}

static double greatest_cost(const probe *p, avd_id site) {
    if (p->ruler->ops->whole_sites) {
        return measured_cost(p, site, p->change);
    }
    const size_t parts = avd_sites_part_count(p->diagram->sites, site);
    double nearest = INFINITY, range[2];
    for (size_t i = 0; i < parts; i += parts / MOST_SAMPLES + 1) {
        const avd_part part = avd_sites_part(p->diagram->sites, site, i);
        for (size_t j = 0; j < part.count; j += part.count / MOST_SAMPLES + 1) {
            distance_range(p, avd_box_at(part.points[j]), range);
            nearest = avd_min(nearest, range[1]);
        }
    }
    return cost_at(p, terms_of(p, site, true), nearest);
}

/* `own` is the site's least cost in the box, or its greatest in a farthest diagram. */
static bool region_shuts_out(const probe *p, avd_id region, double own) {
    const avd_id *owners = avd_region_sites(p->diagram, region);
    for (size_t i = 0; i < p->diagram->width; i++) {
        if (p->diagram->problem.farthest ? least_cost(p, owners[i]) <= own
                                         : greatest_cost(p, owners[i]) >= own) {
            return false;
        }
    }
    return true;
}

typedef struct gain_search {
    const avd_diagram *diagram;
    avd_ruler ruler;
    avd_id site;
    avd_indices witnesses;
    AVD_ARRAY(avd_box) boxes;
} gain_search;

/* Appends the box unless the site surely gains nothing in it. */
static bool keep_if_open(gain_search *s, avd_box box) {
    const avd_diagram *d = s->diagram;
    const avd_point center = avd_box_centre(box);
    s->witnesses.count = 0;
    if (!avd_find_regions(d, avd_box_at(center), MOST_WITNESSES, &s->witnesses) ||
        (s->witnesses.count == 0 && !avd_find_regions(d, box, MOST_WITNESSES, &s->witnesses))) {
        return false;
    }
    const probe p = probe_box(d, &s->ruler, box);
    const double own = d->problem.farthest ? greatest_cost(&p, s->site) : least_cost(&p, s->site);
    /* A box with no region lies outside the study area, unless sites have a limited reach. */
    bool open = d->problem.max_distance > 0 ? own < INFINITY : s->witnesses.count > 0;
    for (size_t i = 0; open && i < s->witnesses.count; i++) {
        open = !region_shuts_out(&p, s->witnesses.items[i], own);
    }
    return !open || avd_array_push(&s->boxes, box);
}

static bool halve(gain_search *s, avd_box box) {
    avd_box other = box;
    if (avd_box_is_wide(box)) {
        box.xmax = other.xmin = (box.xmin + box.xmax) / 2;
    } else {
        box.ymax = other.ymin = (box.ymin + box.ymax) / 2;
    }
    return keep_if_open(s, box) && keep_if_open(s, other);
}

static double girth(avd_box box) {
    return box.xmax - box.xmin + box.ymax - box.ymin;
}

bool avd_bound_gain(const avd_diagram *diagram, avd_id site, avd_box *gain) {
    gain_search s = {.diagram = diagram, .site = site};
    init_ruler(&diagram->problem, &s.ruler);
    *gain = diagram->problem.frame;
    bool ok = avd_array_push(&s.boxes, *gain), done = false;
    double girths[2] = {INFINITY, INFINITY}; /* after the last halving along each axis */
    for (size_t first = 0, round = 0; ok && !done; round++) {
        const size_t end = s.boxes.count;
        for (; ok && first < end; first++) {
            ok = halve(&s, s.boxes.items[first]);
        }
        *gain = avd_box_empty();
        for (size_t i = first; i < s.boxes.count; i++) {
            *gain = avd_box_union(*gain, s.boxes.items[i]);
        }
        const size_t count = s.boxes.count - first;
        done = count == 0 || count > MOST_BOXES ||
               girth(s.boxes.items[first]) < avd_coordinate_tolerance(&diagram->problem) ||
               (count > ENOUGH_BOXES && girth(*gain) > HARDLY_SHRINKS * girths[round % 2]);
        girths[round % 2] = girth(*gain);
    }
    avd_array_free(&s.boxes);
    avd_array_free(&s.witnesses);
    return ok;
}

bool avd_index_sites(avd_diagram *diagram) {
    avd_edit_state *editor = diagram->editor;
    avd_box_tree *tree = &editor->site_tree;
    const size_t count = diagram->sites->count;
    if (tree->boxes && count - tree->level_start[1] <= avd_most_unindexed(count)) {
        return true;
    }
    avd_box_tree_free(tree);
    free(editor->site_terms);
    avd_terms *terms = editor->site_terms =
        avd_box_tree_build(tree, count, site_box, diagram->sites)
            ? calloc(tree->level_start[tree->top + 1], sizeof *terms)
            : NULL;
    if (!terms) {
        avd_box_tree_free(tree);
        return false;
    }
    avd_ruler ruler;
    init_ruler(&diagram->problem, &ruler);
    for (size_t i = 0; i < count; i++) {
        terms[i] = avd_terms_of(&ruler, diagram->sites, tree->items[i], false);
    }
    for (int level = 0; level < tree->top; level++) {
        const size_t first = tree->level_start[level], end = tree->level_start[level + 1];
        for (size_t i = 0; first + i < end; i++) {
            avd_terms *parent = &terms[end + i / AVD_BOX_TREE_FANOUT];
            *parent = avd_terms_least(terms[first + i],
                                      i % AVD_BOX_TREE_FANOUT ? *parent : terms[first + i]);
        }
    }
    return true;
}

static bool bound_owners(probe *p, const avd_indices *sites) {
    const avd_problem *problem = &p->diagram->problem;
    if (problem->farthest || sites->count < problem->order) {
        return true;
    }
    double *costs = calloc(sites->count, sizeof *costs);
    for (size_t i = 0; costs && i < sites->count; i++) {
        costs[i] = greatest_cost(p, sites->items[i]);
    }
    const bool ok = costs && avd_sort_doubles(costs, sites->count);
    p->bound = ok ? costs[problem->order - 1] : INFINITY;
    free(costs);
    return ok;
}

static bool may_hold_rival(const void *context, size_t node, avd_box box) {
    const probe *p = context;
    const double cost = least_cost_in(p, box, p->diagram->editor->site_terms[node]);
    return cost <= p->bound && cost < INFINITY;
}

static bool add_if_rival(const probe *p, avd_id site, avd_indices *sites) {
    const double cost = p->diagram->editor->removed.items[site] ? INFINITY : least_cost(p, site);
    return cost > p->bound || cost == INFINITY || avd_array_push(sites, site);
}

bool avd_add_rivals(const avd_diagram *diagram, avd_box window, avd_indices *sites) {
    const avd_edit_state *editor = diagram->editor;
    avd_ruler ruler;
    init_ruler(&diagram->problem, &ruler);
    probe p = probe_box(diagram, &ruler, window);
    bool ok = bound_owners(&p, sites);
    avd_box_search search =
        avd_box_tree_search(&editor->site_tree, diagram->sites->bounds, may_hold_rival, &p);
    for (avd_id site; ok && (site = avd_box_search_next(&search)) != AVD_NONE;) {
        ok = add_if_rival(&p, site, sites);
    }
    for (avd_id site = (avd_id)editor->site_tree.level_start[1]; ok && site < diagram->sites->count;
         site++) {
        ok = add_if_rival(&p, site, sites);
    }
    sites->count = avd_ids_sort_unique(sites->items, sites->count);
    return ok;
}
