"""What `cmake --install` and `./run package` deliver."""
import os
import pathlib
import re
import shutil
import zipfile

import pytest


def symbols(run, *arguments):
    return set(re.findall(r"^[0-9a-f]+ \w (\S+)", run("nm", "--defined-only", *arguments), re.M))


def test_the_library_exports_what_its_headers_declare_and_no_more(run, prefix):
    headers = "".join(path.read_text() for path in prefix.glob("include/avd/*.h"))
    declared = set(re.findall(r"^AVD_API [^(;]*?(\w+)\(", headers, re.M))
    assert symbols(run, "-D", next(prefix.rglob("libavd.so"))) == declared
    everything = symbols(run, "-g", next(prefix.rglob("libavd.a")))
    assert declared < everything
    assert [name for name in everything if not name.startswith("avd_")] == []


def test_the_driver_exports_only_its_entry(run, prefix):
    assert symbols(run, "-D", next(prefix.rglob("ogr_AVD.so"))) == {"RegisterOGRAVD"}


def test_a_private_prefix_holds_the_command_its_manual_and_the_driver(run, root, prefix):
    assert '"regions": 12' in run(prefix / "bin/avd", "voronoi", "-json", "private.gpkg",
                                  root / "sample_data/nl_capitals.shp")
    assert "voronoi" in (prefix / "share/man/man1/avd.1").read_text()
    completion = prefix / "share/bash-completion/completions/avd"
    assert run("bash", "-c", 'source "$0" && complete -p avd', completion).endswith(" avd\n")
    assert "Feature Count: 12" in run(
        "ogrinfo", "-al", "-so", f"AVD:{root}/sample_data/nl_capitals.shp",
        GDAL_DRIVER_PATH=next(prefix.rglob("gdalplugins")))


def test_the_default_prefix_puts_the_driver_where_gdal_looks(run, build, tmp_path):
    run("cmake", "--install", build, "--prefix", "/usr/local", DESTDIR=tmp_path)
    folder = next(tmp_path.rglob("ogr_AVD.so")).parent.relative_to(tmp_path)
    library = re.search(r"libgdal\S* => (\S+)", run("ldd", build / "bin/avd"))[1]
    assert f"/{folder}\0".encode() in pathlib.Path(library).read_bytes()


@pytest.fixture(scope="module")
def packages(run, root, build):
    """The .deb and the zip."""
    lines = run(root / "run", "package", AVD_BUILD_DIR=build, AVD_SYSTEMS="native").splitlines()
    return [pathlib.Path(line) for line in lines[-2:]]


def test_all_parts_have_one_version(run, build, prefix, packages):
    version = run(build / "bin/avd", "--version").split()[1]
    assert run("dpkg-deb", "--field", packages[0], "Version").strip() == version
    assert f"Version: {version}\n" in next(prefix.rglob("avd.pc")).read_text()
    with zipfile.ZipFile(packages[1]) as archive:
        assert f"version={version}\n" in archive.read("avd/metadata.txt").decode()
    assert "libgdal" in run("dpkg-deb", "--field", packages[0], "Depends")


@pytest.fixture
def installed(run, packages):
    if not os.environ.get("AVD_TEST_SYSTEM"):
        pytest.skip("installing the package needs root and AVD_TEST_SYSTEM=1")
    run("dpkg", "--install", packages[0])
    yield
    run("dpkg", "--purge", "avd")


def test_the_installed_package_does_the_main_job_in_every_way(run, root, packages, installed,
                                                              tmp_path):
    for part in root.glob("sample_data/nl_*"):
        shutil.copy(part, tmp_path)
    sites, outline = tmp_path / "nl_capitals.shp", tmp_path / "nl_outline.shp"
    run("avd", "voronoi", "-weight", "population", "-clipdst", outline, tmp_path / "shell.gpkg",
        sites, PATH="/usr/bin")
    run("ogr2ogr", tmp_path / "gdal.gpkg", f"AVD:{sites}", "-oo", "WEIGHT=population",
        "-oo", f"CLIPDST={outline}")

    profile = tmp_path / "qgis/profiles/default"
    with zipfile.ZipFile(packages[1]) as archive:
        archive.extractall(profile / "python/plugins")
    qgis = dict(QGIS_CUSTOM_CONFIG_PATH=tmp_path / "qgis", HOME=tmp_path, PATH="/usr/bin",
                QT_QPA_PLATFORM="offscreen")
    process = shutil.which("qgis_process.bin") or "qgis_process"
    run(process, "plugins", "enable", "avd", **qgis)
    run(process, "run", "avd:voronoi", "--", f"INPUT={sites}", "WEIGHT=population",
        f"CLIPDST={outline}", f"OUTPUT={tmp_path}/qgis.gpkg", **qgis)

    shell, gdal, plugin = (
        run("ogr2ogr", "-f", "CSV", "-lco", "GEOMETRY=AS_WKT", "/vsistdout/",
            tmp_path / f"{name}.gpkg", layer)
        for name, layer in (("shell", "voronoi"), ("gdal", "voronoi"), ("qgis", "qgis")))
    assert shell == gdal == plugin and shell.count("MULTIPOLYGON") == 12

    run("cc", root / "examples/edit_diagram.c", "-o", tmp_path / "user", "-lavd", "-lm")
    assert run(tmp_path / "user") == (root / "examples/edit_diagram.out").read_text()
