# Fails on an include that points the wrong way. Run as: cmake -DROOT=SOURCE_DIR -P includes.cmake
cmake_minimum_required(VERSION 3.18)

# A folder of the core includes only itself and those before it. One that is not listed takes the
# place of its parent.
set(order base sites metric sketch finder
    incremental/system incremental/mesh incremental/construct incremental/order
    incremental/update incremental/draw incremental
    envelope travel diagram build edit tiles analysis job)

# These see the core through its public headers alone.
set(front_ends examples ogr_driver)

# The place in `order` of a path under avdcore/src, or -1.
function(rank_of path result)
    set(rank -1)
    while(rank EQUAL -1 AND path MATCHES "^(.+)/[^/]+$")
        set(path ${CMAKE_MATCH_1})
        list(FIND order ${path} rank)
    endwhile()
    set(${result} ${rank} PARENT_SCOPE)
endfunction()

# The private headers of the core that a file includes. `base` is the file's own include path.
function(core_includes file base result)
    file(STRINGS ${file} lines REGEX "^# *include")
    set(headers)
    foreach(line ${lines})
        string(REGEX REPLACE "^# *include *[\"<]([^\">]+).*" "\\1" header "${line}")
        if(header MATCHES "\\.\\./")
            message(SEND_ERROR "${file} reaches out of its folder for ${header}")
        elseif(EXISTS ${ROOT}/avdcore/src/${header} AND NOT EXISTS ${base}/${header})
            list(APPEND headers ${header})
        endif()
    endforeach()
    set(${result} ${headers} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE sources RELATIVE ${ROOT}/avdcore/src ${ROOT}/avdcore/src/*.[ch])
if(NOT sources)
    message(FATAL_ERROR "no sources under ${ROOT}/avdcore/src")
endif()
foreach(source ${sources})
    rank_of(${source} own)
    if(own EQUAL -1)
        message(SEND_ERROR "${source} is in no folder of the layout")
    endif()
    file(STRINGS ${ROOT}/avdcore/src/${source} lines REGEX "long double|<(pthread|unistd|sys/.*)\\.h>")
    if(lines AND NOT source MATCHES "^base/platform")
        message(SEND_ERROR "${source} is not portable: ${lines}")
    endif()
    core_includes(${ROOT}/avdcore/src/${source} ${ROOT}/avdcore/include headers)
    foreach(header ${headers})
        rank_of(${header} other)
        if(other GREATER own)
            message(SEND_ERROR "${source} includes ${header}, which comes after it")
        endif()
    endforeach()
endforeach()

foreach(folder ${front_ends} avdcore/include)
    file(GLOB_RECURSE sources ${ROOT}/${folder}/*.[ch] ${ROOT}/${folder}/*.cpp)
    foreach(source ${sources})
        core_includes(${source} ${ROOT}/${folder} headers)
        foreach(header ${headers})
            message(SEND_ERROR "${source} includes the private header ${header}")
        endforeach()
    endforeach()
endforeach()
