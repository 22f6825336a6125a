# With AVD_FUZZ each target is built for libFuzzer. Otherwise replay.c makes it a short, seeded test
# that needs no clang.
function(add_fuzz_target name library runs)
    add_executable(fuzz_${name} fuzz_${name}.c)
    set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_include_directories(fuzz_${name} PRIVATE ../core)
    target_link_libraries(fuzz_${name} PRIVATE ${library})
    if(AVD_FUZZ)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_sources(fuzz_${name} PRIVATE replay.c)
        file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
        add_test(NAME fuzz_${name} COMMAND fuzz_${name} -runs=${runs} ${seeds})
    endif()
endfunction()

# The judges are built apart, so that the fuzzer neither explores them nor waits for their probes.
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)
add_library(fuzz_judges STATIC ../core/support/coverage.c ../core/support/oracle.c
                               ../core/support/holds.c ../core/support/obstacles.c ../core/support/scenes.c)
target_include_directories(fuzz_judges PUBLIC ../core)
target_link_libraries(fuzz_judges PUBLIC avd::static PkgConfig::CMOCKA PkgConfig::GEOS m)
if(AVD_FUZZ)
    target_compile_options(fuzz_judges PRIVATE -fno-sanitize=all)
endif()

add_fuzz_target(core fuzz_judges 300)
if(AVD_WITH_GDAL)
    add_fuzz_target(table avd_bridge 5000)
    target_link_libraries(fuzz_table PRIVATE bridge_support)
    add_fuzz_target(options avd_bridge 5000)
    add_fuzz_target(recipe avd_bridge 5000)
    set(front ${PROJECT_SOURCE_DIR}/ogr_driver)
    target_sources(fuzz_options PRIVATE ${front}/cli/words.c ${front}/gdal/options.c)
    target_sources(fuzz_recipe PRIVATE ${front}/gdal/options.c ${front}/gdal/paths.c
                                       ${front}/gdal/recipe.c)
endif()
