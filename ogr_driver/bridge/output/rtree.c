/* Sort-tile-recursive packing (Leutenegger, Lopez and Edgington, 1997), written straight into the
 * three tables behind SQLite's R*Tree. A node there is a blob of fixed size, big-endian: the tree's
 * depth (in the root, which is node 1) and the number of entries as 16 bits each, and then each
 * entry's 64-bit id and four floats. The triggers are those of GeoPackage 1.2, annex F.3. */
#include "bridge/output/rtree.h"

#include "bridge/output/sql.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#define NODE_HEADER 4 /* bytes */
#define ENTRY_SIZE 24
#define ROOT 1
/* Bytes of nodes, and rows that point to them, after which another statement is begun. */
#define BATCH_SIZE 65536
#define BATCH_ROWS 16384

static float round_outward(double value, float direction) {
    float rounded = (float)value;
    bool inside = direction > 0 ? rounded < value : rounded > value;
    return inside ? nextafterf(rounded, direction) : rounded;
}

bool avd_rtree_add(avd_rtree *tree, int64_t fid, OGRGeometryH geometry) {
    if (!geometry || OGR_G_IsEmpty(geometry)) {
        return true;
    }
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    avd_rtree_entry entry = {fid,
                             {round_outward(box.MinX, -INFINITY), round_outward(box.MaxX, INFINITY),
                              round_outward(box.MinY, -INFINITY),
                              round_outward(box.MaxY, INFINITY)}};
    return avd_array_push(tree, entry);
}

typedef struct writer {
    const avd_target *target;
    char *names[4]; /* escaped for double quotes: see NAME_CODES */
    AVD_ARRAY(char) sql;
    bool failed;
    size_t node_size, capacity;
    int64_t next_node;
} writer;

/* In a statement, $r is the index, $t the table, $g the geometry column and $f the FID column. */
static const char NAME_CODES[] = "rtgf";

/* NULL once the writer has failed. */
static char *extend(writer *out, size_t length) {
    out->failed = out->failed || !avd_array_reserve(&out->sql, out->sql.count + length + 1);
    if (out->failed || !out->sql.items) {
        return NULL;
    }
    out->sql.count += length;
    out->sql.items[out->sql.count] = '\0';
    return out->sql.items + out->sql.count - length;
}

static void put(writer *out, const char *text, size_t length) {
    char *room = extend(out, length);
    if (room) {
        memcpy(room, text, length);
    }
}

static void put_sql(writer *out, const char *text) {
    for (const char *code; (code = strchr(text, '$')); text = code + 2) {
        const char *name = out->names[strchr(NAME_CODES, code[1]) - NAME_CODES];
        put(out, text, (size_t)(code - text));
        put(out, name, strlen(name));
    }
    put(out, text, strlen(text));
}

static bool has_stopped(writer *out) {
    out->failed = out->failed || avd_target_is_cancelled(out->target);
    return out->failed;
}

static void run(writer *out) {
    out->failed =
        has_stopped(out) || (out->sql.count && !avd_run_sql(out->target->dataset, out->sql.items));
    out->sql.count = 0;
}

static char *write_hex(char *text, uint64_t value, size_t bytes) {
    for (size_t i = 2 * bytes; i--; value >>= 4) {
        text[i] = "0123456789abcdef"[value & 0xf];
    }
    return text + 2 * bytes;
}

/* GDAL searches each statement for INSERT INTO and SELECT, slowly, so both had better come early.
 */
static void put_node(writer *out, int64_t node, const avd_rtree_entry *entries, size_t count,
                     unsigned depth) {
    put_sql(out, out->sql.count ? "," : "INSERT INTO \"$r_node\" SELECT * FROM (VALUES ");
    put_sql(out, CPLSPrintf("(%lld,x'", (long long)node));
    char *text = extend(out, 2 * out->node_size);
    if (text) {
        memset(text, '0', 2 * out->node_size);
        text = write_hex(write_hex(text, node == ROOT ? depth : 0, 2), count, 2);
    }
    for (size_t i = 0; text && i < count; i++) {
        text = write_hex(text, (uint64_t)entries[i].id, sizeof(int64_t));
        for (size_t side = 0; side < 4; side++) {
            uint32_t bits = 0;
            memcpy(&bits, &entries[i].box[side], sizeof bits);
            text = write_hex(text, bits, sizeof bits);
        }
    }
    put_sql(out, "')");
}

/* Ascends with the middle of a box along one axis. */
static uint32_t key_of(const avd_rtree_entry *entry, int side) {
    const float sum = entry->box[side] + entry->box[side + 1];
    uint32_t bits = 0;
    memcpy(&bits, &sum, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1U << 31;
}

/* A byte at a time, from the lowest. After four passes the entries are back in their place. */
static void sort_along(avd_rtree_entry *entries, size_t count, int side, avd_rtree_entry *spare) {
    for (int shift = 0; shift < 32; shift += 8) {
        size_t starts[UINT8_MAX + 2] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(key_of(&entries[i], side) >> shift & UINT8_MAX) + 1]++;
        }
        for (size_t digit = 0; digit < UINT8_MAX; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (size_t i = 0; i < count; i++) {
            spare[starts[key_of(&entries[i], side) >> shift & UINT8_MAX]++] = entries[i];
        }
        avd_rtree_entry *sorted = spare;
        spare = entries;
        entries = sorted;
    }
}

/* Which node holds each of the ids from `first` on; 0 where there is no such entry. */
typedef struct holders {
    int64_t first;
    size_t count;
    uint32_t *nodes;
} holders;

static holders holders_for(const avd_rtree *tree) {
    int64_t first = INT64_MAX, last = 0;
    for (size_t i = 0; i < tree->count; i++) {
        first = tree->items[i].id < first ? tree->items[i].id : first;
        last = tree->items[i].id > last ? tree->items[i].id : last;
    }
    const size_t count = (size_t)(last - first + 1);
    return (holders){first, count, avd_allocate(count, sizeof(uint32_t))};
}

/* SQLite cuts the nodes out of one string of digits, which is far faster than to parse rows. */
static void put_holders(writer *out, holders all, unsigned depth) {
    const int width = snprintf(NULL, 0, "%lld", (long long)out->next_node);
    for (size_t first = 0; first < all.count && !out->failed; first += BATCH_ROWS) {
        const size_t count = all.count - first < BATCH_ROWS ? all.count - first : BATCH_ROWS;
        put_sql(out, CPLSPrintf("INSERT INTO \"$r_%s\" SELECT %lld + i, node FROM (WITH RECURSIVE "
                                "c(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM c LIMIT %zu) "
                                "SELECT i, CAST(substr(CAST('",
                                depth ? "parent" : "rowid", (long long)all.first + (long long)first,
                                count));
        char *text = extend(out, count * (size_t)width);
        for (size_t i = 0; text && i < count; i++, text += width) {
            uint32_t node = all.nodes[first + i];
            for (int digit = width; digit--; node /= 10) {
                text[digit] = (char)('0' + node % 10);
            }
        }
        put_sql(out,
                CPLSPrintf("' AS BLOB), i * %d + 1, %d) AS INTEGER) AS node FROM c) WHERE node",
                           width, width));
        run(out);
    }
}

static avd_rtree_entry enclose(int64_t node, const avd_rtree_entry *entries, size_t count) {
    avd_rtree_entry all = entries[0];
    all.id = node;
    for (size_t i = 1; i < count; i++) {
        for (size_t side = 0; side < 4; side += 2) {
            all.box[side] = fminf(all.box[side], entries[i].box[side]);
            all.box[side + 1] = fmaxf(all.box[side + 1], entries[i].box[side + 1]);
        }
    }
    return all;
}

/* Packs the entries into nodes, and leaves those nodes as the entries of the level above. */
static void put_level(writer *out, avd_rtree *tree, avd_rtree_entry *spare, unsigned depth) {
    size_t count = tree->count, nodes = (count + out->capacity - 1) / out->capacity;
    size_t slice = (size_t)ceil(sqrt((double)nodes)) * out->capacity;
    const holders all = holders_for(tree);
    out->failed = !all.nodes;
    sort_along(tree->items, count, 0, spare);
    for (size_t first = 0; first < count && !has_stopped(out); first += slice) {
        sort_along(tree->items + first, count - first < slice ? count - first : slice, 2, spare);
    }
    for (size_t i = 0; i < nodes && all.nodes && !out->failed; i++) {
        size_t first = i * out->capacity;
        size_t size = count - first < out->capacity ? count - first : out->capacity;
        int64_t node = nodes == 1 ? ROOT : out->next_node++;
        put_node(out, node, tree->items + first, size, depth);
        if (out->sql.count > BATCH_SIZE || i + 1 == nodes) {
            put_sql(out, ")");
            run(out);
        }
        for (size_t j = first; j < first + size; j++) {
            all.nodes[tree->items[j].id - all.first] = (uint32_t)node;
        }
        tree->items[i] = enclose(node, tree->items + first, size);
    }
    if (all.nodes) {
        put_holders(out, all, depth);
    }
    free(all.nodes);
    tree->count = nodes == 1 ? 0 : nodes;
}

/* SQLite chose the size of nodes when it made the empty root. */
static void measure_nodes(writer *out) {
    put_sql(out, "SELECT length(data) FROM \"$r_node\"");
    char *size = out->failed ? NULL : avd_ask_sql(out->target->dataset, out->sql.items);
    out->sql.count = 0;
    out->node_size = size ? strtoul(size, NULL, 10) : 0;
    out->failed = out->node_size < NODE_HEADER + 2 * ENTRY_SIZE;
    out->capacity = (out->node_size - NODE_HEADER) / ENTRY_SIZE;
    CPLFree(size);
}

#define HAS_BOX "(NEW.\"$g\" NOTNULL AND NOT ST_IsEmpty(NEW.\"$g\"))"
#define HAS_NO_BOX "(NEW.\"$g\" ISNULL OR ST_IsEmpty(NEW.\"$g\"))"
#define ON_GEOMETRY "AFTER UPDATE OF \"$g\" ON \"$t\" WHEN OLD.\"$f\" = NEW.\"$f\" AND "
#define ON_FID "AFTER UPDATE ON \"$t\" WHEN OLD.\"$f\" != NEW.\"$f\" AND "
#define ADD_NEW                                                                                    \
    "INSERT OR REPLACE INTO \"$r\" VALUES (NEW.\"$f\", ST_MinX(NEW.\"$g\"), ST_MaxX(NEW.\"$g\"), " \
    "ST_MinY(NEW.\"$g\"), ST_MaxY(NEW.\"$g\"));"
#define DROP_OLD "DELETE FROM \"$r\" WHERE id = OLD.\"$f\";"

static void register_index(writer *out, OGRLayerH layer) {
    static const char *const TRIGGERS[][3] = {
        {"insert", "AFTER INSERT ON \"$t\" WHEN " HAS_BOX, ADD_NEW},
        {"update1", ON_GEOMETRY HAS_BOX, ADD_NEW},
        {"update2", ON_GEOMETRY HAS_NO_BOX, DROP_OLD},
        {"update3", ON_FID HAS_BOX, DROP_OLD " " ADD_NEW},
        {"update4", ON_FID HAS_NO_BOX, "DELETE FROM \"$r\" WHERE id IN (OLD.\"$f\", NEW.\"$f\");"},
        {"delete", "AFTER DELETE ON \"$t\" WHEN OLD.\"$g\" NOT NULL", DROP_OLD}};
    for (size_t i = 0; i < sizeof TRIGGERS / sizeof *TRIGGERS; i++) {
        put_sql(out, CPLSPrintf("CREATE TRIGGER \"$r_%s\" %s BEGIN %s END", TRIGGERS[i][0],
                                TRIGGERS[i][1], TRIGGERS[i][2]));
        run(out);
    }
    put_sql(out, "CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, "
                 "extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL, "
                 "CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))");
    run(out);
    char *table = CPLEscapeString(OGR_L_GetName(layer), -1, CPLES_SQL);
    put_sql(out, "INSERT INTO gpkg_extensions SELECT table_name, column_name, 'gpkg_rtree_index', "
                 "'http://www.geopackage.org/spec120/#extension_rtree', 'write-only' "
                 "FROM gpkg_geometry_columns WHERE table_name = '");
    put(out, table, strlen(table));
    put_sql(out, "'");
    run(out);
    CPLFree(table);
}

bool avd_rtree_write(avd_rtree *tree, const avd_target *target, OGRLayerH layer) {
    const char *table = OGR_L_GetName(layer), *column = OGR_L_GetGeometryColumn(layer);
    const char *names[] = {CPLSPrintf("rtree_%s_%s", table, column), table, column,
                           OGR_L_GetFIDColumn(layer)};
    avd_rtree_entry *spare = avd_allocate(tree->count, sizeof *spare);
    writer out = {.target = target, .failed = !spare, .next_node = ROOT + 1};
    for (size_t i = 0; i < strlen(NAME_CODES); i++) {
        out.names[i] = CPLEscapeString(names[i], -1, CPLES_SQLI);
    }
    put_sql(&out, "CREATE VIRTUAL TABLE \"$r\" USING rtree(id, minx, maxx, miny, maxy)");
    run(&out);
    measure_nodes(&out);
    if (tree->count) {
        put_sql(&out, "DELETE FROM \"$r_node\"");
        run(&out);
    }
    for (unsigned depth = 0; spare && tree->count && !out.failed; depth++) {
        put_level(&out, tree, spare, depth);
    }
    register_index(&out, layer);
    for (size_t i = 0; i < strlen(NAME_CODES); i++) {
        CPLFree(out.names[i]);
    }
    avd_array_free(&out.sql);
    free(spare);
    return !out.failed;
}
