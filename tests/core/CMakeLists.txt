# One cmocka program for each STAGE/test_*.c, linked with everything in support/.
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj)
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(core_support STATIC ${support})
target_include_directories(core_support PUBLIC . ${PROJECT_SOURCE_DIR}/avdcore/src)
target_link_libraries(core_support PUBLIC avd::static PkgConfig::CMOCKA PkgConfig::GEOS
                      PkgConfig::PROJ m)
# support/faults.c stands between the library and the allocator.
target_link_options(core_support PUBLIC
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,-u,__wrap_malloc)

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(suite ${suites})
    string(REGEX REPLACE "(.*)/test_(.*)\\.c" "core_\\1_\\2" name ${suite})
    add_executable(${name} ${suite})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} PRIVATE core_support)
    add_test(NAME ${name} COMMAND ${name})
endforeach()
