/* What the name of a column says about coordinates. It only proposes: the values decide. */
#ifndef AVD_BRIDGE_NAME_H
#define AVD_BRIDGE_NAME_H

#include <stdbool.h>
#include <stddef.h>

/* In a name with words of several families, the last of these counts. */
typedef enum avd_family {
    AVD_FAMILY_NONE,
    AVD_FAMILY_GEOMETRY,
    AVD_FAMILY_LETTER, /* x and y */
    AVD_FAMILY_GRID,   /* easting and northing */
    AVD_FAMILY_LON_LAT
} avd_family;

enum {
    AVD_NAME_Y = 1 << 0,         /* the axis, or the last if it names both */
    AVD_NAME_BOTH = 1 << 1,      /* "Location (lat, lon)" */
    AVD_NAME_PLAIN = 1 << 2,     /* the standard word, with nothing but units and the like */
    AVD_NAME_WEAK = 1 << 3,      /* the word has other meanings, as "Breite" has */
    AVD_NAME_ADJECTIVE = 1 << 4, /* "Long Term Beds" */
    AVD_NAME_DEGREES = 1 << 5,
    AVD_NAME_MINUTES = 1 << 6,
    AVD_NAME_SECONDS = 1 << 7,
    AVD_NAME_HEMISPHERE = 1 << 8,
    AVD_NAME_EAST = 1 << 9,
    AVD_NAME_WEST = 1 << 10,
    AVD_NAME_NORTH = 1 << 11,
    AVD_NAME_SOUTH = 1 << 12,
    AVD_NAME_O = 1 << 13, /* Ost or ouest; the next two tell the language */
    AVD_NAME_GERMANIC = 1 << 14,
    AVD_NAME_ROMANCE = 1 << 15,
    AVD_NAME_X_SIDES = AVD_NAME_EAST | AVD_NAME_WEST | AVD_NAME_O,
    AVD_NAME_Y_SIDES = AVD_NAME_NORTH | AVD_NAME_SOUTH
};

typedef struct avd_name {
    avd_family family;
    unsigned flags;
    unsigned rest; /* a hash of its other words and its digits, which the two axes share */
} avd_name;

avd_name avd_name_read(const char *text);

static inline int avd_name_axis(avd_name name) {
    return name.flags & AVD_NAME_Y ? 1 : 0;
}

/* 1 for east or north, -1 for west or south, or 0 if the flags give no one side of the axis (0 for
 * x, 1 for y). `letter_o` is the side that O stands for. */
int avd_name_side(unsigned flags, int axis, int letter_o);

/* `patterns` has commas between them, and * for any text. Case does not matter. */
bool avd_name_matches(const char *name, const char *patterns);

#endif
