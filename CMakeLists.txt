cmake_minimum_required(VERSION 3.18)
project(avd VERSION 0.1.0 LANGUAGES C DESCRIPTION "Voronoi diagrams for GIS")

# Inside another project only the core library is built, so GDAL is not needed there.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" AVD_TOP_LEVEL)
option(AVD_WITH_GDAL "Build the command and the GDAL driver" ${AVD_TOP_LEVEL})
option(AVD_TESTS "Build the tests" ${AVD_TOP_LEVEL})
option(AVD_WERROR "Treat warnings as errors" OFF)
option(AVD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(AVD_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
    set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()

include(cmake/Flags.cmake)

add_subdirectory(avdcore)
if(AVD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
