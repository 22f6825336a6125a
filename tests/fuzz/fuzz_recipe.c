/* Any bytes as a recipe. It is only read: no source is opened. It is refused with a message that
 * names the file, or it has a source that does not depend on the current folder. */
#include "fuzz.h"
#include "gdal/recipe.h"

#include <cpl_vsi.h>
#include <string.h>

#define PATH "/vsimem/fuzz/areas.avd"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    avd_report report = {0};
    avd_settings settings;
    avd_settings_init(&settings, AVD_VORONOI);
    avd_report_capture_gdal(&report);
    VSIFCloseL(VSIFileFromMemBuffer(PATH, (GByte *)data, size, FALSE));
    if (avd_recipe_read(PATH, (const char *const[]){"ORDER=2", NULL}, &settings, &report)) {
        require(!report.fault && settings.order == 0);
        require(settings.source[0] == '/' || strchr(settings.source, ':'));
    } else {
        require(report.fault && strstr(report.message, PATH));
    }
    VSIUnlink(PATH);
    avd_report_release_gdal();
    avd_settings_free(&settings);
    return 0;
}
