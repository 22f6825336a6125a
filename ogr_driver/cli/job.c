/* The life of a job, with its progress bar, signals and summary. */
#include "cli/job.h"

#include "bridge/count.h"
#include "bridge/map/map.h"

#include <cpl_string.h>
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
static void draw_ticks(avd_job *job, int ticks) {
    for (; job->ticks < ticks; job->ticks++) {
        if (job->ticks % 4 == 0) {
            (void)fprintf(job->out, "%d", job->ticks * 100 / TICKS);
        } else {
            (void)fputc('.', job->out);
        }
        (void)fflush(job->out);
    }
}

static void show_progress(double fraction, void *user) {
    draw_ticks(user, (int)fmin(fraction * TICKS + 1, TICKS));
}

static void end_progress(avd_job *job, bool ok) {
    if (ok && job->settings->progress) {
        draw_ticks(job, TICKS);
        (void)fputs("100 - done.\n", job->out);
    } else if (job->ticks > 0) {
        (void)fputc('\n', job->out);
    }
}

static bool writes_to_stdout(const avd_settings *settings) {
    return strstr(settings->destination, "/vsistdout/") ||
           strcmp(settings->destination, "/dev/stdout") == 0;
}

static bool open_output(avd_job *job) {
    const avd_settings *s = job->settings;
    job->output =
        avd_output_open(&(avd_output_settings){.path = s->destination,
                                               .format = s->format,
                                               .overwrite = s->overwrite,
                                               .update = s->update,
                                               .append = s->append,
                                               .dataset_options = (const char *const *)s->dsco,
                                               .layer_options = (const char *const *)s->lco,
                                               .cancelled = is_interrupted},
                        job->report);
    const avd_source *clip = job->study.clip.source;
    return job->output && avd_output_protect(job->output, job->study.source, job->report) &&
           (!clip || avd_output_protect(job->output, clip, job->report));
}

bool avd_job_plan(avd_job *job, const char *const *suffixes) {
    bool ok = avd_output_plan_layer(job->output, job->name, job->report);
    for (; ok && suffixes && *suffixes; suffixes++) {
        ok = avd_output_plan_layer(job->output, CPLSPrintf("%.1000s%s", job->name, *suffixes),
                                   job->report);
    }
    if (ok && job->settings->map) {
        job->map_path = avd_output_plan_file(job->output, job->settings->map, "-map", job->report);
        ok = job->map_path != NULL;
    }
    return ok;
}

static bool deliver(avd_job *job) {
    return avd_results_write(&job->results, job->output, &job->study.monitor, job->report) &&
           (!job->map_path ||
            avd_map_write(job->map_path, &job->study, &job->results, job->report)) &&
           (!interrupted || avd_report_fail(job->report, AVD_INTERRUPTED)) &&
           avd_output_commit(job->output, job->report);
}

static void print_json(const avd_job *job, double seconds) {
    const avd_study *study = &job->study;
    FILE *stream = writes_to_stdout(job->settings) ? stderr : stdout;
    (void)fprintf(stream, "{\"sites\": %zu, \"skipped\": %zu", study->roster.fids.count,
                  study->roster.skipped);
    for (size_t i = 0; i < job->results.figure_count; i++) {
        const avd_figure figure = job->results.figures[i];
        (void)fprintf(stream, ", \"%s\": %s", figure.name,
                      isfinite(figure.value) ? CPLSPrintf("%.17g", figure.value) : "null");
    }
    if (study->diagram) {
        const bool is_exact = avd_diagram_engine(study->diagram) == AVD_ENGINE_INCREMENTAL;
        (void)fprintf(stream, ", \"tolerance\": %.15g, \"engine\": \"%s\"",
                      avd_diagram_tolerance(study->diagram), is_exact ? "incremental" : "envelope");
    }
    if (job->summarize) {
        job->summarize(job, stream);
    }
    (void)fprintf(stream, ", \"seconds\": {\"read\": %.6f, \"build\": %.6f, \"write\": %.6f}}\n",
                  study->read_seconds, study->build_seconds,
                  seconds - study->read_seconds - study->build_seconds);
}

static void print_notes(const avd_source *source, FILE *stream) {
    for (size_t i = 0; source && i < avd_source_layer_count(source); i++) {
        const char *note = avd_layer_note(avd_source_layer(source, i));
        if (note) {
            (void)fprintf(stream, "%s\n", note);
        }
    }
}

static void print_summary(const avd_job *job) {
    print_notes(job->study.source, job->out);
    print_notes(job->study.clip.source, job->out);
    for (size_t i = 0; i < AVD_SIDE_SOURCE_COUNT; i++) {
        print_notes(job->results.sources[i], job->out);
    }
    if (job->summarize) {
        job->summarize(job, job->out);
    }
}

bool avd_job_run(const char *name, bool (*run)(avd_job *job), const avd_settings *settings,
                 avd_report *report) {
    avd_job job = {.settings = settings,
                   .name = settings->nln ? settings->nln : name,
                   .report = report,
                   .out = settings->json || writes_to_stdout(settings) ? stderr : stdout};
    const avd_monitor monitor = {settings->progress ? show_progress : NULL, is_interrupted, &job};
    catch_signals();
    const double start = avd_seconds();
    bool ok =
        avd_study_open(&job.study, settings, &monitor, report) && open_output(&job) && run(&job);
    ok = ok && deliver(&job);
    end_progress(&job, ok);
    if (ok && settings->json) {
        print_json(&job, avd_seconds() - start);
    } else if (ok && !settings->quiet) {
        print_summary(&job);
    }
    avd_output_close(job.output);
    avd_results_free(&job.results);
    avd_study_close(&job.study);
    return ok;
}
