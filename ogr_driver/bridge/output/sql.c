#include "bridge/output/sql.h"

#include <cpl_conv.h>

bool avd_run_sql(GDALDatasetH dataset, const char *statement) {
    CPLErrorReset();
    OGRLayerH result = GDALDatasetExecuteSQL(dataset, statement, NULL, NULL);
    if (result) {
        GDALDatasetReleaseResultSet(dataset, result);
    }
    return CPLGetLastErrorType() < CE_Failure;
}

char *avd_ask_sql(GDALDatasetH dataset, const char *query) {
    OGRLayerH result = GDALDatasetExecuteSQL(dataset, query, NULL, NULL);
    OGRFeatureH row = result ? OGR_L_GetNextFeature(result) : NULL;
    char *answer = CPLStrdup(row ? OGR_F_GetFieldAsString(row, 0) : "");
    OGR_F_Destroy(row);
    if (result) {
        GDALDatasetReleaseResultSet(dataset, result);
    }
    return answer;
}
