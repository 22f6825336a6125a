#include "job/roads/tags.h"

#include <string.h>

/* OpenStreetMap stores degrees to seven decimals, and GDAL rounds a node and the same node in a way
 * differently. Projected coordinates are compared to three. */
#define STEPS_IN_DEGREE 1e7
#define STEPS_IN_LENGTH 1e3

static int use_field(avd_reader *reader, const char *name) {
    return avd_reader_use(reader, name, NULL, AVD_USE_TEXTS);
}

/* Formats and GDAL itself write oneway:bicycle as oneway_bicycle. */
static int use_key(avd_reader *reader, const char *key) {
    char laundered[32] = {0};
    for (size_t i = 0; key[i] && i + 1 < sizeof laundered; i++) {
        laundered[i] = (char)(key[i] == ':' ? '_' : key[i]);
    }
    const int field = use_field(reader, key);
    return field >= 0 ? field : use_field(reader, laundered);
}

bool avd_road_tags_open(avd_road_tags *t, avd_reader *reader, const avd_settings *settings,
                        double unit_minutes) {
    avd_report *report = reader->caller->report;
    const avd_crs *crs = reader->input->crs;
    t->mode = (avd_mode)(settings->mode - 1);
    t->has_speeds = settings->minutes && !settings->speed;
    t->unit_minutes = unit_minutes;
    t->steps = crs && crs->degrees != 0 ? STEPS_IN_DEGREE : STEPS_IN_LENGTH;
    t->packed_field = use_field(reader, "other_tags");
    const char *key;
    for (size_t i = 0; (key = avd_profile_key(i)); i++) {
        const avd_tag_field found = {key, use_key(reader, key)};
        if (found.field >= 0 && !avd_array_push(&t->fields, found)) {
            return avd_report_memory(report);
        }
    }
    return use_field(reader, "highway") >= 0 ||
           avd_report_usage(report,
                            "-mode reads OpenStreetMap's tags, and %s has no field highway; for "
                            "other lines use -roadswhere, -oneway and -speed",
                            reader->input->label);
}

void avd_road_tags_free(avd_road_tags *t) {
    avd_array_free(&t->fields);
    avd_array_free(&t->row);
    avd_string_free(&t->unpacked);
    avd_point_set_free(&t->nodes);
    avd_array_free(&t->node_delays);
    avd_array_free(&t->way_delays);
}

/* Ends the next text between double quotes with a zero, in place, and moves past it. */
static const char *take_quoted(char **at) {
    char *start = strchr(*at, '"');
    if (!start) {
        return NULL;
    }
    char *from = ++start, *to = start;
    for (; *from && *from != '"'; from++) {
        from += *from == '\\' && from[1];
        *to++ = *from;
    }
    *at = from + (*from != '\0');
    *to = '\0';
    return start;
}

/* Keys and values take turns, as "key"=>"value" or in JSON. */
static bool unpack(avd_road_tags *t, const char *packed) {
    avd_string_restart(&t->unpacked);
    avd_string_add_bytes(&t->unpacked, packed, strlen(packed) + 1);
    bool ok = !t->unpacked.failed;
    char *at = t->unpacked.chars.items;
    for (avd_tag tag; ok && (tag.key = take_quoted(&at)) && (tag.value = take_quoted(&at));) {
        ok = avd_array_push(&t->row, tag);
    }
    return ok;
}

bool avd_road_tags_read(avd_road_tags *t, const avd_reader *reader) {
    t->row.count = 0;
    for (const avd_tag_field *f = t->fields.items; f < t->fields.items + t->fields.count; f++) {
        const avd_tag tag = {f->key, avd_reader_text(reader, f->field)};
        if (*tag.value && !avd_array_push(&t->row, tag)) {
            return false;
        }
    }
    return t->packed_field < 0 || unpack(t, avd_reader_text(reader, t->packed_field));
}

static avd_point in_steps(const avd_road_tags *t, avd_point p) {
    return (avd_point){round(p.x * t->steps), round(p.y * t->steps)};
}

bool avd_road_tags_add_nodes(avd_road_tags *t, avd_part points) {
    const double delay = avd_profile_node(t->mode, t->row.items, t->row.count);
    for (size_t i = 0; i < points.count && (t->has_speeds ? delay > 0 : isinf(delay)); i++) {
        const avd_id node = avd_point_set_add(&t->nodes, in_steps(t, points.points[i]));
        if (node == AVD_NONE ||
            (node == t->node_delays.count && !avd_array_push(&t->node_delays, 0))) {
            return false;
        }
        t->node_delays.items[node] = avd_max(t->node_delays.items[node], delay);
    }
    return true;
}

static double pace_at(const avd_road_tags *t, double speed, double given) {
    return speed == 0 ? INFINITY : t->has_speeds ? t->unit_minutes / speed : given;
}

bool avd_road_tags_apply(avd_road_tags *t, avd_part way, double metres, avd_road *road) {
    const avd_passage passage = avd_profile_way(t->mode, t->row.items, t->row.count, metres);
    road->forward = pace_at(t, passage.forward, road->forward);
    road->backward = pace_at(t, passage.backward, road->backward);
    road->through_only = passage.through_only;
    if (!avd_array_reserve(&t->way_delays, way.count)) {
        return false;
    }
    for (size_t i = 0; i < way.count; i++) {
        const avd_id node = avd_point_set_find(&t->nodes, in_steps(t, way.points[i]));
        t->way_delays.items[i] = node == AVD_NONE ? 0 : t->node_delays.items[node];
    }
    road->delays = t->way_delays.items;
    return true;
}
