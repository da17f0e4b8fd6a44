# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost 1.69 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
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

# Everything below the blocks. Tests link it directly, to reach what the library hides.
farrow_sources(sources support filter design simd kernel)
list(FILTER sources EXCLUDE REGEX "fused_loops.cc$")
add_library(farrow-kernels OBJECT ${sources})
target_include_directories(farrow-kernels PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(farrow-kernels PUBLIC FARROW_BUILDING_LIBRARY)
target_include_directories(farrow-kernels SYSTEM PUBLIC
  $<TARGET_PROPERTY:gnuradio::gnuradio-runtime,INTERFACE_INCLUDE_DIRECTORIES>)
target_include_directories(farrow-kernels SYSTEM PRIVATE ${GLPK_INCLUDE_DIR} ${FFTW_INCLUDE_DIR})
target_link_libraries(farrow-kernels
  PUBLIC Volk::volk Boost::boost Threads::Threads ${FARROW_ATOMIC_LIBRARY}
  PRIVATE Eigen3::Eigen ${GLPK_LIBRARY} ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY} gnuradio::gnuradio-fft)
if(hwy_FOUND)
  message(STATUS "Back ends: volk, fused")
  target_sources(farrow-kernels PRIVATE simd/fused_loops.cc)
  target_compile_definitions(farrow-kernels PRIVATE FARROW_HAVE_HIGHWAY)
  target_link_libraries(farrow-kernels PRIVATE hwy::hwy)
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

farrow_sources(sources blocks)
add_library(gnuradio-farrow SHARED ${sources})
target_include_directories(gnuradio-farrow PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-farrow PUBLIC cxx_std_17)
target_link_libraries(gnuradio-farrow PUBLIC gnuradio::gnuradio-runtime
                                      PRIVATE $<BUILD_INTERFACE:farrow-kernels>)
set_target_properties(gnuradio-farrow PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(farrow-kernels gnuradio-farrow PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
install(TARGETS gnuradio-farrow EXPORT gnuradio-farrowTargets)
