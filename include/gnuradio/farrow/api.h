// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

/// Marks what the shared library exports; everything else in it is hidden.
#ifdef FARROW_BUILDING_LIBRARY
#define FARROW_API __GR_ATTR_EXPORT
#else
#define FARROW_API __GR_ATTR_IMPORT
#endif
