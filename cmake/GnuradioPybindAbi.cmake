# SPDX-License-Identifier: GPL-3.0-or-later
# pybind11 modules see each other's classes only if their ABI tags match. Some builds of GNU Radio,
# conda-forge's among them, override the tag in GrPybind.cmake, so ours takes the same overrides.
if(EXISTS ${Gnuradio_DIR}/GrPybind.cmake)
  file(READ ${Gnuradio_DIR}/GrPybind.cmake helpers)
  string(REGEX MATCHALL "PYBIND11_(COMPILER_TYPE|STDLIB|BUILD_ABI)=\"[^\"]*\"" overrides "${helpers}")
  add_compile_definitions(${overrides})
endif()
