# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost 1.69 REQUIRED COMPONENTS unit_test_framework)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)

function(farrow_test name)
  cmake_parse_arguments(test "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} cpp/main.cc ${test_SOURCES})
  target_link_libraries(${name} PRIVATE Boost::unit_test_framework ${test_LIBRARIES})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

farrow_test(internals
  SOURCES cpp/test_clock_judge.cc cpp/test_int128.cc cpp/test_loops.cc cpp/test_mechanisms.cc
          cpp/test_clock_parts.cc cpp/test_time_base.cc cpp/test_timing_parts.cc
  LIBRARIES farrow-internals ${GLPK_LIBRARY})
if(TARGET make_designs)
  target_sources(internals PRIVATE cpp/test_prebuilt.cc)
endif()
farrow_test(public_api
  SOURCES cpp/test_kernels.cc cpp/test_neighbours.cc cpp/test_random_runs.cc cpp/test_timing.cc
          cpp/test_tuner_bank.cc
  LIBRARIES gnuradio-farrow gnuradio::gnuradio-blocks ${GLPK_LIBRARY})
farrow_test(random_graphs
  SOURCES cpp/random_graph.cc cpp/test_random_graphs.cc
  LIBRARIES gnuradio-farrow gnuradio::gnuradio-blocks)
if(NOT FARROW_SANITIZE) # it replaces malloc, as the sanitizer does
  farrow_test(allocation
    SOURCES cpp/test_allocation.cc
    LIBRARIES gnuradio-farrow gnuradio::gnuradio-blocks)
endif()

# The Python tests build and run these against the installed package, as a user would. They are
# listed here, and not built, so that clang-tidy knows their flags.
if(NOT FARROW_SANITIZE)
  file(GLOB_RECURSE programs CONFIGURE_DEPENDS frozen/*.cc ${PROJECT_SOURCE_DIR}/examples/*.cc)
  add_library(users_programs OBJECT EXCLUDE_FROM_ALL ${programs})
  target_link_libraries(users_programs PRIVATE gnuradio-farrow gnuradio::gnuradio-blocks)
endif()
