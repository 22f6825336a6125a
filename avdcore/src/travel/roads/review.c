/* The account of a network: its parts, which of them hold a site, and what would join the rest. */
#include "travel/roads/graph.h"

/* In metres. Two roads that stay farther apart than this were hardly meant to meet. */
#define WIDEST_GAP 10

#define STEPS_PER_CHECK 4096

typedef struct part_state {
    bool has_starts, has_site, crosses;
    double gap; /* the least to another part; 0 if there is none */
} part_state;

static avd_status join_sites(const avd_problem *problem, part_state *parts,
                             avd_road_entry *entries) {
    const avd_road_access access = avd_road_access_of(problem);
    avd_road_doors doors = {0};
    avd_status status = AVD_OK;
    for (avd_id site = 0; status == AVD_OK && site < problem->member_count; site++) {
        avd_road_entry entry = {0, 0};
        doors.count = 0;
        if (!avd_find_doors(&access, problem->sites, site, &doors, &entry.distance)) {
            status = AVD_ERROR_MEMORY;
        } else if (site % STEPS_PER_CHECK == 0 && !avd_monitor_continue(problem->monitor, 0, 0)) {
            status = AVD_ERROR_CANCELLED;
        }
        for (size_t i = 0; i < doors.count; i++) {
            const uint32_t part = access.roads->links.items[doors.items[i].link].part;
            parts[part].has_site = true;
            entry.part_length = avd_max(entry.part_length, access.roads->part_lengths.items[part]);
        }
        if (entries) {
            entries[site] = entry;
        }
    }
    avd_array_free(&doors);
    return status;
}

static bool ends_line(const avd_roads *roads, uint32_t point) {
    return point == 0 || roads->link_of[point - 1] == AVD_NONE || roads->link_of[point] == AVD_NONE;
}

static void note_gap(const avd_roads *roads, uint32_t point, uint32_t segment, part_state *part) {
    if (ends_line(roads, point)) {
        const avd_local_chart chart = avd_local_chart_at(roads->metric, roads->points[point]);
        avd_point ends[2];
        avd_chart_segment(&chart, roads->points + segment, ends);
        const double gap = avd_approach_with_origin(&chart, ends).distance;
        if (gap > roads->slack && gap <= WIDEST_GAP * roads->metre) {
            part->gap = part->gap > 0 ? avd_min(part->gap, gap) : gap;
        }
    }
}

static void look_around(const avd_roads *roads, uint32_t segment, avd_point margin,
                        part_state *part) {
    const avd_point *own = roads->points + segment;
    const avd_box box = avd_box_grown(avd_box_of(own, 2), avd_max(margin.x, margin.y));
    avd_box_search search = avd_box_tree_search(&roads->tree, box, NULL, NULL);
    for (uint32_t other; (other = avd_box_search_next(&search)) != AVD_NONE;) {
        const uint32_t other_part = avd_link_of(roads, other)->part;
        double share;
        if (other_part != AVD_NONE && other_part != avd_link_of(roads, segment)->part) {
            part->crosses |= avd_segments_cross(own, roads->points + other, &share);
            for (uint32_t end = 0; end < 2; end++) {
                note_gap(roads, segment + end, other, part);
                note_gap(roads, other + end, segment, part);
            }
        }
    }
}

static avd_status pass_links(const avd_problem *problem, part_state *parts, avd_road_account *a) {
    const avd_roads *roads = problem->roads;
    const avd_point margin = avd_road_margin(roads, WIDEST_GAP * roads->metre);
    for (size_t i = 0; i < roads->links.count; i++) {
        const avd_road_link *link = &roads->links.items[i];
        a->length += avd_link_length(roads, link);
        a->segment_count += link->points[1] - link->points[0];
        if (i % STEPS_PER_CHECK == 0 && !avd_monitor_continue(problem->monitor, 0, 0)) {
            return AVD_ERROR_CANCELLED;
        }
        if (link->part == AVD_NONE) {
            continue;
        }
        parts[link->part].has_starts |= link->has_starts;
        for (uint32_t p = link->points[0]; link->part != roads->longest_part && p < link->points[1];
             p++) {
            look_around(roads, p, margin, &parts[link->part]);
        }
    }
    return AVD_OK;
}

static void count_parts(const avd_roads *roads, const part_state *parts, avd_road_account *a) {
    a->part_count = roads->part_lengths.count;
    a->longest_part = roads->part_lengths.items[roads->longest_part];
    a->min_part = roads->min_part;
    for (size_t i = 0; i < a->part_count; i++) {
        const double length = roads->part_lengths.items[i];
        if (length < roads->min_part) {
            a->short_count++;
            a->short_length += length;
        } else if (parts[i].has_starts && !parts[i].has_site) {
            a->empty_count++;
            a->empty_length += length;
            a->longest_empty = avd_max(a->longest_empty, length);
        }
        a->crossing_count += parts[i].crosses;
        a->gap_count += parts[i].gap > 0;
        a->gap = avd_max(a->gap, parts[i].gap);
    }
}

avd_status avd_roads_review(const avd_sites *sites, const avd_options *options,
                            avd_road_account *account, avd_road_entry *entries, avd_error *error) {
    avd_options o = avd_default_options();
    if (!options || !avd_struct_read(&o, options) || !o.roads) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the options have no roads");
    }
    avd_monitor monitor;
    o.progress = NULL;
    avd_monitor_init(&monitor, &o);
    avd_problem problem = avd_problem_of(sites, &o);
    problem.monitor = &monitor;
    avd_road_account found = avd_default_road_account();
    part_state *parts = calloc(o.roads->part_lengths.count, sizeof *parts);
    avd_status status = parts ? avd_roads_check(&problem, error) : AVD_ERROR_MEMORY;
    status = status == AVD_OK ? join_sites(&problem, parts, entries) : status;
    status = status == AVD_OK ? pass_links(&problem, parts, &found) : status;
    if (status == AVD_OK) {
        count_parts(o.roads, parts, &found);
        avd_struct_read(account, &found);
    }
    free(parts);
    return avd_explain(status, error);
}
