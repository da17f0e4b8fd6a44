# SPDX-License-Identifier: GPL-3.0-or-later
"""The benchmarks. `bench/run` builds and runs them."""
