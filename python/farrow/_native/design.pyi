# SPDX-License-Identifier: GPL-3.0-or-later
from . import filter_spec, poly_filter


def lowpass(spec: filter_spec = ...) -> poly_filter: ...
