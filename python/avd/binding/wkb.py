"""Geometry between the library's parts and WKB, which every GIS library reads and writes."""
import array
import ctypes
import math
import struct
import sys
from typing import Any, List, Sequence, Tuple

from . import abi
from .abi import GeometryType, PartKind

# A kind, and x and y of each point as this machine's doubles.
Part = Tuple[int, bytes]

POINT_SIZE = 16
COLLECTION, SURFACE, TIN, TRIANGLE = 7, 15, 16, 17
TO_MULTIPLE = GeometryType.MULTIPOINT - GeometryType.POINT
OWN_ORDER = int(sys.byteorder == "little")


class Reader:
    def __init__(self, wkb: bytes) -> None:
        self.wkb, self.at = wkb, 0
        self.order, self.dimensions = OWN_ORDER, 2
        self.parts: List[Part] = []

    def number(self) -> int:
        self.at += 4
        return struct.unpack_from("<I" if self.order else ">I", self.wkb, self.at - 4)[0]

    def points(self, count: int) -> bytes:
        start, self.at = self.at, self.at + 8 * self.dimensions * count
        if self.dimensions == 2 and self.order == OWN_ORDER:
            return self.wkb[start:self.at]
        values = array.array("d", self.wkb[start:self.at])
        for dimensions in range(self.dimensions, 2, -1):
            del values[dimensions - 1::dimensions]
        if self.order != OWN_ORDER:
            values.byteswap()
        return values.tobytes()

    def header(self) -> int:
        """Z and M add thousands to the type in ISO's form, and set high bits in the older one."""
        self.order = self.wkb[self.at]
        self.at += 1
        code = self.number()
        thousands, kind = divmod(code & 0xffff, 1000)
        self.dimensions = 2 + (thousands + 1) // 2 + (code >> 31) + (code >> 30 & 1)
        return kind

    def geometry(self) -> None:
        kind = self.header()
        if kind == GeometryType.POINT:
            point = self.points(1)
            if not all(map(math.isnan, struct.unpack("2d", point))):
                self.parts.append((PartKind.POINTS, point))
        elif kind == GeometryType.LINE:
            self.parts.append((PartKind.LINE, self.points(self.number())))
        elif kind in (GeometryType.POLYGON, TRIANGLE):
            rings = [self.points(self.number()) for _ in range(self.number())]
            if rings and rings[0]:
                self.parts.append((PartKind.SHELL, rings[0]))
                self.parts += [(PartKind.HOLE, ring) for ring in rings[1:]]
        elif GeometryType.MULTIPOINT <= kind <= COLLECTION or kind in (SURFACE, TIN):
            for _ in range(self.number()):
                self.geometry()
        else:
            raise ValueError(f"a geometry of WKB type {kind} must first be made of straight lines")


def read(wkb: bytes) -> List[Part]:
    """Drops Z, M and all that is empty."""
    reader = Reader(wkb)
    if wkb:
        reader.geometry()
    return [part for part in reader.parts if part[1]]


def counted(points: bytes) -> bytes:
    return struct.pack("=I", len(points) // POINT_SIZE) + points


def gather(kind: int, members: Sequence[bytes]) -> bytes:
    return struct.pack("=BII", OWN_ORDER, kind, len(members)) + b"".join(members)


def members_of(parts: Sequence[Part]) -> List[Tuple[int, bytes]]:
    """The type and the WKB of each point, line and polygon."""
    bodies: List[Tuple[int, List[bytes]]] = []
    for kind, points in parts:
        if kind == PartKind.POINTS:
            bodies += [(GeometryType.POINT, [points[at:at + POINT_SIZE]])
                       for at in range(0, len(points), POINT_SIZE)]
        elif kind == PartKind.HOLE:
            bodies[-1][1].append(counted(points))
        else:
            single = GeometryType.LINE if kind == PartKind.LINE else GeometryType.POLYGON
            bodies.append((single, [counted(points)]))
    return [(kind, gather(kind, body) if kind == GeometryType.POLYGON
             else struct.pack("=BI", OWN_ORDER, kind) + body[0]) for kind, body in bodies]


def write(parts: Sequence[Part], wanted: int = GeometryType.ANY) -> bytes:
    """Of the wanted type if that can hold the parts, and else of the narrowest that can."""
    members = members_of(parts)
    kinds = {kind + TO_MULTIPLE for kind, _ in members}
    if not members and wanted >= GeometryType.MULTIPOINT:
        kinds = {wanted}
    if len(members) == 1 and wanted not in kinds:
        return members[0][1]
    return gather(kinds.pop() if len(kinds) == 1 else COLLECTION, [wkb for _, wkb in members])


def from_structs(parts: Sequence[abi.Part]) -> List[Part]:
    return [(part.kind, ctypes.string_at(part.points, part.count * POINT_SIZE)) for part in parts]


def to_structs(parts: Sequence[Part]) -> Tuple[Any, Any]:
    """An array of avd_part, and the array of points that it refers to."""
    points = ctypes.create_string_buffer(b"".join(part[1] for part in parts))
    structs, address = (abi.Part * len(parts))(), ctypes.addressof(points)
    for i, (kind, own) in enumerate(parts):
        structs[i] = abi.Part(kind, address, len(own) // POINT_SIZE)
        address += len(own)
    return structs, points
