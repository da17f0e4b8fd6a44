# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block's signal path, for NumPy arrays and with no scheduler."""
from typing import TYPE_CHECKING

from ._native import kernel as _bound
from ._native.kernel import *  # noqa: F401, F403

if not TYPE_CHECKING:  # the bindings list the kernels
    __all__ = sorted(_bound.__all__)
