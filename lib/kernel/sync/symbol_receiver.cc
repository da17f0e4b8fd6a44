// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_receiver.h"

#include "kernel/sync/level_follower.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

namespace {

std::unique_ptr<strobe_follower> follower_for(const symbol_plan& plan,
                                              const front_end& input)
{
    if (plan.is_real() && (plan.waveform || plan.remove_dc)) {
        return std::make_unique<level_follower>(plan);
    }
    if (!plan.waveform) {
        return nullptr;
    }
    // PSK's line scores 0.2 a symbol or more where it is usable, so 192 put it beyond
    // doubt. With rings most symbols say little, of the phase or the level.
    const double usual = plan.waveform->has_rings()
                             ? (plan.waveform->points.size() > 16 ? 512 : 256)
                         : plan.follows_phase() ? 192 * plan.pulse_spacing()
                                                : 64;
    const double most = plan.acquisition ? std::max(*plan.acquisition, 64.0) : usual;
    const auto ahead = static_cast<int64_t>(std::min(usual, most)) /
                       strobe_follower::hop * strobe_follower::hop;
    if (plan.follows_phase()) {
        return std::make_unique<phase_follower>(plan, ahead, input);
    }
    return std::make_unique<power_follower>(*plan.waveform, ahead);
}

size_t strobes_kept(const strobe_follower* ahead)
{
    return strober::most + 4 +
           (ahead != nullptr
                ? static_cast<size_t>(ahead->ahead() + 2 * strobe_follower::hop)
                : 0);
}

} // namespace

symbol_receiver::symbol_receiver(const symbol_plan& plan, const loop_design& loop)
    : d_nominal(plan.samples_per_symbol), d_factor(plan.decimation), d_width(plan.width),
      d_strobes(static_cast<int64_t>(plan.strobes)),
      d_outputs(static_cast<int64_t>(plan.outputs)),
      d_parts(std::max<int64_t>(d_outputs / d_strobes, 1)), d_normalize(plan.normalize),
      d_turns(plan.carrier_range > 0),
      d_arm_gain(static_cast<float>(std::sqrt((1 + plan.crosstalk()) / 2))),
      d_detector_name(plan.detector), d_strober(plan, loop),
      d_follower(follower_for(plan, d_strober.input())),
      d_phase(dynamic_cast<const phase_follower*>(d_follower.get())),
      d_records(strobes_kept(d_follower.get())),
      d_between(
          d_parts > 1 ? strobes_kept(d_follower.get()) * static_cast<size_t>(d_parts) : 1)
{
}

double symbol_receiver::latency() const
{
    const int64_t waiting =
        d_follower ? d_follower->ahead() + strobe_follower::hop + 2 * (d_strobes - 1) : 0;
    return d_strober.latency() +
           static_cast<double>(waiting) * d_nominal / static_cast<double>(d_strobes);
}

double symbol_receiver::detector_gain() const
{
    const auto* detector = d_strober.clock().detector();
    return detector != nullptr ? detector->gain() : 1;
}

std::vector<std::string> symbol_receiver::describe() const
{
    auto stages = d_strober.describe();
    if (d_follower) {
        stages.back() += std::string("\n   ") +
                         (d_phase != nullptr ? "level and phase: " : "level: ") +
                         std::to_string(d_follower->ahead() / d_strobes) +
                         " more symbols ahead";
    }
    stages.push_back(d_detector_name + " detector: gain " +
                     number_text(detector_gain(), 4));
    return stages;
}

double symbol_receiver::carrier_offset() const
{
    return d_phase != nullptr ? d_phase->frequency() * static_cast<double>(d_strobes) : 0;
}

void symbol_receiver::reset()
{
    d_strober.reset();
    if (d_follower) {
        d_follower->reset();
    }
    d_gaps = {};
    d_followed = d_symbol = d_part = 0;
}

int64_t symbol_receiver::promise(int64_t count)
{
    const auto promised = static_cast<int64_t>(
        std::ceil(static_cast<double>(count) / d_nominal * (1 - 0x1p-50)));
    d_strober.promise(count, promised * d_strobes);
    return promised;
}

bool symbol_receiver::advance()
{
    const int64_t waiting = d_strober.count() - d_followed;
    if (waiting > 0 &&
        (!d_follower || waiting >= strobe_follower::hop + d_follower->ahead() ||
         d_strober.finished())) {
        follow();
        return true;
    }
    return d_strober.strobe(d_records, d_between) ||
           d_strober.input().advance(d_strober.needed());
}

void symbol_receiver::follow()
{
    const int64_t first = d_followed;
    const int64_t end = d_strober.count();
    d_followed = d_follower ? std::min(first + strobe_follower::hop, end) : end;
    if (d_follower) {
        d_follower->follow(d_records, first, end);
    }
    for (int64_t k = first; d_normalize && k < d_followed; ++k) {
        strobe_record& each = d_records[k];
        each.gain = d_gaps.limit(each.gain, each.in_signal, each.is_sure);
    }
}

size_t symbol_receiver::ready() const
{
    if (d_outputs * d_strobes == 1 && !d_strober.has_kept_promise()) { // spares divisions
        return static_cast<size_t>(d_followed - d_symbol);
    }
    const bool is_over =
        d_followed == d_strober.count() && d_strobes > 1 && d_strober.finished();
    // A pair may start one strobe late.
    const int64_t whole =
        is_over ? symbols()
                : std::max<int64_t>(d_followed - (d_strobes - 1), 0) / d_strobes;
    // A packet's last symbol takes the tags of all the inputs that are left.
    const bool holds =
        d_strober.has_kept_promise() && !d_strober.input().closed() && whole == symbols();
    return static_cast<size_t>(
        std::max<int64_t>((whole - d_symbol) * d_outputs - d_part - (holds ? 1 : 0), 0));
}

int64_t symbol_receiver::outputs_for(int64_t count) const
{
    // Timing that is set again and again can bring each strobe forward by half a period.
    const double shortest =
        (2 - slowest_clock) * d_nominal * (d_strober.has_events() ? 0.5 : 0.75);
    const double left = samples_in(time_at(d_strober.input().inputs() + count) -
                                   d_strober.clock().next() * d_factor);
    const auto more = static_cast<int64_t>(std::max(left, 0.0) / shortest) + 3;
    return (symbols() + more - d_symbol) * d_outputs - d_part;
}

int64_t symbol_receiver::first_strobe(int64_t symbol) const
{
    const int64_t strobe = symbol * d_strobes;
    return strobe +
           (d_strobes > 1 && strobe + 1 < d_followed && d_records[strobe].pairs_late ? 1
                                                                                     : 0);
}

sample_time symbol_receiver::next_time() const
{
    const int64_t strobe = first_strobe(d_symbol) + d_part / d_parts;
    if (strobe >= d_strober.count()) {
        return d_strober.clock().next() * d_factor;
    }
    const strobe_record& record = d_records[strobe];
    const sample_time step = sample_time{ record.step } * (sample_time{ 1 } << 32);
    return (record.time + step * (d_part % d_parts) / d_parts) * d_factor;
}

std::complex<float> symbol_receiver::output(int64_t strobe, int64_t part) const
{
    if (strobe >= d_strober.count()) {
        return 0;
    }
    const strobe_record& record = d_records[strobe];
    auto y =
        (part == 0 ? record.value : d_between[strobe * d_parts + part]) - record.offset;
    y = d_normalize ? y * record.gain : y;
    return d_turns ? times(y, record.turn) : y;
}

/// One output from a symbol's two strobes.
std::complex<float> symbol_receiver::paired(int64_t strobe) const
{
    auto first = output(strobe, 0);
    auto second = output(strobe + 1, 0);
    if (d_width == 1) {
        return (first - second) / 2.0F;
    }
    // Even strobes are on the real axis, once they are turned back.
    const auto turn = d_records[strobe].turn;
    if (!d_turns) {
        first = times(first, turn);
        second = strobe + 1 < d_strober.count()
                     ? times(second, d_records[strobe + 1].turn)
                     : 0;
    }
    const auto y =
        d_arm_gain * (strobe % 2 == 0 ? std::complex(first.real(), second.imag())
                                      : std::complex(second.real(), first.imag()));
    return d_turns ? y : times(y, std::conj(turn));
}

symbol_receiver::run symbol_receiver::send(float* y, float* errors, size_t most)
{
    const bool is_usual = d_outputs * d_strobes == 1; // which needs no division
    const int64_t start = first_strobe(d_symbol);
    const strobe_record& first =
        d_records[is_usual ? start
                           : std::min(start + d_part / d_parts, d_strober.count() - 1)];
    const sample_time step =
        sample_time{ first.step * d_factor * d_strobes } * (sample_time{ 1 } << 32);
    run sent{ 0, is_usual ? first.time * d_factor : next_time(),
              is_usual ? step : step / d_outputs, first.locked };
    const auto put = [&](std::complex<float> value, float error) {
        y[sent.count * d_width] = value.real();
        if (d_width == 2) {
            y[2 * sent.count + 1] = value.imag();
        }
        if (errors != nullptr) {
            errors[sent.count] = error;
        }
        ++sent.count;
    };
    most = std::min(most, ready());
    if (is_usual) {
        do {
            put(output(d_symbol, 0), d_records[d_symbol].error);
            ++d_symbol;
        } while (sent.count < most && !d_records[d_symbol].starts_run);
        return sent;
    }
    for (int64_t last = start + d_part / d_parts; sent.count < most;) {
        const int64_t pair = first_strobe(d_symbol);
        const int64_t strobe = pair + d_part / d_parts;
        bool breaks = (pair - start) % d_strobes != 0;
        for (; last < std::min(strobe, d_strober.count() - 1); ++last) {
            breaks = breaks || d_records[last + 1].starts_run;
        }
        if (breaks) {
            break;
        }
        put(d_outputs < d_strobes ? paired(strobe) : output(strobe, d_part % d_parts),
            d_records[std::min(strobe, d_strober.count() - 1)].error /
                static_cast<float>(d_strobes));
        if (++d_part == d_outputs) {
            d_part = 0;
            ++d_symbol;
        }
    }
    return sent;
}

} // namespace gr::farrow::detail
