"""What a job asks of its caller (avd/host.h): the work of PROJ and GEOS, progress, cancelling."""
import ctypes
import dataclasses
from typing import Any, Dict, Optional, Tuple

from . import abi, wkb
from .abi import GeometryType, OperationKind, PartKind
from .calls import Calls, Cancelled, Error
from .library import decode, encode


@dataclasses.dataclass(eq=False)
class Crs:
    """A coordinate reference system with x east and y north. Two are the same only if they are one
    object, so make one for all layers that share it."""
    name: str
    native: Any = None  # the host's own
    degrees: float = 0  # in one unit, if it is geographic
    semi_major: float = 0  # of its ellipsoid, in metres
    flattening: float = 0
    geographic: Optional["Crs"] = None  # the one that it projects, if it is projected
    metres: float = 0  # in one unit, if it is projected
    central_meridian: float = 0  # in degrees


class Host:
    """A front end overrides these. All run on the thread that called the job, and an exception from
    one stops the job and comes out of that call.

    Geometry is WKB. An operation gives None if the geometry is at fault."""

    def warn(self, message: str) -> None:
        pass

    def progress(self, fraction: float) -> None:
        pass

    def cancelled(self) -> bool:
        return False

    def reproject(self, source: Crs, target: Crs, xy: Any) -> None:
        """Changes an array of doubles, x and y in turn, in place. A point without an image becomes
        NaN. The first call has no points, and raises Error if there is no way at all."""
        raise Error(f"cannot reproject from {source.name} to {target.name}")

    def repair(self, polygons: bytes) -> Optional[bytes]:
        """Gives this same object if the multipolygon is valid. Else valid polygons that keep all
        that any shell encloses but for holes, and the lines and points of what has collapsed."""
        return polygons

    def unite(self, polygons: bytes) -> Optional[bytes]:
        """The members of the multipolygon are valid, and may overlap."""
        raise NotImplementedError

    def intersect(self, a: bytes, b: bytes) -> Optional[bytes]:
        raise NotImplementedError

    def subtract(self, a: bytes, b: bytes) -> Optional[bytes]:
        raise NotImplementedError

    def grow(self, polygons: bytes, distance: float) -> Optional[bytes]:
        """A buffer with one segment to a quadrant."""
        raise NotImplementedError

    def point_inside(self, polygons: bytes) -> Optional[bytes]:
        """A central one."""
        raise NotImplementedError

    def read_wkt(self, text: str) -> Optional[bytes]:
        raise NotImplementedError


class HostLink:
    """A host as the library sees it. It owns all that the library points to."""

    def __init__(self, host: Host, calls: Calls) -> None:
        self.host = host
        self.structs: Dict[Crs, abi.Crs] = {}
        self.by_address: Dict[int, Crs] = {}
        self.answer: Tuple[Any, Any] = (None, None)
        self.struct = abi.Host(
            ctypes.sizeof(abi.Host), None, calls.callback(abi.Reproject, self.reproject, False),
            calls.callback(abi.Operate, self.operate, abi.Status.ERROR_ARGUMENT),
            calls.callback(abi.Progress, lambda fraction, _: host.progress(fraction), None),
            calls.callback(abi.Cancelled, self.cancelled, True))

    def address_of(self, crs: Optional[Crs]) -> Optional[int]:
        if crs is None:
            return None
        if crs not in self.structs:
            self.structs[crs] = abi.Crs(
                ctypes.sizeof(abi.Crs), encode(crs.name), crs.degrees, crs.semi_major,
                crs.flattening, self.address_of(crs.geographic), crs.metres, crs.central_meridian)
            self.by_address[ctypes.addressof(self.structs[crs])] = crs
        return ctypes.addressof(self.structs[crs])

    def cancelled(self, _user: None) -> bool:
        if self.host.cancelled():
            raise Cancelled("the job was cancelled")
        return False

    def reproject(self, _user: None, source: int, target: int, points: Optional[int], count: int,
                  _report: int) -> bool:
        doubles = ctypes.c_double * (2 * count)
        self.host.reproject(self.by_address[source], self.by_address[target],
                            doubles.from_address(points) if points else doubles())
        return True

    def operate(self, _user: None, pointer: Any, result: Any) -> int:
        operation = pointer.contents
        a, b = (wkb.from_structs(side.parts[:side.count]) for side in (operation.a, operation.b))
        others = []
        if operation.kind == OperationKind.REPAIR:
            others = [part for part in a if part[0] < PartKind.SHELL]
            a = [part for part in a if part[0] >= PartKind.SHELL]
        first, second = (wkb.write(side, GeometryType.MULTIPOLYGON) for side in (a, b))
        answer = self.ask(operation, first, second)
        if answer is None:
            return abi.Status.ERROR_ARGUMENT
        if answer is first:
            result[0] = operation.a
        else:
            self.answer = wkb.to_structs(others + wkb.read(answer))
            result[0] = abi.Geometry(self.answer[0], len(self.answer[0]))
        return abi.Status.OK

    def ask(self, operation: abi.Operation, a: bytes, b: bytes) -> Optional[bytes]:
        """Each kind of operation is the host's method of that name."""
        kind = OperationKind(operation.kind)
        arguments = {OperationKind.INTERSECT: (a, b), OperationKind.SUBTRACT: (a, b),
                     OperationKind.GROW: (a, operation.distance),
                     OperationKind.READ_WKT: (decode(operation.text),)}.get(kind, (a,))
        return getattr(self.host, kind.name.lower())(*arguments)
