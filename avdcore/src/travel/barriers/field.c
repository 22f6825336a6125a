/* Where all sites or the dearest are wanted, no site stops another, so each has its own wave. */
#include "travel/barriers/field.h"

#include "base/sort.h"

/* A beam or a view takes about half the memory that the limit counts for a point. */
#define VIEWS_PER_POINT 2

typedef struct gathering {
    avd_view_field *field;
    const avd_terrain *terrain;
    const avd_field_plan *plan;
    avd_wave *waves;
    avd_id first_site; /* of the waves at work */

    /* For the dearest, by triangle: a cost that some site reaches in all of it, and bounds on the
     * cost of the site at hand. */
    double *floors, *lowest, *highest;
    avd_indices numbers; /* of that site's roots in the field */
} gathering;

static avd_wave wave_of(const avd_terrain *terrain, const avd_field_plan *plan, size_t depth) {
    return (avd_wave){.terrain = terrain,
                      .depth = depth,
                      .reach = plan->reach,
                      .most = VIEWS_PER_POINT * plan->max_points,
                      .monitor = plan->monitor};
}

/* A view is convex, so it is highest at a point of the triangle. */
static void bound_view(const gathering *g, const avd_wave *wave, const avd_view *view) {
    const avd_terrain *terrain = g->terrain;
    const avd_id triangle = avd_triangle_of(&terrain->cdt, view->half);
    avd_view_gate gate;
    const avd_element element = avd_view_element(terrain, wave->roots.items, view, &gate);
    double farthest = avd_next(&terrain->cdt, view->half) == AVD_NONE ? INFINITY : 0;
    for (avd_id i = 0, half = view->half; i < 3 && farthest < INFINITY; i++) {
        farthest =
            avd_max(farthest, avd_view_distance(&element, avd_tail(&terrain->cdt, half), NULL));
        half = avd_next(&terrain->cdt, half);
    }
    const double nearest =
        gate.is_open ? gate.root->before : avd_gate_nearest(terrain, gate.root, view);
    farthest += avd_lead_slack(terrain, farthest);
    g->lowest[triangle] =
        avd_min(g->lowest[triangle], avd_terrain_cost(terrain, element.site, nearest));
    g->highest[triangle] =
        avd_min(g->highest[triangle], avd_terrain_cost(terrain, element.site, farthest));
}

static void bound_site(const gathering *g, const avd_wave *wave) {
    for (size_t i = 0; i < wave->views.count; i++) {
        const avd_id triangle = avd_triangle_of(&g->terrain->cdt, wave->views.items[i].half);
        g->lowest[triangle] = g->highest[triangle] = INFINITY;
    }
    for (size_t i = 0; i < wave->views.count; i++) {
        bound_view(g, wave, &wave->views.items[i]);
    }
}

/* A site that is surely cheaper than an earlier one in a triangle is left out there. */
static bool may_be_dearest(const gathering *g, const avd_view *view) {
    const avd_id triangle = avd_triangle_of(&g->terrain->cdt, view->half);
    g->floors[triangle] = avd_max(g->floors[triangle], g->lowest[triangle]);
    return g->highest[triangle] >= g->floors[triangle];
}

static bool take_views(gathering *g, const avd_wave *wave) {
    avd_view_field *field = g->field;
    if (!avd_array_reserve(&g->numbers, wave->roots.count + 1)) {
        return false;
    }
    memset(g->numbers.items, 0xff, wave->roots.count * sizeof *g->numbers.items);
    if (g->floors) {
        bound_site(g, wave);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < wave->views.count; i++) {
        avd_view view = wave->views.items[i];
        if (g->floors && !may_be_dearest(g, &view)) {
            continue;
        }
        avd_id *number = &g->numbers.items[view.root];
        if (*number == AVD_NONE) {
            *number = (avd_id)field->roots.count;
            ok = avd_array_push(&field->roots, wave->roots.items[view.root]);
        }
        view.root = *number;
        ok = ok && avd_array_push(&field->views, view);
    }
    return ok;
}

static avd_status spread_site(void *context, size_t index, size_t worker) {
    const gathering *g = context;
    const avd_id site = g->first_site + (avd_id)index;
    g->waves[index].worker = worker;
    return avd_wave_spread(&g->waves[index], site, site + 1);
}

static avd_status gather_batches(gathering *g, size_t batch) {
    const avd_field_plan *plan = g->plan;
    const size_t total = g->terrain->site_count;
    avd_status status = AVD_OK;
    for (size_t count; status == AVD_OK && g->first_site < total; g->first_site += (avd_id)count) {
        count = total - g->first_site < batch ? total - g->first_site : batch;
        status = avd_parallel_for(plan->threads, count, spread_site, g);
        for (size_t i = 0; status == AVD_OK && i < count; i++) {
            status = take_views(g, &g->waves[i]) ? AVD_OK : AVD_ERROR_MEMORY;
        }
        if (g->field->views.count + g->field->roots.count > g->waves->most) {
            status = AVD_ERROR_LIMIT;
        }
        if (!avd_monitor_continue(plan->monitor, 0, (double)g->first_site / (double)total / 2)) {
            status = AVD_ERROR_CANCELLED;
        }
    }
    return status;
}

static avd_status gather(avd_view_field *field, const avd_terrain *terrain,
                         const avd_field_plan *plan) {
    const size_t batch = plan->threads, halves = terrain->cdt.halves.count;
    gathering g = {field, terrain, plan, .waves = avd_allocate(batch, sizeof(avd_wave))};
    if (plan->depth == AVD_DEAREST && (g.floors = avd_allocate(halves, 3 * sizeof(double)))) {
        g.lowest = g.floors + halves;
        g.highest = g.lowest + halves;
        for (size_t i = 0; i < halves; i++) {
            g.floors[i] = -INFINITY;
        }
    }
    for (size_t i = 0; g.waves && i < batch; i++) {
        g.waves[i] = wave_of(terrain, plan, 1);
    }
    const avd_status status = g.waves && (g.floors || plan->depth != AVD_DEAREST)
                                  ? gather_batches(&g, batch)
                                  : AVD_ERROR_MEMORY;
    for (size_t i = 0; g.waves && i < batch; i++) {
        avd_wave_free(&g.waves[i]);
    }
    free(g.waves);
    free(g.floors);
    avd_array_free(&g.numbers);
    return status;
}

static avd_status spread_together(avd_view_field *field, const avd_terrain *terrain,
                                  const avd_field_plan *plan) {
    avd_wave wave = wave_of(terrain, plan, plan->depth);
    const avd_status status = plan->site == AVD_NONE
                                  ? avd_wave_spread(&wave, 0, (avd_id)terrain->site_count)
                                  : avd_wave_spread(&wave, plan->site, plan->site + 1);
    field->roots = wave.roots;
    field->views = wave.views;
    wave.roots.items = NULL;
    wave.views.items = NULL;
    avd_wave_free(&wave);
    return status;
}

static inline bool view_precedes(const avd_id *a, const avd_id *b, const void *field) {
    return avd_site_of_view(field, *a) < avd_site_of_view(field, *b);
}

AVD_DEFINE_SORT(sort_views, avd_id, view_precedes)

static bool index_views(avd_view_field *field, const avd_cdt *cdt) {
    const avd_view *views = field->views.items;
    bool ok = avd_id_lists_create(&field->by_triangle, cdt->halves.count);
    for (size_t i = 0; ok && i < field->views.count; i++) {
        avd_id_lists_count(&field->by_triangle, avd_triangle_of(cdt, views[i].half));
    }
    ok = ok && avd_id_lists_open(&field->by_triangle, cdt->halves.count);
    for (size_t i = 0; ok && i < field->views.count; i++) {
        avd_id_lists_add(&field->by_triangle, avd_triangle_of(cdt, views[i].half), (avd_id)i);
    }
    for (size_t i = 0; ok && i < cdt->halves.count; i++) {
        const avd_id_lists *lists = &field->by_triangle;
        ok = sort_views(lists->ids + lists->start[i], avd_id_lists_get(lists, i).count, field);
    }
    return ok;
}

avd_status avd_field_build(avd_view_field *field, const avd_terrain *terrain,
                           const avd_field_plan *plan, avd_error *error) {
    const bool are_apart = plan->site == AVD_NONE &&
                           (plan->depth == AVD_DEAREST || plan->depth >= terrain->site_count);
    const avd_status status =
        are_apart ? gather(field, terrain, plan) : spread_together(field, terrain, plan);
    if (status == AVD_ERROR_LIMIT) {
        return avd_fail(error, status,
                        "there are more ways around the barriers than memory holds; simplify the "
                        "barriers, or ask for fewer sites at each place");
    }
    return avd_explain(
        status != AVD_OK || index_views(field, &terrain->cdt) ? status : AVD_ERROR_MEMORY, error);
}

void avd_field_free(avd_view_field *field) {
    avd_array_free(&field->roots);
    avd_array_free(&field->views);
    avd_id_lists_free(&field->by_triangle);
    *field = (avd_view_field){0};
}

avd_id_list avd_views_of_site(const avd_view_field *field, avd_id triangle, avd_id site) {
    const avd_id_list all = avd_id_lists_get(&field->by_triangle, triangle);
    size_t low = 0;
    for (size_t high = all.count; low < high;) {
        const size_t middle = (low + high) / 2;
        const bool is_before = avd_site_of_view(field, all.ids[middle]) < site;
        low = is_before ? middle + 1 : low;
        high = is_before ? high : middle;
    }
    size_t end = low;
    while (end < all.count && avd_site_of_view(field, all.ids[end]) == site) {
        end++;
    }
    return (avd_id_list){all.ids + low, end - low};
}

double avd_field_distance(const avd_view_field *field, const avd_terrain *terrain, avd_id triangle,
                          avd_id site, avd_point x, avd_point *foot) {
    const avd_id_list views = avd_views_of_site(field, triangle, site);
    double least = INFINITY;
    for (size_t i = 0; i < views.count; i++) {
        avd_view_gate gate;
        const avd_element element =
            avd_view_element(terrain, field->roots.items, &field->views.items[views.ids[i]], &gate);
        const double d = avd_view_distance(&element, x, NULL);
        least = d < least ? (foot ? avd_view_distance(&element, x, foot) : d) : least;
    }
    return least;
}
