// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Marks what the shared libraries export; everything else in them is hidden.
#if !defined(_WIN32)
#define FARROW_API __attribute__((visibility("default")))
#elif defined(FARROW_BUILDING_LIBRARY)
#define FARROW_API __declspec(dllexport)
#else
#define FARROW_API __declspec(dllimport)
#endif
