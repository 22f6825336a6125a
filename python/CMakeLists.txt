# What a wheel holds beside the Python files: the library, and the stub that is made from its tables.
set(install_script ${CMAKE_CURRENT_SOURCE_DIR}/complete_wheel.py)
set(staged ${CMAKE_CURRENT_BINARY_DIR}/avd)
add_custom_target(avd_wheel ALL
                  COMMAND ${Python_EXECUTABLE} -B ${install_script} $<TARGET_FILE:avd_shared> ${staged}
                  DEPENDS avd_shared VERBATIM)
install(DIRECTORY ${staged} DESTINATION . USE_SOURCE_PERMISSIONS)
