"""make_zip.py OUT: packs the QGIS plugin as OUT/avd-qgis-VERSION.zip, for "Install from ZIP"."""
import configparser
import pathlib
import sys
import zipfile

ROOT = pathlib.Path(__file__).resolve().parents[1]
PLUGIN = ROOT / "plugin/avd"


def main(folder: pathlib.Path) -> None:
    metadata = configparser.ConfigParser()
    metadata.read(PLUGIN / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"avd-qgis-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in [*sorted(filter(pathlib.Path.is_file, PLUGIN.iterdir())), ROOT / "LICENSE"]:
            archive.write(file, f"avd/{file.name}")
    print(path)


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
