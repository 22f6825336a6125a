"""QGIS 4 runs on PyQt6, which has dropped names of PyQt5. Debian has no QGIS 4, so each Qt name in
the plugin's source is looked up in PyQt6 itself, in a process that has not loaded PyQt5."""
import ast
import configparser
import subprocess
import sys

import qgis.core

LOOK_UP = """
import functools, importlib, sys
for name in sys.argv[1:]:
    module, *path = name.split(".")
    try:
        functools.reduce(getattr, path, importlib.import_module("PyQt6." + module))
    except (AttributeError, ImportError):
        print(name)
"""


def chain(node):
    """The words of a.b.c, where a call stands for what it calls."""
    if isinstance(node, ast.Call):
        return chain(node.func)
    if isinstance(node, ast.Attribute):
        return [*chain(node.value), node.attr]
    return [node.id if isinstance(node, ast.Name) else ""]


def names_from(package, source):
    """What a source imports from a package, and all attributes that it takes of those classes and
    of the variables to which it assigns their instances."""
    nodes = list(ast.walk(ast.parse(source)))
    known = {alias.asname or alias.name: f"{node.module}.{alias.name}"[len(package) + 1:]
             for node in nodes if isinstance(node, ast.ImportFrom)
             and f"{node.module}.".startswith(f"{package}.") for alias in node.names}
    for node in (node for node in nodes if isinstance(node, ast.Assign)):
        first, *rest = chain(node.value)
        is_instance = isinstance(node.value, ast.Call)
        if first in known and isinstance(node.targets[0], ast.Name) and not (is_instance and rest):
            known[node.targets[0].id] = ".".join([known[first], *rest])
    chains = (chain(node) for node in nodes if isinstance(node, ast.Attribute))
    return {*known.values(), *(".".join([known[first], *rest])
                               for first, *rest in chains if first in known)}


def missing_from_pyqt6(names):
    return subprocess.check_output([sys.executable, "-c", LOOK_UP, *names], text=True).split()


def sources(root):
    return [path.read_text() for path in (root / "plugin/avd").glob("*.py")]


def test_each_qt_name_is_in_pyqt6(root):
    names = {name for source in sources(root) for name in names_from("qgis.PyQt", source)}
    assert "QtXml.QDomDocument.setContent" in names
    assert missing_from_pyqt6(names) == []
    assert not any("PyQt5" in source for source in sources(root))


def test_the_check_finds_names_that_pyqt6_has_dropped():
    source = ("from qgis.PyQt.QtCore import QEventLoop, QVariant\n"
              "loop = QEventLoop(); loop.exec_(); loop.quit(); QVariant.Int")
    assert sorted(missing_from_pyqt6(names_from("qgis.PyQt", source))) == [
        "QtCore.QEventLoop.exec_", "QtCore.QVariant.Int"]


def test_members_of_qgis_enums_are_named_with_their_enum(root):
    """With PyQt6 they are no longer members of the class around it."""
    names = {name for source in sources(root) for name in names_from("qgis.core", source)}
    pairs = [name.split(".") for name in names if name.count(".") == 1]
    assert pairs and [pair for pair in pairs if isinstance(
        getattr(getattr(qgis.core, pair[0]), pair[1], None), int)] == []


def test_qgis_4_may_load_the_plugin(root):
    metadata = configparser.ConfigParser()
    metadata.read(root / "plugin/avd/metadata.txt")
    assert metadata["general"]["qgisMaximumVersion"] == "4.99"
