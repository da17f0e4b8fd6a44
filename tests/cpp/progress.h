// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

/// Says that a long test is getting somewhere. The program ends with this text if a
/// test then goes for minutes with no progress. With none, the latest text stands.
void note_progress(const std::string& where = {});
