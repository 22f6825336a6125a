"""Tables that are not plain, as read by the avd command where that is installed. Its reader needs
GDAL's libraries, so the zip cannot carry it."""
import json
import os
import shutil
import subprocess
import tempfile
from typing import List, NamedTuple, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeature, QgsFields, QgsSettings,
                       QgsVectorLayer)

from .binding import Error
from .tables import ADVICE

# Where plugin 0.1.0 kept the path of a command that is not on PATH.
SETTING = "Processing/Configuration/AVD_COMMAND"


class Sheet(NamedTuple):
    fields: QgsFields
    features: List[QgsFeature]  # with their geometry, and their rows as ids
    crs: QgsCoordinateReferenceSystem
    warnings: str


def find_command() -> Optional[str]:
    return shutil.which(QgsSettings().value(SETTING, "") or "avd")


def read_sheet(command: str, path: str, name: Optional[str]) -> Sheet:
    """`assign` writes a table's rows in order, between a FID and two fields of its own."""
    with tempfile.TemporaryDirectory() as folder:
        target = os.path.join(folder, "rows.gpkg")
        done = subprocess.run(
            [command, "assign", "-json", "-demand", path, target, path,
             *(["-demandlayer", name, name] if name else [])],
            stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
        said = "\n".join(dict.fromkeys(done.stderr.splitlines()))
        # A skipped row would shift the ids of those after it.
        if done.returncode != 0 or json.loads(done.stdout)["skipped"]:
            raise Error(f"{said}\n{ADVICE}")
        layer = QgsVectorLayer(f"{target}|layername=assign", "rows", "ogr")
        fields, features, crs = QgsFields(), list(layer.getFeatures()), layer.crs()
        for field in layer.fields().toList()[1:-2]:
            fields.append(field)
        del layer  # which closes the file
    for feature in features:
        values = feature.attributes()[1:-2]
        feature.setFields(fields)
        feature.setAttributes(values)
    return Sheet(fields, features, crs if crs.authid() else QgsCoordinateReferenceSystem(), said)
