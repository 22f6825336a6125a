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
/* Bytes of SQL after which a statement is run and another begun. */
#define BATCH_SIZE 65536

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

static void put(writer *out, const char *text, size_t length) {
    out->failed = out->failed || !avd_array_reserve(&out->sql, out->sql.count + length + 1);
    if (!out->failed && out->sql.items) {
        memcpy(out->sql.items + out->sql.count, text, length);
        out->sql.count += length;
        out->sql.items[out->sql.count] = '\0';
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

/* Opens a row of values, in a new statement when that is due. */
static void begin_row(writer *out, const char *insert, int64_t key) {
    if (out->sql.count > BATCH_SIZE) {
        run(out);
    }
    char text[32];
    put_sql(out, out->sql.count ? "," : insert);
    put(out, text, (size_t)snprintf(text, sizeof text, "(%lld,", (long long)key));
}

static void put_hex(writer *out, uint64_t value, size_t bytes) {
    char text[2 * sizeof value];
    for (size_t i = 2 * bytes; i--; value >>= 4) {
        text[i] = "0123456789abcdef"[value & 0xf];
    }
    put(out, text, 2 * bytes);
}

static void put_node(writer *out, int64_t node, const avd_rtree_entry *entries, size_t count,
                     unsigned depth) {
    begin_row(out, "INSERT OR REPLACE INTO \"$r_node\" VALUES ", node);
    put_sql(out, "x'");
    put_hex(out, node == ROOT ? depth : 0, 2);
    put_hex(out, count, 2);
    for (size_t i = 0; i < count; i++) {
        put_hex(out, (uint64_t)entries[i].id, sizeof(int64_t));
        for (size_t side = 0; side < 4; side++) {
            uint32_t bits = 0;
            memcpy(&bits, &entries[i].box[side], sizeof bits);
            put_hex(out, bits, sizeof bits);
        }
    }
    for (size_t used = NODE_HEADER + count * ENTRY_SIZE; used < out->node_size; used++) {
        put_hex(out, 0, 1);
    }
    put_sql(out, "')");
}

static int compare_along(const avd_rtree_entry *a, const avd_rtree_entry *b, int side) {
    float p = a->box[side] + a->box[side + 1], q = b->box[side] + b->box[side + 1];
    return p != q ? (p > q) - (p < q) : (a->id > b->id) - (a->id < b->id);
}

static int by_x(const void *a, const void *b) {
    return compare_along(a, b, 0);
}

static int by_y(const void *a, const void *b) {
    return compare_along(a, b, 2);
}

typedef struct holding {
    int64_t id, node;
} holding;

static int by_id(const void *a, const void *b) {
    int64_t p = ((const holding *)a)->id, q = ((const holding *)b)->id;
    return (p > q) - (p < q);
}

/* Records which node holds each entry. In the order of their keys, the rows are mere appends. */
static void put_holdings(writer *out, holding *holdings, size_t count, unsigned depth) {
    qsort(holdings, count, sizeof *holdings, by_id);
    for (size_t i = 0; i < count && !out->failed; i++) {
        char text[32];
        begin_row(out,
                  depth ? "INSERT INTO \"$r_parent\" VALUES " : "INSERT INTO \"$r_rowid\" VALUES ",
                  holdings[i].id);
        put(out, text, (size_t)snprintf(text, sizeof text, "%lld)", (long long)holdings[i].node));
    }
    run(out);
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
static void put_level(writer *out, avd_rtree *tree, holding *holdings, unsigned depth) {
    size_t count = tree->count, nodes = (count + out->capacity - 1) / out->capacity;
    size_t slice = (size_t)ceil(sqrt((double)nodes)) * out->capacity;
    qsort(tree->items, count, sizeof *tree->items, by_x);
    for (size_t first = 0; first < count && !has_stopped(out); first += slice) {
        qsort(tree->items + first, count - first < slice ? count - first : slice,
              sizeof *tree->items, by_y);
    }
    for (size_t i = 0; i < nodes && !out->failed; i++) {
        size_t first = i * out->capacity;
        size_t size = count - first < out->capacity ? count - first : out->capacity;
        int64_t node = nodes == 1 ? ROOT : out->next_node++;
        put_node(out, node, tree->items + first, size, depth);
        for (size_t j = first; j < first + size; j++) {
            holdings[j] = (holding){tree->items[j].id, node};
        }
        tree->items[i] = enclose(node, tree->items + first, size);
    }
    run(out);
    if (!out->failed) {
        put_holdings(out, holdings, count, depth);
    }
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
    holding *holdings = avd_allocate(tree->count, sizeof *holdings);
    writer out = {.target = target, .failed = !holdings, .next_node = ROOT + 1};
    for (size_t i = 0; i < strlen(NAME_CODES); i++) {
        out.names[i] = CPLEscapeString(names[i], -1, CPLES_SQLI);
    }
    put_sql(&out, "CREATE VIRTUAL TABLE \"$r\" USING rtree(id, minx, maxx, miny, maxy)");
    run(&out);
    measure_nodes(&out);
    for (unsigned depth = 0; holdings && tree->count && !out.failed; depth++) {
        put_level(&out, tree, holdings, depth);
    }
    register_index(&out, layer);
    for (size_t i = 0; i < strlen(NAME_CODES); i++) {
        CPLFree(out.names[i]);
    }
    avd_array_free(&out.sql);
    free(holdings);
    return !out.failed;
}
