/* Whether an extract is whole, and in an order that GDAL can read. This only skims the file: it
 * steps from block to block of a .pbf, and counts the elements of XML. */
#include "base/array.h"
#include "base/error.h"

#include <avd/osm.h>

#include <string.h>

/* In bytes, as the format of .pbf files limits them. */
#define LONGEST_HEADER 65536
#define LONGEST_BLOCK (32U << 20)

/* Writers start a new block after so many ways, and a .pbf has no mark for its end. */
#define FULL_BLOCK 8000

/* GDAL looks for the nodes of the ways that it has seen when it meets a relation, or has gathered
 * 75,000 ways, a million references or too much text. These stay well below that. */
#define MOST_EARLY_WAYS 10000
#define MOST_EARLY_REFERENCES 500000

#define FETCH_AGAIN "; download or export it again"

/* The numbers of fields in the messages BlobHeader, Blob, PrimitiveBlock and PrimitiveGroup. */
enum {
    HEADER_DATA_SIZE = 3,
    BLOB_RAW = 1,
    BLOB_RAW_SIZE = 2,
    BLOB_ZLIB = 3,
    BLOCK_GROUP = 2,
    GROUP_WAY = 3
};

/* What is left of a protocol buffer. */
typedef struct message {
    const uint8_t *at, *end;
} message;

/* A number, or else bytes and their count. */
typedef struct field {
    uint64_t value;
    message bytes;
} field;

static uint64_t take_number(message *m) {
    uint64_t value = 0;
    for (unsigned shift = 0; m->at < m->end && shift < 64; shift += 7) {
        value |= (uint64_t)(*m->at & 0x7f) << shift;
        if (*m->at++ < 0x80) {
            break;
        }
    }
    return value;
}

/* Moves past the next field of this number. The format has none of fixed width. */
static bool take_field(message *m, unsigned number, field *found) {
    while (m->at < m->end) {
        const uint64_t key = take_number(m), value = take_number(m);
        const uint64_t length = key % 8 == 2 ? value : 0;
        if (length > (size_t)(m->end - m->at)) {
            return false;
        }
        m->at += length;
        if (key / 8 == number) {
            *found = (field){value, {m->at - length, m->at}};
            return true;
        }
    }
    return false;
}

static field field_of(message m, unsigned number) {
    field found = {0, {m.end, m.end}};
    take_field(&m, number, &found);
    return found;
}

static size_t count_ways(message block) {
    size_t count = 0;
    for (field group, way; take_field(&block, BLOCK_GROUP, &group);) {
        while (take_field(&group.bytes, GROUP_WAY, &way)) {
            count++;
        }
    }
    return count;
}

/* A block that cannot be unpacked is left for GDAL to refuse. */
static avd_status check_last_block(const avd_osm_file *file, message blob, avd_error *error) {
    const message packed = field_of(blob, BLOB_ZLIB).bytes;
    const uint64_t size = field_of(blob, BLOB_RAW_SIZE).value;
    message block = field_of(blob, BLOB_RAW).bytes;
    uint8_t *bytes = NULL;
    if (packed.at < packed.end && size <= LONGEST_BLOCK) {
        if (!(bytes = avd_allocate(size, 1))) {
            return avd_fail_memory(error);
        }
        block =
            (message){bytes, bytes + file->inflate(file->user, packed.at,
                                                   (size_t)(packed.end - packed.at), bytes, size)};
    }
    const size_t ways = count_ways(block);
    free(bytes);
    return ways != FULL_BLOCK
               ? AVD_OK
               : avd_fail(error, AVD_ERROR_ARGUMENT,
                          "the file stops after a full block of ways, so it seems to be "
                          "truncated" FETCH_AGAIN ". If it is whole, convert it to .osm");
}

/* Each block is the length of its header in four bytes, the header, and a blob. */
static avd_status check_pbf(const avd_osm_file *file, uint8_t *buffer, avd_error *error) {
    uint64_t offset = 0, size = 0;
    for (size_t got; (got = file->read(file->user, offset, buffer, 4)) > 0;) {
        const size_t length =
            got == 4 && !buffer[0] && !buffer[1] ? buffer[2] * 256U + buffer[3] : 0;
        size = length && file->read(file->user, offset + 4, buffer, length) == length
                   ? field_of((message){buffer, buffer + length}, HEADER_DATA_SIZE).value
                   : 0;
        if (size == 0 || size > LONGEST_BLOCK ||
            file->read(file->user, offset + 4 + length + size - 1, buffer, 1) != 1) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the file is truncated or damaged after byte %.0f" FETCH_AGAIN,
                            (double)offset);
        }
        offset += 4 + length + size;
    }
    uint8_t *blob = avd_allocate(size, 1);
    const avd_status status =
        blob ? check_last_block(
                   file, (message){blob, blob + file->read(file->user, offset - size, blob, size)},
                   error)
             : avd_fail_memory(error);
    free(blob);
    return status;
}

typedef struct outline {
    char name[12]; /* of the element that is being read */
    size_t length; /* of that; its size if there is none */
    size_t ways, references;
    bool has_relation, has_late_nodes, has_remark, is_closed;
} outline;

static void note_element(outline *o) {
    o->ways += strcmp(o->name, "way") == 0;
    o->references += strcmp(o->name, "nd") == 0;
    o->has_relation |= o->ways && strcmp(o->name, "relation") == 0;
    o->has_remark |= strcmp(o->name, "remark") == 0;
    o->is_closed |= strcmp(o->name, "/osm") == 0;
    o->has_late_nodes |=
        (o->has_relation || o->ways > MOST_EARLY_WAYS || o->references > MOST_EARLY_REFERENCES) &&
        strcmp(o->name, "node") == 0;
}

static void skim(outline *o, const uint8_t *bytes, size_t count) {
    for (const uint8_t *c = bytes; c < bytes + count; c++) {
        if (*c == '<') {
            o->length = 0;
        } else if (o->length < sizeof o->name && (*c <= ' ' || *c == '>')) {
            o->name[o->length] = '\0';
            o->length = sizeof o->name;
            note_element(o);
        } else if (o->length < sizeof o->name) {
            o->name[o->length++] = (char)*c;
        }
    }
}

static avd_status check_xml(const avd_osm_file *file, uint8_t *buffer, avd_error *error) {
    outline o = {.length = sizeof o.name};
    size_t got;
    for (uint64_t at = 0; (got = file->read(file->user, at, buffer, LONGEST_HEADER)) > 0;
         at += got) {
        skim(&o, buffer, got);
    }
    const char *fault =
        !o.is_closed   ? "the file is truncated, or is not OpenStreetMap's XML" FETCH_AGAIN
        : o.has_remark ? "the file holds a <remark>, by which Overpass says that it gave up early; "
                         "ask it for a smaller area"
        : o.has_late_nodes ? "ways come before their nodes, and GDAL would lose them; put the file "
                             "in order with osmium sort"
                           : NULL;
    return fault ? avd_fail(error, AVD_ERROR_ARGUMENT, "%s", fault) : AVD_OK;
}

avd_status avd_osm_check(const avd_osm_file *file, avd_error *error) {
    if (!file || file->size < sizeof *file || !file->read || !file->inflate) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the file needs its size and both callbacks");
    }
    uint8_t *buffer = avd_allocate(LONGEST_HEADER, 1);
    if (!buffer) {
        return avd_fail_memory(error);
    }
    const bool is_pbf = file->read(file->user, 0, buffer, 1) == 1 && buffer[0] == 0;
    const avd_status status = (is_pbf ? check_pbf : check_xml)(file, buffer, error);
    free(buffer);
    return status;
}
