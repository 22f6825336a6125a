/* From the cells of a row to its place. What could mean two places gives none. */
#include "bridge/source/reading.h"

#include "bridge/source/angle.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

/* Bytes. Two angles with all their digits and signs take half of it. */
#define MAX_POINT_TEXT 128
/* Bytes of WKB: the byte order and the type, after which PostGIS may put an SRID. */
#define TYPE_END 5
#define SRID_SIZE 4
#define SRID_FLAG 0x20

static bool read_amount(const avd_reading *reading, int axis, const char *text, avd_angle *angle) {
    const bool in_parts = reading->axes[axis].columns[AVD_ANGLE_MINUTES] != AVD_NO_COLUMN;
    *angle = (avd_angle){0};
    if (!in_parts && avd_number_read(text, reading->axes[axis].marks, &angle->degrees)) {
        return isfinite(angle->degrees);
    }
    return reading->lon_lat && avd_angle_read(text, axis, reading->letter_o, angle) &&
           (angle->marked || in_parts);
}

/* The cell's own hemisphere comes first, then that of its row, then that of the header. */
static size_t read_axis(const avd_reading *reading, int axis, const char *text,
                        const char *hemisphere, double *value) {
    const avd_axis_columns *own = &reading->axes[axis];
    avd_angle angle;
    if (!read_amount(reading, axis, text, &angle)) {
        return own->columns[AVD_ANGLE_VALUE];
    }
    *value = angle.degrees;
    if (angle.side || *value == 0) {
        return AVD_NO_COLUMN;
    }
    if (own->columns[AVD_ANGLE_HEMISPHERE] != AVD_NO_COLUMN) {
        const int side = avd_angle_side(hemisphere, axis, reading->letter_o);
        const bool sound = *value < 0 ? side <= 0 : side != 0;
        *value = side > 0 ? *value : -fabs(*value);
        return sound ? AVD_NO_COLUMN : own->columns[AVD_ANGLE_HEMISPHERE];
    }
    const bool sound = own->side > 0 || (own->has_minus ? *value < 0 : *value > 0 && own->side < 0);
    *value = own->side > 0 ? *value : -fabs(*value);
    return sound ? AVD_NO_COLUMN : own->columns[AVD_ANGLE_VALUE];
}

/* The pair may stand in brackets after an address. It is cut where both halves can be read. */
static bool read_pair(const avd_reading *reading, const char *cell, double point[2]) {
    const int first = reading->layout == AVD_LAYOUT_YX;
    const char *open = strrchr(cell, '(');
    cell = open ? open + 1 : cell + (*cell == '[');
    char text[MAX_POINT_TEXT];
    const size_t length = strcspn(cell, ")]");
    if (length >= sizeof text || avd_number_form(cell) ||
        (cell[length] && *avd_text_skip_space(cell + length + 1))) {
        return false;
    }
    CPLStrlcpy(text, cell, length + 1);
    for (char *cut = text; (cut = strpbrk(cut, ",;/| ")); cut++) {
        *cut = '\0';
        if (read_axis(reading, first, text, "", &point[first]) == AVD_NO_COLUMN &&
            read_axis(reading, !first, cut + 1, "", &point[!first]) == AVD_NO_COLUMN) {
            return true;
        }
        *cut = cell[cut - text];
    }
    return false;
}

size_t avd_reading_point(const avd_reading *reading, const avd_grid *grid, size_t row,
                         double point[2]) {
    size_t fault = AVD_NO_COLUMN;
    for (int axis = 0; axis < 2 && fault == AVD_NO_COLUMN; axis++) {
        const avd_axis_columns *own = &reading->axes[axis];
        const char *text = avd_grid_cell(grid, row, own->columns[AVD_ANGLE_VALUE]);
        if (reading->layout != AVD_LAYOUT_AXES) {
            return read_pair(reading, text, point) ? AVD_NO_COLUMN : own->columns[AVD_ANGLE_VALUE];
        }
        char joined[MAX_POINT_TEXT];
        if (own->columns[AVD_ANGLE_MINUTES] != AVD_NO_COLUMN && *text) {
            const char *minutes = avd_grid_cell(grid, row, own->columns[AVD_ANGLE_MINUTES]);
            const int length =
                snprintf(joined, sizeof joined, "%s %s %s", text, *minutes ? minutes : "0",
                         avd_grid_cell(grid, row, own->columns[AVD_ANGLE_SECONDS]));
            text = length < MAX_POINT_TEXT ? joined : "";
        }
        fault =
            read_axis(reading, axis, text,
                      avd_grid_cell(grid, row, own->columns[AVD_ANGLE_HEMISPHERE]), &point[axis]);
    }
    return fault;
}

OGRGeometryH avd_reading_geometry(const avd_reading *reading, const avd_grid *grid, size_t row) {
    if (reading->layout == AVD_LAYOUT_GEOMETRY) {
        return avd_cell_geometry(avd_grid_cell(grid, row, avd_reading_column(reading, 0)));
    }
    double xy[2] = {0};
    if (avd_reading_point(reading, grid, row, xy) != AVD_NO_COLUMN) {
        return NULL;
    }
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(point, 0, xy[0], xy[1]);
    return point;
}

/* The plain WKB in a cell, to CPLFree; or NULL. */
static GByte *decode_wkb(const char *cell, int *size, int *srid) {
    cell += STARTS_WITH(cell, "\\x") ? 2 : 0;
    if (*cell != '0' || cell[strspn(cell, "0123456789abcdefABCDEF")]) {
        return NULL;
    }
    GByte *wkb = CPLHexToBinary(cell, size);
    const bool little = *size > 0 && wkb[0] == wkbNDR;
    const int flags = little ? TYPE_END - 1 : 1;
    if (*size > TYPE_END + SRID_SIZE && wkb[flags] & SRID_FLAG) {
        wkb[flags] ^= SRID_FLAG;
        uint32_t code = 0;
        for (int i = 0; i < SRID_SIZE; i++) {
            code = code << 8 | wkb[TYPE_END + (little ? SRID_SIZE - 1 - i : i)];
        }
        *srid = code <= INT32_MAX ? (int)code : 0;
        *size -= SRID_SIZE;
        memmove(wkb + TYPE_END, wkb + TYPE_END + SRID_SIZE, (size_t)*size - TYPE_END);
    }
    return wkb;
}

/* A geometry, or one feature. GDAL must not see a "crs" member, however it is spelled: it would
 * follow a link in it. */
static OGRGeometryH geometry_from_json(const char *cell) {
    const char *member = strstr(cell, "\"geometry\"");
    if (member && strstr(member + 1, "\"geometry\"")) {
        return NULL;
    }
    char *text = CPLStrdup(member ? member + strcspn(member, "{,}") : cell);
    for (char *c = text; *c; c++) {
        if (*c == '\\' || STARTS_WITH_CI(c, "crs")) {
            *c = '_';
        }
    }
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRGeometryH geometry = OGR_G_CreateGeometryFromJson(text);
    CPLPopErrorHandler();
    CPLErrorReset();
    CPLFree(text);
    if (geometry) {
        OGR_G_AssignSpatialReference(geometry, NULL);
    }
    return geometry;
}

OGRGeometryH avd_cell_geometry(const char *cell) {
    cell = avd_text_skip_space(cell);
    if (*cell == '{') {
        return geometry_from_json(cell);
    }
    OGRGeometryH geometry = NULL;
    int size = 0, srid = 0;
    GByte *wkb = decode_wkb(cell, &size, &srid);
    if (wkb) {
        OGR_G_CreateFromWkb(wkb, NULL, &geometry, size);
        CPLFree(wkb);
        return geometry;
    }
    char *rest = (char *)cell; /* GDAL only moves the pointer */
    if (STARTS_WITH_CI(cell, "SRID=") && strchr(cell, ';')) {
        rest = strchr(cell, ';') + 1;
    }
    if (OGR_G_CreateFromWkt(&rest, NULL, &geometry) == OGRERR_NONE && *avd_text_skip_space(rest)) {
        OGR_G_DestroyGeometry(geometry);
        return NULL;
    }
    return geometry;
}

int avd_cell_srid(const char *cell) {
    cell = avd_text_skip_space(cell);
    const char *crs = *cell == '{' ? strstr(cell, "\"crs\"") : NULL;
    const char *code = crs ? strstr(crs, "EPSG:") : STARTS_WITH_CI(cell, "SRID=") ? cell : NULL;
    int size = 0, srid = 0;
    if (code) {
        const long number =
            strtol(code + strlen("SRID") + strspn(code + strlen("SRID"), ":="), NULL, 10);
        return number > 0 && number <= INT32_MAX ? (int)number : 0;
    }
    CPLFree(decode_wkb(cell, &size, &srid));
    return srid;
}
