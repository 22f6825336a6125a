/* Results of several layers and files, which arrive together or not at all. */
#include "bridge/output/output.h"
#include "bridge/output/stage.h"
#include "bridge/source/dataset.h"
#include "support/check.h"

#include <cpl_string.h>
#include <string.h>

static int make_folder(void **state) {
    *state = avd_path_join(CPLGetConfigOption("TMPDIR", "/tmp"), "avd-test-XXXXXX");
    return !mkdtemp(*state) || chdir(*state) != 0;
}

static int remove_folder(void **state) {
    int failed = chdir("/") != 0 || VSIRmdirRecursive(*state) != 0;
    CPLFree(*state);
    return failed;
}

static int count_files(void) {
    char **paths = avd_folder_list(".");
    int count = CSLCount(paths);
    CSLDestroy(paths);
    return count;
}

static void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Writes the layers areas and areas_edges with `rows` rows each, and a map. */
static avd_output *write_result(const avd_output_settings *settings, int rows, avd_report *report) {
    static const avd_point RING[] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
    const avd_field field = {"n", OFTInteger, true};
    avd_output *output = avd_output_open(settings, report);
    assert_true(avd_output_plan_layer(output, "areas", report));
    write_text(avd_output_plan_file(output, "map.svg", "-map", report), "<svg/>");
    for (int edges = 0; edges < 2; edges++) {
        const avd_part part = {edges ? AVD_PART_LINE : AVD_PART_SHELL, RING, 4};
        const avd_table_spec spec = {.name = edges ? "areas_edges" : "areas",
                                     .geometry = edges ? wkbLineString : wkbMultiPolygon,
                                     .fields = &field,
                                     .field_count = 1};
        avd_table *table = avd_output_add_table(output, &spec, report);
        assert_non_null(table);
        for (int i = 0; i < rows; i++) {
            avd_table_set_integer(table, 0, i);
            assert_true(avd_table_write(table, &part, 1, report));
        }
    }
    return output;
}

static void commit_result(const avd_output_settings *settings, int rows) {
    avd_report report = {0};
    avd_output *output = write_result(settings, rows, &report);
    avd_output_commit(output, &report);
    assert_string_equal(report.message, "");
    avd_output_close(output);
}

static GIntBig count_rows(const char *path, int layer) {
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_non_null(dataset);
    GIntBig count = OGR_L_GetFeatureCount(GDALDatasetGetLayer(dataset, layer), TRUE);
    GDALClose(dataset);
    return count;
}

static void a_format_of_one_layer_gets_sibling_files(void **state) {
    (void)state;
    commit_result(&(avd_output_settings){.path = "out.shp"}, 2);
    assert_int_equal(count_rows("out.shp", 0), 2);
    assert_int_equal(count_rows("out_edges.shp", 0), 2);
    assert_int_equal(count_files(), 2 * 4 + 1);
}

static void closing_without_a_commit_leaves_nothing(void **state) {
    (void)state;
    avd_report report = {0};
    avd_output_close(write_result(&(avd_output_settings){.path = "out.shp"}, 2, &report));
    avd_output_close(write_result(&(avd_output_settings){.path = "out.gpkg"}, 2, &report));
    assert_int_equal(count_files(), 0);
}

static void a_file_that_appears_meanwhile_is_not_replaced(void **state) {
    (void)state;
    avd_report report = {0};
    avd_output *output = write_result(&(avd_output_settings){.path = "out.geojson"}, 2, &report);
    write_text("out.geojson", "another's");
    assert_false(avd_output_commit(output, &report));
    avd_output_close(output);
    assert_int_equal(count_files(), 1);
}

static void a_change_by_another_program_meanwhile_is_not_lost(void **state) {
    (void)state;
    const avd_output_settings settings = {.path = "out.gpkg", .overwrite = true};
    commit_result(&settings, 2);
    avd_report report = {0};
    avd_output *output = write_result(&settings, 5, &report);
    GDALDatasetH other = GDALOpenEx("out.gpkg", GDAL_OF_VECTOR | GDAL_OF_UPDATE, NULL, NULL, NULL);
    assert_non_null(GDALDatasetCreateLayer(other, "theirs", NULL, wkbPoint, NULL));
    GDALClose(other);
    assert_false(avd_output_commit(output, &report));
    avd_output_close(output);
    assert_non_null(strstr(report.message, "another program"));
    assert_int_equal(count_rows("out.gpkg", 0), 2);
    assert_int_equal(count_rows("out.gpkg", 2), 0);
}

static bool count_down(void *user) {
    return --*(int *)user < 0;
}

static void cancelling_at_any_point_of_the_commit_leaves_nothing(void **state) {
    (void)state;
    int calls = 0;
    for (bool done = false; !done; calls++) {
        int left = calls;
        avd_report report = {0};
        const avd_output_settings settings = {
            .path = "out.gpkg", .cancelled = count_down, .user = &left};
        avd_output *output = write_result(&settings, 60, &report);
        done = avd_output_commit(output, &report);
        avd_output_close(output);
        assert_int_equal(done, left >= 0);
        assert_int_equal(count_files(), done ? 2 : 0);
        assert_true(done || strstr(report.message, "interrupted"));
    }
    assert_true(calls > 2);
}

static void a_result_in_memory_is_handed_over(void **state) {
    (void)state;
    avd_report report = {0};
    avd_output *output =
        write_result(&(avd_output_settings){.path = "", .format = avd_memory_format()}, 3, &report);
    assert_true(avd_output_commit(output, &report));
    GDALDatasetH dataset = avd_output_take_dataset(output);
    avd_output_close(output);
    OGRFeatureH last = OGR_L_GetFeature(GDALDatasetGetLayerByName(dataset, "areas_edges"), 2);
    assert_int_equal(OGR_F_GetFieldAsInteger(last, 0), 2);
    assert_int_equal(OGR_G_GetGeometryType(OGR_F_GetGeometryRef(last)), wkbLineString);
    OGR_F_Destroy(last);
    GDALClose(dataset);
}

#define in_a_folder(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        in_a_folder(a_format_of_one_layer_gets_sibling_files),
        in_a_folder(closing_without_a_commit_leaves_nothing),
        in_a_folder(a_file_that_appears_meanwhile_is_not_replaced),
        in_a_folder(a_change_by_another_program_meanwhile_is_not_lost),
        in_a_folder(cancelling_at_any_point_of_the_commit_leaves_nothing),
        in_a_folder(a_result_in_memory_is_handed_over),
    };
    GDALAllRegister();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GDALDestroy();
    return failed;
}
