"""The ways in which QGIS runs an algorithm, and the names that users have stored."""
import pathlib
import re

import processing
import pytest
from avd import catalog
from avd.binding import commands
from avd.parameters import Choices, parameters_of
from maps import Log, check_neighbours_differ, column, opened, rows
from qgis.core import (QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext,
                       QgsProcessingModelAlgorithm, QgsProcessingOutputLayerDefinition)
from qgis.PyQt.QtCore import QEventLoop

STORED = pathlib.Path(__file__).parent / "stored"


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(name)


def test_stored_names_still_exist_with_their_types():
    for line in (STORED / "names.txt").read_text().splitlines()[1:]:
        name, kind, *wanted = line.split()
        found = algorithm(name)
        present = [*found.parameterDefinitions(), *found.outputDefinitions()]
        assert set(wanted) <= {each.name() for each in present if each.type() == kind}, line


def test_choices_keep_their_numbers():
    choices = {each.name: " ".join(each.choices) for name in ("circle", "voronoi")
               for each in parameters_of(commands()[name]) if isinstance(each, Choices)}
    assert choices["METRIC"].startswith("euclidean manhattan chebyshev lp convex karlsruhe")
    assert choices["KIND"].startswith("empty enclosing annulus")
    assert choices["WITH"].startswith("edges vertices links")


@pytest.mark.parametrize("name", commands())
def test_each_command_and_option_is_described_in_the_words_of_a_dialog(name):
    assert name in catalog.DIALOGS
    found = algorithm(f"avd:{name}")
    for each in found.parameterDefinitions():
        if not each.isDestination():
            assert {each.name(), f"{name}:{each.name()}"} & set(catalog.PARAMETERS), each.name()
            assert each.help() and not re.search(r"(?<!\w)-[a-z]", each.help()), each.help()


def test_the_stored_model_keeps_its_meaning(command, project, sample):
    stores, country, towns = map(sample, ("nl_capitals.shp", "nl_outline.shp", "nl_towns.gpkg"))
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(STORED / "first_release.model3"))
    assert model.validate() == (True, [])
    outputs = {each.name(): QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
               for each in model.destinationParameterDefinitions()}
    processing.runAndLoadResults(model, dict(outputs, stores=stores, country=country,
                                             customers=towns))
    regions, borders, assigned = (project.mapLayersByName(name)[0]
                                  for name in ("regions", "borders", "assigned"))
    check_neighbours_differ(regions)

    options = [stores, "-where", "population > 100000", "-demand", towns,
               *"-weight population -decay 2 -metric manhattan -rotate 20".split()]
    assert column(assigned, "cost") == column(command("assign", *options), "cost")
    own = command("voronoi", *options, "-clipdst", country,
                  *"-tolerance 50 -sum population -with edges".split())
    for name in ("name", "demand", "shape"):
        assert column(regions, name) == column(f"{own}|layername=voronoi", name)
    assert next(borders.getFeatures()).geometry().length() == pytest.approx(
        sum(column(f"{own}|layername=voronoi_edges", "length")))


def test_a_batch_runs_each_row(project, sample, tmp_path):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    dialog = BatchAlgorithmDialog(algorithm("avd:voronoi"))
    panel = dialog.mainWidget()
    panel.addRow()
    panel.checkLoadLayersOnCompletion.setChecked(True)
    for row, name in enumerate(("nl_capitals.shp", "snow_pumps.shp")):
        panel.wrappers[row][0].setParameterValue(sample(name), QgsProcessingContext())
        cell = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        cell.setValue(str(tmp_path / f"{row}.gpkg"))
    dialog.runAlgorithm()
    assert sorted(layer.featureCount() for layer in project.mapLayers().values()) == [12, 13]


def test_an_algorithm_runs_in_the_background(sample, tmp_path):
    voronoi, context = algorithm("avd:voronoi"), QgsProcessingContext()
    log, loop = Log(), QEventLoop()
    sites = opened(sample("nl_capitals.shp"))
    sites.setSubsetString("name LIKE 'A%'")
    task = QgsProcessingAlgRunnerTask(voronoi, {"INPUT": sites, "OUTPUT": "out.gpkg"}, context, log)
    task.executed.connect(loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    assert len(rows(str(tmp_path / "out.gpkg"))) == 2
