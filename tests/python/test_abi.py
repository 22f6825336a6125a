"""The binding's structs are laid out as the C compiler lays out those of the headers."""
import ctypes
import re
import subprocess

from avd.binding import abi

OTHER_NAMES = {"Failure": "Error"}


def claims():
    for name, kind in vars(abi).items():
        if isinstance(kind, type) and kind.__base__ is ctypes.Structure:
            struct = "avd" + re.sub("([A-Z])", r"_\1", OTHER_NAMES.get(name, name)).lower()
            yield f"sizeof({struct}) == {ctypes.sizeof(kind)}"
            for member, _ in kind._fields_:
                if member not in getattr(kind, "_anonymous_", ()):
                    yield f"offsetof({struct}, {member}) == {getattr(kind, member).offset}"


def test_sizes_and_offsets_are_those_of_c(root):
    lines = [f'_Static_assert({claim}, "{claim}");' for claim in claims()]
    assert len(lines) > 100
    done = subprocess.run(["cc", "-fsyntax-only", "-I", root / "avdcore/include", "-xc", "-"],
                          input="\n".join(["#include <avd/avd.h>", *lines]), text=True,
                          capture_output=True)
    assert done.returncode == 0, done.stderr
