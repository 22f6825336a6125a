/* Which options go together. Only what the settings alone can tell is checked here. */
#include "job/options/table.h"
#include "job/string.h"

#include "base/sort.h"

#include <avd/diagram.h>
#include <avd/markets.h>
#include <math.h>

#include <string.h>

typedef struct rule {
    bool broken;
    const char *message;
} rule;

static bool given(double number) {
    return !isnan(number);
}

static bool obey(const rule *rules, size_t count, avd_report *report) {
    for (size_t i = 0; i < count; i++) {
        if (rules[i].broken) {
            return avd_report_usage(report, "%s", rules[i].message);
        }
    }
    return true;
}

static bool check_cost(const avd_settings *s, avd_report *report) {
    const bool euclidean = s->metric <= AVD_METRIC_EUCLIDEAN;
    const bool lp = s->metric == AVD_METRIC_LP, convex = s->metric == AVD_METRIC_CONVEX;
    const bool karlsruhe = s->metric == AVD_METRIC_KARLSRUHE;
    const rule rules[] = {
        {given(s->decay) && !s->weight && !(s->command->bit & (AVD_HUFF | AVD_LOCATE)),
         "-decay needs -weight FIELD"},
        {s->power && s->weight, "-power cannot be combined with -weight"},
        {s->power && s->offset, "-power cannot be combined with -offset"},
        {s->power && s->price, "-power cannot be combined with -price"},
        {s->power && *s->ellipse, "-power is Euclidean, and cannot be combined with -ellipse"},
        {s->power && !euclidean, "-power is Euclidean, and cannot be combined with this -metric"},
        {*s->ellipse && !euclidean, "-ellipse is a distance of its own; leave out -metric"},
        {lp && !given(s->p), "-metric lp needs -p P"},
        {!lp && given(s->p), "-p needs -metric lp"},
        {s->p < 1, "-p must be at least 1: below that, a detour is shorter than a straight line"},
        {convex && !s->shape, "-metric convex needs -shape WKT"},
        {!convex && s->shape, "-shape needs -metric convex"},
        {karlsruhe && !given(s->center[0]), "-metric karlsruhe needs -center X Y"},
        {!karlsruhe && given(s->center[0]), "-center needs -metric karlsruhe"},
        {given(s->rotate) && *s->ellipse, "-rotate does not turn -ellipse; use its ANGLE field"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

bool avd_settings_bands(const avd_settings *settings, double *bands, size_t *count,
                        avd_report *report) {
    *count = 0;
    if (!settings->bands) {
        return true;
    }
    for (const char *c = settings->bands; *(c += strspn(c, ", ")); c += strcspn(c, ", ")) {
        ++*count;
    }
    if (*count > AVD_MAX_BANDS) {
        return avd_report_usage(report, "-bands has %zu values, and the limit is %u", *count,
                                AVD_MAX_BANDS);
    }
    if (*count == 0 || !avd_parse_numbers(settings->bands, *count, bands)) {
        return avd_report_usage(report,
                                "-bands takes numbers between commas, such as 5,10,15, not '%.80s'",
                                settings->bands);
    }
    bool ok = avd_sort_doubles(bands, *count) || avd_report_memory(report);
    for (size_t i = 0; ok && i < *count; i++) {
        ok =
            bands[i] > (i ? bands[i - 1] : 0) ||
            avd_report_usage(report, "-bands takes the far end of each band, so its values must be "
                                     "above 0 and differ");
    }
    return ok;
}

static bool check_diagram(const avd_settings *s, avd_report *report) {
    double bands[AVD_MAX_BANDS];
    size_t band_count;
    const rule rules[] = {
        {s->farthest && s->order > 1, "-farthest cannot be combined with -order"},
        {given(s->maxdist) && s->farthest,
         "-maxdist is for the nearest diagram, and cannot be combined with -farthest"},
        {given(s->maxdist) && s->order > 1 && s->command->bit == AVD_VORONOI,
         "-maxdist is for the nearest diagram, and cannot be combined with -order"},
        {s->bands && s->farthest,
         "-bands is for the nearest diagram, and cannot be combined with -farthest"},
        {s->bands && s->order > 1,
         "-bands is for the nearest diagram, and cannot be combined with -order"},
        {s->command->bit == AVD_WHATIF && !s->close && !avd_is_given(s, "open"),
         "whatif needs -close WHERE, -open SRC or both"},
        {s->count > 1 && s->kind > AVD_CHOOSE_EMPTY, "-count needs -kind empty"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report) &&
           avd_settings_bands(s, bands, &band_count, report);
}

static bool check_roads(const avd_settings *s, avd_report *report) {
    const bool roads = avd_is_given(s, "roads");
    const rule rules[] = {
        {roads && s->metric > AVD_METRIC_EUCLIDEAN,
         "-roads is a distance of its own; leave out -metric"},
        {roads && *s->ellipse, "-roads is a distance of its own; leave out -ellipse"},
        {roads && s->power, "-power is Euclidean, and cannot be combined with -roads"},
        {roads && s->engine == AVD_CHOOSE_INCREMENTAL,
         "-engine incremental cannot be combined with -roads"},
        {s->mode && s->oneway, "OpenStreetMap's tags tell the directions; leave out -oneway"},
        {s->mode && given(s->gap),
         "OpenStreetMap's ways join only at shared nodes; leave out -gap"},
        {s->mode && s->crossings == AVD_CHOOSE_JOIN,
         "OpenStreetMap's ways join only at shared nodes; leave out -crossings"},
        {!roads && s->with & AVD_WITH_ROADS, "-with roads needs -roads SRC"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool check_barriers(const avd_settings *s, avd_report *report) {
    const char *option = avd_barrier_option(s);
    const char *other = s->metric > AVD_METRIC_EUCLIDEAN      ? "-metric"
                        : *s->ellipse                         ? "-ellipse"
                        : s->engine == AVD_CHOOSE_INCREMENTAL ? "-engine incremental"
                                                              : NULL;
    if (option && other) {
        return avd_report_usage(report,
                                "%s measures Euclidean ways by a method of its own; leave out %s",
                                option, other);
    }
    return option || !given(s->snap) || avd_is_given(s, "roads") ||
           avd_report_usage(report, "-snap needs -roads, -barrier or -within");
}

static bool check_markets(const avd_settings *s, avd_report *report) {
    const bool shares = s->goal == AVD_GOAL_SHARE + 1, locates = s->command->bit == AVD_LOCATE;
    const rule rules[] = {
        {s->goal == AVD_GOAL_COVER + 1 && !given(s->maxdist), "-goal cover needs -maxdist D"},
        {shares && !s->rivals, "-goal share needs -rivals WHERE: without any, all demand is ours"},
        {shares && s->offset, "Huff's model has no head starts; leave out -offset"},
        {shares && s->power, "Huff's model has no radii; leave out -power"},
        {locates && !shares && s->order, "-order needs -goal share"},
        {s->fit && (given(s->decay) || given(s->attraction)),
         "-fit finds -attraction and -decay; leave them out"},
        {s->fit && s->order, "-fit cannot be combined with -order"},
        {s->fit && s->price, "-fit cannot be combined with -price"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool ends_in(const char *path, const char *ending) {
    const char *extension = strrchr(path, '.');
    return extension && avd_are_alike(extension, ending);
}

static bool check_files(const avd_settings *s, avd_report *report) {
    const char *name = avd_settings_word(s, "nln"), *map = avd_settings_word(s, "map");
    const char *surface = avd_settings_word(s, "surface");
    const rule rules[] = {
        {s->spat[0] > s->spat[2] || s->spat[1] > s->spat[3],
         "-spat takes XMIN YMIN XMAX YMAX, the lower corner first"},
        {avd_is_given(s, "t_srs") && avd_is_given(s, "a_srs"),
         "-t_srs cannot be combined with -a_srs; give the source's CRS with -s_srs"},
        {avd_is_given(s, "overwrite") && avd_is_given(s, "append"),
         "-overwrite cannot be combined with -append"},
        {name && !*name, "-nln needs a name that is not empty"},
        {surface && !ends_in(surface, ".tif") && !ends_in(surface, ".tiff"),
         "-surface writes GeoTIFF, so its file name must end in .tif"},
        {map && !ends_in(map, ".svg"), "-map writes SVG, so its file name must end in .svg"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool ask_for(const char *who, const avd_option *option, avd_report *report) {
    char choices[256];
    const char *what = option->choices
                           ? avd_option_describe_choices(option, choices, sizeof choices)
                       : option->type == AVD_OPTION_AREA ? "SRC"
                                                         : option->arguments;
    return avd_report_usage(report, "%s needs %s%s%s", who, option->name,
                            option->choices ? ", with one of: "
                            : what          ? " "
                                            : "",
                            what ? what : "");
}

/* The rules that the table holds. */
static bool check_partners(const avd_settings *s, avd_report *report) {
    const avd_option *option;
    for (size_t i = 0; (option = avd_option_at(i)); i++) {
        const bool is_given = s->given[i].words || s->given[i].inputs.count;
        if (!is_given && option->required_by & s->command->bit) {
            return ask_for(s->command->name, option, report);
        }
        if (is_given && option->needs && !avd_is_given(s, option->needs)) {
            return ask_for(option->name, avd_option_find(s->command, option->needs), report);
        }
    }
    return true;
}

bool avd_settings_check(const avd_settings *settings, avd_report *report) {
    return check_partners(settings, report) && check_roads(settings, report) &&
           check_barriers(settings, report) && check_cost(settings, report) &&
           check_diagram(settings, report) && check_markets(settings, report) &&
           check_files(settings, report);
}
