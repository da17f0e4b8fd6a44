// SPDX-License-Identifier: GPL-3.0-or-later
// Our filter banks against each other. Both ways, they count samples of the wide signal.
#include "contender.h"

#include <gnuradio/farrow/kernel/cosine_bank.h>
#include <gnuradio/farrow/kernel/filter_bank.h>

#include <numeric>

namespace bench {

namespace {

namespace kernel = gr::farrow::kernel;

template <class Kernel, class T>
class either_way final : public contender
{
public:
    /// \param hop  wide samples for each narrow one, which divides every call
    either_way(Kernel bank, size_t channels, size_t hop)
        : d_bank(std::move(bank)), d_hop(hop), d_room(4 * slack / hop + 24),
          d_narrow(channels * d_room, T(0.5))
    {
        for (size_t k = 0; k < channels; ++k) {
            d_ports.push_back(&d_narrow[k * d_room]);
        }
    }

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        if (d_bank.input_streams() == 1) {
            const auto* x = reinterpret_cast<const T*>(in);
            return d_hop * d_bank.process(&x, count, d_ports.data(), d_room).produced;
        }
        auto* y = reinterpret_cast<T*>(out);
        return d_bank.process(d_ports.data(), count / d_hop, &y, capacity).produced;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    Kernel d_bank;
    size_t d_hop;
    size_t d_room;
    std::vector<T> d_narrow;
    std::vector<T*> d_ports;
};

template <class T, class Kernel>
entry entry_of(Kernel bank, int channels, int hop)
{
    return std::make_unique<either_way<Kernel, T>>(std::move(bank), channels, hop);
}

} // namespace

entry make_dft_bank(int bins,
                    bool synthesis,
                    const gr::farrow::any_filter& filter,
                    const std::string& structure)
{
    std::vector<int> channels(bins);
    std::iota(channels.begin(), channels.end(), -(bins - 1) / 2);
    const gr::farrow::bank_options options{ 0, structure };
    return synthesis ? entry_of<complex>(
                           kernel::synthesizer_cc(1, 1, bins, channels, filter, options),
                           bins, bins)
                     : entry_of<complex>(
                           kernel::channelizer_cc(bins, 1, 1, channels, filter, options),
                           bins, bins);
}

entry make_cosine_bank(int bands, bool synthesis)
{
    return synthesis ? entry_of<float>(kernel::cosine_synthesizer_ff(bands), bands, bands)
                     : entry_of<float>(kernel::cosine_analyzer_ff(bands), bands, bands);
}

} // namespace bench
