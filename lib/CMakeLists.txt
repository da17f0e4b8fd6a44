# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost 1.69 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_path(GLPK_INCLUDE_DIR glpk.h REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)
if(FARROW_WITH_HIGHWAY)
  find_package(hwy 1.0 QUIET)
endif()

# Everything below the blocks. Tests link it directly, to reach what the library hides.
add_library(farrow-core OBJECT
  support/arguments.cc
  design/band_grid.cc
  design/band_problem.cc
  design/bands.cc
  design/carrier_polynomial.cc
  filter/cascade.cc
  design/classical.cc
  design/convert.cc
  design/estimate_size.cc
  design/spec/farrow_lowpass.cc
  filter/filter_spec.cc
  design/spec/fir_lowpass.cc
  design/fitted.cc
  design/from_taps.cc
  filter/given_filter.cc
  design/solvers/least_squares.cc
  support/legendre.cc
  design/solvers/linear_program.cc
  design/lowpass.cc
  design/spec/lowpass_mask.cc
  design/spec/mask_problem.cc
  design/measure.cc
  design/solvers/minimax_solver.cc
  design/modulate.cc
  design/optimise.cc
  filter/poly_filter.cc
  design/solvers/progress.cc
  design/reconstruction.cc
  design/spec/remez.cc
  design/spec/size_search.cc
  design/spec/spur_probes.cc
  design/stage_basis.cc
  design/two_stage.cc
  simd/back_ends.cc
  simd/volk_loops.cc
  kernel/rate/bandpass.cc
  kernel/bank/bank_core.cc
  kernel/bank/bank_plan.cc
  kernel/bank/bank_stream.cc
  kernel/bank/expanded_taps.cc
  kernel/bank/farrow_phases.cc
  kernel/bank/filter_bank.cc
  kernel/bank/spectrum.cc
  kernel/stages/chain.cc
  kernel/rate/converter.cc
  kernel/stages/direct_farrow.cc
  kernel/stages/fir_stages.cc
  kernel/stream/input_history.cc
  kernel/planning/layout.cc
  kernel/rate/live_rate.cc
  kernel/mixing/modulator.cc
  kernel/mixing/oscillator.cc
  kernel/mixing/phase_track.cc
  kernel/stages/plan.cc
  kernel/planning/planner.cc
  kernel/rate/rate_changer.cc
  kernel/rate/rate_control.cc
  kernel/stages/repeating_taps.cc
  kernel/rate/resample.cc
  kernel/time/schedule.cc
  kernel/time/timeline.cc
  kernel/delay/delay.cc
  kernel/delay/delay_stream.cc
  kernel/sampling/interpolator.cc
  kernel/sampling/sampler.cc
  kernel/sync/symbol_plan.cc
  kernel/sync/symbol_stream.cc
  kernel/sync/symbol_sync.cc
  kernel/sync/timing_detector.cc
  kernel/sync/timing_loop.cc
  kernel/stages/transposed_farrow.cc
  kernel/mixing/tuner.cc)
target_include_directories(farrow-core PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_include_directories(farrow-core SYSTEM PRIVATE ${GLPK_INCLUDE_DIR})
target_link_libraries(farrow-core PUBLIC Volk::volk Boost::boost
                                  PRIVATE Eigen3::Eigen ${GLPK_LIBRARY} gnuradio::gnuradio-fft)
if(hwy_FOUND)
  message(STATUS "Back ends: volk, fused")
  target_sources(farrow-core PRIVATE simd/fused_loops.cc)
  set_source_files_properties(simd/back_ends.cc PROPERTIES
                              COMPILE_DEFINITIONS FARROW_HAVE_HIGHWAY)
  target_link_libraries(farrow-core PRIVATE hwy::hwy)
else()
  message(STATUS "Back ends: volk alone. With Highway (libhwy-dev) it runs several times faster.")
endif()

add_library(gnuradio-farrow SHARED
  blocks/bank_blocks.cc
  blocks/burst_framer.cc
  blocks/messages.cc
  blocks/rate_blocks.cc
  blocks/stream_block.cc
  blocks/tag_carrier.cc
  blocks/timing_blocks.cc)
target_include_directories(gnuradio-farrow PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-farrow PUBLIC cxx_std_17)
target_link_libraries(gnuradio-farrow PUBLIC gnuradio::gnuradio-runtime
                                      PRIVATE $<BUILD_INTERFACE:farrow-core>)
set_target_properties(gnuradio-farrow PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
install(TARGETS gnuradio-farrow EXPORT gnuradio-farrowTargets)
