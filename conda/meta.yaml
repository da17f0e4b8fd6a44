# SPDX-License-Identifier: GPL-3.0-or-later
package:
  name: gnuradio-farrow
  version: 0.2.0

source:
  path: ..

build:
  number: 0
  script:
    - cmake -S . -B conda-build -G Ninja ${CMAKE_ARGS} -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX=${PREFIX} -DCMAKE_INSTALL_LIBDIR=lib -DPYTHON_EXECUTABLE=${PYTHON} -DFARROW_PYTHON_DIR=${SP_DIR}  # [unix]
    - cmake -S . -B conda-build -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="%LIBRARY_PREFIX%" -DPYTHON_EXECUTABLE="%PYTHON:\=/%" -DFARROW_PYTHON_DIR="%SP_DIR:\=/%"  # [win]
    - cmake --build conda-build --parallel {{ CPU_COUNT }}
    - cmake --install conda-build

requirements:
  build:
    - {{ compiler('c') }}
    - {{ compiler('cxx') }}
    - cmake >=3.18
    - ninja
    - pkg-config
  host:
    - eigen >=3.4
    - fftw
    - glpk
    - gmp  # [unix]
    - mpir  # [win]
    - gnuradio-core 3.10.*
    - libboost-devel
    - libhwy
    - pybind11
    - pybind11-abi
    - python
    - volk
  run:
    - matplotlib-base
    - numpy
    - pysoundfile
    - python

test:
  source_files:
    - examples/timed_bursts.py
  imports:
    - gnuradio.farrow
  commands:
    - gr_farrow design
    - python examples/timed_bursts.py

about:
  license: GPL-3.0-or-later
  license_file: LICENSE
  summary: Fast polynomial (Farrow) resamplers, tuners, channelizers and timing recovery for GNU Radio
