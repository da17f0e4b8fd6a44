# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 2.6 REQUIRED)
include(GnuradioPybindAbi)

# The build tree holds a package that imports as it is: PYTHONPATH=<build>/python
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/farrow)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/farrow
     farrow/*.py farrow/*.pyi farrow/py.typed)
foreach(source ${sources})
  get_filename_component(folder ${package}/${source} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/farrow/${source} ${package}/${source}
       SYMBOLIC COPY_ON_ERROR)
endforeach()

farrow_sources(sources farrow/bindings)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/*.h)
add_custom_command(OUTPUT help_entries.inc
  COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/header_help.py
          ${PROJECT_SOURCE_DIR}/include help_entries.inc
  DEPENDS ${headers} ${PROJECT_SOURCE_DIR}/cmake/header_help.py VERBATIM)
pybind11_add_module(_native MODULE NO_EXTRAS ${sources} help_entries.inc)
target_include_directories(_native PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/lib)
# All at once would take more memory than a small machine has.
set_target_properties(_native PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 4)
target_link_libraries(_native PRIVATE gnuradio-farrow)
target_compile_definitions(_native PRIVATE FARROW_VERSION="${PROJECT_VERSION}")
if(NOT MSVC)
  target_compile_options(_native PRIVATE -O1) # glue, which builds in half the time so
endif()

if(NOT FARROW_PYTHON_DIR)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/site_packages.py
                          ${CMAKE_INSTALL_PREFIX}
                  OUTPUT_VARIABLE FARROW_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(FARROW_PYTHON_DIR ${FARROW_PYTHON_DIR} PARENT_SCOPE)
endif()
set(destination ${FARROW_PYTHON_DIR}/gnuradio/farrow)
get_filename_component(installed ${destination} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH to_library ${installed} ${CMAKE_INSTALL_FULL_LIBDIR})
# The $<0:> keeps Visual Studio and Xcode from adding a folder for each configuration.
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package}$<0:>)
if(WIN32) # which has no search path in a library, but looks in the module's own folder
  set_target_properties(gnuradio-farrow PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${package}$<0:>)
  install(FILES $<TARGET_FILE:gnuradio-farrow> DESTINATION ${destination})
elseif(APPLE)
  set_target_properties(_native PROPERTIES INSTALL_RPATH "@loader_path/${to_library}")
else()
  set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
endif()
install(TARGETS _native DESTINATION ${destination})
install(DIRECTORY farrow/ DESTINATION ${destination}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)

if(NOT CMAKE_CROSSCOMPILING)
  # Compiled Python makes for a quick start.
  add_custom_target(bytecode ALL
    COMMAND ${PYTHON_EXECUTABLE} -m compileall -q -d gnuradio/farrow ${package} VERBATIM)
  install(DIRECTORY ${package}/ DESTINATION ${destination} FILES_MATCHING PATTERN *.pyc)

  file(GLOB_RECURSE commands CONFIGURE_DEPENDS farrow/_cli/*.py)
  add_custom_command(OUTPUT gr_farrow.1
    COMMAND ${PYTHON_EXECUTABLE} -B -c
            "from gnuradio.farrow._cli import man_page; man_page.write('gr_farrow.1')"
    DEPENDS ${commands} VERBATIM)
  add_custom_target(man_page ALL DEPENDS gr_farrow.1)
  add_dependencies(man_page _native)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gr_farrow.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

# The command finds the package from where it lies, in the build tree and in any prefix.
set(to_packages .)
configure_file(gr_farrow.in gr_farrow @ONLY)
get_filename_component(packages ${installed}/../.. ABSOLUTE)
file(RELATIVE_PATH to_packages ${CMAKE_INSTALL_FULL_BINDIR} ${packages})
configure_file(gr_farrow.in installed/gr_farrow @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/gr_farrow TYPE BIN)
if(WIN32)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/gr_farrow.bat
       "@\"${PYTHON_EXECUTABLE}\" \"%~dp0gr_farrow\" %*\n")
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_farrow.bat TYPE BIN)
endif()
