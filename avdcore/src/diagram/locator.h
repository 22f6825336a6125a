/* The index behind avd_diagram_locate(). */
#ifndef AVD_DIAGRAM_LOCATOR_H
#define AVD_DIAGRAM_LOCATOR_H

#include "diagram/diagram.h"

typedef struct avd_locator avd_locator;

/* Call it once a region has its new shape. The index goes on serving for the other regions, until
 * so many have changed that it is dropped. */
void avd_locator_note_change(avd_diagram *diagram, avd_id region);

void avd_locator_free(avd_locator *locator);

#endif
