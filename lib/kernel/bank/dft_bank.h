// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/polyphase.h"
#include "kernel/bank/spectrum.h"
#include "kernel/bank/steady_synthesis.h"
#include "kernel/stages/chain.h"
#include "kernel/stream/delay_lines.h"

namespace gr::farrow::detail {

/// A DFT filter bank at the plan's rate. A frame is one sample of every channel. For
/// frame k at time t, in samples of the wide signal, analysis gives
///
///     y_c[k] = sum over n of x[n] exp(-j 2 pi c n / bins) h((t - n) / segment)
///
/// and synthesis is its adjoint. Either pulls its input from a source, as a chain does.
class dft_bank
{
public:
    dft_bank(const bank_job& job, const bank_plan& plan, simd::loops& loops);

    void select(const std::vector<int>& channels)
    {
        d_steady ? d_steady->select(channels) : d_spectrum->select(channels);
    }
    /// Forgets the signal, to go on from that output. Returns the first input needed.
    int64_t start(int64_t first_output);
    /// Writes outputs until it has `most` or the source runs dry, and returns how many.
    size_t pull(chain::source& from, out_ports y, size_t most)
    {
        return d_synthesis ? synthesise(from, y, most) : analyse(from, y, most);
    }

    std::string describe() const
    {
        return d_steady ? d_steady->describe()
                        : d_polyphase->describe() + '\n' + d_spectrum->describe();
    }

private:
    using complex = std::complex<float>;

    /// The newest sample of a frame's window, plus mu.
    fixed position(int64_t frame) const { return d_offset + d_hop * frame; }
    int64_t oldest(int64_t frame) const { return position(frame).whole + 1 - d_length; }
    polyphase::frame place(const fixed& at, size_t slot);

    size_t analyse(chain::source& from, out_ports y, size_t most);
    void deliver(size_t frames, out_ports y);
    size_t synthesise(chain::source& from, out_ports y, size_t most);
    bool add_frame(chain::source& from);
    bool add_steady_frames(chain::source& from, int64_t end);
    void zero_until(int64_t end);

    bool d_synthesis;
    bool d_interleaved;
    size_t d_channels;
    int64_t d_length;
    fixed d_hop;
    fixed d_offset;
    size_t d_batch;                             // frames
    std::unique_ptr<steady_synthesis> d_steady; // or else the next two
    std::unique_ptr<polyphase> d_polyphase;
    std::unique_ptr<spectrum> d_spectrum;

    delay_lines d_wide;
    size_t d_folded_stride;
    volk::vector<float> d_folded;
    volk::vector<complex> d_frames;
    int64_t d_next_frame = 0;
    int64_t d_next_sample = 0; // of a synthesis
};

} // namespace gr::farrow::detail
