// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/convert.h>
#include <gnuradio/farrow/design/measure.h>
#include <gnuradio/farrow/design/modulate.h>
#include <gnuradio/farrow/design/optimise.h>
#include <gnuradio/farrow/design/progress.h>
#include <gnuradio/farrow/design/reconstruction.h>
#include <gnuradio/farrow/design/sizes.h>
