# The hashes of some diagrams, and under cross-compilation the core's tests for an emulator.
set(core ${PROJECT_SOURCE_DIR}/tests/core)
add_executable(ports_hashes hashes.c)
if(NOT CMAKE_CROSSCOMPILING)
    target_link_libraries(ports_hashes PRIVATE avd::static m)
    target_include_directories(ports_hashes PRIVATE ${core})
    # Only so that lint knows how to read it.
    add_library(ports_coverage OBJECT EXCLUDE_FROM_ALL coverage.c)
    target_include_directories(ports_coverage PRIVATE ${core})
    target_link_libraries(ports_coverage PRIVATE avd::static)
    return()
endif()

# zig compiles, but its linker cannot put support/faults.c before the allocator.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    string(REPLACE <CMAKE_C_COMPILER> ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-gcc
           CMAKE_C_LINK_EXECUTABLE "${CMAKE_C_LINK_EXECUTABLE}")
endif()

# It runs on the shared library, which is the one that is shipped.
target_link_libraries(ports_hashes PRIVATE avd::avd m)
target_include_directories(ports_hashes PRIVATE ${core})
add_test(NAME hashes COMMAND ports_hashes ${AVD_HASHES})

file(GLOB support CONFIGURE_DEPENDS ${core}/support/*.c)
list(REMOVE_ITEM support ${core}/support/coverage.c)
add_library(ports_support STATIC ${support} coverage.c)
target_include_directories(ports_support PUBLIC . ${core} ${PROJECT_SOURCE_DIR}/avdcore/src)
target_link_libraries(ports_support PUBLIC avd::static m)
target_link_options(ports_support PUBLIC LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${core} ${core}/*/test_*.c)
foreach(suite ${suites})
    file(STRINGS ${core}/${suite} needs_proj REGEX "<(proj|geodesic)\\.h>")
    if(NOT needs_proj)
        string(REGEX REPLACE "(.*)/test_(.*)\\.c" "core_\\1_\\2" name ${suite})
        add_executable(${name} ${core}/${suite} ${core}/support/faults.c)
        target_link_libraries(${name} PRIVATE ports_support)
        add_test(NAME ${name} COMMAND ${name})
    endif()
endforeach()
