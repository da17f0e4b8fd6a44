# SPDX-License-Identifier: GPL-3.0-or-later
"""The cosine-modulated bank, against its defining sums in double precision."""
import numpy as np
import pytest
from flowgraph import Output, Tag, source_of, uhd_time
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import design, kernel
from recordings import SATELLITES, count_frames, read_wav
from reference import assert_close, encoded, in_pieces, noise, whole


def band_filters(table, stretch, bands, frames, samples):
    """g_k(m M - n), by k, m and n."""
    t = bands * np.asarray(frames)[:, None] - np.asarray(samples)
    segment, place = np.divmod(t + table.shape[1] * bands * stretch, 2 * bands * stretch)
    inside = (segment >= 0) & (segment < table.shape[1])
    h = np.polynomial.polynomial.polyval(place / (bands * stretch) - 1,
                                         table[:, np.where(inside, segment, 0)], False) * inside
    k = np.arange(bands)[:, None, None]
    return h / (bands * stretch) * np.cos(np.pi * (k + 0.5) * t / bands + (-1)**k * np.pi / 4)


@pytest.mark.parametrize("bands", [2, 3, 5, 8, 33, 100])
def test_both_follow_their_defining_sums(every_back_end, bands):
    rng = np.random.default_rng(bands)
    for segments, degree, stretch in [(1, 0, 1), (4, 3, 1), (5, 2, 1), (3, 4, 2)]:
        table = rng.standard_normal((degree + 1, segments))
        prototype = farrow.poly_filter(table, stretch)
        x, y = noise(41 * bands - 1, kind="ff"), rng.standard_normal((bands, 41))
        g = band_filters(table, stretch, bands, range(41), range(41 * bands))
        for sizes in [[10**6], [1, 7, 50]]:
            assert_close(in_pieces(kernel.cosine_analyzer_ff(bands, prototype), x, sizes),
                         g[:, :, :-1] @ x)
            assert_close(in_pieces(kernel.cosine_synthesizer_ff(bands, prototype), y, sizes),
                         bands * np.einsum("kmn,km->n", g, y))


def there_and_back(x, bands, prototype=None, gains=1):
    y = whole(kernel.cosine_analyzer_ff(bands, prototype), x)
    return whole(kernel.cosine_synthesizer_ff(bands, prototype), y * np.reshape(gains, (-1, 1)))


def error_db(x, y, margin):
    return 20 * np.log10(np.std((y - x)[margin:-margin]) / np.std(x))


@pytest.mark.parametrize("bands", [2, 3, 5, 32, 1000, 4096])
def test_the_input_comes_back_with_no_delay(every_back_end, bands):
    x = noise(max(60, 6000 // bands) * bands, kind="ff")
    assert error_db(x, there_and_back(x, bands), 17 * bands) < -110


def test_with_the_ringing_kept_its_ends_come_back_too():
    x = noise(500, kind="ff")
    y = whole(kernel.cosine_analyzer_ff(5, keep_ringing=True), x)
    assert y.shape == (5, 100 + 2 * 16)
    assert_close(whole(kernel.cosine_synthesizer_ff(5), y)[80:-80], x)


def test_a_tone_comes_out_in_its_band_at_its_amplitude():
    y = whole(kernel.cosine_analyzer_ff(8), np.cos(2 * np.pi * 3.52 / 16 * np.arange(8000)))
    levels = np.sqrt(2) * y[:, 50:-50].std(axis=1)
    assert levels[3] == pytest.approx(1, abs=0.01) and levels[[0, 1, 5, 6, 7]].max() < 1e-5


def test_unequal_gains_leave_the_alias_that_the_manual_gives():
    n, gains = np.arange(20_000), [1, 1, 0.5, 0.5]
    y = there_and_back(np.cos(2 * np.pi * 1.98 / 8 * n), 4, gains=gains)
    alias = 2 * abs(np.mean((y * np.exp(-2j * np.pi * 2.02 / 8 * n))[5000:15_000]))
    assert alias == pytest.approx((1 - 0.5) / 2, rel=0.03)


@pytest.mark.parametrize("bands", [2, 5, 32])
@pytest.mark.parametrize("size", [(4, 3), (8, 5), (16, 8)])
def test_the_designer_predicts_the_errors(bands, size):
    prototype, x = design.reconstruction_prototype(*size), noise(4000 * bands, kind="ff")
    predicted = design.reconstruction_error(prototype, bands=bands)
    assert error_db(x, there_and_back(x, bands, prototype), 17 * bands) == pytest.approx(
        predicted, abs=1 if predicted > -115 else 3)


@pytest.mark.parametrize("bands", [2, 5])
@pytest.mark.parametrize("freq", [0.05, 0.9, 1.7])
def test_distortion_and_aliasing_are_those_of_a_tone(bands, freq):
    prototype = farrow.poly_filter(np.random.default_rng(0).standard_normal((3, 5)))
    x = np.exp(1j * np.pi * freq / bands * np.arange(200 * bands))
    y = there_and_back(x.real, bands, prototype) + 1j * there_and_back(x.imag, bands, prototype)
    gains = (y / x)[50 * bands:150 * bands]
    assert design.distortion(prototype, [freq], bands=bands)[0] == pytest.approx(gains.mean() - 1,
                                                                                 abs=1e-4)
    assert design.aliasing(prototype, [freq], bands=bands)[0] == pytest.approx(gains.std(),
                                                                               abs=1e-4)


def test_the_plot(tmp_path):
    drawing = design.plot_reconstruction(design.reconstruction_prototype(), bands=3,
                                         path=tmp_path / "bank.png")
    assert len(drawing.axes[0].lines) == 3 and "3 cosine bands: -9" in drawing.axes[1].get_title()


@pytest.mark.parametrize("synthesis", [False, True])
def test_a_nan_reaches_only_as_far_as_the_filter(synthesis):
    for frame in (50, 51):
        x = np.zeros((4, 100) if synthesis else 400)
        x[(1, frame) if synthesis else 4 * frame] = np.nan
        y = whole((kernel.cosine_synthesizer_ff if synthesis else kernel.cosine_analyzer_ff)(4), x)
        assert np.isnan(y).sum() == 128


def test_integers():
    x = encoded(noise(999, kind="ff") / 8, "s16")
    assert_close(whole(kernel.cosine_analyzer_ff(5, input_format="s16"), x),
                 whole(kernel.cosine_analyzer_ff(5), x / 32768))


@pytest.mark.parametrize("vector_port", [False, True])
def test_the_blocks_return_a_signal_and_its_tags(vector_port):
    x = noise(30_000, kind="ff")
    tags = [Tag(0, "rx_rate", 48000.0), Tag(5000, "mark", 1),
            Tag(9000, "rx_time", uhd_time(3, 0.5))]
    top, ends = gr.top_block(), [make(5, vector_port=vector_port) for make in (
        farrow.cosine_analyzer_ff, farrow.cosine_synthesizer_ff)]
    top.connect(source_of(x, tags), ends[0])
    for port in range(1 if vector_port else 5):
        top.connect((ends[0], port), (ends[1], port))
    last = blocks.vector_sink_f(5 if vector_port else 1)
    top.connect((ends[0], 0 if vector_port else 4), last)
    output = Output(top, ends[1])
    top.run()
    assert error_db(x, output.data, 100) < -110
    assert [tag[:3] for tag in output.tags()] == [
        (0, "rx_rate", 48000), (5000, "mark", 1), (9000, "rx_time", (3, 0.5))]
    assert [tag.offset for tag in last.tags()] == [0, 1000, 1800]


@pytest.mark.slow
def test_a_recording_keeps_its_frames_through_32_bands(tmp_path):
    name, satellite, frames = SATELLITES[0]
    rate, x = read_wav(name)
    assert count_frames(there_and_back(x, 32), rate, satellite, tmp_path) == frames


@pytest.mark.parametrize("make", [farrow.cosine_analyzer_ff, kernel.cosine_synthesizer_ff])
@pytest.mark.parametrize("arguments, message", [
    ((1,), "bands is 1"), ((4097,), "bands is 4097"),
    ((4, farrow.filter_spec()), "filter is a filter_spec"), ((4, "x"), "filter is of type str")])
def test_bad_arguments(make, arguments, message):
    with pytest.raises(ValueError, match=message):
        make(*arguments)
