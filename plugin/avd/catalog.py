"""The algorithms and their parameters.

Users' models and scripts store the ids, the parameter and output names, and the numbers of the
choices. None of these may change; labels and help may.
"""
from typing import NamedTuple, Sequence

from qgis.core import QgsProcessing

from .parameters import (INPUT, Choice, Choices, Condition, Count, Crs, DemandField, Distance,
                         EllipseField, Extent, Field, Flag, Layer, Number, Parameter, Point, Text)

Types = QgsProcessing.SourceType
# Tables too, since the command finds their coordinates.
ANY = [Types.TypeVector]


class Extra(NamedTuple):
    """A further layer, which the command writes beside the main one."""
    output: str
    label: str
    suffix: str


class Command(NamedTuple):
    name: str
    title: str
    result: str
    geometry: int
    help: str
    parameters: Sequence[Parameter]
    extras: Sequence[Extra] = ()


SITES = Layer(INPUT, "Sites", "Points, lines or polygons, or a table with coordinates. Each "
              "feature is one site.", ANY, required=True)

COST = [
    Field("WEIGHT", "Weight", "Distance is divided by this field, so that bigger stores draw from "
          "farther. A site of weight 0 takes no part."),
    Number("DECAY", "Distance decay", "Uses this root of the weight, as in Huff's model. 2 gives "
           "Reilly's law."),
    Choice("METRIC", "Distance", "How distance is measured. The last three need an advanced "
           "parameter.",
           {"euclidean": "Straight line", "manhattan": "Manhattan", "chebyshev": "Chebyshev",
            "lp": "Lp", "convex": "Convex shape", "karlsruhe": "Karlsruhe (rays and rings)"}),
    Field("OFFSET", "Head start", "Subtracted from the cost. In the layer's units; metres for "
          "lon/lat.", advanced=True),
    Field("PRICE", "Price", "The price at the door, to which the cost of travel is added.",
          advanced=True),
    Number("RATE", "Travel cost", "The price of travelling one unit of the layer; one metre for "
           "lon/lat. Default: 1.", advanced=True),
    Field("POWER", "Power radius", "Makes the cost d² − r², the power diagram. For straight lines, "
          "with no other weight.", advanced=True),
    Number("P", "Exponent of Lp", "1 or more.", advanced=True),
    Text("SHAPE", "Convex shape", "A convex polygon around the origin, as WKT: all that lies "
         "within 1 of a site.", advanced=True),
    Number("ROTATE", "Rotation", "Turns the axes of the distance to fit a street grid, in degrees "
           "counter-clockwise.", advanced=True),
    EllipseField("ELLIPSE_MAJOR", "Ellipse: major axis", "With the next two fields, gives each "
                 "site its own unit ellipse.", advanced=True, option="-ellipse"),
    EllipseField("ELLIPSE_MINOR", "Ellipse: minor axis", "The shorter half-axis.", advanced=True),
    EllipseField("ELLIPSE_ANGLE", "Ellipse: angle", "In degrees counter-clockwise from east.",
                 advanced=True),
    Point("CENTER", "Karlsruhe centre", "The hub of the rays and rings.", advanced=True)]

FARTHEST = Flag("FARTHEST", "Farthest site", "Gives each place to the dearest site instead of the "
                "cheapest.", advanced=True)
ORDER = [Count("ORDER", "Order", "Gives each place to this many cheapest sites. Default: 1."),
         Flag("RANKED", "Rank the sites", "Keeps those sites in order of choice.", advanced=True)]
MAXDIST = Distance("MAXDIST", "Maximum distance", "A site competes only within this distance. "
                   "Places out of everyone's reach go to no one.")
AREA = [Layer("CLIPDST", "Study area", "Polygons in any CRS. Default: the sites' box, grown on "
              "each side by a tenth of its longer side.", [Types.TypeVectorPolygon]),
        Extent("EXTENT", "Study extent", "A box, in place of a study area.", advanced=True,
               option="-clipdst")]
TOLERANCE = Distance("TOLERANCE", "Tolerance", "How far a drawn edge may lie from the true one. "
                     "The default suits the size of the regions.", advanced=True)
DEMAND = [Layer("DEMAND", "Demand", "Customers to count in each region. Lines and polygons are "
                "shared by length and area.", ANY),
          DemandField("SUM", "Demand field", "Adds up this field instead of counting features.")]
WITH = Choices("WITH", "Further layers", "They are written beside the regions.",
               {"edges": "Borders", "vertices": "Junctions", "links": "Links between neighbours"},
               required=False)
GENERAL = [
    Flag("GROUND", "Measure on the ground", "Measures true metres although the layer is projected, "
         "as Web Mercator needs. Lon/lat is always measured so.", advanced=True),
    Crs("S_SRS", "CRS of the sites", "Where the layer has none, or a wrong one.", advanced=True),
    Crs("T_SRS", "CRS of the result", "Distances and areas are still measured in that of the "
        "sites.", advanced=True),
    Flag("SKIPFAILURES", "Skip bad rows", "Skips and counts rows with a bad weight or coordinate "
         "instead of stopping.", advanced=True),
    Count("THREADS", "Threads", "The result does not depend on it. Default: one per processor.",
          advanced=True)]

COMMANDS = [
    Command(
        "voronoi", "Voronoi regions", "Regions", Types.TypeVectorPolygon,
        "Gives each place to the site with the lowest cost: Thiessen polygons or, with a weight, "
        "trading areas. The regions tile the study area with no gaps or overlaps.\n"
        "Each region has site_fid, the attributes of its site, and cell_area. With an order above "
        "1, site_fids lists its sites instead.",
        [SITES, *COST, *AREA, MAXDIST, *ORDER, FARTHEST, *DEMAND, WITH, TOLERANCE, *GENERAL],
        [Extra("EDGES", "Borders", "_edges"), Extra("VERTICES", "Junctions", "_vertices"),
         Extra("LINKS", "Links", "_links")]),
    Command(
        "assign", "Assign demand to sites", "Assigned demand", Types.TypeVectorAnyGeometry,
        "Finds the cheapest site for each customer. The result is the demand with its own fields, "
        "plus site_fid and cost. With an order above 1, site_fids lists the choices.",
        [SITES, Layer("DEMAND", "Demand", "The customers, in any CRS.", ANY, required=True), *COST,
         MAXDIST, *ORDER, FARTHEST, *GENERAL]),
    Command(
        "whatif", "What if sites open or close", "Changes", Types.TypeVectorPolygon,
        "Shows the ground that changes hands when sites close or open: one polygon for each pair "
        "of old and new owner, with from_fid, to_fid, to_new, cell_area and demand. The log lists "
        "each site's gain or loss.",
        [SITES, Condition("CLOSE", "Sites to close", "An expression that is true for them."),
         Layer("OPEN", "Sites to open", "They need the same cost fields as the sites.", ANY),
         *COST, *AREA, MAXDIST, *DEMAND, TOLERANCE, *GENERAL]),
    Command(
        "circle", "Empty or enclosing circle", "Centre", Types.TypeVectorPoint,
        "Finds the place farthest from all sites, the place from which all are nearest, or the "
        "thinnest ring that holds them. The result is the centre with its radius; the shape "
        "itself is a second layer.",
        [SITES,
         Choice("KIND", "Kind", "An empty circle has its centre in the study area.",
                {"empty": "Largest empty circle", "enclosing": "Smallest enclosing circle",
                 "annulus": "Thinnest annulus"}),
         Count("COUNT", "Number of circles", "For empty circles at separate places. Default: 1."),
         *COST, *AREA, TOLERANCE, *GENERAL],
        [Extra("OUTLINE", "Circle", "_shape")]),
    Command(
        "skeleton", "Skeleton of polygons", "Skeleton", Types.TypeVectorLine,
        "Draws the medial axis inside each polygon, such as the centre line of a river. The lines "
        "have site_fid and clearance, the distance to the outline.",
        [Layer(INPUT, "Polygons", "Each gets its own skeleton.", [Types.TypeVectorPolygon],
               required=True),
         Distance("PRUNE", "Shortest spur", "Spurs shorter than this are dropped."), TOLERANCE,
         *GENERAL]),
    Command(
        "path", "Clear path between obstacles", "Path", Types.TypeVectorLine,
        "Finds a line on which a disc passes from one place to another without touching an "
        "obstacle or leaving the study area. It fails if there is none.",
        [Layer(INPUT, "Obstacles", "Points, lines or polygons.", ANY, required=True),
         Point("FROM", "Start", "Where the path starts.", required=True),
         Point("TO", "End", "Where the path ends.", required=True),
         Distance("RADIUS", "Radius", "Of the disc that must pass.", required=True), *AREA,
         TOLERANCE, *GENERAL]),
    Command(
        "along", "Cheapest site along a route", "Stretches", Types.TypeVectorLine,
        "Cuts a route where the cheapest site changes. The pieces come in order, with route_fid, "
        "site_fid and the measures from_m and to_m.",
        [SITES, Layer("ROUTE", "Route", "Lines in any CRS.", [Types.TypeVectorLine], required=True),
         *COST, MAXDIST, FARTHEST, *GENERAL])]
