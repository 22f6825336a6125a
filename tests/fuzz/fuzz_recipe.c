/* Any bytes as a recipe. It is only read: no source is opened. It is refused with a message that
 * names the file, or it has a source that does not depend on the current folder. */
#include "fuzz.h"
#include "gdal/options.h"
#include "gdal/recipe.h"

#include <cpl_vsi.h>
#include <string.h>

#define PATH "/vsimem/fuzz/areas.avd"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    avd_report report = {0};
    avd_ogr_job ogr = {0};
    require(avd_ogr_job_create(&ogr, avd_driver_command(), NULL, &report));
    avd_report_capture_gdal(&report);
    VSIFCloseL(VSIFileFromMemBuffer(PATH, (GByte *)data, size, FALSE));
    if (avd_recipe_read(PATH, (const char *const[]){"ORDER=2", NULL}, &ogr, &report)) {
        require(!report.fault && !avd_job_get(ogr.job, "order"));
        require(ogr.path[0] == '/' || strchr(ogr.path, ':'));
    } else {
        require(report.fault && strstr(report.message, PATH));
    }
    VSIUnlink(PATH);
    avd_report_release_gdal();
    avd_ogr_job_close(&ogr);
    return 0;
}
