"""The command line itself: usage, errors, help, summaries, interruption and the map."""
import json
import re
import shlex
import shutil
import signal
import subprocess
import xml.etree.ElementTree as xml

import numpy as np
import pytest

from layers import read, write

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def capitals(samples):
    return samples / "nl_capitals.shp"


@pytest.mark.parametrize("options, message", [
    ("-wieght w", "did you mean -weight?"),
    ("-nonsense", "there is no option -nonsense"),
    ("-radius 3", "-radius has no meaning for this command"),
    ("-weight", "-weight must be followed by FIELD"),
    ("-weight -farthest", "-weight must be followed by FIELD"),
    ("-order 2.5", "-order must be a whole number"),
    ("-tolerance 0", "-tolerance must be more than 0"),
    ("-tolerance nan", "not a finite number"),
    ("-maxdist 1,5", "write decimals with a point"),
    ("-metric taxi", "choose from euclidean (or l2), manhattan (or l1)"),
    ("-metric lp", "needs -p"),
    ("-metric lp -p 0.5", "-p must be at least 1"),
    ("-metric karlsruhe", "needs -center"),
    ("-metric convex -shape 'POLYGON((1 1,2 1,1 2,1 1))'", "origin"),
    ("-metric convex -shape 'POLYGON((-2 -2,2 -2,1 0,2 2,-2 2,-2 -2))'", "convex"),
    ("-metric convex -shape 'POINT(0 0)'", "-shape must be one polygon"),
    ("-decay 2", "-decay needs -weight"),
    ("-power population -weight population", "-power cannot be combined with -weight"),
    ("-farthest -order 2", "-farthest cannot be combined with -order"),
    ("-farthest -maxdist 2", "-maxdist is for the nearest diagram"),
    ("-clipdst 0 0 1", "XMIN YMIN XMAX YMAX"),
    ("-clipdst 5 0 1 9", "XMIN less than XMAX"),
    ("-clipdst 'POLYGON((0 0,1'", "not sound WKT"),
    ("-clipdst 'LINESTRING(0 0,1 1)'", "must hold a polygon"),
    ("-map picture.png", "must end in .svg"),
    ("-lco NOVALUE", "KEY=VALUE"),
])
def test_wrong_usage_is_named_and_writes_nothing(avd, capitals, tmp_path, options, message):
    assert message in avd("voronoi", "out.gpkg", capitals, *shlex.split(options), status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words, message", [
    ((), "usage"), (("voronio",), "did you mean voronoi?"), (("out.gpkg", "in.gpkg"), "voronoi"),
    (("voronoi", "in.gpkg"), "a destination and then a source")])
def test_a_missing_command_or_file_is_wrong_usage(avd, words, message):
    assert message in avd(*words, status=2).stderr


@pytest.mark.parametrize("options, message", [
    ("-order 12", "-order 12 needs more than 12 sites"),
    ("-where 'population < 0'", "has no sites"),
    ("-tolerance 1e-12", "tolerance"),
    ("-clipdst missing.shp", "missing.shp"),
    ("-map nowhere/map.svg", "nowhere"),
])
def test_a_failure_is_named_and_writes_nothing(avd, capitals, tmp_path, options, message):
    assert message in avd("voronoi", "out.gpkg", capitals, *shlex.split(options), status=1).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", ["-weight size", "-power size", "-ellipse size size size"])
def test_a_bad_value_names_its_row_or_is_skipped(avd, regions, tmp_path, options):
    source = write(tmp_path / "in.gpkg", [(0, 0), (9, 0), (0, 9)], layer="shops", size=[1, -1, 2])
    message = avd("voronoi", "out.gpkg", source, *options.split(), status=1).stderr
    assert all(word in message for word in ("in.gpkg", "shops", "FID 2", "size", "-skipfailures"))
    assert [row["site_fid"] for row in regions(source, *options.split(), "-skipfailures")] == [1, 3]


def test_karlsruhe_refuses_lines_by_name(avd, samples):
    done = avd("voronoi", "-metric", "karlsruhe", "-center", 0, 0, "out.gpkg",
               samples / "snow_streets.shp", status=1)
    assert "karlsruhe takes point sites only" in done.stderr


def test_options_may_stand_anywhere(avd, capitals, tmp_path):
    done = avd("-nln", "areas", "voronoi", "out.gpkg", "-rotate", -10, capitals, "-metric", "L1")
    assert len(read(tmp_path / "out.gpkg", "areas")) == 12
    assert done.stdout == done.stderr == ""


def test_json_sums_the_run_up_and_stays_clear_of_progress(avd, capitals):
    done = avd("voronoi", "-json", "-progress", "-clipdst", 0, 300000, 300000, 600000, "-engine",
               "envelope", "out.gpkg", capitals)
    summary = json.loads(done.stdout)
    assert (summary["sites"], summary["regions"], summary["skipped"]) == (12, 12, 0)
    assert summary["tolerance"] == pytest.approx(300 / 12 ** 0.5)
    assert summary["engine"] == "envelope"
    assert list(summary["seconds"]) == ["read", "build", "write"]
    assert done.stderr == "...".join(map(str, range(0, 101, 10))) + " - done.\n"


def test_config_reaches_gdal(avd, capitals, tmp_path):
    avd("voronoi", "--config", "OGR_CURRENT_DATE", "2001-02-03T04:05:06.000Z", "out.gpkg", capitals)
    assert b"2001-02-03T04:05:06" in (tmp_path / "out.gpkg").read_bytes()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_nothing(command, tmp_path, stop):
    table = np.random.default_rng(3).uniform(1000, 2000, (100000, 3))
    np.savetxt(tmp_path / "in.csv", table, "%.4f", ",", header="x,y,w", comments="")
    with subprocess.Popen([command, "voronoi", "-progress", "-weight", "w", "-map", "map.svg",
                           "out.gpkg", "in.csv"], cwd=tmp_path, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL)) as process:
        assert process.stdout.read(len("0...10...20")) == "0...10...20"
        process.send_signal(stop)
        assert "interrupted" in process.communicate()[1]
    assert process.returncode == 1
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


class TestHelp:
    def test_version_names_the_libraries(self, avd):
        assert re.fullmatch(r"avd [\d.]+ \(GDAL .+, PROJ .+, GEOS .+\)\n", avd("--version").stdout)

    def test_every_example_runs_on_the_sample_data(self, avd, samples, tmp_path):
        shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
        names = re.search(r"Commands:\n(.*?)\n\n", avd("--help").stdout, re.S)[1]
        for name in re.findall(r"^  (\w+)", names, re.M):
            text = avd(name, "--help").stdout
            assert max(map(len, text.splitlines())) < 80
            examples = re.findall(r"^  avd (.*)", text.replace("\\\n", ""), re.M)
            assert examples
            for example in examples:
                avd(*shlex.split(example), "-overwrite")

    def test_the_reference_page_is_up_to_date(self, avd, samples):
        page = (samples.parent / "docs/options.md").read_text()
        assert page == avd("--generate", "reference").stdout

    def test_the_manual_page_has_every_option(self, avd):
        manual = avd("--generate", "man").stdout.replace("\\-", "-")
        for option in re.findall(r"^  (-\S+)", avd("help", "voronoi").stdout, re.M):
            assert re.search(f"^{option}( |$)", manual, re.M)

    @pytest.mark.parametrize("line, offered", [
        ("vor", "voronoi"), ("voronoi -clipdstw", "-clipdstwhere"),
        ("voronoi -metric c", "chebyshev convex")])
    def test_bash_completes_commands_options_and_choices(self, avd, line, offered):
        script = avd("--generate", "bash").stdout + (
            f'COMP_WORDS=(avd {line}); COMP_CWORD={len(line.split())}; _avd; '
            'echo "${COMPREPLY[*]}"')
        assert subprocess.check_output(["bash", "-c", script], text=True) == offered + "\n"


class TestMap:
    def test_neighbours_have_different_colours(self, regions, samples, tmp_path):
        rows = regions(samples / "nl_towns.gpkg", "-where", "province = 'Utrecht'",
                       "-map", "map.svg")
        drawing = xml.parse(tmp_path / "map.svg").getroot()
        fills = [path.get("fill") for path in drawing.iter(SVG + "path") if len(path)]
        assert len(fills) == len(rows) == len(list(drawing.iter(SVG + "circle")))
        for index, row in enumerate(rows):
            assert not any(fill == fills[index] and other["shape"].Intersects(row["shape"])
                           for other, fill in zip(rows[:index], fills))

    def test_names_stay_text(self, regions, tmp_path):
        names = ["<script>&\"x\"", "Zoë\x01\uffff ]]>"]
        regions(write(tmp_path / "in.gpkg", [(0, 0), (9, 9)], name=names), "-map", "map.svg")
        texts = {text.text for text in xml.parse(tmp_path / "map.svg").iter(SVG + "text")}
        assert {names[0], "Zoë ]]>"} <= texts

    def test_an_existing_map_is_kept_without_overwrite(self, avd, capitals, tmp_path):
        (tmp_path / "map.svg").write_text("mine")
        done = avd("voronoi", "-map", "map.svg", "out.gpkg", capitals, status=1)
        assert "-overwrite" in done.stderr
        assert (tmp_path / "map.svg").read_text() == "mine"
