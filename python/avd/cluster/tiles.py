"""The work on one tile, and on the seam between two."""
from typing import Any, List, NamedTuple, Optional, Tuple

import geopandas
import numpy as np
import pandas as pd
import shapely

from ..binding import GeometryType, tiles
from ..geometry import Array, Shapes, to_batch
from ..labels import quote
from ..run import opened_job
from ..worker import warn_caller
from .memory import release_freed
from .packing import LABEL, NUMBER, X, Y, encoded, shapes_of, united, unpack
from .plan import METRES_PER_DEGREE, Node, Plan
from .sifting import Keywords, contenders_of

# The columns of a piece beside the result's own: what tells its region, and that region's sites.
KEY, SITES = "<key>", "<sites>"
SIFTED_BY = ("weight", "decay", "attraction", "offset", "price", "rate", "power", "metric", "p",
             "shape", "rotate", "ellipse", "center", "ground", "order", "maxdist")
NAMED_SITES = 5


def sifted(tables: List[pd.DataFrame], plan: Plan, node: Node, outward: bool,
           keywords: Keywords) -> pd.DataFrame:
    """The sites that can win in a node, or outside it."""
    table = united(tables)
    given = {key: keywords[key] for key in SIFTED_BY if key in keywords}
    if "maxdist" in given and given.get("order", 1) > 1:
        del given["maxdist"]
    area = plan.outside(node) if outward else plan.inside(node)
    return table[contenders_of(unpack(table, plan.crs), area, given, plan.center)]


def run_tile(command: str, sites: pd.DataFrame, plan: Plan, keywords: Keywords) -> pd.DataFrame:
    with opened_job(command, unpack(sites, plan.crs), {"threads": 1, **keywords}, True) as (
            worker, collector):
        worker.job.set_center(plan.center)
        worker.call(worker.job.run)
        return pd.DataFrame(collector.collect()).reset_index(drop=True)


def with_labels(rows: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """In place of the sites' numbers."""
    labels = sites[LABEL].set_axis(sites[NUMBER])
    if "site_fid" in rows:
        has_nulls = rows.site_fid.dtype != np.int64
        known = labels.convert_dtypes() if has_nulls else labels
        rows["site_fid"] = known.reindex(rows.site_fid.fillna(-1).astype(np.int64)).array
    if "site_fids" in rows and not labels.index.equals(pd.Index(labels)):
        texts = dict(zip(map(str, labels.index), map(quote, labels)))
        rows["site_fids"] = rows.site_fids.map(
            lambda fids: ",".join(texts[fid] for fid in fids.split(",")), na_action="ignore")
    return rows


def conformed(rows: pd.DataFrame, meta: geopandas.GeoDataFrame) -> geopandas.GeoDataFrame:
    if not len(rows):
        return meta
    frame = geopandas.GeoDataFrame(rows[meta.columns], geometry="geometry", crs=None)
    return frame.astype(meta.dtypes).set_crs(meta.crs, allow_override=True)


def assign_tile(tables: List[pd.DataFrame], demand: pd.DataFrame, plan: Plan, keywords: Keywords,
                meta: geopandas.GeoDataFrame) -> geopandas.GeoDataFrame:
    if not len(demand):
        return meta
    sites, demand = united(tables), united([demand])
    places = unpack(demand, plan.crs, shapely.points(demand[[X, Y]].to_numpy()))
    rows = with_labels(run_tile("assign", sites, plan, {**keywords, "demand": places}), sites)
    rows["geometry"] = geopandas.array.GeometryArray(shapes_of(demand), plan.crs)
    return conformed(rows.set_axis(pd.Index(demand[LABEL]).rename(meta.index.name)), meta)


class Unfinished(NamedTuple):
    """What a node passes up."""
    pieces: pd.DataFrame
    foreign: Array  # the numbers of sites of other nodes that have a region here
    doubtful: pd.Series  # the labels of its exports that have none so far, by number
    lost: int  # how many of its other sites have none
    first_lost: List[Any]


def sites_in(pieces: pd.DataFrame) -> Array:
    """Their numbers, in a row for each piece."""
    if pieces[SITES].dtype == np.int64 or not len(pieces):
        return pieces[SITES].to_numpy(np.int64)[:, None]
    return np.array(",".join(pieces[SITES]).split(","), np.int64).reshape(len(pieces), -1)


def finish(state: Unfinished, shared: List[pd.DataFrame], plan: Plan, node: Node,
           meta: geopandas.GeoDataFrame) -> Tuple[pd.DataFrame, Unfinished]:
    """Takes out the regions that are whole. `shared` holds the node's exports and imports.

    They wait as WKB, since Dask counts a geometry as 8 bytes and would let them fill a worker."""
    pieces, box = state.pieces, plan.boxes[node]
    numbers = np.concatenate([np.empty(0, np.int64), *(each[NUMBER] for each in shared)])
    bounds = shapely.bounds(np.asarray(pieces.geometry.array))
    is_open = (np.isin(sites_in(pieces), numbers).all(1)
               | ((bounds == box) & (box != plan.boxes[plan.root])).any(1))
    whole, in_doubt = pieces[~is_open], state.doubtful.index.isin(numbers)
    lost = state.doubtful[~in_doubt]
    if "site_fid" in whole:
        whole = whole.set_axis(pd.Index(whole.site_fid).rename(meta.index.name))
    state = Unfinished(pieces[is_open], state.foreign[np.isin(state.foreign, numbers)],
                       state.doubtful[in_doubt], state.lost + len(lost),
                       [*state.first_lost, *lost[:NAMED_SITES]][:NAMED_SITES])
    if node == plan.root and state.lost:
        warn_caller(f"{state.lost} of {plan.site_count} sites have no region: duplicates, or "
                    "beaten everywhere in the study area "
                    f"(index {', '.join(map(repr, state.first_lost))}"
                    f"{', ...' * (state.lost > NAMED_SITES)})")
    return whole.assign(geometry=encoded(np.asarray(whole.geometry.array))), state


def regions_of(whole: pd.DataFrame, meta: geopandas.GeoDataFrame) -> geopandas.GeoDataFrame:
    release_freed()
    shapes = shapely.from_wkb(whole.geometry.to_numpy(object))
    return conformed(whole.assign(geometry=geopandas.array.GeometryArray(shapes)), meta)


def no_demand(plan: Plan) -> Keywords:
    """A job refuses an empty layer, so this has a point that counts for nothing."""
    corner = shapely.Point(plan.boxes[plan.root][:2])
    return {"demand": geopandas.GeoDataFrame({"none": [0]}, geometry=[corner], crs=plan.crs),
            "sum": "none"}


def build_tile(own: pd.DataFrame, shared: List[pd.DataFrame], demand: Optional[pd.DataFrame],
               area: shapely.Geometry, plan: Plan, node: Node, keywords: Keywords,
               meta: geopandas.GeoDataFrame) -> Tuple[pd.DataFrame, Unfinished]:
    release_freed()
    sites = united([own, *shared[1:]])
    given = {**keywords, "clipdst": plan.drawn(area), "tolerance": plan.tolerance}
    if demand is not None:
        given.update({"demand": unpack(demand, plan.crs)} if len(demand) else no_demand(plan))
    pieces = (pd.DataFrame(meta).reset_index(drop=True) if area.is_empty
              else run_tile("voronoi", sites, plan, given))
    pieces[SITES] = pieces[KEY] = pieces["site_fids" if "site_fids" in meta else "site_fid"]
    if "bands" in keywords and len(pieces):
        pieces[KEY] = list(zip(pieces[SITES], pieces.band.fillna(np.inf)))
    placed, labels = np.unique(sites_in(pieces)), own[LABEL].set_axis(own[NUMBER])
    state = Unfinished(with_labels(pieces, sites) if len(pieces) else pieces,
                       placed[~np.isin(placed, labels.index)], labels[~labels.index.isin(placed)],
                       0, [])
    return finish(state, shared, plan, node, meta)


def joined(pieces: pd.DataFrame, plan: Plan, node: Node, has_demand: bool,
           keywords: Keywords) -> pd.DataFrame:
    regions, keys = pd.factorize(pieces[KEY])
    batch, (axis, at) = to_batch(np.asarray(pieces.geometry.array)), plan.seams[node]
    unit = (METRES_PER_DEGREE if plan.is_lonlat else
            plan.crs.axis_info[0].unit_conversion_factor if keywords.get("ground") else 1)
    owners = np.repeat(regions, np.diff(batch.part_starts.astype(np.intp))).astype(np.uint32)
    with tiles.join(batch.parts, owners, len(keys), axis == 1, at, plan.tolerance / unit) as found:
        shapes = Shapes.copy(found).geometries(GeometryType.MULTIPOLYGON)
    sums = ["cell_area", "demand"] if has_demand else ["cell_area"]
    return pieces.take(np.unique(regions, return_index=True)[1]).reset_index(drop=True).assign(
        geometry=geopandas.array.GeometryArray(shapes, plan.crs),
        **{name: np.bincount(regions, pieces[name]) for name in sums})


def join_tiles(low: Unfinished, high: Unfinished, shared: List[pd.DataFrame], plan: Plan,
               node: Node, has_demand: bool, keywords: Keywords,
               meta: geopandas.GeoDataFrame) -> Tuple[pd.DataFrame, Unfinished]:
    both = [each.pieces for each in (low, high) if len(each.pieces)]
    pieces = (joined(pd.concat(both, ignore_index=True), plan, node, has_demand, keywords) if both
              else low.pieces)
    foreign = np.union1d(low.foreign, high.foreign)
    doubtful = pd.concat([low.doubtful, high.doubtful])
    state = Unfinished(pieces, foreign, doubtful[~doubtful.index.isin(foreign)],
                       low.lost + high.lost, low.first_lost + high.first_lost)
    return finish(state, shared, plan, node, meta)
