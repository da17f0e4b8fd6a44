// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Asks that the next loop be unrolled this many times, of the compilers that take such a
/// hint.
#ifdef __GNUC__
#define FARROW_PRAGMA(text) _Pragma(#text)
#define FARROW_UNROLL(times) FARROW_PRAGMA(GCC unroll times)
#else
#define FARROW_UNROLL(times)
#endif
