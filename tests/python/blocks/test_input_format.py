# SPDX-License-Identifier: GPL-3.0-or-later
"""Integers in give what converting them first would."""
import numpy as np
import pytest
from gnuradio import blocks, farrow, gr
from flowgraph import Output
from reference import CODES, assert_close, decoded, whole

JOBS = [("resampler_cc", (3, 4)), ("decimator_cc", (50, 1)), ("bandpass_cc", (50, 1, 7)),
        ("bandpass_cf", (1, 5, 1)), ("channelizer_cc", (8, 1, 1, [0, 3])),
        ("synthesizer_cc", (1, 1, 8, [2])), ("delay_cc", (2.5, 3)), ("symbol_sync_cc", (4,)),
        ("resampler_ff", (3, 4)), ("bandpass_fc", (50, 1, 7)), ("channelizer_fc", (8, 1, 1, [1]))]


def every_code(name, count):
    kind = CODES[name][0]
    codes = np.arange(np.iinfo(kind).min, np.iinfo(kind).max + 1).astype(kind)
    return np.random.default_rng(1).permutation(np.resize(codes, count))


@pytest.mark.parametrize("block, arguments, name", [
    (block, arguments, name) for block, arguments in JOBS for name in CODES
    if (name == "s16") == (block[-2] == "f")])
def test_a_kernel_gives_what_it_would_from_floats(block, arguments, name):
    make, codes = getattr(farrow.kernel, block), every_code(name, 1 << 16)
    shape = (1, -1) if block == "synthesizer_cc" else (-1,)
    expected = whole(make(*arguments), decoded(codes, name).reshape(shape))
    assert_close(whole(make(*arguments, input_format=name), codes.reshape(shape)), expected)


def test_a_file_of_an_rtl_sdr_needs_no_converter(tmp_path):
    codes = every_code("cu8", 200_000)
    codes.tofile(tmp_path / "x.cu8")
    top, block = gr.top_block(), farrow.bandpass_cc(2.4e6, 48e3, 3e5, input_format="cu8")
    top.connect(blocks.file_source(2, str(tmp_path / "x.cu8")), block)
    output = Output(top, block)
    top.run()
    assert_close(output.data,
                 whole(farrow.kernel.bandpass_cc(2.4e6, 48e3, 3e5), decoded(codes, "cu8")))


@pytest.mark.parametrize("block, name", [("resampler_cc", "s16"), ("resampler_ff", "cu8"),
                                         ("resampler_cc", "cs12")])
def test_a_format_that_does_not_fit_is_named(block, name):
    with pytest.raises(ValueError, match=f"input_format.*'{name}'"):
        getattr(farrow, block)(1, 2, input_format=name)


@pytest.mark.parametrize("x, cause", [(np.zeros(4), "float64"), (np.zeros(3, np.uint8), "pairs"),
                                      ([0, 256], "256"), (np.array([-1, 0], np.int8), "-1")])
def test_an_array_that_does_not_fit_is_refused(x, cause):
    with pytest.raises(ValueError, match=cause):
        farrow.kernel.resampler_cc(1, 2, input_format="cu8").process(x)
