# SPDX-License-Identifier: GPL-3.0-or-later
"""Integers out, and another full scale on either side."""
import numpy as np
import pytest
from flowgraph import Tag, source_of
from gnuradio import blocks, farrow, gr
from reference import CODES, assert_close, encoded, noise, whole

MAKERS = {
    "resampler_cc": (1e4, 47e3), "resampler_ff": (1, 3), "bandpass_cf": (1e4, 1e5, 2e4, None, 0, 1),
    "tunable_filter_cc": (1e4, "lowpass", 2e3, 1e3, 3e4), "combiner_cc": (1e5, [(1e4, 1e4)]),
    "combiner_cf": (1e5, [(2e4, 1e4)]), "synthesizer_cc": (1e4, 1e4, 8e4, [1]),
    "cosine_synthesizer_ff": (2,)}
each_case = pytest.mark.parametrize("name, code", [
    (name, code) for name in MAKERS for code in CODES if (code == "s16") == name.endswith("f")])


def through(name, x, **keywords):
    kernel = getattr(farrow.kernel, name)(*MAKERS[name], **keywords)
    y = whole(kernel, [x] if name[:3] == "com" else [x, x] if name[:3] == "cos" else x)
    return y.ravel(), kernel


def assert_rounded(codes, y, code):
    """A value on the edge between two may go either way."""
    wanted = encoded(y, code)
    assert codes.dtype == wanted.dtype and codes.shape == wanted.shape
    assert np.abs(codes.astype(int) - wanted).max() <= 1 and np.mean(codes != wanted) < 0.01


@each_case
def test_a_kernel_rounds_to_nearest(name, code):
    x = noise(9000, kind=name[-2] * 2) / 16
    codes, kernel = through(name, x, output_format=code)
    assert_rounded(codes, through(name, x)[0], code)
    assert kernel.clipped() == 0


@pytest.mark.parametrize("call", [5, None])
@each_case
def test_a_block_saturates_counts_and_warns_once(name, code, call, log):
    x = noise(3000 if call else 30_000, kind=name[-2] * 2)
    y = through(name, x)[0]
    top, block = gr.top_block(), getattr(farrow, name)(*MAKERS[name], output_format=code)
    sink = blocks.vector_sink_b(block.output_signature().sizeof_stream_item(0))
    for port in range(block.input_signature().min_streams()):
        top.connect(source_of(x, [Tag(2000, "mark", 1)]), (block, port))
    top.connect(block, sink)
    if call:
        block.set_max_noutput_items(call)
    top.run()
    assert_rounded(np.uint8(sink.data()).view(CODES[code][0]), y, code)
    assert [tag.offset for tag in sink.tags()] == [round(2000 * len(y) / len(x))]
    assert block.clipped() == pytest.approx(np.sum(np.abs(y.view(np.float32)) > 1), rel=0.03)
    assert ["is clipped" in line for line in log()] == [True]


@pytest.mark.parametrize("full_scale, codes", [
    (2048, [1024, 2047, -2048, 0]), (2047, [1024, 2047, -2048, 0]),
    (20_000, [10_000, 30_000, -32768, 0])])
def test_full_scale_saturates_at_the_radios_own_bits(full_scale, codes):
    kernel = farrow.kernel.resampler_ff(1, 1, farrow.design.lagrange(0), output_format="s16",
                                        full_scale=full_scale)
    with pytest.warns(RuntimeWarning, match="is clipped"):
        assert [whole(kernel, [value])[0] for value in (0.50001, 1.5, -1e9, np.nan)] == codes


@pytest.mark.parametrize("make", [
    lambda **k: farrow.kernel.decimator_cc(4, 1, **k),
    lambda **k: farrow.kernel.delay_cc(1, 2, **k),
    lambda **k: farrow.kernel.channelizer_cc(4, 1, 1, [0], **k),
    lambda **k: farrow.kernel.tunable_filter_cc(1, "lowpass", 0.2, 0.1, **k),
    lambda **k: farrow.kernel.symbol_sync_cc(4, 0, acquisition=0, **k),
    lambda **k: farrow.kernel.tuner_bank_cc(4, [(0, 1)], **k)])
@pytest.mark.parametrize("code, full_scale", [("cs16", 2048), ("cs8", 8), ("cu8", 8)])
def test_full_scale_of_an_input(make, code, full_scale):
    codes = encoded(noise(2000) / 64, code)
    assert_close(np.ravel(make(input_format=code, full_scale=full_scale).process(codes)),
                 16 * np.ravel(make(input_format=code).process(codes)))


@pytest.mark.parametrize("keywords, text", [
    ({"output_format": "s16"}, "output_format is 's16', but must be 'cs16'.* a complex output"),
    ({"output_format": "cs8", "full_scale": 2048},
     "full_scale is 2048, but must be from 1 to 128")])
def test_a_format_that_does_not_suit_is_refused(keywords, text):
    with pytest.raises(ValueError, match=text):
        farrow.resampler_cc(1, 2, **keywords)


def test_between_8_bits_and_16_the_scale_is_for_the_16():
    kernel = farrow.kernel.resampler_cc(1, 2, input_format="cs8", output_format="cs16",
                                        full_scale=2048)
    assert np.abs(kernel.process(np.full(400, 64, np.int8))[200:] - 1024).max() <= 1
