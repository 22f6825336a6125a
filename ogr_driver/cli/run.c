/* A process makes one run, so its signals and its progress bar are globals. */
#include "cli/run.h"

#include "bridge/results.h"
#include "bridge/surface.h"

#include <cpl_string.h>
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>

enum {
    TICKS = 40
};

static volatile sig_atomic_t interrupted;

static void interrupt(int signal) {
    interrupted = signal;
}

/* A second Ctrl-C ends the process at once, which the output also survives. */
static void catch_signals(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = interrupt,
                                     .sa_flags = SA_RESETHAND | SA_RESTART};
    for (size_t i = 0; i < AVD_COUNT_OF(signals); i++) {
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(signals[i], &action, NULL);
        }
    }
    /* A file size limit should be an ordinary error of writing. */
    (void)signal(SIGXFSZ, SIG_IGN);
}

static bool is_interrupted(void *user) {
    (void)user;
    return interrupted != 0;
}

/* The bar of GDAL's programs, which scripts and QGIS know how to read. */
static struct {
    FILE *stream; /* NULL without -progress */
    int ticks;    /* shown so far */
} bar;

static void show_progress(double fraction, void *user) {
    (void)user;
    for (; bar.stream && bar.ticks < (int)fmin(fraction * TICKS + 1, TICKS); bar.ticks++) {
        (void)fprintf(bar.stream, bar.ticks % 4 == 0 ? "%d" : ".", bar.ticks * 100 / TICKS);
        (void)fflush(bar.stream);
    }
}

static void end_progress(bool ok) {
    if (ok && bar.stream) {
        show_progress(1, NULL);
        (void)fputs("100 - done.\n", bar.stream);
    } else if (bar.ticks > 0) {
        (void)fputc('\n', bar.stream);
    }
}

avd_host avd_terminal_watcher(void) {
    avd_host host = avd_default_host();
    host.progress = show_progress;
    host.cancelled = is_interrupted;
    return host;
}

typedef struct run {
    avd_ogr_job *ogr;
    avd_output *output;
    const char *map_path, *surface_path; /* where they are written before the commit */
    FILE *map;
    avd_report *report;
} run;

static bool has(const run *r, const char *key) {
    return avd_job_get(r->ogr->job, key) != NULL;
}

static bool open_output(run *r, const char *destination) {
    const avd_ogr_job *ogr = r->ogr;
    r->output =
        avd_output_open(&(avd_output_settings){.path = destination,
                                               .format = avd_ogr_job_word(ogr, "f"),
                                               .overwrite = has(r, "overwrite"),
                                               .update = has(r, "update"),
                                               .append = has(r, "append"),
                                               .dataset_options = avd_job_get(ogr->job, "dsco"),
                                               .layer_options = avd_job_get(ogr->job, "lco"),
                                               .cancelled = is_interrupted},
                        r->report);
    bool ok = r->output != NULL;
    for (size_t i = 0; ok && i < ogr->sources.count; i++) {
        ok = avd_output_protect(r->output, ogr->sources.items[i].source, r->report);
    }
    return ok;
}

static bool plan_file(run *r, const char *option, const char **staged) {
    const char *path = avd_ogr_job_word(r->ogr, option + 1);
    *staged = path ? avd_output_plan_file(r->output, path, option, r->report) : NULL;
    return !path || *staged;
}

/* So that a bad destination fails before the work. */
static bool plan(run *r) {
    const char *suffix;
    bool ok = true;
    for (size_t i = 0; ok && (suffix = avd_job_planned_suffix(r->ogr->job, i)); i++) {
        char *name = avd_ogr_job_layer_name(r->ogr, suffix);
        ok = avd_output_plan_layer(r->output, name, r->report);
        CPLFree(name);
    }
    return ok && plan_file(r, "-map", &r->map_path) && plan_file(r, "-surface", &r->surface_path);
}

static bool fail_map(const run *r) {
    return avd_report_fail(r->report, "-map: cannot write %s: %s", avd_ogr_job_word(r->ogr, "map"),
                           strerror(errno));
}

static bool write_map(void *user, const char *bytes, size_t size) {
    const run *r = user;
    return fwrite(bytes, 1, size, r->map) == size || fail_map(r);
}

static bool draw_map(run *r) {
    r->map = fopen(r->map_path, "w");
    if (!r->map) {
        return fail_map(r);
    }
    const bool drawn = avd_job_draw(r->ogr->job, write_map, r, r->report);
    return (fclose(r->map) == 0 || fail_map(r)) && drawn;
}

static bool deliver(run *r) {
    return avd_results_write(r->ogr, r->output, r->report) && (!r->map_path || draw_map(r)) &&
           (!r->surface_path || avd_surface_write(r->ogr, r->surface_path, r->report)) &&
           (!interrupted || avd_report_interrupted(r->report)) &&
           avd_output_commit(r->output, r->report);
}

static void print_notes(const avd_source *source, FILE *stream) {
    for (size_t i = 0; i < avd_source_layer_count(source); i++) {
        const char *note = avd_layer_note(avd_source_layer(source, i));
        if (note) {
            (void)fprintf(stream, "%s\n", note);
        }
    }
}

/* The result stands by now, whatever becomes of this. */
static void print_summary(const run *r, FILE *stream) {
    for (size_t i = 0; !has(r, "json") && i < r->ogr->sources.count; i++) {
        print_notes(r->ogr->sources.items[i].source, stream);
    }
    const char *summary = avd_job_summary(r->ogr->job, has(r, "json"), &(avd_report){0});
    (void)fputs(summary ? summary : "", stream);
}

bool avd_run_command(avd_ogr_job *ogr, const char *destination, avd_report *report) {
    run r = {.ogr = ogr, .report = report};
    const bool fills_stdout =
        strstr(destination, "/vsistdout/") || strcmp(destination, "/dev/stdout") == 0;
    bar.stream = !has(&r, "progress") ? NULL : fills_stdout || has(&r, "json") ? stderr : stdout;
    catch_signals();
    const bool ok = avd_ogr_job_open(ogr, report) && open_output(&r, destination) && plan(&r) &&
                    avd_job_run(ogr->job, report) && deliver(&r);
    end_progress(ok);
    if (ok && (has(&r, "json") || !has(&r, "q"))) {
        print_summary(&r, fills_stdout ? stderr : stdout);
    }
    avd_output_close(r.output);
    return ok;
}
