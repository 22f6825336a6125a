/* What only one axis seems to have may be chance, and what both names say is no hemisphere. */
#include "bridge/source/axis.h"

#include "bridge/source/angle.h"

#include <math.h>

/* Degrees north. Beyond it "longitud" is Swedish and not Spanish. */
#define SWEDEN 55
/* Columns of one row whose parts are looked for. Real tables have a handful. */
#define MAX_ANGLES 100

typedef struct habits {
    bool fractional, negative, hemisphere; /* each for most of the first cells */
    double greatest;
} habits;

static habits find_habits(const avd_headings *headings, size_t column, int axis) {
    const avd_grid *grid = headings->grid;
    size_t filled = 0, fractional = 0, negative = 0, sides = 0;
    double greatest = 0;
    for (size_t row = headings->row + 1; row < grid->rows.count && row <= AVD_HEADER_SEARCH_ROWS;
         row++) {
        const char *cell = avd_grid_cell(grid, row, column);
        avd_angle angle = {0};
        if (!avd_number_read(cell, AVD_ANY_DECIMAL, &angle.degrees) &&
            !avd_angle_read(cell, axis, 1, &angle)) {
            sides += avd_angle_side(cell, axis, 1) != 0;
        }
        filled += *cell != '\0';
        fractional += angle.degrees != floor(angle.degrees);
        negative += angle.degrees < 0 && !angle.side;
        greatest = fmax(greatest, angle.degrees);
    }
    return (habits){fractional > filled / 2, negative > filled / 2, sides > filled / 2, greatest};
}

static bool is_of_axis(avd_name name, int axis) {
    return name.family == AVD_FAMILY_LON_LAT && avd_name_axis(name) == axis;
}

/* An S alone may be south. */
static bool is_fraction(avd_name name) {
    return name.flags & AVD_NAME_MINUTES ||
           (name.flags & (AVD_NAME_SECONDS | AVD_NAME_SOUTH)) == AVD_NAME_SECONDS;
}

/* As under a merged cell. */
static bool is_nameless(const avd_headings *headings, size_t column) {
    return !*avd_grid_cell(headings->grid, headings->row, column) &&
           find_habits(headings, column, 0).greatest > 0;
}

/* Minutes and seconds repeat the name of their degrees, as "lat_min" does, or follow it, as "Min"
 * does. Returns the angle's last column so far. */
static size_t find_fraction(avd_headings *headings, avd_heading *whole, int part, size_t last) {
    const unsigned unit = part == AVD_ANGLE_MINUTES ? AVD_NAME_MINUTES : AVD_NAME_SECONDS;
    for (size_t i = 0; i < headings->count; i++) {
        avd_heading *other = &headings->items[i];
        const bool repeats = other != whole &&
                             is_of_axis(other->name, avd_name_axis(whole->name)) &&
                             other->name.rest == whole->name.rest;
        const bool follows = i == last + 1 && other->name.family != AVD_FAMILY_LON_LAT;
        if (other->name.flags & unit ? repeats || follows : follows && is_nameless(headings, i)) {
            other->is_part = true;
            whole->guessed[part] = !repeats;
            return whole->axis.columns[part] = i;
        }
    }
    return last;
}

/* A column of hemispheres is named for the axis or for the sides, or follows closely. */
static void find_hemisphere(const avd_headings *headings, avd_heading *angle, size_t last) {
    const int axis = avd_name_axis(angle->name);
    size_t *found = &angle->axis.columns[AVD_ANGLE_HEMISPHERE];
    for (size_t i = 0; i < headings->count; i++) {
        const avd_name name = headings->items[i].name;
        const bool follows = i == last + 1 || i == last + 2;
        const bool named = is_of_axis(name, axis) ||
                           (!name.family && !name.rest &&
                            name.flags & (AVD_NAME_HEMISPHERE | AVD_NAME_SOUTH | AVD_NAME_WEST));
        if ((*found == AVD_NO_COLUMN ? named || follows : named && i == last + 1) &&
            find_habits(headings, i, axis).hemisphere) {
            *found = i;
            headings->items[i].is_part = &headings->items[i] != angle;
            angle->guessed[AVD_ANGLE_HEMISPHERE] = !named;
        }
    }
}

static void find_parts(avd_headings *headings, size_t column) {
    avd_heading *angle = &headings->items[column];
    const habits own = find_habits(headings, column, avd_name_axis(angle->name));
    size_t last = column;
    if (!own.fractional && !own.hemisphere && !is_fraction(angle->name)) {
        last = find_fraction(headings, angle, AVD_ANGLE_MINUTES, last);
    }
    if (last != column) {
        last = find_fraction(headings, angle, AVD_ANGLE_SECONDS, last);
    }
    find_hemisphere(headings, angle, last);
}

bool avd_headings_read(avd_headings *headings) {
    avd_heading *items = headings->items = calloc(headings->count + 1, sizeof *items);
    for (size_t i = 0; items && i < headings->count; i++) {
        items[i].name = avd_name_read(avd_grid_cell(headings->grid, headings->row, i));
        items[i].axis = (avd_axis_columns){
            {i, AVD_NO_COLUMN, AVD_NO_COLUMN, AVD_NO_COLUMN}, 1, false, AVD_ANY_DECIMAL};
    }
    for (size_t i = 0, angles = 0; items && i < headings->count && angles < MAX_ANGLES; i++) {
        if (items[i].name.family == AVD_FAMILY_LON_LAT && !items[i].is_part) {
            find_parts(headings, i);
            angles++;
        }
    }
    return items;
}

/* O is Ost or oeste. Only the language of the header can tell. */
static int guess_letter_o(const avd_headings *headings, size_t x, size_t y) {
    const unsigned language = headings->items[x].name.flags;
    const bool spanish =
        language & AVD_NAME_ROMANCE && find_habits(headings, y, 1).greatest < SWEDEN;
    return language & AVD_NAME_GERMANIC ? 1 : -spanish;
}

avd_reading avd_headings_reading(const avd_headings *headings, size_t x, size_t y, bool lon_lat,
                                 int letter_o) {
    const avd_heading *both[] = {&headings->items[x], &headings->items[y]};
    avd_reading reading = {AVD_LAYOUT_AXES,
                           {both[0]->axis, both[1]->axis},
                           lon_lat,
                           letter_o ? letter_o : guess_letter_o(headings, x, y)};
    for (int axis = 0; axis < 2; axis++) {
        avd_axis_columns *own = &reading.axes[axis];
        for (int part = 0; part < AVD_ANGLE_PARTS; part++) {
            if (both[axis]->guessed[part] && both[!axis]->axis.columns[part] == AVD_NO_COLUMN) {
                own->columns[part] = AVD_NO_COLUMN;
            }
        }
        /* "lat_s" beside "lon_s" is not south. One name must give the sides of both axes. */
        const unsigned flags = both[axis]->name.flags;
        const bool has_both = flags & AVD_NAME_X_SIDES && flags & AVD_NAME_Y_SIDES;
        const unsigned sides = x == y && has_both ? flags : flags & ~both[!axis]->name.flags;
        if (lon_lat && avd_name_side(sides, axis, -1) < 0) {
            own->side = avd_name_side(sides, axis, reading.letter_o);
            own->has_minus = find_habits(headings, own->columns[AVD_ANGLE_VALUE], axis).negative;
        }
    }
    return reading;
}
