"""libavd in other people's projects. The program is one of the examples, whose output is known."""
import shutil

import pytest

EXAMPLE = "examples/edit_diagram"


@pytest.fixture
def expected(root):
    return (root / f"{EXAMPLE}.out").read_text()


@pytest.fixture
def project(run, root, tmp_path):
    """Builds and runs a CMake project that gets avd by these lines."""
    def build(lines, target, *options):
        shutil.copy(root / f"{EXAMPLE}.c", tmp_path / "main.c")
        (tmp_path / "CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.18)\nproject(user C)\n{lines}\n"
            f"add_executable(user main.c)\ntarget_link_libraries(user {target} m)\n")
        # With no pkg-config, there is no GDAL to be found.
        run("cmake", "-G", "Ninja", "-S", tmp_path, "-B", tmp_path / "build",
            "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON", *options)
        run("cmake", "--build", tmp_path / "build")
        assert "gdal" not in run("ldd", tmp_path / "build/user")
        return run(tmp_path / "build/user")
    return build


@pytest.mark.parametrize("target", ["avd::avd", "avd::static"])
def test_find_package_gives_the_library(project, prefix, expected, target):
    assert project("find_package(avd 0.1 REQUIRED)", target,
                   f"-DCMAKE_PREFIX_PATH={prefix}") == expected


def test_fetch_content_builds_the_library_from_git(project, run, root, expected, tmp_path):
    origin = tmp_path / "origin"
    shutil.copytree(root, origin, ignore=lambda folder, names: [
        name for name in names if folder == str(root) and name.startswith(("build", "."))])
    git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.org")
    for words in (("init", "-b", "main"), ("add", "."), ("commit", "-m", "Snapshot")):
        run(*git, *words, GIT_CONFIG_GLOBAL="/dev/null")
    assert project("include(FetchContent)\n"
                   f"FetchContent_Declare(avd GIT_REPOSITORY {origin.as_uri()} GIT_TAG main)\n"
                   "FetchContent_MakeAvailable(avd)", "avd::static") == expected


def test_pkg_config_gives_the_flags(run, root, prefix, expected, tmp_path):
    folder = next(prefix.rglob("avd.pc")).parent
    flags = run("pkg-config", "--cflags", "--libs", "avd", PKG_CONFIG_PATH=folder).split()
    run("cc", root / f"{EXAMPLE}.c", "-o", tmp_path / "user", *flags, "-lm")
    assert run(tmp_path / "user", LD_LIBRARY_PATH=folder.parent) == expected


@pytest.mark.parametrize("compiler", [("cc", "-xc", "-std=c11"), ("c++", "-xc++", "-std=c++11")])
def test_each_header_stands_alone(run, prefix, compiler):
    headers = list(prefix.glob("include/avd/*.h"))
    assert headers
    run(*compiler, "-fsyntax-only", "-Wall", "-Wextra", "-Werror", f"-I{prefix}/include", *headers)
