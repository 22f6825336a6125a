"""An OpenStreetMap file as the roads of a job. QGIS would show its layers without most tags."""
import itertools
from typing import Dict, Iterator

from osgeo import gdal, ogr
from qgis.core import QgsCoordinateReferenceSystem

from .binding import Batch, Error, Input, Use, osm
from .inputs import BATCH_ROWS


def open_extract(path: str) -> gdal.Dataset:
    with osm.open_options(path) as options:
        dataset = gdal.OpenEx(path, gdal.OF_VECTOR, ["OSM"],
                              [f"{key}={value}" for key, value in options.items()])
    if dataset is None:
        raise Error(f"Cannot open {path}: {gdal.GetLastErrorMsg()}")
    dataset.ExecuteSQL(f"SET interest_layers = {','.join(osm.LAYERS)}")
    for name in osm.LAYERS:
        dataset.GetLayerByName(name).SetAttributeFilter(osm.usable_rows())
    return dataset


class ExtractInput(Input):
    def __init__(self, path: str) -> None:
        self.name, self.dataset = path, open_extract(path)
        self.native_crs = QgsCoordinateReferenceSystem("EPSG:4326")
        self.fields = [field.name for field in self.dataset.GetLayerByName("lines").schema]

    def features(self) -> Iterator[ogr.Feature]:
        while True:
            gdal.ErrorReset()
            feature, _ = self.dataset.GetNextFeature()
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise Error(f"Cannot read {self.name}: {gdal.GetLastErrorMsg()}")
            if feature is None:
                return
            yield feature

    def batches(self, uses: Dict[int, Use], keep: bool) -> Iterator[Batch]:
        features = self.features()
        for rows in iter(lambda: list(itertools.islice(features, BATCH_ROWS)), []):
            yield Batch.from_wkb(
                (bytes(row.geometry().ExportToIsoWkb()) for row in rows),
                fids=[row.GetFID() for row in rows],
                texts={field: [row.GetFieldAsString(field) for row in rows] for field in uses})
