# SPDX-License-Identifier: GPL-3.0-or-later
import modem
import numpy as np
import pytest
from drawing import LOWPASS, Drawing, tones

X = tones([0.01, 0.03], 8000)
DELAY = 57  # of LOWPASS's 115 taps


def difference(*paths, **variables):
    """Of two paths from one source, each a list of kinds with their fields."""
    drawing = Drawing(**variables)
    drawing.join(drawing.add("minus", "blocks_sub_xx"), drawing.sink())
    drawing.source(X)
    for port, path in enumerate(paths):
        drawing.join("source", *(drawing.add(f"{'ab'[port]}{n}", kind, **fields)
                                 for n, (kind, fields) in enumerate(path)), ("minus", port))
    return drawing


def low(**fields):
    return "low_pass_filter", {**LOWPASS, **fields}


def delay(samples):
    return "blocks_delay", dict(delay=samples)


@pytest.mark.parametrize("one, other, left", [
    ([low()], [delay(DELAY)], "0"),
    ([low(), delay(5)], [delay(DELAY + 5)], "5"),
    ([low()], [delay("(len(firdes.low_pass(1, 48e3, 4e3, 1e3)) - 1) // 2")], "0"),
    ([low(), ("blocks_skiphead", dict(num_items=DELAY))], [delay(0)], "0")])
def test_what_made_up_for_the_delay_is_corrected(one, other, left):
    upgraded = difference(one, other).upgrade()
    assert upgraded.kind("a0") == "farrow_tunable_filter"
    assert upgraded.fields("b0")["delay"] == left and "goes from" in upgraded.report
    assert all(np.abs(y[300:-300]).max() < 0.01 for y in upgraded.both())
    assert upgraded.is_final()


@pytest.mark.parametrize("one, other", [
    ([low()], []), ([low()], [low(width=500)]), ([low(decim=4)], [low(decim=4, width=700)]),
    ([low()], [delay(20)]), ([low()], [("fir_filter_xxx", dict(taps=[0] * DELAY + [1]))])])
def test_paths_that_were_not_lined_up_by_a_delay_keep_their_delays(one, other):
    upgraded = difference(one, other).upgrade()
    assert upgraded.kind("a0") == "farrow_tunable_filter" and "a Delay keeps" in upgraded.report
    before, after = upgraded.both()
    assert np.abs(before[300:1700] - after[300:1700]).max() < 0.02
    assert upgraded.is_final()


def test_twin_paths_need_nothing():
    path = [("rational_resampler_xxx", dict(interp=2, decim=3)), ("blocks_repeat", dict(interp=2))]
    upgraded = difference(path, path).upgrade()
    assert upgraded.kinds.count("farrow_resampler") == 2 and "blocks_delay" not in upgraded.kinds


def test_a_block_before_the_fork_needs_nothing():
    drawing = difference([("blocks_patterned_interleaver", {})], [])
    drawing.blocks = [block for block in drawing.blocks if block["name"] != "source"]
    drawing.join(drawing.source(X, "radio"),
                 drawing.add("source", "rational_resampler_xxx", decim=2))
    assert drawing.upgrade().kind("source") == "farrow_resampler"


def test_a_delay_that_is_not_known_exactly_stays():
    upgraded = difference([("rational_resampler_xxx", dict(interp=2, decim=2))],
                          [delay(16)]).upgrade()
    assert "stays, since minus counts on its delay" in upgraded.report


def test_paths_are_followed_through_virtual_sinks_and_bypassed_blocks():
    drawing = difference([low(), ("blocks_conjugate_cc", dict(state="bypassed"))], [delay(DELAY)])
    drawing.wires.remove(["a1", "0", "minus", "0"])
    drawing.join("a1", drawing.add("there", "virtual_sink", stream_id="low"))
    drawing.join(drawing.add("here", "virtual_source", stream_id="low"), "minus")
    assert drawing.upgrade().fields("b0")["delay"] == "0"


@pytest.mark.parametrize("samples, corrected", [
    ("len(firdes.low_pass(1, 48e3, 4e3, skirt)) // 2", True), (DELAY, False)])
def test_a_delay_on_a_slider_is_followed(samples, corrected):
    drawing = difference([low(width="skirt")], [delay(samples)])
    drawing.slider("skirt", 1000, 500, 2000)
    upgraded = drawing.upgrade()
    assert (upgraded.fields("b0")["delay"] == "0") == corrected
    assert np.abs(upgraded.both(skirt=1000)[1][300:-300]).max() < 0.01


def test_symbols_that_are_counted_from_the_start_come_out_the_same():
    bits = np.random.default_rng(1).integers(0, 2, 800)
    pulse = "firdes.root_raised_cosine({}, 4, 1, 0.35, 45)"
    drawing = Drawing()
    drawing.join(drawing.add("source", "blocks_vector_source_x", type="float", repeat=False,
                             vector=(2 * bits - 1).tolist()),
                 drawing.add("tx", "interp_fir_filter_xxx", type="fff", interp=4,
                             taps=pulse.format(4)),
                 drawing.add("rx", "fir_filter_xxx", type="fff", decim=4, taps=pulse.format(1)),
                 drawing.add("slicer", "digital_binary_slicer_fb"),
                 drawing.add("packer", "blocks_pack_k_bits_bb", k=8), drawing.sink("byte"))
    upgraded = drawing.upgrade()
    assert upgraded.kinds.count("farrow_resampler") == 2
    before, after = upgraded.both()
    assert np.array_equal(before[2:98], after[2:98])


TAPS = "firdes.low_pass(1, 48e3, 4e3, 1e3)"
TUNED = dict(taps=TAPS, samp_rate=48e3, center_freq=700)


@pytest.mark.parametrize("kind, fields, is_replaced", [
    ("low_pass_filter", dict(LOWPASS, type="interp_fir_filter_ccf", interp=4), True),
    ("fft_filter_xxx", dict(taps=TAPS, decim=4), True),
    ("freq_xlating_fir_filter_xxx", TUNED, True),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, decim=4), True),
    ("freq_xlating_fft_filter_ccc", dict(TUNED, decim=4), False),
    ("rational_resampler_xxx", dict(taps=TAPS, decim=4), False),
    ("pfb_decimator_ccf", dict(taps=TAPS, decim=4), False)])
def test_a_delay_is_put_back_only_where_that_gives_the_same_waveform(kind, fields, is_replaced):
    drawing = Drawing()
    drawing.join(drawing.source(X), drawing.add("it", kind, **fields),
                 drawing.add("skip", "blocks_skiphead", num_items=3), drawing.sink())
    upgraded = drawing.upgrade()
    before, after = upgraded.both()
    assert upgraded.kind("it").startswith("farrow") == is_replaced
    assert np.abs(before[300:1700] - after[300:1700]).max() < 0.01


def test_a_delay_from_the_command_line_still_counts():
    drawing = difference([low()], [delay("given")])
    drawing.add("given", "parameter", type="intx", value=100)
    assert drawing.upgrade().fields("b0")["delay"] == "max(given - 57, 0)"


def test_a_matched_filter_that_samples_the_symbols_keeps_its_phase():
    drawing = Drawing()
    symbols = np.random.default_rng(1).choice([-1.0, 1.0], 500)
    drawing.join(drawing.source(modem.signal(symbols, 4, 2.0)),
                 drawing.add("it", "fir_filter_xxx", type="fff", decim=4,
                             taps="firdes.root_raised_cosine(1, 4, 1, 0.35, 45)"),
                 drawing.sink("float"))
    assert all(np.abs(y[50:450]).std() < 0.02 for y in drawing.upgrade().both())


def test_the_bytes_of_a_file_that_is_sent_and_received_keep_their_borders():
    drawing = Drawing()
    drawing.join(drawing.add("file", "blocks_file_source", type="byte"),
                 drawing.add("sender", "digital_gfsk_mod"),
                 drawing.add("it", "digital_symbol_sync_xx", sps=2),
                 drawing.add("packer", "blocks_pack_k_bits_bb", k=8))
    assert "stays, since packer counts on its delay" in drawing.upgrade().report


@pytest.mark.parametrize("is_tuned", [False, True])
def test_a_carrier_that_the_flowgraph_makes_keeps_its_phase(is_tuned):
    def carrier(name, **fields):
        return drawing.add(name, "analog_sig_source_x", samp_rate=48e3, **fields)

    drawing = Drawing()
    chain = ([drawing.add("it", "freq_xlating_fir_filter_xxx", **TUNED)] if is_tuned else
             [drawing.add("it", "low_pass_filter", **LOWPASS),
              drawing.add("mixer", "blocks_multiply_xx")])
    drawing.join(carrier("sender", freq=900), *chain, drawing.add("real", "blocks_complex_to_real"),
                 drawing.add("head", "blocks_head", type="float", num_items=900),
                 drawing.sink("float"))
    if not is_tuned:
        drawing.join(carrier("receiver", freq=-900, amp=2), ("mixer", 1))
    before, after = drawing.upgrade().both()
    assert np.abs(before[300:] - after[300:]).max() < 0.02
