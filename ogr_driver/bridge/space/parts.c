/* Lists of parts, and their way to and from OGR's polygons. */
#include "bridge/space/parts.h"

#include "base/plane.h"

void avd_parts_free(avd_parts *parts) {
    avd_array_free(&parts->list);
    avd_array_free(&parts->points);
}

void avd_parts_clear(avd_parts *parts) {
    parts->list.count = parts->points.count = 0;
}

bool avd_parts_begin(avd_parts *parts, avd_part_kind kind) {
    return avd_array_push(&parts->list, (avd_part){kind, NULL, 0});
}

bool avd_parts_add(avd_parts *parts, avd_point point) {
    if (!avd_array_push(&parts->points, point)) {
        return false;
    }
    parts->list.items[parts->list.count - 1].count++;
    return true;
}

void avd_parts_finish(avd_parts *parts) {
    size_t first = 0;
    for (size_t i = 0; i < parts->list.count; i++) {
        parts->list.items[i].points = parts->points.items + first;
        first += parts->list.items[i].count;
    }
}

static bool add_rings(avd_parts *parts, OGRGeometryH geometry) {
    const bool is_polygon = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
    bool ok = true;
    for (int i = 0; ok && !OGR_G_IsEmpty(geometry) && i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH member = OGR_G_GetGeometryRef(geometry, i);
        ok = is_polygon ? avd_parts_begin(parts, i ? AVD_PART_HOLE : AVD_PART_SHELL)
                        : add_rings(parts, member);
        for (int k = 0; ok && is_polygon && k < OGR_G_GetPointCount(member); k++) {
            ok = avd_parts_add(parts, (avd_point){OGR_G_GetX(member, k), OGR_G_GetY(member, k)});
        }
    }
    return ok;
}

bool avd_parts_set_polygons(avd_parts *parts, OGRGeometryH geometry) {
    avd_parts_clear(parts);
    const bool ok = add_rings(parts, geometry);
    avd_parts_finish(parts);
    return ok;
}

bool avd_parts_view_site(avd_parts *parts, const avd_sites *sites, avd_id id, avd_site *site) {
    *site = avd_default_site();
    avd_sites_get(sites, id, site);
    avd_parts_clear(parts);
    for (size_t i = 0; i < site->part_count; i++) {
        if (!avd_array_push(&parts->list, avd_sites_part(sites, id, i))) {
            return false;
        }
    }
    site->parts = parts->list.items;
    return true;
}

void avd_add_polygons(OGRGeometryH multipolygon, const avd_part *parts, size_t count) {
    OGRGeometryH polygon = NULL;
    for (const avd_part *part = parts; part < parts + count; part++) {
        if (part->kind == AVD_PART_SHELL) {
            polygon = OGR_G_CreateGeometry(wkbPolygon);
            OGR_G_AddGeometryDirectly(multipolygon, polygon);
        }
        if (part->kind >= AVD_PART_SHELL) {
            OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
            OGR_G_SetPoints(ring, (int)part->count, &part->points->x, sizeof(avd_point),
                            &part->points->y, sizeof(avd_point), NULL, 0);
            OGR_G_AddGeometryDirectly(polygon, ring);
        }
    }
}

avd_box avd_parts_bounds(const avd_part *parts, size_t count) {
    avd_box bounds = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < parts[i].count; k++) {
            avd_box_include(&bounds, parts[i].points[k]);
        }
    }
    return bounds;
}

OGRGeometryH avd_box_polygon(avd_box box) {
    const avd_point ring[] = {{box.xmin, box.ymin},
                              {box.xmax, box.ymin},
                              {box.xmax, box.ymax},
                              {box.xmin, box.ymax},
                              {box.xmin, box.ymin}};
    OGRGeometryH multipolygon = OGR_G_CreateGeometry(wkbMultiPolygon);
    avd_add_polygons(multipolygon, &(avd_part){AVD_PART_SHELL, ring, 5}, 1);
    return multipolygon;
}
