"""complete_wheel.py LIBRARY OUT: writes into OUT what a wheel adds to the package: the library, in
the place where the binding looks for it, and the stub of the functions."""
import importlib
import os
import pathlib
import shutil
import sys
import types


def main(library: str, out: pathlib.Path) -> None:
    os.environ["AVD_LIBRARY"] = library
    # The package's own __init__.py needs GeoPandas, which a build does not have.
    sys.modules["avd"] = types.ModuleType("avd")
    sys.modules["avd"].__path__ = [str(pathlib.Path(__file__).parent / "avd")]
    loader = importlib.import_module("avd.binding.library")
    place = out / "binding" / loader.place_of(loader.this_system())
    place.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(library, place)
    (out / "commands.pyi").write_text(importlib.import_module("avd.keywords").stub(), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1], pathlib.Path(sys.argv[2]))
