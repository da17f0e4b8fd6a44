# SPDX-License-Identifier: GPL-3.0-or-later
"""The channelizer and synthesizer, against mixing and filtering each channel directly."""
import re

import numpy as np
import pmt
import pytest
from flowgraph import Output, Tag, source_of
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import design
from reference import (assert_close, in_pieces, noise, output_count, response, split_tone, tone,
                       transform, whole)

STRUCTURES = ["expanded", "prolonged", "transposed"]
# Bins, and the channels' rate, for a spacing of 1.
GRIDS = [(2, 1), (3, 3.7), (7, 1), (16, 2), (16, 1.536), (12, 0.07), (97, 1.3), (256, 2),
         (2.5, 1), (11.3, 1.9), (70.71, 1)]


def kernel(name, *arguments, **keywords):
    return getattr(farrow.kernel, name)(*arguments, **keywords)


def analysed(x, bins, rate, centres, coefficients, stretch=1):
    n = np.arange(len(x))
    lag = np.arange(output_count(len(x), bins, rate))[:, None] / rate - n / bins
    h = response(coefficients, lag / stretch + 1e-10) / (bins * stretch)
    return (x * tone(-np.asarray(centres)[:, None] / bins, n)) @ h.T


def synthesised(x, bins, rate, centres, coefficients, stretch=1):
    n = np.arange(output_count(x.shape[1], rate, bins))
    lag = n / bins - np.arange(x.shape[1])[:, None] / rate
    h = response(coefficients, lag / stretch + 1e-10) / (rate * stretch)
    return np.sum(x @ h * tone(np.asarray(centres)[:, None] / bins, n), axis=0)


def check_both_ways(rng, bins, rate, count, structure, kind="cc"):
    c, stretch = rng.standard_normal(rng.integers(1, 7, 2)), int(rng.choice([1, 1, 2]))
    offset = rng.choice([0, rng.uniform(-0.5, 0.5)])
    channels = rng.integers(np.ceil(-bins / 2 - offset), np.floor(bins / 2 - offset) + 1, count)
    f, keywords = farrow.poly_filter(c, stretch), {"structure": structure, "grid_offset": offset}
    x = noise(int(bins * rng.uniform(5, 40)), kind=kind[0] * 2)
    frames = noise(count * int(rng.integers(1, 50))).reshape(count, -1)
    forward = kernel("channelizer_" + kind, bins, 1, rate, channels, f, **keywords)
    back = kernel("synthesizer_cc", rate, 1, bins, channels, f, **keywords)
    for sizes in [[10**6], [1, 3, 40]]:
        assert_close(in_pieces(forward, x, sizes),
                     analysed(x, bins, rate, channels + offset, c, stretch))
        assert_close(in_pieces(back, frames, sizes),
                     synthesised(frames, bins, rate, channels + offset, c, stretch))
    return forward.describe()


@pytest.mark.parametrize("structure", STRUCTURES)
def test_every_structure_and_route_equals_the_defining_sum(every_back_end, structure):
    rng = np.random.default_rng(0)
    routes = " ".join(check_both_ways(rng, bins, rate, count, structure, kind)
                      for bins, rate in GRIDS for count, kind in [(1, "fc"), (40, "cc")])
    for route in [structure, "FFT of 97", "turned by volk", "a sum of 256 terms", "chirp-z"]:
        assert route in routes


def test_a_cascade_as_the_prototype():
    c, taps = np.random.default_rng(1).standard_normal((3, 4)), [0.2, 0.7, -0.4, 0.1]
    f, x = farrow.cascade([(3, taps)], farrow.poly_filter(c)), noise(900)
    flat = np.array([np.convolve(row, taps) for row in c])
    for rate in [2, 1.37]:
        assert_close(whole(kernel("channelizer_cc", 16, 1, rate, [-3, 5], f), x),
                     analysed(x, 16, rate, [-3, 5], flat, 1 / 3))


def test_a_long_stream_and_the_most_bins():
    c, x = np.random.default_rng(2).standard_normal((3, 2)), noise(400_000)
    channels = [-32768, 1, 20001] * 8
    y = whole(kernel("channelizer_cc", 65536, 1, 1.7, channels, farrow.poly_filter(c)), x)
    assert_close(y[:3], analysed(x, 65536, 1.7, channels[:3], c))


def test_the_papers_bank():
    f = design.least_squares(8, 5, [design.band(0, 0.3, 1), design.band(1, np.inf, 0)])
    assert np.abs(transform(f.coefficients, np.linspace(1, 16, 3000))).max() < 1e-3
    made = kernel("channelizer_cc", 16, 1, 1, [0], f)
    assert "128 coefficients" in made.describe()
    for freq in np.linspace(1, 15, 150):
        assert np.abs(whole(made, tone(freq / 16, np.arange(400)))[0, 5:-5]).max() < 1e-3


def lines(y, rate, freq):
    k = np.arange(len(y) // 4, 3 * len(y) // 4)
    return split_tone(y[k], k / rate, freq)


SWEEPS = [(2, 1), (5, 1), (8, 2), (9, 1.536), (16, 0.4), (2.7, 1), (12.8, 1.536), (4.3, 0.053)]
SPECS = [farrow.filter_spec(), farrow.filter_spec(0.45, 0.5, 110, 0.01)]


@pytest.mark.parametrize("bins, rate", SWEEPS)
@pytest.mark.parametrize("spec", SPECS, ids=["default", "sharp"])
def test_swept_tones_come_out_in_their_channel(every_back_end, bins, rate, spec):
    rng, lower = np.random.default_rng(3), min(rate, 1)
    channels = np.arange(-int(bins / 2), int((bins + 1) / 2 - 0.01) + (bins % 1 > 0))
    channels = channels[np.abs(channels) <= bins / 2]
    made = kernel("channelizer_cc", bins, 1, rate, channels, spec)
    n = np.arange(int(4 * made.latency() + 900 * bins / lower))
    for own in [channels[0], channels[-1], rng.choice(channels)]:
        for offset in np.array([-1, 1, rng.uniform(-1, 1)]) * spec.passband * lower:
            y = whole(made, tone((own + offset) / bins, n))
            for channel, signal in zip(channels, y):
                away = (own + offset - channel + bins / 2) % bins - bins / 2
                if channel == own or abs(away) >= spec.stopband * lower:
                    gain, spur = lines(signal, rate, offset if channel == own else None)
                    assert spur <= 10 ** (-spec.attenuation_db / 20)
                if channel == own:
                    assert abs(gain - 1) <= 10 ** (spec.ripple_db / 40) - 1
                    assert abs(np.angle(gain)) < 10 ** (-spec.attenuation_db / 20)


@pytest.mark.parametrize("bins, rate", SWEEPS)
@pytest.mark.parametrize("spec", SPECS, ids=["default", "sharp"])
def test_swept_tones_are_put_on_their_channel(every_back_end, bins, rate, spec):
    lower = min(rate, 1)
    for channel in [-int(bins / 2), 0, 1]:
        made = kernel("synthesizer_cc", rate, 1, bins, [channel], spec)
        k = np.arange(int(4 * made.latency() + 900 * rate / lower))
        for offset in np.array([-1, 0.3, 1]) * spec.passband * lower:
            gain, spur = lines(whole(made, tone(offset / rate, k)), bins, channel + offset)
            assert abs(gain - 1) <= 10 ** (spec.ripple_db / 40) - 1
            assert spur <= 10 ** (-spec.attenuation_db / 20)


@pytest.mark.parametrize("bins, rate, spec, channel, offset", [
    (3, 0.0013, farrow.filter_spec(0.4, 0.6, 120), 0, 1e-4),  # a sum of many thousand rows
    (2.5, 1.25, farrow.filter_spec(0.4, 0.6, 30, 0.01), 1, 0),  # an alias on the tone
    (2.3, 1.3, farrow.filter_spec(0.2, 0.8, 30, 0.001), 0, 0.2)])
def test_awkward_specifications(every_back_end, bins, rate, spec, channel, offset):
    made = kernel("channelizer_cc", bins, 1, rate, [channel], spec)
    n = np.arange(int(4 * made.latency() + 200 * bins / rate))
    gain, spur = lines(whole(made, tone((channel + offset) / bins, n))[0], rate, offset)
    assert abs(20 * np.log10(abs(gain))) <= spec.ripple_db / 2
    assert spur <= 10 ** (-spec.attenuation_db / 20)


def round_trip_db(prototype, bins, rate):
    x, channels = noise(bins * 150), np.arange(bins) - bins // 2
    y = whole(kernel("channelizer_cc", bins, 1, rate, channels, prototype), x)
    back = whole(kernel("synthesizer_cc", rate, 1, bins, channels, prototype), y)
    middle = slice(30 * bins, 120 * bins)
    return 10 * np.log10(np.mean(np.abs(back[middle] - x[middle]) ** 2) / 2)


@pytest.mark.parametrize("segments, degree, limit", [(8, 5, -70), (8, 7, -90), (16, 8, -120)])
def test_analysis_then_synthesis_returns_the_input(every_back_end, segments, degree, limit):
    prototype = design.reconstruction_prototype(segments, degree)
    for bins in (16, 1000):
        assert round_trip_db(prototype, bins, 2) < limit


@pytest.mark.parametrize("rate", [1, 1.5, 2])
def test_the_predicted_error_is_the_measured_one(rate, tmp_path):
    prototype = design.reconstruction_prototype(8, 3)
    assert design.reconstruction_error(prototype, rate) == pytest.approx(
        round_trip_db(prototype, 60, rate), abs=1)
    lines = design.plot_reconstruction(prototype, rate, tmp_path / "f.png").axes[1].lines
    freq, level = lines[0].get_data()
    gain = sum(transform(prototype.coefficients, freq - c) ** 2 for c in range(-6, 7))
    assert np.allclose(10 ** (level / 20), np.abs(gain - 1), atol=1e-5)


def run_ports(block, inputs, tags):
    top = gr.top_block()
    for port, x in enumerate(inputs):
        top.connect(source_of(x, tags[port]), (block, port))
    outputs = [Output(top, block, port) for port in range(block.output_signature().min_streams())]
    top.run()
    return outputs


@pytest.mark.parametrize("input_rate", [16e3, 12.8e3])
@pytest.mark.parametrize("as_list", [[3, 3, -6], (3, 3, -6), pmt.init_s32vector(3, [3, 3, -6])])
def test_tags_reach_every_port_and_the_list_changes_at_its_sample(input_rate, as_list):
    x, before, after = noise(8000), [-2, 3, 5], [3, 3, -6]
    listed = as_list if isinstance(as_list, pmt.pmt_base) else pmt.to_pmt(as_list)
    command = pmt.dict_add(pmt.make_dict(), pmt.intern("channels"), listed)
    tags = [Tag(0, "rx_freq", 4e8), Tag(0, "rx_rate", input_rate), Tag(1600, "mark", 7),
            Tag(3200, "farrow_cmd", command), Tag(5000, "farrow_cmd", {"channels": [99, 0, 0]})]
    outputs = run_ports(farrow.channelizer_cc(input_rate, 1e3, 2e3, before, grid_offset=100),
                        [x], [tags])
    old, new = (whole(kernel("channelizer_cc", input_rate, 1e3, 2e3, channels, grid_offset=100), x)
                for channels in (before, after))
    change = int(3200 * 2e3 / input_rate)
    assert_close([o.data for o in outputs], np.hstack([old[:, :change], new[:, change:]]))
    for output, first, second in zip(outputs, before, after):
        assert [t[:3] for t in output.tags()] == [
            (0, "rx_freq", 4e8 + 1e3 * first + 100), (0, "rx_rate", 2e3), (change // 2, "mark", 7),
            *[(change, "rx_freq", 4e8 + 1e3 * second + 100)] * (first != second)]


def test_a_synthesizer_merges_tags_and_changes_its_list():
    x = noise(400).reshape(2, -1)
    shared = [Tag(0, "rx_rate", 2e3), Tag(100, "farrow_cmd", {"channels": [0, -4]})]
    tags = [[Tag(0, "rx_freq", 4e8 + 3e3), *shared], [Tag(0, "rx_freq", 4e8 + 5e3), *shared,
                                                      Tag(9, "mark", 1)]]
    block = farrow.synthesizer_cc(2e3, 1e3, 16e3, [3, 5])
    output, = run_ports(block, x, tags)
    early = np.arange(200) < 100
    assert_close(output.data, whole(kernel("synthesizer_cc", 2e3, 1e3, 16e3, [3, 5, 0, -4]),
                                    np.vstack([x * early, x * ~early])))
    assert [t[:3] for t in output.tags()] == [
        (0, "rx_freq", 4e8), (0, "rx_rate", 16e3), (72, "mark", 1)]
    assert block.channels() == [0, -4]


def test_vector_ports():
    x, channels = noise(30_000), np.arange(-150, 150)
    top, frames = gr.top_block(), blocks.vector_sink_c(300)
    forward = farrow.channelizer_cc(300, 1, 2, channels, vector_port=True)
    back = farrow.synthesizer_cc(2, 1, 300, channels, vector_port=True)
    top.connect(source_of(x, [Tag(1500, "mark", 1)]), forward, back)
    top.connect(forward, frames)
    output = Output(top, back)
    top.run()
    y = whole(kernel("channelizer_cc", 300, 1, 2, channels), x)
    assert_close(np.reshape(frames.data(), (-1, 300)).T, y)
    assert_close(output.data, whole(kernel("synthesizer_cc", 2, 1, 300, channels), y))
    assert [t[:2] for t in output.tags()] == [(1500, "mark")]


def test_describe_counts_as_the_paper_does():
    f = farrow.poly_filter(np.ones((4, 8)))
    prolonged, transposed = (kernel("channelizer_cc", 16, 1, 1, [0], f, structure=s).describe()
                             for s in ("prolonged", "transposed"))
    rate = 16 * 8 * 4 + 16 * 3
    assert f"{8 * 4 + 16 * 3} coefficients, {rate} multiplications" in prolonged
    assert f"{16 * (8 * 4 + 3)} coefficients, {rate} multiplications" in transposed


@pytest.mark.parametrize("bins, rate, chosen", [
    (64, 1.3, "expanded"), (256, 1.3, "prolonged"), (256, 1, "expanded"), (32768, 1, "prolonged")])
def test_auto_picks_the_faster_structure_and_gives_the_same_channels(bins, rate, chosen):
    auto, expanded = (kernel("channelizer_cc", bins, 1, rate, [-3, 0, 1, 5, 9], structure=s)
                      for s in ("auto", "expanded"))
    assert chosen in auto.describe()
    x = noise(20 * bins)
    assert_close(whole(auto, x), whole(expanded, x))


@pytest.mark.parametrize("call, text", [
    (lambda: farrow.channelizer_cc(16, 1, 1, [0, 9]), "channels[1] is 9, but must be from -8 to 8"),
    (lambda: farrow.synthesizer_cc(1, 1, 16, [8], grid_offset=0.5), "from -8 to 7"),
    (lambda: farrow.channelizer_cc(16, 1, 1, []), "number of channels is 0"),
    (lambda: farrow.channelizer_cc(16, 1, 1, [0.5]), "channels[0] is 0.5"),
    (lambda: farrow.channelizer_cc(65537, 1, 1, [0]), "is 65537, but must be from 2 to 65536"),
    (lambda: farrow.synthesizer_cc(1, 1, 1.5, [0]), "output_rate / channel_spacing is 1.5"),
    (lambda: farrow.channelizer_fc(16, np.nan, 1, [0]), "channel_spacing is nan"),
    (lambda: farrow.channelizer_cc(16, 1, 0, [0]), "output_rate is 0"),
    (lambda: farrow.channelizer_cc(16, 1, 1, [0], grid_offset=np.inf), "grid_offset is inf"),
    (lambda: farrow.channelizer_cc(16, 1, 1, [0], structure="fast"), "structure is 'fast'"),
    (lambda: farrow.channelizer_cc(16, 1, 1, [0]).set_channels([1, 2]), "must be 1 long"),
    (lambda: farrow.channelizer_cc(16, 1, 1, [0]).set_channels([-9]), "channels[0] is -9"),
    (lambda: kernel("synthesizer_cc", 1, 1, 4, [0, 1]).process([1, 2, 3]), "(2, samples)")])
def test_errors(call, text):
    with pytest.raises(ValueError, match=re.escape(text)):
        call()
