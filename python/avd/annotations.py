"""What the keywords of the functions take."""
import os
from typing import Any, Callable, Mapping, Sequence, Union

from geopandas import GeoDataFrame, GeoSeries
from numpy.typing import NDArray
from pandas import Series
from pyproj import CRS
from shapely import Geometry

Source = Union[GeoDataFrame, GeoSeries, Geometry, Sequence[Geometry], NDArray[Any]]
Sites = Union[Source, Mapping[str, Source]]
Roads = Union[Source, str, os.PathLike]
Numbers = Union[Sequence[float], NDArray[Any]]
Place = Union[Numbers, Geometry]
Area = Union[Source, Numbers, str]
Field = Union[str, float, Series, Sequence[Any], NDArray[Any]]
Condition = Union[str, Series, Sequence[bool], NDArray[Any]]
AnyCrs = Union[CRS, str, int]
Progress = Union[bool, Callable[[float], object]]
