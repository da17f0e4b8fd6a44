# SPDX-License-Identifier: GPL-3.0-or-later
# pybind11 modules see each other's classes only if their ABI tags match. The tag names the compiler,
# and some builds of GNU Radio, conda-forge's among them, override it. We link to GNU Radio's C++
# libraries anyway, so ours takes the tag that its module has.
execute_process(COMMAND ${PYTHON_EXECUTABLE} -c
                        "from gnuradio.gr import gr_python; print(gr_python.__file__)"
                OUTPUT_VARIABLE their_module OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(EXISTS "${their_module}")
  file(STRINGS "${their_module}" tags REGEX "^__pybind11_internals_v")
  list(FILTER tags EXCLUDE REGEX call_once)
  if(tags MATCHES "^__pybind11_internals_v[0-9]+([a-z0-9_]*)__(;|$)")
    add_compile_definitions(PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}" PYBIND11_STDLIB=""
                            PYBIND11_BUILD_ABI="")
  endif()
endif()
