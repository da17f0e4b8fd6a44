# SPDX-License-Identifier: GPL-3.0-or-later
# Sets PYTHON_EXECUTABLE to an interpreter that can import GNU Radio. The first python3
# on PATH is often another one.
if(NOT FARROW_BUILD_PYTHON OR PYTHON_EXECUTABLE)
  return()
endif()

execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/find-python
                OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT found)
  message(FATAL_ERROR "No python3 can import GNU Radio. Name one with -DPYTHON_EXECUTABLE=, "
                      "or build for C++ alone with -DFARROW_BUILD_PYTHON=OFF.")
endif()
set(PYTHON_EXECUTABLE ${found} CACHE FILEPATH "The Python that has GNU Radio")
