#!/usr/bin/env bash
# make_library.sh ZIG SYSTEM BUILD [CMAKE_OPTION...]: cross-compiles the core in BUILD, and prints
# the path of the library. cmake/Cross.cmake lists the systems.
set -euo pipefail
source_dir=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")

cmake -S "$source_dir" -B "$3" -G Ninja --log-level=WARNING -DAVD_ZIG="$1" -DAVD_SYSTEM="$2" \
    -DCMAKE_TOOLCHAIN_FILE="$source_dir/cmake/Cross.cmake" -DCMAKE_C_COMPILER_LAUNCHER= \
    -DAVD_WITH_GDAL=OFF -DAVD_TESTS=OFF -DAVD_INSTALL=OFF "${@:4}" >&2
cmake --build "$3" --parallel "$(nproc)" --target avd_shared >&2
case $2 in
windows-*) echo "$3/bin/libavd.dll" ;;
macos-*) echo "$3/lib/libavd.dylib" ;;
*) echo "$3/lib/libavd.so" ;;
esac
