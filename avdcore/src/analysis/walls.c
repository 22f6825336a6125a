#include "analysis/walls.h"

#include "base/error.h"

avd_status avd_walls_add_part(avd_walls *walls, avd_part part, avd_wall_unit unit, avd_site like,
                              avd_id owner, avd_error *error) {
    avd_status status = walls->sites ? AVD_OK : avd_sites_create(&walls->sites, error);
    const bool as_points = unit == AVD_BY_VERTEX || part.kind == AVD_PART_POINTS;
    const size_t count = as_points && part.kind < AVD_PART_SHELL ? part.count : part.count - 1;
    for (size_t i = 0; status == AVD_OK && i < count; i++) {
        const avd_part wall = {as_points ? AVD_PART_POINTS : AVD_PART_LINE, part.points + i,
                               as_points ? 1 : 2};
        like.parts = &wall;
        like.part_count = 1;
        status = avd_array_push(&walls->owners, owner) ? avd_sites_add(walls->sites, &like, error)
                                                       : avd_fail_memory(error);
    }
    return status;
}

avd_status avd_walls_add_sites(avd_walls *walls, const avd_sites *sites, avd_wall_unit unit,
                               bool weighted, avd_error *error) {
    avd_status status = AVD_OK;
    for (avd_id id = 0; status == AVD_OK && id < avd_sites_count(sites); id++) {
        avd_site like = avd_default_site();
        if (weighted) {
            avd_sites_get(sites, id, &like);
        }
        for (size_t i = 0; status == AVD_OK && i < avd_sites_part_count(sites, id); i++) {
            status = avd_walls_add_part(walls, avd_sites_part(sites, id, i), unit, like, id, error);
        }
    }
    return status;
}

avd_status avd_walls_build(avd_walls *walls, const avd_options *options, avd_error *error) {
    avd_graph_free(walls->graph);
    avd_diagram_free(walls->diagram);
    walls->graph = NULL;
    walls->diagram = NULL;
    const avd_status status = avd_diagram_build(walls->sites, options, &walls->diagram, error);
    if (status != AVD_OK && error && error->site < walls->owners.count) {
        error->site = walls->owners.items[error->site];
    }
    return status == AVD_OK ? avd_graph_create(walls->diagram, &walls->graph, error) : status;
}

void avd_walls_free(avd_walls *walls) {
    avd_graph_free(walls->graph);
    avd_diagram_free(walls->diagram);
    avd_sites_free(walls->sites);
    avd_array_free(&walls->owners);
}

void avd_wall_of(const avd_walls *walls, avd_id region, avd_point ends[2]) {
    const avd_id site = avd_diagram_region(walls->diagram, region).sites[0];
    const avd_part part = avd_sites_part(walls->sites, site, 0);
    ends[0] = part.points[0];
    ends[1] = part.points[part.count - 1];
}

static double gap_between(avd_point a, avd_point b, avd_point c, avd_point d) {
    if (avd_side(a, b, c) * avd_side(a, b, d) < 0 && avd_side(c, d, a) * avd_side(c, d, b) < 0) {
        return 0;
    }
    return avd_min(avd_min(avd_distance_to_segment(a, c, d), avd_distance_to_segment(b, c, d)),
                   avd_min(avd_distance_to_segment(c, a, b), avd_distance_to_segment(d, a, b)));
}

double avd_walls_clearance(const avd_walls *walls, avd_edge edge, avd_point a, avd_point b) {
    avd_point left[2], right[2];
    avd_wall_of(walls, edge.left, left);
    avd_wall_of(walls, edge.right, right);
    return avd_min(gap_between(a, b, left[0], left[1]), gap_between(a, b, right[0], right[1]));
}

avd_status avd_query_options(const avd_sites *sites, const avd_options *given, avd_options *options,
                             avd_error *error) {
    *options = avd_default_options();
    if (given && !avd_struct_read(options, given)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (!sites || avd_sites_count(sites) == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    options->farthest = options->ranked = false;
    options->order = 1;
    options->max_distance = 0;
    return AVD_OK;
}

void avd_use_box(avd_options *options, avd_box box, avd_box_area *frame) {
    *frame = (avd_box_area){{{box.xmin, box.ymin},
                             {box.xmax, box.ymin},
                             {box.xmax, box.ymax},
                             {box.xmin, box.ymax},
                             {box.xmin, box.ymin}},
                            {AVD_PART_SHELL, frame->corners, 5}};
    options->area = &frame->ring;
    options->area_part_count = 1;
}

avd_status avd_ensure_area(avd_options *options, const avd_sites *sites, avd_box_area *frame,
                           avd_error *error) {
    if (options->area_part_count > 0) {
        return AVD_OK;
    }
    avd_box box;
    const avd_status status = avd_default_area(sites, options->metric, &box, error);
    if (status == AVD_OK) {
        avd_use_box(options, box, frame);
    }
    return status;
}
