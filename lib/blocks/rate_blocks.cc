// SPDX-License-Identifier: GPL-3.0-or-later
// The resampler and decimator blocks.
#include "blocks/stream_block.h"
#include "design/arguments.h"
#include "kernel/converter.h"

#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/io_signature.h>

namespace gr::farrow {

namespace {

using detail::converter;

gr::io_signature::sptr signature(size_t item_size, int streams, bool ratio_port)
{
    std::vector<int> sizes(streams, static_cast<int>(item_size));
    if (ratio_port) {
        sizes.push_back(sizeof(float));
    }
    const auto ports = static_cast<int>(sizes.size());
    return gr::io_signature::makev(ports, ports, sizes);
}

template <template <class> class Block, class T>
class rate_block final : public Block<T>, public detail::stream_block
{
public:
    rate_block(const std::string& name,
               std::unique_ptr<converter> engine,
               const rate_options& options,
               const stream_options& tags)
        : gr::block(name,
                    signature(sizeof(T), options.streams, options.ratio_port),
                    signature(sizeof(T), options.streams, false)),
          Block<T>(engine->control()), stream_block(std::move(engine), tags)
    {
    }
};

template <template <class> class Block, class T>
typename Block<T>::sptr make_block(const std::string& name,
                                   detail::structure kind,
                                   detail::rates rate,
                                   const any_filter& filter,
                                   const rate_options& options,
                                   const stream_options& tags)
{
    if (options.ratio_port && !tags.length_tag_key.empty()) {
        reject("length_tag_key", "'" + tags.length_tag_key + "'",
               "empty with ratio_port, which leaves a packet's length unknown until its "
               "end");
    }
    constexpr bool real = std::is_same_v<T, float>;
    return gnuradio::make_block_sptr<rate_block<Block, T>>(
        name + (real ? "_ff" : "_cc"),
        std::make_unique<converter>(rate, filter, options, kind, real ? 1 : 2,
                                    converter::use::block),
        options, tags);
}

} // namespace

template <class T>
typename resampler<T>::sptr resampler<T>::make(double input_rate,
                                               double output_rate,
                                               const any_filter& filter,
                                               const rate_options& options,
                                               const stream_options& tags)
{
    return make_block<resampler, T>("farrow_resampler", detail::structure::any,
                                    { input_rate, output_rate }, filter, options, tags);
}

template <class T>
typename decimator<T>::sptr decimator<T>::make(double input_rate,
                                               double output_rate,
                                               const any_filter& filter,
                                               const rate_options& options,
                                               const stream_options& tags)
{
    return make_block<decimator, T>("farrow_decimator", detail::structure::transposed,
                                    { input_rate, output_rate }, filter, options, tags);
}

template class resampler<float>;
template class resampler<gr_complex>;
template class decimator<float>;
template class decimator<gr_complex>;

} // namespace gr::farrow
