/* Checks sites and stores them in normal form. All room is reserved before anything is written,
 * so a failure changes nothing. */
#include "sites/sites.h"

#include "base/error.h"
#include "base/plane.h"

avd_status avd_sites_create(avd_sites **sites, avd_error *error) {
    *sites = calloc(1, sizeof **sites);
    if (!*sites) {
        return avd_fail_memory(error);
    }
    (*sites)->bounds = avd_box_empty();
    return AVD_OK;
}

void avd_sites_free(avd_sites *sites) {
    if (!sites) {
        return;
    }
    avd_array_free(&sites->points);
    avd_array_free(&sites->parts);
    avd_array_free(&sites->part_end);
    for (int c = 0; c < AVD_TERM_COUNT; c++) {
        avd_array_free(&sites->terms[c]);
    }
    free(sites);
}

#define COPY_ARRAY(to, from)                                                                       \
    ((to).count = (to).capacity = (from).count,                                                    \
     ((to).items = avd_duplicate((from).items, (from).count, sizeof *(from).items)) != NULL)

avd_status avd_sites_copy(const avd_sites *sites, avd_sites **copy, avd_error *error) {
    const avd_status status = avd_sites_create(copy, error);
    if (status != AVD_OK) {
        return status;
    }
    avd_sites *to = *copy;
    to->count = sites->count;
    to->bounds = sites->bounds;
    bool ok = COPY_ARRAY(to->points, sites->points) && COPY_ARRAY(to->parts, sites->parts) &&
              COPY_ARRAY(to->part_end, sites->part_end);
    for (int c = 0; ok && c < AVD_TERM_COUNT; c++) {
        ok = COPY_ARRAY(to->terms[c], sites->terms[c]);
    }
    if (!ok) {
        avd_sites_free(to);
        *copy = NULL;
        return avd_fail_memory(error);
    }
    return AVD_OK;
}

static avd_status check_values(const double *values, avd_id id, avd_error *error) {
    static const char *const names[] = {"weight",
                                        "offset",
                                        "radius",
                                        "major axis of the ellipse",
                                        "minor axis of the ellipse",
                                        "angle of the ellipse"};
    for (int c = 0; c < AVD_TERM_COUNT; c++) {
        const bool is_factor = avd_term_default(c) != 0;
        if (is_factor && !(values[c] > 0)) {
            return avd_fail_site(error, AVD_ERROR_ARGUMENT, id, "the %s must be positive, not %g",
                                 names[c], values[c]);
        }
        if (!(fabs(values[c]) <= AVD_LARGEST_FACTOR) ||
            (is_factor && values[c] < 1 / AVD_LARGEST_FACTOR)) {
            return avd_fail_site(
                error, AVD_ERROR_ARGUMENT, id, "the %s is %g, outside the range from %g to %g",
                names[c], values[c], is_factor ? 1 / AVD_LARGEST_FACTOR : -AVD_LARGEST_FACTOR,
                AVD_LARGEST_FACTOR);
        }
    }
    return AVD_OK;
}

static avd_status check_geometry(const avd_site *site, avd_id id, size_t *point_count,
                                 avd_error *error) {
    bool in_polygon = false;
    *point_count = 0;
    for (size_t i = 0; site->parts && i < site->part_count; i++) {
        const avd_part *part = &site->parts[i];
        if ((unsigned)part->kind > AVD_PART_HOLE || (part->count && !part->points)) {
            return avd_fail_site(error, AVD_ERROR_ARGUMENT, id, "part %zu is malformed", i);
        }
        if (part->kind == AVD_PART_HOLE && !in_polygon) {
            return avd_fail_site(error, AVD_ERROR_ARGUMENT, id, "a hole must follow its shell");
        }
        in_polygon = part->kind >= AVD_PART_SHELL;
        for (size_t j = 0; j < part->count; j++) {
            const avd_point p = part->points[j];
            if (!(fabs(p.x) <= AVD_MAX_COORDINATE && fabs(p.y) <= AVD_MAX_COORDINATE)) {
                return avd_fail_site(error, AVD_ERROR_ARGUMENT, id,
                                     "the coordinate (%g, %g) is not a finite number up to %g", p.x,
                                     p.y, AVD_MAX_COORDINATE);
            }
        }
        *point_count += part->count;
    }
    return *point_count ? AVD_OK
                        : avd_fail_site(error, AVD_ERROR_ARGUMENT, id, "the site has no geometry");
}

/* Turns a closed ring so that the interior is on its left. */
static void orient(avd_point *ring, size_t count, bool is_shell) {
    double area = 0;
    for (size_t i = 1; i + 1 < count; i++) {
        area += avd_cross(avd_sub(ring[i], ring[0]), avd_sub(ring[i + 1], ring[0]));
    }
    for (size_t i = 0; (area > 0) != is_shell && i < count / 2; i++) {
        const avd_point kept = ring[i];
        ring[i] = ring[count - 1 - i];
        ring[count - 1 - i] = kept;
    }
}

static avd_stored_part store_points(avd_sites *sites, const avd_part *part) {
    avd_point *points = sites->points.items + sites->points.count;
    size_t count = 0;
    for (size_t i = 0; i < part->count; i++) {
        if (count == 0 || !avd_same(points[count - 1], part->points[i])) {
            points[count++] = part->points[i];
            avd_box_include(&sites->bounds, part->points[i]);
        }
    }
    const avd_part_kind kind = count == 1 ? AVD_PART_POINTS : part->kind;
    if (kind >= AVD_PART_SHELL) {
        if (!avd_same(points[0], points[count - 1])) {
            points[count++] = points[0];
        }
        orient(points, count, kind == AVD_PART_SHELL);
    }
    const avd_stored_part stored = {(uint32_t)sites->points.count, (uint32_t)count, kind};
    sites->points.count += count;
    return stored;
}

static bool reserve(avd_sites *sites, const double *values, size_t points, size_t parts) {
    const size_t implied = avd_sites_are_points(sites) ? sites->count : 0;
    bool ok = avd_array_reserve(&sites->points, sites->points.count + points + parts);
    if (parts) {
        ok = ok && avd_array_reserve(&sites->parts, sites->parts.count + implied + parts) &&
             avd_array_reserve(&sites->part_end, sites->count + 1);
    }
    for (int c = 0; ok && c < AVD_TERM_COUNT; c++) {
        if (avd_sites_use(sites, c) || values[c] != avd_term_default(c)) {
            ok = avd_array_reserve(&sites->terms[c], sites->count + 1);
        }
    }
    return ok;
}

static void store(avd_sites *sites, const avd_site *site, const double *values, bool with_parts) {
    for (uint32_t i = (uint32_t)sites->part_end.count; with_parts && i < sites->count; i++) {
        sites->parts.items[sites->parts.count++] = (avd_stored_part){i, 1, AVD_PART_POINTS};
        sites->part_end.items[sites->part_end.count++] = i + 1;
    }
    for (size_t i = 0; i < site->part_count; i++) {
        if (site->parts[i].count) {
            const avd_stored_part stored = store_points(sites, &site->parts[i]);
            if (with_parts) {
                sites->parts.items[sites->parts.count++] = stored;
            }
        }
    }
    if (with_parts) {
        sites->part_end.items[sites->part_end.count++] = (uint32_t)sites->parts.count;
    }
    for (int c = 0; c < AVD_TERM_COUNT; c++) {
        if (avd_sites_use(sites, c) || values[c] != avd_term_default(c)) {
            while (sites->terms[c].count < sites->count) {
                sites->terms[c].items[sites->terms[c].count++] = avd_term_default(c);
            }
            sites->terms[c].items[sites->terms[c].count++] = values[c];
        }
    }
    sites->count++;
}

avd_status avd_sites_add(avd_sites *sites, const avd_site *site, avd_error *error) {
    avd_site s = avd_default_site();
    if (!avd_struct_read(&s, site)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "a site must start from avd_default_site()");
    }
    const double values[AVD_TERM_COUNT] = {s.weight, s.offset, s.radius, s.major, s.minor, s.angle};
    size_t points = 0;
    avd_status status = check_values(values, (avd_id)sites->count, error);
    if (status == AVD_OK) {
        status = check_geometry(&s, (avd_id)sites->count, &points, error);
    }
    if (status != AVD_OK) {
        return status;
    }
    if (sites->count >= AVD_MAX_SITES || sites->points.count + points + s.part_count > INT32_MAX) {
        return avd_fail(error, AVD_ERROR_LIMIT, "the limit is %u sites with %d points in all",
                        AVD_MAX_SITES, INT32_MAX);
    }
    const bool with_parts = points > 1 || !avd_sites_are_points(sites);
    if (!reserve(sites, values, points, with_parts ? s.part_count : 0)) {
        return avd_fail_memory(error);
    }
    store(sites, &s, values, with_parts);
    return AVD_OK;
}

avd_status avd_sites_add_point(avd_sites *sites, double x, double y, avd_error *error) {
    const avd_point point = {x, y};
    const avd_part part = {AVD_PART_POINTS, &point, 1};
    avd_site site = avd_default_site();
    site.parts = &part;
    site.part_count = 1;
    return avd_sites_add(sites, &site, error);
}

static size_t first_part(const avd_sites *sites, avd_id site) {
    return site ? sites->part_end.items[site - 1] : 0;
}

void avd_sites_pop(avd_sites *sites) {
    const avd_id last = (avd_id)--sites->count;
    if (avd_sites_are_points(sites)) {
        sites->points.count--;
    } else {
        sites->parts.count = first_part(sites, last);
        sites->points.count = sites->parts.items[sites->parts.count].first;
        sites->part_end.count--;
    }
    for (int c = 0; c < AVD_TERM_COUNT; c++) {
        sites->terms[c].count -= avd_sites_use(sites, c);
    }
}

size_t avd_sites_count(const avd_sites *sites) {
    return sites->count;
}

avd_box avd_sites_bounds(const avd_sites *sites) {
    return sites->bounds;
}

size_t avd_sites_part_count(const avd_sites *sites, avd_id site) {
    return avd_sites_are_points(sites) ? 1 : sites->part_end.items[site] - first_part(sites, site);
}

avd_part avd_sites_part(const avd_sites *sites, avd_id site, size_t index) {
    if (avd_sites_are_points(sites)) {
        return (avd_part){AVD_PART_POINTS, &sites->points.items[site], 1};
    }
    const avd_stored_part part = sites->parts.items[first_part(sites, site) + index];
    return (avd_part){part.kind, &sites->points.items[part.first], part.count};
}

void avd_sites_get(const avd_sites *sites, avd_id id, avd_site *site) {
    avd_site found = avd_default_site();
    found.part_count = avd_sites_part_count(sites, id);
    found.weight = avd_sites_value(sites, AVD_TERM_WEIGHT, id);
    found.offset = avd_sites_value(sites, AVD_TERM_OFFSET, id);
    found.radius = avd_sites_value(sites, AVD_TERM_RADIUS, id);
    found.major = avd_sites_value(sites, AVD_TERM_MAJOR, id);
    found.minor = avd_sites_value(sites, AVD_TERM_MINOR, id);
    found.angle = avd_sites_value(sites, AVD_TERM_ANGLE, id);
    avd_struct_read(site, &found);
}
