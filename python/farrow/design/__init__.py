# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs polynomial filters."""
from .._native.design import lowpass

__all__ = ["lowpass"]
