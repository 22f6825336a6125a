"""What it takes to read an OpenStreetMap file through GDAL as roads (avd/osm.h)."""
import contextlib
import ctypes
import os
import tempfile
import zlib
from typing import Dict, Iterator

from . import abi
from .calls import Error
from .library import decode, library

LAYERS = ("points", "lines")


def is_extract(path: str) -> bool:
    return path.lower().endswith((".osm", ".pbf"))


def usable_rows() -> str:
    """An attribute filter for both layers."""
    return decode(library().avd_osm_gdal_filter())


def check(path: str) -> None:
    """Refuses a file that is not whole."""
    def give(content: bytes, address: int) -> int:
        ctypes.memmove(address, content, len(content))
        return len(content)

    def read(_user: None, offset: int, address: int, count: int) -> int:
        try:
            file.seek(offset)
            return give(file.read(count), address)
        except OSError:
            return 0

    def inflate(_user: None, stream: int, length: int, address: int, count: int) -> int:
        try:
            packed = ctypes.string_at(stream, length)
            return give(zlib.decompressobj().decompress(packed, count), address) if count else 0
        except zlib.error:
            return 0

    failure = abi.Failure()
    with open(path, "rb") as file:
        access = abi.OsmFile(ctypes.sizeof(abi.OsmFile), None, abi.ReadBytes(read),
                             abi.Inflate(inflate))
        if library().avd_osm_check(access, failure):
            raise Error(f"{path}: {decode(failure.message)}")


@contextlib.contextmanager
def open_options(path: str) -> Iterator[Dict[str, str]]:
    """Checks the file, and gives the options of GDAL's driver for it."""
    check(path)
    with tempfile.TemporaryDirectory() as folder:
        name = os.path.join(folder, "osm.ini")
        with open(name, "wb") as config:
            config.write(library().avd_osm_gdal_config())
        is_pbf = path.lower().endswith(".pbf")
        yield {"CONFIG_FILE": name, "USE_CUSTOM_INDEXING": "YES" if is_pbf else "NO"}
