/* A job through its public calls, with no host but for cancelling. */
#include "support/check.h"
#include "support/faults.h"

#include <avd/job.h>
#include <string.h>

enum {
    SITES = 12,
    CUSTOMERS = 40
};

typedef struct town {
    avd_point sites[SITES], customers[CUSTOMERS];
    double weights[SITES], closes[SITES];
    avd_input_column columns[2];
    avd_batch rows[2];
} town;

static void make_town(town *t) {
    for (size_t i = 0; i < SITES; i++) {
        t->sites[i] = (avd_point){fmod(37.3 * (double)i, 100), fmod(61.7 * (double)(i * i), 100)};
        t->weights[i] = 1 + (double)(i % 3);
        t->closes[i] = i == 4;
    }
    for (size_t i = 0; i < CUSTOMERS; i++) {
        t->customers[i] = (avd_point){fmod(23.9 * (double)i, 90), fmod(7.1 * (double)(i * i), 90)};
    }
    t->columns[0] = (avd_input_column){t->weights, NULL};
    t->columns[1] = (avd_input_column){t->closes, NULL};
    t->rows[0] = t->rows[1] = avd_default_batch();
    t->rows[0].row_count = SITES;
    t->rows[0].points = t->sites;
    t->rows[0].columns = t->columns;
    t->rows[1].row_count = CUSTOMERS;
    t->rows[1].points = t->customers;
}

/* `words` holds the command, then keys and values in turn, and ends with NULL. */
static avd_job *run(const town *t, const char *const *words, const avd_host *host,
                    avd_report *report) {
    static const char *const fields[] = {"size", "closes"};
    avd_input sites = avd_default_input(), demand = avd_default_input();
    sites.name = "stores";
    sites.fields = fields;
    sites.field_count = 2;
    sites.rows = &t->rows[0];
    demand.rows = &t->rows[1];
    avd_job *job = avd_job_create(words[0], host, report);
    bool ok = job && avd_job_add_input(job, AVD_SITES, &sites, report) &&
              avd_job_add_input(job, "demand", &demand, report) &&
              avd_job_set(job, "threads", "1", report);
    for (words++; ok && *words; words += 2) {
        ok = avd_job_set(job, words[0], words[1], report);
    }
    if (!ok || !avd_job_run(job, report)) {
        avd_job_free(job);
        return NULL;
    }
    return job;
}

static size_t cheapest(const town *t, avd_point place) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < SITES; i++) {
        const double cost = hypot(place.x - t->sites[i].x, place.y - t->sites[i].y) / t->weights[i];
        best = cost < least ? i : best;
        least = fmin(least, cost);
    }
    return best;
}

static void regions_hold_the_demand_that_brute_force_gives_them(void **state) {
    (void)state;
    town t;
    make_town(&t);
    double expected[SITES] = {0}, area = 0;
    for (size_t i = 0; i < CUSTOMERS; i++) {
        expected[cheapest(&t, t.customers[i])]++;
    }
    avd_report report = {0};
    const char *const words[] = {"voronoi", "weight", "size", "clipdst", "0,0,100,100", NULL};
    avd_job *job = run(&t, words, NULL, &report);
    assert_non_null(job);
    assert_string_equal(avd_job_result(job, 0)->fields[2].name, "demand");
    assert_null(avd_job_result(job, 1));
    for (size_t row = avd_job_result(job, 0)->row_count; row-- > 0;) {
        const avd_result_batch *batch = avd_job_read(job, 0, row, 1, &report);
        assert_int_equal(batch->origins->row, batch->values[0].integer);
        assert_near(batch->values[2].real, expected[batch->origins->row], 0);
        area += batch->values[1].real;
    }
    assert_near(area, 10000, 1e-6);
    assert_int_equal(avd_job_read(job, 0, SITES, 5, &report)->row_count, 0);
    avd_job_free(job);
}

static void a_bad_row_is_named_or_skipped(void **state) {
    (void)state;
    town t;
    make_town(&t);
    t.weights[7] = NAN;
    avd_report report = {0};
    assert_null(run(&t, (const char *const[]){"assign", "weight", "size", NULL}, NULL, &report));
    assert_non_null(strstr(report.message, "stores, FID 7, field size: the value is null"));
    report = (avd_report){0};
    const char *const words[] = {"assign", "weight", "size", "skipfailures", "YES", NULL};
    avd_job *job = run(&t, words, NULL, &report);
    assert_non_null(strstr(avd_job_summary(job, true, &report), "\"sites\": 11, \"skipped\": 1"));
    avd_job_free(job);
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void a_job_says_what_its_host_lacks_and_can_be_cancelled(void **state) {
    (void)state;
    town t;
    make_town(&t);
    avd_report report = {0};
    const char *const words[] = {"voronoi", "clipdst", "POLYGON((0 0,9 0,0 9,0 0))", NULL};
    assert_null(run(&t, words, NULL, &report));
    assert_non_null(strstr(report.message, "its host has none"));
    avd_host host = avd_default_host();
    host.cancelled = always;
    report = (avd_report){0};
    assert_null(run(&t, (const char *const[]){"voronoi", NULL}, &host, &report));
    assert_non_null(strstr(report.message, "interrupted"));
}

static bool count_bytes(void *user, const char *bytes, size_t size) {
    (void)bytes;
    *(size_t *)user += size;
    return true;
}

/* The size of all that a job gives, or 0 on failure. */
static size_t use_whole(const town *t, const char *const *words, avd_report *report) {
    size_t size = 0;
    avd_job *job = run(t, words, NULL, report);
    bool ok =
        job && avd_job_draw(job, count_bytes, &size, report) && avd_job_summary(job, true, report);
    for (size_t i = 0; ok && avd_job_result(job, i); i++) {
        const avd_result_batch *batch = avd_job_read(job, i, 0, SIZE_MAX, report);
        size += batch ? batch->point_count : 0;
        ok = batch && avd_job_style(job, i, 0, NULL, report);
    }
    avd_job_free(job);
    return ok ? size : 0;
}

static void a_failed_allocation_is_reported_or_changes_nothing(void **state) {
    (void)state;
    static const char *const jobs[][8] = {
        {"voronoi", "with", "edges,vertices,links", "order", "2", "map", "a.svg", NULL},
        {"assign", "order", "2", NULL},
        {"whatif", "close", "closes", NULL}};
    town t;
    make_town(&t);
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        const size_t whole = use_whole(&t, jobs[i], &(avd_report){0});
        assert_true(whole > 0);
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            avd_report report = {0};
            faults_arm(successes);
            const size_t size = use_whole(&t, jobs[i], &report);
            failed = faults_disarm();
            if (size != whole && (size != 0 || !strstr(report.message, "memory"))) {
                fail_msg("%s after %ld: %s", jobs[i][0], successes, report.message);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_hold_the_demand_that_brute_force_gives_them),
        cmocka_unit_test(a_bad_row_is_named_or_skipped),
        cmocka_unit_test(a_job_says_what_its_host_lacks_and_can_be_cancelled),
        cmocka_unit_test(a_failed_allocation_is_reported_or_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
