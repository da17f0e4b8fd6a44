# SPDX-License-Identifier: GPL-3.0-or-later
"""Moves a GRC flowgraph to our blocks. docs/architecture.md says how its parts fit."""
