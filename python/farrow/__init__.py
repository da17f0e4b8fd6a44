# SPDX-License-Identifier: GPL-3.0-or-later
"""Polynomial (Farrow) filters for GNU Radio: any rate, from a plain specification."""
from importlib import import_module
from typing import TYPE_CHECKING

from . import _native, _pickling
from . import kernel as kernel
from ._native import *  # noqa: F401, F403
from ._native import __version__ as __version__
from ._offline import interpolate as interpolate
from ._offline import resample as resample

_pickling.install()

if TYPE_CHECKING:
    from . import design as design
else:
    def __getattr__(name: str) -> object:
        if name in ("design", "_grc"):  # loaded when first used, so that programs start sooner
            return import_module("." + name, __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), "design"})

    # The bindings list the blocks.
    __all__ = sorted([*_native.__all__, "design", "interpolate", "kernel", "resample"])
