/* Which options go together. Only what the settings alone can tell is checked here. */
#include "bridge/options/parse.h"

#include "bridge/count.h"

#include <cpl_conv.h>
#include <math.h>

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
        {given(s->decay) && !s->weight, "-decay needs -weight FIELD"},
        {given(s->rate) && !s->price, "-rate needs -price FIELD"},
        {s->power && s->weight, "-power cannot be combined with -weight"},
        {s->power && s->offset, "-power cannot be combined with -offset"},
        {s->power && s->price, "-power cannot be combined with -price"},
        {s->power && s->ellipse, "-power is Euclidean, and cannot be combined with -ellipse"},
        {s->power && !euclidean, "-power is Euclidean, and cannot be combined with this -metric"},
        {s->ellipse && !euclidean, "-ellipse is a distance of its own; leave out -metric"},
        {lp && !given(s->p), "-metric lp needs -p P"},
        {!lp && given(s->p), "-p needs -metric lp"},
        {s->p < 1, "-p must be at least 1: below that, a detour is shorter than a straight line"},
        {convex && !s->shape, "-metric convex needs -shape WKT"},
        {!convex && s->shape, "-shape needs -metric convex"},
        {karlsruhe && !given(s->center[0]), "-metric karlsruhe needs -center X Y"},
        {!karlsruhe && given(s->center[0]), "-center needs -metric karlsruhe"},
        {given(s->rotate) && s->ellipse, "-rotate does not turn -ellipse; use its ANGLE field"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool check_diagram(const avd_settings *s, avd_report *report) {
    const rule rules[] = {
        {s->farthest && s->order > 1, "-farthest cannot be combined with -order"},
        {given(s->maxdist) && s->farthest,
         "-maxdist is for the nearest diagram, and cannot be combined with -farthest"},
        {given(s->maxdist) && s->order > 1 && s->command != AVD_ASSIGN,
         "-maxdist is for the nearest diagram, and cannot be combined with -order"},
        {s->ranked && !s->order, "-ranked needs -order K"},
        {s->clipdst.layer && !s->clipdst.source, "-clipdstlayer needs -clipdst SRC"},
        {s->clipdst.where && !s->clipdst.source, "-clipdstwhere needs -clipdst SRC"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool check_analysis(const avd_settings *s, avd_report *report) {
    const bool path = s->command == AVD_PATH;
    const rule rules[] = {
        {s->command == AVD_ASSIGN && !s->demand.source, "assign needs -demand SRC"},
        {s->sum && !s->demand.source, "-sum needs -demand SRC"},
        {s->demand.layer && !s->demand.source, "-demandlayer needs -demand SRC"},
        {s->demand.where && !s->demand.source, "-demandwhere needs -demand SRC"},
        {s->command == AVD_WHATIF && !s->close && !s->open.source,
         "whatif needs -close WHERE, -open SRC or both"},
        {s->open.layer && !s->open.source, "-openlayer needs -open SRC"},
        {s->open.where && !s->open.source, "-openwhere needs -open SRC"},
        {s->command == AVD_CIRCLE && !s->kind, "circle needs -kind empty, enclosing or annulus"},
        {s->count > 1 && s->kind != AVD_CHOOSE_EMPTY, "-count needs -kind empty"},
        {path && !given(s->from[0]), "path needs -from X Y"},
        {path && !given(s->to[0]), "path needs -to X Y"},
        {path && !given(s->radius), "path needs -radius R"},
        {s->command == AVD_ALONG && !s->route.source, "along needs -route SRC"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

static bool check_files(const avd_settings *s, avd_report *report) {
    const rule rules[] = {
        {s->dialect && !s->sql, "-dialect needs -sql"},
        {s->spat[0] > s->spat[2] || s->spat[1] > s->spat[3],
         "-spat takes XMIN YMIN XMAX YMAX, the lower corner first"},
        {s->t_srs && s->a_srs,
         "-t_srs cannot be combined with -a_srs; give the source's CRS with -s_srs"},
        {s->overwrite && s->append, "-overwrite cannot be combined with -append"},
        {s->nln && !*s->nln, "-nln needs a name that is not empty"},
        {s->map && !EQUAL(CPLGetExtension(s->map), "svg"),
         "-map writes SVG, so its file name must end in .svg"},
    };
    return obey(rules, AVD_COUNT_OF(rules), report);
}

bool avd_settings_check(const avd_settings *settings, avd_report *report) {
    return check_cost(settings, report) && check_diagram(settings, report) &&
           check_analysis(settings, report) && check_files(settings, report);
}
