# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft blocks filter)
find_package(pybind11 2.6 REQUIRED)
include(GnuradioPybindAbi)

pybind11_add_module(_contenders MODULE NO_EXTRAS
  native/banks.cc native/idle_block.cc native/module.cc native/ours.cc native/peak.cc
  native/rational.cc native/stock.cc native/xlating.cc)
target_link_libraries(_contenders PRIVATE gnuradio-farrow gnuradio::gnuradio-filter)
set_source_files_properties(native/peak.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

# Each peer joins the race if it is installed.
foreach(peer soxr liquid samplerate)
  find_path(${peer}_INCLUDE_DIR ${peer}.h PATH_SUFFIXES ${peer})
  find_library(${peer}_LIBRARY ${peer})
  if(${peer}_INCLUDE_DIR AND ${peer}_LIBRARY)
    string(TOUPPER ${peer} upper)
    target_sources(_contenders PRIVATE native/${peer}.cc)
    target_compile_definitions(_contenders PRIVATE HAVE_${upper})
    target_include_directories(_contenders SYSTEM PRIVATE ${${peer}_INCLUDE_DIR})
    target_link_libraries(_contenders PRIVATE ${${peer}_LIBRARY})
  else()
    message(STATUS "The benchmark goes without ${peer}")
  endif()
endforeach()

add_executable(stage_costs native/stage_costs.cc)
target_link_libraries(stage_costs PRIVATE farrow-core)
