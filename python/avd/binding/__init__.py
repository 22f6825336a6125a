"""The job of libavd (avd/job.h) for Python 3.7 and later, with nothing but the standard library.

The Python package and the QGIS plugin each hold this folder, and both are called `avd`, so all its
imports are relative.

    with Job("voronoi", host) as job:
        job.set("weight", "population")
        job.add_input(SITES, towns)
        job.run()
        for result in job.results():
            for row in job.rows(result):
                ...
"""
from .abi import NONE, FieldType, FrontEnd, GeometryType, OptionType, PartKind, Use
from .calls import Cancelled, Error, UsageError
from .host import Crs, Host
from .inputs import SITES, Batch, Input
from .job import Job
from .library import LibraryError, version
from .results import OUTLINE_COLOR, Field, Result, Row
from .tables import Command, Option, commands

__all__ = ["NONE", "OUTLINE_COLOR", "SITES", "Batch", "Cancelled", "Command", "Crs", "Error",
           "Field", "FieldType", "FrontEnd", "GeometryType", "Host", "Input", "Job", "LibraryError",
           "Option", "OptionType", "PartKind", "Result", "Row", "UsageError", "Use", "commands",
           "version"]
