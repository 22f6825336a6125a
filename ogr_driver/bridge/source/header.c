/* A column's name is cut into words, so that case, padding, punctuation and units do not matter:
 * "Latitude (deg)", "POINT_X" and "decimalLongitude" are all found. */
#include "bridge/source/header.h"

#include "bridge/source/text.h"

#include <cpl_string.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct convention {
    const char *x, *y; /* words, each between spaces; no y for a geometry column */
    bool lon_lat;
    bool loose; /* the name may have any other words, as in "store_lat" */
} convention;

/* In order of preference. */
static const convention CONVENTIONS[] = {
    {" wkt geometry geom wkb shape ", NULL, false, false},
    {" lon lng long longitude ", " lat latitude ", true, false},
    {" x xcoord ", " y ycoord ", false, false},
    {" easting eastings east ", " northing northings north ", false, false},
    {" lon lng long longitude ", " lat latitude ", true, true},
    {" easting eastings ", " northing northings ", false, true},
};
static const char FILLERS[] = " coord coords coordinate coordinates point pos gps geo the wkt "
                              "decimal deg degree degrees dd wgs m ft ";

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool has_word(const char *words, const char *word, size_t length) {
    for (const char *space = words; space[1]; space = strchr(space + 1, ' ')) {
        if (!strncasecmp(space + 1, word, length) && space[length + 1] == ' ') {
            return true;
        }
    }
    return false;
}

static bool name_fits(const char *name, const char *words, bool loose) {
    bool found = false;
    while (*name) {
        size_t length = 0;
        while (is_letter(name[length]) &&
               !(length && name[length - 1] >= 'a' && name[length] <= 'Z')) {
            length++;
        }
        if (length && has_word(words, name, length)) {
            found = true;
        } else if (length && !loose && !has_word(FILLERS, name, length)) {
            return false;
        }
        name += length ? length : 1;
    }
    return found;
}

static bool pattern_fits(const char *name, const char *pattern, size_t length) {
    bool any_start = length && pattern[0] == '*';
    pattern += any_start;
    length -= any_start;
    bool any_end = length && pattern[length - 1] == '*';
    length -= any_end;
    for (; *name; name++) {
        if (!strncasecmp(name, pattern, length) && (any_end || !name[length])) {
            return true;
        }
        if (!any_start) {
            break;
        }
    }
    return false;
}

static bool name_is_wished(const char *name, const char *patterns) {
    while (patterns && *patterns) {
        size_t length = strcspn(patterns, ",");
        if (pattern_fits(name, patterns, length)) {
            return true;
        }
        patterns += length + strspn(patterns + length, ", ");
    }
    return false;
}

static OGRGeometryH geometry_from_hex(const char *cell) {
    int size = 0;
    GByte *wkb = CPLHexToBinary(cell, &size);
    /* PostGIS flags the type and puts an SRID after it, which plain WKB does not have. */
    enum {
        TYPE_END = 5,
        SRID_SIZE = 4,
        SRID_FLAG = 0x20
    };
    if (size > TYPE_END + SRID_SIZE && wkb[0] == wkbNDR && wkb[TYPE_END - 1] & SRID_FLAG) {
        wkb[TYPE_END - 1] ^= SRID_FLAG;
        size -= SRID_SIZE;
        memmove(wkb + TYPE_END, wkb + TYPE_END + SRID_SIZE, (size_t)size - TYPE_END);
    }
    OGRGeometryH geometry = NULL;
    OGR_G_CreateFromWkb(wkb, NULL, &geometry, size);
    CPLFree(wkb);
    return geometry;
}

OGRGeometryH avd_cell_geometry(const char *cell) {
    cell = avd_text_skip_space(cell);
    if (*cell == '0' && !cell[strspn(cell, "0123456789abcdefABCDEF")]) {
        return geometry_from_hex(cell);
    }
    char *rest = (char *)cell; /* GDAL only moves the pointer */
    if (!strncasecmp(cell, "SRID=", strlen("SRID=")) && strchr(cell, ';')) {
        rest = strchr(cell, ';') + 1;
    }
    OGRGeometryH geometry = NULL;
    if (OGR_G_CreateFromWkt(&rest, NULL, &geometry) == OGRERR_NONE && *avd_text_skip_space(rest)) {
        OGR_G_DestroyGeometry(geometry);
        return NULL;
    }
    return geometry;
}

/* A column called "shape" may as well hold "round" and "square". */
static bool holds_geometry(const avd_grid *grid, size_t header, size_t column) {
    for (size_t row = header + 1; row < grid->rows.count && row <= AVD_HEADER_SEARCH_ROWS; row++) {
        OGRGeometryH geometry = avd_cell_geometry(avd_grid_cell(grid, row, column));
        if (geometry) {
            OGR_G_DestroyGeometry(geometry);
            return true;
        }
    }
    return header + 1 == grid->rows.count; /* a table without rows */
}

static size_t find_column(const avd_grid *grid, const convention *style, const char *words,
                          avd_header *header) {
    size_t found = AVD_NO_COLUMN;
    for (size_t column = 0; column < grid->rows.items[header->row].count; column++) {
        if (!name_fits(avd_grid_cell(grid, header->row, column), words, style->loose) ||
            (!style->y && !holds_geometry(grid, header->row, column))) {
            continue;
        }
        if (found == AVD_NO_COLUMN) {
            found = column;
        } else if (style->y) {
            header->rival = column;
        }
    }
    return found;
}

static bool follows(const avd_grid *grid, size_t row, const convention *style, avd_header *header) {
    *header = (avd_header){row, 0, AVD_NO_COLUMN, style->lon_lat, AVD_NO_COLUMN, AVD_NO_COLUMN};
    header->x = find_column(grid, style, style->x, header);
    if (style->y) {
        header->y = find_column(grid, style, style->y, header);
    }
    return header->x != AVD_NO_COLUMN && header->x != header->y &&
           (!style->y || header->y != AVD_NO_COLUMN);
}

static bool find_by_convention(const avd_grid *grid, size_t row, bool projected,
                               avd_header *header) {
    bool found = false;
    for (size_t i = 0; i < sizeof CONVENTIONS / sizeof *CONVENTIONS; i++) {
        avd_header other;
        if (!follows(grid, row, &CONVENTIONS[i], &other)) {
            continue;
        }
        if (!found || (projected && header->lon_lat && !other.lon_lat)) {
            *header = other;
        } else if (header->y != AVD_NO_COLUMN && header->passed_over == AVD_NO_COLUMN &&
                   !projected) {
            header->passed_over = other.x != header->x ? other.x : other.rival;
        }
        found = true;
    }
    return found;
}

static size_t find_wished(const avd_grid *grid, size_t row, const char *patterns) {
    for (size_t column = 0; column < grid->rows.items[row].count; column++) {
        if (name_is_wished(avd_grid_cell(grid, row, column), patterns)) {
            return column;
        }
    }
    return AVD_NO_COLUMN;
}

static bool find_by_wish(const avd_grid *grid, size_t row, const avd_header_wishes *wishes,
                         avd_header *header) {
    *header = (avd_header){row, 0, AVD_NO_COLUMN, false, AVD_NO_COLUMN, AVD_NO_COLUMN};
    header->x = find_wished(grid, row, wishes->geometry_names);
    if (header->x != AVD_NO_COLUMN) {
        return true;
    }
    header->x = find_wished(grid, row, wishes->x_names);
    header->y = find_wished(grid, row, wishes->y_names);
    if (header->x == AVD_NO_COLUMN || header->y == AVD_NO_COLUMN || header->x == header->y) {
        return false;
    }
    for (size_t i = 0; i < sizeof CONVENTIONS / sizeof *CONVENTIONS; i++) {
        header->lon_lat |= CONVENTIONS[i].lon_lat &&
                           name_fits(avd_grid_cell(grid, row, header->x), CONVENTIONS[i].x, true) &&
                           name_fits(avd_grid_cell(grid, row, header->y), CONVENTIONS[i].y, true);
    }
    return true;
}

/* A title such as "Shops by longitude, latitude" names the columns too, but then the next row that
 * reaches them does so again. */
static bool is_title(const avd_grid *grid, const avd_header *header, bool projected) {
    for (size_t row = header->row + 1; row < grid->rows.count && row < AVD_HEADER_SEARCH_ROWS;
         row++) {
        const char *x = avd_grid_cell(grid, row, header->x);
        avd_header next;
        if (header->y == AVD_NO_COLUMN || isdigit((unsigned char)x[*x == '-'])) {
            return false;
        }
        if (find_by_convention(grid, row, projected, &next)) {
            return true;
        }
    }
    return false;
}

bool avd_header_find(const avd_grid *grid, const avd_header_wishes *wishes, avd_header *header) {
    bool wished = wishes->x_names || wishes->y_names || wishes->geometry_names;
    for (size_t row = 0; row < grid->rows.count && row < AVD_HEADER_SEARCH_ROWS; row++) {
        if (wished ? find_by_wish(grid, row, wishes, header)
                   : find_by_convention(grid, row, wishes->projected, header) &&
                         !is_title(grid, header, wishes->projected)) {
            return true;
        }
    }
    return false;
}
