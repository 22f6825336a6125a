"""make_zip.py OUT SYSTEM=LIBRARY...: packs the QGIS plugin as OUT/avd-qgis-VERSION.zip, for
"Install from ZIP". The system "native" is this one."""
import configparser
import importlib
import pathlib
import sys
import zipfile
from typing import Sequence

ROOT = pathlib.Path(__file__).resolve().parents[1]
PLUGIN = ROOT / "plugin/avd"


def main(folder: pathlib.Path, libraries: Sequence[str]) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(ROOT / "python/avd"))
    loader = importlib.import_module("binding.library")
    metadata = configparser.ConfigParser()
    metadata.read(PLUGIN / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"avd-qgis-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.write(ROOT / "LICENSE", "avd/LICENSE")
        for file in sorted([*PLUGIN.iterdir(), *PLUGIN.glob("binding/*.py")]):
            if file.is_file():
                archive.write(file, f"avd/{file.relative_to(PLUGIN)}")
        for system, library in (pair.split("=", 1) for pair in libraries):
            system = loader.this_system() if system == "native" else system
            archive.write(library, f"avd/binding/{loader.place_of(system)}")
    print(path)


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]), sys.argv[2:])
