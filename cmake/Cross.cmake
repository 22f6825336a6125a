# A toolchain that builds the core for the system that AVD_SYSTEM names. AVD_ZIG is the path of zig,
# which brings its own C libraries.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES AVD_ZIG AVD_SYSTEM)

# CMake's names for the system and the processor, and zig's for both with the oldest release that
# is served: of glibc on Linux.
set(linux-x86_64 Linux x86_64 x86_64-linux-gnu.2.17)
set(linux-arm64 Linux aarch64 aarch64-linux-gnu.2.17)
set(macos-x86_64 Darwin x86_64 x86_64-macos.11.0)
set(macos-arm64 Darwin arm64 aarch64-macos.11.0)
set(windows-x86_64 Windows AMD64)
list(GET ${AVD_SYSTEM} 0 CMAKE_SYSTEM_NAME)
list(GET ${AVD_SYSTEM} 1 CMAKE_SYSTEM_PROCESSOR)

set(CMAKE_SHARED_LINKER_FLAGS_INIT -s)
if(CMAKE_SYSTEM_NAME STREQUAL Windows)
    # zig would first spend five minutes on MinGW's runtime, which Debian has ready.
    set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-win32)
    set(CMAKE_CROSSCOMPILING_EMULATOR wine)
    string(APPEND CMAKE_SHARED_LINKER_FLAGS_INIT " -static-libgcc -Wl,--no-insert-timestamp")
else()
    list(GET ${AVD_SYSTEM} 2 target)
    set(CMAKE_C_COMPILER ${AVD_ZIG} cc -target ${target})
    # zig adds debugging information unless it is told not to.
    set(CMAKE_C_FLAGS_INIT -g0)
    set(CMAKE_EXE_LINKER_FLAGS_INIT -s)
    set(CMAKE_CROSSCOMPILING_EMULATOR qemu-${CMAKE_SYSTEM_PROCESSOR} -L /usr/${CMAKE_SYSTEM_PROCESSOR}-linux-gnu)
    # CMake looks for this, and would not run it.
    set(CMAKE_INSTALL_NAME_TOOL false)
endif()
