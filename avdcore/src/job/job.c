/* The public calls of a job. Each hands the job's own report to the steps, and passes it on. */
#include "build/engines.h"
#include "job/commands/commands.h"
#include "job/map/map.h"
#include "job/map/style.h"
#include "job/result/batch.h"
#include "job/roads/roads.h"
#include "job/study/sifting.h"

#include <string.h>

struct avd_job {
    avd_settings settings;
    const avd_crs *output;
    avd_report report;
    avd_caller caller;
    double created; /* by avd_seconds() */

    bool has_run;
    avd_study study;
    avd_results results;

    avd_batch_room room;
    avd_string text;
};

static avd_report *enter(avd_job *job, const avd_report *report) {
    job->report.warn = report->warn;
    job->report.context = report->context;
    job->report.fault = AVD_FAULT_NONE;
    avd_string_restart(&job->text);
    return &job->report;
}

/* A step that went on after a failure of the host must not pass for a success. */
static bool leave(avd_job *job, bool ok, avd_report *report) {
    if (job->text.failed || (!ok && !job->report.fault)) {
        (void)avd_report_memory(&job->report);
    }
    if (job->report.fault) {
        avd_report_set(report, job->report.fault, "%s", job->report.message);
    }
    return !job->report.fault;
}

static const avd_command_row *row_of(const avd_job *job) {
    return (const avd_command_row *)job->settings.command;
}

avd_job *avd_job_create(const char *command, const avd_host *host, avd_report *report) {
    const avd_command *found = avd_command_find(command, false);
    if (!found) {
        (void)avd_report_usage(report, "there is no command '%s'", command);
        return NULL;
    }
    avd_job *job = calloc(1, sizeof *job);
    if (!job) {
        (void)avd_report_memory(report);
        return NULL;
    }
    job->created = avd_seconds();
    job->caller = (avd_caller){avd_default_host(), &job->report};
    if ((avd_settings_init(&job->settings, found) || avd_report_memory(report)) &&
        (!host || avd_struct_read(&job->caller.host, host) ||
         avd_report_usage(report, "start the host from avd_default_host()"))) {
        return job;
    }
    avd_job_free(job);
    return NULL;
}

void avd_job_free(avd_job *job) {
    if (job) {
        avd_results_free(&job->results);
        avd_study_close(&job->study);
        avd_settings_free(&job->settings);
        avd_batch_room_free(&job->room);
        avd_string_free(&job->text);
        free(job);
    }
}

static bool is_fresh(const avd_job *job, avd_report *report) {
    return !job->has_run || avd_report_usage(report, "the job has run already");
}

static const avd_option *option_to_set(const avd_job *job, const char *key, avd_report *report) {
    return is_fresh(job, report) ? avd_settings_option(&job->settings, key, report) : NULL;
}

bool avd_job_set(avd_job *job, const char *key, const char *value, avd_report *report) {
    const avd_option *option = option_to_set(job, key, report);
    return option && avd_settings_set(&job->settings, option, value, report);
}

bool avd_job_set_words(avd_job *job, const char *key, const char *const *words, size_t count,
                       avd_report *report) {
    const avd_option *option = option_to_set(job, key, report);
    return option && avd_settings_set_words(&job->settings, option, words, count, report);
}

const char *const *avd_job_get(const avd_job *job, const char *key) {
    return avd_option_find(NULL, key) ? avd_settings_given(&job->settings, key)->words : NULL;
}

static bool may_add(const avd_job *job, const char *key, avd_report *report) {
    if (strcmp(key, AVD_SITES) == 0) {
        return is_fresh(job, report);
    }
    const avd_option *option = option_to_set(job, key, report);
    return option &&
           (option->type == AVD_OPTION_SOURCE || option->type == AVD_OPTION_AREA ||
            avd_report_usage(report, "%s takes no layer", option->name)) &&
           (!avd_settings_input(&job->settings, key) ||
            avd_report_usage(report, "%s takes only one layer", option->name));
}

bool avd_job_add_input(avd_job *job, const char *key, const avd_input *input, avd_report *report) {
    avd_input copy = avd_default_input();
    if (!avd_struct_read(&copy, input) || !(copy.rows || copy.read)) {
        return avd_report_usage(report,
                                "start an input from avd_default_input(), and give it rows");
    }
    copy.label = copy.label ? copy.label : copy.name;
    if (!may_add(job, key, report)) {
        return false;
    }
    avd_inputs *inputs = avd_settings_inputs(&job->settings, key);
    return avd_array_push(inputs, copy) || avd_report_memory(report);
}

void avd_job_set_output_crs(avd_job *job, const avd_crs *crs) {
    job->output = crs;
}

bool avd_job_check(const avd_job *job, avd_report *report) {
    return avd_settings_check(&job->settings, report);
}

const char *avd_job_planned_suffix(const avd_job *job, size_t result) {
    const avd_command_row *row = row_of(job);
    return result == 0         ? ""
           : row->extra_suffix ? row->extra_suffix(&job->settings, result - 1)
                               : NULL;
}

/* The job opens no files, so the name of a source is not enough. */
static bool has_inputs(const avd_settings *settings, avd_report *report) {
    const avd_option *option;
    for (size_t i = 0; (option = avd_option_at(i)); i++) {
        const avd_given *given = &settings->given[i];
        if (option->type == AVD_OPTION_SOURCE && given->words && !given->inputs.count) {
            return avd_report_usage(report, "%s needs a layer", option->name);
        }
    }
    return settings->sites.count || avd_report_usage(report, "the job has no layer of sites");
}

static bool start(avd_job *job, const avd_report *report) {
    avd_report *own = enter(job, report);
    if (!is_fresh(job, own) || !avd_job_check(job, own) || !has_inputs(&job->settings, own)) {
        return false;
    }
    job->has_run = true;
    job->study.read_seconds = avd_seconds() - job->created;
    return avd_study_open(&job->study, &job->settings, &job->caller, job->output);
}

bool avd_job_find_anchors(avd_job *job, avd_point *anchors, size_t count, avd_report *report) {
    return leave(job, start(job, report) && avd_study_find_anchors(&job->study, anchors, count),
                 report);
}

bool avd_job_sift(avd_job *job, uint8_t *contends, size_t count, avd_report *report) {
    return leave(job, start(job, report) && avd_study_sift(&job->study, contends, count), report);
}

bool avd_job_center(const avd_job *job, avd_point *center) {
    *center = job->study.space.center;
    return job->study.space.kind == AVD_SPACE_LOCAL;
}

void avd_job_set_center(avd_job *job, const avd_point *center) {
    job->study.has_given_center = center != NULL;
    job->study.given_center = center ? *center : (avd_point){0, 0};
}

bool avd_job_run(avd_job *job, avd_report *report) {
    if (!start(job, report)) {
        return leave(job, false, report);
    }
    avd_results *results = &job->results;
    bool ok = row_of(job)->run(&job->study, results);
    if (ok) {
        avd_results_note_roads(results, &job->study);
        ok = !results->summary.failed && !results->json.failed;
    }
    if (!leave(job, ok, report)) {
        avd_results_free(results);
    }
    return results->count > 0;
}

const avd_result *avd_job_result(const avd_job *job, size_t result) {
    return result < job->results.count ? &job->results.layers[result].table : NULL;
}

static bool has_result(const avd_job *job, size_t result, avd_report *report) {
    return result < job->results.count ||
           avd_report_usage(report, "the job has no result %zu", result);
}

/* Progress assumes that the results are read in their order. */
static bool show_reading(const avd_job *job, size_t result, size_t first) {
    size_t total = 1, done = first;
    for (size_t i = 0; i < job->results.count; i++) {
        total += job->results.layers[i].table.row_count;
        done += i < result ? job->results.layers[i].table.row_count : 0;
    }
    avd_show_progress(&job->caller, AVD_PHASE_WRITE, (double)done / (double)total);
    return !avd_is_cancelled(&job->caller) || avd_report_interrupted(job->caller.report);
}

const avd_result_batch *avd_job_read(avd_job *job, size_t result, size_t first, size_t count,
                                     avd_report *report) {
    avd_report *own = enter(job, report);
    const bool ok = has_result(job, result, own) && show_reading(job, result, first) &&
                    avd_batch_fill(&job->room, &job->results.layers[result], first, count, own);
    return leave(job, ok, report) ? &job->room.batch : NULL;
}

const char *avd_job_color(avd_job *job, size_t result, size_t row, avd_report *report) {
    avd_report *own = enter(job, report);
    const bool ok = has_result(job, result, own) &&
                    avd_style_color(&job->results.layers[result], row, &job->text, own);
    return leave(job, ok, report) ? avd_string_get(&job->text) : NULL;
}

const char *avd_job_style(avd_job *job, size_t result, size_t earlier, const char *before,
                          avd_report *report) {
    avd_report *own = enter(job, report);
    const bool ok = has_result(job, result, own) &&
                    avd_style_make(&job->results.layers[result], earlier, before, &job->text, own);
    return leave(job, ok, report) ? avd_string_get(&job->text) : NULL;
}

static void write_json(avd_job *job) {
    const avd_study *study = &job->study;
    avd_string *json = &job->text;
    avd_string_add(json, "{\"sites\": %zu, \"skipped\": %zu", study->rows.count,
                   study->rows.skipped);
    for (size_t i = 0; i < job->results.figure_count; i++) {
        avd_json_add_number(json, job->results.figures[i].name, job->results.figures[i].value);
    }
    if (study->diagram) {
        avd_string_add(json, ", \"tolerance\": ");
        avd_string_add_numbers(json, "%.15g", avd_diagram_tolerance(study->diagram));
        avd_json_add_text(json, "engine", avd_engine_name(avd_diagram_engine(study->diagram)));
    }
    const double rest = avd_seconds() - job->created - study->read_seconds - study->build_seconds;
    avd_string_add(json, "%s, \"seconds\": {", avd_string_get(&job->results.json));
    avd_string_add_numbers(json, "\"read\": %.6f", study->read_seconds);
    avd_string_add(json, ", ");
    avd_string_add_numbers(json, "\"build\": %.6f", study->build_seconds);
    avd_string_add(json, ", ");
    avd_string_add_numbers(json, "\"write\": %.6f}}\n", rest);
}

const char *avd_job_summary(avd_job *job, bool as_json, avd_report *report) {
    const bool ok = has_result(job, 0, enter(job, report));
    if (ok && as_json) {
        write_json(job);
    }
    return leave(job, ok, report) ? avd_string_get(as_json ? &job->text : &job->results.summary)
                                  : NULL;
}

const avd_raster *avd_job_surface(const avd_job *job) {
    return job->results.raster.values ? &job->results.raster : NULL;
}

bool avd_job_draw(avd_job *job, bool (*write)(void *user, const char *bytes, size_t size),
                  void *user, avd_report *report) {
    const bool ok = has_result(job, 0, enter(job, report)) &&
                    avd_map_draw(&job->study, &job->results, write, user);
    return leave(job, ok, report);
}
