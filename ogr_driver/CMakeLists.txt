# Everything that touches GDAL/OGR, PROJ and GEOS.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET gdal>=3.6)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)

# OGR layers into a job and out of it, which the command and the GDAL driver share.
file(GLOB_RECURSE bridge_sources CONFIGURE_DEPENDS bridge/*.c)
add_library(avd_bridge STATIC ${bridge_sources})
target_include_directories(avd_bridge PUBLIC .)
# GDAL declares VSIStatBufL as struct stat64.
target_compile_definitions(avd_bridge PUBLIC _LARGEFILE64_SOURCE)
target_link_libraries(avd_bridge PUBLIC avd::static PkgConfig::GDAL PkgConfig::PROJ PkgConfig::GEOS
                                        Threads::Threads m)

file(GLOB command_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(avd_command ${command_sources})
set_target_properties(avd_command PROPERTIES OUTPUT_NAME avd)
target_link_libraries(avd_command PRIVATE avd_bridge)

# GDAL loads a vector driver NAME from a file ogr_NAME.so.
enable_language(CXX)
file(GLOB driver_sources CONFIGURE_DEPENDS gdal/*.c gdal/*.cpp)
add_library(avd_driver MODULE ${driver_sources})
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/gdal/exports.map)
set_target_properties(avd_driver PROPERTIES
                      PREFIX "" OUTPUT_NAME ogr_AVD LINK_DEPENDS ${exports}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gdalplugins)
target_link_libraries(avd_driver PRIVATE avd_bridge)
target_link_options(avd_driver PRIVATE LINKER:--version-script=${exports})
