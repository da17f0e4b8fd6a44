# SPDX-License-Identifier: GPL-3.0-or-later
"""Polynomial (Farrow) filters for GNU Radio: any rate, from a plain specification."""
from typing import TYPE_CHECKING

from . import _native
from . import design as design
from . import kernel as kernel
from ._native import *  # noqa: F401, F403
from ._native import __version__ as __version__
from ._offline import interpolate as interpolate
from ._offline import resample as resample

if not TYPE_CHECKING:  # the bindings list the blocks
    __all__ = sorted([*_native.__all__, "design", "interpolate", "kernel", "resample"])
