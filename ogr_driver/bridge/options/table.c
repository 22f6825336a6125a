/* The options. A new one needs a row here and a member in avd_settings. */
#include "bridge/options/table.h"

#include <cpl_string.h>
#include <string.h>

enum {
    WEIGHTED = AVD_VORONOI | AVD_ASSIGN | AVD_WHATIF | AVD_CIRCLE | AVD_ALONG,
    BOUNDED = AVD_VORONOI | AVD_WHATIF | AVD_CIRCLE | AVD_PATH,
    DRAWN = BOUNDED | AVD_SKELETON,
    SERVING = AVD_VORONOI | AVD_ASSIGN | AVD_WHATIF,
    ALL = WEIGHTED | DRAWN
};

#define ROW(name_, arguments_, type_, member_, commands_, scope_, ...)                             \
    {                                                                                              \
        .name = (name_), .arguments = (arguments_), .type = AVD_OPTION_##type_,                    \
        .member = offsetof(avd_settings, member_), .commands = (commands_), .scope = (scope_),     \
        .group = GROUP, .help = __VA_ARGS__                                                        \
    }
#define SHARED(name, arguments, type, member, commands, ...)                                       \
    ROW(name, arguments, type, member, commands, AVD_EVERYWHERE, __VA_ARGS__)
#define SHELL(name, arguments, type, member, commands, ...)                                        \
    ROW(name, arguments, type, member, commands, AVD_COMMAND_ONLY, __VA_ARGS__)

// clang-format off
const avd_option avd_option_table[] = {
#define GROUP "Cost"
    SHARED("-weight", "FIELD", TEXT, weight, WEIGHTED,
           "Divide each site's distance by this field, so that bigger stores draw from farther. "
           "A site of weight 0 takes no part."),
    SHARED("-decay", "B", POSITIVE, decay, WEIGHTED,
           "Use the B-th root of the weight, as in Huff's model. 2 gives Reilly's law."),
    SHARED("-offset", "FIELD", TEXT, offset, WEIGHTED,
           "Subtract this field from the cost: a head start, or a handicap if negative."),
    SHARED("-price", "FIELD", TEXT, price, WEIGHTED,
           "Add this field, divided by the rate, to the cost: the price at the door."),
    SHARED("-rate", "R", POSITIVE, rate, WEIGHTED,
           "The price of travelling one unit of length. Default: 1."),
    SHARED("-power", "FIELD", TEXT, power, WEIGHTED,
           "Make the cost d^2 - r^2, with the radius r from this field: the power diagram. "
           "Euclidean, with no other weight."),
#undef GROUP
#define GROUP "Distance"
    SHARED("-metric", "NAME", CHOICE, metric, WEIGHTED,
           "How distance is measured. Default: euclidean.",
           .choices = "euclidean/l2|manhattan/l1|chebyshev/linf|lp|convex|karlsruhe"),
    SHARED("-p", "P", NUMBER, p, WEIGHTED,
           "The exponent of the lp metric, 1 or more."),
    SHARED("-shape", "WKT", TEXT, shape, WEIGHTED,
           "The convex metric's polygon, around the origin: all that lies within 1 of a site."),
    SHARED("-rotate", "DEG", NUMBER, rotate, WEIGHTED,
           "Turn the metric's axes counter-clockwise, to fit a street grid."),
    SHARED("-ellipse", "MAJOR MINOR ANGLE", WORDS, ellipse, WEIGHTED,
           "Three fields that give each site its own unit ellipse. The angle is in degrees "
           "counter-clockwise from +x."),
    SHARED("-center", "X Y", NUMBER, center, WEIGHTED,
           "The hub of the karlsruhe metric's rays and circles, in the source's CRS.",
           .alias = "-centre"),
    SHARED("-ground", NULL, FLAG, ground, ALL,
           "Measure in metres on the ground although the source is projected, as Web Mercator "
           "needs. A lon/lat source is always measured so."),
#undef GROUP
#define GROUP "Diagram"
    SHARED("-farthest", NULL, FLAG, farthest, AVD_VORONOI | AVD_ASSIGN | AVD_ALONG,
           "Give each place to the dearest site instead of the cheapest."),
    SHARED("-order", "K", COUNT, order, AVD_VORONOI | AVD_ASSIGN,
           "Give each place to its K cheapest sites. Default: 1."),
    SHARED("-ranked", NULL, FLAG, ranked, AVD_VORONOI | AVD_ASSIGN,
           "Keep those K sites in order of choice."),
    SHARED("-maxdist", "D", POSITIVE, maxdist, SERVING | AVD_ALONG,
           "Let a site compete only within this distance. Places out of everyone's reach stay "
           "empty."),
    SHARED("-clipdst", "AREA", AREA, clipdst.source, BOUNDED,
           "The study area: XMIN YMIN XMAX YMAX or WKT in the output's CRS, or a source of "
           "polygons in any CRS. Default: the sites' box, grown on each side by a tenth of its "
           "longer side."),
    SHARED("-clipdstlayer", "NAME", TEXT, clipdst.layer, BOUNDED,
           "The layer of the study area's source."),
    SHARED("-clipdstwhere", "WHERE", TEXT, clipdst.where, BOUNDED,
           "Make the study area of only the polygons that match."),
    SHARED("-tolerance", "T", POSITIVE, tolerance, DRAWN,
           "How far a drawn edge may lie from the true one. Default: the study area's longer side "
           "/ (1000 sqrt(sites))."),
    SHARED("-engine", "NAME", CHOICE, engine, BOUNDED,
           "The algorithm, for comparisons. Default: auto.",
           .choices = "auto|incremental|envelope"),
    SHARED("-threads", "N", COUNT, threads, ALL,
           "The number of threads; the result does not depend on it. Default: one per processor."),
#undef GROUP
#define GROUP "Analysis"
    SHARED("-demand", "SRC", TEXT, demand.source, SERVING,
           "Customers, as points, lines or polygons in any CRS."),
    SHARED("-demandlayer", "NAME", TEXT, demand.layer, SERVING,
           "The layer of the demand's source."),
    SHARED("-demandwhere", "WHERE", TEXT, demand.where, SERVING,
           "Take only the demand that matches."),
    SHARED("-sum", "FIELD", TEXT, sum, AVD_VORONOI | AVD_WHATIF,
           "Add up this field of the demand instead of counting its features."),
    SHARED("-with", "LIST", CHOICES, with, AVD_VORONOI,
           "Also write borders, their junctions, or lines between neighbouring sites, as the "
           "layers NAME_edges, NAME_vertices and NAME_links.",
           .choices = "edges|vertices|links"),
    SHELL("-close", "WHERE", TEXT, close, AVD_WHATIF,
          "Close the sites that match."),
    SHELL("-open", "SRC", TEXT, open.source, AVD_WHATIF,
          "Open the sites of this source, which has the same cost fields."),
    SHELL("-openlayer", "NAME", TEXT, open.layer, AVD_WHATIF,
          "The layer of the sites to open."),
    SHELL("-openwhere", "WHERE", TEXT, open.where, AVD_WHATIF,
          "Open only the sites that match."),
    SHELL("-kind", "NAME", CHOICE, kind, AVD_CIRCLE,
          "The largest empty circle, the smallest enclosing circle or the thinnest annulus.",
          .choices = "empty|enclosing|annulus"),
    SHELL("-count", "N", COUNT, count, AVD_CIRCLE,
          "Find the N largest empty circles at separate places. Default: 1."),
    SHELL("-prune", "LENGTH", NON_NEGATIVE, prune, AVD_SKELETON,
          "Drop spurs shorter than this."),
    SHELL("-from", "X Y", NUMBER, from, AVD_PATH,
          "Where the path starts, in the source's CRS."),
    SHELL("-to", "X Y", NUMBER, to, AVD_PATH,
          "Where the path ends, in the source's CRS."),
    SHELL("-radius", "R", NON_NEGATIVE, radius, AVD_PATH,
          "The radius of the disc that must pass."),
    SHELL("-route", "SRC", TEXT, route.source, AVD_ALONG,
          "The lines to cut, in any CRS."),
    SHELL("-routelayer", "NAME", TEXT, route.layer, AVD_ALONG,
          "The layer of the route's source."),
    SHELL("-routewhere", "WHERE", TEXT, route.where, AVD_ALONG,
          "Take only the lines that match."),
#undef GROUP
#define GROUP "Source"
    ROW("-layer", "NAME", LIST, layers, ALL, AVD_DRIVER_ONLY,
        "The layer of sites, or several between commas."),
    SHARED("-where", "WHERE", TEXT, where, ALL,
           "Take only the sites that match this SQL condition, or the one in @FILE."),
    SHARED("-sql", "SELECT", TEXT, sql, ALL,
           "Take the sites from this query, or from the one in @FILE."),
    SHARED("-dialect", "NAME", TEXT, dialect, ALL,
           "The query's dialect, such as SQLITE or OGRSQL."),
    SHARED("-select", "FIELDS", TEXT, select, ALL,
           "Carry over only these fields, between commas."),
    SHARED("-spat", "XMIN YMIN XMAX YMAX", NUMBER, spat, ALL,
           "Take only the sites that meet this box, in the source's CRS."),
    SHARED("-s_srs", "CRS", TEXT, s_srs, ALL,
           "The source's CRS, where it has none or a wrong one."),
    SHARED("-oo", "KEY=VALUE", PAIRS, oo, ALL,
           "An open option for the source's format. May be repeated."),
    SHARED("-skipfailures", NULL, FLAG, skipfailures, ALL,
           "Skip and count rows with a bad weight or coordinate instead of stopping.",
           .alias = "-skip"),
#undef GROUP
#define GROUP "Destination"
    SHELL("-f", "FORMAT", TEXT, format, ALL,
          "The GDAL format. Default: by the destination's extension.", .alias = "-of"),
    SHARED("-nln", "NAME", TEXT, nln, ALL,
           "The name of the new layer. Default: the name of the command."),
    SHELL("-overwrite", NULL, FLAG, overwrite, ALL,
          "Replace the layer if it exists. Other layers stay."),
    SHELL("-update", NULL, FLAG, update, ALL,
          "Add the layer to an existing destination."),
    SHELL("-append", NULL, FLAG, append, ALL,
          "Add the rows to an existing layer."),
    SHARED("-t_srs", "CRS", TEXT, t_srs, ALL,
           "Reproject the result. Distances and areas are still measured in the source's CRS."),
    SHARED("-a_srs", "CRS", TEXT, a_srs, ALL,
           "Label the result with this CRS without reprojecting it."),
    SHELL("-dsco", "KEY=VALUE", PAIRS, dsco, ALL,
          "A dataset creation option of the format. May be repeated."),
    SHELL("-lco", "KEY=VALUE", PAIRS, lco, ALL,
          "A layer creation option of the format. May be repeated."),
    SHELL("-map", "FILE.svg", TEXT, map, ALL,
          "Also draw the result as an SVG map."),
#undef GROUP
#define GROUP "General"
    SHELL("-json", NULL, FLAG, json, ALL,
          "Print a summary with counts and times as JSON."),
    SHELL("-progress", NULL, FLAG, progress, ALL,
          "Show progress."),
    SHELL("-q", NULL, FLAG, quiet, ALL,
          "Print nothing but warnings and errors.", .alias = "-quiet"),
    SHELL("--config", "KEY VALUE", PAIRS, config, ALL,
          "Set a GDAL configuration option. May be repeated."),
    SHELL("--help", NULL, FLAG, help, ALL,
          "Show the options and examples.", .alias = "-h"),
    SHELL("--version", NULL, FLAG, version, ALL,
          "Show the versions of avd, GDAL, PROJ and GEOS."),
#undef GROUP
};
// clang-format on

const size_t avd_option_count = sizeof avd_option_table / sizeof avd_option_table[0];

static const char *without_dashes(const char *name) {
    return name + strspn(name, "-");
}

const char *avd_option_key(const avd_option *option) {
    return without_dashes(option->name);
}

const avd_option *avd_option_find(const char *name) {
    name = without_dashes(name);
    for (size_t i = 0; i < avd_option_count; i++) {
        const avd_option *option = &avd_option_table[i];
        if (EQUAL(name, avd_option_key(option)) ||
            (option->alias && EQUAL(name, without_dashes(option->alias)))) {
            return option;
        }
    }
    return NULL;
}

size_t avd_option_argument_count(const avd_option *option) {
    size_t count = 0;
    for (const char *word = option->arguments; word; word = strchr(word + 1, ' ')) {
        count++;
    }
    return count;
}

char **avd_option_choices(const avd_option *option) {
    char **choices = CSLTokenizeString2(option->choices, "|", 0);
    for (char **choice = choices; *choice; choice++) {
        (*choice)[strcspn(*choice, "/")] = '\0';
    }
    return choices;
}

char *avd_option_describe_choices(const avd_option *option) {
    char *text = CPLCalloc(strlen(option->choices) + 1, sizeof " (or )");
    char *end = text;
    const char *closing = "";
    for (const char *c = option->choices; *c; c++) {
        if (*c == '/') {
            end = stpcpy(end, " (or ");
            closing = ")";
        } else if (*c == '|') {
            end = stpcpy(stpcpy(end, closing), ", ");
            closing = "";
        } else {
            *end++ = *c;
        }
    }
    stpcpy(end, closing);
    return text;
}

int avd_option_find_choice(const avd_option *option, const char *name) {
    int number = 1;
    for (const char *choice = option->choices;; choice++) {
        const size_t length = strcspn(choice, "/|");
        if (length == strlen(name) && EQUALN(choice, name, length)) {
            return number;
        }
        choice += length;
        if (*choice == '\0') {
            return 0;
        }
        number += *choice == '|';
    }
}
