# SPDX-License-Identifier: GPL-3.0-or-later
# The target `reference`, which has Doxygen write reference/html in the build folder.
find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  add_custom_target(reference
    COMMAND ${CMAKE_COMMAND} -E echo "The reference needs Doxygen. Install it, and run cmake again."
    COMMAND ${CMAKE_COMMAND} -E false VERBATIM)
  return()
endif()

set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
set(DOXYGEN_PROJECT_BRIEF "Polynomial (Farrow) filters for GNU Radio")
set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
set(DOXYGEN_SORT_MEMBER_DOCS NO)
set(DOXYGEN_MACRO_EXPANSION YES)
set(DOXYGEN_EXPAND_ONLY_PREDEF YES)
set(DOXYGEN_PREDEFINED FARROW_API=)
set(DOXYGEN_EXCLUDE_SYMBOLS detail)
set(DOXYGEN_HIDE_UNDOC_MEMBERS YES)
set(DOXYGEN_HAVE_DOT NO)
set(DOXYGEN_GENERATE_XML YES) # which the tests read
set(DOXYGEN_QUIET YES)
set(DOXYGEN_WARN_AS_ERROR YES)
doxygen_add_docs(reference include docs/reference.dox WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
