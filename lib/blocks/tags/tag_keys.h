// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

namespace gr::farrow::detail {

/// The keys that mean something to a block, interned once.
struct tag_keys {
    pmt::pmt_t command = pmt::intern("farrow_cmd");
    pmt::pmt_t rx_freq = pmt::intern("rx_freq");
    pmt::pmt_t rx_rate = pmt::intern("rx_rate");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
    pmt::pmt_t tx_command = pmt::intern("tx_command");
    pmt::pmt_t tx_freq = pmt::intern("tx_freq");
    pmt::pmt_t tx_time = pmt::intern("tx_time");
    pmt::pmt_t tx_sob = pmt::intern("tx_sob");
    pmt::pmt_t tx_eob = pmt::intern("tx_eob");
};

} // namespace gr::farrow::detail
