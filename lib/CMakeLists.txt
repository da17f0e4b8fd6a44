# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost 1.69 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE) # Eigen 5 refuses a request for 3.4
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen is ${Eigen3_VERSION}, and gr-farrow needs 3.4 or later")
endif()
if(NOT TARGET Volk::volk)
  find_package(Volk REQUIRED)
endif()
find_path(GLPK_INCLUDE_DIR glpk.h REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3f REQUIRED)
find_library(FFTW_THREADS_LIBRARY NAMES fftw3f_threads fftw3f REQUIRED)
find_package(Threads REQUIRED)
include(FarrowAtomics)
if(FARROW_WITH_HIGHWAY)
  find_package(hwy 1.0 QUIET)
endif()

# Everything below the blocks. Both libraries hold it, since the blocks use what is hidden.
farrow_sources(sources support filter design simd kernel)
list(FILTER sources EXCLUDE REGEX "fused_loops.cc$")
add_library(farrow-objects OBJECT ${sources})
target_include_directories(farrow-objects PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(farrow-objects PUBLIC FARROW_BUILDING_LIBRARY)
target_include_directories(farrow-objects SYSTEM PUBLIC ${GLPK_INCLUDE_DIR} ${FFTW_INCLUDE_DIR})
target_link_libraries(farrow-objects
  PUBLIC Volk::volk Boost::boost Threads::Threads ${FARROW_ATOMIC_LIBRARY}
  PRIVATE Eigen3::Eigen ${GLPK_LIBRARY} ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})
if(hwy_FOUND)
  message(STATUS "Back ends: volk, fused")
  target_sources(farrow-objects PRIVATE simd/fused_loops.cc)
  target_compile_definitions(farrow-objects PRIVATE FARROW_HAVE_HIGHWAY)
  target_link_libraries(farrow-objects PRIVATE hwy::hwy)
  if(FARROW_SANITIZE) # such a build is slow to compile, and runs only on this machine
    include(CheckCXXSourceRuns)
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx512f\"); }"
                          FARROW_HAS_AVX512)
    if(NOT FARROW_HAS_AVX512)
      set_source_files_properties(simd/fused_loops.cc PROPERTIES COMPILE_DEFINITIONS FARROW_AVX512=0)
    endif()
  endif()
else()
  message(STATUS "Back ends: volk alone. With Highway (libhwy-dev) it runs several times faster.")
endif()

set_target_properties(farrow-objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# The filters for common rates. Their time stamp follows the designers, and not every kernel.
add_library(farrow-standalone OBJECT standalone/fftw_lock.cc)
target_link_libraries(farrow-standalone PRIVATE farrow-objects)
if(CMAKE_CROSSCOMPILING OR FARROW_SANITIZE)
  add_library(farrow-designs OBJECT prebuild/no_designs.cc)
else()
  add_executable(make_designs prebuild/make_designs.cc prebuild/no_designs.cc)
  target_link_libraries(make_designs PRIVATE farrow-objects farrow-standalone)
  file(GLOB_RECURSE designers CONFIGURE_DEPENDS design/s*/* kernel/planning/* prebuild/*)
  add_custom_command(OUTPUT designs.cc COMMAND make_designs designs.cc DEPENDS ${designers}
                     COMMENT "Designing the filters for common rates" VERBATIM)
  add_library(farrow-designs OBJECT designs.cc)
  set_target_properties(farrow-designs PROPERTIES EXPORT_COMPILE_COMMANDS OFF) # not for linters
endif()
target_include_directories(farrow-designs PRIVATE .)

# Tests and benchmarks link this, to reach what the libraries hide.
add_library(farrow-internals INTERFACE)
target_link_libraries(farrow-internals INTERFACE farrow-objects $<TARGET_OBJECTS:farrow-objects>
                      $<TARGET_OBJECTS:farrow-designs> $<TARGET_OBJECTS:farrow-standalone>)
# Ninja finds this out by itself, but Make does not.
add_dependencies(farrow-internals farrow-designs farrow-standalone)

# Makes and installs a library of the kernels and these sources, with a CMake package of its name.
function(farrow_library name)
  add_library(${name} SHARED ${ARGN} $<TARGET_OBJECTS:farrow-designs>)
  target_include_directories(${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${name} PUBLIC cxx_std_17)
  target_link_libraries(${name} PRIVATE $<BUILD_INTERFACE:farrow-objects>)
  set_target_properties(${name} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  install(TARGETS ${name} EXPORT ${name}Targets)
  set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${name})
  write_basic_package_version_file(${name}ConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(EXPORT ${name}Targets NAMESPACE gnuradio:: DESTINATION ${folder})
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/${name}Config.cmake
                ${CMAKE_CURRENT_BINARY_DIR}/${name}ConfigVersion.cmake DESTINATION ${folder})
endfunction()

farrow_library(farrow-kernels $<TARGET_OBJECTS:farrow-standalone>)
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${PROJECT_SOURCE_DIR}/cmake/farrow-kernels.pc.in farrow-kernels.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/farrow-kernels.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(FARROW_BUILD_BLOCKS)
  farrow_sources(sources blocks)
  # Apart from the library, so that they compile while the filters are designed.
  add_library(farrow-blocks OBJECT ${sources})
  target_link_libraries(farrow-blocks PRIVATE farrow-objects gnuradio::gnuradio-fft)
  set_target_properties(farrow-blocks PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  farrow_library(gnuradio-farrow $<TARGET_OBJECTS:farrow-blocks>)
  target_link_libraries(gnuradio-farrow PUBLIC gnuradio::gnuradio-runtime
                                        PRIVATE gnuradio::gnuradio-fft)
endif()
