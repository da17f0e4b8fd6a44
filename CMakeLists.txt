# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-farrow VERSION 0.2.0 LANGUAGES CXX C)

option(FARROW_WITH_HIGHWAY "Build the fused back end if Highway is found" ON)
option(FARROW_BUILD_BLOCKS "Build the blocks. The kernels alone need no GNU Radio" ON)
include(CMakeDependentOption)
cmake_dependent_option(FARROW_BUILD_PYTHON "Build the Python module and install the GRC blocks" ON
                       FARROW_BUILD_BLOCKS OFF)
cmake_dependent_option(FARROW_BUILD_TESTS "Build the C++ tests" OFF FARROW_BUILD_BLOCKS OFF)
cmake_dependent_option(FARROW_BUILD_BENCH "Build the benchmarks" OFF FARROW_BUILD_BLOCKS OFF)
set(FARROW_SANITIZE OFF CACHE STRING "ON for AddressSanitizer and UBSan, or thread for ThreadSanitizer")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# GNU Radio's own CMake files use modules that later releases of CMake warn of.
set(CMAKE_POLICY_DEFAULT_CMP0148 OLD)
set(CMAKE_POLICY_DEFAULT_CMP0167 NEW)
foreach(policy CMP0148 CMP0167)
  if(POLICY ${policy})
    cmake_policy(SET ${policy} ${CMAKE_POLICY_DEFAULT_${policy}})
  endif()
endforeach()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(FarrowSources)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(GnuradioPython) # before GNU Radio's own config picks an interpreter
if(FARROW_BUILD_BLOCKS)
  find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
if(MSVC)
  add_compile_options(/permissive- /Zc:__cplusplus /utf-8 /bigobj)
  add_compile_definitions(NOMINMAX _USE_MATH_DEFINES)
else()
  add_compile_options(-Wall -Wextra)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # The second silences notes on a change that GCC 7 made to 32-bit ARM's calls.
  add_compile_options(-fcx-limited-range -Wno-psabi)
endif()
if(FARROW_SANITIZE STREQUAL thread)
  add_compile_options(-fsanitize=thread -Og -g1)
  add_link_options(-fsanitize=thread)
elseif(FARROW_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -Og -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

add_subdirectory(lib)
if(FARROW_BUILD_PYTHON)
  add_subdirectory(python)
  install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks
          FILES_MATCHING PATTERN *.block.yml PATTERN src EXCLUDE)
endif()
if(FARROW_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FARROW_BUILD_BENCH)
  add_subdirectory(bench)
endif()

include(FarrowReference)

install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/farrow
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN *.dox EXCLUDE)
install(DIRECTORY bench TYPE DOC FILES_MATCHING PATTERN *.md PATTERN *.png
        PATTERN native EXCLUDE PATTERN racing EXCLUDE) # the manual links to its tables

if(FARROW_BUILD_PYTHON)
  install(CODE "
    if(\"\$ENV{DESTDIR}\" STREQUAL \"\")
      get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
      execute_process(COMMAND \"${PYTHON_EXECUTABLE}\" \"${PROJECT_SOURCE_DIR}/cmake/after_install.py\"
                              \"\${prefix}\" \"${FARROW_PYTHON_DIR}\"
                              \"${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks\" \"${CMAKE_INSTALL_BINDIR}\")
    endif()")
endif()
add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR})
