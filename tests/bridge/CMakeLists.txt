# One cmocka program for each test_*.c here or in a folder below.
if(NOT AVD_WITH_GDAL)
    return()
endif()

add_library(bridge_support STATIC rows.c)
target_include_directories(bridge_support PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/avdcore/src)
target_link_libraries(bridge_support PUBLIC avd::static)

file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(suite ${suites})
    string(REGEX REPLACE "test_(.*)\\.c" "\\1" name bridge/${suite})
    string(REPLACE "/" "_" name ${name})
    add_executable(${name} ${suite})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_include_directories(${name} PRIVATE ../core)
    target_link_libraries(${name} PRIVATE bridge_support avd_bridge PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND ${name})
endforeach()
