# SPDX-License-Identifier: GPL-3.0-or-later
# Sets PYTHON_EXECUTABLE to an interpreter that can import GNU Radio. The first python3
# on PATH is often another one.
if(NOT FARROW_BUILD_PYTHON OR PYTHON_EXECUTABLE)
  return()
endif()

if(CMAKE_HOST_WIN32) # which has no sh, and has GNU Radio in the active conda environment
  set(finder python -c "import sys, gnuradio.gr\nprint(sys.executable)")
else()
  set(finder ${PROJECT_SOURCE_DIR}/scripts/find-python)
endif()
execute_process(COMMAND ${finder} OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
file(TO_CMAKE_PATH "${found}" found)
if(NOT found)
  message(FATAL_ERROR "No python3 can import GNU Radio. Name one with -DPYTHON_EXECUTABLE=, "
                      "or build for C++ alone with -DFARROW_BUILD_PYTHON=OFF.")
endif()
set(PYTHON_EXECUTABLE ${found} CACHE FILEPATH "The Python that has GNU Radio")
