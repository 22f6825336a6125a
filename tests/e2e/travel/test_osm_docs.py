"""The page on OpenStreetMap shows the profiles that the code has."""
import pathlib
import re

ROOT = pathlib.Path(__file__).parents[3]
PROFILES = ROOT / "avdcore/src/travel/profiles"
TITLES = {"car": "Car", "bike": "Bike", "walk": "Walk"}


def words(source):
    """The words of some strings in C, as the page lists them."""
    return ", ".join(f"`{word}`" for word in " ".join(re.findall(r'"(.*?)"', source)).split())


def class_table(code, mode):
    rows = re.search(rf"avd_road_class {mode}\[\] = {{(.*?)\n}};", code, re.S)[1]
    lines = [f"| {TITLES[mode]} | Speed | If permitted |", "|---|---:|---:|"]
    for names, speed, permitted in re.findall(r'{(".*?"),\s+(\d+),\s+(\d+)}', rows, re.S):
        lines.append(f"| {words(names)} | {int(speed) or 'closed'} | {permitted} |")
    return "\n".join(lines) + "\n\n"


def column(code, mode):
    text = re.search(rf"\[AVD_MODE_{mode.upper()}\] =\s+{{(.*?)}},\n(    \[|}};)", code, re.S)[1]
    given = dict(re.findall(r"\.(\w+) =\s+(.*?)(?=,\n\s+\.|$)", text, re.S))
    share, rough = given.get("limit_share"), given["rough_speed"]
    but = "All but " if "passes_only_barriers" in given else ""
    return {"Own access keys": words(given["own_keys"]),
            "Other access keys": words(given["shared_keys"]),
            "One-way keys": words(given["oneway_keys"]),
            "Share of a speed limit": f"{float(share):.0%}" if share else "",
            "Most on a rough surface": rough if rough.isdigit() else "",
            "Seconds at traffic signals": given["signal_seconds"],
            "Barriers that block": but + words(given["barriers"])}


def tables():
    code = (PROFILES / "tables.c").read_text()
    columns = [column(code, mode) for mode in TITLES]
    rows = [f"| {name} | {' | '.join(cells[name] for cells in columns)} |" for name in columns[0]]
    return "".join(class_table(code, mode) for mode in TITLES) + "\n".join(
        [f"| | {' | '.join(TITLES.values())} |", "|---|---|---|---|", *rows]) + "\n\n"


def test_the_tables_of_the_page_are_those_of_the_code():
    assert tables() in (ROOT / "docs/osm.md").read_text()


def test_the_page_lists_the_values_that_the_code_knows():
    code, page = (PROFILES / "profiles.c").read_text(), (ROOT / "docs/osm.md").read_text()
    for macro, title in (("PERMITS", "Permits"), ("FORBIDS", "Forbids"),
                         ("ROUGH", "Rough surfaces")):
        values = words(re.search(rf"#define {macro}\b(.*?[^\\])\n", code, re.S)[1])
        assert f"| {title} | {values} |" in page
