"""What all tiles must agree on: the study area, the tolerance, the seams and the rows' numbers."""
from typing import Any, Dict, List, NamedTuple, Optional, Sequence, Tuple

import geopandas
import numpy as np
import pandas as pd
import shapely

from ..binding import Error
from ..geometry import Array
from ..run import opened_job
from .packing import LABEL, NUMBER, TILE, X, Y, bounds_of
from .sifting import Center, Keywords

# Rows of each partition that stand for all when the seams are chosen.
SAMPLE = 512
# As a share of a node's width. It moves a seam off round numbers, where lines of demand might run.
ASKEW = 2**-20 * 5**0.5
# Of the longest side that a geometry in degrees may have without seeming to cross the antimeridian.
LONGEST_DEGREES = 90
METRES_PER_DEGREE = 111700

# Tiles from the first number up to the second.
Node = Tuple[int, int]


def halves(node: Node) -> Tuple[Node, Node]:
    middle = sum(node) // 2
    return (node[0], middle), (middle, node[1])


def is_leaf(node: Node) -> bool:
    return node[1] - node[0] == 1


class Survey(NamedTuple):
    """Of one partition."""
    rows: int  # with those that are not usable
    usable: int
    sample: Array
    outposts: Array  # points whose box is that of the rows, either way round the world
    label_range: Optional[Tuple[int, int]]  # if its labels can be FIDs


def survey(table: pd.DataFrame, is_lonlat: bool) -> Survey:
    bounds = bounds_of(table)
    corners = pd.DataFrame(np.vstack([bounds[:, :2], bounds[:, 2:]]))
    groups = corners.groupby(corners[0] // 10 if is_lonlat else np.zeros(len(corners)))
    labels = pd.Index(table[LABEL])
    are_fids = len(table) > 0 and labels.dtype.kind in "iu" and labels.is_unique
    chosen = np.random.default_rng(0).choice(len(table), min(len(table), SAMPLE), replace=False)
    return Survey(int(table[NUMBER].max()) + 1 if len(table) else 0, len(table),
                  table[[X, Y]].to_numpy()[chosen], np.vstack([groups.min(), groups.max()]),
                  (int(labels.min()), int(labels.max())) if are_fids else None)


def first_numbers(surveys: Sequence[Survey]) -> Optional[List[int]]:
    """Of each partition's rows, or None if the labels are surely distinct and serve as numbers."""
    ranges = sorted(each.label_range or (-1, -1) for each in surveys if each.usable)
    ends = [-1, *(end for _, end in ranges)]
    if all(before < start <= end < 2**63 for before, (start, end) in zip(ends, ranges)):
        return None
    return np.cumsum([0, *(each.rows for each in surveys)]).tolist()


class Seam(NamedTuple):
    axis: int
    at: float


class Plan(NamedTuple):
    crs: Any
    tolerance: float
    center: Center
    boxes: Dict[Node, Array]
    seams: Dict[Node, Seam]
    root: Node
    site_numbers: Optional[List[int]]
    demand_numbers: Optional[List[int]]
    site_count: int

    @property
    def is_lonlat(self) -> bool:
        return bool(self.crs and self.crs.is_geographic)

    def drawn(self, area: shapely.Geometry) -> shapely.Geometry:
        return area.segmentize(LONGEST_DEGREES) if self.is_lonlat else area

    def inside(self, node: Node) -> shapely.Geometry:
        return self.drawn(shapely.box(*self.boxes[node]))

    def outside(self, node: Node) -> shapely.Geometry:
        return self.drawn(shapely.box(*self.boxes[self.root]) - shapely.box(*self.boxes[node]))

    def routes(self, bounds: Array, node: Node, rows: Array) -> List[Tuple[int, Array]]:
        """Each tile with the rows whose boxes meet it. A point meets one."""
        if is_leaf(node) or not len(rows):
            return [(node[0], rows)]
        (axis, at), (low, high) = self.seams[node], halves(node)
        return [*self.routes(bounds, low, rows[bounds[rows, axis] < at]),
                *self.routes(bounds, high, rows[bounds[rows, axis + 2] >= at])]


def choose_seam(box: Array, points: Array, weights: Array, share: float) -> Seam:
    """Across the longer side, with a share of the weight before it."""
    axis = int(box[3] - box[1] > box[2] - box[0])
    low, width = box[axis], box[axis + 2] - box[axis]
    at = low + share * width
    if len(points):
        order = np.argsort(points[:, axis], kind="stable")
        before = np.cumsum(weights[order])
        at = points[order[np.searchsorted(before, share * before[-1])], axis]
    return Seam(axis, float(np.clip(at, low + width / 64, low + width * 63 / 64) + ASKEW * width))


def lay_seams(plan: Plan, node: Node, box: Array, points: Array, weights: Array) -> None:
    plan.boxes[node] = box
    if not is_leaf(node):
        low, high = halves(node)
        share = (low[1] - low[0]) / (node[1] - node[0])
        axis, at = plan.seams[node] = choose_seam(box, points, weights, share)
        for side, half in enumerate((low, high)):
            own, rows = box.copy(), (points[:, axis] >= at) == side
            own[axis + 2 * (1 - side)] = at
            lay_seams(plan, half, own, points[rows], weights[rows])


def study_of(outposts: Array, crs: Any, keywords: Keywords) -> Tuple[Any, float, Center]:
    """The study area, the tolerance and the centre for one site that reaches as far as all."""
    frame = geopandas.GeoDataFrame({"unit": [1]}, geometry=[shapely.multipoints(outposts)], crs=crs)
    given = {key: value for key, value in keywords.items()
             if key in ("metric", "p", "shape", "center", "ground", "clipdst", "tolerance")}
    given.update({key: "unit" if key == "power" else ["unit"] * 3
                  for key in ("power", "ellipse") if key in keywords})
    with opened_job("voronoi", frame, given) as (worker, collector):
        worker.call(worker.job.run)
        result = collector.collect()
        return result.geometry.iloc[0], result.summary["tolerance"], worker.job.center()


def make_plan(sites: Sequence[Survey], demand: Sequence[Survey], assigns: bool, tiles: int,
              crs: Any, keywords: Keywords) -> Tuple[Plan, shapely.Geometry]:
    """And the study area. For assign the tiles cover the demand instead."""
    count = sum(each.usable for each in sites)
    if count == 0:
        raise Error("no row of the sites is usable")
    area, tolerance, center = study_of(np.vstack([each.outposts for each in sites]), crs, keywords)
    box = np.array(area.bounds)
    if assigns:
        places = np.vstack([box.reshape(2, 2), *(each.outposts for each in demand)])
        box = np.r_[places.min(0), places.max(0)]
    plan = Plan(crs, tolerance / (1 if "tolerance" in keywords else count**0.5), center, {}, {},
                (0, tiles), first_numbers(sites), first_numbers(demand), count)
    loads = [each for each in (*sites, *demand) if each.usable]
    points = np.vstack([each.sample for each in loads])
    weights = np.concatenate([np.full(len(each.sample), each.usable / len(each.sample))
                              for each in loads])
    is_inside = ((points >= box[:2]) & (points <= box[2:])).all(1)
    lay_seams(plan, plan.root, box, points[is_inside], weights[is_inside])
    return plan, area


def split_area(area: shapely.Geometry, plan: Plan, node: Node) -> Tuple[Any, Any]:
    """The new corners lie on the seam exactly."""
    axis, at = plan.seams[node]
    slack = 1e-13 * abs(plan.boxes[plan.root]).max()

    def onto_seam(points: Array) -> Array:
        points[abs(points[:, axis] - at) <= slack, axis] = at
        return points

    def part_in(half: Node) -> shapely.Geometry:
        parts = shapely.get_parts(area & shapely.box(*plan.boxes[half]))
        return shapely.transform(shapely.MultiPolygon(list(parts[shapely.area(parts) > 0])),
                                 onto_seam)

    low, high = map(part_in, halves(node))
    return low, high


def addressed(table: pd.DataFrame, plan: Plan, partition: int, is_site: bool,
              spreads: bool) -> pd.DataFrame:
    """Gives each row its number and its tile: that of its anchor, or if it `spreads`, all that its
    box meets."""
    firsts = plan.site_numbers if is_site else plan.demand_numbers
    numbers = table[LABEL].astype(np.int64) if firsts is None else table[NUMBER] + firsts[partition]
    bounds = bounds_of(table) if spreads else table[[X, Y, X, Y]].to_numpy()
    rows, frame = np.arange(len(table)), plan.boxes[plan.root]
    if spreads and plan.is_lonlat:
        rows = np.tile(rows, 3)
        bounds = np.vstack([bounds + (turn, 0, turn, 0) for turn in (0, -360, 360)])
    meets = ((bounds[:, :2] <= frame[2:]) & (bounds[:, 2:] >= frame[:2])).all(1) | (not spreads)
    routes = [(tile, np.unique(rows[found]))
              for tile, found in plan.routes(bounds, plan.root, np.flatnonzero(meets))]
    rows = np.concatenate([own for _, own in routes])
    return table.assign(**{NUMBER: numbers}).take(rows).assign(
        **{TILE: np.concatenate([np.full(len(own), tile) for tile, own in routes])})
