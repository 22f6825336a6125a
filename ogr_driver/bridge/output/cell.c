/* Text that stays text, and coordinates that stay exact. */
#include "bridge/output/cell.h"

#include "bridge/array.h"
#include "bridge/source/number.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

bool avd_cell_is_formula(const avd_format *format, const char *text) {
    /* XLSX marks each cell's type. GDAL's ODS writer takes this prefix for a formula. */
    if (!avd_format_is(format, "CSV")) {
        return avd_format_is(format, "ODS") && STARTS_WITH(text, "of:=");
    }
    const char *start = avd_text_skip_space(text);
    return *start && start[1] && strchr("=+-@", *start) && !avd_number_form(start);
}

typedef AVD_ARRAY(char) buffer;

static bool put(buffer *out, const char *text) {
    size_t length = strlen(text);
    if (!avd_array_reserve(out, out->count + length + 1)) {
        return false;
    }
    memcpy(out->items + out->count, text, length + 1);
    out->count += length;
    return true;
}

static bool put_number(buffer *out, double value) {
    char text[32];
    CPLsnprintf(text, sizeof text, "%.15g", value);
    if (CPLAtof(text) != value) {
        CPLsnprintf(text, sizeof text, "%.17g", value);
    }
    return put(out, text);
}

static bool put_geometry(buffer *out, OGRGeometryH geometry, bool named) {
    bool ok = !named || (put(out, OGR_G_GetGeometryName(geometry)) && put(out, " "));
    if (OGR_G_IsEmpty(geometry)) {
        return ok && put(out, "EMPTY");
    }
    OGRwkbGeometryType type = OGR_G_GetGeometryType(geometry);
    bool simple = type == wkbPoint || type == wkbLineString;
    int count = simple ? OGR_G_GetPointCount(geometry) : OGR_G_GetGeometryCount(geometry);
    for (int i = 0; ok && i < count; i++) {
        ok = put(out, i ? "," : "(") &&
             (simple ? put_number(out, OGR_G_GetX(geometry, i)) && put(out, " ") &&
                           put_number(out, OGR_G_GetY(geometry, i))
                     : put_geometry(out, OGR_G_GetGeometryRef(geometry, i),
                                    type == wkbGeometryCollection));
    }
    return ok && put(out, ")");
}

char *avd_cell_wkt(OGRGeometryH geometry) {
    buffer out = {0};
    bool ok = false;
    /* Heights, measures and curves come only from sources, and are left to GDAL. */
    if (OGR_G_GetGeometryType(geometry) > wkbGeometryCollection ||
        OGR_G_HasCurveGeometry(geometry, FALSE)) {
        char *text = NULL;
        ok = OGR_G_ExportToIsoWkt(geometry, &text) == OGRERR_NONE && put(&out, text);
        CPLFree(text);
    } else {
        ok = put_geometry(&out, geometry, true);
    }
    if (!ok) {
        avd_array_free(&out);
    }
    return out.items;
}
