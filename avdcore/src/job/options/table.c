/* The options. A new one needs a row here and, if the job heeds it, a member in avd_settings. It
 * then appears in every front end. */
#include "job/options/table.h"

enum {
    CHOOSING = AVD_HUFF | AVD_LOCATE, /* their customers pick a site */
    WEIGHTED =
        AVD_VORONOI | AVD_ASSIGN | AVD_WHATIF | AVD_CIRCLE | AVD_ALONG | CHOOSING | AVD_BALANCE,
    PRICED = WEIGHTED & ~AVD_BALANCE,
    SHIFTED = PRICED & ~AVD_HUFF, /* their costs may be negative */
    BOUNDED = AVD_VORONOI | AVD_WHATIF | AVD_CIRCLE | AVD_PATH | AVD_BALANCE,
    DRAWN = BOUNDED | AVD_SKELETON,
    TRAVELLING = AVD_VORONOI | AVD_ASSIGN | AVD_WHATIF | CHOOSING,
    SERVING = TRAVELLING | AVD_BALANCE,
    CHANGING = AVD_WHATIF | AVD_HUFF,
    ALL = WEIGHTED | DRAWN
};

#define MEMBER(name) offsetof(avd_settings, name)
#define NO_MEMBER 0
#define EVERYWHERE (AVD_FOR_SHELL | AVD_FOR_DRIVER | AVD_FOR_MEMORY)

// clang-format off
#define ROW(dashes, key_, arguments_, type_, member_, commands_, front_ends_, ...)                 \
    {{.name = dashes key_, .key = (key_), .arguments = (arguments_), .type = AVD_OPTION_##type_,   \
      .commands = (commands_), .front_ends = (front_ends_), .group = GROUP, .help = __VA_ARGS__},  \
     (member_)}

/* What the job heeds, and the layers that it reads. */
#define JOB(key, arguments, type, member, commands, ...)                                           \
    ROW("-", key, arguments, type, MEMBER(member), commands, EVERYWHERE, __VA_ARGS__)
#define INPUT(key, commands, ...)                                                                  \
    ROW("-", key, "SRC", SOURCE, NO_MEMBER, commands, EVERYWHERE, __VA_ARGS__)

/* What concerns files: for the command and the driver, or for the command alone. */
#define FILES(key, arguments, type, commands, ...)                                                 \
    ROW("-", key, arguments, type, NO_MEMBER, commands, AVD_FOR_SHELL | AVD_FOR_DRIVER, __VA_ARGS__)
#define SHELL(key, arguments, type, commands, ...)                                                 \
    ROW("-", key, arguments, type, NO_MEMBER, commands, AVD_FOR_SHELL, __VA_ARGS__)
#define LONG(key, arguments, type, ...)                                                            \
    ROW("--", key, arguments, type, NO_MEMBER, ALL, AVD_FOR_SHELL, __VA_ARGS__)

const avd_option_row avd_option_table[] = {
#define GROUP "Cost"
    JOB("weight", "FIELD", FIELD, weight, WEIGHTED,
        "Divide each site's distance by this field, so that bigger stores draw from farther. "
        "A site of weight 0 takes no part."),
    JOB("decay", "B", POSITIVE, decay, WEIGHTED,
        "The exponent of distance in Huff's model: use the B-th root of the weight. 2 gives "
        "Reilly's law. Default: 1."),
    JOB("attraction", "A", POSITIVE, attraction, WEIGHTED,
        "The exponent of size in Huff's model: raise the weight to the power A. Default: 1.",
        .needs = "weight"),
    JOB("offset", "FIELD", FIELD, offset, SHIFTED,
        "Subtract this field from the cost: a head start, or a handicap if negative."),
    JOB("price", "FIELD", FIELD, price, PRICED,
        "Add this field, divided by the rate, to the cost: the price at the door."),
    JOB("rate", "R", POSITIVE, rate, PRICED,
        "The price of travelling one unit of length. Default: 1.",
        .needs = "price"),
    JOB("power", "FIELD", FIELD, power, SHIFTED,
        "Make the cost d^2 - r^2, with the radius r from this field: the power diagram. "
        "Euclidean, with no other weight."),
#undef GROUP
#define GROUP "Distance"
    JOB("metric", "NAME", CHOICE, metric, WEIGHTED,
        "How distance is measured. Default: euclidean.",
        .choices = "euclidean/l2|manhattan/l1|chebyshev/linf|lp|convex|karlsruhe"),
    JOB("p", "P", NUMBER, p, WEIGHTED,
        "The exponent of the lp metric, 1 or more."),
    JOB("shape", "WKT", TEXT, shape, WEIGHTED,
        "The convex metric's polygon, around the origin: all that lies within 1 of a site."),
    JOB("rotate", "DEG", NUMBER, rotate, WEIGHTED,
        "Turn the metric's axes counter-clockwise, to fit a street grid."),
    JOB("ellipse", "MAJOR MINOR ANGLE", FIELD, ellipse, WEIGHTED,
        "Three fields that give each site its own unit ellipse. The angle is in degrees "
        "counter-clockwise from +x."),
    JOB("center", "X Y", NUMBER, center, WEIGHTED,
        "The hub of the karlsruhe metric's rays and circles, in the source's CRS.",
        .alias = "-centre"),
    JOB("ground", NULL, FLAG, ground, ALL,
        "Measure in metres on the ground although the source is projected, as Web Mercator "
        "needs. A lon/lat source is always measured so."),
#undef GROUP
#define GROUP "Roads"
    INPUT("roads", TRAVELLING,
        "Measure along these lines, in any CRS, or along the ways of an OpenStreetMap .osm.pbf or "
        ".osm file: from the road point nearest to a place to the one nearest to the site."),
    FILES("roadslayer", "NAME", TEXT, TRAVELLING,
        "The layer of the roads' source.",
        .needs = "roads"),
    FILES("roadswhere", "WHERE", TEXT, TRAVELLING,
        "Take only the roads that match.",
        .needs = "roads"),
    JOB("mode", "NAME", CHOICE, mode, TRAVELLING,
        "Which ways of OpenStreetMap may be used, in which direction and how fast. Default: car.",
        .choices = "car|bike/bicycle|walk/foot",
        .needs = "roads"),
    JOB("minutes", NULL, FLAG, minutes, TRAVELLING,
        "Measure the quickest way, in minutes. -maxdist, offsets and costs are then minutes too.",
        .needs = "roads"),
    JOB("speed", "FIELD|NUMBER", TEXT, speed, TRAVELLING,
        "The field of each road's speed, or one speed for all, in km/h.",
        .needs = "minutes"),
    JOB("mph", NULL, FLAG, mph, TRAVELLING,
        "The speeds are in miles per hour.",
        .needs = "speed"),
    JOB("oneway", "FIELD", FIELD, oneway, TRAVELLING,
        "The field of each road's direction. 1, yes, F or FT: as drawn. -1, T or TF: against it. "
        "0, no, B or null: both ways. N: closed.",
        .needs = "roads"),
    JOB("outward", NULL, FLAG, outward, TRAVELLING,
        "Travel from the site to the place, as an ambulance does, and not to the site.",
        .needs = "roads"),
    JOB("snap", "D", POSITIVE, snap, TRAVELLING,
        "Leave out places and sites that are farther than this from any road, or deeper inside a "
        "barrier. Default: no limit."),
    JOB("gap", "D", NON_NEGATIVE, gap, TRAVELLING,
        "Join a line's end to any other line this near. Default: a millimetre.",
        .needs = "roads"),
    JOB("crossings", "NAME", CHOICE, crossings, TRAVELLING,
        "What two lines are that cross with no shared vertex. Default: bridge.",
        .choices = "bridge|join",
        .needs = "roads"),
    JOB("minpart", "L", NON_NEGATIVE, minpart, TRAVELLING,
        "Start nobody on a detached set of roads that is shorter than this. Default: a hundredth "
        "of the longest, and at most 5 km.",
        .needs = "roads"),
#undef GROUP
#define GROUP "Barriers"
    INPUT("barrier", TRAVELLING,
        "Measure the shortest way that enters none of these polygons and crosses none of these "
        "lines, in any CRS."),
    FILES("barrierlayer", "NAME", TEXT, TRAVELLING,
        "The layer of the barriers' source.",
        .needs = "barrier"),
    FILES("barrierwhere", "WHERE", TEXT, TRAVELLING,
        "Take only the barriers that match.",
        .needs = "barrier"),
    INPUT("within", TRAVELLING,
        "Measure the shortest way that stays within these polygons, in any CRS."),
    FILES("withinlayer", "NAME", TEXT, TRAVELLING,
        "The layer of the polygons to stay within.",
        .needs = "within"),
    FILES("withinwhere", "WHERE", TEXT, TRAVELLING,
        "Stay within only the polygons that match.",
        .needs = "within"),
#undef GROUP

#define GROUP "Diagram"
    JOB("farthest", NULL, FLAG, farthest, AVD_VORONOI | AVD_ASSIGN | AVD_ALONG,
        "Give each place to the dearest site instead of the cheapest."),
    JOB("order", "K", COUNT, order, AVD_VORONOI | AVD_ASSIGN,
        "Give each place to its K cheapest sites. Default: 1."),
    JOB("ranked", NULL, FLAG, ranked, AVD_VORONOI | AVD_ASSIGN,
        "Keep those K sites in order of choice.",
        .needs = "order"),
    JOB("maxdist", "D", POSITIVE, maxdist, SERVING | AVD_ALONG,
        "Let a site compete only within this distance. Places out of everyone's reach stay "
        "empty."),
    JOB("bands", "D1,D2,...", TEXT, bands, AVD_VORONOI,
        "Part each region by the distance to its site, with one row for each band. The field "
        "band is the least of these values that the distance does not exceed, or null."),
    JOB("clipdst", "AREA", AREA, clipdst, BOUNDED | CHOOSING,
        "The study area: XMIN YMIN XMAX YMAX or WKT in the output's CRS, or a source of "
        "polygons in any CRS. Default: the sites' box, grown on each side by a tenth of its "
        "longer side."),
    FILES("clipdstlayer", "NAME", TEXT, BOUNDED | CHOOSING,
        "The layer of the study area's source.",
        .needs = "clipdst"),
    FILES("clipdstwhere", "WHERE", TEXT, BOUNDED | CHOOSING,
        "Make the study area of only the polygons that match.",
        .needs = "clipdst"),
    JOB("tolerance", "T", POSITIVE, tolerance, DRAWN,
        "How far a drawn edge may lie from the true one. Default: the study area's longer side "
        "/ (1000 sqrt(sites))."),
    JOB("engine", "NAME", CHOICE, engine, BOUNDED,
        "The algorithm, for comparisons. Default: auto.",
        .choices = "auto|incremental|envelope"),
    JOB("threads", "N", COUNT, threads, ALL,
        "The number of threads; the result does not depend on it. Default: one per processor."),
#undef GROUP
#define GROUP "Analysis"
    INPUT("demand", SERVING,
        "Customers, as points, lines or polygons in any CRS.",
        .required_by = AVD_ASSIGN | CHOOSING),
    FILES("demandlayer", "NAME", TEXT, SERVING,
        "The layer of the demand's source.",
        .needs = "demand"),
    FILES("demandwhere", "WHERE", TEXT, SERVING,
        "Take only the demand that matches.",
        .needs = "demand"),
    JOB("sum", "FIELD", FIELD, sum, SERVING & ~AVD_ASSIGN,
        "Add up this field of the demand instead of counting its features.",
        .needs = "demand"),
    JOB("with", "LIST", CHOICES, with, AVD_VORONOI | AVD_BALANCE,
        "Also write borders, their junctions, lines between neighbouring sites, or the roads cut by "
        "owner, as the layers NAME_edges, NAME_vertices, NAME_links and NAME_roads.",
        .choices = "edges|vertices|links|roads"),
    JOB("close", "WHERE", CONDITION, close, CHANGING,
        "Close the sites that match."),
    INPUT("open", CHANGING,
        "Open the sites of this source, which has the same cost fields."),
    SHELL("openlayer", "NAME", TEXT, CHANGING,
        "The layer of the sites to open.",
        .needs = "open"),
    SHELL("openwhere", "WHERE", TEXT, CHANGING,
        "Open only the sites that match.",
        .needs = "open"),
    JOB("kind", "NAME", CHOICE, kind, AVD_CIRCLE,
        "The largest empty circle, the smallest enclosing circle or the thinnest annulus.",
        .choices = "empty|enclosing|annulus",
        .required_by = AVD_CIRCLE),
    JOB("count", "N", COUNT, count, AVD_CIRCLE,
        "Find the N largest empty circles at separate places. Default: 1."),
    JOB("prune", "LENGTH", NON_NEGATIVE, prune, AVD_SKELETON,
        "Drop spurs shorter than this."),
    JOB("from", "X Y", NUMBER, from, AVD_PATH,
        "Where the path starts, in the source's CRS.",
        .required_by = AVD_PATH),
    JOB("to", "X Y", NUMBER, to, AVD_PATH,
        "Where the path ends, in the source's CRS.",
        .required_by = AVD_PATH),
    JOB("radius", "R", NON_NEGATIVE, radius, AVD_PATH,
        "The radius of the disc that must pass.",
        .required_by = AVD_PATH),
    INPUT("route", AVD_ALONG,
        "The lines to cut, in any CRS.",
        .required_by = AVD_ALONG),
    SHELL("routelayer", "NAME", TEXT, AVD_ALONG,
        "The layer of the route's source.",
        .needs = "route"),
    SHELL("routewhere", "WHERE", TEXT, AVD_ALONG,
        "Take only the lines that match.",
        .needs = "route"),
#undef GROUP
#define GROUP "Markets"
    JOB("count", "K", COUNT, count, AVD_LOCATE,
        "How many sites to choose.",
        .required_by = AVD_LOCATE),
    JOB("goal", "NAME", CHOICE, goal, AVD_LOCATE,
        "The least travel, the most demand within -maxdist, or the most demand under Huff's model "
        "against the rivals. Default: median.",
        .choices = "median|cover|share"),
    JOB("ours", "WHERE", CONDITION, ours, CHOOSING,
        "The sites that match are ours, and open already."),
    JOB("rivals", "WHERE", CONDITION, rivals, AVD_LOCATE,
        "The sites that match are our rivals', and open already."),
    JOB("order", "K", COUNT, order, CHOOSING,
        "Customers consider only their K cheapest sites. Default: all."),
    JOB("mindist", "D", NON_NEGATIVE, mindist, CHOOSING,
        "Count a shorter distance as this."),
    JOB("with", "LIST", CHOICES, with_customers, AVD_HUFF,
        "Also write the demand, with its likeliest site and the chances, as the layer "
        "NAME_customers.",
        .choices = "customers"),
    JOB("fit", "FIELD", FIELD, fit, AVD_HUFF,
        "Find the attraction and the decay from the sites that customers chose, which this field of "
        "the demand names by FID. -sum counts the visits.",
        .needs = "weight"),
    JOB("key", "FIELD", FIELD, key, AVD_HUFF,
        "Customers name their site by its value in this field.",
        .needs = "fit"),
    SHELL("surface", "FILE.tif", TEXT, AVD_HUFF,
        "Also write the chance of picking a site of ours as a GeoTIFF.",
        .needs = "ours"),
    ROW("-", "cell", "SIZE", POSITIVE, MEMBER(cell), AVD_HUFF, AVD_FOR_SHELL,
        "The side of the surface's cells, in the output's units, or in metres if those are degrees. "
        "Default: a thousandth of the study area's longer side.",
        .needs = "surface"),
    JOB("capacity", "FIELD", FIELD, capacity, AVD_BALANCE,
        "Make the shares proportional to this field. Default: equal."),
#undef GROUP

#define GROUP "Source"
    ROW("-", "layer", "NAME", LIST, NO_MEMBER, ALL, AVD_FOR_DRIVER,
        "The layer of sites, or several between commas."),
    FILES("where", "WHERE", TEXT, ALL,
        "Take only the sites that match this SQL condition, or the one in @FILE."),
    FILES("sql", "SELECT", TEXT, ALL,
        "Take the sites from this query, or from the one in @FILE."),
    FILES("dialect", "NAME", TEXT, ALL,
        "The query's dialect, such as SQLITE or OGRSQL.",
        .needs = "sql"),
    FILES("select", "FIELDS", TEXT, ALL,
        "Carry over only these fields, between commas."),
    ROW("-", "spat", "XMIN YMIN XMAX YMAX", NUMBER, MEMBER(spat), ALL, AVD_FOR_SHELL | AVD_FOR_DRIVER,
        "Take only the sites that meet this box, in the source's CRS."),
    FILES("s_srs", "CRS", TEXT, ALL,
        "The source's CRS, where it has none or a wrong one."),
    FILES("oo", "KEY=VALUE", PAIRS, ALL,
        "An open option for the source's format. May be repeated."),
    JOB("skipfailures", NULL, FLAG, skipfailures, ALL,
        "Skip and count rows with a bad weight or coordinate instead of stopping.",
        .alias = "-skip"),
#undef GROUP
#define GROUP "Destination"
    SHELL("f", "FORMAT", TEXT, ALL,
        "The GDAL format. Default: by the destination's extension.", .alias = "-of"),
    FILES("nln", "NAME", TEXT, ALL,
        "The name of the new layer. Default: the name of the command."),
    SHELL("overwrite", NULL, FLAG, ALL,
        "Replace the layer if it exists. Other layers stay."),
    SHELL("update", NULL, FLAG, ALL,
        "Add the layer to an existing destination."),
    SHELL("append", NULL, FLAG, ALL,
        "Add the rows to an existing layer."),
    FILES("t_srs", "CRS", TEXT, ALL,
        "Reproject the result. Distances and areas are still measured in the source's CRS."),
    FILES("a_srs", "CRS", TEXT, ALL,
        "Label the result with this CRS without reprojecting it."),
    SHELL("dsco", "KEY=VALUE", PAIRS, ALL,
        "A dataset creation option of the format. May be repeated."),
    SHELL("lco", "KEY=VALUE", PAIRS, ALL,
        "A layer creation option of the format. May be repeated."),
    SHELL("map", "FILE.svg", TEXT, ALL,
        "Also draw the result as an SVG map."),
#undef GROUP
#define GROUP "General"
    SHELL("json", NULL, FLAG, ALL,
        "Print a summary with counts and times as JSON."),
    SHELL("progress", NULL, FLAG, ALL,
        "Show progress."),
    SHELL("q", NULL, FLAG, ALL,
        "Print nothing but warnings and errors.", .alias = "-quiet"),
    LONG("config", "KEY VALUE", PAIRS,
        "Set a GDAL configuration option. May be repeated."),
    LONG("help", NULL, FLAG,
        "Show the options and examples.", .alias = "-h"),
    LONG("version", NULL, FLAG,
        "Show the versions of avd, GDAL, PROJ and GEOS."),
#undef GROUP
};
// clang-format on

const size_t avd_option_count = AVD_COUNT_OF(avd_option_table);
