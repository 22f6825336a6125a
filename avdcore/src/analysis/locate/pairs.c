/* Each crowd lists its pairs, and the lists are then dealt out to rows and columns. */
#include "analysis/locate/pairs.h"

#include "base/sort.h"

#include <float.h>

#define ROWS_PER_TASK 256

typedef struct found_pair {
    avd_id customer, site;
    float value;
} found_pair;

typedef AVD_ARRAY(found_pair) found_pairs;

typedef struct gathering {
    const avd_pair_rule *rule;
    found_pairs *lists;
    size_t crowd_size;
} gathering;

double avd_highest(const double *limits, size_t count) {
    double highest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        highest = avd_max(limits[i], highest);
    }
    return highest;
}

static avd_status gather(void *context, avd_crowd *c) {
    const gathering *g = context;
    const double *limits = g->rule->limits + c->first;
    found_pairs *list = &g->lists[c->first / g->crowd_size];
    avd_status status =
        avd_crowd_survey(c, g->rule->among, SIZE_MAX, avd_highest(limits, c->count));
    for (size_t k = 0; status == AVD_OK && k < c->site_count; k++) {
        avd_id site;
        status = avd_array_reserve(list, list->count + c->count) ? avd_crowd_measure(c, k, &site)
                                                                 : AVD_ERROR_MEMORY;
        for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
            if (c->costs[i] < limits[i]) {
                const double value = g->rule->value(g->rule->context, c->first + i, c->costs[i]);
                list->items[list->count++] = (found_pair){
                    (avd_id)(c->first + i), site, (float)avd_clamp(value, -FLT_MAX, FLT_MAX)};
            }
        }
    }
    return status;
}

/* Until a line is filled, its end stands where its start will. */
static bool open_lines(avd_pair_lines *lines) {
    for (size_t i = 0; i < lines->count; i++) {
        lines->start[i + 2] += lines->start[i + 1];
    }
    lines->items = avd_allocate(lines->start[lines->count + 1], sizeof *lines->items);
    return lines->items != NULL;
}

static bool deal(avd_pairs *p, found_pairs *lists, size_t count) {
    for (const found_pairs *list = lists; list < lists + count; list++) {
        for (size_t k = 0; k < list->count; k++) {
            p->rows.start[list->items[k].customer + 2]++;
            p->columns.start[list->items[k].site + 2]++;
        }
    }
    if (!open_lines(&p->rows) || !open_lines(&p->columns)) {
        return false;
    }
    for (found_pairs *list = lists; list < lists + count; list++) {
        for (size_t k = 0; k < list->count; k++) {
            const found_pair f = list->items[k];
            p->rows.items[p->rows.start[f.customer + 1]++] = (avd_pair){f.site, f.value};
            p->columns.items[p->columns.start[f.site + 1]++] = (avd_pair){f.customer, f.value};
        }
        avd_array_free(list);
    }
    return true;
}

AVD_DEFINE_SORT_BY(sort_row, avd_pair, value)

static avd_status sort_rows(void *context, size_t task, size_t worker) {
    (void)worker;
    const avd_pair_lines *rows = context;
    for (size_t i = task * ROWS_PER_TASK; i < (task + 1) * ROWS_PER_TASK && i < rows->count; i++) {
        if (!sort_row(rows->items + rows->start[i], avd_line_size(rows, i), NULL)) {
            return AVD_ERROR_MEMORY;
        }
    }
    return AVD_OK;
}

avd_status avd_pairs_create(avd_trade *trade, const avd_pair_rule *rule, avd_pairs *pairs) {
    const size_t count = rule->customers->count, size = avd_survey_size(trade->finder);
    const size_t crowds = count / size + 1;
    gathering g = {rule, calloc(crowds, sizeof(found_pairs)), size};
    *pairs = (avd_pairs){
        .rows = {count, calloc(count + 2, sizeof(size_t)), NULL},
        .columns = {trade->site_count, calloc(trade->site_count + 2, sizeof(size_t)), NULL}};
    bool ok = g.lists && pairs->rows.start && pairs->columns.start;
    for (avd_id site = 0; ok && site < trade->site_count; site++) {
        ok = !rule->among[site] || avd_array_push(&pairs->candidates, site);
    }
    avd_status status =
        ok ? avd_trade_survey(trade, rule->customers, gather, &g, NULL, 0) : AVD_ERROR_MEMORY;
    status = status == AVD_OK && !deal(pairs, g.lists, crowds) ? AVD_ERROR_MEMORY : status;
    for (size_t k = 0; g.lists && k < crowds; k++) {
        avd_array_free(&g.lists[k]);
    }
    free(g.lists);
    return status == AVD_OK ? avd_parallel_for(trade->threads, count / ROWS_PER_TASK + 1, sort_rows,
                                               &pairs->rows)
                            : status;
}

void avd_pairs_free(avd_pairs *pairs) {
    free(pairs->rows.start);
    free(pairs->rows.items);
    free(pairs->columns.start);
    free(pairs->columns.items);
    avd_array_free(&pairs->candidates);
    *pairs = (avd_pairs){0};
}
