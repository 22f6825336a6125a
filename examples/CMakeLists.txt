# Each NAME.c is a program that uses only the public interface. Its test passes if it exits with 0
# and, where there is a NAME.out, prints exactly that.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program ${programs})
    get_filename_component(name ${program} NAME_WE)
    add_executable(example_${name} ${program})
    set_target_properties(example_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                     ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(example_${name} PRIVATE avd::avd m)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}.out)
        add_test(NAME example_${name}
                 COMMAND sh -c [[out=$("$0") && printf '%s\n' "$out" | diff -u "$1" -]]
                         $<TARGET_FILE:example_${name}> ${CMAKE_CURRENT_SOURCE_DIR}/${name}.out)
    else()
        add_test(NAME example_${name} COMMAND example_${name})
    endif()
endforeach()
