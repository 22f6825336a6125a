# libavd, as a shared library (avd::avd) and a static one (avd::static), from one set of objects.
if(NOT WIN32)
    find_package(Threads REQUIRED)
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)

add_library(avd_objects OBJECT ${sources})
target_include_directories(avd_objects PRIVATE include src)
target_compile_definitions(avd_objects PRIVATE AVD_BUILDING)

add_library(avd_shared SHARED $<TARGET_OBJECTS:avd_objects>)
add_library(avd_static STATIC $<TARGET_OBJECTS:avd_objects>)
foreach(library avd_shared avd_static)
    set_target_properties(${library} PROPERTIES OUTPUT_NAME avd)
    target_include_directories(${library} PUBLIC
                               $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
    target_link_libraries(${library} PRIVATE $<$<NOT:$<PLATFORM_ID:Windows>>:Threads::Threads> m)
endforeach()
set_target_properties(avd_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
add_library(avd::avd ALIAS avd_shared)
add_library(avd::static ALIAS avd_static)
