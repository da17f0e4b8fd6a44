# SPDX-License-Identifier: GPL-3.0-or-later
# Sets FARROW_ATOMIC_LIBRARY where 64-bit atomics take a library, as on the first Raspberry Pis.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #include <atomic>
  std::atomic<long long> count;
  int main() { return static_cast<int>(++count); }" FARROW_HAS_ATOMIC_INSTRUCTIONS)
if(NOT FARROW_HAS_ATOMIC_INSTRUCTIONS)
  set(FARROW_ATOMIC_LIBRARY atomic)
endif()
