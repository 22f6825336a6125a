"""What dialogs need beyond the library's tables of commands and options: labels, an order, the
kinds of layer, and other help where the table's speaks of a shell. A command or an option that is
not listed here still appears, under its own name.

Users' models and scripts store the ids, the parameter and output names, and the numbers of the
choices. None of these may change; labels and help may.
"""
from typing import Dict, NamedTuple, Sequence

from qgis.core import QgsProcessing

Types = QgsProcessing.SourceType
# Tables too, since they may have columns of coordinates.
ANY, POINTS = Types.TypeVector, Types.TypeVectorPoint
LINES, POLYGONS = Types.TypeVectorLine, Types.TypeVectorPolygon


class Entry(NamedTuple):
    label: str
    help: str = ""
    advanced: bool = True
    is_length: bool = False
    layers: Sequence[int] = (ANY,)
    parent: str = ""  # the layer of a field, where the table of options does not tell


def basic(label: str, help: str = "", is_length: bool = False,
          layers: Sequence[int] = (ANY,)) -> Entry:
    return Entry(label, help, False, is_length, layers)


# By the parameter's name, or by COMMAND:NAME. Dialogs show the required ones first.
PARAMETERS: Dict[str, Entry] = {
    "INPUT": basic("Sites", "Points, lines or polygons, or a table with coordinates. Each feature "
                   "is one site."),
    "skeleton:INPUT": basic("Polygons", "Each gets its own skeleton.", layers=[POLYGONS]),
    "path:INPUT": basic("Obstacles", "Points, lines or polygons."),
    "KIND": basic("Kind"),
    "locate:INPUT": basic("Sites and candidates", "Those that are neither ours nor rivals' are the "
                          "candidates."),
    "locate:COUNT": basic("Sites to choose"),
    "GOAL": basic("Goal"),
    "OURS": basic("Our sites", "An expression that is true for them."),
    "RIVALS": basic("Rivals' sites", "An expression that is true for them."),
    "CAPACITY": basic("Capacity"),
    "COUNT": basic("Number of circles", "For empty circles at separate places. Default: 1."),
    "FROM": basic("Start", "Where the path starts."),
    "TO": basic("End", "Where the path ends."),
    "RADIUS": basic("Radius", is_length=True),
    "ROUTE": basic("Route", layers=[LINES]),
    "PRUNE": basic("Shortest spur", is_length=True),
    "CLOSE": basic("Sites to close", "An expression that is true for them."),
    "OPEN": basic("Sites to open", "They need the same cost fields as the sites."),

    "WEIGHT": basic("Weight"),
    "DECAY": basic("Distance decay"),
    "ATTRACTION": Entry("Attraction"),
    "ROADS": basic("Roads", "Lines in any CRS, or an OpenStreetMap .osm.pbf or .osm file, which is "
                   "read whole."),
    "MODE": basic("Mode of travel"),
    "MINUTES": basic("Measure in minutes", "Take the quickest way. The maximum and least distance, "
                     "the bands and the head starts are then minutes too."),
    "SPEED": Entry("Speed"),
    "MPH": Entry("Speeds in mph"),
    "ONEWAY": Entry("One-way field", "1, yes, F or FT: as drawn. Minus 1, T or TF: against it. 0, "
                    "no, B or null: both ways. N: closed."),
    "OUTWARD": Entry("Travel from the site"),
    "SNAP": Entry("Longest step to a road", is_length=True),
    "GAP": Entry("Widest gap in the roads", is_length=True),
    "CROSSINGS": Entry("Crossings"),
    "MINPART": Entry("Shortest part of the roads", is_length=True),
    "BARRIER": basic("Barriers"),
    "WITHIN": basic("Stay within", layers=[POLYGONS]),
    "METRIC": basic("Distance", "How distance is measured. The last three need an advanced "
                    "parameter."),
    "OFFSET": Entry("Head start", "Subtracted from the cost. In the layer's units; metres for "
                    "lon/lat."),
    "PRICE": Entry("Price"),
    "RATE": Entry("Travel cost", "The price of travelling one unit of the layer; one metre for "
                  "lon/lat. Default: 1."),
    "POWER": Entry("Power radius"),
    "P": Entry("Exponent of Lp"),
    "SHAPE": Entry("Convex shape", "A convex polygon around the origin, as WKT: all that lies "
                   "within 1 of a site."),
    "ROTATE": Entry("Rotation", "Turns the axes of the distance to fit a street grid, in degrees "
                    "counter-clockwise."),
    "ELLIPSE_MAJOR": Entry("Ellipse: major axis"),
    "ELLIPSE_MINOR": Entry("Ellipse: minor axis"),
    "ELLIPSE_ANGLE": Entry("Ellipse: angle"),
    "CENTER": Entry("Karlsruhe centre", "The hub of the rays and rings."),

    "CLIPDST": basic("Study area", "Polygons in any CRS. Default: the sites' box, grown on each "
                     "side by a tenth of its longer side.", layers=[POLYGONS]),
    "EXTENT": Entry("Study extent", "A box, in place of a study area."),
    "MAXDIST": basic("Maximum distance", is_length=True),
    "MINDIST": Entry("Least distance", is_length=True),
    "BANDS": basic("Bands", "Parts each region by the distance to its site: metres or minutes "
                   "between commas, such as 5,10,15.", is_length=True),
    "huff:ORDER": Entry("Sites considered"),
    "locate:ORDER": Entry("Sites considered"),
    "ORDER": basic("Order", "Gives each place to this many cheapest sites. Default: 1."),
    "RANKED": Entry("Rank the sites", "Keeps those sites in order of choice."),
    "FARTHEST": Entry("Farthest site"),
    "DEMAND": basic("Demand"),
    "SUM": basic("Demand field"),
    "FIT": Entry("Chosen site", "Finds the attraction and the decay from the sites that customers "
                 "chose, which this field names by feature id.", parent="DEMAND"),
    "KEY": Entry("Key of the sites"),
    "WITH": basic("Further layers", "They are written beside the main one."),

    "TOLERANCE": Entry("Tolerance", "How far a drawn edge may lie from the true one. The default "
                       "suits the size of the regions.", is_length=True),
    "GROUND": Entry("Measure on the ground"),
    "S_SRS": Entry("CRS of the sites", "Where the layer has none, or a wrong one."),
    "T_SRS": Entry("CRS of the result", "Distances and areas are still measured in that of the "
                   "sites."),
    "SKIPFAILURES": Entry("Skip bad rows"),
    "THREADS": Entry("Threads")}

# Lengths that are minutes under MINUTES.
TIMES = ("MAXDIST", "MINDIST", "BANDS")

# Options that have no parameter.
LEFT_OUT = ("engine",)

CHOICES = {"euclidean": "Straight line", "convex": "Convex shape",
           "karlsruhe": "Karlsruhe (rays and rings)", "empty": "Largest empty circle",
           "enclosing": "Smallest enclosing circle", "annulus": "Thinnest annulus",
           "edges": "Borders", "vertices": "Junctions", "links": "Links between neighbours",
           "roads": "Roads by owner", "bridge": "Are bridges", "join": "Are junctions",
           "median": "Least travel", "cover": "Widest cover", "share": "Largest share"}


class Output(NamedTuple):
    name: str
    label: str


# Further layers, by the suffix that the job gives them.
FURTHER = {"_edges": Output("EDGES", "Borders"), "_vertices": Output("VERTICES", "Junctions"),
           "_links": Output("LINKS", "Links"), "_shape": Output("OUTLINE", "Circle"),
           "_roads": Output("OWNED_ROADS", "Roads"), "_customers": Output("CUSTOMERS", "Customers")}


class Dialog(NamedTuple):
    title: str
    result: str
    geometry: int
    help: str
    suffixes: Sequence[str] = ()  # of further layers, beside those of WITH


DIALOGS = {
    "voronoi": Dialog(
        "Voronoi regions", "Regions", POLYGONS,
        "Gives each place to the site with the lowest cost: Thiessen polygons or, with a weight, "
        "trading areas. The regions tile the study area with no gaps or overlaps.\n"
        "Each region has site_fid, the attributes of its site, and cell_area. With an order above "
        "1, site_fids lists its sites instead."),
    "assign": Dialog(
        "Assign demand to sites", "Assigned demand", Types.TypeVectorAnyGeometry,
        "Finds the cheapest site for each customer. The result is the demand with its own fields, "
        "plus site_fid and cost. With an order above 1, site_fids lists the choices."),
    "whatif": Dialog(
        "What if sites open or close", "Changes", POLYGONS,
        "Shows the ground that changes hands when sites close or open: one polygon for each pair "
        "of old and new owner, with from_fid, to_fid, to_new, cell_area and demand. The log lists "
        "each site's gain or loss."),
    "huff": Dialog(
        "Market shares (Huff)", "Shares", Types.TypeVectorAnyGeometry,
        "Shares each customer among the sites, by their size and distance. The result is the "
        "sites with the demand that they can expect, and its share. If sites open or close, "
        "before is their demand without the change."),
    "locate": Dialog(
        "Choose the best sites", "Chosen sites", Types.TypeVectorAnyGeometry,
        "Chooses among candidates for the least travel, the most demand within a distance, or the "
        "largest share against rivals. The log says how near the best possible the choice is."),
    "balance": Dialog(
        "Balanced territories", "Territories", POLYGONS,
        "Divides the study area so that each site holds its share of the demand, or of the area, "
        "with the least travel. Each territory has the head start that draws it, as offset."),
    "circle": Dialog(
        "Empty or enclosing circle", "Centre", POINTS,
        "Finds the place farthest from all sites, the place from which all are nearest, or the "
        "thinnest ring that holds them. The result is the centre with its radius; the shape "
        "itself is a second layer.", ["_shape"]),
    "skeleton": Dialog(
        "Skeleton of polygons", "Skeleton", LINES,
        "Draws the medial axis inside each polygon, such as the centre line of a river. The lines "
        "have site_fid and clearance, the distance to the outline."),
    "path": Dialog(
        "Clear path between obstacles", "Path", LINES,
        "Finds a line on which a disc passes from one place to another without touching an "
        "obstacle or leaving the study area. It fails if there is none."),
    "along": Dialog(
        "Cheapest site along a route", "Stretches", LINES,
        "Cuts a route where the cheapest site changes. The pieces come in order, with route_fid, "
        "site_fid and the measures from_m and to_m.")}


def entry(command: str, name: str) -> Entry:
    return PARAMETERS.get(f"{command}:{name}") or PARAMETERS.get(name) or Entry(name.capitalize())


def further(suffix: str) -> Output:
    return FURTHER.get(suffix) or Output(f"{suffix[1:].upper()}_LAYER", suffix[1:].capitalize())
