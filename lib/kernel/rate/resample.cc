// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"
#include "support/integers.h"

#include <gnuradio/farrow/resample.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::farrow {

namespace {

/// The numbers of a part's first output, and of the next part's.
template <class In, class Out>
std::pair<int64_t, int64_t> output_span(kernel::rate_changer<In, Out>& kernel,
                                        const signal_part& part)
{
    const std::string& edges = part.edges;
    if (edges != "zeros" && edges != "hold" && edges != "reflect" && edges != "wrap" &&
        edges != "line") {
        reject("edges", "'" + edges + "'",
               "'zeros', 'hold', 'reflect', 'wrap' or 'line'");
    }
    const auto length = static_cast<double>(part.length);
    require_between("begin", static_cast<double>(part.begin), 0, length);
    require_between("end", static_cast<double>(part.end), static_cast<double>(part.begin),
                    length);
    // With keep_ringing the first output comes before time zero, and as many more come at
    // the end.
    const int64_t ringing = -kernel.seek(0);
    if (edges != "zeros" && ringing > 0) {
        reject("edges", "'" + edges + "'",
               "'zeros' with keep_ringing, since only then does the signal end");
    }
    const auto cut = [&](int64_t input) {
        return input == 0 ? -ringing
                          : kernel.seek(input) + (input == part.length ? 2 : 1) * ringing;
    };
    const std::pair span(cut(part.begin), cut(part.end));
    kernel.reset();
    return span;
}

/// The input that stands in for input n, which lies beyond an end of the signal.
int64_t stand_in(int64_t n, const signal_part& part)
{
    const int64_t last = part.length - 1;
    return part.edges == "reflect" && last > 0
               ? last - std::abs(last - static_cast<int64_t>(modulo(n, 2 * last)))
               : std::clamp<int64_t>(n, 0, last);
}

bool needs_both_ends(const signal_part& part)
{
    return part.edges == "wrap" || part.edges == "line";
}

/// Input n for such edges, from the signal's first and last `count` inputs.
template <class In>
In beyond(
    int64_t n, const signal_part& part, const In* head, const In* tail, int64_t count)
{
    if (part.edges == "wrap") {
        const auto place = static_cast<int64_t>(modulo(n, part.length));
        return place < count ? head[place] : tail[place - (part.length - count)];
    }
    const int64_t last = part.length - 1;
    const In step =
        (tail[count - 1] - *head) / static_cast<float>(std::max<int64_t>(last, 1));
    return (n < 0 ? *head : tail[count - 1]) +
           step * static_cast<float>(n < 0 ? n : n - last);
}

/// Takes a kernel's outputs: it drops the first few, and keeps as many as it has room
/// for.
template <class Out>
class output_window
{
public:
    output_window(size_t early, Out* y, size_t count)
        : d_dropped(std::min<size_t>(early, 1024)), d_early(early), d_next(y),
          d_room(count)
    {
    }

    bool is_full() const { return d_room == 0; }
    Out* place() { return d_early > 0 ? d_dropped.data() : d_next; }
    size_t room() const
    {
        return d_early > 0 ? std::min(d_early, d_dropped.size()) : d_room;
    }
    void take(size_t count)
    {
        if (d_early > 0) {
            d_early -= count;
        } else {
            d_next += count;
            d_room -= count;
        }
    }

    /// Once the window is full, the inputs left over are out of the filter's reach.
    template <class In>
    void feed(kernel::rate_changer<In, Out>& kernel, const In* samples, size_t count)
    {
        for (size_t done = 0; done < count && !is_full();) {
            const auto made =
                kernel.process(samples + done, count - done, place(), room());
            done += made.consumed;
            take(made.produced);
        }
    }

private:
    std::vector<Out> d_dropped;
    size_t d_early;
    Out* d_next;
    size_t d_room;
};

} // namespace

template <class In, class Out>
size_t outputs_of(kernel::rate_changer<In, Out>& kernel, const signal_part& part)
{
    const auto [first, end] = output_span(kernel, part);
    return array_size(end - first);
}

template <class In, class Out>
void convert_part(kernel::rate_changer<In, Out>& kernel,
                  const signal_part& part,
                  const In* x,
                  Out* y)
{
    const int64_t count = std::min(static_cast<int64_t>(kernel.overlap()), part.length);
    const bool is_whole = part.begin == 0 && part.end == part.length;
    if (needs_both_ends(part) && !is_whole) {
        throw std::invalid_argument("with the edges '" + part.edges +
                                    "', a part needs the signal's head and tail");
    }
    convert_part(kernel, part, x, y, x, is_whole ? x + part.length - count : x);
}

template <class In, class Out>
void convert_part(kernel::rate_changer<In, Out>& kernel,
                  const signal_part& part,
                  const In* x,
                  Out* y,
                  const In* head,
                  const In* tail)
{
    const auto [first, end] = output_span(kernel, part);
    if (first == end) {
        return;
    }
    const auto overlap = static_cast<int64_t>(kernel.overlap());
    const int64_t x_begin = std::max<int64_t>(part.begin - overlap, 0);
    const int64_t x_end = std::min(part.end + overlap, part.length);
    const bool pads = part.edges != "zeros";
    const int64_t from = pads ? part.begin - overlap : x_begin;

    output_window<Out> out(array_size(first - kernel.seek(from)), y,
                           array_size(end - first));
    const auto padding = [&](int64_t begin, int64_t stop) {
        std::vector<In> samples(array_size(stop - begin));
        std::generate(samples.begin(), samples.end(), [&] {
            return needs_both_ends(part)
                       ? beyond(begin++, part, head, tail, std::min(overlap, part.length))
                       : x[stand_in(begin++, part) - x_begin];
        });
        return samples;
    };
    const auto before = padding(from, x_begin);
    const auto after = padding(x_end, pads ? part.end + overlap : x_end);
    out.feed(kernel, before.data(), before.size());
    out.feed(kernel, x, array_size(x_end - x_begin));
    out.feed(kernel, after.data(), after.size());
    for (size_t made = 1; made > 0 && !out.is_full(); out.take(made)) {
        made = kernel.flush(out.place(), out.room());
    }
    kernel.reset();
}

template <class T>
std::vector<T> resample(const std::vector<T>& x,
                        double input_rate,
                        double output_rate,
                        const any_filter& filter,
                        const rate_options& options,
                        const std::string& edges)
{
    kernel::resampler<T> kernel(input_rate, output_rate, filter, options);
    const auto length = static_cast<int64_t>(x.size());
    const signal_part whole{ length, 0, length, edges };
    std::vector<T> y(outputs_of(kernel, whole));
    convert_part(kernel, whole, x.data(), y.data());
    return y;
}

// NOLINTBEGIN(bugprone-macro-parentheses): they are types
#define FARROW_PARTS(In, Out)                                                            \
    template FARROW_API size_t outputs_of(kernel::rate_changer<In, Out>&,                \
                                          const signal_part&);                           \
    template FARROW_API void convert_part(kernel::rate_changer<In, Out>&,                \
                                          const signal_part&, const In*, Out*);          \
    template FARROW_API void convert_part(kernel::rate_changer<In, Out>&,                \
                                          const signal_part&, const In*, Out*,           \
                                          const In*, const In*);
// NOLINTEND(bugprone-macro-parentheses)
FARROW_PARTS(float, float)
FARROW_PARTS(float, std::complex<float>)
FARROW_PARTS(std::complex<float>, float)
FARROW_PARTS(std::complex<float>, std::complex<float>)
#undef FARROW_PARTS

template FARROW_API std::vector<float> resample(const std::vector<float>&,
                                                double,
                                                double,
                                                const any_filter&,
                                                const rate_options&,
                                                const std::string&);
template FARROW_API std::vector<std::complex<float>>
resample(const std::vector<std::complex<float>>&,
         double,
         double,
         const any_filter&,
         const rate_options&,
         const std::string&);

} // namespace gr::farrow
