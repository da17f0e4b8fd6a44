// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Marks what the shared library exports; everything else in it is hidden.
#define FARROW_API __attribute__((visibility("default")))
