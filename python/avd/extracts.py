"""An OpenStreetMap file as one frame of nodes and then ways, with a column for each tag."""
import geopandas
import pandas as pd

from .binding import Error, osm


def read_extract(path: str) -> geopandas.GeoDataFrame:
    """The index holds the ids."""
    with osm.open_options(path) as options:
        try:
            nodes, ways = (
                geopandas.read_file(path, layer=layer, where=osm.usable_rows(), fid_as_index=True,
                                    engine="pyogrio", **options) for layer in osm.LAYERS)
        except RuntimeError as error:
            raise Error(f"cannot read {path}: {error}") from error
    # A node and a way may have one id, and only those of the ways reach a result.
    nodes.index = ways.index.max() + 1 + pd.RangeIndex(len(nodes)) if len(ways) else nodes.index
    return pd.concat([nodes, ways])
