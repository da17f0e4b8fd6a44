// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <gnuradio/block.h>

#include <cmath>

namespace bench {

namespace {

/// Consumes and produces at a ratio, and touches no sample: the scheduler's own cost.
class idle_block final : public gr::block
{
public:
    explicit idle_block(double ratio)
        : gr::block("idle",
                    gr::io_signature::make(1, 1, sizeof(complex)),
                    gr::io_signature::make(1, 1, sizeof(complex))),
          d_ratio(ratio)
    {
        set_relative_rate(ratio);
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override { required[0] = 1; }

    int general_work(int capacity,
                     gr_vector_int& available,
                     gr_vector_const_void_star& /*in*/,
                     gr_vector_void_star& /*out*/) override
    {
        const double taken =
            std::clamp<double>(std::ceil((capacity - d_owed) / d_ratio), 0, available[0]);
        d_owed += taken * d_ratio;
        const int made = std::min(capacity, static_cast<int>(d_owed));
        d_owed -= made;
        consume_each(static_cast<int>(taken));
        return made;
    }

private:
    double d_ratio;
    double d_owed = 0;
};

} // namespace

std::shared_ptr<gr::block> make_idle_block(double ratio)
{
    return gnuradio::make_block_sptr<idle_block>(ratio);
}

} // namespace bench
