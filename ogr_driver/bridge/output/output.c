/* A run's destinations: which dataset each layer goes to, and the order of the commit. All that can
 * fail is done before the first thing that others can see. */
#include "bridge/output/output.h"

#include "bridge/output/publish.h"
#include "bridge/output/table.h"

#include <cpl_string.h>
#include <string.h>

typedef struct planned_layer {
    char *name;
    avd_target *target;
    avd_table *table;
} planned_layer;

typedef struct side_file {
    char *path;
    avd_stage stage;
} side_file;

struct avd_output {
    avd_output_settings settings;
    avd_format format;
    avd_guard guard;
    AVD_ARRAY(avd_target *) targets;
    AVD_ARRAY(planned_layer) layers;
    AVD_ARRAY(side_file) files;
};

avd_output *avd_output_open(const avd_output_settings *settings, avd_report *report) {
    avd_format format;
    if (settings->overwrite && settings->append) {
        avd_report_set(report, AVD_FAULT_USAGE, "-overwrite and -append exclude each other");
        return NULL;
    }
    if (!avd_format_find(settings, &format, report)) {
        return NULL;
    }
    avd_output *output = calloc(1, sizeof *output);
    if (!output) {
        avd_report_set(report, AVD_FAULT_FAILURE, "out of memory");
        return NULL;
    }
    output->settings = *settings;
    output->settings.overwrite |=
        CPLFetchBool((CSLConstList)settings->layer_options, "OVERWRITE", false);
    output->format = format;
    return output;
}

bool avd_output_protect(avd_output *output, const avd_source *source, avd_report *report) {
    avd_guard_add(&output->guard, source);
    bool ok = true;
    for (size_t i = 0; ok && i < output->files.count; i++) {
        ok = avd_guard_check_file(&output->guard, output->files.items[i].path, report);
    }
    for (size_t i = 0; ok && i < output->layers.count; i++) {
        const planned_layer *layer = &output->layers.items[i];
        ok = layer->table ||
             avd_target_plan_layer(layer->target, layer->name, &output->guard, report);
    }
    return ok;
}

static bool may_replace(const avd_output *output) {
    return output->settings.overwrite || output->settings.update || output->settings.append;
}

/* The file for a layer in a format that holds one, to CPLFree. */
static char *path_for_layer(const avd_output *output, const char *name, const char *extension) {
    const char *path = output->settings.path;
    if (extension) {
        return avd_path_join(path, CPLSPrintf("%s.%s", name, extension));
    }
    if (!output->layers.count) {
        return CPLStrdup(path);
    }
    const char *main = output->layers.items[0].name, *end = avd_path_extension(path);
    if (STARTS_WITH(name, main) && name[strlen(main)] == '_') {
        name += strlen(main) + 1;
    }
    return CPLStrdup(CPLSPrintf("%.*s_%s%s", (int)(end - path), path, name, end));
}

/* Whether two planned files are one, although neither may exist yet. */
static bool is_same_place(const avd_stage *a, const avd_stage *b) {
    struct stat home_a, home_b;
    return a->destination && b->destination &&
           strcmp(CPLGetFilename(a->destination), CPLGetFilename(b->destination)) == 0 &&
           stat(CPLGetDirname(a->destination), &home_a) == 0 &&
           stat(CPLGetDirname(b->destination), &home_b) == 0 && home_a.st_dev == home_b.st_dev &&
           home_a.st_ino == home_b.st_ino;
}

static bool check_unique(const avd_output *output, const avd_stage *stage, avd_report *report) {
    size_t uses = 0;
    for (size_t i = 0; i < output->targets.count; i++) {
        uses += is_same_place(stage, &output->targets.items[i]->stage);
    }
    for (size_t i = 0; i < output->files.count; i++) {
        uses += is_same_place(stage, &output->files.items[i].stage);
    }
    return uses <= 1 || avd_report_usage(report, "%s is named for two results", stage->label);
}

static bool add_target(avd_output *output, const char *name, avd_report *report) {
    const char *extension = avd_format_folder_extension(&output->format, output->settings.path);
    bool own_file = output->format.store == AVD_STORE_FILE && (extension || output->layers.count);
    if (own_file && strpbrk(name, "/\\")) {
        return avd_report_usage(report, "the layer name %s cannot be part of a file's name", name);
    }
    if (own_file && output->targets.count && !*avd_path_extension(output->targets.items[0]->path) &&
        output->targets.items[0]->stage.stream) {
        return avd_report_usage(report, "%s takes one layer, and there is also %s",
                                output->settings.path, name);
    }
    avd_target *target = calloc(1, sizeof *target);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are meant to be pointers */
    if (!target || !avd_array_push(&output->targets, target)) {
        free(target);
        return avd_report_memory(report);
    }
    target->settings = &output->settings;
    target->format = &output->format;
    char *path = path_for_layer(output, name, extension);
    bool ok = avd_target_plan(target, path, extension, &output->guard, report);
    CPLFree(path);
    return ok && check_unique(output, &target->stage, report);
}

static planned_layer *find_plan(const avd_output *output, const char *name) {
    for (size_t i = 0; i < output->layers.count; i++) {
        if (EQUAL(output->layers.items[i].name, name)) {
            return &output->layers.items[i];
        }
    }
    return NULL;
}

bool avd_output_plan_layer(avd_output *output, const char *name, avd_report *report) {
    if (!*name) {
        return avd_report_usage(report, "the layer's name is empty");
    }
    if (find_plan(output, name)) {
        return true;
    }
    if ((!output->targets.count || output->format.store == AVD_STORE_FILE) &&
        !add_target(output, name, report)) {
        return false;
    }
    avd_target *target = output->targets.items[output->targets.count - 1];
    if (!avd_target_plan_layer(target, name, &output->guard, report)) {
        return false;
    }
    if (!avd_array_push(&output->layers, (planned_layer){NULL, target, NULL})) {
        return avd_report_memory(report);
    }
    output->layers.items[output->layers.count - 1].name = CPLStrdup(name);
    return true;
}

static bool plan_side_file(avd_output *output, side_file *file, const char *option,
                           avd_report *report) {
    if (!avd_stage_plan(&file->stage, file->path, NULL, false, report) ||
        !avd_guard_check_file(&output->guard, file->path, report) ||
        !check_unique(output, &file->stage, report)) {
        return false;
    }
    if (file->stage.exists && !may_replace(output)) {
        return avd_report_fail(report, "%s: %s exists; add -overwrite to replace it", option,
                               file->path);
    }
    return avd_stage_begin(&file->stage, report);
}

const char *avd_output_plan_file(avd_output *output, const char *path, const char *option,
                                 avd_report *report) {
    if (!avd_array_push(&output->files, (side_file){0})) {
        avd_report_set(report, AVD_FAULT_FAILURE, "out of memory");
        return NULL;
    }
    side_file *file = &output->files.items[output->files.count - 1];
    file->path = CPLStrdup(path);
    return plan_side_file(output, file, option, report) ? file->stage.path : NULL;
}

avd_table *avd_output_add_table(avd_output *output, const avd_table_spec *spec,
                                avd_report *report) {
    planned_layer *layer =
        avd_output_plan_layer(output, spec->name, report) ? find_plan(output, spec->name) : NULL;
    if (!layer) {
        return NULL;
    }
    if (layer->table) {
        avd_report_set(report, AVD_FAULT_USAGE, "two layers are called %s", spec->name);
        return NULL;
    }
    layer->table = avd_table_create(layer->target, spec, report);
    return layer->table;
}

static bool finish_tables(avd_output *output, avd_report *report) {
    bool ok = true;
    for (size_t i = 0; ok && i < output->layers.count; i++) {
        planned_layer *layer = &output->layers.items[i];
        ok = !layer->table || avd_table_finish(layer->table, report);
    }
    return ok;
}

bool avd_output_commit(avd_output *output, avd_report *report) {
    avd_publication publication = {0};
    bool ok = finish_tables(output, report);
    for (size_t i = 0; ok && i < output->files.count; i++) {
        ok = avd_publication_add(&publication, &output->files.items[i].stage, may_replace(output),
                                 false, &output->guard, report);
    }
    /* The main file comes last. A database is the only target, so its commit is last too. */
    for (size_t i = output->targets.count; ok && i--;) {
        avd_target *target = output->targets.items[i];
        bool replaces = target->stage.copied ||
                        (output->settings.overwrite && output->format.store != AVD_STORE_CONTAINER);
        ok = avd_target_finish(target, report) &&
             (!avd_target_is_staged(target) ||
              (avd_publication_add(&publication, &target->stage, replaces, i == 0, &output->guard,
                                   report) &&
               avd_target_may_go_on(target, report)));
    }
    ok = ok && avd_publication_run(&publication, report);
    avd_publication_free(&publication);
    return ok;
}

GDALDatasetH avd_output_take_dataset(avd_output *output) {
    if (output->format.store != AVD_STORE_MEMORY || !output->targets.count) {
        return NULL;
    }
    GDALDatasetH dataset = output->targets.items[0]->dataset;
    output->targets.items[0]->dataset = NULL;
    return dataset;
}

void avd_output_close(avd_output *output) {
    if (!output) {
        return;
    }
    for (size_t i = 0; i < output->layers.count; i++) {
        if (output->layers.items[i].table) {
            avd_table_free(output->layers.items[i].table);
        }
        CPLFree(output->layers.items[i].name);
    }
    for (size_t i = 0; i < output->targets.count; i++) {
        avd_target_close(output->targets.items[i]);
        free(output->targets.items[i]);
    }
    for (size_t i = 0; i < output->files.count; i++) {
        avd_stage_end(&output->files.items[i].stage);
        CPLFree(output->files.items[i].path);
    }
    avd_array_free(&output->layers);
    avd_array_free(&output->targets);
    avd_array_free(&output->files);
    avd_guard_free(&output->guard);
    free(output);
}
