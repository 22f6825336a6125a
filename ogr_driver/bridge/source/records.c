/* A record is the FID and then, for each field, a byte of state and the value if there is one. A
 * list is its length and its items; these are aligned, so that OGR can read them in place. */
#include "bridge/source/records.h"

#include <cpl_string.h>
#include <string.h>

#define LIST_ALIGNMENT 8

enum {
    UNSET,
    IS_NULL,
    HAS_VALUE
};

/* The bytes that a type uses of an OGRField, or 0 if it points elsewhere. */
static size_t value_size(OGRFieldType type) {
    switch (type) {
    case OFTInteger:
        return sizeof(int);
    case OFTInteger64:
    case OFTReal:
        return sizeof(double);
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
        return sizeof((OGRField *)0)->Date;
    default:
        return 0;
    }
}

/* All lists of numbers or bytes have the layout of OGRField's Binary. */
static size_t item_size(OGRFieldType type) {
    return type == OFTBinary ? 1 : type == OFTIntegerList ? sizeof(int) : sizeof(double);
}

static size_t padding(size_t offset) {
    return (LIST_ALIGNMENT - offset % LIST_ALIGNMENT) % LIST_ALIGNMENT;
}

static bool put(avd_records *records, const void *data, size_t size) {
    if (!avd_array_reserve(&records->bytes, records->bytes.count + size)) {
        return false;
    }
    if (size) {
        memcpy(records->bytes.items + records->bytes.count, data, size);
    }
    records->bytes.count += size;
    return true;
}

static bool put_value(avd_records *records, OGRFieldType type, const OGRField *value) {
    if (value_size(type)) {
        return put(records, value, value_size(type));
    }
    if (type == OFTString) {
        return put(records, value->String, strlen(value->String) + 1);
    }
    int count = value->Binary.nCount;
    bool ok = put(records, &count, sizeof count);
    if (type != OFTStringList) {
        return ok && put(records, (char[LIST_ALIGNMENT]){0}, padding(records->bytes.count)) &&
               put(records, value->Binary.paData, (size_t)count * item_size(type));
    }
    for (int i = 0; ok && i < count; i++) {
        ok = put(records, value->StringList.paList[i], strlen(value->StringList.paList[i]) + 1);
    }
    return ok;
}

bool avd_records_add(avd_records *records, OGRFeatureH feature) {
    size_t start = records->bytes.count;
    GIntBig fid = OGR_F_GetFID(feature);
    bool ok = put(records, &fid, sizeof fid);
    for (int i = 0, count = OGR_F_GetFieldCount(feature); ok && i < count; i++) {
        const OGRField *value = OGR_F_GetRawFieldRef(feature, i);
        char state = (char)(OGR_RawField_IsUnset(value)  ? UNSET
                            : OGR_RawField_IsNull(value) ? IS_NULL
                                                         : HAS_VALUE);
        ok = put(records, &state, 1) &&
             (state != HAS_VALUE ||
              put_value(records, OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, i)), value));
    }
    return ok && avd_array_push(&records->starts, start);
}

/* Sets a field from the value at `at`, and returns the offset after it. */
static size_t get_value(char *bytes, size_t at, OGRFeatureH feature, int field) {
    OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field));
    OGRField value;
    memset(&value, 0, sizeof value);
    char **strings = NULL;
    if (value_size(type)) {
        memcpy(&value, bytes + at, value_size(type));
        at += value_size(type);
    } else if (type == OFTString) {
        value.String = bytes + at;
        at += strlen(value.String) + 1;
    } else if (type == OFTStringList) {
        memcpy(&value.StringList.nCount, bytes + at, sizeof(int));
        at += sizeof(int);
        strings = CPLCalloc((size_t)value.StringList.nCount + 1, sizeof *strings);
        for (int i = 0; i < value.StringList.nCount; i++) {
            strings[i] = bytes + at;
            at += strlen(strings[i]) + 1;
        }
        value.StringList.paList = strings;
    } else {
        memcpy(&value.Binary.nCount, bytes + at, sizeof(int));
        at += sizeof(int) + padding(at + sizeof(int));
        value.Binary.paData = (GByte *)bytes + at;
        at += (size_t)value.Binary.nCount * item_size(type);
    }
    OGR_F_SetFieldRaw(feature, field, &value);
    CPLFree(strings);
    return at;
}

void avd_records_get(const avd_records *records, size_t index, OGRFeatureH feature) {
    size_t at = records->starts.items[index];
    GIntBig fid = 0;
    memcpy(&fid, records->bytes.items + at, sizeof fid);
    at += sizeof fid;
    OGR_F_SetFID(feature, fid);
    for (int i = 0, count = OGR_F_GetFieldCount(feature); i < count; i++) {
        char state = records->bytes.items[at++];
        if (state == HAS_VALUE) {
            at = get_value(records->bytes.items, at, feature, i);
        } else if (state == IS_NULL) {
            OGR_F_SetFieldNull(feature, i);
        } else {
            OGR_F_UnsetField(feature, i);
        }
    }
}

void avd_records_free(avd_records *records) {
    avd_array_free(&records->bytes);
    avd_array_free(&records->starts);
}
