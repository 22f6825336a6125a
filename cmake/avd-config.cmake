# find_package(avd) gives avd::avd, the shared library, and avd::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/avd-targets.cmake)
