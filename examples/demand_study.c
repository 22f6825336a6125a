/* A demand study in longitude and latitude, from arrays to a table: how many people of eight towns
 * does each of three stores draw, under Reilly's law? It needs no GDAL, and not even a host, since
 * nothing has to be reprojected or repaired. */
#include <avd/job.h>

#include <stdio.h>

static const char *const names[] = {"Amsterdam", "Rotterdam", "Eindhoven"};
static const avd_point stores[] = {{4.90, 52.37}, {4.48, 51.92}, {5.48, 51.44}};
static const double floor_areas[] = {9000, 6000, 2500};

static const avd_point towns[] = {{4.64, 52.38}, {4.30, 52.08}, {5.12, 52.09}, {4.67, 51.81},
                                  {5.09, 51.56}, {5.69, 50.85}, {6.09, 52.51}, {4.36, 52.01}};
static const double people[] = {160000, 550000, 360000, 120000, 220000, 120000, 130000, 100000};

/* A layer of points with one field. */
typedef struct layer {
    avd_input_column column;
    avd_batch rows;
} layer;

static bool add_points(avd_job *job, const char *key, layer *own, const avd_crs *crs,
                       const char *const *field, avd_report *report) {
    avd_input input = avd_default_input();
    input.name = key;
    input.crs = crs;
    input.fields = field;
    input.field_count = 1;
    input.rows = &own->rows;
    own->rows.columns = &own->column;
    return avd_job_add_input(job, key, &input, report);
}

static layer layer_of(const avd_point *points, const double *numbers, size_t count) {
    layer made = {{numbers, NULL}, avd_default_batch()};
    made.rows.points = points;
    made.rows.row_count = count;
    return made;
}

/* The fields are site_fid, cell_area and demand. */
static bool print_regions(avd_job *job, avd_report *report) {
    const avd_result *table = avd_job_result(job, 0);
    const avd_result_batch *batch = avd_job_read(job, 0, 0, table->row_count, report);
    for (size_t row = 0; batch && row < batch->row_count; row++) {
        const avd_value *values = batch->values + row * table->field_count;
        printf("%s: %.0f km2, %.0f people\n", names[batch->origins[row].row], values[1].real / 1e6,
               values[2].real);
    }
    return batch != NULL;
}

int main(void) {
    const avd_crs lonlat = avd_default_crs();
    const char *const floor_area = "floor_area", *const population = "population";
    layer sites = layer_of(stores, floor_areas, 3), demand = layer_of(towns, people, 8);

    avd_report report = {0};
    avd_job *job = avd_job_create("voronoi", NULL, &report);
    const bool ok = job && avd_job_set(job, "weight", floor_area, &report) &&
                    avd_job_set(job, "decay", "2", &report) &&
                    avd_job_set(job, "sum", population, &report) &&
                    avd_job_set(job, "clipdst", "4 50.7 6.3 52.7", &report) &&
                    add_points(job, AVD_SITES, &sites, &lonlat, &floor_area, &report) &&
                    add_points(job, "demand", &demand, &lonlat, &population, &report) &&
                    avd_job_run(job, &report) && print_regions(job, &report);
    avd_job_free(job);
    if (!ok) {
        (void)fprintf(stderr, "%s\n", report.message);
    }
    return ok ? 0 : 1;
}
