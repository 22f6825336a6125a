"""Voronoi diagrams for GeoPandas, with one function for each command of avd.

    stores = geopandas.read_file("stores.gpkg")
    areas = avd.voronoi(stores, weight="floor_area", decay=2, clipdst=country)
"""
from . import binding
from .binding import Error as Error, UsageError as UsageError  # noqa: F401
from .commands import *  # noqa: F401, F403
from .results import Result as Result  # noqa: F401
from .worker import JobWarning as JobWarning  # noqa: F401

__version__: str = binding.version()
