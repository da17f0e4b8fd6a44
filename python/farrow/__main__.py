# SPDX-License-Identifier: GPL-3.0-or-later
"""python3 -m gnuradio.farrow is the same as gr_farrow."""
import sys

from ._cli import main

sys.exit(main())
