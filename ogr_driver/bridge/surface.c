#include "bridge/surface.h"

#include <math.h>

bool avd_surface_write(const avd_ogr_job *ogr, const char *path, avd_report *report) {
    static const char *const options[] = {"COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES", NULL};
    const avd_raster *raster = avd_job_surface(ogr->job);
    const int width = (int)raster->width, height = (int)raster->height;
    double placement[] = {raster->corner.x, raster->cell.x, 0, raster->corner.y, 0,
                          -raster->cell.y};
    GDALDriverH driver = GDALGetDriverByName("GTiff");
    CPLErrorReset();
    GDALDatasetH file =
        driver ? GDALCreate(driver, path, width, height, 1, GDT_Float32, (char **)options) : NULL;
    GDALRasterBandH band = file ? GDALGetRasterBand(file, 1) : NULL;
    const bool ok = band && GDALSetGeoTransform(file, placement) == CE_None &&
                    (!ogr->label || GDALSetSpatialRef(file, ogr->label) == CE_None) &&
                    GDALSetRasterNoDataValue(band, NAN) == CE_None &&
                    GDALRasterIO(band, GF_Write, 0, 0, width, height, (void *)raster->values, width,
                                 height, GDT_Float32, 0, 0) == CE_None;
    if (file) {
        GDALClose(file);
    }
    return (ok && CPLGetLastErrorType() < CE_Failure) ||
           avd_report_gdal(report, "-surface: cannot write %s", avd_ogr_job_word(ogr, "surface"));
}
