"""Lays out the tasks of a job for Dask, and computes none."""
from typing import Any, Dict, Iterator, List, Optional

import dask
import dask.dataframe as dd
import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
from dask import delayed

from ..binding import UsageError
from ..frames import frame_of
from ..results import free_names
from ..run import chosen_sites, opened_job, run_job, side_frame
from .packing import TILE, attributes_of, pack
from .plan import Node, addressed, halves, is_leaf, make_plan, split_area, survey
from .sifting import Keywords, anchors_of
from .tiles import SIFTED_BY, assign_tile, build_tile, conformed, join_tiles, regions_of, sifted

REFUSED = {"roads": "a way may lead through any tile", "barrier": "a way may lead through any tile",
           "within": "a way may lead through any tile",
           "farthest": "every tile needs the whole hull",
           "with_": "the result has no further layers", "t_srs": "reproject the sites instead",
           "progress": "Dask shows its own"}
OF_THE_SOURCE = ("where", "spat", "s_srs")
FIELDS = ("weight", "offset", "price", "power", "sum", "where")


def is_lazy(source: Any) -> bool:
    return isinstance(source, (dask_geopandas.GeoDataFrame, dask_geopandas.GeoSeries))


def check(command: str, given: Keywords) -> None:
    if command not in ("voronoi", "assign"):
        raise UsageError(f"{command} takes no Dask frame; only voronoi and assign do")
    for name, reason in REFUSED.items():
        if name in given:
            raise UsageError(f"`{name}` cannot be used with sites in partitions: {reason}")
    for name in FIELDS:
        if not isinstance(given.get(name, ""), str):
            raise UsageError(f"with Dask, `{name}` must be text that names columns")


def lazy_frame(source: Any, name: str) -> dask_geopandas.GeoDataFrame:
    if isinstance(source, dask_geopandas.GeoSeries):
        return source.to_frame("geometry")
    return source if is_lazy(source) else dask_geopandas.from_geopandas(
        frame_of(source, name), npartitions=1, sort=False)


def result_meta(command: str, sites: geopandas.GeoDataFrame, carried: geopandas.GeoDataFrame,
                given: Keywords) -> geopandas.GeoDataFrame:
    """The result's columns, without rows."""
    def empty(names: Any, dtype: Any = float) -> Dict[str, pd.Series]:
        return {name: pd.Series(dtype=dtype) for name in names}

    is_ranked, labels = given.get("order", 1) > 1, pd.Series(sites.index)
    lists = empty(["site_fids"] * is_ranked, "str")
    if command == "assign":
        fids = labels.convert_dtypes() if "maxdist" in given else labels
        leading, trailing = {}, {"site_fid": fids, **empty(["cost"]), **lists}
    else:
        leading = lists or {"site_fid": labels}
        trailing = empty(["band"] * ("bands" in given) + ["cell_area"]
                         + ["demand"] * ("demand" in given))
    columns = attributes_of(carried).reset_index(drop=True)
    if "site_fids" in leading:
        columns = columns[[]]
    elif "select" in given:
        select = given["select"]
        columns = columns[[name.strip() for name in select.split(",")] if isinstance(select, str)
                          else list(select)]
    taken = ["geometry", *leading, *trailing]
    columns = columns.set_axis(list(free_names(columns.columns, taken)), axis=1)
    index = pd.Index([], np.int64) if "site_fids" in leading else carried.index.rename(
        None if carried.index.name in taken else carried.index.name)
    return geopandas.GeoDataFrame({**leading, **columns, **trailing},
                                  geometry=geopandas.GeoSeries(),
                                  crs=given.get("a_srs", sites.crs)).set_axis(index)


def packed_sites(part: geopandas.GeoDataFrame, given: Keywords) -> pd.DataFrame:
    part = chosen_sites(part, given)
    costs = {key: given[key] for key in (*SIFTED_BY, "skipfailures")
             if key in given and key != "order"}
    return pack(part, anchors_of(part, costs))


def packed_demand(part: geopandas.GeoDataFrame, crs: Any, given: Keywords) -> pd.DataFrame:
    part = part.to_crs(crs) if crs and part.crs else part
    return pack(part, anchors_of(part, {"skipfailures": given.get("skipfailures", False)}))


def unindexed(table: pd.DataFrame) -> pd.DataFrame:
    return table.reset_index(drop=True)


def shuffled(tables: List[Any], meta: pd.DataFrame, plan: Any, tiles: int, is_site: bool,
             spreads: bool) -> List[Any]:
    """The rows of each tile."""
    parts = [delayed(addressed)(table, plan, number, is_site, spreads)
             for number, table in enumerate(tables)]
    meta = meta.assign(**{TILE: np.empty(0, np.int64)})
    if tiles == 1:
        return [delayed(pd.concat)(parts, ignore_index=True)]
    ends = [*range(tiles), tiles - 1]
    moved = dd.from_delayed(parts, meta, verify_meta=False).set_index(TILE, divisions=ends)
    return moved.map_partitions(unindexed, clear_divisions=True).to_delayed()


class Layout:
    """The tasks of all nodes. Its members are Dask's delayed values."""

    def __init__(self, sites: List[Any], demand: Optional[List[Any]], plan: Any, given: Keywords,
                 meta: geopandas.GeoDataFrame) -> None:
        self.sites, self.demand, self.plan = sites, demand, plan
        self.given, self.meta = delayed(given, traverse=False), delayed(meta, traverse=False)
        self.root = (0, len(sites))
        self.shared: Dict[Node, List[Any]] = {self.root: []}
        self.results: List[Any] = []
        self.send_down(self.root, {node: exports for node, exports in self.exports(self.root)}, [])

    def exports(self, node: Node) -> Iterator[Any]:
        """Pairs of a node and its exports, for all below this one, and last for itself."""
        tables = [self.sites[node[0]]] if is_leaf(node) else []
        for half in () if tables else halves(node):
            below = list(self.exports(half))
            tables.append(below[-1][1])
            yield from below
        yield node, delayed(sifted)(tables, self.plan, node, True, self.given)

    def send_down(self, node: Node, exports: Dict[Node, Any], imports: List[Any]) -> None:
        if not is_leaf(node):
            for half, other in (halves(node), halves(node)[::-1]):
                own = delayed(sifted)([*imports, exports[other]], self.plan, half, False,
                                      self.given)
                self.shared[half] = [exports[half], own]
                self.send_down(half, exports, [own])

    def build(self, node: Node, area: Any) -> Any:
        """Returns what the node passes up."""
        if is_leaf(node):
            whole, rest = delayed(build_tile, nout=2)(
                self.sites[node[0]], self.shared[node], self.demand and self.demand[node[0]], area,
                self.plan, node, self.given, self.meta)
        else:
            areas = delayed(split_area, nout=2)(area, self.plan, node)
            whole, rest = delayed(join_tiles, nout=2)(
                *map(self.build, halves(node), areas), self.shared[node], self.plan, node,
                self.demand is not None, self.given, self.meta)
        self.results.append(delayed(regions_of)(whole, self.meta))
        return rest

    def assign(self) -> None:
        for tile, demand in enumerate(self.demand or ()):
            self.results.append(delayed(assign_tile)(
                [self.sites[tile], *self.shared[tile, tile + 1][1:]], demand, self.plan, self.given,
                self.meta))


def assign_part(demand: geopandas.GeoDataFrame, sites: geopandas.GeoDataFrame, given: Keywords,
                meta: geopandas.GeoDataFrame) -> geopandas.GeoDataFrame:
    has_rows = (~(demand.geometry.isna() | demand.geometry.is_empty)).any()
    if not has_rows:
        return meta
    return conformed(run_job("assign", sites, {**given, "demand": demand}), meta)


def assign_in_place(sites: Any, given: Dict[str, Any]) -> dask_geopandas.GeoDataFrame:
    """The sites fit in memory, so each partition of the demand is one job, with any option."""
    demand, sites = lazy_frame(given.pop("demand"), "demand"), frame_of(sites, "sites")
    placed = chosen_sites(sites.iloc[:0], {key: given[key] for key in given if key == "s_srs"})
    may_miss = {"maxdist": 1} if {"roads", "barrier", "within"} & set(given) else {}
    meta = result_meta("assign", placed, demand._meta, {**given, **may_miss})
    if "roads" in given:
        meta.insert(len(meta.columns) - 1, "snap", np.empty(0))
    meta = meta.set_crs(given["t_srs"], allow_override=True) if "t_srs" in given else meta
    shared = [delayed(each, traverse=False) for each in (sites, given, meta)]
    return frame_from([delayed(assign_part)(part, *shared) for part in demand.to_delayed()], meta)


def frame_from(parts: List[Any], meta: geopandas.GeoDataFrame) -> dask_geopandas.GeoDataFrame:
    return dd.from_delayed(parts, meta, verify_meta=False)


def lay_out(command: str, sites: Any, given: Dict[str, Any]) -> dask_geopandas.GeoDataFrame:
    check(command, given)
    sites = lazy_frame(sites, "sites")
    like = chosen_sites(sites._meta, {key: given[key] for key in given if key == "s_srs"})
    assigns, demand = command == "assign", given.get("demand")
    if demand is not None:
        demand = lazy_frame(demand if is_lazy(demand) else side_frame("demand", demand, like.crs),
                            "demand")
        given["demand"] = demand._meta
    with opened_job(command, like, given) as (worker, _):
        worker.job.check()
    meta = result_meta(command, like, demand._meta if assigns else like, given)
    given.pop("demand", None)

    is_lonlat, settings = bool(like.crs and like.crs.is_geographic), delayed(given, traverse=False)
    own = [delayed(packed_sites)(part, settings) for part in sites.to_delayed()]
    served = [delayed(packed_demand)(part, like.crs, settings)
              for part in (demand.to_delayed() if demand is not None else ())]
    tiles = max(len(own), len(served))
    surveys = [[delayed(survey)(table, is_lonlat) for table in each] for each in (own, served)]
    plan, area = delayed(make_plan, nout=2)(*surveys, assigns, tiles, like.crs, settings)
    layout = Layout(
        shuffled(own, packed_sites(sites._meta, given), plan, tiles, True, False),
        shuffled(served, packed_demand(demand._meta, like.crs, given), plan, tiles, False,
                 not assigns) if served else None,
        plan,
        {key: value for key, value in given.items() if key not in (*OF_THE_SOURCE, "clipdst")},
        meta)
    if assigns:
        layout.assign()
    else:
        layout.build(layout.root, area)
    return frame_from(layout.results, meta)


def run_lazily(command: str, sites: Any, keywords: Keywords) -> dask_geopandas.GeoDataFrame:
    given = {name: value for name, value in keywords.items()
             if value is not None and value is not False}
    # Dask would turn columns of any objects into text.
    with dask.config.set({"dataframe.convert-string": False}):
        if command == "assign" and not is_lazy(sites):
            return assign_in_place(sites, given)
        return lay_out(command, sites, given)
