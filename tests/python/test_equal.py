"""Each function gives what the command gives. The command lines are the examples of the library's
own table, so a new command is tested too, and those below."""
import itertools
import json
import shlex
import subprocess
import warnings

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import avd
from avd.binding import FrontEnd, OptionType, commands, library, tables
from avd.keywords import name_of

MORE = [
    "voronoi -weight population -decay 2 -demand nl_towns.gpkg -sum population "
    "-with edges,vertices,links -clipdst nl_outline.shp out.gpkg nl_capitals.shp",
    "voronoi -order 2 -ranked -metric lp -p 3 -rotate 20 out.gpkg nl_capitals.shp",
    "voronoi -metric convex -shape 'POLYGON ((2 0, -1 1, -1 -1, 2 0))' out.gpkg nl_capitals.shp",
    "voronoi -ellipse population population population out.gpkg nl_capitals.shp",
    "voronoi -farthest -clipdst 4 51 7 53.5 -select name out.gpkg nl_capitals.shp",
    "voronoi -where 'population > 150000' -t_srs EPSG:3857 out.gpkg nl_capitals.shp",
    "voronoi -demand nl_provinces.gpkg -maxdist 30000 out.gpkg nl_capitals.shp",
    "voronoi -ground -tolerance 5 out.gpkg snow_pumps.shp",
    "voronoi out.gpkg helsinki_buildings.gpkg",
    "assign -demand nl_provinces.gpkg out.gpkg nl_capitals.shp",
    "assign -demand snow_streets.shp -maxdist 150 -order 1 out.gpkg snow_pumps.shp",
    "circle -kind annulus out.gpkg nl_capitals.shp",
]
FOR_FILES = ("map", "overwrite", "update", "nln", "json", "q", "progress", "surface", "cell")
NUMBERS = (OptionType.NUMBER, OptionType.POSITIVE, OptionType.NON_NEGATIVE, OptionType.COUNT)
# The two have different releases of PROJ and GEOS.
RELATIVE_SLACK = 1e-6


def examples():
    for command in tables.rows_of(library.library().avd_command_at):
        for example in itertools.takewhile(lambda each: each.purpose, command.examples):
            yield example.command_line.decode().removeprefix("avd ")


def is_number(word):
    return word.lstrip("-").replace(".", "").isdigit()


def parse(line):
    """The command, the words of each option, and the other words."""
    name, *words = shlex.split(line)
    table, options, others = commands(FrontEnd.SHELL)[name].options, {}, []
    while words:
        word = words.pop(0)
        if word.startswith("-"):
            option = table[word.lstrip("-")]
            is_box = option.type == OptionType.AREA and is_number(words[0])
            options[option] = [words.pop(0) for _ in range(4 if is_box else len(option.arguments))]
        else:
            others.append(word)
    return name, options, others


def call(name, options, source, layers, samples):
    def read(path, **choice):
        if path.endswith((".osm.pbf", ".osm")):
            return samples / path
        return geopandas.read_file(samples / path, fid_as_index=True, **choice)

    texts = {option.key: words[0] for option, words in options.items() if words}
    sources = [option.key for option, words in options.items() if len(words) == 1
               and option.type in (OptionType.SOURCE, OptionType.AREA)]
    keywords = {key: read(texts[key], layer=texts.get(key + "layer"),
                          where=texts.get(key + "where")) for key in sources}
    for option, words in options.items():
        if option.key not in FOR_FILES and not option.key.startswith(tuple(sources)):
            is_numeric = option.type in (*NUMBERS, OptionType.AREA)
            values = [json.loads(word) if is_numeric else word for word in words]
            keywords[name_of(option.key)] = values[0] if len(values) == 1 else values or True
    sites = ({layer: read(source, layer=layer) for layer in layers} if len(layers) > 1
             else read(source, layer=layers[0] if layers else None))
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", avd.JobWarning)
        return getattr(avd, name)(sites, **keywords), heard


def assert_same_table(ours, theirs, tolerance):
    assert list(ours.columns) == list(theirs.columns)
    assert ours.crs.equals(theirs.crs, ignore_axis_order=True)
    ours, names = ours.reset_index(drop=True), ours.columns.drop("geometry")
    for name in names:
        assert ours[name].isna().tolist() == theirs[name].isna().tolist(), name
    pd.testing.assert_frame_equal(*(pd.DataFrame(each[names]).convert_dtypes()
                                    for each in (ours, theirs)),
                                  check_dtype=False, rtol=RELATIVE_SLACK)
    slack = RELATIVE_SLACK * np.ptp(theirs.total_bounds.reshape(2, 2), axis=0).max()
    a, b = ours.geometry.array, theirs.geometry.array
    assert (shapely.get_type_id(a) == shapely.get_type_id(b)).all()
    differ = ~shapely.equals_exact(shapely.normalize(a), shapely.normalize(b), slack)
    assert (shapely.hausdorff_distance(a[differ], b[differ]) < tolerance).all()


def comparable(summary):
    if isinstance(summary, dict):
        return {key: comparable(each) for key, each in summary.items()
                if key != "layer" and not key.endswith("seconds")}
    if isinstance(summary, list):
        return list(map(comparable, summary))
    return pytest.approx(summary, rel=RELATIVE_SLACK) if isinstance(summary, float) else summary


@pytest.mark.parametrize("line", [*examples(), *MORE])
def test_a_function_gives_what_the_command_gives(line, command, samples, tmp_path):
    name, options, (_, source, *layers) = parse(line)
    words = [word for option, own in options.items() if option.key not in FOR_FILES
             for word in (f"-{option.key}", *own)]
    out = tmp_path / "out.gpkg"
    done = subprocess.run([command, name, "-json", *words, out, source, *layers], cwd=samples,
                          text=True, capture_output=True, check=True)
    result, heard = call(name, options, source, layers, samples)

    ours = {name: result, **{f"{name}_{key}": layer for key, layer in result.layers.items()}}
    assert set(ours) == set(pyogrio.list_layers(out)[:, 0]) - {"layer_styles"}
    # Roads that are reprojected may be cut at other places on the same curves.
    tolerance = result.summary.get("tolerance", 0) if "-roads" in words else 0
    for layer, frame in ours.items():
        assert_same_table(frame, geopandas.read_file(out, layer=layer), tolerance)
    assert comparable(result.summary) == comparable(json.loads(done.stdout))
    assert len(heard) == done.stderr.count("warning:")


def test_without_reprojection_the_geometry_has_the_same_bytes(command, samples, capitals, tmp_path):
    subprocess.run([command, "voronoi", "-weight", "population", tmp_path / "out.gpkg",
                    samples / "nl_capitals.shp"], check=True)
    theirs = geopandas.read_file(tmp_path / "out.gpkg", layer="voronoi")
    assert list(avd.voronoi(capitals, weight="population").to_wkb().geometry) == list(
        theirs.to_wkb().geometry)
