# What `cmake --install` puts where. Every installed file finds the others by relative paths, so
# the prefix can still be chosen then.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# All that is installed, without the tests.
add_custom_target(avd_product)
add_dependencies(avd_product avd_shared avd_static)

set_target_properties(avd_shared PROPERTIES EXPORT_NAME avd)
set_target_properties(avd_static PROPERTIES EXPORT_NAME static)
install(TARGETS avd_shared avd_static EXPORT avd INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY avdcore/include/avd TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/avd)
install(EXPORT avd NAMESPACE avd:: FILE avd-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(avd-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/avd-config.cmake ${PROJECT_BINARY_DIR}/avd-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/avd.pc.in avd.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/avd.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT AVD_WITH_GDAL)
    return()
endif()

set(generated ${PROJECT_BINARY_DIR}/share)
add_custom_command(OUTPUT ${generated}/avd.1 ${generated}/avd.bash
                   COMMAND ${CMAKE_COMMAND} -E make_directory ${generated}
                   COMMAND avd_command --generate man > ${generated}/avd.1
                   COMMAND avd_command --generate bash > ${generated}/avd.bash
                   DEPENDS avd_command)
add_custom_target(avd_manual ALL DEPENDS ${generated}/avd.1 ${generated}/avd.bash)
add_dependencies(avd_product avd_manual avd_driver)
install(TARGETS avd_command)
install(FILES ${generated}/avd.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/avd.bash RENAME avd
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# GDAL looks for drivers beside its own library, wherever avd is installed. So an installation for
# the whole system puts the driver there, and one under a private prefix stays inside that.
find_package(PkgConfig REQUIRED)
pkg_get_variable(gdal_prefix gdal prefix)
get_filename_component(gdal_library_dir ${pkgcfg_lib_GDAL_gdal} DIRECTORY)
set(AVD_DRIVER_DIR "" CACHE STRING "Folder for the GDAL driver; by default chosen by the prefix")
configure_file(cmake/PlaceDriver.cmake.in PlaceDriver.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/PlaceDriver.cmake)
install(TARGETS avd_driver DESTINATION "\${avd_driver_dir}")
