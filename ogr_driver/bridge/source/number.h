/* Numbers as people type them: a decimal point or comma, with or without thousands separators.
 * "1,200" and "1.200" can be read two ways, and are read only once their mark's role is known. */
#ifndef AVD_BRIDGE_NUMBER_H
#define AVD_BRIDGE_NUMBER_H

#include <stdbool.h>

/* What a number shows of the two marks. The union over a column is the evidence of its habits. */
enum {
    AVD_NUMBER_BARE = 1, /* neither mark */
    AVD_NUMBER_POINT_DECIMAL = 2,
    AVD_NUMBER_POINT_GROUPS = 4,
    AVD_NUMBER_POINT_EITHER = 8,
    AVD_NUMBER_COMMA_DECIMAL = 16,
    AVD_NUMBER_COMMA_GROUPS = 32,
    AVD_NUMBER_COMMA_EITHER = 64
};

typedef enum avd_mark_role {
    AVD_MARK_UNKNOWN,
    AVD_MARK_DECIMAL,
    AVD_MARK_GROUPS
} avd_mark_role;

/* The role of each mark in numbers that do not show it themselves. */
typedef struct avd_marks {
    avd_mark_role point, comma;
} avd_marks;

#define AVD_ANY_DECIMAL ((avd_marks){AVD_MARK_DECIMAL, AVD_MARK_DECIMAL})

/* The AVD_NUMBER_ flags of a text, or 0 if it is no number. */
unsigned avd_number_form(const char *text);

/* False if the text is no number, or can be read two ways. Too large a value reads as infinite. */
bool avd_number_read(const char *text, avd_marks marks, double *value);

#endif
