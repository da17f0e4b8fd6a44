# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 2.6 REQUIRED)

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

pybind11_add_module(_native MODULE NO_EXTRAS
  farrow/bindings/bandpass.cc
  farrow/bindings/banks.cc
  farrow/bindings/blocks.cc
  farrow/bindings/design.cc
  farrow/bindings/filters.cc
  farrow/bindings/kernels.cc
  farrow/bindings/module.cc
  farrow/bindings/timing.cc)
target_link_libraries(_native PRIVATE gnuradio-farrow)
target_compile_options(_native PRIVATE -O1) # glue, which builds in half the time so

if(NOT FARROW_PYTHON_DIR)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/site_packages.py
                          ${CMAKE_INSTALL_PREFIX}
                  OUTPUT_VARIABLE FARROW_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
set(destination ${FARROW_PYTHON_DIR}/gnuradio/farrow)
get_filename_component(installed ${destination} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH to_library ${installed} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(_native PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${package}
  INSTALL_RPATH "$ORIGIN/${to_library}")
install(TARGETS _native DESTINATION ${destination})
install(DIRECTORY farrow/ DESTINATION ${destination}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)

# Python and GRC search few prefixes, so say how to reach any other.
install(CODE "
  get_filename_component(site \"${FARROW_PYTHON_DIR}\" ABSOLUTE BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
  get_filename_component(blocks \"${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks\" ABSOLUTE
                         BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
  if(NOT CMAKE_INSTALL_PREFIX MATCHES \"^/usr(/local)?/?$\")
    message(STATUS \"To use this prefix:\n\"
      \"   export PYTHONPATH=\\\"\${site}:\\$PYTHONPATH\\\"\n\"
      \"   export GRC_BLOCKS_PATH=\\\"\${blocks}:\\$GRC_BLOCKS_PATH\\\"\")
  endif()")
