"""Writing seeded inputs through GDAL."""
import numpy as np
from osgeo import ogr, osr

from workloads import in_layer


def write_layer(path, points, weights):
    """Point sites as a GeoPackage with the field `w`."""
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32631)
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = source.CreateLayer("sites", crs, ogr.wkbPoint, ["SPATIAL_INDEX=NO"])
    layer.CreateField(ogr.FieldDefn("w", ogr.OFTReal))
    feature, point = ogr.Feature(layer.GetLayerDefn()), ogr.Geometry(ogr.wkbPoint)
    layer.StartTransaction()
    for (x, y), weight in zip(in_layer(points[:, 0]), weights):
        point.SetPoint_2D(0, x, y)
        feature.SetFID(ogr.NullFID)
        feature.SetGeometry(point)
        feature.SetField(0, weight)
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def write_shapes(path, kind, shapes, epsg=32631):
    """Lines or polygons of one ring, each an array of points, as a FlatGeobuf file."""
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    source = ogr.GetDriverByName("FlatGeobuf").CreateDataSource(str(path))
    layer = source.CreateLayer("shapes", crs, kind, ["SPATIAL_INDEX=NO"])
    feature = ogr.Feature(layer.GetLayerDefn())
    for points in shapes:
        counts = [kind, *[1] * (kind == ogr.wkbPolygon), len(points)]
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(
            b"\1" + np.array(counts, "<u4").tobytes() + points.astype("<f8").tobytes()))
        layer.CreateFeature(feature)
    return path
