"""A program that was written against the last release keeps working: each fact in the lists of
`released` still holds. docs/install.md says how they are made."""
import platform

import pytest
from interface import LISTS, RELEASED, describe


def structs(facts):
    """The size of each, and whether it may grow."""
    rows = (fact.split() for fact in facts if fact.startswith("struct "))
    return {name: (int(size), kind == "growing") for _, name, size, kind in rows}


def broken(released, present):
    """The facts that no longer hold, and the new members that an old program would misread. Those
    of a growing struct must lie beyond its old size, since `size` counts the padding at its end."""
    before, now = structs(released), structs(present)
    faults = [f"lost: {fact}" for fact in released
              if fact not in present and not fact.startswith("struct ")]
    for name, (size, may_grow) in before.items():
        new_size = now.get(name, (0, False))[0]
        if new_size < size or (new_size > size and not may_grow):
            faults.append(f"resized: {name}, from {size} to {new_size}")
    for fact in sorted(set(present) - set(released)):
        kind, name, offset, *_ = *fact.split(), "", ""
        if kind == "member" and name in before and int(offset) < before[name][0]:
            faults.append(f"within the old size: {fact}")
    return faults


@pytest.mark.parametrize("name", LISTS)
def test_all_that_was_released_still_holds(prefix, name):
    if name == "library" and platform.architecture()[0] != "64bit":
        pytest.skip("the list has the layouts of 64-bit systems")
    released = (RELEASED / f"{name}.txt").read_text().splitlines()
    assert released and broken(released, describe(name, prefix)) == []


@pytest.mark.parametrize("kind, size, offset, faults", [
    ("growing", 24, 16, []), ("growing", 16, 12, ["within the old size"]),
    ("fixed", 24, 16, ["resized"])])
def test_a_struct_may_grow_only_at_its_end_and_where_it_says_so(kind, size, offset, faults):
    old = ["member s 0 size size_t", "member s 8 flag _Bool"]
    found = broken([f"struct s 16 {kind}", *old],
                   [f"struct s {size} {kind}", *old, f"member s {offset} more int"])
    assert [fault.partition(":")[0] for fault in found] == faults
